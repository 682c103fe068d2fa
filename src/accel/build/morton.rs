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
    keys.par_sort_unstable();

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
    const STEPS: [(u32, u64); 5] = [
        (32, 0x001f_0000_0000_ffff),
        (16, 0x001f_0000_ff00_00ff),
        (8, 0x100f_00f0_0f00_f00f),
        (4, 0x10c3_0c30_c30c_30c3),
        (2, 0x1249_2492_4924_9249),
    ];
    STEPS.iter().fold(u64::from(bits), |bits, (shift, mask)| (bits | bits << shift) & mask)
}
