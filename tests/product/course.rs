//! `lancer course`, `lancer grade` and `lancer slip`

#[allow(dead_code, reason = "its `main` is not called here")]
#[path = "../../examples/answer.rs"]
mod answer;

use crate::support::*;
use answer::{Shape, V};
use image::RgbImage;
use lancer::course::Assignment;

fn course(options: &str) -> Folder {
    let folder = Folder::new();
    folder.run(&format!("course . {options}")).done();
    folder
}

/// The verdict on a picture, followed by the names of its slips.
fn verdict(folder: &Folder, arguments: &str) -> String {
    let run = folder.run(&format!("grade {arguments} --json"));
    let json = run.json();
    assert_eq!(run.code, Some(if json["passed"] == true { 0 } else { 3 }), "{}", run.err);
    let slips = list(&json["slips"]).iter().map(|slip| &slip["name"]);
    let words = [&json["verdict"]].into_iter().chain(slips).map(|word| word.as_str().unwrap());
    Vec::from_iter(words).join(" ")
}

/// The verdict on lancer's own picture of an assignment, with some options and then some changes.
fn verdict_on(folder: &Folder, name: &str, options: &str, change: fn(&mut RgbImage)) -> String {
    let own = Assignment::named(name).unwrap().folder();
    folder.run(&format!("render {own}/scene.json {options} -o picture.png")).done();
    let mut picture = image::open(folder.path("picture.png")).unwrap().into_rgb8();
    change(&mut picture);
    picture.save(folder.path("picture.png")).unwrap();
    verdict(folder, &format!("{own} picture.png"))
}

#[test]
fn the_answer_passes_every_assignment() {
    let folder = course("--seed answer");
    for own in Assignment::all().map(|own| own.folder()) {
        for (stem, option) in [("scene", ""), ("warm-up", "--warm-up")] {
            let picture = answer::render(&folder.path(&format!("{own}/{stem}.txt"))).unwrap();
            folder.write("picture.ppm", picture);
            assert_eq!(verdict(&folder, &format!("{own} picture.ppm {option}")), "pass", "{own}");
        }
    }
}

/// The results of the function that a table is named after, by the answer or by a closed form.
fn results(name: &str, a: &[f64], tile: &answer::Texture) -> Vec<f64> {
    let v = |first: usize| V(a[first], a[first + 1], a[first + 2]);
    let listed = |V(x, y, z)| vec![x, y, z];
    let hit = |shape| answer::hit(&shape, v(0), v(3)).unwrap_or([-1.0, 0.0, 0.0]).to_vec();
    let between =
        |from: usize, to: usize| nalgebra::Vector3::from_fn(|k, _| a[to + k] - a[from + k]);
    match name {
        "camera_ray" => {
            listed(answer::camera_ray(([0, 3, 6].map(v), a[9]), [a[10], a[11]], [a[12], a[13]]))
        }
        "hit_floor" => vec![hit(Shape::Floor)[0]],
        "checker" => vec![(a[0].floor() + a[1].floor()).abs() % 2.0],
        "to_byte" => vec![answer::to_byte(a[0]).into()],
        "hit_sphere" => vec![hit(Shape::Sphere(v(6), a[9]))[0]],
        "hit_triangle" => hit(Shape::Triangle([6, 9, 12].map(v), [v(0); 3], [v(0); 3])),
        "sphere_normal" => between(3, 0).normalize().as_slice().to_vec(),
        "phong" | "blinn_phong" => vec![answer::highlight(name == "phong", [0, 3, 6].map(v), a[9])],
        "is_blocked" => {
            // The point of the segment that is nearest to the centre lies within the sphere.
            let (to_light, to_center) = (between(0, 3), between(0, 6));
            let share = (to_center.dot(&to_light) / to_light.norm_squared()).clamp(0.0, 1.0);
            vec![f64::from((to_light * share - to_center).norm() < a[9] - 1e-9)]
        }
        "reflect" => listed(answer::reflect(v(0), v(3))),
        "refract" => {
            answer::refract(v(0), v(3), a[6]).map_or(vec![0.0; 4], |V(x, y, z)| vec![1.0, x, y, z])
        }
        "sphere_uv" => listed(answer::sphere_uv(v(0)))[..2].to_vec(),
        "from_byte" => vec![answer::from_byte(a[0])],
        "look_up" => listed(answer::look_up(tile, V(a[0], a[1], 0.0))),
        "jittered" => [(a[0] % a[1], a[2]), (a[0].div_euclid(a[1]), a[3])]
            .map(|(cell, random)| (cell + random) / a[1])
            .to_vec(),
        "mean_to_byte" => vec![answer::to_byte(a[..4].iter().sum::<f64>() / 4.0).into()],
        "hit_box" => vec![answer::hit_box([v(6), v(9)], v(0), v(3)).unwrap_or(-1.0)],
        "surface_area" => vec![2.0 * between(0, 3).dot(&between(0, 3).yzx())],
        _ => panic!("there is no function {name}"),
    }
}

#[test]
fn the_test_vectors_agree_with_the_answer_and_the_briefs_name_their_functions() {
    let folder = course("");
    let tile = answer::read_texture(&folder.path("08-textures/tile.ppm")).unwrap();
    let tables = files_ending(&folder.path(""), "csv");
    assert_eq!(tables.len(), 19);
    for file in tables {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let brief = std::fs::read_to_string(file.parent().unwrap().with_file_name("README.md"));
        assert_says(&brief.unwrap(), &[&format!("**`{name}`**")]);
        for row in csv::Reader::from_path(&file).unwrap().records().map(Result::unwrap) {
            let numbers =
                Vec::from_iter(row.iter().take(row.len() - 1).map(|x| x.parse().unwrap()));
            let found = results(name, &numbers, &tile);
            let expected = &numbers[numbers.len() - found.len()..];
            let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5);
            assert!(is_near, "{name}: found {found:?} for {row:?}");
        }
    }
}

#[test]
fn a_right_picture_passes_whatever_its_samples_and_its_rounding() {
    let folder = course("--seed right");
    for (name, options) in [
        ("camera", "--sampler uniform"),
        ("spheres", "--sampler poisson --samples 4 --filter cone"),
        ("phong", "--sampler jittered --samples 16 --filter gaussian"),
        ("mirrors", "--samples 9 --filter mitchell"),
        ("glass", "--sampler uniform"),
        ("antialiasing", "--sampler uniform"),
        ("antialiasing", "--sampler sobol --filter gaussian"),
    ] {
        assert_eq!(verdict_on(&folder, name, options, |_| {}), "pass", "{name} {options}");
    }
    let by_gamma = |picture: &mut RgbImage| {
        for code in picture.iter_mut() {
            let light = answer::from_byte(f64::from(*code));
            *code = (255.0 * light.powf(1.0 / 2.2)) as u8;
        }
    };
    assert_eq!(verdict_on(&folder, "shadows", "", by_gamma), "pass");
    for file in ["picture.exr", "picture.jpg", "picture.ppm --set image.bits=16"] {
        folder.run(&format!("render 08-textures/scene.json -o {file}")).done();
        let name = file.split(' ').next().unwrap();
        assert_eq!(verdict(&folder, &format!("08-textures {name}")), "pass", "{file}");
    }
}

/// These slips are made with lancer's own tracer, and not with the one that the grader renders by.
#[test]
fn slips_are_named_alone_and_together() {
    let folder = course("");
    let fov =
        |half_height: f64| format!("--set camera.fov={}", 2.0 * half_height.atan().to_degrees());
    let (horizontal, radians) = (fov(0.75 * 20f64.to_radians().tan()), fov(20f64.tan()));
    let inverted = "--set materials.glass.ior=0.66667 --set materials.bubble.ior=1.33333";
    let (dark, keep): (_, fn(&mut RgbImage)) = ("--set image.encoding=linear", |_| {});
    let (flip, mirror) =
        (image::imageops::flip_vertical_in_place, image::imageops::flip_horizontal_in_place);
    for (name, options, change, slips) in [
        ("spheres", "--samples 16", mirror as fn(&mut RgbImage), "mirrored"),
        ("triangles", &horizontal, keep, "horizontal-fov"),
        ("camera", &format!("{radians} {dark}"), flip, "upside-down radians missing-gamma"),
        ("glass", &format!("{inverted} {dark}"), keep, "missing-gamma inverted-index"),
        ("mirrors", "--set max_depth=2 --sampler jittered --samples 4", keep, "depth"),
        ("antialiasing", "--samples 1", keep, "aliasing"),
    ] {
        assert_eq!(verdict_on(&folder, name, options, change), format!("slip {slips}"));
    }
    // In a picture of twice the size, the 2 x 2 pixels around a pixel's corner are half a pixel off.
    let straddling = |picture: &mut RgbImage| {
        let mean = |x: u32, y: u32, channel: usize| {
            let four = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(left, up)| {
                picture[((2 * x).saturating_sub(left), (2 * y).saturating_sub(up))][channel]
            });
            answer::to_byte(
                four.map(|code| answer::from_byte(code.into())).iter().sum::<f64>() / 4.0,
            )
        };
        *picture = RgbImage::from_fn(320, 240, |x, y| [0, 1, 2].map(|k| mean(x, y, k)).into());
    };
    assert_eq!(verdict_on(&folder, "phong", "--size 640x480", straddling), "slip half-pixel");
}

#[test]
fn acne_is_named_when_antialiased_and_beside_another_slip() {
    let folder = Folder::new();
    for (slips, options) in [("shadow-acne", "--samples 16"), ("upside-down shadow-acne", "")] {
        folder.run(&format!("slip shadows {slips} {options} -o picture.png")).done();
        assert_eq!(verdict(&folder, "shadows picture.png"), format!("slip {slips}"));
    }
}

#[test]
fn an_unknown_fault_is_called_unknown_and_is_located() {
    let folder = course("");
    for (name, options) in [
        ("spheres", "--set objects.1.radius=0.6"),
        ("phong", "--set materials.blue.shininess=6"),
        ("shadows", "--set lights.2.color=0.3"),
        ("mirrors", "--set materials.silver.reflect=0.4"),
        ("glass", "--set materials.glass.ior=1.3"),
        ("textures", "--set image.exposure=-0.3"),
    ] {
        assert_eq!(verdict_on(&folder, name, options, |_| {}), "unknown", "{name} {options}");
    }
    let blot = |picture: &mut RgbImage| {
        (0..36).for_each(|k| picture[(10 + k % 6, 4 + k / 6)] = [255, 0, 0].into());
    };
    assert_eq!(verdict_on(&folder, "camera", "", blot), "unknown");
    let run = folder.run("grade 1 picture.png -o sheet.png");
    let parts =
        ["unknown", "36 pixels", "columns 10 to 15 and rows 4 to 9", "sky (36)", "(255, 0, 0)"];
    assert_says(&run.out, &parts);
    assert!(image::open(folder.path("sheet.png")).unwrap().width() > 3 * 320);

    let mut picture = image::open(folder.path("picture.png")).unwrap().into_rgb8();
    image::imageops::flip_vertical_in_place(&mut picture);
    picture.save(folder.path("picture.png")).unwrap();
    let json = folder.run("grade 1 picture.png --json").json();
    assert_eq!([&json["verdict"], &json["partial_slips"][0]["name"]], ["unknown", "upside-down"]);
}

#[test]
fn a_seed_gives_a_scene_of_its_own_and_a_folder_keeps_it() {
    let folder = course("--seed s1042");
    for name in ["01-camera-rays", "04-phong"] {
        let target = format!("{name}/scene-target.png");
        assert_eq!(verdict(&folder, &format!("{name} {target}")), "pass");
        assert_eq!(verdict(&folder, &format!("{} {target} --seed s1042", &name[..2])), "pass");
        assert_eq!(verdict(&folder, &format!("{} {target}", &name[3..])), "pass");
        assert_eq!(verdict(&folder, &format!("{name} {target} --seed s1043")), "unknown");
    }
    let scene = folder.read("02-spheres/scene.txt");
    std::fs::remove_file(folder.path("02-spheres/scene.txt")).unwrap();
    folder.write("03-triangles/README.md", "my notes");
    assert_says(&folder.run("course .").done().err, &["Kept", "README.md", "Wrote 1 file."]);
    assert_eq!(folder.read("02-spheres/scene.txt"), scene);
    assert_eq!(folder.read("03-triangles/README.md"), b"my notes");
    folder.run("course . --seed other").refused(1, &["holds a course with the seed \"s1042\""]);
    let [composed, decomposed] =
        ["\u{e9}", "e\u{301}"].map(|seed| Assignment::named("1").unwrap().with_seed(Some(seed)));
    assert_eq!(composed.seed(), decomposed.seed());
}

#[test]
fn a_picture_that_cannot_be_graded_says_why() {
    let folder = Folder::new();
    folder.run("slip spheres mirrored --warm-up").done();
    assert_eq!(verdict(&folder, "spheres mirrored.png"), "wrong_size");
    assert_says(&folder.run("grade spheres mirrored.png").out, &["160 x 120", "add --warm-up"]);
    for (text, parts) in [
        ("P3\n1 1\n255\n0 256 0\n", ["bad.ppm:4:3", "256 is more than"]),
        ("P3 # mine\n1 1 255\n0.5 0 0\n", ["bad.ppm:3:1", "whole numbers"]),
        ("P3\n2 1\n255\n0 0 0\n", ["bad.ppm", "need 6 values, but there are 3"]),
    ] {
        folder.write("bad.ppm", text);
        folder.run("grade 1 bad.ppm").refused(1, &parts);
    }
    let utf_16 = "\u{feff}P3\r\n1 1\r\n255\r\n0 0 0\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    folder.write("wide.ppm", Vec::from_iter(utf_16));
    assert_eq!(verdict(&folder, "1 wide.ppm"), "wrong_size");
    folder.run("grade cubes mirrored.png").refused(1, &["no assignment `cubes`", "spheres"]);
    folder.run("grade 2 mirrored.png -o mirrored.png").refused(1, &["would be lost"]);
    folder.run("slip spheres upsidedown").refused(1, &["upside-down"]);
    assert_says(&folder.run("slip glass").done().out, &["inverted-index", "1/ior going in"]);
}

#[test]
fn the_manual_lists_every_slip() {
    let page = std::fs::read_to_string(project("docs/course.md")).unwrap();
    for slip in Assignment::all().flat_map(|own| own.slips()) {
        assert!(page.contains(&format!("`{}`", slip.name)), "{}", slip.name);
    }
}
