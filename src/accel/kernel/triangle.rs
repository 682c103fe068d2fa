//! A group of rays against a triangle: the SIMD version of [`PlacedTriangle::intersect`].

use super::{Candidates, Test};
use crate::accel::{Floats, RayMask, Simd, Vectors, query::Query};
use crate::shape::triangle::PlacedTriangle;

impl<Q: Query> Test<'_, Q> {
    #[inline(always)]
    pub(super) fn triangle<S: Simd>(&mut self, simd: S, triangle: &PlacedTriangle, rays: RayMask) {
        let (packet, normal) = (self.packet, Vectors::splat(simd, triangle.plane.normal));
        for group in rays.groups(simd) {
            // A ray that leaves a surface starts in the boxes of the triangles there. Most of those
            // lie behind it, which their planes show with a quarter of the work.
            let origin = packet.origin.load(group);
            let height = simd.splat(triangle.plane.offset) - normal.dot(origin);
            let approach = normal.dot(packet.direction.load(group));
            let group = group.filter((height * approach).at_least(0.0));
            if group.is_empty() {
                continue;
            }

            let (across, up) = (packet.across[0].load(group), packet.across[1].load(group));
            let to_a = Vectors::splat(simd, triangle.corners[0]) - origin;
            let to_b = Vectors::splat(simd, triangle.corners[1]) - origin;
            let to_c = Vectors::splat(simd, triangle.corners[2]) - origin;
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
            let mut group =
                group.filter_bits(least.at_least(0.0).bits() ^ most.at_most(0.0).bits());
            if group.is_empty() {
                continue;
            }
            if self.is_single_sided {
                group = group.filter((approach * self.query.viewer().front()).greater(0.0));
            }
            self.report_hits(Candidates { group, t: height / approach, areas: Some(areas) });
        }
    }
}

/// Twice the signed area of the 2D triangle `(0, p, q)`.
///
/// It avoids a fused multiply-add, which would round one product and not the other. The test is
/// watertight only if exchanging `p` and `q` changes nothing but the sign.
#[inline(always)]
fn area<S: Simd>(p: [Floats<S>; 2], q: [Floats<S>; 2]) -> Floats<S> {
    p[0] * q[1] - p[1] * q[0]
}
