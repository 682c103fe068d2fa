//! The film, which assembles rendered tiles into the image.
//!
//! Most of a tile's pixels are final as soon as the tile is rendered. But the filter makes pixels
//! near its edge, the fringe, depend on samples from neighbouring tiles too. Their partial sums are
//! kept until the end and then added in tile order, because floating-point addition gives different
//! results in different orders.

use super::rect::Rect;
use super::sums::{Sum, TileSums, in_range};
use super::tile::{Tile, TileGrid};
use crate::sampling::Pixel;
use rayon::prelude::*;
use std::sync::{Mutex, OnceLock, PoisonError};

/// The rows of one square of the image.
type Square<'a> = Vec<&'a mut [[f32; 4]]>;

pub(crate) struct Film<'a> {
    grid: TileGrid,
    /// The part of the whole picture that the image holds.
    window: Rect,
    /// Whether this film holds the main picture rather than a stage (an AOV).
    is_picture: bool,
    /// Each tile's own pixels in the image. Only one thread at a time works on a tile, so these
    /// locks are never contended.
    squares: Vec<Mutex<Square<'a>>>,
    /// Each tile's partial sums for the pixels of its [`fringe`](Self::fringe).
    fringes: Vec<OnceLock<Vec<Sum>>>,
}

impl<'a> Film<'a> {
    pub fn new(
        mut rest: &'a mut [[f32; 4]],
        grid: TileGrid,
        window: Rect,
        is_picture: bool,
    ) -> Self {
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
        Self { grid, window, is_picture, squares, fringes: vec![OnceLock::new(); grid.count()] }
    }

    pub fn add(&self, TileSums { tile, sums }: &TileSums) {
        self.put(*tile, tile.reached(), sums, |sum| self.pixel(sum));
    }

    /// Copies out all that a tile has contributed to the film, for the pixels that it reaches
    /// within the window. Finished pixels have weight 1, and fringe pixels are partial sums.
    pub fn piece(&self, index: usize) -> Vec<Sum> {
        let tile = self.grid.tile(index);
        let area = tile.reached().within(&self.window);
        let mut piece = vec![Sum::default(); area.area()];
        self.rows_of(tile, tile.private(), |start, pixels| {
            let sums = piece[area.index(start)..].iter_mut();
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
        self.rows_of(tile, tile.private(), |start, pixels| {
            pixels
                .iter_mut()
                .zip(&sums[area.index(start)..])
                .for_each(|(pixel, sum)| *pixel = finished(sum));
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
        let mean = sum.value.map(|value| value / sum.weight);
        let [red, green, blue, transparency] = mean.map(in_range);
        if self.is_picture { [red, green, blue, in_range(1.0 - transparency)] } else { mean }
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
                self.rows_of(tile, tile.sampled, |start, pixels| {
                    let shared = pixels.iter_mut().zip(&totals[band.index(start)..]);
                    shared
                        .filter(|(_, total)| total.weight != 0.0)
                        .for_each(|(pixel, total)| *pixel = self.pixel(total));
                });
            }
        });
    }

    /// Calls `visit` for each row of `part`, a rectangle within the tile, with the row's first
    /// coordinates and its pixels.
    fn rows_of(&self, tile: Tile, part: Rect, mut visit: impl FnMut(Pixel, &mut [[f32; 4]])) {
        let (square, part) = (tile.sampled.within(&self.window), part.within(&self.window));
        let mut rows = self.squares[tile.index].lock().unwrap_or_else(PoisonError::into_inner);
        for y in (part.min[1]..part.max[1]).filter(|_| part.width() > 0) {
            let left = (part.min[0] - square.min[0]) as usize;
            visit(
                [part.min[0], y],
                &mut rows[(y - square.min[1]) as usize][left..][..part.width()],
            );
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
