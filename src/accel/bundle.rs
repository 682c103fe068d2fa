//! Rays that are traced together.

use super::{RayMask, Soa, Soa3};
use crate::math::Ray;

/// The most rays in a bundle: 8 x 8 pixels at one sample each.
pub(crate) const BUNDLE_SIZE: usize = 64;

/// Up to [`BUNDLE_SIZE`] rays. They may point anywhere, but coherent rays, which have similar
/// origins and directions, are traced faster.
#[derive(Clone, Default)]
pub(crate) struct Bundle {
    pub origin: Soa3,
    pub direction: Soa3,
    /// The `t` at which each ray ends.
    pub limit: Soa,
    /// The indices that hold a ray. The values at the other indices are ignored.
    pub rays: RayMask,
}

impl Bundle {
    #[inline(always)]
    pub fn set(&mut self, index: usize, ray: Ray, limit: f32) {
        self.origin.set(index, ray.origin);
        self.direction.set(index, ray.direction);
        self.limit[index] = limit;
    }

    /// Adds a ray after the last.
    #[inline]
    pub fn push(&mut self, ray: Ray, limit: f32) {
        self.set(self.rays.end(), ray, limit);
        self.rays.insert(self.rays.end());
    }

    #[inline(always)]
    pub fn ray(&self, index: usize) -> Ray {
        Ray { origin: self.origin.get(index), direction: self.direction.get(index) }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.rays = RayMask::default();
    }
}
