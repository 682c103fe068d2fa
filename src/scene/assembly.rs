//! Turning the scene graph into the BVHs that rays traverse.
//!
//! A group that appears once is transformed into the world's tree. One that appears more often
//! gets a tree of its own, a model, which all its instances share.

use super::bvh_input::{BuiltTree, BvhInput, InstanceInput};
use super::cache::Cache;
use super::graph::{Group, GroupId, Object, Placement, SceneGraph};
use super::{Geometry, InstanceShading, PreparedMaterial};
use crate::accel::{Accel, Instance, InstructionSet};
use crate::material::{Material, Medium};
use crate::math::{Bounds, Point64, Transform};
use crate::shape::Primitive;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The result of assembling a scene graph.
pub(crate) struct Assembled {
    pub geometry: Geometry,
    /// The number of faces that were left out and will be missed. A model's faces are counted once,
    /// however many instances it has.
    pub skipped_faces: usize,
}

impl SceneGraph {
    /// Builds the geometry under `root`. The point `center` becomes the world's origin, because
    /// `f32` is most precise there.
    pub fn assemble(
        self,
        root: GroupId,
        center: Point64,
        instruction_set: InstructionSet,
        trees: &mut Cache<BuiltTree>,
    ) -> Assembled {
        let to_world = Transform::translation(-center.coords);
        let placements = self.placements(root);
        self.prepare_tangents(&placements);
        let mut appearance_counts = vec![0u64; self.groups.len()];
        placements.iter().for_each(|placement| appearance_counts[placement.group] += 1);

        let (mut parts, mut world, mut models, mut instanced) =
            (Vec::new(), BvhInput::default(), Vec::new(), Vec::new());
        let mut model_of = FxHashMap::default();
        for Placement { group: id, transform, material, casts_shadow, provenance } in placements {
            let (group, transform) = (&self.groups[id], transform.then(&to_world));
            // A group's own default may be single-sided, which is built into a tree. So the
            // instances that use it do not share their tree with those that have a material.
            let own_default = group.default_material.filter(|_| material.is_none());
            let material = material.or(own_default).unwrap_or(0);
            let can_be_transformed = transform.keeps_angles()
                || !group.objects.iter().any(|object| object.shape.is_round());
            if id == root
                || (appearance_counts[id] == 1
                    && can_be_transformed
                    && !self.prefers_instance(group))
            {
                let material = Some(material);
                let placement =
                    Placement { group: id, transform, material, casts_shadow, provenance };
                self.add_contents(&placement, &mut world, &mut parts);
                continue;
            }
            let (model, center) = *model_of.entry((id, own_default)).or_insert_with(|| {
                let center = center_of(group);
                let centered = Placement::of(id, Transform::translation(-center.coords));
                let mut model = BvhInput::default();
                self.add_contents(
                    &Placement { material: own_default, ..centered },
                    &mut model,
                    &mut parts,
                );
                models.push(model);
                (models.len() - 1, center)
            });
            let to_world = Transform::translation(center.coords).then(&transform);
            instanced
                .push((model, InstanceShading { to_world, material, casts_shadow, provenance }));
        }

        let models = build_all(models, trees);
        instanced.retain(|(model, _)| !models[*model].tree.is_empty());
        world.instances.extend(instanced.iter().map(|(model, appearance)| InstanceInput {
            model: models[*model].tree.clone(),
            to_world: appearance.to_world,
            is_opaque: self.materials[appearance.material].blocks_shadow_rays(),
            casts_shadow: appearance.casts_shadow,
        }));
        let world = build_all(vec![world], trees).remove(0);

        let total = |each: fn(&Group) -> u64| {
            self.groups
                .iter()
                .zip(&appearance_counts)
                .map(|(group, count)| each(group) * count)
                .sum()
        };
        let (object_count, triangle_count) =
            (total(|group| group.object_count() as u64), total(triangles_in));
        let uses_differentials = (self.materials.iter().flat_map(Material::textures))
            .any(|texture| texture.uses_differentials());
        let has_media =
            self.materials.iter().filter_map(Material::medium).any(Medium::must_be_tracked);
        let geometry = Geometry {
            accel: Accel {
                world: world.tree,
                models: models.iter().map(|model| model.tree.clone()).collect(),
                instances: instanced
                    .iter()
                    .map(|(model, instance)| Instance::new(*model, &instance.to_world))
                    .collect(),
                instruction_set,
            },
            parts,
            instance_shading: instanced.into_iter().map(|(_, appearance)| appearance).collect(),
            uses_differentials,
            has_media,
            has_gloss: self.materials.iter().any(Material::has_gloss),
            object_count,
            triangle_count,
            materials: self.materials.into_iter().map(PreparedMaterial::of).collect(),
            sources: self.sources,
        };
        let skipped_faces =
            world.skipped_faces + models.iter().map(|model| model.skipped_faces).sum::<usize>();
        Assembled { geometry, skipped_faces }
    }

    /// Gives tangents to each mesh that appears with a normal map.
    fn prepare_tangents(&self, placements: &[Placement]) {
        let mut seen = FxHashSet::default();
        for placement in
            placements.iter().filter(|placement| seen.insert((placement.group, placement.material)))
        {
            let objects = Vec::from_iter(self.groups[placement.group].objects_and_pieces());
            objects.par_iter().for_each(|object| {
                let materials =
                    object.materials.iter().filter_map(|material| material.or(placement.material));
                let map = materials
                    .map(|material| &self.materials[material])
                    .filter_map(|own| own.normal_map.as_ref().or(own.coat_normal_map.as_ref()))
                    .next();
                if let (Some(map), Some(mesh)) = (map, object.shape.mesh()) {
                    mesh.ensure_tangents(map.texture.uv_set);
                }
            });
        }
    }
}

fn center_of(group: &Group) -> Point64 {
    group.boxes().reduce(Bounds::union).map_or_else(Point64::origin, |bounds| bounds.center())
}

fn triangles_in(group: &Group) -> u64 {
    let is_triangles = |object: &&Object| {
        object.shape.mesh().is_some()
            || matches!(
                object.shape.primitive(0, &Transform::identity()),
                Some(Primitive::Triangle(_))
            )
    };
    group
        .objects_and_pieces()
        .filter(is_triangles)
        .map(|object| object.shape.face_count() as u64)
        .sum()
}

/// Returns a BVH for each input, building in parallel those that are not in the cache.
fn build_all(inputs: Vec<BvhInput>, trees: &mut Cache<BuiltTree>) -> Vec<BuiltTree> {
    let keys: Vec<_> = inputs.iter().map(BvhInput::key).collect();
    let known: Vec<_> = keys.iter().map(|&key| trees.get(key)).collect();
    let built: Vec<_> = inputs
        .into_par_iter()
        .zip(known)
        .map(|(input, known)| known.unwrap_or_else(|| input.build()))
        .collect();
    keys.into_iter().zip(built).map(|(key, built)| trees.put(key, built)).collect()
}
