//! The floor that shows only shadows.

use crate::soft_light::{SunnySky, environment, looking_at};
use crate::support::*;

fn ball() -> Value {
    json!([{"type": "sphere", "center": [0, 2, 0]}])
}

#[test]
fn the_floor_dims_the_background_by_the_share_of_light_that_is_hidden() {
    let lamp = json!({"type": "directional", "direction": [0, -1, 0], "intensity": 0.6});
    for (lights, opacity, expected) in [
        (environment(), 1.0, 0.75),
        (environment(), 0.4, 0.9),
        (json!([{"type": "ambient", "occlusion": {"distance": 9}}]), 1.0, 0.75),
        (json!([lamp, {"type": "ambient", "intensity": 0.2}]), 1.0, 0.25),
        (json!([]), 1.0, 1.0),
    ] {
        let scene = json!({"background": 0.5, "floor": {"height": 0, "opacity": opacity}, "lights": lights, "objects": ball(), "camera": looking_at([0.0; 3], 1e-5)});
        assert_near(agreed_mean(2048, scene), [0.5 * expected; 3], 0.003);
    }
}

#[test]
fn its_shadows_are_those_of_a_white_plane() {
    let sun = SunnySky::new(2.0, 0.4);
    let [x, y, z] = sun.to_sun;
    for point in [[-2.0 * x / y, 0.0, -2.0 * z / y], [0.0; 3], [1.5, 0.0, -1.0]] {
        let scene = json!({"background": sun.background, "backdrop": 1, "lights": environment(), "camera": looking_at(point, 1e-5)});
        let plane = json!({"type": "plane", "material": {"diffuse": 1}});
        let [shaded, open, caught] = [
            json!({"objects": [plane, ball()[0]]}),
            json!({"objects": [plane]}),
            json!({"objects": ball(), "floor": {"height": 0}}),
        ]
        .map(|keys| agreed_mean(1024, with(scene.clone(), keys))[0]);
        assert_near([caught], [shaded / open], 0.003);
    }
}

#[test]
fn on_a_transparent_background_a_shadow_is_black_with_an_alpha() {
    let scene = |point| {
        let keys = json!({
            "image": {"width": 1, "height": 1, "transparent": true}, "sampler": {"type": "sobol", "samples": 1024},
            "background": 1, "floor": {"height": 0}, "lights": environment(), "objects": ball(), "camera": looking_at(point, 1e-5),
        });
        build(head_on(1, keys))
    };
    for tracer in [Tracer::Fast, Tracer::Reference] {
        let pixel = |point| {
            Renderer::new(&scene(point).with_tracer(tracer)).render().unwrap().image.pixel(0, 0)
        };
        assert_near(pixel([0.0; 3]), [0.0, 0.0, 0.0, 0.25], 0.005);
        assert_eq!(pixel([1e4, 0.0, 0.0]), [0.0; 4]);
    }
    let explanation = lancer::Explanation::of(&scene([0.0; 3]), [0, 0], None).unwrap();
    assert_says(
        &explanation.to_string(),
        &["passes through the floor at", "environment's sky", "the floor gets"],
    );
}

#[test]
fn the_floor_lies_under_the_lowest_point_and_is_not_seen_from_below() {
    let turned = json!([{"rotate": {"axis": [0, 0, 1], "degrees": 45}}, {"translate": [0, 7, 0]}]);
    let wedge = json!({"type": "mesh", "vertices": [[0, 1, 0], [1, 0, 0], [1, 1, 0]], "faces": [[0, 1, 2]], "transform": turned});
    let scene = |y: f64| {
        let camera = json!({"position": [9, y, 9], "look_at": [9, 7.7, 0]});
        build(head_on(1, json!({"floor": {}, "objects": [wedge], "camera": camera})))
    };
    let height = ray_tree(&scene(9.0), [0, 0])["floor"]["position"][1].as_f64().unwrap();
    assert!((height - 7.0 - 0.5f64.sqrt()).abs() < 1e-5, "{height}");
    assert!(ray_tree(&scene(5.0), [0, 0])["floor"].is_null());
}

#[test]
fn mirrors_show_the_shadows_unless_told_not_to() {
    let chrome = json!([{"type": "sphere", "material": {"diffuse": 0, "reflect": 1}}]);
    // The mirror sends this ray straight down, to a point in the ball's own shadow.
    for (in_mirrors, expected) in [(true, 0.0), (false, 1.0)] {
        let lights = json!([{"type": "directional", "direction": [0, -1, 0]}]);
        let scene = json!({"background": 1, "floor": {"in_mirrors": in_mirrors}, "lights": lights, "objects": chrome});
        assert_grey(agreed_color_at(0.0, -0.5f64.sqrt(), scene), expected);
    }
}
