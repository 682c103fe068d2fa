//! Intersection tests on eight lanes at once.
//!
//! Each primitive's kernel tests eight rays against it, and follows line by line the scalar
//! `intersect` in the shape's own file. A lane cannot branch, so where the scalar code has an `if`,
//! the kernel computes a mask.

pub(super) mod boxes;
pub(super) mod frustum;
pub(super) mod lanes;
mod round;
mod triangle;

use super::packet::Packet;
use super::query::{ItemId, Query, Record};
use super::{RayMask, Soa};
use crate::math::Ray;
use crate::shape::{Intersection, Primitive};
use fearless_simd::{Simd, f32x8, prelude::*};
use lanes::mask_bits;

/// The intersections of one group of eight rays with a primitive, before their `t` is checked.
#[derive(Clone, Copy)]
pub(super) struct Candidates<S: Simd> {
    /// One bit for each ray that hits the primitive.
    pub lanes: u8,
    pub t: f32x8<S>,
    pub barycentric: [f32x8<S>; 2],
}

/// One primitive under test, and the query to which its hits are reported.
pub(super) struct Test<'a, Q> {
    pub packet: &'a Packet,
    pub query: &'a mut Q,
    pub item_id: ItemId,
    pub is_opaque: bool,
    pub is_single_sided: bool,
}

impl<Q: Query> Test<'_, Q> {
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, primitive: &Primitive, rays: RayMask) {
        match primitive {
            Primitive::Triangle(triangle) => self.triangle(simd, triangle, rays),
            Primitive::Sphere(sphere) => self.sphere(simd, sphere, rays),
            Primitive::Cone(cone) => self.cone(simd, cone, rays),
            Primitive::Disc(disc) => self.disc(simd, disc, rays),
            Primitive::Other(_) => self.lane_by_lane(primitive, rays),
        }
    }

    /// A primitive without a kernel is tested against one ray after another.
    #[inline(never)]
    fn lane_by_lane(&mut self, primitive: &Primitive, rays: RayMask) {
        for ray in rays {
            let (origin, direction) = (self.packet.origin.get(ray), self.packet.direction.get(ray));
            primitive.intersect(&Ray { origin, direction }, |Intersection { t, barycentric }| {
                if t < self.query.limits()[ray] {
                    self.query.accept(
                        ray,
                        Record { t, barycentric, item_id: self.item_id },
                        self.is_opaque,
                    );
                }
            });
        }
    }

    /// Reports to the query the candidates that lie between their ray's origin and its limit.
    #[inline(always)]
    fn report_hits<S: Simd>(&mut self, simd: S, group: usize, found: Candidates<S>) {
        let limit = Soa::load(self.query.limits(), simd, group);
        let lanes = found.lanes & mask_bits(found.t.simd_gt(0.0) & found.t.simd_lt(limit));
        if lanes != 0 {
            self.query.accept_group(
                simd,
                group,
                Candidates { lanes, ..found },
                self.item_id,
                self.is_opaque,
            );
        }
    }
}
