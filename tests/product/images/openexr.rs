//! OpenEXR files.

use super::texels::*;
use exr::prelude::*;

type FlatImage = Image<Layer<AnyChannels<FlatSamples>>>;

fn image(size: (usize, usize), channels: Vec<(&str, FlatSamples)>) -> FlatImage {
    let channels = channels.into_iter().map(|(name, samples)| AnyChannel::new(name, samples));
    Image::from_channels(size, AnyChannels::sort(channels.collect()))
}

fn bytes(image: &FlatImage) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    image.write().to_buffered(&mut file).unwrap();
    file.into_inner()
}

/// A file of one pixel, with these channels.
pub fn pixel(channels: &[(&str, f32)]) -> Vec<u8> {
    let channels = channels.iter().map(|&(name, value)| (name, FlatSamples::F32(vec![value])));
    bytes(&image((1, 1), channels.collect()))
}

/// A grey image whose texels count up from 0.
fn counting(width: usize, height: usize) -> FlatImage {
    let values = (0..width * height).map(|index| index as f32).collect();
    image((width, height), vec![("Y", FlatSamples::F32(values))])
}

#[test]
fn the_picture_is_found_among_the_channels() {
    let color = [0.1, 0.2, 0.3, 1.0];
    let cases: [(&[(&str, f32)], _); 9] = [
        (&[("Y", 2.5)], grey(2.5)),
        (&[("R", 2.5)], grey(2.5)),
        (&[("height", 2.5)], grey(2.5)),
        (&[("Y", 0.2), ("A", 0.5)], [0.2, 0.2, 0.2, 0.5]),
        (&[("R", 0.1), ("G", 0.2)], [0.1, 0.2, 0.0, 1.0]),
        (&[("N.X", 0.1), ("N.Y", 0.2), ("N.Z", 0.3)], color),
        (&[("diffuse.R", 0.1), ("diffuse.G", 0.2), ("diffuse.B", 0.3), ("Z", 9.0)], color),
        (&[("R", 0.1), ("G", 0.2), ("B", 0.3), ("a.R", 9.0), ("a.G", 9.0), ("a.B", 9.0)], color),
        (&[("View.AO.Y", 9.0), ("View.Combined.Y", 2.5)], grey(2.5)),
    ];
    for (channels, expected) in cases {
        assert_texels(&pixel(channels), [1, 1], |_, _| expected);
    }
    assert_refused(&pixel(&[("a.Y", 1.0), ("b.Y", 2.0)]), "the picture: `a.Y`, `b.Y`");
}

#[test]
fn each_type_of_sample_is_read_and_made_finite() {
    for (samples, expected) in [
        (FlatSamples::F16(vec![f16::from_f32(0.75)]), 0.75),
        (FlatSamples::U32(vec![70_000]), 70_000.0),
        (FlatSamples::F32(vec![f32::NAN]), 0.0),
    ] {
        assert_texels(&bytes(&image((1, 1), vec![("Y", samples)])), [1, 1], |_, _| grey(expected));
    }
}

#[test]
fn scanlines_and_tiles_are_put_in_their_places() {
    let mut image = counting(21, 35);
    for encoding in [Encoding::UNCOMPRESSED, Encoding::SMALL_LOSSLESS, Encoding::FAST_LOSSLESS] {
        for blocks in [Blocks::ScanLines, Blocks::Tiles(Vec2(16, 8))] {
            image.layer_data.encoding =
                Encoding { blocks, line_order: LineOrder::Increasing, ..encoding };
            assert_texels(&bytes(&image), [21, 35], |x, y| grey((x + 21 * y) as f32));
        }
    }
}

#[test]
fn the_image_is_the_display_window() {
    let mut image = counting(4, 4);
    image.attributes.display_window = IntegerBounds::new((10, 10), (5, 3));
    image.layer_data.attributes.layer_position = Vec2(9, 11);
    let expected = |x, y| if x < 3 && y > 0 { x + 1 + 4 * (y - 1) } else { 0 };
    assert_texels(&bytes(&image), [5, 3], |x, y| grey(expected(x, y) as f32));
}

#[test]
fn damaged_files_are_refused() {
    let mut whole = bytes(&counting(8, 8));
    assert_refused(&whole[..whole.len() - 9], "EXR");

    // The optional count of blocks would give the lie to a larger window, so it is renamed.
    let count = memchr::memmem::find(&whole, b"chunkCount").unwrap();
    whole[count] = b'x';
    // A window's attribute has a length of four bytes, and then two corners.
    for window in ["dataWindow\0box2i\0", "displayWindow\0box2i\0"] {
        let mut file = whole.clone();
        let start = memchr::memmem::find(&file, window.as_bytes()).unwrap() + window.len();
        file[start + 12..start + 20].copy_from_slice(&[15_999u32.to_le_bytes(); 2].concat());
        assert_refused(&file, "16000 x 16000 pixels, which cannot fit");
    }
}

#[test]
fn a_dwa_block_cannot_claim_more_than_its_pixels() {
    let mut image = image((32, 32), vec![("Y", FlatSamples::F32(vec![0.0; 1024]))]);
    let compression = Compression::DWAA(None);
    image.layer_data.encoding = Encoding { compression, ..Encoding::UNCOMPRESSED };
    let mut file = bytes(&image);
    assert_texels(&file, [32, 32], |_, _| grey(0.0));

    // The first counter is the version, 2. The next is the length of a section.
    let counters =
        memchr::memmem::find(&file, &[2u64, 0, 0].map(u64::to_le_bytes).concat()).unwrap();
    file[counters + 8..counters + 16].copy_from_slice(&(1u64 << 50).to_le_bytes());
    assert_refused(&file, "a DWA block claims more data");
}
