//! Cuts each cluster into the leaves of one node.

use super::Cluster;
use super::cluster::{Clustering, Part};
use crate::accel::tree::{Child, Node, WIDTH};
use crate::math::Bounds;
use arrayvec::ArrayVec;

/// The cost of visiting a leaf, beyond that of its items, where testing a primitive costs 1.
const LEAF_COST: f32 = 0.5;
/// A part of more than this cost is cut even if its halves overlap so much that this gains nothing,
/// for their own halves may not.
const MOST_UNCUT: f32 = 4.0;

/// Puts a batch's items in the order of their leaves, and returns its nodes and its clusters. The
/// batch begins with the item `first`, and the clusters count nodes from the batch's first.
pub(super) fn arrange(
    clustering: &Clustering,
    order: &mut [u32],
    first: usize,
) -> (Vec<Node>, Vec<Cluster>) {
    let (parts, mut nodes) = (&clustering.parts[..], Vec::with_capacity(clustering.roots.len()));
    let mut arranged = Vec::with_capacity(order.len());
    let cluster = |&root: &u16| {
        let (start, leaves) = (arranged.len(), leaves_of(parts, root));
        let mut children = ArrayVec::<_, WIDTH>::new();
        for &leaf in &leaves {
            let index = arranged.len();
            list_items(parts, leaf, &mut |item| arranged.push(order[item]));
            let child = Child {
                index: (first + index) as u32,
                item_count: (arranged.len() - index) as u32,
            };
            children.push(Cluster::leaf(parts[usize::from(leaf)].bounds, child));
        }
        if let [only] = children[..] {
            return only;
        }
        nodes.push(Cluster::node_of(&children));
        let child = Child { index: nodes.len() as u32 - 1, item_count: 0 };
        Cluster {
            bounds: parts[usize::from(root)].bounds,
            child,
            item_count: (arranged.len() - start) as u32,
            leaf_count: leaves.len() as u8,
        }
    };
    let clusters = clustering.roots.iter().map(cluster).collect();
    order.copy_from_slice(&arranged);
    (nodes, clusters)
}

/// Cuts the part that [gains](gain) most by it, until the node is full or none gains.
fn leaves_of(parts: &[Part], root: u16) -> ArrayVec<u16, WIDTH> {
    let (mut leaves, mut gains) = (ArrayVec::from_iter([root]), [0.0; WIDTH]);
    gains[0] = gain(parts, root);
    while !leaves.is_full() {
        let best = (1..leaves.len())
            .fold(0, |best, slot| if gains[slot] > gains[best] { slot } else { best });
        let Some([left, right]) =
            parts[usize::from(leaves[best])].halves.filter(|_| gains[best] > 0.0)
        else {
            break;
        };
        (gains[best], gains[leaves.len()], leaves[best]) =
            (gain(parts, left), gain(parts, right), left);
        leaves.push(right);
    }
    leaves
}

/// What is saved by making a leaf of each half of a part, instead of one of the whole. By the surface
/// area heuristic (SAH), a leaf costs its area times the cost of visiting it and testing its items.
#[inline(always)]
fn gain(parts: &[Part], index: u16) -> f32 {
    let whole = &parts[usize::from(index)];
    let Some([left, right]) = whole.halves else { return 0.0 };
    let as_leaf = |part: &Part| part.bounds.half_area() * (part.cost + LEAF_COST);
    let gain =
        as_leaf(whole) - as_leaf(&parts[usize::from(left)]) - as_leaf(&parts[usize::from(right)]);
    if whole.cost > MOST_UNCUT { gain.max(as_leaf(whole) / 4.0) } else { gain }
}

/// Calls `found` with the index in the batch of each of a part's items.
fn list_items(parts: &[Part], index: u16, found: &mut impl FnMut(usize)) {
    match parts[usize::from(index)].halves {
        Some(halves) => halves.into_iter().for_each(|half| list_items(parts, half, found)),
        None => found(index.into()),
    }
}

impl Cluster {
    /// A cluster that is one leaf.
    #[inline]
    pub(super) fn leaf(bounds: Bounds, child: Child) -> Self {
        Self { bounds, child, item_count: child.item_count, leaf_count: 1 }
    }

    /// The node with these children.
    pub(super) fn node_of(children: &[Self]) -> Node {
        // A shadow ray visits the last child first, and a large box with few items is where it is
        // likeliest to find an occluder quickly.
        let mut keys = ArrayVec::<u64, WIDTH>::new();
        for (index, child) in children.iter().enumerate() {
            keys.push(
                u64::from((child.bounds.half_area() / child.item_count as f32).to_bits()) << 32
                    | index as u64,
            );
        }
        keys.sort_unstable();
        let mut node = Node::default();
        for (slot, key) in keys.into_iter().enumerate() {
            let Self { bounds, child, .. } = children[key as u32 as usize];
            node.set(slot, bounds, child);
        }
        node
    }
}
