//! The film, on which each pixel becomes `Σ w·colour / Σ w`.
//!
//! Samples are summed as they come and never stored. Most of a tile's pixels are finished with
//! it. Those at its fringe also take samples from the tiles beside it; their partial sums are kept
//! to the end and then added in the order of the tiles, since in floating point the order matters.

use super::image::Image;

use super::tile::{Rect, Tile, TileGrid};
use super::whitted::Radiance;
use crate::accel::BUNDLE_SIZE;
use crate::sampling::{Pixel, SampleId};
use crate::scene::Settings;

use rayon::prelude::*;
use std::sync::{Mutex, OnceLock, PoisonError};

/// Brighter samples are cut off here, so that no sum overflows.
const BRIGHTEST: f32 = 1e30;

/// The most pixels that a sample counts in.
const MOST_REACHED: usize = (2 * crate::limits::FILTER_RADIUS as usize + 1).pow(2);

/// `Σ w·(red, green, blue, hole)` and `Σ w`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    pub value: [f32; 4],
    pub weight: f32,
}

impl Sum {
    #[inline]
    fn add(&mut self, value: [f32; 4], weight: f32) {
        self.value = [0, 1, 2, 3].map(|channel| self.value[channel] + value[channel]);
        self.weight += weight;
    }

    /// A filter with negative weights can overshoot, but there is no negative light.
    #[inline]
    fn pixel(&self) -> [f32; 4] {
        let [red, green, blue, hole] = self.value.map(|sum| in_range(sum / self.weight));
        [red, green, blue, in_range(1.0 - hole)]
    }
}

/// Also turns NaN into 0.
#[inline]
fn in_range(light: f32) -> f32 {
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

    /// Adds a bundle's samples to the pixels that they reach. Those of one pixel follow one another.
    pub fn add(
        &mut self,
        settings: &Settings,
        samples: &[SampleId],
        places: &[[f32; 2]; BUNDLE_SIZE],
        radiance: &[Radiance; BUNDLE_SIZE],
    ) {
        let gains = [settings.gain, settings.gain, settings.gain, 1.0];
        let weighable = |ray: usize| {
            let Radiance { color, hole } = radiance[ray % BUNDLE_SIZE];
            let value = [color.r, color.g, color.b, hole];
            let value = std::array::from_fn(|channel| in_range(value[channel] * gains[channel]));
            (value, settings.filter.weights(places[ray % BUNDLE_SIZE]))
        };
        // Where it knows the size of the square, the compiler unrolls the loops over it.
        match 2 * self.tile.margin as usize + 1 {
            1 => self.spread(1, &mut [Sum::default(); 1], samples, weighable),
            3 => self.spread(3, &mut [Sum::default(); 9], samples, weighable),
            5 => self.spread(5, &mut [Sum::default(); 25], samples, weighable),
            side => self.spread(
                side,
                &mut [Sum::default(); MOST_REACHED][..side * side],
                samples,
                weighable,
            ),
        }
    }

    /// A pixel's samples are first summed by themselves, for the `square` of pixels around it,
    /// which keeps rounding small.
    #[inline(always)]
    fn spread<'a>(
        &mut self,
        side: usize,
        square: &mut [Sum],
        samples: &[SampleId],
        weighable: impl Fn(usize) -> ([f32; 4], &'a [f32]),
    ) {
        let (reached, margin) = (self.tile.reached(), self.tile.margin);
        for (ray, sample) in samples.iter().enumerate() {
            let (value, weights) = weighable(ray);
            let weights = &weights[..square.len()];
            for (sum, &weight) in square.iter_mut().zip(weights) {
                sum.add(value.map(|channel| channel * weight), weight);
            }
            if samples.get(ray + 1).is_some_and(|next| next.pixel == sample.pixel) {
                continue;
            }
            let corner = reached.index(sample.pixel.map(|x| x - margin));
            for (row, sums) in square.chunks_exact(side).enumerate() {
                let totals = &mut self.sums[corner + row * reached.width()..][..side];
                totals
                    .iter_mut()
                    .zip(sums)
                    .for_each(|(total, sum)| total.add(sum.value, sum.weight));
            }
            square.fill(Sum::default());
        }
    }
}

/// The rows of one square of the image.
type Square<'a> = Vec<&'a mut [[f32; 4]]>;

pub(crate) struct Film<'a> {
    grid: TileGrid,
    /// The part of the whole picture that the image holds.
    window: Rect,
    /// For each tile, its own pixels. Only one thread ever asks for each, so none waits.
    squares: Vec<Mutex<Square<'a>>>,
    /// For each tile, its sums for its [`fringe`](Self::fringe).
    fringes: Vec<OnceLock<Vec<Sum>>>,
}

impl<'a> Film<'a> {
    pub fn new(image: &'a mut Image, grid: TileGrid, window: Rect) -> Self {
        let mut rest = &mut image.pixels[..];
        let mut next_band = |row| rest.split_off_mut(..grid.band(row).within(&window).area());
        let bands: Vec<_> = (0..grid.rows).filter_map(&mut next_band).collect();
        let cut_up = |band: &'a mut [[f32; 4]]| {
            let mut rows: Square = band.chunks_mut(window.width()).collect();
            (0..grid.columns).map(move |column| {
                let width = grid.stripe(column).within(&window).width();
                Mutex::new(rows.iter_mut().filter_map(|row| row.split_off_mut(..width)).collect())
            })
        };
        let squares = bands.into_par_iter().flat_map_iter(cut_up).collect();
        Self { grid, window, squares, fringes: vec![OnceLock::new(); grid.count()] }
    }

    pub fn add(&self, TileSums { tile, sums }: &TileSums) {
        let reached = tile.reached();
        self.develop(*tile, tile.private(), |start, pixels| {
            let sums = &sums[reached.index(start)..];
            pixels.iter_mut().zip(sums).for_each(|(pixel, sum)| *pixel = sum.pixel());
        });
        if tile.margin > 0 {
            self.fringes[tile.index].get_or_init(|| {
                self.fringe(*tile).map(|pixel| sums[reached.index(pixel)]).collect()
            });
        }
    }

    /// Finishes the pixels that tiles share, a row of tiles at a time.
    pub fn finish(self) {
        let tiles = |from: usize, to: usize| {
            (from * self.grid.columns..to * self.grid.columns)
                .filter_map(|index| self.grid.tile(index))
        };
        (0..self.grid.rows).into_par_iter().for_each_init(Vec::new, |totals, row| {
            let band = self.grid.band(row).within(&self.window);
            totals.clear();
            for tile in tiles(row.saturating_sub(1), row + 2) {
                let Some(sums) = self.fringes[tile.index].get() else { continue };
                totals.resize(band.area(), Sum::default());
                for (pixel, sum) in
                    self.fringe(tile).zip(sums).filter(|(pixel, _)| band.contains(*pixel))
                {
                    totals[band.index(pixel)].add(sum.value, sum.weight);
                }
            }
            for tile in tiles(row, row + 1).filter(|_| !totals.is_empty()) {
                self.develop(tile, tile.sampled, |start, pixels| {
                    let shared = pixels.iter_mut().zip(&totals[band.index(start)..]);
                    shared
                        .filter(|(_, total)| total.weight != 0.0)
                        .for_each(|(pixel, total)| *pixel = total.pixel());
                });
            }
        });
    }

    /// Hands `fill` each row of a part of a tile, with the pixel at which it starts.
    fn develop(&self, tile: Tile, part: Rect, fill: impl Fn(Pixel, &mut [[f32; 4]])) {
        let (square, part) = (tile.sampled.within(&self.window), part.within(&self.window));
        let mut rows = self.squares[tile.index].lock().unwrap_or_else(PoisonError::into_inner);
        for y in (part.min[1]..part.max[1]).filter(|_| part.width() > 0) {
            let left = (part.min[0] - square.min[0]) as usize;
            fill([part.min[0], y], &mut rows[(y - square.min[1]) as usize][left..][..part.width()]);
        }
    }

    /// The pixels that a tile reaches and others do too.
    fn fringe(&self, tile: Tile) -> impl Iterator<Item = Pixel> + use<> {
        let (Rect { min, max }, private) = (tile.reached().within(&self.window), tile.private());
        (min[1]..max[1]).flat_map(move |y| {
            let gap = if private.contains([private.min[0], y]) {
                [private.min[0], private.max[0]]
            } else {
                [max[0]; 2]
            };
            (min[0]..gap[0].min(max[0])).chain(gap[1].max(min[0])..max[0]).map(move |x| [x, y])
        })
    }
}
