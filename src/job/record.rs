//! One record of a checkpoint, which holds a finished tile or a partial one.

use crate::render::{Layout, Sum, TileGrid};
use std::io::{self, Read};

/// A record packs two values into 32 bits: the tile's index in this many low bits, and the count of
/// finished blocks in the rest.
const INDEX_BITS: u32 = 24;

pub(super) struct Record {
    pub frame: u32,
    pub tile: usize,
    /// In a partial tile, how many blocks are done. 0 if the tile is finished.
    pub blocks: usize,
    /// For each layer, a finished tile's [piece](crate::render::Film::piece), or a partial tile's
    /// sums so far.
    pub layers: Vec<Vec<Sum>>,
}

impl Record {
    pub fn to_bytes(&self) -> Vec<u8> {
        let number = (self.blocks << INDEX_BITS | self.tile) as u32;
        let mut bytes = [self.frame.to_le_bytes(), number.to_le_bytes()].concat();
        let values = self.layers.iter().flat_map(|sums| bytemuck::cast_slice(sums));
        bytes.extend(values.flat_map(|value: &f32| value.to_le_bytes()));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Reads the next record and its length in bytes. Returns `None` if it is cut short or damaged.
    pub fn read(mut file: impl Read, layout: &Layout) -> io::Result<Option<(Self, u64)>> {
        let mut bytes = Vec::new();
        file.by_ref().take(8).read_to_end(&mut bytes)?;
        let &[frame, number] = bytes.as_chunks().0 else { return Ok(None) };
        let (frame, number) = (u32::from_le_bytes(frame), u32::from_le_bytes(number) as usize);
        let (blocks, tile) = (number >> INDEX_BITS, number % (1 << INDEX_BITS));
        if tile >= TileGrid::new(layout.size, 0).count() {
            return Ok(None);
        }
        let areas: Vec<usize> = match blocks {
            0 => layout.piece_areas(tile).map(|area| area.area()).collect(),
            _ => layout.sum_areas(tile).map(|area| area.area()).collect(),
        };
        let length = 8 + size_of::<Sum>() * areas.iter().sum::<usize>();
        bytes.reserve(length);
        file.take(length as u64 - 4).read_to_end(&mut bytes)?;
        if bytes
            .get(length..)
            .is_none_or(|checksum| checksum != crc32fast::hash(&bytes[..length]).to_le_bytes())
        {
            return Ok(None);
        }
        let fives = bytes[8..].as_chunks::<4>().0.as_chunks::<5>().0;
        let mut sums = fives.iter().map(|sum| bytemuck::cast(sum.map(f32::from_le_bytes)));
        let layers = areas.into_iter().map(|area| sums.by_ref().take(area).collect()).collect();
        Ok(Some((Self { frame, tile, blocks, layers }, bytes.len() as u64)))
    }
}
