//! A curved shape that exists only for rays that leave it. NFF writes it with a negative radius.

use super::facets::{Detail, Facets};
use super::primitive::Surface;
use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives};
use crate::math::{Bounds, Direction, Point, Ray, Transform, Vector64};
use std::sync::Arc;

/// The inside of a [`Shape`], or of one of its [`Primitive`]s.
pub(crate) struct Inside<T>(pub T);

impl Surface for Inside<Primitive> {
    fn bounds(&self) -> Bounds {
        self.0.bounds()
    }

    fn intersect(&self, ray: &Ray, found: &mut dyn FnMut(f32)) {
        self.0.intersect(ray, |hit| {
            if !self.0.is_entered(ray, hit.t) {
                found(hit.t);
            }
        });
    }

    fn normal(&self, point: Point) -> Direction {
        self.0.normal(point)
    }

    fn operand_size(&self, point: Point) -> f32 {
        self.0.operand_size(point)
    }
}

impl<S: Shape> Shape for Inside<S> {
    fn bounds(&self) -> Bounds<f64> {
        self.0.bounds()
    }

    fn face_count(&self) -> usize {
        self.0.face_count()
    }

    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        Some(Primitive::Other(Arc::new(Inside(self.0.primitive(face, transform)?))))
    }

    fn is_round(&self) -> bool {
        true
    }

    fn normal(&self, local_hit: &LocalHit) -> Vector64 {
        self.0.normal(local_hit)
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, uv_set: usize) -> UvDerivatives {
        self.0.uv_derivatives(local_hit, uv_set)
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        self.0.tessellation(edge)
    }

    /// The facets are turned to face inward, and their backs are culled.
    fn facets(&self, face: usize, detail: &Detail, facets: Facets) {
        self.0.facets(face, detail, &mut |[a, b, c]| facets([a, c, b]));
    }

    fn is_single_sided(&self) -> bool {
        true
    }

    fn area(&self) -> f64 {
        self.0.area()
    }
}
