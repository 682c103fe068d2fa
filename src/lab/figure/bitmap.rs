//! A figure as an image. Its text is in ASCII, without superscripts, and its marks are hollow.

use super::{Anchor, BLACK, Figure, Point, Shape, Stroke, Text, WHITE};
use crate::output::canvas::{Canvas, Font, Rgb};
use crate::render::Image;

/// The image's pixels for each unit of the figure. At this scale the bitmap font has the right size.
const SCALE: f64 = 1.5;

impl Figure {
    pub fn image(&self) -> Image {
        let mut canvas =
            Canvas::filled(self.size.map(|side| (side * SCALE).ceil() as usize), WHITE);
        for ([left, top], shape) in &self.shapes {
            let place = |&[x, y]: &Point| [(x + left) * SCALE, (y + top) * SCALE];
            match shape {
                Shape::Line(points, stroke) => line(&mut canvas, points.iter().map(place), stroke),
                Shape::Polygon(points, stroke, _) => {
                    line(&mut canvas, points.iter().chain(points.first()).map(place), stroke)
                }
                Shape::Dots { centers, radius, color } => centers
                    .iter()
                    .for_each(|center| dot(&mut canvas, place(center), radius * SCALE, *color)),
                Shape::Text(own) => text(&mut canvas, place(&own.at), own),
                Shape::Picture { corner, side, image } => {
                    let (source, side) = (Canvas::of(image), (side * SCALE) as usize);
                    let nearest = |k: usize| {
                        source.pixels[k / side * source.height / side * source.width
                            + k % side * source.width / side]
                    };
                    let pixels = (0..side * side).map(nearest).collect();
                    canvas.paste(
                        place(corner).map(|x| x as usize),
                        &Canvas { width: side, height: side, pixels },
                    );
                }
            }
        }
        canvas.to_image()
    }
}

fn dot(canvas: &mut Canvas, [x, y]: Point, radius: f64, color: Rgb) {
    let around = |middle: f64| (middle - radius - 1.0) as usize..=(middle + radius + 1.0) as usize;
    for (column, row) in around(y).flat_map(|row| around(x).map(move |column| (column, row))) {
        let cover = radius + 0.5 - (column as f64 + 0.5 - x).hypot(row as f64 + 0.5 - y);
        canvas.blend([column, row], color, cover.clamp(0.0, 1.0) as f32);
    }
}

/// Draws a line as dots that are at most a pixel apart.
fn line(canvas: &mut Canvas, points: impl Iterator<Item = Point>, stroke: &Stroke) {
    let mut along = 0.0;
    for ends in Vec::from_iter(points).windows(2) {
        let ([x, y], [to_x, to_y]) = (ends[0], ends[1]);
        let length = (to_x - x).hypot(to_y - y);
        for share in (0..length.ceil() as u32).map(|step| f64::from(step) / length.ceil()) {
            if is_inked((along + share * length) / SCALE, stroke.dashes) {
                let center = [x + (to_x - x) * share, y + (to_y - y) * share];
                dot(canvas, center, stroke.width * SCALE / 2.0, stroke.color);
            }
        }
        along += length;
    }
}

/// Whether a dash, and not a gap, lies at this distance along a line.
fn is_inked(distance: f64, dashes: &[f64]) -> bool {
    let mut left = distance % dashes.iter().sum::<f64>();
    let ends_beyond = |length: &f64| {
        left -= length;
        left < 0.0
    };
    dashes.iter().position(ends_beyond).is_none_or(|index| index % 2 == 0)
}

fn text(canvas: &mut Canvas, [x, y]: Point, text: &Text) {
    let (words, [letter_width, height]) = (text.words.replace('−', "-"), Font::SMALL.letter());
    let mut ink = Canvas::filled([letter_width * words.chars().count(), height], BLACK);
    ink.write([0, 0], &words, Font::SMALL, WHITE);
    let before = match text.anchor {
        Anchor::Start => 0,
        Anchor::Middle => ink.width / 2,
        Anchor::End => ink.width,
    };
    for (k, [coverage, ..]) in ink.pixels.iter().enumerate() {
        // The baseline lies three quarters of the way down a letter.
        let (along, down) =
            ((k % ink.width) as f64 - before as f64, (k / ink.width) as f64 - 0.75 * height as f64);
        let place = if text.is_turned { [x + down, y - along] } else { [x + along, y + down] };
        if place.iter().all(|&x| x >= 0.0) {
            canvas.blend(place.map(|x| x as usize), BLACK, f32::from(*coverage) / 255.0);
        }
    }
}
