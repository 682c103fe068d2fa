//! Cohen and Sutherland's line clipper. Each end gets an outcode, with one bit for each border that
//! it lies outside of. Most lines are then accepted or rejected without any arithmetic.

use super::half_space::{Coordinates, HalfSpace, crossing};

/// What the outcodes of a line's ends decide.
#[derive(Clone, Copy)]
pub(crate) enum Action {
    /// Both outcodes are 0, so the whole line is inside.
    Accept,
    /// The outcodes share a bit, so the whole line is outside one border.
    Reject,
    /// Neither holds, so an end that is outside moves to a border.
    Cut { end: usize, border: usize },
}

/// The outcode of a point, in which bit k is set if the point is outside border k.
pub(crate) fn outcode<const N: usize>(point: Coordinates<N>, borders: &[HalfSpace<N>]) -> u8 {
    let bit = |(k, border): (usize, &HalfSpace<N>)| u8::from(border.distance(point) < 0.0) << k;
    borders.iter().enumerate().map(bit).sum()
}

/// The part of a line that is inside all the borders, if there is any. In each round, `step`
/// receives the ends, their outcodes and what follows from those.
pub(crate) fn clip<const N: usize>(
    line: [Coordinates<N>; 2],
    borders: &[HalfSpace<N>],
    mut step: impl FnMut([Coordinates<N>; 2], [u8; 2], Action),
) -> Option<[Coordinates<N>; 2]> {
    let mut ends = line;
    // Rounding may leave an end just outside a border that it has been moved to. Ignoring such
    // borders from then on makes sure that the loop ends.
    let mut reached = [0u8; 2];
    loop {
        let codes = [0, 1].map(|end| outcode(ends[end], borders) & !reached[end]);
        if codes == [0, 0] {
            step(ends, codes, Action::Accept);
            return Some(ends);
        }
        if codes[0] & codes[1] != 0 {
            step(ends, codes, Action::Reject);
            return None;
        }
        let end = usize::from(codes[0] == 0);
        let border = codes[end].ilog2() as usize;
        step(ends, codes, Action::Cut { end, border });
        ends[end] = crossing(line, line.map(|point| borders[border].distance(point)));
        reached[end] |= 1 << border;
    }
}
