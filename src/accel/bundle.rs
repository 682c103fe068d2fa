//! Rays that are traced together.

use super::soa::{Soa, Soa3};
use crate::math::Ray;

/// The most rays in a bundle: 8 x 8 pixels at one sample each.
pub(crate) const BUNDLE_SIZE: usize = 64;
/// How many numbers one vector instruction works on.
pub(super) const LANES: usize = 8;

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

/// A subset of a bundle's rays, with one bit for each. Iterating gives their indices.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RayMask(pub(super) u64);

impl RayMask {
    /// The rays from 0 up to, and not including, `count`.
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        Self(u64::MAX.checked_shr((BUNDLE_SIZE - count) as u32).unwrap_or(0))
    }

    #[inline(always)]
    pub fn insert(&mut self, ray: usize) {
        self.insert_if(ray, true);
    }

    #[inline(always)]
    pub fn insert_if(&mut self, ray: usize, condition: bool) {
        self.0 |= u64::from(condition) << ray;
    }

    /// One more than the highest index in the mask, or 0 if the mask is empty.
    #[inline(always)]
    pub fn end(self) -> usize {
        BUNDLE_SIZE - self.0.leading_zeros() as usize
    }

    #[inline(always)]
    pub fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    pub fn contains(self, ray: usize) -> bool {
        self.0 >> ray & 1 != 0
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn size(self) -> u32 {
        self.0.count_ones()
    }

    /// The mask that holds only the given lanes of one group of eight rays.
    #[inline(always)]
    pub(super) fn of_group(group: usize, lanes: u8) -> Self {
        Self(u64::from(lanes) << (LANES * group))
    }

    /// The part of the mask for one group of eight rays, with one bit for each lane.
    #[inline(always)]
    pub(super) fn lanes(self, group: usize) -> u8 {
        (self.0 >> (LANES * group)) as u8
    }

    /// The groups of eight in which at least one ray is set.
    #[inline(always)]
    pub(super) fn groups(self) -> Groups {
        // Adding 0x7f to the low seven bits of a byte carries into its top bit if any is set.
        const LOW: u64 = 0x7f7f_7f7f_7f7f_7f7f;
        Groups(Self((((self.0 & LOW) + LOW) | self.0) & !LOW))
    }
}

impl Iterator for RayMask {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let lowest = self.0.trailing_zeros() as usize % BUNDLE_SIZE;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}

/// Iterates over group indices.
#[derive(Clone, Copy)]
pub(super) struct Groups(RayMask);

impl Groups {
    #[inline(always)]
    pub fn size(self) -> u32 {
        self.0.size()
    }
}

impl Iterator for Groups {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        Some(self.0.next()? / LANES)
    }
}
