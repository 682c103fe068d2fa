//! KTX2 files, written field by field.

use super::basis::{etc1s, etc1s_value, uastc_block};
use super::texels::*;
use crate::support::Folder;
use std::io::Write;

/// A file with one level.
#[derive(Clone, Default)]
struct Ktx2 {
    vulkan_format: u32,
    size: [u32; 2],
    faces: u32,
    supercompression: u32,
    color_model: u32,
    channel_ids: Vec<u32>,
    key_and_value: &'static str,
    global_data: Vec<u8>,
    level: Vec<u8>,
    uncompressed_length: usize,
}

impl Ktx2 {
    fn plain(vulkan_format: u32, size: [u32; 2], level: &[u8]) -> Self {
        let (level, uncompressed_length) = (level.to_vec(), level.len());
        Self { vulkan_format, size, faces: 1, level, uncompressed_length, ..Self::default() }
    }

    fn uastc(channel_id: u32, size: [u32; 2], colors: &[[u8; 4]]) -> Self {
        let blocks = Vec::from_iter(colors.iter().copied().flat_map(uastc_block));
        Self { color_model: 166, channel_ids: vec![channel_id], ..Self::plain(0, size, &blocks) }
    }

    fn etc1s(channel_ids: &[u32], slices: &[[[u8; 3]; 2]]) -> Self {
        let ((global_data, level), channel_ids) = (etc1s(slices), channel_ids.to_vec());
        Self {
            supercompression: 1,
            color_model: 163,
            channel_ids,
            global_data,
            level,
            ..Self::plain(0, [7, 3], &[])
        }
    }

    /// Puts the level into a Zstandard frame, as one raw block.
    fn with_zstandard(self) -> Self {
        let block_header = (self.level.len() << 3 | 1).to_le_bytes();
        let level = [&[0x28, 0xb5, 0x2f, 0xfd, 0, 0], &block_header[..3], &self.level].concat();
        Self { supercompression: 2, level, ..self }
    }

    fn with_zlib(self) -> Self {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&self.level).unwrap();
        Self { supercompression: 3, level: encoder.finish().unwrap(), ..self }
    }

    fn bytes(&self) -> Vec<u8> {
        let words =
            |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
        let mut descriptor = words(&[0, 0, 2, self.color_model | 1 << 16, 0x303, 0, 0]);
        descriptor.extend(self.channel_ids.iter().flat_map(|id| words(&[id << 24, 0, 0, !0])));
        let mut keys = words(&[self.key_and_value.len() as u32]);
        keys.extend(self.key_and_value.bytes());
        keys.resize(keys.len().next_multiple_of(4), 0);

        let parts = [descriptor, keys, self.global_data.clone(), self.level.clone()];
        let mut end = 104;
        let [descriptor, keys, global_data, level] = parts.each_ref().map(|part| {
            end += part.len() as u32;
            [end - part.len() as u32, part.len() as u32]
        });
        let [width, height] = self.size;
        let header = [
            b"\xabKTX 20\xbb\r\n\x1a\n".to_vec(),
            words(&[
                self.vulkan_format,
                1,
                width,
                height,
                0,
                0,
                self.faces,
                1,
                self.supercompression,
            ]),
            words(&[descriptor, keys].concat()),
            // These offsets and lengths have 64 bits.
            words(&[global_data[0], 0, global_data[1], 0]),
            words(&[level[0], 0, level[1], 0, self.uncompressed_length as u32, 0]),
        ];
        [header.concat(), parts.concat()].concat()
    }
}

#[test]
fn etc1s_is_read_with_and_without_alpha() {
    let (colors, alphas) = ([[31, 4, 16], [0, 20, 9]], [[10; 3], [25; 3]]);
    let texel = |x: u32, has_alpha: bool| {
        let block = x as usize / 4;
        let [red, green, blue] = colors[block].map(|base| etc1s_value(base, x % 4));
        let alpha = if has_alpha { etc1s_value(alphas[block][0], x % 4) } else { 255 };
        of_bytes([red, green, blue, alpha])
    };
    assert_texels(&Ktx2::etc1s(&[0], &[colors]).bytes(), [7, 3], |x, _| texel(x, false));
    assert_texels(&Ktx2::etc1s(&[0, 15], &[colors, alphas]).bytes(), [7, 3], |x, _| texel(x, true));
}

#[test]
fn uastc_is_read_with_and_without_zstandard() {
    let colors = [[255, 0, 0, 255], [0, 200, 0, 128], [0, 0, 99, 7], [1, 2, 3, 4]];
    let texture = Ktx2::uastc(3, [7, 5], &colors);
    for file in [texture.bytes(), texture.with_zstandard().bytes()] {
        assert_texels(&file, [7, 5], |x, y| of_bytes(colors[(x / 4 + y / 4 * 2) as usize]));
    }
}

#[test]
fn plain_texels_are_read_under_each_supercompression() {
    let cases: [(u32, &[u8], _); 4] = [
        (9, &[7], [7, 7, 7, 255]),
        (29, &[1, 2, 3], [1, 2, 3, 255]),
        (43, &[1, 2, 3, 4], [1, 2, 3, 4]),
        (44, &[1, 2, 3, 4], [3, 2, 1, 4]),
    ];
    for (format, texel, expected) in cases {
        let plain = Ktx2::plain(format, [1, 1], texel);
        for texture in [plain.clone(), plain.clone().with_zstandard(), plain.with_zlib()] {
            assert_texels(&texture.bytes(), [1, 1], |_, _| of_bytes(expected));
        }
    }
}

#[test]
fn two_channels_are_a_normal_unless_a_swizzle_says_otherwise() {
    // The normal is (0.6, 0, 0.8), and 128 + 127 · 0.8 rounds to 230.
    for texture in
        [Ktx2::plain(16, [1, 1], &[204, 128]), Ktx2::uastc(5, [1, 1], &[[204, 204, 204, 128]])]
    {
        assert_texels(&texture.bytes(), [1, 1], |_, _| of_bytes([204, 128, 230, 255]));
        let swizzled = Ktx2 { key_and_value: "KTXswizzle\0rrrg\0", ..texture };
        assert_texels(&swizzled.bytes(), [1, 1], |_, _| of_bytes([204, 204, 204, 128]));
    }
}

#[test]
fn rows_may_run_upwards() {
    let texture =
        Ktx2 { key_and_value: "KTXorientation\0ru\0", ..Ktx2::plain(9, [1, 2], &[0, 255]) };
    assert_texels(&texture.bytes(), [1, 2], |_, y| grey(1.0 - y as f32));
}

#[test]
fn damaged_and_unsupported_files_are_refused() {
    let uastc = || Ktx2::uastc(0, [4, 4], &[[9; 4]]);
    let mut wide_window = uastc().with_zstandard();
    wide_window.level[5] = 20 << 3;
    for (texture, cause) in [
        (Ktx2 { faces: 6, ..uastc() }, "a cube map"),
        (Ktx2 { vulkan_format: 145, ..uastc() }, "BCn blocks"),
        (Ktx2 { size: [8, 8], ..uastc() }, "need 64 bytes, not 16"),
        (Ktx2 { size: [40_000, 4], ..uastc() }, "the limits are"),
        (
            Ktx2 {
                size: [16_000; 2],
                uncompressed_length: 256_000_000,
                ..uastc().with_zstandard()
            },
            "cannot fit",
        ),
        (wide_window, "a window of 1073741824 bytes"),
        (Ktx2 { level: Vec::new(), ..Ktx2::etc1s(&[0], &[[[9; 3]; 2]]) }, "slices is missing"),
        (Ktx2 { level: vec![0; 5], ..Ktx2::etc1s(&[0], &[[[9; 3]; 2]]) }, "ETC1S data is damaged"),
    ] {
        assert_refused(&texture.bytes(), cause);
    }
    assert_refused(&uastc().bytes()[..150], "ends before");
}

#[test]
fn a_decoders_panic_is_not_shown() {
    // The decoder runs past the end of a list of keys whose length leaves out its padding.
    let mut file = Ktx2 { key_and_value: "key\0x\0", ..Ktx2::uastc(0, [4, 4], &[[99; 4]]) }.bytes();
    file[60] -= 2;
    let folder = Folder::new();
    folder.write("bad.ktx2", file);
    let run = folder.run("diff bad.ktx2 bad.ktx2");
    assert!(!run.err.contains("panic"), "{}", run.err);
    run.refused(1, &["bad.ktx2", "its compressed data is damaged"]);
}
