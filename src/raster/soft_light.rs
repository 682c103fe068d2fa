//! The environment light and physically based materials, as a rasteriser can have them: without
//! shadows, from a few fixed directions, and with reflections from an environment map.

use crate::light::{Choice, Directions, Environment, Lamp};
use crate::material::{Gloss, Received, lambert};
use crate::math::optics::reflect;
use crate::math::{Color, Direction};
use crate::scene::{SurfacePoint, World};

/// The lamps become this many directional lights. Their highlights are at least this wide, so that
/// they run together.
const LAMP_PARTS: u32 = 8;
const LEAST_ALPHA: f32 = 0.15;

fn lamps(light: &Environment) -> impl Iterator<Item = Lamp> {
    let middle = |part| Choice {
        index: Directions::index((part, LAMP_PARTS), [0.5; 2]),
        weight: 1.0 / LAMP_PARTS as f32,
    };
    light.lamps.iter().flat_map(move |all| (0..LAMP_PARTS).map(move |part| all.lamp(middle(part))))
}

/// What a surface with this normal receives of the soft lights. `highlight` is that of its material
/// for a direction.
pub(super) fn received(
    world: &World,
    normal: Direction,
    highlight: impl Fn(Direction) -> f32,
) -> Received {
    let mut sum = Received::default();
    world.occlusions.iter().for_each(|light| sum.ambient += light.color);
    let Some(light) = &world.environment else { return sum };
    for lamp in lamps(light) {
        sum.diffuse += light.color * lamp.color * lambert(normal, lamp.to_light);
        sum.specular += light.color * lamp.color * highlight(lamp.to_light);
    }
    // The sky changes slowly, so its mean and its colour straight above the surface stand for it.
    let above = light.split.sky(normal, world.background.color(normal));
    sum.diffuse += light.color * light.mean_sky.mix(above, 0.5);
    sum
}

/// What the lobes of a physically based material return of the lights and of the background.
pub(super) fn glossy(world: &World, point: &SurfacePoint, gloss: &Gloss) -> Color {
    let mut sum = Color::BLACK;
    for light in world.lights.iter() {
        for incoming in
            (0..light.parts()).map(|part| light.illuminate(point.position, part, [0.5; 2]))
        {
            sum += light.color * incoming.strength * point.pbr_highlight(gloss, incoming.to_light);
        }
    }
    let direction = reflect(-point.to_eye, gloss.base.normal);
    let mirrored = world.background.color(direction);
    let Some(light) = &world.environment else { return sum + point.parameters.reflect * mirrored };
    let wide = gloss.widened(LEAST_ALPHA);
    lamps(light).for_each(|lamp| sum += lamp.color * point.pbr_highlight(&wide, lamp.to_light));
    let blurred = light.split.sky(direction, mirrored).mix(light.mean_sky, gloss.base.alpha);
    sum + point.parameters.reflect * blurred + gloss.sheen.in_uniform_light() * light.mean_sky
}
