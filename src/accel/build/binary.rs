//! Builds the binary BVH over the clusters. The `bvh` crate splits them from the top down by the
//! surface area heuristic (SAH), and tree rotations then repair its poor splits.

use super::{BATCH, Cluster};
use crate::math::Bounds;
use bvh::aabb::{Aabb, Bounded};
use bvh::bounding_hierarchy::{BHShape, BoundingHierarchy};
use bvh::bvh::{Bvh, BvhNode};
use rayon::prelude::*;

pub(super) struct Binary {
    pub root: Subtree,
    /// The two halves of each subtree that is more than one cluster.
    pub pairs: Vec<Pair>,
}

/// A part of the binary tree: one cluster, or a pair of smaller parts.
#[derive(Clone, Copy)]
pub(super) struct Subtree {
    pub bounds: Bounds,
    pub item_count: u32,
    /// The index of the pair, or of the cluster with the flag [`CLUSTER`](Self::CLUSTER).
    index: u32,
}

type Pair = [Subtree; 2];

impl Subtree {
    const CLUSTER: u32 = 1 << 31;

    /// The subtree of a pair that is stored at `index`.
    #[inline]
    fn of([left, right]: Pair, index: usize) -> Self {
        let (bounds, item_count) =
            (left.bounds.union(right.bounds), left.item_count + right.item_count);
        Self { bounds, item_count, index: index as u32 }
    }

    /// The index of its pair, unless it is one cluster.
    #[inline]
    pub fn pair(self) -> Option<usize> {
        (self.index < Self::CLUSTER).then_some(self.index as usize)
    }

    /// The index of its cluster, if it is one.
    #[inline]
    pub fn cluster(self) -> usize {
        (self.index - Self::CLUSTER) as usize
    }
}

impl Binary {
    /// There must be at least one cluster.
    pub fn over(clusters: &[Cluster]) -> Self {
        // The crate stops looking for a good split below a fixed absolute size, so every scene is
        // scaled to the same extent first.
        let bounds =
            clusters.iter().fold(Bounds::empty(), |all, cluster| all.union(cluster.bounds));
        let reach = bounds.min.coords.amax().max(bounds.max.coords.amax());
        let scale = (1e6 / reach).clamp(1e-30, 1e30);
        let entry = |Cluster { bounds, .. }: &Cluster| {
            Entry(Aabb::with_bounds(bounds.min * scale, bounds.max * scale))
        };
        let mut entries: Vec<Entry> = clusters.par_iter().with_min_len(BATCH).map(entry).collect();
        let nodes = Bvh::build_par(&mut entries).nodes;
        drop(entries);

        let mut pairs = vec![[Subtree { bounds, item_count: 0, index: 0 }; 2]; clusters.len() - 1];
        Self { root: copy_from_bvh(&nodes, clusters, &mut pairs, 0), pairs }
    }
}

/// Runs both closures, in parallel if `count` clusters are enough to repay the overhead.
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
    clusters: &[Cluster],
    pairs: &mut [Pair],
    first: usize,
) -> Subtree {
    let left_nodes = match nodes[0] {
        BvhNode::Leaf { shape_index, .. } => {
            let Cluster { bounds, item_count, .. } = clusters[shape_index];
            return Subtree { bounds, item_count, index: shape_index as u32 | Subtree::CLUSTER };
        }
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
    for side in 0..2 {
        let Some(at) = pair[side].pair().map(|index| index - first) else { continue };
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
