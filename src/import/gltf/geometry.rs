//! Adding the meshes of the visible nodes to the model.

use super::data::Data;
use super::json::Node;
use super::mesh::{self, Pose};
use super::nodes::{self, Placed};
use super::{item, skin::Skin};
use crate::error::Diagnostic;
use crate::import::Assets;
use crate::import::model::{Model, Piece, Raw};
use crate::math::Transform;
use nalgebra::Matrix4;
use std::collections::hash_map::{Entry, HashMap};

/// About how many numbers' worth of memory a piece takes, however few points it has.
const NUMBERS_IN_A_PIECE: usize = 100;

pub(super) fn add(
    model: &mut Model,
    data: &Data,
    placed: &[Option<Placed>],
    assets: &mut Assets,
) -> Result<(), Diagnostic> {
    let (mut shared, mut all_loose) = (HashMap::new(), Vec::new());
    for (index, (node, own)) in data.document.nodes.iter().zip(placed).enumerate() {
        let (Some(mesh), Some(Placed { matrix, is_visible: true })) = (node.mesh, own) else {
            continue;
        };
        // Nodes share a mesh unless they give it different poses.
        let key = (mesh, node.skin, node.weights.as_ref().map(|_| index));
        if let Entry::Vacant(entry) = shared.entry(key) {
            let pieces = pieces(data, mesh, node, placed)?.into_iter();
            let (surfaces, loose): (_, Vec<_>) =
                pieces.partition(|piece| matches!(piece.shape, Raw::Mesh(..)));
            entry.insert((model.groups.len(), loose));
            model.groups.push(surfaces);
        }
        let (group, loose) = &shared[&key];
        // A skinned mesh is placed by its joints alone, so its own node's transform is ignored.
        let matrix = if node.skin.is_some() { Matrix4::identity() } else { *matrix };
        for instance in nodes::instances(data, node, model.nodes.len())? {
            let matrix = matrix * instance;
            match Transform::from_matrix(matrix) {
                Some(transform) => model.nodes.push((*group, transform)),
                // A scale of 0 is the old way to hide a node.
                None if matrix.fixed_view::<3, 3>(0, 0).amax() == 0.0 => continue,
                None if model.groups[*group].is_empty() => {}
                None => assets.ignore("the meshes that their transforms flatten"),
            }
            for piece in loose {
                all_loose.push(moved(piece, &matrix, data)?);
            }
        }
        if node.extensions.instancing.attributes.keys().any(|name| name.starts_with("_COLOR")) {
            assets.ignore("the colours of its instances");
        }
    }
    if !all_loose.is_empty() {
        model.nodes.push((model.groups.len(), Transform::identity()));
        model.groups.push(all_loose);
    }
    Ok(())
}

/// Reads a mesh's primitives in the pose that `node` gives them.
fn pieces(
    data: &Data,
    mesh: usize,
    node: &Node,
    placed: &[Option<Placed>],
) -> Result<Vec<Piece>, Diagnostic> {
    let (document, mesh) = (data.document, item(&data.document.meshes, mesh, "meshes")?);
    let world_matrix =
        |node| Ok(item(placed, node, "nodes")?.map_or_else(Matrix4::identity, |own| own.matrix));
    let pose = Pose {
        weights: node.weights.as_ref().unwrap_or(&mesh.weights),
        skin: node.skin.map(|skin| Skin::read(data, skin, world_matrix)).transpose()?,
    };
    let mut pieces = Vec::new();
    for primitive in &mesh.primitives {
        let mappings = primitive.extensions.variants.mappings.iter();
        let variants = Vec::from_iter(
            mappings.flat_map(|each| each.variants.iter().map(|&variant| (variant, each.material))),
        );
        for material in primitive.material.into_iter().chain(variants.iter().map(|pair| pair.1)) {
            item(&document.materials, material, "materials")?;
        }
        data.count_numbers(NUMBERS_IN_A_PIECE + 2 * variants.len())?;
        let shape = mesh::read(data, primitive, &pose)?;
        pieces.extend(shape.map(|shape| Piece {
            shape,
            materials: vec![primitive.material],
            variants,
        }));
    }
    Ok(pieces)
}

/// A copy of some points or lines in the model's own space. As an instance, their spheres and tubes
/// would be stretched by the node's scale, and would differ in size from node to node.
fn moved(piece: &Piece, matrix: &Matrix4<f64>, data: &Data) -> Result<Piece, Diagnostic> {
    let mut copy = piece.clone();
    let positions = match &mut copy.shape {
        Raw::Points(points) => points.positions.as_flattened_mut(),
        Raw::Lines(lines) => lines.positions.as_flattened_mut(),
        Raw::Mesh(..) | Raw::Other(_) => &mut [],
    };
    data.count_numbers(NUMBERS_IN_A_PIECE + 2 * piece.variants.len() + 3 * positions.len())?;
    positions.iter_mut().for_each(|point| *point = (matrix * point.to_homogeneous()).xyz().into());
    Ok(copy)
}
