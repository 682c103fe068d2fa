//! The two questions that a walk through the tree can answer. They differ only in what they do
//! with a hit, and so in when a ray may stop looking.

use super::kernel::Candidates;
use super::scalar::Viewer;
use super::{BUNDLE_SIZE, Bundle, RayMask, Soa};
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

/// What does each ray meet first? Each hit shortens the ray.
#[derive(Default)]
pub(super) struct Nearest {
    pub found: RayMask,
    t: Soa,
    barycentric: [Soa; 2],
    item: Soa<u32>,
    instance: Soa<u32>,
}

impl Nearest {
    pub fn start(&mut self, rays: &Bundle) {
        (self.found, self.t) = (RayMask::default(), rays.limit);
    }

    #[inline]
    pub fn record(&self, ray: usize) -> Record {
        let item_id = ItemId { item: self.item.0[ray], instance: self.instance.0[ray] };
        Record {
            t: self.t.0[ray],
            barycentric: [self.barycentric[0].0[ray], self.barycentric[1].0[ray]],
            item_id,
        }
    }
}

impl Query for Nearest {
    const NEAREST_FIRST: bool = true;
    const VIEWER: Viewer = Viewer::Eye;

    #[inline(always)]
    fn limits(&self) -> &Soa {
        &self.t
    }

    #[inline(always)]
    fn searching(&self) -> RayMask {
        RayMask(u64::MAX)
    }

    fn accept(
        &mut self,
        ray: usize,
        Record { t, barycentric: [b1, b2], item_id }: Record,
        _: bool,
    ) {
        (self.t.0[ray], self.barycentric[0].0[ray], self.barycentric[1].0[ray]) = (t, b1, b2);
        (self.item.0[ray], self.instance.0[ray]) = (item_id.item, item_id.instance);
        self.found.0 |= 1 << ray;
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
        let mask = mask32x8::from_bitmask(simd, found.lanes.into());
        let [b1, b2] = &mut self.barycentric;
        for (values, new) in
            [(&mut self.t, found.t), (b1, found.barycentric[0]), (b2, found.barycentric[1])]
        {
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

/// What lies along each ray? One opaque item settles it; anything else is noted.
#[derive(Default)]
pub(super) struct Obstacles {
    limit: Soa,
    unblocked: RayMask,
    pub crossings: Vec<(usize, Record)>,
    unsorted: Vec<(usize, Record)>,
}

impl Obstacles {
    pub fn start(&mut self, rays: &Bundle) {
        (self.unblocked, self.limit) = (rays.rays, rays.limit);
        self.crossings.clear();
    }

    pub fn finish(&mut self) -> RayMask {
        if !self.crossings.is_empty() {
            self.sort_crossings();
        }
        self.unblocked
    }

    /// Orders those of the unblocked rays by ray and by `t`, and drops the others. Counting them
    /// gives each ray its run in the list.
    fn sort_crossings(&mut self) {
        let (mut next, unblocked) = ([0; BUNDLE_SIZE + 1], self.unblocked);
        self.unsorted.clear();
        self.unsorted.extend(self.crossings.iter().filter(|(ray, _)| unblocked.contains(*ray)));
        self.unsorted.iter().for_each(|(ray, _)| next[ray + 1] += 1);
        (1..BUNDLE_SIZE).for_each(|ray| next[ray] += next[ray - 1]);
        self.crossings.truncate(self.unsorted.len());
        for &(ray, record) in &self.unsorted {
            self.crossings[next[ray]] = (ray, record);
            next[ray] += 1;
        }
        for run in self.crossings.chunk_by_mut(|a, b| a.0 == b.0) {
            // The bits of positive floats sort as the floats do.
            run.sort_unstable_by_key(|(_, record)| record.t.to_bits());
        }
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
        match is_opaque {
            true => self.unblocked.0 &= !(1 << ray),
            false => self.crossings.push((ray, record)),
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
        if is_opaque {
            self.unblocked = self.unblocked.without(rays);
            return;
        }
        for ray in rays {
            let barycentric = [found.barycentric[0][ray % 8], found.barycentric[1][ray % 8]];
            self.crossings.push((ray, Record { t: found.t[ray % 8], barycentric, item_id }));
        }
    }
}
