//! Soft light: that of the background, and ambient light that is occluded. It can be skipped at a
//! first reading.
//!
//! Both come from all directions, so each sample of a pixel tries a few of them with shadow rays,
//! and the pixel's mean is an estimate of the whole integral. `light/environment.rs` tells how the
//! background is split into its *lamps* and its *sky*, and how their directions are chosen.

use super::lighting::ShadowRay;
use super::{PathRay, ReferenceTracer};
use crate::light::{Environment, Illumination, Lamp, Lamps};
use crate::material::{Received, lambert};
use crate::math::{Color, Direction, Ray};
use crate::scene::{Interface, LightPart, SurfacePoint};

impl ReferenceTracer<'_> {
    /// What the point that a ray has hit receives of all soft light.
    pub(super) fn soft_light(&mut self, ray: &PathRay, hit: &Interface) -> Received {
        let (world, mut sum) = (self.world, Received::default());
        let (point, needs_sky) = (&hit.point, hit.point.needs_sky(ray.path.is_direct()));
        let is_blurring = point.parameters.opacity > 0.0
            && hit.gloss.is_some_and(|gloss| point.is_blurring(&gloss));
        let is_needed = |source: &LightPart| {
            needs_sky || (is_blurring && matches!(source, LightPart::Lamps { .. }))
        };
        for source in world.soft_light_parts(&ray.path).filter(is_needed) {
            let random = world.settings.sampler.point(source.dimension(), ray.sample);
            let received = match (source, world.environment.as_deref()) {
                (
                    LightPart::Lamps { part },
                    Some(Environment { color, lamps: Some(lamps), .. }),
                ) => self.lamp(ray, hit, source, *color, choose_lamp(lamps, part, hit, random)),
                (LightPart::Sky { part }, Some(light)) => {
                    self.sky(ray, hit, source, light, light.sky_parts[part as usize].at(random))
                }
                (LightPart::Occlusion { light, part }, _) => {
                    let light = &world.occlusions[light];
                    let (to_light, _) = hit.point.sample_sky(light.parts[part as usize].at(random));
                    let incoming =
                        Illumination { to_light, distance: light.distance, strength: 1.0 };
                    let ambient =
                        self.arriving(ray, &hit.point, source, light.color_of_part(), incoming);
                    Received { ambient, ..Received::default() }
                }
                _ => Received::default(),
            };
            self.log.received(received);
            sum += received;
        }
        sum
    }

    /// One direction of the lamps acts as a directional light, times the light's `tint`. A rough
    /// surface also mirrors it, or lets it through.
    fn lamp(
        &mut self,
        ray: &PathRay,
        hit: &Interface,
        source: LightPart,
        tint: Color,
        lamp: Lamp,
    ) -> Received {
        let (point, l, distance) = (&hit.point, lamp.to_light, f32::INFINITY);
        self.log.light(
            source,
            tint * lamp.color,
            Illumination { to_light: l, distance, strength: 1.0 },
        );
        let is_behind = hit.gloss.is_some_and(|gloss| point.is_lit_from_behind(&gloss, l));
        let (line, interior) = match is_behind {
            true => (Ray { origin: point.just_beyond(), direction: l }, &hit.beyond),
            false if lambert(point.normal, l) > 0.0 => {
                (self.world.geometry.shadow_ray(point, l), &ray.interior)
            }
            false => return Received::default(),
        };
        let seen = self.visibility(
            source,
            &ShadowRay { line, distance, ray_offset: point.ray_offset },
            interior,
        );
        let (arrived, mut received) = (lamp.color * seen.share, Received::default());
        if !is_behind {
            received.diffuse = tint * arrived * lambert(point.normal, l);
            received.specular = tint * arrived * self.highlight(point, l);
        }
        if let Some(gloss) = &hit.gloss {
            // A mirror shows the background as it is, so the light's tint does not apply to that.
            let blurred = seen.mirrored * point.blurred_lamp(gloss, l, lamp.density);
            received.glossy = arrived * (blurred + tint * point.sheen(gloss, l));
        }
        received
    }

    /// One direction of the sky. It is chosen in proportion to `N·L`, so that factor cancels in the
    /// diffuse term, and divides the highlight.
    fn sky(
        &mut self,
        ray: &PathRay,
        hit: &Interface,
        source: LightPart,
        light: &Environment,
        random: [f32; 2],
    ) -> Received {
        let (to_light, cosine) = hit.point.sample_sky(random);
        let color = light.color_of_sky_part(to_light, self.world.background.color(to_light));
        let incoming = Illumination { to_light, distance: f32::INFINITY, strength: 1.0 };
        let arrived = self.arriving(ray, &hit.point, source, color, incoming);
        Received {
            diffuse: arrived,
            specular: arrived * (self.highlight(&hit.point, to_light) / cosine),
            glossy: hit
                .gloss
                .map_or(Color::BLACK, |gloss| arrived * gloss.sheen.in_uniform_light()),
            ambient: Color::BLACK,
        }
    }

    /// What arrives of a light of this colour, from a direction above the point's face.
    fn arriving(
        &mut self,
        ray: &PathRay,
        point: &SurfacePoint,
        source: LightPart,
        color: Color,
        incoming: Illumination,
    ) -> Color {
        self.log.light(source, color, incoming);
        let line = Ray { origin: point.just_before(), direction: incoming.to_light };
        let shadow_ray =
            ShadowRay { line, distance: incoming.distance, ray_offset: point.ray_offset };
        color * self.visibility(source, &shadow_ray, &ray.interior).share
    }

    /// Phong's or Blinn's highlight, less what the surface mirrors of the background anyway.
    fn highlight(&self, point: &SurfacePoint, to_light: Direction) -> f32 {
        let (model, shininess) =
            (self.world.lighting_model(point.material), point.parameters.shininess);
        model.highlight(point.normal, to_light, point.to_eye, shininess)
            * point.highlight_share(model, self.world.fog.is_some())
    }
}

/// The direction that stands for one part of the lamps. A rough surface chooses among several.
fn choose_lamp(lamps: &Lamps, part: u32, hit: &Interface, random: [f32; 2]) -> Lamp {
    let Some(gloss) = hit.gloss.filter(|gloss| hit.point.is_blurring(gloss)) else {
        return lamps.lamp(lamps.choose_blindly(part, random));
    };
    let importances = std::array::from_fn(|number| {
        let (to_light, density) = lamps.direction(lamps.candidate(part, number, random));
        hit.point.importance_for_base(&gloss, to_light, density)
            + hit.point.importance_beyond_base(&gloss, to_light, density)
    });
    lamps.lamp(lamps.choose_among(part, importances, random))
}
