//! glTF 2.0, as `.gltf` or `.glb`.
//!
//! The `gltf` crate narrows node transforms to `f32`, which loses a model far from the origin, and
//! panics on some damaged accessors. So the document is read with `serde`, and every index and
//! range is checked where it is used.

mod data;
mod document;
mod draco;
mod json;
mod material;
mod mesh;
mod meshopt;
mod nodes;
mod skin;
mod vertices;
mod view;

use super::Assets;
use super::model::{Model, Piece, Raw, Smoothness};
use crate::error::Diagnostic;
use crate::math::{Bounds, Transform};
use crate::shape::Shape;
use data::Data;
use json::Node;
use mesh::Pose;
use nalgebra::Matrix4;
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
    let matrices = nodes::node_matrices(&document)?;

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

    let (mut shared, mut boxes, mut camera, mut lights) =
        (HashMap::new(), Vec::new(), None, Vec::new());
    for (index, (node, matrix)) in document.nodes.iter().zip(&matrices).enumerate() {
        let Some(matrix) = matrix else { continue };
        // A skinned mesh is placed by its joints alone, so its own node's transform is ignored.
        let Some(transform) =
            Transform::from_matrix(if node.skin.is_some() { Matrix4::identity() } else { *matrix })
        else {
            if node.mesh.is_some() {
                assets.warn(
                    Diagnostic::warning(format!(
                        "nodes[{index}] is flattened by its transform, and is left out"
                    ))
                    .in_file(path),
                );
            }
            continue;
        };
        if let Some(mesh) = node.mesh {
            let key = (mesh, node.skin, node.weights.as_ref().map(|_| index));
            let group = *shared.entry(key).or_insert(model.groups.len());
            if group == model.groups.len() {
                let (pieces, bounds) = pieces(&data, mesh, node, &matrices, &model)?;
                model.groups.push(pieces);
                boxes.push(bounds);
            }
            model.nodes.push((group, transform));
        }
        if let Some(index) = node.camera {
            let found = (index, item(&document.cameras, index, "cameras")?, transform);
            camera = camera.filter(|first: &(usize, _, _)| first.0 <= index).or(Some(found));
        }
        if let Some(used) = &node.extensions.punctual {
            lights.push((
                item(&document.extensions.punctual.lights, used.light, "lights")?,
                transform,
            ));
        }
    }
    let bounds = model
        .nodes
        .iter()
        .map(|(group, transform)| transform.bounds(&boxes[*group]))
        .fold(Bounds::empty(), Bounds::union);
    if let Some((_, camera, node)) = camera {
        view::add_camera(&mut model.scene, camera, &node, &bounds);
    }
    view::add_lights(&mut model.scene, &lights, &bounds);
    Ok(model)
}

/// Reads a mesh's primitives in the pose that `node` gives them, and returns them with their AABB.
fn pieces(
    data: &Data,
    mesh: usize,
    node: &Node,
    matrices: &[Option<Matrix4<f64>>],
    model: &Model,
) -> Result<(Vec<Piece>, Bounds<f64>), Diagnostic> {
    let mesh = item(&data.document.meshes, mesh, "meshes")?;
    let world_matrix = |node| Ok(item(matrices, node, "nodes")?.unwrap_or_else(Matrix4::identity));
    let pose = Pose {
        weights: node.weights.as_ref().unwrap_or(&mesh.weights),
        skin: node.skin.map(|skin| skin::Skin::read(data, skin, world_matrix)).transpose()?,
    };
    let (mut pieces, mut bounds) = (Vec::new(), Bounds::empty());
    for primitive in &mesh.primitives {
        primitive.material.map(|index| item(&model.materials, index, "materials")).transpose()?;
        if let Some(mesh) = mesh::read(data, primitive, &pose)? {
            bounds = bounds.union(mesh.bounds());
            pieces.push(Piece {
                shape: Raw::Mesh(Box::new(mesh), Smoothness::Flat),
                materials: vec![primitive.material],
            });
        }
    }
    Ok((pieces, bounds))
}
