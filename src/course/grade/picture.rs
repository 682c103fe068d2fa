//! A student's picture, as the 8-bit codes that a screen would show.

use crate::course::scene::Rgb;
use crate::error::{Diagnostic, Error};
use crate::import::{paths, picture, text};
use crate::math::linear_to_srgb;
use crate::output::canvas::Canvas;
use crate::texture::Encoding;
use std::path::Path;

/// A value for each pixel, row by row from the top left.
#[derive(Clone)]
pub(in crate::course) struct Grid<T> {
    pub width: usize,
    pub values: Vec<T>,
}

impl<T: Send> Grid<T> {
    /// The grid of a function of the column and the row, computed on all threads.
    pub fn of([width, height]: [usize; 2], value: impl Fn([usize; 2]) -> T + Sync) -> Self {
        use rayon::prelude::*;
        let values = (0..width * height).into_par_iter().map(|k| value([k % width, k / width]));
        Self { width, values: values.collect() }
    }
}

impl<T> Grid<T> {
    pub fn size(&self) -> [usize; 2] {
        [self.width, self.values.len() / self.width]
    }

    pub fn pixels(&self) -> impl Iterator<Item = [usize; 2]> + use<T> {
        let width = self.width;
        (0..self.values.len()).map(move |k| [k % width, k / width])
    }

    /// The value some steps from a pixel. The border's values go on beyond it.
    pub fn beside(&self, pixel: [usize; 2], steps: [isize; 2]) -> &T {
        let moved =
            |axis: usize| pixel[axis].saturating_add_signed(steps[axis]).min(self.size()[axis] - 1);
        &self[[moved(0), moved(1)]]
    }

    /// The values in the square that reaches `radius` pixels from one.
    pub fn around(&self, pixel: [usize; 2], radius: isize) -> impl Iterator<Item = &T> {
        let row =
            move |down| (-radius..=radius).map(move |right| self.beside(pixel, [right, down]));
        (-radius..=radius).flat_map(row)
    }
}

impl<T> std::ops::Index<[usize; 2]> for Grid<T> {
    type Output = T;

    fn index(&self, [x, y]: [usize; 2]) -> &T {
        &self.values[y * self.width + x]
    }
}

impl Grid<Rgb> {
    /// Codes from 0 to 255 as a picture.
    pub fn to_canvas(&self) -> Canvas {
        let ([width, height], byte) = (self.size(), |code: f64| code.round() as u8);
        Canvas {
            width,
            height,
            pixels: self.values.iter().map(|own| own.map(byte).into()).collect(),
        }
    }
}

pub(super) struct Picture {
    /// From 0 to 255, with a fraction if the file has more than 8 bits.
    pub codes: Grid<Rgb>,
    /// Whether the file is a JPEG, whose compression has changed the codes.
    pub is_lossy: bool,
}

impl Picture {
    /// Reads any image that a texture may be. Floats are light, and are encoded as sRGB.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let bytes = paths::read(path)?;
        // Windows PowerShell turns a program's output into UTF-16 when it is sent to a file.
        let narrowed = text::without_wide_encoding(&bytes);
        let is_plain_ppm = narrowed.trim_ascii_start().starts_with(b"P3");
        let bytes = if is_plain_ppm { narrowed.trim_ascii_start() } else { &bytes };
        if is_plain_ppm {
            check_plain_ppm(bytes).map_err(|fault| fault.in_file(path))?;
        }
        let image = picture::decode_file(path, bytes, true)?;
        let code = |value: f32| {
            let value = if value > 0.0 { value.min(1.0) } else { 0.0 };
            255.0 * f64::from(if image.is_float() { linear_to_srgb(value) } else { value })
        };
        let codes = Grid::of([image.width, image.height], |[x, y]| {
            image.texel(x, y, Encoding::Linear).xyz().map(code)
        });
        Ok(Self { codes, is_lossy: bytes.starts_with(&[0xff, 0xd8]) })
    }
}

/// Finds the mistakes that are easily made in writing a PPM file as text, and says where they are.
fn check_plain_ppm(bytes: &[u8]) -> Result<(), Diagnostic> {
    let lines = bytes.split(|byte| *byte == b'\n');
    let uncommented = lines.filter_map(|line| line.split(|byte| *byte == b'#').next());
    let words = uncommented.flat_map(|line| line.split(u8::is_ascii_whitespace));
    let (mut header, mut count) = (Vec::new(), 0u64);
    for word in words.filter(|word| !word.is_empty()).skip(1) {
        let start = word.as_ptr().addr() - bytes.as_ptr().addr();
        let fault = |message: String, hint: &str| {
            Err(Diagnostic::error(message).at(bytes, start..start + word.len()).hint(hint))
        };
        let value = str::from_utf8(word).ok().and_then(|word| word.parse::<u32>().ok());
        match (value.map(u64::from), header.get(2)) {
            (None, _) => {
                let message = "a PPM file holds only whole numbers that are not negative";
                return fault(message.to_owned(), "clamp each value, and round it to an integer");
            }
            (Some(value), None) => header.push(value),
            (Some(value), Some(&most)) if value > most => {
                let message = format!("{value} is more than the header's greatest value, {most}");
                return fault(message, "clamp the light to 1 before you encode it");
            }
            (Some(_), Some(_)) => count += 1,
        }
    }
    match header[..] {
        [width, height, _] if (width * height).checked_mul(3) != Some(count) => {
            let needed = 3 * u128::from(width * height);
            let message =
                format!("{width} x {height} pixels need {needed} values, but there are {count}");
            let hint = "after P3, the width, the height and 255 come three values for each pixel";
            Err(Diagnostic::error(message).hint(hint))
        }
        _ => Ok(()),
    }
}
