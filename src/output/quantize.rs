//! Converts linear light to the integers of an image file. The steps are the tone curve, clamping
//! to [0, 1], the sRGB curve, and rounding.

use crate::math::{linear_to_srgb, nearest_whole, srgb_to_linear};
use crate::render::Image;
use crate::scene::ToneCurve;
use rayon::prelude::*;
use std::sync::LazyLock;

/// The number of cells into which the sRGB table divides [0, 1]. They are so narrow that none holds
/// more than one boundary between two 8-bit codes.
const CELLS: usize = 4096;

/// A lookup table for sRGB encoding. For each cell it holds the 8-bit code at the cell's start, and
/// the linear value at which the next code begins. It rounds exactly as the formula does, but
/// avoids the slow `powf`.
static SRGB_CODES: LazyLock<Vec<(u8, f32)>> = LazyLock::new(|| {
    let cell = |index: usize| {
        let code = (linear_to_srgb((index as f32 - 0.5).max(0.0) / CELLS as f32) * 255.0).round();
        (code as u8, srgb_to_linear((code + 0.5) / 255.0))
    };
    (0..=CELLS).map(cell).collect()
});

pub(super) fn eight_bits(image: &Image, with_alpha: bool) -> Vec<u8> {
    let linear = |value: f32| [nearest_whole(value * 255.0) as u8];
    if !image.output_encoding.is_srgb {
        return quantize(image, with_alpha, linear, linear);
    }
    let codes = &*SRGB_CODES;
    let srgb = |value: f32| {
        let (code, next) = codes[usize::from(nearest_whole(value * CELLS as f32))];
        [code + u8::from(value >= next)]
    };
    quantize(image, with_alpha, srgb, linear)
}

pub(super) fn sixteen_bits(image: &Image, with_alpha: bool) -> Vec<u8> {
    let linear = |value: f32| nearest_whole(value * 65535.0).to_be_bytes();
    quantize(
        image,
        with_alpha,
        |value| linear(if image.output_encoding.is_srgb { linear_to_srgb(value) } else { value }),
        linear,
    )
}

/// Converts the image to bytes. `color` and `alpha` each encode one value in [0, 1] as `N` bytes.
fn quantize<const N: usize>(
    image: &Image,
    with_alpha: bool,
    color: impl Fn(f32) -> [u8; N] + Sync,
    alpha: impl Fn(f32) -> [u8; N] + Sync,
) -> Vec<u8> {
    let (width, channels, tone) =
        (image.width as usize, if with_alpha { 4 } else { 3 }, image.output_encoding.tone);
    let stored = |light: f32| color(if light < 1.0 { light } else { 1.0 });
    let mut bytes = vec![0; image.pixels.len() * channels * N];
    crate::accel::prefer_huge_pages(&mut bytes);
    let rows = bytes.par_chunks_mut(width * channels * N).zip(image.pixels.par_chunks(width));
    rows.for_each_init(Vec::new, |colors: &mut Vec<[f32; 3]>, (row, pixels)| {
        colors.clear();
        colors.extend(pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]));
        if with_alpha || tone != ToneCurve::None {
            for (color, &[.., cover]) in colors.iter_mut().zip(pixels) {
                // The image has premultiplied alpha and these files do not, so divide by alpha.
                let cover = if with_alpha { cover } else { 1.0 };
                *color =
                    color.map(|light| if cover > 1e-6 { tone.apply(light / cover) } else { 0.0 });
            }
        }
        let values = row.as_chunks_mut::<N>().0;
        if with_alpha {
            let sources = colors.iter().zip(pixels);
            for (out, (&[red, green, blue], &[.., cover])) in
                values.as_chunks_mut().0.iter_mut().zip(sources)
            {
                *out = [stored(red), stored(green), stored(blue), alpha(cover)];
            }
        } else {
            for (out, &light) in values.iter_mut().zip(colors.as_flattened()) {
                *out = stored(light);
            }
        }
    });
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::OutputEncoding;

    #[test]
    fn the_table_rounds_as_the_formula_does() {
        let pixels: Vec<_> = (0..=110_000).map(|step| [step as f32 / 100_000.0; 4]).collect();
        let output_encoding =
            OutputEncoding { tone: ToneCurve::None, is_srgb: true, is_16_bit: false };
        let image = Image {
            width: pixels.len() as u32,
            height: 1,
            pixels,
            stages: Vec::new(),
            has_alpha: false,
            output_encoding,
        };
        for (code, pixel) in eight_bits(&image, false).into_iter().step_by(3).zip(&image.pixels) {
            assert!(
                (f32::from(code) - linear_to_srgb(pixel[0].min(1.0)) * 255.0).abs() < 0.5001,
                "{}",
                pixel[0]
            );
        }
    }
}
