//! Rays that are traced together.

use crate::math::Ray;

/// The most rays in a bundle: 8 x 8 pixels at one sample each.
pub(crate) const BUNDLE_SIZE: usize = 64;
/// How many numbers one vector instruction works on.
pub(super) const LANES: usize = 8;

/// One number for each ray of a bundle. Each run of eight, a *group*, loads as one vector.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Column<T = f32>(pub [T; BUNDLE_SIZE]);

impl<T: Copy + Default> Default for Column<T> {
    fn default() -> Self {
        Self([T::default(); BUNDLE_SIZE])
    }
}

/// Up to [`BUNDLE_SIZE`] rays. They may go anywhere; the more alike they are, the faster.
#[derive(Clone, Default)]
pub(crate) struct Bundle {
    pub(super) origin: [Column; 3],
    pub(super) direction: [Column; 3],
    /// Where each ray ends.
    pub(super) limit: Column,
    len: usize,
}

impl Bundle {
    /// Adds a ray that ends at `t` = `limit`.
    #[inline]
    pub fn push(&mut self, ray: Ray, limit: f32) {
        for axis in 0..3 {
            self.origin[axis].0[self.len] = ray.origin[axis];
            self.direction[axis].0[self.len] = ray.direction[axis];
        }
        self.limit.0[self.len] = limit;
        self.len += 1;
    }

    #[inline]
    pub fn ray(&self, index: usize) -> Ray {
        let row = |[x, y, z]: &[Column; 3]| [x.0[index], y.0[index], z.0[index]];
        Ray { origin: row(&self.origin).into(), direction: row(&self.direction).into() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[inline]
    pub fn all(&self) -> RaySet {
        RaySet(u64::MAX.checked_shr((BUNDLE_SIZE - self.len) as u32).unwrap_or(0))
    }
}

/// Some of a bundle's rays, one bit each. Iterating gives their indices.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RaySet(pub(super) u64);

impl RaySet {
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

    /// The set of these lanes of a group.
    #[inline(always)]
    pub(super) fn of_group(group: usize, lanes: u8) -> Self {
        Self(u64::from(lanes) << (LANES * group))
    }

    /// The members within a group, one bit a lane.
    #[inline(always)]
    pub(super) fn lanes(self, group: usize) -> u8 {
        (self.0 >> (LANES * group)) as u8
    }

    /// The groups that have a member.
    #[inline(always)]
    pub(super) fn groups(self) -> Groups {
        // Adding 0x7f to the low seven bits of a byte carries into its top bit if any is set.
        const LOW: u64 = 0x7f7f_7f7f_7f7f_7f7f;
        Groups(Self((((self.0 & LOW) + LOW) | self.0) & !LOW))
    }
}

impl Iterator for RaySet {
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
pub(super) struct Groups(RaySet);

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
