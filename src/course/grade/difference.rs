//! Where a picture differs from its target.

use super::expected::Comparison;
use super::picture::{Grid, Picture};
use crate::course::scene::Rgb;
use crate::course::tracer::Tracer;
use crate::output::canvas::{Canvas, Font};
use crate::output::heat::{self, heat_map};
use serde::Serialize;

/// The columns and rows of the map in the text. A letter is about twice as high as it is wide.
const MAP_SIZE: [usize; 2] = [40, 15];
/// The difference that has the lightest colour on the sheet, in codes.
const GREATEST_SHOWN: f64 = 64.0;

/// The pixels that no sample pattern or rounding could have given.
#[derive(Serialize)]
pub(super) struct Difference {
    pub wrong_pixels: usize,
    /// Their share of all pixels.
    pub share: f64,
    /// The first and the last column and row that hold any.
    pub columns: [usize; 2],
    pub rows: [usize; 2],
    /// What they should show, with the most frequent first.
    pub materials: Vec<Part>,
    pub example: Example,
    #[serde(skip)]
    pub map: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct Part {
    /// A material's name, or `sky`.
    pub name: &'static str,
    pub wrong_pixels: usize,
}

/// A pixel that is plainly wrong, and its 8-bit codes.
#[derive(Serialize)]
pub(super) struct Example {
    pub pixel: [usize; 2],
    pub found: [u8; 3],
    pub expected: [u8; 3],
}

impl Difference {
    /// `None` if no pixel is wrong. `target` is the right picture, with the scene's own samples.
    pub fn of(
        picture: &Picture,
        comparison: &Comparison,
        target: &Grid<Rgb>,
        tracer: Tracer,
    ) -> Option<Self> {
        let wrong = Vec::from_iter(comparison.wrong_pixels());
        // The example lies within a wrong patch if possible, where it cannot be a matter of an edge.
        let rank =
            |pixel: [usize; 2]| (comparison.is_surrounded(pixel), comparison.excess[pixel] as u32);
        let pixel = *wrong.iter().max_by_key(|&&pixel| rank(pixel))?;
        let bytes = |codes: Rgb| codes.map(|code| code.round() as u8).into();
        let span = |axis: usize| {
            let places = || wrong.iter().map(|pixel| pixel[axis]);
            [places().min(), places().max()].map(Option::unwrap_or_default)
        };
        let mut materials: Vec<Part> = Vec::new();
        for pixel in &wrong {
            let seen = tracer.material_at(pixel.map(|index| index as f64 + 0.5));
            let name = seen.map_or("sky", |material| material.name);
            match materials.iter_mut().find(|part| part.name == name) {
                Some(part) => part.wrong_pixels += 1,
                None => materials.push(Part { name, wrong_pixels: 1 }),
            }
        }
        materials.sort_by_key(|part| std::cmp::Reverse(part.wrong_pixels));
        Some(Self {
            wrong_pixels: wrong.len(),
            share: wrong.len() as f64 / target.values.len() as f64,
            columns: span(0),
            rows: span(1),
            materials,
            example: Example {
                pixel,
                found: bytes(picture.codes[pixel]),
                expected: bytes(target[pixel]),
            },
            map: map(&wrong, target.size()),
        })
    }
}

/// A coarse picture in letters: `#` where most pixels are wrong, `+` where some are, and `.`
/// elsewhere.
fn map(wrong: &[[usize; 2]], [width, height]: [usize; 2]) -> Vec<String> {
    let mut counts = [[0; MAP_SIZE[0]]; MAP_SIZE[1]];
    for [x, y] in wrong {
        counts[y * MAP_SIZE[1] / height][x * MAP_SIZE[0] / width] += 1;
    }
    let cell = width * height / (MAP_SIZE[0] * MAP_SIZE[1]);
    let letter = |&count: &usize| match count {
        0 => '.',
        _ if 2 * count < cell => '+',
        _ => '#',
    };
    counts.iter().map(|row| row.iter().map(letter).collect()).collect()
}

/// The student's picture, the target and a heat map of `differences`, side by side and labelled.
pub(super) fn sheet(found: &Grid<Rgb>, target: &Grid<Rgb>, differences: &Grid<f64>) -> Canvas {
    const GAP: usize = 10;
    let levels = differences.values.iter().map(|codes| (codes / GREATEST_SHOWN) as f32);
    let panels = [
        ("Your picture", found.to_canvas()),
        ("The target", target.to_canvas()),
        ("Where they differ", Canvas::of(&heat_map(differences.width, levels))),
    ]
    .map(|(title, panel)| (title, panel.enlarged((480 / panel.width).max(1))));
    let ([width, height], line) =
        ([panels[0].1.width, panels[0].1.height], Font::SMALL.letter()[1]);
    let mut sheet = Canvas::filled([3 * width + 4 * GAP, height + 2 * line + 2 * GAP], [255; 3]);
    for (index, (title, panel)) in panels.iter().enumerate() {
        let left = GAP + index * (width + GAP);
        sheet.write([left, GAP / 2], title, Font::SMALL, [0; 3]);
        sheet.paste([left, line + GAP], panel);
    }
    let scale = heat::scale(&format!("{GREATEST_SHOWN}+ codes of 255"));
    sheet.paste([3 * GAP + 2 * width, height + line + GAP + GAP / 2], &scale);
    sheet
}
