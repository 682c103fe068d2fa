//! Encodes an image in each file format.

use super::{Format, quantize::Quantizer};
use crate::render::Image;
use crate::scene::OutputEncoding;
use exr::prelude::{
    AnyChannel, AnyChannels, AttributeValue, Encoding, FlatSamples, Text, WritableImage,
};
use image::{ExtendedColorType, ImageEncoder, codecs::jpeg::JpegEncoder};
use std::io::{self, Seek, Write};

const JPEG_QUALITY: u8 = 95;

impl Image {
    /// Writes the image in a format. If the format has no alpha, transparent parts are black. Only
    /// EXR also holds the [stages](Self::stage) (AOVs), as layers.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write(&self, format: Format, out: impl Write + Seek) -> io::Result<()> {
        self.encode(format, None, out)
    }

    /// Encodes the image. `comment`, a short line of ASCII, goes into the file's header unchanged.
    pub(crate) fn encode(
        &self,
        format: Format,
        comment: Option<&str>,
        out: impl Write + Seek,
    ) -> io::Result<()> {
        if format == Format::Exr {
            return self.write_exr(comment, out).map_err(io::Error::other);
        }
        let is_16_bit = self.output_encoding.is_16_bit && format != Format::Jpeg;
        let has_alpha = self.has_alpha && format.has_alpha();
        let encoding = OutputEncoding { is_16_bit, ..self.output_encoding };
        let bytes = Quantizer { encoding, with_alpha: has_alpha }.image(self);
        let (width, height) = (self.width, self.height);
        let is_linear = self.holds_light && !encoding.is_srgb;
        IntegerImage { width, height, bytes, has_alpha, is_16_bit, is_linear }
            .encode(format, comment, out)
    }

    fn write_exr(&self, comment: Option<&str>, out: impl Write + Seek) -> exr::error::Result<()> {
        let channel = |name: &str, pixels: &[[f32; 4]], index: usize| {
            AnyChannel::new(
                name,
                FlatSamples::F32(pixels.iter().map(|pixel| pixel[index]).collect()),
            )
        };
        let own =
            ["R", "G", "B", "A"].into_iter().take(if self.has_alpha { 4 } else { 3 }).enumerate();
        let mut channels: Vec<_> =
            own.map(|(index, name)| channel(name, &self.pixels, index)).collect();
        for (stage, pixels) in &self.stages {
            let names = stage.channels().iter().map(|name| format!("{}.{name}", stage.name()));
            channels.extend(names.enumerate().map(|(index, name)| channel(&name, pixels, index)));
        }
        let size = (self.width as usize, self.height as usize);
        let mut image = exr::image::Image::from_encoded_channels(
            size,
            Encoding::SMALL_LOSSLESS,
            AnyChannels::sort(channels.into()),
        );
        if let Some(comment) = comment {
            image
                .attributes
                .other
                .insert(Text::from("lancer"), AttributeValue::Text(comment.into()));
        }
        image.write().to_buffered(out)
    }
}

/// An image as the integers that a PNG, JPEG or PPM file holds.
pub(crate) struct IntegerImage {
    pub width: u32,
    pub height: u32,
    pub bytes: Vec<u8>,
    pub has_alpha: bool,
    pub is_16_bit: bool,
    /// Whether the integers are proportional to light. Otherwise they are to be displayed as sRGB.
    pub is_linear: bool,
}

impl IntegerImage {
    /// Encodes the image in a format that has its depth and its channels.
    pub fn encode(&self, format: Format, comment: Option<&str>, out: impl Write) -> io::Result<()> {
        match format {
            Format::Png => self.write_png(comment, out),
            Format::Jpeg => self.write_jpeg(comment, out),
            Format::Ppm => self.write_ppm(comment, out),
            Format::Exr => unreachable!("EXR is written from floats"),
        }
    }

    fn write_png(&self, comment: Option<&str>, out: impl Write) -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.width, self.height);
        encoder.set_color(if self.has_alpha { png::ColorType::Rgba } else { png::ColorType::Rgb });
        encoder.set_depth(if self.is_16_bit {
            png::BitDepth::Sixteen
        } else {
            png::BitDepth::Eight
        });
        declare_encoding(&mut encoder, self.is_linear);
        encoder.set_compression(png::Compression::Fast);
        if let Some(comment) = comment {
            encoder.add_text_chunk("Comment".to_owned(), comment.to_owned())?;
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.bytes)?;
        Ok(writer.finish()?)
    }

    fn write_jpeg(&self, comment: Option<&str>, mut out: impl Write) -> io::Result<()> {
        let mut bytes = Vec::new();
        JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY)
            .write_image(&self.bytes, self.width, self.height, ExtendedColorType::Rgb8)
            .map_err(io::Error::other)?;
        // The comment goes after the start marker and the JFIF segment, whose length is in bytes 4
        // and 5.
        let (head, rest) =
            bytes.split_at(4 + usize::from(u16::from_be_bytes([bytes[4], bytes[5]])));
        let segment =
            comment.map(|text| [&[0xff, 0xfe, 0, text.len() as u8 + 2], text.as_bytes()].concat());
        [head, &segment.unwrap_or_default(), rest]
            .into_iter()
            .try_for_each(|part| out.write_all(part))
    }

    fn write_ppm(&self, comment: Option<&str>, mut out: impl Write) -> io::Result<()> {
        let comment = comment.map(|text| format!("# {text}\n")).unwrap_or_default();
        let (width, height, white) =
            (self.width, self.height, if self.is_16_bit { 65535 } else { 255 });
        write!(out, "P6\n{comment}{width} {height}\n{white}\n")?;
        out.write_all(&self.bytes)
    }
}

/// Makes a PNG say how its integers stand for light. A `gAMA` chunk holds the exponent in
/// `value = lightᵉ`. Beside an `sRGB` chunk it is the fallback for readers that know only `gAMA`.
pub(super) fn declare_encoding(encoder: &mut png::Encoder<impl Write>, is_linear: bool) {
    if is_linear {
        encoder.set_source_gamma(png::ScaledFloat::new(1.0));
    } else {
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        encoder.set_source_gamma(png::ScaledFloat::from_scaled(45_455));
    }
}
