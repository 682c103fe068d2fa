//! The triangles that stand for a shape in the rasteriser, which can draw nothing else.
//!
//! A curved face gets just enough of them to look round from the camera: the gap between a chord
//! and its arc (the sagitta) is kept below a fraction of a pixel.

use super::tessellation::around;
use crate::math::{Frame, Point64, Transform, nearest_share};
use std::f64::consts::PI;

/// Receives triangles, whose corners run anticlockwise as seen from outside.
pub(crate) type Facets<'a> = &'a mut dyn FnMut([Point64; 3]);

/// The most segments that are chosen for a circle.
const MOST_SEGMENTS: f64 = 512.0;

/// How closely triangles must follow one shape.
#[derive(Clone, Copy)]
pub(crate) struct Detail<'a> {
    /// The transform from the shape's coordinates to the world, in which the rest is measured.
    pub to_world: &'a Transform,
    pub eye: Point64,
    /// At a distance d from the eye, the gap may be the larger of `least_gap` and
    /// `gap_per_distance·d`.
    pub least_gap: f64,
    pub gap_per_distance: f64,
    /// If set, every circle has this many segments instead.
    pub segments: Option<usize>,
}

impl Detail<'_> {
    /// The eye, in the shape's coordinates.
    pub(super) fn local_eye(&self) -> Point64 {
        self.to_world.inverse_point(self.eye)
    }

    /// The gap that is allowed on a surface which lies `radius` around a point, in the shape's
    /// units.
    pub(super) fn gap(&self, point: Point64, radius: f64) -> f64 {
        let lengths = self.to_world.linear.column_iter().map(|column| column.norm());
        let scale = lengths.fold(0.0, f64::max);
        let distance = (self.to_world.point(point) - self.eye).norm() / scale - radius;
        // An eye that nearly touches a surface would otherwise ask for endless detail.
        (self.gap_per_distance * distance.abs().max(radius / 4.0)).max(self.least_gap / scale)
    }

    /// The number of segments for circles of this radius, whose centres lie on the line from `a` to
    /// `b`. A circle of n segments has the gap `r·(1 − cos(π/n))`, which is about `r·(π/n)²/2`.
    pub(super) fn segments(&self, [a, b]: [Point64; 2], radius: f64) -> usize {
        let needed = || {
            let nearest = a.lerp(&b, nearest_share([a.coords, b.coords], self.local_eye().coords));
            let count = PI * (radius / (2.0 * self.gap(nearest, radius))).sqrt();
            // A multiple of 4 gives a sphere an equator, and the least one makes it an octahedron.
            4 * ((count.min(MOST_SEGMENTS) / 4.0).ceil() as usize).max(1)
        };
        self.segments.unwrap_or_else(needed)
    }
}

/// Makes a surface of revolution, by turning a profile around the y axis of a frame at `base`. Each
/// point of the profile is a radius and a height. It runs upward along the outside of the surface.
pub(super) fn revolve(
    base: Point64,
    frame: Frame,
    profile: impl IntoIterator<Item = [f64; 2]>,
    segments: usize,
    facets: Facets,
) {
    let directions = Vec::from_iter((0..=segments).map(|step| around(step, segments)));
    let point = |[radius, height]: [f64; 2], [x, z]: [f64; 2]| {
        base + frame.vector(x * radius, height, z * radius)
    };
    for rings in Vec::from_iter(profile).windows(2) {
        let (lower, upper) = (rings[0], rings[1]);
        for pair in directions.windows(2) {
            let [a, b] = [point(lower, pair[0]), point(lower, pair[1])];
            let [c, d] = [point(upper, pair[1]), point(upper, pair[0])];
            // On the axis a ring is a single point, so one of the two triangles has no area.
            if lower[0] > 0.0 {
                facets([a, b, c]);
            }
            if upper[0] > 0.0 {
                facets([a, c, d]);
            }
        }
    }
}

/// The point of a sphere's profile that lies this share of the way from its south pole to its north
/// pole.
pub(super) fn on_meridian(radius: f64, share: f64) -> [f64; 2] {
    let (sin, cos) = (PI * share).sin_cos();
    [if share == 1.0 { 0.0 } else { radius * sin }, -radius * cos]
}
