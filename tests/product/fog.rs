//! Fog against its formula.

use crate::support::*;
use lancer::Stage;
use lancer::rasterizer::{Algorithm, Options, Rasterizer};

fn foggy(objects: Value) -> Value {
    json!({"fog": {"color": 0.5, "density": 0.1}, "background": 9, "objects": objects})
}

/// What is seen of `color` through this much fog.
fn after(distance: f32, color: f32) -> f32 {
    0.5 + (color - 0.5) * (-0.1 * distance).exp()
}

#[test]
fn fog_takes_its_share_along_every_ray_but_a_shadow_ray() {
    let at = |z: i32, material: Value| {
        with(card(material), json!({"transform": [{"translate": [0, 0, z]}]}))
    };
    for (objects, expected) in [
        (json!([card(json!({"diffuse": 1}))]), after(10.0, 1.0)),
        (json!([at(20, glow(json!(1)))]), 0.5),
        (
            json!([card(json!({"diffuse": 0, "reflect": 0.8})), at(12, glow(json!(2)))]),
            after(10.0, 0.8 * after(12.0, 2.0)),
        ),
        // A cut-out changes nothing, whether it hangs before the wall or lies on it.
        (json!([card(glow(json!(2))), at(3, json!({"opacity": 0}))]), after(10.0, 2.0)),
        (
            json!([card(glow(json!(2))), card(with(glow(json!(1)), json!({"opacity": 0.5})))]),
            after(10.0, 1.5),
        ),
    ] {
        assert_grey(agreed_color_at(0.3, 0.1, foggy(objects)), expected);
    }
}

#[test]
fn explain_the_stages_and_the_rasteriser_account_for_it() {
    let scene = build(head_on(1, foggy(json!([card(json!({"diffuse": 1}))]))));
    let (expected, tree) = (after(10.0, 1.0), ray_tree(&scene, [0, 0]));
    assert_grey(serde_json::from_value(tree["total"].clone()).unwrap(), expected);
    assert_grey(serde_json::from_value(tree["fog"].clone()).unwrap(), after(10.0, 0.0));
    assert_grey(stage_of(&scene, Stage::Emission)[0], after(10.0, 0.0));
    let rasterized =
        Rasterizer::new(&scene, &Options::default()).unwrap().render(Algorithm::ZBuffer);
    assert_grey(rgb(&rasterized.unwrap().image, 0, 0), expected);
}

#[test]
fn a_transparent_background_stays_clear() {
    let image = json!({"image": {"width": 3, "height": 1, "transparent": true}});
    let image = render(head_on(1, with(foggy(json!([card(glow(json!(1)))])), image)));
    assert_eq!(image.pixel(0, 0), [0.0; 4]);
    assert_near(
        image.pixel(1, 0),
        [after(10.0, 1.0), after(10.0, 1.0), after(10.0, 1.0), 1.0],
        1e-5,
    );
}
