//! Correlated multi-jittered sampling (Kensler, "Correlated Multi-Jittered Sampling", 2013). Like
//! jittered sampling, it puts one point in each cell of a grid. The points also lie in N different
//! thin columns and N different thin rows, like N rooks of which none attacks another. All cells of
//! a row use the same thin column within the cell, and all cells of a column the same thin row.
//! That is the correlation, and it keeps neighbouring points apart.

use super::{Kind, Pattern, Pixel, pixel_key};
use crate::math::{hash, unit_square};
use crate::sampling::permutation::shuffle_evenly;
use std::sync::Arc;

pub(super) const KINDS: &[Kind] =
    &[("multijittered", |count, seed| Arc::new(MultiJittered::new(count, seed)))];

struct MultiJittered {
    count: u32,
    /// If the count does not fill the grid, the last row of cells is shorter than the others.
    columns: u32,
    rows: u32,
    seed: u64,
}

impl MultiJittered {
    fn new(count: u32, seed: u64) -> Self {
        Self { count, columns: count.isqrt(), rows: count.div_ceil(count.isqrt()), seed }
    }
}

impl Pattern for MultiJittered {
    fn count(&self) -> u32 {
        self.count
    }

    /// The point lies in the thin row `index`. The thin rows of one row of cells are dealt out to
    /// its columns by one permutation, and the thin columns of a cell to the rows by another.
    #[inline]
    fn point(&self, pixel: Pixel, index: u32) -> [f32; 2] {
        let key = pixel_key(self.seed, pixel);
        let column = shuffle_evenly(index % self.columns, self.columns, hash(!key, 0));
        let within = shuffle_evenly(index / self.columns, self.rows, hash(!key, 1));
        let [right, down] = unit_square(hash(key, index.into()));
        [
            ((column * self.rows + within) as f32 + right) / (self.columns * self.rows) as f32,
            (index as f32 + down) / self.count as f32,
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{fills_grid, points};
    use super::*;
    use crate::sampling::Axes;

    #[test]
    fn the_points_are_jittered_and_n_rooks_and_correlated() {
        for (seed, [columns, rows]) in (0..).zip([[1, 1], [1, 3], [3, 4], [5, 5], [16, 16], [7, 9]])
        {
            let count = columns * rows;
            let all = points(&MultiJittered::new(count as u32, seed), [2, -7], Axes::PIXEL);
            let grids = [[columns, rows], [count, 1], [1, count]];
            assert!(grids.into_iter().all(|grid| fills_grid(&all, grid)));
            let thin_column = |point: &[f32; 2]| (point[0] * count as f32) as usize % rows;
            let is_alike = |row: &[[f32; 2]]| {
                row.iter().all(|point| thin_column(point) == thin_column(&row[0]))
            };
            assert!(all.chunks(columns).all(is_alike));
        }
    }
}
