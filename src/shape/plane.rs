//! The infinite plane: `{"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0]}`.
//! Its (u, v) are distances from `point`, so a texture repeats once per unit of length.

use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives, disc::PlacedDisc};
use crate::math::{Bounds, Frame, Point64, Transform, Vector64, narrow};

pub(crate) struct Plane {
    pub point: Point64,
    /// The plane's axes, of which z is the normal.
    pub frame: Frame,
}

impl Shape for Plane {
    fn bounds(&self) -> Bounds<f64> {
        Bounds::around(self.point, Vector64::repeat(f64::INFINITY))
    }

    fn primitive(&self, _: usize, transform: &Transform) -> Option<Primitive> {
        let normal = transform.inverse_linear().tr_mul(&self.frame.z).normalize();
        // Use the plane's point nearest the origin, which has the least rounding error in `f32`.
        let center = narrow(normal * normal.dot(&transform.point(self.point).coords)).into();
        Some(Primitive::Disc(PlacedDisc { center, normal: narrow(normal), radius: f32::INFINITY }))
    }

    fn normal(&self, _: &LocalHit) -> Vector64 {
        self.frame.z
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        let local = self.frame.coordinates(local_hit.point - self.point);
        UvDerivatives::new(local.x, local.y, [self.frame.x, self.frame.y])
    }

    fn tessellation(&self, _: f64) -> Option<Tessellation<'_>> {
        None
    }

    fn area(&self) -> f64 {
        f64::INFINITY
    }
}
