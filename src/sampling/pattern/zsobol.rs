//! Sobol's sequence, dealt out to the pixels along a Z curve (Ahmed and Wonka, "Screen-Space
//! Blue-Noise Diffusion of Monte Carlo Sampling Error via Hierarchical Ordering of Pixels", 2020).
//!
//! Each pixel takes the next run of one long sequence. The runs of a square of 2 x 2 pixels then
//! make a longer run, which is as well stratified as if one pixel had taken it all, and so do those
//! of 4 x 4 and so on. Where one pixel errs upwards, its neighbours err downwards. A pixel's error
//! is no smaller than with `sobol`, but the error of the picture is blue noise, which the eye and
//! any blur remove.

use super::{Axes, Kind, Multidimensional, SampleId, pixel_key};
use crate::math::hash;
use crate::sampling::owen;
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("zsobol", |count, seed| Arc::new(ZSobol { count, seed }))];

/// The pixels of a square with a side of 2 to this power share one sequence.
const LEVELS: u32 = 6;

#[derive(Clone, Copy)]
pub(crate) struct ZSobol {
    count: u32,
    seed: u64,
}

/// Appends a digit in base 4 to a number, after a random permutation that depends on the digits
/// before it. Without that, every square would visit its quarters in the same order, and patterns
/// would show.
#[inline(always)]
fn append(number: u32, digit: u32, key: u32) -> u32 {
    let random = sobol_burley::parts::hash(number ^ key);
    // Rotating the digits 1, 2 and 3, mirroring them or not, and an exclusive or give all 24
    // permutations.
    let rotated = digit + (((random >> 16) * 3) >> 16);
    let rotated = if rotated > 3 { rotated - 3 } else { rotated };
    let mirrored = if random & 4 == 0 { rotated } else { 4 - rotated };
    4 * number + (if digit == 0 { 0 } else { mirrored } ^ (random & 3))
}

/// The first two coordinates of Sobol's sequence, with their digits in reverse. The first has the
/// digits of the index. The second is the index times Pascal's triangle modulo 2, in which each
/// digit becomes the sum of those whose positions have all the bits of its own position.
#[inline(always)]
fn sobol(index: u32) -> [u32; 2] {
    let mut digits = index;
    for (shift, mask) in
        [(1, 0x5555_5555), (2, 0x3333_3333), (4, 0x0f0f_0f0f), (8, 0x00ff_00ff), (16, 0xffff)]
    {
        digits ^= digits >> shift & mask;
    }
    [index, digits]
}

impl ZSobol {
    /// The function from a sample to its point on two axes.
    #[inline(always)]
    pub fn on(self, axes: Axes) -> impl Fn(SampleId) -> [f32; 2] + Copy {
        let bits = self.count.next_power_of_two().ilog2();
        #[inline(always)]
        move |SampleId { pixel: [x, y], index }| {
            let key = hash(pixel_key(self.seed, [x >> LEVELS, y >> LEVELS]), axes.stream);
            // The number starts with a 1, so that its length, too, selects the next permutation.
            let (mut number, order) = (1, hash(key, 0) as u32);
            for step in 1..LEVELS + 1 {
                let level = LEVELS - step;
                number = append(number, ((y >> level & 1) * 2 + (x >> level & 1)) as u32, order);
            }
            // The pixel's run of the sequence is taken in an order that depends on the pixel.
            let within = owen::shuffled(index, number ^ !order) & ((1 << bits) - 1);
            owen::scrambled(sobol(number << bits | within), key)
        }
    }
}

impl Multidimensional for ZSobol {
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
