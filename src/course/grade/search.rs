//! The search for the slips that best account for a picture. A student often makes several at once,
//! so sets of them are built up one slip at a time, keeping the best few (a beam search). Each set
//! is tried on a ninth of the pixels, with one ray each.

use super::expected::tolerance;
use super::picture::{Grid, Picture};
use super::range::Range;
use crate::course::slip::{Slips, Variant};
use crate::course::tracer::Prepared;

const STRIDE: usize = 3;
const BEAM_WIDTH: usize = 4;
const MOST_SLIPS: usize = 5;

pub(super) struct Search<'a> {
    scene: &'a Prepared,
    /// Every third pixel each way, and the range of the picture's codes around it. A ray through
    /// that pixel's centre lies within it whatever the picture's sample pattern.
    ranges: Grid<([usize; 2], Range)>,
    tolerance: f64,
}

impl<'a> Search<'a> {
    pub fn new(scene: &'a Prepared, picture: &Picture) -> Self {
        let around = |pixel| (pixel, Range::of(picture.codes.around(pixel, 1).copied()));
        let ranges = sparse(picture.codes.size(), around);
        Self { scene, ranges, tolerance: tolerance(picture) }
    }

    /// How badly a set of slips fits: `Σ ln(1 + the codes by which a pixel is off)`. The logarithm
    /// prefers a set that gets many pixels exactly right to one that gets all of them roughly so.
    pub fn misfit(&self, slips: Slips) -> f64 {
        let tracer = self.scene.tracer(slips);
        let misfits = Grid::of(self.ranges.size(), |place| {
            let (pixel, range) = &self.ranges[place];
            let center = pixel.map(|index| index as f64 + 0.5);
            let codes = Range::of(tracer.outcomes().map(|own| own.light(center))).encoded(slips);
            (codes.gap(range) - self.tolerance).max(0.0).ln_1p()
        });
        misfits.values.iter().sum()
    }

    /// The set that fits best, among those made of `start` and some of the `candidates`.
    pub fn best(&self, start: Slips, candidates: &[Variant]) -> Slips {
        let mut best = (start, self.misfit(start));
        let mut beam = vec![start];
        for _ in 0..MOST_SLIPS {
            let mut larger = Vec::new();
            for (slips, added) in
                beam.iter().flat_map(|own| candidates.iter().map(move |added| (own, added)))
            {
                if !slips.has(*added) && !larger.contains(&slips.with(*added)) {
                    larger.push(slips.with(*added));
                }
            }
            let mut tried = Vec::from_iter(larger.into_iter().map(|own| (own, self.misfit(own))));
            tried.sort_by(|a, b| a.1.total_cmp(&b.1));
            // Many slips change nothing in a given scene, and would fill the beam with one picture.
            tried.dedup_by_key(|(_, misfit)| *misfit);
            match tried.first() {
                Some(&first) if is_clearly_less(first.1, best.1) => best = first,
                _ => break,
            }
            if !is_clearly_less(0.0, best.1) {
                break;
            }
            beam = tried.iter().take(BEAM_WIDTH).map(|(slips, _)| *slips).collect();
        }
        self.pruned(best.0, candidates, is_clearly_less)
    }

    /// The set without those `candidates` that it does not need. `is_needed` gets the misfits with
    /// a slip and without it.
    pub fn pruned(
        &self,
        slips: Slips,
        candidates: &[Variant],
        is_needed: fn(f64, f64) -> bool,
    ) -> Slips {
        slips.variants().filter(|own| candidates.contains(own)).fold(slips, |kept, variant| {
            let fewer = kept.without(variant);
            if is_needed(self.misfit(kept), self.misfit(fewer)) { kept } else { fewer }
        })
    }
}

/// Whether one misfit is less than another by more than chance. A wrong pixel adds about 3.
fn is_clearly_less(misfit: f64, other: f64) -> bool {
    1.01 * misfit + 6.0 < other
}

/// A function's values at every third pixel each way, in a picture of this size.
pub(super) fn sparse<T: Send>(size: [usize; 2], value: impl Fn([usize; 2]) -> T + Sync) -> Grid<T> {
    Grid::of(size.map(|side| side / STRIDE), |place| {
        value(place.map(|index| index * STRIDE + STRIDE / 2))
    })
}
