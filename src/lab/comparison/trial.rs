//! The errors of one sampler at one number of samples under one filter, gathered seed by seed.
//!
//! A render x differs from the reference R both by its own error and by the reference's, r. The two
//! are independent, so the mean of (x − R)² is too high by r², which is subtracted here.

use super::reference::Reference;
use super::results::{Row, SeedRow};
use super::runner::{Cost, shown, toned};
use crate::lab::measure::error_spectrum::ErrorSpectrum;
use crate::lab::measure::{
    Plane, Planes, luminance, mean_product, psnr, squared_error, ssim::ssim,
};
use crate::lab::statistics::{Estimate, student};

/// Aliasing is reported if its square is this many standard errors above 0.
const SIGNIFICANT: f64 = 3.0;
/// HDR-FLIP takes as long as FLIP for each exposure. With more than these, only the first seed gets
/// it.
const MOST_EXPOSURES: usize = 6;

pub(super) struct Trial<'a> {
    reference: &'a Reference,
    /// For each pixel and channel, the sum of the signed errors over the seeds so far.
    errors: Planes,
    /// For each pixel, the sum of the squared errors.
    squares: Plane,
    spectra: Vec<ErrorSpectrum>,
    seeds: Vec<SeedRow>,
}

/// The parts of an RMS error.
struct Split {
    /// The bias that all seeds share, or 0 if that is not significant.
    aliasing: f64,
    /// The least aliasing that would be significant.
    detectable: f64,
    /// What changes with the seed.
    noise: f64,
}

impl<'a> Trial<'a> {
    pub fn new(reference: &'a Reference) -> Self {
        let zero = reference.variance.map(|_| 0.0);
        let errors = [0, 1, 2].map(|_| zero.clone());
        Self { reference, errors, squares: zero, spectra: Vec::new(), seeds: Vec::new() }
    }

    /// Measures one seed's render, which is in linear light.
    pub fn add(&mut self, seed: u64, linear: &Planes, cost: Cost) {
        let truth = self.reference;
        let light = toned(linear, truth.output_encoding);
        let errors = [0, 1, 2].map(|k| light[k].zip(&truth.light[k], |a, b| a - b));
        let (squares, (shown, perceived)) =
            (squared_error(&light, &truth.light), shown(&light, truth.output_encoding));
        let rmse = (squares.mean() - truth.error.powi(2)).max(0.0).sqrt();
        let wants_hdr = self.seeds.is_empty() || truth.hdr.exposures() <= MOST_EXPOSURES;
        self.seeds.push(SeedRow {
            seed,
            samples_taken: cost.samples,
            rmse,
            rmse_from_reference: squares.mean().sqrt(),
            psnr: psnr(rmse),
            ssim: ssim(&shown, &truth.shown),
            flip: perceived.flip(&truth.perceived).mean(),
            hdr_flip: wants_hdr.then(|| truth.hdr.flip(linear).mean()),
            rays: cost.rays,
            seconds: cost.seconds,
        });
        self.spectra.push(ErrorSpectrum::of(&luminance(&errors)));
        self.squares = self.squares.zip(&squares, |a, b| a + b);
        self.errors = [0, 1, 2].map(|k| self.errors[k].zip(&errors[k], |a, b| a + b));
    }

    /// Sums up the seeds. `samples` were asked for, and the sampler's pattern has `pattern_size`.
    pub fn row(self, sampler: &str, filter: &str, [samples, pattern_size]: [u32; 2]) -> Row {
        let over_seeds =
            |measure: fn(&SeedRow) -> f64| Estimate::of(self.seeds.iter().map(measure));
        let (split, spectrum) = (self.split(), ErrorSpectrum::mean(&self.spectra));
        Row {
            sampler: sampler.to_owned(),
            filter: filter.to_owned(),
            samples,
            samples_taken: over_seeds(|seed| seed.samples_taken).mean,
            pattern_size,
            rmse: self.with_doubt_of_reference(over_seeds(|seed| seed.rmse)),
            psnr: over_seeds(|seed| seed.psnr),
            ssim: over_seeds(|seed| seed.ssim),
            flip: over_seeds(|seed| seed.flip),
            hdr_flip: Estimate::of(self.seeds.iter().filter_map(|seed| seed.hdr_flip)),
            aliasing: split.as_ref().map(|split| split.aliasing),
            aliasing_detectable: split.as_ref().map(|split| split.detectable),
            noise: split.as_ref().map(|split| split.noise),
            rays: over_seeds(|seed| seed.rays as f64).mean.round() as u64,
            seconds: over_seeds(|seed| seed.seconds),
            error_spectrum: spectrum.radial(),
            spectrum,
            by_seed: self.seeds,
        }
    }

    /// Widens the interval of the RMSE. All seeds are measured against the same reference, so their
    /// spread does not show how the result would change with another. The jackknife does: it
    /// repeats the estimate with each of the reference's n renders left out in turn.
    ///
    /// Leaving out one that deviates from their mean by d moves the reference by −d/(n − 1). Apart
    /// from a constant, that changes the estimate by
    /// `2·mean(e·d)/(n − 1) + 2·mean(d²)/((n − 1)(n − 2))`, where e is the error averaged over the
    /// seeds.
    fn with_doubt_of_reference(&self, rmse: Estimate) -> Estimate {
        let (deviations, seeds) = (&self.reference.deviations, self.seeds.len() as f64);
        let n = deviations.len() as f64;
        let change = |d: &Planes| {
            2.0 * (mean_product(&self.errors, d) / seeds + mean_product(d, d) / (n - 2.0))
                / (n - 1.0)
        };
        let changes = Vec::from_iter(deviations.iter().map(change));
        let mean = changes.iter().sum::<f64>() / n;
        let variance =
            changes.iter().map(|change| (change - mean).powi(2)).sum::<f64>() * (n - 1.0) / n;
        let doubt = (rmse.mean.powi(2) + student(deviations.len() - 1) * variance.sqrt()).sqrt()
            - rmse.mean;
        Estimate { interval: rmse.interval.map(|interval| interval.hypot(doubt)), ..rmse }
    }

    /// Splits the RMS error into bias and noise. Returns `None` if there are fewer than two seeds.
    ///
    /// With bias b and noise n, the mean squared difference of one render from the reference is
    /// `b² + r² + n²`, and that of the average of S renders is `b² + r² + n²/S`. Both are measured,
    /// which gives two equations for b and n.
    fn split(&self) -> Option<Split> {
        let seeds = Some(self.seeds.len() as f64).filter(|&seeds| seeds > 1.0)?;
        let (of_one, of_mean) = (
            self.squares.mean() / seeds,
            mean_product(&self.errors, &self.errors) / (seeds * seeds),
        );
        let noise = (of_one - of_mean) * seeds / (seeds - 1.0);
        let noise = if noise > 1e-5 * of_one { noise } else { 0.0 };
        let bias = of_one - noise - self.reference.error.powi(2);

        // Even without any bias, that estimate of b² scatters about 0. A pixel whose errors have the
        // variance v, and whose reference has the variance w, adds this much to its variance.
        let renders = self.reference.deviations.len() as f64;
        let of_pixel = |(&squares, &w): (&f32, &f32)| {
            let (v, w) = (if noise > 0.0 { f64::from(squares) / seeds } else { 0.0 }, f64::from(w));
            2.0 * v * v / (seeds * (seeds - 1.0))
                + 4.0 * v * w / seeds
                + 2.0 * w * w * renders / (renders - 1.0)
        };
        let sum: f64 =
            self.squares.values.iter().zip(&self.reference.variance.values).map(of_pixel).sum();
        // Pixels that share samples through the filter err together, so each counts that many times.
        let least = SIGNIFICANT * (self.reference.filter_area * sum).sqrt()
            / self.squares.values.len() as f64;
        let aliasing = if bias > least { bias.sqrt() } else { 0.0 };
        Some(Split { aliasing, detectable: least.sqrt(), noise: noise.sqrt() })
    }
}
