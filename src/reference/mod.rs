//! The reference tracer: Whitted's algorithm (1980), for one ray at a time.
//!
//! ```text
//! radiance = T·( opacity·local                            the lit surface itself
//!              + opacity·reflect ·radiance(reflected ray)   R = D − 2(D·N)N
//!              + opacity·transmit·radiance(refracted ray)   n₂·sin θ₂ = n₁·sin θ₁ (Snell's law)
//!              + (1 − opacity)   ·radiance(continued ray) ) the same direction D
//! ```
//!
//! - `reflect` and `transmit` are colours of the material. A mirror has `reflect` 1, and clear glass
//!   has `transmit` 1. Where Snell's law has no solution (total internal reflection), `transmit`
//!   is added to `reflect` instead; with `fresnel`, a share of it always is.
//! - `opacity` is how much of the surface is there. It is 1 even for glass, and 0 in a hole that a
//!   texture cuts out of a leaf.
//! - `T = exp(−absorption·distance)` is the transmittance of what the ray runs through (Beer's
//!   law). It is 1 in air, and less in tinted glass. Fog lowers it too, and adds its own colour.
//!
//! Read [`radiance`](ReferenceTracer::radiance) first, and then `lighting.rs`, which computes
//! `local`. That is the whole algorithm; `ray.rs` and `log.rs` are bookkeeping, and `soft_light.rs`
//! and `floor.rs` are for scenes that ask for them. The vector formulas are shared with the fast
//! tracer, which must draw the same pictures as this one:
//!
//! | Formula | File |
//! |---|---|
//! | Where a ray meets a sphere or a triangle | `shape/sphere.rs`, `shape/triangle.rs` |
//! | Reflection, refraction, and Fresnel's term | `math/optics.rs` |
//! | The new rays' weights, and their offset against shadow acne | `scene/bounce.rs` |
//! | The new rays of a rough surface | `scene/rough.rs`, `material/microfacet.rs` |
//! | Lambert's, Phong's and Blinn's terms | `material/lighting.rs` |
//! | Averaging the samples into a pixel | `render/sums.rs` |

mod floor;
mod lighting;
mod log;
mod ray;
mod soft_light;

pub(crate) use log::{LightRecord, Log, RayRecord};

use crate::math::Color;
use crate::sampling::SampleId;
use crate::scene::{Bounce, World};
use ray::PathRay;

/// Traces the rays of one sample.
pub(crate) struct ReferenceTracer<'a> {
    world: &'a World,
    /// A record of each ray, which `lancer explain` prints. The colour does not depend on it.
    log: Log<'a>,
}

impl<'a> ReferenceTracer<'a> {
    /// The colour of a sample, and the log of its rays. `position` is the sample's place within its
    /// pixel, with each coordinate from 0 to 1.
    pub fn trace_sample(
        world: &'a World,
        sample: SampleId,
        position: [f32; 2],
    ) -> (Color, Log<'a>) {
        let mut tracer = Self { world, log: Log::default() };
        let eye_ray = PathRay::from_eye(world, sample, position);
        let color = eye_ray.map_or(Color::BLACK, |ray| tracer.radiance(&ray, 1));
        (color, tracer.log)
    }

    /// The light that comes back along a ray. The eye ray has depth 1.
    fn radiance(&mut self, ray: &PathRay, depth: u32) -> Color {
        let world = self.world;

        // Find the nearest surface. A ray that meets none sees the background.
        let Some(hit) = ray.nearest_surface(world) else { return self.background(ray) };

        // Add the light that the surface gives off, and that it receives straight from the lights.
        let local = self.local_lighting(ray, &hit);
        self.log.hit(ray, &hit, local);
        let mut color = local.sum() * hit.point.parameters.opacity;

        // Add what is seen in the surface as a mirror, with the weight opacity·reflect, and through
        // it as glass, with the weight opacity·transmit.
        if depth < world.settings.max_depth {
            if let Some((reflected, weight)) = ray.bounce(world, &hit, Bounce::Reflected) {
                color += weight * self.radiance(&reflected, depth + 1);
            }
            if let Some((refracted, weight)) = ray.bounce(world, &hit, Bounce::Refracted) {
                color += weight * self.radiance(&refracted, depth + 1);
            }
        }

        // Add what lies straight behind the surface, with the weight 1 − opacity.
        if let Some((continued, weight)) = ray.bounce(world, &hit, Bounce::Continued) {
            color += weight * self.radiance(&continued, depth);
        }

        // Inside tinted glass, some of the light is absorbed on its way back (Beer's law). Fog
        // takes a share as well, and puts its own light in its place.
        color * hit.transmittance + ray.fog_light(world, Some(&hit.point))
    }

    /// The light that comes back along a ray which meets nothing.
    fn background(&mut self, ray: &PathRay) -> Color {
        let color = self.world.background_for(&ray.path, ray.line.direction);
        let transmittance = ray.transmittance_to_background(self.world) * self.floor_dimming(ray);
        self.log.miss(ray, color, transmittance);
        color * transmittance + ray.fog_light(self.world, None)
    }
}
