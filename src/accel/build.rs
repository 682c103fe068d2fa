//! Building the tree: the `bvh` crate makes a binary one, which is then collapsed to a wide one.

use super::bundle::LANES;
use super::tree::{Content, Item, Node, Tree};
use crate::math::Bounds;
use arrayvec::ArrayVec;
use bvh::aabb::{Aabb, Bounded};
use bvh::bounding_hierarchy::{BHShape, BoundingHierarchy};
use bvh::bvh::{Bvh, BvhNode};
use rayon::prelude::*;

/// The most primitives in a leaf.
const LEAF_SIZE: usize = 3;
/// Subtrees with fewer items are not worth sharing between threads.
const PARALLEL_ITEMS: usize = 4096;

impl Tree {
    pub fn new(mut items: Vec<Item>) -> Self {
        let unbounded: Vec<Item> =
            items.extract_if(.., |item| !item.bounds().is_finite()).collect();
        let bounds = items.par_iter().map(Item::bounds).reduce(Bounds::empty, Bounds::union);
        let mut nodes = Vec::new();
        if !items.is_empty() {
            // The crate gives up splitting below a fixed size, so it is shown the scene at one
            // scale. A power of two changes no digit.
            let reach = bounds.min.coords.amax().max(bounds.max.coords.amax());
            let scale = 2f32.powi((20.0 - reach.log2()).clamp(-110.0, 110.0) as i32);
            let scaled =
                |bounds: Bounds| Entry(Aabb::with_bounds(bounds.min * scale, bounds.max * scale));
            let binary = Bvh::build_par(
                &mut items.par_iter().map(|item| scaled(item.bounds())).collect::<Vec<_>>(),
            )
            .nodes;

            let has_instances =
                items.iter().any(|item| matches!(item.content, Content::Instance { .. }));
            let collapse = Collapse {
                binary: &binary,
                unscale: 1.0 / scale,
                leaf_size: if has_instances { 1 } else { LEAF_SIZE },
            };
            collapse.append(Subtree { node: 0, first: 0, count: items.len(), bounds }, &mut nodes);
            let order: Vec<u32> = binary.into_par_iter().filter_map(leaf_item).collect();
            items = order.into_par_iter().map(|index| items[index as usize]).collect();
        }
        let bounded = items.len();
        let bounds = if unbounded.is_empty() {
            bounds
        } else {
            Bounds::around(Default::default(), [f32::INFINITY; 3].into())
        };
        items.extend(unbounded);
        Self { nodes, items, bounded, bounds }
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }
}

fn leaf_item(node: BvhNode<f32, 3>) -> Option<u32> {
    match node {
        BvhNode::Leaf { shape_index, .. } => Some(shape_index as u32),
        BvhNode::Node { .. } => None,
    }
}

/// All that the crate needs to know of an item.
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

/// A node of the binary tree and all below it. The crate stores nodes depth first, so its items
/// are a run of the leaves in the order of storage.
#[derive(Clone, Copy)]
struct Subtree {
    node: usize,
    first: usize,
    count: usize,
    bounds: Bounds,
}

struct Collapse<'a> {
    binary: &'a [BvhNode<f32, 3>],
    unscale: f32,
    leaf_size: usize,
}

impl Collapse<'_> {
    /// Appends the wide node for a subtree, and then all the nodes below it.
    fn append(&self, subtree: Subtree, nodes: &mut Vec<Node>) {
        let children = self.children(subtree);
        let is_leaf = |child: &Subtree| child.count <= self.leaf_size;
        // Links between nodes are relative, so parts that were made apart join as they are.
        let made_apart = |child: &Subtree| {
            let mut part = Vec::new();
            if !is_leaf(child) {
                self.append(*child, &mut part);
            }
            part
        };
        let parts: Option<Vec<_>> = (subtree.count >= PARALLEL_ITEMS)
            .then(|| children.par_iter().map(made_apart).collect());

        let parent = nodes.len();
        nodes.push(Node::default());
        for (slot, child) in children.iter().enumerate() {
            if is_leaf(child) {
                nodes[parent].set(slot, child.bounds, child.first, child.count);
                continue;
            }
            let link = nodes.len() - parent;
            nodes[parent].set(slot, child.bounds, link, 0);
            match &parts {
                Some(parts) => nodes.extend_from_slice(&parts[slot]),
                None => self.append(*child, nodes),
            }
        }
    }

    /// Opens the box that most rays will enter, the one with most area, until there are eight.
    fn children(&self, subtree: Subtree) -> ArrayVec<Subtree, LANES> {
        let mut children = ArrayVec::from_iter([subtree]);
        while !children.is_full() {
            let area = |slot: &usize| children[*slot].bounds.half_area();
            let divisible = (0..children.len()).filter(|&slot| children[slot].count > 1);
            let Some(largest) = divisible.max_by(|a, b| area(a).total_cmp(&area(b))) else { break };
            let [left, right] = self.halves(children[largest]);
            children[largest] = left;
            children.push(right);
        }
        children
    }

    fn halves(&self, Subtree { node, first, count, .. }: Subtree) -> [Subtree; 2] {
        let BvhNode::Node { child_l_index, child_l_aabb, child_r_index, child_r_aabb, .. } =
            self.binary[node]
        else {
            unreachable!("a leaf of the binary tree has one item");
        };
        let bounds = |aabb: Aabb<f32, 3>| Bounds {
            min: aabb.min * self.unscale,
            max: aabb.max * self.unscale,
        };
        // A binary tree with n leaves has 2n − 1 nodes.
        let left_count = (child_r_index - child_l_index).div_ceil(2);
        [
            Subtree { node: child_l_index, first, count: left_count, bounds: bounds(child_l_aabb) },
            Subtree {
                node: child_r_index,
                first: first + left_count,
                count: count - left_count,
                bounds: bounds(child_r_aabb),
            },
        ]
    }
}
