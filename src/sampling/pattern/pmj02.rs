//! Progressive multi-jittered (0, 2) sampling (Christensen, Kensler and Kilpatrick, "Progressive
//! Multi-Jittered Sample Sequences", 2018). The sequence is built by doubling. N points fill every
//! binary grid of N cells, and N more are put where they then fill every grid of 2N cells.
//!
//! The paper draws a random position within the strata that are left free. Here the strata are
//! found once, and each pixel draws its positions by [Owen scrambling](crate::sampling::owen) them,
//! which is equivalent (Helmer, Christensen and Kensler, "Stochastic Generation of (t, s) Sample
//! Sequences", 2021). As in the paper, every other dimension gets such a sequence of its own, in
//! shuffled order.

use super::{Axes, Kind, Multidimensional, SampleId, pixel_key};
use crate::math::hash;
use crate::sampling::owen;
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("pmj02", |count, seed| Arc::new(Pmj02::new(count, seed)))];

/// A point's binary digits in reverse, with the digit for ½ in the lowest bit.
type Digits = [u32; 2];

struct Pmj02 {
    count: u32,
    /// The unscrambled sequence. Its length is a power of two.
    strata: Vec<Digits>,
    seed: u64,
}

impl Pmj02 {
    fn new(count: u32, seed: u64) -> Self {
        let mut strata = vec![[0, 0]];
        while strata.len() < count as usize {
            strata.extend(next_points(&strata));
        }
        Self { count, strata, seed }
    }
}

/// The 2ᵐ points that follow the first 2ᵐ.
///
/// Each cell of each grid of 2ᵐ cells has one old point, and gets one new point. The two must lie
/// in different halves of the cell, both across and down. So once a new point's cell is known in
/// one grid, the old point in that cell gives its next digit on each axis, and with it its cell in
/// the next grid.
fn next_points(old: &[Digits]) -> Vec<Digits> {
    let m = old.len().ilog2();
    // The grid of `a` has 2ᵃ columns and 2ᵐ⁻ᵃ rows.
    let cell = |[x, y]: Digits, a: u32| (x % (1 << a) + ((y % (1 << (m - a))) << a)) as usize;
    let occupants = Vec::from_iter((0..=m).map(|a| {
        let mut grid = vec![[0, 0]; old.len()];
        old.iter().for_each(|&point| grid[cell(point, a)] = point);
        grid
    }));
    let partner = |&[x, y]: &Digits| {
        // It starts in the same cell as its old point, in the grid that is most nearly square.
        let squarest = m.div_ceil(2);
        let mut new = [x % (1 << squarest), y % (1 << (m - squarest))];
        for a in squarest..=m {
            new[0] |= !occupants[a as usize][cell(new, a)][0] & 1 << a;
        }
        for a in (0..=squarest).rev() {
            new[1] |= !occupants[a as usize][cell(new, a)][1] & 1 << (m - a);
        }
        new
    };
    old.iter().map(partner).collect()
}

impl Multidimensional for Pmj02 {
    fn count(&self) -> u32 {
        self.count
    }

    fn has(&self, _: Axes) -> bool {
        true
    }

    #[inline]
    fn point(&self, SampleId { pixel, index }: SampleId, axes: Axes) -> [f32; 2] {
        let key = hash(!pixel_key(self.seed, pixel), axes.stream);
        let index =
            if axes == Axes::PIXEL { index } else { owen::shuffled(index, hash(key, 0) as u32) };
        owen::scrambled(self.strata[index as usize & (self.strata.len() - 1)], key)
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{is_net, points};
    use super::*;

    #[test]
    fn every_aligned_run_of_a_power_of_two_fills_every_grid() {
        for (seed, stream) in (0..4).flat_map(|seed| [(seed, 0), (seed, 7)]) {
            let all = points(&Pmj02::new(4096, seed), [5, -1], Axes { stream, ..Axes::PIXEL });
            assert!((0..=12).all(|power| all.chunks(1 << power).all(is_net)));
        }
        assert!(is_net(&points(&Pmj02::new(crate::limits::SAMPLES, 0), [0, 0], Axes::PIXEL)));
    }

    #[test]
    fn a_cells_second_point_is_diagonally_opposite_its_first() {
        let all = points(&Pmj02::new(512, 3), [0, 0], Axes::PIXEL);
        for side in [1, 2, 4, 8, 16] {
            let quarter = |point: [f32; 2]| point.map(|x| (x * 2.0 * side as f32) as u32);
            for (first, second) in all.iter().zip(&all[side * side..]).take(side * side) {
                assert_eq!(quarter(*first).map(|x| x ^ 1), quarter(*second));
            }
        }
    }
}
