//! A tube along straight segments, with round joints and ends:
//! `{"type": "tube", "points": [[0, 0, 0], [1, 1, 0], [2, 0, 0]], "radius": 0.05}`.
//!
//! The points within a distance r of one segment make a capsule: a cylinder with half a sphere on
//! each end. A tube is the union of its segments' capsules, and face k is what that of segment k
//! adds to the union's surface. So a tube of glass has no walls inside its joints.

use super::facets::{Detail, Facets, on_meridian, revolve};
use super::primitive::Surface;
use super::solid::{Operand, Solid, Span, Spans};
use super::sphere::chord;
use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives, longitude, tessellation};
use crate::math::{
    Bounds, Direction, Frame, Line, Point, Point64, Ray, Transform, Vector64, direction_of_64,
    narrow, nearest_share, widen,
};
use nalgebra::{UnitQuaternion, Vector4};
use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

/// The pieces of the surface overlap by this fraction of the radius, so that rounding leaves no
/// crack between them.
const OVERLAP: f64 = 1e-9;

pub(crate) struct Tube {
    segments: Vec<Segment>,
    /// The colours at the two ends of each segment, as linear RGB and alpha; or none at all.
    colors: Vec<[Vector4<f32>; 2]>,
    /// The sum of the segments' lengths.
    length: f64,
}

struct Segment {
    capsule: Capsule,
    /// The direction across the segment in which u is ½.
    front: Vector64,
    /// The sum of the lengths of the segments before it.
    start: f64,
}

/// The points at the distance `radius` from a segment.
#[derive(Clone, Copy, Debug)]
struct Capsule {
    ends: [Point64; 2],
    radius: f64,
    /// For each end, the far end of the segment that joins it there.
    joined: [Option<Point64>; 2],
}

impl Tube {
    /// Makes a tube of segments, none of which may have length 0. A segment is joined to the one
    /// before it if it starts where that ends, and a run of them that returns to its start is closed.
    pub fn new(ends: &[[Point64; 2]], colors: Vec<[Vector4<f32>; 2]>, radius: f64) -> Self {
        let (mut segments, mut length) = (Vec::with_capacity(ends.len()), 0.0);
        for run in ends.chunk_by(|before, after| before[1] == after[0]) {
            let (first, last) = (run[0], run[run.len() - 1]);
            let is_closed = run.len() > 2 && first[0] == last[1];
            let mut axis = (first[1] - first[0]).normalize();
            let mut front = Frame::with_y(axis).z;
            for (index, &ends) in run.iter().enumerate() {
                let before = index.checked_sub(1).map(|k| run[k]).or(is_closed.then_some(last));
                let after = run.get(index + 1).copied().or(is_closed.then_some(first));
                let joined = [before.map(|ends| ends[0]), after.map(|ends| ends[1])];
                let capsule = Capsule { ends, radius, joined };
                // The front turns with the axis by the least rotation (parallel transport), so that
                // a texture does not twist at a joint.
                front = UnitQuaternion::rotation_between(&axis, &capsule.axis())
                    .unwrap_or_default()
                    * front;
                axis = capsule.axis();
                segments.push(Segment { capsule, front, start: length });
                length += capsule.length();
            }
        }
        Self { segments, colors, length }
    }
}

/// The vector to a point from the nearest point of a segment.
fn from_segment(ends @ [a, b]: [Point64; 2], point: Point64) -> Vector64 {
    point - a.lerp(&b, nearest_share(ends.map(|end| end.coords), point.coords))
}

impl Capsule {
    fn axis(&self) -> Vector64 {
        (self.ends[1] - self.ends[0]).normalize()
    }

    fn length(&self) -> f64 {
        (self.ends[1] - self.ends[0]).norm()
    }

    fn outward(&self, point: Point64) -> Vector64 {
        direction_of_64(from_segment(self.ends, point)).unwrap_or_else(|| self.axis())
    }

    fn exact_bounds(&self) -> Bounds<f64> {
        let [a, b] = self.ends.map(|end| Bounds::around(end, Vector64::repeat(self.radius)));
        a.union(b)
    }

    /// Where a line meets the infinite cylinder. Seen along the axis, that is a circle.
    fn on_cylinder(&self, line: &Line) -> impl Iterator<Item = f64> {
        let axis = self.axis();
        let across = |vector: Vector64| vector - axis * vector.dot(&axis);
        let from_axis = across(line.origin - self.ends[0]);
        chord(from_axis, across(line.direction), self.radius).into_iter().flatten()
    }

    /// Where a line meets the whole sphere around one end.
    fn on_sphere(&self, end: usize, line: &Line) -> impl Iterator<Item = f64> {
        chord(line.origin - self.ends[end], line.direction, self.radius).into_iter().flatten()
    }

    /// How far a point lies from one end, along this segment and along the one that joins it there.
    fn reaches(&self, end: usize, point: Point64) -> (f64, Option<f64>) {
        let joint = self.ends[end];
        let towards = |far: Point64| (point - joint).dot(&(far - joint).normalize());
        (towards(self.ends[1 - end]), self.joined[end].map(towards))
    }

    /// Whether a point of the infinite cylinder is on the tube. It must lie between the ends. On the
    /// inside of a bend, the two cylinders cut each other off in the plane that halves the angle.
    fn has_on_side(&self, point: Point64) -> bool {
        let overlap = OVERLAP * self.radius;
        (0..2).all(|end| {
            let (own, other) = self.reaches(end, point);
            let is_within =
                |far| from_segment([self.ends[end], far], point).norm() <= self.radius + overlap;
            let is_cut_off = other.is_some_and(|other| other > own + overlap)
                && self.joined[end].is_some_and(is_within);
            own >= -overlap && !is_cut_off
        })
    }

    /// Whether a point of the sphere around one end is on the tube. It must lie beyond both of the
    /// segments that meet there. The earlier of the two has that part.
    fn has_on_end(&self, end: usize, point: Point64) -> bool {
        let (own, other) = self.reaches(end, point);
        own < 0.0 && other.is_none_or(|other| end == 1 && other < 0.0)
    }
}

/// A capsule is convex, so a line is inside from the first to the last place where it meets the side
/// or one of the two whole spheres.
impl Solid for Capsule {
    fn spans(&self, line: &Line, _: [f64; 2], spans: &mut Spans) {
        let is_between_ends = |&t: &f64| (0..2).all(|end| self.reaches(end, line.at(t)).0 >= 0.0);
        let on_ends = (0..2).flat_map(|end| self.on_sphere(end, line));
        let all = self.on_cylinder(line).filter(is_between_ends).chain(on_ends);
        let (enter, leave) = all
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), t| (low.min(t), high.max(t)));
        spans.extend((enter < leave).then(|| Span::between(enter, leave)));
    }
}

impl Surface for Capsule {
    fn intersect(&self, ray: &Ray, found: &mut dyn FnMut(f32)) {
        let line = &Line::of(ray);
        let on_side = self.on_cylinder(line).filter(|&t| self.has_on_side(line.at(t)));
        on_side.for_each(|t| found(t as f32));
        for end in 0..2 {
            let on_end = self.on_sphere(end, line).filter(|&t| self.has_on_end(end, line.at(t)));
            on_end.for_each(|t| found(t as f32));
        }
    }

    fn normal(&self, point: Point) -> Direction {
        narrow(self.outward(widen(point.coords).into()))
    }

    fn bounds(&self) -> Bounds {
        self.exact_bounds().narrowed()
    }
}

impl Segment {
    /// The frame whose y is the axis, and whose z is the front.
    fn frame(&self) -> Frame {
        let axis = self.capsule.axis();
        Frame { x: axis.cross(&self.front), y: axis, z: self.front }
    }

    /// Adds the whole capsule as one grid, from pole to pole. Its hidden parts are included, since
    /// a displacement may bring them into view.
    fn add_grid<'a>(&self, all: Tessellation<'a>, face: usize, edge: f64) -> Tessellation<'a> {
        let (capsule @ Capsule { ends: [a, b], radius, .. }, frame) = (self.capsule, self.frame());
        let columns = tessellation::segments_around(radius, edge);
        let (round, straight) = (columns / 4, tessellation::segments(capsule.length(), edge));
        all.with_grid(face, [columns, straight + 2 * round], move |column, row| {
            let along = row.clamp(round, round + straight) - round;
            let latitude = (row as f64 - (round + along) as f64) / round as f64;
            let (sin, cos) = (FRAC_PI_2 * latitude).sin_cos();
            let width = if latitude.abs() == 1.0 { 0.0 } else { cos };
            let [x, z] = tessellation::around(column, columns).map(|x| x * width);
            a.lerp(&b, along as f64 / straight as f64) + frame.vector(x, sin, z) * radius
        })
    }
}

impl Shape for Tube {
    fn bounds(&self) -> Bounds<f64> {
        let each = self.segments.iter().map(|segment| segment.capsule.exact_bounds());
        each.fold(Bounds::empty(), Bounds::union)
    }

    fn face_count(&self) -> usize {
        self.segments.len()
    }

    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        let Capsule { ends, radius, joined } = self.segments[face].capsule;
        let placed = Capsule {
            ends: ends.map(|end| transform.point(end)),
            radius: radius * transform.scale(),
            joined: joined.map(|far| far.map(|far| transform.point(far))),
        };
        placed.bounds().is_finite().then(|| Primitive::Other(Arc::new(placed)))
    }

    fn is_round(&self) -> bool {
        true
    }

    fn solids(&self) -> Vec<Operand> {
        let solid = |(&Segment { capsule, .. }, first_face)| Operand {
            first_face,
            ..Operand::new(Arc::new(capsule), capsule.exact_bounds())
        };
        self.segments.iter().zip(0..).map(solid).collect()
    }

    fn normal(&self, local_hit: &LocalHit) -> Vector64 {
        self.segments[local_hit.face].capsule.outward(local_hit.point)
    }

    /// As on a cylinder, u runs around the axis and v along it, here from tip to tip.
    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        let segment @ Segment { capsule, start, .. } = &self.segments[local_hit.face];
        let (frame, whole) = (segment.frame(), self.length + 2.0 * capsule.radius);
        let [x, y, z] = frame.coordinates(local_hit.point - capsule.ends[0]).into();
        // This is the step along the surface that rises by 1 along the axis. At a tip there is none.
        let normal = capsule.outward(local_hit.point);
        let uphill = frame.y - normal * normal.dot(&frame.y);
        let rising = uphill / uphill.norm_squared().max(1e-12);
        let tangents = [frame.vector(z, 0.0, -x) * TAU, rising * whole];
        UvDerivatives::new(longitude(x, z), (capsule.radius + start + y) / whole, tangents)
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        let add = |all, (face, segment): (usize, &Segment)| segment.add_grid(all, face, edge);
        Some(self.segments.iter().enumerate().fold(Tessellation::default(), add))
    }

    /// A cylinder with half a sphere on each end. At a joint, that of the earlier segment is
    /// enough.
    fn facets(&self, face: usize, detail: &Detail, facets: Facets) {
        let segment @ Segment { capsule, .. } = &self.segments[face];
        let segments = detail.segments(capsule.ends, capsule.radius);
        let rings = segments.div_ceil(4);
        let ring = |k: usize| on_meridian(capsule.radius, k as f64 / (2 * rings) as f64);
        let start = (if capsule.joined[0].is_some() { rings } else { 0 }..=rings).map(ring);
        let end = (rings..=2 * rings).map(ring).map(|[radius, y]| [radius, y + capsule.length()]);
        revolve(capsule.ends[0], segment.frame(), start.chain(end), segments, facets);
    }

    /// The area of the capsules, with their hidden parts.
    fn area(&self) -> f64 {
        let each = self.segments.iter().map(|Segment { capsule, .. }| {
            TAU * capsule.radius * (capsule.length() + 2.0 * capsule.radius)
        });
        each.sum()
    }

    fn is_colored(&self) -> bool {
        !self.colors.is_empty()
    }

    fn color(&self, local_hit: &LocalHit) -> Option<Vector4<f32>> {
        let [from, to] = self.colors.get(local_hit.face)?;
        let ends = self.segments[local_hit.face].capsule.ends;
        let share = nearest_share(ends.map(|end| end.coords), local_hit.point.coords);
        Some(from.lerp(to, share as f32))
    }
}
