//! Jittered (stratified) sampling: one random point in each of N cells of equal area. It trades the
//! moiré of a regular grid for noise, and the cells keep the points from clumping.

use super::{Kind, Pattern, Pixel, uniform::Uniform};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] =
    &[("jittered", |count, seed| Arc::new(Jittered::new(count, seed)))];

pub(crate) struct Jittered {
    pub cells: Vec<Cell>,
    pub jitter: Uniform,
}

impl Jittered {
    pub fn new(count: u32, seed: u64) -> Self {
        Self { cells: Cell::partition(count), jitter: Uniform { count, seed } }
    }
}

impl Pattern for Jittered {
    fn count(&self) -> u32 {
        self.cells.len() as u32
    }

    #[inline]
    fn point(&self, pixel: Pixel, index: u32) -> [f32; 2] {
        self.cells[index as usize].at(self.jitter.point(pixel, index))
    }
}

/// A rectangle within the unit square.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Cell {
    pub corner: [f32; 2],
    pub size: [f32; 2],
}

impl Cell {
    /// Cuts the unit square into `count` cells of equal area. If `count` is not a perfect square,
    /// some rows may hold one cell more than others, and are taller in proportion.
    pub fn partition(count: u32) -> Vec<Self> {
        let rows = (count as f32).sqrt().round() as u32;
        let cells_of_row = |row: u32| {
            let (before, after) = (row * count / rows, (row + 1) * count / rows);
            let size = [1.0 / (after - before) as f32, (after - before) as f32 / count as f32];
            let top = before as f32 / count as f32;
            (0..after - before)
                .map(move |column| Self { corner: [column as f32 * size[0], top], size })
        };
        (0..rows).flat_map(cells_of_row).collect()
    }

    /// Maps a point of the unit square to the corresponding point of the cell.
    #[inline(always)]
    pub fn at(&self, point: [f32; 2]) -> [f32; 2] {
        let along = |axis: usize| self.corner[axis] + self.size[axis] * point[axis];
        [along(0), along(1)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_count_of_equal_cells_covers_the_square_once() {
        for count in 1..60 {
            let cells = Cell::partition(count);
            assert_eq!(cells.len(), count as usize);
            assert!(
                cells
                    .iter()
                    .all(|cell| (cell.size[0] * cell.size[1] * count as f32 - 1.0).abs() < 1e-5)
            );
            for index in 0..50 {
                let point = Uniform { count: 50, seed: 1 }.point([count as i32, 0], index);
                let holds = |cell: &&Cell| {
                    (0..2).all(|i| (0.0..cell.size[i]).contains(&(point[i] - cell.corner[i])))
                };
                assert_eq!(cells.iter().filter(holds).count(), 1);
            }
        }
    }
}
