//! A group of rays against a sphere, a cone or a disc. Each kernel follows the one-ray `intersect`
//! of [`PlacedSphere`], [`PlacedCone`] or [`PlacedDisc`], in `f32`.

use super::{Candidates, Test};
use crate::accel::{Floats, Group, RayMask, Simd, Vectors, query::Query};
use crate::shape::{cone::PlacedCone, disc::PlacedDisc, sphere::PlacedSphere};

impl<Q: Query> Test<'_, Q> {
    #[inline(always)]
    pub(super) fn sphere<S: Simd>(&mut self, simd: S, sphere: &PlacedSphere, rays: RayMask) {
        for group in rays.groups(simd) {
            let (origin, direction) = self.rays(group);
            let to_center = Vectors::splat(simd, sphere.center) - origin;
            let inverse_speed = self.packet.inverse_speed.load(group);
            let nearest = to_center.dot(direction) * inverse_speed;
            let gap = to_center.plus(direction, -nearest);
            let half_chord_squared =
                (simd.splat(sphere.radius * sphere.radius) - gap.dot(gap)) * inverse_speed;
            // The second test is whether the farther hit lies ahead, which needs no square root.
            let is_ahead = nearest.mul_add(nearest.abs(), half_chord_squared).greater(0.0);
            let group = group.filter(half_chord_squared.at_least(0.0) & is_ahead);
            if !group.is_empty() {
                let half_chord = half_chord_squared.sqrt();
                self.report_hits_at(group, nearest - half_chord);
                self.report_hits_at(group, nearest + half_chord);
            }
        }
    }

    #[inline(always)]
    pub(super) fn cone<S: Simd>(&mut self, simd: S, cone: &PlacedCone, rays: RayMask) {
        let axis = Vectors::splat(simd, cone.axis);
        for group in rays.groups(simd) {
            let (origin, direction) = self.rays(group);
            let from_base = origin - Vectors::splat(simd, cone.base);
            let (height, climb) = (from_base.dot(axis), direction.dot(axis));
            let (o, d) = (from_base.plus(axis, -height), direction.plus(axis, -climb));
            let (r, s) = (height.mul_add(cone.slope, cone.radius), climb * cone.slope);
            let (room, miss) = (d.scaled(r).plus(o, -s), o.cross(d));
            let discriminant = room.dot(room) - miss.dot(miss);
            let group = group.filter(discriminant.at_least(0.0));
            if group.is_empty() {
                continue;
            }
            let (a, b, c) = (d.dot(d) - s * s, o.dot(d) - r * s, o.dot(o) - r * r);
            // If all three are positive, both hits lie behind the ray's origin.
            let group = group.filter(a.min(b).min(c).at_most(0.0));
            if group.is_empty() {
                continue;
            }
            let q = -(b + discriminant.sqrt().copysign(b));
            for &t in &[q / a, c / q] {
                let reached = t.mul_add(climb, height);
                self.report_hits_at(
                    group.filter(reached.at_least(0.0) & reached.at_most(cone.height)),
                    t,
                );
            }
        }
    }

    #[inline(always)]
    pub(super) fn disc<S: Simd>(&mut self, simd: S, disc: &PlacedDisc, rays: RayMask) {
        let normal = Vectors::splat(simd, disc.plane.normal);
        for group in rays.groups(simd) {
            let (origin, direction) = self.rays(group);
            let t = (simd.splat(disc.plane.offset) - normal.dot(origin)) / normal.dot(direction);
            let gap = (Vectors::splat(simd, disc.center) - origin).plus(direction, -t);
            self.report_hits_at(group.filter(gap.dot(gap).at_most(disc.radius * disc.radius)), t);
        }
    }

    #[inline(always)]
    pub(super) fn rays<S: Simd>(&self, group: Group<S>) -> (Vectors<S>, Vectors<S>) {
        (self.packet.origin.load(group), self.packet.direction.load(group))
    }

    #[inline(always)]
    fn report_hits_at<S: Simd>(&mut self, group: Group<S>, t: Floats<S>) {
        self.report_hits(Candidates { group, t, areas: None });
    }
}
