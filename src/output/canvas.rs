//! A picture in the 8-bit values of a screen, on which figures are put together and labelled.

use super::quantize::Quantizer;
use crate::render::Image;
use crate::scene::OutputEncoding;
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

pub(crate) type Rgb = [u8; 3];

#[derive(Clone)]
pub(crate) struct Canvas {
    pub width: usize,
    pub height: usize,
    /// Row by row from the top left.
    pub pixels: Vec<Rgb>,
}

/// One of two sizes of a typeface in which all letters are equally wide.
#[derive(Clone, Copy)]
pub(crate) struct Font(RasterHeight);

impl Font {
    pub const SMALL: Self = Self(RasterHeight::Size20);
    pub const LARGE: Self = Self(RasterHeight::Size32);

    /// The width and the height of a letter, in pixels.
    pub fn letter(self) -> [usize; 2] {
        [get_raster_width(FontWeight::Regular, self.0), self.0.val()]
    }
}

impl Canvas {
    pub fn filled([width, height]: [usize; 2], color: Rgb) -> Self {
        Self { width, height, pixels: vec![color; width * height] }
    }

    /// The values that an opaque 8-bit file of this image would hold.
    pub fn of(image: &Image) -> Self {
        let encoding = OutputEncoding { is_16_bit: false, ..image.output_encoding };
        let pixels = Quantizer { encoding, with_alpha: false }.image(image).as_chunks().0.to_vec();
        Self { width: image.width as usize, height: image.height as usize, pixels }
    }

    pub fn to_image(&self) -> Image {
        Image::plain(
            self.width,
            self.pixels.iter().map(|pixel| pixel.map(|x| f32::from(x) / 255.0)),
        )
    }

    /// A copy in which each pixel has become a square of `factor` x `factor`.
    pub fn enlarged(&self, factor: usize) -> Self {
        let (width, height) = (self.width * factor, self.height * factor);
        let pixel = |k: usize| self.pixels[k / width / factor * self.width + k % width / factor];
        Self { width, height, pixels: (0..width * height).map(pixel).collect() }
    }

    /// Lays a colour over one pixel, with an opacity from 0 to 1. Nothing happens off the canvas.
    pub fn blend(&mut self, [x, y]: [usize; 2], color: Rgb, opacity: f32) {
        if x < self.width && y < self.height {
            for (own, new) in self.pixels[y * self.width + x].iter_mut().zip(color) {
                *own = (f32::from(*own) * (1.0 - opacity) + f32::from(new) * opacity).round() as u8;
            }
        }
    }

    /// Lays a colour over every pixel, with the opacities given row by row.
    pub fn blend_all(&mut self, color: Rgb, opacities: impl IntoIterator<Item = f32>) {
        for (k, opacity) in (0..self.pixels.len()).zip(opacities) {
            self.blend([k % self.width, k / self.width], color, opacity);
        }
    }

    /// Copies another canvas onto this one, in which it must fit.
    pub fn paste(&mut self, [left, top]: [usize; 2], other: &Self) {
        for (y, row) in other.pixels.chunks(other.width).enumerate() {
            self.pixels[(top + y) * self.width + left..][..row.len()].copy_from_slice(row);
        }
    }

    /// Writes one line of ASCII from its top left corner. Any other letter leaves a gap.
    pub fn write(&mut self, [left, top]: [usize; 2], text: &str, font: Font, color: Rgb) {
        for (letter, left) in text.chars().zip((left..).step_by(font.letter()[0])) {
            let glyph = get_raster(letter, FontWeight::Regular, font.0);
            for (y, row) in glyph.iter().flat_map(|glyph| glyph.rows()).enumerate() {
                for (x, &coverage) in row.iter().enumerate() {
                    self.blend([left + x, top + y], color, f32::from(coverage) / 255.0);
                }
            }
        }
    }
}
