//! From the binary tree to the wide one.

use super::binary::Binary;
use super::{BATCH, Subtree};
use crate::accel::bundle::LANES;
use crate::accel::{large_vec, tree::Node};
use arrayvec::ArrayVec;
use rayon::prelude::*;

/// A subtree, and the place of its first item in [`Binary::order`].
type Run = (Subtree, u32);

/// The few nodes at the top come first, and then the parts below them, which are made in parallel.
pub(super) fn collapse(binary: Binary, leaf_size: u32) -> Vec<Node> {
    let (mut top, mut left_open) = (Vec::new(), Vec::new());
    let collapse = Collapse { binary, leaf_size };
    collapse.append((collapse.binary.root, 0), &mut top, &mut |run, parent, slot| {
        let is_small = run.0.count as usize <= BATCH;
        left_open.extend(is_small.then_some((run, parent, slot)));
        is_small
    });
    let part = |&(run, ..): &(Run, usize, usize)| {
        let mut nodes = Vec::with_capacity(run.0.count as usize / 4);
        collapse.append(run, &mut nodes, &mut |_, _, _| false);
        nodes
    };
    let parts: Vec<Vec<Node>> = left_open.par_iter().map(part).collect();
    drop(collapse);

    // Links between nodes are relative, so the parts join as they are.
    let (mut starts, mut count) = (Vec::new(), top.len());
    for (part, (_, parent, slot)) in parts.iter().zip(left_open) {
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
    /// Appends the wide node for a subtree, and then all the nodes below it, except for the
    /// subtrees that `puts_off` takes, with their parents and slots.
    fn append(
        &self,
        run: Run,
        nodes: &mut Vec<Node>,
        puts_off: &mut impl FnMut(Run, usize, usize) -> bool,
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
            if !puts_off(run, parent, slot) {
                self.append(run, nodes, puts_off);
            }
        }
    }

    /// Opens the box that most rays will enter, the one with most area, until there are eight.
    fn children(&self, run: Run) -> ArrayVec<Run, LANES> {
        let worth = |subtree: &Subtree| {
            if subtree.count > 1 { subtree.bounds.half_area() } else { -1.0 }
        };
        let (mut children, mut worths) = (ArrayVec::from_iter([run]), [-1.0; LANES]);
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
        // A shadow ray takes the last first: the box with most area for each item, where it is
        // likeliest to be stopped soon.
        children.sort_unstable_by_key(|(child, _)| {
            (child.bounds.half_area() / child.count as f32).to_bits()
        });
        children
    }
}
