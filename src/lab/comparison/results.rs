//! What a comparison finds: the contents of `results.json`.

use crate::lab::statistics::Estimate;
use crate::render::Crop;
use serde::Serialize;

#[derive(Serialize)]
pub(in crate::lab) struct Results {
    pub version: u32,
    pub scene: String,
    pub size: [u32; 2],
    pub crop: Crop,
    pub seeds: u32,
    pub reference_samples: u32,
    pub verdict: Vec<String>,
    pub filters: Vec<FilterResult>,
    pub results: Vec<Row>,
    pub slopes: Vec<Slope>,
    pub rankings: Vec<Ranking>,
}

#[derive(Serialize)]
pub(in crate::lab) struct FilterResult {
    pub name: String,
    pub blur: f64,
    pub reference_error: f64,
}

#[derive(Serialize)]
pub(in crate::lab) struct Row {
    pub sampler: String,
    pub filter: String,
    /// The samples per pixel that were asked for. `samples_taken` is the mean number a pixel got.
    pub samples: u32,
    pub samples_taken: f64,
    pub rmse: Estimate,
    pub psnr: Estimate,
    pub ssim: Estimate,
    pub flip: Estimate,
    pub aliasing: Option<f64>,
    pub noise: Option<f64>,
    pub rays: u64,
    pub seconds: Estimate,
}

/// A rate of convergence: the slope of log RMSE against the log of the number of samples.
#[derive(Serialize)]
pub(in crate::lab) struct Slope {
    pub sampler: String,
    pub filter: String,
    pub slope: Option<f64>,
}

/// The samplers under one filter, best first, compared at equal `samples` or at equal `seconds`.
#[derive(Serialize)]
pub(in crate::lab) struct Ranking {
    pub filter: String,
    pub samples: Option<u32>,
    pub seconds: Option<f64>,
    pub places: Vec<RankedSampler>,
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
    pub fn samplers(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.results.iter().map(|row| &*row.sampler).collect();
        names.dedup();
        names
    }

    /// The rows for one sampler and one filter, in order of increasing sample count.
    pub fn series(&self, sampler: &str, filter: &str) -> Vec<&Row> {
        self.results.iter().filter(|row| row.sampler == sampler && row.filter == filter).collect()
    }

    pub fn ranking(&self, filter: &str, samples: Option<u32>) -> Option<&Ranking> {
        self.rankings.iter().find(|ranking| ranking.filter == filter && ranking.samples == samples)
    }

    pub fn slope(&self, sampler: &str, filter: &str) -> Option<f64> {
        self.slopes.iter().find(|slope| slope.sampler == sampler && slope.filter == filter)?.slope
    }
}
