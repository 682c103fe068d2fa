//! Everything that one BVH is built from. Equal inputs give equal trees, so the input's hash is the
//! key under which its tree is cached.

use super::cache::{Key, key};
use crate::accel::{Item, ItemSource, Tree};
use crate::math::{Bounds, Transform};
use crate::shape::{Shape, csg::PlacedCsg, mesh::Mesh};
use rayon::prelude::*;
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

#[derive(Default)]
pub(super) struct BvhInput {
    pub faces: Vec<Faces>,
    pub instances: Vec<InstanceInput>,
    pub csgs: Vec<CsgInput>,
}

/// The faces of one object.
pub(super) struct Faces {
    pub shape: Arc<dyn Shape>,
    pub to_tree: Arc<Transform>,
    pub first_part: usize,
    /// The index of the scene's object that they belong to. All meshes of a model have the same.
    pub source: Option<u32>,
    /// Whether the material changes within a face.
    pub is_mixed: bool,
    pub casts_shadow: bool,
    /// See [`Shape::is_costly`].
    pub is_costly: bool,
    /// For each of the shape's material slots, whether it is opaque and whether it is single-sided.
    pub slots: SmallVec<[(bool, bool); 8]>,
}

/// An instance of a model.
pub(super) struct InstanceInput {
    pub model: Arc<Tree>,
    pub to_world: Transform,
    pub is_opaque: bool,
    pub casts_shadow: bool,
}

/// A CSG, and the faces of the objects that it is made of.
pub(super) struct CsgInput {
    pub csg: Arc<PlacedCsg>,
    /// Each build makes the CSG and its faces' shapes anew, so this stands for their addresses.
    pub key: Key,
    pub faces: Vec<Faces>,
}

#[derive(Clone)]
pub(crate) struct BuiltTree {
    pub(super) tree: Arc<Tree>,
    /// The number of faces that were left out and [will be missed](BvhInput::missed_faces).
    pub(super) skipped_faces: usize,
    /// The cache key hashes the addresses of the input's shapes and models. Holding the input keeps
    /// them alive, so that the addresses cannot be reused.
    _input: Arc<BvhInput>,
}

impl Hash for BvhInput {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        for faces in &self.faces {
            (Arc::as_ptr(&faces.shape).addr(), faces).hash(hasher);
        }
        for CsgInput { csg, key, faces } in &self.csgs {
            (key, csg.transform, csg.source, faces).hash(hasher);
        }
        for InstanceInput { model, to_world, is_opaque, casts_shadow } in &self.instances {
            (Arc::as_ptr(model).addr(), to_world, is_opaque, casts_shadow).hash(hasher);
        }
    }
}

/// All but the shape.
impl Hash for Faces {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let Self { to_tree, first_part, is_mixed, casts_shadow, slots, .. } = self;
        (to_tree, first_part, is_mixed, casts_shadow, slots).hash(hasher);
    }
}

impl BvhInput {
    pub fn key(&self) -> Key {
        key(self)
    }

    pub fn build(mut self) -> BuiltTree {
        self.faces.retain(|faces| faces.shape.face_count() > 0);
        let mut starts = vec![0];
        for faces in &self.faces {
            starts.push(starts[starts.len() - 1] + faces.shape.face_count());
        }
        let instance = |(index, own): (usize, &InstanceInput)| {
            Item::instance(index, &own.model, &own.to_world, own.is_opaque)
                .casting_shadow(own.casts_shadow)
        };
        let mut others: Vec<_> =
            self.instances.par_iter().enumerate().with_min_len(4096).map(instance).collect();
        let mut csg_faces = Vec::new();
        for CsgInput { csg, faces, .. } in &self.csgs {
            others.push(Item::csg(csg.clone(), csg_faces.len()));
            for own in faces {
                let numbers = (0..own.shape.face_count()).into_par_iter().with_min_len(4096);
                csg_faces.par_extend(numbers.map(|face| own.item(face)));
            }
        }
        let has_costly_faces = self.faces.iter().any(|faces| faces.is_costly);
        let source = Numbered { faces: &self.faces, starts, others, has_costly_faces };
        let tree = Tree::new(&source).with_csg_faces(csg_faces);
        BuiltTree {
            skipped_faces: self.missed_faces(source.count() - tree.len()),
            tree: Arc::new(tree),
            _input: Arc::new(self),
        }
    }

    /// Of the `skipped` faces that the tree has left out, the number that will be missed.
    ///
    /// Most large meshes have some faces without area, which would not have been seen anyway. They
    /// count only where they are half of an object or more. A face with a corner that is not finite
    /// leaves a hole, and always counts.
    fn missed_faces(&self, skipped: usize) -> usize {
        let lost = |Faces { shape, to_tree, .. }: &Faces| {
            (0..shape.face_count())
                .filter(|&face| shape.face_bounds(face, to_tree).is_none())
                .count()
        };
        let missed = |object: &[Faces]| {
            let all: usize = object.iter().map(|faces| faces.shape.face_count()).sum();
            let lost = if 2 * skipped >= all { object.iter().map(lost).sum() } else { 0 };
            let meshes = object.iter().filter_map(|faces| faces.shape.mesh());
            if 2 * lost >= all { lost } else { meshes.map(Mesh::faces_not_finite).sum() }
        };
        match skipped {
            0 => 0,
            _ => self.faces.chunk_by(|a, b| a.source == b.source).map(missed).sum(),
        }
    }
}

/// The faces of all objects, and then the instances and the CSGs, numbered from 0.
struct Numbered<'a> {
    faces: &'a [Faces],
    /// The number of each object's first face, and then that of the first of the others.
    starts: Vec<usize>,
    others: Vec<Item>,
    /// Most scenes have no costly faces, and are spared looking for them.
    has_costly_faces: bool,
}

impl Numbered<'_> {
    /// The object and the face that have this number, or else its index among the others.
    #[inline(always)]
    fn face(&self, number: usize) -> Result<(&Faces, usize), usize> {
        // Each object has a face, so its index is at most the number, and is less by at most the
        // faces that the objects have beyond one each. Among a million spheres that leaves few.
        let objects = self.faces.len();
        let (high, beyond) = (number.min(objects), self.starts[objects] - objects);
        let low = number.saturating_sub(beyond).min(high);
        let object = low + self.starts[low + 1..high + 1].partition_point(|&start| start <= number);
        let index = number - self.starts[object];
        self.faces.get(object).map(|faces| (faces, index)).ok_or(index)
    }
}

impl ItemSource for Numbered<'_> {
    fn count(&self) -> usize {
        self.starts[self.faces.len()] + self.others.len()
    }

    #[inline]
    fn bounds(&self, number: usize) -> Option<Bounds> {
        match self.face(number) {
            Ok((faces, face)) => faces.shape.face_bounds(face, &faces.to_tree),
            Err(index) => Some(self.others[index].bounds()),
        }
    }

    #[inline]
    fn is_costly(&self, number: usize) -> bool {
        number >= self.starts[self.faces.len()]
            || (self.has_costly_faces && self.face(number).is_ok_and(|(faces, _)| faces.is_costly))
    }

    #[inline]
    fn item(&self, number: usize) -> Item {
        match self.face(number) {
            Ok((faces, face)) => faces.item(face),
            Err(index) => self.others[index].clone(),
        }
    }
}

impl Faces {
    #[inline(always)]
    fn item(&self, face: usize) -> Item {
        let slot = if self.is_mixed { 0 } else { self.shape.face_slot(face).unwrap_or(0) };
        let (is_opaque, is_single_sided) = self.slots[slot];
        let is_opaque =
            if self.is_mixed { self.slots.iter().all(|slot| slot.0) } else { is_opaque };
        let primitive = self.shape.primitive(face, &self.to_tree).expect("the face has bounds");
        Item::primitive(primitive, self.first_part + slot, face, is_opaque)
            .single_sided(is_single_sided)
            .casting_shadow(self.casts_shadow)
    }
}
