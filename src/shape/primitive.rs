//! Primitives: the pieces of surface that rays are tested against.

use super::{cone::PlacedCone, disc::PlacedDisc, sphere::PlacedSphere, triangle::PlacedTriangle};
use crate::math::{Bounds, Direction, Point, Point64, Ray, Vector64, magnitude};
use std::sync::Arc;

/// A primitive with an intersection test for one ray, and no vector kernel. Both tracers can
/// render it: the fast one calls it for each ray of a bundle in turn.
pub(crate) trait Surface: Send + Sync {
    /// An axis-aligned bounding box (AABB) that holds all of it.
    fn bounds(&self) -> Bounds;

    /// Calls `found` with each `t` at which the ray's line passes through it, in any order.
    /// The ray's direction need not have unit length.
    fn intersect(&self, ray: &Ray, found: &mut dyn FnMut(f32));

    /// The same, for a ray that needs no `t` beyond `limit`. `found` returns the new limit. Only a
    /// surface whose hits are costly to find need make use of that.
    fn intersect_before(&self, ray: &Ray, _limit: f32, found: &mut dyn FnMut(f32) -> f32) {
        self.intersect(ray, &mut |t| _ = found(t));
    }

    /// The outward normal at a point on the surface, or near it.
    fn normal(&self, point: Point) -> Direction;

    /// A ring that holds all of it, if that fits more closely than its box. The fast tracer then calls
    /// `intersect` only for the rays that meet the ring.
    fn ring(&self) -> Option<Ring> {
        None
    }

    /// See [`Primitive::operand_size`]. The default is right for a test that works in `f64`.
    fn operand_size(&self, _: Point) -> f32 {
        0.0
    }
}

/// A hollow cylinder: the points between two radii from an axis, and within `half_height` of
/// `center` along it.
#[derive(Clone, Copy)]
pub(crate) struct Ring {
    pub center: Point64,
    pub axis: Vector64,
    pub half_height: f64,
    /// The inner and the outer radius.
    pub radii: [f64; 2],
}

/// One face of a shape, in the coordinates of the tree that holds it.
#[derive(Clone)]
pub(crate) enum Primitive {
    Triangle(PlacedTriangle),
    Sphere(PlacedSphere),
    Cone(PlacedCone),
    /// With an infinite radius, a plane.
    Disc(PlacedDisc),
    /// Any other surface. Only the four above have vector kernels.
    Other(Arc<dyn Surface>),
}

/// Where a ray meets a primitive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Intersection {
    pub t: f32,
    /// Zero except on triangles.
    pub barycentric: [f32; 2],
}

impl Primitive {
    #[inline(always)]
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Triangle(triangle) => triangle.bounds(),
            Self::Sphere(sphere) => sphere.bounds(),
            Self::Cone(cone) => cone.widened().bounds(),
            Self::Disc(disc) => disc.bounds(),
            Self::Other(surface) => surface.bounds(),
        }
    }

    /// Calls `found` for each place in front of the ray's origin where the ray passes through.
    pub fn intersect(&self, ray: &Ray, mut found: impl FnMut(Intersection)) {
        self.intersect_before(ray, f32::INFINITY, |hit| {
            found(hit);
            f32::INFINITY
        });
    }

    /// The same, for the places before `t = limit`. `found` returns the new limit.
    pub fn intersect_before(
        &self,
        ray: &Ray,
        limit: f32,
        mut found: impl FnMut(Intersection) -> f32,
    ) {
        let mut latest_limit = limit;
        let mut offer = |t: f32, barycentric: [f32; 2]| {
            if t > 0.0 && t < latest_limit {
                latest_limit = found(Intersection { t, barycentric });
            }
            latest_limit
        };
        let mut at = |t: f32| _ = offer(t, [0.0; 2]);
        match self {
            Self::Triangle(triangle) => {
                _ = triangle.intersect(ray).map(|hit| offer(hit.t, hit.barycentric))
            }
            Self::Sphere(sphere) => sphere.widened().intersect(ray, &mut at),
            Self::Cone(cone) => cone.widened().intersect(ray, &mut at),
            Self::Disc(disc) => disc.intersect(ray).into_iter().for_each(at),
            Self::Other(surface) => {
                surface.intersect_before(ray, limit, &mut |t| offer(t, [0.0; 2]))
            }
        }
    }

    /// The outward normal at a point on the surface, or near it.
    #[inline(always)]
    pub fn normal(&self, point: Point) -> Direction {
        match self {
            Self::Triangle(triangle) => triangle.plane.normal,
            Self::Sphere(sphere) => sphere.normal(point),
            Self::Cone(cone) => cone.normal(point),
            Self::Disc(disc) => disc.plane.normal,
            Self::Other(surface) => surface.normal(point),
        }
    }

    /// Whether a ray that meets the surface at `t` comes from outside.
    #[inline(always)]
    pub fn is_entered(&self, ray: &Ray, t: f32) -> bool {
        let outward = match self {
            Self::Sphere(sphere) => ray.at(t) - sphere.center,
            _ => self.normal(ray.at(t)),
        };
        outward.dot(&ray.direction) < 0.0
    }

    /// The size of the `f32` numbers that decide on which side of the surface a nearby point lies.
    /// A new ray must start farther from the surface than their rounding error, or it may hit that
    /// surface again, which shows as shadow acne.
    #[inline(always)]
    pub fn operand_size(&self, point: Point) -> f32 {
        match self {
            Self::Triangle(triangle) => triangle.plane.operand_size(point),
            Self::Sphere(sphere) => sphere.radius,
            Self::Cone(cone) => magnitude(point - cone.base) + cone.radius,
            Self::Disc(disc) => disc.plane.operand_size(point),
            Self::Other(surface) => surface.operand_size(point),
        }
    }
}

/// Whether a curved surface of this size needs `f64`, if it passes at this distance from the origin.
///
/// The origin lies amid the scene's objects, so a surface that is far larger than its distance
/// from there is a ground or a wall for them. In `f32` a ray would have to start a millionth of
/// that size from it, and would pass over the small things that stand on it.
pub(super) fn needs_f64(size: f64, distance: f64) -> bool {
    size > 8192.0 * distance.abs()
}
