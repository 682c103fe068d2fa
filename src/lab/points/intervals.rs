//! Elementary intervals: the cells of the grids that cut a pixel into 2ᵃ columns and 2ᵇ rows.
//!
//! 2ᵐ points are a (t, m, 2)-net if every such cell of area 2ᵗ⁻ᵐ holds exactly 2ᵗ of them. With t =
//! 0 they are as well stratified as points can be, and any points are a net with t = m.

use super::Point;

/// How one grid with as many cells as a pixel has points is filled.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct ElementaryIntervals {
    /// The number of its columns, a power of two.
    pub columns: usize,
    /// The number of its rows, a power of two.
    pub rows: usize,
    /// The share of its cells, over all pixels, that hold exactly one point.
    pub filled: f64,
}

/// How each grid is filled, and the least t for which the points of every pixel are a net. Returns
/// `None` unless all pixels have the same number of points, and that is a power of two.
pub(super) fn check(pixels: &[&[Point]]) -> Option<(Vec<ElementaryIntervals>, u32)> {
    let count = pixels.first()?.len();
    let m = (count.is_power_of_two() && pixels.iter().all(|points| points.len() == count))
        .then(|| count.ilog2())?;
    // For the grid of 2ᵃ columns and 2ᵇ rows, the share of the cells that hold their due.
    let filled = |a: u32, b: u32| {
        let (mut cells, mut right) = (vec![0; 1 << (a + b)], 0);
        for points in pixels {
            cells.fill(0);
            let along =
                |x: f64, power: u32| ((x * f64::from(1 << power)) as usize).min((1 << power) - 1);
            points.iter().for_each(|&[x, y]| cells[along(y, b) << a | along(x, a)] += 1);
            right += cells.iter().filter(|&&found| found == count >> (a + b)).count();
        }
        right as f64 / (cells.len() * pixels.len()) as f64
    };
    let grid = |a: u32| ElementaryIntervals {
        columns: 1 << a,
        rows: 1 << (m - a),
        filled: filled(a, m - a),
    };
    let t = (0..m).find(|t| (0..=m - t).all(|a| filled(a, m - t - a) == 1.0)).unwrap_or(m);
    Some(((0..=m).map(grid).collect(), t))
}
