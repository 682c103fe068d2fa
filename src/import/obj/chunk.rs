//! The vertices and faces in one chunk of an OBJ file.

use super::{LISTS, counts};
use crate::error::Diagnostic;
use crate::import::faces::{Fans, push_fan, too_many_corners};
use crate::import::{chunks, points::Loose, words::Words};
use crate::math::{Uv, direction_or_zero};
use crate::shape::mesh::{Attribute, MISSING, Mesh, indices_up_to};
use crate::texture::Rgba;
use std::ops::Range;

pub(super) struct Chunk<'a> {
    /// The chunk's geometry. Its indices count from the start of the file, not of the chunk.
    pub mesh: Mesh,
    pub fans: Fans,
    /// For positions, texture coordinates and normals: the greatest index used, counted from 1, and
    /// its span in the text. It is checked later, as it may name an entry further on in the file.
    pub greatest: [(u32, Range<usize>); 3],
    pub loose: Loose,
    /// The statements other than vertex data, faces, points and lines. Each is recorded as its byte
    /// offset and the [`counts`](Self::element_counts) of what precedes it in this chunk.
    pub others: Vec<(usize, [usize; 3])>,
    words: Words<'a>,
    /// The corners of the face or line that is being read.
    corners: Vec<[u32; 3]>,
    /// The numbers of positions, texture coordinates and normals before this chunk, if known. If a
    /// negative index needs them while they are unknown, `has_relative_indices` is set.
    before: Option<[usize; 3]>,
    has_relative_indices: bool,
}

/// Parses all the chunks in parallel. A negative index counts back from the latest entry, so it can
/// be resolved only once the earlier chunks have been counted. A chunk that has such indices is
/// therefore read a second time.
pub(super) fn read_all(text: &[u8]) -> Result<Vec<Chunk<'_>>, Diagnostic> {
    let is_complete = |before: &[u8], _: &[u8]| {
        before.iter().rev().find(|byte| !matches!(byte, b' ' | b'\t' | b'\r')) != Some(&b'\\')
    };
    let ranges = chunks::cut(text, is_complete);
    let first_readings = chunks::read_all(ranges.clone(), |range| {
        let before = (range.start == 0).then_some([0; 3]);
        Chunk::read(text, range, before)
    })?;
    let mut total = [0; 3];
    let placed = first_readings.into_iter().zip(ranges).map(|(first_reading, range)| {
        let (before, own) = (total, counts(&first_reading.mesh));
        total = [0, 1, 2].map(|list| before[list] + own[list]);
        (first_reading, range, before)
    });
    chunks::read_all(placed.collect(), |(first_reading, range, before)| {
        match first_reading.has_relative_indices {
            true => Chunk::read(text, range, Some(before)),
            false => Ok(first_reading),
        }
    })
}

impl<'a> Chunk<'a> {
    fn read(
        text: &'a [u8],
        range: Range<usize>,
        before: Option<[usize; 3]>,
    ) -> Result<Self, Diagnostic> {
        let mut chunk = Self {
            mesh: Mesh { uv_sets: vec![Attribute::default()], ..Mesh::default() },
            fans: Fans::default(),
            greatest: Default::default(),
            loose: Loose::default(),
            others: Vec::new(),
            words: Words::starting_at(text, range.start),
            corners: Vec::new(),
            before,
            has_relative_indices: false,
        };
        while chunk.words.has_more_before(range.end) {
            chunk.statement()?;
            chunk.words.skip_line();
        }
        Ok(chunk)
    }

    #[inline]
    fn statement(&mut self) -> Result<(), Diagnostic> {
        match self.words.word() {
            b"v" | b"V" => self.vertex()?,
            b"f" | b"F" | b"fo" => self.face()?,
            b"p" | b"P" => {
                self.read_corners()?;
                self.loose.points.extend(self.corners.iter().map(|corner| [corner[0]]));
            }
            b"l" | b"L" => {
                self.read_corners()?;
                self.loose.add(self.corners.len(), |k| self.corners[k][0]);
            }
            b"vt" | b"VT" => {
                let uv = Uv::new(
                    self.words.number()? as f32,
                    if self.words.has_word() { self.words.number()? as f32 } else { 0.0 },
                );
                self.mesh.uv_sets[0].values.push(uv);
            }
            b"vn" | b"VN" => self.mesh.normals.values.push(direction_or_zero(self.words.vector()?)),
            _ => self.others.push((self.words.span().start, self.element_counts())),
        }
        Ok(())
    }

    /// The numbers of triangles, points and line segments so far.
    pub fn element_counts(&self) -> [usize; 3] {
        [self.mesh.triangles.len(), self.loose.points.len(), self.loose.lines.len()]
    }

    /// Reads `v x y z`. It may be followed by a weight, which only curves use, or by `r g b`.
    #[inline]
    fn vertex(&mut self) -> Result<(), Diagnostic> {
        self.mesh.positions.push(self.words.vector()?.into());
        let (mut extra, mut count) = ([1.0; 4], 0);
        while count < 4 && self.words.has_word() {
            extra[count] = self.words.number()? as f32;
            count += 1;
        }
        if count >= 3 {
            self.mesh.colors.values.resize(self.mesh.positions.len() - 1, Rgba::repeat(1.0));
            self.mesh.colors.values.push(Rgba::new(extra[0], extra[1], extra[2], 1.0));
        }
        Ok(())
    }

    /// Reads the corners on the rest of a line.
    #[inline(always)]
    fn read_corners(&mut self) -> Result<(), Diagnostic> {
        self.corners.clear();
        while self.words.has_word() {
            let corner = match self.words.plain_indices() {
                Some(numbers) => numbers.map(|number| number.checked_sub(1).unwrap_or(MISSING)),
                None => self.corner()?,
            };
            for (index, greatest) in corner.into_iter().zip(&mut self.greatest) {
                if index != MISSING && index >= greatest.0 {
                    *greatest = (index + 1, self.words.span());
                }
            }
            self.corners.push(corner);
        }
        Ok(())
    }

    #[inline]
    fn face(&mut self) -> Result<(), Diagnostic> {
        self.read_corners()?;
        let (first, corners, mesh) = (self.mesh.triangles.len(), &self.corners, &mut self.mesh);
        if corners.len() < 3 {
            return Err(self.words.error(format!(
                "a face needs at least 3 corners, and this one has {}",
                corners.len()
            )));
        }
        too_many_corners(corners.len()).map_or(Ok(()), |many| Err(self.words.error(many)))?;
        self.fans.add(mesh, corners.len(), |k| corners[k][0]);
        for (list, indices) in [(1, &mut mesh.uv_sets[0].indices), (2, &mut mesh.normals.indices)] {
            if corners.iter().all(|corner| corner[list] != MISSING) {
                let indices = indices_up_to(indices, first);
                push_fan(indices, corners.len(), |k| corners[k][list]);
            }
        }
        Ok(())
    }

    /// Reads a face's corner: `v`, `v/vt`, `v//vn` or `v/vt/vn`. Each index counts from 1, or
    /// backwards from −1.
    #[inline]
    fn corner(&mut self) -> Result<[u32; 3], Diagnostic> {
        let word = self.words.word_before_comment();
        let counts = counts(&self.mesh);
        let mut corner = [MISSING; 3];
        for (list, digits) in word.split(|&byte| byte == b'/').enumerate() {
            let number = match (list, whole_number(digits)) {
                // Some programs write 0 for a texture coordinate or normal that they do not have.
                (1 | 2, None) if digits.is_empty() => continue,
                (1 | 2, Some(0)) => continue,
                (0..3, Some(number)) => number,
                _ => return Err(self.words.expected("a corner such as 1, 1/2, 1//3 or 1/2/3")),
            };
            let index = match self.before {
                _ if number >= 0 => number - 1,
                Some(before) => (before[list] + counts[list]) as i64 + number,
                None => {
                    self.has_relative_indices = true;
                    0
                }
            };
            if !(0..i64::from(MISSING)).contains(&index) {
                return Err(self
                    .words
                    .error(format!("there is no {} {number}", LISTS[list]))
                    .hint("they are counted from 1, or backwards from -1"));
            }
            corner[list] = index as u32;
        }
        Ok(corner)
    }
}

#[inline]
fn whole_number(word: &[u8]) -> Option<i64> {
    let digits = word.strip_prefix(b"-").or(word.strip_prefix(b"+")).unwrap_or(word);
    let size = digits.iter().take(18).try_fold(0, |size, digit| {
        digit.is_ascii_digit().then(|| size * 10 + i64::from(digit - b'0'))
    })?;
    (1..=18).contains(&digits.len()).then_some(if word.starts_with(b"-") { -size } else { size })
}
