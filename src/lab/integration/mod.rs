//! Tries samplers on functions whose integrals are known, so that no reference has to be rendered.

mod integrand;
mod report;
mod theory;

pub use integrand::Integrand;
pub use report::IntegrationReport;

use super::files::Setup;
use crate::error::Error;
use crate::sampling::pattern::{adaptive, poisson::unrepeated_side};
use crate::sampling::{Dimension, Pixel, Randomization, SampleId, Sampler, SamplerKind};
use crate::scene::checked_sampler;
use rayon::prelude::*;
use std::collections::BTreeSet;

const MOST_TRIALS: u32 = 100_000;
/// One seed gives the trials of a square of pixels with at most this side.
const SIDE: u32 = 8;
/// The pixels of that square lie this far apart, because a sampler may correlate neighbours. The
/// number is odd, so they are still different pixels of a pattern that repeats after a power of
/// two.
const STRIDE: i32 = 65;

/// Estimates integrals with each sampler and number of samples, many times over, and measures the
/// errors. Each estimate, or trial, uses the points of one pixel. In four dimensions, the third and
/// the fourth coordinate are those that a render takes for the lens.
///
/// ```
/// use lancer::lab::{Integrand, Integration};
/// use lancer::sampling::SamplerKind;
///
/// let jittered = SamplerKind::named("jittered").unwrap();
/// let report = Integration::new(&[Integrand::Disc]).samplers(&[jittered]).run()?;
/// let slope = report.to_json()["slopes"][0]["slope"].as_f64().unwrap();
/// assert!((slope + 0.75).abs() < 0.04);
/// # Ok::<(), lancer::Error>(())
/// ```
#[must_use]
pub struct Integration<'a> {
    integrands: Vec<Integrand>,
    dimensions: u32,
    samplers: Vec<SamplerKind>,
    samples: Option<BTreeSet<u32>>,
    trials: u32,
    seed: u64,
    command: Option<String>,
    progress: Box<dyn Fn(f64) + Sync + 'a>,
}

/// The trials of one sampler at one number of samples.
struct Trials {
    sampler: String,
    samples: u32,
    samples_taken: u32,
    trials: Vec<Trial>,
}

struct Trial {
    seed: u64,
    pixel: Pixel,
    /// The estimate of each integrand's integral.
    estimates: Vec<f64>,
}

impl<'a> Integration<'a> {
    /// Sets up 256 trials in two dimensions, for each built-in sampler but `adaptive`, at each
    /// power of two from 16 to 4,096 samples.
    pub fn new(integrands: &[Integrand]) -> Self {
        let is_first = |&(index, each): &(usize, &Integrand)| !integrands[..index].contains(each);
        Self {
            integrands: integrands
                .iter()
                .enumerate()
                .filter(is_first)
                .map(|(_, &each)| each)
                .collect(),
            dimensions: 2,
            samplers: SamplerKind::built_in()
                .into_iter()
                .filter(|kind| kind.name() != adaptive::NAME)
                .collect(),
            samples: None,
            trials: 256,
            seed: 0,
            command: None,
            progress: Box::new(|_| ()),
        }
    }

    /// Sets the number of dimensions, which is 2 or 4.
    pub fn dimensions(self, dimensions: u32) -> Self {
        Self { dimensions, ..self }
    }

    /// Tries only these samplers. Of two with the same name, the later is kept.
    pub fn samplers(mut self, samplers: &[SamplerKind]) -> Self {
        self.samplers.clear();
        for sampler in samplers {
            self.samplers.retain(|other| other.name() != sampler.name());
            self.samplers.push(sampler.clone());
        }
        self
    }

    /// Sets the numbers of samples. Without this, they end where a file runs out of points.
    pub fn samples(self, samples: &[u32]) -> Self {
        Self { samples: Some(samples.iter().copied().collect()), ..self }
    }

    /// Sets the number of trials. A file whose sets are used as they are has one trial for each set
    /// instead.
    pub fn trials(self, trials: u32) -> Self {
        Self { trials, ..self }
    }

    /// Sets the first seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the command that the results record as the way to repeat them.
    pub fn command(self, command: &str) -> Self {
        Self { command: Some(command.to_owned()), ..self }
    }

    /// Calls `report` with the fraction of the work that is done, up to 1. It may be called from
    /// any thread.
    pub fn on_progress(self, report: impl Fn(f64) + Sync + 'a) -> Self {
        Self { progress: Box::new(report), ..self }
    }

    /// Runs the trials, on the threads of the current `rayon` pool.
    ///
    /// # Errors
    ///
    /// If a list is empty, a number is out of range, or a file has too few points.
    pub fn run(&self) -> Result<IntegrationReport, Error> {
        let counts = self.samples.clone().unwrap_or_else(|| self.usual_samples());
        if self.integrands.is_empty() || self.samplers.is_empty() || counts.is_empty() {
            return Err(Error::saying(
                "an integration needs an integrand, a sampler and a number of samples",
            ));
        }
        if ![2, 4].contains(&self.dimensions) {
            return Err(Error::saying(format!(
                "cannot integrate in {} dimensions: choose 2 or 4",
                self.dimensions
            )));
        }
        if !(1..=MOST_TRIALS).contains(&self.trials) {
            return Err(Error::saying(format!(
                "cannot make {} trials: the range is 1 to {MOST_TRIALS}",
                self.trials
            )));
        }
        let cases = Vec::from_iter(
            self.samplers.iter().flat_map(|kind| counts.iter().map(move |&count| (kind, count))),
        );
        // Making all samplers first finds a bad number of samples before any work is done.
        let sampler =
            |&(kind, count): &(&SamplerKind, u32)| checked_sampler(kind, count, self.seed);
        let samplers: Vec<Sampler> = cases.iter().map(sampler).collect::<Result<_, _>>()?;

        let (mut done, total) = (0, cases.iter().map(|&(_, count)| u64::from(count)).sum::<u64>());
        let trials = |sampler: &Sampler| {
            let trials = self.try_out(sampler);
            done += u64::from(sampler.asked);
            (self.progress)(done as f64 / total as f64);
            trials
        };
        let all = samplers.iter().map(trials).collect();
        let setup = Setup::new(
            self.command.clone(),
            self.seed,
            (&self.samplers, &Vec::from_iter(counts)),
            &[],
        );
        Ok(IntegrationReport::new(setup, &self.integrands, self.dimensions, all))
    }

    /// The powers of two from 16 to 4,096 for which all files have enough points. If a file has
    /// few, they start lower, so that there is still a slope.
    fn usual_samples(&self) -> BTreeSet<u32> {
        let supplies =
            self.samplers.iter().filter_map(|kind| Some(kind.own_points.as_ref()?.most_samples()));
        let highest = supplies.fold(4096, usize::min).max(1).ilog2();
        (highest.saturating_sub(2).min(4)..=highest).map(|power| 1 << power).collect()
    }

    fn try_out(&self, sampler: &Sampler) -> Trials {
        let of_seed = |(step, pixels): (usize, &Vec<Pixel>)| {
            let seed = self.seed.wrapping_add(step as u64);
            let mut sampler = sampler.reseeded(seed);
            sampler.has_lens = true;
            let trial = |&pixel: &Pixel| {
                let mut sums = vec![0.0; self.integrands.len()];
                for sample in (0..sampler.count()).map(|index| SampleId { pixel, index }) {
                    let lens = if self.dimensions == 4 {
                        sampler.point(Dimension::Lens, sample)
                    } else {
                        [0.0; 2]
                    };
                    let point = [sampler.position(sample), lens].map(|pair| pair.map(f64::from));
                    for (sum, integrand) in sums.iter_mut().zip(&self.integrands) {
                        *sum += integrand.at(&point.as_flattened()[..self.dimensions as usize]);
                    }
                }
                Trial {
                    seed,
                    pixel,
                    estimates: sums.iter().map(|sum| sum / f64::from(sampler.count())).collect(),
                }
            };
            Vec::from_iter(pixels.iter().map(trial))
        };
        let pixels = self.pixels(&sampler.kind, sampler.asked);
        Trials {
            sampler: sampler.kind.name().to_owned(),
            samples: sampler.asked,
            samples_taken: sampler.count(),
            trials: pixels.par_iter().enumerate().flat_map_iter(of_seed).collect(),
        }
    }

    /// For each seed, the pixels whose points make its trials.
    fn pixels(&self, kind: &SamplerKind, count: u32) -> Vec<Vec<Pixel>> {
        let rectangle = |columns: usize, area: usize| {
            (0..area).map(move |k| [k % columns, k / columns].map(|x| x as i32))
        };
        if let Some(own) =
            kind.own_points.as_ref().filter(|own| own.randomization == Randomization::None)
        {
            // The first row of tiles begins with each set once.
            let columns = own.sets_for(count).len() * own.side;
            return vec![rectangle(columns, columns * own.side).collect()];
        }
        let (side, trials) = (unrepeated_side(count).min(SIDE) as usize, self.trials as usize);
        let square =
            |area: usize| rectangle(side, area).map(|pixel| pixel.map(|x| x * STRIDE)).collect();
        (0..trials)
            .step_by(side * side)
            .map(|done| square((side * side).min(trials - done)))
            .collect()
    }
}
