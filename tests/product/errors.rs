//! Scene files: saved in any way they load, and wrong in any way they are refused with the place.

use crate::support::*;

fn refused(text: &str) -> String {
    refusal(Description::load(Folder::new().write("scene.json", text)))
}

#[test]
fn an_error_shows_the_line_the_key_and_a_suggestion() {
    let text = refused(
        "{\"objects\": [\n  {\"type\": \"sphere\", \"center\": [0,1,0], \"raduis\": 1}\n]}",
    );
    assert_says(
        &text,
        &[
            "error: unknown key `raduis` in a sphere",
            "scene.json:2:41",
            "^^^^^^^^ did you mean `radius`?",
        ],
    );
}

#[test]
fn all_errors_come_in_one_run_in_the_order_of_the_file() {
    let text = r#"{
        "camera": {"fov": 200},
        "textures": {"t": {"type": "image", "file": "none.png"}},
        "materials": {"gold": {"difuse": 1, "specular": "tt"}},
        "objects": [
            {"type": "spere"},
            {"type": "sphere", "material": "golf"},
            {"type": "quad"},
            {"type": "plane", "normal": [0, 0, 0]}
        ]}"#;
    let error =
        Description::load(Folder::new().write("scene.json", text)).unwrap().build().err().unwrap();
    let lines: Vec<_> =
        error.diagnostics().iter().map(|diagnostic| diagnostic.position().unwrap().0).collect();
    assert_eq!(lines, [2, 3, 4, 4, 6, 7, 8, 9], "{error}");
    assert_says(
        &error.to_string(),
        &[
            "less than 180",
            "`none.png`",
            "`diffuse`?",
            "`t`?",
            "`sphere`?",
            "`gold`?",
            "needs `vertices`",
            "length 0",
        ],
    );
}

#[test]
fn each_fault_names_its_cause() {
    let object = |keys: &str| format!(r#"{{"objects": [{{{keys}}}]}}"#);
    let scene = |keys: &str| format!(r#"{{"objects": [], {keys}}}"#);
    let cases = [
        (String::new(), "is empty"),
        ("[]".to_owned(), "must be an object"),
        ("{}".to_owned(), "needs `objects`"),
        (r#"{"objects": [] "max_depth": 3}"#.to_owned(), "not valid JSON"),
        (scene(r#""objects": []"#), "appears twice"),
        (scene(r#""version": 2"#), "format version 2"),
        (scene(r#""max_depth": NaN"#), "not valid JSON"),
        (scene(r#""max_depth": 2.5"#), "a whole number"),
        (scene(r#""max_depth": "3""#), "without quotes"),
        (scene(r#""max_depth": 1e999"#), "too large"),
        (scene(r#""max_depth": 65"#), "is 65, but must be at most 64"),
        (scene(r#""sampler": {"samples": 1e9}"#), "1000000000, but must be at most 65536"),
        (scene(r#""image": {"width": 100000}"#), "100000, but must be at most 32768"),
        (scene(r#""image": {"width": 30000, "height": 30000}"#), "30000 x 30000"),
        (scene(r#""filter": {"type": "box", "sigma": 1}"#), "no `sigma`"),
        (scene(r##""background": "#12345""##), "not a colour"),
        (scene(r#""background": [0,5, 0,5, 1]"#), "decimal comma"),
        (scene(r#""camera": {"type": "orthographic", "fov": 30}"#), "has no `fov`"),
        (scene(r#""camera": {"position": [1, 1, 1], "look_at": [1, 1, 1]}"#), "its own position"),
        (
            scene(r#""lights": [{"type": "spot", "position": [0, 1, 0]}]"#),
            "`direction` or `look_at`",
        ),
        (
            scene(
                r#""lights": [{"type": "point", "position": [0, 1, 0], "attenuation": [0, 0, 0]}]"#,
            ),
            "divide the light by 0",
        ),
        (
            scene(
                r#""definitions": {"a": {"type": "instance", "of": "b"}, "b": {"type": "instance", "of": "a"}}"#,
            ),
            "a → b → a",
        ),
        (object(r#""radius": 1"#), "needs a `type`"),
        (object(r#""type": "sphere", "radius": 0,5"#), "decimal comma"),
        (object(r#""type": "sphere", "radius": -1"#), "greater than 0"),
        (object(r#""type": "sphere", "center": [1, 2]"#), "a list of 3, not a list of 2"),
        (object(r#""type": "sphere", "transform": [{"scale": [1, 0, 1]}]"#), "flattens"),
        (
            object(r#""type": "sphere", "transform": [{"scale": 2, "translate": [1, 0, 0]}]"#),
            "exactly one key",
        ),
        (object(r#""type": "cylinder", "top": [0, 0, 0]"#), "same point"),
        (
            object(r#""type": "quad", "vertices": [[0,0,0], [2,0,0], [0,1,0], [1,1,0]]"#),
            "sides cross",
        ),
        (object(r#""type": "mesh", "vertices": [[0,0,0]], "faces": [[0, 0, 1]]"#), "no vertex 1"),
        (object(r#""type": "mesh", "file": "C:\models\a.obj""#), "write /"),
        (object(r#""type": "mesh", "file": ".""#), "not a file"),
        ("[".repeat(100_000), "nest"),
        (
            format!(
                r#"{{"objects": [{}{}]}}"#,
                r#"{"type": "group", "objects": ["#.repeat(70),
                "]}".repeat(70)
            ),
            "more than 64 deep",
        ),
    ];
    for (text, cause) in cases {
        assert_says(&refused(&text), &[cause, "scene.json"]);
    }
}

#[test]
fn instances_that_multiply_past_the_limit_are_refused_before_they_are_made() {
    let mut definitions = json!({"0": {"type": "sphere"}});
    for level in 1..=12 {
        definitions[level.to_string()] = json!({"type": "group", "objects": vec![json!({"type": "instance", "of": (level - 1).to_string()}); 10]});
    }
    let scene = json!({"definitions": definitions, "objects": [{"type": "instance", "of": "12"}]});
    assert_says(
        &refusal(Ok(Description::from_json(scene))),
        &["1111111111111 instances", "limit is 4000000"],
    );
}

#[test]
fn likely_mistakes_are_warned_of() {
    let warned = |keys| warnings(&build(with(json!({"objects": [{"type": "sphere"}]}), keys)));
    assert_eq!(warned(json!({})), "");
    assert_says(&warned(json!({"lights": []})), &["no light"]);
    assert_says(&warned(json!({"materials": {"spare": {}}})), &["material `spare` is not used"]);
    assert_says(
        &warned(json!({"camera": {"position": [0, 0, 5], "look_at": [0, 0, 9]}})),
        &["nothing seems to be in view"],
    );
    assert_says(
        &warned(json!({"objects": [{"type": "sphere", "material": {"diffuse": [255, 0, 0]}}]})),
        &["#rrggbb"],
    );
}

#[test]
fn a_scene_loads_however_it_was_saved() {
    let folder = Folder::new();
    folder.image("Mes Images/E\u{301}te\u{301}.PNG", [1, 1], |_, _| [255, 0, 0]);
    let text = r#"// Été
        {"$schema": "x", "sampler": {"type": "Regular", "samples": 16.0,}, /* ½ */ "image": {"width": 9e0, "height": 9},
         "objects": [{"type": "SPHERE", "radius": .5, "material": {"model": "Blinn-Phong", "diffuse": 0,
           "emission": {"type": "Image", "file": ".\\mes images\\été.png"}}},]}"#;
    let wide = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let savings = [
        text.as_bytes().to_vec(),
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.chars().map(|letter| letter as u8).collect(),
        wide(u16::to_le_bytes, "\u{feff}"),
        wide(u16::to_be_bytes, "\u{feff}"),
        wide(u16::to_le_bytes, ""),
    ];
    for bytes in savings {
        let scene =
            Description::load(folder.write("Ma scène.JSON", bytes)).unwrap().build().unwrap();
        assert_eq!(scene.summary().samples, 16);
        assert_near(
            rgb(&Renderer::new(&scene).render().unwrap().image, 4, 4),
            [1.0, 0.0, 0.0],
            1e-3,
        );
    }
}

#[test]
fn set_reaches_any_key_and_says_when_it_cannot() {
    let mut description = Description::from_json(json!({"objects": [{"type": "sphere"}]}));
    description.set("objects.1", json!({"type": "box", "material": "a.b"})).unwrap();
    description.set(r"materials.a\.b.diffuse", 0.5).unwrap();
    description.set("objects.0.transform.0.scale", 3).unwrap();
    assert_eq!(description.get("materials"), Some(&json!({"a.b": {"diffuse": 0.5}})));
    assert_eq!(description.build().unwrap().summary().bounds, Some([[-3.0; 3], [3.0; 3]]));
    assert_says(
        &description.set("objects.5.radius", 1).unwrap_err().to_string(),
        &["`objects` is a list of 2"],
    );
    description.set("camera.fvo", 30).unwrap();
    assert_says(&refusal(Ok(description)), &["camera.fvo", "did you mean `fov`?"]);
}

#[test]
fn errors_far_into_a_long_scene_have_their_lines_and_hints() {
    let sphere = |line: usize| match line {
        9000 => r#"{"type": "sphere", "raduis": 2}"#.to_owned(),
        9001 => format!(
            r#"{{"type": "spheres", "centers": [{}[0, "x", 0]]}}"#,
            "[0, 0, 0], ".repeat(5000)
        ),
        _ => format!(r#"{{"type": "sphere", "center": [{line}, 0, 0]}}"#),
    };
    let text =
        format!("{{\"objects\": [\n{}]}}", Vec::from_iter((2..10_000).map(sphere)).join(",\n"));
    let error =
        Description::load(Folder::new().write("s.json", text)).unwrap().build().err().unwrap();
    let places = Vec::from_iter(error.diagnostics().iter().map(lancer::Diagnostic::position));
    assert_eq!(places, [Some((9000, 20)), Some((9001, 55_037))]);
    assert_says(&error.to_string(), &["did you mean `radius`?"]);
}

#[test]
fn a_long_mesh_has_all_its_faces_or_says_which_are_wrong() {
    let strip = |changes: &[(usize, &str)]| {
        let vertices = Vec::from_iter((0..10_002).map(|k| format!("[{}, {}, 0]", k / 2, k % 2)));
        let mut faces = Vec::from_iter((0..10_000).map(|k| format!("[{k}, {}, {}]", k + 1, k + 2)));
        changes.iter().for_each(|&(line, face)| faces[line - 2] = face.to_owned());
        let (vertices, faces) = (vertices.join(", "), faces.join(",\n"));
        let mesh =
            format!("{{\"type\": \"mesh\", \"vertices\": [{vertices}], \"faces\": [\n{faces}]}}");
        let text = format!(r#"{{"objects": [{mesh}]}}"#);
        Description::load(Folder::new().write("s.json", text)).unwrap().build()
    };
    assert_eq!(strip(&[]).unwrap().summary().triangles, 10_000);

    // One vertex too few is likely to make many indices wrong, so only the first is reported.
    let error =
        strip(&[(5000, "[0, 1, 10002]"), (6000, "[0, 1, 10003]"), (9000, "[0, 1]")]).err().unwrap();
    let places = Vec::from_iter(error.diagnostics().iter().map(lancer::Diagnostic::position));
    assert_eq!(places, [Some((5000, 8)), Some((9000, 1))]);
    assert_says(&error.to_string(), &["no vertex 10002", "a list of 2"]);
}
