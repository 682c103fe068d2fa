//! Objects with `"casts_shadow": false`.

use crate::support::*;

#[test]
fn a_bulb_can_surround_its_light_and_is_still_seen() {
    let bulb = json!({"type": "sphere", "center": [3, 0, 4], "material": glow(json!(2))});
    let hidden = |object: Value| with(object, json!({"casts_shadow": false}));
    let instance = json!({"type": "instance", "of": "bulb"});
    let far = with(instance.clone(), json!({"transform": [{"translate": [0, 50, 0]}]}));
    for (lamp, lit) in [
        (instance.clone(), 0.0),
        (hidden(bulb.clone()), 0.8),
        (hidden(instance.clone()), 0.8),
        (hidden(json!({"type": "group", "objects": [instance]})), 0.8),
        (hidden(json!({"type": "union", "objects": [instance]})), 0.8),
        (
            json!({"type": "difference", "objects": [hidden(instance.clone()), {"type": "sphere", "center": [3, 0, 4], "radius": 0.5}]}),
            0.8,
        ),
        (json!({"type": "union", "objects": [hidden(instance.clone()), far]}), 0.8),
    ] {
        let scene = json!({
            "lights": [{"type": "point", "position": [3, 0, 4]}],
            "definitions": {"bulb": bulb},
            "objects": [card(json!({"diffuse": 1})), lamp, far],
        });
        assert_grey(agreed_color_at(0.0, 0.0, scene.clone()), lit);
        assert_grey(agreed_color_at(3.0, 0.0, scene.clone()), 2.0);
        assert_eq!(warnings(&build(head_on(9, scene))).contains("casts_shadow"), lit == 0.0);
    }
}

#[test]
fn a_tinted_body_without_a_shadow_dims_the_view_but_not_the_light() {
    let tinted = json!({"diffuse": 0, "transmit": 1, "ior": 1, "absorption": 0.1});
    let scene = json!({
        "lights": [{"type": "point", "position": [3, 0, 4]}],
        "objects": [card(json!({"diffuse": 1})), {"type": "sphere", "radius": 20, "material": tinted, "casts_shadow": false}],
    });
    assert_grey(agreed_color_at(0.0, 0.0, scene), 0.8 * (-1.0f32).exp());
}
