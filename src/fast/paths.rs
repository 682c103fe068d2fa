//! A bundle of rays with their paths.

use super::hits::Hits;
use super::media::{InteriorId, Media, OUTSIDE};
use crate::accel::{BUNDLE_SIZE, Bundle, Intersector, RayMask, Soa};
use crate::math::{RayDifferentials, sample_disc};
use crate::sampling::{Dimension, SampleId};
use crate::scene::{Bounce, Observer, Path, World, image_point};
use arrayvec::ArrayVec;

static EYE_PATHS: Soa<Path> = Soa::filled(Path::FROM_EYE);

/// A bundle of rays of one kind. The lists have an entry for each ray.
#[derive(Default)]
pub(super) struct Paths {
    pub rays: Bundle,
    pub paths: Soa<Path>,
    /// The index in the batch of the sample that each ray belongs to.
    samples: Soa<u8>,
    /// The bodies that each ray is in. All stay [`OUTSIDE`] unless the scene has media to track.
    pub interiors: Soa<InteriorId>,
    /// Empty unless a texture needs them.
    pub differentials: ArrayVec<RayDifferentials, BUNDLE_SIZE>,
    /// For eye rays, x and y in the image, and x and y on the lens.
    camera_samples: [Soa; 4],
}

impl Paths {
    /// How the rays left their surfaces; `None` for eye rays.
    #[inline]
    pub fn kind(&self) -> Option<Bounce> {
        self.paths[0].last_bounce
    }

    /// The index in the batch of a ray's sample.
    #[inline(always)]
    pub fn sample(&self, ray: usize) -> usize {
        usize::from(self.samples[ray]) % BUNDLE_SIZE
    }

    /// Fills the bundle with the eye rays of these samples.
    pub fn start_at_eye(&mut self, world: &World, samples: &[SampleId], positions: &[[f32; 2]]) {
        let (camera, rays) = (world.camera, RayMask::first(samples.len()));
        let [x, y, lens_x, lens_y] = &mut self.camera_samples;
        let size = [world.settings.width, world.settings.height];
        for ((ray, sample), &position) in (0..BUNDLE_SIZE).zip(samples).zip(positions) {
            [x[ray], y[ray]] = image_point(size, sample.pixel, position);
        }
        if camera.has_lens() {
            let points: [_; BUNDLE_SIZE] = world.settings.sampler.points(Dimension::Lens, samples);
            rays.for_each(|ray| [lens_x[ray], lens_y[ray]] = sample_disc(points[ray]));
        }

        self.rays.rays = rays;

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
        self.paths = EYE_PATHS;
        (0..BUNDLE_SIZE).for_each(|ray| self.samples[ray] = ray as u8);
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
    pub fn find_eye_interiors(
        &mut self,
        world: &World,
        intersector: &mut Intersector,
        media: &mut Media,
    ) {
        (0..BUNDLE_SIZE).for_each(|ray| self.interiors[ray] = media.camera);
        if world.camera.is_parallel() || world.camera.has_lens() {
            let mut segments = Bundle::default();
            for ray in self.rays.rays {
                if let Some((segment, length)) =
                    world.segment_from_camera(self.rays.origin.get(ray))
                {
                    segments.set(ray, segment, length);
                    segments.rays.insert(ray);
                }
            }
            intersector.find_all_hits(&segments);
            for ray in intersector.crossings().first().map_or(RayMask::NONE, |hits| hits.rays) {
                let hits = Vec::from_iter(intersector.crossings_of(ray));
                if hits.iter().any(|hit| world.geometry.may_bound_body(hit)) {
                    let camera = world.surroundings.camera.clone();
                    let interior = world.geometry.interior_after(camera, &segments.ray(ray), &hits);
                    self.interiors[ray] = media.add(interior);
                }
            }
        }
    }

    /// Dims rays that meet nothing by what the bodies that they never leave absorb.
    #[inline(never)]
    pub fn dim_to_infinity(&mut self, rays: RayMask, media: &Media) {
        for ray in rays.filter(|&ray| self.interiors[ray] != OUTSIDE) {
            let kept = media.interior(self.interiors[ray]).transmittance_to_infinity();
            self.paths[ray] = self.paths[ray].dimmed(kept);
        }
    }

    /// Fills the bundle with the rays of one kind that leave the points which `parents` have hit.
    /// Returns whether there are any.
    #[inline(always)]
    pub fn spawn(&mut self, world: &World, kind: Bounce, parents: &Paths, hits: &Hits) -> bool {
        let mut count = 0;
        self.differentials.clear();
        for index in hits.bouncing[kind as usize] {
            let (point, parent) = (&hits.points[index], hits.ray(index));
            let Some((ray, weight)) = point.bounce(kind) else { continue };
            let Some(path) = parents.paths[parent].extended(point, kind, weight) else { continue };
            // A lower layer of the same interface is seen by the same ray again.
            let is_same_ray = path.layer > 0;
            self.rays.set(count, ray, f32::INFINITY);
            if is_same_ray {
                self.rays.set(count, parents.rays.ray(parent), f32::INFINITY);
            }
            self.samples[count] = parents.samples[parent];
            let stays = is_same_ray || kind == Bounce::Reflected;
            self.interiors[count] =
                if stays { parents.interiors[parent] } else { hits.beyond[index] };
            self.paths[count] = path;
            count += 1;
            if let Some(differentials) = parents.differentials.get(parent) {
                self.differentials.push(match is_same_ray {
                    true => *differentials,
                    false => {
                        world.geometry.transfer_differentials(differentials, point, kind, &ray)
                    }
                });
            }
        }
        self.rays.rays = RayMask::first(count);
        count > 0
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
