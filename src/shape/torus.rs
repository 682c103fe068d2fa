//! The torus, a ring about the y axis:
//! `{"type": "torus", "center": [0, 0, 0], "radius": 1, "tube_radius": 0.25}`.
//!
//! Its points are at the distance r, the tube's radius, from a circle of radius R. With the centre at
//! the origin, and the square root squared away, that is
//!
//! ```text
//! (√(x² + z²) − R)² + y² = r²,   or   (|P|² − R² − r²)² − 4R²·(r² − y²) = 0
//! ```

use super::curved::{Curved, Found};
use super::facets::{Detail, Facets, revolve};
use super::solid::{End, Operand, Solid, Span, Spans, pair_up};
use super::sphere::chord;
use super::{
    LocalHit, Primitive, Ring, Shape, Tessellation, UvDerivatives, longitude, tessellation,
};
use crate::math::roots::{Bernstein, Polynomial};
use crate::math::{Bounds, Frame, Line, Point64, Transform, Vector64, direction_of_64};
use arrayvec::ArrayVec;
use std::f64::consts::TAU;
use std::sync::Arc;

/// The slab and the sphere around a torus are made with a tube this much thicker, so that a line is
/// surely outside the torus where it enters and leaves them.
const SLACK: f64 = 1.01;

#[derive(Clone, Copy)]
pub(crate) struct Torus {
    pub center: Point64,
    pub radius: f64,
    /// It is at most the radius.
    pub tube_radius: f64,
}

impl Torus {
    /// Calls `found` with each `t` above `from` at which a line passes through, in order. It
    /// returns the `t` beyond which no more are wanted.
    ///
    /// Along a line, the equation is a quartic. If that were written in powers of `t`, the numbers
    /// for a distant torus would be so huge that their rounding swamps a thin tube. So it is
    /// written for just the piece of the line that lies close by, where no number is much larger
    /// than the torus.
    #[inline]
    fn crossings(&self, line: &Line, from: f64, mut found: impl FnMut(f64) -> f64) -> Option<()> {
        let (origin, direction) = (line.origin - self.center, line.direction);
        let (major, minor, reach) = (self.radius, self.tube_radius, SLACK * self.tube_radius);
        let [near, far] = chord(origin, direction, major + reach)?;
        let slab = Span::of_slab(origin.y, direction.y, [-reach, reach], [0; 2])?;
        let Span { enter, leave } = slab.within(Span::between(near.max(from), far))?;
        let (a, b) = (origin + direction * enter.t, origin + direction * leave.t);

        // With P = (1 − s)·a + s·b, |P|² is (1 − s)²·a·a + 2s(1 − s)·a·b + s²·b·b, which is
        // Bernstein's form; and y² likewise. The quartic is q² − 4R²·w, with q = |P|² − R² − r² and
        // w = r² − y². Writing 4R² as a quadratic raises w to the degree 4.
        let squares = major * major + minor * minor;
        let q = Bernstein([a.dot(&a) - squares, a.dot(&b) - squares, b.dot(&b) - squares]);
        let below_top = |y_squared: f64| minor * minor - y_squared;
        let w = Bernstein([below_top(a.y * a.y), below_top(a.y * b.y), below_top(b.y * b.y)]);
        let (first, second) = (q.times::<5>(q), w.times::<5>(Bernstein([4.0 * major * major; 3])));
        let quartic = Bernstein::<5>(std::array::from_fn(|i| first.0[i] - second.0[i]));
        let length = leave.t - enter.t;
        quartic.first_sign_changes(|s| (found(enter.t + length * s) - enter.t) / length);
        Some(())
    }

    /// The direction from the axis to a point, and the vector to it from the middle of the tube.
    fn locate(&self, point: Point64) -> (Vector64, Vector64) {
        let local = point - self.center;
        let outward =
            direction_of_64(Vector64::new(local.x, 0.0, local.z)).unwrap_or(Vector64::z());
        (outward, local - outward * self.radius)
    }

    /// The radius and the height of a point on the tube's circle, which starts at the inner equator
    /// and runs under the tube to the outer one.
    fn on_tube(&self, step: usize, steps: usize) -> [f64; 2] {
        let [sin, cos] = tessellation::around(step, steps);
        [self.radius - self.tube_radius * cos, -self.tube_radius * sin]
    }
}

impl Curved for Torus {
    /// Along each axis, the torus reaches as far as its circle does, and then as far as a sphere of
    /// the tube's radius.
    fn bounds_after(&self, _: usize, transform: &Transform) -> Bounds<f64> {
        let reach = Vector64::from_fn(|axis, _| {
            let row = transform.linear.row(axis);
            self.radius * row[0].hypot(row[2]) + self.tube_radius * row.norm()
        });
        Bounds::around(transform.point(self.center), reach)
    }

    fn ring(&self, _: usize) -> Option<Ring> {
        let radii = [self.radius - self.tube_radius, self.radius + self.tube_radius];
        Some(Ring {
            center: self.center,
            axis: Vector64::y(),
            half_height: self.tube_radius,
            radii,
        })
    }

    fn intersect(&self, _: usize, line: &Line, _: f64, found: Found) {
        self.crossings(line, 0.0, found);
    }
}

impl Solid for Torus {
    fn spans(&self, line: &Line, _: [f64; 2], spans: &mut Spans) {
        let mut ends = ArrayVec::<End, 4>::new();
        self.crossings(line, f64::NEG_INFINITY, |t| {
            // Only rounding could make a fifth.
            _ = ends.try_push(End::new(t, 0));
            f64::INFINITY
        });
        pair_up(&mut ends, spans);
    }
}

impl Shape for Torus {
    fn bounds(&self) -> Bounds<f64> {
        self.bounds_after(0, &Transform::identity())
    }

    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        self.placed(face, transform)
    }

    fn is_costly(&self) -> bool {
        true
    }

    fn solids(&self) -> Vec<Operand> {
        vec![Operand::new(Arc::new(*self), self.bounds())]
    }

    fn normal(&self, local_hit: &LocalHit) -> Vector64 {
        direction_of_64(self.locate(local_hit.point).1).unwrap_or(Vector64::y())
    }

    /// As on a sphere, u is the longitude. v runs around the tube, and is ½ on the outer equator.
    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        let ((outward, from_middle), local) =
            (self.locate(local_hit.point), local_hit.point - self.center);
        let (out, up) = (from_middle.dot(&outward), from_middle.y);
        let tangents = [Vector64::new(local.z, 0.0, -local.x), Vector64::y() * out - outward * up];
        UvDerivatives::new(
            longitude(local.x, local.z),
            longitude(up, out),
            tangents.map(|t| t * TAU),
        )
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        let size @ [columns, rows] = [self.radius + self.tube_radius, self.tube_radius]
            .map(|radius| tessellation::segments_around(radius, edge));
        Some(Tessellation::default().with_grid(0, size, move |column, row| {
            let ([x, z], [radius, y]) =
                (tessellation::around(column, columns), self.on_tube(row, rows));
            self.center + Vector64::new(x * radius, y, z * radius)
        }))
    }

    fn facets(&self, _: usize, detail: &Detail, facets: Facets) {
        // The tube's circles are as fine as the one nearest to the eye needs to be.
        let nearest = self.center + self.locate(detail.local_eye()).0 * self.radius;
        let rows = detail.segments([nearest; 2], self.tube_radius);
        let columns = detail.segments([self.center; 2], self.radius + self.tube_radius);
        let profile = (0..=rows).map(|row| self.on_tube(row, rows));
        revolve(self.center, Frame::with_y(Vector64::y()), profile, columns, facets);
    }

    fn area(&self) -> f64 {
        TAU * self.radius * TAU * self.tube_radius
    }
}
