//! glTF 2.0, as `.gltf` or `.glb`.
//!
//! The `gltf` crate narrows node transforms to `f32`, which loses a model far from the origin, and
//! panics on some damaged accessors. So the document is read with `serde`, and every index and
//! range is checked where it is used.

mod data;
mod document;
mod draco;
mod geometry;
mod json;
mod lens;
mod material;
mod mesh;
mod meshopt;
mod nodes;
mod skin;
mod vertices;
mod view;

use super::{Assets, model::Model};
use crate::error::Diagnostic;
use data::Data;
use std::collections::HashMap;
use std::path::Path;

/// Looks up an entry in one of the document's arrays. `list` names the array in the error message.
fn item<'a, T>(items: &'a [T], index: usize, list: &str) -> Result<&'a T, Diagnostic> {
    items.get(index).ok_or_else(|| {
        Diagnostic::error(format!(
            "the file refers to {list}[{index}], but has {} of them",
            items.len()
        ))
    })
}

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let (json, chunk) = data::unpack(bytes)?;
    let document = document::parse(json, assets)?;
    let data = Data::load(&document, chunk, path, assets)?;
    let placed = nodes::place(&document)?;

    let mut reader = material::Materials { data: &data, path, assets, images: HashMap::new() };
    let mut named = |(index, material): (usize, &json::Material)| {
        Ok((
            material.name.clone().unwrap_or_else(|| index.to_string()),
            Some(reader.material(material)?),
        ))
    };
    let materials =
        document.materials.iter().enumerate().map(&mut named).collect::<Result<_, Diagnostic>>()?;
    let default_material = Some(reader.material(&json::Material::default())?);
    let mut model = Model { materials, default_material, ..Model::default() };

    geometry::add(&mut model, &data, &placed, assets)?;

    model.variants =
        Vec::from_iter(document.extensions.variants.variants.iter().map(|each| each.name.clone()));
    view::add(&mut model, &document, &placed, assets)?;
    Ok(model)
}
