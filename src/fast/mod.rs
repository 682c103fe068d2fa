//! Whitted's algorithm (1980), over a bundle of rays. With a bundle of one it is the textbook's.
//!
//! Each ray carries its weight in the sample that it came from. Whatever it sees is multiplied by
//! that and added to the sample at once, so the recursion has nothing to return.

use super::direct::Lighting;
use super::observer::Observer;
use super::path::{Hits, Path, Paths};
use crate::accel::{BUNDLE_SIZE, RayMask, Tracer};
use crate::material::Local;
use crate::math::{Color, hash};
use crate::sampling::SampleId;
use crate::scene::{Bounce, World};
use arrayvec::ArrayVec;

/// What one eye ray has gathered.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Radiance {
    pub color: Color,
    /// The share of it that sees a transparent background.
    pub hole: f32,
    /// A hash of the objects that its rays met and the lights that reached them.
    pub signature: u32,
}

/// One thread's integrator, with all the memory that it needs.
pub(crate) struct Whitted<'a, O> {
    pub(super) world: &'a World,
    pub(super) tracer: Tracer<'a>,
    pub observer: O,
    /// The samples that the eye rays belong to, their places in their pixels, and what each has gathered.
    pub(super) samples: ArrayVec<SampleId, BUNDLE_SIZE>,
    pub(super) places: [[f32; 2]; BUNDLE_SIZE],
    pub(super) radiance: [Radiance; BUNDLE_SIZE],
    pub(super) lighting: Box<Lighting>,
    /// Signatures are kept only while this is set, and only of rays with a greater weight.
    pub(super) signs_above: Option<f32>,
    /// Lists that deeper calls have finished with.
    spare: Vec<(Hits<'a>, Box<Paths>)>,
}

impl<'a, O: Observer> Whitted<'a, O> {
    /// Adds what each of the rays sees to its sample.
    fn trace(&mut self, paths: &mut Paths, depth: u32) {
        let (mut hits, mut next) = self.spare.pop().unwrap_or_default();

        // Find the hits. The other rays see the background.
        let found = self.tracer.intersect(&paths.rays);
        paths.arrive(self.world, &self.tracer, found, &mut hits);
        self.observer.traced(paths, &hits.points);
        self.sign(paths, &hits, RayMask::first(hits.points.len()), 0);
        self.add_background(paths, paths.rays.rays.without(found));

        // Add each light that reaches them.
        self.lighting.start(self.world, &hits.points);
        for light in 0..self.world.lights.len() {
            self.add_light(light, paths, &hits);
        }
        for (index, point) in hits.points.iter().enumerate() {
            let local = point.parameters.local(self.world.ambient, self.lighting.received(index));
            self.add(&paths.paths[point.hit.ray], point.parameters.opacity, local);
        }

        // Trace the reflected rays, and the refracted rays.
        if depth < self.world.settings.max_depth {
            if next.spawn(self.world, Bounce::Reflected, paths, &hits) {
                self.trace(&mut next, depth + 1);
            }
            if next.spawn(self.world, Bounce::Refracted, paths, &hits) {
                self.trace(&mut next, depth + 1);
            }
        }
        // Where a surface is not all there, the ray goes on as it was.
        if next.spawn(self.world, Bounce::Continued, paths, &hits) {
            self.trace(&mut next, depth);
        }
        self.spare.push((hits, next));
    }

    #[inline(never)]
    fn add_background(&mut self, paths: &Paths, rays: RayMask) {
        let (background, is_transparent) =
            (&self.world.background, self.world.settings.is_transparent);
        for ray in rays {
            let path = &paths.paths[ray];
            if is_transparent && path.first_bounce.is_none() {
                self.radiance[path.sample()].hole += path.weight.mean();
            } else {
                let color = background.color(paths.rays.direction.get(ray));
                self.observer.added(path, 1.0, &Local { emission: color, ..Local::default() });
                self.radiance[path.sample()].color += path.weight * color;
            }
        }
    }

    #[inline]
    fn add(&mut self, path: &Path, opacity: f32, local: Local) {
        self.observer.added(path, opacity, &local);
        self.radiance[path.sample()].color += path.weight * opacity * local.sum();
    }

    /// Adds to their samples' signatures that some points were hit (event 0), or lit by a light.
    #[inline]
    pub(super) fn sign(&mut self, paths: &Paths, hits: &Hits, points: RayMask, event: u64) {
        let Some(least_weight) = self.signs_above else { return };
        let event =
            hash(hash(event, paths.generation.into()), paths.kind.map_or(3, |kind| kind as u64));
        for hit in points.map(|index| &hits.points[index].hit) {
            let path = &paths.paths[hit.ray];
            let object =
                (hit.object as u64) << 32 ^ hit.instance.map_or(0, |index| index as u64 + 1);
            if path.weight.largest() > least_weight {
                let signature = &mut self.radiance[path.sample()].signature;
                *signature = signature.wrapping_add(hash(event, object) as u32);
            }
        }
    }

    pub fn new(world: &'a World, observer: O) -> Self {
        Self {
            world,
            tracer: Tracer::new(&world.geometry.accel),
            observer,
            samples: ArrayVec::new(),
            places: [[0.0; 2]; BUNDLE_SIZE],
            radiance: [Radiance::default(); BUNDLE_SIZE],
            lighting: Box::default(),
            signs_above: None,
            spare: Vec::new(),
        }
    }

    /// Traces the samples that it has been given.
    pub(super) fn shoot(&mut self) {
        let (hits, mut paths) = self.spare.pop().unwrap_or_default();
        self.world.settings.sampler.positions(&self.samples, &mut self.places);
        paths.leave_eye(self.world, &self.samples, &self.places);
        self.radiance.fill(Radiance::default());
        self.observer.began(&self.samples);
        self.trace(&mut paths, 1);
        self.spare.push((hits, paths));
    }
}
