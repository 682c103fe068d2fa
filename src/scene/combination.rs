//! A union, an intersection or a difference in the scene graph.

use super::Provenance;
use super::cache::Key;
use super::graph::{GroupId, MaterialId, Object, Placement, SceneGraph};
use crate::math::Transform;
use crate::shape::csg::{Component, Csg};
use std::sync::Arc;

/// A CSG, and the objects whose faces it numbers. They are shaded as they would be alone, but count
/// as one object and as one body.
#[derive(Clone)]
pub(crate) struct Combination {
    pub csg: Arc<Csg>,
    /// The objects, in the order of their faces.
    pub pieces: Arc<[Piece]>,
    /// A hash of all that the CSG was made from.
    pub key: Key,
    /// The number of CSGs that lie one within another in it, itself included.
    pub depth: usize,
    /// The index of its [source](super::ObjectSource).
    pub source: usize,
    pub transform: Arc<Transform>,
    pub casts_shadow: bool,
    pub provenance: Provenance,
}

impl Combination {
    /// The placement of its pieces, where its group has this placement.
    pub(super) fn placement_within(&self, of_group: &Placement) -> Placement {
        Placement {
            transform: self.transform.then(&of_group.transform),
            casts_shadow: self.casts_shadow && of_group.casts_shadow,
            provenance: self.provenance.within(of_group.provenance),
            ..*of_group
        }
    }
}

/// One object of a combination. It has two transforms: from its shape to the space in which its
/// textures lie, and the object's own, from there to the CSG. Inheriting a material changes that
/// space, and so both transforms, but not their product.
#[derive(Clone)]
pub(crate) struct Piece {
    pub object: Object,
    pub to_texture_space: Transform,
    /// See [`Component::is_reversed`].
    pub is_reversed: bool,
}

impl Piece {
    pub fn new(object: Object) -> Self {
        Self { object, to_texture_space: Transform::identity(), is_reversed: false }
    }

    /// Gives it a material wherever it has none. The textures then lie in the coordinates that
    /// `to_csg` takes to the CSG's.
    pub fn inherit(&mut self, material: Option<MaterialId>, to_csg: &Arc<Transform>) {
        if self.object.materials.contains(&None) {
            self.to_texture_space =
                self.to_texture_space.then(&self.object.transform).then(&to_csg.inverse());
            self.object.transform = to_csg.clone();
            self.object.materials.iter_mut().for_each(|own| *own = own.or(material));
        }
    }

    /// The object that stands for it in shading.
    pub(super) fn shaded(&self) -> Object {
        let Self { ref object, to_texture_space, is_reversed } = *self;
        let shape =
            Arc::new(Component { shape: object.shape.clone(), to_texture_space, is_reversed });
        Object { shape, provenance: object.provenance.unranked(), ..object.clone() }
    }
}

/// Something that a group holds, with all instances around it resolved.
pub(crate) enum Member {
    Object(Object),
    /// A combination, and the placement that takes its pieces to where they appear.
    Combination(Combination, Box<Placement>),
}

impl SceneGraph {
    /// All objects and combinations under a group, in its coordinates and in the order of the file.
    pub fn members(&self, root: GroupId) -> Vec<Member> {
        let mut ranked = Vec::new();
        for placement in self.placements(root) {
            let group = &self.groups[placement.group];
            for object in &group.objects {
                let placed = object.placed(&placement);
                ranked.push((placed.provenance.rank, Member::Object(placed)));
            }
            for own in &group.combinations {
                let whole = Box::new(own.placement_within(&placement));
                ranked.push((whole.provenance.rank, Member::Combination(own.clone(), whole)));
            }
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, member)| member).collect()
    }
}

impl Object {
    /// The object as it appears through a placement of its group.
    pub fn placed(&self, placement: &Placement) -> Self {
        Self {
            transform: Arc::new(self.transform.then(&placement.transform)),
            materials: self.materials.iter().map(|own| own.or(placement.material)).collect(),
            casts_shadow: self.casts_shadow && placement.casts_shadow,
            provenance: self.provenance.within(placement.provenance),
            ..self.clone()
        }
    }
}
