//! Sorting items along the Morton (Z-order) curve through a grid of cubic cells.

use super::BATCH;
use crate::accel::large_vec;
use crate::math::{Bounds, Point};
use rayon::prelude::*;

/// The indices of the finite boxes in the order of their centres along the curve, and those of the
/// other boxes.
pub(super) fn sorted(boxes: &[Bounds]) -> (Vec<u32>, Vec<u32>) {
    let around = |boxes: &[Bounds]| {
        Bounds::of(boxes.iter().filter(|bounds| bounds.is_finite()).map(Bounds::center))
    };
    let centers = boxes.par_chunks(BATCH).map(around).reduce(Bounds::empty, Bounds::union);

    // A key has the index in its low bits and the place on the curve above. The top bit is set for a
    // box that is not finite, so those come last.
    let index_bits = usize::BITS - boxes.len().leading_zeros();
    let curve = Curve::through(centers, ((u64::BITS - 1 - index_bits) / 3).min(21));
    let key = |(index, bounds): (usize, &Bounds)| {
        index as u64
            | if bounds.is_finite() { curve.place(bounds.center()) << index_bits } else { 1 << 63 }
    };
    let mut keys = large_vec(boxes.len());
    keys.par_extend(boxes.par_iter().with_min_len(BATCH).enumerate().map(key));
    sort(&mut keys, rayon::current_num_threads());

    let (finite, others) = keys.split_at(keys.partition_point(|key| key >> 63 == 0));
    let indices = |keys: &[u64]| {
        let mut indices = large_vec(keys.len());
        indices.par_extend(
            keys.par_iter().with_min_len(BATCH).map(|key| (key & ((1 << index_bits) - 1)) as u32),
        );
        indices
    };
    (indices(finite), indices(others))
}

/// Splits the keys at their median until each thread has a share, and sorts those. The standard
/// library sorts integers nearly twice as fast as `rayon` does.
fn sort(keys: &mut [u64], threads: usize) {
    if threads < 2 || keys.len() < 4 * BATCH {
        return keys.sort_unstable();
    }
    let (low, _, high) = keys.select_nth_unstable(keys.len() / 2);
    rayon::join(|| sort(low, threads.div_ceil(2)), || sort(high, threads.div_ceil(2)));
}

struct Curve {
    corner: Point,
    cells_per_unit: f32,
    last_cell: u32,
}

impl Curve {
    fn through(bounds: Bounds, bits_per_axis: u32) -> Self {
        let last_cell = (1 << bits_per_axis) - 1;
        Self {
            corner: bounds.min,
            cells_per_unit: last_cell as f32 / bounds.size().max().max(1e-30),
            last_cell,
        }
    }

    /// The Morton code of a point: the bits of its cell's three coordinates, interleaved.
    #[inline]
    fn place(&self, point: Point) -> u64 {
        let cell = (point - self.corner) * self.cells_per_unit;
        let bits = |coordinate: f32| spread((coordinate as u32).min(self.last_cell));
        bits(cell.x) << 2 | bits(cell.y) << 1 | bits(cell.z)
    }
}

/// Spreads out the low 21 bits, so that bit i moves to bit 3i with zeros in between.
#[inline(always)]
fn spread(bits: u32) -> u64 {
    // The table does that for 11 bits.
    static SPREAD: [u32; 2048] = {
        let (mut table, mut index) = ([0; 2048], 1);
        while index < 2048 {
            (table[index], index) = (table[index / 2] << 3 | index as u32 & 1, index + 1);
        }
        table
    };
    let part = |bits: u32| u64::from(SPREAD[bits as usize % 2048]);
    part(bits >> 11) << 33 | part(bits)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::hash;

    #[test]
    fn each_bit_is_spread_to_three_times_its_place() {
        for bits in (0..1000).map(|seed| (hash(seed, 0) >> 43) as u32) {
            let expected: u64 = (0..21).map(|bit| u64::from(bits >> bit & 1) << (3 * bit)).sum();
            assert_eq!(spread(bits), expected);
        }
    }

    #[test]
    fn any_number_of_threads_sorts_alike() {
        for threads in [1, 2, 3, 8] {
            let mut keys = Vec::from_iter((0..40_001).map(|index| hash(1, index)));
            sort(&mut keys, threads);
            assert!(keys.is_sorted());
        }
    }
}
