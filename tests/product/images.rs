//! Image files, read and written.

mod alpha;
mod basis;
mod bounds;
mod data;
mod encoding;
mod ktx2;
mod openexr;
mod radiance;
mod texels;
mod tiff;

use crate::support::*;
use image::{DynamicImage, ImageEncoder, ImageFormat};
use std::io::Cursor;

fn showing(file: std::path::PathBuf) -> Value {
    json!({"objects": [card(glow(json!({"type": "image", "file": file, "filter": "nearest"})))]})
}

/// Black, but for a white top left quarter.
fn marked() -> DynamicImage {
    image::RgbImage::from_fn(32, 32, |x, y| [if x < 16 && y < 16 { 255 } else { 0 }; 3].into())
        .into()
}

/// The brightness of the top left, top right, bottom left and bottom right.
fn quarters(scene: Value) -> [f32; 4] {
    let image = render(head_on(2, scene));
    std::array::from_fn(|index| image.pixels()[index][0])
}

#[test]
fn every_format_is_recognised_by_its_content() {
    use ImageFormat::*;
    let folder = Folder::new();
    for format in [Png, Jpeg, Tga, Bmp, Tiff, WebP, Gif, Hdr, OpenExr, Pnm] {
        let mut bytes = Cursor::new(Vec::new());
        let picture =
            if matches!(format, Hdr | OpenExr) { marked().into_rgb32f().into() } else { marked() };
        picture.write_to(&mut bytes, format).unwrap();
        assert_near(
            quarters(showing(folder.write("misnamed.jpg", bytes.get_ref()))),
            [1.0, 0.0, 0.0, 0.0],
            0.02,
        );
    }
}

#[test]
fn exif_orientation_is_obeyed_except_within_gltf() {
    let folder = Folder::new();
    let mut bytes = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut bytes);
    // One entry: orientation 6, "turn a quarter clockwise".
    encoder
        .set_exif_metadata(
            b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0".into(),
        )
        .unwrap();
    marked().write_with_encoder(encoder).unwrap();
    assert_near(quarters(showing(folder.write("turned.jpg", bytes))), [0.0, 1.0, 0.0, 0.0], 0.02);

    let mut model: Value =
        serde_json::from_str(&crate::gltf::Gltf::square().textured(json!({})).embedded()).unwrap();
    model["images"] = json!([{"uri": "turned.jpg"}]);
    assert_near(
        quarters(crate::models::mesh(folder.write("m.gltf", model.to_string()))),
        [1.0, 0.0, 0.0, 0.0],
        0.02,
    );
}

#[test]
fn a_png_of_16384_a_side_loads() {
    let folder = Folder::new();
    let (file, side) = (std::fs::File::create(folder.path("large.png")).unwrap(), 16384);
    let mut texels = vec![0; 3 * side * side];
    texels[3 * (side * side / 2 + side / 2)] = 255;
    let (fast, unfiltered) =
        (image::codecs::png::CompressionType::Fast, image::codecs::png::FilterType::NoFilter);
    let encoder = image::codecs::png::PngEncoder::new_with_quality(
        std::io::BufWriter::new(file),
        fast,
        unfiltered,
    );
    encoder.write_image(&texels, side as u32, side as u32, image::ExtendedColorType::Rgb8).unwrap();
    assert_eq!(
        color_at(1.0 / 16384.0, -1.0 / 16384.0, showing(folder.path("large.png"))),
        [1.0, 0.0, 0.0]
    );
}

#[test]
fn images_that_are_damaged_or_too_large_are_refused() {
    let folder = Folder::new();
    let png = std::fs::read(
        folder.image("whole.png", [64, 64], |x, y| [x as u8, y as u8, (x * y) as u8]),
    )
    .unwrap();
    let cases: [(&[u8], &str); 4] = [
        (b"this is text", "not a PNG, JPEG"),
        (&png[..png.len() / 2], "cannot read the image"),
        (b"P6 40000 40000 255 ", "40000 x 40000"),
        (b"P6 16000 16000 255 ", "cannot fit in its 19 bytes"),
    ];
    for (bytes, cause) in cases {
        assert_says(
            &refusal(Ok(Description::from_json(showing(folder.write("bad.png", bytes))))),
            &[cause, "bad.png"],
        );
    }
}

#[test]
fn a_jpeg_that_is_cut_short_is_warned_of() {
    let noise = image::RgbImage::from_fn(64, 64, |x, y| [(x * y) as u8, x as u8, y as u8].into());
    let mut whole = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut whole);
    // These bytes stand for a thumbnail, with a scan and an end marker of its own.
    encoder.set_exif_metadata(b"\xff\xd8\xff\xda\xff\xd9".into()).unwrap();
    noise.write_with_encoder(encoder).unwrap();

    let folder = Folder::new();
    let said = |bytes: &[u8]| warnings(&build(head_on(2, showing(folder.write("a.jpg", bytes)))));
    assert_eq!(said(&whole), "");
    assert_eq!(said(&[&whole[..], b"a camera's own data \xff\xda"].concat()), "");
    assert_says(&said(&whole[..whole.len() - 200]), &["a.jpg", "cut short"]);
}

#[test]
fn each_output_format_stores_what_it_should() {
    let folder = Folder::new();
    let saved = |name: &str, keys| {
        let image = with(json!({"width": 8, "height": 8}), keys);
        render(head_on(8, json!({"objects": [], "background": [0.18, 4, 0], "image": image})))
            .save(folder.path(name))
            .unwrap();
        image::open(folder.path(name)).unwrap()
    };
    assert_eq!(saved("a.png", json!({})).as_rgb8().unwrap()[(0, 0)].0, [118, 255, 0]);
    assert_eq!(
        saved("a.PNG", json!({"bits": 16})).as_rgb16().unwrap()[(0, 0)].0,
        [30235, 65535, 0]
    );
    assert_eq!(
        saved("a.ppm", json!({"bits": 16})).as_rgb16().unwrap()[(0, 0)].0,
        [30235, 65535, 0]
    );
    assert_eq!(
        saved("a.ppm", json!({"encoding": "linear"})).as_rgb8().unwrap()[(0, 0)].0,
        [46, 255, 0]
    );
    assert_near(
        saved("a.jpeg", json!({})).into_rgb8()[(0, 0)].0.map(f32::from),
        [118.0, 255.0, 0.0],
        2.0,
    );
    assert_eq!(
        saved("a.exr", json!({"tone": "filmic"})).as_rgb32f().unwrap()[(0, 0)].0,
        [0.18, 4.0, 0.0]
    );
    // x/(1 + x), and x(2.51x + 0.03)/(x(2.43x + 0.59) + 0.14).
    assert_eq!(
        saved("a.png", json!({"tone": "reinhard", "encoding": "linear"})).into_rgb8()[(0, 0)].0,
        [39, 204, 0]
    );
    assert_eq!(
        saved("a.png", json!({"tone": "filmic", "encoding": "linear"})).into_rgb8()[(0, 0)].0,
        [68, 248, 0]
    );
}

#[test]
fn a_white_sphere_on_a_transparent_red_background_has_no_fringe() {
    let folder = Folder::new();
    let keys = json!({"objects": [{"type": "sphere", "radius": 0.7, "material": glow(json!(1))}], "background": [1, 0, 0],
        "image": {"width": 40, "height": 40, "transparent": true}, "sampler": {}, "filter": {}});
    render(head_on(40, keys)).save(folder.path("a.png")).unwrap();
    let picture = image::open(folder.path("a.png")).unwrap().into_rgba8();
    assert!(picture.pixels().filter(|pixel| pixel[3] > 0).all(|pixel| pixel.0[..3] == [255; 3]));
    let area = picture.pixels().map(|pixel| f32::from(pixel[3]) / 255.0).sum::<f32>();
    assert_near([area], [std::f32::consts::PI * 14.0 * 14.0], 2.0);
}
