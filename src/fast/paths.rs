//! A bundle of rays with their paths, and the points that they hit.

use crate::accel::{BUNDLE_SIZE, Bundle, Intersector, RayMask, Soa};
use crate::material::{Interior, beer};
use crate::math::{RayDifferentials, sample_disc};
use crate::sampling::{Dimension, SampleId};
use crate::scene::{Bounce, Geometry, Observer, Path, SurfacePoint, World};
use arrayvec::ArrayVec;

/// A bundle of rays of one kind. The lists have an entry for each ray.
#[derive(Default)]
pub(super) struct Paths {
    pub rays: Bundle,
    pub paths: ArrayVec<Path, BUNDLE_SIZE>,
    /// The index in the batch of the sample that each ray belongs to.
    samples: Soa<u8>,
    /// The bodies that each ray is in. Empty unless the scene has media that must be tracked.
    interiors: Vec<Interior>,
    /// Always empty: the interior of every ray in a scene without such media.
    nowhere: Interior,
    /// Empty unless a texture needs them.
    differentials: ArrayVec<RayDifferentials, BUNDLE_SIZE>,
    /// For eye rays, x and y in the image, and x and y on the lens.
    camera_samples: [Soa; 4],
}

/// The points that a bundle's rays have hit, without gaps for the rays that hit nothing.
#[derive(Default)]
pub(super) struct Hits<'a> {
    pub points: Vec<SurfacePoint<'a>>,
    /// The index in its bundle of each point's ray.
    rays: Soa<u8>,
    /// For each kind of bounce, the points that may send such a ray.
    bouncing: [RayMask; 3],
    /// The bodies beyond each point. Empty unless the scene has media that must be tracked.
    beyond: Vec<Interior>,
    /// The points whose rays are in a body, as their shadow rays then are too.
    pub in_bodies: RayMask,
}

impl Paths {
    /// How the rays left their surfaces; `None` for eye rays.
    #[inline]
    pub fn kind(&self) -> Option<Bounce> {
        self.paths.first()?.last_bounce
    }

    /// The index in the batch of a ray's sample.
    #[inline(always)]
    pub fn sample(&self, ray: usize) -> usize {
        usize::from(self.samples[ray]) % BUNDLE_SIZE
    }

    /// The bodies that a ray is in, as far as they are tracked.
    #[inline]
    pub fn interior(&self, ray: usize) -> &Interior {
        self.interiors.get(ray).unwrap_or(&self.nowhere)
    }

    /// Fills the bundle with the eye rays of these samples.
    pub fn start_at_eye(
        &mut self,
        world: &World,
        samples: &[SampleId],
        positions: &[[f32; 2]; BUNDLE_SIZE],
    ) {
        let (camera, rays) = (world.camera, RayMask::first(samples.len()));
        let [x, y, lens_x, lens_y] = &mut self.camera_samples;
        for ((ray, sample), &position) in (0..BUNDLE_SIZE).zip(samples).zip(positions) {
            [x[ray], y[ray]] = world.image_point(sample.pixel, position);
        }
        if camera.has_lens() {
            let points: [_; BUNDLE_SIZE] = world.settings.sampler.points(Dimension::Lens, samples);
            rays.for_each(|ray| [lens_x[ray], lens_y[ray]] = sample_disc(points[ray]));
        }

        self.rays.rays = rays;
        self.paths = [Path::FROM_EYE; BUNDLE_SIZE].into();
        (0..BUNDLE_SIZE).for_each(|ray| self.samples[ray] = ray as u8);
        world.instruction_set().for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let [x, y, lens_x, lens_y] = &this.camera_samples;
                let eye_ray = camera.ray([x[ray], y[ray]], [lens_x[ray], lens_y[ray]]);
                this.rays.set(ray, eye_ray, f32::INFINITY);
            },
        );
        self.differentials.clear();
        if world.geometry.uses_differentials {
            let [x, y, lens_x, lens_y] = &self.camera_samples;
            self.differentials.extend(
                rays.map(|ray| {
                    world.eye_differentials([x[ray], y[ray]], [lens_x[ray], lens_y[ray]])
                }),
            );
        }
    }

    /// Finds the bodies that the eye rays start in.
    #[inline(never)]
    pub fn find_eye_interiors(&mut self, world: &World, intersector: &mut Intersector) {
        self.interiors.clear();
        self.interiors.resize(self.rays.rays.end(), world.surroundings.camera.clone());
        if world.camera.is_parallel() || world.camera.has_lens() {
            let mut ways = Bundle::default();
            for ray in self.rays.rays {
                if let Some((way, length)) = world.way_to_origin(self.rays.origin.get(ray)) {
                    ways.set(ray, way, length);
                    ways.rays.insert(ray);
                }
            }
            intersector.find_all_hits(&ways);
            intersector.for_each_crossing(|ray, hits| {
                let camera = world.surroundings.camera.clone();
                self.interiors[ray] = world.geometry.interior_after(camera, &ways.ray(ray), hits);
            });
        }
    }

    /// Dims rays that meet nothing by what the bodies that they never leave absorb.
    #[inline]
    pub fn dim_to_infinity(&mut self, rays: RayMask) {
        if !self.interiors.is_empty() {
            for ray in rays.filter(|&ray| !self.interiors[ray].bodies.is_empty()) {
                let kept = beer(self.interiors[ray].absorption_until(&[]), f32::INFINITY);
                self.paths[ray] = self.paths[ray].dimmed(kept);
            }
        }
    }

    /// Fills the bundle with the rays of one kind that leave the points which `parents` have hit.
    /// Returns whether there are any.
    #[inline(always)]
    pub fn spawn(&mut self, world: &World, kind: Bounce, parents: &Paths, hits: &Hits) -> bool {
        self.paths.clear();
        self.interiors.clear();
        self.differentials.clear();
        for index in hits.bouncing[kind as usize] {
            let (point, parent) = (&hits.points[index], hits.ray(index));
            let Some((ray, weight)) = point.bounce(kind) else { continue };
            let Some(path) = parents.paths[parent].extended(point, kind, weight) else { continue };
            // A lower layer of the same interface is seen by the same ray again.
            let is_same_ray = path.layer > 0;
            let ray = if is_same_ray { parents.rays.ray(parent) } else { ray };
            self.rays.set(self.paths.len(), ray, f32::INFINITY);
            self.samples[self.paths.len()] = parents.samples[parent];
            self.paths.push(path);
            if let Some(beyond) = hits.beyond.get(index) {
                let stays = is_same_ray || kind == Bounce::Reflected;
                self.interiors.push(if stays { parents.interior(parent) } else { beyond }.clone());
            }
            if let Some(differentials) = parents.differentials.get(parent) {
                self.differentials.push(match is_same_ray {
                    true => *differentials,
                    false => {
                        world.geometry.transfer_differentials(differentials, point, kind, &ray)
                    }
                });
            }
        }
        self.rays.rays = RayMask::first(self.paths.len());
        !self.paths.is_empty()
    }

    /// Tells an observer of each ray, and of its hit if it is among those `found`.
    pub fn report(&self, hits: &Hits, found: RayMask, observer: &mut impl Observer) {
        let mut points = hits.points.iter();
        for ray in self.rays.rays {
            let point = if found.contains(ray) { points.next() } else { None };
            observer.traced(self.sample(ray), &self.paths[ray], &self.rays.ray(ray), point);
        }
    }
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
        world: &'a World,
        intersector: &mut Intersector<'a>,
        paths: &mut Paths,
        found: RayMask,
    ) {
        let geometry = &*world.geometry;
        self.points.clear();
        for ray in found {
            self.rays[self.points.len()] = ray as u8;
            self.points.push(geometry.begin_point(intersector.hit(ray), &paths.rays.ray(ray)));
        }
        // In a second loop the processor need not wait for the roots and quotients of the first.
        let mut bouncing = [RayMask::default(); 3];
        for (index, (point, ray)) in self.points.iter_mut().zip(found).enumerate() {
            geometry.complete_point(point, paths.differentials.get(ray));
            note_bounces(&mut bouncing, index, point);
        }
        self.bouncing = bouncing;
        if geometry.has_media || intersector.has_ties() {
            self.cross_interfaces(geometry, intersector, paths, found);
        }
    }

    /// Replaces the points where surfaces coincide, and takes the rays into and out of bodies.
    #[inline(never)]
    fn cross_interfaces(
        &mut self,
        geometry: &'a Geometry,
        intersector: &mut Intersector<'a>,
        paths: &mut Paths,
        found: RayMask,
    ) {
        self.beyond.clear();
        self.beyond
            .resize(if geometry.has_media { self.points.len() } else { 0 }, Interior::default());
        let mut crossed = RayMask::default();
        intersector.for_each_tie(|ray, hits| {
            let (line, path) = (paths.rays.ray(ray), paths.paths[ray]);
            if geometry.coincident_count(&line, hits) > 1 {
                let index = found.within(RayMask::first(ray)).size() as usize;
                let differentials = paths.differentials.get(ray);
                let interface =
                    geometry.interface(&line, hits, differentials, paths.interior(ray), path.layer);
                paths.paths[ray] = path.dimmed(interface.transmittance);
                self.points[index] = interface.point;
                note_bounces(&mut self.bouncing, index, &self.points[index]);
                if let Some(beyond) = self.beyond.get_mut(index) {
                    *beyond = interface.beyond;
                }
                crossed.insert(ray);
            }
        });

        self.in_bodies = RayMask::default();
        for (index, (beyond, ray)) in self.beyond.iter_mut().zip(found).enumerate() {
            let (point, interior) = (&mut self.points[index], &paths.interiors[ray]);
            self.in_bodies.insert_if(index, !interior.bodies.is_empty());
            // Most rays are in no body, and end on a surface that has none behind it.
            let is_plain = interior.bodies.is_empty() && !geometry.may_bound_body(point);
            if !is_plain && !crossed.contains(ray) {
                beyond.clone_from(interior);
                let absorption = geometry.cross(std::slice::from_mut(point), beyond);
                paths.paths[ray] = paths.paths[ray].dimmed(beer(absorption, point.hit.t));
                note_bounces(&mut self.bouncing, index, point);
            }
        }
    }
}

/// Adds the point with this index to the mask of each kind of ray that it may send.
#[inline(always)]
fn note_bounces(bouncing: &mut [RayMask; 3], index: usize, point: &SurfacePoint) {
    for kind in [Bounce::Reflected, Bounce::Refracted, Bounce::Continued] {
        bouncing[kind as usize].insert_if(index, point.may_bounce(kind));
    }
}
