//! PLY, the Stanford polygon format.
//!
//! The existing crates either build a map of properties for every vertex, or allocate whatever the
//! counts in the header ask for. This reader fills the mesh directly.

mod header;
mod table;
mod values;

use super::faces::{Fans, push_fan, too_many_corners};
use super::model::Model;
use super::obj::{decode_colors, vertex_colored};
use super::words::Words;
use super::{Assets, text};
use crate::accel::{large_vec, prefer_huge_pages};
use crate::error::Diagnostic;
use crate::material::Parameter;
use crate::math::{Uv, Vector64, direction_of_64, narrow};
use crate::shape::mesh::{Attribute, MISSING, Mesh};
use crate::texture::{Encoding, ImageTexture, Interpolation, Rgba, Source, Texture};
use header::{Element, Header, Layout, Scalar};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use values::{Binary, Values};

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let bytes = &*text::without_wide_encoding(bytes);
    let header = Header::read(bytes)?;
    let mesh = match header.layout {
        Layout::Text => read_elements(&header, Words::starting_at(bytes, header.end), bytes.len()),
        layout => {
            let binary =
                Binary { bytes, at: header.end, is_big_endian: layout == Layout::BigEndian };
            read_elements(&header, binary, bytes.len())
        }
    }?;

    let mut material = vertex_colored();
    if let Some(name) = header.texture.filter(|_| !mesh.uv_sets.is_empty()) {
        match assets.finder.find_for_model(path, &name).and_then(|file| assets.image(&file)) {
            Ok(image) => {
                let texture = Texture::new(Source::Image(ImageTexture::new(
                    image,
                    Encoding::Srgb,
                    Interpolation::Bilinear,
                )));
                material.maps.push((Parameter::Diffuse, Arc::new(texture)));
            }
            Err(wrong) => {
                assets.warn(wrong.hint("the model is drawn without its texture").in_file(path))
            }
        }
    }
    let is_painted = !(material.maps.is_empty() && mesh.colors.values.is_empty());
    let mut model = Model::of(mesh);
    if is_painted {
        model.materials.push(("default".to_owned(), Some(material)));
        model.groups[0][0].materials = vec![Some(0)];
    }
    Ok(model)
}

/// One element's values: for each property, a number or a list.
struct Row {
    numbers: Vec<f64>,
    lists: Vec<Vec<f64>>,
}

struct Reader<V> {
    values: V,
    file_length: usize,
    vertex_count: u64,
    mesh: Mesh,
    fans: Fans,
}

fn read_elements(
    header: &Header,
    values: impl Values,
    file_length: usize,
) -> Result<Mesh, Diagnostic> {
    let mut of_vertices = header.elements.iter().filter(|element| element.name == "vertex");
    let (Some(vertices), None) = (of_vertices.next(), of_vertices.next()) else {
        return Err(Diagnostic::error("the header must list exactly one `element vertex`"));
    };
    let mut reader = Reader {
        values,
        file_length,
        vertex_count: vertices.count,
        mesh: Mesh::default(),
        fans: Fans::default(),
    };
    for element in &header.elements {
        reader.check_room(element)?;
        match element.name.as_str() {
            "vertex" => reader.vertices(element)?,
            "face" | "tristrips" => reader.faces(element)?,
            _ => reader.rows(element, |_, _| Ok(()))?,
        }
    }
    let Reader { mut mesh, fans, .. } = reader;
    for indices in [
        mesh.colors.indices.as_mut(),
        mesh.uv_sets.first_mut().and_then(|uvs| uvs.indices.as_mut()),
    ]
    .into_iter()
    .flatten()
    {
        indices.resize(mesh.triangles.len(), [MISSING; 3]);
    }
    fans.retriangulate(&mut mesh);
    decode_colors(&mut mesh);
    Ok(mesh)
}

/// The indices of the given scalar properties, each of which may have any of several names. Returns
/// `None` unless the element has them all.
fn columns<const N: usize>(element: &Element, names: [&[&str]; N]) -> Option<[usize; N]> {
    let found = names.map(|names| element.find(names, false));
    found.iter().all(Option::is_some).then(|| found.map(Option::unwrap_or_default))
}

/// Where a row's colour is, and the value of white.
#[derive(Clone, Copy)]
struct ColorColumns {
    places: [usize; 3],
    white: f64,
}

impl ColorColumns {
    /// A row's colour, with integer channels scaled to run from 0 to 1.
    #[inline]
    fn read(self, number: impl Fn(usize) -> f64) -> Rgba {
        narrow(vector(self.places, number) / self.white).push(1.0)
    }
}

/// Three of a row's numbers.
#[inline(always)]
fn vector([x, y, z]: [usize; 3], number: impl Fn(usize) -> f64) -> Vector64 {
    Vector64::new(number(x), number(y), number(z))
}

fn color_columns(element: &Element) -> Option<ColorColumns> {
    let places = columns(
        element,
        [
            &["red", "r", "diffuse_red"],
            &["green", "g", "diffuse_green"],
            &["blue", "b", "diffuse_blue"],
        ],
    )?;
    let white = match element.properties[places[0]].scalar {
        Scalar::F32 | Scalar::F64 => 1.0,
        Scalar::U16 => 65535.0,
        _ => 255.0,
    };
    Some(ColorColumns { places, white })
}

impl<V: Values> Reader<V> {
    /// Refuses an element count that cannot fit in the rest of the file, before any memory is
    /// allocated for it.
    fn check_room(&self, element: &Element) -> Result<(), Diagnostic> {
        let row_size: usize = element
            .properties
            .iter()
            .map(|property| self.values.least_size(property.count.unwrap_or(property.scalar)))
            .sum();
        let left = self.file_length - self.values.position();
        if element.count.saturating_mul(row_size as u64) > left as u64 + 1
            || element.count >= u64::from(MISSING)
        {
            let (name, count) = (crate::error::shortened(&element.name), element.count);
            let short = Diagnostic::error(format!(
                "the header counts {count} of `{name}`, which cannot fit in the {left} bytes that are left"
            ));
            return Err(short.hint("the file is cut short, or its header is wrong"));
        }
        Ok(())
    }

    #[inline]
    fn rows(
        &mut self,
        element: &Element,
        mut take: impl FnMut(&mut Self, &Row) -> Result<(), String>,
    ) -> Result<(), Diagnostic> {
        let width = element.properties.len();
        let mut row = Row { numbers: vec![0.0; width], lists: vec![Vec::new(); width] };
        for _ in 0..if width == 0 { 0 } else { element.count } {
            for ((property, number), list) in
                element.properties.iter().zip(&mut row.numbers).zip(&mut row.lists)
            {
                *number = self.values.next(property.count.unwrap_or(property.scalar))?;
                if property.count.is_some() {
                    if *number != f64::from(*number as u32) {
                        return Err(self
                            .values
                            .error(format!("a list cannot have {number} entries")));
                    }
                    list.clear();
                    for _ in 0..*number as u32 {
                        list.push(self.values.next(property.scalar)?);
                    }
                }
            }
            take(self, &row).map_err(|wrong| self.values.error(wrong))?;
            self.values.end_row()?;
        }
        Ok(())
    }

    fn vertices(&mut self, element: &Element) -> Result<(), Diagnostic> {
        let position = columns(element, [&["x"], &["y"], &["z"]])
            .ok_or_else(|| Diagnostic::error("the vertices have no `x`, `y` and `z`"))?;
        let normal =
            columns(element, [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        // If the faces came first and had texture coordinates or colours, those take precedence.
        let uv = columns(
            element,
            [&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]],
        )
        .filter(|_| self.mesh.uv_sets.is_empty());
        let color = color_columns(element).filter(|_| self.mesh.colors.values.is_empty());
        let unit = |vector| narrow(direction_of_64(vector).unwrap_or_default());
        let has_lists = element.properties.iter().any(|property| property.count.is_some());
        if let Some((table, after)) = self.values.table(element).filter(|_| !has_lists) {
            let mesh = &mut self.mesh;
            mesh.positions = table.map(|row| vector(position, |k| row.number(k)).into());
            if let Some(normal) = normal {
                mesh.normals.values = table.map(|row| unit(vector(normal, |k| row.number(k))));
            }
            if let Some(color) = color {
                mesh.colors.values = table.map(|row| color.read(|k| row.number(k)));
            }
            if let Some([u, v]) = uv {
                let uvs = table.map(|row| Uv::new(row.number(u) as f32, row.number(v) as f32));
                mesh.uv_sets.push(Attribute::per_vertex(uvs));
            }
            self.values = after;
            return Ok(());
        }

        self.mesh.positions = large_vec(element.count as usize);
        self.mesh.uv_sets.extend(uv.map(|_| Attribute::default()));
        self.rows(element, |Self { mesh, .. }, row| {
            let number = |place: usize| row.numbers[place];
            mesh.positions.push(vector(position, number).into());
            mesh.normals.values.extend(normal.map(|normal| unit(vector(normal, number))));
            mesh.colors.values.extend(color.map(|color| color.read(number)));
            if let Some(uv) = uv {
                mesh.uv_sets[0].values.push(uv.map(|place| number(place) as f32).into());
            }
            Ok(())
        })
    }

    /// Reads faces that are all triangles, with no other list than their `corners`, as a table.
    /// Returns false, having read nothing, if they are not, or if any names a wrong vertex.
    fn triangles(&mut self, element: &Element, corners: usize) -> bool {
        let lists = element.properties.iter().filter(|property| property.count.is_some());
        let is_plain = lists.count() == 1
            && matches!(element.properties[corners].scalar, Scalar::I32 | Scalar::U32)
            && self.mesh.triangles.is_empty();
        let Some((table, after)) = self.values.table(element).filter(|_| is_plain) else {
            return false;
        };
        // A negative index reads as 2³¹ or more.
        let (limit, is_wrong) = (self.vertex_count.min(1 << 31) as u32, AtomicBool::new(false));
        let triangles = table.map(|row| {
            let triangle @ [a, b, c] = row.three_integers(corners).unwrap_or([MISSING; 3]);
            if a.max(b).max(c) >= limit {
                is_wrong.store(true, Ordering::Relaxed);
            }
            triangle
        });
        let is_right = !is_wrong.into_inner();
        if is_right {
            (self.mesh.triangles, self.values) = (triangles, after);
        }
        is_right
    }

    fn faces(&mut self, element: &Element) -> Result<(), Diagnostic> {
        let Some(corners) = element.find(&["vertex_indices", "vertex_index"], true) else {
            return if element.count == 0 {
                Ok(())
            } else {
                Err(Diagnostic::error("the faces have no list `vertex_indices`"))
            };
        };
        let is_strip = element.name == "tristrips";
        let uvs = element.find(&["texcoord"], true).filter(|_| !is_strip);
        let color =
            color_columns(element).filter(|_| !is_strip && self.mesh.colors.values.is_empty());
        if !is_strip && color.is_none() && self.triangles(element, corners) {
            return Ok(());
        }
        if uvs.is_some() {
            self.mesh.uv_sets = vec![Attribute { values: Vec::new(), indices: Some(Vec::new()) }];
        }
        self.mesh.triangles.reserve(element.count as usize);
        prefer_huge_pages(self.mesh.triangles.spare_capacity_mut());
        self.rows(element, |Self { mesh, fans, vertex_count, .. }, row| {
            let (corners, first) = (&row.lists[corners], mesh.triangles.len());
            let is_vertex = |index: f64| {
                index == f64::from(index as u32) && u64::from(index as u32) < *vertex_count
            };
            if let Some(wrong) =
                corners.iter().find(|&&index| !(is_vertex(index) || is_strip && index == -1.0))
            {
                return Err(format!(
                    "there is no vertex {wrong}: the file has {vertex_count}, counted from 0"
                ));
            }
            if is_strip {
                corners.split(|&index| index == -1.0).for_each(|strip| {
                    super::faces::push_strip(&mut mesh.triangles, strip.len(), |k| strip[k] as u32)
                });
                return Ok(());
            }
            too_many_corners(corners.len()).map_or(Ok(()), Err)?;
            fans.add(mesh, corners.len(), |k| corners[k] as u32);
            if let Some(numbers) =
                uvs.map(|uvs| &row.lists[uvs]).filter(|numbers| numbers.len() == 2 * corners.len())
            {
                let Attribute { values, indices } = &mut mesh.uv_sets[0];
                let indices = indices.get_or_insert_default();
                indices.resize(first, [MISSING; 3]);
                push_fan(indices, corners.len(), |k| (values.len() + k) as u32);
                values.extend(numbers.chunks(2).map(|uv| Uv::new(uv[0] as f32, uv[1] as f32)));
            }
            if let Some(color) = &color {
                mesh.colors
                    .indices
                    .get_or_insert_default()
                    .resize(mesh.triangles.len(), [mesh.colors.values.len() as u32; 3]);
                mesh.colors.values.push(color.read(|place| row.numbers[place]));
            }
            Ok(())
        })
    }
}
