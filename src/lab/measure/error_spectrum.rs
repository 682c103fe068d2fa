//! The power spectrum of an error image. Two errors of the same RMS can look very different:
//! blotches have their power at low frequencies, and blue noise, which the eye averages away, at
//! high ones.
//!
//! It is found by Welch's method: the mean over overlapping windows, each of which fades out
//! towards its edges. White noise of variance σ² has the power σ² at every frequency.

use super::Plane;
use rustfft::{FftPlanner, num_complex::Complex};
use std::f32::consts::PI;

/// The side of a window in pixels, if the image is large enough.
const WINDOW: usize = 32;

#[derive(Clone, Default)]
pub(in crate::lab) struct ErrorSpectrum {
    /// The power at each frequency, row by row, with frequency 0 in the middle. It is empty for an
    /// image with a side of less than 4 pixels.
    pub power: Vec<f64>,
}

impl ErrorSpectrum {
    pub fn of(errors: &Plane) -> Self {
        let side = WINDOW.min(errors.width).min(errors.height()) / 2 * 2;
        if side < 4 {
            return Self::default();
        }
        let hann =
            Vec::from_iter((0..side).map(|x| (PI * (x as f32 + 0.5) / side as f32).sin().powi(2)));
        let starts = |length: usize| (0..=length - side).step_by(side / 2);
        let corners = Vec::from_iter(
            starts(errors.height()).flat_map(|y| starts(errors.width).map(move |x| [x, y])),
        );
        let total =
            corners.len() as f64 * f64::from(hann.iter().map(|w| w * w).sum::<f32>()).powi(2);

        let (fft, mut power) = (FftPlanner::new().plan_fft_forward(side), vec![0.0; side * side]);
        let cells = || (0..side).flat_map(|y| (0..side).map(move |x| (x, y)));
        for [left, top] in corners {
            let faded = |(x, y): (usize, usize)| {
                errors.values[(top + y) * errors.width + left + x] * hann[x] * hann[y]
            };
            let mut rows = Vec::from_iter(cells().map(faded).map(Complex::from));
            fft.process(&mut rows);
            let mut columns = Vec::from_iter(cells().map(|(x, y)| rows[x * side + y]));
            fft.process(&mut columns);
            let shifted = |k: usize| if k < side / 2 { k + side / 2 } else { k - side / 2 };
            for ((x, y), power) in cells().zip(&mut power) {
                *power += f64::from(columns[shifted(x) * side + shifted(y)].norm_sqr()) / total;
            }
        }
        Self { power }
    }

    pub fn mean(all: &[Self]) -> Self {
        let mean = |k: usize| all.iter().map(|each| each.power[k]).sum::<f64>() / all.len() as f64;
        Self { power: (0..all.first().map_or(0, |first| first.power.len())).map(mean).collect() }
    }

    /// Each ring's frequency in cycles per pixel, up to ½, and its mean power.
    pub fn radial(&self) -> Vec<[f64; 2]> {
        let side = self.power.len().isqrt();
        let mean = |ring: Vec<f64>| ring.iter().sum::<f64>() / ring.len() as f64;
        (1..)
            .zip(rings(&self.power))
            .map(|(step, ring)| [f64::from(step) / side as f64, mean(ring)])
            .collect()
    }
}

/// Sorts the values of a square spectrum into rings of radius 1, 2 and so on, up to its edge.
pub(in crate::lab) fn rings(power: &[f64]) -> Vec<Vec<f64>> {
    let side = power.len().isqrt();
    let mut rings = vec![Vec::new(); side / 2];
    for (index, &power) in power.iter().enumerate() {
        let [x, y] = [index % side, index / side].map(|step| step as f64 - (side / 2) as f64);
        if let Some(ring) =
            (x.hypot(y).round() as usize).checked_sub(1).and_then(|k| rings.get_mut(k))
        {
            ring.push(power);
        }
    }
    rings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{hash, unit_square};

    #[test]
    fn white_noise_is_flat_and_its_differences_are_blue() {
        let noise = |k: u64| unit_square(hash(1, k))[0] - 0.5;
        let spectrum = |value: &dyn Fn(u64) -> f32| {
            ErrorSpectrum::of(&Plane { width: 400, values: (0..160_000).map(value).collect() })
        };
        assert!(
            spectrum(&noise).radial().iter().all(|[_, power]| (12.0 * power - 1.0).abs() < 0.1)
        );
        // The difference of neighbours in a row multiplies the power by 4·sin²(π·f) along that axis.
        let power = spectrum(&|k| noise(k + 1) - noise(k)).power;
        for (column, gain) in [(0, 4.0), (8, 2.0), (16, 0.0), (24, 2.0)] {
            let mean = power.iter().skip(column).step_by(WINDOW).sum::<f64>() / WINDOW as f64;
            assert!((12.0 * mean - gain).abs() < 0.15, "{column}: {mean}");
        }
    }
}
