//! Local lighting: the light that a point gives off, and receives straight from the lights.
//!
//! ```text
//! local = emission + ambient·Ia + Σ lights  S·F·Il·(diffuse·N·L + specular·highlight)
//! ```
//!
//! `Ia` is the ambient light, and `Il` the colour of a light. `F` is the share of that light which
//! is left at this distance and angle, and `S` the share that passes the objects in between.
//! `N` is the surface's normal, and `L` the direction to the light.

use super::{PathRay, ReferenceTracer};
use crate::light::Illumination;
use crate::material::{Local, Received, lambert};
use crate::math::Color;
use crate::sampling::Dimension;
use crate::scene::{SurfacePoint, shadow_limit};

impl ReferenceTracer<'_> {
    /// The four terms of the formula, at the point that a ray has hit.
    pub(super) fn local_lighting(&mut self, ray: &PathRay, point: &SurfacePoint) -> Local {
        let (world, surface) = (self.world, &point.parameters);
        let model = world.lighting_model(point.material);
        let mut received = Received::default();

        for (index, light) in world.lights.iter().enumerate() {
            // An area light is divided into parts, and one random point of each part stands for it.
            // Every other light has one part.
            for part in 0..light.parts() {
                let dimension = Dimension::Light { light: index as u32, part };
                let random = world.settings.sampler.point(dimension, self.sample);
                let seen_from = |position| light.illuminate(position, part, random);
                let incoming @ Illumination { to_light, strength, .. } = seen_from(point.position);
                self.log.light(index, part, incoming);

                // A light behind the surface adds nothing, and neither does one that shines elsewhere.
                // Gouraud shading asks at the triangle's corners whether the light is behind.
                let n_dot_l = lambert(point.normal, to_light);
                if (n_dot_l > 0.0 || point.is_gouraud) && strength > 0.0 && surface.opacity > 0.0 {
                    let arriving = light.color * self.visibility(ray, point, index, incoming);
                    let highlight =
                        model.highlight(point.normal, to_light, point.to_eye, surface.shininess);
                    let [diffuse, specular] = match point.is_gouraud {
                        false => [strength * n_dot_l, strength * highlight],
                        true => world.gouraud_shares(point, &ray.path, seen_from),
                    };
                    received.diffuse += arriving * diffuse;
                    received.specular += arriving * specular;
                }
            }
        }
        // Multiply the sums by the surface's colours, and add its emission and ambient term.
        surface.local(world.ambient, received)
    }

    /// `S`, the share of a light that reaches a point: 0 behind an opaque object, 1 in the open,
    /// and in between behind glass. A shadow ray from the point to the light finds it.
    fn visibility(
        &mut self,
        ray: &PathRay,
        point: &SurfacePoint,
        light: usize,
        incoming: Illumination,
    ) -> Color {
        let world = self.world;
        let shadow_ray = world.geometry.shadow_ray(point, incoming.to_light);
        let limit = shadow_limit(incoming.distance, point.ray_offset);
        let occluders = world.geometry.accel.occluders(&shadow_ray, limit);
        let share = if occluders.blocker.is_some() {
            Color::BLACK
        } else {
            // The shadow ray starts on the side from which `ray` came, and so in the same bodies.
            let end = (light, incoming.distance);
            world.shadow_transmittance(&shadow_ray, &occluders.crossed, &ray.interior, end)
        };
        self.log.shadow(occluders, share);
        share
    }
}
