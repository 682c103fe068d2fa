//! Sample patterns, one in each file. To add one, write its file and name it in `files!` below.

files!(Kind: regular, uniform, jittered, poisson, sobol, adaptive, halton, multijittered, pmj02, zsobol);
pub(crate) mod file;

use super::{Axes, Pixel, SampleId};
use crate::error::Diagnostic;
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
type Kind = (&'static str, fn(u32, u64) -> Arc<dyn Multidimensional>);

/// A named way to make a [`Pattern`] for any number of samples.
#[derive(Clone)]
pub struct SamplerKind {
    name: String,
    make: Arc<dyn Fn(u32, u64) -> Arc<dyn Multidimensional> + Send + Sync>,
    pub(crate) threshold: Option<f32>,
    /// The points, if they come from a file.
    pub(crate) own_points: Option<Arc<file::OwnPoints>>,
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
            own_points: None,
        }
    }

    pub(crate) fn of_points(points: file::OwnPoints) -> Self {
        let points = Arc::new(points);
        Self {
            name: format!("{}:{}", file::NAME, points.file.display()),
            threshold: None,
            own_points: Some(points.clone()),
            make: Arc::new(move |count, seed| Arc::new(points.pattern(count, seed))),
        }
    }

    /// Refuses a number of samples for which a file has too few points.
    pub(crate) fn check(&self, count: u32) -> Result<(), Diagnostic> {
        self.own_points.as_ref().map_or(Ok(()), |points| points.check(count))
    }

    /// The built-in samplers, which a scene can name.
    pub fn built_in() -> Vec<Self> {
        let kind = |&(name, make): &Kind| Self {
            name: name.to_owned(),
            make: Arc::new(make),
            threshold: (name == adaptive::NAME).then_some(adaptive::USUAL_THRESHOLD),
            own_points: None,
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

    pub(super) fn make(&self, count: u32, seed: u64) -> Arc<dyn Multidimensional> {
        (self.make)(count, seed)
    }
}

impl std::fmt::Debug for SamplerKind {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.name)
    }
}

/// The values of a sampler's `type` in a scene.
pub(crate) fn names() -> Vec<&'static str> {
    FILES.iter().copied().flatten().map(|(name, _)| *name).chain([file::NAME]).collect()
}

/// A pattern whose points may have more coordinates than the two that place them in the pixel. It is
/// then stratified over the pixel, the lens and the lights together.
pub(crate) trait Multidimensional: Any + Send + Sync {
    /// The number of points in a pixel.
    fn count(&self) -> u32;

    /// Whether it has coordinates of its own for these axes. If not, the [`Sampler`](super::Sampler)
    /// borrows another pixel's points.
    fn has(&self, axes: Axes) -> bool;

    /// A sample's coordinates on two axes that the pattern [has](Self::has).
    fn point(&self, sample: SampleId, axes: Axes) -> [f32; 2];

    /// Generates many points in one call, and clamps them to [0, 1)². There is then one dynamic
    /// dispatch for the batch, and `point` can be inlined into the loop.
    fn points(&self, samples: &[SampleId], axes: Axes, points: &mut [[f32; 2]]) {
        for (point, &sample) in points.iter_mut().zip(samples) {
            *point = self.point(sample, axes);
        }
        for x in points[..samples.len()].as_flattened_mut() {
            let positive = if *x > 0.0 { *x } else { 0.0 };
            *x = if positive < BELOW_ONE { positive } else { BELOW_ONE };
        }
    }
}

impl<P: Pattern + Any> Multidimensional for P {
    fn count(&self) -> u32 {
        Pattern::count(self)
    }

    fn has(&self, axes: Axes) -> bool {
        axes == Axes::PIXEL
    }

    #[inline(always)]
    fn point(&self, sample: SampleId, _: Axes) -> [f32; 2] {
        Pattern::point(self, sample.pixel, sample.index)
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
    use crate::sampling::{Dimension, Sampler};

    pub fn points(pattern: &dyn Multidimensional, pixel: Pixel, axes: Axes) -> Vec<[f32; 2]> {
        (0..pattern.count()).map(|index| pattern.point(SampleId { pixel, index }, axes)).collect()
    }

    /// Whether there is exactly one point in each cell of a grid.
    pub fn fills_grid(points: &[[f32; 2]], [columns, rows]: [usize; 2]) -> bool {
        let along = |x: f32, cells: usize| (f64::from(x) * cells as f64) as usize;
        let cell = |&[x, y]: &[f32; 2]| along(y, rows) * columns + along(x, columns);
        let mut cells = Vec::from_iter(points.iter().map(cell));
        cells.sort_unstable();
        cells.into_iter().eq(0..columns * rows)
    }

    /// Whether 2ᵐ points fill every grid of 2ᵐ cells, which makes them a (0, m, 2)-net.
    pub fn is_net(points: &[[f32; 2]]) -> bool {
        (0..=points.len().ilog2()).all(|a| fills_grid(points, [1 << a, points.len() >> a]))
    }

    /// A sampler is unbiased only if its points are equally likely anywhere. Pearson's χ² over 64
    /// cells exceeds 120 once in 50,000 times for independent points, and more rarely for
    /// stratified ones.
    #[test]
    fn every_random_sampler_has_a_uniform_density_in_every_dimension() {
        let dimensions =
            [Dimension::Lens, Dimension::Sky { part: 1 }, Dimension::Lobe { generation: 0 }];
        for kind in SamplerKind::built_in().iter().filter(|kind| kind.name() != "regular") {
            for count in [1, 2, 3, 7] {
                let mut cells = [[0.0; 64]; 4];
                for seed in 0..4 {
                    let mut sampler = Sampler::new(kind, count, seed);
                    sampler.has_lens = true;
                    for k in 0..4096 * count {
                        let pixel = [k / count % 64, k / count / 64].map(|x| x as i32);
                        let sample = SampleId { pixel, index: k % count };
                        let others = dimensions.map(|dimension| sampler.point(dimension, sample));
                        let all = [sampler.position(sample)].into_iter().chain(others);
                        for (cells, [x, y]) in cells.iter_mut().zip(all) {
                            cells[(8.0 * y) as usize * 8 + (8.0 * x) as usize] += 1.0;
                        }
                    }
                }
                let due = 256.0 * f64::from(count);
                let chi =
                    cells.map(|cells| cells.iter().map(|n| (n - due).powi(2) / due).sum::<f64>());
                assert!(chi.iter().all(|&chi| chi < 120.0), "{kind:?} at {count}: {chi:?}");
            }
        }
    }

    #[test]
    fn points_stay_in_their_pixel_and_replay() {
        for kind in SamplerKind::built_in() {
            for count in [1, 2, 7, 16] {
                let (pattern, again) = (kind.make(count, 5), kind.make(count, 5));
                for pixel in [[0, 0], [-1, -2], [900, 31], [i32::MIN, i32::MAX]] {
                    for index in 0..pattern.count() {
                        let sample = SampleId { pixel, index };
                        let point = pattern.point(sample, Axes::PIXEL);
                        assert!(
                            point.iter().all(|x| (0.0..1.0).contains(x)),
                            "{kind:?}: {point:?}"
                        );
                        assert_eq!(point, again.point(sample, Axes::PIXEL));
                    }
                }
            }
        }
    }
}
