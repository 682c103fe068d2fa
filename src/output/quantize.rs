//! Converts linear light to the integers of an image file. The steps are the tone curve, clamping
//! to [0, 1], the sRGB curve, and rounding.

use crate::math::{linear_to_srgb, nearest_whole, srgb_to_linear};
use crate::render::{Image, PixelStore};
use crate::scene::{OutputEncoding, ToneCurve};
use rayon::prelude::*;
use std::sync::{LazyLock, OnceLock};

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

/// Turns pixels into the bytes of a file, with the most significant byte of each value first.
#[derive(Clone, Copy)]
pub(super) struct Quantizer {
    pub encoding: OutputEncoding,
    pub with_alpha: bool,
}

impl Quantizer {
    fn bytes_per_pixel(self) -> usize {
        let channels = if self.with_alpha { 4 } else { 3 };
        channels * if self.encoding.is_16_bit { 2 } else { 1 }
    }

    pub fn image(self, image: &Image) -> Vec<u8> {
        const PIXELS_IN_A_TASK: usize = 4096;
        let mut bytes = vec![0; image.pixels.len() * self.bytes_per_pixel()];
        crate::accel::prefer_huge_pages(&mut bytes);
        let tasks = bytes.par_chunks_mut(PIXELS_IN_A_TASK * self.bytes_per_pixel());
        tasks
            .zip(image.pixels.par_chunks(PIXELS_IN_A_TASK))
            .for_each(|(bytes, pixels)| self.write(pixels, bytes));
        bytes
    }

    fn write(self, pixels: &[[f32; 4]], bytes: &mut [u8]) {
        let byte = |value: f32| [nearest_whole(value * 255.0) as u8];
        let word = |value: f32| nearest_whole(value * 65535.0).to_be_bytes();
        match (self.encoding.is_16_bit, self.encoding.is_srgb) {
            (false, false) => self.write_with(pixels, bytes, byte, byte),
            (false, true) => {
                let codes = &SRGB_CODES[..];
                let srgb = |value: f32| {
                    let (code, next) = codes[usize::from(nearest_whole(value * CELLS as f32))];
                    [code + u8::from(value >= next)]
                };
                self.write_with(pixels, bytes, srgb, byte);
            }
            (true, false) => self.write_with(pixels, bytes, word, word),
            (true, true) => {
                self.write_with(pixels, bytes, |value| word(linear_to_srgb(value)), word)
            }
        }
    }

    /// `color` and `alpha` each encode one value in [0, 1] as `N` bytes.
    fn write_with<const N: usize>(
        self,
        pixels: &[[f32; 4]],
        bytes: &mut [u8],
        color: impl Fn(f32) -> [u8; N],
        alpha: impl Fn(f32) -> [u8; N],
    ) {
        let (values, tone) = (bytes.as_chunks_mut::<N>().0, self.encoding.tone);
        let clamped = |light: f32| color(if light < 1.0 { light } else { 1.0 });
        let encoded = |[red, green, blue]: [f32; 3]| [clamped(red), clamped(green), clamped(blue)];
        let toned = |light| encoded(tone.apply(light));
        if self.with_alpha {
            for (out, &[red, green, blue, cover]) in values.as_chunks_mut().0.iter_mut().zip(pixels)
            {
                // The image has premultiplied alpha and these files do not, so divide by alpha.
                let own = |light: f32| if cover > 1e-6 { light / cover } else { 0.0 };
                let [red, green, blue] = toned([own(red), own(green), own(blue)]);
                *out = [red, green, blue, alpha(cover)];
            }
        } else if tone == ToneCurve::None {
            write_colors(pixels, values, encoded);
        } else {
            write_colors(pixels, values, toned);
        }
    }
}

fn write_colors<T>(pixels: &[[f32; 4]], values: &mut [T], encoded: impl Fn([f32; 3]) -> [T; 3]) {
    for (out, &[red, green, blue, _]) in values.as_chunks_mut().0.iter_mut().zip(pixels) {
        *out = encoded([red, green, blue]);
    }
}

/// A film's pixels as the three bytes that an opaque 8-bit file has for each. That takes less than a
/// fifth of the memory of floats. Each code is read back by itself, so the tone curve must not
/// [mix channels](ToneCurve::mixes_channels).
pub(crate) struct EightBits {
    quantizer: Quantizer,
    /// For each code, an amount of light that is written as that code. Only a checkpoint needs it.
    lights: OnceLock<[f32; 256]>,
}

impl EightBits {
    pub fn new(encoding: OutputEncoding) -> Self {
        let quantizer = Quantizer {
            encoding: OutputEncoding { is_16_bit: false, ..encoding },
            with_alpha: false,
        };
        Self { quantizer, lights: OnceLock::new() }
    }

    /// The least light that is written as this code or a greater one, by bisection. Positive floats
    /// have the same order as their bits.
    fn least_light(&self, code: usize) -> f32 {
        let (mut low, mut high) = (0, 1e9f32.to_bits());
        while low < high {
            let (middle, mut bytes) = (low.midpoint(high), [0; 3]);
            self.quantizer.write(&[[f32::from_bits(middle); 4]], &mut bytes);
            if usize::from(bytes[0]) < code { low = middle + 1 } else { high = middle }
        }
        f32::from_bits(low)
    }
}

impl PixelStore for EightBits {
    fn bytes_per_pixel(&self) -> usize {
        self.quantizer.bytes_per_pixel()
    }

    fn write(&self, pixels: &[[f32; 4]], bytes: &mut [u8]) {
        self.quantizer.write(pixels, bytes);
    }

    fn read(&self, bytes: &[u8], pixels: &mut [[f32; 4]]) {
        // The middle of a code's range is safe from the rounding of the tone curve.
        let middle = |code| self.least_light(code).midpoint(self.least_light(code + 1));
        let lights = self.lights.get_or_init(|| std::array::from_fn(middle));
        for (pixel, codes) in pixels.iter_mut().zip(bytes.as_chunks::<3>().0) {
            let [red, green, blue] = codes.map(|code| lights[usize::from(code)]);
            *pixel = [red, green, blue, 1.0];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_rounds_as_the_formula_does() {
        let store = EightBits::new(OutputEncoding { is_srgb: true, ..OutputEncoding::PLAIN });
        let pixels: Vec<_> = (0..=110_000).map(|step| [step as f32 / 100_000.0; 4]).collect();
        let mut bytes = vec![0; 3 * pixels.len()];
        store.write(&pixels, &mut bytes);
        for (code, [light, ..]) in bytes.into_iter().step_by(3).zip(pixels) {
            assert!(
                (f32::from(code) - linear_to_srgb(light.min(1.0)) * 255.0).abs() < 0.5001,
                "{light}"
            );
        }
    }

    #[test]
    fn every_code_is_read_as_a_light_that_is_written_as_that_code() {
        let codes = Vec::from_iter((0..3 * 256).map(|index| (index * 7) as u8));
        for tone in [ToneCurve::None, ToneCurve::Reinhard, ToneCurve::Filmic] {
            for is_srgb in [false, true] {
                let store = EightBits::new(OutputEncoding { tone, is_srgb, is_16_bit: false });
                let (mut pixels, mut again) = ([[0.0; 4]; 256], vec![0; codes.len()]);
                store.read(&codes, &mut pixels);
                store.write(&pixels, &mut again);
                assert_eq!(again, codes, "{tone:?}, sRGB {is_srgb}");
            }
        }
    }
}
