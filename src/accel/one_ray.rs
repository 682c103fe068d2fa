//! The questions that one ray can ask of the BVH, answered by the [textbook walk](super::scalar).

use super::scalar::{Cost, Viewer, walk};
use super::{Accel, Hit, tie_limit};
use crate::math::Ray;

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
        walk(self, ray, limit, Viewer::Light, |record, _| {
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
}

fn nearest_first(mut hits: Vec<Hit>) -> Vec<Hit> {
    hits.sort_by(|a, b| a.t.total_cmp(&b.t));
    hits
}
