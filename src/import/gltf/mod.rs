//! glTF 2.0, as `.gltf` or `.glb`.
//!
//! The `gltf` crate narrows node transforms to `f32`, which loses a model far from the origin, and
//! panics on some damaged accessors. So the document is read with `serde`, and every index and
//! range is checked where it is used.

mod data;
mod json;
mod material;
mod mesh;
mod view;

use super::model::{Model, Piece, Raw, Smoothness};
use super::{Assets, text};
use crate::error::{Diagnostic, shortened};
use crate::math::{Bounds, Transform, Vector64};
use crate::shape::Shape;
use data::Data;
use json::{Document, Node};
use mesh::Pose;
use nalgebra::{Matrix4, Quaternion, UnitQuaternion};
use std::collections::HashMap;
use std::path::Path;

const EXTENSIONS: [&str; 10] = [
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "EXT_texture_webp",
];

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
    let document = parse(json)?;
    let data = Data::load(&document, chunk, path, assets)?;
    let matrices = node_matrices(&document)?;

    let mut reader = material::Materials { data: &data, path, assets, images: HashMap::new() };
    let mut named = |(index, material): (usize, &json::Material)| {
        Ok((
            material.name.clone().unwrap_or_else(|| index.to_string()),
            Some(reader.material(material)?),
        ))
    };
    let materials =
        document.materials.iter().enumerate().map(&mut named).collect::<Result<_, Diagnostic>>()?;
    let mut model = Model { materials, ..Model::default() };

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

fn parse(json: &[u8]) -> Result<Document, Diagnostic> {
    let text =
        text::decode(json).map_err(|_| Diagnostic::error("this is neither glTF text nor a GLB"))?;
    let version_1 = || {
        Diagnostic::error("this is not glTF 2.0, which is the only version that can be read")
            .hint("`asset.version` says which it is")
    };
    let document: Document = serde_json::from_str(&text).map_err(|cause| {
        if serde_json::from_str::<serde_json::Value>(&text).is_ok_and(|value| {
            value["asset"]["version"].as_str().is_some_and(|v| v.starts_with('1'))
        }) {
            return version_1();
        }
        let line_start: usize =
            text.split_inclusive('\n').take(cause.line().saturating_sub(1)).map(str::len).sum();
        let (at, message) = (line_start + cause.column().saturating_sub(1), cause.to_string());
        let message =
            message.rsplit_once(" at line").map_or(message.as_str(), |(before, _)| before);
        Diagnostic::error(format!("this is not valid glTF: {}", shortened(message)))
            .at(text.as_bytes(), at..at + 1)
    })?;
    if !document.asset.version.starts_with('2') {
        return Err(version_1());
    }
    let lacking: Vec<_> = document
        .extensions_required
        .iter()
        .filter(|name| !EXTENSIONS.contains(&name.as_str()))
        .map(|name| shortened(name))
        .collect();
    if !lacking.is_empty() {
        return Err(Diagnostic::error(format!(
            "the file requires {}, which lancer lacks",
            lacking.join(" and ")
        ))
        .hint("export it again without that extension"));
    }
    Ok(document)
}

/// Computes each node's world matrix, which is its parent's world matrix times its own local
/// matrix. A node that is not in the scene gets `None`.
fn node_matrices(document: &Document) -> Result<Vec<Option<Matrix4<f64>>>, Diagnostic> {
    let roots: Vec<usize> = if document.scenes.is_empty() {
        let children: std::collections::HashSet<_> =
            document.nodes.iter().flat_map(|node| &node.children).collect();
        (0..document.nodes.len()).filter(|index| !children.contains(index)).collect()
    } else {
        item(&document.scenes, document.scene, "scenes")?.nodes.clone()
    };
    let mut matrices = vec![None; document.nodes.len()];
    let mut pending: Vec<_> = roots.into_iter().map(|root| (root, Matrix4::identity())).collect();
    while let Some((index, parent)) = pending.pop() {
        let node = item(&document.nodes, index, "nodes")?;
        let [x, y, z, w] = node.rotation;
        let rotation = UnitQuaternion::try_new(Quaternion::new(w, x, y, z), 0.0)
            .unwrap_or_default()
            .to_homogeneous();
        let composed = Matrix4::new_translation(&node.translation.into())
            * rotation
            * Matrix4::new_nonuniform_scaling(&Vector64::from(node.scale));
        let matrix =
            parent * node.matrix.map_or(composed, |columns| Matrix4::from_column_slice(&columns));
        if matrices[index].replace(matrix).is_some() {
            return Err(Diagnostic::error(format!(
                "nodes[{index}] has two parents, or is its own ancestor"
            ))
            .hint("the nodes must form trees"));
        }
        pending.extend(node.children.iter().map(|&child| (child, matrix)));
    }
    Ok(matrices)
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
    let joints = node.skin.map(|skin| {
        let skin = item(&data.document.skins, skin, "skins")?;
        let inverse_bind =
            skin.inverse_bind_matrices.map(|index| data.table(index, &[16])).transpose()?;
        let mut inverse_bind =
            inverse_bind.iter().flat_map(data::Table::rows).map(Matrix4::from_column_slice);
        let mut joint = |&node: &usize| {
            Ok(item(matrices, node, "nodes")?.unwrap_or_else(Matrix4::identity)
                * inverse_bind.next().unwrap_or_else(Matrix4::identity))
        };
        skin.joints.iter().map(&mut joint).collect::<Result<_, Diagnostic>>()
    });
    let pose = Pose {
        weights: node.weights.as_ref().unwrap_or(&mesh.weights),
        joints: joints.transpose()?,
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
