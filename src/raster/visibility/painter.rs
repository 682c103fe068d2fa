//! The painter's algorithm (Newell, Newell and Sancha, 1972): paint from back to front, so that
//! what is nearer covers what is farther.
//!
//! The polygons are sorted by their farthest depth, but that order can be wrong wherever depths
//! overlap. So before a polygon P is painted, it is tested against each unpainted Q that reaches as
//! far back as P's nearest point. P cannot hide Q if any of these holds, from the cheapest to the
//! dearest:
//!
//! 1. Their extents in x, or in y, do not overlap.
//! 2. P is wholly behind Q's plane.
//! 3. Q is wholly in front of P's plane.
//! 4. Their outlines on the screen do not overlap.
//!
//! If none holds, P is marked and must wait until Q has been painted. If Q is itself marked, the
//! polygons wait for each other, and the tests have found no safe order. That happens where polygons
//! pierce each other or overlap in a cycle, and also where each merely spans the other's plane. One
//! polygon is then split by another's plane, and its pieces take its place.

use super::split::{Pieces, Side, side_of};
use super::{Outcome, paint};
use crate::draw::beyond;
use crate::math::{Bounds, Vector64};
use crate::raster::depth::TIE;
use crate::raster::{FrameBuffer, Polygon, Work};

/// Outlines that overlap by less than this, in samples, only touch.
const TOUCHING: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unpainted,
    Marked,
    Painted,
    /// It has been replaced by the polygons with these indices.
    Split([usize; 2]),
}

/// The polygons: first the given ones, sorted, and then the pieces that have been cut from them.
struct List {
    polygons: Vec<Polygon>,
    extents: Vec<Bounds<f64>>,
    states: Vec<State>,
    sorted_count: usize,
}

/// A marked polygon, and how far the search for polygons that it may hide has come.
struct Marked {
    index: usize,
    /// The next of the sorted polygons to test.
    next: usize,
    /// Other polygons to test first: pieces, and those that may have been split since their test.
    extra: Vec<usize>,
}

/// The polygons in the order of their farthest depths. Painting in this order is "sorting alone".
pub(super) fn farthest_first(polygons: &[Polygon]) -> Vec<&Polygon> {
    let mut sorted =
        Vec::from_iter(polygons.iter().map(|polygon| (polygon.extent().max.z, polygon)));
    sorted.sort_by(|a, b| b.0.total_cmp(&a.0));
    sorted.into_iter().map(|(_, polygon)| polygon).collect()
}

pub(super) fn draw(polygons: &[Polygon], frame: &mut FrameBuffer, work: &mut Work) -> Outcome {
    let sorted_count = polygons.len();
    let mut list = List { polygons: vec![], extents: vec![], states: vec![], sorted_count };
    for polygon in farthest_first(polygons) {
        list.add(polygon.clone());
    }

    for first in 0..sorted_count {
        // Paint the farthest polygon that is left or, if it gets split, all its pieces.
        let mut parts = vec![first];
        while let Some(part) = parts.pop() {
            if list.states[part] == State::Unpainted {
                list.paint_after_what_it_hides(part, first, frame, work)?;
            }
            if let State::Split(pieces) = list.states[part] {
                parts.extend(pieces);
            }
        }
        let each = size_of::<Polygon>() + size_of::<Bounds<f64>>() + size_of::<State>();
        work.count_bytes(list.polygons.len() * each);
    }
    Ok(())
}

impl List {
    fn add(&mut self, polygon: Polygon) -> usize {
        self.extents.push(polygon.extent());
        self.states.push(State::Unpainted);
        self.polygons.push(polygon);
        self.polygons.len() - 1
    }

    /// Paints or splits one polygon. All of the sorted polygons before `first` have been painted.
    fn paint_after_what_it_hides(
        &mut self,
        index: usize,
        first: usize,
        frame: &mut FrameBuffer,
        work: &mut Work,
    ) -> Outcome {
        // Each polygon on this stack waits for the one above it.
        let mut waiting = vec![Marked { index, next: first, extra: Vec::new() }];
        while let Some(p) = waiting.last_mut() {
            self.states[p.index] = State::Marked;
            match self.next_that_may_be_hidden(p, work)? {
                None => {
                    paint(&self.polygons[p.index], frame, work)?;
                    self.states[p.index] = State::Painted;
                    waiting.pop();
                }
                Some(q) if self.states[q] == State::Marked => {
                    self.break_cycle(&mut waiting, q, work)?
                }
                Some(q) => {
                    p.extra.push(q);
                    waiting.push(Marked { index: q, next: first, extra: Vec::new() });
                }
            }
        }
        Ok(())
    }

    /// The next unpainted polygon Q for which all the tests against P fail.
    fn next_that_may_be_hidden(&self, p: &mut Marked, work: &mut Work) -> Outcome<Option<usize>> {
        let own = self.extents[p.index];
        let nearest = own.min.z - TIE * own.min.z.abs();
        loop {
            let q = match p.extra.pop() {
                Some(q) => q,
                None if p.next < self.sorted_count && self.extents[p.next].max.z >= nearest => {
                    p.next += 1;
                    p.next - 1
                }
                None => return Ok(None),
            };
            work.count_steps(1)?;
            let Bounds { min, max } = &self.extents[q];
            // Most pairs end at this test, and `&` spares it the branches of `&&`.
            let overlaps = |axis: usize| (min[axis] < own.max[axis]) & (own.min[axis] < max[axis]);
            if !(overlaps(0) & overlaps(1)) || max.z < nearest || q == p.index {
                continue;
            }
            match self.states[q] {
                State::Painted => {}
                State::Split(pieces) => p.extra.extend(pieces),
                _ if may_hide(&self.polygons[p.index], &self.polygons[q], work)? => {
                    return Ok(Some(q));
                }
                _ => {}
            }
        }
    }

    /// Splits one of the polygons that wait for each other, which are those from `q` to the top of
    /// the stack.
    fn break_cycle(&mut self, waiting: &mut Vec<Marked>, q: usize, work: &mut Work) -> Outcome {
        let start = waiting.iter().rposition(|own| own.index == q).expect("q is marked");
        let cycle = Vec::from_iter(waiting[start..].iter().map(|own| &self.polygons[own.index]));
        // If no plane cuts anything, the polygons lie within rounding of each other, and any order
        // will do.
        let Some([cut, cutter]) = find_split(&cycle, work)? else { return Ok(()) };
        work.count_split()?;
        let pieces = Pieces::of(&cycle[cut].corners, in_front_of(cycle[cutter]));
        if let Some(ends) = pieces.cut() {
            work.observer.cut(ends);
        }
        let pieces = [pieces.back, pieces.front].map(|corners| Polygon { corners, ..*cycle[cut] });

        // The split polygon leaves the stack. So do those above it, which will be tested afresh.
        let index = waiting[start + cut].index;
        for own in waiting.drain(start + cut..) {
            self.states[own.index] = State::Unpainted;
        }
        self.states[index] = State::Split(pieces.map(|piece| self.add(piece)));
        Ok(())
    }
}

/// The places in a cycle of a polygon, and of another whose plane cuts it. The cycle runs from Q to
/// P, and usually one of those two cuts the other. In a longer cycle neither need do so, but then
/// some other pair does.
fn find_split(cycle: &[&Polygon], work: &mut Work) -> Outcome<Option<[usize; 2]>> {
    let (p, q) = (cycle.len() - 1, 0);
    let all_pairs = (q..=p).rev().flat_map(|cut| (q..=p).map(move |cutter| [cut, cutter]));
    for [cut, cutter] in [[p, q], [q, p]].into_iter().chain(all_pairs) {
        work.count_depth_tests(1)?;
        let side = side_of(&cycle[cut].corners, in_front_of(cycle[cutter]));
        if cut != cutter && side == Side::Spanning {
            return Ok(Some([cut, cutter]));
        }
    }
    Ok(None)
}

/// Tests 2 to 4. Of two polygons in one plane, the one later in the file hides the other.
fn may_hide(p: &Polygon, q: &Polygon, work: &mut Work) -> Outcome<bool> {
    for (polygon, plane, safe_side) in [(p, q, Side::Back), (q, p, Side::Front)] {
        work.count_depth_tests(1)?;
        match side_of(&polygon.corners, in_front_of(plane)) {
            side if side == safe_side => return Ok(false),
            Side::Coplanar if p.facet <= q.facet => return Ok(false),
            Side::Coplanar => break,
            _ => {}
        }
    }
    // Two convex outlines are apart exactly if a side of one of them separates them.
    let separates =
        |a: &Polygon, b: &Polygon| a.is_apart_from(b.corners.iter().map(|at| at.xy()), TOUCHING);
    Ok(!separates(p, q) && !separates(q, p))
}

/// The function that tells how far a point of the screen lies in front of a polygon's plane.
fn in_front_of(polygon: &Polygon) -> impl Fn(Vector64) -> f64 + Copy + use<> {
    let plane = polygon.plane;
    // On a steep plane, the rounding of x and y makes the depth uncertain too.
    let uncertainty = TOUCHING * plane.slope.amax();
    move |point| beyond(TIE * point.z.abs() + uncertainty, plane.at(point.xy()) - point.z)
}
