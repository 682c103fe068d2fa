//! The scenes that are graded. Each is arranged so that the slips of its assignment show in it.

use super::images::Texels;
use super::variation::{Variation, rounded};
use super::{Material, Paint, Scene, Shape};
use crate::math::Vector64;
use libm::{cos, sin};
use std::f64::consts::TAU;

const SIZE: [u32; 2] = [320, 240];

pub(super) const RED: [f64; 3] = [0.7, 0.1, 0.06];
pub(super) const GOLD: [f64; 3] = [0.8, 0.5, 0.08];
pub(super) const GREEN: [f64; 3] = [0.1, 0.45, 0.15];
pub(super) const BLUE: [f64; 3] = [0.08, 0.22, 0.7];

/// The four plain materials, in the order red, gold, green, blue.
fn paints(vary: &mut Variation) -> [Material; 4] {
    [("red", RED), ("gold", GOLD), ("green", GREEN), ("blue", BLUE)]
        .map(|(name, color)| Material::plain(name, vary.tint(color)))
}

fn unlit(vary: &mut Variation) -> Scene {
    Scene::empty(SIZE, vary.camera(1.9))
}

/// The floor, with a bright warm light on the left and a faint cool one on the right.
fn lit(vary: &mut Variation) -> Scene {
    let mut scene = unlit(vary);
    scene.light([vary.near(-5.0, 1.0), 7.0, vary.near(6.0, 1.0)], [0.8, 0.76, 0.68]);
    scene.light([vary.near(7.0, 1.0), 5.0, vary.near(2.0, 1.0)], [0.22, 0.26, 0.32]);
    scene
}

/// A pyramid on a square. One of the faces that the camera sees is wound the other way round, so
/// that a tracer must treat both sides of a triangle alike.
fn pyramid(scene: &mut Scene, faces: [&Material; 2], [x, _, z]: [f64; 3], height: f64) {
    let corner = |[dx, dz]: [f64; 2]| [rounded(x + dx, 2), 0.0, rounded(z + dz, 2)];
    let [front, right, back, left] =
        [[0.2, 1.0], [1.0, -0.2], [-0.2, -1.0], [-1.0, 0.2]].map(corner);
    let top = [x, height, z];
    scene.triangle(faces[0], [front, left, top]);
    scene.triangle(faces[0], [right, back, top]);
    scene.triangle(faces[1], [front, right, top]);
    scene.triangle(faces[1], [back, left, top]);
}

/// The camera looks well down, so that a basis which is not normalised shows.
pub(in crate::course) fn camera_rays(vary: &mut Variation) -> Scene {
    Scene::empty(SIZE, vary.camera(2.7))
}

/// The spheres overlap in no particular order, and pierce each other and the floor. The last one is
/// behind the camera.
pub(in crate::course) fn spheres(vary: &mut Variation) -> Scene {
    let (mut scene, [red, gold, green, blue]) = (unlit(vary), paints(vary));
    scene.sphere(&gold, vary.place([0.9, 0.5, 1.8]), 0.5);
    scene.sphere(&red, vary.place([0.0, 1.1, 0.0]), 1.1);
    scene.sphere(&blue, vary.place([-1.6, 0.9, -0.6]), 1.3);
    scene.sphere(&green, vary.place([2.0, 0.1, -0.5]), 0.9);
    scene.sphere(&Material::plain("black", [0.02; 3]), vary.place([5.0, 4.0, 20.0]), 1.5);
    scene
}

pub(in crate::course) fn triangles(vary: &mut Variation) -> Scene {
    let (mut scene, [red, gold, green, blue]) = (unlit(vary), paints(vary));
    let vertices = [[-2.9, 0.3, 0.6], [0.2, 0.2, 0.0], [-1.5, 2.9, -0.4]];
    let vertices = vertices.map(|corner| vary.place(corner).into());
    let colors = Some([0, 1, 2].map(|channel| Vector64::ith(channel, 1.0)));
    scene.add(&Material::plain("white", [0.9; 3]), Shape::Triangle { vertices, colors, uvs: None });
    pyramid(&mut scene, [&gold, &red], vary.place([1.6, 0.0, 0.2]), 2.0);
    let ball = vary.place([0.3, 0.5, 2.0]);
    scene.sphere(&blue, ball, 0.5);
    let fin = [[-1.0, 0.1, 0.6], [0.9, 0.2, -0.2], [0.0, 0.8, 0.2]];
    let beside_ball = |[x, y, z]: [f64; 3]| [x + ball[0], y, z + ball[2]].map(|x| rounded(x, 2));
    scene.triangle(&green, fin.map(beside_ball));
    scene
}

pub(in crate::course) fn phong(vary: &mut Variation) -> Scene {
    let (mut scene, [red, gold, green, blue]) = (lit(vary), paints(vary));
    scene.has_shadows = false;
    scene.sphere(&red.shiny(0.6, 12.0).phong(), vary.place([-1.5, 1.3, -0.3]), 1.3);
    scene.sphere(&blue.shiny(0.6, 12.0), vary.place([1.4, 1.2, -0.6]), 1.2);
    scene.sphere(&gold.shiny(1.0, 40.0), vary.place([1.3, 0.5, 2.0]), 0.5);
    scene.sphere(&green, vary.place([-0.3, 0.45, 2.2]), 0.45);
    scene
}

/// One light hangs low between the objects, so that each of them lies beyond it for some part of
/// the floor.
pub(in crate::course) fn shadows(vary: &mut Variation) -> Scene {
    let (mut scene, [red, gold, green, blue]) = (unlit(vary), paints(vary));
    scene.light([vary.near(-5.0, 1.0), 7.0, vary.near(6.0, 1.0)], [0.4, 0.45, 0.55]);
    scene.light(vary.place([0.0, 1.0, 1.2]), [0.9, 0.7, 0.45]);
    scene.sphere(&red.shiny(0.5, 40.0), vary.place([-1.7, 1.1, -0.2]), 1.1);
    scene.sphere(&blue.shiny(0.5, 40.0), vary.place([0.1, 2.2, -0.2]), 0.6);
    scene.sphere(&green.shiny(0.5, 40.0), vary.place([0.6, 0.3, 2.6]), 0.3);
    pyramid(&mut scene, [&gold, &gold], vary.place([1.9, 0.0, 0.0]), 2.2);
    scene
}

/// Two spheres and a flat mirror see each other, so that the depth of the ray tree shows.
pub(in crate::course) fn mirrors(vary: &mut Variation) -> Scene {
    let (mut scene, [red, _, _, blue]) = (lit(vary), paints(vary));
    scene.max_depth = 3;
    let (left, right) = (vary.near(-1.2, 0.05), vary.near(1.2, 0.05));
    scene.sphere(&Material::mirror("silver", [0.85; 3]), [left, 1.1, 0.0], 1.1);
    scene.sphere(&Material::mirror("brass", [0.9, 0.65, 0.25]), [right, 1.1, -0.3], 1.1);
    let lacquer = Material { reflect: Vector64::repeat(0.3), ..red.shiny(0.6, 100.0) };
    scene.sphere(&lacquer, vary.place([-0.3, 0.5, 2.1]), 0.5);
    scene.sphere(&blue.shiny(0.6, 100.0), vary.place([1.5, 0.35, 1.9]), 0.35);
    let wall = Material::mirror("mirror", [0.7, 0.8, 0.78]);
    let [a, b, c, d] = [[-4.2, 0.0, -0.9], [2.4, 0.0, -2.6], [2.4, 2.8, -2.6], [-4.2, 2.8, -0.9]];
    scene.triangle(&wall, [a, b, c]);
    scene.triangle(&wall, [a, c, d]);
    scene
}

/// The bubble has an index below 1, so that rays near its rim are totally reflected.
pub(in crate::course) fn glass(vary: &mut Variation) -> Scene {
    let (mut scene, [red, gold, ..]) = (lit(vary), paints(vary));
    scene.max_depth = 6;
    let glass = Material::glass("glass", [0.9; 3], vary.near(1.5, 0.05));
    scene.sphere(&glass, vary.place([-0.9, 1.25, 1.0]), 1.2);
    let bubble = Material::glass("bubble", [0.8, 0.9, 0.9], vary.near(0.75, 0.03));
    scene.sphere(&bubble, vary.place([1.7, 0.9, 1.4]), 0.85);
    scene.sphere(&red.shiny(0.5, 40.0), vary.place([-2.4, 0.8, -3.0]), 0.8);
    scene.sphere(&gold.shiny(0.5, 40.0), vary.place([0.6, 0.7, -2.2]), 0.7);
    scene
}

/// The poster shows its image twice each way, with (u, v) from −1 to 1.
pub(in crate::course) fn textures(vary: &mut Variation) -> Scene {
    let mut scene = lit(vary);
    let globe = Material::matte("globe", Paint::Image(Texels::globe())).shiny(0.2, 60.0);
    scene.sphere(&globe, vary.place([-1.2, 1.25, 0.8]), 1.25);
    let poster = Material::matte("poster", Paint::Image(Texels::tile()));
    let [[x0, _, z0], [x1, _, z1]] =
        [[0.6, 0.0, -0.6], [2.6, 0.0, 0.2]].map(|foot| vary.place(foot));
    let corners = [[x0, 0.0, z0], [x1, 0.0, z1], [x1, 2.8, z1], [x0, 2.8, z0]];
    let uvs = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    for half in [[0, 1, 2], [0, 2, 3]] {
        let (vertices, uvs) = (half.map(|k| corners[k].into()), Some(half.map(|k| uvs[k])));
        scene.add(&poster, Shape::Triangle { vertices, colors: None, uvs });
    }
    scene
}

/// Black and white checks, and a fan of blades that get thinner than a pixel.
pub(in crate::course) fn antialiasing(vary: &mut Variation) -> Scene {
    let (mut scene, [red, ..]) = (lit(vary), paints(vary));
    scene.samples = 16;
    scene.materials[0].diffuse = Paint::Checker([0.9, 0.02].map(Vector64::repeat));
    scene.sphere(&red.shiny(0.3, 40.0), vary.place([1.7, 0.8, 0.8]), 0.8);
    let (black, [x, _, z]) = (Material::plain("black", [0.01; 3]), vary.place([-1.0, 0.0, 0.0]));
    let rim = |step: u32| {
        let angle = TAU / 2.0 * (f64::from(step) + 1.0) / 25.0;
        [x + 1.7 * cos(angle), 1.6 + 1.7 * sin(angle), z].map(|x| rounded(x, 3))
    };
    for blade in 0..12 {
        scene.triangle(&black, [[x, 1.6, z], rim(2 * blade), rim(2 * blade + 1)]);
    }
    scene
}

/// A trefoil knot of 4,800 triangles, above 600 spheres that lie like the seeds of a sunflower.
pub(in crate::course) fn bvh(vary: &mut Variation) -> Scene {
    const RINGS: u32 = 200;
    const SIDES: u32 = 12;
    let (mut scene, [red, gold, green, blue]) = (lit(vary), paints(vary));
    scene.camera.position.y = vary.near(2.8, 0.2);
    let (turn, knot) = (vary.near(0.3, 0.3), red.shiny(0.4, 40.0));
    let axis = |angle: f64| {
        let (around, reach) = (2.0 * angle + turn, 0.85 + 0.38 * cos(3.0 * angle));
        Vector64::new(reach * sin(around), 1.75 + reach * cos(around), 0.5 * sin(3.0 * angle))
    };
    let vertex = |ring: u32, side: u32| {
        let [angle, around] = [(ring % RINGS, RINGS), (side % SIDES, SIDES)]
            .map(|(step, steps)| TAU * f64::from(step) / f64::from(steps));
        let along = (axis(angle + 0.01) - axis(angle - 0.01)).normalize();
        let across = along.cross(&Vector64::z()).normalize();
        let outward = across * cos(around) + along.cross(&across) * sin(around);
        (axis(angle) + outward * 0.24).map(|x| rounded(x, 3)).into()
    };
    for (ring, side) in (0..RINGS).flat_map(|ring| (0..SIDES).map(move |side| (ring, side))) {
        let [a, b, c, d] =
            [[0, 0], [0, 1], [1, 1], [1, 0]].map(|[i, j]| vertex(ring + i, side + j));
        scene.triangle(&knot, [a, b, c]);
        scene.triangle(&knot, [a, c, d]);
    }
    let golden_angle = TAU * (3.0 - 5f64.sqrt()) / 2.0;
    for (first, paint) in [gold, green, blue].into_iter().enumerate() {
        let paint = paint.shiny(0.4, 40.0);
        for seed in (first..600).step_by(3).map(|seed| seed as f64) {
            let (angle, reach) = (seed * golden_angle + turn, 0.125 * (seed + 0.5).sqrt());
            let center = [reach * cos(angle), 0.1, reach * sin(angle)];
            scene.sphere(&paint, center.map(|x| rounded(x, 3)), 0.1);
        }
    }
    scene
}
