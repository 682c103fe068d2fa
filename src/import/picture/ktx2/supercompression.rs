//! Undoes the general-purpose compression of a level.

use super::header::{Header, Supercompression};
use crate::import::picture::size::{DEFLATE_RATIO, Size};
use std::io::Read;

/// Checks that the largest level can hold `length` bytes, before they are allocated.
pub(super) fn check_level(header: &Header, length: usize) -> Result<(), String> {
    let (found, best_ratio) = match header.supercompression {
        Supercompression::None => (header.level.len() as u64, 1),
        Supercompression::Zlib => (header.uncompressed_length, DEFLATE_RATIO),
        Supercompression::Zstandard => {
            check_window(header.level, length)?;
            // A block of four bytes can stand for 128 KiB.
            (header.uncompressed_length, (128 << 10) / 4)
        }
        Supercompression::BasisLz | Supercompression::Unknown => {
            return Err("its supercompression is not Zstandard or zlib".to_owned());
        }
    };
    let Size { width, height } = header.size;
    if found != length as u64 {
        return Err(format!("its {width} x {height} texels need {length} bytes, not {found}"));
    }
    header.size.check_bytes(length, header.level.len(), best_ratio)
}

/// The largest level without its supercompression, if a texel has this many bytes.
pub(super) fn decompress(header: &Header, bytes_per_texel: usize) -> Result<Vec<u8>, String> {
    check_level(header, header.size.pixels() * bytes_per_texel)?;
    let mut bytes = header.size.zeros(bytes_per_texel)?;
    let mut level = header.level;
    let is_read = match header.supercompression {
        Supercompression::Zlib => {
            flate2::read::ZlibDecoder::new(level).read_exact(&mut bytes).is_ok()
        }
        Supercompression::Zstandard => ruzstd::StreamingDecoder::new(level)
            .is_ok_and(|mut decoder| decoder.read_exact(&mut bytes).is_ok()),
        _ => level.read_exact(&mut bytes).is_ok(),
    };
    is_read.then_some(bytes).ok_or_else(|| "its compressed data is damaged".to_owned())
}

/// A Zstandard decoder fills a window with output before it returns any, so the window's size
/// bounds its memory. An encoder needs no window that is longer than the data, but one that does
/// not know the length may choose up to 128 MiB.
fn check_window(level: &[u8], length: usize) -> Result<(), String> {
    let frame = ruzstd::frame::read_frame_header(level).ok();
    match frame.and_then(|(frame, _)| frame.header.window_size().ok()) {
        None => Err("its largest level is not Zstandard data".to_owned()),
        Some(window) if window > length.next_power_of_two().max(128 << 20) as u64 => {
            Err(format!("its Zstandard data asks for a window of {window} bytes"))
        }
        Some(_) => Ok(()),
    }
}
