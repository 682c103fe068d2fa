//! A shard's work as a tiled EXR image. Each EXR tile, a *slot*, holds one layer's piece of one of
//! the shard's tiles, and in its last row a checksum.

use super::checkpoint::Checkpoint;
use super::manifest::Header;
use crate::error::Error;
use crate::output::Destination;
use crate::render::{Rect, Sum, TILE_SIZE};
use exr::block::{BlockIndex, UncompressedBlock, reader::ChunksReader, writer::ChunksWriter};
use exr::meta::attribute::{
    AttributeValue, ChannelDescription, LevelMode, LineOrder, SampleType, Text, TileDescription,
};
use exr::meta::{BlockDescription, header::Header as ExrHeader};
use exr::{compression::Compression, math::RoundingMode, math::Vec2};
use rayon::prelude::*;
use std::fs::File;
use std::io::{self, BufReader};
use std::ops::Range;
use std::path::{Path, PathBuf};

const ATTRIBUTE: &str = "lancer";
/// The channel names in alphabetical order, as EXR requires, each with its index in a [`Sum`].
const CHANNELS: [(&str, usize); 5] = [("A", 3), ("B", 2), ("G", 1), ("R", 0), ("W", 4)];
const COLUMNS: usize = 16;
/// The number of slots that are held in memory at once.
const BATCH: usize = 256;

pub(super) struct Part {
    pub path: PathBuf,
    pub header: Header,
}

/// What a slot holds.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    frame: u32,
    pub tile: usize,
    pub layer: usize,
    area: Rect,
}

impl Header {
    fn slots_of(
        &self,
        frame: u32,
        tiles: &[crate::render::Tile],
    ) -> impl Iterator<Item = Slot> + use<'_> {
        self.share(frame, tiles).into_iter().flat_map(move |tile| {
            self.job.layout.piece_areas(tile.index).enumerate().map(move |(layer, area)| Slot {
                frame,
                tile: tile.index,
                layer,
                area,
            })
        })
    }

    fn slot_size(&self) -> Vec2<usize> {
        let side = TILE_SIZE as usize + 2 * self.job.layout.margin as usize;
        Vec2(side, side + 1)
    }
}

/// The CRC-32 of a piece, split into two 16-bit halves so that an `f32` holds each exactly.
fn checksum(piece: &[Sum]) -> Sum {
    let crc = crc32fast::hash(&Vec::from_iter(
        bytemuck::cast_slice(piece).iter().flat_map(|value: &f32| value.to_le_bytes()),
    ));
    Sum { value: [f32::from(crc as u16), f32::from((crc >> 16) as u16), 0.0, 0.0], weight: 0.0 }
}

/// For each of a pixel's five channels, its index in the slot's data and its index in a `Sum`. The
/// data is stored line by line, and within a line channel by channel.
fn places(size: Vec2<usize>, x: usize, y: usize) -> impl Iterator<Item = (usize, usize)> {
    CHANNELS
        .into_iter()
        .enumerate()
        .map(move |(channel, (_, field))| ((y * CHANNELS.len() + channel) * size.0 + x, field))
}

/// The coordinates in a slot of a piece's pixels, followed by those of the checksum's pixel.
fn pixels(size: Vec2<usize>, area: Rect) -> impl Iterator<Item = (usize, usize)> {
    (0..area.height())
        .flat_map(move |y| (0..area.width()).map(move |x| (x, y)))
        .chain([(0, size.1 - 1)])
}

impl Part {
    /// Writes the part from the checkpoint, which must hold all of the shard's tiles.
    pub fn write(&self, checkpoint: &Checkpoint) -> Result<(), Error> {
        let (tiles, size) = (self.header.job.layout.tiles(), self.header.slot_size());
        let slots: Vec<Slot> = self
            .header
            .job
            .frames()
            .flat_map(|frame| self.header.slots_of(frame, &tiles))
            .collect();
        let rows = slots.len().div_ceil(COLUMNS).max(1);
        let channels = CHANNELS
            .iter()
            .map(|(name, _)| ChannelDescription::new(*name, SampleType::F32, true))
            .collect();
        let tiling = TileDescription {
            tile_size: size,
            level_mode: LevelMode::Singular,
            rounding_mode: RoundingMode::Down,
        };
        let mut header = ExrHeader::new("part".into(), (COLUMNS * size.0, rows * size.1), channels)
            .with_encoding(
                Compression::ZIP16,
                BlockDescription::Tiles(tiling),
                LineOrder::Increasing,
            );
        header.own_attributes.layer_name = None;
        header
            .own_attributes
            .other
            .insert(ATTRIBUTE.into(), AttributeValue::Text(Text::from(&*self.header.to_text())));

        let block = |index: usize, piece: &[Sum]| {
            let mut numbers = vec![0f32; size.area() * CHANNELS.len()];
            for ((x, y), sum) in slots
                .get(index)
                .into_iter()
                .flat_map(|slot| pixels(size, slot.area))
                .zip(piece.iter().chain([&checksum(piece)]))
            {
                places(size, x, y).for_each(|(place, field)| {
                    numbers[place] = bytemuck::cast::<Sum, [f32; 5]>(*sum)[field]
                });
            }
            let pixel_position = Vec2(index % COLUMNS * size.0, index / COLUMNS * size.1);
            UncompressedBlock {
                index: BlockIndex { layer: 0, pixel_position, pixel_size: size, level: Vec2(0, 0) },
                data: bytemuck::cast_slice(&numbers).to_vec(),
            }
        };
        Destination::new(&self.path)?.durable(true).write(|file| {
            let written =
                exr::block::write(file, [header].into_iter().collect(), true, |meta, chunks| {
                    for batch in Vec::from_iter(0..rows * COLUMNS).chunks(BATCH) {
                        let piece = |&index: &usize| {
                            slots.get(index).map_or(Ok(Vec::new()), |slot| {
                                Ok(checkpoint
                                    .pieces(slot.frame, slot.tile)?
                                    .swap_remove(slot.layer))
                            })
                        };
                        let pieces: Vec<_> =
                            batch.iter().map(piece).collect::<Result<_, Error>>().map_err(
                                |error| io::Error::other(error.diagnostics()[0].message()),
                            )?;
                        let packed: Vec<_> = batch
                            .par_iter()
                            .zip(&pieces)
                            .map(|(&index, piece)| {
                                block(index, piece).compress_to_chunk(&meta.headers)
                            })
                            .collect();
                        batch
                            .iter()
                            .zip(packed)
                            .try_for_each(|(&index, chunk)| chunks.write_chunk(index, chunk?))?;
                    }
                    Ok(())
                });
            written.map_err(io::Error::other)
        })
    }

    pub fn open(path: &Path) -> Result<Self, Error> {
        let reader = Self::reader(path)?;
        let text = match reader
            .headers()
            .first()
            .and_then(|header| header.own_attributes.other.get(&Text::from(ATTRIBUTE)))
        {
            Some(AttributeValue::Text(text)) => text.bytes(),
            _ => &[],
        };
        let header = Header::read(text, path)?.ok_or_else(|| {
            Error::saying(format!("`{}` is not a part that --shard has made", path.display()))
        })?;
        Ok(Self { path: path.to_owned(), header })
    }

    fn reader(path: &Path) -> Result<exr::block::reader::Reader<BufReader<File>>, Error> {
        let fail = |cause: &dyn std::fmt::Display| {
            Error::saying(format!("cannot read the part `{}`: {cause}", path.display()))
        };
        exr::block::read(BufReader::new(File::open(path).map_err(|cause| fail(&cause))?), false)
            .map_err(|cause| fail(&cause))
    }

    /// Passes the pieces of one frame to `take`, in any order and from any thread. Frames must be
    /// read in order: `next_slot` starts at 0, and is advanced past each frame's slots.
    pub fn read(
        &self,
        frame: u32,
        next_slot: &mut usize,
        take: &(dyn Fn(Slot, &[Sum]) + Sync),
    ) -> Result<(), Error> {
        let (size, slots) = (
            self.header.slot_size(),
            Vec::from_iter(self.header.slots_of(frame, &self.header.job.layout.tiles())),
        );
        let wanted: Range<usize> = *next_slot..*next_slot + slots.len();
        *next_slot = wanted.end;
        if wanted.is_empty() {
            return Ok(());
        }
        let damaged = || {
            Error::saying(format!(
                "the part `{}` is damaged or cut short; render shard {} again",
                self.path.display(),
                self.header.shard
            ))
        };
        let number = |block: BlockIndex| {
            block.pixel_position.1 / size.1 * COLUMNS + block.pixel_position.0 / size.0
        };
        let reader = Self::reader(&self.path)?;
        let has_slots = |header: &ExrHeader| {
            matches!(header.blocks, BlockDescription::Tiles(tiling) if tiling.tile_size == size)
                && header.channels.bytes_per_pixel == size_of::<Sum>()
        };
        if !matches!(reader.headers(), [only] if has_slots(only)) {
            return Err(damaged());
        }
        let mut chunks = reader
            .filter_chunks(false, |_, _, block| wanted.contains(&number(block)))
            .map_err(|_| damaged())?;
        let (meta, mut taken) = (chunks.meta_data().clone(), Vec::new());
        while chunks.len() > 0 {
            let batch: Vec<_> =
                chunks.by_ref().take(BATCH).collect::<Result<_, _>>().map_err(|_| damaged())?;
            let unpack = |chunk| {
                let block = UncompressedBlock::decompress_chunk(chunk, &meta, false)
                    .ok()
                    .filter(|block| block.index.pixel_size == size)?;
                let (slot, numbers) = (
                    *slots.get(number(block.index).checked_sub(wanted.start)?)?,
                    block.data.as_chunks().0,
                );
                let sum = |(x, y)| {
                    let mut fields = [0.0; 5];
                    places(size, x, y).for_each(|(place, field)| {
                        fields[field] = f32::from_ne_bytes(numbers[place])
                    });
                    bytemuck::cast(fields)
                };
                let mut piece: Vec<Sum> = pixels(size, slot.area).map(sum).collect();
                (piece.pop()?.value == checksum(&piece).value).then(|| take(slot, &piece))?;
                Some(number(block.index))
            };
            taken.extend(
                batch
                    .into_par_iter()
                    .map(unpack)
                    .collect::<Option<Vec<_>>>()
                    .ok_or_else(damaged)?,
            );
        }
        taken.sort_unstable();
        if taken.into_iter().eq(wanted) { Ok(()) } else { Err(damaged()) }
    }

    /// Whether the file exists, belongs to this shard of this job, and is undamaged.
    pub fn is_done(&self) -> bool {
        let mut next_slot = 0;
        Self::open(&self.path).is_ok_and(|found| found.header.is_same_work(&self.header))
            && self
                .header
                .job
                .frames()
                .all(|frame| self.read(frame, &mut next_slot, &|_, _| ()).is_ok())
    }
}
