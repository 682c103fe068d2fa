//! TIFF files, written tag by tag.

use super::texels::*;
use std::collections::BTreeMap;

const WIDTH: u16 = 256;
const HEIGHT: u16 = 257;
const BITS: u16 = 258;
const COMPRESSION: u16 = 259;
pub const PHOTOMETRIC: u16 = 262;
const STRIP_OFFSETS: u16 = 273;
const ORIENTATION: u16 = 274;
pub const SAMPLES: u16 = 277;
const STRIP_LENGTHS: u16 = 279;
const PLANAR: u16 = 284;
const COLOR_MAP: u16 = 320;
const TILE_WIDTH: u16 = 322;
const TILE_HEIGHT: u16 = 323;
const TILE_OFFSETS: u16 = 324;
const TILE_LENGTHS: u16 = 325;
pub const EXTRA_SAMPLES: u16 = 338;
const SAMPLE_FORMAT: u16 = 339;

type Tags<'a> = &'a [(u16, &'a [u32])];

/// A little-endian file with these strips or tiles. It is 8-bit grey unless the tags say otherwise.
pub fn tiff([width, height]: [u32; 2], tags: Tags, chunks: &[&[u8]]) -> Vec<u8> {
    let mut file = b"II*\0\0\0\0\0".to_vec();
    let (mut offsets, mut lengths) = (Vec::new(), Vec::new());
    for chunk in chunks {
        offsets.push(file.len() as u32);
        lengths.push(chunk.len() as u32);
        file.extend(*chunk);
    }
    let is_tiled = tags.iter().any(|&(tag, _)| tag == TILE_WIDTH);
    let usual: Tags = &[
        (WIDTH, &[width]),
        (HEIGHT, &[height]),
        (BITS, &[8]),
        (PHOTOMETRIC, &[1]),
        (if is_tiled { TILE_OFFSETS } else { STRIP_OFFSETS }, &offsets),
        (if is_tiled { TILE_LENGTHS } else { STRIP_LENGTHS }, &lengths),
    ];
    let tags = BTreeMap::from_iter(usual.iter().chain(tags).copied());
    let mut directory = (tags.len() as u16).to_le_bytes().to_vec();
    for (tag, values) in tags {
        // The types 3 and 4 are integers of two and of four bytes.
        let (kind, length) =
            if values.iter().all(|&value| value < 1 << 16) { (3, 2) } else { (4, 4) };
        let mut list = Vec::from_iter(
            values.iter().flat_map(|value| value.to_le_bytes().into_iter().take(length)),
        );
        // An entry is a tag, a type, a count, and four bytes for the values or for their offset.
        if list.len() > 4 {
            let offset = file.len() as u32;
            file.append(&mut list);
            list.extend(offset.to_le_bytes());
        }
        list.resize(4, 0);
        directory.extend(
            [u32::from(tag) | kind << 16, values.len() as u32].map(u32::to_le_bytes).concat(),
        );
        directory.extend(list);
    }
    let start = file.len() as u32;
    file[4..8].copy_from_slice(&start.to_le_bytes());
    [file, directory, vec![0; 4]].concat()
}

#[test]
fn each_type_of_sample_is_read() {
    let [unsigned, signed, float] = [1, 2, 3];
    let cases: [(u32, u32, &[u8], f32); 9] = [
        (unsigned, 1, &[0x80], 1.0),
        (unsigned, 4, &[0x30], 0.2),
        (unsigned, 16, &13_107u16.to_le_bytes(), 0.2),
        (unsigned, 32, &(1u32 << 30).to_le_bytes(), 0.25),
        (signed, 16, &8192i16.to_le_bytes(), 0.25),
        (signed, 32, &(1i32 << 29).to_le_bytes(), 0.25),
        (float, 16, &0x4100u16.to_le_bytes(), 2.5),
        (float, 32, &2.5f32.to_le_bytes(), 2.5),
        (float, 64, &2.5f64.to_le_bytes(), 2.5),
    ];
    for (format, bits, sample, expected) in cases {
        let file = tiff([1, 1], &[(SAMPLE_FORMAT, &[format]), (BITS, &[bits])], &[sample]);
        assert_texels(&file, [1, 1], |_, _| grey(expected));
    }
}

#[test]
fn each_photometric_interpretation_is_read() {
    let palette = [0, 51, 0, 102, 0, 153].map(|value| 257 * value);
    let cases: [(Tags, &[u8], _); 6] = [
        (&[(PHOTOMETRIC, &[0])], &[55], [200, 200, 200, 255]),
        (&[(SAMPLES, &[2]), (EXTRA_SAMPLES, &[2])], &[9, 70], [9, 9, 9, 70]),
        (
            &[(PHOTOMETRIC, &[2]), (SAMPLES, &[4]), (EXTRA_SAMPLES, &[0])],
            &[1, 2, 3, 4],
            [1, 2, 3, 255],
        ),
        (
            &[(PHOTOMETRIC, &[2]), (SAMPLES, &[5]), (EXTRA_SAMPLES, &[2, 0])],
            &[1, 2, 3, 4, 5],
            [1, 2, 3, 4],
        ),
        (&[(PHOTOMETRIC, &[3]), (BITS, &[1]), (COLOR_MAP, &palette)], &[0x80], [51, 102, 153, 255]),
        (&[(PHOTOMETRIC, &[5]), (SAMPLES, &[4])], &[0, 55, 255, 0], [255, 200, 0, 255]),
    ];
    for (tags, samples, expected) in cases {
        assert_texels(&tiff([1, 1], tags, &[samples]), [1, 1], |_, _| of_bytes(expected));
    }
}

#[test]
fn tiles_and_planes_are_put_in_their_places() {
    let value = |x: u32, y: u32, plane: u32| (x + 7 * y + 40 * plane) as u8;
    let tile = |index: u32| {
        let (left, top, plane) = (16 * (index % 2), 16 * (index / 2 % 2), index / 4);
        Vec::from_iter((0..256).map(|place| value(left + place % 16, top + place / 16, plane)))
    };
    let tiles = Vec::from_iter((0..12).map(tile));
    let tags: Tags = &[
        (PHOTOMETRIC, &[2]),
        (SAMPLES, &[3]),
        (PLANAR, &[2]),
        (TILE_WIDTH, &[16]),
        (TILE_HEIGHT, &[16]),
    ];
    let file = tiff([20, 18], tags, &Vec::from_iter(tiles.iter().map(Vec::as_slice)));
    assert_texels(&file, [20, 18], |x, y| {
        of_bytes([value(x, y, 0), value(x, y, 1), value(x, y, 2), 255])
    });
}

#[test]
fn a_compressed_tile_may_reach_beyond_the_image() {
    use ::tiff::encoder::compression::{CompressionAlgorithm, Lzw};
    for side in 1..16 {
        let tile = Vec::from_iter((0..256).map(|place| if place % 16 < side { 51 } else { 0 }));
        let mut compressed = Vec::new();
        Lzw.write_to(&mut compressed, &tile).unwrap();
        let tags: Tags = &[(COMPRESSION, &[5]), (TILE_WIDTH, &[16]), (TILE_HEIGHT, &[16])];
        assert_texels(&tiff([side; 2], tags, &[&compressed]), [side; 2], |_, _| grey(0.2));
    }
}

#[test]
fn the_orientation_tag_means_what_it_does_in_exif() {
    let stored = image::GrayImage::from_raw(3, 2, vec![1, 2, 3, 4, 5, 6]).unwrap();
    for code in 1..=8 {
        let mut upright = image::DynamicImage::from(stored.clone());
        upright.apply_orientation(image::metadata::Orientation::from_exif(code).unwrap());
        let upright = upright.into_rgba8();
        let file = tiff([3, 2], &[(ORIENTATION, &[code.into()])], &[&stored]);
        assert_texels(&file, upright.dimensions().into(), |x, y| of_bytes(upright[(x, y)].0));
    }
}

#[test]
fn a_bigtiff_is_read() {
    let mut file = std::io::Cursor::new(Vec::new());
    let mut encoder = ::tiff::encoder::TiffEncoder::new_big(&mut file).unwrap();
    encoder.write_image::<::tiff::encoder::colortype::Gray32Float>(2, 1, &[0.5, 1.5]).unwrap();
    assert_texels(file.get_ref(), [2, 1], |x, _| grey(0.5 + x as f32));
}

#[test]
fn a_jpeg_strip_must_have_the_size_that_the_tags_give() {
    let mut jpeg = std::io::Cursor::new(Vec::new());
    let picture = image::GrayImage::from_pixel(16, 32, [128].into());
    picture.write_to(&mut jpeg, image::ImageFormat::Jpeg).unwrap();
    let file = |size| tiff(size, &[(COMPRESSION, &[7])], &[jpeg.get_ref()]);
    assert_texels(&file([16, 32]), [16, 32], |_, _| grey(128.0 / 255.0));
    assert_refused(&file([8, 32]), "its JPEG data is 16 x 32");
    assert_refused(&file([16, 8]), "its JPEG data is 16 x 32");
}

#[test]
fn damaged_and_unsupported_files_are_refused() {
    let cases: [(_, Tags, _); 7] = [
        ([40, 40], &[], "ends too early"),
        ([16_000, 16_000], &[(COMPRESSION, &[8])], "16000 x 16000 pixels, which cannot fit"),
        ([1, 1], &[(TILE_WIDTH, &[16_000]), (TILE_HEIGHT, &[16_000])], "cannot fit"),
        ([400, 400], &[(SAMPLES, &[60_000])], "cannot fit"),
        ([1, 1], &[(PHOTOMETRIC, &[3])], "palette does not have 256 colours"),
        ([1, 1], &[(PHOTOMETRIC, &[8]), (SAMPLES, &[3])], "L*a*b*"),
        ([1, 1], &[(BITS, &[12])], "12 bits"),
    ];
    for (size, tags, cause) in cases {
        assert_refused(&tiff(size, tags, &[&[0; 4]]), cause);
    }
}
