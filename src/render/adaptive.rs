//! Adaptive sampling: four samples in each pixel, and the rest only where neighbours differ.
//!
//! Four samples often miss a thin wire, or the faint end of a penumbra. But the pixels that do find
//! it get all their samples, and those show where it crosses into the next pixel, which is then
//! refined too. So a feature that has been found once is followed through the whole tile.
//!
//! Where a pixel with many samples lies beside one with few, a plain weighted mean would be biased
//! towards the first. So each sample is also weighted by the area that it represents, which is one
//! over the number of samples in its pixel.

use super::blocks::{Batch, Sink, TileRenderer, blocks};
use super::contrast::Contrast;
use super::layers::Recorder;
use super::rect::Rect;
use crate::sampling::Pixel;
use crate::sampling::pattern::adaptive::FIRST_SAMPLES;
use crate::scene::SampleValue;

/// This many samples seldom all miss a wire that is a tenth of a pixel wide.
const MANY_SAMPLES: u32 = 32;

/// A pixel's first samples, each with its position and its recorder's note. They are held back until
/// it is known how many samples the pixel gets.
type PilotSamples<Note> = [([f32; 2], SampleValue, Note); FIRST_SAMPLES as usize];

impl<R: Recorder> TileRenderer<'_, R> {
    /// Traces a whole tile. It also takes pilot samples in a border of one pixel around it, so that
    /// the result depends on no other tile.
    pub(super) fn render_adaptively(
        &mut self,
        tile: Rect,
        threshold: f32,
        sink: &mut impl Sink<R::Note>,
    ) -> Option<()> {
        let covered = tile.grown(1);
        let mut contrast = Contrast::new(covered, threshold, self.world.settings.gain);
        let pilots = self.trace_pilots(covered, &mut contrast);

        let mut is_refined = vec![false; tile.area()];
        let contrasting = tile.squares(1).filter(|&pixel| contrast.is_high_near(pixel)).collect();
        self.refine(tile, contrasting, &mut is_refined, &mut contrast, sink)?;
        // An edge may also run between two pixels whose own samples agree. Next to a refined pixel
        // it would have been found by now, so only the others are compared.
        let is_coarse = |pixel| !tile.contains(pixel) || !is_refined[tile.index(pixel)];
        let unlike =
            |&pixel: &Pixel| is_coarse(pixel) && contrast.is_high_among_pilots(pixel, is_coarse);
        let unlike = tile.squares(1).filter(unlike).collect();
        self.refine(tile, unlike, &mut is_refined, &mut contrast, sink)?;

        for (pixel, is_refined) in tile.squares(1).zip(is_refined) {
            let pilots = &pilots[covered.index(pixel)];
            self.samples.clear();
            self.samples.push(pixel, 0..FIRST_SAMPLES);
            for (ray, &(position, value, _)) in pilots.iter().enumerate() {
                self.samples.set_position(ray, position);
                self.samples.set_value(ray, value);
            }
            let count =
                if is_refined { self.world.settings.sampler.count() } else { FIRST_SAMPLES };
            sink(&Batch {
                samples: &self.samples,
                notes: &pilots.map(|(_, _, note)| note),
                share: 1.0 / count as f32,
                // With so few samples, the filter weights at their positions vary at random, which
                // would add noise to a nearby edge. So they get the pixel's mean weights.
                uses_mean_weights: !is_refined,
            })?;
        }
        Some(())
    }

    fn trace_pilots(&mut self, area: Rect, contrast: &mut Contrast) -> Vec<PilotSamples<R::Note>> {
        let mut pilots = vec![PilotSamples::default(); area.area()];
        self.signature_threshold = Some(contrast.threshold);
        for block in blocks(area) {
            self.take(block, |_| true, 0..FIRST_SAMPLES, &mut |batch: &Batch<_>| {
                let samples = batch.samples;
                for ray in 0..samples.count {
                    let id = samples.ids.get(ray);
                    pilots[area.index(id.pixel)][id.index as usize] =
                        (samples.position(ray), samples.value(ray), batch.notes[ray]);
                }
                contrast.add(samples);
                Some(())
            });
        }
        pilots
    }

    /// Traces the remaining samples of the chosen pixels. Then it does so for the neighbours into
    /// which those samples show a feature to go on, until there are no more.
    fn refine(
        &mut self,
        tile: Rect,
        mut chosen: Vec<Pixel>,
        is_refined: &mut [bool],
        contrast: &mut Contrast,
        sink: &mut impl Sink<R::Note>,
    ) -> Option<()> {
        let around = |pixel: Pixel, distance: i32| {
            Rect { min: pixel, max: pixel.map(|x| x + 1) }.grown(distance).within(&tile)
        };
        while !chosen.is_empty() {
            chosen.iter().for_each(|&at| is_refined[tile.index(at)] = true);
            let has_coarse = |area: Rect| {
                let row = |y: i32| &is_refined[tile.index([area.min[0], y])..][..area.width()];
                (area.min[1]..area.max[1]).any(|y| row(y).contains(&false))
            };
            // Only the samples of a pixel that has an unrefined neighbour need to be compared.
            let (outer, inner): (Vec<_>, Vec<_>) =
                chosen.into_iter().partition(|&at| has_coarse(around(at, 1)));
            self.trace_rest(tile, &inner, None, sink)?;
            self.trace_rest(tile, &outer, Some(contrast), sink)?;

            // A thin feature can slip between the samples near the border, so it may go on in any
            // direction. With few samples it can slip through a whole pixel.
            let gap = if self.world.settings.sampler.count() < MANY_SAMPLES { 2 } else { 1 };
            chosen = Vec::new();
            for pixel in outer {
                let is_thin = contrast.has_thin_feature(pixel);
                let neighbours = around(pixel, if is_thin { gap } else { 1 }).squares(1);
                let coarse = neighbours.filter(|&at| !is_refined[tile.index(at)]);
                chosen.extend(coarse.filter(|&at| is_thin || contrast.is_high_near(at)));
            }
            chosen.sort_unstable();
            chosen.dedup();
        }
        Some(())
    }

    /// Traces the samples after the pilot samples in some of a tile's pixels, and adds them to
    /// `contrast` if that is given.
    fn trace_rest(
        &mut self,
        tile: Rect,
        pixels: &[Pixel],
        mut contrast: Option<&mut Contrast>,
        sink: &mut impl Sink<R::Note>,
    ) -> Option<()> {
        let (count, mut is_wanted) =
            (self.world.settings.sampler.count(), vec![false; tile.area()]);
        pixels.iter().for_each(|&at| is_wanted[tile.index(at)] = true);
        self.signature_threshold = contrast.as_ref().map(|contrast| contrast.threshold);
        for block in blocks(tile).filter(|block| pixels.iter().any(|&at| block.contains(at))) {
            self.take(
                block,
                |at| is_wanted[tile.index(at)],
                FIRST_SAMPLES..count,
                &mut |batch: &Batch<_>| {
                    contrast.iter_mut().for_each(|contrast| contrast.add(batch.samples));
                    sink(&Batch { share: 1.0 / count as f32, ..*batch })
                },
            )?;
        }
        Some(())
    }
}
