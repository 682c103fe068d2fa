//! Wavefront OBJ.
//!
//! The usual crate, `tobj`, refuses bytes that are not UTF-8, makes fans of concave faces and
//! ignores smoothing groups, all of which ordinary files have; hence this reader.

mod chunk;

use super::colors::{decode_colors, vertex_colored};
use super::faces::Fans;
use super::model::{Model, Piece, Raw, Smoothness};
use super::words::Words;
use super::{Assets, mtl, text};
use crate::accel::large_vec;
use crate::error::{Diagnostic, shortened};
use crate::shape::Shape;
use crate::shape::mesh::{Attribute, MISSING, Mesh};
use crate::texture::Rgba;
use chunk::Chunk;
use std::collections::{HashMap, HashSet};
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
        greatest: Default::default(),
        libraries: Vec::new(),
        slots: HashMap::new(),
        slot: 0,
        groups: Vec::new(),
        group: None,
        unknown: None,
    };
    for chunk in chunks {
        let (first, mut labelled) = (reader.mesh.triangles.len(), 0);
        for &(start, triangles) in &chunk.others {
            reader.label(first + labelled..first + triangles);
            (reader.words, labelled) = (Words::starting_at(&text, start), triangles);
            reader.statement();
        }
        reader.label(first + labelled..first + chunk.mesh.triangles.len());
        reader.append(chunk);
    }
    reader.finish(path, assets)
}

impl Reader<'_> {
    fn statement(&mut self) {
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
            // Names of parts, points, lines, and hints for other renderers.
            b"g" | b"o" | b"p" | b"l" | b"vp" | b"mg" | b"lod" | b"bevel" | b"c_interp"
            | b"d_interp" | b"maplib" | b"usemap" | b"shadow_obj" | b"trace_obj" => {}
            _ if self.unknown.is_some() => {}
            _ => {
                self.unknown = Some(self.words.error(format!(
                    "the statement `{}` is not understood",
                    shortened(&text::string(keyword))
                )))
            }
        }
    }

    /// Gives these triangles the current material and smoothing group.
    fn label(&mut self, triangles: Range<usize>) {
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
            words, mut mesh, fans, greatest, libraries, slots, groups, group, unknown, ..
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

        for indices in [&mut mesh.uv_sets[0].indices, &mut mesh.normals.indices] {
            indices
                .iter_mut()
                .for_each(|indices| indices.resize(mesh.triangles.len(), [MISSING; 3]));
        }
        // Drop texture coordinates and normals that no face refers to. Without indices of their own
        // they would be taken as one for each position, which OBJ does not promise.
        mesh.uv_sets.retain(|uvs| uvs.indices.is_some() && !uvs.values.is_empty());
        if mesh.normals.indices.is_none() || mesh.normals.values.is_empty() {
            mesh.normals = Attribute::default();
        }
        fans.retriangulate(&mut mesh);
        decode_colors(&mut mesh);

        let mut defined = HashMap::new();
        let size = mesh.bounds().size().amax();
        let mut is_complete = !libraries.is_empty();
        // Some programs name the library again for each object.
        let mut named = HashSet::new();
        for (names, span) in libraries.into_iter().filter(|(names, _)| named.insert(names.clone()))
        {
            let files = mtl::find_libraries(&mut assets.finder, path, &names).and_then(|files| {
                files.iter().try_for_each(|file| mtl::read(file, size, assets, &mut defined))
            });
            if let Err(wrong) = files {
                is_complete = false;
                if assets.wants_warnings() {
                    assets.warn(
                        words
                            .error_at(span, wrong.message())
                            .hint("its materials are replaced by the default")
                            .in_file(path),
                    );
                }
            }
        }
        let mut used: Vec<_> = slots.into_iter().collect();
        used.sort_by_key(|(_, (slot, _))| *slot);
        let painted = (!mesh.colors.values.is_empty()).then(vertex_colored);
        let mut materials = Vec::new();
        for (name, (_, span)) in used {
            let material = defined.get(&name).cloned();
            if material.is_none() && is_complete && assets.wants_warnings() {
                assets.warn(
                    words
                        .error_at(
                            span,
                            format!("no library defines the material `{}`", shortened(&name)),
                        )
                        .hint("the default is used")
                        .in_file(path),
                );
            }
            materials.push((name, material.or_else(|| painted.clone())));
        }
        let slots = [painted.is_some().then_some(materials.len())]
            .into_iter()
            .chain((0..materials.len()).map(Some))
            .collect();
        materials.extend(painted.map(|material| ("default".to_owned(), Some(material))));
        let smoothness = if group.is_some() && !groups.is_empty() {
            Smoothness::Groups(groups)
        } else {
            Smoothness::Unspecified
        };
        Ok(Model::of_pieces(
            vec![Piece { shape: Raw::Mesh(Box::new(mesh), smoothness), materials: slots }],
            materials,
        ))
    }
}
