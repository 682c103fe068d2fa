//! The scene as a list of faces. The ray tracer keeps its faces in the order of the BVH's leaves,
//! and each instanced model only once. A rasteriser wants them in the order of the file, once for
//! each instance.

use super::View;
use crate::accel::{Hit, Item, Tree};
use crate::scene::Geometry;
use crate::shape::Primitive;
use rayon::prelude::*;

/// One face of an object.
#[derive(Clone, Copy)]
pub(super) struct Face<'a> {
    pub item: &'a Item,
    /// The number of its object, and its own number within that.
    object: u32,
    pub number: u32,
    pub is_single_sided: bool,
}

/// Some faces of one appearance of one object.
#[derive(Clone, Copy)]
pub(super) struct Run<'s, 'a> {
    pub faces: &'s [Face<'a>],
    pub instance: Option<usize>,
}

impl<'s, 'a> Run<'s, 'a> {
    /// A hit on the first face, by which the scene knows the object.
    pub fn hit(&self) -> Hit<'a> {
        self.faces[0].item.hit(self.instance)
    }

    /// Whether the faces are triangles already.
    pub fn is_exact(&self) -> bool {
        matches!(self.hit().primitive, Primitive::Triangle(_))
    }

    /// The same faces, in runs of at most this length.
    pub fn chunks(self, length: usize) -> impl Iterator<Item = Self> {
        self.faces.chunks(length).map(move |faces| Self { faces, ..self })
    }
}

/// The faces of the world's own objects, and those of each model, sorted by object and by number.
pub(super) struct Faces<'a> {
    geometry: &'a Geometry,
    in_world: Vec<Face<'a>>,
    in_models: Vec<Vec<Face<'a>>>,
}

impl<'a> Faces<'a> {
    pub fn of(geometry: &'a Geometry) -> Self {
        let sorted = |tree: &'a Tree| {
            let face = |item: &'a Item| {
                let (hit, is_single_sided) = (item.hit(None), item.is_single_sided());
                let object = geometry.parts[hit.part].object as u32;
                Face { item, object, number: hit.face as u32, is_single_sided }
            };
            let mut faces = Vec::from_iter(tree.primitives().map(face));
            faces.par_sort_unstable_by_key(|face| {
                u64::from(face.object) << 32 | u64::from(face.number)
            });
            faces
        };
        let in_models = geometry.accel.models.iter().map(|tree| sorted(tree)).collect();
        Self { geometry, in_world: sorted(&geometry.accel.world), in_models }
    }

    /// Each appearance of an object whose box is not wholly outside the view.
    pub fn objects_in_view<'s>(&'s self, view: &'s View) -> impl Iterator<Item = Run<'s, 'a>> {
        let geometry = self.geometry;
        let by_object =
            |faces: &'s Vec<Face<'a>>| Vec::from_iter(faces.chunk_by(|a, b| a.object == b.object));
        let in_models = Vec::from_iter(self.in_models.iter().map(by_object));
        let instanced =
            geometry.accel.instances.iter().enumerate().flat_map(move |(index, instance)| {
                in_models[instance.model]
                    .clone()
                    .into_iter()
                    .map(move |faces| Run { faces, instance: Some(index) })
            });
        let own = by_object(&self.in_world).into_iter().map(|faces| Run { faces, instance: None });
        own.chain(instanced).filter(move |object| {
            let hit = object.hit();
            view.may_see(
                &geometry.object_to_world(&hit).bounds(&geometry.parts[hit.part].shape.bounds()),
            )
        })
    }
}
