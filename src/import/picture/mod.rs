//! Image files, recognised by their content.

use crate::limits;
use crate::texture::{Image, Texels};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, metadata::Orientation};
use std::io::Cursor;

const FORMATS: &str = "it is not a PNG, JPEG, TGA, BMP, TIFF, WebP, GIF, PNM, HDR or EXR image";

/// Decodes an image file. If `is_turned` is set, the image's EXIF orientation is applied.
pub(crate) fn decode(bytes: &[u8], is_turned: bool) -> Result<Image, String> {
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

    let (width, height) = decoder.dimensions();
    check_size(width, height, bytes.len(), format)
        .map_err(|cause| if format.is_some() { cause } else { format!("{FORMATS}, or {cause}") })?;
    // Try the allocation first, so that a lack of memory gives an error message. The decoder would
    // abort the process.
    Vec::<u8>::new()
        .try_reserve_exact(decoder.total_bytes() as usize)
        .map_err(|_| format!("there is not enough memory for {width} x {height} pixels"))?;
    let orientation =
        decoder.orientation().ok().filter(|_| is_turned).unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).map_err(explain)?;
    image.apply_orientation(orientation);

    let (width, height, channels) = (
        image.width() as usize,
        image.height() as usize,
        usize::from(image.color().channel_count()),
    );
    let finite = |mut values: Vec<f32>| {
        values
            .iter_mut()
            .for_each(|value| *value = if value.is_nan() { 0.0 } else { value.clamp(-1e30, 1e30) });
        Texels::F32(values)
    };
    let texels = match image {
        DynamicImage::ImageLuma16(image) => Texels::U16(image.into_raw()),
        DynamicImage::ImageLumaA16(image) => Texels::U16(image.into_raw()),
        DynamicImage::ImageRgb16(image) => Texels::U16(image.into_raw()),
        DynamicImage::ImageRgba16(image) => Texels::U16(image.into_raw()),
        DynamicImage::ImageRgb32F(image) => finite(image.into_raw()),
        DynamicImage::ImageRgba32F(image) => finite(image.into_raw()),
        image if usize::from(image.color().bytes_per_pixel()) == channels => {
            Texels::U8(image.into_bytes())
        }
        image => return Err(format!("its pixels are of an unknown kind, {:?}", image.color())),
    };
    Ok(Image::new(width, height, channels, texels))
}

fn check_size(
    width: u32,
    height: u32,
    file_length: usize,
    format: Option<ImageFormat>,
) -> Result<(), String> {
    let pixels = u64::from(width) * u64::from(height);
    // An upper bound on the pixels that one byte of the file can encode: 128 with run-length
    // coding, and otherwise 8 one-bit pixels times 1032, the best ratio that Deflate achieves.
    let most_in_a_byte = match format {
        None | Some(ImageFormat::Bmp | ImageFormat::Pnm | ImageFormat::Hdr) => 128,
        Some(_) => 8 * 1032,
    };
    if pixels == 0 {
        Err("it has no pixels".to_owned())
    } else if width.max(height) > limits::IMAGE_SIDE || pixels > limits::IMAGE_PIXELS {
        Err(format!(
            "it is {width} x {height}, and the limits are {} a side and {} pixels",
            limits::IMAGE_SIDE,
            limits::IMAGE_PIXELS
        ))
    } else if pixels > (file_length as u64 * most_in_a_byte).max(1 << 24) {
        Err(format!(
            "it claims {width} x {height} pixels, which cannot fit in its {file_length} bytes"
        ))
    } else {
        Ok(())
    }
}
