//! The adaptive sampler, and the joint stratification of the Sobol points that it takes.

use crate::support::*;
use lancer::sampling::SamplerKind;
use std::f64::consts::PI;

const SIDE: u32 = 48;
/// The normal of the straight edges in these scenes.
const ACROSS: [f64; 2] = [0.857_167_300_702_112, 0.515_038_074_910_054];

fn rendered(scene: &Scene, kind: &str, samples: u32, seed: u64) -> Rendering {
    let scene = scene.with_sampler(&SamplerKind::named(kind).unwrap(), samples, seed).unwrap();
    Renderer::new(&scene).render().unwrap()
}

/// The band of the plane at height `z` in which the distance along [`ACROSS`] is between two values.
fn band([from, to]: [f64; 2], z: f64, material: Value) -> Value {
    let [x, y] = ACROSS;
    let corners = [(from, -50.0), (to, -50.0), (to, 50.0), (from, 50.0)]
        .map(|(across, along)| [across * x - along * y, across * y + along * x, z]);
    json!({"type": "quad", "vertices": corners, "material": material})
}

/// The share of a disc of radius 1 that lies before a line at this distance from its centre.
fn disc_share(distance: f64) -> f64 {
    let d = distance.clamp(-1.0, 1.0);
    0.5 + (d * (1.0 - d * d).sqrt() + d.asin()) / PI
}

/// An edge through the middle of the picture, which a lens blurs by a disc of this radius in pixels.
pub fn defocused(radius: f64) -> Scene {
    // The edge is twice as far as the plane of focus, so the blur is as large as the lens.
    let fov = 2.0 * 0.1f64.atan().to_degrees();
    let aperture = 2.0 * radius * 2.0 / f64::from(SIDE);
    let camera = json!({"position": [0, 0, 10], "look_at": [0, 0, 0], "fov": fov, "aperture": aperture, "focus": 5});
    build(head_on(
        SIDE,
        json!({"camera": camera, "objects": [band([0.0, 50.0], 0.0, glow(json!(1)))]}),
    ))
}

/// The shadow of an edge, which a round light blurs in the same way.
fn shadowed(radius: f64) -> Scene {
    // The edge is a tenth of the way to the light, which is therefore nine times as large as the
    // blur.
    let light = json!({"type": "sphere", "position": [0, 0, 1000], "radius": 9.0 * radius * 2.0 / f64::from(SIDE), "samples": 1});
    let floor = json!({"type": "plane", "normal": [0, 0, 1], "material": {"diffuse": 1}});
    build(head_on(
        SIDE,
        json!({"lights": [light], "objects": [floor, band([-50.0, 0.0], 100.0, json!({}))]}),
    ))
}

/// The RMS distance of a picture of such an edge from the closed form, over several seeds.
pub fn edge_error(scene: &Scene, radius: f64, kind: &str, samples: u32, seeds: u64) -> f64 {
    let exact = |pixel: u32| {
        let within = |k: u32| [k % 16, k / 16].map(|step| (f64::from(step) + 0.5) / 16.0);
        let [left, top] =
            [pixel % SIDE, pixel / SIDE].map(|x| f64::from(x) - f64::from(SIDE) / 2.0);
        let share = |[u, v]: [f64; 2]| {
            disc_share(((left + u) * ACROSS[0] - (top + v) * ACROSS[1]) / radius)
        };
        (0..256).map(within).map(share).sum::<f64>() / 256.0
    };
    let exact = Vec::from_iter((0..SIDE * SIDE).map(exact));
    let squares = |seed| {
        let image = rendered(scene, kind, samples, seed).image;
        image
            .pixels()
            .iter()
            .zip(&exact)
            .map(|(pixel, due)| (f64::from(pixel[0]) - due).powi(2))
            .sum::<f64>()
    };
    ((0..seeds).map(squares).sum::<f64>() / seeds as f64 / f64::from(SIDE * SIDE)).sqrt()
}

#[test]
fn adaptive_converges_on_wide_penumbrae_and_defocus() {
    for radius in [3.0, 14.0] {
        for scene in [defocused(radius), shadowed(radius)] {
            let errors = [16, 256].map(|limit| {
                ["adaptive", "sobol"].map(|kind| edge_error(&scene, radius, kind, limit, 4))
            });
            assert!(errors.iter().all(|[adaptive, sobol]| *adaptive < 1.15 * sobol), "{errors:?}");
            // At an edge, 16 times the samples leave 16^−¾ = ⅛ of the error, or a little more in 4D.
            assert!(errors[1][0] < 0.2 * errors[0][0], "{errors:?}");
        }
    }
}

#[test]
fn sobol_beats_padding_where_the_pixel_and_the_lens_or_a_light_both_matter() {
    for scene in [defocused(1.0), shadowed(1.0)] {
        let [joint, padded] = ["sobol", "pmj02"].map(|kind| edge_error(&scene, 1.0, kind, 256, 16));
        assert!(joint < 0.85 * padded, "{joint} and {padded}");
    }
}

#[test]
fn adaptive_follows_a_wire_that_its_first_samples_mostly_miss() {
    for (width, limit) in [(0.25, 16), (0.1, 16), (0.1, 64), (0.05, 256)] {
        let wire = band([0.01, 0.01 + width * 2.0 / 100.0], 0.0, glow(json!(1)));
        let scene = build(head_on(100, json!({"objects": [wire]})));
        let light =
            |seed| 1e4 * f64::from(statistics(&rendered(&scene, "adaptive", limit, seed).image)[0]);
        // The wire runs from the top of the picture to its bottom.
        let kept = (0..24).map(light).sum::<f64>() / 24.0 / (width * 100.0 / ACROSS[0]);
        assert!((0.95..1.04).contains(&kept), "{width} pixels wide, at {limit}: {kept}");
    }
}

#[test]
fn adaptive_matches_jittered_on_ordinary_scenes_with_a_third_of_the_rays() {
    for (seed, name) in (1..).zip(["whitted", "shapes", "wires", "soft-shadows"]) {
        let scene = bundled(name, [400, 300]).build().unwrap();
        let truth = rendered(&scene, "sobol", 256, 0).image;
        let both = ["adaptive", "jittered"].map(|kind| rendered(&scene, kind, 64, seed));
        let errors = both.each_ref().map(|each| rmse(&each.image, &truth));
        let rays = both.map(|each| each.stats.rays.total());
        assert!(errors[0] <= errors[1] && 3 * rays[0] <= rays[1], "{name}: {errors:?}, {rays:?}");
    }
}

#[test]
fn adaptive_refines_for_an_object_of_the_same_colour_even_in_a_mirror_and_stays_unbiased() {
    let half = |x: f64, z: f64, color: f64| json!({"type": "quad", "vertices": [[0.013, -9, z], [x, -9, z], [x, 9, z], [0.013, 9, z]], "material": glow(json!(color))});
    let scene = |objects: Value, kind: &str| {
        build(head_on(
            16,
            json!({"objects": objects, "filter": {}, "sampler": {"type": kind, "samples": 1024}}),
        ))
    };
    let mirror = card(json!({"diffuse": 0, "reflect": 1}));
    for objects in [
        json!([half(9.0, 0.0, 0.5), half(-9.0, 0.0, 0.5)]),
        json!([mirror, half(9.0, 20.0, 0.5), half(-9.0, 20.0, 0.5)]),
    ] {
        let image = Renderer::new(&scene(objects, "adaptive"))
            .stages(&[lancer::Stage::Samples])
            .render()
            .unwrap()
            .image;
        assert_eq!(
            [3, 8, 12].map(|x| image.stage(lancer::Stage::Samples).unwrap()[8 * 16 + x][0]),
            [4.0, 1024.0, 4.0]
        );
    }
    let [adaptive, dense] = ["adaptive", "sobol"].map(|kind| {
        Renderer::new(&scene(json!([half(9.0, 0.0, 1.0)]), kind)).render().unwrap().image
    });
    assert_eq!(share_differing(&adaptive, &dense, 4e-3), 0.0);
}
