//! Primitives for the curved shapes that are intersected in their own coordinates, in `f64`. The
//! ray is transformed instead of the shape, so any transform applies.

use super::primitive::Surface;
use super::{LocalHit, Primitive, Ring, Shape};
use crate::math::{Bounds, Direction, Line, Point, Ray, Transform, narrow};
use std::sync::Arc;

/// Receives the `t` of a hit, and returns the `t` beyond which no more hits are wanted.
pub(super) type Found<'a> = &'a mut dyn FnMut(f64) -> f64;

/// Each primitive holds a clone of its shape, so a large shape keeps its data in an `Arc`.
pub(super) trait Curved: Shape + Clone {
    /// The box around a face after a transform.
    fn bounds_after(&self, face: usize, transform: &Transform) -> Bounds<f64>;

    /// See [`Surface::ring`].
    fn ring(&self, _face: usize) -> Option<Ring> {
        None
    }

    /// Finds where a line passes through a face. It may leave out any `t` below 0 or above `limit`.
    fn intersect(&self, face: usize, line: &Line, limit: f64, found: Found);

    /// What [`Shape::primitive`] returns for such a shape.
    fn placed(&self, face: usize, &transform: &Transform) -> Option<Primitive> {
        let ring = self.ring(face).filter(|_| transform.keeps_angles()).map(|own| Ring {
            center: transform.point(own.center),
            axis: (transform.linear * own.axis).normalize(),
            half_height: own.half_height * transform.scale(),
            radii: own.radii.map(|radius| radius * transform.scale()),
        });
        let placed = Placed { shape: self.clone(), face, transform, ring };
        placed.bounds().is_finite().then(|| Primitive::Other(Arc::new(placed)))
    }
}

struct Placed<S> {
    shape: S,
    face: usize,
    transform: Transform,
    ring: Option<Ring>,
}

impl<S: Curved> Surface for Placed<S> {
    fn bounds(&self) -> Bounds {
        self.shape.bounds_after(self.face, &self.transform).narrowed()
    }

    fn intersect(&self, ray: &Ray, found: &mut dyn FnMut(f32)) {
        self.intersect_before(ray, f32::INFINITY, &mut |t| {
            found(t);
            f32::INFINITY
        });
    }

    fn intersect_before(&self, ray: &Ray, limit: f32, found: &mut dyn FnMut(f32) -> f32) {
        let line = self.transform.inverse_line(&Line::of(ray));
        self.shape.intersect(self.face, &line, limit.into(), &mut |t| found(t as f32).into());
    }

    fn ring(&self) -> Option<Ring> {
        self.ring
    }

    fn normal(&self, point: Point) -> Direction {
        normal_after(&self.shape, self.face, &self.transform, point)
    }
}

/// The outward normal of a shape's face after a transform, at a point that is on it then.
#[inline]
pub(super) fn normal_after(
    shape: &(impl Shape + ?Sized),
    face: usize,
    transform: &Transform,
    point: Point,
) -> Direction {
    let point = transform.inverse_point(point.cast());
    transform.normal(narrow(shape.normal(&LocalHit { face, point, barycentric: [0.0; 2] })))
}
