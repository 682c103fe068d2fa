//! Filtering: each pixel is `Σ w·colour / Σ w`. Samples are summed as they come, and never stored.

use super::sweep::Batch;
use super::tile::Tile;
use crate::sampling::filter::FilterTable;
use crate::scene::World;

/// Brighter samples are cut off here, so that no sum overflows.
const BRIGHTEST: f32 = 1e30;
/// The most pixels that a sample counts in.
const MOST_REACHED: usize = (2 * crate::limits::FILTER_RADIUS as usize + 1).pow(2);

/// `Σ w·value` and `Σ w`. For the picture the value is red, green, blue and hole.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Sum {
    pub value: [f32; 4],
    pub weight: f32,
}

impl Sum {
    #[inline]
    pub fn add(&mut self, value: [f32; 4], weight: f32) {
        self.value = [0, 1, 2, 3].map(|channel| self.value[channel] + value[channel]);
        self.weight += weight;
    }
}

/// Also turns NaN into 0.
#[inline]
pub(super) fn in_range(light: f32) -> f32 {
    let positive = if light > 0.0 { light } else { 0.0 };
    if positive < BRIGHTEST { positive } else { BRIGHTEST }
}

/// What one tile's samples add to the pixels that they reach.
pub(crate) struct TileSums {
    pub tile: Tile,
    pub sums: Vec<Sum>,
}

impl TileSums {
    pub fn new(tile: Tile) -> Self {
        Self { tile, sums: vec![Sum::default(); tile.reached().area()] }
    }

    /// Adds the light of a batch's samples.
    pub fn add_light<Note>(&mut self, world: &World, filter: &FilterTable, batch: &Batch<Note>) {
        let gain = [world.settings.gain, world.settings.gain, world.settings.gain, 1.0];
        self.add(
            world,
            filter,
            batch,
            #[inline(always)]
            |ray| {
                let (color, hole) = (batch.radiance[ray].color, batch.radiance[ray].hole);
                let value = [color.r, color.g, color.b, hole];
                std::array::from_fn(|channel| value[channel] * gain[channel])
            },
        );
    }

    /// Adds a value, which is not negative, for each of a batch's samples.
    #[inline]
    pub fn add<Note>(
        &mut self,
        world: &World,
        filter: &FilterTable,
        batch: &Batch<Note>,
        value: impl Fn(usize) -> [f32; 4],
    ) {
        // Where it knows the size of the square, the compiler keeps its sums in registers.
        world.instruction_set().enabled(
            #[inline(always)]
            || match 2 * self.tile.margin as usize + 1 {
                1 => self.spread::<1, _>(1, filter, batch, value),
                3 => self.spread::<9, _>(3, filter, batch, value),
                5 => self.spread::<25, _>(5, filter, batch, value),
                side => self.spread::<MOST_REACHED, _>(side, filter, batch, value),
            },
        );
    }

    /// A pixel's samples are first summed by themselves, for the square of pixels around it,
    /// which keeps rounding small.
    #[inline(always)]
    fn spread<const ROOM: usize, Note>(
        &mut self,
        side: usize,
        filter: &FilterTable,
        batch: &Batch<Note>,
        value: impl Fn(usize) -> [f32; 4],
    ) {
        let (reached, margin, mut first) = (self.tile.reached(), self.tile.margin, 0);
        for samples in batch.samples.chunk_by(|a, b| a.pixel == b.pixel) {
            let (mut values, mut weights) = ([[0.0; 4]; ROOM], [0.0; ROOM]);
            for ray in first..first + samples.len() {
                let (value, own) = (
                    value(ray).map(in_range),
                    &batch.weights(filter, batch.places[ray])[..side * side],
                );
                for k in 0..side * side {
                    weights[k] += own[k];
                }
                for k in 0..side * side {
                    values[k] =
                        std::array::from_fn(|channel| values[k][channel] + value[channel] * own[k]);
                }
            }
            first += samples.len();
            let corner = reached.index(samples[0].pixel.map(|x| x - margin));
            for row in 0..side {
                let totals = &mut self.sums[corner + row * reached.width()..][..side];
                for (total, k) in totals.iter_mut().zip(row * side..) {
                    total.add(
                        values[k].map(|channel| channel * batch.share),
                        weights[k] * batch.share,
                    );
                }
            }
        }
    }
}

impl<Note> Batch<'_, Note> {
    /// The weights, before its share, of the sample at a place.
    #[inline(always)]
    pub fn weights<'a>(&self, filter: &'a FilterTable, place: [f32; 2]) -> &'a [f32] {
        if self.is_pooled { filter.mean_weights() } else { filter.weights(place) }
    }
}
