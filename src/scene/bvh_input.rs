//! Everything that one BVH is built from. Equal inputs give equal trees, so the input's hash is the
//! key under which its tree is cached.

use super::cache::{Key, key};
use crate::accel::{Item, Tree, prefer_huge_pages};
use crate::math::Transform;
use crate::shape::Shape;
use rayon::prelude::*;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Default)]
pub(super) struct BvhInput {
    pub faces: Vec<Faces>,
    pub instances: Vec<InstanceInput>,
}

/// The faces of one object.
pub(super) struct Faces {
    pub shape: Arc<dyn Shape>,
    pub to_tree: Transform,
    pub first_part: usize,
    /// Whether the material changes within a face.
    pub is_mixed: bool,
    /// For each of the shape's material slots, whether it is opaque and whether it is single-sided.
    pub slots: Vec<(bool, bool)>,
}

/// An instance of a model.
pub(super) struct InstanceInput {
    pub model: Arc<Tree>,
    pub to_world: Transform,
    pub is_opaque: bool,
}

#[derive(Clone)]
pub(crate) struct BuiltTree {
    pub(super) tree: Arc<Tree>,
    /// The number of faces left out for having no area, or a corner that is not finite.
    pub(super) skipped_faces: usize,
    /// The cache key hashes the addresses of the input's shapes and models. Holding the input keeps
    /// them alive, so that the addresses cannot be reused.
    _input: Arc<BvhInput>,
}

impl Hash for BvhInput {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let bits = |transform: &Transform| -> [u64; 12] {
            let (linear, shift) = (transform.linear, transform.shift);
            std::array::from_fn(|k| if k < 9 { linear[k] } else { shift[k - 9] }.to_bits())
        };
        for Faces { shape, to_tree, first_part, is_mixed, slots } in &self.faces {
            (Arc::as_ptr(shape).addr(), bits(to_tree), first_part, is_mixed, slots).hash(hasher);
        }
        for InstanceInput { model, to_world, is_opaque } in &self.instances {
            (Arc::as_ptr(model).addr(), bits(to_world), is_opaque).hash(hasher);
        }
    }
}

impl BvhInput {
    pub fn key(&self) -> Key {
        key(self)
    }

    pub fn build(self) -> BuiltTree {
        let mut items = Vec::new();
        for faces in &self.faces {
            match faces.shape.face_count() {
                count @ ..4096 => items.extend((0..count).filter_map(|face| faces.item(face))),
                count => extend_with_some(&mut items, count, |face| faces.item(face)),
            }
        }
        let skipped_faces =
            self.faces.iter().map(|faces| faces.shape.face_count()).sum::<usize>() - items.len();
        let instance = |(index, instance): (usize, &InstanceInput)| {
            Item::instance(index, &instance.model, &instance.to_world, instance.is_opaque)
        };
        items.extend(self.instances.iter().enumerate().map(instance));
        BuiltTree { tree: Arc::new(Tree::new(items)), skipped_faces, _input: Arc::new(self) }
    }
}

impl Faces {
    #[inline]
    fn item(&self, face: usize) -> Option<Item> {
        let slot = if self.is_mixed { 0 } else { self.shape.face_slot(face).unwrap_or(0) };
        let (is_opaque, is_single_sided) = self.slots[slot];
        let is_opaque =
            if self.is_mixed { self.slots.iter().all(|slot| slot.0) } else { is_opaque };
        let primitive = self.shape.primitive(face, &self.to_tree)?;
        Some(
            Item::primitive(primitive, self.first_part + slot, face, is_opaque)
                .single_sided(is_single_sided),
        )
    }
}

/// Appends the items that `item` returns for `0..count`. They are made in parallel and written
/// straight into the vector. Where `item` returns `None`, a copy of the first item fills the gap,
/// and those copies are removed at the end.
fn extend_with_some(
    items: &mut Vec<Item>,
    count: usize,
    item: impl Fn(usize) -> Option<Item> + Sync,
) {
    let Some(stand_in) = (0..count).find_map(&item) else { return };
    let (first, gaps) = (items.len(), Mutex::new(Vec::new()));
    items.reserve(count);
    prefer_huge_pages(items.spare_capacity_mut());
    items.par_extend((0..count).into_par_iter().with_min_len(1024).map(|face| {
        item(face).unwrap_or_else(|| {
            gaps.lock().unwrap_or_else(PoisonError::into_inner).push(first + face);
            stand_in.clone()
        })
    }));
    let mut gaps = gaps.into_inner().unwrap_or_else(PoisonError::into_inner);
    gaps.sort_unstable();
    for gap in gaps.into_iter().rev() {
        items.swap_remove(gap);
    }
}
