use super::{cone::PlacedCone, disc::PlacedDisc, sphere::PlacedSphere, triangle::PlacedTriangle};
use crate::math::{Bounds, Direction, Point, Ray, magnitude};

/// What rays are tested against.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Primitive {
    Triangle(PlacedTriangle),
    Sphere(PlacedSphere),
    Cone(PlacedCone),
    /// With an infinite radius, a plane.
    Disc(PlacedDisc),
}

/// Where a ray meets a primitive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Intersection {
    pub t: f32,
    /// Zero except on triangles.
    pub barycentric: [f32; 2],
}

impl Primitive {
    #[inline]
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Triangle(triangle) => triangle.bounds(),
            Self::Sphere(sphere) => sphere.bounds(),
            Self::Cone(cone) => cone.bounds(),
            Self::Disc(disc) => disc.bounds(),
        }
    }

    /// Every place where the ray passes through, nearest first: two at most.
    pub fn intersect(&self, ray: &Ray) -> impl Iterator<Item = Intersection> + use<> {
        let at = |t: Option<f32>| t.map(|t| Intersection { t, barycentric: [0.0; 2] });
        let found = match self {
            Self::Triangle(triangle) => [triangle.intersect(ray), None],
            Self::Sphere(sphere) => sphere.intersect(ray).map(at),
            Self::Cone(cone) => cone.intersect(ray).map(at),
            Self::Disc(disc) => [at(disc.intersect(ray)), None],
        };
        found.into_iter().flatten().filter(|hit| hit.t > 0.0 && hit.t.is_finite())
    }

    /// The outward normal at a point on the surface, or near it.
    #[inline(always)]
    pub fn normal(&self, point: Point) -> Direction {
        match self {
            Self::Triangle(triangle) => triangle.normal,
            Self::Sphere(sphere) => sphere.normal(point),
            Self::Cone(cone) => cone.normal(point),
            Self::Disc(disc) => disc.normal,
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

    /// The size of the numbers that decide on which side of the surface a nearby point lies.
    /// Their rounding error is how far a new ray must start from the surface.
    #[inline(always)]
    pub fn operand_size(&self, point: Point) -> f32 {
        match self {
            Self::Triangle(triangle) => {
                magnitude(triangle.normal.component_mul(&(point - triangle.corners[0])))
            }
            Self::Sphere(sphere) => sphere.radius,
            Self::Cone(cone) => magnitude(point - cone.base) + cone.radius,
            Self::Disc(disc) => magnitude(disc.normal.component_mul(&(point - disc.center))),
        }
    }
}
