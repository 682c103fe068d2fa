//! The fast tracer: Whitted's algorithm (1980) over a bundle of up to 64 rays.
//!
//! Each ray carries its weight in the sample that it came from. Whatever it sees is multiplied by
//! that weight and added to the sample at once, so the recursion has nothing to return.

mod hits;
mod lighting;
mod media;
mod paths;

use crate::accel::{BUNDLE_SIZE, Intersector, RayMask};
use crate::light::Background;
use crate::material::Local;
use crate::math::Color;
use crate::sampling::SampleId;
use crate::scene::{Bounce, Observer, RayCounts, SampleValue, World};
use hits::Hits;
use lighting::Lighting;
use media::Media;
use paths::Paths;

/// One thread's fast tracer, with all the memory that it needs.
pub(crate) struct FastTracer<'a> {
    world: &'a World,
    intersector: Intersector<'a>,
    nearest: crate::accel::Hits,
    /// The samples that are being traced, and what each has gathered so far.
    samples: [SampleId; BUNDLE_SIZE],
    values: [SampleValue; BUNDLE_SIZE],
    /// Signatures are computed only while this is set, and only for rays of a greater weight.
    signature_threshold: Option<f32>,
    lighting: Box<Lighting>,
    media: Media<'a>,
    /// Buffers that deeper calls have finished with, kept so that tracing does not allocate.
    spare: Vec<(Hits<'a>, Box<Paths>)>,
    /// The rays that it has traced.
    pub rays: RayCounts,
}

impl<'a> FastTracer<'a> {
    pub fn new(world: &'a World) -> Self {
        Self {
            world,
            intersector: Intersector::new(&world.geometry.accel),
            nearest: Default::default(),
            samples: [SampleId::default(); BUNDLE_SIZE],
            values: [SampleValue::default(); BUNDLE_SIZE],
            signature_threshold: None,
            lighting: Box::default(),
            media: Media::new(world),
            spare: Vec::new(),
            rays: RayCounts::default(),
        }
    }

    /// Traces a batch of samples, which lie at these positions within their pixels, and returns
    /// their values. With a threshold, those include the [signatures](crate::scene::Path::signature).
    pub fn trace_samples(
        &mut self,
        samples: &[SampleId],
        positions: &[[f32; 2]],
        signature_threshold: Option<f32>,
        observer: &mut impl Observer,
    ) -> &[SampleValue] {
        let (hits, mut paths) = self.spare.pop().unwrap_or_default();
        self.samples[..samples.len()].copy_from_slice(samples);
        self.values.fill(SampleValue::default());
        self.signature_threshold = signature_threshold;
        paths.start_at_eye(self.world, samples, positions);
        if self.world.geometry.has_media {
            self.media.forget_if_full();
            paths.find_eye_interiors(self.world, &mut self.intersector, &mut self.media);
        }
        self.trace(&mut paths, 1, observer);
        self.spare.push((hits, paths));
        &self.values[..samples.len()]
    }

    /// Adds what each of the rays sees to its sample.
    fn trace<O: Observer>(&mut self, paths: &mut Paths, depth: u32, observer: &mut O) {
        let (mut hits, mut next) = self.spare.pop().unwrap_or_default();

        // Find the hits. The other rays see the background.
        self.intersector.intersect(&paths.rays, &mut self.nearest);
        let found = self.nearest.rays;
        self.rays.count(paths.kind(), paths.rays.rays.size(), found.size());
        hits.collect(
            &self.world.geometry,
            &self.intersector,
            &mut self.media,
            paths,
            &self.nearest,
        );
        if self.world.geometry.has_media {
            paths.dim_to_infinity(paths.rays.rays.without(found), &self.media);
        }
        if O::IS_WATCHING {
            paths.report(&hits, found, observer);
        }
        self.add_signatures(paths, &hits, RayMask::first(hits.points.len()), None);
        self.add_background(paths, paths.rays.rays.without(found), observer);
        if found.is_empty() {
            return self.spare.push((hits, next));
        }

        // Add each light that reaches the hits.
        self.lighting.start(self.world, &hits.points);
        for light in 0..self.world.lights.len() {
            self.add_light(light, paths, &hits, observer);
        }
        for (index, (point, ray)) in hits.points.iter().zip(found).enumerate() {
            let local = point.parameters.local(self.world.ambient, self.lighting.received(index));
            let (path, sample) = (&paths.paths[ray], paths.sample(ray));
            observer.added(sample, path, point.parameters.opacity, &local);
            self.values[sample].color += path.weight * point.parameters.opacity * local.sum();
        }

        // Trace the reflected rays, and the refracted rays.
        if depth < self.world.settings.max_depth {
            if next.spawn(self.world, Bounce::Reflected, paths, &hits) {
                self.trace(&mut next, depth + 1, observer);
            }
            if next.spawn(self.world, Bounce::Refracted, paths, &hits) {
                self.trace(&mut next, depth + 1, observer);
            }
        }
        // Where a surface is not all there, the ray goes on as it was.
        if next.spawn(self.world, Bounce::Continued, paths, &hits) {
            self.trace(&mut next, depth, observer);
        }
        self.spare.push((hits, next));
    }

    #[inline(never)]
    fn add_background(&mut self, paths: &Paths, rays: RayMask, observer: &mut impl Observer) {
        // A plain colour gets a loop of its own, which has nothing to look up.
        match *self.world.background {
            Background::Color(color) => self.add_seen(paths, rays, observer, |_| color),
            ref sky => {
                self.add_seen(paths, rays, observer, |ray| sky.color(paths.rays.direction.get(ray)))
            }
        }
    }

    #[inline(always)]
    fn add_seen(
        &mut self,
        paths: &Paths,
        rays: RayMask,
        observer: &mut impl Observer,
        background: impl Fn(usize) -> Color,
    ) {
        let (world, values) = (self.world, &mut self.values);
        for ray in rays {
            let (path, sample) = (&paths.paths[ray], paths.sample(ray));
            if world.leaves_out_background(path) {
                values[sample].transparency += path.weight.mean();
            } else {
                let color = background(ray);
                observer.added(sample, path, 1.0, &Local { emission: color, ..Local::default() });
                values[sample].color += path.weight * color;
            }
        }
    }

    /// Adds to their samples' signatures that some points were hit, or lit by one part of a light.
    #[inline]
    fn add_signatures(
        &mut self,
        paths: &Paths,
        hits: &Hits,
        points: RayMask,
        lit_by: Option<(usize, u32)>,
    ) {
        let Some(threshold) = self.signature_threshold else { return };
        for index in points {
            let ray = hits.ray(index);
            let signature = paths.paths[ray].signature(&hits.points[index], lit_by, threshold);
            let sum = &mut self.values[paths.sample(ray)].signature;
            *sum = sum.wrapping_add(signature);
        }
    }
}
