//! Visibility: what a ray meets first, and what lies between a point and a light.
//!
//! All of the renderer's vector code is here. Start with [`scalar`], the textbook walk of one ray
//! through a bounding volume hierarchy. [`traverse`] takes the same walk with a [`Bundle`] of up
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
pub(crate) use one_ray::Cost;
pub(crate) use soa::{Soa, Soa3};
pub(crate) use tree::{Instance, Item, Tree};

use crate::shape::Primitive;
use query::{Nearest, Obstacles, Record};
use std::sync::Arc;
use tree::Content;

/// The world's tree, and the trees of the models that its instances share.
pub(crate) struct Accel {
    pub world: Arc<Tree>,
    /// These hold no instances themselves.
    pub models: Vec<Arc<Tree>>,
    pub instances: Vec<Instance>,
    pub instruction_set: InstructionSet,
}

/// A ray meeting a primitive.
#[derive(Clone, Copy)]
pub(crate) struct Hit<'a> {
    /// The ray's place in its bundle.
    pub ray: usize,
    pub t: f32,
    pub barycentric: [f32; 2],
    /// In the coordinates of the instance's model, if there is an instance.
    pub primitive: &'a Primitive,
    pub object: usize,
    pub face: usize,
    pub instance: Option<usize>,
}

/// One thread's access to an [`Accel`]. It owns all working memory, so tracing does not allocate.
pub(crate) struct Tracer<'a> {
    accel: &'a Accel,
    workspace: Box<traverse::Workspace>,
    nearest: Box<Nearest>,
    obstacles: Obstacles,
}

impl<'a> Tracer<'a> {
    pub fn new(accel: &'a Accel) -> Self {
        Self {
            accel,
            workspace: Box::default(),
            nearest: Box::default(),
            obstacles: Obstacles::default(),
        }
    }

    /// Finds what each ray meets first, and returns the rays that meet anything.
    pub fn intersect(&mut self, rays: &Bundle) -> RayMask {
        self.nearest.start(rays);
        self.accel.instruction_set.trace(self.accel, rays, &mut self.workspace, &mut *self.nearest);
        self.nearest.found
    }

    /// The hit of one of the rays that the last [`intersect`](Self::intersect) returned.
    #[inline]
    pub fn hit(&self, ray: usize) -> Hit<'a> {
        self.accel.resolve(self.nearest.record(ray))
    }

    /// Returns the rays that no opaque item stops before their limit. Each is dropped as soon as
    /// one does, whether or not that is the nearest.
    pub fn unblocked(&mut self, rays: &Bundle) -> RayMask {
        self.obstacles.start(rays);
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

    /// What the rays of the last [`unblocked`](Self::unblocked) pass through, ray by ray and
    /// nearest first. A ray through an edge is listed for the faces on both sides.
    pub fn crossings(&self) -> impl Iterator<Item = Hit<'a>> {
        self.obstacles.crossings.iter().map(|&record| self.accel.resolve(record))
    }
}

impl Accel {
    #[inline]
    fn resolve(&self, Record { ray, t, barycentric, item_id }: Record) -> Hit<'_> {
        let instance = item_id.instance();
        let tree =
            instance.map_or(&self.world, |instance| &self.models[self.instances[instance].model]);
        let Item { content: Content::Primitive(primitive), object, face, .. } =
            &tree.items[item_id.item as usize]
        else {
            unreachable!("only primitives are hit");
        };
        Hit {
            ray,
            t,
            barycentric,
            primitive,
            object: *object as usize,
            face: *face as usize,
            instance,
        }
    }
}
