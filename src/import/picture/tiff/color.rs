//! Converts the samples of each photometric interpretation to grey or RGB. Alpha stays last.

use super::tags::{Photometric, Tags};
use crate::texture::Texels;

/// A type in which a texture holds its values.
pub(super) trait Sample: bytemuck::Pod + Into<f32> {
    /// The value that stands for full intensity.
    const FULL: f32;

    /// Converts a value. For an integer, it is rounded down and clamped.
    fn from_f32(value: f32) -> Self;
}

impl Sample for u8 {
    const FULL: f32 = 255.0;

    fn from_f32(value: f32) -> Self {
        value as Self
    }
}

impl Sample for u16 {
    const FULL: f32 = 65535.0;

    fn from_f32(value: f32) -> Self {
        value as Self
    }
}

impl Sample for f32 {
    const FULL: f32 = 1.0;

    fn from_f32(value: f32) -> Self {
        value
    }
}

/// Converts samples that are not a palette's indices. No pixel grows, so this is done in place.
pub(super) fn to_grey_or_rgb<T: Sample>(mut samples: Vec<T>, tags: &Tags) -> Vec<T> {
    let (used, channels) = (tags.used_samples(), tags.image_channels());
    match tags.photometric {
        Photometric::BlackIsZero | Photometric::Rgb | Photometric::Palette => {}
        Photometric::WhiteIsZero => {
            for grey in samples.iter_mut().step_by(used) {
                *grey = T::from_f32(T::FULL - (*grey).into());
            }
        }
        Photometric::YCbCr => {
            for pixel in samples.chunks_mut(used) {
                let rgb = ycbcr_to_rgb([0, 1, 2].map(|index| pixel[index].into()));
                pixel[..3].copy_from_slice(&rgb.map(|value| T::from_f32(value + 0.5)));
            }
        }
        Photometric::Cmyk => {
            for pixel in 0..tags.size.pixels() {
                let (from, to) = (pixel * used, pixel * channels);
                // Each ink absorbs its share of one primary, and black absorbs all three:
                // red = (1 − cyan)(1 − black).
                let unblackened = 1.0 - samples[from + 3].into() / T::FULL;
                for ink in 0..3 {
                    let primary = (T::FULL - samples[from + ink].into()) * unblackened;
                    samples[to + ink] = T::from_f32(primary);
                }
                if tags.has_alpha {
                    samples[to + 3] = samples[from + 4];
                }
            }
            samples.truncate(tags.size.pixels() * channels);
        }
    }
    samples
}

/// JPEG's conversion from luma and the two colour differences, each from 0 to 255.
fn ycbcr_to_rgb([luma, blue, red]: [f32; 3]) -> [f32; 3] {
    let (blue, red) = (blue - 128.0, red - 128.0);
    [luma + 1.402 * red, luma - 0.344_136 * blue - 0.714_136 * red, luma + 1.772 * blue]
}

/// Replaces each index by its colour.
pub(super) fn expand_palette<T: Copy + Into<usize>>(
    samples: &[T],
    tags: &Tags,
) -> Result<Texels, String> {
    let (map, colors) = (&tags.color_map, 1 << tags.bits);
    if map.len() != 3 * colors {
        return Err(format!("its palette does not have {colors} colours"));
    }
    // A palette has 16 bits, but most hold 8-bit colours. Programs store those times 257, times
    // 256 or unchanged, and in each case 255 is meant as full intensity.
    let is_scaled_by =
        |factor: &u16| map.iter().all(|value| value % factor == 0 && value / factor < 256);
    Ok(match [257, 256, 1].into_iter().find(is_scaled_by) {
        Some(factor) => {
            let map: Vec<_> = map.iter().map(|value| (value / factor) as u8).collect();
            Texels::U8(look_up(samples, &map, tags)?)
        }
        None => Texels::U16(look_up(samples, map, tags)?),
    })
}

fn look_up<T: Copy + Into<usize>, Value: Sample>(
    samples: &[T],
    map: &[Value],
    tags: &Tags,
) -> Result<Vec<Value>, String> {
    let (channels, colors) = (tags.image_channels(), map.len() / 3);
    let mut values = tags.size.zeros(channels)?;
    for (texel, pixel) in values.chunks_mut(channels).zip(samples.chunks(tags.used_samples())) {
        for primary in 0..3 {
            texel[primary] = map[primary * colors + pixel[0].into()];
        }
        if tags.has_alpha {
            let alpha = pixel[1].into() as f32 / (colors - 1) as f32;
            texel[3] = Value::from_f32((alpha * Value::FULL).round());
        }
    }
    Ok(values)
}
