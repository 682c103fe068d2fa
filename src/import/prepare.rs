//! Making the shapes of a model from what its reader has read, by the options that a scene sets.

use super::model::{Model, Piece, Prepared, Raw, Smoothness};
use super::points::usual_line_radius;
use crate::math::Vector64;
use crate::shape::Shape;
use crate::shape::mesh::{Attribute, Mesh, Projection, ProjectionKind, Smoothing};
use rayon::prelude::*;
use std::sync::Arc;

/// The crease angle in degrees when neither the file nor the scene says whether a mesh is smooth.
/// Edges sharper than this are taken to be intended, and stay sharp.
const USUAL_CREASE_ANGLE: f32 = 40.0;

/// The options that a scene sets for a model's meshes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MeshOptions {
    pub smooth: Option<bool>,
    pub crease_angle: Option<f32>,
    pub projection: Option<(ProjectionKind, Vector64)>,
    pub point_radius: Option<f64>,
    pub line_radius: Option<f64>,
}

impl Model {
    pub fn prepare(self, options: &MeshOptions) -> Prepared {
        let needs_size = |piece: &Piece| matches!(piece.shape, Raw::Points(_) | Raw::Lines(_));
        let size =
            self.groups.iter().flatten().any(needs_size).then(|| self.bounds().size().norm());
        let size = size.filter(|size| size.is_normal()).unwrap_or(1.0);
        let segments = self.groups.iter().flatten().map(|piece| match &piece.shape {
            Raw::Lines(lines) => lines.positions.len(),
            _ => 0,
        });
        let line_radius = options.line_radius.unwrap_or(usual_line_radius(segments.sum(), size));
        let prepare = |Piece { shape, materials, variants }| {
            let shape: Arc<dyn Shape> = match shape {
                Raw::Mesh(mesh, _) if mesh.triangles.is_empty() => return None,
                Raw::Mesh(mesh, smoothness) => Arc::new(options.apply(*mesh, smoothness)),
                Raw::Points(points) => Arc::new(points.spheres(options.point_radius, size)?),
                Raw::Lines(lines) => Arc::new(lines.tube(line_radius)?),
                Raw::Other(shape) => shape,
            };
            Some(Piece { shape, materials, variants })
        };
        let groups = self
            .groups
            .into_par_iter()
            .map(|pieces| pieces.into_iter().filter_map(prepare).collect())
            .collect();
        Model {
            groups,
            nodes: self.nodes,
            materials: self.materials,
            default_material: self.default_material,
            scene: self.scene,
            cameras: self.cameras,
            variants: self.variants,
            is_z_up: self.is_z_up,
        }
    }
}

impl MeshOptions {
    fn apply(&self, mut mesh: Mesh, smoothness: Smoothness) -> Mesh {
        let is_asked = self.smooth == Some(true) || self.crease_angle.is_some();
        let smoothing = |usual_angle, groups| Smoothing {
            crease_angle: self.crease_angle.unwrap_or(usual_angle),
            groups,
            facing: None,
        };
        match &smoothness {
            _ if self.smooth == Some(false) => mesh.normals = Attribute::default(),
            Smoothness::Groups(groups) if groups.iter().any(|&group| group != 0) => {
                mesh.fill_normals(&smoothing(180.0, groups))
            }
            _ if is_asked => mesh.fill_normals(&smoothing(180.0, &[])),
            Smoothness::Unspecified => mesh.fill_normals(&smoothing(USUAL_CREASE_ANGLE, &[])),
            Smoothness::Flat | Smoothness::Groups(_) => {}
        }
        mesh.projection = self.projection.map(|(kind, axis)| Projection::new(kind, axis, &mesh));
        mesh
    }
}
