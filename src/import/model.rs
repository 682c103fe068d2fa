//! The model: the common form into which every reader converts its file.

use super::points::{Lines, Loose, Points};
use crate::error::{Diagnostic, shortened, suggest};
use crate::material::Material;
use crate::math::{Bounds, Transform};
use crate::shape::{Shape, mesh::Mesh};
use serde_json::{Map, Value};
use std::sync::Arc;

/// The shapes of a file, either as they were read or, in a [`Prepared`], ready for use in a scene.
pub(crate) struct Model<S = Raw> {
    /// Sets of shapes that are instanced together.
    pub groups: Vec<Vec<Piece<S>>>,
    /// The instances, each a group's index and the transform that places it.
    pub nodes: Vec<(usize, Transform)>,
    /// The materials with their names. One is `None` if the file uses its name without defining it.
    pub materials: Vec<(String, Option<Material>)>,
    /// The material of shapes to which neither the file nor the scene gives one, if the format
    /// defines that.
    pub default_material: Option<Material>,
    /// The keys of a scene that shows the file on its own: its camera, lights and so on.
    pub scene: Map<String, Value>,
    /// The cameras with their names. The first is also in `scene`.
    pub cameras: Vec<(String, View)>,
    /// The names of the sets of materials that it offers in place of the usual ones.
    pub variants: Vec<String>,
    /// Whether z is up in its format.
    pub is_z_up: bool,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            groups: Vec::new(),
            nodes: Vec::new(),
            materials: Vec::new(),
            default_material: None,
            scene: Map::new(),
            cameras: Vec::new(),
            variants: Vec::new(),
            is_z_up: false,
        }
    }
}

pub(crate) type Prepared = Model<Arc<dyn Shape>>;

#[derive(Clone)]
pub(crate) struct Piece<S = Raw> {
    pub shape: S,
    /// For each of the shape's material slots, an index into the model's materials.
    pub materials: Vec<Option<usize>>,
    /// Pairs of a variant's index and that of the material which the whole shape has there.
    pub variants: Vec<(usize, usize)>,
}

/// What one of a file's cameras sees: a scene's `camera`, and the size of the image if it has one.
pub(crate) struct View {
    pub camera: Value,
    pub size: Option<[u32; 2]>,
}

/// The index of one of a model's cameras or variants, from its name or else from its number.
/// `what` names the kind for an error.
pub(crate) fn choose<'a>(
    wanted: &str,
    names: impl Iterator<Item = &'a str> + Clone,
    what: &str,
) -> Result<usize, Diagnostic> {
    let by_number = || wanted.parse().ok().filter(|&number| number < names.clone().count());
    let in_any_case =
        || names.clone().position(|name| name.to_lowercase() == wanted.to_lowercase());
    names
        .clone()
        .position(|name| name == wanted)
        .or_else(in_any_case)
        .or_else(by_number)
        .ok_or_else(|| {
            let hint = suggest(wanted, names.clone()).unwrap_or_else(|| "it has none".to_owned());
            Diagnostic::error(format!("the model has no {what} `{}`", shortened(wanted)))
                .with_hint(hint)
        })
}

#[derive(Clone)]
pub(crate) enum Raw {
    Mesh(Box<Mesh>, Smoothness),
    Points(Points),
    Lines(Lines),
    Other(Arc<dyn Shape>),
}

impl Raw {
    pub(super) fn bounds(&self) -> Bounds<f64> {
        match self {
            Self::Mesh(mesh, _) => mesh.bounds(),
            Self::Points(points) => points.bounds(),
            Self::Lines(lines) => lines.bounds(),
            Self::Other(shape) => shape.bounds(),
        }
    }
}

impl Piece {
    pub(super) fn new(shape: Raw, materials: Vec<Option<usize>>) -> Self {
        Self { shape, materials, variants: Vec::new() }
    }
}

/// How the file asks for faces without normals to be shaded.
#[derive(Clone)]
pub(crate) enum Smoothness {
    Unspecified,
    Flat,
    /// The smoothing group of each triangle. Group 0 means flat shading.
    Groups(Vec<u32>),
}

impl Model {
    /// Makes a model of one mesh without materials.
    pub fn of(mesh: Mesh) -> Self {
        let shape = Raw::Mesh(Box::new(mesh), Smoothness::Unspecified);
        Self::of_pieces(vec![Piece::new(shape, vec![None])], Vec::new())
    }

    /// Makes a model of a mesh, and of points and lines on its vertices. If nothing at all joins the
    /// vertices, they are a point cloud.
    pub(super) fn of_elements(mesh: Mesh, loose: &Loose) -> Self {
        let piece = |shape| Piece::new(shape, vec![None]);
        if mesh.triangles.is_empty() && loose.is_empty() {
            return Self::of_pieces(
                vec![piece(Raw::Points(Points::of_vertices(mesh)))],
                Vec::new(),
            );
        }
        let (others, mut model) = (loose.on(&mesh).map(piece), Self::of(mesh));
        model.groups[0].extend(others);
        model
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
            ..Self::default()
        }
    }

    /// Removes the points and lines with a coordinate that is not finite, and returns their number.
    pub(super) fn keep_finite(&mut self) -> usize {
        let removed = |piece: &mut Piece| match &mut piece.shape {
            Raw::Points(points) => points.keep_finite(),
            Raw::Lines(lines) => lines.keep_finite(),
            Raw::Mesh(..) | Raw::Other(_) => 0,
        };
        self.groups.iter_mut().flatten().map(removed).sum()
    }

    /// Whether any points or lines have a material with a texture.
    pub(super) fn has_textured_elements(&self) -> bool {
        let is_textured = |&index: &usize| {
            self.materials[index].1.as_ref().is_some_and(|own| !own.maps.is_empty())
        };
        self.groups.iter().flatten().any(|piece| {
            let has_elements = match &piece.shape {
                Raw::Points(points) => !points.positions.is_empty(),
                Raw::Lines(lines) => !lines.positions.is_empty(),
                Raw::Mesh(..) | Raw::Other(_) => false,
            };
            has_elements && piece.materials.iter().flatten().any(is_textured)
        })
    }

    /// The box around all instances.
    pub(super) fn bounds(&self) -> Bounds<f64> {
        let around = |pieces: &Vec<Piece>| {
            pieces.iter().map(|piece| piece.shape.bounds()).fold(Bounds::empty(), Bounds::union)
        };
        let boxes = Vec::from_iter(self.groups.iter().map(around));
        let placed = self.nodes.iter().map(|(group, transform)| transform.bounds(&boxes[*group]));
        placed.fold(Bounds::empty(), Bounds::union)
    }
}
