//! Liang and Barsky's line clipper (1984). The line is `A + t·(B − A)` for t from 0 to 1, and each
//! border keeps the points with `p·t ≤ q`. Here q is how far A is inside the border, and p is how
//! much of that is lost between A and B. So the line enters at `t = q/p` if p < 0, and leaves there
//! if p > 0. What remains runs from the greatest entering t to the least leaving one.

use super::half_space::{Coordinates, HalfSpace};

/// A line through a corner enters and leaves at the same t, but for this much rounding.
const SAME_T: f64 = 1e-14;

/// The work for one border.
pub(crate) struct Step {
    pub border: usize,
    pub p: f64,
    pub q: f64,
    /// The greatest entering and the least leaving t, with this border included.
    pub range: [f64; 2],
    /// Whether it is now known that nothing remains.
    pub is_rejected: bool,
}

/// The part of a line that is inside all the borders, if there is any.
pub(crate) fn clip<const N: usize>(
    [a, b]: [Coordinates<N>; 2],
    borders: &[HalfSpace<N>],
    mut step: impl FnMut(Step),
) -> Option<[Coordinates<N>; 2]> {
    let (mut enter, mut leave) = (0f64, 1f64);
    for (border, half_space) in borders.iter().enumerate() {
        let q = half_space.distance(a);
        let p = q - half_space.distance(b);
        if p < 0.0 {
            enter = enter.max(q / p);
        } else if p > 0.0 {
            leave = leave.min(q / p);
        }
        // With p = 0 the line is parallel to the border, and wholly on the same side as A.
        let is_rejected = enter > leave + SAME_T || (p == 0.0 && q < 0.0);
        step(Step { border, p, q, range: [enter, leave], is_rejected });
        if is_rejected {
            return None;
        }
    }
    Some([a.lerp(&b, enter), a.lerp(&b, leave)])
}
