//! Local lighting: the light that a point gives off, and receives straight from the lights.
//!
//! ```text
//! local = emission + ambient·Ia + Σ lights  S·F·Il·(diffuse·N·L + specular·highlight)
//!
//! Ia, Il     the colours of the ambient light, and of one other light
//! S          the share of that light which passes the objects in between: its shadow
//! F          the share that is left at this distance, and within a spot light's cone
//! N, L, V    the surface's normal, and the directions to the light and to the eye
//! highlight  Phong's (R·V)^shininess, where R is L mirrored about N; or
//!            Blinn's (N·H)^shininess, where H lies halfway between L and V
//! ```

use super::{PathRay, ReferenceTracer};
use crate::light::Illumination;
use crate::material::{Local, Received, lambert};
use crate::math::Color;
use crate::sampling::Dimension;
use crate::scene::{Interface, SurfacePoint, shadow_limit};

impl ReferenceTracer<'_> {
    /// The four terms of the formula, at the point that a ray has hit.
    pub(super) fn local_lighting(&mut self, ray: &PathRay, hit: &Interface) -> Local {
        let (world, point, material) = (self.world, &hit.point, &hit.point.parameters);
        let mut sum = Received::default();
        for (index, light) in world.lights.iter().enumerate() {
            // An area light has several parts, and a random point stands for each. Others have one.
            for part in 0..light.parts() {
                let stream = Dimension::Light { light: index as u32, part };
                let random = world.settings.sampler.point(stream, ray.sample);
                let light_at = |position| light.illuminate(position, part, random);
                let incoming = light_at(point.position);
                self.log.light(index, part, incoming);

                let (n, l, v, f) =
                    (point.normal, incoming.to_light, point.to_eye, incoming.strength);
                if !point.may_be_lit(lambert(n, l), f) {
                    continue;
                }
                let s = self.visibility(ray, point, index, incoming);
                let highlight =
                    world.lighting_model(point.material).highlight(n, l, v, material.shininess);
                let [for_diffuse, for_specular] = match point.is_gouraud {
                    false => [f * lambert(n, l), f * highlight],
                    // Gouraud shading computes the same at a triangle's corners, and interpolates.
                    true => world.gouraud_shares(point, &ray.path, light_at),
                };
                sum.diffuse += s * light.color * for_diffuse;
                sum.specular += s * light.color * for_specular;
                if let Some(gloss) = &hit.gloss {
                    sum.glossy += s * light.color * f * point.pbr_highlight(gloss, l);
                }
            }
        }
        // Multiply the two sums by `diffuse` and `specular`, and add emission + ambient·Ia.
        material.local(world.ambient, sum)
    }

    /// `S`, the share of a light that reaches a point: 0 behind an opaque object, 1 in the open,
    /// and in between behind glass. A shadow ray from the point to the light finds it.
    fn visibility(
        &mut self,
        ray: &PathRay,
        point: &SurfacePoint,
        light_index: usize,
        incoming: Illumination,
    ) -> Color {
        let (world, distance) = (self.world, incoming.distance);
        // The ray starts just off the surface, or rounding would let the surface shadow itself.
        let shadow_ray = world.geometry.shadow_ray(point, incoming.to_light);
        let limit = shadow_limit(distance, point.ray_offset);
        let occluders = world.geometry.accel.occluders(&shadow_ray, limit);
        let share = if occluders.blocker.is_some() {
            Color::BLACK
        } else {
            // Glass and water absorb along the way, from the bodies around the point to those
            // around the light.
            let (hits, ends_in) = (&occluders.crossed, &world.surroundings.lights[light_index]);
            world.geometry.shadow_transmittance(&shadow_ray, distance, hits, &ray.interior, ends_in)
        };
        self.log.shadow(occluders, share);
        share
    }
}
