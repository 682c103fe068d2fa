//! What does each ray meet first?

use super::Query;
use crate::accel::hits::{Hits, ItemId, Record};
use crate::accel::kernel::Candidates;
use crate::accel::scalar::Viewer;
use crate::accel::{Bundle, Floats, RayMask, Simd, Soa, Vectors};
use crate::math::{Point, magnitude};

/// Hits behind the nearest one by less than this share of the distances involved are reported with
/// it. It is far more than the rounding of a hit, so that it suffices for rays at a grazing angle.
const TIE_SHARE: f32 = 1.0 / 4096.0;

/// The `t` up to which another hit of a ray from `origin` may coincide with a hit at `t`.
#[inline(always)]
pub(crate) fn tie_limit(origin: Point, t: f32) -> f32 {
    t + TIE_SHARE * (t.abs() + magnitude(origin.coords))
}

/// [`tie_limit`] for each lane.
#[inline(always)]
pub(super) fn tie_limits<S: Simd>(origin: Vectors<S>, t: Floats<S>) -> Floats<S> {
    (t + origin.magnitude()).mul_add(TIE_SHARE, t)
}

/// The memory of a [`Nearest`] query other than its hits.
#[derive(Default)]
pub(in crate::accel) struct Ties {
    limit: Soa,
    /// The tie limit of a hit at `t` = 0.
    least_limit: Soa,
    /// The hits of one group, on their way into `records`.
    candidates: Hits,
    /// After the query, all hits of those rays that have a tie, by ray and then by distance.
    pub records: Vec<(usize, Record)>,
}

/// Each hit shortens the ray to its [`tie_limit`], and the other hits within that limit are kept as
/// ties. A ray's `t` is infinite until it has a hit.
pub(in crate::accel) struct Nearest<'a> {
    pub hits: &'a mut Hits,
    pub ties: &'a mut Ties,
}

impl Nearest<'_> {
    #[cold]
    #[inline(never)]
    fn accept_candidates(&mut self, rays: RayMask) {
        for ray in rays {
            self.accept(ray, self.ties.candidates.record(ray), true);
        }
    }

    /// Drops the ties of hits that a nearer one has replaced, and sorts the rest.
    #[inline(never)]
    fn sort_ties(&mut self) {
        let Ties { limit, records, .. } = &mut *self.ties;
        records.retain(|(ray, record)| record.t < limit[*ray]);
        let mut tied = RayMask::NONE;
        records.iter().for_each(|(ray, _)| tied.insert(*ray));
        records.extend(tied.map(|ray| (ray, self.hits.record(ray))));
        // The bits of positive floats sort as the floats do.
        records.sort_unstable_by_key(|(ray, record)| (*ray, record.t.to_bits()));
    }
}

impl Query for Nearest<'_> {
    const NEAREST_FIRST: bool = true;

    #[inline(always)]
    fn viewer(&self) -> Viewer {
        Viewer::Eye
    }

    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S, rays: &Bundle) {
        for group in rays.rays.groups(simd) {
            self.hits.t.store(group, simd.splat(f32::INFINITY));
            self.ties.limit.store(group, rays.limit.load(group));
            self.ties.least_limit.store(group, rays.origin.load(group).magnitude() * TIE_SHARE);
        }
        self.hits.rays = RayMask::NONE;
        self.ties.records.clear();
    }

    #[inline(always)]
    fn limits(&self) -> &Soa {
        &self.ties.limit
    }

    #[inline(always)]
    fn searching(&self) -> RayMask {
        RayMask::ALL
    }

    #[inline(never)]
    fn accept(&mut self, ray: usize, record: Record, _: bool) {
        let Self { hits, ties } = self;
        if record.t >= hits.t[ray] {
            return ties.records.push((ray, record));
        }
        let limit = record.t * (1.0 + TIE_SHARE) + ties.least_limit[ray];
        if hits.t[ray] < limit {
            ties.records.push((ray, hits.record(ray)));
        }
        ties.limit[ray] = limit.min(ties.limit[ray]);
        hits.set(ray, record);
    }

    #[inline(always)]
    fn accept_group<S: Simd>(&mut self, mut found: Candidates<S>, item_id: ItemId, _: bool) {
        let group = found.group;
        let limit = found.t.mul_add(1.0 + TIE_SHARE, self.ties.least_limit.load(group));
        // Few hits are close to the ray's best so far, and those go the slow way.
        let is_tied = self.hits.t.load(group).less(limit);
        let tied = group.rays_where(is_tied);
        found.group = group.filter_bits(!is_tied.bits());
        self.ties.limit.merge(found.group, limit.min(self.ties.limit.load(group)));
        self.hits.set_group(&found, item_id);
        if !tied.is_empty() {
            found.group = group;
            self.ties.candidates.set_group(&found, item_id);
            self.accept_candidates(tied);
        }
    }

    #[inline(always)]
    fn finish<S: Simd>(&mut self, _: S) {
        if !self.ties.records.is_empty() {
            self.sort_ties();
        }
    }
}
