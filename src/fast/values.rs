//! Adding what the rays see to their samples.

use super::{FastTracer, lighting::Lighting, paths::Paths, points::Points};
use crate::accel::{RayMask, vectorized};
use crate::math::Color;
use crate::scene::{SampleBatch, SampleValue, World};

pub(super) fn clear(world: &World, batch: &mut SampleBatch) {
    world.instruction_set().for_each(
        batch.rays(),
        batch,
        #[inline(always)]
        |batch, ray| batch.set_value(ray, SampleValue::default()),
    );
}

/// Adds the light that the points give off, and that they have received from the lights.
pub(super) fn add_local(
    world: &World,
    batch: &mut SampleBatch,
    paths: &Paths,
    points: &Points,
    lighting: &Lighting,
) {
    let (ambient, rays) = (world.ambient, points.hits.rays);
    world.instruction_set().for_each(
        rays,
        &mut batch.color,
        #[inline(always)]
        move |colors, ray| {
            let parameters = points.parameters.get(ray);
            let local = parameters.local(ambient, lighting.received(ray));
            let seen = paths.weight.get::<Color>(ray) * parameters.opacity * local.sum();
            colors.set_if(rays, ray, colors.get::<Color>(ray) + seen);
        },
    );
}

impl FastTracer<'_> {
    /// Adds the background to the samples of rays that have met nothing.
    pub(super) fn add_background(
        &mut self,
        batch: &mut SampleBatch,
        paths: &mut Paths,
        rays: RayMask,
    ) {
        let (world, vectors) = (self.world, self.world.instruction_set());
        if world.geometry.has_media {
            self.media.dim_to_infinity(paths, rays);
        }
        if world.leaves_out_background(&paths.common) {
            return vectorized!(vectors, &mut batch.transparency, |simd, sums| {
                for group in rays.groups(simd) {
                    sums.merge(group, sums.load(group) + paths.weight.load(group).sum() / 3.0);
                }
            });
        }
        let background = world.backdrop_for(&paths.common).unwrap_or(&world.background);
        let colors = self.texturing.background(background, &paths.rays.direction, rays);
        if let Some(environment) = &world.environment
            && world.geometry.has_gloss
            && !paths.common.is_direct()
        {
            let paths = &*paths;
            return vectors.for_each(
                rays,
                &mut batch.color,
                #[inline(always)]
                move |sums, ray| {
                    let seen = environment.seen_by_blurred_ray(
                        paths.rays.direction.get(ray),
                        colors.get(ray),
                        paths.solid_angle[ray],
                    );
                    sums.set_if(
                        rays,
                        ray,
                        sums.get::<Color>(ray) + paths.weight.get::<Color>(ray) * seen,
                    );
                },
            );
        }
        vectorized!(vectors, &mut batch.color, |simd, sums| {
            for group in rays.groups(simd) {
                sums.merge(group, sums.load(group) + paths.weight.load(group) * colors.load(group));
            }
        });
    }
}
