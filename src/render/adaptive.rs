//! Adaptive sampling: four samples in each pixel, and the rest only where neighbours differ.
//!
//! Where a pixel with many samples lies beside one with few, a plain weighted mean would be biased
//! towards the first. So each sample is also weighted by the area that it represents, which is one
//! over the number of samples in its pixel.

use super::blocks::{Batch, Sink, TileRenderer, blocks};
use super::layers::Recorder;
use super::rect::Rect;
use crate::sampling::pattern::adaptive::FIRST_SAMPLES;
use crate::sampling::{Pixel, SampleId};
use crate::scene::SampleValue;

/// The first four samples of each pixel of an area, which decide where more are needed. They are
/// stored in a grid of 2 x 2 cells for each pixel, with one sample in each cell.
pub(super) struct PilotSamples<Note> {
    cells: Rect,
    threshold: f32,
    samples: Vec<(SampleId, [f32; 2], SampleValue, Note)>,
    /// The values by which samples are compared: the square root of the colour, which is closer to
    /// perceived brightness than linear light is, the transparency, and the signature of what the
    /// sample's rays hit.
    features: Vec<([f32; 4], u32)>,
}

impl<R: Recorder> TileRenderer<'_, R> {
    /// Traces a tile's pilot samples, or returns `None` if the sampler is not adaptive. It includes
    /// a border of one pixel around the tile, so that the result depends on no other tile.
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

    /// Sends a block's pilot samples to the sink, and traces the remaining samples of each pixel
    /// whose neighbourhood shows contrast.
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
            self.samples.clear();
            self.samples.push(pixel, 0..FIRST_SAMPLES);
            for (ray, &&(sample, position, value, _)) in quarters.iter().enumerate() {
                self.samples.ids.set(ray, sample);
                self.samples.set_position(ray, position);
                self.samples.set_value(ray, value);
            }
            sink(&Batch {
                samples: &self.samples,
                notes: &quarters.map(|sample| sample.3),
                share: if is_refined { fine_share } else { 1.0 / FIRST_SAMPLES as f32 },
                // With so few samples, the filter weights at their positions vary at random, which
                // would add noise to a nearby edge. So they get the pixel's mean weights.
                uses_mean_weights: !is_refined,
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

    /// The index of the cell at an offset, in cells, from a pixel's top left cell.
    fn cell(&self, [x, y]: Pixel, [right, down]: [i32; 2]) -> usize {
        self.cells.index([2 * x + right, 2 * y + down])
    }

    fn add(&mut self, batch: &Batch<Note>, gain: f32) {
        for ray in 0..batch.samples.count {
            let samples = batch.samples;
            let (sample, place, value) =
                (samples.ids.get(ray), samples.position(ray), samples.value(ray));
            let cell = self.cell(sample.pixel, place.map(|x| i32::from(x >= 0.5)));
            let color = (value.color * gain).map(f32::sqrt);
            self.samples[cell] = (sample, place, value, batch.notes[ray]);
            self.features[cell] =
                ([color.r, color.g, color.b, value.transparency], value.signature);
        }
    }

    /// Whether a pixel's four samples and the twelve around them differ in colour or in signature.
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
