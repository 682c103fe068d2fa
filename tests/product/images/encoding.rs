//! What a PNG says about the encoding of its values, and who heeds it.

use crate::support::*;
use lancer::lab::Difference;

/// A folder with `scene.json`, a picture that is 0.25 all over.
fn with_grey_scene(encoding: &str) -> Folder {
    let folder = Folder::new();
    let image = json!({"width": 8, "height": 8, "encoding": encoding});
    let scene = json!({"objects": [card(glow(json!(0.25)))], "image": image});
    folder.write("scene.json", head_on(8, scene).to_string());
    folder
}

/// Whether a PNG has an `sRGB` chunk, and the value of its `gAMA` chunk.
fn declared(file: Vec<u8>) -> (bool, Option<u32>) {
    let reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
    (reader.info().srgb.is_some(), reader.info().gama_chunk.map(png::ScaledFloat::into_scaled))
}

const SRGB: (bool, Option<u32>) = (true, Some(45_455));
const LINEAR: (bool, Option<u32>) = (false, Some(100_000));

#[test]
fn every_png_says_its_encoding() {
    for (encoding, expected) in [("srgb", SRGB), ("linear", LINEAR)] {
        let folder = with_grey_scene(encoding);
        folder.run("render scene.json -o plain.png").done();
        folder
            .run("render scene.json -o deep.png --set image.bits=16 --aov normal,emission")
            .done();
        folder.run("render scene.json -o film.apng --set animation.frames=2").done();
        for name in ["plain.png", "deep.png", "deep.emission.png", "film.apng"] {
            assert_eq!(declared(folder.read(name)), expected, "{name}");
        }
        // False colours are meant to be displayed as they are.
        folder.run("diff plain.png deep.png -o map.png").done();
        for name in ["deep.normal.png", "map.png"] {
            assert_eq!(declared(folder.read(name)), SRGB, "{name}");
        }
    }
}

#[test]
fn diff_heeds_the_encoding_of_a_png() {
    let [linear, curved] = ["linear", "srgb"].map(with_grey_scene);
    for (folder, name) in
        [(&linear, "a.png"), (&linear, "a.ppm"), (&linear, "a.exr"), (&curved, "a.png")]
    {
        folder.run(&format!("render scene.json -o {name}")).done();
    }
    let rmse = |other| Difference::of_files(linear.path("a.png"), other).unwrap().rmse as f32;
    let srgb = |light: f32| 1.055 * light.powf(1.0 / 2.4) - 0.055;
    // The linear file holds 0.25 as 64, and the sRGB file as 137.
    let shown = srgb(64.0 / 255.0);
    assert_near([rmse(linear.path("a.exr"))], [shown - srgb(0.25)], 1e-5);
    assert_near([rmse(curved.path("a.png"))], [shown - 137.0 / 255.0], 1e-5);
    // A PPM cannot say its encoding, and is taken to have the PNG's.
    assert_eq!(rmse(linear.path("a.ppm")), 0.0);
}

#[test]
fn a_texture_has_the_encoding_that_the_scene_gives() {
    let folder = with_grey_scene("linear");
    folder.run("render scene.json -o linear.png").done();
    let as_srgb = ((64.0f32 / 255.0 + 0.055) / 1.055).powf(2.4);
    assert_grey(color(super::showing(folder.path("linear.png"))), as_srgb);
}
