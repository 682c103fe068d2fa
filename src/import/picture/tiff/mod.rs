//! TIFF and BigTIFF: a directory of tags that describe the image, and strips or tiles of samples.
//!
//! The `tiff` crate parses the tags and decompresses the samples. What the samples mean, which TIFF
//! calls their photometric interpretation, is worked out here.

mod chunks;
mod color;
mod jpeg;
mod patched;
mod tags;

use super::raster::Raster;
use crate::texture::Texels;
use chunks::read_samples;
use color::{expand_palette, to_grey_or_rgb};
use tags::{Photometric, Tags};
use tiff::TiffError;
use tiff::decoder::DecodingResult;

pub(super) fn read(bytes: &[u8]) -> Result<Raster, String> {
    let tags = Tags::read(bytes)?;
    let texels = match (tags.is_unsigned, tags.bits) {
        (true, ..=8) => {
            let mut samples = read_samples(bytes, &tags, of_8_bits)?;
            if tags.photometric == Photometric::Palette {
                expand_palette(&samples, &tags)?
            } else {
                widen(&mut samples, tags.bits);
                Texels::U8(to_grey_or_rgb(samples, &tags))
            }
        }
        (true, 16) => {
            let samples = read_samples(bytes, &tags, of_16_bits)?;
            if tags.photometric == Photometric::Palette {
                expand_palette(&samples, &tags)?
            } else {
                Texels::U16(to_grey_or_rgb(samples, &tags))
            }
        }
        _ => Texels::F32(to_grey_or_rgb(read_samples(bytes, &tags, as_floats)?, &tags)),
    };
    Ok(Raster {
        orientation: tags.orientation,
        is_premultiplied: tags.is_premultiplied,
        ..Raster::new(tags.size, tags.image_channels(), texels)
    })
}

fn explain(cause: TiffError) -> String {
    match cause {
        TiffError::IoError(cause) if cause.kind() == std::io::ErrorKind::UnexpectedEof => {
            "it ends too early".to_owned()
        }
        TiffError::UnsupportedError(what) => {
            format!("it uses a feature of TIFF that is not read ({what})")
        }
        cause => format!("it is a damaged TIFF file ({cause})"),
    }
}

fn of_8_bits(chunk: DecodingResult) -> Option<Vec<u8>> {
    if let DecodingResult::U8(samples) = chunk { Some(samples) } else { None }
}

fn of_16_bits(chunk: DecodingResult) -> Option<Vec<u16>> {
    if let DecodingResult::U16(samples) = chunk { Some(samples) } else { None }
}

/// Converts the samples that a texture cannot hold as integers. An integer is divided by the
/// largest value of its type, so signed ones run from −1 to 1.
fn as_floats(chunk: DecodingResult) -> Option<Vec<f32>> {
    fn each<T>(samples: Vec<T>, convert: impl Fn(T) -> f32) -> Option<Vec<f32>> {
        Some(samples.into_iter().map(convert).collect())
    }
    match chunk {
        DecodingResult::U8(_) | DecodingResult::U16(_) => None,
        DecodingResult::U32(samples) => each(samples, |x| x as f32 / u32::MAX as f32),
        DecodingResult::U64(samples) => each(samples, |x| x as f32 / u64::MAX as f32),
        DecodingResult::I8(samples) => each(samples, |x| f32::from(x) / f32::from(i8::MAX)),
        DecodingResult::I16(samples) => each(samples, |x| f32::from(x) / f32::from(i16::MAX)),
        DecodingResult::I32(samples) => each(samples, |x| x as f32 / i32::MAX as f32),
        DecodingResult::I64(samples) => each(samples, |x| x as f32 / i64::MAX as f32),
        DecodingResult::F16(samples) => each(samples, |x| x.to_f32()),
        DecodingResult::F32(samples) => Some(samples),
        DecodingResult::F64(samples) => each(samples, |x| x as f32),
    }
}

/// Scales samples of 1, 2 or 4 bits so that the largest becomes 255.
fn widen(samples: &mut [u8], bits: usize) {
    if bits < 8 {
        let factor = u8::MAX / ((1 << bits) - 1);
        samples.iter_mut().for_each(|sample| *sample *= factor);
    }
}
