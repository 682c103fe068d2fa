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
use crate::material::{Interior, Local, Received, lambert};
use crate::math::{Color, Ray};
use crate::scene::{Interface, LightPart, shadow_limit};

impl ReferenceTracer<'_> {
    /// The four terms of the formula, at the point that a ray has hit.
    pub(super) fn local_lighting(&mut self, ray: &PathRay, hit: &Interface) -> Local {
        let (world, point, material) = (self.world, &hit.point, &hit.point.parameters);
        let mut sum = Received::default();
        for (index, light) in world.lights.iter().enumerate() {
            // An area light has several parts, and a random point stands for each. Others have one.
            for part in 0..light.parts() {
                let source = LightPart::Direct { light: index, part };
                let random = world.settings.sampler.point(source.dimension(), ray.sample);
                let light_at = |position| light.illuminate(position, part, random);
                let incoming = light_at(point.position);
                self.log.light(source, light.color, incoming);

                let (n, l, v, f) =
                    (point.normal, incoming.to_light, point.to_eye, incoming.strength);
                if !point.may_be_lit(lambert(n, l), f) {
                    continue;
                }
                // The ray starts just off the surface, or rounding would let the surface shadow itself.
                let line = world.geometry.shadow_ray(point, l);
                let shadow_ray =
                    ShadowRay { line, distance: incoming.distance, ray_offset: point.ray_offset };
                let s = self.visibility(source, &shadow_ray, &ray.interior).share;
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
                    // A physically based material has this highlight instead.
                    let glossy = s * light.color * f * point.pbr_highlight(gloss, l);
                    self.log.received(Received { glossy, ..Received::default() });
                    sum.glossy += glossy;
                }
            }
        }
        // The background and occluded ambient light come from all around: see `soft_light.rs`.
        sum += self.soft_light(ray, hit);
        // Multiply the two sums by `diffuse` and `specular`, and add emission + ambient·Ia.
        material.local(world.ambient, sum)
    }

    /// `S`, the share of a light that reaches a point: 0 behind an opaque object, 1 in the open,
    /// and in between behind glass. A shadow ray that starts within `interior` finds it.
    pub(super) fn visibility(
        &mut self,
        source: LightPart,
        shadow_ray: &ShadowRay,
        interior: &Interior,
    ) -> Visibility {
        let (world, &ShadowRay { line, distance, ray_offset }) = (self.world, shadow_ray);
        let occluders = world.geometry.accel.occluders(&line, shadow_limit(distance, ray_offset));
        let share = if occluders.blocker.is_some() {
            Color::BLACK
        } else {
            // Glass and water absorb along the way, from the bodies around the point to those
            // around the light.
            let (hits, ends_in) = (&occluders.crossed, world.media_at(source));
            world.geometry.shadow_transmittance(&line, distance, hits, interior, ends_in)
        };
        let mirrored = match source {
            LightPart::Lamps { .. } => {
                world.mirrored_share(&line, occluders.crossed.iter().copied())
            }
            _ => Color::BLACK,
        };
        self.log.shadow(occluders, share);
        Visibility { share, mirrored }
    }
}

/// A ray towards a light at some distance, from a point that is uncertain by `ray_offset`.
pub(super) struct ShadowRay {
    pub line: Ray,
    pub distance: f32,
    pub ray_offset: f32,
}

pub(super) struct Visibility {
    pub share: Color,
    /// For a lamp of the environment, how much of that share a rough surface mirrors.
    pub mirrored: Color,
}
