//! Makes the `tiff` crate return a file's samples as they are stored, by showing it the file with
//! three entries of the directory replaced.
//!
//! The crate refuses palettes, inverts only some kinds of white-is-zero samples, and applies the
//! predictor wrongly once it has dropped an extra sample. It does none of that to a grey image with
//! any number of samples, so it is told that black is zero.
//!
//! It crops a tile at the image's edge by reading it in pieces, which can make its LZW decoder stop
//! early. So it is told that the image consists of whole tiles.

use crate::import::picture::size::Size;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use tiff::decoder::{Decoder, Limits};
use tiff::tags::{ByteOrder, Tag};
use tiff::{TiffFormatError, TiffResult};

/// A file with a few of its bytes replaced.
pub(super) struct PatchedFile<'a> {
    file: Cursor<&'a [u8]>,
    /// The offset and the new value of each of those bytes.
    patches: Vec<(u64, u8)>,
}

impl Read for PatchedFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = self.file.position();
        let length = self.file.read(buffer)?;
        for &(position, byte) in &self.patches {
            if (start..self.file.position()).contains(&position) {
                buffer[(position - start) as usize] = byte;
            }
        }
        Ok(length)
    }
}

impl Seek for PatchedFile<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

/// A decoder without limits, so the caller must check the size of a chunk before reading it.
pub(super) fn decoder(bytes: &[u8], padded_size: Size) -> TiffResult<Decoder<PatchedFile<'_>>> {
    const SHORT_TYPE: usize = 3;
    const BLACK_IS_ZERO: usize = 1;
    let mut original = Decoder::new(Cursor::new(bytes))?;
    let order = original.byte_order();
    let number = |value: usize, length: usize| match order {
        ByteOrder::LittleEndian => (value as u64).to_le_bytes()[..length].to_vec(),
        ByteOrder::BigEndian => (value as u64).to_be_bytes()[8 - length..].to_vec(),
    };
    // An entry is a tag and a type of two bytes each, then a count and a value of one word each.
    let word = if bytes[2..4].contains(&43) { 8 } else { 4 };
    let mut patches = Vec::new();
    for (tag, value) in [
        (Tag::PhotometricInterpretation, BLACK_IS_ZERO),
        (Tag::ImageWidth, padded_size.width),
        (Tag::ImageLength, padded_size.height),
    ] {
        let after_tag = find_entry(&mut original, tag, word)? + 2;
        let rest = [number(SHORT_TYPE, 2), number(1, word), number(value, 2)];
        patches.extend((after_tag..).zip(rest.concat()));
    }
    let file = PatchedFile { file: Cursor::new(bytes), patches };
    Ok(Decoder::new(file)?.with_limits(Limits::unlimited()))
}

/// The offset of a tag's entry in the first directory. If it is there twice, the last one counts.
fn find_entry(decoder: &mut Decoder<Cursor<&[u8]>>, tag: Tag, word: usize) -> TiffResult<u64> {
    // The header's second word is the offset of the directory, which begins with its length.
    decoder.goto_offset_u64(word as u64)?;
    let directory = decoder.read_ifd_offset()?;
    decoder.goto_offset_u64(directory)?;
    let entries = if word == 8 { decoder.read_long8()? } else { decoder.read_short()?.into() };
    let (first, mut found) = (decoder.inner().position(), None);
    for offset in (0..entries).map(|index| first + index * (4 + 2 * word as u64)) {
        decoder.goto_offset_u64(offset)?;
        if decoder.read_short()? == tag.to_u16() {
            found = Some(offset);
        }
    }
    found.ok_or(TiffFormatError::RequiredTagNotFound(tag).into())
}
