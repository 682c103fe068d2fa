//! A mesh's primitives, in the pose that the file gives them.

use super::data::{Data, Table};
use super::{json::Primitive, skin::Skin, vertices::Vertices};
use crate::error::Diagnostic;
use crate::import::faces::{push_fan, push_strip};
use crate::math::{Point64, Uv, Vector64, direction_of_64, narrow};
use crate::shape::mesh::{Attribute, Mesh};
use nalgebra::Vector4;

/// The pose of a mesh: the weights of its morph targets, and its skin if it has one.
pub(super) struct Pose<'a> {
    pub weights: &'a [f64],
    pub skin: Option<Skin>,
}

/// Reads a primitive as a triangle mesh in the given pose. Returns `None` if the primitive consists
/// of points or lines, or has no positions.
pub(super) fn read(
    data: &Data,
    primitive: &Primitive,
    pose: &Pose,
) -> Result<Option<Mesh>, Diagnostic> {
    let Some(vertices) =
        Vertices::of(data, primitive)?.filter(|_| (4..=6).contains(&primitive.mode))
    else {
        return Ok(None);
    };
    let attribute = |name: &str, widths: &[usize]| vertices.attribute(name, widths);
    let morphed = |name: &str, width: usize| -> Result<Vec<Vector4<f64>>, Diagnostic> {
        let row =
            |row: &[f64]| Vector4::new(row[0], row[1], row[2], row.get(3).copied().unwrap_or(0.0));
        let mut values: Vec<_> =
            attribute(name, &[width])?.iter().flat_map(Table::rows).map(row).collect();
        for (target, &weight) in
            primitive.targets.iter().zip(pose.weights).filter(|(_, weight)| **weight != 0.0)
        {
            let changes =
                target.get(name).map(|&index| vertices.accessor(index, &[3])).transpose()?;
            values
                .iter_mut()
                .zip(changes.iter().flat_map(Table::rows))
                .for_each(|(value, change)| *value += row(change) * weight);
        }
        Ok(values)
    };
    let (positions, normals, tangents) =
        (morphed("POSITION", 3)?, morphed("NORMAL", 3)?, morphed("TANGENT", 4)?);

    let unit = |vector: Vector64| narrow(direction_of_64(vector).unwrap_or_default());
    let mut mesh = Mesh::new(
        positions.iter().map(|position| Point64::from(position.xyz())).collect(),
        triangles(vertices.indices()?),
    );
    mesh.normals = Attribute::per_vertex(normals.iter().map(|normal| unit(normal.xyz())).collect());
    if !tangents.is_empty() && !normals.is_empty() {
        mesh.tangents = Attribute::per_vertex(
            tangents.iter().map(|tangent| unit(tangent.xyz()).push(tangent.w as f32)).collect(),
        )
        .into();
    }
    // glTF counts v down from the top of the image, and meshes here count it up from the bottom.
    while let Some(uvs) = attribute(&format!("TEXCOORD_{}", mesh.uv_sets.len()), &[2])? {
        mesh.uv_sets.push(Attribute::per_vertex(
            uvs.rows().map(|uv| Uv::new(uv[0] as f32, (1.0 - uv[1]) as f32)).collect(),
        ));
    }
    let color = |row: &[f64]| {
        Vector4::from_fn(|channel, _| {
            row.get(channel).map_or(1.0, |&value| (value as f32).max(0.0))
        })
    };
    mesh.colors = Attribute::per_vertex(
        attribute("COLOR_0", &[3, 4])?.iter().flat_map(Table::rows).map(color).collect(),
    );
    if let Some(skin) = &pose.skin {
        skin.apply(&mut mesh, &vertices)?;
    }
    Ok(Some(mesh))
}

fn triangles((mode, indices): (u32, Vec<u32>)) -> Vec<[u32; 3]> {
    let mut triangles = Vec::new();
    match mode {
        4 => triangles.extend_from_slice(indices.as_chunks().0),
        5 => push_strip(&mut triangles, indices.len(), |k| indices[k]),
        _ => push_fan(&mut triangles, indices.len(), |k| indices[k]),
    }
    triangles
}
