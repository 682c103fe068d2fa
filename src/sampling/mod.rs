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

pub(crate) mod filter;
pub(crate) mod pattern;

pub use filter::{Filter, FilterKind};
pub use pattern::{Pattern, SamplerKind};

use crate::math::hash;
use pattern::Batched;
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

/// A sampling dimension other than the position in the pixel: what a 2D sample is used for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dimension {
    Lens,
    /// A position on one part of the area light with the index `light`.
    Light {
        light: u32,
        part: u32,
    },
    /// A direction within one part of the environment's lamps, or of its sky.
    Lamps {
        part: u32,
    },
    Sky {
        part: u32,
    },
    /// A direction within one part of the hemisphere, for the ambient occlusion with this index.
    Occlusion {
        light: u32,
        part: u32,
    },
    /// The facet of a rough surface that is met by a ray with this many surfaces behind it.
    Facet {
        generation: u16,
    },
    /// The choice among that surface's lobes.
    Lobe {
        generation: u16,
    },
}

/// Hands out a pattern's points. Each is a pure function of seed, pixel, index and dimension, so
/// the order in which pixels are rendered cannot change the image.
#[derive(Clone)]
pub(crate) struct Sampler {
    pattern: Arc<dyn Batched>,
    seed: u64,
    /// For an [adaptive](pattern::adaptive) sampler, the contrast above which a pixel gets all its
    /// samples.
    pub threshold: Option<f32>,
}

impl Sampler {
    pub fn new(kind: &SamplerKind, samples: u32, seed: u64) -> Self {
        let pattern = kind.make(samples, seed);
        let threshold =
            kind.threshold.filter(|_| pattern.count() > pattern::adaptive::FIRST_SAMPLES);
        Self { pattern, seed, threshold }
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
        self.pattern.points(samples, places);
    }

    /// One sample's position within its pixel.
    pub fn position(&self, sample: SampleId) -> [f32; 2] {
        let mut place = [[0.0; 2]];
        self.positions(&[sample], &mut place);
        place[0]
    }

    /// One sample's point of the unit square in another dimension. It comes from another pixel's
    /// pattern, in shuffled order, to decorrelate the dimensions. Otherwise the left of every pixel
    /// would see the left of every light.
    pub fn point(&self, dimension: Dimension, sample: SampleId) -> [f32; 2] {
        let (pixel, order) = dimension.stand_in(pattern::pixel_key(self.seed, sample.pixel));
        self.position(SampleId { pixel, index: shuffle(sample.index, self.count(), order) })
    }

    /// The pattern, if it is of this type.
    pub fn pattern_as<P: Pattern + 'static>(&self) -> Option<&P> {
        (&*self.pattern as &dyn Any).downcast_ref()
    }
}

impl Dimension {
    /// For the pixel with this [key](pattern::pixel_key), the other pixel whose pattern serves in
    /// this dimension, and the key with which its points are shuffled.
    #[inline(always)]
    pub fn stand_in(self, pixel_key: u64) -> (Pixel, u64) {
        let dimension = match self {
            Self::Lens => 0,
            Self::Light { light, part } => (u64::from(light) + 1) << 32 | u64::from(part),
            Self::Lamps { part } => 3 << 16 | u64::from(part),
            Self::Sky { part } => 4 << 16 | u64::from(part),
            Self::Occlusion { light, part } => {
                (u64::from(light) + 1) << 32 | 1 << 16 | u64::from(part)
            }
            Self::Facet { generation } => 1 << 16 | u64::from(generation),
            Self::Lobe { generation } => 2 << 16 | u64::from(generation),
        };
        let key = hash(pixel_key, !dimension);
        ([key as i32, (key >> 32) as i32], hash(key, 0))
    }
}

/// The position of `index` in a pseudorandom permutation of `0..count` that `key` selects.
/// Repeating [`permute`] until the result is in range leaves a one-to-one map of that range.
fn shuffle(mut index: u32, count: u32, key: u64) -> u32 {
    loop {
        index = permute(index, count, [key as u32, (key >> 32) as u32]);
        if index < count {
            return index;
        }
    }
}

/// A pseudorandom permutation of the numbers below the least power of two that is at least `count`.
/// It is selected by the two halves of a key. Each of its steps is a one-to-one map of those numbers.
#[inline(always)]
pub(crate) fn permute(mut index: u32, count: u32, [low, high]: [u32; 2]) -> u32 {
    let bits = u32::BITS - (count - 1).leading_zeros();
    let (mask, half_width) = ((1 << bits) - 1, bits.div_ceil(2).max(1));
    for &round_key in &[low, low >> 16 | high << 16, high, high >> 16] {
        index = index.wrapping_add(round_key).wrapping_mul(round_key >> 7 | 1) & mask;
        index ^= index >> half_width;
    }
    index
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shuffling_is_a_permutation() {
        for count in [1, 2, 3, 16, 17, 100, crate::limits::SAMPLES] {
            for key in 0..20 {
                let mut order: Vec<_> =
                    (0..count).map(|index| shuffle(index, count, hash(key, 0))).collect();
                order.sort_unstable();
                assert!(order.into_iter().eq(0..count));
            }
        }
    }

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
