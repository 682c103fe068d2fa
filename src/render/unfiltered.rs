//! Tiles in which each pixel is its one sample. They need no sums, which in a quick render of a
//! simple scene would take as long as the rays.

use super::sums::{in_range, light};
use super::{Layout, TILE_SIZE, Tile};
use crate::accel::{BUNDLE_SIZE, Soa};
use crate::sampling::filter::FilterTable;
use crate::scene::{SampleBatch, World};

const SIDE: usize = TILE_SIZE as usize;

pub(super) struct TilePixels {
    pub rows: [[[f32; 4]; SIDE]; SIDE],
    /// The pixel of each sample of the batch that is being added.
    batch: Soa<[f32; 4]>,
}

impl TilePixels {
    /// The memory for a tile, if the render has no stages and one sample of weight 1 in each pixel.
    pub fn new(world: &World, layout: &Layout) -> Option<Box<Self>> {
        let (filter, sampler) = (&world.settings.filter, &world.settings.sampler);
        let is_box = filter.is_flat() && filter.weights(FilterTable::MEAN_ROW) == [1.0];
        let blank = || Box::new(Self { rows: [[[0.0; 4]; SIDE]; SIDE], batch: Soa::default() });
        (is_box && sampler.count() == 1 && layout.stages.is_empty()).then(blank)
    }

    pub fn add(&mut self, world: &World, tile: Tile, samples: &SampleBatch) {
        let (gain, [left, top]) = (world.settings.gain, tile.sampled.min);
        world.instruction_set().for_each(
            samples.rays(),
            &mut self.batch,
            #[inline(always)]
            move |pixels, ray| {
                let [red, green, blue, transparency] = light(samples, ray, gain);
                pixels[ray] = [red, green, blue, in_range(1.0 - transparency)];
            },
        );
        let place = |ray: usize| {
            let [x, y] = samples.ids.get(ray).pixel;
            ((x - left) as usize % SIDE, (y - top) as usize % SIDE)
        };
        if samples.count < BUNDLE_SIZE {
            for ray in 0..samples.count {
                self.rows[place(ray).1][place(ray).0] = self.batch[ray];
            }
            return;
        }
        // A whole block is in Z order, in which each four pixels make a square.
        for (index, square) in self.batch.0.as_chunks::<4>().0.iter().enumerate() {
            let (x, y) = place(4 * index);
            self.rows[y][x..x + 2].copy_from_slice(&square[..2]);
            self.rows[y + 1][x..x + 2].copy_from_slice(&square[2..]);
        }
    }
}
