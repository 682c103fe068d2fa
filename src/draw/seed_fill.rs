//! Filling a region of pixels from a seed inside it (Smith, 1979). The whole span around a seed is
//! filled at once, and each span that touches it in the next rows gets one new seed. Pushing every
//! neighbour would also work, but would need a stack as large as the region.

use super::Pixel;
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;

/// Which pixels count as the neighbours of a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connectivity {
    /// The four that share a side with it.
    Four,
    /// Also the four that share only a corner. Such a fill leaks through a slanted line.
    Eight,
}

/// The work for one seed.
pub(crate) struct Step<'a> {
    pub seed: Pixel,
    /// The columns that are filled in its row; `None` if it was filled while it waited on the
    /// stack.
    pub span: Option<RangeInclusive<i32>>,
    pub pushed: &'a [Pixel],
}

/// Fills the pixels that can be reached from `seed` without entering a wall. The walls must enclose
/// it.
pub(crate) fn fill(
    seed: Pixel,
    connectivity: Connectivity,
    is_wall: impl Fn(Pixel) -> bool,
    mut step: impl FnMut(Step),
) {
    let (mut filled, mut stack) = (FxHashSet::default(), vec![seed]);
    let reach = i32::from(connectivity == Connectivity::Eight);
    while let Some(seed @ [x, y]) = stack.pop() {
        let is_open = |x, y| !is_wall([x, y]) && !filled.contains(&[x, y]);
        if !is_open(x, y) {
            step(Step { seed, span: None, pushed: &[] });
            continue;
        }
        let open_run = |way: i32| (1..).take_while(|k| is_open(x + way * k, y)).count() as i32;
        let (left, right) = (x - open_run(-1), x + open_run(1));

        // Push the leftmost pixel of each open run that touches the span from below or above.
        let (first, last, before) = (left - reach, right + reach, stack.len());
        for row in [y - 1, y + 1] {
            let starts_run = |&x: &i32| is_open(x, row) && (x == first || !is_open(x - 1, row));
            stack.extend((first..=last).filter(starts_run).map(|x| [x, row]));
        }
        filled.extend((left..=right).map(|x| [x, y]));
        step(Step { seed, span: Some(left..=right), pushed: &stack[before..] });
    }
}
