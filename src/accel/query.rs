//! The two questions that a walk through the tree can answer. They differ only in what they do
//! with a hit, and so in when a ray may stop looking.

use super::kernel::{Candidates, lanes::mask_bits};
use super::scalar::Viewer;
use super::{BUNDLE_SIZE, Bundle, RayMask, Soa};
use crate::math::{Point, magnitude};
use fearless_simd::{Simd, f32x8, mask32x8, prelude::*, u32x8};

/// Where an item is: its index in its tree, and the instance through which that tree was entered.
#[derive(Clone, Copy, Debug)]
pub(super) struct ItemId {
    pub item: u32,
    pub instance: u32,
}

impl ItemId {
    pub const NO_INSTANCE: u32 = u32::MAX;

    #[inline]
    pub fn instance(self) -> Option<usize> {
        (self.instance != Self::NO_INSTANCE).then_some(self.instance as usize)
    }
}

/// A hit as the traversal finds it, before its item is looked up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub t: f32,
    pub barycentric: [f32; 2],
    pub item_id: ItemId,
}

pub(super) trait Query {
    /// Whether near boxes should be opened before far ones.
    const NEAREST_FIRST: bool;
    const VIEWER: Viewer;

    /// For each ray, the `t` beyond which hits do not matter.
    fn limits(&self) -> &Soa;

    /// The rays that are still looking.
    fn searching(&self) -> RayMask;

    /// Takes one ray's hit, which is within its limit.
    fn accept(&mut self, ray: usize, record: Record, is_opaque: bool);

    /// The same for a group of eight rays.
    fn accept_group<S: Simd>(
        &mut self,
        simd: S,
        group: usize,
        found: Candidates<S>,
        item_id: ItemId,
        is_opaque: bool,
    );
}

/// Hits behind the nearest one by less than this share of the distances involved are reported with
/// it. It is far more than the rounding of a hit, so that it suffices for rays at a grazing angle.
const TIE_SHARE: f32 = 1.0 / 4096.0;

/// The `t` up to which another hit of a ray from `origin` may coincide with a hit at `t`.
#[inline(always)]
pub(crate) fn tie_limit(origin: Point, t: f32) -> f32 {
    t + TIE_SHARE * (t.abs() + magnitude(origin.coords))
}

/// What does each ray meet first? Each hit shortens the ray to its [`tie_limit`], and the other
/// hits within that limit are kept as ties.
#[derive(Default)]
pub(super) struct Nearest {
    pub found: RayMask,
    /// Infinite until there is a hit.
    t: Soa,
    limit: Soa,
    /// The tie limit of a hit at `t` = 0.
    least_limit: Soa,
    barycentric: [Soa; 2],
    item: Soa<u32>,
    instance: Soa<u32>,
    /// After [`finish`](Self::finish), all hits of those rays that have a tie.
    pub ties: HitList,
}

impl Nearest {
    #[inline(always)]
    pub fn start(&mut self, rays: &Bundle) {
        (self.found, self.limit) = (RayMask::default(), rays.limit);
        self.t.0.fill(f32::INFINITY);
        for ray in 0..BUNDLE_SIZE {
            self.least_limit[ray] = tie_limit(rays.origin.get(ray), 0.0);
        }
        self.ties.records.clear();
    }

    /// Takes the hits of some rays of one group, given as each lane's `t`, b1 and b2.
    #[cold]
    #[inline(never)]
    fn accept_ties(&mut self, rays: RayMask, [t, b1, b2]: [[f32; 8]; 3], item_id: ItemId) {
        for ray in rays {
            let barycentric = [b1[ray % 8], b2[ray % 8]];
            self.accept(ray, Record { t: t[ray % 8], barycentric, item_id }, true);
        }
    }

    /// Drops the ties of hits that a nearer one has replaced, and sorts the rest.
    #[inline]
    pub fn finish(&mut self) {
        if self.ties.records.is_empty() {
            return;
        }
        self.ties.records.retain(|(ray, record)| record.t < self.limit[*ray]);
        let mut tied = RayMask::default();
        self.ties.records.iter().for_each(|(ray, _)| tied.insert(*ray));
        for ray in tied {
            self.ties.records.push((ray, self.record(ray)));
        }
        // Ties are few, so a comparison sort is quicker than counting.
        self.ties.records.sort_unstable_by_key(|(ray, record)| (*ray, record.t.to_bits()));
    }

    #[inline]
    pub fn record(&self, ray: usize) -> Record {
        let item_id = ItemId { item: self.item[ray], instance: self.instance[ray] };
        let barycentric = [self.barycentric[0][ray], self.barycentric[1][ray]];
        Record { t: self.t[ray], barycentric, item_id }
    }
}

impl Query for Nearest {
    const NEAREST_FIRST: bool = true;
    const VIEWER: Viewer = Viewer::Eye;

    #[inline(always)]
    fn limits(&self) -> &Soa {
        &self.limit
    }

    #[inline(always)]
    fn searching(&self) -> RayMask {
        RayMask(u64::MAX)
    }

    #[inline(never)]
    fn accept(&mut self, ray: usize, record: Record, _: bool) {
        if record.t >= self.t[ray] {
            return self.ties.records.push((ray, record));
        }
        let limit = record.t * (1.0 + TIE_SHARE) + self.least_limit[ray];
        if self.t[ray] < limit {
            self.ties.records.push((ray, self.record(ray)));
        }
        (self.t[ray], self.limit[ray]) = (record.t, limit.min(self.limit[ray]));
        [self.barycentric[0][ray], self.barycentric[1][ray]] = record.barycentric;
        (self.item[ray], self.instance[ray]) = (record.item_id.item, record.item_id.instance);
        self.found.insert(ray);
    }

    #[inline(always)]
    fn accept_group<S: Simd>(
        &mut self,
        simd: S,
        group: usize,
        found: Candidates<S>,
        item_id: ItemId,
        _: bool,
    ) {
        let limit = found.t.mul_add(1.0 + TIE_SHARE, self.least_limit.load(simd, group));
        // Few hits are close to the ray's best so far, and those go the slow way.
        let tied = found.lanes & mask_bits(self.t.load(simd, group).simd_lt(limit));
        if tied != 0 {
            self.accept_ties(
                RayMask::of_group(group, tied),
                [
                    found.t.to_array(),
                    found.barycentric[0].to_array(),
                    found.barycentric[1].to_array(),
                ],
                item_id,
            );
        }
        let mask = mask32x8::from_bitmask(simd, (found.lanes & !tied).into());
        let limit = limit.min(self.limit.load(simd, group));
        let [b1, b2] = &mut self.barycentric;
        for (values, new) in [
            (&mut self.t, found.t),
            (&mut self.limit, limit),
            (b1, found.barycentric[0]),
            (b2, found.barycentric[1]),
        ] {
            let kept: f32x8<S> = values.load(simd, group);
            values.store(group, mask.select(new, kept));
        }
        for (values, new) in
            [(&mut self.item, item_id.item), (&mut self.instance, item_id.instance)]
        {
            let kept = &mut values.0.as_chunks_mut().0[group];
            mask.select(u32x8::splat(simd, new), u32x8::load_array_ref(simd, kept))
                .store_array(kept);
        }
        self.found.0 |= RayMask::of_group(group, found.lanes).0;
    }
}

/// Hits of a bundle's rays, each with the index of its ray.
#[derive(Default)]
pub(super) struct HitList {
    pub records: Vec<(usize, Record)>,
    unsorted: Vec<(usize, Record)>,
}

impl HitList {
    /// Drops the hits of all but some rays. Orders the rest by ray with a counting sort, and then
    /// each ray's hits by `t`.
    fn sort(&mut self, kept: RayMask) {
        let mut next = [0; BUNDLE_SIZE + 1];
        self.unsorted.clear();
        self.unsorted.extend(self.records.iter().filter(|(ray, _)| kept.contains(*ray)));
        self.unsorted.iter().for_each(|(ray, _)| next[ray + 1] += 1);
        (1..BUNDLE_SIZE).for_each(|ray| next[ray] += next[ray - 1]);
        self.records.truncate(self.unsorted.len());
        for &(ray, record) in &self.unsorted {
            self.records[next[ray]] = (ray, record);
            next[ray] += 1;
        }
        for run in self.records.chunk_by_mut(|a, b| a.0 == b.0) {
            // The bits of positive floats sort as the floats do.
            run.sort_unstable_by_key(|(_, record)| record.t.to_bits());
        }
    }
}

/// What lies along each ray? One opaque item ends a ray's search, and all other hits are listed.
#[derive(Default)]
pub(super) struct Obstacles {
    limit: Soa,
    unblocked: RayMask,
    /// Whether opaque items are listed like the others, instead of ending the search.
    lists_opaque: bool,
    pub crossings: HitList,
}

impl Obstacles {
    pub fn start(&mut self, rays: &Bundle, lists_opaque: bool) {
        (self.unblocked, self.limit, self.lists_opaque) = (rays.rays, rays.limit, lists_opaque);
        self.crossings.records.clear();
    }

    /// Returns the rays that nothing has blocked, and keeps only their crossings, sorted.
    pub fn finish(&mut self) -> RayMask {
        if !self.crossings.records.is_empty() {
            self.crossings.sort(self.unblocked);
        }
        self.unblocked
    }
}

impl Query for Obstacles {
    const NEAREST_FIRST: bool = false;
    const VIEWER: Viewer = Viewer::Light;

    #[inline(always)]
    fn limits(&self) -> &Soa {
        &self.limit
    }

    #[inline(always)]
    fn searching(&self) -> RayMask {
        self.unblocked
    }

    #[inline]
    fn accept(&mut self, ray: usize, record: Record, is_opaque: bool) {
        match is_opaque && !self.lists_opaque {
            true => self.unblocked.0 &= !(1 << ray),
            false => self.crossings.records.push((ray, record)),
        }
    }

    #[inline(always)]
    fn accept_group<S: Simd>(
        &mut self,
        _: S,
        group: usize,
        found: Candidates<S>,
        item_id: ItemId,
        is_opaque: bool,
    ) {
        let rays = RayMask::of_group(group, found.lanes);
        if is_opaque && !self.lists_opaque {
            self.unblocked = self.unblocked.without(rays);
            return;
        }
        for ray in rays {
            let barycentric = [found.barycentric[0][ray % 8], found.barycentric[1][ray % 8]];
            self.crossings
                .records
                .push((ray, Record { t: found.t[ray % 8], barycentric, item_id }));
        }
    }
}
