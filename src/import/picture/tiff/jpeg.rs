//! Checks the chunks of a TIFF file that is compressed with JPEG.
//!
//! Each chunk is a JPEG image that states its own size. The `tiff` crate allocates whatever that
//! says, and would shear an image whose chunks have another width than its tags give.

use super::tags::Tags;
use image::{ImageDecoder, codecs::jpeg::JpegDecoder};
use std::io::Cursor;

/// JPEG encodes up to this many rows at once, so an encoder may pad a chunk to a multiple of it.
const ROWS_IN_A_BLOCK: usize = 16;

pub(super) fn check_chunk(chunk: &[u8], tags: &Tags) -> Result<(), String> {
    // The tables that all chunks share are a JPEG file without pixels. To join the two files, the
    // first loses its end marker and the second its start marker.
    let file = match (tags.jpeg_tables.split_last_chunk::<2>(), chunk.get(2..)) {
        (Some((tables, _)), Some(chunk)) => [tables, chunk].concat(),
        _ => chunk.to_vec(),
    };
    let decoder = JpegDecoder::new(Cursor::new(file)).map_err(|_| "its JPEG data is damaged")?;
    let (width, height) = decoder.dimensions();
    let most_rows = tags.chunk_size.height.next_multiple_of(ROWS_IN_A_BLOCK);
    if width as usize != tags.chunk_size.width || height as usize > most_rows {
        return Err(format!("its JPEG data is {width} x {height}, which does not match its tags"));
    }
    Ok(())
}
