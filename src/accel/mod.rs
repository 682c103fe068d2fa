//! Visibility: what a ray meets first, and what lies between a point and a light.
//!
//! Start with [`scalar`], the textbook traversal of a bounding volume hierarchy (BVH) by one ray.
//! [`traverse`] does the same with a [`Bundle`] of up to 64 rays, so that each node is fetched, and
//! each decision made, once for all of them. Its vectors, in [`simd`], serve the fast tracer too.

mod build;
mod bundle;
mod csg;
mod hits;
mod huge_pages;
mod instruction_set;
mod intersector;
mod kernel;
mod levels;
mod mask;
mod memory;
mod one_ray;
mod packet;
mod query;
mod scalar;
mod simd;
mod soa;
#[cfg(test)]
mod tests;
mod traverse;
mod tree;

pub(crate) use build::ItemSource;
pub(crate) use bundle::{BUNDLE_SIZE, Bundle};
pub(crate) use hits::Hits;
pub(crate) use huge_pages::{large_vec, prefer_huge_pages};
pub(crate) use instruction_set::{InstructionSet, vectorized, with_simd};
pub(crate) use intersector::Intersector;
pub(crate) use levels::Level;
pub(crate) use mask::{Group, RayMask};
pub(crate) use memory::claim_pages;
pub(crate) use one_ray::Occluders;
pub(crate) use query::tie_limit;
pub(crate) use scalar::Cost;
pub(crate) use simd::{Floats, Integers, Simd, Vectors};
pub(crate) use soa::{Soa, Soa3};
pub(crate) use tree::{Instance, Item, Tree};

use crate::shape::Primitive;
use hits::Record;
use std::sync::Arc;

/// A two-level acceleration structure: the world's BVH, and the BVHs of the models that its
/// instances share.
pub(crate) struct Accel {
    pub world: Arc<Tree>,
    /// The BVH of each model. A model holds no instances itself.
    pub models: Vec<Arc<Tree>>,
    pub instances: Vec<Instance>,
    pub instruction_set: InstructionSet,
}

/// An intersection of a ray with a primitive.
#[derive(Clone, Copy)]
pub(crate) struct Hit<'a> {
    pub t: f32,
    pub barycentric: [f32; 2],
    /// The primitive that was hit. If it belongs to an instance, it is in the model's coordinates.
    pub primitive: &'a Primitive,
    pub part: usize,
    pub face: usize,
    pub instance: Option<usize>,
}

impl Accel {
    /// The memory that the trees and the instances take.
    pub fn bytes(&self) -> usize {
        let trees = self.models.iter().chain([&self.world]);
        trees.map(|tree| tree.bytes()).sum::<usize>() + size_of_val(&self.instances[..])
    }

    /// Looks up the hit of one of the rays that have one.
    #[inline(always)]
    pub fn hit(&self, hits: &Hits, ray: usize) -> Hit<'_> {
        self.resolve(hits.record(ray))
    }

    #[inline(always)]
    fn resolve(&self, Record { t, barycentric, item_id }: Record) -> Hit<'_> {
        let instance = item_id.instance();
        let tree =
            instance.map_or(&self.world, |instance| &self.models[self.instances[instance].model]);
        Hit { t, barycentric, ..tree.item(item_id.item as usize).hit(instance) }
    }
}
