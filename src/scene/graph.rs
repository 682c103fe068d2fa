//! The scene graph: groups of objects, each of which may appear many times within others.

use super::{Combination, ObjectSource, Provenance};
use crate::material::Material;
use crate::math::{Bounds, Transform};
use crate::shape::Shape;
use smallvec::SmallVec;
use std::sync::Arc;

/// The number of faces from which an object counts as heavy. A BVH over fewer is quick to rebuild.
const OWN_BVH_MIN_FACES: usize = 1000;

pub(crate) type MaterialId = usize;
pub(crate) type GroupId = usize;

#[derive(Clone)]
pub(crate) struct Object {
    pub shape: Arc<dyn Shape>,
    /// The transform from the shape's coordinates to its group's. It is larger than all the rest, so
    /// objects without a transform of their own share that of the group around them.
    pub transform: Arc<Transform>,
    /// A material for each of the shape's slots. `None` inherits that of the group's placement.
    pub materials: SmallVec<[Option<MaterialId>; 1]>,
    /// Whether it has Gouraud shading: lit at its triangles' corners, and interpolated between
    /// them.
    pub is_gouraud: bool,
    pub casts_shadow: bool,
    pub provenance: Provenance,
}

/// One appearance of a group.
#[derive(Clone, Copy)]
pub(crate) struct Placement {
    pub group: GroupId,
    pub transform: Transform,
    /// The material for those of the group's objects that have none of their own.
    pub material: Option<MaterialId>,
    /// If this is false, none of the group's objects casts a shadow here.
    pub casts_shadow: bool,
    pub provenance: Provenance,
}

impl Placement {
    /// A placement that gives the group neither a material nor a provenance.
    pub fn of(group: GroupId, transform: Transform) -> Self {
        Self {
            group,
            transform,
            material: None,
            casts_shadow: true,
            provenance: Provenance::default(),
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Group {
    pub objects: Vec<Object>,
    pub combinations: Vec<Combination>,
    pub children: Vec<Placement>,
    /// The material for those of its own objects that neither have nor inherit one, in place of the
    /// scene's default.
    pub default_material: Option<MaterialId>,
}

impl Group {
    /// The number of its own objects, of which a combination is one.
    pub(super) fn object_count(&self) -> usize {
        self.objects.len() + self.combinations.len()
    }

    /// Its own objects, and those that its combinations are made of.
    pub(super) fn objects_and_pieces(&self) -> impl Iterator<Item = &Object> {
        let pieces = self.combinations.iter().flat_map(|combination| combination.pieces.iter());
        self.objects.iter().chain(pieces.map(|piece| &piece.object))
    }

    /// The box around each of its own objects that is finite.
    pub(super) fn boxes(&self) -> impl Iterator<Item = Bounds<f64>> {
        let objects =
            self.objects.iter().map(|object| object.transform.bounds(&object.shape.bounds()));
        let combinations =
            self.combinations.iter().map(|own| own.transform.bounds(&own.csg.bounds));
        objects.chain(combinations).filter(Bounds::is_finite)
    }
}

/// All groups and materials of a scene. A group can hold only groups that were added before it, so
/// there are no cycles.
pub(crate) struct SceneGraph {
    pub(super) groups: Vec<Group>,
    /// For each group, the number of placements when all nested groups are expanded.
    expansions: Vec<u64>,
    /// For each group, the number of objects when all nested groups are expanded.
    object_counts: Vec<u64>,
    /// The scene's materials. The first is the default material.
    pub materials: Vec<Material>,
    pub sources: Vec<ObjectSource>,
    /// Whether the objects change from frame to frame. Objects with many faces then get BVHs of
    /// their own, which later frames can reuse.
    pub is_animated: bool,
}

impl Default for SceneGraph {
    fn default() -> Self {
        Self {
            groups: Vec::new(),
            expansions: Vec::new(),
            object_counts: Vec::new(),
            materials: vec![Material::default()],
            sources: Vec::new(),
            is_animated: false,
        }
    }
}

impl SceneGraph {
    pub fn add_material(&mut self, mut material: Material) -> MaterialId {
        material.prepare_textures();
        self.materials.push(material);
        self.materials.len() - 1
    }

    pub fn add_group(&mut self, mut group: Group) -> GroupId {
        // A round shape under a non-uniform scale or a shear is no longer that shape. It becomes an
        // instance, so that the rays are transformed instead.
        self.move_to_own_groups(&mut group, |object| {
            object.shape.is_round() && !object.transform.keeps_angles()
        });
        self.expansions.push(
            group
                .children
                .iter()
                .fold(1u64, |sum, child| sum.saturating_add(self.expansions[child.group])),
        );
        self.object_counts.push(self.rank_contents(&mut group));
        self.groups.push(group);
        self.groups.len() - 1
    }

    /// Ranks a group's objects and children in the order of the file, and returns the number of
    /// objects with all children expanded. Sources are recorded in file order, so they are the sort
    /// key. An imported model's meshes have no source, and keep their existing order.
    fn rank_contents(&self, group: &mut Group) -> u64 {
        let objects = group.objects.iter_mut().map(|object| (&mut object.provenance, 1));
        let combinations = group.combinations.iter_mut().map(|own| (&mut own.provenance, 1));
        let children = group
            .children
            .iter_mut()
            .map(|child| (&mut child.provenance, self.object_counts[child.group]));
        let mut contents = Vec::from_iter(objects.chain(combinations).chain(children));
        contents.sort_by_key(|(provenance, _)| provenance.inner);
        contents.into_iter().fold(0, |before, (provenance, count)| {
            provenance.rank = before;
            before.saturating_add(count)
        })
    }

    /// Adds a group of objects that the scene lists, each of which may move by itself.
    pub fn add_listed(&mut self, mut group: Group) -> GroupId {
        if self.is_animated {
            self.move_to_own_groups(&mut group, |object| {
                object.shape.face_count() >= OWN_BVH_MIN_FACES
            });
        }
        self.add_group(group)
    }

    /// Moves each object for which `is_apart` holds into a child group of its own.
    fn move_to_own_groups(&mut self, group: &mut Group, is_apart: impl Fn(&Object) -> bool) {
        for object in group.objects.extract_if(.., |object| is_apart(object)) {
            let (transform, provenance) = (*object.transform, object.provenance);
            let alone = Group {
                objects: vec![Object { transform: Arc::new(Transform::identity()), ..object }],
                default_material: group.default_material,
                ..Group::default()
            };
            group
                .children
                .push(Placement { provenance, ..Placement::of(self.add_group(alone), transform) });
        }
    }

    /// Whether a group should be an instance even if it appears only once. That holds for a heavy
    /// group in an animation, whose BVH can then be reused when it moves.
    pub(super) fn prefers_instance(&self, group: &Group) -> bool {
        self.is_animated
            && group.objects_and_pieces().map(|object| object.shape.face_count()).sum::<usize>()
                >= OWN_BVH_MIN_FACES
    }

    /// Whether any object has colours at its vertices.
    pub fn has_vertex_colors(&self) -> bool {
        self.groups
            .iter()
            .flat_map(Group::objects_and_pieces)
            .any(|object| object.shape.is_colored())
    }

    /// The number of placements in a group when all nested groups are expanded.
    pub fn expansion(&self, group: GroupId) -> u64 {
        self.expansions[group]
    }

    /// The number of objects in a group when all nested groups are expanded.
    pub fn object_count(&self, group: GroupId) -> u64 {
        self.object_counts[group]
    }

    /// Every appearance of a group with objects of its own under `root`, in `root`'s coordinates.
    /// A child's matrix is its parent's times its own.
    pub(super) fn placements(&self, root: GroupId) -> Vec<Placement> {
        let mut pending = vec![Placement::of(root, Transform::identity())];
        let mut found = Vec::new();
        while let Some(parent) = pending.pop() {
            pending.extend(self.groups[parent.group].children.iter().rev().map(|child| {
                Placement {
                    group: child.group,
                    transform: child.transform.then(&parent.transform),
                    material: child.material.or(parent.material),
                    casts_shadow: child.casts_shadow && parent.casts_shadow,
                    provenance: child.provenance.within(parent.provenance),
                }
            }));
            if self.groups[parent.group].object_count() > 0 {
                found.push(parent);
            }
        }
        found
    }

    /// Bounding boxes for the finite objects under `root`: one for each of the root's own objects,
    /// and one for each appearance of another group.
    pub fn boxes(&self, root: GroupId) -> Vec<Bounds<f64>> {
        let boxes_in = |group: GroupId| self.groups[group].boxes();
        let mut of_group = vec![None; self.groups.len()];
        let placed =
            self.placements(root).into_iter().filter(|placement| placement.group != root).map(
                |placement| {
                    let local = of_group[placement.group].get_or_insert_with(|| {
                        boxes_in(placement.group).fold(Bounds::empty(), Bounds::union)
                    });
                    placement.transform.bounds(local)
                },
            );
        placed.filter(Bounds::is_finite).chain(boxes_in(root)).collect()
    }
}
