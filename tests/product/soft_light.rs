//! The environment light and ambient occlusion, against closed forms.

use crate::support::*;
use lancer::Stage;
use std::f64::consts::{PI, TAU};

pub fn environment() -> Value {
    json!([{"type": "environment"}])
}

/// A sky of 256 x 128 texels with one that is far brighter.
pub struct SunnySky {
    _folder: Folder,
    pub background: Value,
    pub to_sun: [f64; 3],
}

impl SunnySky {
    /// The sun lies 35° above the horizon and near +z. It gives a white surface that faces it
    /// `strength`, and the rest of the sky has the radiance `sky`.
    pub fn new(strength: f64, sky: f32) -> Self {
        let (folder, [column, row]) = (Folder::new(), [120, 39]);
        let latitude = PI * (0.5 - (f64::from(row) + 0.5) / 128.0);
        let longitude = TAU * (0.5 - (f64::from(column) + 0.5) / 256.0);
        let sun = (strength * PI / (TAU / 256.0 * PI / 128.0 * latitude.cos())) as f32;
        let texel = |x, y| [sky + if [x, y] == [column, row] { sun } else { 0.0 }; 3].into();
        image::Rgb32FImage::from_fn(256, 128, texel).save(folder.path("sky.exr")).unwrap();
        Self {
            background: json!({"type": "image", "file": folder.path("sky.exr")}),
            to_sun: [
                latitude.cos() * longitude.sin(),
                latitude.sin(),
                latitude.cos() * longitude.cos(),
            ],
            _folder: folder,
        }
    }
}

/// A camera that looks at one point from the side, under anything that hangs above it.
pub fn looking_at(point: [f64; 3], height: f64) -> Value {
    json!({"type": "orthographic", "position": [point[0], point[1] + 0.2, point[2] + 20.0], "look_at": point, "height": height})
}

#[test]
fn a_uniform_background_lights_an_open_surface_exactly() {
    for samples in [1, 4, 7] {
        let lights = json!([{"type": "environment", "samples": samples, "color": [1, 0.5, 0], "intensity": 2}]);
        let scene = json!({"background": 0.5, "lights": lights, "objects": [{"type": "sphere"}]});
        assert_near(agreed_color_at(0.3, 0.8, scene.clone()), [0.8, 0.4, 0.0], 1e-5);
        assert_grey(agreed_color_at(2.0, 0.0, scene), 0.5);
    }
}

/// A sphere of radius r at the distance d and the angle θ from the normal hides (r/d)²·cos θ.
#[test]
fn a_sphere_hides_its_share_of_the_sky_and_of_occluded_ambient_light() {
    let occluded =
        |distance: f64| json!([{"type": "ambient", "occlusion": {"distance": distance}}]);
    for (x, y, radius) in [(0.0, 2.0, 1.0), (1.5, 2.0, 1.2), (-3.0, 1.5, 1.0)] {
        let objects = json!([{"type": "plane", "material": {"diffuse": 1}}, {"type": "sphere", "center": [x, y, 0], "radius": radius}]);
        let distance = f64::hypot(x, y);
        let open = (1.0 - (radius / distance).powi(2) * y / distance) as f32;
        for (lights, expected) in [
            (environment(), open),
            (occluded(10.0), open),
            (occluded(distance - radius - 0.01), 1.0),
        ] {
            let scene = json!({"background": 1, "lights": lights, "objects": objects, "camera": looking_at([0.0; 3], 1e-5)});
            assert_near(agreed_mean(2048, scene), [expected; 3], 0.002);
        }
    }
}

/// Under the radiance (1 + y)/2, a surface with the normal n gets 1/2 + n.y/3.
#[test]
fn a_gradient_lights_a_sphere_by_its_closed_form() {
    let scene = json!({"background": {"type": "gradient", "colors": [0, 1]}, "lights": environment(), "objects": [{"type": "sphere", "material": {"diffuse": 1}}]});
    for y in [-0.9, 0.0, 0.6] {
        assert_near(mean_at(0.1, y, 512, scene.clone()), [0.5 + y as f32 / 3.0; 3], 0.002);
    }
}

#[test]
fn a_sun_lights_and_shines_as_a_directional_light_does() {
    let sun = SunnySky::new(2.0, 0.0);
    let sphere =
        json!([{"type": "sphere", "material": {"diffuse": 0.5, "specular": 0.7, "shininess": 20}}]);
    let lamp =
        json!([{"type": "directional", "direction": sun.to_sun.map(|x| -x), "intensity": 2}]);
    for (x, y) in [(0.0, 0.0), (0.1, 0.3), (-0.7, 0.5)] {
        let expected = color_at(x, y, json!({"lights": lamp, "objects": sphere}));
        let scene =
            json!({"background": sun.background, "lights": environment(), "objects": sphere});
        assert_near(mean_at(x, y, 64, scene), expected, 0.01);
    }
}

#[test]
fn a_small_sun_gives_a_clean_and_sharp_shadow_at_16_samples() {
    let sun = SunnySky::new(3.0, 0.3);
    let [x, y, z] = sun.to_sun;
    // The disc faces the sun, and its shadow is an ellipse around the origin.
    let disc = json!({"type": "disc", "center": [20.0 * x, 20.0 * y, 20.0 * z], "normal": sun.to_sun, "radius": 2});
    let patch = |across: f64| {
        let point = [across * z / x.hypot(z), 0.0, -across * x / x.hypot(z)];
        let scene = json!({
            "background": sun.background, "lights": environment(), "image": {"width": 24, "height": 24},
            "camera": {"position": [point[0], 1, point[2]], "look_at": point, "up": [0, 0, -1], "fov": 4},
            "objects": [{"type": "plane", "material": {"diffuse": 1}}, disc],
        });
        statistics(&render(scene))
    };
    // The sun is 0.04 radians wide with its filter, so the penumbra reaches 0.5 either way.
    for (across, expected) in [(2.6, 0.3 + 3.0 * y as f32), (1.4, 0.3)] {
        let [mean, deviation, most] = patch(across);
        assert!(
            (mean / expected - 1.0).abs() < 0.015 && deviation < 0.015 * mean && most < 1.05 * mean,
            "{mean} {deviation} {most}"
        );
    }
}

#[test]
fn a_mirror_shows_the_sun_once_with_or_without_the_light() {
    let sun = SunnySky::new(1.0, 0.2);
    let ball = json!([{"type": "sphere", "material": {"diffuse": 0, "reflect": 0.9, "specular": 1, "shininess": 10}}]);
    let [lit, unlit] = [environment(), json!([])].map(|lights| {
        render(head_on(
            64,
            json!({"background": sun.background, "lights": lights, "objects": ball}),
        ))
    });
    assert_eq!(share_differing(&lit, &unlit, 1e-4), 0.0);
}

/// Head on in a uniform background of 1, Phong's highlight returns `specular`·2/(n + 1).
#[test]
fn a_highlight_returns_only_what_the_mirror_does_not() {
    for (reflect, expected) in [(0.0, 0.2), (0.001, 0.2), (0.1, 0.2), (0.5, 0.5)] {
        let material = json!({"diffuse": 0, "specular": 1, "shininess": 9, "model": "phong", "reflect": reflect});
        let scene = json!({"background": 1, "lights": environment(), "objects": [card(material)]});
        assert_near(mean_at(0.0, 0.0, 1024, scene), [expected; 3], 0.002);
    }
}

#[test]
fn the_occlusion_stage_needs_no_light_and_leaves_the_picture_alone() {
    let objects =
        json!([{"type": "plane"}, {"type": "sphere", "center": [0, 0.5, 0], "radius": 0.25}]);
    let scene = |lights: Value| {
        let keys = json!({"objects": objects, "lights": lights, "camera": looking_at([0.0; 3], 1e-5), "sampler": {"type": "sobol", "samples": 1024}});
        build(head_on(1, keys))
    };
    let far = scene(json!([{"type": "ambient", "occlusion": {"distance": 5}}]));
    assert_near([stage_of(&far, Stage::Occlusion)[0][0]], [0.75], 0.003);
    // The default distance is a quarter of the sphere's box's diagonal, 0.217, which does not reach it.
    let plain = scene(json!([{"type": "ambient"}]));
    let with_stage = Renderer::new(&plain).stages(&[Stage::Occlusion]).render().unwrap();
    assert_eq!(with_stage.image.stage(Stage::Occlusion).unwrap()[0][0], 1.0);
    assert_eq!(with_stage.stats.rays.shadow, 4 * 1024);
    assert_eq!(with_stage.image.pixels(), Renderer::new(&plain).render().unwrap().image.pixels());
}

#[test]
fn a_studio_lights_a_scene_without_lights_and_a_backdrop_hides_it_only_from_the_eye() {
    let scene = json!({"background": {"type": "studio"}, "lights": null, "objects": [{"type": "sphere", "material": {"diffuse": 0.5, "reflect": 0.5}}]});
    let listed = with(scene.clone(), json!({"lights": environment()}));
    let on_red = with(scene.clone(), json!({"backdrop": [1, 0, 0]}));
    let [red, green, blue] = mean_at(0.2, 0.1, 1024, scene);
    assert!(red > 0.3 && red == green && red == blue);
    assert_near(mean_at(0.2, 0.1, 1024, listed), [red; 3], 0.005);
    assert_eq!(mean_at(0.2, 0.1, 1024, on_red.clone()), [red; 3]);
    assert_eq!(agreed_color_at(2.0, 0.0, on_red), [1.0, 0.0, 0.0]);
}

#[test]
fn explain_shows_each_soft_ray_and_they_add_up() {
    let lights = json!([{"type": "ambient", "intensity": 0.2, "occlusion": {"samples": 2}}, {"type": "environment"}]);
    let ball =
        json!({"type": "sphere", "material": {"diffuse": 0.4, "reflect": 0.5, "roughness": 0.4}});
    let scene = build(head_on(
        1,
        json!({"background": {"type": "studio"}, "lights": lights, "objects": [ball]}),
    ));
    let explanation = lancer::Explanation::of(&scene, [0, 0], None).unwrap();
    let tree = &explanation.to_json()["tree"];
    let listed = tree["hit"]["lights"].as_array().unwrap().iter();
    let kinds = Vec::from_iter(
        listed.map(|light| light["term"].as_str().or(light["type"].as_str()).unwrap()),
    );
    assert_eq!(kinds, ["lamps", "lamps", "sky", "sky", "ambient", "ambient"]);
    assert_near([tree["total"][0].as_f64().unwrap() as f32], [explanation.color()[0]], 1e-4);
    assert_says(
        &explanation.to_string(),
        &[
            "environment's lamps",
            "environment's sky",
            "roughness 0.4: α = 0.16",
            "rough surface's lobe",
        ],
    );
}

#[test]
fn mistakes_with_soft_light_are_named() {
    let scene = |keys| with(json!({"objects": [{"type": "sphere"}]}), keys);
    let twice = scene(json!({"lights": [{"type": "environment"}, {"type": "environment"}]}));
    assert_says(&refusal(Ok(Description::from_json(twice))), &["second `environment`", "lights.1"]);
    assert_says(
        &warnings(&build(scene(json!({"lights": environment()})))),
        &["background is black"],
    );
    let foggy = scene(json!({"floor": {}, "fog": {"color": 0.5, "density": 0.1}}));
    assert_says(&warnings(&build(foggy)), &["fog hides", "floor's shadows"]);
    let idle = json!({"objects": [{"type": "sphere", "material": {"roughness": 0.3}}]});
    assert_says(&warnings(&build(idle)), &["`roughness` blurs", "shininess"]);
}
