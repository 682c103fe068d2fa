//! BVH traversal for a bundle of rays: the SIMD version of [`super::scalar`].
//!
//! The stack holds the boxes still to be visited, each with the mask of the rays that may enter it.
//! Fewer rays remain deeper in the tree, and the method of testing changes with their number:
//!
//! 1. While many rays stay together, their [`Frustum`] rules out most boxes in one test. Each of
//!    the others is tested against the rays when its turn comes, with a ray in each lane.
//! 2. Once they diverge, each is tested against all eight boxes, but they still share one stack.
//! 3. A single remaining ray traverses the subtree by itself, in the order that is best for it.

use super::csg::CsgTest;
use super::hits::ItemId;
use super::kernel::boxes::{self, DistanceBits};
use super::kernel::{self, Test, frustum::Frustum};
use super::packet::Packet;
use super::query::Query;
use super::simd::NodeSimd;
use super::tree::{Child, Content, Node, Tree, WIDTH};
use super::{Accel, Bundle, RayMask};
use fearless_simd::{SimdBase, SimdMask};
use std::ops::Range;

/// The fewest rays for which a frustum test pays off.
const FRUSTUM_RAYS: u32 = 12;
/// Pushing and popping a box takes about as long as this many slab tests.
const PENDING_COST: u32 = 2;

#[derive(Default)]
pub(super) struct Workspace {
    world: Packet,
    model: Packet,
    stack: Vec<Pending>,
}

/// An entry of the traversal stack: a box still to be visited, and the rays that may enter it.
#[derive(Clone, Copy)]
struct Pending {
    rays: RayMask,
    /// A lower bound on the `t` at which any of the rays enters the box.
    first: DistanceBits,
    /// The index of the box's node, above its slot and the flag [`UNTESTED`](Self::UNTESTED).
    place: u32,
}

impl Pending {
    /// Only the rays' frustum is known to overlap the box.
    const UNTESTED: u32 = WIDTH as u32;

    #[inline(always)]
    fn new(node: u32, slot: usize, rays: RayMask, first: DistanceBits) -> Self {
        Self { rays, first, place: node * 2 * Self::UNTESTED + slot as u32 }
    }

    #[inline(always)]
    fn node(self) -> u32 {
        self.place / (2 * Self::UNTESTED)
    }

    #[inline(always)]
    fn slot(self) -> usize {
        self.place as usize % WIDTH
    }
}

pub(super) fn trace<S: NodeSimd, Q: Query>(
    simd: S,
    accel: &Accel,
    bundle: &Bundle,
    workspace: &mut Workspace,
    query: &mut Q,
) {
    let Workspace { world, model, stack } = workspace;
    let rays = simd.enabled(
        query,
        #[inline(always)]
        |query| {
            query.start(simd, bundle);
            world.load(simd, bundle)
        },
    );
    let (tree, instance) = (&accel.world, ItemId::NO_INSTANCE);
    let model_packet = Some(model);
    Traversal {
        simd,
        accel,
        tree,
        packet: world,
        model_packet,
        instance,
        is_opaque: true,
        stack,
        query,
    }
    .start(rays);
}

/// The state of one bundle's traversal of one BVH.
struct Traversal<'a, S, Q> {
    simd: S,
    accel: &'a Accel,
    tree: &'a Tree,
    packet: &'a Packet,
    /// Storage for the rays in an instance's model space. It is `None` inside a model, because a
    /// model holds no instances.
    model_packet: Option<&'a mut Packet>,
    instance: u32,
    is_opaque: bool,
    stack: &'a mut Vec<Pending>,
    query: &'a mut Q,
}

impl<S: NodeSimd, Q: Query> Traversal<'_, S, Q> {
    /// Runs the traversal. The methods below are all inlined into this one, so that the compiler
    /// may use the instructions of `S` in them.
    #[inline(never)]
    fn start(mut self, rays: RayMask) {
        self.simd.enabled(
            &mut self,
            #[inline(always)]
            |this| {
                this.traverse_bundle(rays);
                if this.model_packet.is_some() {
                    this.query.finish(this.simd);
                }
            },
        );
    }

    #[inline(always)]
    fn traverse_bundle(&mut self, all: RayMask) {
        let (tree, stack_base) = (self.tree, self.stack.len());
        let mut frustum = None;
        // The items that fit in no box are tested first, as if they were a leaf.
        let mut next = (tree.bounded..tree.items.len(), all);
        let mut root = (tree.bounded > 0).then_some(Child::ROOT);
        loop {
            self.items(next.0, next.1);
            next = loop {
                let visit = match root.take() {
                    Some(root) => Some((root, all & self.query.searching())),
                    None => self.pop(stack_base),
                };
                let Some((mut child, rays)) = visit else { return };
                if rays.size() == 1 {
                    let Some(leaf) = self.descend_alone(child, rays) else { continue };
                    child = leaf;
                }
                if child.is_leaf() {
                    break (child.items(), rays);
                }
                let is_coherent = rays.size() >= FRUSTUM_RAYS;
                if is_coherent && frustum.is_none() {
                    let (limits, may_rescale) = (self.query.limits(), !Q::NEAREST_FIRST);
                    frustum =
                        Some(Frustum::around(self.simd, self.packet, rays, limits, may_rescale));
                }
                self.push_children(child.index, rays, frustum.as_ref().filter(|_| is_coherent));
            };
        }
    }

    /// Takes boxes off the stack until some rays enter one. Returns what it holds, and those rays.
    #[inline(always)]
    fn pop(&mut self, stack_base: usize) -> Option<(Child, RayMask)> {
        while self.stack.len() > stack_base {
            let (pending, limits) = (self.stack.pop()?, self.query.limits());
            let (node, slot) = (&self.tree.nodes[pending.node() as usize], pending.slot());
            let mut rays = match Q::NEAREST_FIRST {
                true => boxes::reaching(self.simd, pending.rays, limits, pending.first),
                false => pending.rays & self.query.searching(),
            };
            if pending.place & Pending::UNTESTED != 0 {
                rays = boxes::one_box(self.simd, node, slot, self.packet, rays, limits);
            }
            if !rays.is_empty() {
                return Some((node.child(slot), rays));
            }
        }
        None
    }

    /// Pushes the boxes of a node that any of the rays may enter.
    #[inline(always)]
    fn push_children(&mut self, index: u32, rays: RayMask, frustum: Option<&Frustum>) {
        let (node, siblings): (&Node, _) = (&self.tree.nodes[index as usize], self.stack.len());
        if let Some(frustum) = frustum {
            let overlaps = frustum.overlaps(self.simd.boxes(), node);
            // Choose the method with fewer slab tests: one for each candidate box and group, or one
            // for each ray against the whole node.
            let untested = overlaps.slots & !overlaps.large;
            if untested.count_ones() * (rays.group_count::<S>() + PENDING_COST) <= rays.size() {
                for slot in RayMask(overlaps.slots.into()) {
                    let mut pending = Pending::new(index, slot, rays, overlaps.first[slot % WIDTH]);
                    pending.place |= u32::from(untested >> slot & 1) * Pending::UNTESTED;
                    self.push(siblings, pending);
                }
                return;
            }
        }
        let (simd, limits) = (self.simd.boxes(), self.query.limits());
        let entries = boxes::each_ray(simd, node, self.packet, rays, limits, Q::NEAREST_FIRST);
        for slot in RayMask(entries.slots.into()) {
            let first = entries.first[slot % WIDTH];
            self.push(siblings, Pending::new(index, slot, entries.rays(slot), first));
        }
    }

    /// Takes a single ray down to the nearest leaf that it enters, and pushes the other boxes that it
    /// enters on the way. Returns `None` if it comes to a node and enters none of its boxes.
    #[inline(always)]
    fn descend_alone(&mut self, mut child: Child, only: RayMask) -> Option<Child> {
        let ray = only.lowest()?;
        while !child.is_leaf() {
            let node: &Node = &self.tree.nodes[child.index as usize];
            let (enters, first) =
                boxes::one_ray(self.simd.boxes(), node, self.packet, ray, self.query.limits());
            let mut slots = RayMask(u64::from(node.used) & enters.to_bitmask());
            let (mut nearest, first, siblings) =
                (slots.next()?, first.to_array(), self.stack.len());
            for mut slot in slots {
                if !Q::NEAREST_FIRST || first[slot % WIDTH] < first[nearest % WIDTH] {
                    std::mem::swap(&mut slot, &mut nearest);
                }
                self.push(siblings, Pending::new(child.index, slot, only, first[slot % WIDTH]));
            }
            child = node.child(nearest);
        }
        Some(child)
    }

    #[inline(always)]
    fn items(&mut self, range: Range<usize>, rays: RayMask) {
        for (item, index) in self.tree.items[range.clone()].iter().zip(range) {
            if !self.query.viewer().sees(item) {
                continue;
            }
            let rays = rays & self.query.searching();
            let is_opaque = self.is_opaque && item.is_opaque();
            match (&item.content, &mut self.model_packet) {
                (Content::Primitive(primitive), _) => {
                    let item_id = ItemId { item: index as u32, instance: self.instance };
                    Test {
                        packet: self.packet,
                        query: self.query,
                        item_id,
                        is_opaque,
                        is_single_sided: item.is_single_sided(),
                    }
                    .run(self.simd, primitive, rays);
                }
                (&Content::Instance { index: instance, .. }, Some(packet)) => {
                    let (simd, accel) = (self.simd, self.accel);
                    let placed = &accel.instances[instance as usize];
                    packet.load_in_model(simd, self.packet, rays, placed);
                    Traversal {
                        simd,
                        accel,
                        tree: &accel.models[placed.model],
                        packet,
                        model_packet: None,
                        instance,
                        is_opaque,
                        stack: &mut *self.stack,
                        query: &mut *self.query,
                    }
                    .start(rays);
                }
                (Content::Csg(csg), _) => {
                    let (tree, instance, viewer) = (self.tree, self.instance, self.query.viewer());
                    let test = CsgTest { tree, csg, item, instance, is_opaque, viewer };
                    kernel::csg(self.packet, self.query, &test, rays);
                }
                (Content::Instance { .. }, None) => unreachable!("models hold no instances"),
            }
        }
    }

    /// Pushes a box onto the stack. If the query wants the nearest hit, the entries from `siblings`
    /// on are kept sorted with the nearest on top.
    #[inline(always)]
    fn push(&mut self, siblings: usize, pending: Pending) {
        let mut slot = self.stack.len();
        self.stack.push(pending);
        if Q::NEAREST_FIRST {
            while slot > siblings && self.stack[slot - 1].first < pending.first {
                self.stack[slot] = self.stack[slot - 1];
                slot -= 1;
            }
            self.stack[slot] = pending;
        }
    }
}
