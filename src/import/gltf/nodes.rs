//! The tree of nodes, and the copies that GPU instancing makes of a node's mesh.

use super::data::Data;
use super::item;
use super::json::{Document, Node};
use crate::error::Diagnostic;
use crate::limits;
use crate::math::Vector64;
use nalgebra::{Matrix4, Quaternion, UnitQuaternion};

/// What a node has from itself and its ancestors together.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    /// The world matrix, which is its parent's world matrix times its own local matrix.
    pub matrix: Matrix4<f64>,
    pub is_visible: bool,
}

/// The matrix that scales, then rotates by a quaternion, and then translates.
fn composed(translation: &[f64], rotation: &[f64], scale: &[f64]) -> Matrix4<f64> {
    let rotation = Quaternion::new(rotation[3], rotation[0], rotation[1], rotation[2]);
    Matrix4::new_translation(&Vector64::from_row_slice(translation))
        * UnitQuaternion::try_new(rotation, 0.0).unwrap_or_default().to_homogeneous()
        * Matrix4::new_nonuniform_scaling(&Vector64::from_row_slice(scale))
}

/// Places each node. One that is not in the scene gets `None`.
pub(super) fn place(document: &Document) -> Result<Vec<Option<Placed>>, Diagnostic> {
    let roots: Vec<usize> = if document.scenes.is_empty() {
        let children: std::collections::HashSet<_> =
            document.nodes.iter().flat_map(|node| &node.children).collect();
        (0..document.nodes.len()).filter(|index| !children.contains(index)).collect()
    } else {
        item(&document.scenes, document.scene, "scenes")?.nodes.clone()
    };
    let mut all = vec![None; document.nodes.len()];
    let world = Placed { matrix: Matrix4::identity(), is_visible: true };
    let mut pending: Vec<_> = roots.into_iter().map(|root| (root, world)).collect();
    while let Some((index, parent)) = pending.pop() {
        let node = item(&document.nodes, index, "nodes")?;
        let local = match node.matrix {
            Some(columns) => Matrix4::from_column_slice(&columns),
            None => composed(&node.translation, &node.rotation, &node.scale),
        };
        let is_visible = parent.is_visible && node.extensions.visibility.visible;
        let placed = Placed { matrix: parent.matrix * local, is_visible };
        if all[index].replace(placed).is_some() {
            return Err(Diagnostic::error(format!(
                "nodes[{index}] has two parents, or is its own ancestor"
            ))
            .hint("the nodes must form trees"));
        }
        pending.extend(node.children.iter().map(|&child| (child, placed)));
    }
    Ok(all)
}

/// The matrix of each copy of a node's mesh, relative to the node. Without instancing there is one.
/// The model has `earlier` instances already.
pub(super) fn instances(
    data: &Data,
    node: &Node,
    earlier: usize,
) -> Result<Vec<Matrix4<f64>>, Diagnostic> {
    let attributes = &node.extensions.instancing.attributes;
    let table =
        |name, width| attributes.get(name).map(|&index| data.table(index, &[width])).transpose();
    let tables = [table("TRANSLATION", 3)?, table("ROTATION", 4)?, table("SCALE", 3)?];
    let mut counts = tables.iter().flatten().map(|table| table.rows().len());
    let count = counts.next().unwrap_or(1);
    if counts.any(|other| other != count) {
        return Err(Diagnostic::error(
            "the attributes of a node's instances differ in their counts",
        ));
    }
    if (earlier + count) as u64 > limits::INSTANCES {
        return Err(Diagnostic::error(format!(
            "the file has more than {} instances",
            limits::INSTANCES
        )));
    }
    let matrix = |index| {
        let [translation, rotation, scale] =
            tables.each_ref().map(|table| Some(table.as_ref()?.row(index)));
        composed(
            translation.unwrap_or(&[0.0; 3]),
            rotation.unwrap_or(&[0.0, 0.0, 0.0, 1.0]),
            scale.unwrap_or(&[1.0; 3]),
        )
    };
    Ok((0..count).map(matrix).collect())
}
