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
    fn channels(self) -> usize {
        if self.with_alpha { 4 } else { 3 }
    }

    fn bytes_per_pixel(self) -> usize {
        self.channels() * if self.encoding.is_16_bit { 2 } else { 1 }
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

    /// Each step runs over a few pixels before the next begins, in a loop simple enough to be
    /// vectorised.
    fn write(self, pixels: &[[f32; 4]], bytes: &mut [u8]) {
        const RUN: usize = 32;
        for (pixels, bytes) in
            pixels.chunks(RUN).zip(bytes.chunks_mut(RUN * self.bytes_per_pixel()))
        {
            let (mut colors, channels) = ([0.0; 4 * RUN], self.channels());
            // Each pixel is copied whole, and where alpha is left out the next pixel overwrites it.
            for (index, pixel) in pixels.iter().enumerate() {
                colors[index * channels..][..4].copy_from_slice(pixel);
            }
            let colors = &mut colors[..pixels.len() * channels];
            if self.with_alpha {
                // The image has premultiplied alpha and these files do not, so divide by alpha.
                for [color @ .., cover] in colors.as_chunks_mut::<4>().0 {
                    *color = color.map(|light| if *cover > 1e-6 { light / *cover } else { 0.0 });
                }
            }
            if self.encoding.tone != ToneCurve::None {
                colors.iter_mut().for_each(|light| *light = self.encoding.tone.apply(*light));
            }
            colors.iter_mut().for_each(|light| *light = if *light < 1.0 { *light } else { 1.0 });
            self.round(colors, self.encoding.is_srgb, bytes);
            if self.with_alpha {
                for (pixel, bytes) in pixels.iter().zip(bytes.chunks_mut(self.bytes_per_pixel())) {
                    self.round(&pixel[3..], false, &mut bytes[self.bytes_per_pixel() / 4 * 3..]);
                }
            }
        }
    }

    /// Writes values from 0 to 1 as integers, on the sRGB curve or not.
    #[inline(always)]
    fn round(self, values: &[f32], is_srgb: bool, bytes: &mut [u8]) {
        if self.encoding.is_16_bit {
            for (bytes, &value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
                let stored = if is_srgb { linear_to_srgb(value) } else { value };
                *bytes = nearest_whole(stored * 65535.0).to_be_bytes();
            }
        } else if is_srgb {
            let codes = &*SRGB_CODES;
            for (byte, &value) in bytes.iter_mut().zip(values) {
                let (code, next) = codes[usize::from(nearest_whole(value * CELLS as f32))];
                *byte = code + u8::from(value >= next);
            }
        } else {
            bytes
                .iter_mut()
                .zip(values)
                .for_each(|(byte, value)| *byte = nearest_whole(value * 255.0) as u8);
        }
    }
}

/// A film's pixels as the three bytes that an opaque 8-bit file has for each. That takes less than a
/// fifth of the memory of floats.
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
