//! OBJ, MTL, PLY, STL and NFF files.

use crate::support::*;
use std::path::PathBuf;

pub const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
pub const FACE: &str = "f 1/1 2/2 3/3 4/4\n";

pub fn mesh(file: PathBuf) -> Value {
    json!({"objects": [{"type": "mesh", "file": file}]})
}

/// The square under one material of a library.
pub fn painted(folder: &Folder, statements: &str) -> Value {
    folder.write("my cube.mtl", format!("newmtl a b\n{statements}\n"));
    mesh(
        folder.write(
            "square.obj",
            format!("\u{feff}mtllib my cube.mtl\n{SQUARE}usemtl  a b \n{FACE}"),
        ),
    )
}

/// The share of the view that a model covers.
fn coverage(scene: Value) -> f32 {
    rendering(head_on(60, scene)).stats.rays.eye_hits as f32 / 3600.0
}

#[test]
fn a_library_is_read_to_its_end_however_many_of_its_maps_are_missing() {
    let lacking: String = (0..300).map(|k| format!("newmtl m{k}\nmap_Kd gone{k}.png\n")).collect();
    let folder = Folder::new();
    let scene = painted(&folder, &format!("{lacking}newmtl a b\nKd 0 0.5 1"));
    assert_near(color(scene), [0.0, 0.5, 1.0], 1e-5);
}

#[test]
fn obj_syntax_in_all_its_forms() {
    let folder = Folder::new();
    let forms: [&[u8]; 5] = [
        b"# caf\xe9\r\nv -1 -1 0 # note\r\nv 1 -1 \\\r\n 0\r\nv 1 1 0 1.0\r\nv -1 1 0#x\r\ng a b\r\nf 1 2 \\\r\n3 4",
        b"v -1 -1 0\rv 1 -1 0\rv 1 1 0\rv -1 1 0\rf -4 -3 -2 -1#x y\r",
        b"f 1//1 2//1 3//1 4//1\n\tv  -1. -.1e1 +0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvn 0 0 2\n",
        b"v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1/ 2/ 3/\nf 1/0/0 3/0/0 4/0/0\n\x1a",
        &format!("\u{feff}{SQUARE}{FACE}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    ];
    for form in forms {
        let scene = build(head_on(4, mesh(folder.write("A.OBJ", form))));
        assert_eq!(warnings(&scene), "");
        Renderer::new(&scene)
            .render()
            .unwrap()
            .image
            .pixels()
            .iter()
            .for_each(|pixel| assert_near(*pixel, [0.8, 0.8, 0.8, 1.0], 1e-5));
    }
}

#[test]
fn a_concave_face_is_cut_and_mapped_rightly_beside_one_without_vt() {
    let folder = Folder::new();
    // An L that starts at a corner from which a fan would cover the notch.
    let corners = [[1, 0], [0, 0], [0, 1], [-1, 1], [-1, -1], [1, -1]];
    let points: String = corners
        .iter()
        .map(|[x, y]| format!("v {x} {y} 0\nvt {} 0\n", f64::from(x + 1) / 2.0))
        .collect();
    let file = folder.write(
        "l.obj",
        format!("v 5 5 0\nv 6 5 0\nv 5 6 0\nf 1 2 3\n{points}f 4/1 5/2 6/3 7/4 8/5 9/6\nf 1 3 2\n"),
    );
    assert_eq!(coverage(mesh(file.clone())), 0.75);
    let ruled = json!({"objects": [{"type": "mesh", "file": file, "material": glow(json!({"type": "gradient"}))}]});
    for (x, y) in [(0.6, -0.2), (-0.4, 0.7), (-0.8, -0.9)] {
        assert_grey(color_at(x, y, ruled.clone()), (x as f32 + 1.0) / 2.0);
    }
}

#[test]
fn smoothing_groups_and_the_crease_angle_decide_what_is_round() {
    let folder = Folder::new();
    let at_the_ridge = |first: &str, second: &str, keys| {
        let file = folder.write(
            "roof.obj",
            format!("v 0 -1 1\nv 0 1 1\nv -1 0 0\nv 1 0 0\n{first}\nf 1 2 3\n{second}\nf 2 1 4\n"),
        );
        color_at(
            1e-4,
            0.0,
            json!({"objects": [with(json!({"type": "mesh", "file": file, "material": {"diffuse": 1}}), keys)]}),
        )[0]
    };
    let (round, sharp) = (1.0, 0.5f32.sqrt());
    let found = [
        at_the_ridge("s 1", "", json!({})),
        at_the_ridge("s 1", "s 2", json!({})),
        at_the_ridge("s off", "", json!({})),
        at_the_ridge("", "", json!({})),
        at_the_ridge("", "", json!({"crease_angle": 100})),
        at_the_ridge("", "", json!({"shading": "phong"})),
        at_the_ridge("s 1", "", json!({"shading": "flat"})),
    ];
    assert_near(found, [round, sharp, sharp, sharp, round, round, sharp], 1e-3);
}

#[test]
fn mtl_colours_and_maps() {
    let folder = Folder::new();
    folder.image("tex/wood.png", [2, 1], |x, _| [255 * x as u8, 255, 0]);
    let seen = |statements| {
        color_at(0.5, 0.0, with(painted(&folder, statements), json!({"background": [0, 0, 1]})))
    };
    assert_grey(seen("Kd 0.5"), 0.5);
    assert_near(seen("Kd 0.1 0.2 0.3\nKs 0.5 0.5 0.5\nNs 10\nKe 1 0 0"), [1.6, 0.7, 0.8], 1e-4);
    assert_grey(seen("Kd 0.5\nKs 1\nillum 1"), 0.5);
    assert_near(seen("Kd 0\nKs 0.5\nNs 0\nillum 3"), [0.0, 0.0, 0.5], 1e-4);
    assert_grey(seen("Kd 1\nd 1\nTr 1"), 1.0);
    assert_grey(seen("Kd 1\nTr 1\nd 1"), 1.0);
    assert_near(seen("Kd 1\nTr 0.75"), [0.25, 0.25, 1.0], 1e-4);
    assert_near(seen(r"map_Kd .\tex\Wood.PNG"), [1.0, 1.0, 0.0], 1e-4);
    assert_near(
        seen("Kd 0.5\nmap_Kd -o 0.5 C:\\art\\tex\\..\\x.png\nmap_Kd -o 0.5 tex/wood.png"),
        [0.0, 0.5, 0.0],
        1e-4,
    );
    assert_near(seen("map_Kd -s 3 1 1 -clamp on tex/wood.png"), [1.0, 1.0, 0.0], 1e-4);
    assert_near(seen("Kd 1\nmap_d -imfchan b tex/wood.png"), [0.0, 0.0, 1.0], 1e-4);
}

#[test]
fn a_bump_option_is_no_part_of_the_name_and_a_normal_map_is_recognised() {
    let folder = Folder::new();
    folder.image("n.png", [64, 1], |x, _| [4 * x as u8; 3]);
    folder.image("my normals.png", [1, 1], |_, _| [166, 128, 249]);
    let normal = |statement| {
        normal_from(color(with(
            painted(&folder, &format!("Kd 1\n{statement}")),
            json!({"lights": normal_lights()}),
        )))
    };
    // The height is 40 times 0.5% of the model's size, over that size.
    assert_near(normal("bump n.png -bm 40"), unit([-0.2, 0.0, 1.0]), 0.03);
    assert_eq!(normal("bump -bm 40 n.png"), normal("bump n.png -bm 40"));
    assert_near(normal("map_Bump -bm 1 my normals.png"), unit([38.0, 0.0, 121.0]), 1e-3);
}

#[test]
fn a_models_missing_files_warn_and_the_scenes_own_are_errors() {
    let folder = Folder::new();
    let lacking_a_map = painted(&folder, "Kd 0.5\nmap_Kd gone.png");
    assert_says(&warnings(&build(lacking_a_map.clone())), &["gone.png", "my cube.mtl:3:8"]);
    assert_grey(color(lacking_a_map.clone()), 0.5);
    std::fs::remove_file(folder.path("my cube.mtl")).unwrap();
    assert_says(&warnings(&build(lacking_a_map.clone())), &["my cube.mtl", "square.obj:1"]);
    assert_grey(color(lacking_a_map), 0.8);
    assert_says(
        &refusal(Ok(Description::from_json(mesh(folder.path("squre.obj"))))),
        &["cannot find", "`square.obj`?"],
    );
}

#[test]
fn a_scene_overrides_materials_and_fits_and_turns_a_model() {
    let folder = Folder::new();
    let object = painted(&folder, "Kd 0.5")["objects"][0].clone();
    let changed = |keys| json!({"objects": [with(object.clone(), keys)]});
    assert_grey(color(changed(json!({"material": {"diffuse": 0.2}}))), 0.2);
    assert_grey(
        color(changed(
            json!({"material": {"diffuse": 0.2}, "materials": {"a b": {"diffuse": 0.3}}}),
        )),
        0.3,
    );
    assert_says(
        &refusal(Ok(Description::from_json(changed(json!({"materials": {"a c": {}}}))))),
        &["no material `a c`", "`a b`?"],
    );
    assert_eq!(
        build(changed(json!({"fit": 6}))).summary().bounds,
        Some([[-3.0, 0.0, 0.0], [3.0, 6.0, 0.0]])
    );
    let spike = folder.write("spike.obj", "v 0 0 0\nv 1 2 0\nv 0 0 3\nf 1 2 3");
    assert_eq!(
        build(json!({"objects": [{"type": "mesh", "file": spike, "up": "z"}]})).summary().bounds,
        Some([[0.0, 0.0, -2.0], [1.0, 3.0, 0.0]])
    );
}

/// A square of one colour, with a property and an element that are of no interest.
pub fn ply(format: &str, line_break: &str, faces: &str, indices: &[i32]) -> Vec<u8> {
    let header = format!(
        "ply\nformat {format} 1.0\ncomment é\nelement vertex 4\nproperty double x\nproperty float y\nproperty short z\nproperty uchar red\n\
         property uchar green\nproperty uchar blue\nelement edge 1\nproperty list uchar float w\nelement {faces} 1\nproperty list uchar int vertex_indices\nend_header\n"
    );
    let mut bytes = header.replace('\n', line_break).into_bytes();
    let mut put = |text: String, mut little: Vec<u8>| {
        little.reverse();
        bytes.extend(match format {
            "ascii" => text.into_bytes(),
            "binary_big_endian" => little,
            _ => little.into_iter().rev().collect(),
        });
    };
    for (x, y) in [(-1.0f64, -1.0f32), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)] {
        put(format!("{x} "), x.to_le_bytes().into());
        put(format!("{y} "), y.to_le_bytes().into());
        put("-2 ".into(), (-2i16).to_le_bytes().into());
        [255, 128, 0].into_iter().for_each(|channel| put(format!("{channel} "), vec![channel]));
        put(line_break.into(), vec![]);
    }
    put(format!("0{line_break}"), vec![0]);
    put(format!("{}", indices.len()), vec![indices.len() as u8]);
    indices.iter().for_each(|index| put(format!(" {index}"), index.to_le_bytes().into()));
    bytes
}

#[test]
fn ply_in_every_layout_with_faces_or_strips() {
    let folder = Folder::new();
    for format in ["ascii", "binary_little_endian", "binary_big_endian"] {
        for (line_break, faces, indices) in [
            ("\n", "face", &[0, 1, 2, 3][..]),
            ("\r\n", "face", &[3, 0, 1, 2]),
            ("\n", "tristrips", &[0, 1, 3, 2, -1, 1]),
        ] {
            let scene = mesh(folder.write("square.ply", ply(format, line_break, faces, indices)));
            assert_eq!(
                (build(scene.clone()).summary().triangles, coverage(scene.clone())),
                (2, 1.0)
            );
            assert_near(color(scene), [1.0, 0.21586, 0.0], 1e-4);
        }
    }
}

/// A strip of 9000 squares in binary PLY, with a flag before and after each face's corners. Each
/// square is two triangles, but for one that is given whole.
fn long_ply(is_big_endian: bool, whole_square: Option<u32>, last_corner: u32) -> Vec<u8> {
    const SQUARES: u32 = 9000;
    let word = |bits: u32| if is_big_endian { bits.to_be_bytes() } else { bits.to_le_bytes() };
    let mut faces = Vec::new();
    for (square, k) in (0..SQUARES).map(|square| (square, 2 * square)) {
        match whole_square == Some(square) {
            true => faces.push(vec![k, k + 2, k + 3, k + 1]),
            false => faces.extend([vec![k, k + 2, k + 3], vec![k, k + 3, k + 1]]),
        }
    }
    faces.push(vec![0, 2, last_corner]);
    let mut bytes = format!(
        "ply\nformat binary_{}_endian 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n\
         element face {}\nproperty uchar before\nproperty list uchar int vertex_indices\nproperty uchar after\nend_header\n",
        if is_big_endian { "big" } else { "little" },
        2 * SQUARES + 2,
        faces.len()
    )
    .into_bytes();
    for vertex in 0..2 * SQUARES + 2 {
        let position = [(vertex / 2) as f32 / 4500.0 - 1.0, (vertex % 2 * 2) as f32 - 1.0, -2.0];
        bytes.extend(position.into_iter().flat_map(|x| word(x.to_bits())));
    }
    for corners in faces {
        bytes.extend([3, corners.len() as u8]);
        bytes.extend(corners.into_iter().flat_map(word).chain([3]));
    }
    bytes
}

#[test]
fn a_long_binary_ply_is_read_whole_whether_or_not_its_rows_have_one_length() {
    let folder = Folder::new();
    for is_big_endian in [false, true] {
        for whole_square in [None, Some(0), Some(8999)] {
            let scene = mesh(folder.write("a.ply", long_ply(is_big_endian, whole_square, 1)));
            assert_eq!((build(scene.clone()).summary().triangles, coverage(scene)), (18_001, 1.0));
        }
        for (corner, complaint) in [(18_002, "no vertex 18002"), (u32::MAX, "no vertex -1")] {
            let file = folder.write("a.ply", long_ply(is_big_endian, None, corner));
            assert_says(&refusal(Description::load(file)), &[complaint, "at byte"]);
        }
    }
}

#[test]
fn ply_texture_coordinates_on_vertices_or_on_faces() {
    let folder = Folder::new();
    folder.image("t.png", [2, 1], |x, _| [255 * x as u8; 3]);
    let start = "ply\nformat ascii 1.0\ncomment TextureFile t.png\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n";
    let faces = "element face 1\nproperty list uchar int vertex_index\n";
    let on_vertices = format!(
        "{start}property float s\nproperty float t\n{faces}end_header\n-1 -1 0 0 0\n1 -1 0 0.5 0\n0 1 0 1 0\n3 0 1 2\n"
    );
    let on_faces = format!(
        "{start}{faces}property list uchar float texcoord\nend_header\n-1 -1 0\n1 -1 0\n0 1 0\n3 0 1 2 6 0 0 0.5 0 1 0\n"
    );
    for text in [on_vertices, on_faces] {
        assert_grey(color(mesh(folder.write("t.ply", text))), 0.75);
    }
}

pub fn binary_stl(header: &str) -> Vec<u8> {
    let facet =
        [0f32, 0.0, 0.0, -1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes);
    [format!("{header:80}").as_bytes(), &1u32.to_le_bytes(), facet.as_flattened(), &[0, 0]].concat()
}

pub const TEXT_STL: &str = "solid a b\r\n FACET NORMAL nan 0 0\r\n outer loop\r\nvertex -1 -1 0\r\nvertex 1E+000 -1 0\r\nvertex 0 1 0\r\nendloop\r\nendfacet\r\nendsolid";

#[test]
fn stl_as_text_and_as_binary_even_if_that_says_solid() {
    let folder = Folder::new();
    for bytes in [
        TEXT_STL.into(),
        binary_stl("made by a program"),
        binary_stl("solid facet normal"),
        [binary_stl("solid x"), vec![0; 7]].concat(),
    ] {
        assert_near([coverage(mesh(folder.write("t.STL", bytes)))], [0.5], 0.01);
    }
}

pub const NFF: &str = "b 0 0 1 # sky\nv\nfrom 0 0 4 at 0 0 0\nup 0 1 0 angle 90 hither 1 resolution 3 3\nl 0 0 9\nl 0 0 5 0 1 0\n\
    f 1 0.5 0 0.8 0.25 10 0 0\np 3 -1 -1 0 1 -1\n0 0 1 0\ns 0 4 0 -0.1\nc\n4 -1 0 0.1\n4 1 0 0.2\npp 3 9 9 9 0 0 1 8 9 9 0 0 1 9 8 9 0 0 1\n";

#[test]
fn nff_is_shaded_by_its_documented_rules() {
    let folder = Folder::new();
    folder.write("s.nff", NFF);
    let stats = folder.run("render s.nff -o s.ppm --sampler regular --samples 1 --filter box --set image.exposure=-1 --stats -").done().json();
    // The angle spans the centres of the outer rows, so the sphere and the cone are hit as well.
    assert_eq!(stats["rays"]["eye_hits"], 3);
    let white = 0.5f32.sqrt();
    let expected = [0.08 + 1.05 * white, 0.04 + 0.65 * (white + 1.0), 0.25 * white + 0.25]
        .map(|light| (light / 2.0 * 255.0).round() as u8);
    assert_eq!(folder.read("s.ppm")["P6\n3 3\n255\n".len() + 12..][..3], expected);
}

#[test]
fn damaged_models_are_refused_with_the_place_and_the_cause() {
    let folder = Folder::new();
    let ply_with = |from: &str, to: &str| {
        String::from_utf8(ply("ascii", "\n", "face", &[0, 1, 2]))
            .unwrap()
            .replace(from, to)
            .into_bytes()
    };
    let binary = ply("binary_little_endian", "\n", "face", &[0, 1, 2]);
    let cases: [(&str, Vec<u8>, &[&str]); 14] = [
        ("a.obj", b"v 1 2 3\nv 0,5 1 2".into(), &["a.obj:2:3", "decimal comma"]),
        ("a.obj", b"v 1 2\nv 1 2 3".into(), &["a.obj:1", "the line ends"]),
        ("a.obj", b"v 1 2 3\nf 1 1 7".into(), &["a.obj:2:7", "no vertex 7: the file has 1"]),
        ("a.obj", b"v 1 2 3\nf 0 1 1".into(), &["no vertex 0", "counted from 1"]),
        ("a.obj", b"Not found".into(), &["does not seem to be an OBJ"]),
        ("a.ply", ply_with("vertex 4", "vertex 4000000000"), &["4000000000", "cannot fit"]),
        ("a.ply", ply_with("3 0 1 2", "3 0 1 4"), &["a.ply:21", "no vertex 4"]),
        (
            "a.ply",
            ply_with("property short z\n", "property short z\nproperty quad w\n"),
            &["a.ply:8", "`quad`"],
        ),
        ("a.ply", binary[..binary.len() - 2].into(), &["at byte", "cut short"]),
        ("a.stl", binary_stl("x")[..100].into(), &["1 triangles", "cut short"]),
        ("a.stl", TEXT_STL[..TEXT_STL.len() - 30].into(), &["a.stl:", "cut short"]),
        ("a.nff", b"p 2000000000\n0 0 0".into(), &["a.nff:1:3", "limit is 65536"]),
        ("a.nff", b"s 0 0 0 1 1".into(), &["a.nff:1:11", "not a keyword"]),
        ("a.bin", b"\0\x1a\0\x01".into(), &[".obj, .gltf"]),
    ];
    for (name, bytes, parts) in cases {
        assert_says(&refusal(Description::load(folder.write(name, bytes))), parts);
    }
}

#[test]
fn a_long_nff_file_keeps_its_materials_normals_and_line_numbers() {
    // Strips across the view, each in its own red, with every third one's normals tilted.
    let strip = |k: u32| {
        let (left, right) = (f64::from(k) / 20.0 - 1.0, f64::from(k + 1) / 20.0 - 1.0);
        let (kind, normal) = if k.is_multiple_of(3) { ("pp", " 0 0.6 0.8") } else { ("p", "") };
        let corners = [(left, -1), (right, -1), (right, 1), (left, 1)]
            .map(|(x, y)| format!("{x} {y} 0{normal}\n"));
        let hidden = "p 3\n0 0 -1\n1 0 -1\n0 1 -1\n".repeat(1500);
        format!("f {} 0 0 1 0 1 0 1\n{hidden}{kind} 4\n{}", f64::from(k) / 40.0, corners.concat())
    };
    let (folder, text) = (Folder::new(), (0..40).map(strip).collect::<String>());
    let image = render(head_on(
        40,
        json!({"objects": [{"type": "mesh", "file": folder.write("long.nff", &text)}]}),
    ));
    for k in 0..40 {
        assert_near(
            rgb(&image, k, 7),
            [k as f32 / 40.0 * if k % 3 == 0 { 0.8 } else { 1.0 }, 0.0, 0.0],
            1e-5,
        );
    }
    let last_line = format!("long.nff:{}:5", text.lines().count() + 1);
    assert_says(
        &refusal(Description::load(folder.write("long.nff", text + "s 1 x"))),
        &[&last_line],
    );
}

#[test]
fn a_long_obj_file_keeps_its_materials_normals_notches_and_line_numbers() {
    // Notched strips across the view, each in its own red, with every third one's normals tilted.
    // Far more than a chunk of faces out of view lies between a strip's vertices and its face.
    let strip = |k: i32| {
        let x = |half_steps: i32| f64::from(2 * k + half_steps) / 20.0 - 1.0;
        let vertices = [(0, -1.0), (2, -1.0), (2, 1.0), (1, -0.5), (0, 1.0)]
            .map(|(half_steps, y)| format!("v {} {y} 0\n", x(half_steps)));
        let (first, normal) =
            (if k % 2 == 0 { -5 } else { 4 + 5 * k }, ["//-1", "", ""][k as usize % 3]);
        let corners = [0, 1, 2, 3, 4].map(|corner| format!(" {}{normal}", first + corner));
        let unseen = "f 1 \\\r\n2 \\ \n3\n".repeat(10_000);
        format!("usemtl m{k}\n{}vn 0 0.6 0.8\n{unseen}f{}\n", vertices.concat(), corners.concat())
    };
    let folder = Folder::new();
    let reds = (0..20).map(|k| format!("newmtl m{k}\nKd {} 0 0\n", f64::from(k + 1) / 20.0));
    folder.write("reds.mtl", reds.collect::<String>());
    let text = "mtllib reds.mtl\nv 9 0 0\nv 9.1 0 0\nv 9 0.1 0\n".to_owned()
        + &(0..20).map(strip).collect::<String>();
    let image = render(head_on(20, mesh(folder.write("long.obj", &text))));
    for k in 0..20 {
        let red = (k + 1) as f32 / 20.0 * if k % 3 == 0 { 0.8 } else { 1.0 };
        assert_near(rgb(&image, k, 18), [red, 0.0, 0.0], 1e-5);
        assert_grey(rgb(&image, k, 12), 0.0);
    }

    let line = text.lines().count() + 1;
    for (wrong, cause) in [
        ("f 1 2 -104", "no vertex -104"),
        ("f 1 2 104", "the file has 103"),
        ("v 1 2 x", "a number"),
    ] {
        let file = folder
            .write("long.obj", format!("{text}{wrong}\n{}", "f 1 2 3\n".repeat(40_000) + wrong));
        assert_says(&refusal(Description::load(file)), &[&format!("long.obj:{line}:7"), cause]);
    }
}

/// The warnings about a model that is rendered on its own.
pub fn warnings_of(name: &str, bytes: impl AsRef<[u8]>) -> String {
    warnings(&Description::load(Folder::new().write(name, bytes)).unwrap().build().unwrap())
}

#[test]
fn the_colours_and_uncounted_triangles_of_an_stl_are_warned_of() {
    let plain = binary_stl("x");
    assert_eq!(warnings_of("a.stl", [&plain[..], &[0; 60]].concat()), "");
    let long = warnings_of("a.stl", [&plain[..], &plain[84..]].concat());
    assert_says(&long, &["a.stl", "counts 1 triangles, but the file holds 2"]);
    assert_says(&warnings_of("a.stl", binary_stl("COLOR=abcd")), &["without its colours"]);
}

#[test]
fn only_the_inside_of_an_nff_shape_with_negative_radii_is_seen() {
    let folder = Folder::new();
    for around in ["s 0 0 0 -2", "c 0 -3 0 -2 0 3 0 -2"] {
        let text = format!("f 1 0 0 1 0 0 0 1\n{around}\nf 0 1 0 1 0 0 0 1\ns 0 0 0 0.5");
        let scene =
            with(mesh(folder.write("a.nff", text)), json!({"lights": [{"type": "ambient"}]}));
        assert_near(color(scene.clone()), [0.0, 1.0, 0.0], 1e-5);
        assert_near(color_at(1.2, 0.0, scene), [1.0, 0.0, 0.0], 1e-5);
    }
}
