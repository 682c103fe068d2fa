//! The two questions that a walk through the tree can answer. They differ only in what they do
//! with a hit, and so in when a ray may stop looking.

mod nearest;
mod obstacles;

pub(crate) use nearest::tie_limit;
pub(super) use nearest::{Nearest, Ties};
pub(super) use obstacles::Obstacles;

use super::hits::{ItemId, Record};
use super::kernel::Candidates;
use super::scalar::Viewer;
use super::{Bundle, RayMask, Simd, Soa};

pub(super) trait Query {
    /// Whether near boxes should be opened before far ones.
    const NEAREST_FIRST: bool;

    fn viewer(&self) -> Viewer;

    /// Forgets all hits, before these rays are traced.
    fn start<S: Simd>(&mut self, simd: S, rays: &Bundle);

    /// For each ray, the `t` beyond which hits do not matter.
    fn limits(&self) -> &Soa;

    /// The rays that are still looking.
    fn searching(&self) -> RayMask;

    /// Takes one ray's hit, which is within its limit.
    fn accept(&mut self, ray: usize, record: Record, is_opaque: bool);

    /// The same, for a ray that is traced by itself. Returns its new limit, which is 0 once it has
    /// stopped looking.
    fn accept_alone(&mut self, ray: usize, record: Record, is_opaque: bool) -> f32 {
        self.accept(ray, record, is_opaque);
        if self.searching().contains(ray) { self.limits()[ray] } else { 0.0 }
    }

    /// Takes the hits of a group of rays.
    fn accept_group<S: Simd>(&mut self, found: Candidates<S>, item_id: ItemId, is_opaque: bool);

    /// Puts the hits in order, once all have been found.
    fn finish<S: Simd>(&mut self, simd: S);
}
