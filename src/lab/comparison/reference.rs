//! The converged reference image for each filter. It is the mean of several renders, whose seeds no
//! trial uses.

use super::runner::{Runner, shown, toned};
use crate::error::Error;
use crate::lab::measure::{Plane, Planes, flip::Perceived, hdr_flip::HdrReference, squared_error};
use crate::limits;
use crate::math::hash;
use crate::sampling::{Filter, FilterKind, SamplerKind};
use crate::scene::OutputEncoding;
use std::f32::consts::PI;

const RENDERS: u32 = 4;

pub(super) struct Reference {
    /// The linear light, and the same [as a screen would show it](toned).
    pub hdr: HdrReference,
    pub light: Planes,
    pub shown: Planes,
    pub perceived: Perceived,
    pub output_encoding: OutputEncoding,
    /// How each of its renders differs from their mean.
    pub deviations: Vec<Planes>,
    /// The estimated variance of each pixel of the reference, from how much its renders differ.
    /// `error` is the square root of its mean: the reference's own RMS error.
    pub variance: Plane,
    pub error: f64,
    /// The RMS difference between this reference and the image under a nearly ideal low-pass
    /// filter.
    pub blur: f64,
    /// About how many pixels one sample reaches through the filter.
    pub filter_area: f64,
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
    let (filters, scene) = ([filters, &[FilterKind::new("ideal", Lanczos)]].concat(), runner.scene);
    let (encoding, mut renders) =
        (scene.world.settings.output_encoding, vec![Vec::new(); filters.len()]);
    for seed in (0..RENDERS).map(|render| hash(!scene.world.settings.sampler.seed(), render.into()))
    {
        let rendered = runner
            .render(&runner.scene_with(&sampler(), samples(most) / RENDERS, seed)?, &filters)?;
        renders.iter_mut().zip(rendered).for_each(|(own, (linear, _))| own.push(linear));
    }
    let ideal = toned(&mean(&renders.pop().unwrap_or_default()), encoding);
    let reference = |(renders, kind): (Vec<Planes>, &FilterKind)| {
        Reference::new(&renders, kind, &ideal, encoding)
    };
    Ok(renders.into_iter().zip(&filters).map(reference).collect())
}

impl Reference {
    fn new(
        renders: &[Planes],
        filter: &FilterKind,
        ideal: &Planes,
        output_encoding: OutputEncoding,
    ) -> Self {
        let linear = mean(renders);
        let light = toned(&linear, output_encoding);
        let each = Vec::from_iter(renders.iter().map(|render| toned(render, output_encoding)));
        let center = mean(&each);
        let squares = each
            .iter()
            .map(|one| squared_error(one, &center))
            .reduce(|a, b| a.zip(&b, |a, b| a + b));
        let variance =
            squares.expect("there are renders").map(|sum| sum / (RENDERS * (RENDERS - 1)) as f32);
        let (shown, perceived) = shown(&light, output_encoding);
        Self {
            hdr: HdrReference::new(linear),
            shown,
            perceived,
            output_encoding,
            deviations: each
                .iter()
                .map(|one| [0, 1, 2].map(|k| one[k].zip(&center[k], |a, b| a - b)))
                .collect(),
            error: variance.mean().sqrt(),
            variance,
            blur: squared_error(&light, ideal).mean().sqrt(),
            filter_area: (2.0 * f64::from(filter.filter.radius())).powi(2).max(1.0),
            light,
        }
    }
}

fn mean(images: &[Planes]) -> Planes {
    [0, 1, 2].map(|k| {
        let sum = images[1..]
            .iter()
            .fold(images[0][k].clone(), |sum, image| sum.zip(&image[k], |a, b| a + b));
        sum.map(|sum| sum / images.len() as f32)
    })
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
