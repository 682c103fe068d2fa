//! The pictures of a report.

use crate::lab::comparison::region::{LARGEST, hardest};
use crate::lab::measure::{Plane, Planes};
use crate::render::{Crop, Image, Rect};
use crate::sampling::{FilterKind, SamplerKind};
use crate::scene::OutputEncoding;
use serde_json::{Value, json};

/// The side of a region that is shown magnified.
const DETAIL: usize = 24;

pub(in crate::lab) struct Gallery {
    /// The part of the measured region that is shown, so that the page stays small.
    view: Rect,
    output_encoding: OutputEncoding,
    /// The parts of the view that are hardest to sample, which are shown magnified.
    pub(super) details: Vec<Crop>,
    pub(super) pictures: Vec<Value>,
}

impl Gallery {
    pub fn new(difficulty: &Plane, output_encoding: OutputEncoding) -> Self {
        let view = hardest(difficulty, LARGEST);
        let (mut left, mut details) = (difficulty.part(view), Vec::new());
        for _ in 0..3 {
            let detail = hardest(&left, [DETAIL; 2]);
            let taken =
                detail.grown(8).within(&Rect::of_size(view.width() as u32, view.height() as u32));
            taken
                .squares(1)
                .for_each(|[x, y]| left.values[y as usize * left.width + x as usize] = 0.0);
            details.extend(Some(Crop::of(detail)).filter(|detail| !details.contains(detail)));
        }
        Self {
            view,
            output_encoding: OutputEncoding {
                is_srgb: output_encoding.is_srgb,
                ..OutputEncoding::PLAIN
            },
            details,
            pictures: Vec::new(),
        }
    }

    /// Adds the picture of a trial, given by its sampler and sample count. If `trial` is `None`,
    /// the picture is the filter's reference.
    pub fn add(&mut self, trial: Option<(&SamplerKind, u32)>, filter: &FilterKind, light: &Planes) {
        let shown = image_of(&light.each_ref().map(|plane| plane.part(self.view)));
        let image = Image { output_encoding: self.output_encoding, ..shown };
        let (sampler, samples) = trial.map(|(kind, count)| (kind.name(), count)).unzip();
        self.pictures.push(json!({"sampler": sampler, "samples": samples, "filter": filter.name(), "url": image.data_url()}));
    }
}

/// An opaque image of linear light.
pub(super) fn image_of([red, green, blue]: &Planes) -> Image {
    let colors = (0..red.values.len()).map(|k| [red.values[k], green.values[k], blue.values[k]]);
    Image { holds_light: true, ..Image::plain(red.width, colors) }
}
