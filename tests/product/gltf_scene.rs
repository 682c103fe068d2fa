//! What a glTF file's nodes place: instances, points and lines, cameras and lights.

use crate::gltf::{BLUE, GREEN, Gltf, RED, floats};
use crate::points::thick;
use crate::support::*;

pub fn instanced() -> Gltf {
    let mut model = Gltf::square();
    let mut accessor =
        |kind, values: &[f32]| model.accessor(&floats(values), json!({"type": kind, "count": 2}));
    let attributes = json!({
        "TRANSLATION": accessor("VEC3", &[0.0, 0.0, 0.0, 5.0, 0.0, 1.0]),
        "ROTATION": accessor("VEC4", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.5, 0.5]),
        "SCALE": accessor("VEC3", &[1.0, 1.0, 1.0, 3.0, 1.0, 1.0]),
    });
    model.set("/nodes", json!([{"mesh": 0, "scale": [2, 2, 2], "extensions": {"EXT_mesh_gpu_instancing": {"attributes": attributes}}}]))
}

#[test]
fn instances_are_placed_within_their_node() {
    assert_near(instanced().bounds(), [-2.0, -6.0, 0.0, 12.0, 6.0, 2.0], 1e-5);
    assert_says(
        &refusal(instanced().set("/accessors/3/count", json!(1)).load()),
        &["differ in their counts"],
    );
}

#[test]
fn a_hidden_node_hides_the_meshes_and_lights_below_it() {
    let shown = |visible: bool| json!({"KHR_node_visibility": {"visible": visible}});
    let lamp = with(shown(true), json!({"KHR_lights_punctual": {"light": 0}}));
    let nodes = json!([
        {"mesh": 0, "children": [1, 3], "extensions": shown(true)},
        {"children": [2], "extensions": shown(false)},
        {"mesh": 0, "translation": [0, 0, 4], "extensions": lamp},
        {"mesh": 0, "scale": [0, 0, 0]},
    ]);
    let lights = json!({"KHR_lights_punctual": {"lights": [{"type": "point"}]}});
    let description =
        Gltf::square().set("/nodes", nodes).set("/extensions", lights).load().unwrap();
    let scene = description.build().unwrap();
    assert_eq!(
        (scene.summary().triangles, description.get("lights"), &*warnings(&scene)),
        (2, None, "")
    );
}

#[test]
fn points_and_the_three_kinds_of_line_stay_round_under_a_nodes_scale() {
    // The bottom left corner; then the middles of the bottom, right, top and left edges.
    let places = [(-4.09, -1.0), (0.0, -1.09), (4.0, 0.0), (0.0, 1.0), (-4.0, 0.0), (-4.11, -1.0)];
    let drawn = [[1, 0, 0, 0, 0, 0], [1, 1, 0, 1, 0, 0], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 0, 0]];
    let folder = Folder::new();
    for (mode, drawn) in drawn.into_iter().enumerate() {
        let mut model = Gltf::square().set("/nodes/0/scale", json!([4, 1, 1]));
        model.attribute("COLOR_0", "VEC3", &GREEN.repeat(4));
        model.primitive()["mode"] = mode.into();
        let scene = thick(folder.write("m.glb", model.binary()));
        let expected = drawn.map(|is_drawn| if is_drawn == 1 { GREEN } else { [0.0; 3] });
        assert_eq!(places.map(|(x, y)| color_at(x, y, scene.clone())), expected, "mode {mode}");
    }
}

fn unlit([red, green, blue]: [f32; 3]) -> Value {
    json!({"pbrMetallicRoughness": {"baseColorFactor": [red, green, blue, 1]}, "extensions": {"KHR_materials_unlit": {}}})
}

/// A red square, which is blue in the variant `Night`, behind a green one at z = 4.5. From z = 5,
/// the camera `Wide` sees the green one, and that lies before the near plane of the camera `Long`.
pub fn staged() -> Gltf {
    let mut model =
        Gltf::square().set("/materials", json!([unlit(RED), unlit(GREEN), unlit(BLUE)]));
    let green = with(model.primitive().clone(), json!({"material": 1}));
    model.push("meshes", json!({"primitives": [green]}));
    model.primitive()["extensions"] =
        json!({"KHR_materials_variants": {"mappings": [{"material": 2, "variants": [1]}]}});
    let nodes = json!([
        {"mesh": 0, "children": [1, 2, 3]}, {"mesh": 1, "translation": [0, 0, 4.5]},
        {"name": "Long", "camera": 1, "translation": [0, 0, 5]}, {"camera": 0, "translation": [0, 0, 5]},
    ]);
    let cameras = json!([
        {"name": "Wide", "perspective": {"yfov": 1, "znear": 0.01, "aspectRatio": 2}},
        {"perspective": {"yfov": 0.2, "znear": 1}},
    ]);
    let variants =
        json!({"KHR_materials_variants": {"variants": [{"name": "Day"}, {"name": "Night"}]}});
    model.set("/nodes", nodes).set("/cameras", cameras).set("/extensions", variants)
}

#[test]
fn cameras_and_variants_are_listed_and_chosen_by_name_or_number() {
    let folder = Folder::new();
    folder.write("m.glb", staged().binary());
    assert_says(
        &folder.run("check m.glb").done().out,
        &["cameras:   \"Wide\", \"Long\"\nvariants:  \"Day\", \"Night\"\n", "1200 x 600"],
    );
    assert_says(&folder.run("check m.glb --camera 1").done().out, &["800 x 600"]);
    let choices = [
        ("", GREEN),
        ("--camera long", RED),
        ("--camera 1 --variant Day", RED),
        ("--camera Long --variant 1", BLUE),
    ];
    for (options, expected) in choices {
        folder
            .run(&format!(
                "render m.glb -o a.ppm --size 1x1 --filter box --set image.tone=none {options}"
            ))
            .done();
        assert!(
            folder.read("a.ppm").ends_with(&expected.map(|channel| 255 * channel as u8)),
            "{options}"
        );
    }
    folder.run("check m.glb --camera 2").refused(1, &["no camera `2`", "`Wide`, `Long`"]);
    folder
        .write("s.json", r#"{"objects": [{"type": "mesh", "file": "m.glb", "variant": "Nigt"}]}"#);
    folder.run("check s.json").refused(1, &["s.json:1:", "did you mean `Night`?"]);
    folder.run("check s.json --variant Day").refused(1, &["give the mesh a `variant`"]);
}

#[test]
fn the_first_cameras_near_plane_is_in_the_scene_where_it_cuts_something() {
    let near = |znear| {
        let description =
            staged().set("/cameras/0/perspective/znear", json!(znear)).load().unwrap();
        description.get("camera.near").and_then(Value::as_f64)
    };
    assert_eq!([0.01, 0.49, 0.51].map(near), [None, None, Some(0.51)]);
}

#[test]
fn a_spot_light_fades_with_the_square_and_its_range_is_named() {
    let nodes = json!([{"mesh": 0, "children": [1]}, {"translation": [0, 0, 1], "extensions": {"KHR_lights_punctual": {"light": 0}}}]);
    let lights =
        json!({"KHR_lights_punctual": {"lights": [{"type": "spot", "range": 2, "spot": {}}]}});
    let description =
        Gltf::square().set("/nodes", nodes).set("/extensions", lights).load().unwrap();
    assert_says(&warnings(&description.build().unwrap()), &["the range of its lights"]);
    let lit =
        json!({"objects": [card(json!({"diffuse": 1}))], "lights": [description.get("lights.0")]});
    for degrees in [23.0_f64, 31.0] {
        let (cosine, edge) = (degrees.to_radians().cos(), 0.5_f64.sqrt());
        // The slant and the distance dim the light by the cosine cubed.
        let expected = ((cosine - edge) / (1.0 - edge)).powi(2) * cosine.powi(3);
        let share =
            color_at(degrees.to_radians().tan(), 0.0, lit.clone())[0] / color(lit.clone())[0];
        assert_near([share], [expected as f32], 1e-4);
    }
}

#[test]
fn the_texture_coordinates_of_points_are_named_as_ignored() {
    let model = Gltf::square().textured(json!({})).set("/meshes/0/primitives/0/mode", json!(0));
    assert_says(&warnings(&model.load().unwrap().build().unwrap()), &["coordinates of its points"]);
}
