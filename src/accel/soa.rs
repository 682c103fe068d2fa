//! The values of a bundle's rays, stored as a structure of arrays so that one instruction can work
//! on eight rays.
//!
//! Code outside this module gets that speed without any vector code of its own: it writes the
//! formula for one ray, and [`InstructionSet::for_each`] has the compiler do the rest.

use super::InstructionSet;
use super::bundle::{BUNDLE_SIZE, LANES, RayMask};
use std::ops::{Index, IndexMut};

/// One number for each ray of a bundle. Each run of eight, a *group*, loads as one vector.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(crate) struct Soa<T = f32>(pub(super) [T; BUNDLE_SIZE]);

impl<T: Copy> Soa<T> {
    pub const fn filled(value: T) -> Self {
        Self([value; BUNDLE_SIZE])
    }
}

impl<T: Copy + Default> Default for Soa<T> {
    fn default() -> Self {
        Self::filled(T::default())
    }
}

impl<T> Index<usize> for Soa<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, ray: usize) -> &T {
        &self.0[ray]
    }
}

impl<T> IndexMut<usize> for Soa<T> {
    #[inline(always)]
    fn index_mut(&mut self, ray: usize) -> &mut T {
        &mut self.0[ray]
    }
}

/// A point, a vector or a colour for each ray.
#[derive(Clone, Copy, Default)]
pub(crate) struct Soa3(pub(super) [Soa; 3]);

impl Soa3 {
    #[inline(always)]
    pub fn get<T: From<[f32; 3]>>(&self, ray: usize) -> T {
        T::from([self.0[0][ray], self.0[1][ray], self.0[2][ray]])
    }

    #[inline(always)]
    pub fn set(&mut self, ray: usize, value: impl Into<[f32; 3]>) {
        [self.0[0][ray], self.0[1][ray], self.0[2][ray]] = value.into();
    }
}

impl InstructionSet {
    /// Calls `step` for each of `rays`. It also calls it for the inactive rays up to the end of the
    /// last group in use, whose results go unused. If every function that `step` calls is inlined,
    /// the compiler can vectorise the loop to run eight rays at once.
    #[inline(always)]
    pub fn for_each<T>(self, rays: RayMask, arrays: &mut T, step: impl Fn(&mut T, usize) + Copy) {
        // Passing `arrays` as a `&mut` parameter tells the compiler that nothing else aliases it,
        // which it must know to vectorise the loop.
        #[inline(always)]
        fn run<T>(end: usize, arrays: &mut T, step: impl Fn(&mut T, usize)) {
            for ray in 0..end.next_multiple_of(LANES).min(BUNDLE_SIZE) {
                step(arrays, ray);
            }
        }
        self.enabled(
            #[inline(always)]
            move || run(rays.end(), arrays, step),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_finds_the_positive_values() {
        let values = Soa(std::array::from_fn(|ray| [0.0, 2.0, f32::NAN, -1.0, 1e-30][ray % 5]));
        for instruction_set in InstructionSet::available() {
            let found = instruction_set.positive(&values, RayMask::first(61));
            assert!(found.eq((0..61).filter(|ray| [1, 4].contains(&(ray % 5)))));
        }
    }
}
