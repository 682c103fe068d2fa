//! Joins items into small binary trees from the bottom up, by locally-ordered clustering (PLOC;
//! Meister and Bittner, 2018).
//!
//! Each cluster looks nearby in the sorted list for the partner whose joint AABB with it has the
//! least surface area, and two that choose each other are merged. Round after round, the clusters
//! grow until each is enough for one node.

use super::BATCH;
use crate::accel::InstructionSet;
use crate::math::Bounds;

/// The greatest [cost](Part::cost) of a cluster.
const MOST_COST: f32 = 24.0;
/// The cost of a costly item, such as an instance, where a triangle's is 1. A cluster then has no more
/// of them than a node has slots.
const HIGH_COST: f32 = 3.0;
/// The search radius: how far along the list, in each direction, a cluster looks for its partner.
const REACH: usize = 4;
/// Two clusters are no partners if the surface area of their joint AABB is more than this many times
/// the sum of their own areas, for it would be mostly empty.
const LOOSEST: f32 = 2.0;
/// Nor are they if it is more than this many times the area of the smaller, which would be tested by
/// all the rays that meet the larger.
const MOST_GROWTH: f32 = 16.0;
/// The clustering ends with a round that merges less than one cluster in this many.
const FEWEST_MERGES: usize = 32;

/// A part of a cluster: one item, or two smaller parts.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub bounds: Bounds,
    /// About how long it takes to test a ray against all its items.
    pub cost: f32,
    /// The indices of the two smaller parts.
    pub halves: Option<[u16; 2]>,
}

/// One thread's memory for clustering a batch.
pub(super) struct Clustering {
    /// The items, in the order in which they were given, and then the parts made of them.
    pub parts: Vec<Part>,
    /// The index among the parts of each cluster.
    pub roots: Vec<u16>,
    columns: Box<Columns>,
    /// The key of each cluster's best pair so far, and of its pair at the distance being tried. While
    /// clusters are merged, `keys` lists the first of each pair instead.
    choices: Vec<u32>,
    keys: Vec<u32>,
}

/// For each cluster, its least corner, its greatest corner, its cost and half its surface area. The
/// columns are a little longer than a batch, so that they do not all fall into one set of the cache.
type Columns = [[f32; BATCH + 16]; 8];

impl Default for Clustering {
    fn default() -> Self {
        let columns = Box::new([[0.0; BATCH + 16]; 8]);
        Self {
            parts: Vec::new(),
            roots: Vec::new(),
            columns,
            choices: Vec::new(),
            keys: Vec::new(),
        }
    }
}

/// The key of two clusters that are no partners.
const NO_PAIR: u32 = i32::MAX as u32;

/// The low bits of the key of the clusters at `first` and `first + step`, above which lies their joint
/// area, so that the least key is the best. They hold the step, and a bit that differs between the
/// pair before a cluster and the pair after it. That bit tells which of the two the key means, and
/// also breaks ties: in a regular grid, where all areas are equal, it pairs 0 with 1 and 2 with 3.
#[inline(always)]
fn low_bits(first: u32, step: u32) -> u32 {
    (step - 1) << 1 | (first >> step.trailing_zeros() & 1)
}

const LOW_BITS: u32 = 2 * REACH as u32 - 1;

impl Clustering {
    /// Clusters items, each of which is given as its box and whether it is costly.
    pub fn run(&mut self, vectors: InstructionSet, items: impl Iterator<Item = (Bounds, bool)>) {
        let part = |(bounds, is_costly)| Part {
            bounds,
            cost: if is_costly { HIGH_COST } else { 1.0 },
            halves: None,
        };
        self.parts.clear();
        self.parts.extend(items.map(part));
        self.roots.clear();
        self.roots.extend(0..self.parts.len() as u16);
        loop {
            let before = self.roots.len();
            vectors.enabled(
                self,
                #[inline(always)]
                |this| this.choose_partners(),
            );
            self.merge_partners();
            if (before - self.roots.len()) * FEWEST_MERGES < before {
                break;
            }
        }
    }

    #[inline(always)]
    fn choose_partners(&mut self) {
        let count = self.roots.len();
        self.fill_columns();
        self.choices.clear();
        self.choices.resize(count, NO_PAIR);
        self.keys.resize(count, NO_PAIR);
        for step in 1..count.min(REACH + 1) {
            let keys = &mut self.keys[..count - step];
            find_keys(&self.columns, step, keys);
            for first in [0, step] {
                for (choice, key) in self.choices[first..].iter_mut().zip(&*keys) {
                    *choice = (*choice).min(*key);
                }
            }
        }
    }

    /// Replaces any two clusters that have chosen each other by one. Which ones have is as good as
    /// random, so they are found, and the gaps are closed, without a branch.
    fn merge_partners(&mut self) {
        const MERGED: u32 = u32::MAX;
        let partner_of = |index: usize, choice: u32| index + (choice & LOW_BITS) as usize / 2 + 1;
        let count = self.roots.len();
        self.choices.resize(count + REACH, NO_PAIR);
        let (listed, mut merges) = (&mut self.keys[..count], 0);
        for (index, &choice) in self.choices[..count].iter().enumerate() {
            let partner = partner_of(index, choice);
            let is_first = low_bits(index as u32, (partner - index) as u32) == choice & LOW_BITS;
            listed[merges] = index as u32;
            merges +=
                usize::from(is_first & (choice < NO_PAIR) & (self.choices[partner] == choice));
        }
        for index in listed[..merges].iter().map(|&index| index as usize) {
            let partner = partner_of(index, self.choices[index]);
            let halves = [self.roots[index], self.roots[partner]];
            let (a, b) = (&self.parts[usize::from(halves[0])], &self.parts[usize::from(halves[1])]);
            let joined = Part {
                bounds: a.bounds.union(b.bounds),
                cost: a.cost + b.cost,
                halves: Some(halves),
            };
            (self.roots[index], self.choices[partner]) = (self.parts.len() as u16, MERGED);
            self.parts.push(joined);
        }

        let (roots, mut kept) = (&mut self.roots[..], 0);
        for (index, &choice) in self.choices[..count].iter().enumerate() {
            roots[kept] = roots[index];
            kept += usize::from(choice != MERGED);
        }
        self.roots.truncate(kept);
    }

    #[inline(always)]
    fn fill_columns(&mut self) {
        let (count, columns) = (self.roots.len().min(BATCH), &mut *self.columns);
        for (index, &root) in self.roots[..count].iter().enumerate() {
            let Part { bounds: Bounds { min, max }, cost, .. } = self.parts[usize::from(root)];
            for (column, value) in
                columns.iter_mut().zip(&[min.x, min.y, min.z, max.x, max.y, max.z, cost])
            {
                column[index] = *value;
            }
        }
        let [min_x, min_y, min_z, max_x, max_y, max_z, _, areas] = columns;
        for k in 0..count {
            areas[k] = half_area(max_x[k] - min_x[k], max_y[k] - min_y[k], max_z[k] - min_z[k]);
        }
    }
}

#[inline(always)]
fn half_area(x: f32, y: f32, z: f32) -> f32 {
    x * y + y * z + z * x
}

/// Finds the key of each cluster's pair with the one `step` after it.
#[inline(always)]
fn find_keys(columns: &Columns, step: usize, keys: &mut [u32]) {
    let count = keys.len();
    let pair = |column: usize| (&columns[column][..count], &columns[column][step..][..count]);
    let (min, max, costs, areas) =
        ([pair(0), pair(1), pair(2)], [pair(3), pair(4), pair(5)], pair(6), pair(7));
    let least = |a: f32, b: f32| if a < b { a } else { b };
    let most = |a: f32, b: f32| if a > b { a } else { b };
    for (k, key) in (0..count).zip(keys) {
        let size = |axis: usize| {
            most(max[axis].0[k], max[axis].1[k]) - least(min[axis].0[k], min[axis].1[k])
        };
        let area = half_area(size(0), size(1), size(2));
        let (own, other) = (areas.0[k], areas.1[k]);
        let fits = (area <= least(LOOSEST * (own + other), MOST_GROWTH * least(own, other)))
            & (costs.0[k] + costs.1[k] <= MOST_COST);
        *key = if fits {
            area.to_bits() & !LOW_BITS | low_bits(k as u32, step as u32)
        } else {
            NO_PAIR
        };
    }
}
