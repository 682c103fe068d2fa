//! Wavefront OBJ.
//!
//! The usual crate, `tobj`, refuses bytes that are not UTF-8, makes fans of concave faces and
//! ignores smoothing groups, all of which ordinary files have; hence this reader.

use super::faces::{Fans, push_fan, too_many_corners};
use super::model::{Model, Piece, Raw, Smoothness};
use super::words::Words;
use super::{Assets, mtl, text};
use crate::error::{Diagnostic, shortened};
use crate::material::{Finish, Material};
use crate::math::{Color, Uv, direction_of_64, narrow, srgb_to_linear};
use crate::shape::Shape;
use crate::shape::mesh::{Attribute, MISSING, Mesh};
use crate::texture::Rgba;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

/// What the three numbers of a face's corner stand for.
const LISTS: [&str; 3] = ["vertex", "texture coordinate", "normal"];

struct Reader<'a> {
    words: Words<'a>,
    mesh: Mesh,
    fans: Fans,
    /// The corners of the face that is being read.
    corners: Vec<[u32; 3]>,
    /// For each list, the greatest index so far and where it is. It may name an entry yet to come.
    greatest: [(u32, Range<usize>); 3],
    libraries: Vec<(String, Range<usize>)>,
    /// Each material's slot and first use. Slot 0 is for faces before any `usemtl`.
    slots: HashMap<String, (u32, Range<usize>)>,
    slot: u32,
    /// Each triangle's smoothing group, and the current one, once the file has named one.
    groups: Vec<u32>,
    group: Option<u32>,
    unknown: Option<Diagnostic>,
}

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let text = text::narrowed(bytes);
    let mut reader = Reader {
        words: Words::new(&text),
        mesh: Mesh { uv_sets: vec![Attribute::default()], ..Mesh::default() },
        fans: Fans::default(),
        corners: Vec::new(),
        greatest: Default::default(),
        libraries: Vec::new(),
        slots: HashMap::new(),
        slot: 0,
        groups: Vec::new(),
        group: None,
        unknown: None,
    };
    while reader.words.has_more() {
        reader.statement()?;
        reader.words.skip_line();
    }
    reader.finish(path, assets)
}

impl Reader<'_> {
    #[inline]
    fn statement(&mut self) -> Result<(), Diagnostic> {
        match self.words.word() {
            b"v" | b"V" => self.vertex()?,
            b"f" | b"F" | b"fo" => self.face()?,
            b"vt" | b"VT" => {
                let uv = Uv::new(
                    self.words.number()? as f32,
                    if self.words.has_word() { self.words.number()? as f32 } else { 0.0 },
                );
                self.mesh.uv_sets[0].values.push(uv);
            }
            b"vn" | b"VN" => self
                .mesh
                .normals
                .values
                .push(narrow(direction_of_64(self.words.vector()?).unwrap_or_default())),
            word => self.rare_statement(&word.to_ascii_lowercase()),
        }
        Ok(())
    }

    fn rare_statement(&mut self, keyword: &[u8]) {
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

    /// `v x y z`, perhaps with a weight, which only curves use, or with `r g b`.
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

    #[inline]
    fn face(&mut self) -> Result<(), Diagnostic> {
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
                let indices = indices.get_or_insert_default();
                indices.resize(first, [MISSING; 3]);
                push_fan(indices, corners.len(), |k| corners[k][list]);
            }
        }
        for (value, values) in [
            (Some(self.slot).filter(|_| !self.slots.is_empty()), &mut mesh.material_slots),
            (self.group, &mut self.groups),
        ] {
            if let Some(value) = value {
                values.resize(first, 0);
                values.resize(first + corners.len() - 2, value);
            }
        }
        Ok(())
    }

    /// `v`, `v/vt`, `v//vn` or `v/vt/vn`, each counted from 1, or backwards from −1.
    #[inline]
    fn corner(&mut self) -> Result<[u32; 3], Diagnostic> {
        let word = self.words.word_before_comment();
        let counts = [
            self.mesh.positions.len(),
            self.mesh.uv_sets[0].values.len(),
            self.mesh.normals.values.len(),
        ];
        let mut corner = [MISSING; 3];
        for (list, digits) in word.split(|&byte| byte == b'/').enumerate() {
            let number = match (list, whole_number(digits)) {
                // Some programs write 0 for a texture coordinate or normal that they do not have.
                (1 | 2, None) if digits.is_empty() => continue,
                (1 | 2, Some(0)) => continue,
                (0..3, Some(number)) => number,
                _ => return Err(self.words.expected("a corner such as 1, 1/2, 1//3 or 1/2/3")),
            };
            let index = if number < 0 { counts[list] as i64 + number } else { number - 1 };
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
        let counts =
            [mesh.positions.len(), mesh.uv_sets[0].values.len(), mesh.normals.values.len()];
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
        // Values that no face names are not numbered like the positions; they are not used.
        mesh.uv_sets.retain(|uvs| uvs.indices.is_some() && !uvs.values.is_empty());
        if mesh.normals.indices.is_none() || mesh.normals.values.is_empty() {
            mesh.normals = Attribute::default();
        }
        fans.mend(&mut mesh);
        decode_colors(&mut mesh);

        let mut defined = HashMap::new();
        let size = mesh.bounds().size().amax();
        let mut is_complete = !libraries.is_empty();
        // Some programs name the library again for each object.
        let mut named = HashSet::new();
        for (names, span) in libraries.into_iter().filter(|(names, _)| named.insert(names.clone()))
        {
            let files = mtl::find_libraries(path, &names).and_then(|files| {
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
            Smoothness::Unsaid
        };
        Ok(Model::of_pieces(
            vec![Piece { shape: Raw::Mesh(Box::new(mesh), smoothness), materials: slots }],
            materials,
        ))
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

/// Vertex colours are sRGB, from 0 to 1, or to 255 if any is above 1.
pub(super) fn decode_colors(mesh: &mut Mesh) {
    let colors = &mut mesh.colors.values;
    let white = if colors.iter().any(|color| color.xyz().max() > 1.001) { 255.0 } else { 1.0 };
    for color in colors.iter_mut() {
        *color = color
            .xyz()
            .map(
                |channel| {
                    if channel > 0.0 { srgb_to_linear((channel / white).min(1.0)) } else { 0.0 }
                },
            )
            .push(1.0);
    }
    if !colors.is_empty() && mesh.colors.indices.is_none() {
        colors.resize(mesh.positions.len(), Rgba::repeat(1.0));
    }
}

/// The material that shows vertex colours, or a texture, as they are.
pub(super) fn vertex_colored() -> Material {
    Material {
        base: Finish { diffuse: Color::WHITE, ambient: Color::WHITE, ..Finish::BLACK },
        ..Material::default()
    }
}
