//! The infinite plane: `{"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0]}`.
//! Its (u, v) are distances from `point`, so a texture repeats once per unit of length.

use super::facets::{Detail, Facets, revolve};
use super::solid::{Operand, Solid, Span, Spans};
use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives, disc::PlacedDisc};
use crate::math::{
    Bounds, Direction, Frame, Line, Point, Point64, Ray, Transform, Vector64, magnitude, narrow,
};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(crate) struct Plane {
    pub point: Point64,
    /// The plane's axes, of which z is the normal.
    pub frame: Frame,
}

/// The points P with `normal·P = offset`: the plane in which a triangle or a disc lies.
///
/// Both numbers are found in `f64` and only then rounded. Near the origin the plane is therefore
/// exact to `f32` however far away its corners are, and faces that are flush in the scene's file
/// stay so.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlaneEquation {
    pub normal: Direction,
    pub offset: f32,
}

impl PlaneEquation {
    #[inline]
    pub fn through(point: Point64, normal: Vector64) -> Self {
        Self { normal: narrow(normal), offset: normal.dot(&point.coords) as f32 }
    }

    /// The plane through a point with a normal, after a transform.
    pub fn transformed(point: Point64, normal: Vector64, transform: &Transform) -> Self {
        Self::through(
            transform.point(point),
            transform.inverse_linear().tr_mul(&normal).normalize(),
        )
    }

    /// Solves `normal·(origin + t·direction) = offset`. The result is not finite for a ray that
    /// runs parallel to the plane.
    pub fn intersect(&self, ray: &Ray) -> f32 {
        (self.offset - self.normal.dot(&ray.origin.coords)) / self.normal.dot(&ray.direction)
    }

    /// The size of the terms of `normal·point`. See [`Primitive::operand_size`].
    #[inline(always)]
    pub fn operand_size(&self, point: Point) -> f32 {
        magnitude(self.normal.component_mul(&point.coords))
    }
}

/// As a solid, a plane is the half-space behind it.
impl Solid for Plane {
    fn spans(&self, line: &Line, _: [f64; 2], spans: &mut Spans) {
        let normal = self.frame.z;
        let (height, climb) =
            (normal.dot(&(line.origin - self.point)), normal.dot(&line.direction));
        spans.extend(Span::of_slab(height, climb, [f64::NEG_INFINITY, 0.0], [0; 2]));
    }

    fn half_space(&self) -> Option<(Point64, Vector64)> {
        Some((self.point, self.frame.z))
    }
}

impl Shape for Plane {
    fn bounds(&self) -> Bounds<f64> {
        Bounds::everything()
    }

    fn primitive(&self, _: usize, transform: &Transform) -> Option<Primitive> {
        let plane = PlaneEquation::transformed(self.point, self.frame.z, transform);
        Some(Primitive::Disc(PlacedDisc { plane, center: Point::origin(), radius: f32::INFINITY }))
    }

    fn solids(&self) -> Vec<Operand> {
        vec![Operand::new(Arc::new(*self), self.bounds())]
    }

    fn normal(&self, _: &LocalHit) -> Vector64 {
        self.frame.z
    }

    #[inline(always)]
    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        let local = self.frame.coordinates(local_hit.point - self.point);
        UvDerivatives::new(local.x, local.y, [self.frame.x, self.frame.y])
    }

    fn tessellation(&self, _: f64) -> Option<Tessellation<'_>> {
        None
    }

    /// A plane is drawn as a disc that reaches to the horizon, around the middle of the scene. Its
    /// rings widen outward, so that flat and Gouraud shading have corners where the objects are.
    fn facets(&self, _: usize, detail: &Detail, facets: Facets) {
        let (middle, normal) = (detail.to_world.inverse_point(Point64::origin()), self.frame.z);
        let center = middle - normal * normal.dot(&(middle - self.point));
        // The eye's distance is the unit of the radii, or the size of a pixel if that is more.
        let unit = (detail.local_eye() - center).norm().max(detail.gap(center, 0.0));
        let radii =
            [22, 18, 14, 10, 6, 4, 3, 2, 1, 0, -1, -2, -3].map(|power| unit * 2f64.powi(power));
        let profile = radii.into_iter().chain([0.0]).map(|radius| [radius, 0.0]);
        revolve(center, Frame::with_y(normal), profile, 16, facets);
    }

    fn area(&self) -> f64 {
        f64::INFINITY
    }
}
