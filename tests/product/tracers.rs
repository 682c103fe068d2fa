//! The fast tracer against the reference tracer, on every instruction set.

use crate::random_scene::{Generator, IMAGE, MODEL, POINTS, TILES};
use crate::support::*;
use lancer::Stage;
use std::path::Path;

/// The number of random scenes. `LANCER_TEST_SCENES` asks for more.
fn scene_count() -> u64 {
    std::env::var("LANCER_TEST_SCENES").map_or(48, |count| count.parse().unwrap())
}

/// Those that the processor has, by its own account, and that lancer must therefore run.
fn instruction_sets() -> Vec<&'static str> {
    let mut sets = vec!["scalar"];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        use std::arch::is_x86_feature_detected as has;
        sets.extend(has!("sse2").then_some("sse2"));
        sets.extend((has!("avx2") && has!("fma") && has!("bmi2")).then_some("avx2"));
        sets.extend((has!("avx512vl") && has!("avx512dq") && has!("avx512bw")).then_some("avx512"));
    }
    sets.extend(cfg!(target_arch = "aarch64").then_some("neon"));
    sets
}

pub fn folder_with_image() -> Folder {
    let folder = Folder::new();
    let texel = |x: u32, y: u32| {
        [30 * x, 255 - 30 * y, 200, if x * y % 5 == 2 { 0 } else { 255 - 9 * x }]
            .map(|code| code as u8)
    };
    image::RgbaImage::from_fn(8, 8, |x, y| texel(x, y).into()).save(folder.path(IMAGE)).unwrap();
    for (tile, side) in [("1001", 8), ("1002", 3), ("1011", 5)] {
        let file = folder.path(&TILES.replace("<UDIM>", tile));
        image::RgbaImage::from_fn(side, side, |x, y| texel(y, x).into()).save(file).unwrap();
    }
    folder.write(MODEL, crate::pbr::model_with_every_layer().embedded());
    let point = |k: u32| {
        [2.0, 3.0, 5.0, 7.0]
            .map(|prime: f64| (f64::from(k) * prime.sqrt()).fract().to_string())
            .join(" ")
    };
    folder.write(POINTS, Vec::from_iter((1..10).map(point)).join("\n"));
    folder
}

fn by_reference(description: &Description) -> Rendering {
    Renderer::new(&description.build().unwrap().with_tracer(Tracer::Reference)).render().unwrap()
}

/// The reference's pictures with the camera moved a little along each axis.
fn nudged_pictures(description: &Description, nudge: f64) -> Vec<Image> {
    let camera = description.build().unwrap().summary().camera.clone();
    let nudged = |(axis, step): (usize, f64)| {
        let (mut description, mut camera) = (description.clone(), camera.clone());
        for key in ["position", "look_at"] {
            camera[key][axis] = json!(camera[key][axis].as_f64().unwrap() + step);
        }
        description.set("camera", camera).unwrap();
        by_reference(&description).image
    };
    (0..3).flat_map(|axis| [(axis, -nudge), (axis, nudge)]).map(nudged).collect()
}

/// Asserts that the program draws the reference's picture of a scene on every instruction set.
///
/// The vector kernels round differently, which has the effect of moving each ray by about a
/// millionth of the scene. That matters only where the picture is that sensitive: on an edge, or
/// after curved mirrors have magnified the difference. So a value may differ by more than a quarter
/// of an 8-bit step only as far as the reference's own does when its camera is moved by `nudge`.
fn assert_tracers_agree(folder: &Folder, scene: &Path, nudge: f64) {
    let description = Description::load(scene).unwrap();
    let (reference, nudged) = (by_reference(&description), std::cell::OnceCell::new());
    for set in instruction_sets() {
        let mut command = folder.command("render -o fast.exr --stats -");
        command.arg(scene).env("LANCER_SIMD", set);
        let stats = Run::of(command).done().json();
        assert_eq!([&stats["simd"], &stats["tracer"]], [set, "fast"]);

        let fast = image::open(folder.path("fast.exr")).unwrap().into_rgba32f();
        for (x, y, pixel) in fast.enumerate_pixels() {
            let is_among = |images: &[Image]| {
                (0..4).all(|k| {
                    let (slack, values) =
                        (1e-3 * pixel[k].max(1.0), images.iter().map(|image| image.pixel(x, y)[k]));
                    values.clone().any(|value| value <= pixel[k] + slack) && { values }
                        .any(|value| value >= pixel[k] - slack)
                })
            };
            assert!(
                is_among(std::slice::from_ref(&reference.image))
                    || is_among(nudged.get_or_init(|| nudged_pictures(&description, nudge))),
                "{set} gives {pixel:?} at {x},{y} of {scene:?}, and the reference {:?}",
                reference.image.pixel(x, y)
            );
        }
        // A ray that rounding moves across an edge also changes the counts, by its whole branch.
        for (kind, count) in json!(reference.stats.rays).as_object().unwrap() {
            let (own, count) = (stats["rays"][kind].as_u64().unwrap(), count.as_u64().unwrap());
            assert!(
                own.abs_diff(count) <= 20 + count / 100,
                "{set}: {own} {kind} rays, not {count}, in {scene:?}"
            );
        }
    }
}

#[test]
fn the_tracers_agree_on_random_scenes() {
    let folder = folder_with_image();
    for seed in 0..scene_count() {
        let scene = folder.write(&format!("{seed}.json"), Generator::new(seed).scene().to_string());
        assert_tracers_agree(&folder, &scene, 5e-5);
    }
}

#[test]
fn the_tracers_agree_on_every_kind_of_image_under_every_filter_and_wrap() {
    let folder = Folder::new();
    let texel = |x: u32, y: u32| [x, y, 3 * x + y, 5 + x * y].map(|k| (k * 7 % 11) as f32 / 10.0);
    let of_size = |width, height| {
        image::DynamicImage::from(image::Rgba32FImage::from_fn(width, height, |x, y| {
            texel(x, y).into()
        }))
    };
    let all = of_size(7, 5);
    let images: [(&str, image::DynamicImage); 11] = [
        ("png", all.to_luma8().into()),
        ("png", all.to_luma_alpha8().into()),
        ("png", all.to_rgb8().into()),
        ("png", all.to_luma16().into()),
        ("png", all.to_luma_alpha16().into()),
        ("png", all.to_rgb16().into()),
        ("png", all.to_rgba16().into()),
        ("exr", all.to_rgb32f().into()),
        ("exr", all.clone()),
        ("png", of_size(1, 1).to_luma8().into()),
        ("png", of_size(2, 1).to_rgb8().into()),
    ];
    for (index, (extension, image)) in images.iter().enumerate() {
        let file = format!("{index}.{extension}");
        image.save(folder.path(&file)).unwrap();
        // The cards lie in a grid on the floor, so that their far ends need the mip-map.
        let mut cards = Vec::new();
        for (x, filter) in (0..).zip(["nearest", "bilinear", "bicubic", "trilinear", "anisotropic"])
        {
            for (z, wrap) in (0..).zip(["repeat", "mirror", "clamp", "border"]) {
                let texture = json!({"type": "image", "file": file, "filter": filter, "wrap": wrap, "scale": 3.3, "offset": -1.1});
                let corners = [[0, 1], [1, 1], [1, 0], [0, 0]].map(|[u, v]| [x + u, 0, z + v]);
                let material = json!({"emission": texture, "opacity": texture});
                cards.push(json!({"type": "quad", "vertices": corners, "material": material}));
            }
        }
        let scene = json!({
            "image": {"width": 80, "height": 40},
            "camera": {"position": [2.41, 2.3, 7.1], "look_at": [2.5, 0, 2.3], "fov": 33},
            "sampler": {"samples": 1}, "filter": {"type": "box"}, "lights": [], "objects": cards,
        });
        assert_tracers_agree(
            &folder,
            &folder.write(&format!("{index}.json"), scene.to_string()),
            5e-5,
        );
    }
}

#[test]
fn the_tracers_agree_on_many_instances() {
    let folder = Folder::new();
    let mut scene: Value =
        serde_json::from_slice(&std::fs::read(project("scenes/instances.json")).unwrap()).unwrap();
    (scene["image"], scene["sampler"]) =
        (json!({"width": 96, "height": 40}), json!({"samples": 1}));
    let text = scene
        .to_string()
        .replace("meshes/", &project("scenes/meshes/").to_str().unwrap().replace('\\', "/"));
    assert_tracers_agree(&folder, &folder.write("instances.json", text), 1e-4);
}

#[test]
fn the_random_scenes_use_every_kind_and_key() {
    let scenes: String = (0..48).map(|seed| Generator::new(seed).scene().to_string()).collect();
    let schema = lancer::schema();
    for name in ["Object", "Light", "Texture", "Material", "Bump", "NormalMap", "Displacement"] {
        let part = &schema["$defs"][name];
        for kind in part["oneOf"].as_array().map_or(std::slice::from_ref(part), Vec::as_slice) {
            let keys = kind["properties"].as_object().unwrap();
            if let Some(tag) = keys.get("type") {
                assert!(
                    scenes.contains(&format!(r#""type":{}"#, tag["const"])),
                    "no scene has a {tag}"
                );
            }
            // An object's other keys only say how its shape is made, which is the same for both tracers.
            for key in keys.keys().filter(|_| name != "Object") {
                assert!(scenes.contains(&format!(r#""{key}":"#)), "no scene has `{key}` of {name}");
            }
        }
    }
}

#[test]
fn the_tracers_record_the_same_stages() {
    let folder = folder_with_image();
    for seed in 0..12 {
        let scene =
            Description::load(folder.write("s.json", Generator::new(seed).scene().to_string()));
        let scene = scene.unwrap().build().unwrap();
        let [fast, reference] = [Tracer::Fast, Tracer::Reference].map(|tracer| {
            Renderer::new(&scene.with_tracer(tracer)).stages(Stage::all()).render().unwrap().image
        });
        for &stage in Stage::all() {
            let [fast, reference] =
                [&fast, &reference].map(|image| image.stage(stage).unwrap().as_flattened());
            let is_same =
                |(a, b): &(&f32, &f32)| a == b || (*a - *b).abs() <= 2e-3 * a.abs().max(1.0);
            // A sample on an edge may see the other side of it, in each of the pixels that it reaches.
            let differing = fast.iter().zip(reference).filter(|pair| !is_same(pair)).count();
            assert!(differing <= 12, "{differing} values of {stage:?} differ in scene {seed}");
        }
    }
}

#[test]
fn the_reference_tracer_is_chosen_by_an_option() {
    let folder = Folder::new();
    folder.write("s.json", head_on(8, json!({"objects": [{"type": "sphere"}]})).to_string());
    let stats =
        folder.run("render s.json --tracer reference --turntable 2 --stats -").done().json();
    assert_eq!([&stats["tracer"], &stats["simd"]], ["reference", "scalar"]);
    assert_eq!(stats["rays"]["eye"], 2 * 64);
    assert_says(
        &folder.run("submit s.json --tracer reference --dry-run").done().out,
        &["--tracer=reference"],
    );
    folder.run("render s.json --tracer slow").refused(2, &["fast", "reference"]);
}
