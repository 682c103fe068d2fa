//! 3MF, the 3D Manufacturing Format: a ZIP archive whose parts are XML files and images.
//!
//! A model part defines objects and lists those to build. An object is a mesh, or is made of
//! components, which are placed copies of other objects and may lie in other parts.

mod element;
mod package;
mod paint;
mod part;

use super::Assets;
use super::model::Model;
use crate::error::{Diagnostic, shortened};
use crate::limits;
use crate::math::{Transform, Vector64};
use package::Package;
use part::{Part, Reference};
use std::collections::HashMap;
use std::path::Path;

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let mut package = Package::open(bytes)?;
    let mut model = Model { is_z_up: true, ..Model::default() };
    let mut read_part = |package: &mut Package, name: &str, model: &mut Model| {
        Part::read(package, name, (model, path), assets)
    };
    let root_name = package.root()?;
    let mut root = read_part(&mut package, &root_name, &mut model)?;
    let to_millimetres =
        Transform::scaling(Vector64::repeat(root.unit)).unwrap_or_else(Transform::identity);
    let items = std::mem::take(&mut root.build).into_iter().rev();
    let mut pending = Vec::from_iter(items.map(|item| (item, to_millimetres, 0)));
    let (mut parts, mut count) = (HashMap::from([(root_name, root)]), 0);

    while let Some((Reference { part, object, transform }, parent, depth)) = pending.pop() {
        if depth > limits::NESTING {
            let deep = format!("components are nested more than {} deep", limits::NESTING);
            return Err(Diagnostic::error(deep).hint("does an object contain itself?"));
        }
        if !parts.contains_key(&part) {
            parts.insert(part.clone(), read_part(&mut package, &part, &mut model)?);
        }
        let object = parts[&part].objects.get(&object).ok_or_else(|| {
            Diagnostic::error(format!("there is no object {object} in `{}`", shortened(&part)))
        })?;
        count += object.components.len() as u64;
        if count > limits::INSTANCES {
            let many = format!("the components come to more than {} instances", limits::INSTANCES);
            return Err(Diagnostic::error(many));
        }
        let transform = transform.then(&parent);
        model.nodes.extend(object.group.map(|group| (group, transform)));
        pending.extend(
            object.components.iter().rev().map(|each| (each.clone(), transform, depth + 1)),
        );
    }
    Ok(model)
}
