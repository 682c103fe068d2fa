//! What a glTF file's nodes place: instances, points and lines, cameras and lights.

use crate::gltf::{GREEN, Gltf, floats};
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
