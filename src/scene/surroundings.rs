//! The bodies that hold the camera and the lights. A ray that starts inside a body never crosses
//! its surface to get in, so these are found beforehand.

use super::{Crossing, Geometry, World};
use crate::accel::Hit;
use crate::camera::{Camera, Perspective, Projection};
use crate::light::Light;
use crate::material::{Extent, Interior, Medium};
use crate::math::{Direction, Point, ROUNDING, Ray, magnitude};
use std::collections::BTreeMap;

/// Three pairs of opposite directions, at odd angles, so that they run along no face of a usual scene.
fn probe_directions() -> [Direction; 6] {
    let [a, b, c] = [[0.83, 0.47, 0.29], [-0.53, 0.79, 0.31], [-0.11, -0.41, 0.89]];
    let [a, b, c] = [a, b, c].map(|direction| Direction::from(direction).normalize());
    [a, -a, b, -b, c, -c]
}

#[derive(Default)]
pub(crate) struct Surroundings {
    /// The bodies around the camera's position.
    pub camera: Interior,
    /// Whether an eye ray may start in other bodies than those, because a surface may lie between its
    /// origin and the camera's position.
    pub may_differ_on_camera: bool,
    /// For each light, the media that any of it is in.
    pub lights: Vec<Vec<Medium>>,
}

impl Surroundings {
    pub fn of(geometry: &Geometry, camera: &Camera, lights: &[Light]) -> Self {
        if !geometry.has_media {
            return Self { lights: vec![Vec::new(); lights.len()], ..Self::default() };
        }
        let eye = camera.pose.position;
        // A light may lie on a body's surface, so the points on both sides of it are tried.
        let either_side = |position: Point| {
            let step = 256.0 * ROUNDING * (magnitude(position.coords) + magnitude(eye.coords));
            [-step, step].map(|step| position + probe_directions()[0] * step)
        };
        let media = |light: &Light| {
            let points = light.extreme_points().into_iter().flat_map(either_side);
            points
                .flat_map(|point| geometry.interior_at(point).bodies)
                .map(|body| body.medium)
                .collect()
        };
        Self {
            camera: geometry.interior_at(eye),
            may_differ_on_camera: match camera.projection {
                _ if camera.near > 0.0 => true,
                Projection::Perspective(Perspective { lens_radius, .. }) => {
                    lens_radius > 0.0 && geometry.accel.may_have_surface_near(eye, lens_radius)
                }
                Projection::Parallel(_) => true,
                Projection::Panorama(_) | Projection::Fisheye(_) => false,
            },
            lights: lights.iter().map(media).collect(),
        }
    }
}

impl World {
    /// The ray from the camera's position to the origin of an eye ray, and its length. With a lens,
    /// a near plane or a parallel projection the two differ, and a surface may lie between them.
    /// `None` if the eye ray is surely in the same bodies as the camera.
    pub fn segment_from_camera(&self, origin: Point) -> Option<(Ray, f32)> {
        let from = self.camera.pose.position;
        let length = (origin - from).norm();
        let ray = Ray { origin: from, direction: (origin - from) / length };
        (self.geometry.has_media && length > 0.0).then_some((ray, length))
    }
}

impl Geometry {
    /// The bodies that a ray is in after it has passed all these hits, which are sorted by distance.
    pub fn interior_after(&self, mut interior: Interior, ray: &Ray, mut hits: &[Hit]) -> Interior {
        while let Some(interface) = hits.split_off(..self.coincident_count(ray, hits).max(1)) {
            let crossings = Vec::from_iter(interface.iter().map(|&hit| self.crossing(hit, ray)));
            self.transition(&crossings, &mut interior);
        }
        interior
    }

    /// A hit on a closed, opaque object that holds a point, if there is one: an object that rays
    /// from the point in all directions leave more often than they enter it.
    pub fn opaque_body_around(&self, point: Point) -> Option<Hit<'_>> {
        let left_along = |direction| {
            let (ray, mut left) = (Ray { origin: point, direction }, BTreeMap::new());
            for hit in self.accel.all_hits(&ray, f32::INFINITY) {
                let Crossing { material, is_entering, .. } = self.crossing(hit, &ray);
                if material.blocks_shadow_rays() && !material.is_single_sided {
                    left.entry(self.rank(&hit)).or_insert((hit, 0)).1 +=
                        if is_entering { -1 } else { 1 };
                }
            }
            left.retain(|_, (_, count)| *count > 0);
            left
        };
        let [first, others @ ..] = probe_directions();
        let mut around = left_along(first);
        for direction in others {
            let left = if around.is_empty() { break } else { left_along(direction) };
            around.retain(|object, _| left.contains_key(object));
        }
        around.into_values().map(|(hit, _)| hit).min_by(|a, b| a.t.total_cmp(&b.t))
    }

    /// The bodies that hold a point. A ray that comes from far away to the point is in these when
    /// it arrives. An open surface misleads some such rays, so a bounded body counts only if the
    /// rays from all directions agree. A half-space is entered by only half of them.
    fn interior_at(&self, point: Point) -> Interior {
        let arrivals = probe_directions().map(|outward| {
            // The hits are found from the point outwards, where they are most exact, and then
            // taken as those of the opposite ray, at negative distances.
            let mut hits =
                self.accel.all_hits(&Ray { origin: point, direction: outward }, f32::INFINITY);
            hits.reverse();
            hits.iter_mut().for_each(|hit| hit.t = -hit.t);
            let inward = Ray { origin: point, direction: -outward };
            self.interior_after(Interior::default(), &inward, &hits).bodies
        });
        let of_extent =
            |index: usize, extent| arrivals[index].iter().filter(move |body| body.extent == extent);
        let most_half_spaces =
            (0..6).max_by_key(|&index| of_extent(index, Extent::HalfSpace).count());
        let mut interior = Interior::default();
        interior
            .bodies
            .extend(of_extent(most_half_spaces.unwrap_or(0), Extent::HalfSpace).copied());
        let outermost_bounded = interior.bodies.len();
        for body in of_extent(0, Extent::Bounded) {
            let taken = interior.bodies[outermost_bounded..]
                .iter()
                .filter(|own| own.medium == body.medium)
                .count();
            let count = |index| {
                of_extent(index, Extent::Bounded).filter(|own| own.medium == body.medium).count()
            };
            if (0..6).all(|index| count(index) > taken) {
                interior.bodies.push(*body);
            }
        }
        interior
    }
}
