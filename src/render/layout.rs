//! The size, crop window and layers of a render: all that its tiles must agree on to fit together.

use super::film::{Film, PixelStore};
use super::image::Image;
use super::rect::{Crop, Rect};
use super::stage::Stage;
use super::tile::{Tile, TileGrid};
use crate::error::Error;
use crate::limits;
use crate::scene::{OutputEncoding, Settings};

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Layout {
    /// The width and height of the whole picture, in pixels.
    pub size: [u32; 2],
    /// The part of the picture that is rendered.
    pub window: Rect,
    /// How many pixels beyond its own pixel a sample contributes to, through the filter.
    pub margin: u32,
    pub stages: Vec<Stage>,
    pub has_alpha: bool,
    #[serde(rename = "development")]
    pub output_encoding: OutputEncoding,
}

impl Layout {
    pub fn new(settings: &Settings, crop: Option<Crop>, stages: &[Stage]) -> Result<Self, Error> {
        let whole = Rect::of_size(settings.width, settings.height);
        Ok(Self {
            size: [settings.width, settings.height],
            window: crop.map_or(Ok(whole), |crop| crop.within(whole))?,
            margin: settings.filter.margin() as u32,
            stages: Stage::all().iter().copied().filter(|stage| stages.contains(stage)).collect(),
            has_alpha: settings.is_transparent,
            output_encoding: settings.output_encoding,
        })
    }

    /// Whether a layout that was read from a file could have been made by [`new`](Self::new).
    pub fn is_sound(&self) -> bool {
        let ([width, height], Rect { min, max }) = (self.size, self.window);
        width.max(height) <= limits::IMAGE_SIDE
            && u64::from(width) * u64::from(height) <= limits::IMAGE_PIXELS
            && (0..2).all(|axis| {
                0 <= min[axis] && min[axis] < max[axis] && max[axis] <= self.size[axis] as i32
            })
            && f64::from(self.margin) <= limits::FILTER_RADIUS
            && self.stages.is_sorted_by(|a, b| a < b)
    }

    pub fn tiles(&self) -> Vec<Tile> {
        TileGrid::new(self.size, self.margin).reaching(self.window)
    }

    /// The tile grid of each layer: first the picture's, then each AOV's.
    pub fn grids(&self) -> impl Iterator<Item = TileGrid> {
        let is_filtered =
            [true].into_iter().chain(self.stages.iter().map(|stage| stage.is_filtered()));
        is_filtered
            .map(|is_filtered| TileGrid::new(self.size, if is_filtered { self.margin } else { 0 }))
    }

    /// In each layer, the pixels that a tile's [piece](Film::piece) covers.
    pub fn piece_areas(&self, tile: usize) -> impl Iterator<Item = Rect> {
        self.sum_areas(tile).map(|area| area.within(&self.window))
    }

    /// In each layer, the pixels that a tile's sums cover.
    pub fn sum_areas(&self, tile: usize) -> impl Iterator<Item = Rect> {
        self.grids().map(move |grid| grid.tile(tile).reached())
    }

    /// Makes an image: `fill` is given a film for each layer, and puts the tiles on them.
    pub fn resolve<R>(
        &self,
        fill: impl FnOnce(&[Film]) -> Result<R, Error>,
    ) -> Result<(Image, R), Error> {
        let mut image = Image::blank(self)?;
        crate::accel::claim_pages(bytemuck::cast_slice_mut(&mut image.pixels));
        let films = self.films(&mut image);
        let result = fill(&films)?;
        films.into_iter().for_each(Film::finish);
        image.clip_terms();
        Ok((image, result))
    }

    /// Like [`resolve`](Self::resolve) for a layout without stages, but returns the picture's bytes
    /// as `store` writes them.
    pub fn resolve_stored(
        &self,
        store: &dyn PixelStore,
        fill: impl FnOnce(&[Film]) -> Result<(), Error>,
    ) -> Result<Vec<u8>, Error> {
        let mut bytes = self.zeros(store.bytes_per_pixel())?;
        crate::accel::claim_pages(&mut bytes);
        let grid = TileGrid::new(self.size, self.margin);
        let film = Film::storing(store, &mut bytes, grid, self.window, true);
        fill(std::slice::from_ref(&film))?;
        film.finish();
        Ok(bytes)
    }

    /// A list with `count` zeros for each pixel of the window.
    pub(super) fn zeros<T: bytemuck::Zeroable>(&self, count: usize) -> Result<Vec<T>, Error> {
        let (width, height) = (self.window.width(), self.window.height());
        let mut zeros = bytemuck::try_zeroed_vec(width * height * count).map_err(|()| {
            Error::saying(format!("there is not enough memory for an image of {width} x {height}"))
        })?;
        crate::accel::prefer_huge_pages(&mut zeros);
        Ok(zeros)
    }

    /// Calls `fill` with a film for each layer, but makes no finished image. This is for callers
    /// that need only the tiles' pieces.
    pub fn fill_films(&self, fill: impl FnOnce(&[Film]) -> Result<(), Error>) -> Result<(), Error> {
        fill(&self.films(&mut Image::blank(self)?))
    }

    fn films<'a>(&self, image: &'a mut Image) -> Vec<Film<'a>> {
        let layers = [&mut image.pixels]
            .into_iter()
            .chain(image.stages.iter_mut().map(|(_, pixels)| pixels));
        layers
            .zip(self.grids())
            .enumerate()
            .map(|(layer, (pixels, grid))| Film::new(pixels, grid, self.window, layer == 0))
            .collect()
    }
}
