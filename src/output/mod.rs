//! Image files.

mod destination;
mod develop;

pub use destination::Destination;

use crate::error::{Diagnostic, Error};
use crate::render::Image;
use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
use image::{ExtendedColorType, ImageEncoder};
use std::io::{self, Seek, Write};
use std::path::Path;

const JPEG_QUALITY: u8 = 95;

/// A kind of image file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// 8 or 16 bits, with alpha if the background is transparent.
    Png,
    /// 8 bits, at quality 95.
    Jpeg,
    /// Binary (P6), 8 or 16 bits.
    Ppm,
    /// OpenEXR: linear 32-bit floats, unclamped, with alpha if the background is transparent.
    Exr,
}

impl Format {
    /// The format that a file name's extension stands for, in any letter case.
    ///
    /// # Errors
    ///
    /// If it stands for none.
    pub fn of(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        match path
            .extension()
            .map(|extension| extension.to_string_lossy().to_lowercase())
            .as_deref()
        {
            Some("png") => Ok(Self::Png),
            Some("jpg" | "jpeg") => Ok(Self::Jpeg),
            Some("ppm") => Ok(Self::Ppm),
            Some("exr") => Ok(Self::Exr),
            _ => Err(Diagnostic::error(format!(
                "cannot tell an image format from the name `{}`",
                path.display()
            ))
            .hint("end it in .png, .jpg, .ppm or .exr")
            .into()),
        }
    }

    /// Whether it can store a transparent background.
    pub fn has_alpha(self) -> bool {
        matches!(self, Self::Png | Self::Exr)
    }
}

impl Image {
    /// Writes the image in the [`Format`] that the file's extension names. The file is written
    /// whole or not at all.
    ///
    /// # Errors
    ///
    /// If the extension is unknown, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let format = Format::of(&path)?;
        Destination::new(path)?.write(|file| self.write(format, file))
    }

    /// Writes the image in a format. Where that has no alpha, transparent parts are black.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write(&self, format: Format, mut out: impl Write + Seek) -> io::Result<()> {
        let (width, height, is_16_bit) = (self.width, self.height, self.development.is_16_bit);
        match format {
            Format::Png => {
                let kinds = [
                    [ExtendedColorType::Rgb8, ExtendedColorType::Rgba8],
                    [ExtendedColorType::Rgb16, ExtendedColorType::Rgba16],
                ];
                let bytes = match is_16_bit {
                    true => develop::sixteen_bits(self, self.has_alpha, u16::to_ne_bytes),
                    false => develop::eight_bits(self, self.has_alpha),
                };
                let kind = kinds[usize::from(is_16_bit)][usize::from(self.has_alpha)];
                PngEncoder::new(out)
                    .write_image(&bytes, width, height, kind)
                    .map_err(io::Error::other)
            }
            Format::Jpeg => JpegEncoder::new_with_quality(out, JPEG_QUALITY)
                .write_image(
                    &develop::eight_bits(self, false),
                    width,
                    height,
                    ExtendedColorType::Rgb8,
                )
                .map_err(io::Error::other),
            Format::Ppm => {
                write!(out, "P6\n{width} {height}\n{}\n", if is_16_bit { 65535 } else { 255 })?;
                out.write_all(&if is_16_bit {
                    develop::sixteen_bits(self, false, u16::to_be_bytes)
                } else {
                    develop::eight_bits(self, false)
                })
            }
            Format::Exr => self.write_exr(out).map_err(io::Error::other),
        }
    }

    fn write_exr(&self, out: impl Write + Seek) -> exr::error::Result<()> {
        use exr::prelude::{Encoding, SpecificChannels, Vec2, WritableImage};
        let size = (self.width as usize, self.height as usize);
        let pixel = |Vec2(x, y): Vec2<usize>| self.pixels[y * size.0 + x];
        if self.has_alpha {
            let channels =
                SpecificChannels::rgba(|place| <(f32, f32, f32, f32)>::from(pixel(place)));
            exr::image::Image::from_encoded_channels(size, Encoding::SMALL_LOSSLESS, channels)
                .write()
                .to_buffered(out)
        } else {
            let channels =
                SpecificChannels::rgb(|place| (pixel(place)[0], pixel(place)[1], pixel(place)[2]));
            exr::image::Image::from_encoded_channels(size, Encoding::SMALL_LOSSLESS, channels)
                .write()
                .to_buffered(out)
        }
    }
}
