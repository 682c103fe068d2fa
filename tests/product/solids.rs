//! The torus, the lathe, the prism, patches and formulas, as a scene gives them.

use crate::support::*;
use lancer::Stage;
use lancer::rasterizer::{Options, Rasterizer};

fn only(object: Value) -> Value {
    json!({"objects": [object]})
}

fn error(object: Value) -> String {
    refusal(Ok(Description::from_json(only(object))))
}

/// The area that an object covers, as seen along z.
fn silhouette(object: Value) -> f32 {
    let scene = json!({"image": {"width": 96, "height": 96, "transparent": true}, "sampler": {"type": "sobol", "samples": 16}});
    let image = render(head_on(96, with(scene, only(object))));
    4.0 * image.pixels().iter().map(|pixel| pixel[3]).sum::<f32>() / image.pixels().len() as f32
}

const FLAT_PATCH: &str = "1\n1 1\n-0.5 -0.5 0\n0.5 -0.5 0\n-0.5 0.5 0\n0.5 0.5 0\n";

#[test]
fn silhouettes_have_their_areas() {
    use std::f32::consts::PI;
    let face_on = json!([{"rotate": {"axis": [1, 0, 0], "degrees": 90}}]);
    let profile = [[0.0, -0.9], [0.8, -0.9], [0.2, 0.6], [0.0, 0.6]];
    let (outline, hole) =
        ([[-0.9, -0.9], [0.9, -0.9], [0.0, 0.9]], [[-0.2, -0.5], [0.2, -0.5], [0.0, 0.0]]);
    for (object, area) in [
        (
            json!({"type": "torus", "radius": 0.7, "tube_radius": 0.2, "transform": face_on}),
            4.0 * PI * 0.7 * 0.2,
        ),
        (
            json!({"type": "torus", "radius": 0.7, "tube_radius": 0.2, "transform": [{"scale": [1, 3, 1]}]}),
            3.0 * (0.56 + PI * 0.04),
        ),
        (json!({"type": "lathe", "profile": profile}), 1.5),
        (
            json!({"type": "prism", "outline": outline, "holes": [hole], "transform": face_on}),
            1.62 - 0.1,
        ),
        (json!({"type": "implicit", "formula": "(x/0.9)^2 + (y/0.5)^2 + z^2 - 1"}), PI * 0.45),
    ] {
        assert_near([silhouette(object)], [area], 2e-3);
    }
}

#[test]
fn the_curved_shapes_refract_as_the_sphere_does() {
    let arc = (0..=48)
        .map(|step| (std::f64::consts::PI * f64::from(step) / 48.0).sin_cos())
        .map(|(sin, cos)| [0.8 * sin, 0.8 * cos]);
    let picture = |object: Value| {
        let glass = json!({"material": {"diffuse": 0, "transmit": 1, "fresnel": true, "absorption": [0.2, 0.5, 1]}});
        render(head_on(
            40,
            json!({"background": {"type": "gradient", "colors": [0, 1]}, "objects": [with(object, glass)]}),
        ))
    };
    let sphere = picture(json!({"type": "sphere", "radius": 0.8}));
    for object in [
        json!({"type": "lathe", "smooth": true, "profile": Vec::from_iter(arc)}),
        json!({"type": "implicit", "formula": "x^2 + y^2 + z^2 - 0.64"}),
    ] {
        assert_eq!(share_differing(&picture(object), &sphere, 0.01), 0.0);
    }
}

#[test]
fn a_displacement_thickens_a_torus_or_a_lathe_even_as_an_operand() {
    let material = json!({"displacement": {"texture": {"type": "checker", "colors": [1, 1]}, "height": 0.1, "edge_length": 0.03}});
    let torus = json!({"type": "torus", "radius": 0.7, "tube_radius": 0.2});
    for (object, depth) in [
        (torus.clone(), 9.0),
        (json!({"type": "lathe", "profile": [[0, -1], [0.5, -1], [0.5, 1], [0, 1]]}), 9.4),
        (
            json!({"type": "intersection", "objects": [torus, {"type": "sphere", "radius": 0.7}]}),
            9.2,
        ),
    ] {
        let scene = build(head_on(1, only(with(object, json!({"material": material})))));
        assert_near([stage_of(&scene, Stage::Depth)[0][0]], [depth], 2e-3);
    }
    assert_says(
        &error(json!({"type": "implicit", "formula": "x", "material": material})),
        &["an implicit solid cannot be displaced"],
    );
}

#[test]
fn the_rasteriser_names_what_it_cannot_draw() {
    for (scene, words) in [
        (only(json!({"type": "implicit", "formula": "x"})), "cannot draw the implicit `objects.0`"),
        (
            only(json!({"type": "union", "name": "pair", "objects": [{"type": "box"}]})),
            "cannot draw the union `pair`",
        ),
        (with(only(json!({"type": "box"})), json!({"camera": {"type": "fisheye"}})), "`fisheye`"),
    ] {
        assert_says(
            &Rasterizer::new(&build(scene), &Options::default()).err().unwrap().to_string(),
            &[words],
        );
    }
}

#[test]
fn a_mistake_in_a_formula_is_shown_at_its_column() {
    let folder = Folder::new();
    // The escapes are longer in the file than in the formula.
    for (formula, before) in [
        ("x^2 + sine(y)", "x^2 + "),
        (r"\u03c0\t* sine(y)", r"\u03c0\t* "),
        ("π * sine(y)", "π * "),
    ] {
        let start = r#"{"objects": [{"type": "implicit", "formula": ""#;
        let file = folder.write("s.json", format!("{start}{formula}\"}}]}}"));
        let place = format!("s.json:1:{}", start.len() + before.chars().count() + 1);
        assert_says(
            &refusal(Description::load(file)),
            &["unknown function `sine`", &place, " ^^^^ did you mean `sin`?"],
        );
    }
    assert_says(
        &error(json!({"type": "implicit", "formula": "x + 2y"})),
        &["objects.0.formula, column 6", "2*x"],
    );
    assert_says(
        &warnings(&build(only(json!({"type": "implicit", "formula": "x^2 + 1"})))),
        &["nowhere below 0"],
    );
}

#[test]
fn impossible_shapes_are_refused_at_their_keys() {
    let square = [[0, 0], [4, 0], [4, 4], [0, 4]];
    for (object, words) in [
        (json!({"type": "torus", "radius": 0.1}), ["more than the `radius`", "tube_radius"]),
        (json!({"type": "lathe", "profile": [[1, 0], [-1, 1]]}), ["at least 0", "profile.1.0"]),
        (
            json!({"type": "lathe", "profile": [[0, 0], [0, 1]], "smooth": true}),
            ["no area", "profile"],
        ),
        (
            json!({"type": "lathe", "profile": [[1, 0], [1, 0]], "smooth": true}),
            ["no area", "profile"],
        ),
        (
            json!({"type": "prism", "outline": [[0, 0], [1, 1], [1, 0], [0, 1]]}),
            ["crosses or touches itself", "outline"],
        ),
        (
            json!({"type": "prism", "outline": square, "holes": [[[5, 5], [6, 5], [5, 6]]]}),
            ["outside the outline", "holes.0"],
        ),
        (json!({"type": "prism", "outline": square, "holes": [[]]}), ["three points", "holes.0"]),
        (json!({"type": "bezier"}), ["`file` or `patches`", "objects.0"]),
        (json!({"type": "bezier", "patches": [[[0, 0, 0]]]}), ["16", "patches.0"]),
        (json!({"type": "bezier", "file": "pot.obj"}), [".bpt", "file"]),
        (json!({"type": "implicit", "formula": "x", "max": [1, -1, 1]}), ["length 0", "objects.0"]),
        (json!({"type": "union", "objects": []}), ["no solids", "objects.0.objects"]),
    ] {
        assert_says(&error(object), &words);
    }
}

#[test]
fn patches_come_from_a_bpt_file() {
    let folder = Folder::new();
    for text in
        [FLAT_PATCH.to_owned(), format!("\u{feff}{}", FLAT_PATCH.replace('\n', " \r\n\r\n"))]
    {
        let file = folder.write("p.bpt", text);
        assert_near([silhouette(json!({"type": "bezier", "file": file}))], [1.0], 1e-4);
    }
    for (from, to, words) in [
        ("1\n1 1", "2\n1 1", ["a patch's degree", "p.bpt:"]),
        ("1 1", "1 99", ["from 1 to 15", "p.bpt:2:3"]),
        ("0.5 -0.5 0\n-", "0.5 -0.5 0 1\n-", ["the end of the line", "p.bpt:4:12"]),
        ("0.5 0.5 0\n0.5", "0.5 nan 0\n0.5", ["not finite", "p.bpt:5"]),
    ] {
        assert_says(
            &refusal(Description::load(folder.write("p.bpt", FLAT_PATCH.replacen(from, to, 1)))),
            &words,
        );
    }
}

/// Newell's teapot, whose lid and bottom each end in four collapsed borders.
#[test]
#[ignore = "needs LANCER_TEST_DATA"]
fn the_teapot_in_the_test_data_has_level_poles_and_faces_outward() {
    let teapot = json!({"type": "bezier", "file": crate::data::data("models/teapot.bpt")});
    for (side, depth) in [(1.0, 10.0 - 3.15), (-1.0, 10.0)] {
        let camera = json!({"type": "orthographic", "position": [0, 0, 10.0 * side], "look_at": [0, 0, 0], "height": 1e-3});
        let scene = build(head_on(3, json!({"camera": camera, "objects": [teapot]})));
        stage_of(&scene, Stage::Depth)
            .iter()
            .for_each(|found| assert_near([found[0]], [depth], 1e-3));
        stage_of(&scene, Stage::Normal)
            .iter()
            .for_each(|&normal| assert_near(normal, [0.0, 0.0, side], 0.01));
        assert_eq!(ray_tree(&scene, [0, 0])["hit"]["entering"], true);
    }
}
