//! OpenEXR: one or more parts, each with any number of named channels, stored in blocks that are
//! compressed one by one.
//!
//! The image is the display window. The file holds the pixels of the data window, which may be
//! smaller, as in a cropped render, or larger. Pixels outside the data window are 0.

mod dwa;
mod layer;

use super::panic::contained;
use super::raster::Raster;
use super::size::{DEFLATE_RATIO, Size};
use crate::texture::Texels;
use exr::block::{BlockIndex, UncompressedBlock, chunk::Chunk, reader::ChunksReader};
use exr::compression::Compression;
use exr::math::Vec2;
use exr::meta::{MetaData, attribute::SampleType, header::Header};
use exr::prelude::f16;
use layer::Layer;
use rayon::prelude::*;
use std::collections::HashSet;
use std::io::Cursor;
use std::sync::{Mutex, PoisonError};

const MISSING_BLOCKS: &str = "some of its blocks of pixels are missing";

/// DWA is the strongest compression. It reduces a flat block of 8 x 8 floats to two 16-bit numbers,
/// and deflates those.
const DWA_RATIO: usize = 64 * DEFLATE_RATIO;

pub(super) fn read(bytes: &[u8]) -> Result<Raster, String> {
    let reader = exr::block::read(Cursor::new(bytes), false).map_err(explain)?;
    let meta_data = reader.meta_data().clone();
    let layer = Layer::choose(&meta_data.headers)?;
    let header = &meta_data.headers[layer.part];
    let size = checked_size(header, bytes.len())?;

    let chunks =
        reader.filter_chunks(false, |_, _, block| is_wanted(block, layer.part)).map_err(explain)?;
    let block_count = chunks.expected_chunk_count();
    let values = size.zeros(layer.channels.len())?;
    let window = Mutex::new(DisplayWindow { size, values, blocks: HashSet::new() });
    // The blocks are decompressed on other threads, and each must contain its own panics.
    chunks.par_bridge().try_for_each(|chunk| {
        contained(|| {
            let block = decompress(chunk.map_err(explain)?, &meta_data, layer.part)?;
            window.lock().unwrap_or_else(PoisonError::into_inner).add(&block, header, &layer);
            Ok(())
        })
    })?;

    let window = window.into_inner().unwrap_or_else(PoisonError::into_inner);
    if window.blocks.len() < block_count {
        return Err(MISSING_BLOCKS.to_owned());
    }
    let raster = Raster::new(size, layer.channels.len(), Texels::F32(window.values));
    Ok(Raster { is_premultiplied: true, ..raster })
}

/// Level 0 of a mip-mapped file is the image at its full size.
fn is_wanted(block: BlockIndex, part: usize) -> bool {
    block.layer == part && block.level == Vec2(0, 0)
}

/// Decompresses a block of a part. In a damaged file, the table of offsets may lead to another.
fn decompress(
    chunk: Chunk,
    meta_data: &MetaData,
    part: usize,
) -> Result<UncompressedBlock, String> {
    // The sizes of other parts have not been checked.
    if chunk.layer_index != part {
        return Err(MISSING_BLOCKS.to_owned());
    }
    let header = &meta_data.headers[part];
    if matches!(header.compression, Compression::DWAA(_) | Compression::DWAB(_)) {
        dwa::check_block(&chunk.compressed_block, header).map_err(explain)?;
    }
    let block = UncompressedBlock::decompress_chunk(chunk, meta_data, false).map_err(explain)?;
    if is_wanted(block.index, part) { Ok(block) } else { Err(MISSING_BLOCKS.to_owned()) }
}

fn explain(cause: exr::error::Error) -> String {
    match cause {
        exr::error::Error::Io(_) => "it ends too early".to_owned(),
        exr::error::Error::NotSupported(what) => {
            format!("it uses a feature of EXR that is not read ({what})")
        }
        cause => format!("it is a damaged EXR file ({cause})"),
    }
}

/// The size of the display window, after checking all that decoding will allocate.
fn checked_size(header: &Header, file_length: usize) -> Result<Size, String> {
    let size_of = |Vec2(width, height)| Size::new(width, height);
    let best_ratio = match header.compression {
        Compression::Uncompressed => 1,
        Compression::DWAA(_) | Compression::DWAB(_) => DWA_RATIO,
        // PXR24 drops a quarter of each float before it deflates them.
        _ => 2 * DEFLATE_RATIO,
    };
    let (data, bytes_per_pixel) = (size_of(header.layer_size)?, header.channels.bytes_per_pixel);
    data.check_bytes(data.pixels() * bytes_per_pixel, file_length, best_ratio)?;
    size_of(header.max_block_pixel_size().min(header.layer_size))?.check_memory(bytes_per_pixel)?;

    // The display window may be mostly empty, so it gets the widest bound that a full one has.
    let display = size_of(header.shared_attributes.display_window.size)?;
    display.check_length(file_length, DWA_RATIO)?;
    Ok(display)
}

/// The image while its blocks arrive, which they do in any order.
struct DisplayWindow {
    size: Size,
    values: Vec<f32>,
    /// The position of each block that has been added.
    blocks: HashSet<Vec2<usize>>,
}

impl DisplayWindow {
    /// Copies the layer's channels from a block. A block is a list of lines, each of which holds
    /// one channel of one row.
    fn add(&mut self, block: &UncompressedBlock, header: &Header, layer: &Layer) {
        self.blocks.insert(block.index.pixel_position);
        let data = header.own_attributes.layer_position;
        let display = header.shared_attributes.display_window.position;
        let channels = layer.channels.len();
        for line in block.lines(&header.channels) {
            let (index, position) = (line.location.channel, line.location.position);
            let Some(channel) = layer.channels.iter().position(|&own| own == Some(index)) else {
                continue;
            };
            let x = position.x() as i64 + i64::from(data.x()) - i64::from(display.x());
            let y = position.y() as i64 + i64::from(data.y()) - i64::from(display.y());
            if x >= self.size.width as i64 || !(0..self.size.height as i64).contains(&y) {
                continue;
            }
            // A line may begin to the left of the window, and then its first samples are skipped.
            let sample_type = header.channels.list[index].sample_type;
            let skipped = (-x).max(0) as usize * sample_type.bytes_per_sample();
            let row_length = self.size.width * channels;
            let row = &mut self.values[y as usize * row_length..][..row_length];
            let targets =
                row[x.max(0) as usize * channels + channel..].iter_mut().step_by(channels);
            convert(line.value.get(skipped..).unwrap_or_default(), sample_type, targets);
        }
    }
}

/// Converts samples to floats, until either the samples or the targets run out.
fn convert<'a>(bytes: &[u8], sample_type: SampleType, targets: impl Iterator<Item = &'a mut f32>) {
    match sample_type {
        SampleType::F16 => targets
            .zip(bytes.as_chunks().0)
            .for_each(|(target, &sample)| *target = f16::from_ne_bytes(sample).to_f32()),
        SampleType::F32 => targets
            .zip(bytes.as_chunks().0)
            .for_each(|(target, &sample)| *target = f32::from_ne_bytes(sample)),
        SampleType::U32 => targets
            .zip(bytes.as_chunks().0)
            .for_each(|(target, &sample)| *target = u32::from_ne_bytes(sample) as f32),
    }
}
