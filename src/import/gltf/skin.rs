//! Linear blend skinning: each vertex is moved by a weighted mean of its joints' matrices.

use super::data::{Data, Table};
use super::{item, vertices::Vertices};
use crate::error::Diagnostic;
use crate::math::{Transform, direction_or_zero, widen};
use crate::shape::mesh::Mesh;
use nalgebra::Matrix4;

/// For each joint, the matrix by which it moves a vertex from the bind pose into world space.
pub(super) struct Skin(Vec<Matrix4<f64>>);

impl Skin {
    /// Reads a skin. `world_matrix` gives that of a node.
    pub fn read(
        data: &Data,
        index: usize,
        world_matrix: impl Fn(usize) -> Result<Matrix4<f64>, Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let skin = item(&data.document.skins, index, "skins")?;
        data.count_numbers(16 * skin.joints.len())?;
        let table = skin.inverse_bind_matrices.map(|index| data.table(index, &[16])).transpose()?;
        let mut inverse_bind = table.iter().flat_map(Table::rows).map(Matrix4::from_column_slice);
        let joint =
            |&node| Ok(world_matrix(node)? * inverse_bind.next().unwrap_or_else(Matrix4::identity));
        skin.joints.iter().map(joint).collect::<Result<_, _>>().map(Self)
    }

    /// Moves a mesh from the bind pose to that of the joints.
    pub fn apply(&self, mesh: &mut Mesh, vertices: &Vertices) -> Result<(), Diagnostic> {
        // Each set of attributes gives a vertex four more joints.
        let mut sets = Vec::new();
        let table = |name: &str, set: usize| vertices.attribute(&format!("{name}_{set}"), &[4]);
        while let Some(set) = table("JOINTS", sets.len())?.zip(table("WEIGHTS", sets.len())?) {
            sets.push(set);
        }
        let mut is_mirrored = vec![false; vertices.count];
        for (vertex, position) in mesh.positions.iter_mut().enumerate() {
            let pulls = sets
                .iter()
                .flat_map(|(joints, weights)| joints.row(vertex).iter().zip(weights.row(vertex)));
            let weighted =
                pulls.filter_map(|(&joint, &weight)| Some(self.0.get(joint as usize)? * weight));
            // The last entry of the sum is the sum of the weights.
            let sum: Matrix4<f64> = weighted.sum();
            let matrix = if sum.m44 > 0.0 { sum / sum.m44 } else { continue };
            *position = (matrix * position.to_homogeneous()).xyz().into();

            let Some(transform) = Transform::from_matrix(matrix) else { continue };
            is_mirrored[vertex] = transform.mirrors();
            // A tangent lies along the surface, and moves with it. A normal must stay across the
            // surface, and so takes the inverse transpose.
            if let Some(normal) = mesh.normals.values.get_mut(vertex) {
                *normal =
                    direction_or_zero(transform.inverse_linear().transpose() * widen(*normal));
            }
            if let Some(tangent) = mesh.tangents.get_mut().map(|all| &mut all.values[vertex]) {
                let sign = if transform.mirrors() { -tangent.w } else { tangent.w };
                *tangent = direction_or_zero(transform.linear * widen(tangent.xyz())).push(sign);
            }
        }
        // A mirror image's corners run the other way round, so they are put back in order.
        let mirrored = mesh.triangles.iter_mut().filter(|corners| is_mirrored[corners[0] as usize]);
        mirrored.for_each(|corners| corners.swap(1, 2));
        Ok(())
    }
}
