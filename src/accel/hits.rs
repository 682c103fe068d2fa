//! Hits as the traversal finds them, before their items are looked up.

use super::kernel::Candidates;
use super::{Group, RayMask, Simd, Soa};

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

/// One ray's hit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub t: f32,
    pub barycentric: [f32; 2],
    pub item_id: ItemId,
}

/// At most one hit for each ray of a bundle. [`Accel::hit`](super::Accel::hit) looks one up.
#[derive(Clone, Default)]
pub(crate) struct Hits {
    /// The rays that have a hit.
    pub rays: RayMask,
    pub t: Soa,
    pub barycentric: [Soa; 2],
    item: Soa<u32>,
    instance: Soa<u32>,
}

impl Hits {
    /// Removes from `rays` and returns the first of them, with all that hit the same item.
    #[inline(always)]
    pub fn take_item<S: Simd>(&self, simd: S, rays: &mut RayMask) -> Option<(usize, RayMask)> {
        rays.take_class(
            #[inline(always)]
            |ray| self.on_same_item(simd, ray),
        )
    }

    /// The rays that have hit the same item as `ray`, among others that have no hit.
    #[inline(always)]
    pub fn on_same_item<S: Simd>(&self, simd: S, ray: usize) -> RayMask {
        let (item, instance) = (self.item[ray], self.instance[ray]);
        RayMask::all_where(
            simd,
            #[inline(always)]
            |group| self.item.load(group).equals(item) & self.instance.load(group).equals(instance),
        )
    }

    #[inline(always)]
    pub fn barycentric_of(&self, ray: usize) -> [f32; 2] {
        [self.barycentric[0][ray], self.barycentric[1][ray]]
    }

    #[inline(always)]
    pub(super) fn record(&self, ray: usize) -> Record {
        let item_id = ItemId { item: self.item[ray], instance: self.instance[ray] };
        Record { t: self.t[ray], barycentric: self.barycentric_of(ray), item_id }
    }

    #[inline]
    pub(super) fn set(&mut self, ray: usize, Record { t, barycentric, item_id }: Record) {
        (self.t[ray], self.item[ray], self.instance[ray]) = (t, item_id.item, item_id.instance);
        [self.barycentric[0][ray], self.barycentric[1][ray]] = barycentric;
        self.rays.insert(ray);
    }

    /// Makes the candidates the hits of their rays.
    #[inline(always)]
    pub(super) fn set_group<S: Simd>(&mut self, found: &Candidates<S>, item_id: ItemId) {
        let (group, [b1, b2]) = (found.group, found.barycentric());
        self.t.merge(group, found.t);
        self.barycentric[0].merge(group, b1);
        self.barycentric[1].merge(group, b2);
        self.item.merge(group, group.simd.splat_integer(item_id.item));
        self.instance.merge(group, group.simd.splat_integer(item_id.instance));
        self.rays |= group.rays();
    }

    /// Exchanges the hits of a group's active rays with those in `other`.
    #[inline(always)]
    pub(super) fn exchange<S: Simd>(&mut self, other: &mut Self, group: Group<S>) {
        let ([b1, b2], [other_b1, other_b2]) = (&mut self.barycentric, &mut other.barycentric);
        for (a, b) in &mut [(&mut self.t, &mut other.t), (b1, other_b1), (b2, other_b2)] {
            let own = a.load(group);
            a.merge(group, b.load(group));
            b.merge(group, own);
        }
        for (a, b) in
            &mut [(&mut self.item, &mut other.item), (&mut self.instance, &mut other.instance)]
        {
            let own = a.load(group);
            a.merge(group, b.load(group));
            b.merge(group, own);
        }
    }
}
