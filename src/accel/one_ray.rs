//! The questions that one ray can ask of the BVH, answered by the [textbook walk](super::scalar).

use super::scalar::{Cost, Viewer, walk};
use super::{Accel, Hit};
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
    /// What a ray meets first, and the work that it took to find.
    pub fn nearest_hit(&self, ray: &Ray) -> (Option<Hit<'_>>, Cost) {
        let mut nearest = None;
        let cost = walk(self, ray, f32::INFINITY, Viewer::Eye, |record, _| {
            nearest = Some(self.resolve(record));
            record.t
        });
        (nearest, cost)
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
        crossed.sort_by(|a, b| a.t.total_cmp(&b.t));
        Occluders { blocker, crossed, cost }
    }
}
