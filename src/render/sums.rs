//! Filtering: each pixel is `Σ w·colour / Σ w`. Samples are summed as they come, and never stored.

use super::blocks::Batch;
use super::tile::Tile;
use crate::accel::Soa;
use crate::fast::SquareSums;
use crate::math::Color;
use crate::sampling::filter::FilterTable;
use crate::scene::{SampleBatch, World};

/// Brighter samples are clamped to this value, so that no sum overflows.
const BRIGHTEST: f32 = 1e30;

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
#[inline(always)]
pub(crate) fn in_range(light: f32) -> f32 {
    let positive = if light > 0.0 { light } else { 0.0 };
    if positive < BRIGHTEST { positive } else { BRIGHTEST }
}

/// What one tile's samples add to the pixels that they reach.
pub(crate) struct TileSums {
    pub tile: Tile,
    pub sums: Vec<Sum>,
    /// The four channels of the batch that is being added.
    values: Box<[Soa; 4]>,
    square: Box<SquareSums>,
}

impl TileSums {
    pub fn new(tile: Tile) -> Self {
        Self {
            tile,
            sums: vec![Sum::default(); tile.reached().area()],
            values: Box::default(),
            square: Box::default(),
        }
    }

    /// Adds the light of a batch's samples.
    pub fn add_light<Note>(&mut self, world: &World, filter: &FilterTable, batch: &Batch<Note>) {
        let (samples, gain) = (batch.samples, world.settings.gain);
        world.instruction_set().for_each(
            samples.rays(),
            &mut *self.values,
            #[inline(always)]
            move |values, ray| set_value(values, ray, light(samples, ray, gain)),
        );
        self.splat(world, filter, batch);
    }

    /// Adds a value, which is not negative, for each of a batch's samples.
    pub fn add<Note>(
        &mut self,
        world: &World,
        filter: &FilterTable,
        batch: &Batch<Note>,
        value: impl Fn(usize) -> [f32; 4],
    ) {
        (0..batch.samples.count)
            .for_each(|ray| set_value(&mut self.values, ray, value(ray).map(in_range)));
        self.splat(world, filter, batch);
    }

    /// Adds each sample to the square of pixels around its own. A pixel's samples are first summed by
    /// themselves, which keeps the rounding error small.
    fn splat<Note>(&mut self, world: &World, filter: &FilterTable, batch: &Batch<Note>) {
        // Where the square's side is a constant, the compiler unrolls the loops over it.
        match 2 * self.tile.margin as usize + 1 {
            3 => self.splat_squares(3, world, filter, batch),
            5 => self.splat_squares(5, world, filter, batch),
            side => self.splat_squares(side, world, filter, batch),
        }
    }

    #[inline(always)]
    fn splat_squares<Note>(
        &mut self,
        side: usize,
        world: &World,
        filter: &FilterTable,
        batch: &Batch<Note>,
    ) {
        let (reached, margin) = (self.tile.reached(), self.tile.margin);
        let (share, rows) = (batch.share, batch.rows(filter));
        for ([x, y], samples) in batch.samples.pixels() {
            let totals = &mut self.sums[reached.index([x - margin, y - margin])..];
            if samples.len() == 1 {
                let value = Value::from_fn(|channel, _| self.values[channel][samples.start]);
                let weights = &filter.weights(rows[samples.start])[..side * side];
                add_square(totals, reached.width(), side, share, |k| {
                    (value * weights[k], weights[k])
                });
            } else {
                self.square.sum(world.instruction_set(), filter, (&self.values, &rows), samples);
                add_square(totals, reached.width(), side, share, |k| {
                    let (value, weight) = self.square.get(k);
                    (value.into(), weight)
                });
            }
        }
    }
}

/// Adds `share` times a value and a weight to each sum in the square at the start of rows that are
/// `width` long.
#[inline(always)]
fn add_square(
    sums: &mut [Sum],
    width: usize,
    side: usize,
    share: f32,
    term: impl Fn(usize) -> (Value, f32),
) {
    for y in 0..side {
        for (x, total) in sums[y * width..][..side].iter_mut().enumerate() {
            let (value, weight) = term(y * side + x);
            total.add((value * share).into(), weight * share);
        }
    }
}

/// A sample's red, green, blue and transparency, after the exposure and [in range](in_range).
#[inline(always)]
pub(super) fn light(samples: &SampleBatch, ray: usize, gain: f32) -> [f32; 4] {
    let color = samples.color.get::<Color>(ray) * gain;
    [in_range(color.r), in_range(color.g), in_range(color.b), in_range(samples.transparency[ray])]
}

#[inline(always)]
fn set_value([a, b, c, d]: &mut [Soa; 4], ray: usize, value: [f32; 4]) {
    [a[ray], b[ray], c[ray], d[ray]] = value;
}

impl<Note> Batch<'_, Note> {
    /// For each sample, the row of the filter table that holds its weights. The weights have yet to
    /// be multiplied by `share`.
    #[inline(always)]
    pub fn rows(&self, filter: &FilterTable) -> Soa<u32> {
        let mut rows = Soa::filled(FilterTable::MEAN_ROW);
        if !self.uses_mean_weights && !filter.is_flat() {
            for (ray, row) in rows.0.iter_mut().enumerate() {
                *row = FilterTable::row(self.samples.position(ray));
            }
        }
        rows
    }
}
