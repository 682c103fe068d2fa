//! Sample patterns, one a file.

pub(crate) mod jittered;
mod poisson;
mod regular;
mod uniform;

use super::{Pixel, SampleId};
use crate::math::hash;

/// A way of placing the same number of points in every pixel.
pub(crate) trait Pattern: Send + Sync {
    /// The number of points in a pixel.
    fn count(&self) -> u32;

    /// The pixel's `index`th point, in [0, 1)².
    fn point(&self, pixel: Pixel, index: u32) -> [f32; 2];
}

/// A pattern asked for many points in one call, within which its own code can be inlined.
pub(crate) trait Batched: Pattern {
    fn points(&self, samples: &[SampleId], points: &mut [[f32; 2]]);
}

impl<P: Pattern> Batched for P {
    fn points(&self, samples: &[SampleId], points: &mut [[f32; 2]]) {
        for (point, sample) in points.iter_mut().zip(samples) {
            *point = self.point(sample.pixel, sample.index);
        }
    }
}

/// Makes a pattern from the wanted number of points and a seed.
type Constructor = fn(u32, u64) -> Box<dyn Batched>;

/// Every pattern, by the name that scenes and the command line use.
pub(crate) const KINDS: &[(&str, Constructor)] = &[
    ("regular", |count, _| Box::new(regular::Regular::new(count))),
    ("uniform", |count, seed| Box::new(uniform::Uniform { count, seed })),
    ("jittered", |count, seed| Box::new(jittered::Jittered::new(count, seed))),
    ("poisson", |count, seed| Box::new(poisson::Poisson::new(count, seed))),
];

/// The largest `f32` below 1. A sum that rounds up to 1 would land in the next pixel.
const BELOW_ONE: f32 = 1.0 - f32::EPSILON / 2.0;

/// Random bits that belong to one pixel.
#[inline]
pub(super) fn pixel_key(seed: u64, [x, y]: Pixel) -> u64 {
    hash(hash(0, seed), u64::from(x as u32) << 32 | u64::from(y as u32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_stay_in_their_pixel_and_replay() {
        for (kind, make) in KINDS {
            for count in [1, 2, 7, 16] {
                let (pattern, again) = (make(count, 5), make(count, 5));
                for pixel in [[0, 0], [-1, -2], [900, 31], [i32::MIN, i32::MAX]] {
                    for index in 0..pattern.count() {
                        let point = pattern.point(pixel, index);
                        assert!(point.iter().all(|x| (0.0..1.0).contains(x)), "{kind}: {point:?}");
                        assert_eq!(point, again.point(pixel, index));
                    }
                }
            }
        }
    }

    /// The variance of the mean of x·y over N independent points is (1/9 − 1/16)/N. With one
    /// point in each of N cells it is the mean squared gradient, 2/3, over 12·N².
    #[test]
    fn errors_match_theory() {
        for (kind, expected) in [("uniform", 6.89e-3), ("jittered", 2.30e-4)] {
            let pattern = KINDS.iter().find(|(name, _)| *name == kind).unwrap().1(1024, 1);
            let error = |x| {
                let points = (0..1024).map(|index| pattern.point([x, 0], index));
                points.map(|[x, y]| f64::from(x * y)).sum::<f64>() / 1024.0 - 0.25
            };
            let rmse = ((0..1000).map(|x| error(x).powi(2)).sum::<f64>() / 1000.0).sqrt();
            assert!((rmse / expected - 1.0).abs() < 0.08, "{kind}: {rmse}");
        }
    }
}
