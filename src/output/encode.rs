//! Encodes an image in each file format.

use super::{Format, quantize};
use crate::render::Image;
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
        mut out: impl Write + Seek,
    ) -> io::Result<()> {
        let (width, height) = (self.width, self.height);
        match format {
            Format::Png => {
                let mut encoder = self.png_encoder(out);
                if let Some(comment) = comment {
                    encoder.add_text_chunk("Comment".to_owned(), comment.to_owned())?;
                }
                let mut writer = encoder.write_header()?;
                writer.write_image_data(&self.whole_numbers(self.has_alpha))?;
                Ok(writer.finish()?)
            }
            Format::Jpeg => {
                let mut bytes = Vec::new();
                JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY)
                    .write_image(
                        &quantize::eight_bits(self, false),
                        width,
                        height,
                        ExtendedColorType::Rgb8,
                    )
                    .map_err(io::Error::other)?;
                // The comment goes after the start marker and the JFIF segment, whose length is in
                // bytes 4 and 5.
                let (head, rest) =
                    bytes.split_at(4 + usize::from(u16::from_be_bytes([bytes[4], bytes[5]])));
                let segment = comment
                    .map(|text| [&[0xff, 0xfe, 0, text.len() as u8 + 2], text.as_bytes()].concat());
                [head, &segment.unwrap_or_default(), rest]
                    .into_iter()
                    .try_for_each(|part| out.write_all(part))
            }
            Format::Ppm => {
                let comment = comment.map(|text| format!("# {text}\n")).unwrap_or_default();
                write!(
                    out,
                    "P6\n{comment}{width} {height}\n{}\n",
                    if self.output_encoding.is_16_bit { 65535 } else { 255 }
                )?;
                out.write_all(&self.whole_numbers(false))
            }
            Format::Exr => self.write_exr(comment, out).map_err(io::Error::other),
        }
    }

    fn png_encoder<W: Write>(&self, out: W) -> png::Encoder<'static, W> {
        let mut encoder = png::Encoder::new(out, self.width, self.height);
        encoder.set_color(if self.has_alpha { png::ColorType::Rgba } else { png::ColorType::Rgb });
        encoder.set_depth(if self.output_encoding.is_16_bit {
            png::BitDepth::Sixteen
        } else {
            png::BitDepth::Eight
        });
        encoder.set_compression(png::Compression::Fast);
        encoder
    }

    fn whole_numbers(&self, with_alpha: bool) -> Vec<u8> {
        match self.output_encoding.is_16_bit {
            true => quantize::sixteen_bits(self, with_alpha),
            false => quantize::eight_bits(self, with_alpha),
        }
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
