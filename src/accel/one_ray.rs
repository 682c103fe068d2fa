//! The questions that one ray can ask of the BVH, answered by the [textbook walk](super::scalar).

use super::kernel::boxes;
use super::scalar::{Cost, Viewer, walk};
use super::tree::{Child, Content, Item, Tree, padded};
use super::{Accel, Hit, RayMask, tie_limit};
use crate::math::{Bounds, Point, ROUNDING, Ray, magnitude};
use crate::shape::{Primitive, csg::PlacedCsg, disc::PlacedDisc};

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

    /// The CSGs whose boxes a ray enters up to `t = limit`, for an explanation. Each comes with the
    /// ray in its tree's coordinates, and with a hit on its first face, by which the scene knows
    /// it.
    pub fn csgs_along(&self, ray: &Ray, limit: f32) -> Vec<(&PlacedCsg, Ray, Hit<'_>)> {
        let (mut found, mut pending) = (Vec::new(), vec![(&*self.world, *ray, None)]);
        while let Some((tree, ray, instance)) = pending.pop() {
            let is_entered =
                |bounds: Bounds| boxes::entry(&ray, &bounds).is_some_and(|t| t <= limit);
            for item in tree.items_in(is_entered) {
                match item.content {
                    Content::Csg(ref csg)
                        if !csg.bounds().is_finite() || is_entered(padded(csg.bounds())) =>
                    {
                        found.push((&**csg, ray, tree.csg_faces[item.face as usize].hit(instance)));
                    }
                    Content::Instance { index, .. } => {
                        let own = &self.instances[index as usize];
                        pending.push((
                            &self.models[own.model],
                            own.ray_in_model(&ray),
                            Some(index as usize),
                        ));
                    }
                    _ => {}
                }
            }
        }
        found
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
        tree.items_in(is_near).into_iter().any(is_item_near)
    }
}

impl Tree {
    /// The items in the leaves whose boxes are wanted, and those that fit in no box.
    fn items_in(&self, is_wanted: impl Fn(Bounds) -> bool) -> Vec<&Item> {
        let mut items = Vec::from_iter(&self.items[self.bounded..]);
        let mut pending = Vec::from_iter((self.bounded > 0).then_some(Child::ROOT));
        while let Some(parent) = pending.pop() {
            if parent.is_leaf() {
                items.extend(&self.items[parent.items()]);
            } else {
                let node = &self.nodes[parent.index as usize];
                let slots = RayMask(node.used.into()).filter(|&slot| is_wanted(node.bounds(slot)));
                pending.extend(slots.map(|slot| node.child(slot)));
            }
        }
        items
    }
}

fn nearest_first(mut hits: Vec<Hit>) -> Vec<Hit> {
    hits.sort_by(|a, b| a.t.total_cmp(&b.t));
    hits
}
