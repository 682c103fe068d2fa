//! The slips of sampling. They leave each pixel within what some sample pattern could give, and
//! show only in the statistics of all the edges.

use super::expected::{render, resolve, sample_points, samples};
use super::picture::Grid;
use super::search::sparse;
use crate::course::scene::Rgb;
use crate::course::slip::{Slips, Variant::*};
use crate::course::tracer::{Prepared, Tracer};

/// A shifted picture must fit better than the right one by this many standard errors.
const SIGNIFICANCE: f64 = 4.0;
/// An antialiased picture has at most this share of the error of one sample a pixel. Sixteen
/// independent random samples have about a quarter.
const MOST_ERROR: f64 = 0.45;

/// Adds the slips of sampling to those that a picture is known to have.
pub(super) fn with_slips(codes: &Grid<Rgb>, scene: &Prepared, known: Slips) -> Slips {
    if is_shifted(codes, scene.tracer(known)) {
        return known.with(HalfPixel);
    }
    if scene.scene.samples == 1 {
        return known;
    }
    // The two converged pictures differ only in how the same samples are averaged.
    let tracers = [known, known.with(AveragedCodes)].map(|own| scene.tracer(own));
    let both = Grid::of(codes.size(), |pixel| {
        let lights = samples(tracers[0], pixel, 6);
        tracers.map(|tracer| resolve(tracer, &lights))
    });
    let [by_light, by_codes] = [0, 1].map(|way| Grid::of(codes.size(), |pixel| both[pixel][way]));
    let of_one_sample = error(&render(tracers[0], 1), &by_light);
    let (own_error, error_by_codes) = (error(codes, &by_light), error(codes, &by_codes));
    match () {
        () if own_error.min(error_by_codes) > MOST_ERROR * of_one_sample => known.with(Aliasing),
        () if error_by_codes < own_error => known.with(AveragedCodes),
        () => known,
    }
}

/// Whether a picture that is half a pixel off fits clearly better than the right one. Whatever its
/// sample pattern, a right picture is on average nearest to the right one's means.
fn is_shifted(codes: &Grid<Rgb>, tracer: Tracer) -> bool {
    let last = codes.size().map(|side| side as f64 - 1.0);
    let shifts =
        (0..9).filter(|k| *k != 4).map(|k| [k % 3, k / 3].map(|step| f64::from(step - 1) / 2.0));
    let shifted =
        shifts.map(|[right, down]| squared_errors(codes, tracer, |[x, y]| [x + right, y + down]));
    // With x/(width − 1), the first and the last pixel have their centres on the picture's edges.
    let stretch =
        |point: [f64; 2]| [0, 1].map(|axis| (point[axis] - 0.5) * (1.0 + 1.0 / last[axis]));
    let best = least(shifted.chain([squared_errors(codes, tracer, stretch)]));

    let right = squared_errors(codes, tracer, |point| point);
    let gains = || right.iter().zip(&best).map(|(right, shifted)| right - shifted);
    gains().sum::<f64>() > SIGNIFICANCE * gains().map(|gain| gain * gain).sum::<f64>().sqrt()
}

/// The squared errors of some of the pixels, against a picture whose samples have been moved. That
/// has one sample in a pixel or nine, whichever fits better.
fn squared_errors(
    codes: &Grid<Rgb>,
    tracer: Tracer,
    moved: impl Fn([f64; 2]) -> [f64; 2] + Sync,
) -> Vec<f64> {
    least([1, 3].map(|side| {
        let squared_error = |pixel| {
            let lights = sample_points(pixel, side).map(|point| tracer.light(moved(point)));
            (codes[pixel] - resolve(tracer, &Vec::from_iter(lights))).norm_squared()
        };
        sparse(codes.size(), squared_error).values
    }))
}

/// The list of errors that has the least sum.
fn least(lists: impl IntoIterator<Item = Vec<f64>>) -> Vec<f64> {
    let sum = |errors: &[f64]| errors.iter().sum::<f64>();
    lists.into_iter().min_by(|a, b| sum(a).total_cmp(&sum(b))).unwrap_or_default()
}

/// The root mean squared difference from a converged picture. The student's filter may be wider
/// than a box, so the least difference from that picture under several blurs is taken.
fn error(codes: &Grid<Rgb>, converged: &Grid<Rgb>) -> f64 {
    let under_blur = |side: f64| {
        let weight = |step: isize| if step == 0 { 1.0 - 2.0 * side } else { side };
        let squared = |pixel| {
            let steps = (-1..=1).flat_map(|down| (-1..=1).map(move |right| [right, down]));
            let blurred: Rgb = steps
                .map(|step| converged.beside(pixel, step) * weight(step[0]) * weight(step[1]))
                .sum();
            (codes[pixel] - blurred).norm_squared()
        };
        (codes.pixels().map(squared).sum::<f64>() / codes.values.len() as f64).sqrt()
    };
    [0.0, 0.04, 0.08, 0.13, 0.2].map(under_blur).into_iter().fold(f64::INFINITY, f64::min)
}
