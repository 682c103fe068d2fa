//! The tree of nodes.

use super::{item, json::Document};
use crate::error::Diagnostic;
use crate::math::Vector64;
use nalgebra::{Matrix4, Quaternion, UnitQuaternion};

/// Computes each node's world matrix, which is its parent's world matrix times its own local
/// matrix. A node that is not in the scene gets `None`.
pub(super) fn node_matrices(document: &Document) -> Result<Vec<Option<Matrix4<f64>>>, Diagnostic> {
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
