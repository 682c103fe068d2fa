//! Seeded damage to a file of each kind: whatever it does, nothing panics and no NaN is drawn.
//! `LANCER_MUTATIONS=100000 cargo test mutation` tries harder.

use crate::gltf::Gltf;
use crate::gltf_compression::{with_draco, with_meshopt};
use crate::gltf_scene::{instanced, staged};
use crate::models::{NFF, TEXT_STL, binary_stl, ply};
use crate::off::OFF;
use crate::support::*;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Random};

const TOKENS: [&str; 20] = [
    "0",
    "-1",
    "2",
    "1e-40",
    "1e14",
    "1e39",
    "1e308",
    "nan",
    "4294967295",
    "18446744073709551616",
    "0,5",
    "null",
    "[]",
    "{}",
    "\"\"",
    "/",
    "\\\n",
    "#",
    "\u{e9}",
    "",
];

fn damage(bytes: &mut Vec<u8>, random: &mut Random) {
    let at = random.random_range(..bytes.len());
    let end = (at + random.random_range(1..24)).min(bytes.len());
    let is_in_number = |byte: &u8| byte.is_ascii_digit() || b".-".contains(byte);
    match random.random_range(0..10) {
        0 => bytes[at] = random.random(),
        1 => drop(bytes.drain(at..end)),
        2 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
        3 => bytes.truncate(at + 1),
        // Changing a number leaves the syntax whole, and so reaches deeper.
        _ => {
            let start = at + bytes[at..].iter().position(is_in_number).unwrap_or(0);
            let end = start + bytes[start..].iter().take_while(|byte| is_in_number(byte)).count();
            bytes.splice(
                start..end,
                TOKENS[random
                    .random_range(..TOKENS.len())
                    .min(random.random_range(..2 * TOKENS.len()))]
                .bytes(),
            );
        }
    }
    if bytes.is_empty() {
        bytes.push(b' ');
    }
}

/// Damages `name` again and again, and renders `scene`, which is or names that file.
fn survive(folder: &Folder, scene: &str, name: &str, sample: &[u8]) {
    let rounds = std::env::var("LANCER_MUTATIONS").map_or(300, |rounds| rounds.parse().unwrap());
    let mut rendered = 0;
    for seed in 0..rounds {
        let (mut bytes, mut random) = (sample.to_vec(), Random::seed_from_u64(seed));
        (0..=seed % 3).for_each(|_| damage(&mut bytes, &mut random));
        folder.write(name, &bytes);
        let outcome = std::panic::catch_unwind(|| {
            let mut description = Description::load(folder.path(scene))?;
            description.set("image", json!({"width": 6, "height": 6}))?;
            description.set("sampler", json!({"samples": 1}))?;
            description.set("filter", json!({"type": "box"}))?;
            Renderer::new(&description.build()?).render()
        });
        match outcome
            .unwrap_or_else(|_| panic!("seed {seed} panics:\n{}", String::from_utf8_lossy(&bytes)))
        {
            Ok(rendering) => {
                assert!(
                    rendering
                        .image
                        .pixels()
                        .as_flattened()
                        .iter()
                        .all(|value| value.is_finite() && *value >= 0.0),
                    "seed {seed}"
                );
                rendered += 1;
            }
            Err(error) => assert_says(&error.to_string(), &["error: "]),
        }
    }
    assert!(rendered > rounds / 50, "only {rendered} of {name} got as far as rendering");
}

const OBJ: &str = "mtllib a.mtl\nv 0 0 0 1 0 0\nv 2 0 0\nv 1 0.5 0\nv 2 2 0\nv 0 2 1\nvt 0 0\nvt 1 0.5\nvn 0 0 1\nusemtl m\ns 1\nf 1/1 2/2 3/1 4/2 5/1\ns off\nf -1//1 -2//1 -3//1\nl 1 3 5\np 2\n";
const MTL: &str = "newmtl m\nKd 1 0.5 0.2\nKs 0.5\nNs 20\nd 0.8\nNi 1.4\nillum 7\nPr 0.3\nmap_Kd -s 2 2 -o 0.5 t.png\nbump -bm 2 t.png\nnorm -mm 0 1 t.png\n";

#[test]
fn obj_and_mtl() {
    let folder = Folder::new();
    folder.image("t.png", [3, 2], |x, y| [80 * x as u8, 200 * y as u8, 9]);
    folder.write("a.obj", OBJ);
    survive(&folder, "a.obj", "a.mtl", MTL.as_bytes());
    folder.write("a.mtl", MTL);
    survive(&folder, "a.obj", "a.obj", OBJ.as_bytes());
}

#[test]
fn ply_stl_nff_off_and_xyz() {
    let samples = [
        ("a.ply", ply("ascii", "\n", "face", &[0, 1, 2, 3])),
        ("b.ply", ply("binary_big_endian", "\r\n", "tristrips", &[0, 1, 3, 2, -1])),
        ("a.stl", TEXT_STL.into()),
        ("b.stl", binary_stl("solid")),
        ("a.nff", NFF.into()),
        ("a.off", OFF.into()),
        ("a.xyz", "x,y,z,r,g,b\n0,0,0,255,0,0\n1.5,2,-3,9,9,9\n1,2,0.5,0,70,0\n".into()),
    ];
    samples.iter().for_each(|(name, sample)| survive(&Folder::new(), name, name, sample));
}

#[test]
fn gltf() {
    let model = Gltf::square().textured(json!({"magFilter": 9729}));
    survive(&Folder::new(), "a.gltf", "a.gltf", model.embedded().as_bytes());
    survive(&Folder::new(), "a.glb", "a.glb", &model.binary());
    for model in [with_draco(), with_meshopt(), instanced(), staged()] {
        survive(&Folder::new(), "a.glb", "a.glb", &model.binary());
    }
}

#[test]
fn scene() {
    let folder = Folder::new();
    folder.image("t.png", [3, 2], |x, y| [80 * x as u8, 200 * y as u8, 9]);
    let scene = r#"{"camera": {"position": [0, 2, 6], "fov": 40, "aperture": 0.1}, "max_depth": 3,
        "textures": {"t": {"type": "image", "file": "t.png", "filter": "anisotropic", "scale": 2}, "w": {"type": "wood", "stops": [0, 1], "distortion": 1}},
        "materials": {"m": {"diffuse": "t", "transmit": 0.5, "ior": 1.5, "opacity": "w", "bump": {"texture": "w", "height": 1}, "normal_map": {"texture": "t", "strength": 1}}},
        "definitions": {"d": {"type": "cone", "top": [0, 2, 0], "radius": 1, "label": {"material": "m", "angles": [0, 90]}}},
        "lights": [{"type": "sphere", "position": [1, 5, 3], "radius": 1, "samples": 2}, {"type": "spot", "position": [0, 4, 0], "direction": [0, -1, 0]}],
        "objects": [{"type": "instance", "of": "d", "transform": [{"scale": [1, 2, 1]}, {"rotate": {"degrees": 9}}]}, {"type": "instance", "of": "d"},
          {"type": "plane", "normal": [0, 1, 0], "material": "m"}, {"type": "sphere", "center": [1, 1, 1], "radius": 1, "material": "m"},
          {"type": "mesh", "vertices": [[0, 0, 2], [2, 0, 2], [0, 2, 2]], "faces": [[0, 1, 2]], "uvs": [[0, 0], [1, 0], [0, 1]], "material": "m", "fit": 2},
          {"type": "box", "max": [1, 1, 1], "material": {"displacement": {"texture": "w", "edge_length": 1, "height": 0.1}}}]}"#;
    survive(&folder, "s.json", "s.json", scene.as_bytes());
}
