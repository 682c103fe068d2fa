//! Builds the binary BVH. The `bvh` crate splits the clusters from the top down by the surface area
//! heuristic (SAH), and tree rotations then repair its poor splits.

use super::cluster::Clusters;
use super::{BATCH, Pair, Subtree};
use crate::math::Bounds;
use bvh::aabb::{Aabb, Bounded};
use bvh::bounding_hierarchy::{BHShape, BoundingHierarchy};
use bvh::bvh::{Bvh, BvhNode};
use rayon::prelude::*;

pub(super) struct Binary {
    pub root: Subtree,
    /// The pairs of children inside the clusters. Indices past the end of `lower` continue into
    /// `upper`, which holds the pairs above the clusters.
    lower: Vec<Pair>,
    upper: Vec<Pair>,
}

impl Binary {
    pub fn over(Clusters { roots, pairs: lower }: Clusters, bounds: Bounds) -> Self {
        // The crate stops looking for a good split below a fixed absolute size, so every scene is
        // scaled to the same extent first.
        let reach = bounds.min.coords.amax().max(bounds.max.coords.amax());
        let scale = (1e6 / reach).clamp(1e-30, 1e30);
        let entry = |root: &Subtree| {
            Entry(Aabb::with_bounds(root.bounds.min * scale, root.bounds.max * scale))
        };
        let mut entries: Vec<Entry> = roots.par_iter().with_min_len(BATCH).map(entry).collect();
        let nodes = Bvh::build_par(&mut entries).nodes;

        let mut upper = Subtree::blank_pairs(roots.len() - 1);
        let root = copy_from_bvh(&nodes, &roots, &mut upper, lower.len());
        Self { root, lower, upper }
    }

    #[inline]
    pub fn halves(&self, subtree: Subtree) -> Pair {
        let index = subtree.index as usize;
        *self.lower.get(index).unwrap_or_else(|| &self.upper[index - self.lower.len()])
    }

    /// The items' indices in leaf order, from left to right. Each subtree's items are then one
    /// contiguous range.
    pub fn order(&self) -> Vec<u32> {
        let mut order = vec![0; self.root.count as usize];
        self.list(self.root, &mut order);
        order
    }

    fn list(&self, subtree: Subtree, order: &mut [u32]) {
        if let [only] = order {
            *only = subtree.index;
            return;
        }
        let [left, right] = self.halves(subtree);
        let (before, after) = order.split_at_mut(left.count as usize);
        both(subtree.count as usize, || self.list(left, before), || self.list(right, after));
    }
}

/// Runs both closures, in parallel if `count` items are enough to repay the overhead.
#[inline]
fn both<R: Send>(
    count: usize,
    left: impl FnOnce() -> R + Send,
    right: impl FnOnce() -> R + Send,
) -> [R; 2] {
    if count < BATCH { [left(), right()] } else { rayon::join(left, right).into() }
}

/// Copies the crate's subtree that begins at `nodes[0]` into `pairs`, which begin at index `first`.
fn copy_from_bvh(
    nodes: &[BvhNode<f32, 3>],
    clusters: &[Subtree],
    pairs: &mut [Pair],
    first: usize,
) -> Subtree {
    let left_nodes = match nodes[0] {
        BvhNode::Leaf { shape_index, .. } => return clusters[shape_index],
        BvhNode::Node { child_l_index, child_r_index, .. } => child_r_index - child_l_index,
    };
    // The crate stores nodes depth first, and a tree with n leaves has n − 1 pairs in 2n − 1 nodes.
    let (left, right) = pairs[1..].split_at_mut(left_nodes / 2);
    let mut pair = both(
        left.len() + right.len(),
        || copy_from_bvh(&nodes[1..], clusters, left, first + 1),
        || copy_from_bvh(&nodes[1 + left_nodes..], clusters, right, first + 1 + left_nodes / 2),
    );
    rotate(&mut pair, pairs, first);
    pairs[0] = pair;
    Subtree::of(pair, first)
}

/// A tree rotation (Kensler, 2008): swaps one child with a child of its sibling, if that reduces
/// the surface area of the sibling's AABB.
///
/// The crate splits by centroids, so it can put a huge item, such as a floor, deep among small
/// ones, which enlarges every AABB above it. One rotation at each level lifts it back to the root.
#[inline]
fn rotate(pair: &mut Pair, pairs: &mut [Pair], first: usize) {
    let mut best = (0.0, None);
    for side in [0, 1].into_iter().filter(|&side| pair[side].count > 1) {
        let Some(at) = (pair[side].index as usize).checked_sub(first) else { continue };
        for lifted in 0..2 {
            let shrunk = pairs[at][1 - lifted].bounds.union(pair[1 - side].bounds);
            let gain = pair[side].bounds.half_area() - shrunk.half_area();
            if gain > best.0 {
                best = (gain, Some((side, at, lifted)));
            }
        }
    }
    if let Some((side, at, lifted)) = best.1 {
        std::mem::swap(&mut pair[1 - side], &mut pairs[at][lifted]);
        pair[side] = Subtree::of(pairs[at], first + at);
    }
}

/// A cluster's AABB, which is all that the `bvh` crate needs to know of it.
struct Entry(Aabb<f32, 3>);

impl Bounded<f32, 3> for Entry {
    #[inline]
    fn aabb(&self) -> Aabb<f32, 3> {
        self.0
    }
}

/// The crate uses the node index only to update a tree, which never happens here.
impl BHShape<f32, 3> for Entry {
    fn set_bh_node_index(&mut self, _: usize) {}

    fn bh_node_index(&self) -> usize {
        0
    }
}
