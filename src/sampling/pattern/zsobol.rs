//! Sobol's sequence, dealt out to the pixels along a Z curve (Ahmed and Wonka, "Screen-Space
//! Blue-Noise Diffusion of Monte Carlo Sampling Error via Hierarchical Ordering of Pixels", 2020).
//!
//! Each pixel takes the next run of one long sequence. The runs of a square of 2 x 2 pixels then make a
//! longer run, which is as well stratified as if one pixel had taken it all, and so do those of 4 x 4
//! and so on. Where one pixel errs upwards, its neighbours err downwards. A pixel's error is no smaller
//! than with `sobol`, but the error of the picture is blue noise, which the eye and any blur remove.

use super::{Axes, Kind, Multidimensional, SampleId, pixel_key};
use crate::math::hash;
use crate::sampling::owen;
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("zsobol", |count, seed| Arc::new(ZSobol { count, seed }))];

/// The pixels of a square with a side of 2 to this power share one sequence.
const LEVELS: u32 = 6;

struct ZSobol {
    count: u32,
    seed: u64,
}

/// Appends a digit in base 4 to a number, after a random permutation that depends on the digits before
/// it. Without that, every square would visit its quarters in the same order, and patterns would show.
#[inline(always)]
fn append(number: u32, digit: u32, key: u64) -> u32 {
    // These six orders, each combined with four values by exclusive or, give all 24 permutations.
    const ORDERS: [[u8; 4]; 6] =
        [[0, 1, 2, 3], [0, 1, 3, 2], [0, 2, 1, 3], [0, 2, 3, 1], [0, 3, 1, 2], [0, 3, 2, 1]];
    let random = hash(key, number.into());
    let order = ORDERS[(((random >> 32) * 6) >> 32) as usize];
    4 * number + (u32::from(order[digit as usize]) ^ (random as u32 & 3))
}

/// The first two coordinates of Sobol's sequence, with their digits in reverse. The first has the digits
/// of the index. The second is the index times Pascal's triangle modulo 2, in which each digit becomes
/// the sum of those whose positions have all the bits of its own position.
#[inline(always)]
fn sobol(index: u32) -> [u32; 2] {
    let steps =
        [(1, 0x5555_5555), (2, 0x3333_3333), (4, 0x0f0f_0f0f), (8, 0x00ff_00ff), (16, 0xffff)];
    [index, steps.iter().fold(index, |digits, (shift, mask)| digits ^ (digits >> shift & mask))]
}

impl Multidimensional for ZSobol {
    fn count(&self) -> u32 {
        self.count
    }

    fn has(&self, _: Axes) -> bool {
        true
    }

    #[inline]
    fn point(&self, SampleId { pixel: [x, y], index }: SampleId, axes: Axes) -> [f32; 2] {
        let key = hash(pixel_key(self.seed, [x >> LEVELS, y >> LEVELS]), axes.stream);
        // The number starts with a 1, so that its length, too, selects the next permutation.
        let mut number = 1;
        for level in (0..LEVELS).rev() {
            number = append(number, ((y >> level & 1) * 2 + (x >> level & 1)) as u32, key);
        }
        let bits = self.count.next_power_of_two().ilog2();
        for pair in (0..bits / 2).rev() {
            number = append(number, index >> (2 * pair + bits % 2) & 3, key);
        }
        if bits % 2 == 1 {
            number = 2 * number + ((index ^ hash(key, number.into()) as u32) & 1);
        }
        owen::scrambled(sobol(number), key)
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{is_net, points};
    use super::*;

    #[test]
    fn the_points_are_sobols() {
        for index in 0..1 << 16 {
            let published = |axis| sobol_burley::parts::sobol_rev(u32::reverse_bits(index), axis);
            assert_eq!(sobol(index), [published(0), published(1)]);
        }
    }

    #[test]
    fn a_pixel_and_each_aligned_square_of_pixels_fill_every_grid() {
        for (count, side) in [1, 2, 8, 16].into_iter().flat_map(|n| [1, 2, 4, 16].map(|k| (n, k))) {
            for stream in 0..4 {
                let pattern = ZSobol { count, seed: count.into() };
                let pixels = (0..side * side).map(|k| [k % side - 80, k / side + 208]);
                let axes = Axes { stream, ..Axes::PIXEL };
                assert!(is_net(&Vec::from_iter(
                    pixels.flat_map(|pixel| points(&pattern, pixel, axes))
                )));
            }
        }
    }
}
