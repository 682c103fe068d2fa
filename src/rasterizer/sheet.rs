//! Several algorithms side by side: a labelled sheet of their pictures, and a table of their costs.

use super::pipeline::Stopped;
use super::stats::{Stats, grouped};
use super::{Algorithm, Rasterized, Rasterizer};
use crate::error::{Diagnostic, Error};
use crate::limits;
use crate::output::canvas::{Canvas, Font, Rgb};
use crate::output::table;
use crate::render::Image;
use std::fmt;

/// Two pixels differ if one of their 8-bit values does so by more than this.
const SAME_WITHIN: u8 = 2;

const PANELS_IN_A_ROW: usize = 5;
/// Smaller pictures are enlarged until a label of this many letters fits under them.
const LABEL_LETTERS: usize = 28;

const PAPER: Rgb = [255; 3];
const INK: Rgb = [33, 37, 41];
const FAINT_INK: Rgb = [108, 117, 125];
const BLANK: Rgb = [222, 226, 230];
const DIFFERENT: Rgb = [217, 30, 24];

/// One scene by several algorithms, and by ray casting. It displays as a table of their costs.
#[non_exhaustive]
pub struct Sheet {
    /// The pictures with their labels, and a last panel that marks where any differs from ray
    /// casting.
    pub image: Image,
    /// The work of each algorithm. Ray casting is the last.
    pub rows: Vec<Stats>,
}

impl Rasterizer<'_> {
    /// Draws the scene with each of these algorithms, and then by ray casting, which none of the
    /// [`Options`](super::Options) changes. An algorithm that runs over its budget gets a blank
    /// panel.
    ///
    /// # Errors
    ///
    /// If the sheet would be larger than an image may be.
    pub fn sheet(&self, algorithms: &[Algorithm]) -> Result<Sheet, Error> {
        let algorithms = algorithms.iter().filter(|&&algorithm| algorithm != Algorithm::RayCast);
        let mut page = Page::new(self.view.grid.image, algorithms.clone().count() + 2)?;
        let cast = self.cast_rays();
        let expected = Canvas::of(&cast.image);
        let (mut rows, mut marked) = (Vec::new(), expected.clone());
        marked.blend_all(PAPER, std::iter::repeat(0.75));

        for &algorithm in algorithms {
            match self.render_or_stop(algorithm) {
                Ok(Rasterized { image, mut stats }) => {
                    let picture = Canvas::of(&image);
                    let pairs = picture.pixels.iter().zip(&expected.pixels).zip(&mut marked.pixels);
                    let differing = pairs.filter(|((a, b), _)| differ(a, b));
                    let count = differing.fold(0, |count, (_, mark)| {
                        *mark = DIFFERENT;
                        count + 1
                    });
                    let verb = if count == 1 { "pixel differs" } else { "pixels differ" };
                    page.add(&picture, algorithm.name(), &format!("{} {verb}", grouped(count)));
                    stats.pixels_differing = Some(count);
                    rows.push(stats);
                }
                Err(Stopped(stats)) => {
                    let blank = Canvas::filled([expected.width, expected.height], BLANK);
                    page.add(&blank, algorithm.name(), "stopped at its budget");
                    rows.push(*stats);
                }
            }
        }
        page.add(&expected, Algorithm::RayCast.name(), "the picture to match");
        page.add(&marked, "differences", "in any of the pictures");
        rows.push(Stats { pixels_differing: Some(0), ..cast.stats });
        Ok(Sheet { image: page.canvas.to_image(), rows })
    }
}

fn differ(a: &Rgb, b: &Rgb) -> bool {
    a.iter().zip(b).any(|(a, b)| a.abs_diff(*b) > SAME_WITHIN)
}

/// A grid of pictures, each with two lines of text under it.
struct Page {
    canvas: Canvas,
    font: Font,
    enlargement: usize,
    /// The distance from one panel to the next, across and down.
    pitch: [usize; 2],
    panels_in_a_row: usize,
    filled: usize,
}

impl Page {
    fn new(picture: [u32; 2], panels: usize) -> Result<Self, Error> {
        let [width, height] = picture.map(|side| side as usize);
        let font = if width >= LABEL_LETTERS * Font::LARGE.letter()[0] {
            Font::LARGE
        } else {
            Font::SMALL
        };
        let [letter, line] = font.letter();
        let enlargement = (LABEL_LETTERS * letter / width.max(height)).max(1);
        let pitch = [
            (width * enlargement).max(LABEL_LETTERS * letter) + letter,
            height * enlargement + 3 * line,
        ];
        let rows = panels.div_ceil(PANELS_IN_A_ROW);
        let panels_in_a_row = panels.div_ceil(rows);
        let size @ [width, height] =
            [panels_in_a_row * pitch[0] + letter, rows * pitch[1] + letter];
        if width.max(height) > limits::IMAGE_SIDE as usize
            || (width * height) as u64 > limits::IMAGE_PIXELS
        {
            let message =
                format!("the sheet would have {width} x {height} pixels, which is too many");
            return Err(Diagnostic::error(message).hint("make the image smaller").into());
        }
        Ok(Self {
            canvas: Canvas::filled(size, PAPER),
            font,
            enlargement,
            pitch,
            panels_in_a_row,
            filled: 0,
        })
    }

    fn add(&mut self, picture: &Canvas, title: &str, remark: &str) {
        let [letter, line] = self.font.letter();
        let left = letter + self.filled % self.panels_in_a_row * self.pitch[0];
        let top = letter + self.filled / self.panels_in_a_row * self.pitch[1];
        let picture = picture.enlarged(self.enlargement);
        self.canvas.paste([left, top], &picture);
        let below = top + picture.height + line / 4;
        self.canvas.write([left, below], title, self.font, INK);
        self.canvas.write([left, below + line], remark, self.font, FAINT_INK);
        self.filled += 1;
    }
}

impl fmt::Display for Sheet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let headings = [
            [
                "",
                "geometry",
                "visibility",
                "shading",
                "memory",
                "polygons",
                "depth",
                "",
                "pixels that",
            ],
            ["algorithm", "ms", "ms", "ms", "KiB", "split", "tests", "overdraw", "differ"],
        ];
        let row = |stats: &Stats| {
            let milliseconds = |seconds: f64| format!("{:.1}", 1000.0 * seconds);
            vec![
                stats.algorithm.to_owned(),
                milliseconds(stats.seconds.geometry),
                milliseconds(stats.seconds.visibility),
                milliseconds(stats.seconds.shading),
                grouped(stats.memory_bytes.div_ceil(1024)),
                grouped(stats.polygons_split),
                grouped(stats.depth_tests),
                format!("{:.2}", stats.overdraw),
                stats.pixels_differing.map_or("stopped".to_owned(), grouped),
            ]
        };
        let headings = headings.map(|words| Vec::from_iter(words.map(str::to_owned)));
        out.write_str(
            table(&Vec::from_iter(headings.into_iter().chain(self.rows.iter().map(row))))
                .trim_end(),
        )
    }
}
