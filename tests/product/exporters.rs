//! The habits of the programs that write model files.

use crate::models::{SQUARE, mesh};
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
