//! Builds the lowest levels of the BVH from the bottom up, by locally-ordered clustering (PLOC;
//! Meister and Bittner, 2018).
//!
//! The items are sorted along a Morton curve, which keeps neighbours in space near each other in
//! the list. Each looks nearby in the list for the partner whose joint AABB with it has the least
//! surface area, and two that choose each other are merged. After a few such rounds, the slower
//! top-down builder has only a fraction as many clusters to split as there were items.

use super::{BATCH, Pair, Subtree};
use crate::accel::Item;
use crate::math::Bounds;
use rayon::prelude::*;

/// The number of rounds of merging. Each leaves about two thirds as many clusters as before.
const ROUNDS: usize = 3;
/// The search radius: how far along the list, in each direction, a cluster looks for its partner.
const REACH: usize = 4;
/// Two partners are not merged if the surface area of their joint AABB is more than this many times
/// the sum of their own areas.
const LOOSEST: f32 = 2.0;

pub(super) struct Clusters {
    pub roots: Vec<Subtree>,
    /// The pairs of children inside the clusters. Each batch of items writes its pairs starting at
    /// the index of its first item, so that batches can run in parallel.
    pub pairs: Vec<Pair>,
}

pub(super) fn clusters(items: &[Item], bounds: Bounds) -> Clusters {
    let index_bits = usize::BITS - items.len().leading_zeros();
    let curve = Curve::through(bounds, ((u64::BITS - index_bits) / 3).min(21));
    let key =
        |(index, item): (usize, &Item)| curve.place(item.bounds()) << index_bits | index as u64;
    let mut keys: Vec<u64> = items.par_iter().with_min_len(BATCH).enumerate().map(key).collect();
    keys.par_sort_unstable();

    let mut pairs = Subtree::blank_pairs(items.len());
    let batch = |(batch, (keys, pairs)): (usize, (&[u64], &mut [Pair]))| {
        let single = |key: &u64| {
            let index = key & ((1 << index_bits) - 1);
            Subtree { bounds: items[index as usize].bounds(), count: 1, index: index as u32 }
        };
        let (mut roots, mut used): (Vec<Subtree>, usize) = (keys.iter().map(single).collect(), 0);
        for _ in 0..ROUNDS {
            join_partners(&mut roots, |pair| {
                (pairs[used], used) = (pair, used + 1);
                Subtree::of(pair, batch * BATCH + used - 1)
            });
        }
        roots
    };
    let roots: Vec<_> =
        keys.par_chunks(BATCH).zip(pairs.par_chunks_mut(BATCH)).enumerate().map(batch).collect();
    Clusters { roots: roots.concat(), pairs }
}

/// Runs one round of clustering. Any two clusters that choose each other as partners are replaced
/// by the subtree that `join` makes of them.
fn join_partners(roots: &mut Vec<Subtree>, mut join: impl FnMut(Pair) -> Subtree) {
    // A choice packs the joint area into its high bits, so the smallest choice is the best. The low
    // bits hold `a ^ b`, which identifies the partner and breaks ties. In a regular grid, where all
    // areas tie, this pairs 0 with 1 and 2 with 3. Always taking the lower index would have 1
    // choose 0, 2 choose 1 and so on, and few choices would be mutual.
    let mut choices = vec![u64::MAX; roots.len()];
    for step in 1..=REACH {
        for (a, b) in (0..).zip(step..roots.len()) {
            let area = roots[a].bounds.union(roots[b].bounds).half_area();
            let choice = u64::from(area.to_bits()) << 32 | (a ^ b) as u64;
            (choices[a], choices[b]) = (choices[a].min(choice), choices[b].min(choice));
        }
    }
    let mut kept = 0;
    for (index, &choice) in choices.iter().enumerate() {
        let (area, partner) =
            (f32::from_bits((choice >> 32) as u32), index ^ choice as u32 as usize);
        let mut root = roots[index];
        if partner > index
            && choices.get(partner) == Some(&choice)
            && area <= LOOSEST * (root.bounds.half_area() + roots[partner].bounds.half_area())
        {
            root = join([root, roots[partner]]);
            roots[partner].count = 0;
        }
        roots[kept] = root;
        kept += usize::from(root.count > 0);
    }
    roots.truncate(kept);
}

/// The Morton (Z-order) curve through a grid of cubic cells.
struct Curve {
    bounds: Bounds,
    cells_per_unit: f32,
}

impl Curve {
    fn through(bounds: Bounds, bits_per_axis: u32) -> Self {
        Self {
            bounds,
            cells_per_unit: ((1 << bits_per_axis) - 1) as f32 / bounds.size().max().max(1e-30),
        }
    }

    /// The Morton code of a box's centre: the bits of its cell's three coordinates, interleaved.
    #[inline]
    fn place(&self, bounds: Bounds) -> u64 {
        let cell = (bounds.center() - self.bounds.min) * self.cells_per_unit;
        (0..3).fold(0, |place, axis| place << 1 | spread(cell[axis] as u32))
    }
}

/// Spreads out the low 21 bits, so that bit i moves to bit 3i with zeros in between.
#[inline]
fn spread(bits: u32) -> u64 {
    let steps = [
        (32, 0x001f_0000_0000_ffff),
        (16, 0x001f_0000_ff00_00ff),
        (8, 0x100f_00f0_0f00_f00f),
        (4, 0x10c3_0c30_c30c_30c3),
        (2, 0x1249_2492_4924_9249),
    ];
    steps.into_iter().fold(u64::from(bits), |bits, (shift, mask)| (bits | bits << shift) & mask)
}
