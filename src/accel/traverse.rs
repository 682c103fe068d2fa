//! BVH traversal for a bundle of rays: the SIMD version of [`super::scalar`].
//!
//! The stack holds the boxes still to be visited, each with the mask of the rays that entered it.
//! Fewer rays remain deeper in the tree, and the method of testing changes with their number:
//!
//! 1. While many rays stay together, their [`Frustum`] rules out most boxes in one test.
//! 2. Once they diverge, each is tested against all eight boxes, but they still share one stack.
//! 3. A single remaining ray traverses the subtree by itself, in the order that is best for it.

use super::Accel;
use super::bundle::{Bundle, RayMask};
use super::kernel::boxes::{self, DistanceBits};
use super::kernel::{Test, frustum::Frustum, lanes::mask_bits};
use super::packet::Packet;
use super::query::{ItemId, Query};
use super::tree::{Child, Content, Node, Tree};
use fearless_simd::{Simd, prelude::*};
use std::ops::Range;

/// The fewest rays for which a frustum test pays off.
const FRUSTUM_RAYS: u32 = 12;
/// When this many rays or fewer remain, each traverses the subtree by itself.
const SINGLE_RAYS: u32 = 1;

#[derive(Default)]
pub(super) struct Workspace {
    world: Packet,
    model: Packet,
    stack: Vec<Pending>,
}

/// An entry of the traversal stack: a box still to be visited, and the rays that entered it.
#[derive(Clone, Copy)]
struct Pending {
    child: Child,
    rays: RayMask,
    /// A lower bound on the `t` at which any of the rays enters the box.
    first: DistanceBits,
}

pub(super) fn trace<S: Simd>(
    simd: S,
    accel: &Accel,
    bundle: &Bundle,
    workspace: &mut Workspace,
    query: &mut impl Query,
) {
    let Workspace { world, model, stack } = workspace;
    let rays = simd.vectorize(
        #[inline(always)]
        || world.load(simd, bundle),
    );
    let (tree, instance) = (&accel.world, ItemId::NO_INSTANCE);
    Traversal {
        simd,
        accel,
        tree,
        packet: world,
        model_packet: Some(model),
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

impl<S: Simd, Q: Query> Traversal<'_, S, Q> {
    /// Runs the traversal. The methods below are all inlined into this one, so that the compiler
    /// may use the instructions of `S` in them.
    #[inline(never)]
    fn start(self, rays: RayMask) {
        self.simd.vectorize(
            #[inline(always)]
            move || { self }.traverse_bundle(rays),
        );
    }

    #[inline(always)]
    fn traverse_bundle(&mut self, rays: RayMask) {
        self.items(self.tree.bounded..self.tree.items.len(), rays);
        if self.tree.bounded == 0 {
            return;
        }
        let frustum = if rays.size() >= FRUSTUM_RAYS {
            Frustum::around(self.simd, self.packet, rays, self.query.limits())
        } else {
            Frustum::default()
        };
        let stack_base = self.stack.len();
        self.stack.push(Pending { child: Child::ROOT, rays, first: 0 });
        while let Some(Pending { child, rays, first }) = self.pop_above(stack_base) {
            let rays = match Q::NEAREST_FIRST {
                true => boxes::reaching(self.simd, rays, self.query.limits(), first),
                false => RayMask(rays.0 & self.query.searching().0),
            };
            if rays.is_empty() {
                continue;
            } else if child.is_leaf() {
                self.items(child.items(), rays);
            } else if rays.size() <= SINGLE_RAYS {
                for ray in rays {
                    self.traverse_single(child, ray);
                }
            } else {
                self.push_children(child, rays, &frustum);
            }
        }
    }

    /// Pushes the boxes of a node that any of the rays enter.
    #[inline(always)]
    fn push_children(&mut self, parent: Child, rays: RayMask, frustum: &Frustum) {
        let node: &Node = &self.tree.nodes[parent.index as usize];
        let stack_base = self.stack.len();
        if rays.size() >= FRUSTUM_RAYS {
            let overlaps = frustum.overlaps(self.simd, node);
            // Choose the method with fewer slab tests: one for each candidate box and group of
            // eight rays, or one for each ray against the whole node.
            if (overlaps.slots & !overlaps.large).count_ones() * rays.groups().size() <= rays.size()
            {
                for slot in RayMask(overlaps.slots.into()) {
                    let rays = match overlaps.large >> slot & 1 {
                        0 => boxes::one_box(
                            self.simd,
                            node,
                            slot,
                            self.packet,
                            rays,
                            self.query.limits(),
                        ),
                        _ => rays,
                    };
                    if !rays.is_empty() {
                        self.push(
                            stack_base,
                            Pending {
                                child: node.child(parent, slot),
                                rays,
                                first: overlaps.first[slot % 8],
                            },
                        );
                    }
                }
                return;
            }
        }
        let entries = boxes::each_ray(self.simd, node, self.packet, rays, self.query.limits());
        for slot in RayMask(entries.slots.into()) {
            self.push(
                stack_base,
                Pending {
                    child: node.child(parent, slot),
                    rays: entries.rays(slot),
                    first: entries.first[slot % 8],
                },
            );
        }
    }

    /// Traverses the subtree below a node with a single ray.
    #[inline(always)]
    fn traverse_single(&mut self, mut child: Child, ray: usize) {
        let (stack_base, rays) = (self.stack.len(), RayMask(1 << ray));
        loop {
            if child.is_leaf() {
                self.items(child.items(), rays);
                if !self.query.searching().contains(ray) {
                    return self.stack.truncate(stack_base);
                }
            } else {
                let node: &Node = &self.tree.nodes[child.index as usize];
                let (enters, first) =
                    boxes::one_ray(self.simd, node, self.packet, ray, self.query.limits());
                let slots = RayMask((node.used & mask_bits(enters)).into());
                if slots.size() == 1 {
                    child = node.child(child, slots.0.trailing_zeros() as usize);
                    continue;
                }
                let (siblings, first) = (self.stack.len(), first.to_array());
                for slot in slots {
                    self.push(
                        siblings,
                        Pending { child: node.child(child, slot), rays, first: first[slot % 8] },
                    );
                }
            }
            child = loop {
                let Some(next) = self.pop_above(stack_base) else { return };
                if next.first < self.query.limits().0[ray].to_bits() as DistanceBits {
                    break next.child;
                }
            };
        }
    }

    #[inline(always)]
    fn items(&mut self, range: Range<usize>, rays: RayMask) {
        for (item, index) in self.tree.items[range.clone()].iter().zip(range) {
            let rays = RayMask(rays.0 & self.query.searching().0);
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
                    packet.load_in_model(
                        simd,
                        self.packet,
                        rays,
                        &accel.instances[instance as usize],
                    );
                    let tree = &accel.models[accel.instances[instance as usize].model];
                    let (stack, query) = (&mut *self.stack, &mut *self.query);
                    Traversal {
                        simd,
                        accel,
                        tree,
                        packet,
                        model_packet: None,
                        instance,
                        is_opaque,
                        stack,
                        query,
                    }
                    .start(rays);
                }
                (Content::Instance { .. }, None) => unreachable!("models hold no instances"),
            }
        }
    }

    /// Pushes a box onto the stack. If the query wants the nearest hit, the entries above `stack_base`,
    /// which are siblings, are kept sorted with the nearest on top.
    #[inline(always)]
    fn push(&mut self, stack_base: usize, pending: Pending) {
        let mut slot = self.stack.len();
        self.stack.push(pending);
        if Q::NEAREST_FIRST {
            while slot > stack_base && self.stack[slot - 1].first < pending.first {
                self.stack[slot] = self.stack[slot - 1];
                slot -= 1;
            }
            self.stack[slot] = pending;
        }
    }

    #[inline(always)]
    fn pop_above(&mut self, stack_base: usize) -> Option<Pending> {
        if self.stack.len() > stack_base { self.stack.pop() } else { None }
    }
}
