//! Compares samplers and filters by measuring each render's error against a converged reference.

mod effort;
pub(super) mod ranking;
mod reference;
pub(super) mod region;
pub(super) mod results;
mod runner;
mod trial;

use super::files::{Setup, file_words};
use super::report::{Gallery, Report};
use crate::error::Error;
use crate::render::{Crop, Rect, TileScheduler};
use crate::sampling::{FilterKind, SamplerKind, filter::discrete::is_discrete};
use crate::scene::Scene;
use rayon::prelude::*;
use reference::Reference;
use results::{FilterResult, Results, Row};
use runner::{Runner, toned};
use std::sync::atomic::AtomicBool;
use trial::Trial;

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
    command: Option<String>,
    scheduler: TileScheduler<'a>,
}

impl<'a> Comparison<'a> {
    /// Sets up a comparison of all the built-in samplers, under all filters but the discrete ones,
    /// at 1, 4, 16 and 64 samples per pixel, with 4 seeds each. If the scene's sampler is a file of
    /// points, that is compared too.
    pub fn new(scene: &'a Scene) -> Self {
        let filters =
            FilterKind::built_in().into_iter().filter(|kind| !is_discrete(kind.name())).collect();
        let (mut samplers, samples) = (SamplerKind::built_in(), vec![1, 4, 16, 64]);
        let own = &scene.world.settings.sampler.kind;
        samplers.extend(own.own_points.is_some().then(|| own.clone()));
        Self {
            scene,
            samplers,
            filters,
            samples,
            seeds: 4,
            crop: None,
            command: None,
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

    /// Sets the command that the results record as the way to repeat them.
    pub fn command(self, command: &str) -> Self {
        Self { command: Some(command.to_owned()), ..self }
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
    /// If a list is empty, a number or the crop is out of range, a file has too few points, or it
    /// was cancelled.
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
            self.samplers.iter().try_for_each(|sampler| sampler.check(count))?;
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
            setup: Setup::new(
                self.command.clone(),
                settings.sampler.seed(),
                (&self.samplers, &self.samples),
                &self.scene.summary.files,
            ),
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
            footprint_samples: settings.sampler.footprint_samples,
            filters: filters
                .zip(file_words(self.filters.iter().map(FilterKind::name)))
                .map(|((kind, reference), word)| FilterResult {
                    reference: format!("reference-{word}.exr"),
                    name: kind.name().into(),
                    blur: reference.blur,
                    reference_error: reference.error,
                })
                .collect(),
            slopes: Vec::new(),
            rankings: Vec::new(),
            rankings_by_rays: Vec::new(),
            verdict: Vec::new(),
            results: rows,
        };
        let references = references.iter().map(|reference| reference.hdr.light());
        Ok(Report::new(
            ranking::ranked(results),
            gallery,
            references,
            (&self.samplers, &self.filters),
        ))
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
        let mut trials = Vec::from_iter(references.iter().map(Trial::new));
        let mut pattern_size = count;
        for step in 0..self.seeds {
            let seed = self.scene.world.settings.sampler.seed().wrapping_add(step.into());
            let scene = runner.scene_with(sampler, count, seed)?;
            let rendered = runner.render(&scene, &self.filters)?;
            trials
                .par_iter_mut()
                .zip(&rendered)
                .for_each(|(trial, (linear, cost))| trial.add(seed, linear, *cost));
            for (filter, (linear, _)) in self.filters.iter().zip(&rendered).filter(|_| step == 0) {
                gallery.add(
                    Some((sampler, count)),
                    filter,
                    &toned(linear, scene.world.settings.output_encoding),
                );
            }
            pattern_size = scene.summary.samples;
        }
        let row = |(trial, filter): (Trial, &FilterKind)| {
            trial.row(sampler.name(), filter.name(), [count, pattern_size])
        };
        Ok(trials.into_iter().zip(&self.filters).map(row).collect())
    }
}
