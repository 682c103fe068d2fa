//! From the scene graph to trees that rays can walk.
//!
//! A group that appears once is transformed into the world's tree. One that appears more often
//! gets a tree of its own, a model, which all its instances share.

use super::graph::{Group, GroupId, MaterialId, Object, Placement, SceneGraph};
use super::{Appearance, Coating, Geometry, Part};
use crate::accel::{Accel, Instance, InstructionSet, Item, Tree, prefer_huge_pages};
use crate::material::Material;
use crate::math::{Bounds, Point64, Transform};
use crate::shape::Primitive;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::sync::{Mutex, PoisonError};

/// What assembling leaves to report.
pub(crate) struct Assembled {
    pub geometry: Geometry,
    /// Faces without area, or with a corner that is not finite. Each group's count once.
    pub skipped_faces: usize,
}

impl SceneGraph {
    /// `center` becomes the world's origin, since `f32` is finest there.
    pub fn assemble(
        self,
        root: GroupId,
        center: Point64,
        instruction_set: InstructionSet,
    ) -> Assembled {
        let to_world = Transform::translation(-center.coords);
        let placements = self.placements(root);
        self.prepare_tangents(&placements);
        let mut appearance_counts = vec![0u64; self.groups.len()];
        placements.iter().for_each(|placement| appearance_counts[placement.group] += 1);

        let mut assembly =
            Assembly { materials: &self.materials, parts: Vec::new(), skipped_faces: 0 };
        let (mut items, mut models, mut instanced) = (Vec::new(), Vec::new(), Vec::new());
        let mut model_of: Vec<Option<(usize, Point64)>> = vec![None; self.groups.len()];
        for placement in placements {
            let (group, transform) =
                (&self.groups[placement.group], placement.transform.then(&to_world));
            let can_be_transformed = transform.keeps_angles()
                || !group.objects.iter().any(|object| object.shape.is_round());
            if appearance_counts[placement.group] == 1 && can_be_transformed {
                assembly.add(group, &transform, Some(placement.material.unwrap_or(0)), &mut items);
                continue;
            }
            let (model, center) = *model_of[placement.group].get_or_insert_with(|| {
                let (center, mut items) = (center_of(group), Vec::new());
                assembly.add(group, &Transform::translation(-center.coords), None, &mut items);
                models.push(items);
                (models.len() - 1, center)
            });
            let to_world = Transform::translation(center.coords).then(&transform);
            instanced
                .push((model, Appearance { to_world, material: placement.material.unwrap_or(0) }));
        }

        let models: Vec<Tree> = models.into_par_iter().map(Tree::new).collect();
        instanced.retain(|(model, _)| !models[*model].is_empty());
        items.extend(instanced.iter().enumerate().map(|(index, (model, appearance))| {
            Item::instance(
                index,
                &models[*model],
                &appearance.to_world,
                self.materials[appearance.material].is_opaque(),
            )
        }));
        let instances = instanced
            .iter()
            .map(|(model, appearance)| Instance::new(*model, &appearance.to_world))
            .collect();
        let Assembly { parts, skipped_faces, .. } = assembly;
        let geometry = Geometry {
            accel: Accel { world: Tree::new(items), models, instances, instruction_set },
            parts,
            appearances: instanced.into_iter().map(|(_, appearance)| appearance).collect(),
            uses_footprints: self
                .materials
                .iter()
                .flat_map(Material::textures)
                .any(|texture| texture.uses_footprint()),
            object_count: self
                .groups
                .iter()
                .zip(&appearance_counts)
                .map(|(group, count)| group.objects.len() as u64 * count)
                .sum(),
            triangle_count: self
                .groups
                .iter()
                .zip(appearance_counts)
                .map(|(group, count)| triangles_in(group) * count)
                .sum(),
            materials: self
                .materials
                .iter()
                .map(|material| Coating {
                    finish: material.untextured_finish(),
                    is_textured: material.textures().next().is_some(),
                    material: material.clone(),
                })
                .collect(),
        };
        Assembled { geometry, skipped_faces }
    }

    /// Gives tangents to each mesh that appears with a normal map.
    fn prepare_tangents(&self, placements: &[Placement]) {
        let mut seen = FxHashSet::default();
        for placement in
            placements.iter().filter(|placement| seen.insert((placement.group, placement.material)))
        {
            self.groups[placement.group].objects.par_iter().for_each(|object| {
                let materials =
                    object.materials.iter().filter_map(|material| material.or(placement.material));
                let map = materials
                    .filter_map(|material| self.materials[material].normal_map.as_ref())
                    .next();
                if let (Some(map), Some(mesh)) = (map, object.shape.mesh()) {
                    mesh.ensure_tangents(map.texture.uv_set);
                }
            });
        }
    }
}

fn center_of(group: &Group) -> Point64 {
    let boxes = group.objects.iter().map(|object| object.transform.bounds(&object.shape.bounds()));
    boxes
        .filter(Bounds::is_finite)
        .reduce(Bounds::union)
        .map_or_else(Point64::origin, |bounds| bounds.center())
}

fn triangles_in(group: &Group) -> u64 {
    let is_triangles = |object: &&Object| {
        object.shape.mesh().is_some()
            || matches!(
                object.shape.primitive(0, &Transform::identity()),
                Some(Primitive::Triangle(_))
            )
    };
    group.objects.iter().filter(is_triangles).map(|object| object.shape.face_count() as u64).sum()
}

struct Assembly<'a> {
    materials: &'a [Material],
    parts: Vec<Part>,
    skipped_faces: usize,
}

impl Assembly<'_> {
    /// Adds a group's own objects to the items of a tree.
    fn add(
        &mut self,
        group: &Group,
        group_to_tree: &Transform,
        inherited: Option<MaterialId>,
        items: &mut Vec<Item>,
    ) {
        for object in &group.objects {
            let (shape, first_part) = (&object.shape, self.parts.len());
            let to_tree = object.transform.then(group_to_tree);
            let is_mixed = object.materials.len() > 1
                && (0..shape.face_count()).any(|face| shape.face_slot(face).is_none());
            self.parts.extend(object.materials.iter().map(|material| Part {
                shape: shape.clone(),
                to_tree,
                normal_to_tree: to_tree.normal_matrix(),
                material: material.or(inherited),
                is_mixed,
                has_normals: shape.mesh().is_some_and(|mesh| !mesh.normals.values.is_empty()),
                has_colors: shape.is_colored(),
                is_gouraud: object.is_gouraud,
            }));

            // A part that takes its instance's material leaves the question to the instance.
            let is_opaque = |part: &Part| {
                part.material.is_none_or(|material| self.materials[material].is_opaque())
            };
            let opaque_slots: Vec<bool> = self.parts[first_part..].iter().map(is_opaque).collect();
            let item = |face: usize| {
                let (slot, is_opaque) = match is_mixed {
                    true => (0, !opaque_slots.contains(&false)),
                    false => shape
                        .face_slot(face)
                        .map_or((0, opaque_slots[0]), |slot| (slot, opaque_slots[slot])),
                };
                let is_single_sided = object.materials[slot]
                    .is_some_and(|material| self.materials[material].is_single_sided);
                Some(
                    Item::primitive(
                        shape.primitive(face, &to_tree)?,
                        first_part + slot,
                        face,
                        is_opaque,
                    )
                    .single_sided(is_single_sided),
                )
            };
            let (first, count) = (items.len(), shape.face_count());
            if count < 4096 {
                items.extend((0..count).filter_map(item));
            } else {
                extend_with_some(items, count, item);
            }
            self.skipped_faces += first + count - items.len();
        }
    }
}

/// Appends the items that `item` gives for `0..count`. They are made in parallel, right in their
/// places; so where there is none the first stands in, until the gaps are closed.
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
            stand_in
        })
    }));
    let mut gaps = gaps.into_inner().unwrap_or_else(PoisonError::into_inner);
    gaps.sort_unstable();
    for gap in gaps.into_iter().rev() {
        items.swap_remove(gap);
    }
}
