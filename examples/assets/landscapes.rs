//! An invented planet, an island, and two evening skies.

use crate::noise::{fractal, layers};
use crate::{Rgb, hex, ramp, step};
use nalgebra::Vector3;
use std::f32::consts::{PI, TAU};

/// The direction of a point of a latitude-longitude map.
fn direction(u: f32, v: f32) -> Vector3<f32> {
    let (longitude, latitude) = (TAU * (u - 0.5), PI * (v - 0.5));
    Vector3::new(longitude.sin() * latitude.cos(), latitude.sin(), longitude.cos() * latitude.cos())
}

/// Below 0 is sea.
pub fn planet_height(u: f32, v: f32) -> f32 {
    let point = direction(u, v) * 1.9 + Vector3::new(4.3, 1.2, 7.7);
    (fractal(point, 8) - 0.04) * 1.3
}

pub fn planet_color(u: f32, v: f32) -> Rgb {
    let (height, point) = (planet_height(u, v), direction(u, v));
    let sea = ramp(&[(-0.5, 0x0b2a5c), (-0.12, 0x12478a), (0.0, 0x2f93b5)], height);
    let lush = ramp(
        &[(0.0, 0xcfc08a), (0.03, 0x4f8a3a), (0.3, 0x2f6230), (0.55, 0x7a6a50), (0.8, 0xf0f0f0)],
        height,
    );
    let dryness = step(0.0, 0.35, fractal(point * 3.0, 5) + 0.3 - point.y.abs() * 0.8);
    let ground = sea.lerp(&lush.lerp(&hex(0xc9a566), dryness * 0.85), step(-0.004, 0.004, height));
    ground.lerp(
        &hex(0xf4f8fb),
        step(0.9, 0.92, point.y.abs() + 0.08 * fractal(point * 6.0, 5) + 0.08 * height),
    )
}

/// Ridges, whose finer layers grow only on high ground, sinking towards the edges.
pub fn terrain_height(u: f32, v: f32) -> f32 {
    let point = Vector3::new(u * 3.6 + 2.0, v * 3.6 + 5.0, 1.5);
    let (mut height, mut strength) = (0.0, 0.55);
    for layer in layers(point, 7) {
        let ridge = (1.0 - (layer * layer + 0.002).sqrt()).powi(2);
        height += ridge * strength;
        strength *= 0.3 + 0.3 * ridge;
    }
    let from_middle = (u - 0.5).hypot(v - 0.5) * (1.0 + 0.3 * fractal(point * 1.3, 4));
    ((0.12 + 0.85 * height) * step(0.52, 0.03, from_middle)).min(1.0)
}

pub fn terrain_color(u: f32, v: f32) -> Rgb {
    let height = terrain_height(u, v);
    let slope = (terrain_height(u + 0.003, v) - height)
        .hypot(terrain_height(u, v + 0.003) - height)
        / 0.003;
    let speckle = fractal(Vector3::new(u * 60.0, v * 60.0, 0.5), 3);
    let cover = ramp(
        &[(0.0, 0xb9a877), (0.08, 0xe0d0a0), (0.1, 0x6d9440), (0.25, 0x35602e), (0.45, 0x6f6a48)],
        height + 0.02 * speckle,
    );
    let rocky =
        cover.lerp(&hex(0x80756a), step(2.8, 4.5, slope + speckle) * step(0.1, 0.2, height));
    rocky.lerp(&hex(0xfafcff), step(0.6, 0.66, height + 0.07 * speckle - 0.015 * slope))
}

/// In linear light, with a low sun that is far brighter than white.
pub fn sky(u: f32, v: f32) -> Rgb {
    let (direction, linear) =
        (direction(1.0 - u, v), |color: Rgb| color.map(|stored| stored.powf(2.2)));
    let to_sun = (direction - Vector3::new(-0.78, 0.22, 0.58).normalize()).norm();
    let air = linear(ramp(
        &[(-0.6, 0x3a3430), (-0.04, 0x8a7560), (0.0, 0xffd9a8), (0.15, 0xb9c6dc), (0.7, 0x3563b0)],
        direction.y,
    ));
    let overhead = Vector3::new(direction.x, 0.0, direction.z) / (direction.y.abs() + 0.18);
    let cloud = step(0.05, 0.6, fractal(overhead * 1.4, 6)) * step(0.02, 0.2, direction.y);
    let glow = 30.0 * step(0.06, 0.03, to_sun)
        + 0.9 * (-5.0 * to_sun).exp() * step(-0.03, 0.0, direction.y);
    air.lerp(&linear(hex(0xffe6d2)), cloud) + Rgb::new(1.0, 0.72, 0.42) * glow
}

/// In linear light, with a sun that gives most of the light, and clouds that it lights from below.
pub fn sunset(u: f32, v: f32) -> Rgb {
    let (direction, linear) =
        (direction(1.0 - u, v), |color: Rgb| color.map(|stored| stored.powf(2.2)));
    let sun = Vector3::new(-0.97, 0.24, 0.0).normalize();
    let (to_sun, height) = ((direction - sun).norm(), direction.y);
    let warm = ramp(
        &[(0.0, 0xffb060), (0.05, 0xffc98c), (0.16, 0xd2b8b0), (0.34, 0x6890c4), (0.8, 0x28508f)],
        height,
    );
    let cool = ramp(
        &[(0.0, 0xc98f8a), (0.05, 0xc09aa6), (0.14, 0x6c86b4), (0.34, 0x3c64a4), (0.8, 0x24488a)],
        height,
    );
    let air = linear(cool.lerp(&warm, step(1.7, 0.5, to_sun)));

    // A cloud is bright on the side where it thins out towards the sun.
    let overhead = Vector3::new(direction.x, 0.0, direction.z) / (height.abs() + 0.13);
    let density = |point: Vector3<f32>| fractal(point * 1.15 + Vector3::new(3.0, 0.4, 1.0), 6);
    let cover = step(0.02, 0.42, density(overhead)) * step(0.015, 0.09, height);
    let lit = step(-0.12, 0.22, density(overhead) - density(overhead * 1.04 + sun * 0.16));
    let cloud =
        linear(hex(0x4a4866)).lerp(&(linear(hex(0xffb088)) * (0.8 + step(1.5, 0.2, to_sun))), lit);
    let glow = Rgb::new(1.0, 0.55, 0.22) * 2.2 * (-6.0 * to_sun).exp();
    let disc = Rgb::new(1.0, 0.66, 0.36) * 6000.0 * step(0.028, 0.02, to_sun);

    let level = Vector3::new(direction.x, 0.0, direction.z).normalize();
    let ridge = |scale: f32, rise: f32| rise * (0.6 + fractal(level * scale, 5));
    let hills = [(3.0, 0.03, 0x77688a), (4.7, 0.014, 0x4c4a6c)];
    hills.into_iter().fold(air.lerp(&cloud, cover) + glow + disc, |behind, (scale, rise, color)| {
        behind.lerp(&linear(hex(color)), step(0.002, -0.002, height - ridge(scale, rise)))
    })
}
