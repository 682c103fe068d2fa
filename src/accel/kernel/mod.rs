//! Intersection tests on all lanes of a vector at once.
//!
//! Each primitive's kernel tests a group of rays against it, and follows line by line the scalar
//! `intersect` in the shape's own file. A lane cannot branch, so where the scalar code has an `if`,
//! the kernel computes a mask.

pub(super) mod boxes;
pub(super) mod frustum;
mod ring;
mod round;
mod triangle;

use super::csg::CsgTest;
use super::hits::{ItemId, Record};
use super::packet::Packet;
use super::query::Query;
use super::{Floats, Group, RayMask, Simd};
use crate::math::Ray;
use crate::shape::{Intersection, Primitive};

/// The intersections of a group's active rays with a primitive.
#[derive(Clone, Copy)]
pub(super) struct Candidates<S: Simd> {
    pub group: Group<S>,
    pub t: Floats<S>,
    /// On a triangle, the areas opposite its three corners. Most candidates are never asked for
    /// the barycentric weights that follow from them.
    areas: Option<[Floats<S>; 3]>,
}

impl<S: Simd> Candidates<S> {
    #[inline(always)]
    pub fn barycentric(&self) -> [Floats<S>; 2] {
        let Some([a, b, c]) = self.areas else { return [self.group.simd.splat(0.0); 2] };
        let per_area = (a + b + c).recip();
        [b * per_area, c * per_area]
    }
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
    pub fn run<S: Simd>(mut self, simd: S, primitive: &Primitive, rays: RayMask) {
        match primitive {
            Primitive::Triangle(triangle) => self.triangle(simd, triangle, rays),
            Primitive::Sphere(sphere) => self.sphere(simd, sphere, rays),
            Primitive::Cone(cone) => self.cone(simd, cone, rays),
            Primitive::Disc(disc) => self.disc(simd, disc, rays),
            Primitive::Other(surface) => {
                let rays = match surface.ring() {
                    Some(ring) => self.meeting_ring(simd, &ring, rays),
                    None => rays,
                };
                lane_by_lane(self.packet, self.query, primitive, rays, self.item_id, self.is_opaque)
            }
        }
    }

    /// Reports to the query the candidates that lie between their ray's origin and its limit.
    #[inline(always)]
    fn report_hits<S: Simd>(&mut self, found: Candidates<S>) {
        let limit = self.query.limits().load(found.group);
        let group = found.group.filter(found.t.greater(0.0) & found.t.less(limit));
        if !group.is_empty() {
            self.query.accept_group(Candidates { group, ..found }, self.item_id, self.is_opaque);
        }
    }
}

/// A primitive without a kernel is tested against one ray after another.
#[inline(never)]
fn lane_by_lane(
    packet: &Packet,
    query: &mut impl Query,
    primitive: &Primitive,
    rays: RayMask,
    item_id: ItemId,
    is_opaque: bool,
) {
    for ray in rays {
        let (origin, direction) = (packet.origin.get(ray), packet.direction.get(ray));
        let (line, limit) = (Ray { origin, direction }, query.limits()[ray]);
        primitive.intersect_before(&line, limit, |Intersection { t, barycentric }| {
            query.accept_alone(ray, Record { t, barycentric, item_id }, is_opaque)
        });
    }
}

/// A CSG has no kernel either.
#[inline(never)]
pub(super) fn csg(packet: &Packet, query: &mut impl Query, test: &CsgTest, rays: RayMask) {
    for ray in rays {
        let (origin, direction) = (packet.origin.get(ray), packet.direction.get(ray));
        test.run(&Ray { origin, direction }, query.limits()[ray], |record, is_opaque| {
            query.accept_alone(ray, record, is_opaque)
        });
    }
}
