//! From a picture to its slips. A slip is named only if the picture that it makes agrees with the
//! student's as closely as a right picture must agree with the target.

use super::expected::Comparison;
use super::picture::Picture;
use super::range::Range;
use super::sampling;
use super::search::Search;
use crate::course::slip::{SLIPS, Slips, Variant, Variant::*};
use crate::course::tracer::{Prepared, Tracer};
use std::collections::HashMap;

/// These are found by [other means](sampling) than the search.
const OF_SAMPLING: [Variant; 3] = [HalfPixel, Aliasing, AveragedCodes];
/// These have [many outcomes](crate::course::tracer::Tracer::outcomes) and so fit many pictures.
/// They are tried only when no other slips will do.
const ERRATIC: [Variant; 2] = [ShadowAcne, FartherHit];

/// The codes by which a speckle differs from its neighbours.
const SPECKLE_CONTRAST: f64 = 4.0;

pub(super) enum Diagnosis {
    /// These slips account for the picture. If there are none, it is right.
    Explained(Slips),
    /// No known slips do. These account for most of what is wrong; there may be none.
    Unknown(Slips),
}

/// `target` compares the picture with the right one. Only the slips of the assignments up to
/// `assignment` are tried.
pub(super) fn diagnose(
    picture: &Picture,
    target: &Comparison,
    scene: &Prepared,
    assignment: usize,
) -> Diagnosis {
    let with_sampling =
        |slips| Diagnosis::Explained(sampling::with_slips(&picture.codes, scene, slips));
    if target.agrees() {
        return with_sampling(Slips::NONE);
    }
    let known = SLIPS.iter().filter(|slip| slip.assignment <= assignment);
    let variants = known.flat_map(|slip| slip.variants).filter(|own| !OF_SAMPLING.contains(own));
    let (erratic, regular): (Vec<Variant>, Vec<_>) =
        variants.partition(|own| ERRATIC.contains(own));
    let (search, compare) =
        (Search::new(scene, picture), |slips| Comparison::of(picture, scene.tracer(slips)));

    let best = search.best(Slips::NONE, &regular);
    if best != Slips::NONE && compare(best).agrees() {
        return with_sampling(best);
    }
    // Where something else is wrong, slips fit by chance. Only those that halve the misfit are kept.
    let halves = |with, without| 2.0 * with < without;
    let sure = search.pruned(best, &regular, halves);
    let rest = if sure == Slips::NONE { target } else { &compare(sure) };
    // A pixel on the edge of a missing object is a blend that no one outcome has, so not all agree.
    if erratic.contains(&FartherHit) && accounts_for_most(&compare(sure.with(FartherHit)), rest) {
        return Diagnosis::Explained(sure.with(FartherHit));
    }
    if erratic.contains(&ShadowAcne) && is_speckled(picture, rest, scene.tracer(sure)) {
        // Acne leaves so much open that further slips may fit by chance, so it is tried alone first.
        let alone = Slips::NONE.with(ShadowAcne);
        let with_others =
            std::iter::once_with(|| search.pruned(search.best(alone, &regular), &regular, halves));
        if let Some(slips) =
            [alone].into_iter().chain(with_others).find(|own| compare(*own).agrees())
        {
            return Diagnosis::Explained(slips);
        }
    }
    Diagnosis::Unknown(if accounts_for_most(rest, target) { sure } else { Slips::NONE })
}

fn accounts_for_most(with: &Comparison, without: &Comparison) -> bool {
    5 * with.wrong_pixels().count() < without.wrong_pixels().count()
}

/// Whether some material is speckled where it should be smooth. This tells acne from a surface that
/// is merely wrong, and from the patch of aliasing that a wrongly bent ray may see.
fn is_speckled(picture: &Picture, expected: &Comparison, tracer: Tracer) -> bool {
    let is_smooth = |&pixel: &[usize; 2]| {
        Range::of(expected.mean.around(pixel, 1).copied()).extent().max() < 2.0 * SPECKLE_CONTRAST
    };
    // A speckle is brighter than both its neighbours along a row or a column, or darker than both.
    let is_speckle = |pixel| {
        let step = |to| (picture.codes[pixel] - picture.codes.beside(pixel, to)).mean();
        [[1, 0], [0, 1]].into_iter().any(|[right, down]| {
            let [a, b] = [step([right, down]), step([-right, -down])];
            a.min(b) > SPECKLE_CONTRAST || a.max(b) < -SPECKLE_CONTRAST
        })
    };
    let mut counts: HashMap<&str, [usize; 2]> = HashMap::new();
    for pixel in picture.codes.pixels().filter(is_smooth) {
        if let Some(material) = tracer.material_at(pixel.map(|index| index as f64 + 0.5)) {
            let [smooth, speckles] = counts.entry(material.name).or_default();
            (*smooth, *speckles) = (*smooth + 1, *speckles + usize::from(is_speckle(pixel)));
        }
    }
    counts.values().any(|&[smooth, speckles]| smooth >= 200 && 6 * speckles >= smooth)
}
