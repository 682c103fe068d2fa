//! Compressed files, and the formats that are not read.

use crate::gltf::Gltf;
use crate::models::{TEXT_STL, binary_stl, mesh};
use crate::support::*;
use std::io::Write;

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn any_model_or_scene_may_be_compressed_and_so_may_its_library() {
    let folder = Folder::new();
    folder.write("a.mtl.gz", gzip("newmtl m\nKd 0.25"));
    let obj = [gzip("mtllib a.mtl\nv -1 -1 0\nv 1 -1 0\n"), gzip("v 0 1 0\nusemtl m\nf 1 2 3")];
    let files = [
        ("a.obj.gz", obj.concat(), 0.25),
        ("a.STL.GZ", gzip(binary_stl("")), 0.8),
        ("unpacked.stl.gz", TEXT_STL.into(), 0.8),
        ("a.glb.gz", gzip(Gltf::square().binary()), 1.0),
    ];
    for (name, bytes, grey) in files {
        assert_grey(color_at(0.0, 0.1, mesh(folder.write(name, bytes))), grey);
    }
    folder.write("s.json.gz", gzip(r#"{"objects": [{"type": "sphere"}]}"#));
    folder.run("render s.json.gz --size 4x4").done();
    assert!(folder.path("s.png").exists());
}

#[test]
fn compressed_data_that_are_cut_short_or_have_no_end_are_refused() {
    let (folder, whole) = (Folder::new(), gzip(TEXT_STL));
    let cut = folder.write("a.stl.gz", &whole[..whole.len() - 9]);
    assert_says(&refusal(Description::load(cut)), &["a.stl.gz", "cannot be unpacked"]);
    let endless = folder.write("a.obj.gz", gzip(vec![b' '; 1 << 20]).repeat(257));
    assert_says(&refusal(Description::load(endless)), &["a.obj.gz", "limit of 268435456 bytes"]);
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_remedy() {
    let folder = Folder::new();
    let cases: [(&str, &[u8], [&str; 2]); 8] = [
        ("a.FBX", b"Kaydara FBX Binary  \0\x1a\0", ["an FBX file", "assimp export"]),
        ("a.usdz", b"PK\x03\x04\0", ["a USD file", "Blender"]),
        ("a.xml", b"<?xml version=\"1.0\"?>\n<COLLADA>", ["a COLLADA file", "assimp"]),
        ("a.stp", b"ISO-10303-21;\nHEADER;", ["a STEP file", "FreeCAD"]),
        ("a.blend", b"\x28\xb5\x2f\xfd\0", ["a Blender file", "Export"]),
        ("a.obj", b"Kaydara FBX Binary  \0\x1a\0", ["an FBX file", "assimp export"]),
        (
            "a.glb",
            b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n",
            ["Git LFS", "git lfs pull"],
        ),
        ("a.ply", b"\n\n<!DOCTYPE html>\n<html>", ["a web page", "raw file"]),
    ];
    for (name, bytes, [kind, remedy]) in cases {
        let file = folder.write(name, bytes);
        assert_says(&refusal(Description::load(&file)), &[name, kind, remedy]);
        assert_says(&refusal(Ok(Description::from_json(mesh(file)))), &[name, kind, remedy]);
    }
}
