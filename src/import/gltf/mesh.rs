//! A mesh's primitives, in the pose that the file gives them.

use super::data::{Data, Table};
use super::{json::Primitive, skin::Skin, vertices::Vertices};
use crate::error::Diagnostic;
use crate::import::faces::{push_fan, push_strip};
use crate::import::model::{Raw, Smoothness};
use crate::import::points::{Lines, Points};
use crate::math::{Point64, Uv, direction_or_zero};
use crate::shape::mesh::{Attribute, Mesh};
use nalgebra::Vector4;

/// The pose of a mesh: the weights of its morph targets, and its skin if it has one.
pub(super) struct Pose<'a> {
    pub weights: &'a [f64],
    pub skin: Option<Skin>,
}

/// Reads a primitive in the given pose. Returns `None` if it has no positions.
pub(super) fn read(
    data: &Data,
    primitive: &Primitive,
    pose: &Pose,
) -> Result<Option<Raw>, Diagnostic> {
    let Some(vertices) = Vertices::of(data, primitive)? else { return Ok(None) };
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

    let (mode, indices) = vertices.indices()?;
    let mut mesh = Mesh::new(
        positions.iter().map(|position| Point64::from(position.xyz())).collect(),
        triangles(mode, &indices),
    );
    mesh.normals = Attribute::per_vertex(
        normals.iter().map(|normal| direction_or_zero(normal.xyz())).collect(),
    );
    if !tangents.is_empty() && !normals.is_empty() {
        mesh.tangents = Attribute::per_vertex(
            tangents
                .iter()
                .map(|tangent| direction_or_zero(tangent.xyz()).push(tangent.w as f32))
                .collect(),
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
    Ok(Some(match mode {
        0 => Raw::Points(Points::on(&mesh, indices.as_chunks().0)),
        1..=3 => Raw::Lines(Lines::on(&mesh, &segments(mode, &indices))),
        4..=6 => Raw::Mesh(Box::new(mesh), Smoothness::Flat),
        _ => return Err(Diagnostic::error(format!("a primitive has the unknown mode {mode}"))),
    }))
}

/// The segments of a list (mode 1), a loop (2) or a strip (3).
fn segments(mode: u32, indices: &[u32]) -> Vec<[u32; 2]> {
    let closing = indices.last().zip(indices.first()).filter(|_| mode == 2).map(|(&a, &b)| [a, b]);
    let pairs = indices.windows(2).step_by(if mode == 1 { 2 } else { 1 });
    pairs.map(|ends| [ends[0], ends[1]]).chain(closing).collect()
}

/// The triangles of a list (mode 4), a strip (5) or a fan (6). Other modes have none.
fn triangles(mode: u32, indices: &[u32]) -> Vec<[u32; 3]> {
    let mut triangles = Vec::new();
    match mode {
        4 => triangles.extend_from_slice(indices.as_chunks().0),
        5 => push_strip(&mut triangles, indices.len(), |k| indices[k]),
        6 => push_fan(&mut triangles, indices.len(), |k| indices[k]),
        _ => {}
    }
    triangles
}
