//! Tracing a tile's samples, a bundle at a time. A bundle never spans two blocks of 8 x 8 pixels,
//! so a sample shares its bundle with the same others whatever part of the picture is rendered.

use super::layers::Recorder;
use super::rect::Rect;
use super::reference_batch::ReferenceBatch;
use crate::accel::{BUNDLE_SIZE, RayMask};
use crate::fast::FastTracer;
use crate::sampling::{Pixel, SampleId};
use crate::scene::{RayCounts, SampleBatch, Tracer, World};
use std::ops::Range;

/// A block of this many pixels a side fills a bundle at one sample each.
const BLOCK_SIZE: i32 = 8;

/// Samples that have been traced.
pub(crate) struct Batch<'a, Note> {
    pub samples: &'a SampleBatch,
    /// What the recorder has stored for each sample, such as its AOVs.
    pub notes: &'a [Note],
    /// A factor on the samples' weights. Where the density of samples varies, it weights each by
    /// the area that it represents.
    pub share: f32,
    /// Whether the samples get the filter's mean weights over their pixel, instead of the weights
    /// at their own positions.
    pub uses_mean_weights: bool,
}

/// A function that receives each traced batch, and returns `None` to stop the render.
pub(crate) trait Sink<Note>: FnMut(&Batch<Note>) -> Option<()> {}

impl<Note, F: FnMut(&Batch<Note>) -> Option<()>> Sink<Note> for F {}

/// The blocks of an area, row by row.
pub(crate) fn blocks(area: Rect) -> impl Iterator<Item = Rect> {
    area.squares(BLOCK_SIZE)
        .map(move |min| Rect { min, max: min.map(|x| x + BLOCK_SIZE) }.within(&area))
}

enum AnyTracer<'a> {
    Fast(Box<FastTracer<'a>>),
    Reference(ReferenceBatch<'a>),
}

/// One thread's state for rendering tiles: a tracer, and the batch of samples that is being filled.
pub(crate) struct TileRenderer<'a, R> {
    pub world: &'a World,
    tracer: AnyTracer<'a>,
    pub recorder: R,
    pub(super) samples: Box<SampleBatch>,
    /// While the adaptive sampler takes samples that it will compare, the weight that a ray needs to
    /// count in its sample's signature.
    pub(super) signature_threshold: Option<f32>,
}

impl<'a, R: Recorder> TileRenderer<'a, R> {
    pub fn new(world: &'a World, recorder: R) -> Self {
        Self {
            world,
            tracer: match world.settings.tracer {
                Tracer::Fast => AnyTracer::Fast(Box::new(FastTracer::new(world))),
                Tracer::Reference => AnyTracer::Reference(ReferenceBatch::new(world)),
            },
            recorder,
            samples: Box::default(),
            signature_threshold: None,
        }
    }

    /// The numbers of rays that this renderer has traced so far.
    pub fn rays(&self) -> RayCounts {
        match &self.tracer {
            AnyTracer::Fast(tracer) => tracer.rays,
            AnyTracer::Reference(tracer) => tracer.rays,
        }
    }

    /// Traces the samples of each of a tile's blocks that overlaps `needed`. The adaptive sampler
    /// traces all blocks, because what it finds in one decides on the samples of the next.
    pub fn render_tile(
        &mut self,
        tile: Rect,
        needed: Rect,
        mut sink: impl Sink<R::Note>,
    ) -> Option<()> {
        if let Some(threshold) = self.world.settings.sampler.threshold {
            return self.render_adaptively(tile, threshold, &mut sink);
        }
        blocks(tile)
            .filter(|block| block.overlaps(&needed))
            .try_for_each(|block| self.render_block(block, &mut sink))
    }

    /// Traces all samples of one of a tile's blocks, for a sampler that is not adaptive.
    pub(super) fn render_block(
        &mut self,
        block: Rect,
        sink: &mut impl Sink<R::Note>,
    ) -> Option<()> {
        self.take(block, |_| true, 0..self.world.settings.sampler.count(), sink)
    }

    /// Traces the samples with these indices in each pixel of the block for which `is_wanted`
    /// holds.
    pub(super) fn take(
        &mut self,
        block: Rect,
        is_wanted: impl Fn(Pixel) -> bool,
        indices: Range<u32>,
        sink: &mut impl Sink<R::Note>,
    ) -> Option<()> {
        let is_whole = block.area() == (BLOCK_SIZE * BLOCK_SIZE) as usize;
        let is_taken = |&pixel: &Pixel| (is_whole || block.contains(pixel)) && is_wanted(pixel);
        if is_whole && indices.len() == 1 && z_order(block.min).all(&is_wanted) {
            // One sample of each pixel fills a batch exactly, and needs no counting.
            let ([left, top], index) = (block.min, indices.start);
            (self.samples.count, self.samples.pixel_ends) = (BUNDLE_SIZE, RayMask::ALL);
            self.world.instruction_set().for_each(
                RayMask::ALL,
                &mut self.samples.ids,
                #[inline(always)]
                move |ids, ray| {
                    ids.set(
                        ray,
                        SampleId { pixel: [left + Z_ORDER[0][ray], top + Z_ORDER[1][ray]], index },
                    )
                },
            );
            return self.trace_batch(sink);
        }
        self.samples.clear();
        for pixel in z_order(block.min).filter(is_taken) {
            let mut next = indices.start;
            while next < indices.end {
                let end = indices.end.min(next + (BUNDLE_SIZE - self.samples.count) as u32);
                self.samples.push(pixel, std::mem::replace(&mut next, end)..end);
                if self.samples.count == BUNDLE_SIZE {
                    self.trace_batch(sink)?;
                    self.samples.clear();
                }
            }
        }
        if self.samples.count == 0 { Some(()) } else { self.trace_batch(sink) }
    }

    /// Traces the waiting samples, and hands them to the sink.
    #[inline(never)]
    fn trace_batch(&mut self, sink: &mut impl Sink<R::Note>) -> Option<()> {
        let (samples, threshold, recorder) =
            (&mut *self.samples, self.signature_threshold, &mut self.recorder);
        recorder.began();
        match &mut self.tracer {
            AnyTracer::Fast(tracer) => tracer.trace_samples(samples, threshold, recorder),
            AnyTracer::Reference(tracer) => tracer.trace_samples(samples, threshold, recorder),
        }
        sink(&Batch { samples, notes: recorder.notes(), share: 1.0, uses_mean_weights: false })
    }
}

/// The column and the row within a block of each of its pixels in Z order (Morton order), in which
/// consecutive pixels lie close together. A bundle then covers a compact patch of the image, not a
/// thin row, whatever the number of samples.
static Z_ORDER: [[i32; 64]; 2] = {
    const fn even_bits(bits: usize) -> i32 {
        ((bits & 1) | (bits >> 1 & 2) | (bits >> 2 & 4)) as i32
    }
    let (mut steps, mut index) = ([[0; 64]; 2], 0);
    while index < 64 {
        (steps[0][index], steps[1][index]) = (even_bits(index), even_bits(index >> 1));
        index += 1;
    }
    steps
};

#[inline]
fn z_order([left, top]: Pixel) -> impl Iterator<Item = Pixel> {
    Z_ORDER[0].iter().zip(&Z_ORDER[1]).map(move |(x, y)| [left + x, top + y])
}
