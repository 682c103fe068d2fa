//! A small bounding volume hierarchy (BVH) within a solid, over its operands or its triangles.
//!
//! Unlike the scene's BVH it works in `f64`, and finds all that a line meets, even behind its origin.

use crate::math::{Bounds, Line, Point64, Vector64};
use bvh::aabb::{Aabb, Bounded};
use bvh::bounding_hierarchy::{BHShape, BoundingHierarchy};
use bvh::bvh::{Bvh, BvhNode};

/// A line, prepared for the slab test.
pub(super) struct BoxTest {
    origin: Point64,
    inverse_direction: Vector64,
}

impl BoxTest {
    #[inline]
    pub fn new(line: &Line) -> Self {
        Self { origin: line.origin, inverse_direction: line.direction.map(f64::recip) }
    }

    /// Whether the line is in a box for any `t` of a range.
    #[inline]
    pub fn meets(&self, Bounds { min, max }: &Bounds<f64>, [mut from, mut to]: [f64; 2]) -> bool {
        for axis in 0..3 {
            let (start, inverse) = (self.origin[axis], self.inverse_direction[axis]);
            let (near, far) =
                if inverse < 0.0 { (max[axis], min[axis]) } else { (min[axis], max[axis]) };
            // A line in the plane of a side gives NaN, which these comparisons pass over.
            let (enter, leave) = ((near - start) * inverse, (far - start) * inverse);
            from = if enter > from { enter } else { from };
            to = if leave < to { leave } else { to };
        }
        from <= to
    }
}

/// The nodes are listed depth first, so a line that meets a box goes on to the next node.
pub(super) struct BoxTree(Vec<Node>);

struct Node {
    bounds: Bounds<f64>,
    /// The node at which a line goes on if it misses the box.
    after: u32,
    /// For a leaf, the number of what it holds.
    item: Option<u32>,
}

struct Leaf(Bounds<f64>, u32);

impl Bounded<f64, 3> for Leaf {
    fn aabb(&self) -> Aabb<f64, 3> {
        Aabb::with_bounds(self.0.min, self.0.max)
    }
}

/// The crate uses the node index only to update a tree, which never happens here.
impl BHShape<f64, 3> for Leaf {
    fn set_bh_node_index(&mut self, _: usize) {}

    fn bh_node_index(&self) -> usize {
        0
    }
}

impl BoxTree {
    /// Builds the tree over some numbered boxes. Infinite ones stay outside it, and are always met.
    pub fn new(boxes: impl Iterator<Item = (Bounds<f64>, u32)>) -> Self {
        let leaves =
            boxes.filter(|(bounds, _)| !bounds.is_empty()).map(|(bounds, item)| Leaf(bounds, item));
        let (mut finite, infinite): (Vec<_>, Vec<_>) = leaves.partition(|leaf| leaf.0.is_finite());
        let mut tree = Self(Vec::with_capacity(2 * finite.len() + infinite.len()));
        infinite.iter().for_each(|leaf| _ = tree.add_leaf(leaf));
        if !finite.is_empty() {
            tree.add(&Bvh::build_par(&mut finite).nodes, 0, &finite);
        }
        tree
    }

    /// Appends a subtree of the crate's, and returns its box.
    fn add(&mut self, built: &[BvhNode<f64, 3>], index: usize, leaves: &[Leaf]) -> Bounds<f64> {
        match built[index] {
            BvhNode::Leaf { shape_index, .. } => self.add_leaf(&leaves[shape_index]),
            BvhNode::Node { child_l_index, child_r_index, .. } => {
                let own = self.0.len();
                self.0.push(Node { bounds: Bounds::empty(), after: 0, item: None });
                let bounds = self.add(built, child_l_index, leaves).union(self.add(
                    built,
                    child_r_index,
                    leaves,
                ));
                self.0[own] = Node { bounds, after: self.0.len() as u32, item: None };
                bounds
            }
        }
    }

    fn add_leaf(&mut self, &Leaf(bounds, item): &Leaf) -> Bounds<f64> {
        self.0.push(Node { bounds, after: self.0.len() as u32 + 1, item: Some(item) });
        bounds
    }

    /// Calls `visit` with the number of each box that a line meets within a range of `t`.
    #[inline]
    pub fn for_each_met(&self, test: &BoxTest, range: [f64; 2], mut visit: impl FnMut(usize)) {
        let mut index = 0;
        while let Some(node) = self.0.get(index) {
            if test.meets(&node.bounds, range) {
                node.item.into_iter().for_each(|item| visit(item as usize));
                index += 1;
            } else {
                index = node.after as usize;
            }
        }
    }
}
