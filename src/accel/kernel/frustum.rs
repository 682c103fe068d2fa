//! A whole bundle against a node's boxes in one test, by interval arithmetic.
//!
//! Along each axis, all rays at `t` lie between `least origin + t·least direction` and
//! `greatest origin + t·greatest direction`. These intervals form the bundle's frustum. If they
//! never overlap a box on all axes at once, no ray enters it. For a single ray, this is the slab
//! test of [`super::boxes::entry`].

use super::boxes::DistanceBits;
use crate::accel::packet::{ALMOST_ZERO, Packet};
use crate::accel::tree::{Node, WIDTH};
use crate::accel::{Floats, Group, RayMask, Simd, Soa};
use crate::math::ROUNDING;
use fearless_simd::{Bytes, SimdBase, SimdFloat, SimdMask, f32x8, i32x8};

/// A box that is this many times as wide as the frustum is not tested ray by ray, because nearly
/// all of the rays would enter it.
const LARGE_BOX_RATIO: f32 = 4.0;

/// One side of the frustum along one axis. It crosses the face of a box that it must pass for an
/// overlap at `t = center·by_center + half_extent·by_extent − start`.
#[derive(Clone, Copy, Default)]
struct Side {
    by_center: f32,
    by_extent: f32,
    start: f32,
    /// If the side moves outward the overlap begins at that `t`, and otherwise it ends there.
    begins: bool,
}

impl Side {
    /// `outward` is +1 for the frustum's upper side, which must be above the box's lower face, and
    /// −1 for its lower side, which must be below the box's upper face.
    #[inline(always)]
    fn new(origin: f32, speed: f32, outward: f32) -> Self {
        // A side that stands still is taken to move outward a little.
        let speed = if speed.abs() < ALMOST_ZERO { ALMOST_ZERO * outward } else { speed };
        let inverse = 1.0 / speed;
        Self {
            by_center: inverse,
            by_extent: -outward * inverse,
            start: origin * inverse,
            begins: speed * outward > 0.0,
        }
    }

    #[inline(always)]
    fn crossing<S: fearless_simd::Simd>(
        &self,
        center: f32x8<S>,
        half_extent: f32x8<S>,
    ) -> f32x8<S> {
        half_extent.mul_add(self.by_extent, center.mul_sub(self.by_center, self.start))
    }
}

#[derive(Default)]
pub(in crate::accel) struct Frustum {
    /// The two sides on each axis. If an overlap begins at one of them only, that one is first.
    sides: [[Side; 2]; 3],
    /// Whether that is so on all axes, as it is unless the rays straddle an axis' plane.
    is_one_way: bool,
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
    pub first: [DistanceBits; WIDTH],
}

impl Frustum {
    /// The frustum of some rays.
    ///
    /// Shadow rays converge on their light, and a frustum of their directions would still widen
    /// towards it. So with `may_rescale`, each ray that has an end is taken to reach it at `t` = 1,
    /// and the frustum runs from the box around the origins to the box around the ends.
    #[inline(always)]
    pub fn around<S: Simd>(
        simd: S,
        packet: &Packet,
        rays: RayMask,
        limits: &Soa,
        may_rescale: bool,
    ) -> Self {
        let mut ends = Range::empty(simd);
        for group in rays.groups(simd) {
            ends.add(group, limits.load(group));
        }
        let limit = ends.greatest.greatest();
        let is_rescaled = may_rescale && limit < f32::INFINITY;
        let mut frustum = Self {
            limit: if is_rescaled { 1.0 } else { limit },
            is_one_way: true,
            ..Self::default()
        };
        for axis in 0..3 {
            let (mut origins, mut targets) = (Range::empty(simd), Range::empty(simd));
            for group in rays.groups(simd) {
                let origin = packet.origin.0[axis].load(group);
                let direction = packet.direction.0[axis].load(group);
                origins.add(group, origin);
                let end = direction.mul_add(limits.load(group), origin);
                targets.add(group, if is_rescaled { end } else { direction });
            }
            let (origin, mut speed) = (origins.ends(), targets.ends());
            if is_rescaled {
                let error = |side: usize| ROUNDING * (origin[side].abs() + speed[side].abs());
                speed = [speed[0] - origin[0] - error(0), speed[1] - origin[1] + error(1)];
            }
            let (upper, lower) =
                (Side::new(origin[1], speed[1], 1.0), Side::new(origin[0], speed[0], -1.0));
            frustum.sides[axis] = if upper.begins { [upper, lower] } else { [lower, upper] };
            frustum.is_one_way &= upper.begins != lower.begins;
            frustum.width += origin[1] - origin[0];
            frustum.spread += speed[1] - speed[0];
        }
        frustum
    }

    #[inline(always)]
    pub fn overlaps<S: fearless_simd::Simd>(&self, simd: S, node: &Node) -> Overlaps {
        let (mut enter, mut leave) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, self.limit));
        let mut half_size = f32x8::splat(simd, -0.0);
        let mut crossings = [[enter; 2]; 3];
        for (axis, [first, second]) in self.sides.iter().enumerate() {
            let center = f32x8::load_array_ref(simd, &node.center[axis]);
            let half_extent = f32x8::load_array_ref(simd, &node.half_extent[axis]);
            half_size += half_extent;
            crossings[axis] =
                [first.crossing(center, half_extent), second.crossing(center, half_extent)];
        }
        if self.is_one_way {
            for &[begins, ends] in &crossings {
                (enter, leave) = (enter.max(begins), leave.min(ends));
            }
        } else {
            for (side, &t) in self.sides.as_flattened().iter().zip(crossings.as_flattened()) {
                if side.begins { enter = enter.max(t) } else { leave = leave.min(t) }
            }
        }
        let enter = enter * (1.0 - 4.0 * ROUNDING);
        let width = enter.mul_add(self.spread, self.width);
        Overlaps {
            slots: node.used & enter.simd_le(leave).to_bitmask() as u8,
            large: half_size.simd_gt(width * (LARGE_BOX_RATIO / 2.0)).to_bitmask() as u8,
            first: enter.bitcast::<i32x8<S>>().to_array(),
        }
    }
}

/// In each lane, the least and the greatest of some values.
struct Range<S: Simd> {
    least: Floats<S>,
    greatest: Floats<S>,
}

impl<S: Simd> Range<S> {
    #[inline(always)]
    fn empty(simd: S) -> Self {
        Self { least: simd.splat(f32::INFINITY), greatest: simd.splat(f32::NEG_INFINITY) }
    }

    /// Takes in the values of a group's active lanes.
    #[inline(always)]
    fn add(&mut self, group: Group<S>, values: Floats<S>) {
        self.least = group.active().select(self.least.min(values), self.least);
        self.greatest = group.active().select(self.greatest.max(values), self.greatest);
    }

    /// The least and the greatest value of all lanes.
    #[inline(always)]
    fn ends(&self) -> [f32; 2] {
        [self.least.least(), self.greatest.greatest()]
    }
}
