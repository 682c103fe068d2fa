//! The formats that the `image` crate reads in full: PNG, JPEG, TGA, BMP, WebP, GIF and PNM.

use super::raster::{Orientation, Raster};
use super::size::{DEFLATE_RATIO, Size};
use crate::texture::Texels;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use std::io::Cursor;

const FORMATS: &str =
    "it is not a PNG, JPEG, TGA, BMP, TIFF, WebP, GIF, PNM, HDR, EXR or KTX2 image";

pub(super) fn read(bytes: &[u8]) -> Result<Raster, String> {
    // TGA is the only format without a signature, so an unrecognised file is tried as TGA.
    let format = image::guess_format(bytes).ok().filter(|format| format.reading_enabled());
    let mut reader =
        ImageReader::with_format(Cursor::new(bytes), format.unwrap_or(ImageFormat::Tga));
    let mut allowance = image::Limits::no_limits();
    allowance.max_alloc = Some((bytes.len() as u64).saturating_mul(40_000).max(1 << 26));
    reader.limits(allowance);
    let explain = |cause: image::ImageError| {
        if format.is_some() { cause.to_string().trim().to_owned() } else { FORMATS.to_owned() }
    };
    let mut decoder = reader.into_decoder().map_err(explain)?;

    let size = checked_size(&decoder, bytes, format)
        .map_err(|cause| if format.is_some() { cause } else { format!("{FORMATS}, or {cause}") })?;
    let orientation = decoder.orientation().map_or(1, |tag| tag.to_exif());
    let image = DynamicImage::from_decoder(decoder).map_err(explain)?;
    let channels = usize::from(image.color().channel_count());
    Ok(Raster {
        orientation: Orientation::from_exif(orientation.into()),
        is_premultiplied: format.is_none() && is_premultiplied_tga(bytes),
        ..Raster::new(size, channels, texels(image)?)
    })
}

fn checked_size(
    decoder: &impl ImageDecoder,
    bytes: &[u8],
    format: Option<ImageFormat>,
) -> Result<Size, String> {
    let (width, height) = decoder.dimensions();
    let size = Size::new(width as usize, height as usize)?;
    match format {
        // Lossless WebP spends no bits on a pixel that can have only one value, so a flat image of
        // any size fits in a few dozen bytes.
        Some(ImageFormat::WebP) if memchr::memmem::find(bytes, b"VP8L").is_some() => {}
        // Run-length coding encodes at most 128 pixels in a byte.
        None | Some(ImageFormat::Bmp | ImageFormat::Pnm) => size.check_length(bytes.len(), 128)?,
        // No other format does better than a PNG with one bit a pixel.
        Some(_) => size.check_length(bytes.len(), 8 * DEFLATE_RATIO)?,
    }
    size.check_memory(decoder.color_type().bytes_per_pixel().into())?;
    Ok(size)
}

/// A TGA file may end in a footer that gives the offset of an extension area. The last of that
/// area's 495 bytes is the kind of alpha, and 4 means premultiplied.
fn is_premultiplied_tga(bytes: &[u8]) -> bool {
    let Some(&[.., a, b, c, d, _, _, _, _]) = bytes.strip_suffix(b"TRUEVISION-XFILE.\0") else {
        return false;
    };
    let offset = u32::from_le_bytes([a, b, c, d]) as usize;
    offset > 0 && bytes.get(offset..).and_then(|area| area.get(494)) == Some(&4)
}

fn texels(image: DynamicImage) -> Result<Texels, String> {
    let color = image.color();
    Ok(match image {
        DynamicImage::ImageLuma16(image) => Texels::U16(image.into_raw()),
        DynamicImage::ImageLumaA16(image) => Texels::U16(image.into_raw()),
        DynamicImage::ImageRgb16(image) => Texels::U16(image.into_raw()),
        DynamicImage::ImageRgba16(image) => Texels::U16(image.into_raw()),
        image if color.bytes_per_pixel() == color.channel_count() => Texels::U8(image.into_bytes()),
        _ => return Err(format!("its pixels are of an unknown kind, {color:?}")),
    })
}
