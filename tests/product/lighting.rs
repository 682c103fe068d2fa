//! Each term of the lighting formulas, against its closed form.

use crate::support::*;

fn lit_card(material: Value, light: Value) -> [f32; 3] {
    color(json!({"objects": [card(material)], "lights": [light]}))
}

fn white() -> Value {
    json!({"diffuse": 1})
}

/// It meets the card at N·L = 0.8.
fn slanting() -> Value {
    json!({"type": "directional", "direction": [-3, 0, -4]})
}

fn slab(material: Value) -> Value {
    json!({"type": "box", "min": [-9, -9, 1], "max": [9, 9, 1.5], "material": material})
}

#[test]
fn emission_ambient_and_lambert_add_up() {
    let lights = json!([{"type": "ambient", "color": [0.1, 0.2, 0.3]}, {"type": "ambient", "intensity": 0.1}, with(slanting(), json!({"intensity": 2}))]);
    let scene = |material| json!({"objects": [card(material)], "lights": lights});
    assert_near(
        color(scene(json!({"diffuse": 0.5, "emission": [1, 0, 0]}))),
        [1.9, 0.95, 1.0],
        1e-5,
    );
    assert_near(color(scene(json!({"diffuse": 0, "ambient": 1}))), [0.2, 0.3, 0.4], 1e-5);
}

#[test]
fn highlights_follow_phong_and_blinn() {
    let shiny = |model| json!({"diffuse": 0, "specular": 0.5, "shininess": 6, "model": model});
    assert_grey(lit_card(shiny("phong"), slanting()), 0.5 * 0.8f32.powi(6));
    // The half angle: cos² = (1 + 0.8)/2.
    assert_grey(lit_card(shiny("blinn_phong"), slanting()), 0.5 * 0.9f32.powi(3));
    assert_grey(
        lit_card(shiny("blinn_phong"), json!({"type": "directional", "direction": [-1, 0, 0.01]})),
        0.0,
    );
}

#[test]
fn surfaces_are_two_sided() {
    let turned = with(card(white()), json!({"transform": [{"rotate": {"degrees": 180}}]}));
    assert_grey(color(json!({"objects": [turned], "lights": [slanting()]})), 0.8);
}

#[test]
fn point_lights_fall_off_and_spots_have_a_cone() {
    assert_grey(
        lit_card(
            white(),
            json!({"type": "point", "position": [3, 0, 4], "attenuation": [1, 0.2, 0.08]}),
        ),
        0.8 / 4.0,
    );
    // The card's middle is 36.87° off this axis.
    let spot = |keys| {
        lit_card(
            white(),
            with(json!({"type": "spot", "position": [3, 0, 4], "look_at": [3, 0, 0]}), keys),
        )
    };
    assert_grey(spot(json!({"angle": 36})), 0.0);
    assert_grey(spot(json!({"angle": 37})), 0.8);
    assert_grey(spot(json!({"angle": 90, "concentration": 3})), 0.8 * 0.512);
    // From cos 60° to cos 0°, 0.8 is 0.6 of the way: 3t² − 2t³ = 0.648.
    assert_grey(spot(json!({"angle": 60, "soft_edge": 60})), 0.8 * 0.648);
}

#[test]
fn area_lights_are_hidden_in_proportion() {
    // A screen halfway up, with its edge at x = 0.25, hides what the light has beyond x = 0.5.
    let screen = json!({"type": "quad", "vertices": [[0.25, -9, 100], [9, -9, 100], [9, 9, 100], [0.25, 9, 100]]});
    let seen = |light, sampler| {
        let tiny = json!({"type": "orthographic", "position": [0, 0, 1], "look_at": [0, 0, 0], "height": 1e-4});
        let light = with(light, json!({"position": [0, 0, 200], "samples": 3}));
        color(
            json!({"camera": tiny, "sampler": {"type": sampler, "samples": 1024}, "objects": [card(white()), screen], "lights": [light]}),
        )
    };
    let segment = (0.5f32.acos() - 0.5 * 0.75f32.sqrt()) / std::f32::consts::PI;
    for sampler in ["jittered", "poisson", "regular"] {
        assert_near(
            seen(json!({"type": "rectangle", "sides": [[2, 0, 0], [0, 1, 0]]}), sampler),
            [0.75; 3],
            0.01,
        );
        assert_near(
            seen(json!({"type": "sphere", "radius": 1}), sampler),
            [1.0 - segment; 3],
            0.01,
        );
    }
}

#[test]
fn each_surface_on_the_way_tints_a_shadow() {
    let under = |material| {
        let below = json!({"type": "orthographic", "position": [0, 0, 0.5], "look_at": [0, 0, 0], "height": 1});
        // The ray runs through the diagonals of both faces, which still count once each.
        color(json!({"camera": below, "objects": [card(white()), slab(material)]}))
    };
    assert_grey(under(white()), 0.0);
    assert_near(under(json!({"transmit": [0.9, 0.5, 0]})), [0.81, 0.25, 0.0], 1e-5);
    assert_grey(under(json!({"transmit": 0.5, "opacity": 0.4})), 0.8 * 0.8);
    assert_grey(under(json!({"transmit": 1, "absorption": 2})), (-1f32).exp());
}

#[test]
fn a_light_that_lies_on_a_surface_is_not_hidden_by_it() {
    let ceiling = json!({"type": "plane", "point": [0, 0, 20], "normal": [0, 0, -1]});
    let image = render(head_on(
        16,
        json!({"objects": [card(white()), ceiling], "lights": [{"type": "point", "position": [3, 1, 20]}]}),
    ));
    assert!(image.pixels().iter().all(|pixel| pixel[0] > 0.9));
}

#[test]
fn mirrors_face_each_other_down_to_the_depth() {
    let mirror = json!({"diffuse": 0, "emission": 1, "reflect": 0.5});
    let objects = json!([
        card(mirror.clone()),
        with(card(mirror), json!({"transform": [{"translate": [0, 0, 11]}]}))
    ]);
    for depth in [1, 2, 5] {
        let Rendering { image, stats, .. } =
            rendering(head_on(1, json!({"objects": objects, "max_depth": depth})));
        assert_grey(rgb(&image, 0, 0), 2.0 - 0.5f32.powi(depth - 1));
        assert_eq!((stats.rays.reflected, stats.rays.refracted), (depth as u64 - 1, 0));
    }
}

#[test]
fn a_tilted_slab_shifts_a_ray_by_snells_law() {
    let ruler = card(glow(json!({"type": "gradient"})));
    let glass = json!({"type": "box", "min": [-3, -3, 0], "max": [3, 3, 1], "material": {"diffuse": 0, "transmit": 1},
        "transform": [{"rotate": {"degrees": 45}}, {"translate": [0, 0, 4]}]});
    let inside = (0.5f32.sqrt() / 1.5).asin();
    let shift = (std::f32::consts::FRAC_PI_4 - inside).sin() / inside.cos();
    assert_grey(color(json!({"objects": [ruler, glass]})), 0.5 - shift / 2.0);
}

#[test]
fn total_internal_reflection_takes_over_the_transmitted_weight() {
    let sky = json!({"type": "gradient", "colors": [0, 1]});
    let from_inside = |normal: [i32; 3]| {
        let surface = json!({"type": "plane", "normal": normal, "material": {"diffuse": 0, "reflect": 0.1, "transmit": 0.7}});
        rendering(head_on(1, json!({"objects": [surface], "background": sky})))
    };
    // At 45°, past the critical angle of 41.8°, the ray is turned straight up.
    let Rendering { image, stats, .. } = from_inside([0, -1, -1]);
    assert_grey(rgb(&image, 0, 0), 0.8);
    assert_eq!((stats.rays.reflected, stats.rays.refracted), (1, 0));
    assert_eq!(from_inside([0, -1, -2]).stats.rays.refracted, 1);
}

#[test]
fn fresnel_absorption_and_opacity() {
    let before_a_lamp = |material| {
        color(
            json!({"objects": [card(glow(json!(1))), slab(with(json!({"diffuse": 0}), material))], "max_depth": 20}),
        )
    };
    // With all its inner reflections a slab passes (1 − R)/(1 + R), and R is 0.04.
    assert_grey(before_a_lamp(json!({"transmit": 1, "fresnel": true})), 0.96 / 1.04);
    assert_near(
        before_a_lamp(json!({"transmit": 1, "absorption": [0, 1, 4]})),
        [1.0, (-0.5f32).exp(), (-2f32).exp()],
        1e-4,
    );
    assert_grey(before_a_lamp(json!({"opacity": 0.25, "emission": 8})), 2.0 + 0.75 * (2.0 + 0.75));
}

#[test]
fn a_thing_inside_a_body_is_seen_through_its_depth() {
    let water = json!({"type": "plane", "point": [0, 0, 2], "normal": [0, 0, 1], "material": {"diffuse": 0, "transmit": 1, "absorption": 0.5}});
    assert_grey(color(json!({"objects": [card(glow(json!(1))), water]})), (-1f32).exp());
}

#[test]
fn flat_gouraud_and_phong_shading_differ_as_defined() {
    // The ray meets the triangle with weights (¼, ¼, ½).
    let shaded = |shading| {
        let mesh = json!({"type": "mesh", "vertices": [[-1, -1, 0], [1, -1, 0], [0, 1, 0]], "faces": [[0, 1, 2]], "shading": shading,
            "normals": [[-0.6, 0, 0.8], [0.6, 0, 0.8], [0, 0.8, 0.6]], "material": white()});
        color(json!({"objects": [mesh]}))
    };
    assert_grey(shaded("flat"), 1.0);
    assert_grey(shaded("gouraud"), 0.7);
    assert_grey(shaded("phong"), unit([0.0, 0.4, 0.7])[2]);
}

#[test]
fn exposure_and_the_background() {
    let scene = json!({"objects": [], "background": "#808080", "image": {"width": 1, "height": 1, "exposure": 2}});
    assert_grey(color(scene), 4.0 * 0.21586);
}

#[test]
fn the_default_rig_lights_the_inside_of_a_room() {
    let room = json!({"type": "box", "min": [-3, -3, -3], "max": [3, 3, 3]});
    let image = render(
        json!({"image": {"width": 5, "height": 5}, "camera": {"position": [0, 0, 1]}, "objects": [room]}),
    );
    assert!(rgb(&image, 2, 2)[0] > 0.3);
}
