//! The inner loop of filtering. Here the lanes hold the pixels that a sample reaches, not rays.

use crate::accel::{InstructionSet, Simd, Soa, vectorized};
use crate::limits::FILTER_RADIUS;
use crate::sampling::filter::FilterTable;
use std::ops::Range;

/// Room, in whole vectors, for the most pixels that one sample can reach.
const ROOM: usize = (2 * FILTER_RADIUS as usize + 1).pow(2).next_multiple_of(16);

/// What the samples of one pixel add to each pixel of the square around it: `Σ w·value` for each of
/// four channels, and then `Σ w`.
#[repr(align(64))]
pub(crate) struct SquareSums([[f32; ROOM]; 5]);

impl Default for SquareSums {
    fn default() -> Self {
        Self([[0.0; ROOM]; 5])
    }
}

impl SquareSums {
    /// Sums some of a batch's samples, given the values of all and their rows in the filter's table.
    #[inline]
    pub fn sum(
        &mut self,
        vectors: InstructionSet,
        filter: &FilterTable,
        (values, rows): (&[Soa; 4], &Soa<u32>),
        samples: Range<usize>,
    ) {
        vectorized!(vectors, self, |simd, this| this.sum_with(simd, filter, values, rows, samples));
    }

    #[inline(always)]
    fn sum_with<S: Simd>(
        &mut self,
        simd: S,
        filter: &FilterTable,
        values: &[Soa; 4],
        rows: &Soa<u32>,
        samples: Range<usize>,
    ) {
        let (table, count) = (filter.all_weights(), (2 * filter.margin() + 1).pow(2));
        // The last vector reads on into the next row, and those lanes go unused.
        for first in (0..count.div_ceil(S::LANES)).map(|index| index * S::LANES) {
            let mut sums = [simd.splat(0.0); 5];
            for sample in samples.clone() {
                let weights = simd.read(&table[rows[sample] as usize * count + first..]);
                for (sum, column) in sums.iter_mut().zip(values) {
                    *sum = weights.mul_add(column[sample], *sum);
                }
                sums[4] = sums[4] + weights;
            }
            for (sum, column) in sums.iter().zip(&mut self.0) {
                sum.write(&mut column[first..]);
            }
        }
    }

    /// The sums of values and of weights for one of the square's pixels, counted row by row.
    #[inline]
    pub fn get(&self, pixel: usize) -> ([f32; 4], f32) {
        let [a, b, c, d, weights] = &self.0;
        ([a[pixel], b[pixel], c[pixel], d[pixel]], weights[pixel])
    }
}
