//! A whole bundle against a node's boxes in one test, by interval arithmetic.
//!
//! Along each axis, all rays at `t` lie between `least origin + t·least direction` and
//! `greatest origin + t·greatest direction`. These intervals form the bundle's frustum. If they
//! never overlap a box on all axes at once, no ray enters it. For a single ray, this is the slab
//! test of [`super::boxes::entry`].

use super::boxes::DistanceBits;
use super::lanes::{Lanes3, mask_bits};
use crate::accel::packet::{ALMOST_ZERO, Packet};
use crate::accel::tree::Node;
use crate::accel::{RayMask, Soa};
use crate::math::ROUNDING;
use fearless_simd::{Simd, f32x8, i32x8, mask32x8, prelude::*};

/// A box that is this many times as wide as the frustum is not tested ray by ray, because nearly
/// all of the rays would enter it.
const LARGE_BOX_RATIO: f32 = 4.0;

/// One side of the frustum along one axis. It crosses a box's face at `t = (face − origin)/speed`.
/// If the side moves outward the overlap with the box begins there, and otherwise it ends there.
/// The factors `begins`, `ends` and `never_ends` select the case without a branch.
#[derive(Clone, Copy, Default)]
struct Side {
    origin: f32,
    begins: f32,
    ends: f32,
    never_ends: f32,
}

impl Side {
    /// `outward` is +1 for the frustum's upper side and −1 for its lower one.
    #[inline(always)]
    fn new(origin: f32, speed: f32, outward: f32) -> Self {
        let inverse = 1.0 / (speed + outward * ALMOST_ZERO * 2.0).abs().max(ALMOST_ZERO);
        match speed * outward >= -2.0 * ALMOST_ZERO {
            true => Self { origin, begins: inverse * outward, ends: 0.0, never_ends: f32::MAX },
            false => Self { origin, begins: 0.0, ends: -inverse * outward, never_ends: 0.0 },
        }
    }
}

#[derive(Default)]
pub(in crate::accel) struct Frustum {
    /// For each axis, the upper side and the lower one.
    sides: [[Side; 2]; 3],
    limit: f32,
    /// The frustum's width at `t` is about `width + t·spread`.
    width: f32,
    spread: f32,
}

/// The result of testing a frustum against a node's boxes.
pub(in crate::accel) struct Overlaps {
    /// The slots that some ray may enter.
    pub slots: u8,
    /// The slots whose boxes are much larger than the frustum is wide.
    pub large: u8,
    /// For each slot, a lower bound on the `t` at which any ray enters its box.
    pub first: [DistanceBits; 8],
}

impl Frustum {
    #[inline(always)]
    pub fn around<S: Simd>(simd: S, packet: &Packet, rays: RayMask, limits: &Soa) -> Self {
        let mut frustum = Self { limit: range(simd, limits, rays)[1], ..Self::default() };
        for axis in 0..3 {
            let (origin, speed) = (
                range(simd, &packet.origin.0[axis], rays),
                range(simd, &packet.direction.0[axis], rays),
            );
            frustum.sides[axis] =
                [Side::new(origin[1], speed[1], 1.0), Side::new(origin[0], speed[0], -1.0)];
            frustum.width += origin[1] - origin[0];
            frustum.spread += speed[1] - speed[0];
        }
        frustum
    }

    #[inline(always)]
    pub fn overlaps<S: Simd>(&self, simd: S, node: &Node) -> Overlaps {
        let (center, half_extent) =
            (Lanes3::of_boxes(simd, &node.center), Lanes3::of_boxes(simd, &node.half_extent));
        let (mut enter, mut leave) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, self.limit));
        let faces = [(center - half_extent).axes(), (center + half_extent).axes()];
        for (axis, sides) in self.sides.iter().enumerate() {
            // For an overlap, the frustum's upper side must be above the box's lower face, and its
            // lower side below the box's upper face.
            for (side, faces) in sides.iter().zip(&faces) {
                let gap = faces[axis] - side.origin;
                enter = enter.max(gap * side.begins);
                leave = leave.min(gap.mul_add(side.ends, side.never_ends));
            }
        }
        let enter = enter * (1.0 - 4.0 * ROUNDING);
        let width = enter.mul_add(self.spread, self.width);
        Overlaps {
            slots: node.used & mask_bits(enter.simd_le(leave)),
            large: mask_bits(
                (half_extent.x + half_extent.y + half_extent.z)
                    .simd_gt(width * (LARGE_BOX_RATIO / 2.0)),
            ),
            first: enter.bitcast::<i32x8<S>>().to_array(),
        }
    }
}

/// The least and the greatest entry of `values` among `rays`.
#[inline(always)]
fn range<S: Simd>(simd: S, values: &Soa, rays: RayMask) -> [f32; 2] {
    let any = f32x8::splat(simd, values.0[rays.0.trailing_zeros() as usize % 64]);
    let (mut least, mut greatest) = (any, any);
    for group in rays.groups() {
        let values = mask32x8::from_bitmask(simd, rays.lanes(group).into())
            .select(values.load(simd, group), any);
        (least, greatest) = (least.min(values), greatest.max(values));
    }
    [least.reduce_min(), greatest.reduce_max()]
}
