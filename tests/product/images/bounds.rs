//! A file's length bounds the image that it may claim, but no honest file is refused.

use super::texels::assert_refused;
use crate::support::*;
use std::io::Cursor;

/// A square of this side has more pixels than a file of any length may claim.
const SIDE: u32 = 4200;

#[track_caller]
fn assert_loads_as_white(file: &[u8]) {
    let folder = Folder::new();
    assert_grey(color(super::showing(folder.write("flat", file))), 1.0);
}

#[test]
fn a_flat_lossless_webp_of_a_few_bytes_loads() {
    // After the size come six bits of flags and version, and three that turn options off. Then each
    // of five Huffman codes has a single symbol, so that no bits are left to write for the pixels.
    let only = |symbol: u128| (0b101 | symbol << 3, 11);
    let side = (u128::from(SIDE) - 1, 14);
    let fields = [
        (0x2f, 8),
        side,
        side,
        (0, 4),
        (0, 3),
        only(255),
        only(255),
        only(255),
        only(255),
        only(0),
    ];
    let bits = fields.iter().rev().fold(0, |bits, (value, length)| bits << length | value);
    assert_loads_as_white(
        &[b"RIFF\x1c\0\0\0WEBPVP8L\x10\0\0\0".as_slice(), &bits.to_le_bytes()].concat(),
    );
}

#[test]
fn a_flat_png_of_one_bit_a_pixel_loads() {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, SIDE, SIDE);
    encoder.set_depth(png::BitDepth::One);
    encoder.set_compression(png::Compression::High);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&vec![255; (SIDE * SIDE / 8) as usize])
        .unwrap();
    assert_loads_as_white(&file);
}

#[test]
fn a_flat_deflated_tiff_loads() {
    use tiff::encoder::{Compression, DeflateLevel, TiffEncoder, colortype::Gray8};
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file)
        .unwrap()
        .with_compression(Compression::Deflate(DeflateLevel::Best));
    encoder.write_image::<Gray8>(SIDE, SIDE, &vec![255; (SIDE * SIDE) as usize]).unwrap();
    assert_loads_as_white(file.get_ref());
}

#[test]
fn a_header_alone_cannot_claim_a_huge_image() {
    let mut png = Vec::new();
    let mut writer = png::Encoder::new(&mut png, 16_000, 16_000).write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &[0x78, 0x9c]).unwrap();
    drop(writer);
    let tga = b"\0\0\x0a\0\0\0\0\0\0\0\0\0\x80\x3e\x80\x3e\x18\0";
    let lossy_webp = b"RIFF\x16\0\0\0WEBPVP8 \x0a\0\0\0\x10\0\0\x9d\x01\x2a\x80\x3e\x80\x3e";
    for file in [&png[..], tga, lossy_webp] {
        assert_refused(file, "16000 x 16000 pixels, which cannot fit");
    }
}
