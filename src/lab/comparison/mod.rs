//! Compares samplers and filters by measuring each render's error against a converged reference.

mod effort;
pub(super) mod ranking;
mod reference;
pub(super) mod region;
pub(super) mod results;
mod runner;

use super::measure::{Planes, psnr, squared_error, ssim::ssim};
use super::report::{Gallery, Report};
use super::statistics::Estimate;
use crate::error::Error;
use crate::render::{Crop, Rect, TileScheduler};
use crate::sampling::{FilterKind, SamplerKind, filter::discrete::is_discrete};
use crate::scene::Scene;
use rayon::prelude::*;
use reference::Reference;
use results::{FilterResult, Results, Row};
use runner::{FilteredImages, Runner, shown};
use std::sync::atomic::AtomicBool;

const MOST_SEEDS: u32 = 1000;

/// Renders a scene with every sampler, filter and number of samples, and measures the errors.
///
/// ```
/// use lancer::{Description, json, lab::Comparison};
///
/// let scene = json!({"image": {"width": 24, "height": 16}, "objects": [{"type": "sphere"}]});
/// let report = Comparison::new(&Description::from_json(scene).build()?).samples(&[1, 4]).run()?;
/// println!("{report}");
/// # Ok::<(), lancer::Error>(())
/// ```
#[must_use]
pub struct Comparison<'a> {
    scene: &'a Scene,
    samplers: Vec<SamplerKind>,
    filters: Vec<FilterKind>,
    samples: Vec<u32>,
    seeds: u32,
    crop: Option<Crop>,
    scheduler: TileScheduler<'a>,
}

impl<'a> Comparison<'a> {
    /// Sets up a comparison of all the built-in samplers, under all filters but the discrete ones,
    /// at 1, 4, 16 and 64 samples per pixel, with 4 seeds each.
    pub fn new(scene: &'a Scene) -> Self {
        let filters =
            FilterKind::built_in().into_iter().filter(|kind| !is_discrete(kind.name())).collect();
        let (samplers, samples) = (SamplerKind::built_in(), vec![1, 4, 16, 64]);
        Self {
            scene,
            samplers,
            filters,
            samples,
            seeds: 4,
            crop: None,
            scheduler: TileScheduler::default(),
        }
    }

    /// Compares only these samplers.
    pub fn samplers(self, samplers: &[SamplerKind]) -> Self {
        samplers.iter().cloned().fold(Self { samplers: Vec::new(), ..self }, Self::add_sampler)
    }

    /// Adds a sampler to the comparison, replacing any other of the same name.
    pub fn add_sampler(mut self, sampler: SamplerKind) -> Self {
        self.samplers.retain(|other| other.name() != sampler.name());
        self.samplers.push(sampler);
        self
    }

    /// Compares only these filters.
    pub fn filters(self, filters: &[FilterKind]) -> Self {
        filters.iter().cloned().fold(Self { filters: Vec::new(), ..self }, Self::add_filter)
    }

    /// Adds a filter to the comparison, replacing any other of the same name.
    pub fn add_filter(mut self, filter: FilterKind) -> Self {
        self.filters.retain(|other| other.name() != filter.name());
        self.filters.push(filter);
        self
    }

    /// Sets the numbers of samples per pixel to compare.
    pub fn samples(self, samples: &[u32]) -> Self {
        Self {
            samples: std::collections::BTreeSet::from_iter(samples).into_iter().copied().collect(),
            ..self
        }
    }

    /// Sets how many times each combination is rendered, with consecutive seeds that start from the
    /// scene's own. Confidence intervals need at least 2.
    pub fn seeds(self, seeds: u32) -> Self {
        Self { seeds, ..self }
    }

    /// Sets the part of the picture to measure. The default is the part that is hardest to sample,
    /// at a size that can be measured quickly.
    pub fn crop(self, crop: Crop) -> Self {
        Self { crop: Some(crop), ..self }
    }

    /// Calls `report` with the fraction of the work that is done, up to 1. It may be called from
    /// any thread.
    pub fn on_progress(mut self, report: impl Fn(f64) + Sync + 'a) -> Self {
        self.scheduler.progress = Some(Box::new(report));
        self
    }

    /// Stops promptly once `flag` is set.
    pub fn cancel_on(mut self, flag: &'a AtomicBool) -> Self {
        self.scheduler.cancel = Some(flag);
        self
    }

    /// Renders and measures, on the threads of the current `rayon` pool.
    ///
    /// # Errors
    ///
    /// If a list is empty, a number or the crop is out of range, or it was cancelled.
    pub fn run(&self) -> Result<Report, Error> {
        let (Some(&most), false) =
            (self.samples.last(), self.samplers.is_empty() || self.filters.is_empty())
        else {
            return Err(Error::saying(
                "a comparison needs a sampler, a filter and a number of samples",
            ));
        };
        if !(1..=MOST_SEEDS).contains(&self.seeds) {
            return Err(Error::saying(format!(
                "cannot compare with {} seeds: the range is 1 to {MOST_SEEDS}",
                self.seeds
            )));
        }
        for &count in &self.samples {
            self.scene.with_sampler(&reference::sampler(), count, 0)?;
        }
        let settings = &self.scene.world.settings;
        let whole = Rect::of_size(settings.width, settings.height);
        let window =
            self.crop.map_or_else(|| region::affordable(self.scene), |crop| crop.within(whole))?;
        let trials = self.samples.iter().map(|&count| f64::from(count)).sum::<f64>()
            * f64::from(self.seeds)
            * self.samplers.len() as f64;
        let mut runner = Runner::new(
            self.scene,
            window,
            &self.scheduler,
            trials + f64::from(reference::samples(most)),
        );
        let references = reference::converge(&mut runner, &self.filters, most)?;

        let mut gallery = Gallery::new(&references[0].variance, settings.output_encoding);
        let filters = self.filters.iter().zip(&references);
        filters.clone().for_each(|(kind, reference)| gallery.add(None, kind, &reference.light));
        let mut rows = Vec::new();
        for sampler in &self.samplers {
            for &count in &self.samples {
                rows.extend(self.trial(&mut runner, sampler, count, &references, &mut gallery)?);
            }
        }
        let results = Results {
            version: 1,
            scene: self
                .scene
                .file
                .as_ref()
                .and_then(|file| file.file_name())
                .map_or("the scene".into(), |name| name.to_string_lossy().into()),
            size: [settings.width, settings.height],
            crop: Crop::of(window),
            seeds: self.seeds,
            reference_samples: reference::samples(most),
            filters: filters
                .map(|(kind, reference)| FilterResult {
                    name: kind.name().into(),
                    blur: reference.blur,
                    reference_error: reference.error,
                })
                .collect(),
            slopes: Vec::new(),
            rankings: Vec::new(),
            verdict: Vec::new(),
            results: rows,
        };
        Report::new(ranking::ranked(results), gallery, &self.samplers, &self.filters)
    }

    /// Renders with one sampler at one sample count, once for each seed. Returns a row of results
    /// for each filter.
    fn trial(
        &self,
        runner: &mut Runner,
        sampler: &SamplerKind,
        count: u32,
        references: &[Reference],
        gallery: &mut Gallery,
    ) -> Result<Vec<Row>, Error> {
        let mut all_sums: Vec<ErrorSums> = references
            .iter()
            .map(|reference| ErrorSums { reference, errors: None, measures: Vec::new() })
            .collect();
        let (mut rays, mut taken) = (0.0, 0.0);
        for seed in 0..self.seeds {
            let seed_used = self.scene.world.settings.sampler.seed().wrapping_add(seed.into());
            let FilteredImages { light, seconds, rays: traced, samples } =
                runner.render(sampler, count, seed_used, &self.filters)?;
            (rays, taken) = (
                rays + traced as f64 / f64::from(self.seeds),
                taken + samples / f64::from(self.seeds),
            );
            all_sums
                .par_iter_mut()
                .zip(&light)
                .zip(seconds)
                .for_each(|((sums, light), seconds)| sums.add(light, seconds));
            for (filter, light) in self.filters.iter().zip(&light).filter(|_| seed == 0) {
                gallery.add(Some((sampler, count)), filter, light);
            }
        }
        let row = |(sums, filter): (ErrorSums, &FilterKind)| {
            let [rmse, psnr, ssim, flip, seconds] = [0, 1, 2, 3, 4]
                .map(|k| Estimate::of(sums.measures.iter().map(|measures| measures[k])));
            let (aliasing, noise) = sums.split().unzip();
            let (sampler, filter) = (sampler.name().into(), filter.name().into());
            Row {
                sampler,
                filter,
                samples: count,
                samples_taken: taken,
                rmse,
                psnr,
                ssim,
                flip,
                aliasing,
                noise,
                rays: rays.round() as u64,
                seconds,
            }
        };
        Ok(all_sums.into_iter().zip(&self.filters).map(row).collect())
    }
}

/// Accumulates the errors of one trial under one filter, seed by seed.
struct ErrorSums<'a> {
    reference: &'a Reference,
    /// For each pixel and channel, the sum of the signed errors over the seeds so far.
    errors: Option<Planes>,
    /// Each seed's RMSE, PSNR, SSIM, FLIP and time.
    measures: Vec<[f64; 5]>,
}

impl ErrorSums<'_> {
    fn add(&mut self, light: &Planes, seconds: f64) {
        let Reference { light: truth, shown: shown_truth, perceived, output_encoding, .. } =
            self.reference;
        let (rmse, (shown, own_perceived)) =
            (squared_error(light, truth).mean().sqrt(), shown(light, *output_encoding));
        self.measures.push([
            rmse,
            psnr(rmse),
            ssim(&shown, shown_truth),
            own_perceived.flip(perceived).mean(),
            seconds,
        ]);
        self.errors = Some([0, 1, 2].map(|k| {
            let error = light[k].zip(&truth[k], |a, b| a - b);
            self.errors
                .as_ref()
                .map_or_else(|| error.clone(), |sum| sum[k].zip(&error, |a, b| a + b))
        }));
    }

    /// Splits the RMS error into bias (aliasing), which all seeds share, and noise, which changes
    /// with the seed. Returns `None` if there are fewer than two seeds.
    ///
    /// With bias b, noise n and the reference's own error r, the mean squared error of one render
    /// is `b² + r² + n²`, and that of the average of S renders is `b² + r² + n²/S`. Both are
    /// measured, which gives two equations for b and n.
    fn split(&self) -> Option<(f64, f64)> {
        let (seeds, errors) =
            (self.measures.len() as f64, self.errors.as_ref().filter(|_| self.measures.len() > 1)?);
        let of_one = self.measures.iter().map(|measures| measures[0].powi(2)).sum::<f64>() / seeds;
        let of_mean =
            errors.iter().map(|sum| sum.map(|x| x * x).mean()).sum::<f64>() / (3.0 * seeds * seeds);
        let noise = (of_one - of_mean) * seeds / (seeds - 1.0);
        let noise = if noise > 1e-5 * of_one { noise } else { 0.0 };
        Some(((of_one - noise - self.reference.error.powi(2)).max(0.0).sqrt(), noise.sqrt()))
    }
}
