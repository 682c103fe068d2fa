//! Filtering: each pixel is `Σ w·colour / Σ w`. Samples are summed as they come, and never stored.

use super::sweep::Batch;
use super::tile::Tile;
use crate::sampling::filter::FilterTable;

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

    /// Adds the light of a batch's samples, times `gain`.
    pub fn add_light<Note>(&mut self, filter: &FilterTable, batch: &Batch<Note>, gain: f32) {
        self.add(filter, batch, |ray| {
            let (color, hole) = (batch.radiance[ray].color, batch.radiance[ray].hole);
            [color.r * gain, color.g * gain, color.b * gain, hole]
        });
    }

    /// Adds a value, which is not negative, for each of a batch's samples.
    #[inline]
    pub fn add<Note>(
        &mut self,
        filter: &FilterTable,
        batch: &Batch<Note>,
        value: impl Fn(usize) -> [f32; 4],
    ) {
        // Where it knows the size of the square, the compiler unrolls the loops over it.
        match 2 * self.tile.margin as usize + 1 {
            1 => self.spread(1, &mut [Sum::default(); 1], filter, batch, value),
            3 => self.spread(3, &mut [Sum::default(); 9], filter, batch, value),
            5 => self.spread(5, &mut [Sum::default(); 25], filter, batch, value),
            side => self.spread(
                side,
                &mut [Sum::default(); MOST_REACHED][..side * side],
                filter,
                batch,
                value,
            ),
        }
    }

    /// A pixel's samples are first summed by themselves, for the `square` of pixels around it,
    /// which keeps rounding small.
    #[inline(always)]
    fn spread<Note>(
        &mut self,
        side: usize,
        square: &mut [Sum],
        filter: &FilterTable,
        batch: &Batch<Note>,
        value: impl Fn(usize) -> [f32; 4],
    ) {
        let (reached, margin) = (self.tile.reached(), self.tile.margin);
        for (ray, (sample, place)) in batch.samples.iter().zip(batch.places).enumerate() {
            let (value, weights) =
                (value(ray).map(in_range), &batch.weights(filter, *place)[..square.len()]);
            for (sum, &weight) in square.iter_mut().zip(weights) {
                sum.add(value.map(|channel| channel * weight), weight);
            }
            if batch.samples.get(ray + 1).is_some_and(|next| next.pixel == sample.pixel) {
                continue;
            }
            let corner = reached.index(sample.pixel.map(|x| x - margin));
            for (row, sums) in square.chunks_exact(side).enumerate() {
                let totals = &mut self.sums[corner + row * reached.width()..][..side];
                for (total, sum) in totals.iter_mut().zip(sums) {
                    total.add(
                        sum.value.map(|channel| channel * batch.share),
                        sum.weight * batch.share,
                    );
                }
            }
            square.fill(Sum::default());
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
