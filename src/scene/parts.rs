//! From a group's objects to their faces, which go into a BVH, and to their parts, by which they
//! are shaded.

use super::bvh_input::{BvhInput, CsgInput, Faces};
use super::graph::{MaterialId, Object, Placement, SceneGraph};
use super::{Combination, ObjectPart};
use crate::math::Transform;
use crate::shape::csg::PlacedCsg;
use std::sync::Arc;

impl SceneGraph {
    /// Adds the own objects of a group that is placed in a BVH to the input for that, and appends
    /// their parts to `parts`.
    pub(super) fn add_contents(
        &self,
        placement: &Placement,
        input: &mut BvhInput,
        parts: &mut Vec<ObjectPart>,
    ) {
        let group = &self.groups[placement.group];
        // Consecutive objects that share a transform go on sharing it in the tree.
        let mut last: Option<(&Arc<Transform>, Arc<Transform>)> = None;
        parts.reserve(group.objects.len());
        input.faces.reserve(group.objects.len());
        for object in &group.objects {
            last.take_if(|(own, _)| !Arc::ptr_eq(own, &object.transform));
            let composed =
                || (&object.transform, Arc::new(object.transform.then(&placement.transform)));
            let to_tree = last.get_or_insert_with(composed).1.clone();
            let whole = Whole {
                number: next_number(parts),
                is_unbounded: !object.shape.bounds().is_finite(),
                is_in_csg: false,
            };
            input.faces.push(self.faces(object, to_tree, placement, whole, parts));
        }
        for combination in &group.combinations {
            input.csgs.push(self.csg_input(combination, placement, parts));
        }
    }

    fn csg_input(
        &self,
        combination: &Combination,
        of_group: &Placement,
        parts: &mut Vec<ObjectPart>,
    ) -> CsgInput {
        let Combination { csg, pieces, key, source, .. } = combination;
        let placement = combination.placement_within(of_group);
        let whole = Whole {
            number: next_number(parts),
            is_unbounded: !csg.bounds.is_finite(),
            is_in_csg: true,
        };
        let faces = pieces.iter().map(|piece| {
            let to_tree = Arc::new(piece.object.transform.then(&placement.transform));
            self.faces(&piece.shaded(), to_tree, &placement, whole, parts)
        });
        let csg = Arc::new(PlacedCsg {
            csg: csg.clone(),
            transform: placement.transform,
            source: *source,
        });
        CsgInput { csg, key: *key, faces: faces.collect() }
    }

    /// The faces of one object, whose parts are appended to `parts`.
    fn faces(
        &self,
        object: &Object,
        to_tree: Arc<Transform>,
        placement: &Placement,
        whole: Whole,
        parts: &mut Vec<ObjectPart>,
    ) -> Faces {
        let (shape, first_part, inherited) = (&object.shape, parts.len(), placement.material);
        let is_mixed = object.materials.len() > 1
            && (0..shape.face_count()).any(|face| shape.face_slot(face).is_none());
        let (is_flat, casts_shadow) =
            (shape.is_flat(), object.casts_shadow && placement.casts_shadow);
        let position_error = (shape.position_error() * to_tree.linear.amax()) as f32;
        let provenance = object.provenance.within(placement.provenance);
        parts.extend(object.materials.iter().map(|material| ObjectPart {
            object: whole.number,
            provenance,
            shape: shape.clone(),
            to_tree: to_tree.clone(),
            normal_to_tree: to_tree.normal_matrix(),
            material: material.or(inherited),
            is_mixed,
            has_normals: shape.has_normals(),
            has_colors: shape.is_colored(),
            is_gouraud: object.is_gouraud,
            casts_shadow,
            is_flat,
            is_unbounded: whole.is_unbounded,
            is_in_csg: whole.is_in_csg,
            position_error,
        }));
        // A part that inherits its instance's material is marked opaque here, so that the
        // instance's own flag decides.
        let slot = |own: &Option<MaterialId>| {
            (
                own.or(inherited).is_none_or(|id| self.materials[id].blocks_shadow_rays()),
                own.or(inherited).is_some_and(|id| self.materials[id].is_single_sided),
            )
        };
        let slots = object.materials.iter().map(slot).collect();
        Faces {
            shape: shape.clone(),
            to_tree,
            first_part,
            source: provenance.inner,
            is_mixed,
            casts_shadow,
            is_costly: shape.is_costly(),
            slots,
        }
    }
}

/// What all parts of one object, or of all pieces of one combination, have in common.
#[derive(Clone, Copy)]
struct Whole {
    number: usize,
    is_unbounded: bool,
    is_in_csg: bool,
}

/// The number of the object that follows those of these parts.
pub(super) fn next_number(parts: &[ObjectPart]) -> usize {
    parts.last().map_or(0, |part| part.object + 1)
}
