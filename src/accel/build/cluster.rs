//! The bottom of the tree, from the bottom up (Meister and Bittner, 2018).
//!
//! The items are sorted along a curve that keeps neighbours in space near to each other in the
//! list. Two that are each other's best partner nearby, by the area of the box around both, are
//! joined. A few rounds of that leave a fraction of the work to the slower builder above.

use super::{BATCH, Pair, Subtree};
use crate::accel::Item;
use crate::math::Bounds;
use rayon::prelude::*;

/// Each round leaves about two thirds.
const ROUNDS: usize = 3;
/// How far along the list an item looks for its partner, either way.
const REACH: usize = 4;
/// Partners are left apart if the box around both has more than this many times their areas.
const LOOSEST: f32 = 2.0;

pub(super) struct Clusters {
    pub roots: Vec<Subtree>,
    /// Those of each batch of items begin at that batch's first index.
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

/// One round: each two that choose each other become what `join` makes of them.
fn join_partners(roots: &mut Vec<Subtree>, mut join: impl FnMut(Pair) -> Subtree) {
    // A choice has the area in its high bits, so that the least is the best. In a regular grid
    // areas tie; the low bits then pair 0 with 1 and 2 with 3, where 1 might else choose 0, and 2 choose 1.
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

/// Morton's Z-shaped curve through a grid of cubes.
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

    /// The place of a box's centre: the bits of its cell's three coordinates, interleaved.
    #[inline]
    fn place(&self, bounds: Bounds) -> u64 {
        let cell = (bounds.center() - self.bounds.min) * self.cells_per_unit;
        (0..3).fold(0, |place, axis| place << 1 | spread(cell[axis] as u32))
    }
}

/// Puts two zeros before each of the low 21 bits.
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
