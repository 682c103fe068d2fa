//! Collapses the binary tree over the clusters into nodes of up to eight children.
//!
//! A ray visits a node with a probability in proportion to its surface area, so the best collapse is
//! the one whose nodes have the least area in all. Dynamic programming finds it (Ylitie, Karras and
//! Laine, 2017): for each subtree and each number of slots, the least area of the nodes that it needs
//! if it may fill that many slots of the node above.

use super::Cluster;
use super::binary::{Binary, Subtree};
use crate::accel::RayMask;
use crate::accel::tree::{Child, Node, WIDTH};
use arrayvec::ArrayVec;

/// Entry k is a subtree's least area if it may fill k + 1 slots.
type Areas = [f32; WIDTH - 1];

struct Collapse<'a> {
    binary: &'a Binary,
    clusters: &'a [Cluster],
    nodes: &'a mut Vec<Node>,
    /// The areas of each of the binary tree's pairs.
    areas: Vec<Areas>,
}

/// Appends the nodes above the clusters to those of the clusters, and makes the first the root.
pub(super) fn add_upper_nodes(binary: &Binary, clusters: &[Cluster], nodes: &mut Vec<Node>) {
    let mut collapse =
        Collapse { binary, clusters, nodes, areas: vec![Areas::default(); binary.pairs.len()] };
    collapse.find_areas(binary.root);
    collapse.nodes[0] = collapse.node(binary.root);
}

/// How many of some slots the left of two subtrees should fill, and the area of both then.
#[inline(always)]
fn best_share(left: &Areas, right: &Areas, slots: usize) -> (usize, f32) {
    let area = |share: usize| left[share - 1] + right[slots - share - 1];
    (2..slots).fold(
        (1, area(1)),
        |best, share| if area(share) < best.1 { (share, area(share)) } else { best },
    )
}

impl Collapse<'_> {
    fn find_areas(&mut self, subtree: Subtree) -> Areas {
        let Some(index) = subtree.pair() else { return self.areas_of(subtree) };
        let [left, right] = self.binary.pairs[index];
        let (left, right) = (self.find_areas(left), self.find_areas(right));
        // In one slot the subtree is a node of its own, and its halves share that node's slots.
        let mut areas =
            [subtree.bounds.half_area() + best_share(&left, &right, WIDTH).1; WIDTH - 1];
        for slots in 2..WIDTH {
            areas[slots - 1] = best_share(&left, &right, slots).1.min(areas[slots - 2]);
        }
        self.areas[index] = areas;
        areas
    }

    #[inline(always)]
    fn areas_of(&self, subtree: Subtree) -> Areas {
        if let Some(index) = subtree.pair() {
            return self.areas[index];
        }
        // A cluster needs no node of its own if there is a slot for each of its leaves.
        let (leaves, area) =
            (self.clusters[subtree.cluster()].leaf_count, subtree.bounds.half_area());
        let mut areas = Areas::default();
        (1..)
            .zip(&mut areas)
            .for_each(|(slots, own)| *own = if slots < leaves { area } else { 0.0 });
        areas
    }

    /// Makes the node of a subtree, and appends the nodes below it.
    fn node(&mut self, subtree: Subtree) -> Node {
        let mut children = ArrayVec::new();
        self.fill(subtree, WIDTH, &mut children);
        Cluster::node_of(&children)
    }

    /// Adds the children by which a subtree best fills up to this many slots.
    fn fill(&mut self, subtree: Subtree, slots: usize, children: &mut ArrayVec<Cluster, WIDTH>) {
        let Some(index) = subtree.pair() else {
            let cluster = self.clusters[subtree.cluster()];
            if !(2..=slots).contains(&usize::from(cluster.leaf_count)) {
                return children.push(cluster);
            }
            let node = &self.nodes[cluster.child.index as usize];
            let leaf = |slot| Cluster::leaf(node.bounds(slot), node.child(slot));
            return children.extend(RayMask(node.used.into()).map(leaf));
        };
        if slots > 1 {
            let [left, right] = self.binary.pairs[index];
            let (share, area) = best_share(&self.areas_of(left), &self.areas_of(right), slots);
            if slots == WIDTH || area <= self.areas[index][0] {
                self.fill(left, share, children);
                return self.fill(right, slots - share, children);
            }
        }
        let node = self.node(subtree);
        let child = Child { index: self.nodes.len() as u32, item_count: 0 };
        self.nodes.push(node);
        children.push(Cluster {
            bounds: subtree.bounds,
            child,
            item_count: subtree.item_count,
            leaf_count: u8::MAX,
        });
    }
}
