//! Unions, intersections and differences: their faces, their materials and their errors.

use crate::support::*;
use lancer::{Explanation, Stage};

fn combined(operation: &str, objects: Value, keys: Value) -> Value {
    with(json!({"type": operation, "objects": objects}), keys)
}

fn cuboid(min: [f64; 3], max: [f64; 3]) -> Value {
    json!({"type": "box", "min": min, "max": max})
}

fn painted(object: Value, material: Value) -> Value {
    with(object, json!({"material": material}))
}

/// The cube from −1 to 1, less the sphere of radius ½ around the middle of its front.
fn dimpled([cube, ball, whole]: [Value; 3]) -> Value {
    let ball = json!({"type": "sphere", "center": [0, 0, 1], "radius": 0.5, "material": ball});
    combined(
        "difference",
        json!([painted(cuboid([-1.0; 3], [1.0; 3]), cube), ball]),
        json!({"material": whole}),
    )
}

/// A view from no axis, with a floor for shadows and a sky for glass.
fn askew(objects: Value) -> Image {
    let floor = json!({"type": "plane", "point": [0, -2, 0], "material": {"diffuse": {"type": "gradient", "scale": 0.05, "offset": 0.5}}});
    render(head_on(
        96,
        json!({
            "camera": {"position": [2.1, 3.3, 5.7], "look_at": [0, 0, 0]},
            "background": {"type": "gradient", "colors": [0, 1]},
            "max_depth": 8,
            "lights": [{"type": "point", "position": [4.3, 6.1, 3.7]}],
            "objects": [floor, objects],
        }),
    ))
}

#[test]
fn a_cut_face_has_the_cutters_depth_normal_and_map() {
    let scene = json!({"objects": [dimpled(Default::default())]});
    // At x = 0.3 the dimple is 0.4 deep, and its normal points back to the sphere's centre.
    let camera = json!({"type": "orthographic", "position": [0.3, 0, 10], "look_at": [0.3, 0, 0], "height": 0.01});
    let scene = build(head_on(1, with(scene, json!({"camera": camera}))));
    assert_near([stage_of(&scene, Stage::Depth)[0][0]], [9.4], 1e-5);
    assert_near(stage_of(&scene, Stage::Normal)[0], [-0.6, 0.0, 0.8], 1e-5);
    let u = 0.5 + 0.3f32.atan2(-0.4) / std::f32::consts::TAU;
    assert_near(stage_of(&scene, Stage::Uv)[0], [u, 0.5, 0.0], 1e-5);
    assert_eq!(ray_tree(&scene, [0, 0])["hit"]["entering"], true);
}

#[test]
fn a_cut_face_has_the_cutters_material_or_else_that_of_the_whole() {
    let material = |value: Option<f64>| value.map_or(Value::Null, |value| glow(json!(value)));
    for (materials, on_cube, in_dimple) in [
        ([Some(0.1), Some(0.2), Some(0.3)], 0.1, 0.2),
        ([Some(0.1), None, Some(0.3)], 0.1, 0.3),
        ([Some(0.1), None, None], 0.1, 0.1),
        ([None, Some(0.2), None], 0.4, 0.2),
        ([None, None, None], 0.4, 0.4),
    ] {
        let (object, outer) = (dimpled(materials.map(material)), glow(json!(0.4)));
        let instance = |z: i32| json!({"type": "instance", "of": "cube", "material": outer, "transform": [{"translate": [0, 0, z]}]});
        for scene in [
            json!({"objects": [{"type": "group", "objects": [object], "material": outer}]}),
            json!({"definitions": {"cube": object}, "objects": [instance(0), instance(-5)]}),
        ] {
            assert_grey(agreed_color_at(0.8, 0.0, scene.clone()), on_cube);
            assert_grey(agreed_color_at(0.1, 0.0, scene), in_dimple);
        }
    }
}

#[test]
fn a_solid_texture_of_the_whole_runs_on_through_its_cuts() {
    let ramp = glow(json!({"type": "gradient", "space": "object"}));
    let drill = json!({"type": "sphere", "transform": [{"scale": 0.3}, {"rotate": {"degrees": 70}}, {"translate": [0.5, 0, 1]}]});
    let cube = cuboid([-1.0; 3], [1.0; 3]);
    for object in [
        combined("difference", json!([cube, drill]), json!({"material": ramp})),
        combined("difference", json!([painted(cube.clone(), ramp.clone()), drill]), json!({})),
    ] {
        let [whole, cut] = [painted(cube.clone(), ramp.clone()), object]
            .map(|own| agreed_color_at(0.6, 0.1, json!({"objects": [own]})));
        assert_near(cut, whole, 1e-4);
    }
}

#[test]
fn a_bump_on_a_cut_face_rises_out_of_the_solid() {
    // The floor of a pocket is the back of the box that cut it. It rises towards +x, so it leans
    // towards −x.
    let material = json!({"diffuse": 1, "bump": {"texture": {"type": "gradient", "space": "object"}, "height": 0.2}});
    let object = combined(
        "difference",
        json!([cuboid([-9.0, -9.0, -1.0], [9.0, 9.0, 1.0]), cuboid([-8.0, -8.0, 0.0], [8.0; 3])]),
        json!({"material": material}),
    );
    let color = agreed_color_at(0.4, 0.1, json!({"lights": normal_lights(), "objects": [object]}));
    assert_near(normal_from(color), unit([-0.2, 0.0, 1.0]), 1e-3);
}

#[test]
fn a_union_of_glass_has_no_inner_walls() {
    let glass =
        json!({"diffuse": 0, "transmit": 0.9, "fresnel": true, "absorption": [0.1, 0.3, 0.6]});
    let whole = askew(painted(cuboid([-1.0; 3], [1.0; 3]), glass.clone()));
    for [end, start] in [[0.4, -0.3], [0.1, 0.1]] {
        let halves = json!([cuboid([-1.0; 3], [end, 1.0, 1.0]), cuboid([start, -1.0, -1.0], [1.0; 3]), {"type": "torus", "radius": 0.6}]);
        assert_eq!(
            share_differing(
                &askew(combined("union", halves, json!({"material": glass}))),
                &whole,
                1e-3
            ),
            0.0
        );
    }
}

#[test]
fn coincident_faces_leave_no_skin_or_speckle() {
    let rod =
        |from: f64, to: f64| json!({"type": "cylinder", "base": [0, from, 0], "top": [0, to, 0]});
    let ball = json!({"type": "sphere"});
    // A file in single precision has 0.3 as 0.300000012.
    let rounded = f64::from(0.3f32);
    let slab = json!({"type": "prism", "outline": [[-1, -1], [1, -1], [1, 1], [-1, 1]], "height": rounded});
    let cube = cuboid([-1.0; 3], [1.0; 3]);
    for (object, expected) in [
        (json!(["difference", [rod(-1.0, 1.0), rod(0.2, 1.0)]]), rod(-1.0, 0.2)),
        (
            json!(["difference", [cube, cuboid([-1.0, 0.1, -1.0], [1.0; 3])]]),
            cuboid([-1.0; 3], [1.0, 0.1, 1.0]),
        ),
        (json!(["difference", [cube, cuboid([1.0, -1.0, -1.0], [2.0; 3])]]), cube.clone()),
        (
            json!(["difference", [slab, cuboid([0.0, 0.0, -1.0], [1.0, 0.3, 1.0])]]),
            cuboid([-1.0, 0.0, -1.0], [0.0, 0.3, 1.0]),
        ),
        (
            json!(["difference", [{"type": "union", "objects": [ball, rod(-1.9, -1.5)]}, ball]]),
            rod(-1.9, -1.5),
        ),
        (
            json!(["intersection", [ball, ball, {"type": "implicit", "formula": "x^2 + y^2 + z^2 - 1"}]]),
            ball.clone(),
        ),
        (json!(["union", [painted(ball.clone(), glow(json!(1))), ball]]), ball.clone()),
    ] {
        let tilt = json!({"transform": [{"rotate": {"axis": [1, 2, 3], "degrees": 17}}], "material": {"diffuse": 0.8}});
        let found = askew(combined(object[0].as_str().unwrap(), object[1].clone(), tilt.clone()));
        assert_eq!(share_differing(&found, &askew(with(expected, tilt)), 1e-3), 0.0, "{object}");
    }
}

#[test]
fn a_lens_focuses_where_the_lensmakers_equation_says() {
    let (front, back, thickness, index) = (3.0, 5.0, 0.4, 1.6);
    let power = (index - 1.0)
        * (1.0 / front + 1.0 / back - (index - 1.0) * thickness / (index * front * back));
    let behind_lens = (1.0 - (index - 1.0) * thickness / (index * front)) / power;
    let spheres = json!([
        {"type": "sphere", "center": [0, 0, thickness - front], "radius": front},
        {"type": "sphere", "center": [0, 0, back], "radius": back},
    ]);
    let scene = build(head_on(
        1,
        json!({
            "camera": {"type": "orthographic", "position": [0.02, 0, 10], "look_at": [0.02, 0, 0], "height": 0.001},
            "objects": [combined("intersection", spheres, json!({"material": {"diffuse": 0, "transmit": 1, "ior": index}}))],
        }),
    ));
    let leaving = &ray_tree(&scene, [0, 0])["children"][0]["children"][0];
    let [x, z, dx, dz] = [("origin", 0), ("origin", 2), ("direction", 0), ("direction", 2)]
        .map(|(key, k)| leaving[key][k].as_f64().unwrap());
    let focus = z - x * dz / dx;
    assert!((focus + behind_lens).abs() < 1e-3, "{focus}, and not {behind_lens} behind");
}

#[test]
fn a_camera_and_its_light_can_be_inside_a_carved_body() {
    let tinted = json!({"diffuse": 0, "transmit": 1, "ior": 1, "absorption": 0.1});
    let wall = painted(cuboid([-1.0, -1.0, -1.0], [1.0, 1.0, 0.0]), json!({"diffuse": 1}));
    // Of the 10 units from the eye to the wall, a hollow takes 3. Likewise for the light.
    for body in
        [json!({"type": "sphere", "radius": 20}), json!({"type": "plane", "point": [0, 20, 0]})]
    {
        let body = combined(
            "difference",
            json!([body, {"type": "sphere", "center": [0, 0, 5], "radius": 1.5}]),
            json!({"material": tinted}),
        );
        let scene =
            json!({"lights": [{"type": "point", "position": [0, 0, 10]}], "objects": [wall, body]});
        assert_grey(agreed_color_at(0.0, 0.0, scene), (-1.4f32).exp());
    }
}

#[test]
fn planes_alone_enclose_a_polyhedron_with_a_box() {
    let planes = Vec::from_iter((0..8).map(|k| {
        let normal = [1, 2, 4].map(|bit| if k & bit == 0 { 1.0 } else { -1.0 });
        json!({"type": "plane", "normal": normal, "point": [2.0 * normal[0], 0, 0]})
    }));
    let scene =
        build(head_on(1, json!({"objects": [combined("intersection", json!(planes), json!({}))]})));
    let [min, max] = scene.summary().bounds.unwrap().map(|corner| corner.map(|x| x as f32));
    assert_near(min, [-2.0; 3], 1e-6);
    assert_near(max, [2.0; 3], 1e-6);
    assert_near([stage_of(&scene, Stage::Depth)[0][0]], [8.0], 1e-5);
    assert_eq!(scene.summary().objects, 1);
}

#[test]
fn meshes_that_are_closed_only_together_are_one_solid() {
    let corners = [[-1, -1, 0], [1, -1, 0], [0, 1, 0], [0, 0, 1]];
    let triangles = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]
        .map(|face| json!({"type": "triangle", "vertices": face.map(|k| corners[k])}));
    let cut = |count: usize| {
        let operands = json!([{"type": "group", "objects": triangles[..count]}, {"type": "plane", "point": [0, 0, 0.5], "normal": [0, 0, -1]}]);
        head_on(1, json!({"objects": [combined("difference", operands, json!({}))]}))
    };
    assert_near([stage_of(&build(cut(4)), Stage::Depth)[0][0]], [9.5], 1e-5);
    assert_says(
        &refusal(Ok(Description::from_json(cut(3)))),
        &["it is open, along 3 edges", "objects.0.objects.0"],
    );
}

#[test]
fn a_part_of_a_mesh_that_is_inside_out_is_still_there() {
    let vertices =
        [[-1, -1, 0], [1, -1, 0], [0, 1, 0], [0, 0, 1], [3, 0, 0], [9, 0, 0], [3, 6, 0], [3, 0, 6]];
    let faces =
        [[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0], [4, 6, 5], [4, 5, 7], [4, 7, 6], [5, 6, 7]];
    let object = combined(
        "union",
        json!([{"type": "mesh", "vertices": vertices, "faces": faces}]),
        json!({}),
    );
    assert_near(
        [stage_of(&build(head_on(1, json!({"objects": [object]}))), Stage::Depth)[0][0]],
        [9.0],
        1e-5,
    );
}

#[test]
fn a_cutter_is_displaced_by_the_material_that_it_takes() {
    let swelling = json!({"displacement": {"texture": {"type": "checker", "colors": [1, 1]}, "height": 0.1, "edge_length": 0.05}});
    let plain_in_swelling = json!({"type": "group", "material": swelling, "objects": [dimpled([json!({}), Value::Null, Value::Null])]});
    for (object, depth) in
        [(dimpled([swelling, Value::Null, Value::Null]), 9.6), (plain_in_swelling, 9.5)]
    {
        assert_near(
            [stage_of(&build(head_on(1, json!({"objects": [object]}))), Stage::Depth)[0][0]],
            [depth],
            2e-3,
        );
    }
}

#[test]
fn an_open_operand_is_refused_by_name() {
    let flipped = json!({"type": "mesh", "vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], "faces": [[0, 1, 2], [0, 1, 3], [0, 3, 2], [1, 2, 3]]});
    for (operand, words) in [
        (json!({"type": "disc", "name": "lid"}), "the disc `lid` is open"),
        (card(Value::Null), "the quad `objects.0.objects.1` is open"),
        (json!({"type": "cylinder", "caps": false}), "`caps`"),
        (
            json!({"type": "group", "objects": [{"type": "lathe", "profile": [[0, 0], [1, 1]]}]}),
            "on the axis",
        ),
        (flipped, "disagree"),
    ] {
        let scene =
            json!({"objects": [combined("union", json!([{"type": "box"}, operand]), json!({}))]});
        assert_says(&refusal(Ok(Description::from_json(scene))), &[words, "objects.0.objects.1"]);
    }
    let apart = json!([{"type": "box"}, {"type": "sphere", "center": [5, 0, 0]}]);
    assert_says(
        &warnings(&build(json!({"objects": [combined("intersection", apart, json!({}))]}))),
        &["nothing is left"],
    );
}

#[test]
fn definitions_cannot_multiply_or_nest_without_bound() {
    for (copies, levels, words) in [(10, 7, "250000 shapes"), (1, 70, "64 deep")] {
        let instance = |level: u32| json!({"type": "instance", "of": format!("d{level}")});
        let mut definitions = json!({"d0": {"type": "sphere"}});
        for level in 1..levels {
            definitions[format!("d{level}")] =
                combined("union", json!(vec![instance(level - 1); copies]), json!({}));
        }
        let scene = json!({"definitions": definitions, "objects": Vec::from_iter((0..levels).map(instance))});
        assert_says(&refusal(Ok(Description::from_json(scene))), &[words]);
    }
}

#[test]
fn a_changed_operand_is_built_anew() {
    let mut description =
        Description::from_json(head_on(1, json!({"objects": [dimpled(Default::default())]})));
    for (path, value, depth) in [
        ("objects.1.radius", json!(0.5), 9.5),
        ("objects.1.radius", json!(0.7), 9.7),
        ("type", json!("union"), 8.3),
    ] {
        description.set(&format!("objects.0.{path}"), value).unwrap();
        assert_near([stage_of(&description.build().unwrap(), Stage::Depth)[0][0]], [depth], 1e-5);
    }
}

#[test]
fn explain_shows_the_intervals() {
    let mut object = dimpled(Default::default());
    object["objects"]
        .as_array_mut()
        .unwrap()
        .push(json!({"type": "sphere", "center": [1, 1, 1], "radius": 0.1}));
    let text = Explanation::of(&build(head_on(1, json!({"objects": [object]}))), [0, 0], None)
        .unwrap()
        .to_string();
    assert_says(
        &text,
        &[
            "is inside the difference (objects.0) for t in [9.5, 11]",
            "  is inside the box (objects.0.objects.0) for t in [9, 11]",
            "  is inside the sphere (objects.0.objects.1) for t in [8.5, 9.5]",
            "  misses 1 of its 3 operands",
            "hit 1: the sphere (objects.0.objects.1) in the difference (objects.0), from outside",
        ],
    );
}
