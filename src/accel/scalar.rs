//! The textbook walk: one ray, one box and one primitive at a time.
//!
//! It is the plain twin of [`super::traverse`], which tests compare with it, and it is what runs
//! on a processor without vector instructions.

use super::Accel;
use super::bundle::{Bundle, RayMask};
use super::kernel::boxes;
use super::query::{ItemId, Query, Record};
use super::tree::{Child, Content, Tree};
use crate::math::Ray;
use crate::shape::Intersection;
use arrayvec::ArrayVec;
use std::ops::Range;

/// Is told of the walk's steps.
pub(super) trait WalkObserver {
    fn tested(&mut self, _boxes: u32, _primitives: u32) {}

    fn met(&mut self, _: Record, _is_opaque: bool) {}
}

impl WalkObserver for () {}

pub(super) fn walk(
    accel: &Accel,
    rays: &Bundle,
    query: &mut impl Query,
    observer: &mut impl WalkObserver,
) {
    for index in rays.rays {
        let walk = Walk {
            accel,
            tree: &accel.world,
            ray: rays.ray(index),
            index,
            instance: ItemId::NO_INSTANCE,
            is_opaque: true,
        };
        walk.whole_tree(query, observer);
    }
}

/// One ray in one tree.
struct Walk<'a> {
    accel: &'a Accel,
    tree: &'a Tree,
    ray: Ray,
    /// The ray's place in its bundle.
    index: usize,
    instance: u32,
    is_opaque: bool,
}

impl Walk<'_> {
    fn whole_tree(&self, query: &mut impl Query, observer: &mut impl WalkObserver) {
        self.items(self.tree.bounded..self.tree.items.len(), query, observer);
        if self.tree.bounded > 0 {
            self.visit(Child::ROOT, query, observer);
        }
    }

    /// Opens the boxes that the ray enters, nearest first: a hit in one spares those behind it.
    fn visit(&self, parent: Child, query: &mut impl Query, observer: &mut impl WalkObserver) {
        if parent.is_leaf() {
            return self.items(parent.items(), query, observer);
        }
        let node = &self.tree.nodes[parent.index as usize];
        observer.tested(node.used.count_ones(), 0);
        let entry = |slot| Some((boxes::entry(&self.ray, &node.bounds(slot))?, slot));
        let mut entered: ArrayVec<_, 8> = RayMask(node.used.into()).filter_map(entry).collect();
        entered.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (t, slot) in entered {
            if query.searching().contains(self.index) && t <= query.limits().0[self.index] {
                self.visit(node.child(parent, slot), query, observer);
            }
        }
    }

    fn items<Q: Query>(
        &self,
        range: Range<usize>,
        query: &mut Q,
        observer: &mut impl WalkObserver,
    ) {
        for (item, index) in self.tree.items[range.clone()].iter().zip(range) {
            let is_opaque = self.is_opaque && item.is_opaque;
            match &item.content {
                Content::Primitive(primitive) => {
                    observer.tested(0, 1);
                    for Intersection { t, barycentric } in primitive.intersect(&self.ray) {
                        let shows_front = || {
                            primitive.normal(self.ray.at(t)).dot(&self.ray.direction) * Q::FRONT
                                > 0.0
                        };
                        if t < query.limits().0[self.index]
                            && (!item.is_single_sided || shows_front())
                        {
                            let item_id = ItemId { item: index as u32, instance: self.instance };
                            let record = Record { ray: self.index, t, barycentric, item_id };
                            observer.met(record, is_opaque);
                            query.accept(record, is_opaque);
                        }
                    }
                }
                Content::Instance { index, .. } => {
                    let instance = &self.accel.instances[*index as usize];
                    let (tree, ray) =
                        (&self.accel.models[instance.model], instance.ray_in_model(&self.ray));
                    Walk { tree, ray, instance: *index, is_opaque, ..*self }
                        .whole_tree(query, observer);
                }
            }
        }
    }
}
