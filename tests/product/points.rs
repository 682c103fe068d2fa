//! Point clouds and lines, in the formats that have them.

use crate::models::{mesh, warnings_of};
use crate::support::*;
use std::path::PathBuf;

/// A model under ambient light, so that it shows its colours, with points and lines 0.2 wide.
pub fn thick(file: PathBuf) -> Value {
    let model = json!({"type": "mesh", "file": file, "point_radius": 0.1, "line_radius": 0.1});
    json!({"objects": [model], "lights": [{"type": "ambient"}], "background": 0})
}

/// How far the box around a model reaches along z.
fn depth(file: PathBuf) -> f32 {
    build(mesh(file)).summary().bounds.unwrap()[1][2] as f32
}

#[test]
fn spheres_and_a_tube_give_the_picture_of_the_objects_that_they_stand_for() {
    let sphere = |center, radius, diffuse| json!({"type": "sphere", "center": center, "radius": radius, "material": {"diffuse": diffuse}});
    let (red, blue) = (json!([1, 0, 0]), json!([0, 0, 1]));
    let together = json!([
        {"type": "spheres", "centers": [[-0.5, 0.5, 0], [0.4, 0.5, 0]], "radii": [0.3, 0.45], "colors": [red, blue], "material": {"diffuse": 1}},
        {"type": "tube", "points": [[-0.5, -0.5, 0], [0.1, -0.5, 0], [0.5, -0.5, 0]], "radius": 0.3},
    ]);
    let apart = json!([
        sphere([-0.5, 0.5, 0.0], 0.3, red), sphere([0.4, 0.5, 0.0], 0.45, blue),
        sphere([-0.5, -0.5, 0.0], 0.3, json!(0.8)), sphere([0.5, -0.5, 0.0], 0.3, json!(0.8)),
        {"type": "cylinder", "base": [-0.5, -0.5, 0], "top": [0.5, -0.5, 0], "radius": 0.3},
    ]);
    let [together, apart] =
        [together, apart].map(|objects| render(head_on(47, json!({"objects": objects}))));
    assert_eq!(share_differing(&together, &apart, 1e-3), 0.0);
}

#[test]
fn the_lists_of_spheres_and_tubes_must_fit_together() {
    let cases = [
        (
            json!({"type": "spheres", "centers": [[0, 0, 0]], "radii": [1, 2]}),
            "2 `radii` for 1 centers",
        ),
        (json!({"type": "spheres", "centers": [[0, 0, 0]], "radii": [0]}), "greater than 0"),
        (
            json!({"type": "tube", "points": [[0, 0, 0], [1, 0, 0]], "colors": [1]}),
            "1 `colors` for 2 points",
        ),
        (json!({"type": "tube", "points": [[1, 0, 0], [1, 0, 0]]}), "two points that differ"),
    ];
    for (object, cause) in cases {
        assert_says(&refusal(Ok(Description::from_json(json!({"objects": [object]})))), &[cause]);
    }
}

#[test]
fn obj_points_and_lines_take_their_materials_and_colours() {
    let folder = Folder::new();
    folder.write("a.mtl", "newmtl half\nKd 0.5");
    let text = "mtllib a.mtl\nv -1 0 0 1 0 0\nv 1 0 0 0 0 1\nv 1 1 0 0 1 0\nv 0 1 0\nv 5 5 0\nl 1 2 -3\nusemtl half\np 4\n";
    let scene = thick(folder.write("a.obj", text));
    let places = [(0.5, 0.09), (0.5, 0.11), (1.0, 0.5), (0.0, 1.09), (0.5, 1.0), (5.0, 5.0)];
    let expected = [[0.25, 0.0, 0.75], [0.0; 3], [0.0, 0.5, 0.5], [0.5; 3], [0.0; 3], [0.0; 3]];
    for ((x, y), expected) in places.into_iter().zip(expected) {
        assert_near(color_at(x, y, scene.clone()), expected, 1e-4);
    }
    let without_lines =
        json!({"objects": [{"type": "mesh", "file": folder.path("a.obj"), "line_radius": 0}]});
    assert_eq!(build(without_lines).summary().objects, 1);
    assert_says(
        &refusal(Description::load(folder.write("a.obj", "v 0 0 0\nl 1 2"))),
        &["a.obj:2:5", "no vertex 2"],
    );
}

#[test]
fn the_usual_radius_follows_the_spacing_of_a_scan_and_the_size_of_a_sparse_model() {
    let folder = Folder::new();
    let grid: String =
        (0..40_000).map(|k| format!("v {} {} 0\n", k % 200 * 2, k / 200 * 2)).collect();
    assert_near([depth(folder.write("scan.obj", grid))], [1.5], 1e-6);
    assert_near([depth(folder.write("pair.obj", "v 0 0 0\nv 30 40 0"))], [0.5], 1e-6);
    assert_near([depth(folder.write("line.obj", "v 0 0 0\nv 30 40 0\nl 1 2"))], [0.15], 1e-6);
    assert_near([depth(folder.write("one.obj", "v 3 4 0"))], [0.01], 1e-6);
}

#[test]
fn points_that_are_nowhere_and_curves_are_warned_of() {
    let said =
        warnings_of("a.obj", "v 0 0 0\nv nan 0 0\nv 1 1 0\ncstype bezier\ncurv 0 1 1 3\nend\n");
    assert_says(&said, &["1 of the points and lines", "without its free-form curves"]);
    assert_eq!(said.matches("warning:").count(), 2);
}

const PLY_POINTS: &str = "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float z\n";
const PLY_COLORS: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\n";

#[test]
fn ply_points_edges_and_splats_have_their_colours() {
    let folder = Folder::new();
    let seen = |rest: String| {
        let scene = thick(folder.write("a.ply", format!("{PLY_POINTS}{rest}")));
        [0.0, 0.5].map(|x| color_at(x, 0.0, scene.clone()))
    };
    let colored = "end_header\n0 0 0 255 0 0\n1 0 0 0 0 255\n";
    assert_eq!(seen(format!("{PLY_COLORS}{colored}")), [[1.0, 0.0, 0.0], [0.0; 3]]);
    let edge = "element edge 1\nproperty int vertex1\nproperty int vertex2\n";
    assert_eq!(seen(format!("{PLY_COLORS}{edge}{colored}0 1\n"))[1], [0.5, 0.0, 0.5]);
    assert_eq!(
        seen(format!("{PLY_COLORS}{edge}{PLY_COLORS}{colored}0 1 0 255 0\n"))[1],
        [0.0, 1.0, 0.0]
    );
    let face = "element face 1\nproperty list uchar int vertex_indices\n";
    assert_eq!(seen(format!("{PLY_COLORS}{face}{colored}2 0 1\n"))[1], [0.5, 0.0, 0.5]);

    let splats = "property float f_dc_0\nproperty float f_dc_1\nproperty float f_dc_2\nend_header\n0 0 0 9 0 -9\n1 0 0 0 0 0\n";
    assert_near(seen(splats.to_owned())[0], [1.0, 0.21404, 0.0], 1e-4);
    assert_says(&warnings_of("a.ply", format!("{PLY_POINTS}{splats}")), &["Gaussian splats"]);
}

#[test]
fn xyz_files_are_read_however_their_columns_are_parted_and_ordered() {
    let folder = Folder::new();
    let (orange, grey) = ([1.0, 0.21586, 0.0], [0.8; 3]);
    let forms = [
        ("a.xyz", "0 0 0\r1.5 -2.5 3", grey),
        ("a.xyz", "\u{feff}# scan\n\n0\t0\t0\n1,5\t-2,5\t3 // note\n", grey),
        ("a.xyz", "X;Y;Z\r\n0,0;0,0;0,0\r\n1,5;-2,5;3,0\r\n", grey),
        ("a.xyz", "0, 0, 0, 0, 0, 1\n1.5, -2.5, 3, 0.6, 0, 0.8", grey),
        ("a.xyz", ",x,y,z\n0,0,0,0\n1,1.5,-2.5,3\n,,,", grey),
        ("a.xyzn", "0 0 0 0 0 1\n1.5 -2.5 3 1 0 0", grey),
        ("a.xyzrgb", "0 0 0 0 0 1\n1.5 -2.5 3 1 0.50196 0", orange),
        ("a.xyz", "0,0,0,9,9,9,255\n1.5,-2.5,3,255,128,0,255", orange),
        ("a.xyz", "0 0 0 17 9 9 9\n1.5 -2.5 3 20 255 128 0", orange),
        ("a.xyz", "0 0 0 0 -1 0 9 9 9\n1.5 -2.5 3 0 0 1 255 128 0", orange),
        ("a.pts", "1\n0 0 0 -800 9 9 9\n1\n1.5 -2.5 3 -90 255 128 0", orange),
        ("a.asc", "//B G R Z X Y\n9 9 9 0 0 0\n0 128 255 3 1.5 -2.5", orange),
        (
            "a.xyz",
            "\"id\",\"x\",\"y\",\"z\",\"red\",\"green\",\"blue\"\n1,0,0,0,9,9,9\n2,1.5,-2.5,3,255,128,0",
            orange,
        ),
    ];
    for (name, text, expected) in forms {
        let scene = thick(folder.write(name, text));
        let built = build(scene.clone());
        assert_eq!(warnings(&built), "", "{text}");
        assert_eq!(built.summary().bounds, Some([[-0.1, -2.6, -0.1], [1.6, 0.1, 3.1]]), "{text}");
        assert_near(color_at(1.5, -2.5, scene), expected, 1e-4);
    }
}

#[test]
fn xyz_rows_that_do_not_fit_are_refused_and_unused_columns_are_named() {
    let long = "1 2 3\n".repeat(50_000);
    let cases = [
        (format!("{long}1 2"), ["a.xyz:50001:1", "has 2 numbers"]),
        ("1 2 3\n1 2 x".into(), ["a.xyz:2", "not `x`"]),
        ("1 2\n1 2 3".into(), ["a.xyz:1", "three numbers"]),
        ("2\nwater\nO 0 0 0\nH 0.8 0.6 0".into(), ["a.xyz:3", "molecule"]),
        ("x y z\nn/a 2 3\n1 2 3".into(), ["a.xyz:2", "three numbers"]),
        ("x y z\n1 7 8 9".into(), ["a.xyz:1", "names 3 columns"]),
        ("hello".into(), ["a.xyz", "no points"]),
    ];
    for (text, parts) in cases {
        assert_says(&refusal(Description::load(Folder::new().write("a.xyz", text))), &parts);
    }
    assert_says(&warnings_of("a.xyz", "0 0 0 0.3\n1 1 1 0.7"), &["the columns after the position"]);
    assert_says(&warnings_of("a.pts", "3\n0 0 0\n1 1 1"), &["counts 3 points, but has 2"]);
}
