//! MikkTSpace tangents. Tools that bake normal maps use this tangent frame, so the same frame must
//! be used to decode the maps.

use super::{Attribute, Mesh};
use crate::math::{direction_or_zero, narrow};
use crate::shape::{Shape, triangle::area_vector};
use bevy_mikktspace::{Geometry, TangentSpace};
use nalgebra::Vector4;

impl Mesh {
    /// Computes tangents that follow a set of (u, v), unless the mesh has some already.
    pub fn ensure_tangents(&self, uv_set: usize) {
        if self.uv_sets.is_empty() || self.projection.is_some() || self.tangents.get().is_some() {
            return;
        }
        let bounds = self.bounds();
        let count = self.triangles.len() as u32;
        let mut builder = TangentBuilder {
            mesh: self,
            uv_set,
            center: bounds.center(),
            size: bounds.size().amax(),
            tangents: vec![Vector4::zeros(); 3 * count as usize],
        };
        if bevy_mikktspace::generate_tangents(&mut builder).is_ok() {
            let indices =
                (0..count).map(|face| [0, 1, 2].map(|corner| 3 * face + corner)).collect();
            self.tangents
                .get_or_init(|| Attribute { values: builder.tangents, indices: Some(indices) });
        }
    }
}

/// Presents the mesh to the MikkTSpace library, centred on the origin and scaled to unit size, so
/// that little precision is lost in `f32`.
struct TangentBuilder<'a> {
    mesh: &'a Mesh,
    uv_set: usize,
    center: crate::math::Point64,
    size: f64,
    tangents: Vec<Vector4<f32>>,
}

/// Replaces NaN and infinity by 0. The library sorts vertices by value, and NaN has no order.
fn finite<const N: usize>(values: [f32; N]) -> [f32; N] {
    values.map(|value| if value.is_finite() { value } else { 0.0 })
}

impl Geometry for TangentBuilder<'_> {
    fn num_faces(&self) -> usize {
        self.mesh.triangles.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        finite(narrow((self.mesh.corners(face)[corner] - self.center) / self.size).into())
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        let flat = || direction_or_zero(area_vector(self.mesh.corners(face)));
        finite(self.mesh.normals_of(face).map_or_else(flat, |normals| normals[corner]).into())
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        finite(self.mesh.uvs(face, self.uv_set)[corner].into())
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        self.tangents[3 * face + corner] =
            space.map_or_else(Vector4::zeros, |space| space.tangent_encoded().into());
    }
}
