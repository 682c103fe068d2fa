//! Building the BVH, in four steps:
//!
//! 1. [`morton`] sorts the items along a curve, which keeps neighbours in space near each other.
//! 2. [`cluster`] joins neighbours into clusters of some twenty, and [`leaves`] makes each a node.
//! 3. [`binary`] has the `bvh` crate build one binary tree over the clusters, and improves it.
//! 4. [`collapse`] turns that into nodes with up to eight children.
//!
//! All of that works on the items' boxes alone. The items themselves are the largest part of a tree,
//! so they are made last, in their final order, when the boxes' memory is free again.

mod binary;
mod cluster;
mod collapse;
mod leaves;
mod morton;

use super::tree::{Child, Item, Node, Tree};
use super::{InstructionSet, large_vec};
use crate::math::{Bounds, Point, Vector};
use binary::Binary;
use cluster::Clustering;
use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};

/// The number of items that one thread takes at a time. Its work on them fits into its cache.
const BATCH: usize = 2048;

/// What a tree is built from: items that are numbered from 0, of which some may be missing.
pub(crate) trait ItemSource: Sync {
    fn count(&self) -> usize;

    /// The box around an item, or `None` if it is missing.
    fn bounds(&self, index: usize) -> Option<Bounds>;

    /// Whether a ray takes far longer to test against an item than against a triangle, as it does
    /// for an instance.
    fn is_costly(&self, index: usize) -> bool;

    /// An item that is not missing.
    fn item(&self, index: usize) -> Item;
}

/// A few items that lie close together: one leaf, or one node whose children are leaves.
#[derive(Clone, Copy)]
struct Cluster {
    bounds: Bounds,
    child: Child,
    item_count: u32,
    /// The number of its leaves, or the greatest number if it has nodes below it.
    leaf_count: u8,
}

impl Tree {
    pub fn new(source: &impl ItemSource) -> Self {
        let mut boxes = large_vec(source.count());
        let bounds_of = |index| source.bounds(index).unwrap_or_else(Bounds::empty);
        boxes.par_extend((0..source.count()).into_par_iter().with_min_len(BATCH).map(bounds_of));
        let (mut order, others) = morton::sorted(&boxes);
        let unbounded = Vec::from_iter(
            others.into_iter().filter(|&index| boxes[index as usize] != Bounds::empty()),
        );

        let (mut nodes, clusters) = lowest_nodes(source, &boxes, &mut order);
        drop(boxes);
        let binary = (!clusters.is_empty()).then(|| Binary::over(&clusters));
        let bounds = match unbounded.is_empty() {
            true => binary.as_ref().map_or_else(Bounds::empty, |binary| binary.root.bounds),
            false => Bounds::around(Point::origin(), Vector::repeat(f32::INFINITY)),
        };

        // The collapse runs on one thread, so the others begin to make the items meanwhile.
        let (bounded, mut items) = (order.len(), large_vec(order.len() + unbounded.len()));
        let (item, upper_nodes) = (|&index: &u32| source.item(index as usize), &mut nodes);
        rayon::join(
            move || binary.map(|binary| collapse::add_upper_nodes(&binary, &clusters, upper_nodes)),
            || items.par_extend(order.par_iter().with_min_len(BATCH).map(item)),
        );
        items.extend(unbounded.iter().map(item));
        if bounded <= BATCH {
            nodes.shrink_to_fit();
        }
        Self { nodes, items, csg_faces: Vec::new(), bounded, bounds }
    }

    /// Gives the tree the faces of all its CSGs, in order.
    pub fn with_csg_faces(self, csg_faces: Vec<Item>) -> Self {
        Self { csg_faces, ..self }
    }

    /// The number of items, bounded or not.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }
}

/// Clusters each batch of items, and puts them in the order of their leaves. Returns the clusters,
/// and their nodes after a blank one for the root.
fn lowest_nodes(
    source: &impl ItemSource,
    boxes: &[Bounds],
    order: &mut [u32],
) -> (Vec<Node>, Vec<Cluster>) {
    // Few trees have more nodes than this, and the part that is not touched takes no memory.
    let mut nodes = large_vec(order.len() / 6 + 1);
    nodes.push(Node::default());
    // The clusters do not depend on the instruction set, so the fastest is used.
    let (nodes, vectors) = (Mutex::new(nodes), InstructionSet::available()[0]);
    let batch = |clustering: &mut Clustering, (index, order): (usize, &mut [u32])| {
        let item = |&index: &u32| (boxes[index as usize], source.is_costly(index as usize));
        clustering.run(vectors, order.iter().map(item));
        let (own, mut clusters) = leaves::arrange(clustering, order, index * BATCH);
        // Where in the list a node lies depends on the threads' timing, but changes no traversal.
        let mut nodes = nodes.lock().unwrap_or_else(PoisonError::into_inner);
        for cluster in clusters.iter_mut().filter(|cluster| !cluster.child.is_leaf()) {
            cluster.child.index += nodes.len() as u32;
        }
        nodes.extend(own);
        clusters
    };
    let clusters: Vec<_> =
        order.par_chunks_mut(BATCH).enumerate().map_init(Clustering::default, batch).collect();
    (nodes.into_inner().unwrap_or_else(PoisonError::into_inner), clusters.concat())
}
