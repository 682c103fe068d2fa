//! OFF files.

use crate::models::{mesh, warnings_of};
use crate::points::thick;
use crate::support::*;

pub const OFF: &str = "STCOFF\n# a square, and a line\n4 2 0\n-1 -1 0 255 0 0 255 0 0\n1 -1 0 255 0 0 255 1 0\n\
    1 1 0 0 0 255 255 1 1\n-1 1 0 0 0 255 255 0 1\n4 0 1 2 3\n2 0 1\n";

/// A square of two triangles, with this text after each vertex and each face.
fn square(header: &str, vertex: &str, face: &str) -> String {
    let vertices = ["-1 -1", "1 -1", "1 1", "-1 1"].map(|xy| format!("{xy} 0 {vertex}\r\n"));
    format!("{header}\r\n{}\r\n3 0 1 2 {face}\r\n3 0 2 3", vertices.concat())
}

#[test]
fn every_kind_of_header_vertex_and_face() {
    let folder = Folder::new();
    let forms = [
        (square("OFF\n4 2 5", "", ""), [0.8; 3]),
        (square("OFF4 2 0", "# note", ""), [0.8; 3]),
        (square("# no keyword\n4 2", "", ""), [0.8; 3]),
        (square("NOFF 4 2 0", "0 3 4", ""), [0.64; 3]),
        (square("COFF\n4 2 0", "1 0.5 0 1", ""), [1.0, 0.21404, 0.0]),
        (square("CNOFF\n4 2 0", "0 0 1 255 0 0", "0 255 0 255"), [0.0, 1.0, 0.0]),
    ];
    for (text, expected) in forms {
        let scene = mesh(folder.write("a.off", &text));
        assert_eq!(warnings(&build(scene.clone())), "", "{text}");
        assert_near(color_at(0.5, -0.5, scene), expected, 1e-4);
    }
    let file = folder.write("a.off", OFF);
    assert_near(color_at(0.0, 0.5, thick(file.clone())), [0.25, 0.0, 0.75], 1e-5);
    assert_near(color_at(0.0, -1.05, thick(file.clone())), [1.0, 0.0, 0.0], 1e-5);
    let ruled =
        json!({"type": "mesh", "file": file, "material": glow(json!({"type": "gradient"}))});
    assert_grey(color_at(0.5, 0.0, json!({"objects": [ruled]})), 0.75);
}

#[test]
fn wrong_counts_are_refused_or_warned_of() {
    let cases = [
        (square("OFF\n4 3 0", "", ""), "cut short"),
        (square("OFF\n4000000000 2 0", "", ""), "a number"),
        (square("OFF\n3 2 0", "", ""), "a.off:6:1"),
        (square("OFF\n4 2 0", "", "1 1"), "cannot have 2 numbers"),
        (square("4OFF\n4 2 0", "1", ""), "three dimensions"),
        ("OFF\n1 1 0\n0 0 0\n3 0 0 1".to_owned(), "no vertex 1"),
    ];
    for (text, cause) in cases {
        assert_says(&refusal(Description::load(Folder::new().write("a.off", text))), &[cause]);
    }
    assert_says(&warnings_of("a.off", square("OFF\n4 1 0", "", "")), &["a.off:9:1", "goes on"]);
    assert_says(&warnings_of("a.off", square("OFF\n4 2 0", "", "7")), &["colour map"]);
}
