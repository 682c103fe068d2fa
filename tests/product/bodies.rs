//! Bodies that nest and overlap, and cameras and lights inside them. Expected values are Beer's law.

use crate::poses::*;
use crate::support::*;

fn water(keys: Value) -> Value {
    glass(with(json!({"ior": 1.33, "absorption": 0.5}), keys))
}

/// What is left after this distance in [`water`].
fn after(distance: f32) -> f32 {
    (-0.5 * distance).exp()
}

/// A white light source to look at, at z = 0.
fn lamp() -> Value {
    card(glow(json!(1)))
}

/// A white floor at z = 0, which a camera just above it sees, under one light.
fn lit_floor(light: Value, mut objects: Vec<Value>) -> Value {
    objects.push(card(json!({"diffuse": 1})));
    let camera = json!({"type": "orthographic", "position": [0, 0, 0.5], "look_at": [0, 0, 0], "height": 0.01});
    head_on(3, json!({"objects": objects, "camera": camera, "lights": [light]}))
}

fn sun() -> Value {
    json!({"type": "directional", "direction": [0, 0, -1]})
}

fn bulb(height: f64) -> Value {
    json!({"type": "point", "position": [0, 0, height]})
}

/// Things that can be in the water, from z = 2 to z = 3, each with the distance that it keeps dry.
fn things_inside() -> [(Value, f32); 5] {
    let raised =
        |material| with(card(material), json!({"transform": [{"translate": [0, 0, 2.5]}]}));
    [
        (block(0.9, [2.0, 3.0], glass(json!({"ior": 0.75}))), 1.0),
        (block(0.9, [2.0, 3.0], json!({"opacity": 0})), 0.0),
        (raised(json!({"opacity": 0})), 0.0),
        (raised(glass(json!({}))), 0.0),
        (
            with(
                card(glass(json!({}))),
                json!({"transform": [{"mirror": [0, 0, 1]}, {"translate": [0, 0, 2.5]}]}),
            ),
            0.0,
        ),
    ]
}

#[test]
fn each_stretch_is_absorbed_by_the_body_that_fills_it() {
    for (thing, dry) in things_inside() {
        let tank = block(2.0, [1.0, 5.0], water(json!({})));
        assert_always(&from_above(json!([tank, thing, lamp()])), after(4.0 - dry));
        assert_always(&lit_floor(bulb(7.0), vec![tank.clone(), thing.clone()]), after(4.0 - dry));
        let sunk = block(2.0, [-1.0, 5.0], water(json!({})));
        assert_always(&from_above(json!([sunk, thing, lamp()])), after(5.0 - dry));
    }
}

#[test]
fn a_bubble_that_is_flush_with_its_body_fills_its_place() {
    let tank = block(2.0, [1.0, 5.0], water(json!({})));
    for heights in [[4.0, 5.0], [1.0, 2.0]] {
        let bubble = block(1.0, heights, glass(json!({"ior": 0.75})));
        assert_always(&from_above(json!([tank, bubble, lamp()])), after(3.0));
    }
}

#[test]
fn the_camera_may_be_inside_bodies() {
    let sea = json!({"type": "plane", "point": [0, 0, 30], "normal": [0, 0, 1], "material": water(json!({}))});
    let ball = json!({"type": "sphere", "radius": 20, "material": water(json!({}))});
    let lamp = with(lamp(), json!({"transform": [{"translate": [0, 0, 6]}]}));
    for body in [block(20.0, [-20.0, 20.0], water(json!({}))), ball, sea] {
        assert_always(&from_above(json!([body, lamp])), after(4.0));
        let helmet = block(1.0, [9.0, 11.0], glass(json!({"ior": 0.75})));
        assert_always(&from_above(json!([body, helmet, lamp])), after(3.0));
    }
}

#[test]
fn a_view_can_begin_partly_under_water() {
    let sea = json!({"type": "plane", "point": [0, 0.1, 0], "material": water(json!({}))});
    let scene = with(from_above(json!([sea, lamp()])), json!({"image": {"width": 1, "height": 4}}));
    let scene = with(
        scene,
        json!({"camera": {"type": "orthographic", "position": [0, 0, 4], "look_at": [0, 0, 0], "height": 1}}),
    );
    for (label, image) in pictures(&scene) {
        let column = [0, 1, 2, 3].map(|row| image.pixel(0, row)[0]);
        let expected = [1.0, 1.0, after(4.0), after(4.0)];
        assert!(
            (0..4).all(|row| (column[row] - expected[row]).abs() < 1e-4),
            "{label}: {column:?}"
        );
    }
}

#[test]
fn a_light_may_be_inside_a_body() {
    let tank = block(2.0, [1.0, 5.0], water(json!({})));
    let globe = json!({"type": "sphere", "position": [0, 0, 3], "radius": 0.001});
    for light in [bulb(3.0), globe, with(bulb(3.0), json!({"type": "spot", "look_at": [0, 0, 0]}))]
    {
        assert_always(&lit_floor(light, vec![tank.clone()]), after(2.0));
    }
    assert_always(&lit_floor(bulb(5.0), vec![tank]), after(4.0));
    // With camera, floor and light all under water, no ray crosses any surface.
    let all_round = block(9.0, [-9.0, 9.0], water(json!({})));
    assert_always(&lit_floor(bulb(3.0), vec![all_round]), after(3.0 + 0.5));
}

#[test]
fn a_sea_without_a_bottom_is_black_but_a_pane_hides_no_background() {
    let over = |object| with(from_above(json!([object])), json!({"background": 1}));
    assert_always(
        &over(json!({"type": "plane", "normal": [0, 0, 1], "material": water(json!({}))})),
        0.0,
    );
    assert_always(&over(card(water(json!({})))), 1.0);
    // A pane that faces down encloses nothing above it, however far away the light is.
    let pane = with(
        card(water(json!({}))),
        json!({"transform": [{"mirror": [0, 0, 1]}, {"translate": [0, 0, 1]}]}),
    );
    for light in [sun(), bulb(7.0)] {
        assert_always(&lit_floor(light, vec![pane.clone()]), 1.0);
    }
}

#[test]
fn separate_surfaces_of_one_medium_enclose_one_body() {
    let lid = |z: f64, side: i32| json!({"type": "disc", "center": [0, 0, z], "normal": [0, 0, side], "material": water(json!({}))});
    let wall = json!({"type": "cylinder", "base": [0, 0, 1], "top": [0, 0, 3], "caps": false, "material": water(json!({}))});
    assert_always(&from_above(json!([lid(3.0, 1), wall, lid(1.0, -1), lamp()])), after(2.0));
    assert_always(&lit_floor(bulb(2.0), vec![lid(3.0, 1), wall, lid(1.0, -1)]), after(1.0));
}

#[test]
fn the_higher_priority_fills_an_overlap_and_the_others_surface_is_not_there() {
    let clear = |priority: i32| {
        block(1.0, [3.0, 6.0], glass(json!({"transmit": 0.9, "priority": priority})))
    };
    let tinted = |priority: i32| {
        block(2.0, [1.0, 4.0], water(json!({"transmit": 0.8, "priority": priority})))
    };
    for (objects, expected) in [
        (vec![clear(2), tinted(1)], 0.9 * 0.9 * 0.8 * after(2.0)),
        (vec![clear(1), tinted(2)], 0.9 * 0.8 * 0.8 * after(3.0)),
    ] {
        assert_always(&from_above(json!([objects[0], objects[1], lamp()])), expected);
        assert_always(&lit_floor(sun(), objects), expected);
    }
    // Two bodies of one medium are their union.
    let more = block(1.0, [3.0, 6.0], water(json!({"transmit": 0.8, "priority": 1})));
    assert_always(&from_above(json!([more, tinted(1), lamp()])), 0.8 * 0.8 * after(5.0));
}

#[test]
fn bodies_of_one_medium_that_share_an_outer_face_are_their_union() {
    let body = |reach, heights, priority: Value| {
        block(reach, heights, water(json!({"transmit": 0.8, "priority": priority})))
    };
    let whole = [1.0, 5.0];
    for (part, priority) in
        [([3.0, 5.0], json!(1)), ([1.0, 3.0], json!(1)), (whole, json!(1)), (whole, json!(null))]
    {
        let both = vec![body(2.0, whole, priority.clone()), body(1.0, part, priority)];
        assert_always(&from_above(json!([both[0], both[1], lamp()])), 0.8 * 0.8 * after(4.0));
        assert_always(&lit_floor(sun(), both), 0.8 * 0.8 * after(4.0));
    }
    // Without a priority the inner wall stays, but the ray still leaves both bodies at the bottom.
    let both = [body(2.0, whole, json!(null)), body(1.0, [1.0, 3.0], json!(null))];
    assert_always(&from_above(json!([both[0], both[1], lamp()])), 0.8f32.powi(3) * after(4.0));
}

#[test]
fn with_a_priority_the_index_is_absolute() {
    // Head on, an interface between the indices a and b reflects ((a − b)/(a + b))².
    let passes = |a: f32, b: f32| 1.0 - ((a - b) / (a + b)).powi(2);
    let body = |reach, top, ior: f32, priority: Value| {
        block(
            reach,
            [-reach, top],
            glass(json!({"ior": ior, "priority": priority, "fresnel": true})),
        )
    };
    let scene = |inner| {
        with(
            from_above(json!([body(3.0, 5.0, 2.0, json!(1)), inner, lamp()])),
            json!({"max_depth": 3}),
        )
    };
    let outer = passes(1.0, 2.0);
    assert_always(&scene(body(2.0, 3.0, 1.2, json!(2))), outer * passes(2.0, 1.2));
    assert_always(&scene(body(2.0, 3.0, 1.2, json!(null))), outer * passes(2.0, 2.4));
}

#[test]
fn air_of_a_higher_priority_cuts_into_an_opaque_body() {
    let stone = block(2.0, [-2.0, 2.0], json!({"diffuse": 0.5, "priority": 1}));
    let air = |bottom| block(1.0, [bottom, 3.0], glass(json!({"ior": 1, "priority": 2})));
    let under = block(9.0, [-9.0, -8.0], json!({"diffuse": 1}));
    assert_always(&from_above(json!([stone, air(0.0), under])), 0.5);
    assert_always(&from_above(json!([stone, air(-3.0), under])), 1.0);
}
