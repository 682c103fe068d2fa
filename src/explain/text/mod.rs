//! An explanation in words: the pixel and its samples here, and the rest in the files beside this.

mod lights;
mod rays;
mod surface;
pub(super) mod words;

use super::Explanation;
use super::tree::{PixelReport, Sample};
use crate::math::{Color, linear_to_srgb};
use std::fmt;
use words::{Detail, list, number, rgb};

/// `{}` fits a screen or two. `{:#}` lists the samples, and gives every ray and every term.
impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let detail = if out.alternate() { Detail::Full } else { Detail::Brief };
        let PixelReport { pixel: [x, y], color, gain, sample, tree, .. } = &self.report;
        let encoding = self.scene.world.settings.output_encoding;
        let stored = encoding.tone.apply(*color).map(|value| value.min(1.0));
        let codes = stored.map(|value| {
            (if encoding.is_srgb { linear_to_srgb(value) } else { value } * 255.0).round()
        });
        let mut lines = vec![format!(
            "Pixel {x},{y} is {} in linear light, and {} in 8 bits.",
            list(*color),
            list(codes)
        )];
        lines.extend(samples(&self.report, detail));
        lines.extend(rays::tree(tree, detail));
        let exposed = match *gain == 1.0 {
            true => String::new(),
            false => format!(" × exposure {} = {}", number(*gain), rgb(tree.total * *gain)),
        };
        lines.push(format!(
            "\nSample {sample} is the sum of what its rays add: {}{exposed}",
            rgb(tree.total)
        ));
        out.write_str(&lines.join("\n"))
    }
}

/// How the pixel comes from its samples, and which of them is followed.
fn samples(report: &PixelReport, detail: Detail) -> Vec<String> {
    let PixelReport { sampler, filter, samples, sample, .. } = report;
    let position = list(samples[*sample as usize].position);
    if samples.len() == 1 {
        return vec![format!("It has one sample, at {position}. These are its rays:\n")];
    }
    let mut lines = vec![format!(
        "It is Σ weight × colour over the {} {sampler} samples that its {filter} filter reaches.",
        samples.len()
    )];
    if detail == Detail::Full {
        lines.extend(sample_table(report));
    }
    lines.push(format!("These are the rays of sample {sample}, at {position}:\n"));
    lines
}

/// A row for each of the pixel's first samples, one for the rest, and one for its neighbours'.
fn sample_table(PixelReport { pixel, samples, sample, .. }: &PixelReport) -> Vec<String> {
    let is_own = |each: &Sample| each.pixel == pixel.map(|x| x as i32);
    let is_listed = |each: &Sample| {
        is_own(each) && (each.index < Detail::Full.most_listed() as u32 || each.index == *sample)
    };
    let mut lines = vec![format!("\n  sample  {:22} {:>7}  colour", "position", "weight")];
    for each in samples.iter().filter(|each| is_listed(each)) {
        lines.push(format!(
            "{} {:6}  {:22} {:7.4}  {}",
            if each.index == *sample { '>' } else { ' ' },
            each.index,
            list(each.position),
            each.weight,
            list(each.color)
        ));
    }
    for (whose, own) in [("more of its own", true), ("of its neighbours", false)] {
        let rest =
            Vec::from_iter(samples.iter().filter(|each| is_own(each) == own && !is_listed(each)));
        let weight: f32 = rest.iter().map(|each| each.weight).sum();
        let sum =
            rest.iter().fold(Color::BLACK, |sum, each| sum + Color::from(each.color) * each.weight);
        if !rest.is_empty() {
            lines.push(format!(
                "  {:30} {weight:7.4}  {} on average",
                format!("{} {whose}", rest.len()),
                rgb(sum * (1.0 / weight))
            ));
        }
    }
    lines.push(String::new());
    lines
}
