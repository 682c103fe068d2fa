//! `lancer explain`

use crate::support::*;
use lancer::Explanation;

fn triple(value: &Value) -> [f32; 3] {
    serde_json::from_value(value.clone()).unwrap()
}

#[test]
fn it_equals_the_render_for_every_sampler_and_filter() {
    let mut description = bundled("whitted", [70, 50]);
    for (sampler, filter) in sampler_names()
        .iter()
        .flat_map(|sampler| filter_names().into_iter().map(move |filter| (sampler, filter)))
    {
        description.set("sampler", json!({"type": sampler, "samples": 9})).unwrap();
        description.set("filter.type", &*filter).unwrap();
        let scene = description.build().unwrap();
        let image = Renderer::new(&scene).render().unwrap().image;
        for [x, y] in [[0, 0], [31, 32], [33, 18], [69, 49]] {
            let explanation = Explanation::of(&scene, [x, y], None).unwrap();
            assert_eq!(explanation.color(), image.pixel(x, y), "{sampler}, {filter}");
            let json = explanation.to_json();
            let samples = json["samples"].as_array().unwrap();
            let sum = |k: usize| {
                samples
                    .iter()
                    .map(|each| triple(&each["color"])[k] * each["weight"].as_f64().unwrap() as f32)
                    .sum::<f32>()
                    .max(0.0)
            };
            assert_near([0, 1, 2].map(sum), triple(&json["color"]), 1e-5);
            assert_near(
                triple(&json["tree"]["total"]),
                triple(&samples[json["sample"].as_u64().unwrap() as usize]["color"]),
                1e-5,
            );
        }
    }
}

#[test]
fn it_gives_the_arithmetic_and_names_objects_by_line() {
    let folder = Folder::new();
    folder.image("two.png", [2, 1], |x, _| [255 * x as u8; 3]);
    folder.write(
        "scene.json",
        r#"{"image": {"width": 1, "height": 1}, "sampler": {"type": "regular", "samples": 1}, "filter": {"type": "box"},
        "camera": {"type": "orthographic", "position": [0, 0, 10], "look_at": [0, 0, 0], "height": 1}, "background": 0.4,
        "lights": [{"type": "point", "position": [0, 3, 4], "attenuation": [0, 1, 0]}, {"type": "point", "position": [6, 0, 8]}],
        "definitions": {"ball": {"type": "sphere", "name": "<moon>"}},
        "objects": [{"type": "instance", "of": "ball", "transform": [{"translate": [3, 0, 4]}]},
          {"type": "triangle", "name": "card", "vertices": [[-1, -1, 0], [1, -1, 0], [-1, 3, 0]],
           "material": {"diffuse": {"type": "image", "file": "two.png"}, "reflect": 0.25}}]}"#,
    );
    let json = folder.run("explain scene.json --pixel 0,0 --json -o tree.svg").done().json();
    let (hit, lights) = (&json["tree"]["hit"], &json["tree"]["hit"]["lights"]);
    assert_grey(triple(&json["color"]), 0.5 * 0.8 / 5.0 + 0.25 * 0.4);
    assert_eq!(
        json!([
            hit["object"]["name"],
            hit["object"]["line"],
            hit["t"],
            hit["barycentric"],
            hit["uv"]
        ]),
        json!(["card", 6, 10.0, [0.5, 0.25], [0.5, 0.25]])
    );
    assert_eq!(
        json!([
            lights[1]["blocked_by"]["line"],
            lights[1]["blocked_by"]["instance"]["line"],
            json["tree"]["children"][0]["kind"]
        ]),
        json!([4, 5, "reflected"])
    );
    let text = folder.run("explain scene.json --pixel 0,0").done().out;
    assert_says(
        &text,
        &[
            "scene.json:6",
            "× texel 1,0",
            "diffuse 0.5 × N·L 0.8 × light 0.2 = 0.08",
            "blocked by the sphere \"<moon>\"",
            "weight 0.25 × background 0.4 = 0.1",
        ],
    );
    assert_says(&String::from_utf8(folder.read("tree.svg")).unwrap(), &["<svg", "&lt;moon&gt;"]);
    folder.run("explain scene.json --pixel 1,0").refused(1, &["no pixel 1,0"]);
    folder.run("explain scene.json --pixel 0,0 --sample 1").refused(1, &["no sample 1"]);
}

#[test]
fn it_shows_interfaces_indices_and_absorption() {
    let glass = json!({"diffuse": 0, "transmit": 1, "ior": 2, "absorption": 0.5});
    let block = json!({"type": "box", "name": "block", "min": [-1, -2, 0], "max": [1, 1, 2], "material": glass});
    let veil = with(card(json!({"diffuse": 0, "opacity": 0.5})), json!({"name": "veil"}));
    let scene = build(head_on(1, json!({"objects": [card(glow(json!(1))), veil, block]})));
    let explanation = Explanation::of(&scene, [0, 0], None).unwrap();
    let tree = &explanation.to_json()["tree"];
    let (inside, kept) = (&tree["children"][0], (-1f32).exp());
    assert_eq!(tree["hit"]["eta"], 0.5);
    assert_grey(triple(&inside["transmittance"]), kept);
    assert_eq!(
        [&inside["hit"]["object"]["name"], &inside["hit"]["coincides_with"][1]["name"]],
        ["veil", "block"]
    );
    assert_grey(triple(&inside["children"][0]["adds"]), 0.5 * kept);
    assert_says(
        &explanation.to_string(),
        &["keeps 0.3679", "flush there with the box", "the same ray again", "= 1/2 × sin 0°"],
    );
}

/// The one ray at this height through a ball of radius 1, in front of a white background.
fn through_ball(height: f64, material: Value) -> Explanation {
    let camera =
        json!({"type": "orthographic", "position": [0, height, 10], "look_at": [0, height, 0]});
    let ball = json!({"type": "sphere", "name": "ball", "material": material});
    let scene = json!({"camera": camera, "background": 1, "objects": [ball]});
    Explanation::of(&build(head_on(1, scene)), [0, 0], None).unwrap()
}

#[test]
fn it_shows_snells_step_fresnels_term_and_the_medium() {
    // The ray meets the ball at 30°, since sin 30° is its height. Then sin θt = 1/3.
    let explanation = through_ball(0.5, json!({"diffuse": 0, "transmit": 1, "fresnel": true}));
    let (incidence, refraction) = (30f64.to_radians(), (1f64 / 3.0).asin());
    // Fresnel's equations in their form with angles alone.
    let [gap, sum] = [incidence - refraction, incidence + refraction];
    let fresnel = ((gap.sin() / sum.sin()).powi(2) + (gap.tan() / sum.tan()).powi(2)) / 2.0;
    let tree = &explanation.to_json()["tree"];
    let (step, inside) = (&tree["hit"]["refraction"], &tree["children"][1]);
    let found = [&tree["hit"]["angle_of_incidence"], &step["angle"], &step["fresnel"]];
    let expected = [30.0, refraction.to_degrees(), fresnel];
    assert_near(found.map(|x| number(x) as f32), expected.map(|x| x as f32), 1e-4);
    assert_eq!([&tree["medium"], &inside["medium"]["ior"]], [&Value::Null, &json!(1.5)]);
    assert_says(
        &explanation.to_string(),
        &[
            "angle of incidence 30°",
            "= 1/1.5 × sin 30° = 0.3333, so θt = 19.5°",
            "F = 0.0415",
            "runs through the sphere \"ball\", where n = 1.5",
            "= 1.5/1 × sin 19.5° = 0.5, so θt = 30°",
        ],
    );

    let bubble = through_ball(0.6, json!({"diffuse": 0, "transmit": 1, "ior": 0.5}));
    assert_says(&bubble.to_string(), &["total internal reflection", "critical angle of 30°"]);
}

#[test]
fn it_gives_the_cosine_before_the_power_and_leaves_out_zeros() {
    // Light and eye both lie 30° from the normal, on one side. So H does too, and R is 60° from V.
    let shiny = |model: &str| json!({"specular": 1, "shininess": 2, "model": model});
    let [blinn, phong] = ["blinn_phong", "phong"].map(|model| through_ball(0.5, shiny(model)));
    assert_says(&blinn.to_string(), &["N·H = 0.866 (30°)", "0.866^2 = 0.75"]);
    assert_says(&phong.to_string(), &["R·V = 0.5 (60°)", "0.5^2 = 0.25"]);
    for zero in ["emission 0", "ambient 0"] {
        assert!(!phong.to_string().contains(zero) && format!("{phong:#}").contains(zero));
    }
}

#[test]
fn an_area_light_has_its_type_and_its_share() {
    let sides = json!([[0.01, 0, 0], [0, 0.01, 0]]);
    let light = json!({"type": "rectangle", "position": [0, 0, 2], "sides": sides, "attenuation": [0, 1, 0]});
    let scene = build(head_on(1, json!({"lights": [light], "objects": [card(json!({}))]})));
    let explanation = Explanation::of(&scene, [0, 0], None).unwrap();
    assert_says(
        &explanation.to_string(),
        &["light 0 (rectangle), in 4 parts that each give 1/4 of it: 4 seen", "diffuse 0.4 "],
    );
    assert_says(&format!("{explanation:#}"), &["× share 1/4 × attenuation 0.5 = 0.125"]);
}

#[test]
fn the_brief_text_fits_two_screens_however_large_the_tree() {
    let glass = json!({"diffuse": 0.1, "specular": 0.5, "reflect": 0.4, "transmit": 0.5});
    let shell =
        |k| json!({"type": "sphere", "radius": 1.0 - f64::from(k) / 10.0, "material": glass});
    let lamp = |k| json!({"type": "sphere", "position": [k, 3, 9], "radius": 1, "samples": 8});
    let (objects, lights) = (Vec::from_iter((0..4).map(shell)), Vec::from_iter((0..9).map(lamp)));
    let scene = build(head_on(1, json!({"max_depth": 7, "objects": objects, "lights": lights})));
    let explanation = Explanation::of(&scene, [0, 0], None).unwrap();
    let (brief, full) = (explanation.to_string(), format!("{explanation:#}"));
    assert!(brief.lines().count() <= 72 && full.lines().count() > 1000, "{brief}");
    assert_says(&brief, &["the other lights, 5 in all", "--full"]);
    assert_eq!(brief.lines().last(), full.lines().last());
}

/// The points of the paths in an SVG that have this stroke.
fn points_of(svg: &str, stroke: &str) -> Vec<[f64; 2]> {
    let paths =
        svg.split("<path d=\"").filter(|path| path.split('>').next().unwrap().contains(stroke));
    let steps = paths.flat_map(|path| path.split('"').next().unwrap().split(['M', 'L']));
    let point = |step: &str| {
        let (x, y) = step.trim_end_matches("h0").split_once(' ')?;
        Some([x.parse().ok()?, y.parse().ok()?])
    };
    steps.filter_map(point).collect()
}

#[test]
fn the_drawing_shows_true_angles_on_the_section_of_the_ball() {
    let svg = through_ball(0.5, json!({"diffuse": 0, "transmit": 1})).to_svg().unwrap();
    assert_says(&svg, &["θi 30°, θt 19.5°, n 1 → 1.5", ">N<", ">refracted ray<", ">2<"]);
    // The outline is a circle, and the refracted ray's chord is 2·cos θt times its radius.
    let outline = points_of(&svg, "#97a1ad");
    let mean =
        |axis: usize| outline.iter().map(|own| own[axis]).sum::<f64>() / outline.len() as f64;
    let (center, distance) =
        ([mean(0), mean(1)], |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]));
    let radius = distance(outline[0], center);
    assert!(outline.iter().all(|own| (distance(*own, center) - radius).abs() < 1.0));
    let inside = points_of(&svg, "#008850")
        .into_iter()
        .filter(|own| (distance(*own, center) - radius).abs() < 1.0);
    let chord = inside
        .clone()
        .flat_map(|a| inside.clone().map(move |b| distance(a, b)))
        .fold(0.0, f64::max);
    assert!((chord / radius - 2.0 * (8f64 / 9.0).sqrt()).abs() < 0.02, "{chord} and {radius}");
}

#[test]
fn the_boxes_of_each_level_hold_the_instanced_balls() {
    let centers = Vec::from_iter((0..200).map(|k| [k % 10, k / 10 % 5, k / 50]));
    let cloud = json!({"type": "spheres", "centers": centers, "radii": 0.3});
    let turn = json!({"rotate": {"degrees": 30}});
    let instance = |y| json!({"type": "instance", "of": "cloud", "transform": [turn, {"translate": [0, y, 0]}]});
    let scene = json!({"definitions": {"cloud": cloud}, "objects": [instance(0), instance(9)]});
    let explanation = Explanation::of(&build(head_on(1, scene)), [0, 0], None).unwrap();
    let drawn = |level| explanation.drawing().side_view().bvh_level(level).to_svg().unwrap();
    let count = |svg: &str, title: &str| -> usize {
        svg.split(title).nth(1).unwrap().split('<').next().unwrap().parse().unwrap()
    };
    let (top, last) = (drawn(1), drawn(99));
    assert!(count(&top, "other boxes: ") <= 1 && count(&last, "other boxes: ") > 16);
    // The ray hits the ball at the origin, so on every level it enters the box around that.
    assert!([&top, &last].iter().all(|svg| count(svg, "eye ray enters: ") >= 1));
    assert_says(&last, &["of the BVH, its last"]);
}

/// The picture behind the rays of the middle pixel.
fn backdrop(scene: Value) -> image::RgbaImage {
    let explanation = Explanation::of(&build(head_on(1, scene)), [0, 0], None).unwrap();
    let svg = explanation.drawing().side_view().to_svg().unwrap();
    let text = svg.split("base64,").nth(1).unwrap().split('"').next().unwrap();
    let png = base64::Engine::decode(&base64::prelude::BASE64_STANDARD, text).unwrap();
    image::load_from_memory(&png).unwrap().into_rgba8()
}

#[test]
fn the_backdrop_of_a_costly_scene_is_simplified_and_still_shows_it() {
    // The pixel's own ray meets only the red ball. In the nested glass beside it, the backdrop's
    // rays would branch 64 times, and send 4,096 shadow rays from each hit.
    let ball = json!({"type": "sphere", "material": {"diffuse": [1, 0, 0]}});
    let shell = |index: i32| {
        let glass = json!({"diffuse": 0.1, "reflect": 1, "transmit": 1, "ior": 1.3});
        json!({"type": "sphere", "center": [0, 2.5, 5], "radius": 2.0 - f64::from(index) / 10.0, "material": glass})
    };
    let objects = Vec::from_iter((0..12).map(shell).chain([ball]));
    // These lights give almost nothing, so a bright ball shows that the headlight replaces them.
    let light = json!({"type": "sphere", "position": [9, 9, 9], "radius": 1, "samples": 1024, "intensity": 0.001});
    let picture = backdrop(json!({"max_depth": 64, "objects": objects, "lights": vec![light; 4]}));

    let share = |is_counted: fn([u8; 4]) -> bool| {
        picture.pixels().filter(|pixel| is_counted(pixel.0)).count() as f32
            / picture.pixels().len() as f32
    };
    assert!(share(|[red, green, _, alpha]| red > 150 && green < 50 && alpha == 255) > 0.005);
    assert!(share(|[red, green, _, alpha]| red == green && alpha == 255) > 0.02);
    assert!(share(|[.., alpha]| alpha == 0) > 0.5);
    assert_eq!(2 * picture.width(), 3 * picture.height());
}
