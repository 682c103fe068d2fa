//! Rough mirrors and glass, against closed forms.

use crate::soft_light::{SunnySky, environment};
use crate::support::*;
use std::f32::consts::PI;

fn mirror(roughness: f32) -> Value {
    json!({"diffuse": 0, "reflect": 1, "roughness": roughness})
}

fn glass(roughness: f32) -> Value {
    json!({"diffuse": 0, "transmit": 1, "fresnel": true, "roughness": roughness})
}

#[test]
fn lossless_mirrors_and_glass_vanish_in_a_uniform_background_at_any_roughness() {
    for roughness in [0.02, 0.3, 0.7, 1.0] {
        let without_fresnel = with(glass(roughness), json!({"fresnel": false}));
        for (material, tolerance) in
            [(mirror(roughness), 1e-5), (glass(roughness), 0.004), (without_fresnel, 1e-3)]
        {
            for lights in [json!([]), environment()] {
                let scene = json!({"background": 1, "lights": lights, "max_depth": 64, "objects": [{"type": "sphere", "material": material}]});
                for x in [0.0, 0.7, 0.99] {
                    assert_near(mean_at(x, 0.05, 256, scene.clone()), [1.0; 3], tolerance);
                }
            }
        }
    }
}

#[test]
fn roughness_adds_no_ray() {
    let [smooth, rough] = [0.0, 0.6].map(|roughness| {
        rendering(head_on(16, json!({"background": 1, "objects": [card(mirror(roughness))]})))
            .stats
            .rays
    });
    assert_eq!(smooth, rough);
}

/// Head on, the share tan² θ/(α² + tan² θ) of the facets leans by less than θ, and turns the ray by
/// less than 2θ. Those rays end on a glowing disc behind the camera.
#[test]
fn a_blurred_reflection_has_the_width_of_its_distribution() {
    for (roughness, tangent) in [(0.1f32, 0.01f32), (0.1, 0.03), (0.25, 0.0625), (0.3, 0.045)] {
        let disc = json!({"type": "disc", "center": [0, 0, 20], "normal": [0, 0, 1], "radius": 20.0 * (2.0 * tangent.atan()).tan(), "material": glow(json!(1))});
        let expected = tangent.powi(2) / (roughness.powi(4) + tangent.powi(2));
        let scene = json!({"lights": [], "objects": [card(mirror(roughness)), disc]});
        assert_near(mean_at(0.0, 0.0, 4096, scene), [expected; 3], 0.003);
    }
}

/// A facet that leans by θ turns a ray that enters glass head on by θ − asin(sin θ/n).
#[test]
fn a_blurred_refraction_has_the_width_that_snell_gives() {
    let lean = 0.09f32.atan();
    let radius = 5.0 * (lean - (lean.sin() / 1.5).asin()).tan();
    let disc = json!({"type": "disc", "center": [0, 0, -5], "normal": [0, 0, 1], "radius": radius, "material": glow(json!(1))});
    let frosted = json!({"type": "plane", "normal": [0, 0, 1], "material": with(glass(0.3), json!({"fresnel": false}))});
    assert_near(
        mean_at(0.0, 0.0, 4096, json!({"lights": [], "objects": [frosted, disc]})),
        [0.5; 3],
        0.003,
    );
}

#[test]
fn a_texture_sets_the_roughness() {
    let halves = json!({"type": "stripes", "colors": [0, 0.5], "scale": 2});
    let scene = |roughness: Value| {
        let material = with(mirror(0.0), json!({"roughness": roughness}));
        json!({"background": {"type": "studio"}, "lights": [], "objects": [card(material)]})
    };
    for (x, roughness) in [(-0.5, 0.0), (0.5, 0.5)] {
        assert_near(
            mean_at(x, 0.0, 64, scene(halves.clone())),
            mean_at(x, 0.0, 64, scene(json!(roughness))),
            1e-5,
        );
    }
}

/// Where the sun is in the mirror direction, the surface returns π·D(N)·G²/(4·cos θ) of it, with
/// D(N) = 1/(π·α²). The masked rays add a little.
#[test]
fn a_rough_mirror_shows_the_sun_once_and_without_fireflies() {
    let sun = SunnySky::new(1.0, 0.0);
    let ([x, y, z], alpha) = (sun.to_sun, 0.16f32);
    let scene = json!({
        "background": sun.background, "lights": environment(), "image": {"width": 16, "height": 16},
        "camera": {"type": "orthographic", "position": [-9.0 * x, 9.0 * y, -9.0 * z], "look_at": [0, 0, 0], "height": 1},
        "objects": [{"type": "plane", "material": mirror(alpha.sqrt())}],
    });
    let cosine = y as f32;
    let unmasked =
        2.0 * cosine / (cosine + (alpha * alpha + (1.0 - alpha * alpha) * cosine * cosine).sqrt());
    let expected = PI * unmasked * unmasked / (PI * alpha * alpha * 4.0 * cosine);
    let [mean, deviation, most] = statistics(&render(scene));
    assert!((mean / expected - 1.0).abs() < 0.02, "{mean}, not {expected}");
    assert!(deviation < 0.02 * mean && most < 1.1 * mean, "{mean} {deviation} {most}");
}

/// Without the light, the reflected and refracted rays alone find the soft boxes.
#[test]
fn sampling_the_lamps_changes_only_the_noise_of_a_rough_surface() {
    let slab = |material| json!({"type": "plane", "normal": [0, -0.5, 1], "material": material});
    let objects = [0.15, 0.4, 0.9].into_iter().flat_map(|roughness| {
        [
            json!({"type": "sphere", "material": mirror(roughness)}),
            slab(glass(roughness)),
            with(slab(glass(roughness)), json!({"normal": [0, -0.3, -1]})),
        ]
    });
    for (object, rotate) in objects.flat_map(|object| [(object.clone(), 20), (object, 200)]) {
        let [sampled, plain] = [environment(), json!([])].map(|lights| {
            mean_at(0.0, 0.35, 8192, json!({"background": {"type": "studio", "rotate": rotate}, "lights": lights, "objects": [object]}))[0]
        });
        assert!((sampled / plain - 1.0).abs() < 0.04, "{sampled} and {plain} for {object}");
    }
}

/// Both ways of finding the lamps must agree whatever lies in between. The glass has a low index,
/// because under lamps it counts as rough for a blurred ray, and a high one would blur the lamps more.
#[test]
fn a_rough_mirror_shows_the_lamps_once_through_glass_and_not_in_fog() {
    let dome = |material| json!({"type": "sphere", "radius": 30, "material": material});
    let ball = json!({"type": "sphere", "material": mirror(0.4)});
    let partly = |opacity: Value| dome(with(glass(0.0), json!({"opacity": opacity, "ior": 1.05})));
    let stripes = json!({"type": "stripes", "colors": [0.1, 0.6], "scale": 20});
    let cases = [
        json!({"objects": [ball, partly(json!(1))]}),
        json!({"objects": [ball, partly(json!(0.2))]}),
        json!({"objects": [ball, partly(stripes)]}),
        json!({"objects": [ball], "fog": {"color": 0.1, "density": 0.01}}),
    ];
    for case in cases {
        let [sampled, plain] = [environment(), json!([])].map(|lights| {
            let keys = json!({"background": {"type": "studio"}, "lights": lights});
            mean_at(-0.3, 0.35, 4096, with(case.clone(), keys))[0]
        });
        assert!((sampled / plain - 1.0).abs() < 0.02, "{sampled} and {plain} for {case}");
    }
}

/// The eye sees a polished, sunlit floor in a small, rough disc, which makes the floor's lobe as wide
/// as can be. Over all angles of view, a lossless floor returns what it gets.
#[test]
fn a_widened_highlight_keeps_the_light_of_the_sun() {
    let sun = SunnySky::new(1.0, 0.0);
    let scene = json!({
        "background": sun.background, "lights": environment(),
        "camera": {"type": "orthographic", "position": [0, 0.5, 0], "look_at": [0, 1, 0], "up": [0, 0, 1], "height": 0.01},
        "max_depth": 2,
        "objects": [
            {"type": "plane", "material": mirror(0.0)},
            {"type": "disc", "center": [0, 1, 0], "normal": [0, -1, 0], "radius": 0.02, "material": mirror(1.0)},
        ],
    });
    // At α = 1 the disc's rays are nearly cosine-distributed, so it shows the floor's mean radiance.
    assert_near(agreed_mean(8192, scene), [sun.to_sun[1] as f32; 3], 0.04);
}

#[test]
fn a_polished_ball_makes_no_fireflies_in_a_rough_floor() {
    let sun = SunnySky::new(1.0, 0.2);
    let scene = json!({
        "background": sun.background, "lights": environment(), "image": {"width": 96, "height": 96},
        "camera": {"position": [0, 0.9, 5], "look_at": [0, 0, 2], "fov": 12},
        "objects": [{"type": "plane", "material": mirror(0.5)}, {"type": "sphere", "center": [0, 1, 0], "material": mirror(0.0)}],
    });
    let [mean, _, most] = statistics(&render(scene));
    assert!(most < 2.5 * mean, "{mean} {most}");
}
