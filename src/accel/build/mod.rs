//! Building the BVH, in three steps that each use all threads:
//!
//! 1. [`cluster`] joins neighbouring items into small binary trees.
//! 2. [`binary`] has the `bvh` crate build one binary tree over those, and improves it.
//! 3. [`collapse`] turns that into a tree with up to eight children to a node.

mod binary;
mod cluster;
mod collapse;

use super::large_vec;
use super::tree::{Content, Item, Tree};
use crate::math::{Bounds, Point, Vector};
use binary::Binary;
use rayon::prelude::*;

/// The most primitives in a leaf.
const LEAF_SIZE: u32 = 3;
/// The fewest items that are worth handing to a thread as one task.
const BATCH: usize = 2048;

/// A part of a binary tree: one item, or a pair of smaller parts.
#[derive(Clone, Copy)]
struct Subtree {
    bounds: Bounds,
    /// The number of items in it.
    count: u32,
    /// The index of the item if `count` is 1, and otherwise the index of the pair.
    index: u32,
}

type Pair = [Subtree; 2];

impl Subtree {
    /// Allocates `count` pairs, filled with empty placeholders.
    fn blank_pairs(count: usize) -> Vec<Pair> {
        let blank = Self { bounds: Bounds::empty(), count: 0, index: 0 };
        let mut pairs = large_vec(count);
        pairs.par_extend(rayon::iter::repeat_n([blank; 2], count).with_min_len(BATCH));
        pairs
    }

    /// The subtree of a pair that is stored at `index`.
    #[inline]
    fn of([left, right]: Pair, index: usize) -> Self {
        Self {
            bounds: left.bounds.union(right.bounds),
            count: left.count + right.count,
            index: index as u32,
        }
    }
}

impl Tree {
    pub fn new(mut items: Vec<Item>) -> Self {
        let around = |items: &[Item]| {
            items
                .par_iter()
                .with_min_len(BATCH)
                .map(Item::bounds)
                .reduce(Bounds::empty, Bounds::union)
        };
        let (mut bounds, mut unbounded, mut nodes) = (around(&items), Vec::new(), Vec::new());
        if !bounds.is_finite() {
            unbounded.extend(items.extract_if(.., |item| !item.bounds().is_finite()));
            bounds = around(&items);
        }
        if let Some(last) = items.last() {
            // Instances come last, so the last item tells whether there are any. Entering an
            // instance is expensive, so a tree with instances has one item in each leaf.
            let leaf_size =
                if matches!(last.content, Content::Instance { .. }) { 1 } else { LEAF_SIZE };
            let binary = Binary::over(cluster::clusters(&items, bounds), bounds);
            let order = binary.order();
            nodes = collapse::collapse(binary, leaf_size);
            let mut sorted = large_vec(items.len() + unbounded.len());
            sorted.par_extend(
                order
                    .into_par_iter()
                    .with_min_len(BATCH)
                    .map(|index| items[index as usize].clone()),
            );
            items = sorted;
        }
        if !unbounded.is_empty() {
            bounds = Bounds::around(Point::origin(), Vector::repeat(f32::INFINITY));
        }
        let bounded = items.len();
        items.extend(unbounded);
        Self { nodes, items, bounded, bounds }
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }
}
