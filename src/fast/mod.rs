//! The fast tracer: Whitted's algorithm (1980) over a bundle of up to 64 rays.
//!
//! Everything is kept in columns, with one entry for each sample of the batch. A sample's rays, of
//! whatever generation, all have the sample's index, so no stage moves data between lanes. A mask
//! says which lanes are in use, and vector instructions skip the groups in which none is.
//!
//! Each ray carries its weight in its sample. Whatever it sees is multiplied by that weight and
//! added to the sample at once, so the recursion has nothing to return.
//!
//! | Stage | File |
//! |---|---|
//! | Sample points and eye rays | `samples.rs`, `eye.rs` |
//! | From hits to surface points | `surface.rs`, `texturing/`, `media.rs`, `gloss.rs` |
//! | Direct light and shadows | `lighting.rs`, `soft_light.rs`, `lamps.rs`, `shadows.rs` |
//! | Adding to the samples | `values.rs`, `fog.rs`, `floor.rs` |
//! | Reflected and refracted rays | `spawn.rs` |
//! | Filtering the samples into pixels | `filter.rs` |
//!
//! The formulas are those of the reference tracer, which
//! [`for_each`](crate::accel::InstructionSet::for_each) has the compiler vectorise. Rare cases, such
//! as surfaces that coincide, go through that tracer's steps one point at a time.

mod eye;
mod filter;
mod floor;
mod fog;
mod gloss;
mod lamps;
mod lighting;
mod media;
mod parameters;
mod paths;
mod points;
mod report;
mod samples;
mod shadows;
mod soft_light;
mod spawn;
mod surface;
mod texturing;
mod values;

pub(crate) use filter::SquareSums;

use crate::accel::{Intersector, RayMask};
use crate::scene::{Bounce, Observer, RayCounts, SampleBatch, World};
use lighting::Lighting;
use media::Media;
use paths::Paths;
use points::Points;
use samples::Samples;
use shadows::Passage;
use texturing::Texturing;

/// One thread's fast tracer, with all the memory that it needs.
pub(crate) struct FastTracer<'a> {
    world: &'a World,
    intersector: Intersector<'a>,
    samples: Box<Samples>,
    /// Signatures are computed only while this is set, and only for rays of a greater weight.
    signature_threshold: Option<f32>,
    texturing: Box<Texturing<'a>>,
    lighting: Box<Lighting>,
    passage: Box<Passage>,
    media: Media<'a>,
    /// Buffers that deeper calls have finished with, kept so that tracing does not allocate.
    spare_paths: Vec<Box<Paths>>,
    spare_points: Vec<Box<Points<'a>>>,
    /// The rays that it has traced.
    pub rays: RayCounts,
}

impl<'a> FastTracer<'a> {
    pub fn new(world: &'a World) -> Self {
        Self {
            world,
            intersector: Intersector::new(&world.geometry.accel),
            samples: Box::default(),
            signature_threshold: None,
            texturing: Box::new(Texturing::new(&world.geometry)),
            lighting: Box::default(),
            passage: Box::default(),
            media: Media::new(world),
            spare_paths: Vec::new(),
            spare_points: Vec::new(),
            rays: RayCounts::default(),
        }
    }

    /// Draws the positions of a batch's samples, and traces them for their values. With a threshold,
    /// those include the [signatures](crate::scene::Path::signature).
    pub fn trace_samples(
        &mut self,
        batch: &mut SampleBatch,
        signature_threshold: Option<f32>,
        observer: &mut dyn Observer,
    ) {
        let (world, mut paths) = (self.world, self.spare_paths.pop().unwrap_or_default());
        self.signature_threshold = signature_threshold;
        self.samples.draw_positions(world, batch);
        values::clear(world, batch);
        paths.start_at_eye(world, &mut self.samples, batch);
        if world.geometry.has_media {
            self.media.find_eye_interiors(&mut paths, &mut self.intersector);
        }
        self.trace(batch, &mut paths, 1, &mut observer.is_watching().then_some(observer));
        self.spare_paths.push(paths);
    }

    /// Adds what each of the rays sees to its sample.
    fn trace(
        &mut self,
        batch: &mut SampleBatch,
        paths: &mut Paths,
        depth: u32,
        observer: &mut Option<&mut dyn Observer>,
    ) {
        let (world, mut points) = (self.world, self.spare_points.pop().unwrap_or_default());

        // Find the hits. The other rays see the background.
        self.intersector.intersect(&paths.rays, &mut points.hits);
        let (found, missed) = (points.hits.rays, paths.rays.rays.without(points.hits.rays));
        self.rays.count(paths.kind(), paths.rays.rays.size(), found.size());
        if let Some(fog) = world.fog {
            fog::pass_through((world, fog), batch, paths, &points.hits, observer);
        }
        if !found.is_empty() {
            self.make_points(paths, &mut points);
        }
        if !missed.is_empty() {
            if let Some(floor) = world.floor_for(&paths.common) {
                self.dim_by_floor(floor, batch, paths, missed, observer);
            }
            self.add_background(batch, paths, missed);
        }
        if let Some(observer) = observer {
            self.report_rays(paths, &points, *observer);
        }
        if found.is_empty() {
            return self.spare_points.push(points);
        }

        // Add the light that reaches the hits.
        self.add_signatures(batch, paths, &points, found, None);
        self.lighting.start(world, &points);
        for (index, light) in world.lights.iter().enumerate() {
            for part in 0..light.parts() {
                let lit = self.add_light((index, part), batch, paths, &points);
                self.add_signatures(batch, paths, &points, lit, Some((index, part)));
                if let Some(observer) = observer {
                    self.report_shadow_rays(light.color, lit, paths, &points, *observer);
                }
            }
        }
        if world.has_soft_light() {
            self.add_soft_light(batch, paths, &points, observer);
        }
        values::add_local(world, batch, paths, &points, &self.lighting);
        if let Some(observer) = observer {
            self.report_local(paths, &points, *observer);
        }

        // Trace the reflected rays and the refracted rays. Where a surface is not all there, the
        // ray also goes on as it was.
        let mut next = self.spare_paths.pop().unwrap_or_default();
        if depth < world.settings.max_depth {
            for kind in [Bounce::Reflected, Bounce::Refracted] {
                let is_spawned = match world.geometry.has_gloss {
                    true => {
                        next.spawn_rough(world, kind, (paths, &points), (&mut self.samples, batch))
                    }
                    false => next.spawn(world, kind, paths, &points),
                };
                if is_spawned {
                    self.trace(batch, &mut next, depth + 1, observer);
                }
            }
        }
        if next.spawn(world, Bounce::Continued, paths, &points) {
            self.trace(batch, &mut next, depth, observer);
        }
        self.spare_paths.push(next);
        self.spare_points.push(points);
    }

    /// Adds to their samples' signatures that some points were hit, or lit by one part of a light.
    #[inline]
    fn add_signatures(
        &self,
        batch: &mut SampleBatch,
        paths: &Paths,
        points: &Points<'a>,
        rays: RayMask,
        lit_by: Option<(usize, u32)>,
    ) {
        let Some(threshold) = self.signature_threshold else { return };
        for ray in rays {
            let hit = points.hit(&self.world.geometry, ray);
            let sum = &mut batch.signature[ray];
            *sum = sum.wrapping_add(paths.path(ray).signature(&hit, lit_by, threshold));
        }
    }
}
