//! Regular sampling: the centres of the cells of a square grid, the same in every pixel. Detail
//! finer than the grid aliases into moiré patterns.

use super::{Kind, Pattern, Pixel};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("regular", |count, _| Arc::new(Regular::new(count)))];

pub(crate) struct Regular {
    pub points: Vec<[f32; 2]>,
}

impl Regular {
    /// Makes an n x n grid, where n is √count rounded to the nearest integer.
    pub fn new(count: u32) -> Self {
        let side = (count as f32).sqrt().round() as u32;
        let center = |cell: u32| (cell as f32 + 0.5) / side as f32;
        Self {
            points: (0..side * side)
                .map(|cell| [center(cell % side), center(cell / side)])
                .collect(),
        }
    }
}

impl Pattern for Regular {
    fn count(&self) -> u32 {
        self.points.len() as u32
    }

    #[inline]
    fn point(&self, _: Pixel, index: u32) -> [f32; 2] {
        self.points[index as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_samples_become_the_centres_of_four_quarters() {
        assert_eq!(
            Regular::new(5).points,
            [[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]]
        );
    }
}
