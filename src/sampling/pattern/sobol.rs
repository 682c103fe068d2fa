//! Sobol's sequence (Sobol, 1967), with a different [Owen scrambling](crate::sampling::owen) in each
//! pixel. Its first 2ᵏ points put one point in every cell of every grid of 2ᵏ equal cells, whether
//! square or oblong. It therefore works best when the sample count is a power of two.
//!
//! The lens and the lights take further dimensions of the same sequence, so the samples are also
//! spread evenly over the pixel, the lens and a light together. That lowers the error where two of
//! them matter at once, as on an edge that is slightly out of focus.

use super::{Axes, Kind, Multidimensional, SampleId, pixel_key};
use crate::math::hash;
use crate::sampling::owen;
use std::sync::{Arc, LazyLock};

pub(super) const KINDS: &[Kind] = &[("sobol", |count, seed| Arc::new(Sobol { count, seed }))];

/// What defines the dimensions, pair by pair: a primitive polynomial, with its coefficients as
/// bits, and as many initial numbers as its degree. The first dimension needs neither.
///
/// Sobol's construction takes the polynomials of least degree, and leaves the initial numbers free.
/// The usual ones put the first four points of the second pair on a diagonal. These put one in each
/// quarter, and among all that do, they have about the least L2 discrepancy up to 4,096 points,
/// both for each pair alone and for the pairs together.
const PAIRS: [[(u32, &[u32]); 2]; 3] = [
    [(1, &[]), (0b11, &[1])],
    [(0b111, &[1, 1]), (0b10011, &[1, 3, 1, 7])],
    [(0b1011, &[1, 1, 5]), (0b1101, &[1, 3, 1])],
];

/// A dimension's direction numbers mₖ/2ᵏ for k from 1, with their digits in reverse. After the
/// initial numbers, mₖ is the exclusive or of mₖ₋ₛ, and of 2ʲ·mₖ₋ⱼ for each term xˢ⁻ʲ below the
/// polynomial's xˢ.
fn directions((polynomial, initial): (u32, &[u32])) -> [u32; 16] {
    let (mut m, degree) = ([1; 16], initial.len());
    m[..degree].copy_from_slice(initial);
    for k in degree..m.len() {
        let terms = (1..=degree).filter(|j| polynomial >> (degree - j) & 1 == 1);
        m[k] = terms.fold(m[k - degree], |sum, j| sum ^ m[k - j] << j);
    }
    std::array::from_fn(|k| (m[k] << (31 - k)).reverse_bits())
}

static DIRECTIONS: LazyLock<[[[u32; 16]; 2]; 3]> =
    LazyLock::new(|| PAIRS.map(|pair| pair.map(directions)));

#[derive(Clone, Copy)]
pub(crate) struct Sobol {
    pub count: u32,
    pub seed: u64,
}

impl Sobol {
    /// The function from a sample to its point on two axes. A padded dimension takes the first pair
    /// again, in an order of its own.
    #[inline(always)]
    pub fn on(self, axes: Axes) -> impl Fn(SampleId) -> [f32; 2] + Copy {
        let ([across, down], is_padded) = (DIRECTIONS[axes.pair.unwrap_or(0)], axes.pair.is_none());
        #[inline(always)]
        move |SampleId { pixel, index }| {
            let key = hash(pixel_key(self.seed, pixel), axes.stream);
            let shuffled = owen::shuffled(index, (key >> 16) as u32);
            let index = if is_padded { shuffled } else { index };
            owen::scrambled([coordinate(&across, index), coordinate(&down, index)], key)
        }
    }
}

/// The exclusive or of one direction number for each bit that is set in the index.
#[inline(always)]
fn coordinate(directions: &[u32; 16], index: u32) -> u32 {
    let mut sum = 0;
    for (bit, &direction) in directions.iter().enumerate() {
        sum ^= if index >> bit & 1 == 1 { direction } else { 0 };
    }
    sum
}

impl Multidimensional for Sobol {
    fn count(&self) -> u32 {
        self.count
    }

    fn has(&self, _: Axes) -> bool {
        true
    }

    fn point(&self, sample: SampleId, axes: Axes) -> [f32; 2] {
        self.on(axes)(sample)
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{fills_grid, is_net, points};
    use super::*;

    #[test]
    fn joe_and_kuos_initial_numbers_give_their_direction_numbers() {
        let published: [(u32, &[u32]); 4] = [(1, &[]), (3, &[1]), (7, &[1, 3]), (11, &[1, 3, 1])];
        for (axis, definition) in (0..).zip(published) {
            let due =
                std::array::from_fn(|bit| sobol_burley::parts::sobol_rev(1 << (31 - bit), axis));
            assert_eq!(directions(definition), due);
        }
    }

    #[test]
    fn the_first_points_fill_every_grid_in_the_pixel_and_in_a_padded_dimension() {
        for (seed, pair) in (0..8).flat_map(|seed| [(seed, Some(0)), (seed, None)]) {
            let all = points(&Sobol { count: 1024, seed }, [3, -8], Axes { pair, stream: 5 });
            assert!((0..=10).all(|power| is_net(&all[..1 << power])));
        }
    }

    #[test]
    fn the_pixel_the_lens_and_the_light_are_stratified_together() {
        for seed in 0..8 {
            let on = |pair: usize| {
                let axes = Axes { pair: Some(pair), stream: pair as u64 };
                points(&Sobol { count: 1024, seed }, [3, -8], axes)
            };
            for (first, second) in [(0, 1), (0, 2), (1, 2)] {
                let (first, second) = (on(first), on(second));
                assert!(fills_grid(&second[..4], [2, 2]));
                // Each of the 16 cells that halve all four axes gets its exact share.
                let mut cells = [0; 16];
                for (a, b) in first.iter().zip(&second).take(256) {
                    cells[a.iter().chain(b).fold(0, |cell, x| 2 * cell + (2.0 * x) as usize)] += 1;
                }
                assert_eq!(cells, [16; 16]);
            }
        }
    }
}
