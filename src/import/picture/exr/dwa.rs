//! Checks a block that is compressed with DWA.
//!
//! The block begins with eleven 64-bit counters. The `exr` crate allocates what they say, and a
//! failed allocation aborts the process.

use exr::block::chunk::CompressedBlock;
use exr::error::{Error, UnitResult};
use exr::meta::header::Header;

/// The counters that give the length of a section once it is decompressed.
const LENGTHS: [usize; 5] = [1, 6, 7, 8, 9];

pub(super) fn check_block(block: &CompressedBlock, header: &Header) -> UnitResult {
    let bytes = match block {
        CompressedBlock::ScanLine(block) => &block.compressed_pixels_le,
        CompressedBlock::Tile(block) => &block.compressed_pixels_le,
        CompressedBlock::DeepScanLine(_) | CompressedBlock::DeepTile(_) => return Ok(()),
    };
    let tile = header.get_block_data_indices(block)?;
    let size = header.get_absolute_block_pixel_coordinates(tile)?.size;
    let bytes_per_pixel = header.channels.bytes_per_pixel;
    // A block that compression would not shrink is stored as it is, without counters.
    if bytes.len() == size.area() * bytes_per_pixel {
        return Ok(());
    }
    // DWA pads a block to squares of 8 x 8, and run-length coding can double a length.
    let padded_area = size.width().next_multiple_of(8) * size.height().next_multiple_of(8);
    let most = (2 * padded_area * bytes_per_pixel) as u64;
    let mut lengths = LENGTHS.iter().filter_map(|&index| bytes.as_chunks().0.get(index));
    if lengths.any(|&length| u64::from_le_bytes(length) > most) {
        return Err(Error::Invalid("a DWA block claims more data than its pixels have".into()));
    }
    Ok(())
}
