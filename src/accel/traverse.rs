//! A bundle's walk through the tree: the vector twin of [`super::scalar`].
//!
//! The stack holds boxes yet to be opened, each with the set of rays that entered it. The set
//! shrinks on the way down, and the way of testing changes with it:
//!
//! 1. While many rays stay together, their [`Frustum`] rules out most boxes in one test.
//! 2. Once they scatter, each is tested against all eight boxes, but they still share the walk.
//! 3. A ray that is left alone goes on by itself, in the order that is best for it.

use super::Accel;
use super::bundle::{Bundle, RayMask};
use super::kernel::boxes::{self, Order};
use super::kernel::{Test, frustum::Frustum, lanes::mask_bits};
use super::packet::Packet;
use super::query::{ItemId, Query};
use super::tree::{Child, Content, Node, Tree};
use fearless_simd::{Simd, prelude::*};
use std::ops::Range;

/// Fewer rays than this are not worth a frustum.
const FRUSTUM_RAYS: u32 = 12;
/// This many rays, or fewer, go on singly.
const SINGLE_RAYS: u32 = 1;

#[derive(Default)]
pub(super) struct Workspace {
    world: Packet,
    model: Packet,
    stack: Vec<Pending>,
}

/// A box yet to be opened.
#[derive(Clone, Copy)]
struct Pending {
    child: Child,
    rays: RayMask,
    /// None of the rays enters it before this.
    first: Order,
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
    Walk {
        simd,
        accel,
        tree,
        packet: world,
        spare: Some(model),
        instance,
        is_opaque: true,
        stack,
        query,
    }
    .start(rays);
}

/// One bundle in one tree.
struct Walk<'a, S, Q> {
    simd: S,
    accel: &'a Accel,
    tree: &'a Tree,
    packet: &'a Packet,
    /// Room for the rays in an instance's coordinates. A model has no instances, and needs none.
    spare: Option<&'a mut Packet>,
    instance: u32,
    is_opaque: bool,
    stack: &'a mut Vec<Pending>,
    query: &'a mut Q,
}

impl<S: Simd, Q: Query> Walk<'_, S, Q> {
    /// Everything below is inlined here, where the compiler may use the instructions of `S`.
    #[inline(never)]
    fn start(self, rays: RayMask) {
        self.simd.vectorize(
            #[inline(always)]
            move || { self }.together(rays),
        );
    }

    #[inline(always)]
    fn together(&mut self, rays: RayMask) {
        self.items(self.tree.bounded..self.tree.items.len(), rays);
        if self.tree.bounded == 0 {
            return;
        }
        let frustum = if rays.size() >= FRUSTUM_RAYS {
            Frustum::around(self.simd, self.packet, rays, self.query.limits())
        } else {
            Frustum::default()
        };
        let floor = self.stack.len();
        self.stack.push(Pending { child: Child::ROOT, rays, first: 0 });
        while let Some(Pending { child, rays, first }) = self.pop_above(floor) {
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
                    self.alone(child, ray);
                }
            } else {
                self.open(child, rays, &frustum);
            }
        }
    }

    /// Pushes the boxes of a node that any of the rays enter.
    #[inline(always)]
    fn open(&mut self, parent: Child, rays: RayMask, frustum: &Frustum) {
        let node: &Node = &self.tree.nodes[parent.index as usize];
        let floor = self.stack.len();
        if rays.size() >= FRUSTUM_RAYS {
            let overlaps = frustum.overlaps(self.simd, node);
            // Both ways cost one slab test a step: a box and a group, or a node and a ray.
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
                            floor,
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
                floor,
                Pending {
                    child: node.child(parent, slot),
                    rays: entries.rays(slot),
                    first: entries.first[slot % 8],
                },
            );
        }
    }

    /// Takes one ray through everything below a node.
    #[inline(always)]
    fn alone(&mut self, mut child: Child, ray: usize) {
        let (floor, rays) = (self.stack.len(), RayMask(1 << ray));
        loop {
            if child.is_leaf() {
                self.items(child.items(), rays);
                if !self.query.searching().contains(ray) {
                    return self.stack.truncate(floor);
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
                let Some(next) = self.pop_above(floor) else { return };
                if next.first < self.query.limits().0[ray].to_bits() as Order {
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
            match (&item.content, &mut self.spare) {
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
                    Walk {
                        simd,
                        accel,
                        tree,
                        packet,
                        spare: None,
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

    /// Keeps the boxes above `floor`, which are siblings, sorted with the nearest on top.
    #[inline(always)]
    fn push(&mut self, floor: usize, pending: Pending) {
        let mut slot = self.stack.len();
        self.stack.push(pending);
        if Q::NEAREST_FIRST {
            while slot > floor && self.stack[slot - 1].first < pending.first {
                self.stack[slot] = self.stack[slot - 1];
                slot -= 1;
            }
            self.stack[slot] = pending;
        }
    }

    #[inline(always)]
    fn pop_above(&mut self, floor: usize) -> Option<Pending> {
        if self.stack.len() > floor { self.stack.pop() } else { None }
    }
}
