//! Tiles, and the bundles within them. Both lie on a fixed grid, so a sample is traced in the same
//! company and summed in the same order whichever thread takes it.

use super::film::TileSums;
use super::observer::Observer;
use super::whitted::Whitted;

use crate::sampling::{Pixel, SampleId};
use crate::scene::Settings;

const TILE_SIZE: i32 = 32;
/// A block of this many pixels a side fills a bundle at one sample each.
const BLOCK_SIZE: i32 = 8;

/// The pixels from `min` up to, and not including, `max`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rect {
    pub min: Pixel,
    pub max: Pixel,
}

impl Rect {
    pub fn of_size(width: u32, height: u32) -> Self {
        Self { min: [0, 0], max: [width as i32, height as i32] }
    }

    #[inline]
    pub fn width(&self) -> usize {
        (self.max[0] - self.min[0]).max(0) as usize
    }

    pub fn area(&self) -> usize {
        self.width() * (self.max[1] - self.min[1]).max(0) as usize
    }

    #[inline]
    pub fn contains(&self, [x, y]: Pixel) -> bool {
        (self.min[0]..self.max[0]).contains(&x) && (self.min[1]..self.max[1]).contains(&y)
    }

    /// A pixel's place when the rectangle is stored row by row.
    #[inline]
    pub fn index(&self, [x, y]: Pixel) -> usize {
        (y - self.min[1]) as usize * self.width() + (x - self.min[0]) as usize
    }

    pub fn grown(&self, by: i32) -> Self {
        Self { min: self.min.map(|x| x - by), max: self.max.map(|x| x + by) }
    }

    pub fn within(&self, other: &Self) -> Self {
        Self {
            min: [0, 1].map(|i| self.min[i].max(other.min[i])),
            max: [0, 1].map(|i| self.max[i].min(other.max[i])),
        }
    }

    /// The top left pixels of the squares of this size that cover it, row by row.
    pub fn squares(self, size: i32) -> impl Iterator<Item = Pixel> {
        let along = move |axis: usize| (self.min[axis]..self.max[axis]).step_by(size as usize);
        along(1).flat_map(move |y| along(0).map(move |x| [x, y]))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TileGrid {
    image: Rect,
    pub columns: usize,
    pub rows: usize,
    /// How many pixels beyond its own a sample reaches.
    margin: i32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tile {
    pub index: usize,
    /// The pixels whose samples it traces. At the image's border these include some outside, so
    /// that the filter finds samples all round every pixel.
    pub sampled: Rect,
    pub margin: i32,
}

impl TileGrid {
    pub fn new(settings: &Settings) -> Self {
        let [columns, rows] =
            [settings.width, settings.height].map(|side| side.div_ceil(TILE_SIZE as u32) as usize);
        Self {
            image: Rect::of_size(settings.width, settings.height),
            columns,
            rows,
            margin: settings.filter.margin() as i32,
        }
    }

    pub fn count(&self) -> usize {
        self.columns * self.rows
    }

    /// The pixels of one row of tiles.
    pub fn band(&self, row: usize) -> Rect {
        let top = row as i32 * TILE_SIZE;
        Rect { min: [0, top], max: [i32::MAX, top + TILE_SIZE] }.within(&self.image)
    }

    /// The pixels of one column of tiles.
    pub fn stripe(&self, column: usize) -> Rect {
        let left = column as i32 * TILE_SIZE;
        Rect { min: [left, 0], max: [left + TILE_SIZE, i32::MAX] }.within(&self.image)
    }

    /// Tiles are numbered row by row. `None` after the last.
    pub fn tile(&self, index: usize) -> Option<Tile> {
        let min =
            [index % self.columns, index / self.columns].map(|place| place as i32 * TILE_SIZE);
        let max = [0, 1].map(|i| match min[i] + TILE_SIZE {
            end if end < self.image.max[i] => end,
            _ => self.image.max[i] + self.margin,
        });
        let sampled =
            Rect { min: min.map(|start| if start == 0 { -self.margin } else { start }), max };
        (index < self.count()).then_some(Tile { index, sampled, margin: self.margin })
    }
}

impl Tile {
    /// The pixels that its samples count in.
    pub fn reached(&self) -> Rect {
        self.sampled.grown(self.margin)
    }

    /// The pixels that no other tile's samples count in.
    pub fn private(&self) -> Rect {
        self.sampled.grown(-self.margin)
    }

    /// Traces and filters all its samples. `None` if it is cancelled first.
    pub fn render<O: Observer>(
        self,
        whitted: &mut Whitted<O>,
        is_cancelled: impl Fn() -> bool,
    ) -> Option<TileSums> {
        let settings = &whitted.world.settings;
        let (mut sums, count) = (TileSums::new(self), settings.sampler.count());
        let mut trace = |whitted: &mut Whitted<O>| {
            whitted.shoot();
            sums.add(settings, &whitted.samples, &whitted.places, &whitted.radiance);
            whitted.samples.clear();
            (!is_cancelled()).then_some(())
        };
        for corner in self.sampled.squares(BLOCK_SIZE) {
            for pixel in z_order(corner).filter(|&pixel| self.sampled.contains(pixel)) {
                for index in 0..count {
                    whitted.samples.push(SampleId { pixel, index });
                    if whitted.samples.is_full() {
                        trace(whitted)?;
                    }
                }
            }
            if !whitted.samples.is_empty() {
                trace(whitted)?;
            }
        }
        Some(sums)
    }
}

/// A block's pixels in an order in which any run of them is compact: a bundle then covers a
/// square of the image, and not a thin row, whatever the number of samples.
#[inline]
fn z_order([left, top]: Pixel) -> impl Iterator<Item = Pixel> {
    const STEPS: [[i8; 2]; 64] = {
        const fn even_bits(bits: usize) -> i8 {
            ((bits & 1) | (bits >> 1 & 2) | (bits >> 2 & 4)) as i8
        }
        let (mut steps, mut index) = ([[0; 2]; 64], 0);
        while index < 64 {
            steps[index] = [even_bits(index), even_bits(index >> 1)];
            index += 1;
        }
        steps
    };
    STEPS.iter().map(move |&[x, y]| [left + i32::from(x), top + i32::from(y)])
}
