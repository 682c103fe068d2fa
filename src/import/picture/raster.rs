//! Decoded pixels in the order of their file, and the steps that make an image of them.

use super::size::Size;
use crate::texture::{Image, Texels};

/// The steps that turn stored rows upright, in the order in which they are taken. Together they
/// give the eight ways to rotate and mirror a rectangle.
#[derive(Clone, Copy, Default)]
pub(super) struct Orientation {
    pub transposes: bool,
    pub flips_horizontally: bool,
    pub flips_vertically: bool,
}

impl Orientation {
    /// The meaning of the orientation tag of EXIF and TIFF. An unknown code changes nothing.
    pub fn from_exif(code: u16) -> Self {
        Self {
            transposes: matches!(code, 5..=8),
            flips_horizontally: matches!(code, 2 | 3 | 6 | 7),
            flips_vertically: matches!(code, 3 | 4 | 7 | 8),
        }
    }

    fn apply<T: Copy>(self, values: &mut Vec<T>, size: Size, channels: usize) {
        // With a constant number of channels, a pixel is moved in one step.
        match channels {
            1 => self.apply_to_pixels::<T, 1>(values, size),
            2 => self.apply_to_pixels::<T, 2>(values, size),
            3 => self.apply_to_pixels::<T, 3>(values, size),
            _ => self.apply_to_pixels::<T, 4>(values, size),
        }
    }

    fn apply_to_pixels<T: Copy, const N: usize>(self, values: &mut Vec<T>, size: Size) {
        if self.transposes {
            let pixels = values.as_chunks::<N>().0;
            let mut columns = Vec::with_capacity(pixels.len());
            for x in 0..size.width {
                columns.extend(pixels[x..].iter().step_by(size.width).copied());
            }
            *values = columns.into_flattened();
        }
        let width = self.upright_size(size).width;
        let mut rows: Vec<_> = values.as_chunks_mut::<N>().0.chunks_mut(width).collect();
        if self.flips_horizontally {
            rows.iter_mut().for_each(|row| row.reverse());
        }
        if self.flips_vertically {
            let middle = rows.len() / 2;
            let (upper, lower) = rows.split_at_mut(middle);
            for (above, below) in upper.iter_mut().zip(lower.iter_mut().rev()) {
                above.swap_with_slice(below);
            }
        }
    }

    fn upright_size(self, stored: Size) -> Size {
        if self.transposes { Size { width: stored.height, height: stored.width } } else { stored }
    }
}

pub(super) struct Raster {
    pub size: Size,
    /// The number of channels, from 1 to 4: grey, grey and alpha, RGB, or RGBA.
    pub channels: usize,
    pub texels: Texels,
    pub orientation: Orientation,
    /// Whether the format or the file says that its colours have been multiplied by alpha.
    pub is_premultiplied: bool,
}

impl Raster {
    /// A raster whose rows run from the top, and whose alpha, if it has any, is straight.
    pub fn new(size: Size, channels: usize, texels: Texels) -> Self {
        Self {
            size,
            channels,
            texels,
            orientation: Orientation::default(),
            is_premultiplied: false,
        }
    }

    /// Applies the orientation.
    pub fn upright(mut self) -> Self {
        let orientation = std::mem::take(&mut self.orientation);
        match &mut self.texels {
            Texels::U8(values) => orientation.apply(values, self.size, self.channels),
            Texels::U16(values) => orientation.apply(values, self.size, self.channels),
            Texels::F32(values) => orientation.apply(values, self.size, self.channels),
        }
        Self { size: orientation.upright_size(self.size), ..self }
    }

    /// Makes the image. Floats are made finite, because filtering would spread a NaN or an infinity
    /// to every texel near it.
    pub fn into_image(mut self) -> Image {
        if let Texels::F32(values) = &mut self.texels {
            for value in values {
                *value = if value.is_nan() { 0.0 } else { value.clamp(-1e30, 1e30) };
            }
        }
        let mut image = Image::new(self.size.width, self.size.height, self.channels, self.texels);
        image.is_premultiplied = self.is_premultiplied && image.has_alpha();
        image
    }
}
