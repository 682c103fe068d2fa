//! The power spectrum of N points p, `|Σ exp(−2πi·f·p)|²/N`. Scene detail of frequency f aliases
//! into the picture in proportion to the power at f. So spikes in the spectrum cause moiré, whereas
//! a spectrum with an empty centre (blue noise) causes only fine noise.

use super::Point;
use nalgebra::Complex;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The spectrum is averaged over square windows that each hold about this many points.
const WINDOW_POINTS: f64 = 256.0;
/// This many points fill enough windows for a smooth average. Further windows are ignored.
pub(super) const ENOUGH_POINTS: u32 = 1 << 15;
/// The highest frequency, in cycles per mean spacing.
pub(super) const REACH: f64 = 3.0;

pub(super) struct Spectrum {
    /// The power at frequencies from `−steps` to `steps` cycles per window on both axes, row by
    /// row.
    pub power: Vec<f64>,
    pub steps: usize,
    /// The side of a window, in units of the mean spacing between points.
    spacings: f64,
}

impl Spectrum {
    pub fn of(points: &[Point], pixels: u32) -> Self {
        // A window's side is n or 1/n pixels for an integer n, so that a regular grid fits it.
        let (pixels, density) =
            (f64::from(pixels), points.len() as f64 / f64::from(pixels).powi(2));
        let wanted = (WINDOW_POINTS / density).sqrt();
        let side =
            if wanted >= 1.0 { wanted.round().min(pixels) } else { 1.0 / (1.0 / wanted).round() };
        let across = (pixels / side + 1e-9) as u32;
        let mut windows: BTreeMap<[u32; 2], Vec<Point>> = BTreeMap::new();
        for point in points.iter().map(|point| point.map(|x| x / side)) {
            if point.iter().all(|&x| x <= f64::from(across)) {
                windows.entry(point.map(|x| (x as u32).min(across - 1))).or_default().push(point);
            }
        }
        let windows: Vec<_> =
            windows.into_values().take(ENOUGH_POINTS as usize / WINDOW_POINTS as usize).collect();

        let spacings = side * density.sqrt();
        let steps = (REACH * spacings).ceil() as usize;
        let each: Vec<_> = windows
            .par_iter()
            .map(|points| periodogram(&points[..points.len().min(4096)], steps))
            .collect();
        let mean = |index: usize| {
            each.iter().map(|power| power[index]).sum::<f64>() / each.len().max(1) as f64
        };
        Self { power: (0..(2 * steps + 1).pow(2)).map(mean).collect(), steps, spacings }
    }

    /// The frequency and the mean power of each ring. Frequency 0 is left out, because its power is
    /// always N.
    pub fn radial(&self) -> Vec<[f64; 2]> {
        let (mut rings, side) = (vec![(0.0, 0.0); 2 * self.steps + 1], 2 * self.steps + 1);
        for (index, power) in self.power.iter().enumerate() {
            let [x, y] = [index % side, index / side].map(|step| step as f64 - self.steps as f64);
            let (sum, count) = &mut rings[x.hypot(y).round() as usize];
            (*sum, *count) = (*sum + power, *count + 1.0);
        }
        (1..=self.steps)
            .map(|ring| [ring as f64 / self.spacings, rings[ring].0 / rings[ring].1])
            .collect()
    }
}

/// The power spectrum of the points in one window. Their coordinates are in units of the window's
/// side.
fn periodogram(points: &[Point], steps: usize) -> Vec<f64> {
    let side = 2 * steps + 1;
    let mut sums = vec![Complex::new(0.0, 0.0); side * side];
    for point in points {
        let [across, down] = point.map(|x| {
            let wave =
                |step: usize| (-std::f64::consts::TAU * x * (step as f64 - steps as f64)).sin_cos();
            Vec::from_iter((0..side).map(wave).map(|(sin, cos)| Complex::new(cos, sin)))
        });
        for (row, down) in sums.chunks_mut(side).zip(down) {
            row.iter_mut().zip(&across).for_each(|(sum, across)| *sum += across * down);
        }
    }
    sums.iter().map(|sum| sum.norm_sqr() / points.len() as f64).collect()
}
