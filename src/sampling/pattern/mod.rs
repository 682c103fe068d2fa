//! Sample patterns, one in each file. To add one, write its file and name it in `files!` below.

files!(Kind: regular, uniform, jittered, poisson, sobol, adaptive);

use super::{Pixel, SampleId};
use crate::math::hash;
use std::any::Any;
use std::sync::Arc;

/// A way of placing the same number of points in every pixel.
#[doc(alias = "sampler")]
pub trait Pattern: Send + Sync {
    /// The number of points in a pixel.
    fn count(&self) -> u32;

    /// The `index`th point, in [0, 1)², of the pixel in this column and row. It must depend on
    /// nothing else. It must also be defined for any pixel, because lens and light samples are
    /// taken from pixels far outside the image. A point that rounding has pushed outside [0, 1)² is
    /// clamped back into it.
    fn point(&self, pixel: [i32; 2], index: u32) -> [f32; 2];
}

/// The name that scenes use, and how to make the pattern from a wanted count and a seed.
type Kind = (&'static str, fn(u32, u64) -> Arc<dyn Batched>);

/// A named way to make a [`Pattern`] for any number of samples.
#[derive(Clone)]
pub struct SamplerKind {
    name: String,
    make: Arc<dyn Fn(u32, u64) -> Arc<dyn Batched> + Send + Sync>,
    pub(crate) threshold: Option<f32>,
}

impl SamplerKind {
    /// Makes a named sampler. `make` receives the requested number of samples, which it may round,
    /// and a seed.
    pub fn new<P: Pattern + 'static>(
        name: &str,
        make: impl Fn(u32, u64) -> P + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.to_owned(),
            make: Arc::new(move |count, seed| Arc::new(make(count, seed))),
            threshold: None,
        }
    }

    /// The built-in samplers, which a scene can name.
    pub fn built_in() -> Vec<Self> {
        let kind = |&(name, make): &Kind| Self {
            name: name.to_owned(),
            make: Arc::new(make),
            threshold: (name == adaptive::NAME).then_some(adaptive::USUAL_THRESHOLD),
        };
        FILES.iter().copied().flatten().map(kind).collect()
    }

    /// The built-in sampler of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::built_in().into_iter().find(|kind| kind.name.eq_ignore_ascii_case(name))
    }

    /// The sampler's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn make(&self, count: u32, seed: u64) -> Arc<dyn Batched> {
        (self.make)(count, seed)
    }
}

impl std::fmt::Debug for SamplerKind {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.name)
    }
}

pub(crate) fn names() -> Vec<&'static str> {
    FILES.iter().copied().flatten().map(|(name, _)| *name).collect()
}

/// Generates many points of a pattern in one call. There is then one dynamic dispatch for the
/// batch, and the pattern's `point` can be inlined into the loop.
pub(crate) trait Batched: Pattern + Any {
    fn points(&self, samples: &[SampleId], points: &mut [[f32; 2]]);
}

impl<P: Pattern + Any> Batched for P {
    fn points(&self, samples: &[SampleId], points: &mut [[f32; 2]]) {
        for (point, sample) in points.iter_mut().zip(samples) {
            *point = self.point(sample.pixel, sample.index);
        }
        for x in points[..samples.len()].as_flattened_mut() {
            let positive = if *x > 0.0 { *x } else { 0.0 };
            *x = if positive < BELOW_ONE { positive } else { BELOW_ONE };
        }
    }
}

/// The largest `f32` below 1. Coordinates are clamped to it, because one that rounded up to 1 would
/// land in the next pixel.
pub(crate) const BELOW_ONE: f32 = 1.0 - f32::EPSILON / 2.0;

/// Hashes the seed and a pixel's coordinates into random bits for that pixel.
#[inline(always)]
pub(crate) fn pixel_key(seed: u64, [x, y]: Pixel) -> u64 {
    hash(hash(0, seed), u64::from(x as u32) << 32 | u64::from(y as u32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_stay_in_their_pixel_and_replay() {
        for kind in SamplerKind::built_in() {
            for count in [1, 2, 7, 16] {
                let (pattern, again) = (kind.make(count, 5), kind.make(count, 5));
                for pixel in [[0, 0], [-1, -2], [900, 31], [i32::MIN, i32::MAX]] {
                    for index in 0..pattern.count() {
                        let point = pattern.point(pixel, index);
                        assert!(
                            point.iter().all(|x| (0.0..1.0).contains(x)),
                            "{kind:?}: {point:?}"
                        );
                        assert_eq!(point, again.point(pixel, index));
                    }
                }
            }
        }
    }

    /// With N independent points the variance of the mean is that of the integrand over N. With one
    /// point in each of N cells, for a smooth integrand, it is the mean squared gradient over 12·N².
    #[test]
    fn errors_and_their_slopes_match_theory() {
        let disc: fn(f64, f64) -> f64 =
            |x, y| f64::from(x * x + y * y <= std::f64::consts::FRAC_2_PI);
        let integrands = [
            (disc, 0.5, [1.56e-2, 2.6e-3], [-0.5, -0.75, -0.75]),
            (
                |x, y| (-x * x - y * y).exp(),
                0.746_824_132_812_427_f64.powi(2),
                [6.7e-3, 2.1e-4],
                [-0.5, -1.0, -1.5],
            ),
            (|x, y| x * y, 0.25, [6.9e-3, 2.3e-4], [-0.5, -1.0, -1.5]),
        ];
        for (integrand, exact, errors, slopes) in integrands {
            for (column, name) in ["uniform", "jittered", "sobol"].into_iter().enumerate() {
                let rmse = |count: u32| {
                    let pattern = SamplerKind::named(name).unwrap().make(count, 1);
                    let error = |pixel| {
                        let points = (0..count).map(|index| pattern.point([pixel, 0], index));
                        points.map(|[x, y]| integrand(x.into(), y.into())).sum::<f64>()
                            / f64::from(count)
                            - exact
                    };
                    ((0..1000).map(|pixel| error(pixel).powi(2)).sum::<f64>() / 1000.0).sqrt()
                };
                let (error, slope) = (rmse(1024), (rmse(1024) / rmse(64)).log(16.0));
                assert!(
                    errors.get(column).is_none_or(|expected| (error / expected - 1.0).abs() < 0.08),
                    "{name}: {error}"
                );
                assert!(
                    (slope - slopes[column]).abs() < [0.04, 0.04, 0.13][column],
                    "{name}: {slope}"
                );
            }
        }
    }
}
