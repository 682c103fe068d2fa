//! Adaptive sampling: four samples in each pixel, and the rest only where neighbours differ.
//!
//! Where a pixel with many samples lies beside one with few, a plain weighted mean would lean
//! towards the first. So each sample counts for its area, one over its pixel's number of samples.

use super::blocks::{Batch, Sink, TileRenderer, blocks};
use super::layers::Recorder;
use super::rect::Rect;
use crate::sampling::pattern::adaptive::FIRST_SAMPLES;
use crate::sampling::{Pixel, SampleId};
use crate::scene::SampleValue;

/// The first samples of some pixels, in a grid of half-pixels that has one in each cell.
pub(super) struct PilotSamples<Note> {
    cells: Rect,
    threshold: f32,
    samples: Vec<(SampleId, [f32; 2], SampleValue, Note)>,
    /// What is compared of each: the square root of its colour, which is nearer to what the eye
    /// notices than the light itself, its share of background, and its signature.
    features: Vec<([f32; 4], u32)>,
}

impl<R: Recorder> TileRenderer<'_, R> {
    /// Takes a tile's first samples, if the sampler is adaptive. It takes those of a rim around the
    /// tile too, so that it depends on no other tile.
    pub(super) fn pilot_samples(&mut self, tile: Rect) -> Option<PilotSamples<R::Note>> {
        let (covered, settings) = (tile.grown(1), &self.world.settings);
        let mut pilot_samples = PilotSamples::of(covered, settings.sampler.threshold?);
        self.signature_threshold = Some(pilot_samples.threshold);
        for block in blocks(covered) {
            self.take(block, |_| true, 0..FIRST_SAMPLES, &mut |batch: &Batch<_>| {
                pilot_samples.add(batch, settings.gain);
                Some(())
            });
        }
        self.signature_threshold = None;
        Some(pilot_samples)
    }

    /// Passes on a block's first samples, and takes the rest where they are called for.
    pub(super) fn refine(
        &mut self,
        block: Rect,
        pilot_samples: &PilotSamples<R::Note>,
        sink: &mut impl Sink<R::Note>,
    ) -> Option<()> {
        let is_refined =
            Vec::from_iter(block.squares(1).map(|pixel| pilot_samples.differs_around(pixel)));
        let count = self.world.settings.sampler.count();
        let fine_share = 1.0 / count as f32;
        for (pixel, &is_refined) in block.squares(1).zip(&is_refined) {
            let quarters = [[0, 0], [1, 0], [0, 1], [1, 1]]
                .map(|step| &pilot_samples.samples[pilot_samples.cell(pixel, step)]);
            sink(&Batch {
                samples: &quarters.map(|sample| sample.0),
                positions: &quarters.map(|sample| sample.1),
                values: &quarters.map(|sample| sample.2),
                notes: &quarters.map(|sample| sample.3),
                share: if is_refined { fine_share } else { 1.0 / FIRST_SAMPLES as f32 },
                // The chance weights of so few samples would add noise to an edge next door.
                is_pooled: !is_refined,
            })?;
        }
        self.take(
            block,
            |pixel| is_refined[block.index(pixel)],
            FIRST_SAMPLES..count,
            &mut |batch: &Batch<_>| sink(&Batch { share: fine_share, ..*batch }),
        )
    }
}

impl<Note: Copy + Default> PilotSamples<Note> {
    fn of(pixels: Rect, threshold: f32) -> Self {
        let cells = Rect { min: pixels.min.map(|x| 2 * x), max: pixels.max.map(|x| 2 * x) };
        Self {
            cells,
            threshold,
            samples: vec![Default::default(); cells.area()],
            features: vec![Default::default(); cells.area()],
        }
    }

    /// The cell that lies so many steps from a pixel's top left one.
    fn cell(&self, [x, y]: Pixel, [right, down]: [i32; 2]) -> usize {
        self.cells.index([2 * x + right, 2 * y + down])
    }

    fn add(&mut self, batch: &Batch<Note>, gain: f32) {
        for (ray, &sample) in batch.samples.iter().enumerate() {
            let (place, value) = (batch.positions[ray], batch.values[ray]);
            let cell = self.cell(sample.pixel, place.map(|x| i32::from(x >= 0.5)));
            let color = (value.color * gain).map(f32::sqrt);
            self.samples[cell] = (sample, place, value, batch.notes[ray]);
            self.features[cell] =
                ([color.r, color.g, color.b, value.transparency], value.signature);
        }
    }

    /// Whether a pixel's samples, and the twelve next to them, differ in colour or in what they met.
    fn differs_around(&self, pixel: Pixel) -> bool {
        let (color, signature) = self.features[self.cell(pixel, [0, 0])];
        let (mut least, mut most) = (color, color);
        for (color, other) in
            (-1..3).flat_map(|row| &self.features[self.cell(pixel, [-1, row])..][..4])
        {
            if *other != signature {
                return true;
            }
            least = std::array::from_fn(|k| if color[k] < least[k] { color[k] } else { least[k] });
            most = std::array::from_fn(|k| if color[k] > most[k] { color[k] } else { most[k] });
        }
        (0..4).any(|k| most[k] - least[k] > self.threshold)
    }
}
