//! `lancer raster`

use super::*;
use image::AnimationDecoder;

/// A folder with a scene of a red card in front of a larger white one, on 32 x 32 pixels.
fn two_cards() -> Folder {
    let front = with(
        card(glow(json!([1, 0, 0]))),
        json!({"transform": [{"scale": 0.25}, {"translate": [0, 0, 1]}]}),
    );
    let back = with(card(glow(json!(1))), json!({"transform": [{"scale": 0.75}]}));
    let folder = Folder::new();
    folder.write("cards.json", head_on(32, json!({"objects": [front, back]})).to_string());
    folder
}

fn opened(folder: &Folder, name: &str) -> image::RgbImage {
    image::open(folder.path(name)).unwrap().into_rgb8()
}

#[test]
fn each_algorithm_writes_the_same_file_as_the_ray_tracer() {
    let folder = two_cards();
    folder.run("render cards.json").done();
    for name in ["zbuffer", "scanline", "watkins", "painter", "bsp", "warnock", "raycast"] {
        let run = folder.run(&format!("raster cards.json --algorithm {name} --stats -")).done();
        assert_eq!(run.json()["algorithms"][0]["algorithm"], name);
        assert_says(&run.err, &["leaves out shadows"]);
        assert!(
            opened(&folder, &format!("cards.{name}.png")) == opened(&folder, "cards.png"),
            "{name}"
        );
    }
    // A card's edge that halves a pixel covers half of a regular grid of samples.
    folder
        .run("raster cards.json --size 4x4 --samples 16 --set sampler.type=regular -o a.exr")
        .done();
    let edge = image::open(folder.path("a.exr")).unwrap().into_rgb32f().get_pixel(0, 1).0;
    assert_grey(edge, 0.5);
}

#[test]
fn a_wireframe_can_be_transparent_and_an_animation_gives_its_first_frame() {
    let folder = two_cards();
    let run = folder
        .run("raster cards.json --wireframe all --set image.transparent=true --turntable 4")
        .done();
    assert_says(&run.err, &["leaves out all frames but the first"]);
    let lines = image::open(folder.path("cards.wireframe.png")).unwrap().into_rgba8();
    assert!(lines.pixels().all(|pixel| pixel.0 == [0; 4] || pixel.0 == [0, 0, 0, 255]));
    assert_eq!((0..32).filter(|&x| lines.get_pixel(x, 16)[3] == 255).count(), 4);
}

#[test]
fn all_gives_a_sheet_and_a_table_with_ray_casting_last() {
    let folder = two_cards();
    let table =
        folder.run("raster cards.json --algorithm all --cull-only --stats costs.json").done().out;
    assert_says(&table, &["overdraw", "warnock", "cull-only", "raycast"]);
    let stats: Value = serde_json::from_slice(&folder.read("costs.json")).unwrap();
    let differing = Vec::from_iter(
        stats["algorithms"].as_array().unwrap().iter().map(|row| &row["pixels_differing"]),
    );
    // Without a depth test, the white card is painted over the 8 x 8 pixels of the red one.
    assert_eq!(json!(differing), json!([0, 0, 0, 0, 0, 0, 64, 0]));
    assert!(opened(&folder, "cards.all.png").width() > 3 * 32);

    let run = folder.run("raster cards.json --algorithm all --budget 100 --stats -").done();
    assert_says(&run.err, &["warning: `bsp` stopped at its budget of 100 steps"]);
    assert_eq!(run.json()["algorithms"][4]["pixels_differing"], Value::Null);
}

#[test]
fn each_figure_shows_the_work() {
    let folder = two_cards();
    folder.run("raster cards.json --show order").done();
    let file = std::io::Cursor::new(folder.read("cards.painter.order.gif"));
    let frames =
        image::codecs::gif::GifDecoder::new(file).unwrap().into_frames().collect_frames().unwrap();
    let lit = |k: usize| frames[k].buffer().pixels().filter(|pixel| pixel[0] > 128).count();
    let red =
        |k: usize| lit(k) - frames[k].buffer().pixels().filter(|pixel| pixel[1] > 128).count();
    // After a blank frame come the two triangles at the back, and then the two in front.
    assert_eq!([lit(0), lit(2), red(2), red(4)], [0, 24 * 24, 0, 8 * 8]);

    folder.run("raster cards.json --show depth").done();
    let depths = opened(&folder, "cards.zbuffer.depth.png");
    assert_eq!([0, 6, 16].map(|x| depths.get_pixel(x, 16)[0]), [0, 26, 255]);

    // The row meets the white card's ends, the red card's ends, and the one diagonal that they
    // share.
    folder.run("raster cards.json --show spans --row 14").done();
    assert_says(
        &String::from_utf8(folder.read("cards.watkins.spans.svg")).unwrap(),
        &["Row 14 by watkins: 4 polygons, 4 spans"],
    );

    // The picture is enlarged 43 times. Its top left 8 x 8 pixels hold one triangle, so that square
    // has lines along its sides and none within.
    folder.run("raster cards.json --show squares").done();
    let squares = opened(&folder, "cards.warnock.squares.png");
    let [on_top, within, beside] =
        [(86, 0), (172, 86), (344, 86)].map(|(x, y)| squares.get_pixel(x, y)[0]);
    assert!(on_top < within && beside == on_top);

    let has_red_lines = |turn: u32| {
        let turned = format!("objects.0.transform=[{{\"rotate\":{{\"degrees\":{turn}}}}}]");
        folder
            .run(&format!(
                "raster cards.json --show cuts --set {turned} --set objects.0.material.emission=0"
            ))
            .done();
        opened(&folder, "cards.bsp.cuts.png").pixels().any(|pixel| pixel[0] > 200 && pixel[1] < 50)
    };
    assert!(has_red_lines(50) && !has_red_lines(0));
}

#[test]
fn options_that_cannot_work_are_refused_and_nothing_is_written() {
    let folder = two_cards();
    for (options, code, cause) in [
        ("--algorithm watkins --depth-bits 8", 2, "have a depth buffer"),
        ("--depth-bits 0", 1, "from 1 to 32, and not 0"),
        ("--segments 2", 1, "from 3 to 4096, and not 2"),
        ("--algorithm bsp --sort-only", 2, "each replace the algorithm"),
        ("--algorithm all --show depth", 2, "need one algorithm"),
        ("--algorithm raycast --affine", 2, "work on triangles"),
        ("--algorithm raycast --wireframe visible", 1, "cannot hide their edges"),
        ("--algorithm bsp --show squares", 1, "this figure is for `warnock`"),
        ("--show order -o a.png", 1, "must end in .gif or .apng"),
        ("--show spans -o a.png", 1, "must end in .svg"),
        ("--show spans --row 32", 1, "rows are 0 to 31"),
        ("--show depth --row 3", 2, "--row is for --show spans"),
        ("--algorithm warnock --budget 10", 1, "`warnock` stopped at its budget of 10 steps"),
        ("--size 4000x4000 --samples 64", 1, "32000 x 32000 samples"),
        ("--algorithm all --size 9000x10", 1, "the sheet would have"),
        ("--stats cards.json", 1, "would be lost"),
        ("--wireframe all --budget 10", 1, "`wireframe` stopped at its budget of 10 steps"),
        ("-o a.gif", 1, "`raster` draws one frame"),
    ] {
        folder.run(&format!("raster cards.json {options}")).refused(code, &[cause]);
    }
    assert_eq!(folder.names(), ["cards.json"]);
}
