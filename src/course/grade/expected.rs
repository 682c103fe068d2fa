//! What a picture may look like, whatever its sample pattern and its filter.
//!
//! A pixel is a weighted mean of samples near it. So it lies between the least and the greatest
//! light that is found within a pixel and a half of its centre.

use super::picture::{Grid, Picture};
use super::range::{Range, encode};
use crate::course::scene::Rgb;
use crate::course::slip::Variant::{AveragedCodes, ShadowAcne};
use crate::course::tracer::Tracer;
use crate::math::{hash, unit_square};

/// The codes by which rounding may move a pixel, and by which JPEG's compression may.
const ROUNDING: f64 = 2.0;
const COMPRESSION: f64 = 9.0;
/// The share of pixels that may be wrong. A sample can find a detail that all of ours have missed.
const MOST_WRONG: f64 = 0.002;
/// Such pixels are scattered, so only this many may have wrong pixels on all four sides.
const MOST_SURROUNDED: usize = 3;

/// The points of `side` x `side` jittered samples in a pixel, or its centre if `side` is 1.
pub(super) fn sample_points(pixel: [usize; 2], side: usize) -> impl Iterator<Item = [f64; 2]> {
    (0..side * side).map(move |index| {
        let random = unit_square(hash(hash(pixel[0] as u64, pixel[1] as u64), index as u64));
        let (cell, jitter) =
            ([index % side, index / side], if side == 1 { [0.5; 2] } else { random });
        [0, 1].map(|axis| {
            pixel[axis] as f64 + (cell[axis] as f64 + f64::from(jitter[axis])) / side as f64
        })
    })
}

/// The light at each of those points.
pub(super) fn samples(tracer: Tracer, pixel: [usize; 2], side: usize) -> Vec<Rgb> {
    sample_points(pixel, side).map(|point| tracer.light(point)).collect()
}

/// The codes of a pixel that has these samples.
pub(super) fn resolve(tracer: Tracer, samples: &[Rgb]) -> Rgb {
    let (slips, count) = (tracer.slips, samples.len() as f64);
    match slips.has(AveragedCodes) {
        true => samples.iter().map(|light| encode(*light, slips)).sum::<Rgb>() / count,
        false => encode(samples.iter().sum::<Rgb>() / count, slips),
    }
}

/// The picture of a tracer, as codes.
pub(super) fn render(tracer: Tracer, side: usize) -> Grid<Rgb> {
    let size = tracer.scene.size.map(|side| side as usize);
    Grid::of(size, |pixel| resolve(tracer, &samples(tracer, pixel, side)))
}

/// A tracer's picture, and how far each pixel of a student's picture is from agreeing with it.
pub(super) struct Comparison {
    /// The tracer's picture under a box filter, as codes.
    pub mean: Grid<Rgb>,
    /// The codes by which each pixel lies outside what is allowed. It is 0 for a right pixel.
    pub excess: Grid<f64>,
}

impl Comparison {
    pub fn of(picture: &Picture, tracer: Tracer) -> Self {
        let size = picture.codes.size();
        let trace = |tracer| {
            Grid::of(size, |pixel| {
                let lights = samples(tracer, pixel, 3);
                (resolve(tracer, &lights), Range::of(lights))
            })
        };
        let outcomes = Vec::from_iter(tracer.outcomes().map(trace));
        let excess = Grid::of(size, |pixel| {
            let found = Range::of([picture.codes[pixel]]);
            let ranges = outcomes.iter().map(|own| allowed(own, pixel, tracer, picture));
            // Some of a pixel's samples can have acne and others not, so it may be any blend.
            match tracer.slips.has(ShadowAcne) {
                true => Range::union(ranges).gap(&found),
                false => ranges.map(|range| range.gap(&found)).fold(f64::INFINITY, f64::min),
            }
        });
        Self { mean: Grid::of(size, |pixel| outcomes[0][pixel].0), excess }
    }

    pub fn wrong_pixels(&self) -> impl Iterator<Item = [usize; 2]> {
        self.excess.pixels().filter(|&pixel| self.excess[pixel] > 0.0)
    }

    /// Whether a pixel's four neighbours are all wrong.
    pub fn is_surrounded(&self, pixel: [usize; 2]) -> bool {
        [[1, 0], [-1, 0], [0, 1], [0, -1]]
            .iter()
            .all(|&step| *self.excess.beside(pixel, step) > 0.0)
    }

    pub fn agrees(&self) -> bool {
        self.wrong_pixels().count() as f64 <= MOST_WRONG * self.excess.values.len() as f64
            && self.wrong_pixels().filter(|&own| self.is_surrounded(own)).count() <= MOST_SURROUNDED
    }
}

/// The codes that a pixel may have, given each pixel's range of light.
fn allowed(
    traced: &Grid<(Rgb, Range)>,
    pixel: [usize; 2],
    tracer: Tracer,
    picture: &Picture,
) -> Range {
    let within = |radius| Range::union(traced.around(pixel, radius).map(|own| own.1));
    let (near, wide) = (within(1), within(2));
    // A filter with negative lobes, such as Mitchell's, overshoots by a little beside an edge.
    let codes = near.grown(0.04 * near.extent() + 0.01 * wide.extent()).encoded(tracer.slips);
    // JPEG rings around an edge, and lets its colours bleed, in proportion to the edge's contrast.
    let ringing =
        if picture.is_lossy { 0.3 * within(4).encoded(tracer.slips).extent().max() } else { 0.0 };
    codes.grown(Rgb::repeat(tolerance(picture) + ringing))
}

/// The codes by which a pixel may differ from an exact sample in the same place.
pub(super) fn tolerance(picture: &Picture) -> f64 {
    if picture.is_lossy { COMPRESSION } else { ROUNDING }
}
