//! Wavefront OBJ.
//!
//! The usual crate, `tobj`, refuses bytes that are not UTF-8, makes fans of concave faces and
//! ignores smoothing groups, all of which ordinary files have; hence this reader.

mod chunk;
mod materials;

use super::colors::decode_colors;
use super::faces::Fans;
use super::model::{Model, Piece, Raw, Smoothness};
use super::points::Loose;
use super::words::Words;
use super::{Assets, text};
use crate::accel::large_vec;
use crate::error::{Diagnostic, shortened};
use crate::shape::mesh::{Attribute, Mesh};
use crate::texture::Rgba;
use chunk::Chunk;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::Path;

/// The names of the three lists that a face's corner indexes.
const LISTS: [&str; 3] = ["vertex", "texture coordinate", "normal"];

/// The numbers of positions, texture coordinates and normals in a mesh.
fn counts(mesh: &Mesh) -> [usize; 3] {
    [mesh.positions.len(), mesh.uv_sets[0].values.len(), mesh.normals.values.len()]
}

/// Joins the chunks in order, and reads the statements, such as `usemtl` and `s`, that apply to all
/// the faces after them.
struct Reader<'a> {
    words: Words<'a>,
    mesh: Mesh,
    fans: Fans,
    /// The points and lines of each material slot.
    loose: BTreeMap<u32, Loose>,
    /// For each list, the maximum of [`Chunk::greatest`] over the chunks joined so far.
    greatest: [(u32, Range<usize>); 3],
    libraries: Vec<(String, Range<usize>)>,
    /// For each material name, its slot and the span of its first use. Slot 0 is for faces before
    /// any `usemtl`.
    slots: HashMap<String, (u32, Range<usize>)>,
    slot: u32,
    /// The smoothing group of each triangle. It and `group`, the current group, stay empty until
    /// the file has an `s` statement.
    groups: Vec<u32>,
    group: Option<u32>,
    unknown: Option<Diagnostic>,
}

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let text = text::without_wide_encoding(bytes);
    let chunks = chunk::read_all(&text)?;
    let total = |count: fn(&Mesh) -> usize| chunks.iter().map(|part| count(&part.mesh)).sum();
    let mut reader = Reader {
        words: Words::new(&text),
        mesh: Mesh {
            positions: large_vec(total(|mesh| mesh.positions.len())),
            triangles: large_vec(total(|mesh| mesh.triangles.len())),
            uv_sets: vec![Attribute::default()],
            ..Mesh::default()
        },
        fans: Fans::default(),
        loose: BTreeMap::new(),
        greatest: Default::default(),
        libraries: Vec::new(),
        slots: HashMap::new(),
        slot: 0,
        groups: Vec::new(),
        group: None,
        unknown: None,
    };
    for chunk in chunks {
        let mut labelled = [0; 3];
        for &(start, counts) in &chunk.others {
            reader.label(&chunk, labelled, counts);
            (reader.words, labelled) = (Words::starting_at(&text, start), counts);
            reader.statement(assets);
        }
        reader.label(&chunk, labelled, chunk.element_counts());
        reader.append(chunk);
    }
    reader.finish(path, assets)
}

impl Reader<'_> {
    fn statement(&mut self, assets: &mut Assets) {
        let keyword = &self.words.word().to_ascii_lowercase()[..];
        match keyword {
            b"s" => {
                let word = self.words.word();
                let number = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
                self.group = Some(number.unwrap_or(u32::from(word.eq_ignore_ascii_case(b"on"))));
            }
            b"usemtl" => {
                let (name, next) = (self.words.name(), self.slots.len() as u32 + 1);
                let is_none = name.is_empty() || name == "(null)";
                self.slot = if is_none {
                    0
                } else {
                    self.slots.entry(name).or_insert((next, self.words.span())).0
                };
            }
            b"mtllib" => self.libraries.push((self.words.name(), self.words.span())),
            // Names of parts, the settings of free-form geometry, and hints for rasterisers.
            b"g" | b"o" | b"vp" | b"mg" | b"cstype" | b"deg" | b"bmat" | b"step" | b"parm"
            | b"trim" | b"hole" | b"scrv" | b"sp" | b"end" | b"con" | b"ctech" | b"stech"
            | b"lod" | b"bevel" | b"c_interp" | b"d_interp" | b"maplib" => {}
            b"curv" | b"curv2" | b"surf" => assets.ignore("its free-form curves and surfaces"),
            b"usemap" if self.words.word().eq_ignore_ascii_case(b"off") => {}
            b"usemap" | b"shadow_obj" | b"trace_obj" | b"call" => {
                assets.ignore(format!("the statement `{}`", text::string(keyword)))
            }
            _ if self.unknown.is_some() => {}
            _ => {
                self.unknown = Some(self.words.error(format!(
                    "the statement `{}` is not understood",
                    shortened(&text::string(keyword))
                )))
            }
        }
    }

    /// Gives the current material and smoothing group to some of a chunk's elements: those after
    /// the first `from` triangles, points and segments, and up to `to`.
    fn label(&mut self, chunk: &Chunk, from: [usize; 3], to: [usize; 3]) {
        if from[1..] != to[1..] {
            let loose = self.loose.entry(self.slot).or_default();
            loose.points.extend(&chunk.loose.points[from[1]..to[1]]);
            loose.lines.extend(&chunk.loose.lines[from[2]..to[2]]);
        }
        let triangles = self.mesh.triangles.len() + from[0]..self.mesh.triangles.len() + to[0];
        let slot = Some(self.slot).filter(|_| !self.slots.is_empty());
        for (value, values) in
            [(slot, &mut self.mesh.material_slots), (self.group, &mut self.groups)]
        {
            if let Some(value) = value.filter(|_| !triangles.is_empty()) {
                values.resize(triangles.start, 0);
                values.resize(triangles.end, value);
            }
        }
    }

    fn append(&mut self, Chunk { mesh: mut part, fans, greatest, .. }: Chunk) {
        let (first, mesh) = (self.mesh.triangles.len(), &mut self.mesh);
        if !part.colors.values.is_empty() {
            mesh.colors.values.resize(mesh.positions.len(), Rgba::repeat(1.0));
            mesh.colors.values.extend(part.colors.values);
        }
        mesh.uv_sets[0].append(part.uv_sets.remove(0), first);
        mesh.normals.append(part.normals, first);
        mesh.positions.extend(part.positions);
        mesh.triangles.extend(part.triangles);
        self.fans.append(fans, first);
        for (own, all) in greatest.into_iter().zip(&mut self.greatest) {
            if own.0 > all.0 {
                *all = own;
            }
        }
    }

    fn finish(self, path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
        let Self {
            words,
            mut mesh,
            fans,
            loose,
            greatest,
            libraries,
            slots,
            groups,
            group,
            unknown,
            ..
        } = self;
        if mesh.positions.is_empty() && mesh.triangles.is_empty() {
            return Err(unknown.map_or_else(
                || Diagnostic::error("the file has no vertices"),
                |unknown| unknown.hint("this does not seem to be an OBJ file"),
            ));
        }
        let counts = counts(&mesh);
        for (list, (needed, span)) in greatest
            .into_iter()
            .enumerate()
            .filter(|(list, (needed, _))| *needed as usize > counts[*list])
        {
            let beyond = words.error_at(
                span,
                format!("there is no {} {needed}: the file has {}", LISTS[list], counts[list]),
            );
            match list > 0 && counts[list] == 0 {
                true => assets.warn(beyond.hint("the faces are drawn without them").in_file(path)),
                false => return Err(beyond),
            }
        }
        unknown.into_iter().for_each(|unknown| {
            assets.warn(unknown.hint("it is skipped, as are any others").in_file(path))
        });

        mesh.uv_sets[0].pad_indices(mesh.triangles.len());
        mesh.normals.pad_indices(mesh.triangles.len());
        // Drop texture coordinates and normals that no face refers to. Without indices of their own
        // they would be taken as one for each position, which OBJ does not promise.
        mesh.uv_sets.retain(|uvs| uvs.indices.is_some() && !uvs.values.is_empty());
        if mesh.normals.indices.is_none() || mesh.normals.values.is_empty() {
            mesh.normals = Attribute::default();
        }
        fans.retriangulate(&mut mesh);
        decode_colors(&mut mesh, assets);

        let slot_count = slots.len() + 1;
        let materials = materials::Uses { libraries, slots, words, path }.read(&mesh, assets);
        let material_of = |slot: usize| match slot.checked_sub(1) {
            None if mesh.colors.values.is_empty() => None,
            index => Some(index.unwrap_or(materials.len() - 1)),
        };
        let by_slot = Vec::from_iter((0..slot_count).map(material_of));
        if mesh.triangles.is_empty() && loose.is_empty() {
            let mut cloud = Model { materials, ..Model::of_elements(mesh, &Loose::default()) };
            cloud.groups[0][0].materials = vec![by_slot[0]];
            return Ok(cloud);
        }
        let smoothness = match group.is_some() && !groups.is_empty() {
            true => Smoothness::Groups(groups),
            false => Smoothness::Unspecified,
        };
        let mut pieces = Vec::from_iter(loose.iter().flat_map(|(&slot, loose)| {
            loose.on(&mesh).map(|shape| Piece::new(shape, vec![by_slot[slot as usize]]))
        }));
        pieces.insert(0, Piece::new(Raw::Mesh(Box::new(mesh), smoothness), by_slot));
        Ok(Model::of_pieces(pieces, materials))
    }
}
