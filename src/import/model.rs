//! The model: the common form into which every reader converts its file.

use crate::material::Material;
use crate::math::{Transform, Vector64};
use crate::shape::Shape;
use crate::shape::mesh::{Attribute, Mesh, Projection, ProjectionKind, Smoothing};
use rayon::prelude::*;
use serde_json::{Map, Value};
use std::sync::Arc;

/// The crease angle in degrees when neither the file nor the scene says whether a mesh is smooth.
/// Edges sharper than this are taken to be intended, and stay sharp.
const USUAL_CREASE_ANGLE: f32 = 40.0;

/// The shapes of a file, either as they were read or, in a [`Prepared`], ready for use in a scene.
pub(crate) struct Model<S = Raw> {
    /// Sets of shapes that are instanced together.
    pub groups: Vec<Vec<Piece<S>>>,
    /// The instances, each a group's index and the transform that places it.
    pub nodes: Vec<(usize, Transform)>,
    /// The materials with their names. One is `None` if the file uses its name without defining it.
    pub materials: Vec<(String, Option<Material>)>,
    /// The keys of a scene that shows the file on its own: its camera, lights and so on.
    pub scene: Map<String, Value>,
}

pub(crate) type Prepared = Model<Arc<dyn Shape>>;

pub(crate) struct Piece<S = Raw> {
    pub shape: S,
    /// For each of the shape's material slots, an index into the model's materials.
    pub materials: Vec<Option<usize>>,
}

pub(crate) enum Raw {
    Mesh(Box<Mesh>, Smoothness),
    Other(Arc<dyn Shape>),
}

/// How the file asks for faces without normals to be shaded.
pub(crate) enum Smoothness {
    Unspecified,
    Flat,
    /// The smoothing group of each triangle. Group 0 means flat shading.
    Groups(Vec<u32>),
}

/// The options that a scene sets for a model's meshes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MeshOptions {
    pub smooth: Option<bool>,
    pub crease_angle: Option<f32>,
    pub projection: Option<(ProjectionKind, Vector64)>,
}

impl Model {
    /// Makes a model of one mesh without materials.
    pub fn of(mesh: Mesh) -> Self {
        Self::of_pieces(
            vec![Piece {
                shape: Raw::Mesh(Box::new(mesh), Smoothness::Unspecified),
                materials: vec![None],
            }],
            Vec::new(),
        )
    }

    /// Makes a model in which the shapes appear once, untransformed.
    pub(super) fn of_pieces(
        pieces: Vec<Piece>,
        materials: Vec<(String, Option<Material>)>,
    ) -> Self {
        Self {
            groups: vec![pieces],
            nodes: vec![(0, Transform::identity())],
            materials,
            scene: Map::new(),
        }
    }

    pub fn prepare(self, mesh_options: &MeshOptions) -> Prepared {
        let prepare = |Piece { shape, materials }| match shape {
            Raw::Mesh(mesh, _) if mesh.triangles.is_empty() => None,
            Raw::Mesh(mesh, smoothness) => Some(Piece {
                shape: Arc::new(mesh_options.apply(*mesh, smoothness)) as Arc<dyn Shape>,
                materials,
            }),
            Raw::Other(shape) => Some(Piece { shape, materials }),
        };
        let groups = self
            .groups
            .into_par_iter()
            .map(|pieces| pieces.into_iter().filter_map(prepare).collect())
            .collect();
        Model { groups, nodes: self.nodes, materials: self.materials, scene: self.scene }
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
