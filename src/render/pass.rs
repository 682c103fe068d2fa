//! Rendering tiles onto the films, in steps that can be saved to a checkpoint and resumed.

use super::aov::AovRecorder;
use super::blocks::blocks;
use super::layers::{Layers, Recorder};
use super::unfiltered::TilePixels;
use super::{Batch, Film, Layout, RayCounts, Stage, Sum, Tile, TileRenderer, TileScheduler};
use crate::error::Error;
use crate::scene::World;

/// A tile's progress is saved after this many rays, which take between 0.1 and a few seconds.
const RAYS_BETWEEN_SAVES: u64 = 2_000_000;

/// A tile that is partly done.
pub(crate) struct PartialTile {
    pub tile: Tile,
    /// How many of the tile's [`blocks`] are done.
    pub blocks: usize,
    /// Each layer's sums so far.
    pub layers: Vec<Vec<Sum>>,
}

pub(crate) enum TileProgress {
    Partial(PartialTile),
    /// The tile with this index has been added to the films.
    Finished(usize),
}

pub(crate) struct RenderPass<'a, 'image> {
    pub world: &'a World,
    pub layout: &'a Layout,
    pub films: &'a [Film<'image>],
    /// The tiles that an earlier run has begun, in the order of their indices.
    pub partial_tiles: &'a [PartialTile],
    pub report: &'a (dyn Fn(TileProgress) + Sync),
}

impl PartialTile {
    /// The fraction of the tile that is done.
    pub fn share(&self) -> f64 {
        self.blocks as f64 / blocks(self.tile.sampled).count() as f64
    }
}

impl RenderPass<'_, '_> {
    pub fn run(&self, tiles: &[Tile], scheduler: &TileScheduler) -> Result<RayCounts, Error> {
        match &self.layout.stages[..] {
            [] => self.run_with(|| (), tiles, scheduler),
            stages => {
                let occluded =
                    stages.contains(&Stage::Occlusion).then(|| self.world.with_occlusion());
                let world = occluded.as_ref().unwrap_or(self.world);
                RenderPass { world, ..*self }.run_with(
                    || AovRecorder::new(world, stages),
                    tiles,
                    scheduler,
                )
            }
        }
    }

    fn run_with<R: Recorder>(
        &self,
        recorder: impl Fn() -> R + Sync,
        tiles: &[Tile],
        scheduler: &TileScheduler,
    ) -> Result<RayCounts, Error> {
        let workers = scheduler.work(
            tiles,
            || {
                (
                    TileRenderer::new(self.world, recorder()),
                    TilePixels::new(self.world, self.layout),
                )
            },
            |(renderer, pixels), tile| {
                match pixels {
                    _ if self.world.settings.sampler.threshold.is_some() => {
                        self.adaptive_tile(renderer, tile, scheduler)
                    }
                    Some(pixels) => self.unfiltered_tile(renderer, pixels, tile, scheduler),
                    None => self.tile(renderer, tile, scheduler),
                }?;
                (self.report)(TileProgress::Finished(tile.index));
                Some(())
            },
        )?;
        Ok(workers
            .iter()
            .map(|(renderer, _)| renderer.rays())
            .fold(RayCounts::default(), RayCounts::plus))
    }

    /// Renders a tile of one sample to a pixel. That is soon done, so it is never saved in part.
    fn unfiltered_tile<R: Recorder>(
        &self,
        renderer: &mut TileRenderer<R>,
        pixels: &mut TilePixels,
        tile: Tile,
        scheduler: &TileScheduler,
    ) -> Option<()> {
        renderer.render_tile(tile.sampled, self.layout.window, |batch: &Batch<_>| {
            pixels.add(self.world, tile, batch.samples);
            scheduler.unless_cancelled()
        })?;
        self.films[0].add_pixels(tile, &pixels.rows);
        Some(())
    }

    /// Renders a tile with the adaptive sampler. No block is finished before the others are, so the
    /// tile is never saved in part.
    fn adaptive_tile<R: Recorder>(
        &self,
        renderer: &mut TileRenderer<R>,
        tile: Tile,
        scheduler: &TileScheduler,
    ) -> Option<()> {
        let mut layers = Layers::new(self.layout, tile.index);
        renderer.render_tile(tile.sampled, tile.sampled, |batch: &Batch<_>| {
            layers.add::<R>(self.world, batch);
            scheduler.unless_cancelled()
        })?;
        self.films.iter().zip(&layers.sums).for_each(|(film, sums)| film.add(sums));
        Some(())
    }

    fn tile<R: Recorder>(
        &self,
        renderer: &mut TileRenderer<R>,
        tile: Tile,
        scheduler: &TileScheduler,
    ) -> Option<()> {
        let (mut layers, mut begun) = (Layers::new(self.layout, tile.index), 0);
        if let Ok(found) = self
            .partial_tiles
            .binary_search_by_key(&tile.index, |partial_tile| partial_tile.tile.index)
        {
            let partial_tile = &self.partial_tiles[found];
            layers
                .sums
                .iter_mut()
                .zip(&partial_tile.layers)
                .for_each(|(layer, sums)| layer.sums.copy_from_slice(sums));
            begun = partial_tile.blocks;
        }
        let needed = self.layout.window.grown(tile.margin);
        let mut rays_at_last_save = renderer.rays().total();
        for (done, block) in blocks(tile.sampled)
            .enumerate()
            .skip(begun)
            .filter(|(_, block)| block.overlaps(&needed))
        {
            if renderer.rays().total() - rays_at_last_save >= RAYS_BETWEEN_SAVES {
                let layers = layers.sums.iter().map(|layer| layer.sums.clone()).collect();
                (self.report)(TileProgress::Partial(PartialTile { tile, blocks: done, layers }));
                rays_at_last_save = renderer.rays().total();
            }
            renderer.render_block(block, &mut |batch: &Batch<_>| {
                layers.add::<R>(self.world, batch);
                scheduler.unless_cancelled()
            })?;
        }
        self.films.iter().zip(&layers.sums).for_each(|(film, sums)| film.add(sums));
        Some(())
    }
}
