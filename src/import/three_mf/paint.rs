//! What triangles are painted with. A triangle names a group of properties, and one entry of it for
//! each corner: a material, a colour, or a place in a texture.

use super::element::Element;
use super::package::{Package, part_name};
use crate::error::Diagnostic;
use crate::import::model::{Model, Piece, Raw, Smoothness};
use crate::import::{Assets, colors::vertex_colored, picture};
use crate::material::{Material, Parameter};
use crate::math::{Color, Uv, srgb_to_linear};
use crate::shape::mesh::{Attribute, Mesh, indices_up_to};
use crate::texture::{Encoding, ImageTexture, Interpolation, Rgba, Source, Texture, Wrap};
use indexmap::IndexSet;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

/// A group of properties. Materials are given by their indices in the model.
enum Group {
    Materials(Vec<usize>),
    Colors(Vec<Rgba>, usize),
    Texture(Vec<Uv>, Option<usize>),
    Unknown,
}

/// The groups and textures of a part, by their ids.
#[derive(Default)]
pub(super) struct Paints {
    groups: HashMap<u32, Group>,
    /// The id of the group whose entries are being read.
    latest: u32,
    /// The material that shows each texture.
    textures: HashMap<u32, usize>,
    /// The material that shows colours, once one is needed.
    white: Option<usize>,
}

fn add_material(model: &mut Model, name: &str, material: Material) -> usize {
    model.materials.push((name.to_owned(), Some(material)));
    model.materials.len() - 1
}

/// Reads a colour in sRGB, as `#RRGGBB` or `#RRGGBBAA`.
fn color(element: &Element, name: &str, assets: &mut Assets) -> Result<Color, Diagnostic> {
    let codes = |text: &str| {
        let digits = text.strip_prefix('#').filter(|digits| matches!(digits.len(), 6 | 8))?;
        Some(u32::from_str_radix(&format!("{digits:f<8}"), 16).ok()?.to_be_bytes())
    };
    let [red, green, blue, alpha] =
        element.required(name, element.parsed(name, "`#RRGGBB`", codes)?)?;
    if !matches!(alpha, 0 | 255) {
        assets.ignore("the alpha of its colours");
    }
    Ok([red, green, blue].map(|code| srgb_to_linear(f32::from(code) / 255.0)).into())
}

fn texture(element: &Element, package: &mut Package) -> Result<Texture, Diagnostic> {
    let bytes = package.read(&part_name(&element.text("path").unwrap_or_default()))?;
    let image = Arc::new(picture::decode(&bytes, false).map_err(Diagnostic::error)?);
    let is_nearest = element.text("filter").is_some_and(|filter| filter == "nearest");
    let filter = if is_nearest { Interpolation::Nearest } else { Interpolation::Bilinear };
    let mut image = ImageTexture::new(image, Encoding::Srgb, filter);
    image.wrap = ["tilestyleu", "tilestylev"].map(|name| match element.text(name).as_deref() {
        Some("mirror") => Wrap::Mirror,
        Some("clamp" | "none") => Wrap::Clamp,
        _ => Wrap::Repeat,
    });
    Ok(Texture::new(Source::Image(image)))
}

impl Paints {
    /// Reads an element if it is a texture, a group, or an entry of the latest group.
    pub fn add(
        &mut self,
        element: &Element,
        (model, path): (&mut Model, &Path),
        package: &mut Package,
        assets: &mut Assets,
    ) -> Result<(), Diagnostic> {
        match (element.name, self.groups.get_mut(&self.latest)) {
            ("basematerials", _) => self.begin(element, Group::Materials(Vec::new()))?,
            ("base", Some(Group::Materials(materials))) => {
                let (mut material, color) =
                    (vertex_colored(), color(element, "displaycolor", assets)?);
                (material.base.diffuse, material.base.ambient) = (color, color);
                materials.push(add_material(
                    model,
                    &element.text("name").unwrap_or_default(),
                    material,
                ));
            }
            ("colorgroup", _) => {
                let white = self
                    .white
                    .get_or_insert_with(|| add_material(model, "default", vertex_colored()));
                let group = Group::Colors(Vec::new(), *white);
                self.begin(element, group)?
            }
            ("color", Some(Group::Colors(colors, _))) => {
                let Color { r, g, b } = color(element, "color", assets)?;
                colors.push(Rgba::new(r, g, b, 1.0));
            }
            ("texture2d", _) => match texture(element, package) {
                Ok(texture) => {
                    let material = Material {
                        maps: vec![(Parameter::Diffuse, Arc::new(texture))],
                        ..vertex_colored()
                    };
                    self.textures
                        .insert(element.index("id")?, add_material(model, "default", material));
                }
                Err(wrong) => {
                    assets.warn(wrong.hint("the model is drawn without this texture").in_file(path))
                }
            },
            ("texture2dgroup", _) => {
                let material = self.textures.get(&element.index("texid")?).copied();
                self.begin(element, Group::Texture(Vec::new(), material))?
            }
            ("tex2coord", Some(Group::Texture(uvs, _))) => {
                uvs.push(Uv::new(element.number("u")? as f32, element.number("v")? as f32));
            }
            _ => {}
        }
        Ok(())
    }

    /// Notes an element that is not read, so that triangles may still name it.
    pub fn add_unknown(&mut self, element: &Element) -> Result<(), Diagnostic> {
        if element.has("id") { self.begin(element, Group::Unknown) } else { Ok(()) }
    }

    fn begin(&mut self, element: &Element, group: Group) -> Result<(), Diagnostic> {
        self.latest = element.index("id")?;
        self.groups.insert(self.latest, group);
        Ok(())
    }
}

/// An object's mesh, while it is read.
pub(super) struct Surface {
    pub mesh: Mesh,
    /// The model's material in each of the mesh's slots.
    slots: IndexSet<Option<usize>>,
    /// The group and the entry for triangles that name none.
    group: Option<u32>,
    entry: Option<u32>,
}

impl Surface {
    pub fn of(object: &Element) -> Result<Self, Diagnostic> {
        let (group, entry) = (object.optional_index("pid")?, object.optional_index("pindex")?);
        Ok(Self { mesh: Mesh::default(), slots: IndexSet::new(), group, entry })
    }

    pub fn add_triangle(&mut self, element: &Element, paints: &Paints) -> Result<(), Diagnostic> {
        let [a, b, c] = ["v1", "v2", "v3"].map(|name| element.index(name));
        let (corners, count) = ([a?, b?, c?], self.mesh.positions.len());
        if let Some(wrong) = corners.iter().find(|&&vertex| vertex as usize >= count) {
            return Err(element.error(format!(
                "there is no vertex {wrong}: the mesh has {count}, counted from 0"
            )));
        }
        let material = self.paint(element, paints)?;
        self.mesh.material_slots.push(self.slots.insert_full(material).0 as u32);
        self.mesh.triangles.push(corners);
        Ok(())
    }

    /// Gives the next triangle its colours or its (u, v), and returns its material.
    fn paint(&mut self, element: &Element, paints: &Paints) -> Result<Option<usize>, Diagnostic> {
        let [id, first, second, third] =
            ["pid", "p1", "p2", "p3"].map(|name| element.optional_index(name));
        let (id, first) = match first? {
            Some(first) => (id?.or(self.group), first),
            None => (self.group, self.entry.unwrap_or(0)),
        };
        let Some(id) = id else { return Ok(None) };
        let (entries, face) =
            ([first, second?.unwrap_or(first), third?.unwrap_or(first)], self.mesh.triangles.len());
        let material = match paints.groups.get(&id) {
            Some(Group::Unknown) => Some(None),
            Some(Group::Materials(materials)) => materials.get(first as usize).copied().map(Some),
            Some(Group::Colors(colors, white)) => {
                set_corners(&mut self.mesh.colors, face, colors, entries).map(|()| Some(*white))
            }
            Some(Group::Texture(uvs, material)) => {
                self.mesh.uv_sets.resize_with(1, Attribute::default);
                set_corners(&mut self.mesh.uv_sets[0], face, uvs, entries).map(|()| *material)
            }
            None => {
                return Err(
                    element.error(format!("there is no group of properties with the id {id}"))
                );
            }
        };
        material.ok_or_else(|| {
            element.error(format!("the group {id} lacks one of the entries {entries:?}"))
        })
    }

    pub fn into_piece(self) -> Option<Piece> {
        let Self { mut mesh, slots, .. } = self;
        mesh.colors.pad_indices(mesh.triangles.len());
        mesh.uv_sets.iter_mut().for_each(|uvs| uvs.pad_indices(mesh.triangles.len()));
        let shape = Raw::Mesh(Box::new(mesh), Smoothness::Unspecified);
        (!slots.is_empty()).then(|| Piece::new(shape, slots.into_iter().collect()))
    }
}

/// Gives a face's corners some entries of a group. Returns `None` if the group has too few.
fn set_corners<T: Copy + PartialEq>(
    Attribute { values, indices }: &mut Attribute<T>,
    face: usize,
    group: &[T],
    entries: [u32; 3],
) -> Option<()> {
    // Most objects have one colour all over, which is then stored once.
    let [a, b, c] = entries.map(|entry| {
        let value = group.get(entry as usize)?;
        if values.last() != Some(value) {
            values.push(*value);
        }
        Some(values.len() as u32 - 1)
    });
    let indices = indices_up_to(indices, face);
    indices.push([a?, b?, c?]);
    Some(())
}
