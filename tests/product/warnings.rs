//! What newcomers get wrong: warnings for valid scenes, and hints for invalid ones.

use crate::support::*;

/// The warnings for a ball on a floor, seen and lit from above, with some keys changed.
fn warnings_with(keys: Value) -> String {
    let scene = json!({
        "camera": {"position": [0, 2, 6], "look_at": [0, 1, 0]},
        "lights": [{"type": "ambient"}, {"type": "point", "position": [4, 6, 3]}],
        "objects": [{"type": "plane"}, ball()],
    });
    warnings(&build(with(scene, keys)))
}

fn ball() -> Value {
    json!({"type": "sphere", "center": [0, 1, 0]})
}

fn floors() -> [Value; 5] {
    [
        json!({"type": "plane"}),
        json!({"type": "plane", "normal": [0, -1, 0]}),
        json!({"type": "box", "min": [-9, -0.2, -9], "max": [9, 0, 9]}),
        json!({"type": "disc", "radius": 9}),
        json!({"type": "quad", "vertices": [[-5, 0, 5], [5, 0, 5], [5, 0, -5], [-5, 0, -5]]}),
    ]
}

fn bulb(position: [f64; 3]) -> Value {
    json!([{"type": "ambient"}, {"type": "point", "position": position}])
}

#[test]
fn glass_with_the_default_diffuse() {
    let of =
        |material| warnings_with(json!({"objects": [with(ball(), json!({"material": material}))]}));
    assert_says(
        &of(json!({"transmit": 0.9})),
        &["objects.0.material.transmit", "white", r#""diffuse": 0"#],
    );
    for meant in [
        json!({"transmit": 0.9, "diffuse": 0}),
        json!({"transmit": 0.9, "diffuse": 0.8}),
        json!({"transmit": 0.2}),
    ] {
        assert_eq!(of(meant), "");
    }
}

#[test]
fn a_field_of_view_in_radians() {
    let of = |camera| warnings_with(json!({"camera": camera}));
    assert_says(
        &of(json!({"position": [0, 2, 6], "fov": 0.785})),
        &["camera.fov", "radians", "45 degrees"],
    );
    assert_says(&of(json!({"fov": 1})), &["57 degrees"]);
    assert_says(&of(json!({"position": [0, 2, 20], "fov": 1.57})), &["90 degrees"]);
    let telephoto = json!({"position": [0, 20, 150], "look_at": [0, 1, 0], "fov": 1});
    for floor in floors() {
        assert_eq!(warnings_with(json!({"camera": telephoto, "objects": [floor, ball()]})), "");
    }
    assert_eq!(of(json!({"position": [0, 2, 6], "fov": 5})), "");
}

#[test]
fn a_camera_inside_an_opaque_body() {
    let inside = json!({"position": [0, 1, 0.5], "look_at": [0, 1, -5]});
    let expected = ["camera.position", "the camera is inside the sphere `objects.1`"];
    assert_says(&warnings_with(json!({"camera": inside})), &expected);
    assert_says(&warnings_with(json!({"camera": inside, "lights": null})), &expected);

    let room = |material| json!({"type": "box", "min": [-9, -1, -9], "max": [9, 9, 9], "material": material});
    let furnished = json!([room(json!({})), ball()]);
    let sun = json!([{"type": "directional", "direction": [0, -1, 0]}]);
    assert_says(&warnings_with(json!({"objects": furnished, "lights": sun})), &["inside the box"]);
    for meant in [
        json!({"objects": furnished}),
        json!({"objects": furnished, "lights": null}),
        json!({"objects": [room(glow(json!(1)))], "lights": []}),
        json!({"objects": [room(json!({"diffuse": 0, "transmit": 1})), ball()], "lights": sun}),
    ] {
        assert_eq!(warnings_with(meant), "");
    }
}

#[test]
fn a_camera_under_the_floor() {
    let below = json!({"position": [0, -2, 6], "look_at": [0, 1, 0]});
    for floor in floors() {
        assert_eq!(warnings_with(json!({"objects": [floor, ball()]})), "");
        let text = warnings_with(json!({"objects": [floor, ball()], "camera": below}));
        assert_says(&text, &["the camera is under the floor", "objects.0"]);
    }
    // A ceiling has nothing above it, and one thing alone may be looked at from any side.
    let ceiling = json!({"type": "plane", "point": [0, 3, 0]});
    let low_light = bulb([2.0, -3.0, 5.0]);
    assert_eq!(
        warnings_with(json!({"objects": [ceiling, ball()], "camera": below, "lights": low_light})),
        ""
    );
    assert_eq!(
        warnings_with(json!({"objects": [floors()[2]], "camera": below, "lights": low_light})),
        ""
    );
}

#[test]
fn the_only_light_shut_in_or_under_the_floor() {
    let text = warnings_with(json!({"lights": bulb([0.0, 1.0, 0.0])}));
    assert_says(&text, &["lights.1.position", "the only light is inside the sphere `objects.1`"]);
    for floor in floors() {
        let of = |lights| warnings_with(json!({"objects": [floor, ball()], "lights": lights}));
        assert_says(&of(bulb([1.0, -4.0, 2.0])), &["the only light is under the floor"]);
        let upward = json!([{"type": "directional", "direction": [0.2, 1, 0.3]}]);
        assert_says(&of(upward), &["lights.0.direction", "should point down"]);
    }
    let second =
        json!([{"type": "point", "position": [0, 1, 0]}, {"type": "point", "position": [4, 6, 3]}]);
    assert_eq!(warnings_with(json!({"lights": second})), "");
    let shade = with(ball(), json!({"material": {"diffuse": 0.2, "transmit": 0.8}}));
    assert_eq!(
        warnings_with(json!({"objects": [floors()[0], shade], "lights": bulb([0.0, 1.0, 0.0])})),
        ""
    );
}

#[test]
fn check_and_render_both_show_them() {
    let folder = Folder::new();
    folder.write("s.json", r#"{"objects": [{"type": "sphere", "material": {"transmit": 1}}]}"#);
    for command in ["check s.json", "render s.json --size 8x8"] {
        assert_says(&folder.run(command).done().err, &["warning: `transmit`", "s.json:1:58"]);
    }
}

#[test]
fn the_key_that_was_meant_and_an_example_of_a_rotation() {
    let example = r#"{"rotate": {"axis": [0, 1, 0], "degrees": 45}}"#;
    let turned = |rotate: Value| json!({"transform": [{"rotate": rotate}]});
    for (keys, hint) in [
        (json!({"material": {"color": 1}}), "did you mean `diffuse`?"),
        (json!({"colour": 1}), r#""material": {"diffuse""#),
        (json!({"position": [0, 0, 0]}), "did you mean `center`?"),
        (json!({"type": "plane", "position": [0, 0, 0]}), "did you mean `point`?"),
        (json!({"type": "cone", "position": [0, 0, 0]}), "did you mean `base`?"),
        (json!({"type": "box", "position": [0, 0, 0]}), "did you mean `min`?"),
        (json!({"type": "group", "objects": [], "position": [0, 0, 0]}), r#"[{"translate""#),
        (json!({"material": {"transparency": 0.5}}), "did you mean `transmit`?"),
        (json!({"transparency": 0.5}), "`opacity`"),
        (json!({"rotate": 45}), example),
        (json!({"transform": {"rotate": 45}}), example),
        (turned(json!(45)), example),
        (turned(json!([0, 45, 0])), example),
        (turned(json!({"y": 45})), example),
        (turned(json!({"axis": "y", "degrees": 45})), example),
        (turned(json!({"angle": 45})), "did you mean `degrees`?"),
    ] {
        let scene = json!({"objects": [with(json!({"type": "sphere"}), keys)]});
        assert_says(&refusal(Ok(Description::from_json(scene))), &[hint]);
    }
}
