//! Bump maps, normal maps and displacement.

use crate::support::*;

fn white(relief: Value) -> Value {
    with(json!({"diffuse": 1}), relief)
}

fn normal_at(x: f64, y: f64, object: Value) -> [f32; 3] {
    normal_from(color_at(x, y, json!({"objects": [object], "lights": normal_lights()})))
}

fn constant(color: [f32; 3]) -> Value {
    json!({"type": "checker", "colors": [color]})
}

/// The normal map of a slope that leans towards +u and, half as much, towards +v.
fn leaning() -> Value {
    constant(unit([0.4, 0.2, 1.0]).map(|x| (x + 1.0) / 2.0))
}

#[test]
fn bump_normal_map_and_displacement_give_one_ramp_the_same_normal() {
    // It rises 0.5 over the card's width of 2.
    let ramp = json!({"texture": {"type": "gradient"}, "height": 0.5});
    let map = json!({"texture": constant(unit([-0.25, 0.0, 1.0]).map(|x| (x + 1.0) / 2.0))});
    let coarse = with(ramp.clone(), json!({"edge_length": 0.2}));
    for relief in
        [json!({"bump": ramp}), json!({"normal_map": map}), json!({"displacement": coarse})]
    {
        let under = |transform| {
            normal_at(0.1, 0.2, with(card(white(relief.clone())), json!({"transform": transform})))
        };
        assert_near(under(json!([])), unit([-0.25, 0.0, 1.0]), 1e-3);
        assert_near(under(json!([{"scale": [-1, 1, 1]}])), unit([0.25, 0.0, 1.0]), 1e-3);
        assert_near(
            under(json!([{"scale": [2, 1, 3]}, {"rotate": {"axis": [0, 0, 1], "degrees": 90}}])),
            unit([0.0, -0.375, 1.0]),
            1e-3,
        );
        assert_near(under(json!([{"scale": [1, 1, -1]}])), unit([0.25, 0.0, 1.0]), 1e-3);
    }
}

#[test]
fn all_three_combine() {
    let ramp = |height| json!({"texture": {"type": "gradient"}, "height": height});
    let displacement = with(ramp(0.2), json!({"edge_length": 0.2}));
    let map = json!({"texture": constant(unit([-0.1, 0.0, 1.0]).map(|x| (x + 1.0) / 2.0))});
    let all = white(json!({"bump": ramp(0.2), "normal_map": map, "displacement": displacement}));
    assert_near(normal_at(0.1, 0.2, card(all)), unit([-0.3, 0.0, 1.0]), 0.01);
}

#[test]
fn bumps_and_normal_maps_work_on_every_shape() {
    let slope = white(
        json!({"bump": {"texture": {"type": "gradient", "space": "object", "scale": 0.1, "offset": 0.5}, "height": 3}}),
    );
    let shapes = [
        json!({"type": "sphere"}),
        json!({"type": "sphere", "mapping": "net"}),
        json!({"type": "cylinder", "base": [0, -1, 0]}),
        json!({"type": "cylinder", "base": [0, -1, 0], "top": [0, 1, 0], "transform": [{"rotate": {"axis": [1, 0, 0], "degrees": 90}}]}),
        json!({"type": "box"}),
        json!({"type": "plane", "normal": [0, 0, 1]}),
        json!({"type": "disc", "normal": [0, 0, 1], "mapping": "elliptical"}),
        json!({"type": "triangle", "vertices": [[-1, -1, 0], [1, -1, 0], [-1, 2, 0]]}),
    ];
    for shape in shapes {
        assert_near(
            normal_at(0.0, 0.0, with(shape.clone(), json!({"material": slope}))),
            unit([-0.3, 0.0, 1.0]),
            1e-3,
        );
        let mapped =
            with(shape, json!({"material": white(json!({"normal_map": {"texture": leaning()}}))}));
        assert_near(normal_at(0.0, 0.0, mapped), unit([0.4, 0.2, 1.0]), 1e-3);
    }
}

#[test]
fn a_gentle_slope_shows_no_terraces_at_any_bit_depth() {
    let folder = Folder::new();
    let level = |x: u32| x as f32 / 255.0 / 6.0;
    folder.image("8.png", [256, 1], |x, _| [(level(x) * 255.0).round() as u8; 3]);
    image::ImageBuffer::from_fn(256, 1, |x, _| image::Luma([(level(x) * 65535.0) as u16]))
        .save(folder.path("16.png"))
        .unwrap();
    image::Rgb32FImage::from_fn(256, 1, |x, _| [level(x); 3].into())
        .save(folder.path("32.exr"))
        .unwrap();
    for (name, tolerance) in [("8.png", 0.035), ("16.png", 0.005), ("32.exr", 0.001)] {
        let bump = json!({"bump": {"texture": {"type": "image", "file": folder.path(name)}, "height": 2.4}});
        let picture = render(head_on(
            200,
            json!({"objects": [card(white(bump))], "lights": normal_lights()}),
        ));
        (20..180).for_each(|x| {
            assert_near(normal_from(rgb(&picture, x, 100)), unit([-0.2008, 0.0, 1.0]), tolerance)
        });
    }
}

#[test]
fn strength_convention_and_the_textures_own_turn() {
    let mapped = |keys| {
        normal_at(
            0.1,
            0.2,
            card(white(json!({"normal_map": with(json!({"texture": leaning()}), keys)}))),
        )
    };
    assert_near(mapped(json!({"strength": 0.5})), unit([0.2, 0.1, 1.0]), 1e-3);
    assert_near(mapped(json!({"convention": "DirectX"})), unit([0.4, -0.2, 1.0]), 1e-3);
    assert_near(
        mapped(json!({"texture": with(leaning(), json!({"rotate": 90}))})),
        unit([0.2, -0.4, 1.0]),
        1e-3,
    );
}

#[test]
fn a_normal_map_of_128_128_255_is_flat() {
    let folder = Folder::new();
    let flat =
        json!({"type": "image", "file": folder.image("flat.png", [2, 2], |_, _| [128, 128, 255])});
    assert_near(
        normal_at(0.1, 0.2, card(white(json!({"normal_map": {"texture": flat}})))),
        [0.0, 0.0, 1.0],
        1e-5,
    );
}

#[test]
fn bumps_stand_out_on_a_mesh_whose_u_is_reversed() {
    let square = |uvs| {
        let material = white(json!({"normal_map": {"texture": leaning()}}));
        json!({"type": "mesh", "vertices": [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], "faces": [[0, 1, 2, 3]], "uvs": uvs, "material": material})
    };
    assert_near(
        normal_at(0.1, 0.2, square([[0, 0], [1, 0], [1, 1], [0, 1]])),
        unit([0.4, 0.2, 1.0]),
        1e-3,
    );
    assert_near(
        normal_at(0.1, 0.2, square([[1, 0], [0, 0], [0, 1], [1, 1]])),
        unit([-0.4, 0.2, 1.0]),
        1e-3,
    );
    assert_near(normal_at(0.1, 0.2, square([[1, 1]; 4])), [0.0, 0.0, 1.0], 1e-5);
}

#[test]
fn mikktspace_blends_tangents_across_an_edge() {
    // +u runs along x in one triangle and along (1, 1) in the other; on their edge it bisects the two.
    let mesh = json!({"type": "mesh", "vertices": [[0, -1, 0], [0, 1, 0], [-1, 0, 0], [1, 0, 0]], "faces": [[0, 1, 2], [1, 0, 3]],
        "uvs": [[0, -1], [0, 1], [-1, 0], [1, -1]], "material": white(json!({"normal_map": {"texture": constant([0.65, 0.5, 1.0])}}))});
    let (sin, cos) = 22.5f32.to_radians().sin_cos();
    for x in [-1e-4, 1e-4] {
        assert_near(normal_at(x, 0.0, mesh.clone()), unit([0.3 * cos, 0.3 * sin, 1.0]), 1e-3);
    }
}

#[test]
fn a_mirror_tilted_away_from_a_low_camera_has_no_black_patches() {
    let mirror = json!({"diffuse": 0, "reflect": 1, "normal_map": {"texture": constant([0.5, 0.8536, 0.8536])}});
    let keys = json!({"objects": [{"type": "plane", "material": mirror}], "background": 1, "camera": {"position": [0, 0.3, 5], "look_at": [0, 0, 0]}});
    assert!(render(head_on(48, keys)).pixels().iter().all(|pixel| pixel[0] == 1.0));
}

#[test]
fn displacement_changes_outline_shadow_and_reflection_and_bump_does_not() {
    let raised = json!({"texture": constant([1.0; 3]), "height": 0.3});
    for (key, extra, is_grown) in
        [("bump", json!({}), false), ("displacement", json!({"edge_length": 0.1}), true)]
    {
        let material = json!({"diffuse": 0, key: with(raised.clone(), extra)});
        let ball =
            |z| json!({"type": "sphere", "center": [0, 0, z], "radius": 0.5, "material": material});
        let expected = if is_grown { 0.0 } else { 1.0 };
        assert_grey(color_at(0.75, 0.0, json!({"objects": [ball(0)], "background": 1})), expected);
        assert_grey(
            color_at(0.75, 0.0, json!({"objects": [ball(20), card(json!({"diffuse": 1}))]})),
            expected,
        );
        assert_grey(
            color_at(
                0.75,
                0.0,
                json!({"objects": [ball(20), card(json!({"diffuse": 0, "reflect": 1}))], "background": 1}),
            ),
            expected,
        );
        assert_grey(color_at(0.81, 0.0, json!({"objects": [ball(0)], "background": 1})), 1.0);
    }
}

#[test]
fn vector_displacement_moves_along_the_frame_and_groups_pass_it_on() {
    let material = json!({"displacement": {"texture": constant([1.0, 0.25, 0.75]), "vector": true, "midlevel": 0.5, "height": 2, "edge_length": 0.5}});
    let scene = build(
        json!({"definitions": {"card": card(Value::Null)}, "objects": [{"type": "instance", "of": "card", "material": material}]}),
    );
    assert_eq!(scene.summary().bounds, Some([[0.0, -1.5, 0.5], [2.0, 0.5, 0.5]]));
    assert_eq!(scene.summary().triangles, 32);
}

#[test]
fn a_displaced_solid_shows_no_crack_from_inside() {
    let ramp = json!({"diffuse": 0, "displacement": {"texture": {"type": "gradient"}, "height": 0.4, "edge_length": 0.1}});
    let knot =
        json!({"type": "mesh", "file": project("scenes/meshes/ball.obj"), "shading": "flat"});
    for shape in [
        json!({"type": "sphere"}),
        json!({"type": "box"}),
        json!({"type": "cone", "base": [0, -0.5, 0]}),
        knot,
    ] {
        for target in [[0, 0, -1], [0, 1, 0], [0, -1, 0]] {
            let camera =
                json!({"position": [0, 0, 0], "look_at": target, "up": [1, 0, 0], "fov": 150});
            let picture = render(head_on(
                101,
                json!({"camera": camera, "background": 1, "objects": [with(shape.clone(), json!({"material": ramp}))]}),
            ));
            assert!(picture.pixels().iter().all(|pixel| pixel[0] == 0.0), "{shape}");
        }
    }
}

#[test]
fn a_plane_and_a_huge_tessellation_are_refused() {
    let displaced = |kind, edge| {
        let material = json!({"displacement": {"texture": {"type": "noise"}, "edge_length": edge}});
        refusal(Ok(Description::from_json(
            json!({"objects": [with(kind, json!({"material": material}))]}),
        )))
    };
    assert_says(&displaced(json!({"type": "plane"}), 1.0), &["infinite plane", "quad"]);
    assert_says(&displaced(json!({"type": "sphere"}), 1e-4), &["limit is 20000000", "edge_length"]);
    assert_says(
        &displaced(
            json!({"type": "triangle", "vertices": [[0, 0, 0], [1e6, 0, 0], [0, 1e-3, 0]]}),
            1e-12,
        ),
        &["limit is 20000000"],
    );
}

#[test]
fn a_bump_is_as_steep_far_from_the_origin_of_its_plane() {
    let folder = Folder::new();
    let wave = |x: u32| (127.5 + 127.5 * (f64::from(x) / 64.0 * std::f64::consts::TAU).sin()) as u8;
    let texture =
        json!({"type": "image", "file": folder.image("wave.png", [256, 1], |x, _| [wave(x); 3])});
    let plane = json!({"type": "plane", "normal": [0, 0, 1], "material": {"diffuse": 1, "bump": {"texture": texture, "height": 0.02}}});
    for x in [0.0, 1e3, 1e6] {
        // The height is 0.01·sin(8πx), so its greatest slope is 0.08π.
        let steepest =
            color_at(x + 0.5 / 256.0, 0.0, json!({"objects": [plane], "lights": normal_lights()}));
        let [along, _, up] = normal_from(steepest);
        assert_near([-along / up], [0.08 * std::f32::consts::PI], 0.02);
    }
}

#[test]
fn a_face_that_is_edge_on_to_a_projection_has_no_relief() {
    let texture = json!({"type": "checker", "colors": [[0.9, 0.7, 0.8]]});
    let side = json!({"type": "mesh", "vertices": [[-3, -2, 0], [2, -3, 0], [0.3, 4, 0]], "faces": [[0, 1, 2]],
        "mapping": "planar", "mapping_axis": [1, 2, 0], "material": {"diffuse": 1, "normal_map": {"texture": texture}}});
    let picture = render(head_on(16, json!({"objects": [side]})));
    picture.pixels().iter().for_each(|pixel| assert_near([pixel[0]], [1.0], 1e-5));
}
