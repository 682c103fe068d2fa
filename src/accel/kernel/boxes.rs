//! Rays against axis-aligned bounding boxes (AABBs), by the slab test.
//!
//! A box is where three slabs overlap, one for each axis. A ray is inside the box from when it
//! has entered the last slab until it leaves the first.

use crate::accel::packet::{ALMOST_ZERO, Packet};
use crate::accel::tree::{Node, WIDTH};
use crate::accel::{BUNDLE_SIZE, RayMask, Simd, Soa, Vectors};
use crate::math::{Bounds, ROUNDING, Ray};
use fearless_simd::{Bytes, Select, SimdBase, SimdFloat, SimdMask, f32x8, i32x8, mask32x8, u32x8};

/// The `t` at which a ray enters a box: 0 if it starts inside, and `None` if it misses. This is the
/// scalar version of [`one_box`] and [`one_ray`].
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

/// The bits of a distance `t`, read as an integer. Non-negative floats have the same order as these,
/// and integers compare faster. A negative float reads as a negative integer.
pub(in crate::accel) type DistanceBits = i32;

/// How far [`one_ray`] lowers the entry `t`, in units in the last place (ULPs), so that rounding
/// cannot turn a hit into a miss.
const ENTRY_SLACK: DistanceBits = 32;

/// Tests `rays` against one of a node's boxes, with a ray in each lane, and returns those that enter
/// it before their limit.
#[inline(always)]
pub(in crate::accel) fn one_box<S: Simd>(
    simd: S,
    node: &Node,
    slot: usize,
    packet: &Packet,
    rays: RayMask,
    limits: &Soa,
) -> RayMask {
    let of_slot =
        |[x, y, z]: &[[f32; WIDTH]; 3]| [x[slot % WIDTH], y[slot % WIDTH], z[slot % WIDTH]];
    let center = Vectors::splat(simd, of_slot(&node.center)).axes();
    let half_extent = Vectors::splat(simd, of_slot(&node.half_extent)).axes();
    let mut entering = RayMask::NONE;
    for group in rays.groups(simd) {
        let (mut enter, mut leave) = (simd.splat(0.0), limits.load(group));
        for axis in 0..3 {
            let inverse = packet.inverse.0[axis].load(group);
            let middle = center[axis].mul_sub(inverse, packet.start.0[axis].load(group));
            enter = enter.max((-half_extent[axis]).mul_add(inverse.abs(), middle));
            leave = leave.min(half_extent[axis].mul_add(inverse.abs(), middle));
        }
        entering |= group.rays_where((enter * (1.0 - 4.0 * ROUNDING)).at_most(leave));
    }
    entering
}

/// Tests one ray against a node's boxes, with a box in each lane. Returns the slots that it enters
/// before its limit, and each entry `t`.
#[inline(always)]
pub(in crate::accel) fn one_ray<S: fearless_simd::Simd>(
    simd: S,
    node: &Node,
    packet: &Packet,
    ray: usize,
    limits: &Soa,
) -> (mask32x8<S>, i32x8<S>) {
    let ray = ray % BUNDLE_SIZE;
    let mut enter = i32x8::splat(simd, 0);
    let mut leave = i32x8::splat(simd, limits[ray].to_bits().cast_signed());
    for axis in 0..3 {
        let center = f32x8::load_array_ref(simd, &node.center[axis]);
        let half_extent = f32x8::load_array_ref(simd, &node.half_extent[axis]);
        let inverse = f32x8::splat(simd, packet.inverse.0[axis][ray]);
        let middle = center.mul_sub(inverse, packet.start.0[axis][ray]);
        enter = enter.max((-half_extent).mul_add(inverse.abs(), middle).bitcast::<i32x8<S>>());
        leave = leave.min(half_extent.mul_add(inverse.abs(), middle).bitcast::<i32x8<S>>());
    }
    let enter = enter - ENTRY_SLACK;
    (leave.simd_gt(enter), enter)
}

/// For each of a node's boxes, the rays that enter it and the smallest of their entry distances.
pub(in crate::accel) struct Entries {
    /// The low and the high 32 bits of each slot's ray mask.
    halves: [[u32; WIDTH]; 2],
    pub first: [DistanceBits; WIDTH],
    /// The slots that any ray enters.
    pub slots: u8,
}

impl Entries {
    #[inline(always)]
    pub fn rays(&self, slot: usize) -> RayMask {
        let [low, high] = [self.halves[0][slot % WIDTH], self.halves[1][slot % WIDTH]];
        RayMask(u64::from(high) << 32 | u64::from(low))
    }
}

/// Tests each of `rays` in turn against all of a node's boxes. The lanes hold boxes, so none is
/// idle however incoherent the rays are. `first` is computed only if `is_ordered`.
#[inline(always)]
pub(in crate::accel) fn each_ray<S: fearless_simd::Simd>(
    simd: S,
    node: &Node,
    packet: &Packet,
    rays: RayMask,
    limits: &Soa,
    is_ordered: bool,
) -> Entries {
    // A load that copies one of these into every lane is quicker than a shift and a copy.
    static BITS: [u32; 32] = {
        let (mut bits, mut index) = ([0; 32], 0);
        while index < 32 {
            (bits[index], index) = (1 << index, index + 1);
        }
        bits
    };
    let never = i32x8::splat(simd, DistanceBits::MAX);
    let (mut first, mut halves) = (never, [u32x8::splat(simd, 0); 2]);
    for (half, entering) in halves.iter_mut().enumerate() {
        let mut bits = (rays.0 >> (32 * half)) as u32;
        while bits != 0 {
            let bit = bits.trailing_zeros() as usize;
            bits &= bits - 1;
            let (enters, t) = one_ray(simd, node, packet, 32 * half + bit, limits);
            let all_ones: u32x8<S> = enters.to_vector().bitcast();
            *entering |= all_ones & u32x8::splat(simd, BITS[bit]);
            if is_ordered {
                first = enters.select(first.min(t), first);
            }
        }
    }
    Entries {
        slots: node.used & !((halves[0] | halves[1]).simd_eq(0).to_bitmask() as u8),
        halves: [halves[0].to_array(), halves[1].to_array()],
        first: first.to_array(),
    }
}

/// The subset of `rays` whose limit lies beyond `t`.
#[inline(always)]
pub(in crate::accel) fn reaching<S: Simd>(
    simd: S,
    rays: RayMask,
    limits: &Soa,
    t: DistanceBits,
) -> RayMask {
    let t = f32::from_bits(t.max(0).cast_unsigned());
    rays & RayMask::all_where(
        simd,
        #[inline(always)]
        |group| limits.load(group).greater(t),
    )
}
