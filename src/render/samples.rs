//! The samples that are traced as one bundle.

use crate::accel::BUNDLE_SIZE;
use crate::sampling::{Dimension, Pixel, Sampler};
use arrayvec::ArrayVec;
use std::ops::Range;

/// A point of the unit square for each sample.
pub(crate) type Points = [[f32; 2]; BUNDLE_SIZE];

pub(crate) struct Samples {
    /// Each pixel, and where its samples end. They begin where those of the one before it end.
    ends: ArrayVec<(Pixel, u32), BUNDLE_SIZE>,
    len: usize,
    /// Which of its pixel's samples each is, and its place in that pixel.
    pub indices: [u32; BUNDLE_SIZE],
    pub places: Points,
}

impl Samples {
    pub fn new() -> Self {
        Self {
            ends: ArrayVec::new(),
            len: 0,
            indices: [0; BUNDLE_SIZE],
            places: [[0.0; 2]; BUNDLE_SIZE],
        }
    }

    /// Takes as many of a pixel's samples as there is room for, and returns the others.
    #[inline]
    pub fn add(&mut self, sampler: &Sampler, pixel: Pixel, wanted: Range<u32>) -> Range<u32> {
        let run = self.len..BUNDLE_SIZE.min(self.len + wanted.len());
        self.indices[run.clone()]
            .iter_mut()
            .zip(wanted.clone())
            .for_each(|(to, index)| *to = index);
        sampler.positions(pixel, &self.indices[run.clone()], &mut self.places[run.clone()]);
        self.len = run.end;
        self.ends.push((pixel, run.end as u32));
        wanted.start + run.len() as u32..wanted.end
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.len = 0;
    }

    /// Each pixel, with the places of its samples in the bundle.
    #[inline]
    pub fn by_pixel(&self) -> impl Iterator<Item = (Pixel, Range<usize>)> {
        let mut start = 0;
        self.ends.iter().map(move |&(pixel, end)| {
            (pixel, std::mem::replace(&mut start, end as usize)..end as usize)
        })
    }

    /// Each sample's point in another dimension.
    pub fn points(&self, sampler: &Sampler, dimension: Dimension) -> Points {
        let mut points = [[0.0; 2]; BUNDLE_SIZE];
        for (pixel, run) in self.by_pixel() {
            sampler.points(dimension, pixel, &self.indices[run.clone()], &mut points[run]);
        }
        points
    }
}
