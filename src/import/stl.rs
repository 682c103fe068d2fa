//! STL, as text or binary.
//!
//! Many binary files begin with `solid`, as text files do, and the usual crate, `stl_io`, mistakes
//! some of them for text. This reader tells the two apart by the file's length.

use super::model::Model;
use super::words::Words;
use super::{Assets, text};
use crate::error::Diagnostic;
use crate::math::{Point64, Vector64};
use crate::shape::mesh::Mesh;
use rustc_hash::FxHashMap;
use std::path::Path;

const HEADER_LENGTH: usize = 84;
/// The bytes in a binary facet: a normal and three corners of 12 bytes each, and two spare bytes.
const FACET_LENGTH: usize = 50;

const COLORS: &str = "its colours, which are no standard part of STL";

/// Merges vertices that have the same position. STL repeats a vertex for every facet that uses it,
/// but normals can be smoothed only across facets that share their vertices.
#[derive(Default)]
struct Welder {
    mesh: Mesh,
    seen: FxHashMap<[u64; 3], u32>,
}

impl Welder {
    fn vertex(&mut self, point: Vector64) -> u32 {
        *self.seen.entry(<[f64; 3]>::from(point).map(|x| (x + 0.0).to_bits())).or_insert_with(
            || {
                self.mesh.positions.push(Point64::from(point));
                self.mesh.positions.len() as u32 - 1
            },
        )
    }
}

/// The format does not say which way is up, but the programs for printing and design agree on z.
fn model(mesh: Mesh) -> Model {
    Model { is_z_up: true, ..Model::of(mesh) }
}

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let count = bytes
        .get(80..)
        .and_then(<[u8]>::first_chunk)
        .map(|count| u64::from(u32::from_le_bytes(*count)));
    let needed = count.map(|count| HEADER_LENGTH as u64 + count * FACET_LENGTH as u64);
    if needed != Some(bytes.len() as u64) {
        let text = text::without_wide_encoding(bytes);
        let start = &text[..text.len().min(1000)];
        let is_text = !start.contains(&0) || needed.is_none();
        if is_text
            && start
                .trim_ascii_start()
                .get(..5)
                .is_some_and(|word| word.eq_ignore_ascii_case(b"solid"))
        {
            return read_text(Words::new(&text), assets).map(model);
        }
    }
    let count = match count.zip(needed) {
        // Some programs leave the count at 0.
        Some((0, _)) if (bytes.len() - HEADER_LENGTH).is_multiple_of(FACET_LENGTH) => usize::MAX,
        Some((count, needed)) if needed <= bytes.len() as u64 => count as usize,
        Some((count, needed)) => {
            let short = format!(
                "the header counts {count} triangles, which take {needed} bytes, but the file has {}",
                bytes.len()
            );
            return Err(Diagnostic::error(short).hint("it is cut short, or is not an STL file"));
        }
        None => {
            return Err(Diagnostic::error(
                "the file neither begins with `solid` nor is long enough for a binary STL",
            ));
        }
    };
    let mut welder = Welder::default();
    let facets = bytes[HEADER_LENGTH..].chunks_exact(FACET_LENGTH);
    if facets.clone().skip(count).any(|facet| facet.iter().any(|&byte| byte != 0)) {
        let long =
            format!("the header counts {count} triangles, but the file holds {}", facets.len());
        assets.warn(Diagnostic::warning(long).hint("the rest are left out").in_file(path));
    }
    // There are two conventions for colours in the spare bytes, and they contradict each other.
    let has_color = |facet: &[u8]| facet[FACET_LENGTH - 1] >= 0x80;
    if memchr::memmem::find(&bytes[..80], b"COLOR=").is_some()
        || facets.clone().take(count).any(has_color)
    {
        assets.ignore(COLORS);
    }
    for facet in facets.take(count) {
        let numbers = facet.as_chunks().0;
        let corners = [1, 2, 3].map(|corner| {
            welder.vertex(Vector64::from_fn(|axis, _| {
                f32::from_le_bytes(numbers[3 * corner + axis]).into()
            }))
        });
        welder.mesh.triangles.push(corners);
    }
    Ok(model(welder.mesh))
}

/// Reads a text STL file. The facets' normals are ignored: they are often wrong, and the order of
/// the corners gives the same information.
fn read_text(mut words: Words, assets: &mut Assets) -> Result<Mesh, Diagnostic> {
    let (mut welder, mut corners, mut is_in_facet) = (Welder::default(), Vec::new(), false);
    while words.has_more() {
        let word = words.word();
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        if is("vertex") {
            corners.push(welder.vertex(words.vector()?));
        } else if is("endloop") {
            if !(3..=4).contains(&corners.len()) {
                return Err(words.error(format!(
                    "a facet needs 3 vertices, and this one has {}",
                    corners.len()
                )));
            }
            welder.mesh.add_polygon(&corners);
            corners.clear();
        } else if is("normal") {
            _ = [words.word(), words.word(), words.word()];
        } else if is("color") {
            assets.ignore(COLORS);
            words.skip_line();
        } else if is("solid") || is("endsolid") {
            words.skip_line();
        } else if is("facet") || is("endfacet") {
            is_in_facet = is("facet");
        } else if !(is("outer") || is("loop")) {
            return Err(words.expected("`facet`, `vertex` or another keyword of STL"));
        }
    }
    if is_in_facet || !corners.is_empty() {
        words.word();
        return Err(words.expected("the rest of a facet"));
    }
    Ok(welder.mesh)
}
