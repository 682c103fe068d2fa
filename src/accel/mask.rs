//! Subsets of a bundle's rays, and the groups in which vector instructions work on them.

use super::BUNDLE_SIZE;
use super::simd::{Flags, Simd};
use std::ops::{BitAnd, BitOr, BitOrAssign, Range};

/// A subset of a bundle's rays, with one bit for each. Iterating gives their indices.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RayMask(pub(super) u64);

impl RayMask {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    /// The rays from 0 up to, and not including, `count`.
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        Self(u64::MAX.checked_shr((BUNDLE_SIZE - count) as u32).unwrap_or(0))
    }

    #[inline(always)]
    pub fn only(ray: usize) -> Self {
        Self(1 << ray)
    }

    #[inline(always)]
    pub fn insert(&mut self, ray: usize) {
        *self |= Self::only(ray);
    }

    /// Adds some rays to the mask if the condition holds, and else removes them.
    #[inline(always)]
    pub fn assign(&mut self, rays: Self, condition: bool) {
        *self = self.without(rays) | rays.when(condition);
    }

    /// This mask if the condition holds, and else the empty one.
    #[inline(always)]
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    /// The lowest index in the mask.
    #[inline(always)]
    pub fn lowest(self) -> Option<usize> {
        (self.0 != 0).then_some(self.0.trailing_zeros() as usize % BUNDLE_SIZE)
    }

    /// One more than the highest index in the mask, or 0 if the mask is empty.
    #[inline(always)]
    pub fn end(self) -> usize {
        BUNDLE_SIZE - self.0.leading_zeros() as usize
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

    /// The ranges of consecutive rays.
    #[inline]
    pub fn runs(mut self) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let start = self.lowest()?;
            let end = start + (self.0 >> start).trailing_ones() as usize;
            self = self.without(Self::first(end));
            Some(start..end)
        })
    }

    /// Removes and returns the lowest ray with all that are like it. `alike` gives those that are
    /// like a ray. A loop over these classes does scalar work once for each, such as looking up a
    /// material, and vector work for all of its rays.
    #[inline(always)]
    pub fn take_class(&mut self, alike: impl FnOnce(usize) -> Self) -> Option<(usize, Self)> {
        let ray = self.lowest()?;
        let class = *self & (alike(ray) | Self::only(ray));
        *self = self.without(class);
        Some((ray, class))
    }

    /// The groups that hold at least one of the rays.
    #[inline(always)]
    pub fn groups<S: Simd>(self, simd: S) -> Groups<S> {
        Groups { simd, rays: self }
    }

    /// The group with this index, which may have no active lane.
    #[inline(always)]
    pub(super) fn group<S: Simd>(self, simd: S, index: usize) -> Group<S> {
        let first = index * S::LANES;
        Group { simd, first, lanes: (self.0 >> first & all_lanes::<S>()) as u32 }
    }

    /// The rays for which `test` holds. It is called for every group of the bundle, without a
    /// branch, which is the quickest way for a test of one or two instructions.
    #[inline(always)]
    pub fn all_where<S: Simd>(simd: S, test: impl Fn(Group<S>) -> Flags<S>) -> Self {
        let mut rays = Self::NONE;
        for index in 0..BUNDLE_SIZE / S::LANES {
            let group = Self::ALL.group(simd, index);
            rays |= group.rays_where(test(group));
        }
        rays
    }

    /// The number of [`groups`](Self::groups).
    #[inline(always)]
    pub(super) fn group_count<S: Simd>(self) -> u32 {
        // Adding ones to all but the top bit of a group carries into that bit if any is set.
        let tops = (u64::MAX / all_lanes::<S>()) << (S::LANES - 1);
        ((((self.0 & !tops) + !tops) | self.0) & tops).count_ones()
    }
}

impl BitAnd for RayMask {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for RayMask {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for RayMask {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl Iterator for RayMask {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lowest = self.lowest()?;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}

#[inline(always)]
fn all_lanes<S: Simd>() -> u64 {
    (1 << S::LANES) - 1
}

/// As many consecutive rays as a vector has lanes. Those that are in the mask which the group came
/// from are *active*. The others are computed too, and their results go unused.
#[derive(Clone, Copy)]
pub(crate) struct Group<S> {
    pub simd: S,
    first: usize,
    /// One bit for each active lane.
    lanes: u32,
}

impl<S: Simd> Group<S> {
    /// The index of the ray in the first lane.
    #[inline(always)]
    pub fn first(self) -> usize {
        // This changes nothing, but shows the compiler that no index is out of bounds.
        self.first & (BUNDLE_SIZE - S::LANES)
    }

    /// The active rays.
    #[inline(always)]
    pub fn rays(self) -> RayMask {
        RayMask(u64::from(self.lanes) << self.first())
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.lanes == 0
    }

    #[inline(always)]
    pub fn active(self) -> Flags<S> {
        Flags::from_bits(self.simd, self.lanes)
    }

    /// The lanes that hold one of `rays`, whether they are active or not.
    #[inline(always)]
    pub fn among(self, rays: RayMask) -> Flags<S> {
        Flags::from_bits(self.simd, (rays.0 >> self.first()) as u32)
    }

    /// The group with only those lanes active in which a comparison held.
    #[inline(always)]
    pub fn filter(self, flags: Flags<S>) -> Self {
        self.filter_bits(flags.bits())
    }

    #[inline(always)]
    pub(super) fn filter_bits(self, bits: u32) -> Self {
        Self { lanes: self.lanes & bits, ..self }
    }

    /// The active rays for which a comparison held.
    #[inline(always)]
    pub fn rays_where(self, flags: Flags<S>) -> RayMask {
        self.filter(flags).rays()
    }
}

pub(crate) struct Groups<S> {
    simd: S,
    rays: RayMask,
}

impl<S: Simd> Iterator for Groups<S> {
    type Item = Group<S>;

    #[inline(always)]
    fn next(&mut self) -> Option<Group<S>> {
        let first = self.rays.lowest()? & (BUNDLE_SIZE - S::LANES);
        let lanes = self.rays.0 >> first & all_lanes::<S>();
        self.rays.0 ^= lanes << first;
        Some(Group { simd: self.simd, first, lanes: lanes as u32 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::accel::{InstructionSet, with_simd};
    use crate::math::hash;

    fn check<S: Simd>(simd: S) {
        for seed in 0..200 {
            let rays = RayMask((0..seed % 6).fold(u64::MAX, |bits, k| bits & hash(seed, k)));
            assert!(rays.groups(simd).flat_map(Group::rays).eq(rays));
            assert!(rays.runs().flatten().eq(rays));
            assert_eq!(rays.group_count::<S>() as usize, rays.groups(simd).count());
            assert_eq!(RayMask::all_where(simd, |group| group.among(rays)), rays);
        }
    }

    #[test]
    fn the_groups_of_a_mask_hold_its_rays() {
        for instruction_set in InstructionSet::available() {
            with_simd!(instruction_set, simd => check(simd));
        }
    }
}
