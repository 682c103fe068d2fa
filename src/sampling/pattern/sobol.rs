//! Sobol's sequence, with a different Owen scrambling in each pixel. Its first 2ᵏ points put one
//! point in every cell of every grid of 2ᵏ equal cells, whether square or oblong. It therefore
//! works best when the sample count is a power of two.

use super::{Kind, Pattern, Pixel, pixel_key};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("sobol", |count, seed| Arc::new(Sobol { count, seed }))];

pub(super) struct Sobol {
    pub count: u32,
    pub seed: u64,
}

impl Pattern for Sobol {
    fn count(&self) -> u32 {
        self.count
    }

    #[inline]
    fn point(&self, pixel: Pixel, index: u32) -> [f32; 2] {
        let [x, y, ..] = sobol_burley::sample_4d(index, 0, pixel_key(self.seed, pixel) as u32);
        [x, y]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_points_fill_every_grid() {
        let sobol = Sobol { count: 64, seed: 9 };
        for (columns, rows) in [(2, 2), (1, 16), (4, 4), (2, 32), (8, 8), (16, 4)] {
            let cell =
                |[x, y]: [f32; 2]| (y * rows as f32) as u32 * columns + (x * columns as f32) as u32;
            let mut cells =
                Vec::from_iter((0..columns * rows).map(|index| cell(sobol.point([3, -8], index))));
            cells.sort_unstable();
            assert!(cells.into_iter().eq(0..columns * rows));
        }
    }
}
