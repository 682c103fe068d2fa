//! One tile's sums for the picture and for each [stage](Stage).

use super::sums::{Sum, TileSums};
use super::{Batch, Layout, Rect, Stage, TileGrid};
use crate::accel::BUNDLE_SIZE;
use crate::scene::{Observer, World};

/// An observer that stores a `Note` for each sample, from which the values of AOVs are read.
pub(crate) trait Recorder: Observer + Send {
    type Note: Copy + Default;

    /// The notes of the batch that was traced last.
    fn notes(&self) -> &[Self::Note; BUNDLE_SIZE];

    /// A sample's value for an AOV in three channels, then 1 if it hit anything and 0 if not.
    fn value(_: &Self::Note, _: Stage) -> [f32; 4] {
        unreachable!("this recorder is used only where no stage is asked for")
    }
}

/// The recorder for a render without AOVs, which records nothing.
impl Recorder for () {
    type Note = ();

    fn notes(&self) -> &[(); BUNDLE_SIZE] {
        &[(); BUNDLE_SIZE]
    }
}

pub(super) struct Layers<'a> {
    stages: &'a [Stage],
    /// The sums of each layer: first the picture, then each AOV.
    pub sums: Vec<TileSums>,
    /// For each of the tile's own pixels, the number of samples, and the squared distance from the
    /// pixel's centre to the nearest of them. It is empty if all AOVs are filtered.
    pixels: Vec<(u32, f32)>,
    own: Rect,
}

impl<'a> Layers<'a> {
    pub fn new(layout: &'a Layout, tile: usize) -> Self {
        let own = TileGrid::new(layout.size, 0).tile(tile).sampled;
        let is_all_filtered = layout.stages.iter().all(|stage| stage.is_filtered());
        Self {
            stages: &layout.stages,
            sums: layout.grids().map(|grid| TileSums::new(grid.tile(tile))).collect(),
            pixels: vec![(0, f32::INFINITY); if is_all_filtered { 0 } else { own.area() }],
            own,
        }
    }

    pub fn add<R: Recorder>(&mut self, world: &World, batch: &Batch<R::Note>) {
        let filter = &world.settings.filter;
        self.sums[0].add_light(world, filter, batch);
        for (&stage, sums) in self.stages.iter().zip(&mut self.sums[1..]) {
            if stage.is_filtered() {
                sums.add(world, filter, batch, |ray| R::value(&batch.notes[ray], stage));
            }
        }
        if !self.pixels.is_empty() {
            self.keep_nearest::<R>(batch);
        }
    }

    /// Updates the unfiltered AOVs, which keep the sample nearest to each pixel's centre.
    fn keep_nearest<R: Recorder>(&mut self, batch: &Batch<R::Note>) {
        let pixels = (0..batch.samples.count).map(|ray| (ray, batch.samples.ids.get(ray).pixel));
        for (ray, pixel) in pixels.filter(|(_, pixel)| self.own.contains(*pixel)) {
            let (index, [x, y]) =
                (self.own.index(pixel), batch.samples.position(ray).map(|x| x - 0.5));
            let (count, nearest) = &mut self.pixels[index];
            let is_nearest = x * x + y * y < *nearest;
            (*count, *nearest) = (*count + 1, nearest.min(x * x + y * y));
            for (&stage, layer) in self.stages.iter().zip(&mut self.sums[1..]) {
                if is_nearest && !stage.is_filtered() {
                    layer.sums[index] =
                        Sum { value: R::value(&batch.notes[ray], stage), weight: 1.0 };
                }
                if stage == Stage::Samples {
                    layer.sums[index].value[0] = *count as f32;
                }
            }
        }
    }
}
