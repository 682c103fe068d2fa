//! What a comparison finds: the contents of `results.json`.

use crate::lab::files::Setup;
use crate::lab::measure::error_spectrum::ErrorSpectrum;
use crate::lab::statistics::{Convergence, Estimate};
use crate::render::Crop;
use serde::Serialize;

#[derive(Serialize)]
pub(in crate::lab) struct Results {
    pub version: u32,
    #[serde(flatten)]
    pub setup: Setup,
    pub scene: String,
    pub size: [u32; 2],
    pub crop: Crop,
    pub seeds: u32,
    pub reference_samples: u32,
    /// The number of samples for which textures are filtered in all renders.
    pub footprint_samples: u32,
    pub verdict: Vec<String>,
    pub filters: Vec<FilterResult>,
    pub results: Vec<Row>,
    pub slopes: Vec<Slope>,
    pub rankings: Vec<Ranking>,
    pub rankings_by_rays: Vec<Ranking>,
}

#[derive(Serialize)]
pub(in crate::lab) struct FilterResult {
    pub name: String,
    pub blur: f64,
    pub reference_error: f64,
    /// The name of the file that holds its reference.
    pub reference: String,
}

#[derive(Serialize)]
pub(in crate::lab) struct Row {
    pub sampler: String,
    pub filter: String,
    /// The samples per pixel that were asked for. `samples_taken` is the mean number a pixel got.
    pub samples: u32,
    pub samples_taken: f64,
    /// The number of samples after any rounding. For the adaptive sampler, it is the limit.
    #[serde(skip)]
    pub pattern_size: u32,
    pub rmse: Estimate,
    pub psnr: Estimate,
    pub ssim: Estimate,
    pub flip: Estimate,
    pub hdr_flip: Estimate,
    pub aliasing: Option<f64>,
    pub aliasing_detectable: Option<f64>,
    pub noise: Option<f64>,
    pub rays: u64,
    pub seconds: Estimate,
    /// The radial mean of `spectrum`.
    pub error_spectrum: Vec<[f64; 2]>,
    #[serde(skip)]
    pub spectrum: ErrorSpectrum,
    pub by_seed: Vec<SeedRow>,
}

/// The measures of one render.
#[derive(Serialize)]
pub(in crate::lab) struct SeedRow {
    pub seed: u64,
    pub samples_taken: f64,
    pub rmse: f64,
    /// The RMS difference from the reference, before the reference's own error is taken out.
    pub rmse_from_reference: f64,
    pub psnr: f64,
    pub ssim: f64,
    pub flip: f64,
    pub hdr_flip: Option<f64>,
    pub rays: u64,
    pub seconds: f64,
}

/// A rate of convergence: the slope of log RMSE against the log of the number of samples.
#[derive(Serialize)]
pub(in crate::lab) struct Slope {
    pub sampler: String,
    pub filter: String,
    #[serde(flatten)]
    pub convergence: Convergence,
}

/// The samplers under one filter, best first, compared at equal `samples`, `seconds` or `rays`.
#[derive(Default, Serialize)]
pub(in crate::lab) struct Ranking {
    pub filter: String,
    pub samples: Option<u32>,
    pub seconds: Option<f64>,
    pub rays: Option<u64>,
    pub places: Vec<RankedSampler>,
    /// The samplers that took another number of samples than the rest.
    pub unranked: Vec<Unranked>,
}

#[derive(Serialize)]
pub(in crate::lab) struct Unranked {
    pub sampler: String,
    pub samples_taken: f64,
}

#[derive(Serialize)]
pub(in crate::lab) struct RankedSampler {
    /// The rank, counted from 1. Tied samplers have the same rank.
    pub rank: usize,
    pub sampler: String,
    pub rmse: Estimate,
}

impl Results {
    /// The samplers' names, in the order in which they were run.
    pub fn samplers(&self) -> impl Iterator<Item = &str> {
        self.setup.samplers.iter().map(|sampler| &*sampler.name)
    }

    /// The number of samples that the verdict is about: the one nearest to 16.
    pub fn headline_samples(&self) -> u32 {
        let remoteness = |samples: &u32| (f64::from(*samples) / 16.0).ln().abs();
        let counts = self.results.iter().map(|row| row.samples);
        counts.min_by(|a, b| remoteness(a).total_cmp(&remoteness(b))).unwrap_or(1)
    }

    /// The rows for one sampler and one filter, in order of increasing sample count.
    pub fn series(&self, sampler: &str, filter: &str) -> Vec<&Row> {
        self.results.iter().filter(|row| row.sampler == sampler && row.filter == filter).collect()
    }

    pub fn ranking(&self, filter: &str, samples: u32) -> &Ranking {
        let is_wanted =
            |ranking: &&Ranking| ranking.filter == filter && ranking.samples == Some(samples);
        self.rankings.iter().find(is_wanted).expect("each filter is ranked at each count")
    }

    pub fn convergence(&self, sampler: &str, filter: &str) -> Convergence {
        let slope =
            self.slopes.iter().find(|slope| slope.sampler == sampler && slope.filter == filter);
        slope.map(|slope| slope.convergence).unwrap_or_default()
    }
}
