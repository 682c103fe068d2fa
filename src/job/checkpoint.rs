//! Finished tiles in a file that only grows: a header, and then records that each carry a checksum.
//! Whenever the writing is cut off, all before that point is good.

use super::manifest::Header;
use crate::error::{Diagnostic, Error};
use crate::render::{Sum, TileGrid};
use rustc_hash::FxHashMap;
use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

const MAGIC: &[u8] = b"lancer checkpoint\n";

/// A tile's [piece](crate::render::Film::piece) of each layer.
pub(super) type Pieces = Vec<Vec<Sum>>;

/// A frame and a tile.
type Key = (u32, usize);

pub(super) struct Checkpoint {
    path: PathBuf,
    file: File,
    header: Header,
    /// Where the record of each frame and tile begins, and where the last one ends.
    starts: FxHashMap<Key, u64>,
    end: u64,
}

/// A name with more at its end.
pub(super) fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl Checkpoint {
    /// Opens the checkpoint of an output, or begins one. One that is not of this job is set aside.
    pub fn open(output: &Path, header: &Header, warn: &dyn Fn(Diagnostic)) -> Result<Self, Error> {
        let path = suffixed(output, ".checkpoint");
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)
            .map_err(|cause| failure(&path, &cause))?;
        // Some network file systems have no locks.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::saying(format!(
                "another lancer is working on `{}`",
                path.display()
            )));
        }
        let mut checkpoint =
            Self { path, file, header: header.clone(), starts: FxHashMap::default(), end: 0 };
        let fail = |checkpoint: &Self, cause: io::Error| failure(&checkpoint.path, &cause);
        let length = checkpoint.file.metadata().map_err(|cause| fail(&checkpoint, cause))?.len();
        if length == 0 {
            checkpoint.extend(&[MAGIC, header.to_text().as_bytes(), b"\n"].concat())?;
            return Ok(checkpoint);
        }

        let (mut reader, mut start) =
            (BufReader::new((&checkpoint.file).take(1 << 16)), Vec::new());
        (0..2)
            .try_for_each(|_| reader.read_until(b'\n', &mut start).map(drop))
            .map_err(|cause| fail(&checkpoint, cause))?;
        let found = Header::read(
            start.strip_prefix(MAGIC).and_then(|line| line.strip_suffix(b"\n")).unwrap_or_default(),
            &checkpoint.path,
        )?;
        if found.as_ref() != Some(header) {
            let fault = match found {
                None => "is damaged".to_owned(),
                Some(found) if found.job == header.job => format!("is from shard {}", found.shard),
                Some(found) => format!("is from {}", header.job.difference(&found.job)),
            };
            let aside = (1..)
                .map(|number| suffixed(&checkpoint.path, &format!(".{number}")))
                .find(|name| !name.exists())
                .unwrap_or_default();
            std::fs::rename(&checkpoint.path, &aside).map_err(|cause| fail(&checkpoint, cause))?;
            warn(
                Diagnostic::warning(format!(
                    "the checkpoint `{}` {fault}, so the work starts afresh",
                    checkpoint.path.display()
                ))
                .hint(&format!("it is kept as `{}`", aside.display())),
            );
            return Self::open(output, header, warn);
        }

        checkpoint.end = start.len() as u64;
        while let Some((key, _, end)) =
            checkpoint.record_at(checkpoint.end).map_err(|cause| fail(&checkpoint, cause))?
        {
            checkpoint.starts.insert(key, std::mem::replace(&mut checkpoint.end, end));
        }
        if checkpoint.end < length {
            warn(
                Diagnostic::warning(format!(
                    "the checkpoint `{}` is torn",
                    checkpoint.path.display()
                ))
                .hint("the tiles from the tear on are rendered again"),
            );
            checkpoint.file.set_len(checkpoint.end).map_err(|cause| fail(&checkpoint, cause))?;
        }
        Ok(checkpoint)
    }

    pub fn has(&self, frame: u32, tile: usize) -> bool {
        self.starts.contains_key(&(frame, tile))
    }

    /// Of a tile that it [has](Self::has).
    pub fn pieces(&self, frame: u32, tile: usize) -> Result<Pieces, Error> {
        let record = self
            .record_at(self.starts[&(frame, tile)])
            .and_then(|record| record.ok_or_else(|| io::Error::other("it has changed")));
        record.map(|(_, pieces, _)| pieces).map_err(|cause| failure(&self.path, &cause))
    }

    pub fn add(&mut self, frame: u32, tile: usize, pieces: &Pieces) -> Result<(), Error> {
        let mut record = [frame.to_le_bytes(), (tile as u32).to_le_bytes()].concat();
        record.extend(
            pieces
                .iter()
                .flat_map(|piece| bytemuck::cast_slice(piece))
                .flat_map(|value: &f32| value.to_le_bytes()),
        );
        record.extend(crc32fast::hash(&record).to_le_bytes());
        let start = self.end;
        self.extend(&record)?;
        self.starts.insert((frame, tile), start);
        Ok(())
    }

    /// Waits until all that was added is on the disk.
    pub fn secure(&self) -> Result<(), Error> {
        self.file.sync_data().map_err(|cause| failure(&self.path, &cause))
    }

    /// For when the output is safe.
    pub fn remove(self) {
        let _ = std::fs::remove_file(&self.path);
    }

    fn extend(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if let Err(cause) =
            self.file.seek(SeekFrom::Start(self.end)).and_then(|_| self.file.write_all(bytes))
        {
            let _ = self.file.set_len(self.end);
            return Err(failure(&self.path, &cause));
        }
        self.end += bytes.len() as u64;
        Ok(())
    }

    /// The frame and the tile, the pieces, and where the record ends. `None` unless it is whole.
    fn record_at(&self, start: u64) -> io::Result<Option<(Key, Pieces, u64)>> {
        let (mut file, mut bytes, layout) = (&self.file, Vec::new(), &self.header.job.layout);
        file.seek(SeekFrom::Start(start))?;
        file.take(8).read_to_end(&mut bytes)?;
        let &[frame, tile] = bytes.as_chunks().0 else { return Ok(None) };
        let (frame, tile) = (u32::from_le_bytes(frame), u32::from_le_bytes(tile) as usize);
        if tile >= TileGrid::new(layout.size, 0).count() {
            return Ok(None);
        }
        let length =
            8 + size_of::<Sum>() * layout.piece_areas(tile).map(|area| area.area()).sum::<usize>();
        bytes.reserve(length);
        file.take(length as u64 - 4).read_to_end(&mut bytes)?;
        if bytes
            .get(length..)
            .is_none_or(|checksum| checksum != crc32fast::hash(&bytes[..length]).to_le_bytes())
        {
            return Ok(None);
        }
        let mut sums = bytes[8..]
            .as_chunks::<4>()
            .0
            .as_chunks::<5>()
            .0
            .iter()
            .map(|sum| bytemuck::cast(sum.map(f32::from_le_bytes)));
        let pieces = layout
            .piece_areas(tile)
            .map(|area| sums.by_ref().take(area.area()).collect())
            .collect();
        Ok(Some(((frame, tile), pieces, start + bytes.len() as u64)))
    }
}

fn failure(path: &Path, cause: &io::Error) -> Error {
    Error::saying(format!("cannot keep the checkpoint `{}`: {cause}", path.display()))
}
