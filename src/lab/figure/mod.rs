//! Figures for a paper. A figure is a list of lines, marks, text and pictures, which is written as
//! SVG or drawn as an image.

mod axis;
mod bitmap;
mod plot;
mod style;
mod svg;

pub(super) use axis::{Axis, Scale};
pub(super) use plot::{Plot, Series};

use crate::output::canvas::Rgb;
use crate::render::Image;

/// A place in a figure, from its top left corner, in CSS pixels.
type Point = [f64; 2];

const BLACK: Rgb = [0, 0, 0];
const WHITE: Rgb = [255, 255, 255];
const FONT_SIZE: f64 = 13.0;

pub(super) struct Figure {
    pub size: [f64; 2],
    /// Each shape, with the offset at which it is drawn.
    shapes: Vec<(Point, Shape)>,
}

pub(super) enum Shape {
    Line(Vec<Point>, Stroke),
    /// A polygon's corners, its outline and the colour that fills it.
    Polygon(Vec<Point>, Stroke, Rgb),
    Dots {
        centers: Vec<Point>,
        radius: f64,
        color: Rgb,
    },
    Text(Text),
    /// An image, enlarged to fill a square without smoothing.
    Picture {
        corner: Point,
        side: f64,
        image: Image,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub color: Rgb,
    pub width: f64,
    /// The lengths of dashes and gaps in turn. It is empty for a solid line.
    pub dashes: &'static [f64],
}

pub(super) struct Text {
    /// The point of the baseline at which the text starts, is centred or ends, as `anchor` says.
    at: Point,
    words: String,
    /// What follows the words as a superscript.
    exponent: String,
    anchor: Anchor,
    /// Whether it reads from the bottom up.
    is_turned: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

impl Stroke {
    pub const FRAME: Self = Self { color: BLACK, width: 1.0, dashes: &[] };
    pub const GRID: Self = Self { color: [221, 221, 221], width: 0.8, dashes: &[] };
    pub const GUIDE: Self = Self { color: [120, 120, 120], width: 1.0, dashes: &[1.5, 3.0] };
}

impl Text {
    pub fn new(at: Point, words: impl Into<String>, anchor: Anchor) -> Self {
        Self { at, words: words.into(), exponent: String::new(), anchor, is_turned: false }
    }
}

/// About the most room that a text needs, whatever the font.
pub(super) fn text_width(words: &str) -> f64 {
    let width = |letter: char| if letter.len_utf8() > 2 { FONT_SIZE } else { 0.56 * FONT_SIZE };
    words.chars().map(width).sum()
}

/// A name that is short enough for a legend. The end is kept, which in a path says the most.
pub(super) fn abridged(name: &str, letters: usize) -> String {
    match name.chars().count().checked_sub(letters) {
        Some(excess @ 1..) => format!("...{}", String::from_iter(name.chars().skip(excess + 3))),
        _ => name.to_owned(),
    }
}

impl Figure {
    pub fn new(size: [f64; 2]) -> Self {
        Self { size, shapes: Vec::new() }
    }

    pub fn add(&mut self, shape: Shape) {
        self.shapes.push(([0.0; 2], shape));
    }

    pub fn write(&mut self, at: Point, words: impl Into<String>, anchor: Anchor) {
        self.add(Shape::Text(Text::new(at, words, anchor)));
    }

    /// Draws the outline of a rectangle.
    pub fn frame(&mut self, [left, top]: Point, [right, bottom]: Point) {
        let corners = vec![[left, top], [right, top], [right, bottom], [left, bottom], [left, top]];
        self.add(Shape::Line(corners, Stroke::FRAME));
    }

    /// Puts another figure into this one, with its top left corner here.
    pub fn place(&mut self, [left, top]: Point, other: Self) {
        let moved = |([x, y], shape): (Point, Shape)| ([x + left, y + top], shape);
        self.shapes.extend(other.shapes.into_iter().map(moved));
    }
}

/// A square power spectrum as an image, in which middle grey is the power `unit`.
pub(super) fn spectrum_image(power: &[f64], unit: f64) -> Image {
    let level =
        |&power: &f64| [if power > 0.0 { (power / unit / 2.0).min(1.0) as f32 } else { 0.0 }; 3];
    Image::plain(power.len().isqrt(), power.iter().map(level))
}
