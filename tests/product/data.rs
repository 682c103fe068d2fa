//! Public test data, which is not part of the project. `LANCER_TEST_DATA` names its folder:
//! `LANCER_TEST_DATA=… cargo test -- --ignored data`.

use crate::support::*;
use std::path::{Path, PathBuf};

pub fn data(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("LANCER_TEST_DATA").expect("LANCER_TEST_DATA names the folder"))
        .join(path)
}

/// From Eric Haines' Standard Procedural Databases, version 3.14.
#[test]
#[ignore = "needs LANCER_TEST_DATA"]
fn the_classic_scenes_have_haines_ray_counts() {
    let published = [
        ("balls", &[263_169, 175_095, 0, 954_368][..]),
        // Haines also traced reflections of weight zero in this scene's glass.
        ("gears", &[245_086]),
        ("mount", &[173_125, 354_769, 354_769, 412_922]),
        ("rings", &[263_169, 315_236, 0, 1_085_002]),
        ("teapot", &[161_120, 225_248, 0, 407_656]),
        ("tetra", &[49_788, 0, 0, 46_112]),
        ("tree", &[169_836, 0, 0, 1_097_419]),
    ];
    for (name, counts) in published {
        let mut description = Description::load(data(&format!("spd/{name}.nff"))).unwrap();
        ["image", "sampler", "filter"]
            .into_iter()
            .for_each(|key| description.set(key, head_on(513, json!({}))[key].clone()).unwrap());
        let rays = Renderer::new(&description.build().unwrap()).render().unwrap().stats.rays;
        let found = [rays.eye_hits, rays.reflected, rays.refracted, rays.shadow];
        assert!(
            found.iter().zip(counts).all(|(found, &count)| found.abs_diff(count) <= count / 100),
            "{name}: {found:?}"
        );
        assert!(name != "rings" || rays.eye_hits == 263_169);
    }
}

/// Whether lancer reads a model of this kind. The list of test data holds other formats too.
fn is_readable_format(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
    ["obj", "gltf", "glb", "ply", "stl", "nff", "3mf", "off"]
        .iter()
        .any(|known| extension == *known)
}

#[test]
#[ignore = "needs LANCER_TEST_DATA"]
fn every_listed_file_loads_with_its_triangle_count() {
    let (mut section, mut models, mut images) = ("", 0, 0);
    let listing = std::fs::read_to_string(data("SOURCES.md")).unwrap();
    for line in listing.lines() {
        section = line.strip_prefix("## ").unwrap_or(section);
        let Some(file) = line
            .strip_prefix("| `")
            .map(|rest| data(section).join(rest.split('`').next().unwrap()))
        else {
            continue;
        };
        if section == "textures/" {
            let wrapped = json!({"objects": [card(glow(json!({"type": "image", "file": file})))]});
            assert!(
                render(head_on(9, wrapped)).pixels().iter().any(|pixel| pixel[..3] != [0.0; 3]),
                "{file:?}"
            );
            images += 1;
        } else if is_readable_format(&file)
            && line.rsplit("| ").next().unwrap().contains(" triangle")
        {
            let count =
                line.rsplit("| ").next().unwrap().split(' ').next().unwrap().replace(',', "");
            assert_eq!(
                Description::load(&file).unwrap().build().unwrap().summary().triangles.to_string(),
                count,
                "{file:?}"
            );
            models += 1;
        }
    }
    assert!(models > 50 && images > 20);
}

#[test]
#[ignore = "needs LANCER_TEST_DATA"]
fn compressed_models_and_point_clouds_are_seen_whole() {
    let names = [
        "gltf/lamborghini/scene.glb",
        "gltf/japanese-bridge-garden/scene.glb",
        "gltf/AnisotropyBarnLamp/AnisotropyBarnLamp.gltf",
        "gltf/SimpleInstancing/SimpleInstancing.glb",
        "formats/ply/points.ply",
        "formats/points/points_emptyface.ply",
        "formats/points/points_cloudcompare.xyz",
    ];
    for name in names {
        let scene = build(head_on(
            200,
            json!({"camera": {}, "objects": [{"type": "mesh", "file": data(name), "pbr": true}]}),
        ));
        let mut said = scene.warnings().iter().map(lancer::Diagnostic::message);
        assert!(said.all(|message| message.contains("drawn without KHR_materials_")), "{name}");
        assert!(Renderer::new(&scene).render().unwrap().stats.rays.eye_hits > 10, "{name}");
    }
}

#[test]
#[ignore = "needs LANCER_TEST_DATA"]
fn twin_files_look_alike() {
    let model = |name: &str| {
        render(head_on(
            64,
            json!({"camera": {}, "objects": [{"type": "mesh", "file": data(name)}]}),
        ))
    };
    let picture = |name: &str| {
        render(head_on(
            32,
            json!({"objects": [card(glow(json!({"type": "image", "file": data(name), "filter": "trilinear"})))]}),
        ))
    };
    let twins = [
        (
            model("formats/ply/platonic_shelf_ascii.ply"),
            model("formats/ply/platonic_shelf_big_endian.ply"),
        ),
        (model("formats/stl/Spider_ascii.stl"), model("formats/stl/Spider_binary.stl")),
        (
            model("gltf/BoxTextured/BoxTextured.gltf"),
            model("gltf/BoxTextured/BoxTextured-embedded.gltf"),
        ),
        (model("gltf/Duck/Duck.glb"), model("gltf/Duck/draco/Duck.gltf")),
        (
            model("gltf/RiggedFigure/RiggedFigure.glb"),
            model("gltf/RiggedFigure/draco/RiggedFigure.gltf"),
        ),
        (picture("textures/jpeg/Landscape_1.jpg"), picture("textures/jpeg/Landscape_6.jpg")),
        (picture("textures/png/basn2c08.png"), picture("textures/png/basi2c08.png")),
        (picture("textures/tga/200x32_rgb_bl_raw.tga"), picture("textures/tga/200x32_rgb.png")),
        (picture("textures/tga/200x32_rgba_tl_rle.tga"), picture("textures/tga/200x32_rgba.png")),
    ];
    for (index, (a, b)) in twins.iter().enumerate() {
        assert!(share_differing(a, b, 0.05) < 0.02, "pair {index}");
    }
}

#[test]
#[ignore = "needs LANCER_TEST_DATA"]
fn the_earth_reads_the_right_way_round() {
    let globe = json!({"objects": [{"type": "sphere", "material": glow(json!({"type": "image", "file": data("textures/earth/land_shallow_topo_2048.jpg")}))}]});
    let is_land = |east: f64, north: f64| {
        let [red, _, blue] = color_at(
            east.to_radians().sin() * north.to_radians().cos(),
            north.to_radians().sin(),
            globe.clone(),
        );
        red > blue
    };
    // Arabia; the North Atlantic; the Indian Ocean; Brazil.
    assert_eq!(
        [is_land(45.0, 22.0), is_land(-45.0, 22.0), is_land(60.0, -10.0), is_land(-45.0, -10.0)],
        [true, false, false, true]
    );
}

#[test]
#[ignore = "needs LANCER_TEST_DATA"]
fn the_bricks_normal_map_and_height_map_light_alike() {
    let map = |name| json!({"texture": {"type": "image", "file": data(&format!("textures/bricks/Bricks102_1K-JPG_{name}.jpg"))}});
    let normals = |relief| {
        let picture = render(head_on(
            128,
            json!({"objects": [card(with(json!({"diffuse": 1}), relief))], "lights": normal_lights(), "sampler": {}}),
        ));
        picture
            .pixels()
            .iter()
            .map(|&[red, green, blue, _]| normal_from([red, green, blue]))
            .collect::<Vec<_>>()
    };
    let (bumped, mapped) = (
        normals(json!({"bump": map("Displacement")})),
        normals(json!({"normal_map": map("NormalGL")})),
    );
    for axis in 0..2 {
        let product = |a: &[[f32; 3]], b: &[[f32; 3]]| {
            a.iter().zip(b).map(|(a, b)| a[axis] * b[axis]).sum::<f32>()
        };
        let correlation = product(&bumped, &mapped)
            / (product(&bumped, &bumped) * product(&mapped, &mapped)).sqrt();
        assert!(correlation > 0.7, "axis {axis}: {correlation}");
    }
}

#[test]
#[ignore = "needs LANCER_TEST_DATA"]
fn every_visibility_algorithm_draws_real_models_as_ray_casting_does() {
    use lancer::rasterizer::{Algorithm, Options, Rasterizer};
    for model in [
        "models/teapot.obj",
        "formats/obj/assimp/spider.obj",
        "gltf/WaterBottle/WaterBottle.gltf",
        "spd/gears.nff",
    ] {
        let mut description = Description::load(data(model)).unwrap();
        description.set("image", json!({"width": 200, "height": 150})).unwrap();
        description.set("sampler", json!({"type": "jittered"})).unwrap();
        let scene = description.build().unwrap();
        let sheet = Rasterizer::new(&scene, &Options::default())
            .unwrap()
            .sheet(Algorithm::classic())
            .unwrap();
        assert!(
            sheet.rows.iter().all(|row| row.pixels_differing.unwrap() < 10),
            "{model}\n{sheet}"
        );
    }
}
