//! A batch of samples on its way through a tracer.

use super::SampleValue;
use crate::accel::{RayMask, Soa, Soa3};
use crate::sampling::{Pixel, SampleId};
use std::ops::Range;

/// A [`SampleId`] for each ray of a bundle.
#[derive(Default)]
pub(crate) struct SampleIds {
    pub pixel: [Soa<i32>; 2],
    pub index: Soa<u32>,
}

impl SampleIds {
    #[inline(always)]
    pub fn get(&self, ray: usize) -> SampleId {
        SampleId { pixel: [self.pixel[0][ray], self.pixel[1][ray]], index: self.index[ray] }
    }

    #[inline(always)]
    pub fn set(&mut self, ray: usize, SampleId { pixel: [x, y], index }: SampleId) {
        (self.pixel[0][ray], self.pixel[1][ray], self.index[ray]) = (x, y, index);
    }
}

/// Up to a bundle of samples, with one column for each of their numbers. The renderer lists the
/// samples, and a tracer fills in their positions and their values.
#[derive(Default)]
pub(crate) struct SampleBatch {
    pub count: usize,
    pub ids: SampleIds,
    /// The samples of one pixel are consecutive. This holds the last of each pixel.
    pub pixel_ends: RayMask,
    /// Where each sample lies within its pixel.
    pub positions: [Soa; 2],
    /// The fields of each sample's [`SampleValue`].
    pub color: Soa3,
    pub transparency: Soa,
    pub signature: Soa<u32>,
}

impl SampleBatch {
    /// The indices that hold a sample.
    #[inline(always)]
    pub fn rays(&self) -> RayMask {
        RayMask::first(self.count)
    }

    pub fn clear(&mut self) {
        (self.count, self.pixel_ends) = (0, RayMask::NONE);
    }

    /// Adds some samples of one pixel, for which there must be room.
    #[inline]
    pub fn push(&mut self, [x, y]: Pixel, indices: Range<u32>) {
        let rays = self.count..self.count + indices.len();
        self.ids.pixel[0].0[rays.clone()].fill(x);
        self.ids.pixel[1].0[rays.clone()].fill(y);
        self.ids.index.0[rays.clone()]
            .iter_mut()
            .zip(indices)
            .for_each(|(own, index)| *own = index);
        self.count = rays.end;
        self.pixel_ends.insert(rays.end - 1);
    }

    /// Each pixel with the indices of its samples.
    #[inline(always)]
    pub fn pixels(&self) -> impl Iterator<Item = (Pixel, Range<usize>)> {
        let mut first = 0;
        self.pixel_ends.map(move |last| {
            (self.ids.get(last).pixel, std::mem::replace(&mut first, last + 1)..last + 1)
        })
    }

    #[inline(always)]
    pub fn position(&self, ray: usize) -> [f32; 2] {
        [self.positions[0][ray], self.positions[1][ray]]
    }

    #[inline(always)]
    pub fn value(&self, ray: usize) -> SampleValue {
        let (transparency, signature) = (self.transparency[ray], self.signature[ray]);
        SampleValue { color: self.color.get(ray), transparency, signature }
    }

    #[inline(always)]
    pub fn set_position(&mut self, ray: usize, [x, y]: [f32; 2]) {
        (self.positions[0][ray], self.positions[1][ray]) = (x, y);
    }

    #[inline(always)]
    pub fn set_value(
        &mut self,
        ray: usize,
        SampleValue { color, transparency, signature }: SampleValue,
    ) {
        self.color.set(ray, color);
        (self.transparency[ray], self.signature[ray]) = (transparency, signature);
    }
}
