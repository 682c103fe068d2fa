//! The division of the image into tiles. The grid is fixed, so samples are summed in the same order
//! whichever thread or machine renders a tile.

use super::rect::Rect;

pub(crate) const TILE_SIZE: i32 = 32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct TileGrid {
    image: Rect,
    pub columns: usize,
    pub rows: usize,
    /// How many pixels beyond its own a sample contributes to through the filter.
    margin: i32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tile {
    pub index: usize,
    /// The pixels whose samples this tile traces. At the image's border these include some outside
    /// the image, so that the filter finds samples on all sides of every pixel.
    pub sampled: Rect,
    pub margin: i32,
}

impl TileGrid {
    pub fn new([width, height]: [u32; 2], margin: u32) -> Self {
        let [columns, rows] = [width, height].map(|side| side.div_ceil(TILE_SIZE as u32) as usize);
        Self { image: Rect::of_size(width, height), columns, rows, margin: margin as i32 }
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

    /// The tiles whose samples contribute to any pixel in `window`.
    pub fn reaching(&self, window: Rect) -> Vec<Tile> {
        (0..self.count())
            .map(|index| self.tile(index))
            .filter(|tile| tile.reached().overlaps(&window))
            .collect()
    }

    /// The tile with this index. Tiles are numbered row by row.
    pub fn tile(&self, index: usize) -> Tile {
        let min =
            [index % self.columns, index / self.columns].map(|place| place as i32 * TILE_SIZE);
        let max = [0, 1].map(|i| match min[i] + TILE_SIZE {
            end if end < self.image.max[i] => end,
            _ => self.image.max[i] + self.margin,
        });
        let sampled =
            Rect { min: min.map(|start| if start == 0 { -self.margin } else { start }), max };
        Tile { index, sampled, margin: self.margin }
    }
}

impl Tile {
    /// The pixels to which this tile's samples contribute.
    pub fn reached(&self) -> Rect {
        self.sampled.grown(self.margin)
    }

    /// The pixels to which only this tile's samples contribute.
    pub fn private(&self) -> Rect {
        self.sampled.grown(-self.margin)
    }
}
