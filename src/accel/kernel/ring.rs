//! A group of rays against the [`Ring`] around a torus or a band of a lathe. Most rays that enter
//! the box of such a shape pass through its hole or its corners, and so are spared its polynomial.

use super::Test;
use crate::accel::packet::ALMOST_ZERO;
use crate::accel::{RayMask, Simd, Vectors, query::Query};
use crate::math::{ROUNDING, magnitude, narrow};
use crate::shape::Ring;

/// A `t` that stands for infinity, and can still be multiplied by 0.
const FAR: f32 = 1e30;

impl<Q: Query> Test<'_, Q> {
    /// The rays that may meet a ring before their limits.
    ///
    /// A ray lies between the ring's two flat sides for one range of `t`. Within that, it must come
    /// inside the outer radius, which is decided where it is nearest to the axis. It must also be
    /// outside the inner radius somewhere, and it is farthest from the axis at one end of the
    /// range.
    #[inline(always)]
    pub(super) fn meeting_ring<S: Simd>(&self, simd: S, ring: &Ring, rays: RayMask) -> RayMask {
        let (center, axis) = (narrow(ring.center.coords), Vectors::splat(simd, narrow(ring.axis)));
        let (half_height, [inner, outer]) =
            (ring.half_height as f32, ring.radii.map(|radius| radius as f32));
        let mut meeting = RayMask::NONE;
        for group in rays.groups(simd) {
            let (origin, direction) = self.rays(group);
            let from_center = origin - Vectors::splat(simd, center);
            // The ring is grown by more than this test's rounding.
            let margin = (from_center.magnitude() + (magnitude(center) + half_height + outer))
                * (4.0 * ROUNDING);
            let (height, climb) = (from_center.dot(axis), direction.dot(axis));
            let per_climb = climb.abs().max(ALMOST_ZERO).copysign(climb).recip();
            let (middle, reach) = (-height * per_climb, (margin + half_height) * per_climb.abs());
            let (from, to) = (
                (middle - reach).max(0.0),
                (middle + reach).min(self.query.limits().load(group)).min(FAR),
            );

            let (o, d) = (from_center.plus(axis, -height), direction.plus(axis, -climb));
            let nearest = (-o.dot(d) / d.dot(d).max(f32::MIN_POSITIVE)).max(from).min(to);
            let (closest, first, last) = (o.plus(d, nearest), o.plus(d, from), o.plus(d, to));
            let (outer, inner) = (margin + outer, (-margin + inner).max(0.0));
            let is_near = closest.dot(closest).at_most(outer * outer);
            let is_out_of_hole = first.dot(first).max(last.dot(last)).at_least(inner * inner);
            meeting |= group.rays_where(from.at_most(to) & is_near & is_out_of_hole);
        }
        meeting
    }
}
