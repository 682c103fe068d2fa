//! The questions that one ray can ask of the BVH, answered by the [textbook walk](super::scalar).

use super::scalar::{Cost, Viewer, walk};
use super::tree::{Child, Content, Item};
use super::{Accel, Hit, RayMask, tie_limit};
use crate::math::{Bounds, Point, ROUNDING, Ray, magnitude};
use crate::shape::{Primitive, disc::PlacedDisc};

/// What lies along a shadow ray.
pub(crate) struct Occluders<'a> {
    /// An opaque surface, if there is any. It need not be the nearest.
    pub blocker: Option<Hit<'a>>,
    /// If there is none, the surfaces that the ray passes through, nearest first.
    pub crossed: Vec<Hit<'a>>,
    pub cost: Cost,
}

impl Accel {
    /// What a ray meets first, and the work that it took to find. Surfaces can coincide, so the
    /// nearest hit is followed by any others within its [`tie_limit`].
    pub fn nearest_hits(&self, ray: &Ray) -> (Vec<Hit<'_>>, Cost) {
        let (mut hits, mut limit) = (Vec::new(), f32::INFINITY);
        let cost = walk(self, ray, limit, Viewer::Eye, |record, _| {
            hits.push(self.resolve(record));
            limit = limit.min(tie_limit(ray.origin, record.t));
            limit
        });
        hits.retain(|hit| hit.t <= limit);
        (nearest_first(hits), cost)
    }

    /// Every hit of a ray before `t = limit`, opaque or not, nearest first.
    pub fn all_hits(&self, ray: &Ray, limit: f32) -> Vec<Hit<'_>> {
        let mut hits = Vec::new();
        walk(self, ray, limit, Viewer::Probe, |record, _| {
            hits.push(self.resolve(record));
            limit
        });
        nearest_first(hits)
    }

    /// What a shadow ray meets before `t = limit`. The first opaque surface ends the search.
    pub fn occluders(&self, ray: &Ray, limit: f32) -> Occluders<'_> {
        let (mut blocker, mut crossed) = (None, Vec::new());
        let cost = walk(self, ray, limit, Viewer::Light, |record, is_opaque| {
            if is_opaque {
                blocker = Some(self.resolve(record));
                crossed.clear();
                return 0.0;
            }
            crossed.push(self.resolve(record));
            limit
        });
        Occluders { blocker, crossed: nearest_first(crossed), cost }
    }

    /// Whether any surface may lie within `radius` of a point. Only planes and the boxes around
    /// other items are looked at, so the answer errs towards yes.
    pub fn may_have_surface_near(&self, point: Point, radius: f32) -> bool {
        let (tree, radius) =
            (&*self.world, 2.0 * radius + 16.0 * ROUNDING * magnitude(point.coords));
        let is_near =
            |bounds: Bounds| (bounds.min - point).sup(&(point - bounds.max)).max() <= radius;
        let is_item_near = |item: &Item| match &item.content {
            Content::Primitive(Primitive::Disc(PlacedDisc { plane, .. })) => {
                (plane.normal.dot(&point.coords) - plane.offset).abs() <= radius
            }
            _ => !item.bounds().is_finite() || is_near(item.bounds()),
        };
        let mut pending = Vec::from_iter((tree.bounded > 0).then_some(Child::ROOT));
        while let Some(parent) = pending.pop() {
            if !parent.is_leaf() {
                let node = &tree.nodes[parent.index as usize];
                let slots = RayMask(node.used.into()).filter(|&slot| is_near(node.bounds(slot)));
                pending.extend(slots.map(|slot| node.child(slot)));
            } else if tree.items[parent.items()].iter().any(is_item_near) {
                return true;
            }
        }
        tree.items[tree.bounded..].iter().any(is_item_near)
    }
}

fn nearest_first(mut hits: Vec<Hit>) -> Vec<Hit> {
    hits.sort_by(|a, b| a.t.total_cmp(&b.t));
    hits
}
