//! Makes every texture and mesh that the bundled scenes use: `cargo run --release --example assets`.

mod emblems;
mod landscapes;
mod meshes;
mod noise;
mod page;
mod strokes;

use image::{DynamicImage, Rgb32FImage, Rgba32FImage};
use rayon::prelude::*;
use std::error::Error;
use std::path::Path;

type Rgb = nalgebra::Vector3<f32>;

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let grey = |value: f32| Rgb::repeat(value);
    let pictures: Vec<(&str, DynamicImage)> = vec![
        ("planet.jpg", paint(1024, 512, landscapes::planet_color).into_rgb8().into()),
        (
            "planet-height.png",
            paint(768, 384, |u, v| grey(landscapes::planet_height(u, v).max(0.0)))
                .into_luma8()
                .into(),
        ),
        ("terrain.jpg", paint(768, 768, landscapes::terrain_color).into_rgb8().into()),
        (
            "terrain-height.png",
            paint(384, 384, |u, v| grey(landscapes::terrain_height(u, v))).into_luma16().into(),
        ),
        ("sky.hdr", paint(384, 192, landscapes::sky)),
        ("sunset.hdr", paint(1536, 768, landscapes::sunset)),
        (
            "studs-height.png",
            paint(128, 128, |u, v| grey(emblems::studs(u, v))).into_luma16().into(),
        ),
        ("studs-normal.png", paint(128, 128, emblems::stud_normals).into_rgb8().into()),
        ("label.png", paint(768, 512, emblems::label).into_rgb8().into()),
        ("letter.png", paint(256, 256, emblems::letter).into_rgb8().into()),
        ("die.png", paint(1024, 768, emblems::die).into_rgb8().into()),
        ("page.png", paint(1600, 1200, page::page).into_rgb8().into()),
        ("swatch.png", paint(6, 6, emblems::swatch).into_rgb8().into()),
        (
            "lattice.png",
            Rgba32FImage::from_fn(128, 128, |x, y| {
                emblems::lattice(center(x, 128), center(y, 128)).into()
            })
            .into(),
        ),
    ];
    for (name, picture) in pictures {
        let path = root.join("textures").join(name);
        match name.rsplit('.').next() {
            Some("jpg") => {
                picture.write_with_encoder(image::codecs::jpeg::JpegEncoder::new_with_quality(
                    std::fs::File::create(path)?,
                    90,
                ))?
            }
            Some("png") => {
                let picture =
                    if picture.color().has_alpha() { picture.into_rgba8().into() } else { picture };
                let (best, adaptive) = (
                    image::codecs::png::CompressionType::Best,
                    image::codecs::png::FilterType::Adaptive,
                );
                picture.write_with_encoder(image::codecs::png::PngEncoder::new_with_quality(
                    std::fs::File::create(path)?,
                    best,
                    adaptive,
                ))?;
            }
            _ => picture.save(path)?,
        }
    }
    std::fs::write(root.join("scenes/meshes/knot.obj"), meshes::knot())?;
    std::fs::write(root.join("scenes/meshes/ball.obj"), meshes::ball())?;
    Ok(())
}

fn center(texel: u32, size: u32) -> f32 {
    (texel as f32 + 0.5) / size as f32
}

/// The image whose texel at (u, v), with v upward, is `value`, as it is to be stored.
fn paint(width: u32, height: u32, value: impl Fn(f32, f32) -> Rgb + Sync) -> DynamicImage {
    let texel = |index: u32| {
        <[f32; 3]>::from(value(center(index % width, width), 1.0 - center(index / width, height)))
    };
    let texels = (0..width * height).into_par_iter().flat_map_iter(texel).collect();
    Rgb32FImage::from_vec(width, height, texels).expect("three numbers a texel").into()
}

fn hex(code: u32) -> Rgb {
    Rgb::from([16, 8, 0].map(|shift| f32::from((code >> shift) as u8) / 255.0))
}

/// Rises smoothly from 0 at `from` to 1 at `to`.
fn step(from: f32, to: f32, x: f32) -> f32 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Colours at rising levels, blended in between.
fn ramp(stops: &[(f32, u32)], level: f32) -> Rgb {
    stops.windows(2).fold(hex(stops[0].1), |below, pair| {
        below.lerp(&hex(pair[1].1), step(pair[0].0, pair[1].0, level))
    })
}
