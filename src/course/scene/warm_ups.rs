//! The scenes to begin each assignment with: small, with round numbers and one new thing. A seed
//! does not change them.

use super::graded::{BLUE, GOLD, GREEN, RED};
use super::images::Texels;
use super::{Camera, Material, Paint, Scene, Shape};
use crate::math::Vector64;

/// The floor, seen along −z from a height of 1.
pub(in crate::course) fn camera_rays() -> Scene {
    let (position, look_at) = ([0.0, 1.0, 4.0].into(), [0.0, 1.0, 0.0].into());
    Scene::empty([160, 120], Camera { position, look_at, up: Vector64::y(), fov: 60.0 })
}

/// A ball on that floor, in the light of one lamp.
fn lit_ball(material: &Material) -> Scene {
    let mut scene = camera_rays();
    scene.light([-4.0, 5.0, 4.0], [0.8; 3]);
    scene.sphere(material, [0.0, 1.25, 0.0], 1.25);
    scene
}

fn plastic() -> Material {
    Material::plain("red", RED).shiny(0.5, 20.0)
}

pub(in crate::course) fn spheres() -> Scene {
    let mut scene = camera_rays();
    scene.sphere(&Material::plain("red", RED), [0.0, 1.0, 0.0], 1.0);
    scene
}

pub(in crate::course) fn triangles() -> Scene {
    let mut scene = camera_rays();
    let vertices = [[-1.5, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, 3.0, 0.0]].map(Vector64::from);
    let colors = Some([RED, GREEN, BLUE].map(Vector64::from));
    scene.add(&Material::plain("white", [1.0; 3]), Shape::Triangle { vertices, colors, uvs: None });
    scene
}

pub(in crate::course) fn phong() -> Scene {
    Scene { has_shadows: false, ..shadows() }
}

pub(in crate::course) fn shadows() -> Scene {
    lit_ball(&plastic())
}

pub(in crate::course) fn mirrors() -> Scene {
    Scene { max_depth: 2, ..lit_ball(&Material::mirror("silver", [0.8; 3])) }
}

pub(in crate::course) fn glass() -> Scene {
    let glass = Material {
        transmit: Vector64::repeat(0.9),
        ior: 1.5,
        ..Material::plain("glass", [0.0; 3])
    };
    Scene { max_depth: 3, ..lit_ball(&glass) }
}

pub(in crate::course) fn textures() -> Scene {
    let mut scene = camera_rays();
    scene.sphere(&Material::matte("globe", Paint::Image(Texels::globe())), [0.0, 1.5, 0.0], 1.5);
    scene
}

pub(in crate::course) fn antialiasing() -> Scene {
    Scene { samples: 16, ..spheres() }
}

/// A cube of 4 x 4 x 4 spheres, which are few enough to render without a BVH as well.
pub(in crate::course) fn bvh() -> Scene {
    let (mut scene, gold) = (camera_rays(), Material::plain("gold", GOLD).shiny(0.5, 20.0));
    scene.light([-4.0, 5.0, 4.0], [0.8; 3]);
    for index in 0..64 {
        let [x, y, z] = [index % 4, index / 4 % 4, index / 16].map(f64::from);
        scene.sphere(&gold, [0.75 * x - 1.5, 0.75 * y + 0.25, -0.75 * z], 0.25);
    }
    scene
}
