//! Assembles an image's samples from its chunks, which are strips or tiles.
//!
//! The chunks run from left to right and from top to bottom. A planar file has one such series for
//! each sample of a pixel.

use super::{color::Sample, explain, jpeg, patched, tags::Tags};
use tiff::decoder::DecodingResult;

const MISMATCH: &str = "its strips or tiles do not match its tags";

/// Returns the samples of colour and alpha, pixel by pixel. `convert` gives a chunk's samples, if
/// they are of the type that it expects.
pub(super) fn read_samples<T: Sample>(
    bytes: &[u8],
    tags: &Tags,
    convert: fn(DecodingResult) -> Option<Vec<T>>,
) -> Result<Vec<T>, String> {
    let (size, chunk_size, used) = (tags.size, tags.chunk_size, tags.used_samples());
    let (planes, interleaved) = if tags.is_planar { (used, 1) } else { (1, tags.samples) };
    let row_length = chunk_size.width * interleaved;
    let across = size.width.div_ceil(chunk_size.width);
    let in_a_plane = across * size.height.div_ceil(chunk_size.height);
    chunk_size.check_memory(interleaved * size_of::<T>().max(tags.bits / 8))?;

    let mut decoder = patched::decoder(bytes, tags.padded_size()).map_err(explain)?;
    let mut image = size.zeros(used)?;
    for (index, range) in tags.chunks.iter().enumerate().take(planes * in_a_plane) {
        // A sparse file leaves out the chunks in which every sample is 0.
        if range.start == 0 {
            continue;
        }
        if tags.is_jpeg {
            jpeg::check_chunk(bytes.get(range.clone()).ok_or("it ends too early")?, tags)?;
        }
        let (plane, place) = (index / in_a_plane, index % in_a_plane);
        let (left, top) = (place % across * chunk_size.width, place / across * chunk_size.height);
        let width = chunk_size.width.min(size.width - left);
        let height = chunk_size.height.min(size.height - top);

        let mut chunk = decoder.read_chunk(index as u32).map_err(explain)?;
        if let (DecodingResult::U8(packed), ..8) = (&mut chunk, tags.bits) {
            *packed = unpack(packed, row_length, tags.bits);
        }
        let chunk = convert(chunk).ok_or(MISMATCH)?;
        let rows = chunk.get(..height * row_length).ok_or(MISMATCH)?;
        for (y, row) in (top..).zip(rows.chunks(row_length)) {
            let target = &mut image[(y * size.width + left) * used..][..width * used];
            if interleaved == used {
                target.copy_from_slice(&row[..width * used]);
            } else {
                for sample in 0..interleaved.min(used) {
                    let targets = target[plane + sample..].iter_mut().step_by(used);
                    let sources = row[sample..].iter().step_by(interleaved);
                    targets.zip(sources).for_each(|(target, source)| *target = *source);
                }
            }
        }
    }
    Ok(image)
}

/// Gives each sample of 1, 2 or 4 bits a byte of its own. The first sample is in the highest bits,
/// and each row begins with a new byte.
fn unpack(packed: &[u8], samples_in_a_row: usize, bits: usize) -> Vec<u8> {
    let mut samples = Vec::with_capacity(packed.len() * 8 / bits);
    for row in packed.chunks_exact((samples_in_a_row * bits).div_ceil(8)) {
        let sample = |index: usize| (row[index * bits / 8] << (index * bits % 8)) >> (8 - bits);
        samples.extend((0..samples_in_a_row).map(sample));
    }
    samples
}
