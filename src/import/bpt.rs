//! BPT, the plain text form of Bézier patches in which the Utah teapot is passed around. It has the
//! number of patches, and then for each its two degrees and its control points, row by row.

use super::model::Model;
use super::words::Words;
use super::{Assets, text};
use crate::error::Diagnostic;
use crate::limits;
use crate::math::Vector64;
use crate::shape::bezier::{self, BezierPatch};
use std::ops::RangeInclusive;
use std::path::Path;

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let text = text::without_wide_encoding(bytes);
    let words = &mut Words::new(&text);
    let count = whole_number(words, "the number of patches", 0..=u32::MAX as usize)?;
    words.end_line()?;
    let patches: Vec<BezierPatch> = (0..count).map(|_| patch(words)).collect::<Result<_, _>>()?;
    if words.has_more() {
        words.word();
        let long = words.error("the file goes on after all the patches that it counts");
        assets.warn(long.hint("the rest is left out; is the count too low?").in_file(path));
    }
    Ok(Model { is_z_up: true, ..Model::of(bezier::mesh(&patches)) })
}

/// The first degree is that from row to row, and the second is that along a row.
fn patch(words: &mut Words) -> Result<BezierPatch, Diagnostic> {
    let what = format!("a patch's degree, from 1 to {}", limits::PATCH_DEGREE);
    let mut degree = || whole_number(words, &what, 1..=limits::PATCH_DEGREE);
    let (rows, width) = (degree()? + 1, degree()? + 1);
    words.end_line()?;
    let points: Vec<_> = (0..rows * width).map(|_| point(words)).collect::<Result<_, _>>()?;
    Ok(BezierPatch::new(&points, width))
}

fn point(words: &mut Words) -> Result<Vector64, Diagnostic> {
    words.has_more();
    let point = words.vector()?;
    if !point.iter().all(|x| x.abs() <= limits::NUMBER) {
        return Err(words.error("a control point is not finite, or is too far away"));
    }
    words.end_line().map(|()| point)
}

fn whole_number(
    words: &mut Words,
    what: &str,
    range: RangeInclusive<usize>,
) -> Result<usize, Diagnostic> {
    words.has_more();
    let number =
        str::from_utf8(words.word_before_comment()).ok().and_then(|word| word.parse().ok());
    number.filter(|number| range.contains(number)).ok_or_else(|| words.expected(what))
}
