//! A CSG as an item of the BVH. It finds its own hits, one ray at a time, and each is reported as a
//! hit on one of its faces. From there on, that is a hit like any other.

use super::hits::{ItemId, Record};
use super::scalar::Viewer;
use super::tree::{Content, Item, Tree};
use crate::math::{Line, Ray};
use crate::shape::{Primitive, csg::PlacedCsg, triangle::barycentric};

/// A CSG in its tree, as one traversal comes to it.
pub(super) struct CsgTest<'a> {
    pub tree: &'a Tree,
    pub csg: &'a PlacedCsg,
    pub item: &'a Item,
    pub instance: u32,
    /// False within an instance whose material lets light through.
    pub is_opaque: bool,
    pub viewer: Viewer,
}

impl CsgTest<'_> {
    /// Calls `on_hit` with each hit before `t = limit`, and whether it is opaque. It returns the
    /// new limit.
    #[inline]
    pub fn run(&self, ray: &Ray, mut limit: f32, mut on_hit: impl FnMut(Record, bool) -> f32) {
        self.csg.intersect(ray, limit, |t, face| {
            let number = self.tree.items.len() + self.item.face as usize + face;
            let face = self.tree.item(number);
            if self.viewer.sees(face) {
                let barycentric = match &face.content {
                    Content::Primitive(Primitive::Triangle(triangle)) => {
                        let corners = triangle.corners.map(|corner| corner.cast());
                        barycentric(corners, Line::of(ray).at(t.into()))
                            .map(|weight| if weight > 0.0 { weight.min(1.0) } else { 0.0 })
                    }
                    _ => [0.0; 2],
                };
                let item_id = ItemId { item: number as u32, instance: self.instance };
                limit =
                    on_hit(Record { t, barycentric, item_id }, self.is_opaque && face.is_opaque());
            }
            limit
        });
    }
}
