//! The converged reference image for each filter. It is the mean of several renders, whose seeds no
//! trial uses.

use super::runner::{Runner, shown};
use crate::error::Error;
use crate::lab::measure::{Plane, Planes, flip::Perceived, squared_error};
use crate::limits;
use crate::math::hash;
use crate::sampling::{Filter, FilterKind, SamplerKind};
use crate::scene::OutputEncoding;
use std::f32::consts::PI;

const RENDERS: u32 = 4;

pub(super) struct Reference {
    pub light: Planes,
    pub shown: Planes,
    pub perceived: Perceived,
    pub output_encoding: OutputEncoding,
    /// The estimated variance of each pixel of the reference, from how much its renders differ.
    /// `error` is the square root of its mean: the reference's own RMS error.
    pub variance: Plane,
    pub error: f64,
    /// The RMS difference between this reference and the image under a nearly ideal low-pass
    /// filter.
    pub blur: f64,
}

pub(super) fn sampler() -> SamplerKind {
    SamplerKind::named("sobol").expect("it is built in")
}

/// The reference's total number of samples per pixel, given the `most` that any trial takes.
pub(super) fn samples(most: u32) -> u32 {
    RENDERS * (4 * most).next_power_of_two().clamp(64, limits::SAMPLES)
}

pub(super) fn converge(
    runner: &mut Runner,
    filters: &[FilterKind],
    most: u32,
) -> Result<Vec<Reference>, Error> {
    let (filters, settings) =
        ([filters, &[FilterKind::new("ideal", Lanczos)]].concat(), &runner.scene.world.settings);
    let seeds = (0..RENDERS).map(|render| hash(!settings.sampler.seed(), render.into()));
    let renders = seeds
        .map(|seed| Ok(runner.render(&sampler(), samples(most) / RENDERS, seed, &filters)?.light));
    let renders: Vec<Vec<Planes>> = renders.collect::<Result<_, Error>>()?;

    let mean_of = |planes: Vec<Plane>| {
        planes
            .into_iter()
            .reduce(|a, b| a.zip(&b, |a, b| a + b))
            .expect("there are renders")
            .map(|sum| sum / RENDERS as f32)
    };
    let converged = |filter: usize| {
        [0, 1, 2].map(|k| mean_of(renders.iter().map(|render| render[filter][k].clone()).collect()))
    };
    let ideal = converged(filters.len() - 1);
    let reference = |filter: usize| {
        let light = converged(filter);
        let spread =
            mean_of(renders.iter().map(|render| squared_error(&render[filter], &light)).collect());
        let (variance, (shown, perceived)) = (
            spread.map(|spread| spread / (RENDERS - 1) as f32),
            shown(&light, settings.output_encoding),
        );
        let (error, blur) = (variance.mean().sqrt(), squared_error(&light, &ideal).mean().sqrt());
        Reference {
            light,
            shown,
            perceived,
            output_encoding: settings.output_encoding,
            variance,
            error,
            blur,
        }
    };
    Ok((0..filters.len() - 1).map(reference).collect())
}

/// The Lanczos filter, `sinc(x)·sinc(x/3)` on each axis. It approximates the ideal low-pass filter,
/// which keeps all the detail that the pixels can represent and nothing finer.
struct Lanczos;

impl Filter for Lanczos {
    fn radius(&self) -> f32 {
        3.0
    }

    fn weight(&self, x: f32, y: f32) -> f32 {
        let sinc = |x: f32| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
        [x, y].map(|x| if x.abs() < 3.0 { sinc(x) * sinc(x / 3.0) } else { 0.0 }).iter().product()
    }
}
