//! Filtering: each pixel is `Σ w·colour / Σ w`. Samples are summed as they come, and never stored.

use super::blocks::Batch;
use super::tile::Tile;
use crate::accel::{BUNDLE_SIZE, InstructionSet, Soa};
use crate::math::Color;
use crate::sampling::filter::FilterTable;
use crate::scene::{SampleBatch, World};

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
#[inline(always)]
pub(super) fn in_range(light: f32) -> f32 {
    let positive = if light > 0.0 { light } else { 0.0 };
    if positive < BRIGHTEST { positive } else { BRIGHTEST }
}

/// What one tile's samples add to the pixels that they reach.
pub(crate) struct TileSums {
    pub tile: Tile,
    pub sums: Vec<Sum>,
    /// The four channels of the batch that is being added.
    values: Box<[Soa; 4]>,
}

impl TileSums {
    pub fn new(tile: Tile) -> Self {
        Self { tile, sums: vec![Sum::default(); tile.reached().area()], values: Box::default() }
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
        self.add_values(world.instruction_set(), filter, &batch.without_notes());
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
        self.add_values(world.instruction_set(), filter, &batch.without_notes());
    }

    fn add_values(&mut self, vectors: InstructionSet, filter: &FilterTable, batch: &Batch<()>) {
        // When the size of the filter's square is a constant, the compiler keeps the sums in
        // registers.
        vectors.enabled(
            self,
            #[inline(always)]
            move |this| match 2 * this.tile.margin as usize + 1 {
                1 => this.splat::<1>(1, filter, batch),
                3 => this.splat::<16>(3, filter, batch),
                5 => this.splat::<32>(5, filter, batch),
                side => this.splat::<MOST_REACHED>(side, filter, batch),
            },
        );
    }

    /// Adds each sample to the square of `side` x `side` pixels around its own. A pixel's samples are
    /// first summed by themselves, which keeps the rounding error small.
    #[inline(always)]
    fn splat<const ROOM: usize>(&mut self, side: usize, filter: &FilterTable, batch: &Batch<()>) {
        let (reached, margin, columns) = (self.tile.reached(), self.tile.margin, &*self.values);
        let (count, share, rows, table) =
            (side * side, batch.share, batch.rows(filter), filter.all_weights());
        // A row is read with the start of the next, whose sums go unused, so as to fill whole vectors.
        let read = if ROOM == MOST_REACHED { count } else { ROOM };
        for ([x, y], rays) in batch.samples.pixels() {
            let square = &mut self.sums[reached.index([x - margin, y - margin])..];
            if rays.len() == 1 {
                let [a, b, c, d] = columns;
                let (ray, weights) =
                    (rays.start, &table[rows[rays.start] as usize * count..][..count]);
                let value = Value::new(a[ray], b[ray], c[ray], d[ray]) * share;
                add_square(square, reached.width(), side, |k| {
                    (value * weights[k], weights[k] * share)
                });
                continue;
            }
            let (mut values, mut weights) = ([[0.0; ROOM]; 4], [0.0; ROOM]);
            for ray in rays {
                let own = &table[rows[ray] as usize * count..][..read];
                for k in 0..read {
                    weights[k] += own[k];
                }
                for (sums, column) in values.iter_mut().zip(columns) {
                    for k in 0..read {
                        sums[k] += column[ray] * own[k];
                    }
                }
            }
            let [a, b, c, d] = &values;
            add_square(square, reached.width(), side, |k| {
                (Value::new(a[k], b[k], c[k], d[k]) * share, weights[k] * share)
            });
        }
    }
}

/// Adds a value and a weight to each sum in the square at the start of rows that are `width` long.
#[inline(always)]
fn add_square(sums: &mut [Sum], width: usize, side: usize, term: impl Fn(usize) -> (Value, f32)) {
    for y in 0..side {
        for (x, total) in sums[y * width..][..side].iter_mut().enumerate() {
            let (value, weight) = term(y * side + x);
            total.add(value.into(), weight);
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
    fn without_notes(&self) -> Batch<'_, ()> {
        Batch {
            samples: self.samples,
            notes: &[],
            share: self.share,
            uses_mean_weights: self.uses_mean_weights,
        }
    }

    /// For each sample, the row of the filter table that holds its weights. The weights have yet to
    /// be multiplied by `share`.
    #[inline(always)]
    pub fn rows(&self, filter: &FilterTable) -> [u32; BUNDLE_SIZE] {
        let mut rows = [FilterTable::MEAN_ROW; BUNDLE_SIZE];
        if !self.uses_mean_weights && !filter.is_flat() {
            for (ray, row) in rows.iter_mut().enumerate() {
                *row = FilterTable::row(self.samples.position(ray));
            }
        }
        rows
    }
}
