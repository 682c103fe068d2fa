//! Rendering tiles onto the films, in steps that can be kept and taken up again.

use super::layers::{Layers, Recorder};
use super::probe::Probe;
use super::sweep::blocks;
use super::{Batch, Crew, Film, Layout, RayCounts, Sum, Tile, Whitted};
use crate::error::Error;
use crate::scene::World;

/// A tile gives a draft after so many rays, which take from a tenth of a second to a few.
const RAYS_IN_A_DRAFT: u64 = 2_000_000;

/// A tile that is partly done.
pub(crate) struct Draft {
    pub tile: Tile,
    /// How many of its [`blocks`] are.
    pub blocks: usize,
    /// Each layer's sums so far.
    pub layers: Vec<Vec<Sum>>,
}

pub(crate) enum Step {
    Drafted(Draft),
    /// The tile with this index is on the films.
    Finished(usize),
}

pub(crate) struct Exposure<'a, 'image> {
    pub world: &'a World,
    pub layout: &'a Layout,
    pub films: &'a [Film<'image>],
    /// The tiles that an earlier run has begun, in the order of their indices.
    pub drafts: &'a [Draft],
    pub report: &'a (dyn Fn(Step) + Sync),
}

impl Draft {
    /// The share of the tile that is done.
    pub fn share(&self) -> f64 {
        self.blocks as f64 / blocks(self.tile.sampled).count() as f64
    }
}

impl Exposure<'_, '_> {
    pub fn run(&self, tiles: &[Tile], crew: &Crew) -> Result<RayCounts, Error> {
        match &self.layout.stages[..] {
            [] => self.run_with(RayCounts::default, tiles, crew),
            stages => self.run_with(|| Probe::new(self.world, stages), tiles, crew),
        }
    }

    fn run_with<R: Recorder>(
        &self,
        recorder: impl Fn() -> R + Sync,
        tiles: &[Tile],
        crew: &Crew,
    ) -> Result<RayCounts, Error> {
        let workers = crew.work(
            tiles,
            || Whitted::new(self.world, recorder()),
            |whitted, tile| self.tile(whitted, tile, crew),
        )?;
        Ok(workers
            .iter()
            .map(|whitted| whitted.observer.rays())
            .fold(RayCounts::default(), RayCounts::plus))
    }

    fn tile<R: Recorder>(&self, whitted: &mut Whitted<R>, tile: Tile, crew: &Crew) -> Option<()> {
        let (mut layers, mut begun) = (Layers::new(self.layout, tile.index), 0);
        if let Ok(found) = self.drafts.binary_search_by_key(&tile.index, |draft| draft.tile.index) {
            let draft = &self.drafts[found];
            layers
                .sums
                .iter_mut()
                .zip(&draft.layers)
                .for_each(|(layer, sums)| layer.sums.copy_from_slice(sums));
            begun = draft.blocks;
        }
        let (survey, needed) =
            (whitted.survey(tile.sampled), self.layout.window.grown(tile.margin));
        let mut rays_kept = whitted.observer.rays().total();
        for (done, block) in blocks(tile.sampled)
            .enumerate()
            .skip(begun)
            .filter(|(_, block)| block.overlaps(&needed))
        {
            if whitted.observer.rays().total() - rays_kept >= RAYS_IN_A_DRAFT {
                let layers = layers.sums.iter().map(|layer| layer.sums.clone()).collect();
                (self.report)(Step::Drafted(Draft { tile, blocks: done, layers }));
                rays_kept = whitted.observer.rays().total();
            }
            whitted.sweep_block(block, survey.as_ref(), &mut |batch: &Batch<_>| {
                layers.add::<R>(self.world, batch);
                crew.go_on()
            })?;
        }
        self.films.iter().zip(&layers.sums).for_each(|(film, sums)| film.add(sums));
        (self.report)(Step::Finished(tile.index));
        Some(())
    }
}
