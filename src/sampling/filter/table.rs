//! A filter's weights, worked out once instead of for every sample.

use super::Filter;
use crate::math::nearest_whole;

/// A sample's position within its pixel is rounded to a multiple of `1/STEPS` on each axis.
const STEPS: usize = 64;

/// A tiny weight that every sample has in its own pixel. If a filter is too narrow to catch any
/// sample, the pixel is then the mean of its samples instead of 0/0.
const LEAST_OWN_WEIGHT: f32 = 1e-12;

/// This many zeros follow the last row, so that any row can be read in whole vectors.
const PADDING: usize = 16;

/// A table with one row for each rounded position within a pixel. The row holds the weights that a
/// sample there has in the square of pixels up to [`margin`](Self::margin) away, starting from the
/// top left.
pub(crate) struct FilterTable {
    margin: usize,
    weights: Vec<f32>,
    is_flat: bool,
}

impl FilterTable {
    /// The index of the last row, which is the average of the others. It is used for a sample that
    /// represents its whole pixel.
    pub const MEAN_ROW: u32 = (STEPS as u32 + 1).pow(2);

    pub fn new(filter: &dyn Filter) -> Self {
        let margin = (filter.radius() - 0.5).ceil().max(0.0) as i32;
        let square = |from, to| (from..=to).flat_map(move |y| (from..=to).map(move |x| [x, y]));
        let weights = square(0, STEPS as i32).flat_map(|place| {
            square(-margin, margin).map(move |pixel| {
                let [x, y] = [0, 1]
                    .map(|axis| place[axis] as f32 / STEPS as f32 - (pixel[axis] as f32 + 0.5));
                filter.weight(x, y) + if pixel == [0, 0] { LEAST_OWN_WEIGHT } else { 0.0 }
            })
        });
        let (mut weights, count) = (Vec::from_iter(weights), (2 * margin as usize + 1).pow(2));
        // Average by the trapezoid rule: positions on the pixel's edge get half the weight.
        let share = |step: usize| if step.is_multiple_of(STEPS) { 0.5 } else { 1.0 } / STEPS as f32;
        let mut means = vec![0.0; count];
        for (place, weights) in weights.chunks(count).enumerate() {
            let share = share(place % (STEPS + 1)) * share(place / (STEPS + 1));
            means.iter_mut().zip(weights).for_each(|(mean, weight)| *mean += weight * share);
        }
        let is_flat = weights.chunks(count).all(|row| row == means);
        weights.extend(means);
        weights.extend([0.0; PADDING]);
        Self { margin: margin as usize, weights, is_flat }
    }

    /// How many pixels beyond its own a sample contributes to.
    #[inline]
    pub fn margin(&self) -> usize {
        self.margin
    }

    /// Whether all rows are the same, as they are for a box filter.
    #[inline]
    pub fn is_flat(&self) -> bool {
        self.is_flat
    }

    /// The index of the row for a sample at this position within its pixel.
    #[inline(always)]
    pub fn row(place: [f32; 2]) -> u32 {
        let step = |axis: usize| u32::from(nearest_whole(place[axis] * STEPS as f32));
        step(1) * (STEPS as u32 + 1) + step(0)
    }

    /// The weights of one row.
    #[inline]
    pub fn weights(&self, row: u32) -> &[f32] {
        let count = (2 * self.margin + 1).pow(2);
        &self.weights[row as usize * count..][..count]
    }

    /// All rows, end to end, and the padding.
    #[inline]
    pub fn all_weights(&self) -> &[f32] {
        &self.weights
    }
}
