//! The reference tracer: Whitted's algorithm (1980) for one ray, as a textbook gives it.
//!
//! ```text
//! seen  = local + reflect·(the reflected ray) + transmit·(the refracted ray)
//! final = opacity·seen + (1 − opacity)·(the same ray, continued)
//! ```
//!
//! Read [`radiance`](ReferenceTracer::radiance) first, and then [`lighting`], which computes
//! `local`. This tracer is written to be read, and not to be quick. `lancer explain` shows its ray
//! tree, and the tests require the fast tracer to draw the same pictures.

mod lighting;
mod log;
mod ray;

pub(crate) use log::{LightRecord, Log, RayRecord};

use crate::math::Color;
use crate::sampling::SampleId;
use crate::scene::{Bounce, World};
use ray::PathRay;

/// Traces the rays of one sample.
pub(crate) struct ReferenceTracer<'a> {
    world: &'a World,
    /// The sample that is being traced. It decides where on an area light the shadow rays end.
    sample: SampleId,
    /// A record of each ray, for `explain` and for AOVs. The colour does not depend on it.
    log: Log<'a>,
}

impl<'a> ReferenceTracer<'a> {
    /// The colour of a sample that lies at this position within its pixel, and the log of its rays.
    pub fn trace_sample(
        world: &'a World,
        sample: SampleId,
        position: [f32; 2],
    ) -> (Color, Log<'a>) {
        let mut tracer = Self { world, sample, log: Log::default() };
        let color = tracer.radiance(&PathRay::from_eye(world, sample, position), 1);
        (color, tracer.log)
    }

    /// The light that comes back along a ray. The eye ray has depth 1.
    fn radiance(&mut self, ray: &PathRay, depth: u32) -> Color {
        let world = self.world;

        // Find the nearest surface. A ray that meets none sees the background.
        let Some(hit) = ray.nearest_surface(world) else { return self.background(ray) };

        // Add the light that the surface gives off, and that it receives straight from the lights.
        let local = self.local_lighting(ray, &hit.point);
        self.log.hit(ray, &hit, local);
        let mut color = local.sum() * hit.point.parameters.opacity;

        // Add what is seen in the surface as a mirror, and through it as glass.
        if depth < world.settings.max_depth {
            if let Some((reflected, weight)) = ray.bounce(world, &hit, Bounce::Reflected) {
                color += weight * self.radiance(&reflected, depth + 1);
            }
            if let Some((refracted, weight)) = ray.bounce(world, &hit, Bounce::Refracted) {
                color += weight * self.radiance(&refracted, depth + 1);
            }
        }

        // Where the opacity is below 1, part of the ray goes straight on, at the same depth.
        if let Some((continued, weight)) = ray.bounce(world, &hit, Bounce::Continued) {
            color += weight * self.radiance(&continued, depth);
        }

        // Inside tinted glass, some of the light is absorbed on its way back (Beer's law).
        color * hit.transmittance
    }

    /// The light that comes back along a ray which meets nothing.
    fn background(&mut self, ray: &PathRay) -> Color {
        let color = match self.world.leaves_out_background(&ray.path) {
            true => Color::BLACK,
            false => self.world.background.color(ray.line.direction),
        };
        let transmittance = ray.transmittance_to_background();
        self.log.miss(ray, color, transmittance);
        color * transmittance
    }
}
