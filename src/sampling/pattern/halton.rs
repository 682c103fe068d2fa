//! Halton's sequence (Halton, "On the efficiency of certain quasi-random sequences of points in
//! evaluating multi-dimensional integrals", 1960). Each coordinate mirrors the digits of the index
//! at the point, in a prime base of its own: in base 3, index 5 = 12₃ becomes 0.21₃ = 7/9. Any
//! 2ᵃ·3ᵇ points in a row then put one point in each cell of a grid of 2ᵃ x 3ᵇ, so no sample count
//! is much better than the next. Each pixel scrambles the digits in its own way, by Owen's method.

use super::{Axes, Kind, Multidimensional, SampleId, pixel_key};
use crate::math::{hash, unit_square};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("halton", |count, seed| Arc::new(Halton { count, seed }))];

struct Halton {
    count: u32,
    seed: u64,
}

impl Halton {
    /// The radical inverse of `index` in a prime base, with each digit permuted in a way that
    /// depends on the digits before it.
    fn scrambled_inverse<const BASE: u32>(&self, mut index: u32, mut key: u64) -> f32 {
        let (mut cell, mut cells) = (0, 1);
        while cells < self.count {
            let digit = index % BASE;
            // In a prime base, multiplying by anything but 0 and adding anything is a permutation.
            let (factor, offset) = (1 + key as u32 % (BASE - 1), (key >> 32) as u32 % BASE);
            (cell, cells) = (cell * BASE + (factor * digit + offset) % BASE, cells * BASE);
            (index, key) = (index / BASE, hash(key, digit.into()));
        }
        // No other point shares this cell, so scrambling its further digits is a random jitter.
        ((f64::from(cell) + f64::from(unit_square(key)[0])) / f64::from(cells)) as f32
    }
}

impl Multidimensional for Halton {
    fn count(&self) -> u32 {
        self.count
    }

    fn has(&self, axes: Axes) -> bool {
        axes.pair.is_some()
    }

    #[inline]
    fn point(&self, SampleId { pixel, index }: SampleId, axes: Axes) -> [f32; 2] {
        let key = hash(pixel_key(self.seed, pixel), axes.stream);
        let (x, y) = (hash(key, 0), hash(key, 1));
        match axes.pair {
            Some(0) => {
                [self.scrambled_inverse::<2>(index, x), self.scrambled_inverse::<3>(index, y)]
            }
            Some(1) => {
                [self.scrambled_inverse::<5>(index, x), self.scrambled_inverse::<7>(index, y)]
            }
            _ => [self.scrambled_inverse::<11>(index, x), self.scrambled_inverse::<13>(index, y)],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{fills_grid, points};
    use super::*;

    #[test]
    fn any_run_of_points_fills_the_grid_of_its_bases() {
        let grids =
            [(0, [2, 3]), (0, [8, 9]), (0, [1, 81]), (0, [32, 3]), (1, [25, 7]), (2, [11, 13])];
        for (seed, (pair, grid)) in (0..8).flat_map(|seed| grids.map(|grid| (seed, grid))) {
            let axes = Axes { pair: Some(pair), stream: 0 };
            let all = points(&Halton { count: 200, seed }, [-4, 9], axes);
            assert!(fills_grid(&all[3 * seed as usize..][..grid[0] * grid[1]], grid), "{grid:?}");
        }
    }
}
