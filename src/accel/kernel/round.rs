//! Eight rays against a sphere, a cone or a disc. Each kernel follows the one-ray `intersect` of
//! [`PlacedSphere`], [`PlacedCone`] or [`PlacedDisc`], in `f32`.

use super::lanes::{Lanes3, mask_bits};
use super::{Candidates, Test};
use crate::accel::{RayMask, query::Query};
use crate::shape::{cone::PlacedCone, disc::PlacedDisc, sphere::PlacedSphere};
use fearless_simd::{Simd, f32x8, prelude::*};

impl<Q: Query> Test<'_, Q> {
    #[inline(always)]
    pub(super) fn sphere<S: Simd>(&mut self, simd: S, sphere: &PlacedSphere, rays: RayMask) {
        for group in rays.groups() {
            let (origin, direction) = self.rays(simd, group);
            let (to_center, inverse_speed) = (
                Lanes3::splat(simd, sphere.center.coords) - origin,
                direction.dot(direction).recip(),
            );
            let nearest = to_center.dot(direction) * inverse_speed;
            let gap = to_center.plus(direction, -nearest);
            let half_chord_squared =
                (f32x8::splat(simd, sphere.radius * sphere.radius) - gap.dot(gap)) * inverse_speed;
            let lanes = rays.lanes(group) & mask_bits(half_chord_squared.simd_ge(0.0));
            if lanes != 0 {
                let half_chord = half_chord_squared.sqrt();
                self.report_hits_at(simd, group, lanes, nearest - half_chord);
                self.report_hits_at(simd, group, lanes, nearest + half_chord);
            }
        }
    }

    #[inline(always)]
    pub(super) fn cone<S: Simd>(&mut self, simd: S, cone: &PlacedCone, rays: RayMask) {
        let axis = Lanes3::splat(simd, cone.axis);
        for group in rays.groups() {
            let (origin, direction) = self.rays(simd, group);
            let from_base = origin - Lanes3::splat(simd, cone.base.coords);
            let (height, climb) = (from_base.dot(axis), direction.dot(axis));
            let (o, d) = (from_base.plus(axis, -height), direction.plus(axis, -climb));
            let (r, s) = (height.mul_add(cone.slope, cone.radius), climb * cone.slope);
            let (room, miss) = (d.scaled(r).plus(o, -s), o.cross(d));
            let discriminant = room.dot(room) - miss.dot(miss);
            let lanes = rays.lanes(group) & mask_bits(discriminant.simd_ge(0.0));
            if lanes == 0 {
                continue;
            }
            let (a, b, c) = (d.dot(d) - s * s, o.dot(d) - r * s, o.dot(o) - r * r);
            let q = -(b + discriminant.sqrt().copysign(b));
            for t in [q / a, c / q] {
                let reached = t.mul_add(climb, height);
                self.report_hits_at(
                    simd,
                    group,
                    lanes & mask_bits(reached.simd_ge(0.0) & reached.simd_le(cone.height)),
                    t,
                );
            }
        }
    }

    #[inline(always)]
    pub(super) fn disc<S: Simd>(&mut self, simd: S, disc: &PlacedDisc, rays: RayMask) {
        let normal = Lanes3::splat(simd, disc.plane.normal);
        for group in rays.groups() {
            let (origin, direction) = self.rays(simd, group);
            let to_center = Lanes3::splat(simd, disc.center.coords) - origin;
            let t = (f32x8::splat(simd, disc.plane.offset) - normal.dot(origin))
                / normal.dot(direction);
            let gap = to_center.plus(direction, -t);
            self.report_hits_at(
                simd,
                group,
                rays.lanes(group) & mask_bits(gap.dot(gap).simd_le(disc.radius * disc.radius)),
                t,
            );
        }
    }

    #[inline(always)]
    fn rays<S: Simd>(&self, simd: S, group: usize) -> (Lanes3<S>, Lanes3<S>) {
        (
            Lanes3::load(simd, &self.packet.origin, group),
            Lanes3::load(simd, &self.packet.direction, group),
        )
    }

    #[inline(always)]
    fn report_hits_at<S: Simd>(&mut self, simd: S, group: usize, lanes: u8, t: f32x8<S>) {
        self.report_hits(
            simd,
            group,
            Candidates { lanes, t, barycentric: [f32x8::splat(simd, 0.0); 2] },
        );
    }
}
