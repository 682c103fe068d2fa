//! Filtering: each pixel is `Σ w·colour / Σ w`. Samples are summed as they come, and never stored.

use super::blocks::Batch;
use super::tile::Tile;
use crate::accel::BUNDLE_SIZE;
use crate::sampling::filter::FilterTable;
use crate::scene::World;

/// Brighter samples are clamped to this value, so that no sum overflows.
const BRIGHTEST: f32 = 1e30;
/// The largest number of pixels that one sample can contribute to.
const MOST_REACHED: usize = (2 * crate::limits::FILTER_RADIUS as usize + 1).pow(2);

type Value = nalgebra::Vector4<f32>;

/// `Σ w·value` and `Σ w`. For the picture the value is red, green, blue and transparency.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Sum {
    pub value: [f32; 4],
    pub weight: f32,
}

impl Sum {
    #[inline]
    pub fn add(&mut self, value: [f32; 4], weight: f32) {
        self.value = (Value::from(self.value) + Value::from(value)).into();
        self.weight += weight;
    }
}

/// Clamps a value to between 0 and `BRIGHTEST`, and turns NaN into 0.
#[inline]
pub(super) fn in_range(light: f32) -> f32 {
    let positive = if light > 0.0 { light } else { 0.0 };
    if positive < BRIGHTEST { positive } else { BRIGHTEST }
}

/// A sample's value with each channel [in range](in_range).
#[inline(always)]
fn clamped([a, b, c, d]: [f32; 4]) -> Value {
    Value::new(in_range(a), in_range(b), in_range(c), in_range(d))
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
        let gain = Value::new(world.settings.gain, world.settings.gain, world.settings.gain, 1.0);
        let values = batch.values;
        self.add(
            world,
            filter,
            batch,
            #[inline(always)]
            move |ray| {
                let (color, transparency) = (values[ray].color, values[ray].transparency);
                (Value::new(color.r, color.g, color.b, transparency).component_mul(&gain)).into()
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
        // When the size of the filter's square is a constant, the compiler keeps the sums in
        // registers.
        world.instruction_set().enabled(
            self,
            #[inline(always)]
            move |this| match 2 * this.tile.margin as usize + 1 {
                1 => this.add_to_own_pixel(filter, batch, value),
                3 => this.splat::<16, _>(3, filter, batch, value),
                5 => this.splat::<32, _>(5, filter, batch, value),
                side => this.splat::<MOST_REACHED, _>(side, filter, batch, value),
            },
        );
    }

    /// Adds a batch under a filter so narrow that a sample contributes only to its own pixel. A
    /// pixel's samples are first summed by themselves, which keeps the rounding error small.
    #[inline(always)]
    fn add_to_own_pixel<Note>(
        &mut self,
        filter: &FilterTable,
        batch: &Batch<Note>,
        value: impl Fn(usize) -> [f32; 4],
    ) {
        let (reached, totals, mut sum) = (self.tile.reached(), &mut self.sums[..], Sum::default());
        let (samples, share, rows) = (batch.samples, batch.share, batch.rows(filter));
        let table = filter.all_weights();
        for (ray, (sample, &row)) in samples.iter().zip(&rows).enumerate() {
            let weight = table[row as usize];
            sum.add((clamped(value(ray)) * weight).into(), weight);
            if samples.get(ray + 1).is_none_or(|next| next.pixel != sample.pixel) {
                let total = &mut totals[reached.index(sample.pixel)];
                total.add((Value::from(sum.value) * share).into(), sum.weight * share);
                sum = Sum::default();
            }
        }
    }

    /// Adds a batch under a wider filter: each sample contributes to the square of `side` x `side`
    /// pixels around its own. Here too, a pixel's samples are first summed by themselves.
    #[inline(always)]
    fn splat<const ROOM: usize, Note>(
        &mut self,
        side: usize,
        filter: &FilterTable,
        batch: &Batch<Note>,
        value: impl Fn(usize) -> [f32; 4],
    ) {
        let (reached, margin, mut first) = (self.tile.reached(), self.tile.margin, 0);
        let (count, share, rows) = (side * side, batch.share, batch.rows(filter));
        let table = filter.all_weights();
        // A row is read with the start of the next, whose sums go unused, so as to fill whole vectors.
        let read = if ROOM == MOST_REACHED { count } else { ROOM };
        for samples in batch.samples.chunk_by(|a, b| a.pixel == b.pixel) {
            let (mut values, mut weights) = ([[0.0; ROOM]; 4], [0.0; ROOM]);
            for (&row, ray) in rows[first..][..samples.len()].iter().zip(first..) {
                let (value, own) = (clamped(value(ray)), &table[row as usize * count..][..read]);
                for k in 0..read {
                    weights[k] += own[k];
                }
                for (sums, &value) in values.iter_mut().zip(value.as_slice()) {
                    for k in 0..read {
                        sums[k] += value * own[k];
                    }
                }
            }
            first += samples.len();
            let corner = reached.index(samples[0].pixel.map(|x| x - margin));
            for y in 0..side {
                let totals = &mut self.sums[corner + y * reached.width()..][..side];
                for (total, k) in totals.iter_mut().zip(y * side..) {
                    let value = Value::new(values[0][k], values[1][k], values[2][k], values[3][k]);
                    total.add((value * share).into(), weights[k] * share);
                }
            }
        }
    }
}

impl<Note> Batch<'_, Note> {
    /// For each sample, the row of the filter table that holds its weights. The weights have yet to
    /// be multiplied by `share`.
    #[inline(always)]
    pub fn rows(&self, filter: &FilterTable) -> [u32; BUNDLE_SIZE] {
        let mut rows = [FilterTable::MEAN_ROW; BUNDLE_SIZE];
        if !self.uses_mean_weights && !filter.is_flat() {
            for (row, &place) in rows.iter_mut().zip(self.positions) {
                *row = FilterTable::row(place);
            }
        }
        rows
    }
}
