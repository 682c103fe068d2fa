//! The power spectrum of N points p, `|Σ exp(−2πi·f·p)|²/N`. Scene detail of frequency f aliases
//! into the picture in proportion to the power at f. So spikes in the spectrum cause moiré, whereas
//! a spectrum with an empty centre (blue noise) causes only fine noise.

use super::Point;
use super::windows::Windows;
use crate::lab::measure::error_spectrum::rings;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The highest frequency, in cycles per mean spacing.
pub(super) const REACH: f64 = 3.0;
/// A frequency is sampled cleanly while the mean power up to it is at most this.
const CLEAN: f64 = 0.1;
/// Less power than this is rounding.
const NO_POWER: f64 = 1e-8;

pub(super) struct Spectrum {
    /// The power at frequencies from `−steps` to `steps` cycles per window on both axes, row by row.
    pub power: Vec<f64>,
    steps: usize,
    /// The side of a window, in units of the mean spacing between points.
    spacings: f64,
}

impl Spectrum {
    pub fn of(windows: &Windows) -> Self {
        let steps = (REACH * windows.spacings).ceil() as usize;
        let each: Vec<_> =
            windows.all.par_iter().map(|points| periodogram(points, steps)).collect();
        let mean = |index: usize| {
            each.iter().map(|power| power[index]).sum::<f64>() / each.len().max(1) as f64
        };
        let power = (0..(2 * steps + 1).pow(2))
            .map(mean)
            .map(|power| if power < NO_POWER { 0.0 } else { power });
        Self { power: power.collect(), steps, spacings: windows.spacings }
    }

    /// The frequency of each ring, and the mean and the variance of its power. Frequency 0 is left
    /// out, because its power is always N.
    fn rings(&self) -> impl Iterator<Item = [f64; 3]> {
        (1..).zip(rings(&self.power)).map(|(step, ring)| {
            let mean = ring.iter().sum::<f64>() / ring.len() as f64;
            let variance = ring.iter().map(|power| (power - mean).powi(2)).sum::<f64>()
                / (ring.len() - 1) as f64;
            [f64::from(step) / self.spacings, mean, variance]
        })
    }

    /// The frequency and the mean power of each ring.
    pub fn radial(&self) -> Vec<[f64; 2]> {
        self.rings().map(|[frequency, mean, _]| [frequency, mean]).collect()
    }

    /// The frequency and the anisotropy of each ring in which the power varies. That is the
    /// variance over the squared mean, in decibels (Ulichney, 1987). The first ring is left out,
    /// because its frequencies differ so much in size that any slope would pass for anisotropy.
    pub fn anisotropy(&self) -> Vec<[f64; 2]> {
        let varying = self.rings().skip(1).filter(|&[_, _, variance]| variance > 0.0);
        varying
            .map(|[frequency, mean, variance]| {
                [frequency, 10.0 * (variance / (mean * mean)).log10()]
            })
            .collect()
    }

    /// The radius of the largest disc about frequency 0 in which the mean power is at most
    /// [`CLEAN`] (Heck, Schlömer and Deussen, 2013). Detail of up to half that frequency is hardly
    /// disturbed by aliases.
    pub fn effective_nyquist(&self) -> f64 {
        let (side, mut circles) = (2 * self.steps + 1, BTreeMap::<usize, f64>::new());
        for (index, power) in self.power.iter().enumerate() {
            let squared_radius = [index % side, index / side]
                .map(|step| step.abs_diff(self.steps).pow(2))
                .iter()
                .sum();
            *circles.entry(squared_radius).or_default() += power - CLEAN;
        }
        // The excess of the power over the limit is summed outwards, and its zero is interpolated.
        let (mut sum, mut inner) = (0.0, 0.0);
        for (&squared_radius, &excess) in circles.range(1..=self.steps * self.steps) {
            let radius = (squared_radius as f64).sqrt();
            if sum + excess > 0.0 {
                return (inner + (radius - inner) * (0.0 - sum) / excess) / self.spacings;
            }
            (sum, inner) = (sum + excess, radius);
        }
        inner / self.spacings
    }
}

/// The power spectrum of the points in one window. The power at −f is that at f, so only the rows
/// up to the middle one are summed.
fn periodogram(points: &[Point], steps: usize) -> Vec<f64> {
    let side = 2 * steps + 1;
    let (mut real, mut imaginary) =
        (vec![0f32; side * (steps + 1)], vec![0f32; side * (steps + 1)]);
    for point in points {
        let [across, down] = point.map(|x| -> (Vec<f32>, Vec<f32>) {
            let wave =
                |step: usize| (-std::f64::consts::TAU * x * (step as f64 - steps as f64)).sin_cos();
            (0..side).map(wave).map(|(sin, cos)| (cos as f32, sin as f32)).unzip()
        });
        let rows = real.chunks_mut(side).zip(imaginary.chunks_mut(side));
        for ((real, imaginary), (a, b)) in rows.zip(down.0.iter().zip(&down.1)) {
            for ((real, imaginary), (c, d)) in
                real.iter_mut().zip(imaginary).zip(across.0.iter().zip(&across.1))
            {
                (*real, *imaginary) = (*real + (a * c - b * d), *imaginary + (a * d + b * c));
            }
        }
    }
    let power = |k: usize| f64::from(real[k].powi(2) + imaginary[k].powi(2)) / points.len() as f64;
    (0..side * side).map(|k| power(k.min(side * side - 1 - k))).collect()
}
