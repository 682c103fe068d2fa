//! The tags that describe the first image of a TIFF file.

use super::explain;
use crate::import::picture::{raster::Orientation, size::Size};
use std::io::Cursor;
use std::ops::Range;
use tiff::decoder::{ChunkType, Decoder};
use tiff::tags::Tag;

/// The codes of the compression methods that need special treatment.
const UNCOMPRESSED: u16 = 1;
const GROUP_4_FAX: u16 = 4;
const JPEG: u16 = 7;

/// What the first samples of a pixel stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Photometric {
    WhiteIsZero,
    BlackIsZero,
    Rgb,
    Palette,
    Cmyk,
    YCbCr,
}

impl Photometric {
    fn from_code(code: u16) -> Result<Self, String> {
        let unread = |name: &str| Err(format!("its colours are {name}, which is not supported"));
        match code {
            0 => Ok(Self::WhiteIsZero),
            1 => Ok(Self::BlackIsZero),
            2 => Ok(Self::Rgb),
            3 => Ok(Self::Palette),
            5 => Ok(Self::Cmyk),
            6 => Ok(Self::YCbCr),
            8..=10 => unread("CIE L*a*b*"),
            _ => unread(&format!("in photometric interpretation {code}")),
        }
    }

    fn samples(self) -> usize {
        match self {
            Self::WhiteIsZero | Self::BlackIsZero | Self::Palette => 1,
            Self::Rgb | Self::YCbCr => 3,
            Self::Cmyk => 4,
        }
    }
}

pub(super) struct Tags {
    pub size: Size,
    pub photometric: Photometric,
    /// The number of samples in a pixel, including any that are neither colour nor alpha.
    pub samples: usize,
    /// The number of bits in a sample.
    pub bits: usize,
    pub is_unsigned: bool,
    pub has_alpha: bool,
    /// Whether the alpha is what TIFF calls associated.
    pub is_premultiplied: bool,
    pub orientation: Orientation,
    /// Whether a chunk holds one sample of each of its pixels, rather than all of them.
    pub is_planar: bool,
    /// The size of a chunk, which is a strip or a tile.
    pub chunk_size: Size,
    is_tiled: bool,
    /// The bytes of the file that each chunk takes.
    pub chunks: Vec<Range<usize>>,
    pub is_jpeg: bool,
    /// The start of a JPEG file, with the tables that all chunks share.
    pub jpeg_tables: Vec<u8>,
    /// A palette's reds, then its greens, and then its blues.
    pub color_map: Vec<u16>,
}

impl Tags {
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(explain)?;
        let (width, height) = decoder.dimensions().map_err(explain)?;
        let size = Size::new(width as usize, height as usize)?;
        let (chunk_size, chunks) = chunks(&mut decoder, size)?;
        let is_tiled = decoder.get_chunk_type() == ChunkType::Tile;
        let jpeg_tables = decoder.get_tag_u8_vec(Tag::JPEGTables).unwrap_or_default();
        let mut list = |tag| decoder.find_tag_unsigned_vec::<u16>(tag).map_err(explain);
        let color_map = list(Tag::ColorMap).unwrap_or_default().unwrap_or_default();
        let mut first = |tag| list(tag).map(|list| list.and_then(|list| list.first().copied()));

        let photometric = first(Tag::PhotometricInterpretation)?.unwrap_or(1);
        let photometric = Photometric::from_code(photometric)?;
        let samples = usize::from(first(Tag::SamplesPerPixel)?.unwrap_or(1));
        // The first extra sample is unspecified (0), or alpha that is associated (1) or not (2).
        // Some programs write alpha without saying what it is.
        let extra_sample = first(Tag::ExtraSamples)?;
        let compression = first(Tag::Compression)?.unwrap_or(UNCOMPRESSED);
        let tags = Self {
            size,
            photometric,
            samples,
            bits: first(Tag::BitsPerSample)?.unwrap_or(1).into(),
            is_unsigned: first(Tag::SampleFormat)?.unwrap_or(1) == 1,
            has_alpha: samples > photometric.samples()
                && matches!(extra_sample, None | Some(1 | 2)),
            is_premultiplied: extra_sample == Some(1),
            orientation: Orientation::from_exif(
                first(Tag::Orientation).ok().flatten().unwrap_or(1),
            ),
            is_planar: first(Tag::PlanarConfiguration)? == Some(2),
            chunk_size,
            is_tiled,
            chunks,
            is_jpeg: compression == JPEG,
            jpeg_tables,
            color_map,
        };
        if first(Tag::FillOrder).ok().flatten() == Some(2) && !tags.is_jpeg {
            return Err(
                "its bits are in reverse order (fill order 2), which is not supported".into()
            );
        }
        tags.check_samples()?;
        tags.check_length(bytes.len(), compression)?;
        Ok(tags)
    }

    /// Checks that the file is long enough for the image, and for the padding of its tiles.
    fn check_length(&self, length: usize, compression: u16) -> Result<(), String> {
        let is_sparse = self.chunks.iter().any(|chunk| chunk.start == 0);
        let best_ratio = match compression {
            UNCOMPRESSED if !is_sparse => 1,
            // A fax encodes a whole row in one bit if it equals the row above.
            GROUP_4_FAX => self.size.width,
            // One code of LZW stands for up to 4096 bytes, which no other method exceeds.
            _ => 4096,
        };
        for size in [self.size, self.padded_size()] {
            size.check_length(length, 8 * best_ratio)?;
            size.check_bytes(size.pixels() * self.samples * self.bits / 8, length, best_ratio)?;
        }
        Ok(())
    }

    fn check_samples(&self) -> Result<(), String> {
        let Self { photometric, samples, bits, is_unsigned, .. } = *self;
        if samples < photometric.samples() {
            Err(format!("its colours need {} samples, but it has {samples}", photometric.samples()))
        } else if !matches!((bits, is_unsigned), (1 | 2 | 4, true) | (8 | 16 | 32 | 64, _)) {
            Err(format!("its samples have {bits} bits, which is not supported"))
        } else if photometric == Photometric::Palette && !(is_unsigned && bits <= 16) {
            Err("its palette's indices are not unsigned integers of up to 16 bits".to_owned())
        } else if self.is_jpeg && !(is_unsigned && bits == 8) {
            Err("its JPEG compression is supported only for samples of 8 bits".to_owned())
        } else if photometric == Photometric::YCbCr && (!self.is_jpeg || self.is_planar) {
            Err("its colours are YCbCr, which is supported only within JPEG compression".to_owned())
        } else {
            Ok(())
        }
    }

    /// The size with the parts of tiles that reach beyond the image. The last strip is not padded.
    pub fn padded_size(&self) -> Size {
        let Size { width, height } = self.size;
        let rows = if self.is_tiled { self.chunk_size.height } else { 1 };
        Size {
            width: width.next_multiple_of(self.chunk_size.width),
            height: height.next_multiple_of(rows),
        }
    }

    /// The number of samples in a pixel that are colour or alpha.
    pub fn used_samples(&self) -> usize {
        self.photometric.samples() + usize::from(self.has_alpha)
    }

    /// The number of channels once the colours are grey or RGB.
    pub fn image_channels(&self) -> usize {
        let is_grey =
            matches!(self.photometric, Photometric::WhiteIsZero | Photometric::BlackIsZero);
        (if is_grey { 1 } else { 3 }) + usize::from(self.has_alpha)
    }
}

/// The size of the image's chunks, and the place of each in the file.
fn chunks(
    decoder: &mut Decoder<Cursor<&[u8]>>,
    image: Size,
) -> Result<(Size, Vec<Range<usize>>), String> {
    let (width, height) = decoder.chunk_dimensions();
    let (height, tags) = match decoder.get_chunk_type() {
        // Programs write a huge number of rows to say that there is only one strip.
        ChunkType::Strip => {
            (image.height.min(height as usize), [Tag::StripOffsets, Tag::StripByteCounts])
        }
        ChunkType::Tile => (height as usize, [Tag::TileOffsets, Tag::TileByteCounts]),
    };
    let size = Size::new(width as usize, height)
        .map_err(|_| format!("its tiles of {width} x {height} pixels are too large"))?;
    let [offsets, lengths] = tags.map(|tag| decoder.get_tag_u64_vec(tag).map_err(explain));
    let place =
        |(offset, length): (u64, u64)| offset as usize..offset.saturating_add(length) as usize;
    Ok((size, offsets?.into_iter().zip(lengths?).map(place).collect()))
}
