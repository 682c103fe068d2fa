//! A filter's weights, worked out once instead of for every sample.

use super::Filter;
use crate::math::nearest_whole;

/// A sample's place in its pixel is rounded to a multiple of one over this.
const STEPS: usize = 64;

/// A sample always counts this little in its own pixel, so that a filter too narrow to catch any
/// sample gives their mean instead of 0/0.
const LEAST_OWN_WEIGHT: f32 = 1e-12;

/// For each place in a pixel, a sample's weights in that pixel and those around it.
pub(crate) struct FilterTable {
    margin: usize,
    weights: Vec<f32>,
    /// Their means over all places.
    means: Vec<f32>,
}

impl FilterTable {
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
        let (weights, count): (Vec<f32>, _) = (weights.collect(), (2 * margin as usize + 1).pow(2));
        // Places on the pixel's edge stand for half as much of it.
        let share = |step: usize| if step.is_multiple_of(STEPS) { 0.5 } else { 1.0 } / STEPS as f32;
        let mut means = vec![0.0; count];
        for (place, weights) in weights.chunks(count).enumerate() {
            let share = share(place % (STEPS + 1)) * share(place / (STEPS + 1));
            means.iter_mut().zip(weights).for_each(|(mean, weight)| *mean += weight * share);
        }
        Self { margin: margin as usize, weights, means }
    }

    /// How many pixels beyond its own a sample reaches.
    pub fn margin(&self) -> usize {
        self.margin
    }

    /// The weights of a sample that stands for all of its pixel.
    #[inline]
    pub fn mean_weights(&self) -> &[f32] {
        &self.means
    }

    /// The weights of a sample at this place in its pixel, for the square of pixels that reaches
    /// [`margin`](Self::margin) around it, row by row.
    #[inline]
    pub fn weights(&self, place: [f32; 2]) -> &[f32] {
        let [x, y] = place.map(|coordinate| nearest_whole(coordinate * STEPS as f32) as usize);
        let count = (2 * self.margin + 1).pow(2);
        &self.weights[(y * (STEPS + 1) + x) * count..][..count]
    }
}
