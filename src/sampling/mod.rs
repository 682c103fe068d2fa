//! Where in a pixel the rays go, and how their colours are weighted.
//!
//! To render with a [`Pattern`] or a [`Filter`] of your own, start at
//! [`Scene::with_sampler`](crate::Scene::with_sampler). To compare it with the built-in ones, use
//! [`Comparison`](crate::lab::Comparison).

/// Declares the modules of one family, patterns or filters, and collects the `KINDS` of each.
macro_rules! files {
    ($kind:ty: $($file:ident),*) => {
        $(pub(crate) mod $file;)*
        const FILES: &[&[$kind]] = &[$($file::KINDS),*];
    };
}

mod dimension;
pub(crate) mod filter;
mod owen;
pub(crate) mod pattern;
mod permutation;
pub(crate) mod sets;

pub use filter::{Filter, FilterKind};
pub use pattern::{Pattern, SamplerKind, file::Randomization};

pub(crate) use dimension::{Axes, Dimension};
pub(crate) use permutation::permute;
pub(crate) use sets::PointSets;

use pattern::Multidimensional;
use permutation::shuffle;
use std::any::Any;
use std::sync::Arc;

/// A pixel's column and row. Those just outside the image are sampled too, so both are signed.
pub(crate) type Pixel = [i32; 2];

/// One of a pixel's samples.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct SampleId {
    pub pixel: Pixel,
    pub index: u32,
}

/// Hands out a pattern's points. Each is a pure function of seed, pixel, index and dimension, so
/// the order in which pixels are rendered cannot change the image.
#[derive(Clone)]
pub(crate) struct Sampler {
    pattern: Arc<dyn Multidimensional>,
    seed: u64,
    /// For an [adaptive](pattern::adaptive) sampler, the contrast above which a pixel gets all its
    /// samples.
    pub threshold: Option<f32>,
    /// Whether the camera has a lens, which then takes [the axes](Dimension::axes) after the
    /// pixel's.
    pub has_lens: bool,
    /// The number of samples that ray differentials assume a pixel to have. It sets how finely
    /// textures are filtered, and is the true number except in a comparison.
    pub footprint_samples: u32,
    /// What it was made from: the kind, and the number of samples before any rounding.
    pub kind: SamplerKind,
    pub asked: u32,
}

impl Sampler {
    pub fn new(kind: &SamplerKind, samples: u32, seed: u64) -> Self {
        let pattern = kind.make(samples, seed);
        let threshold =
            kind.threshold.filter(|_| pattern.count() > pattern::adaptive::FIRST_SAMPLES);
        let footprint_samples = pattern.count();
        Self {
            pattern,
            seed,
            threshold,
            has_lens: false,
            footprint_samples,
            kind: kind.clone(),
            asked: samples,
        }
    }

    /// The same sampler with another seed.
    pub fn reseeded(&self, seed: u64) -> Self {
        Self { pattern: self.kind.make(self.asked, seed), seed, ..self.clone() }
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The number of samples in each pixel. For an adaptive sampler, this is the maximum.
    pub fn count(&self) -> u32 {
        self.pattern.count()
    }

    /// Writes each sample's position within its pixel to `places`.
    #[inline]
    pub fn positions(&self, samples: &[SampleId], places: &mut [[f32; 2]]) {
        self.points_on(Axes::PIXEL, samples, places);
    }

    /// One sample's position within its pixel.
    pub fn position(&self, sample: SampleId) -> [f32; 2] {
        self.point_on(Axes::PIXEL, sample)
    }

    /// One sample's point of the unit square in another dimension. If the pattern has no axes for
    /// it, the point comes from another pixel's pattern, in shuffled order, to decorrelate the
    /// dimensions. Otherwise the left of every pixel would see the left of every light.
    pub fn point(&self, dimension: Dimension, sample: SampleId) -> [f32; 2] {
        if let Some(axes) = self.own_axes(dimension) {
            return self.point_on(axes, sample);
        }
        let (pixel, order) = dimension.stand_in(pattern::pixel_key(self.seed, sample.pixel));
        self.position(SampleId { pixel, index: shuffle(sample.index, self.count(), order) })
    }

    /// The pattern's axes for a dimension, if it has any.
    pub fn own_axes(&self, dimension: Dimension) -> Option<Axes> {
        Some(dimension.axes(self.has_lens)).filter(|&axes| self.pattern.has(axes))
    }

    /// Writes each sample's point on some of the pattern's [own axes](Self::own_axes) to `points`.
    #[inline]
    pub fn points_on(&self, axes: Axes, samples: &[SampleId], points: &mut [[f32; 2]]) {
        self.pattern.points(samples, axes, points);
    }

    fn point_on(&self, axes: Axes, sample: SampleId) -> [f32; 2] {
        let mut point = [[0.0; 2]];
        self.points_on(axes, &[sample], &mut point);
        point[0]
    }

    /// The pattern, if it is of this type.
    pub fn pattern_as<P: Any>(&self) -> Option<&P> {
        (&*self.pattern as &dyn Any).downcast_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dimensions_are_uncorrelated() {
        for kind in SamplerKind::built_in() {
            let sampler = Sampler::new(&kind, 16, 3);
            let products = |x| {
                let samples =
                    Vec::from_iter((0..16).map(|index| SampleId { pixel: [x, 7], index }));
                let mut places = [[0.0; 2]; 16];
                let lens = samples.iter().map(|&sample| sampler.point(Dimension::Lens, sample));
                sampler.positions(&samples, &mut places);
                places.iter().zip(lens).map(|(a, b)| (a[0] - 0.5) * (b[0] - 0.5)).sum::<f32>()
            };
            let correlation = 12.0 * (0..4096).map(products).sum::<f32>() / 65536.0;
            assert!(correlation.abs() < 0.02, "{kind:?}: {correlation}");
        }
    }
}
