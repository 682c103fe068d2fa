//! The textbook traversal of the BVH: one ray, one box and one primitive at a time.
//!
//! The reference tracer uses it, and so does the fast one on a processor without vector
//! instructions. [`super::traverse`] takes the same walk with a whole bundle of rays.

use super::Accel;
use super::csg::CsgTest;
use super::hits::{ItemId, Record};
use super::kernel::boxes;
use super::tree::{Child, Content, Item, Tree};
use crate::math::Ray;
use crate::shape::Intersection;
use arrayvec::ArrayVec;
use std::ops::Range;

/// The numbers of boxes and of primitives that a ray was tested against.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(crate) struct Cost {
    pub boxes: u32,
    pub primitives: u32,
}

/// Who looks along a ray. This decides which items can be hit, and from which side a single-sided
/// triangle can be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Viewer {
    /// The eye, at the ray's origin.
    Eye,
    /// A light, at the far end of a shadow ray.
    Light,
    /// A search for the bodies along the ray. It is like a light, but also finds those that cast no
    /// shadow.
    Probe,
}

impl Viewer {
    /// The sign of N·D where the viewer sees the front of a surface.
    #[inline(always)]
    pub fn front(self) -> f32 {
        if self == Self::Eye { -1.0 } else { 1.0 }
    }

    #[inline(always)]
    pub fn sees(self, item: &Item) -> bool {
        self != Self::Light || item.casts_shadow()
    }
}

/// Finds the hits of a ray before `t = limit`, roughly nearest first. `on_hit` receives each, and
/// whether it is opaque. It returns the new limit, which is 0 to end the search.
pub(super) fn walk(
    accel: &Accel,
    ray: &Ray,
    limit: f32,
    viewer: Viewer,
    on_hit: impl FnMut(Record, bool) -> f32,
) -> Cost {
    let mut walk = Traversal { accel, limit, viewer, on_hit, cost: Cost::default() };
    if (ray.origin.coords + ray.direction).sum().is_finite() {
        let (tree, instance) = (&accel.world, ItemId::NO_INSTANCE);
        walk.whole_tree(&RayInTree { ray: *ray, tree, instance, is_opaque: true });
    }
    walk.cost
}

struct Traversal<'a, F> {
    accel: &'a Accel,
    limit: f32,
    viewer: Viewer,
    on_hit: F,
    cost: Cost,
}

/// The world's tree or an instanced model's, with the ray in that tree's coordinates.
struct RayInTree<'a> {
    ray: Ray,
    tree: &'a Tree,
    instance: u32,
    /// False within an instance whose material lets light through.
    is_opaque: bool,
}

impl<F: FnMut(Record, bool) -> f32> Traversal<'_, F> {
    /// Tests the planes, which fit in no box, and then goes down from the root.
    fn whole_tree(&mut self, at: &RayInTree) {
        self.test_items(at, at.tree.bounded..at.tree.items.len());
        if at.tree.bounded > 0 {
            self.visit(at, Child::ROOT);
        }
    }

    /// Opens the boxes that the ray enters, nearest first. Once the ray has hit something at
    /// distance t, boxes farther than t can be skipped.
    fn visit(&mut self, at: &RayInTree, parent: Child) {
        if parent.is_leaf() {
            return self.test_items(at, parent.items());
        }
        let node = &at.tree.nodes[parent.index as usize];
        self.cost.boxes += node.used.count_ones();
        let slots = (0..8).filter(|slot| node.used >> slot & 1 == 1);
        let entry = |slot| Some((boxes::entry(&at.ray, &node.bounds(slot))?, slot));
        let mut entered: ArrayVec<_, 8> = slots.filter_map(entry).collect();
        entered.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (t, slot) in entered {
            if t < self.limit {
                self.visit(at, node.child(slot));
            }
        }
    }

    fn test_items(&mut self, at: &RayInTree, range: Range<usize>) {
        for (item, index) in at.tree.items[range.clone()].iter().zip(range) {
            if !self.viewer.sees(item) {
                continue;
            }
            let is_opaque = at.is_opaque && item.is_opaque();
            match &item.content {
                Content::Primitive(primitive) => {
                    self.cost.primitives += 1;
                    primitive.intersect_before(
                        &at.ray,
                        self.limit,
                        |Intersection { t, barycentric }| {
                            let facing = || primitive.normal(at.ray.at(t)).dot(&at.ray.direction);
                            let is_culled =
                                item.is_single_sided() && facing() * self.viewer.front() <= 0.0;
                            if !is_culled {
                                let item_id = ItemId { item: index as u32, instance: at.instance };
                                self.limit =
                                    (self.on_hit)(Record { t, barycentric, item_id }, is_opaque);
                            }
                            self.limit
                        },
                    );
                }
                Content::Csg(csg) => {
                    self.cost.primitives += 1;
                    let (tree, instance, viewer) = (at.tree, at.instance, self.viewer);
                    let test = CsgTest { tree, csg, item, instance, is_opaque, viewer };
                    test.run(&at.ray, self.limit, |record, is_opaque| {
                        self.limit = (self.on_hit)(record, is_opaque);
                        self.limit
                    });
                }
                &Content::Instance { index, .. } => {
                    let instance = &self.accel.instances[index as usize];
                    let (ray, tree) =
                        (instance.ray_in_model(&at.ray), &self.accel.models[instance.model]);
                    self.whole_tree(&RayInTree { ray, tree, instance: index, is_opaque });
                }
            }
        }
    }
}
