//! Where in a pixel the rays go ([`pattern`]), and how their colours are weighed ([`filter`]).

pub(crate) mod filter;
pub(crate) mod pattern;

use crate::math::hash;
use pattern::Pattern;

/// The names of the built-in samplers.
pub fn sampler_names() -> Vec<&'static str> {
    pattern::KINDS.iter().map(|(name, _)| *name).collect()
}

/// The names of the built-in filters.
pub fn filter_names() -> Vec<&'static str> {
    filter::KINDS.iter().map(|(name, _)| *name).collect()
}

/// A pixel's column and row. Those just outside the image are sampled too, so both are signed.
pub(crate) type Pixel = [i32; 2];

/// What a point of the unit square is wanted for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Dimension {
    Lens,
    /// The `part`th share of the light with this index.
    Light {
        light: u32,
        part: u32,
    },
}

/// Hands out a pattern's points. Each is a pure function of seed, pixel, index and dimension, so
/// the order in which pixels are rendered cannot change the image.
pub(crate) struct Sampler {
    pattern: Box<dyn Pattern>,
    seed: u64,
}

impl Sampler {
    /// `None` if no pattern has this name.
    pub fn new(kind: &str, samples: u32, seed: u64) -> Option<Self> {
        let (_, make) = pattern::KINDS.iter().find(|(name, _)| *name == kind)?;
        Some(Self { pattern: make(samples, seed), seed })
    }

    /// The number of samples in each pixel.
    pub fn count(&self) -> u32 {
        self.pattern.count()
    }

    /// The places within a pixel of its samples with these indices.
    #[inline]
    pub fn positions(&self, pixel: Pixel, indices: &[u32], places: &mut [[f32; 2]]) {
        self.pattern.points(pixel, indices, places);
    }

    /// Their points in another dimension. These are taken from the pattern of some other pixel,
    /// in shuffled order: otherwise the left of every pixel would see the left of every light.
    pub fn points(
        &self,
        dimension: Dimension,
        pixel: Pixel,
        indices: &[u32],
        points: &mut [[f32; 2]],
    ) {
        let dimension = match dimension {
            Dimension::Lens => 0,
            Dimension::Light { light, part } => (u64::from(light) + 1) << 32 | u64::from(part),
        };
        let key = hash(pattern::pixel_key(self.seed, pixel), !dimension);
        let (elsewhere, order) =
            ([key as i32, (key >> 32) as i32], Shuffle::new(self.count(), key));
        for (indices, points) in indices.chunks(64).zip(points.chunks_mut(64)) {
            let shuffled = &mut [0; 64][..indices.len()];
            order.places(indices, shuffled);
            self.pattern.points(elsewhere, shuffled, points);
        }
    }
}

/// A random order of `0..count`.
struct Shuffle {
    count: u32,
    keys: u64,
}

impl Shuffle {
    fn new(count: u32, key: u64) -> Self {
        Self { count, keys: hash(key, 0) }
    }

    /// Scrambling until the result is in range leaves a one-to-one map of `0..count`.
    #[inline]
    fn places(&self, indices: &[u32], places: &mut [u32]) {
        places.iter_mut().zip(indices).for_each(|(place, &index)| *place = self.scramble(index));
        for place in places {
            while *place >= self.count {
                *place = self.scramble(*place);
            }
        }
    }

    /// Each step is a one-to-one map of the numbers up to the next power of two.
    #[inline]
    fn scramble(&self, index: u32) -> u32 {
        let bits = u32::BITS - (self.count - 1).leading_zeros();
        let (mask, mut index) = (((1u32 << bits) - 1) as u16, index as u16);
        for round in 0..4 {
            let key = (self.keys >> (16 * round)) as u32;
            index = index.wrapping_add(key as u16).wrapping_mul((key >> 7 | 1) as u16) & mask;
            index ^= index >> bits.div_ceil(2).max(1);
        }
        index.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shuffling_is_a_permutation() {
        for count in [1, 2, 3, 16, 17, 100, crate::limits::SAMPLES] {
            for key in 0..20 {
                let mut order = vec![0; count as usize];
                Shuffle::new(count, key).places(&Vec::from_iter(0..count), &mut order);
                order.sort_unstable();
                assert!(order.into_iter().eq(0..count));
            }
        }
    }

    #[test]
    fn dimensions_are_uncorrelated() {
        for (kind, _) in pattern::KINDS {
            let sampler = Sampler::new(kind, 16, 3).unwrap();
            let products = |x| {
                let (indices, [mut places, mut lens]) =
                    (Vec::from_iter(0..16), [[[0.0; 2]; 16]; 2]);
                sampler.positions([x, 7], &indices, &mut places);
                sampler.points(Dimension::Lens, [x, 7], &indices, &mut lens);
                places.iter().zip(lens).map(|(a, b)| (a[0] - 0.5) * (b[0] - 0.5)).sum::<f32>()
            };
            let correlation = 12.0 * (0..4096).map(products).sum::<f32>() / 65536.0;
            assert!(correlation.abs() < 0.02, "{kind}: {correlation}");
        }
    }
}
