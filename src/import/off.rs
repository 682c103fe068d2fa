//! OFF, the Object File Format of Geomview: the counts, a line for each vertex, and one for each face.

use super::colors::{decode, decode_colors, painted};
use super::faces::too_many_corners;
use super::model::Model;
use super::points::Loose;
use super::words::Words;
use super::{Assets, text};
use crate::error::Diagnostic;
use crate::math::{Uv, direction_or_zero};
use crate::shape::mesh::{Attribute, Mesh, indices_up_to};
use crate::texture::Rgba;
use arrayvec::ArrayVec;
use std::path::Path;

struct Reader<'a> {
    words: Words<'a>,
    /// What the letters before `OFF` announce for each vertex.
    has_normals: bool,
    has_uvs: bool,
    mesh: Mesh,
    loose: Loose,
    /// The colours of the faces, which replace those of the vertices.
    face_colors: Attribute<Rgba>,
    has_color_map: bool,
}

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let text = text::without_wide_encoding(bytes);
    let mut reader = Reader::after_keyword(&text)?;
    reader.words.has_more();
    let vertex_count = reader.count("the number of vertices")?;
    reader.words.has_more();
    let face_count = reader.count("the number of faces")?;
    // The number of edges follows, but is usually 0 and sometimes missing.
    reader.words.optional_number();
    reader.words.end_line()?;
    (0..vertex_count).try_for_each(|_| reader.vertex())?;
    (0..face_count).try_for_each(|_| reader.face())?;

    let Reader { mut words, mut mesh, mut loose, face_colors, has_color_map, .. } = reader;
    if words.has_more() {
        words.word();
        let long = words.error("the file goes on after all the faces that it counts");
        assets.warn(long.hint("the rest is left out; is a count too low?").in_file(path));
    }
    if has_color_map {
        assets.ignore("the colours that it takes from Geomview's colour map");
    }
    if face_colors.indices.is_some() {
        mesh.colors = face_colors;
        mesh.colors.pad_indices(mesh.triangles.len());
    }
    decode_colors(&mut mesh, assets);
    decode(&mut loose.line_colors, assets);
    let is_colored = !(mesh.colors.values.is_empty() && loose.line_colors.is_empty());
    Ok(painted(Model::of_elements(mesh, &loose), is_colored))
}

impl<'a> Reader<'a> {
    /// Reads the keyword, which is `OFF` after some of the letters `ST`, `C` and `N`. It is optional.
    fn after_keyword(text: &'a [u8]) -> Result<Self, Diagnostic> {
        let mut words = Words::new(text);
        words.has_more();
        let (start, word) = (words.position(), words.word().to_ascii_uppercase());
        // In some large collections the first count follows the keyword without a space.
        let (letters, length) = match memchr::memmem::find(&word, b"OFF") {
            Some(at) => (&word[..at], at + 3),
            None if word.iter().all(u8::is_ascii_digit) => (&[][..], 0),
            None => return Err(words.expected("`OFF`")),
        };
        let is_binary = words.clone().word().eq_ignore_ascii_case(b"binary");
        if is_binary || !letters.iter().all(|letter| b"STCN".contains(letter)) {
            let other =
                words.error("only OFF files that are text, in three dimensions, can be read");
            return Err(other.hint("open it in MeshLab, and export it as PLY"));
        }
        let has_uvs = letters.starts_with(b"ST");
        Ok(Self {
            words: Words::starting_at(text, start + length),
            has_normals: letters.contains(&b'N'),
            has_uvs,
            mesh: Mesh {
                uv_sets: Vec::from_iter(has_uvs.then(Attribute::default)),
                ..Mesh::default()
            },
            loose: Loose::default(),
            face_colors: Attribute::default(),
            has_color_map: false,
        })
    }

    fn count(&mut self, what: &str) -> Result<u32, Diagnostic> {
        let number = self.words.number().ok().filter(|&number| number == f64::from(number as u32));
        number.map(|number| number as u32).ok_or_else(|| self.words.expected(what))
    }

    /// The numbers on the rest of the line: at most a colour, and then a (u, v).
    fn rest(&mut self) -> Result<ArrayVec<f32, 6>, Diagnostic> {
        let mut numbers = ArrayVec::new();
        while self.words.has_word() && !numbers.is_full() {
            numbers.push(self.words.number()? as f32);
        }
        self.words.end_line().map(|()| numbers)
    }

    fn color(&mut self, numbers: &[f32]) -> Result<Option<Rgba>, Diagnostic> {
        self.has_color_map |= numbers.len() == 1;
        match *numbers {
            [] | [_] => Ok(None),
            [red, green, blue] => Ok(Some(Rgba::new(red, green, blue, 1.0))),
            [red, green, blue, alpha] => Ok(Some(Rgba::new(red, green, blue, alpha))),
            _ => Err(self.words.error(format!("a colour cannot have {} numbers", numbers.len()))),
        }
    }

    fn vertex(&mut self) -> Result<(), Diagnostic> {
        self.words.has_more();
        self.mesh.positions.push(self.words.vector()?.into());
        if self.has_normals {
            self.mesh.normals.values.push(direction_or_zero(self.words.vector()?));
        }
        let mut rest = self.rest()?;
        if self.has_uvs {
            let (v, u) =
                rest.pop().zip(rest.pop()).ok_or_else(|| self.words.expected("a number"))?;
            self.mesh.uv_sets[0].values.push(Uv::new(u, v));
        }
        if let Some(color) = self.color(&rest)? {
            self.mesh.colors.values.resize(self.mesh.positions.len() - 1, Rgba::repeat(1.0));
            self.mesh.colors.values.push(color);
        }
        Ok(())
    }

    /// Reads a face. One with two corners is a line, and one with a single corner a point.
    fn face(&mut self) -> Result<(), Diagnostic> {
        self.words.has_more();
        let count = self.count("the number of a face's corners")? as usize;
        too_many_corners(count).map_or(Ok(()), |many| Err(self.words.error(many)))?;
        let corners = (0..count).map(|_| self.corner()).collect::<Result<Vec<_>, _>>()?;
        let (first, rest) = (self.mesh.triangles.len(), self.rest()?);
        let color = self.color(&rest)?;
        if count < 3 {
            self.loose.add(count, |k| corners[k]);
            color.filter(|_| count == 2).into_iter().for_each(|color| self.loose.color_line(color));
            return Ok(());
        }
        self.mesh.add_polygon(&corners);
        if let Some(color) = color {
            let Attribute { values, indices } = &mut self.face_colors;
            let indices = indices_up_to(indices, first);
            indices.resize(self.mesh.triangles.len(), [values.len() as u32; 3]);
            values.push(color);
        }
        Ok(())
    }

    fn corner(&mut self) -> Result<u32, Diagnostic> {
        let (vertex, count) = (self.count("the number of a vertex")?, self.mesh.positions.len());
        let beyond =
            || format!("there is no vertex {vertex}: the file has {count}, counted from 0");
        if (vertex as usize) < count { Ok(vertex) } else { Err(self.words.error(beyond())) }
    }
}
