//! Collapses the binary BVH into a wide BVH, whose nodes have up to eight children.

use super::binary::Binary;
use super::{BATCH, Subtree};
use crate::accel::tree::WIDTH;
use crate::accel::{large_vec, tree::Node};
use arrayvec::ArrayVec;
use rayon::prelude::*;

/// A subtree, and the index of its first item in [`Binary::order`].
type Run = (Subtree, u32);

/// Builds the nodes of the wide BVH. The few at the top are built first and stored first. The
/// subtrees below them are then built in parallel and appended.
pub(super) fn collapse(binary: Binary, leaf_size: u32) -> Vec<Node> {
    let (mut top, mut deferred) = (Vec::new(), Vec::new());
    let collapse = Collapse { binary, leaf_size };
    collapse.append((collapse.binary.root, 0), &mut top, &mut |run, parent, slot| {
        let is_small = run.0.count as usize <= BATCH;
        deferred.extend(is_small.then_some((run, parent, slot)));
        is_small
    });
    let part = |&(run, ..): &(Run, usize, usize)| {
        let mut nodes = Vec::with_capacity(run.0.count as usize / 4);
        collapse.append(run, &mut nodes, &mut |_, _, _| false);
        nodes
    };
    let parts: Vec<Vec<Node>> = deferred.par_iter().map(part).collect();
    drop(collapse);

    // Links between nodes are relative offsets, so those within a part need no adjusting.
    let (mut starts, mut count) = (Vec::new(), top.len());
    for (part, (_, parent, slot)) in parts.iter().zip(deferred) {
        top[parent].links[slot] = (count - parent) as u32;
        starts.push(count);
        count += part.len();
    }
    let node = |index: usize| match starts.partition_point(|&start| start <= index) {
        0 => top[index].clone(),
        after => parts[after - 1][index - starts[after - 1]].clone(),
    };
    let mut nodes = large_vec(count);
    nodes.par_extend((0..count).into_par_iter().with_min_len(BATCH).map(node));
    nodes
}

struct Collapse {
    binary: Binary,
    leaf_size: u32,
}

impl Collapse {
    /// Appends the wide node for a subtree, and then the nodes below it, depth first. `defers` is
    /// called with each inner child, its parent's index and its slot. If it returns true, that
    /// child's nodes are left for the caller to build later.
    fn append(
        &self,
        run: Run,
        nodes: &mut Vec<Node>,
        defers: &mut impl FnMut(Run, usize, usize) -> bool,
    ) {
        let parent = nodes.len();
        nodes.push(Node::default());
        for (slot, run @ (child, first)) in self.children(run).into_iter().enumerate() {
            if child.count <= self.leaf_size {
                nodes[parent].set(slot, child.bounds, first as usize, child.count as usize);
                continue;
            }
            let link = nodes.len() - parent;
            nodes[parent].set(slot, child.bounds, link, 0);
            if !defers(run, parent, slot) {
                self.append(run, nodes, defers);
            }
        }
    }

    /// Chooses the children of a wide node. The subtree with the greatest surface area, which rays
    /// are likeliest to enter, is replaced by its two halves until there are eight children or none
    /// can be split.
    fn children(&self, run: Run) -> ArrayVec<Run, WIDTH> {
        let worth = |subtree: &Subtree| {
            if subtree.count > 1 { subtree.bounds.half_area() } else { -1.0 }
        };
        let (mut children, mut worths) = (ArrayVec::from_iter([run]), [-1.0; WIDTH]);
        worths[0] = worth(&run.0);
        while !children.is_full() {
            let best = (1..children.len())
                .fold(0, |best, slot| if worths[slot] > worths[best] { slot } else { best });
            if worths[best] < 0.0 {
                break;
            }
            let ([left, right], first) = (self.binary.halves(children[best].0), children[best].1);
            (worths[best], worths[children.len()]) = (worth(&left), worth(&right));
            children[best] = (left, first);
            children.push((right, first + left.count));
        }
        // Sort by surface area per item. A shadow ray visits the last child first, and a large box
        // with few items is where it is likeliest to find an occluder quickly.
        children.sort_unstable_by_key(|(child, _)| {
            (child.bounds.half_area() / child.count as f32).to_bits()
        });
        children
    }
}
