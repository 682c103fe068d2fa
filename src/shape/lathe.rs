//! The lathe, a surface of revolution. Its profile is a list of points [r, y], turned about the y
//! axis: `{"type": "lathe", "profile": [[0, 0], [1, 0], [0.4, 2], [0, 2]], "smooth": false}`.
//!
//! The profile is a chain of cubic curves (r(s), y(s)), and face k is the band that curve k sweeps
//! out.

use super::curved::{Curved, Found};
use super::facets::{Detail, Facets, revolve};
use super::solid::{End, Operand, Solid, Spans, pair_up};
use super::{
    LocalHit, Primitive, Ring, Shape, Tessellation, UvDerivatives, longitude, tessellation,
};
use crate::math::roots::{Bernstein, Polynomial};
use crate::math::spline::{self, Cubic, Point2};
use crate::math::{Bounds, Frame, Line, Point64, Transform, Vector64, direction_of_64};
use smallvec::SmallVec;
use std::f64::consts::TAU;
use std::sync::Arc;

/// A level line is tilted by this much. It would otherwise meet the front and the back of a band at
/// one and the same s, which is a double root and so no change of sign.
const LEAST_SLOPE: f64 = 1e-10;
/// The most rings that the rasteriser gets for one band.
const MOST_RINGS: usize = 128;

#[derive(Clone)]
pub(crate) struct Lathe {
    bands: Arc<[Band]>,
    /// The length of the profile.
    length: f64,
    /// A cylinder that holds it: the least and the greatest height, and the radius.
    heights: [f64; 2],
    radius: f64,
    is_closed: bool,
}

struct Band {
    curve: Cubic,
    /// The length of the profile from its start up to s, as a cubic that is right at both ends of the
    /// band, in its value and in its slope.
    distance: Bernstein<4>,
    /// The radius of a cylinder that holds the band.
    radius: f64,
}

impl Lathe {
    /// Makes a lathe from points whose radii are not negative, or `None` if they sweep out no area. A
    /// profile that returns to its first point is a closed loop.
    pub fn new(profile: &[Point2], is_smooth: bool) -> Option<Self> {
        let (&first, &last) = (profile.first()?, profile.last()?);
        let mut curves = match first == last {
            true => spline::through(&profile[..profile.len() - 1], is_smooth, true),
            false => spline::through(profile, is_smooth, false),
        };
        if is_smooth && first != last {
            round_poles(&mut curves, profile);
        }
        // A smooth curve may swing out beyond its points, but must not cross the axis.
        curves
            .iter_mut()
            .flat_map(|curve| &mut curve.0)
            .for_each(|point| point.x = point.x.max(0.0));
        curves.retain(|Cubic([start, .., end])| start.x > 0.0 || end.x > 0.0);
        spline::make_anticlockwise(&mut curves);

        let mut length = 0.0;
        let band = |curve: Cubic| {
            let (Cubic([a, b, c, d]), start) = (curve, length);
            length += curve.length();
            let distance =
                Bernstein([start, start + (b - a).norm(), length - (d - c).norm(), length]);
            // A Bézier curve stays within the box around its control points.
            Band { curve, distance, radius: a.x.max(b.x).max(c.x).max(d.x) }
        };
        let bands = Arc::<[Band]>::from_iter(curves.into_iter().map(band));
        let radius = bands.iter().map(|band| band.radius).reduce(f64::max)?;
        let all_y = || bands.iter().flat_map(|band| band.curve.coordinate(1).0);
        let heights = [all_y().reduce(f64::min)?, all_y().reduce(f64::max)?];
        let is_closed = first == last || (first.x == 0.0 && last.x == 0.0);
        Some(Self { bands, length, heights, radius, is_closed })
    }

    /// The direction from the axis to a point, the point's band, and its s there.
    fn locate(&self, &LocalHit { face, point, .. }: &LocalHit) -> (Vector64, &Band, f64) {
        let (level, band) = (Vector64::new(point.x, 0.0, point.z), &self.bands[face]);
        let s = band.curve.nearest(Point2::new(level.norm(), point.y));
        (direction_of_64(level).unwrap_or_default(), band, s)
    }
}

/// Makes a smooth profile meet the axis at a right angle, so that its poles are round. A pole that is
/// given twice stays pointed.
fn round_poles(curves: &mut [Cubic], profile: &[Point2]) {
    let (count, last) = (profile.len(), curves.len() - 1);
    for (pole, next, curve, handle) in [(0, 1, 0, 1), (count - 1, count - 2, last, 2)] {
        if profile[pole].x == 0.0 && profile[next] != profile[pole] {
            curves[curve].0[handle].y = profile[pole].y;
        }
    }
}

/// A line, in the upright plane that holds it. That plane passes the axis at the distance h, so a
/// point which lies `a` along it has the radius `√(h² + a²)`. The line is
/// `(a, y) = start + t·speed`.
#[derive(Clone, Copy)]
struct LineInPlane {
    h_squared: f64,
    start: Point2,
    speed: Point2,
}

impl LineInPlane {
    #[inline]
    fn new(Line { origin, direction }: &Line) -> Self {
        let sideways = (direction.x * direction.x + direction.z * direction.z).sqrt();
        let level = if sideways > 0.0 { direction.xz() * (1.0 / sideways) } else { Point2::x() };
        let climb = direction.y.abs().max(LEAST_SLOPE * sideways).copysign(direction.y);
        Self {
            h_squared: origin.coords.xz().perp(&level).powi(2),
            start: Point2::new(origin.coords.xz().dot(&level), origin.y),
            speed: Point2::new(sideways, climb),
        }
    }

    /// Calls `found` with each `t` at which the line passes through a band.
    ///
    /// The line is `a = a₀ + k·t`, `y = y₀ + m·t`. Eliminating t gives `m·a = k·(y − y₀) + m·a₀`,
    /// whose right side is called g. On the band, `a² = r² − h²`. Squaring the first and inserting
    /// the second gives the [`Equation`], which needs no division by m.
    #[inline]
    fn crossings(&self, Band { curve, radius, .. }: &Band, mut found: impl FnMut(f64)) {
        let (Self { h_squared, start, speed }, [k, m]) = (*self, self.speed.into());
        if h_squared > radius * radius {
            return;
        }
        let (r, y) = (curve.coordinate(0), curve.coordinate(1));
        let g = Bernstein(y.0.map(|y| k * (y - start.y) + m * start.x));
        Equation { g, r, m_squared: m * m, h_squared }.sign_changes(|s| {
            // Each of the two equations gives `a`. The first would magnify errors on a shallow line.
            let by_line = g.at(s).0 / m;
            let by_band = || (r.at(s).0.powi(2) - h_squared).max(0.0).sqrt().copysign(by_line);
            let a = if m.abs() > 1e-3 * k { by_line } else { by_band() };
            found((Point2::new(a, y.at(s).0) - start).dot(&speed) / speed.norm_squared());
        });
    }
}

/// The equation `g(s)² − m²·(r(s)² − h²) = 0`, of degree 6. To subdivide it, g and r are subdivided
/// and squared afterwards. A nearly level line has two very close roots, which would be lost if the
/// rounded squares were subdivided.
///
/// Two bands compute the same value at the point that they share, so no ray slips between them.
#[derive(Clone, Copy)]
struct Equation {
    g: Bernstein<4>,
    r: Bernstein<4>,
    m_squared: f64,
    h_squared: f64,
}

impl Polynomial<7> for Equation {
    #[inline(always)]
    fn bernstein(&self) -> Bernstein<7> {
        let [g_squared, r_squared] = [self.g.times::<7>(self.g).0, self.r.times::<7>(self.r).0];
        Bernstein(std::array::from_fn(|i| {
            g_squared[i] - self.m_squared * (r_squared[i] - self.h_squared)
        }))
    }

    #[inline(always)]
    fn halves(&self) -> [Self; 2] {
        let (g, r) = (self.g.halves(), self.r.halves());
        [Self { g: g[0], r: r[0], ..*self }, Self { g: g[1], r: r[1], ..*self }]
    }
}

impl Curved for Lathe {
    /// The box around the circles that the band's control points sweep out.
    fn bounds_after(&self, face: usize, transform: &Transform) -> Bounds<f64> {
        let linear = transform.linear;
        let reach = linear.column(0).zip_map(&linear.column(2), f64::hypot);
        let circle = |at: Point2| {
            Bounds::around(transform.point(Point64::new(0.0, at.y, 0.0)), reach * at.x)
        };
        self.bands[face].curve.0.map(circle).into_iter().fold(Bounds::empty(), Bounds::union)
    }

    fn ring(&self, face: usize) -> Option<Ring> {
        let [a, b, c, d] = self.bands[face].curve.0;
        let (low, high) = (a.inf(&b).inf(&c).inf(&d), a.sup(&b).sup(&c).sup(&d));
        let (center, half_height) =
            (Point64::new(0.0, (low.y + high.y) / 2.0, 0.0), (high.y - low.y) / 2.0);
        Some(Ring { center, axis: Vector64::y(), half_height, radii: [low.x, high.x] })
    }

    fn intersect(&self, face: usize, line: &Line, _: f64, found: Found) {
        LineInPlane::new(line).crossings(&self.bands[face], |t| _ = found(t));
    }
}

impl Solid for Lathe {
    fn spans(&self, line: &Line, _: [f64; 2], spans: &mut Spans) {
        let (line, mut ends) = (LineInPlane::new(line), SmallVec::<[End; 8]>::new());
        for (face, band) in self.bands.iter().enumerate() {
            line.crossings(band, |t| ends.push(End::new(t, face)));
        }
        pair_up(&mut ends, spans);
    }
}

impl Shape for Lathe {
    fn bounds(&self) -> Bounds<f64> {
        let ([bottom, top], radius) = (self.heights, self.radius);
        Bounds {
            min: Point64::new(-radius, bottom, -radius),
            max: Point64::new(radius, top, radius),
        }
    }

    fn face_count(&self) -> usize {
        self.bands.len()
    }

    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        self.placed(face, transform)
    }

    fn is_flat(&self) -> bool {
        self.heights[0] == self.heights[1]
    }

    fn is_costly(&self) -> bool {
        true
    }

    fn solids(&self) -> Vec<Operand> {
        Vec::from_iter(self.is_closed.then(|| Operand::new(Arc::new(self.clone()), self.bounds())))
    }

    fn normal(&self, local_hit: &LocalHit) -> Vector64 {
        let (outward, band, s) = self.locate(local_hit);
        let normal = band.curve.normal(s);
        direction_of_64(outward * normal.x + Vector64::y() * normal.y).unwrap_or(Vector64::y())
    }

    /// As on a sphere, u is the longitude. v is the share of the profile's length, and rises along the
    /// outside.
    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        let ((outward, band, s), point) = (self.locate(local_hit), local_hit.point);
        let (distance, speed) = band.distance.at(s);
        let along = band.curve.tangent(s) * if speed > 0.0 { self.length / speed } else { 0.0 };
        let east = Vector64::new(point.z, 0.0, -point.x) * TAU;
        let tangents = [east, outward * along.x + Vector64::y() * along.y];
        let (first, last) = (self.bands[0].curve.0[0], self.bands[self.bands.len() - 1].curve.0[3]);
        UvDerivatives {
            has_pole: first.x == 0.0 || last.x == 0.0,
            ..UvDerivatives::new(longitude(point.x, point.z), distance / self.length, tangents)
        }
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        let columns = tessellation::segments_around(self.radius, edge);
        Some(self.bands.iter().enumerate().fold(Tessellation::default(), |all, (face, band)| {
            let rows = tessellation::segments(band.curve.length(), edge);
            all.with_grid(face, [columns, rows], move |column, row| {
                let (at, [x, z]) = (
                    band.curve.at(row as f64 / rows as f64),
                    tessellation::around(column, columns),
                );
                Point64::new(x * at.x, at.y, z * at.x)
            })
        }))
    }

    /// All bands have the same number of columns, so that they meet without cracks.
    fn facets(&self, face: usize, detail: &Detail, facets: Facets) {
        let on_axis = |y: f64| Point64::new(0.0, y, 0.0);
        let (band, axis) = (&self.bands[face], self.heights.map(on_axis));
        let gap = detail.gap(on_axis(band.curve.at(0.5).y), band.radius);
        let rings = band.curve.steps_within(gap).min(MOST_RINGS);
        let profile = (0..=rings).map(|ring| band.curve.at(ring as f64 / rings as f64).into());
        let columns = detail.segments(axis, self.radius);
        revolve(Point64::origin(), Frame::with_y(Vector64::y()), profile, columns, facets);
    }

    /// Each piece of the profile sweeps out its length times its circle's (Pappus's theorem).
    fn area(&self) -> f64 {
        self.bands
            .iter()
            .map(|band| band.curve.integral(|at, along| TAU * at.x * along.norm()))
            .sum()
    }
}
