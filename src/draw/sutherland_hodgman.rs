//! Sutherland and Hodgman's polygon clipper (1974). It cuts a polygon along one border at a time,
//! and what comes out of one cut goes into the next.
//!
//! A convex polygon stays convex. If a concave one falls into several pieces, they stay joined by
//! sides that run along the border and enclose no area.

use super::half_space::{Coordinates, crossing};
use super::sides;

/// The corners of a polygon. A triangle needs no allocation.
pub(crate) type Corners<const N: usize> = smallvec::SmallVec<[Coordinates<N>; 3]>;

/// The work for one side of the polygon.
pub(crate) struct Step<'a, const N: usize> {
    pub side: [Coordinates<N>; 2],
    pub is_inside: [bool; 2],
    /// The corners that this side adds to the result: none, one or two.
    pub output: &'a [Coordinates<N>],
}

/// The part of a polygon in which `distance`, a signed distance from the border, is not negative.
pub(crate) fn clip<const N: usize>(
    polygon: &[Coordinates<N>],
    distance: impl Fn(Coordinates<N>) -> f64,
    mut step: impl FnMut(Step<N>),
) -> Corners<N> {
    let mut clipped = Corners::new();
    for side in sides(polygon) {
        let ([from, to], before) = (side.map(&distance), clipped.len());
        // A side that enters or leaves adds its crossing. An end that lies exactly on the border is
        // that crossing already.
        if (from < 0.0 && to > 0.0) || (from > 0.0 && to < 0.0) {
            clipped.push(crossing(side, [from, to]));
        }
        // A side that ends inside adds its end.
        if to >= 0.0 {
            clipped.push(side[1]);
        }
        step(Step { side, is_inside: [from >= 0.0, to >= 0.0], output: &clipped[before..] });
    }
    clipped
}
