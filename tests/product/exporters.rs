//! The habits of the programs that write model files.

use crate::models::{FACE, SQUARE, mesh, painted, ply, warnings_of};
use crate::support::*;

const RED: [f32; 3] = [1.0, 0.0, 0.0];
const GREEN: [f32; 3] = [0.0, 1.0, 0.0];

/// The colours of the lower right and the upper left half of the square.
fn halves(scene: Value) -> [[f32; 3]; 2] {
    [color_at(0.5, -0.5, scene.clone()), color_at(-0.5, 0.5, scene)]
}

#[test]
fn a_hash_may_be_part_of_a_name_or_begin_a_comment() {
    let folder = Folder::new();
    folder.image("Map #1.png", [1, 1], |_, _| [0, 255, 0]);
    folder.image("g.png", [1, 1], |_, _| [0, 255, 0]);
    let forms = [
        ("a.mtl", ["M #25", "M #26"], ["M #25", "M #26"], "Map #1.png"),
        ("a.mtl #mine", ["a #red", "b"], ["a", "b #green"], "g.png #-s is x"),
        ("a.mtl # mine", ["a # red", "#b"], ["a # one", "#b ## two"], "-clamp on Map #1.png # old"),
    ];
    for (library, [red, green], [first, second], map) in forms {
        folder.write("a.mtl", format!("newmtl {red}\nKd 1 0 0\nnewmtl {green}\nmap_Kd {map}\n"));
        let text = format!(
            "mtllib {library}\n{SQUARE}usemtl {first}\nf 1 2 3\nusemtl {second}\nf 1 3 4\n"
        );
        let scene = mesh(folder.write("a.obj", text));
        assert_eq!(warnings(&build(scene.clone())), "");
        assert_eq!(halves(scene), [RED, GREEN]);
    }
    let file =
        folder.write("a.obj", format!("{SQUARE}usemtl M #1\nf 1 2 3\nusemtl M #2\nf 1 3 4\n"));
    let materials = json!({"M": {"diffuse": RED}, "M #2": {"diffuse": GREEN}});
    assert_eq!(
        halves(json!({"objects": [{"type": "mesh", "file": file, "materials": materials}]})),
        [RED, GREEN]
    );
}

/// The square under one material of a library that begins with a comment.
fn exported(folder: &Folder, comment: &str, statements: &str) -> Value {
    let scene = painted(folder, "");
    folder.write("my cube.mtl", format!("# {comment}\n\nnewmtl a b\n{statements}\n"));
    with(scene, json!({"background": [0, 0, 1]}))
}

#[test]
fn a_lone_tr_of_1_is_opaque_and_an_invisible_material_is_warned_of() {
    let folder = Folder::new();
    assert_grey(color(exported(&folder, "", "Kd 0.5\nTr 1.000000\nillum 2")), 0.5);
    assert_eq!(color(exported(&folder, "", "Kd 0.5\nTr 1\nillum 6")), [0.0, 0.0, 1.0]);
    let unseen = build(exported(&folder, "", "Kd 0.5\nd 0"));
    assert_says(&warnings(&unseen), &["`a b` is invisible", "square.obj:10"]);
}

#[test]
fn blenders_metalness_and_roughness_give_the_material_that_says_them_outright() {
    let folder = Folder::new();
    folder.image("grey.png", [1, 1], |_, _| [51; 3]);
    let seen = |comment, statements: &str| {
        let scene = exported(&folder, comment, &format!("Kd 0.8 0.1 0.1\nKs 0.5\n{statements}"));
        color(with(scene, json!({"lights": [{"type": "directional", "direction": [0.1, 0, -1]}]})))
    };
    let pairs = [
        ("Ns 0\nKa 0.05\nillum 3", "Pm 0.05\nPr 1"),
        ("Ns 640\nKa 1\nillum 3", "Pm 1\nPr 0.2"),
        ("Ns 640\nKa 0.7\nd 0.5\nillum 6", "Pm 0.7\nPr 0.2\nd 0.5"),
        ("Ka 1\nillum 2\nmap_Ns grey.png", "Ns 640"),
        ("illum 2\nmap_Ns grey.png\nmap_refl grey.png", "Pm 0.2\nPr 0.2"),
    ];
    for (by_blender, outright) in pairs {
        assert_near(seen("Blender 4.2.0 MTL File: 'None'", by_blender), seen("", outright), 1e-3);
    }
    assert!(seen("", "Ns 0\nKa 0.05\nillum 3")[2] > 0.5);
}

#[test]
fn meshlabs_colours_count_once() {
    let folder = Folder::new();
    let colored =
        |line: &str| format!("{line}{}\n", if line.starts_with("v ") { " 1 0.5 0" } else { "" });
    let vertices: String = SQUARE.lines().map(colored).collect();
    let seen = |comment| {
        exported(&folder, comment, "Kd 1 0.5 0");
        let text = format!("mtllib my cube.mtl\n{vertices}usemtl a b\n{FACE}");
        color(mesh(folder.write("square.obj", text)))
    };
    assert_near(seen("Converted by Meshlab Group"), [1.0, 0.21404, 0.0], 1e-4);
    assert_near(seen("by another program"), [1.0, 0.10702, 0.0], 1e-4);
}

#[test]
fn mtl_colours_up_to_255_and_ignored_statements_are_warned_of() {
    let folder = Folder::new();
    let bytes = painted(&folder, "Kd 204 51 0");
    assert_says(&warnings(&build(bytes.clone())), &["my cube.mtl:2:4", "from 0 to 255"]);
    assert_near(color(bytes), [0.8, 0.2, 0.0], 1e-5);
    let lamp = with(
        painted(&folder, "Kd 1\nKa 20"),
        json!({"lights": [{"type": "ambient", "intensity": 0.1}]}),
    );
    assert_grey(color(lamp), 2.0);

    let said = warnings(&build(painted(
        &folder,
        "Ps 0.5\nPc 0.000\nPcr 0.03\nrefl -type sphere a.png\nPs 1",
    )));
    assert_says(&said, &["without the statement `Ps`; the statement `refl`\n"]);
    assert_eq!(said.matches("warning:").count(), 1);

    folder.image("grey.png", [1, 1], |_, _| [255; 3]);
    assert_grey(color(painted(&folder, "map_Kd -mm 0.25 0.5 grey.png")), 0.75);
}

#[test]
fn each_face_of_a_ply_has_the_texture_that_it_numbers() {
    let folder = Folder::new();
    folder.image("r.png", [1, 1], |_, _| [255, 0, 0]);
    folder.image("g.png", [1, 1], |_, _| [0, 255, 0]);
    let seen = |[first, second]: [i32; 2]| {
        let text = format!(
            "ply\nformat ascii 1.0\ncomment TextureFile r.png\ncomment TextureFile g.png\nelement vertex 4\nproperty float x\n\
             property float y\nproperty float z\nproperty float s\nproperty float t\nelement face 2\nproperty list uchar int vertex_indices\n\
             property int texnumber\nend_header\n-1 -1 0 0 0\n1 -1 0 1 0\n1 1 0 1 1\n-1 1 0 0 1\n3 0 1 2 {first}\n3 0 2 3 {second}\n"
        );
        halves(mesh(folder.write("a.ply", text)))
    };
    assert_eq!(seen([1, 0]), [GREEN, RED]);
    assert_eq!(seen([-1, 1]), [[0.8; 3], GREEN]);
}

#[test]
fn rows_beyond_a_plys_counts_and_elements_that_are_not_drawn_are_warned_of() {
    let text = ply("ascii", "\n", "face", &[0, 1, 2]);
    assert_says(
        &warnings_of("a.ply", [&text[..], b"\n3 0 2 3"].concat()),
        &["a.ply:22:1", "goes on after"],
    );
    let binary = ply("binary_little_endian", "\n", "face", &[0, 1, 2]);
    assert_says(
        &warnings_of("a.ply", [&binary[..], &[3, 0, 0]].concat()),
        &["at byte", "goes on after"],
    );
    let padded = warnings_of("a.ply", [&binary[..], b"\r\n\0"].concat());
    assert!(
        padded.contains("without the element `edge`") && !padded.contains("goes on"),
        "{padded}"
    );
}
