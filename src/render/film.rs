//! The film, which assembles rendered tiles into the image.
//!
//! Most of a tile's pixels are final as soon as the tile is rendered. But the filter makes pixels
//! near its edge, the fringe, depend on samples from neighbouring tiles too. Their partial sums are
//! kept until the end and then added in tile order, because floating-point addition gives different
//! results in different orders.

use super::rect::Rect;
use super::sums::{Sum, TileSums, in_range};
use super::tile::{TILE_SIZE, Tile, TileGrid};
use crate::sampling::Pixel;
use rayon::prelude::*;
use std::sync::{Mutex, OnceLock, PoisonError};

/// How a film stores its finished pixels.
pub(crate) trait PixelStore: Sync {
    fn bytes_per_pixel(&self) -> usize;

    fn write(&self, pixels: &[[f32; 4]], bytes: &mut [u8]);

    /// Pixels that would be written as these bytes.
    fn read(&self, bytes: &[u8], pixels: &mut [[f32; 4]]);
}

/// Four floats to a pixel, as an [`Image`](super::Image) has them.
struct Floats;

impl PixelStore for Floats {
    fn bytes_per_pixel(&self) -> usize {
        size_of::<[f32; 4]>()
    }

    fn write(&self, pixels: &[[f32; 4]], bytes: &mut [u8]) {
        bytes.copy_from_slice(bytemuck::cast_slice(pixels));
    }

    fn read(&self, bytes: &[u8], pixels: &mut [[f32; 4]]) {
        bytemuck::cast_slice_mut(pixels).copy_from_slice(bytes);
    }
}

/// The rows of one square of the image.
type Square<'a> = Vec<&'a mut [u8]>;

/// Room for one row of a square.
const BLANK_ROW: [[f32; 4]; TILE_SIZE as usize] = [[0.0; 4]; TILE_SIZE as usize];

pub(crate) struct Film<'a> {
    grid: TileGrid,
    /// The part of the whole picture that the image holds.
    window: Rect,
    store: &'a dyn PixelStore,
    /// Whether this film holds the main picture rather than a stage (an AOV).
    is_picture: bool,
    /// Each tile's own pixels in the image. Only one thread at a time works on a tile, so these
    /// locks are never contended.
    squares: Vec<Mutex<Square<'a>>>,
    /// Each tile's partial sums for the pixels of its [`fringe`](Self::fringe).
    fringes: Vec<OnceLock<Vec<Sum>>>,
}

impl<'a> Film<'a> {
    /// A film that fills an image of floats.
    pub fn new(pixels: &'a mut [[f32; 4]], grid: TileGrid, window: Rect, is_picture: bool) -> Self {
        Self::storing(&Floats, bytemuck::cast_slice_mut(pixels), grid, window, is_picture)
    }

    /// A film that fills an image whose pixels are stored in another way.
    pub fn storing(
        store: &'a dyn PixelStore,
        mut rest: &'a mut [u8],
        grid: TileGrid,
        window: Rect,
        is_picture: bool,
    ) -> Self {
        let size = store.bytes_per_pixel();
        let mut next_band =
            |row| rest.split_off_mut(..grid.band(row).within(&window).area() * size);
        let bands: Vec<_> = (0..grid.rows).filter_map(&mut next_band).collect();
        let cut_up = |band: &'a mut [u8]| {
            let mut rows: Square = band.chunks_mut(window.width() * size).collect();
            (0..grid.columns).map(move |column| {
                let width = grid.stripe(column).within(&window).width() * size;
                let mut square = Vec::with_capacity(rows.len());
                square.extend(rows.iter_mut().filter_map(|row| row.split_off_mut(..width)));
                Mutex::new(square)
            })
        };
        let (squares, fringes) = (
            bands.into_par_iter().flat_map_iter(cut_up).collect(),
            vec![OnceLock::new(); grid.count()],
        );
        Self { grid, window, store, is_picture, squares, fringes }
    }

    pub fn add(&self, TileSums { tile, sums, .. }: &TileSums) {
        self.put(*tile, tile.reached(), sums, |sum| self.pixel(sum));
    }

    /// Adds a tile that shares no pixel with another, given as whole rows of its finished pixels.
    pub fn add_pixels(&self, tile: Tile, rows: &[[[f32; 4]; TILE_SIZE as usize]]) {
        let [left, top] = tile.sampled.min;
        self.rows_of(tile, tile.sampled, |[x, y], count, bytes| {
            self.store.write(&rows[(y - top) as usize][(x - left) as usize..][..count], bytes);
        });
    }

    /// Copies out all that a tile has contributed to the film, for the pixels that it reaches
    /// within the window. Finished pixels have weight 1, and fringe pixels are partial sums.
    pub fn piece(&self, index: usize) -> Vec<Sum> {
        let tile = self.grid.tile(index);
        let area = tile.reached().within(&self.window);
        let mut piece = vec![Sum::default(); area.area()];
        self.rows_of(tile, tile.private(), |start, count, bytes| {
            let mut row = BLANK_ROW;
            let (pixels, sums) = (&mut row[..count], piece[area.index(start)..].iter_mut());
            self.store.read(bytes, pixels);
            sums.zip(pixels).for_each(|(sum, pixel)| *sum = Sum { value: *pixel, weight: 1.0 });
        });
        for (pixel, sum) in self.fringe(tile).zip(self.fringes[index].get().into_iter().flatten()) {
            piece[area.index(pixel)] = *sum;
        }
        piece
    }

    /// Restores a tile's contribution from a saved [`piece`](Self::piece).
    pub fn restore(&self, index: usize, piece: &[Sum]) {
        let tile = self.grid.tile(index);
        self.put(tile, tile.reached().within(&self.window), piece, |sum| sum.value);
    }

    #[inline]
    fn put(&self, tile: Tile, area: Rect, sums: &[Sum], finished: impl Fn(&Sum) -> [f32; 4]) {
        let mut row = BLANK_ROW;
        self.rows_of(tile, tile.private(), |start, count, bytes| {
            let (pixels, sums) = (&mut row[..count], &sums[area.index(start)..]);
            pixels.iter_mut().zip(sums).for_each(|(pixel, sum)| *pixel = finished(sum));
            self.store.write(pixels, bytes);
        });
        if tile.margin > 0 {
            self.fringes[tile.index]
                .get_or_init(|| self.fringe(tile).map(|pixel| sums[area.index(pixel)]).collect());
        }
    }

    /// Resolves a weighted sum to a pixel by dividing by the total weight. A filter with negative
    /// lobes can make the result negative, so the main picture is clamped. Stages are not.
    #[inline]
    fn pixel(&self, sum: &Sum) -> [f32; 4] {
        let mut mean = sum.value;
        mean.iter_mut().for_each(|value| *value /= sum.weight);
        if self.is_picture {
            mean.iter_mut().for_each(|value| *value = in_range(*value));
            mean[3] = in_range(1.0 - mean[3]);
        }
        mean
    }

    /// Resolves the fringe pixels by adding up the tiles' partial sums. Rows of tiles are processed
    /// in parallel.
    pub fn finish(self) {
        let tiles = |from: usize, to: usize| {
            (from * self.grid.columns..to.min(self.grid.rows) * self.grid.columns)
                .map(|index| self.grid.tile(index))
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
                self.rows_of(tile, tile.sampled, |start, count, bytes| {
                    let pixels = bytes.chunks_exact_mut(self.store.bytes_per_pixel());
                    let shared = pixels.zip(&totals[band.index(start)..][..count]);
                    shared
                        .filter(|(_, total)| total.weight != 0.0)
                        .for_each(|(bytes, total)| self.store.write(&[self.pixel(total)], bytes));
                });
            }
        });
    }

    /// Calls `visit` for each row of `part`, a rectangle within the tile, with the row's first
    /// coordinates, its number of pixels, and their bytes.
    fn rows_of(&self, tile: Tile, part: Rect, mut visit: impl FnMut(Pixel, usize, &mut [u8])) {
        let (square, part) = (tile.sampled.within(&self.window), part.within(&self.window));
        let mut rows = self.squares[tile.index].lock().unwrap_or_else(PoisonError::into_inner);
        let size = self.store.bytes_per_pixel();
        for y in (part.min[1]..part.max[1]).filter(|_| part.width() > 0) {
            let (row, left) =
                (&mut rows[(y - square.min[1]) as usize], (part.min[0] - square.min[0]) as usize);
            visit([part.min[0], y], part.width(), &mut row[left * size..][..part.width() * size]);
        }
    }

    /// A tile's fringe: the pixels that receive samples both from it and from other tiles.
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
