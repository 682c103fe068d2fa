//! Eight rays against a triangle: the SIMD version of [`PlacedTriangle::intersect`].

use super::lanes::{Lanes3, mask_bits};
use super::{Candidates, Test};
use crate::accel::{RayMask, query::Query};
use crate::shape::triangle::PlacedTriangle;
use fearless_simd::{Simd, f32x8, prelude::*};

impl<Q: Query> Test<'_, Q> {
    #[inline(always)]
    pub(super) fn triangle<S: Simd>(&mut self, simd: S, triangle: &PlacedTriangle, rays: RayMask) {
        let packet = self.packet;
        for group in rays.groups() {
            let origin = Lanes3::load(simd, &packet.origin, group);
            let (across, up) = (
                Lanes3::load(simd, &packet.across[0], group),
                Lanes3::load(simd, &packet.across[1], group),
            );
            let to_a = Lanes3::splat(simd, triangle.corners[0].coords) - origin;
            let to_b = Lanes3::splat(simd, triangle.corners[1].coords) - origin;
            let to_c = Lanes3::splat(simd, triangle.corners[2].coords) - origin;
            let (a, b, c) = (
                [to_a.dot(across), to_a.dot(up)],
                [to_b.dot(across), to_b.dot(up)],
                [to_c.dot(across), to_c.dot(up)],
            );
            let areas = [area(b, c), area(c, a), area(a, b)];
            let (least, most) =
                (areas[0].min(areas[1]).min(areas[2]), areas[0].max(areas[1]).max(areas[2]));
            // The ray is inside the triangle if the three areas are all ≥ 0 or all ≤ 0. If both
            // hold, all are zero: the triangle is seen edge on, and the exclusive or rejects it.
            let lanes = rays.lanes(group) & mask_bits(least.simd_ge(0.0) ^ most.simd_le(0.0));
            if lanes == 0 {
                continue;
            }
            let normal = Lanes3::splat(simd, triangle.plane.normal);
            let approach = normal.dot(Lanes3::load(simd, &packet.direction, group));
            let lanes = if self.is_single_sided {
                lanes & mask_bits((approach * Q::VIEWER.front()).simd_gt(0.0))
            } else {
                lanes
            };
            let t = (f32x8::splat(simd, triangle.plane.offset) - normal.dot(origin)) / approach;
            let whole = areas[0] + areas[1] + areas[2];
            self.report_hits(
                simd,
                group,
                Candidates { lanes, t, barycentric: [areas[1] / whole, areas[2] / whole] },
            );
        }
    }
}

/// Twice the signed area of the 2D triangle `(0, p, q)`.
///
/// It avoids a fused multiply-add, which would round one product and not the other. The test is
/// watertight only if exchanging `p` and `q` changes nothing but the sign.
#[inline(always)]
fn area<S: Simd>(p: [f32x8<S>; 2], q: [f32x8<S>; 2]) -> f32x8<S> {
    p[0] * q[1] - p[1] * q[0]
}
