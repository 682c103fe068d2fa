//! The defaults for a model on its own that depend on the rest of its scene, and so cannot be written
//! into [its keys](crate::description::model_scene) beforehand.

use super::{Builder, camera::View, checks::points_in_view, lights::headlight};
use crate::description::format::Background;
use crate::description::report::JsonPath;
use crate::light::Light;
use crate::math::{Color, Ray, hash, smoothstep, unit_square};
use crate::scene::{ToneCurve, World};

/// Where the surfaces in view see on average the first of these shares of the background, there is no
/// light for the interior. Where they see the second, there is all of it.
const OPEN_SHARES: [f32; 2] = [0.6, 0.2];
const CLAY: Color = Color::new(0.76, 0.66, 0.52);

impl Builder<'_> {
    /// The tone curve. A plain colour behind the model should come out as it was given, and white as
    /// white, so there is then no curve.
    pub(super) fn tone(&self) -> ToneCurve {
        let is_plain =
            self.file.backdrop.is_some() || matches!(self.file.background, Background::Color(_));
        let is_given = || self.is_written(&JsonPath::ROOT.key("image").key("tone"));
        if self.is_model_alone && !is_plain && !is_given() {
            ToneCurve::Neutral
        } else {
            self.file.image.tone
        }
    }

    /// Makes the default material a pale clay with a soft highlight. That shows a form better than a
    /// matte white does, and its hue sets it off from the grey studio. Where vertices have colours, it
    /// stays white so as not to tint them.
    pub(super) fn choose_default_material(&mut self) {
        if self.is_model_alone && !self.graph.has_vertex_colors() {
            let clay = &mut self.graph.materials[0].base;
            (clay.diffuse, clay.ambient, clay.specular) = (CLAY, CLAY, Color::grey(0.3));
        }
    }

    /// Adds ambient light and a lamp at the camera where the view is of an interior, which little of
    /// the background's light gets into. They fade in, so that a camera can move through a door.
    pub(super) fn light_interior(&self, world: &mut World, view: &View) {
        if !self.is_model_alone || self.file.lights.is_some() || world.environment.is_none() {
            return;
        }
        let share = smoothstep(OPEN_SHARES[0], OPEN_SHARES[1], open_share(world));
        if share > 0.0 {
            world.ambient = Color::grey(0.2 * share);
            world.lights =
                [Light { color: Color::grey(0.45 * share), kind: headlight(view) }].into();
            // This finds the bodies around the new light.
            world.set_camera(view.camera);
        }
    }
}

/// The mean share of the background that the surfaces in view can see.
fn open_share(world: &World) -> f32 {
    const SIDE: usize = 32;
    const PROBES: usize = 8;
    let points = points_in_view(world, SIDE);
    let is_open = |&probe: &usize| {
        let point = &points[probe / PROBES];
        let (direction, _) = point.sample_sky(unit_square(hash(0, probe as u64)));
        world
            .geometry
            .accel
            .occluders(&Ray { origin: point.just_before(), direction }, f32::INFINITY)
            .blocker
            .is_none()
    };
    let count = points.len() * PROBES;
    if count == 0 { 1.0 } else { (0..count).filter(is_open).count() as f32 / count as f32 }
}
