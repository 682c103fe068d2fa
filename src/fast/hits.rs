//! The points that a bundle's rays have hit.

use super::media::{InteriorId, Media, OUTSIDE};
use super::paths::Paths;
use crate::accel::{BUNDLE_SIZE, Intersector, RayMask, Soa};
use crate::material::beer;
use crate::scene::{Bounce, Crossing, Geometry, SurfacePoint};

/// The points follow one another without gaps for the rays that hit nothing. The arrays and masks
/// have an entry for each point.
#[derive(Default)]
pub(super) struct Hits<'a> {
    pub points: Vec<SurfacePoint<'a>>,
    /// The index in its bundle of each point's ray.
    rays: Soa<u8>,
    /// For each kind of bounce, the points that may send such a ray.
    pub bouncing: [RayMask; 3],
    /// The bodies beyond each point. All stay [`OUTSIDE`] unless the scene has media to track.
    pub beyond: Soa<InteriorId>,
    /// The points whose rays are in a body, as their shadow rays then are too.
    pub in_bodies: RayMask,
}

impl<'a> Hits<'a> {
    /// The index in its bundle of a point's ray.
    #[inline(always)]
    pub fn ray(&self, point: usize) -> usize {
        usize::from(self.rays[point]) % BUNDLE_SIZE
    }

    /// Makes the points of the rays that the intersector has `found` a hit for, and dims those
    /// rays by what was absorbed on the way.
    pub fn collect(
        &mut self,
        geometry: &'a Geometry,
        intersector: &Intersector<'a>,
        media: &mut Media,
        paths: &mut Paths,
        nearest: &crate::accel::Hits,
    ) {
        let found = nearest.rays;
        self.points.clear();
        for ray in found {
            self.rays[self.points.len()] = ray as u8;
            self.points
                .push(geometry.begin_point(geometry.accel.hit(nearest, ray), &paths.rays.ray(ray)));
        }
        // In a second loop the processor need not wait for the roots and quotients of the first.
        let mut bouncing = [RayMask::default(); 3];
        for (index, (point, ray)) in self.points.iter_mut().zip(found).enumerate() {
            geometry.complete_point(point, paths.differentials.get(ray));
            note_bounces(&mut bouncing, index, point);
        }
        self.bouncing = bouncing;

        let mut layered = RayMask::default();
        for (ray, hits) in intersector.ties() {
            let line = paths.rays.ray(ray);
            if geometry.coincident_count(&line, &hits) > 1 {
                let (path, interior) = (paths.paths[ray], media.interior(paths.interiors[ray]));
                let interface = geometry.interface(
                    &line,
                    &hits,
                    paths.differentials.get(ray),
                    interior,
                    path.layer,
                );
                let index = (found & RayMask::first(ray)).size() as usize;
                paths.paths[ray] = path.dimmed(interface.transmittance);
                note_bounces(&mut self.bouncing, index, &interface.point);
                self.points[index] = interface.point;
                self.beyond[index] =
                    if geometry.has_media { media.add(interface.beyond) } else { OUTSIDE };
                layered.insert(index);
            }
        }
        if geometry.has_media {
            self.cross_single_surfaces(geometry, media, paths, layered);
        }
    }

    /// Takes the rays into and out of bodies, except at the points of `layered` interfaces.
    #[inline(never)]
    fn cross_single_surfaces(
        &mut self,
        geometry: &'a Geometry,
        media: &mut Media,
        paths: &mut Paths,
        layered: RayMask,
    ) {
        self.in_bodies = RayMask::default();
        for index in 0..self.points.len() {
            let ray = self.ray(index);
            let (point, before) = (&mut self.points[index], paths.interiors[ray]);
            self.in_bodies |= RayMask::only(index).when(before != OUTSIDE);
            if layered.contains(index) {
                continue;
            }
            let mut absorption = media.absorption(before);
            self.beyond[index] = before;
            if geometry.may_bound_body(&point.hit) {
                let (transition, beyond) = media.cross(before, &Crossing::at(point));
                geometry.apply_transition(&transition, point);
                note_bounces(&mut self.bouncing, index, point);
                (absorption, self.beyond[index]) = (transition.absorption, beyond);
            }
            if !absorption.is_black() {
                paths.paths[ray] = paths.paths[ray].dimmed(beer(absorption, point.hit.t));
            }
        }
    }
}

/// Adds the point with this index to the mask of each kind of ray that it may send.
#[inline(always)]
fn note_bounces(bouncing: &mut [RayMask; 3], index: usize, point: &SurfacePoint) {
    for kind in [Bounce::Reflected, Bounce::Refracted, Bounce::Continued] {
        bouncing[kind as usize] |= RayMask::only(index).when(point.may_bounce(kind));
    }
}
