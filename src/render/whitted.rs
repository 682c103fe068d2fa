//! Whitted's algorithm (1980), over a bundle of rays. With a bundle of one it is the textbook's.
//!
//! Each ray carries its weight in the sample that it came from. Whatever it sees is multiplied by
//! that and added to the sample at once, so the recursion has nothing to return.

use super::observer::{Observer, Term};
use super::path::{Path, Paths, Shaded};
use crate::accel::{BUNDLE_SIZE, Bundle, Tracer};
use crate::light::Illumination;
use crate::math::Color;
use crate::sampling::SampleId;
use crate::scene::{Bounce, World};
use arrayvec::ArrayVec;

/// What one eye ray has gathered.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Radiance {
    pub color: Color,
    /// The share of it that sees a transparent background.
    pub hole: f32,
}

/// One thread's integrator, with all the memory that it needs.
pub(crate) struct Whitted<'a, O> {
    pub(super) world: &'a World,
    pub(super) tracer: Tracer<'a>,
    pub observer: O,
    /// The samples that the eye rays belong to, and what each has gathered.
    pub(super) samples: ArrayVec<SampleId, BUNDLE_SIZE>,
    pub(super) radiance: [Radiance; BUNDLE_SIZE],
    pub(super) shadow_rays: Bundle,
    /// For each shadow ray, the point that sent it and the light that it asks for.
    pub(super) asked: ArrayVec<(usize, Illumination), BUNDLE_SIZE>,
    /// Lists that deeper calls have finished with.
    spare: Vec<(Vec<Shaded<'a>>, Box<Paths>)>,
}

impl<'a, O: Observer> Whitted<'a, O> {
    /// Adds what each of the rays sees to its sample.
    pub(super) fn trace(&mut self, paths: &Paths, depth: u32) {
        let (mut points, mut next) = self.spare.pop().unwrap_or_default();

        // Find the hits.
        let hits = self.tracer.intersect(&paths.rays);
        self.observer.traced(paths, hits);
        for ray in paths.rays.all().without(hits) {
            self.add_background(paths, ray);
        }
        points.clear();
        points.extend(hits.map(|ray| paths.arrive(self.world, self.tracer.hit(ray))));

        // Add what they give off, and each light that reaches them.
        for Shaded { point, path } in &points {
            self.add(path, Term::Emission, point.finish.emission * point.finish.opacity);
            self.add(
                path,
                Term::Ambient,
                point.finish.ambient * self.world.ambient * point.finish.opacity,
            );
        }
        for light in 0..self.world.lights.len() {
            self.add_light(light, &points);
        }

        // Trace the reflected rays, and the refracted rays.
        if depth < self.world.settings.max_depth {
            for bounce in [Bounce::Reflected, Bounce::Refracted] {
                if next.spawn(self.world, bounce, paths, &points) {
                    self.trace(&next, depth + 1);
                }
            }
        }
        // Where a surface is not all there, the ray goes on as it was.
        if next.spawn(self.world, Bounce::Continued, paths, &points) {
            self.trace(&next, depth);
        }
        self.spare.push((points, next));
    }

    fn add_background(&mut self, paths: &Paths, ray: usize) {
        let path = &paths.paths[ray];
        if self.world.settings.is_transparent && path.first_bounce.is_none() {
            self.radiance[path.sample()].hole += path.weight.mean();
        } else {
            self.add(
                path,
                Term::Emission,
                self.world.background.color(paths.rays.ray(ray).direction),
            );
        }
    }

    #[inline]
    pub(super) fn add(&mut self, path: &Path, term: Term, color: Color) {
        self.observer.added(path, term, color);
        self.radiance[path.sample()].color += path.weight * color;
    }

    pub fn new(world: &'a World, observer: O) -> Self {
        Self {
            world,
            tracer: Tracer::new(&world.geometry.accel),
            observer,
            samples: ArrayVec::new(),
            radiance: [Radiance::default(); BUNDLE_SIZE],
            shadow_rays: Bundle::default(),
            asked: ArrayVec::new(),
            spare: Vec::new(),
        }
    }

    /// Traces up to a bundle's worth of samples, each given with its place in its pixel.
    pub fn shoot(&mut self, samples: &[(SampleId, [f32; 2])]) -> &[Radiance] {
        let (points, mut paths) = self.spare.pop().unwrap_or_default();
        paths.leave_eye(self.world, samples);
        self.samples.clear();
        self.samples.extend(samples.iter().map(|(sample, _)| *sample));
        self.radiance.fill(Radiance::default());
        self.trace(&paths, 1);
        self.spare.push((points, paths));
        &self.radiance[..samples.len()]
    }
}
