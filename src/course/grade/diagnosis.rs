//! From a picture to its slips. A slip is named only if the picture that it makes agrees with the
//! student's as closely as a right picture must agree with the target.

use super::expected::Comparison;
use super::picture::{Grid, Picture};
use super::range::Range;
use super::sampling;
use super::search::Search;
use crate::course::slip::{SLIPS, Slips, Variant, Variant::*};
use crate::course::tracer::Prepared;

/// These are found by [other means](sampling) than the search.
const OF_SAMPLING: [Variant; 3] = [HalfPixel, Aliasing, AveragedCodes];
/// These have [many outcomes](crate::course::tracer::Tracer::outcomes) and so fit many pictures.
/// They are tried only when no other slips will do.
const ERRATIC: [Variant; 2] = [ShadowAcne, FartherHit];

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
    let sure = search.pruned(best, &regular, |with, without| 2.0 * with < without);
    let rest = if sure == Slips::NONE { target } else { &compare(sure) };
    // A pixel on the edge of a missing object is a blend that no one outcome has, so not all agree.
    if erratic.contains(&FartherHit) && accounts_for_most(&compare(sure.with(FartherHit)), rest) {
        return Diagnosis::Explained(sure.with(FartherHit));
    }
    if erratic.contains(&ShadowAcne) && is_speckled(picture, rest) {
        let slips = search.best(Slips::NONE.with(ShadowAcne), &regular);
        if compare(slips).agrees() && is_speckled(picture, &compare(slips.without(ShadowAcne))) {
            return Diagnosis::Explained(slips);
        }
    }
    Diagnosis::Unknown(if accounts_for_most(rest, target) { sure } else { Slips::NONE })
}

fn accounts_for_most(with: &Comparison, without: &Comparison) -> bool {
    5 * with.wrong_pixels().count() < without.wrong_pixels().count()
}

/// Whether at least one pixel in 200 is wrong and differs sharply from a neighbour, in a place that
/// should be smooth. This tells acne from a surface that is merely too dark.
fn is_speckled(picture: &Picture, expected: &Comparison) -> bool {
    let is_speckle = |&pixel: &[usize; 2]| {
        let contrast = |codes: &Grid<_>| Range::of(codes.around(pixel, 1).copied()).extent().max();
        contrast(&picture.codes) > 8.0 + 2.0 * contrast(&expected.mean)
    };
    200 * expected.wrong_pixels().filter(is_speckle).count() >= picture.codes.values.len()
}
