//! Visibility: what a ray meets first, and what lies between a point and a light.
//!
//! All of the renderer's vector code is here. Start with [`scalar`], the textbook traversal of a
//! bounding volume hierarchy (BVH) by one ray. [`traverse`] does the same with a [`Bundle`] of up
//! to 64 rays, so that each node is fetched, and each decision made, once for all of them.

mod build;
mod bundle;
mod huge_pages;
mod instruction_set;
mod kernel;
mod memory;
mod one_ray;
mod packet;
mod query;
mod scalar;
mod soa;
#[cfg(test)]
mod tests;
mod traverse;
mod tree;

pub(crate) use bundle::{BUNDLE_SIZE, Bundle, RayMask};
pub(crate) use huge_pages::{large_vec, prefer_huge_pages};
pub(crate) use instruction_set::InstructionSet;
pub(crate) use memory::claim_pages;
pub(crate) use one_ray::Occluders;
pub(crate) use query::tie_limit;
pub(crate) use scalar::Cost;
pub(crate) use soa::{Soa, Soa3};
pub(crate) use tree::{Instance, Item, Tree};

use crate::math::Point;
use crate::shape::Primitive;
use query::{HitList, Nearest, Obstacles, Record};
use std::sync::Arc;
use tree::Content;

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

/// One thread's access to an [`Accel`]. It owns all working memory, so tracing does not allocate.
pub(crate) struct Intersector<'a> {
    accel: &'a Accel,
    workspace: Box<traverse::Workspace>,
    nearest: Box<Nearest>,
    obstacles: Obstacles,
}

impl<'a> Intersector<'a> {
    pub fn new(accel: &'a Accel) -> Self {
        Self {
            accel,
            workspace: Box::default(),
            nearest: Box::default(),
            obstacles: Obstacles::default(),
        }
    }

    /// Finds each ray's nearest hit, and returns the mask of the rays that hit anything.
    pub fn intersect(&mut self, rays: &Bundle) -> RayMask {
        self.accel.instruction_set.enabled(
            #[inline(always)]
            || self.nearest.start(rays),
        );
        self.accel.instruction_set.trace(self.accel, rays, &mut self.workspace, &mut *self.nearest);
        self.nearest.finish();
        self.nearest.found
    }

    /// The nearest hit of a ray, which must be one that the last [`intersect`](Self::intersect)
    /// returned.
    #[inline]
    pub fn hit(&self, ray: usize) -> Hit<'a> {
        self.accel.resolve(self.nearest.record(ray))
    }

    /// Each ray of the last [`intersect`](Self::intersect) that has several hits within the
    /// [`tie_limit`] of the nearest, with those hits.
    #[inline]
    pub fn ties(&self) -> impl Iterator<Item = (usize, RayHits<'a, '_>)> {
        self.by_ray(&self.nearest.ties)
    }

    /// Traces shadow rays, and returns those that hit no opaque item before their limit. A ray
    /// stops at the first opaque hit that is found, which need not be the nearest.
    pub fn unblocked(&mut self, rays: &Bundle) -> RayMask {
        self.find_obstacles(rays, false)
    }

    /// Finds every hit of each ray, opaque or not, for [`crossings`](Self::crossings).
    pub fn find_all_hits(&mut self, rays: &Bundle) {
        self.find_obstacles(rays, true);
    }

    fn find_obstacles(&mut self, rays: &Bundle, lists_opaque: bool) -> RayMask {
        self.obstacles.start(rays, lists_opaque);
        if !rays.rays.is_empty() {
            self.accel.instruction_set.trace(
                self.accel,
                rays,
                &mut self.workspace,
                &mut self.obstacles,
            );
        }
        self.obstacles.finish()
    }

    /// Each ray that the last [`unblocked`](Self::unblocked) returned and that passes through a
    /// surface, with its hits. A ray through an edge has a hit on both adjoining faces.
    #[inline]
    pub fn crossings(&self) -> impl Iterator<Item = (usize, RayHits<'a, '_>)> {
        self.by_ray(&self.obstacles.crossings)
    }

    #[inline]
    fn by_ray<'s>(&'s self, list: &'s HitList) -> impl Iterator<Item = (usize, RayHits<'a, 's>)> {
        let runs = list.records.chunk_by(|a, b| a.0 == b.0);
        runs.map(|records| (records[0].0, RayHits { accel: self.accel, records }))
    }
}

/// The hits of one ray of a bundle, nearest first. Each is looked up only when it is asked for.
#[derive(Clone, Copy)]
pub(crate) struct RayHits<'a, 'list> {
    accel: &'a Accel,
    records: &'list [(usize, Record)],
}

impl<'a> RayHits<'a, '_> {
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Hit<'a>> {
        self.records.iter().map(|&(_, record)| self.accel.resolve(record))
    }

    /// Whether any hit is within the [`tie_limit`] of the one before it.
    #[inline]
    pub fn has_tie(self, origin: Point) -> bool {
        self.records.windows(2).any(|pair| pair[1].1.t <= tie_limit(origin, pair[0].1.t))
    }

    pub fn to_vec(self) -> Vec<Hit<'a>> {
        self.iter().collect()
    }
}

impl Accel {
    #[inline]
    fn resolve(&self, Record { t, barycentric, item_id }: Record) -> Hit<'_> {
        let instance = item_id.instance();
        let tree =
            instance.map_or(&self.world, |instance| &self.models[self.instances[instance].model]);
        let item = &tree.items[item_id.item as usize];
        let Content::Primitive(primitive) = &item.content else {
            unreachable!("only primitives are hit");
        };
        Hit { t, barycentric, primitive, part: item.part(), face: item.face as usize, instance }
    }
}
