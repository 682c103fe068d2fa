//! The shadows on the scene's floor. `scene/floor.rs` has the formula.

use super::lighting::ShadowRay;
use super::{PathRay, ReferenceTracer};
use crate::light::Illumination;
use crate::math::{Color, Ray};
use crate::scene::FloorLight;

impl ReferenceTracer<'_> {
    /// The share of the background that the floor's shadows leave to a ray which meets nothing.
    pub(super) fn floor_dimming(&mut self, ray: &PathRay) -> Color {
        let world = self.world;
        let Some(floor) = world.floor_for(&ray.path) else { return Color::WHITE };
        let (point, true) = floor.crossing(&ray.line) else { return Color::WHITE };
        let (mut all_offered, mut arrived) = (world.ambient, world.ambient);
        for source in world.light_parts(&ray.path) {
            let random = world.settings.sampler.point(source.dimension(), ray.sample);
            let light @ FloorLight { to_light, distance, offered } =
                world.floor_light(source, point, random);
            if light.is_traced(source) {
                self.log.light(source, offered, Illumination { to_light, distance, strength: 1.0 });
                let line = Ray { origin: point, direction: to_light };
                let shadow_ray = ShadowRay { line, distance, ray_offset: 0.0 };
                arrived += offered * self.visibility(source, &shadow_ray, &ray.interior).share;
                all_offered += offered;
            }
        }
        let dimming = floor.dimming(arrived, all_offered);
        self.log.floor(point, dimming);
        dimming
    }
}
