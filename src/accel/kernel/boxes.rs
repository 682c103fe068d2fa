//! Rays against axis-aligned bounding boxes (AABBs), by the slab test.
//!
//! A box is where three slabs overlap, one for each axis. A ray is inside the box from when it
//! has entered the last slab until it leaves the first.

use super::lanes::{Lanes3, mask_bits};
use crate::accel::packet::{ALMOST_ZERO, Packet};
use crate::accel::tree::Node;
use crate::accel::{RayMask, Soa};
use crate::math::{Bounds, ROUNDING, Ray};
use fearless_simd::{Simd, f32x8, i32x8, mask32x8, prelude::*, u32x8};

/// The `t` at which a ray enters a box: 0 if it starts inside, and `None` if it misses. This is the
/// scalar version of [`slabs`].
pub(in crate::accel) fn entry(ray: &Ray, bounds: &Bounds) -> Option<f32> {
    let (mut enter, mut leave) = (0f32, f32::INFINITY);
    for axis in 0..3 {
        let inverse =
            1.0 / ray.direction[axis].abs().max(ALMOST_ZERO).copysign(ray.direction[axis]);
        let [a, b] =
            [bounds.min, bounds.max].map(|corner| (corner[axis] - ray.origin[axis]) * inverse);
        (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
    }
    // Rounding errors are resolved in favour of a hit. A false hit costs only an extra test, but a
    // false miss would leave a hole in the surface.
    let enter = enter * (1.0 - 2.0 * ROUNDING);
    (enter <= leave).then_some(enter)
}

/// The slab test on eight lanes, which may hold eight boxes and one ray, or one box and eight rays.
/// Returns the lanes in which the ray enters the box before its limit, and the entry `t`.
#[inline(always)]
fn slabs<S: Simd>(
    simd: S,
    [center, half_extent]: [Lanes3<S>; 2],
    [inverse, start]: [Lanes3<S>; 2],
    limit: f32x8<S>,
) -> (mask32x8<S>, i32x8<S>) {
    // Non-negative floats have the same order as their bits read as integers, and integers compare
    // faster. A negative float reads as a negative integer, and only its sign matters.
    let (mut enter, mut leave): (i32x8<S>, i32x8<S>) = (i32x8::splat(simd, 0), limit.bitcast());
    for axis in 0..3 {
        let middle = center.axes()[axis].mul_sub(inverse.axes()[axis], start.axes()[axis]);
        let inverse_speed = inverse.axes()[axis].abs();
        enter = enter
            .max((-half_extent.axes()[axis]).mul_add(inverse_speed, middle).bitcast::<i32x8<S>>());
        leave = leave
            .min(half_extent.axes()[axis].mul_add(inverse_speed, middle).bitcast::<i32x8<S>>());
    }
    let enter = enter - ENTRY_SLACK;
    (leave.simd_gt(enter), enter)
}

/// How far the entry `t` is lowered, in units in the last place (ULPs), so that rounding cannot
/// turn a hit into a miss.
const ENTRY_SLACK: i32 = 32;

/// The bits of a distance `t` read as an integer, the form in which [`slabs`] compares distances.
pub(in crate::accel) type DistanceBits = i32;

/// Tests one ray against a node's eight boxes. Returns the slots that it enters, and each entry
/// `t`.
#[inline(always)]
pub(in crate::accel) fn one_ray<S: Simd>(
    simd: S,
    node: &Node,
    packet: &Packet,
    ray: usize,
    limits: &Soa,
) -> (mask32x8<S>, i32x8<S>) {
    let boxes = [Lanes3::of_boxes(simd, &node.center), Lanes3::of_boxes(simd, &node.half_extent)];
    let lanes =
        [Lanes3::of_ray(simd, &packet.inverse, ray), Lanes3::of_ray(simd, &packet.start, ray)];
    slabs(simd, boxes, lanes, f32x8::splat(simd, limits.0[ray]))
}

/// Tests `rays` against one of a node's boxes, eight at a time, and returns the rays that enter it.
#[inline(always)]
pub(in crate::accel) fn one_box<S: Simd>(
    simd: S,
    node: &Node,
    slot: usize,
    packet: &Packet,
    rays: RayMask,
    limits: &Soa,
) -> RayMask {
    let the_box =
        [Lanes3::of_box(simd, &node.center, slot), Lanes3::of_box(simd, &node.half_extent, slot)];
    let mut entering = 0;
    for group in rays.groups() {
        let lanes =
            [Lanes3::load(simd, &packet.inverse, group), Lanes3::load(simd, &packet.start, group)];
        entering |= RayMask::of_group(
            group,
            mask_bits(slabs(simd, the_box, lanes, limits.load(simd, group)).0),
        )
        .0;
    }
    RayMask(entering & rays.0)
}

/// For each of a node's boxes, the rays that enter it and the smallest of their entry distances.
pub(in crate::accel) struct Entries {
    /// The low and the high 32 bits of each slot's ray mask.
    halves: [[u32; 8]; 2],
    pub first: [DistanceBits; 8],
    /// The slots that any ray enters.
    pub slots: u8,
}

impl Entries {
    #[inline(always)]
    pub fn rays(&self, slot: usize) -> RayMask {
        RayMask(u64::from(self.halves[1][slot % 8]) << 32 | u64::from(self.halves[0][slot % 8]))
    }
}

/// Tests each of `rays` in turn against all eight of a node's boxes. The lanes hold boxes, so none
/// is idle however incoherent the rays are.
#[inline(always)]
pub(in crate::accel) fn each_ray<S: Simd>(
    simd: S,
    node: &Node,
    packet: &Packet,
    rays: RayMask,
    limits: &Soa,
) -> Entries {
    let never = i32x8::splat(simd, DistanceBits::MAX);
    let (mut first, mut halves) = (never, [u32x8::splat(simd, 0); 2]);
    for (half, entering) in halves.iter_mut().enumerate() {
        for bit in RayMask(rays.0 >> (32 * half) & 0xffff_ffff) {
            let (enters, t) = one_ray(simd, node, packet, (32 * half + bit) % 64, limits);
            let all_ones: u32x8<S> = enters.to_vector().bitcast();
            *entering |= all_ones & u32x8::splat(simd, 1 << (bit % 32));
            first = first.min(enters.select(t, never));
        }
    }
    let slots = node.used & mask_bits(first.simd_lt(never));
    Entries { halves: [halves[0].to_array(), halves[1].to_array()], first: first.to_array(), slots }
}

/// The subset of `rays` whose limit lies beyond `t`.
#[inline(always)]
pub(in crate::accel) fn reaching<S: Simd>(
    simd: S,
    rays: RayMask,
    limits: &Soa,
    t: DistanceBits,
) -> RayMask {
    let mut reaching = 0;
    for group in 0..8 {
        reaching |= RayMask::of_group(
            group,
            mask_bits(limits.load(simd, group).bitcast::<i32x8<S>>().simd_gt(t)),
        )
        .0;
    }
    RayMask(reaching & rays.0)
}
