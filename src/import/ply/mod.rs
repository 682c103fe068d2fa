//! PLY, the Stanford polygon format.
//!
//! The existing crates either build a map of properties for every vertex, or allocate whatever the
//! counts in the header ask for. This reader fills the mesh directly.

mod columns;
mod elements;
mod faces;
mod header;
mod table;
mod values;

use super::colors::{decode, decode_colors, vertex_colored};
use super::model::{Model, Raw};
use super::words::{Words, without_comment};
use super::{Assets, text};
use crate::error::Diagnostic;
use crate::material::{Material, Parameter};
use crate::texture::{Encoding, ImageTexture, Interpolation, Texture};
use elements::{Geometry, read_elements};
use header::{Header, Layout};
use std::path::Path;
use std::sync::Arc;
use values::Binary;

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let bytes = &*text::without_wide_encoding(bytes);
    let header = Header::read(bytes)?;
    let Geometry { mut mesh, mut loose, warning } = match header.layout {
        Layout::Text => {
            read_elements(&header, Words::starting_at(bytes, header.end), bytes, assets)
        }
        layout => {
            let binary =
                Binary { bytes, at: header.end, is_big_endian: layout == Layout::BigEndian };
            read_elements(&header, binary, bytes, assets)
        }
    }?;
    warning.into_iter().for_each(|warning| assets.warn(warning.in_file(path)));
    decode_colors(&mut mesh, assets);
    decode(&mut loose.line_colors, assets);

    // Slot k has the kth texture, and the last slot has none.
    let names = if mesh.uv_sets.is_empty() { &[] } else { &header.textures[..] };
    let mut materials = Vec::from_iter(names.iter().map(|name| textured(name, path, assets)));
    materials.push(vertex_colored());
    let is_colored = !(mesh.colors.values.is_empty() && loose.line_colors.is_empty());
    let slots = Vec::from_iter(
        materials
            .iter()
            .enumerate()
            .map(|(slot, material)| (is_colored || !material.maps.is_empty()).then_some(slot)),
    );
    mesh.material_slots.iter_mut().for_each(|slot| *slot = (*slot).min(names.len() as u32));

    let mut model = Model::of_elements(mesh, &loose);
    for piece in &mut model.groups[0] {
        let has_slots = matches!(piece.shape, Raw::Mesh(..));
        piece.materials = slots[if has_slots { 0 } else { names.len() }..].to_vec();
    }
    if slots.iter().any(Option::is_some) {
        model
            .materials
            .extend(materials.into_iter().map(|each| ("default".to_owned(), Some(each))));
    }
    Ok(model)
}

/// The material that shows an image. If that cannot be read, this warns, and the material is white.
fn textured(name: &str, model: &Path, assets: &mut Assets) -> Material {
    let mut load = |name| assets.texture_of_model(model, name);
    let mut material = vertex_colored();
    match load(name).or_else(|missing| load(without_comment(name)).or(Err(missing))) {
        Ok(images) => {
            let source = images
                .source(|image| ImageTexture::new(image, Encoding::Srgb, Interpolation::Bilinear));
            material.maps.push((Parameter::Diffuse, Arc::new(Texture::new(source))));
        }
        Err(wrong) => {
            assets.warn(wrong.hint("the model is drawn without this texture").in_file(model))
        }
    }
    material
}
