//! The parts of a KTX2 file that describe its texels. All numbers are little-endian.

use crate::import::picture::{raster::Orientation, size::Size};

const SIGNATURE: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";

/// A general-purpose compression that is applied on top of the texels' own encoding.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Supercompression {
    None,
    BasisLz,
    Zstandard,
    Zlib,
    Unknown,
}

pub(super) struct Header<'a> {
    /// The number of a Vulkan format.
    pub format: u32,
    pub size: Size,
    pub supercompression: Supercompression,
    /// The stored bytes of the largest level.
    pub level: &'a [u8],
    /// The length that the level claims to have once its supercompression is undone.
    pub uncompressed_length: u64,
    /// The encoding, where `format` does not name it.
    pub color_model: u8,
    /// What each sample of a block holds. The meaning of these ids depends on the colour model.
    pub channel_ids: Vec<u8>,
    pub is_premultiplied: bool,
    key_value_data: &'a [u8],
    /// The data that BasisLZ shares among all levels.
    pub global_data: &'a [u8],
}

impl<'a> Header<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Self, String> {
        if bytes.starts_with(b"\xabKTX 11") {
            return Err("it is a KTX file of version 1, and only KTX2 is read".to_owned());
        } else if !bytes.starts_with(SIGNATURE) {
            return Err("its KTX2 signature is damaged".to_owned());
        }
        // The header has 80 bytes, and is followed by 24 that locate the largest level.
        let fields: &[u8; 104] = bytes.first_chunk().ok_or("it ends within its KTX2 header")?;
        let word = |at: usize| u32::from_le_bytes(std::array::from_fn(|k| fields[at + k]));
        let long = |at: usize| u64::from_le_bytes(std::array::from_fn(|k| fields[at + k]));
        let part = |name: &str, offset: u64, length: u64| {
            section(bytes, offset, length).ok_or_else(|| format!("it ends before its {name} does"))
        };

        let [format, _, width, height, depth, layers, faces, _, scheme] =
            std::array::from_fn(|index| word(12 + 4 * index));
        check_is_flat(height, depth, layers, faces)?;
        // The data format descriptor has 28 bytes, and then 16 for each sample.
        let (descriptor, samples) = part("format descriptor", word(48).into(), word(52).into())?
            .split_first_chunk::<28>()
            .ok_or("its format descriptor is too short")?;
        Ok(Self {
            format,
            size: Size::new(width as usize, height as usize)?,
            supercompression: match scheme {
                0 => Supercompression::None,
                1 => Supercompression::BasisLz,
                2 => Supercompression::Zstandard,
                3 => Supercompression::Zlib,
                _ => Supercompression::Unknown,
            },
            level: part("largest level", long(80), long(88))?,
            uncompressed_length: long(96),
            color_model: descriptor[12],
            channel_ids: samples.chunks_exact(16).map(|sample| sample[3] & 0xf).collect(),
            is_premultiplied: descriptor[15] & 1 == 1,
            key_value_data: part("list of keys", word(56).into(), word(60).into())?,
            global_data: part("global data", long(64), long(72))?,
        })
    }

    /// The value of a key. Each entry is its length in four bytes, the key, a zero and the value,
    /// padded to a multiple of four bytes. A value that is text ends in another zero.
    pub fn value(&self, key: &str) -> Option<&'a [u8]> {
        let mut rest = self.key_value_data;
        loop {
            let (length, entries) = rest.split_first_chunk()?;
            let length = u32::from_le_bytes(*length) as usize;
            let mut texts = entries.get(..length)?.split(|&byte| byte == 0);
            if texts.next() == Some(key.as_bytes()) {
                return texts.next();
            }
            rest = entries.get(length.next_multiple_of(4)..)?;
        }
    }

    /// `KTXorientation` says where the columns and the rows step: right or left, and down or up.
    pub fn orientation(&self) -> Orientation {
        let letters = self.value("KTXorientation").unwrap_or(b"rd");
        Orientation {
            transposes: false,
            flips_horizontally: letters.first() == Some(&b'l'),
            flips_vertically: letters.get(1) == Some(&b'u'),
        }
    }
}

/// The bytes in a range, if it lies within `bytes`.
pub(super) fn section(bytes: &[u8], offset: u64, length: u64) -> Option<&[u8]> {
    bytes.get(usize::try_from(offset).ok()?..)?.get(..usize::try_from(length).ok()?)
}

fn check_is_flat(height: u32, depth: u32, layers: u32, faces: u32) -> Result<(), String> {
    let kind = match (height, depth, layers, faces) {
        (0, ..) => "a 1D texture",
        (_, 1.., ..) => "a 3D texture",
        (_, _, 2.., _) => "an array of textures",
        (.., 2..) => "a cube map",
        _ => return Ok(()),
    };
    Err(format!("it is {kind}, and only a single 2D texture is read"))
}
