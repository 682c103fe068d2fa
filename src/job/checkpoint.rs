//! The checkpoint, an append-only file: a header, and then records that each carry a checksum. If
//! writing is cut off at any point, all records before that point are still valid.

use super::manifest::Header;
use super::record::Record;
use crate::error::{Diagnostic, Error};
use crate::render::{PartialTile, Sum, Tile};
use rustc_hash::FxHashMap;
use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

const MAGIC: &[u8] = b"lancer checkpoint\n";

/// A frame number and a tile index.
type Key = (u32, usize);

pub(super) struct Checkpoint {
    path: PathBuf,
    file: File,
    header: Header,
    /// File offsets: of each finished tile's record, and of each unfinished tile's latest record.
    finished: FxHashMap<Key, u64>,
    partial_tiles: FxHashMap<Key, u64>,
    /// The file offset at which the last record ends.
    end: u64,
}

impl Drop for Checkpoint {
    /// Closing the file would not release the lock while a copy of its descriptor is open. One is,
    /// for a moment, whenever another thread of this program starts a process.
    fn drop(&mut self) {
        let _ = self.file.unlock();
    }
}

/// The path with a suffix appended to its file name.
pub(super) fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl Checkpoint {
    /// Opens the checkpoint of an output, or creates one. A checkpoint that is damaged or from
    /// another job is renamed, and a new one is started.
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
        let mut checkpoint = Self {
            path,
            file,
            header: header.clone(),
            finished: FxHashMap::default(),
            partial_tiles: FxHashMap::default(),
            end: 0,
        };
        let fail = |checkpoint: &Self, cause: io::Error| failure(&checkpoint.path, &cause);
        let length = checkpoint.file.metadata().map_err(|cause| fail(&checkpoint, cause))?.len();
        if length == 0 {
            checkpoint.extend(&[MAGIC, header.to_text().as_bytes(), b"\n"].concat())?;
            return Ok(checkpoint);
        }

        let start = first_lines(&checkpoint.file).map_err(|cause| fail(&checkpoint, cause))?;
        let found = header_in(&start, &checkpoint.path)?;
        if found.as_ref().is_none_or(|found| !found.is_same_work(header)) {
            let fault = match found {
                None => "is damaged".to_owned(),
                Some(found) if found.job != header.job => {
                    format!("is from {}", header.job.difference(&found.job))
                }
                Some(found) if found.shard != header.shard => {
                    format!("is from shard {}", found.shard)
                }
                Some(_) => "is of an 8-bit picture".to_owned(),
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

        let what = format!("the checkpoint `{}` was", checkpoint.path.display());
        found.and_then(|found| found.release_note(&what)).into_iter().for_each(warn);

        checkpoint.end = start.len() as u64;
        while let Some((record, length)) = checkpoint.record_at(checkpoint.end)? {
            checkpoint.enter(&record, checkpoint.end);
            checkpoint.end += length;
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

    /// The header of an output's checkpoint, if it has one that can be read. Nothing is changed.
    pub fn stored_header(output: &Path) -> Option<Header> {
        let path = suffixed(output, ".checkpoint");
        header_in(&first_lines(&File::open(&path).ok()?).ok()?, &path).ok()?
    }

    pub fn has(&self, frame: u32, tile: usize) -> bool {
        self.finished.contains_key(&(frame, tile))
    }

    /// Each layer's [piece](crate::render::Film::piece) of a tile that the checkpoint
    /// [has](Self::has).
    pub fn pieces(&self, frame: u32, tile: usize) -> Result<Vec<Vec<Sum>>, Error> {
        Ok(self.known_record(self.finished[&(frame, tile)])?.layers)
    }

    /// The saved state of those of `tiles` that were begun but not finished.
    pub fn partial_tiles(&self, frame: u32, tiles: &[Tile]) -> Result<Vec<PartialTile>, Error> {
        let begun = tiles
            .iter()
            .filter_map(|tile| Some((*tile, *self.partial_tiles.get(&(frame, tile.index))?)));
        let partial_tile = |(tile, start)| {
            self.known_record(start).map(|Record { blocks, layers, .. }| PartialTile {
                tile,
                blocks,
                layers,
            })
        };
        begun.map(partial_tile).collect()
    }

    /// Appends a record, unless its tile is already finished.
    pub fn add(&mut self, record: &Record) -> Result<(), Error> {
        if !self.has(record.frame, record.tile) {
            let start = self.end;
            self.extend(&record.to_bytes())?;
            self.enter(record, start);
        }
        Ok(())
    }

    fn enter(&mut self, record: &Record, start: u64) {
        let key = (record.frame, record.tile);
        self.partial_tiles.remove(&key);
        if record.blocks == 0 { &mut self.finished } else { &mut self.partial_tiles }
            .insert(key, start);
    }

    /// Waits until all that was added is on the disk.
    pub fn sync(&self) -> Result<(), Error> {
        self.file.sync_data().map_err(|cause| failure(&self.path, &cause))
    }

    /// Deletes the checkpoint. Call this only once the output is safely written.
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

    /// The record at the file offset `start` and its length, if it is complete and undamaged.
    fn record_at(&self, start: u64) -> Result<Option<(Record, u64)>, Error> {
        let read = (&self.file)
            .seek(SeekFrom::Start(start))
            .and_then(|_| Record::read(&self.file, &self.header.job.layout));
        read.map_err(|cause| failure(&self.path, &cause))
    }

    fn known_record(&self, start: u64) -> Result<Record, Error> {
        let changed = || failure(&self.path, &io::Error::other("it has changed"));
        Ok(self.record_at(start)?.ok_or_else(changed)?.0)
    }
}

/// The two lines with which a checkpoint begins.
fn first_lines(file: &File) -> io::Result<Vec<u8>> {
    let (mut reader, mut lines) = (BufReader::new(file.take(1 << 16)), Vec::new());
    (0..2).try_for_each(|_| reader.read_until(b'\n', &mut lines).map(drop))?;
    Ok(lines)
}

fn header_in(first_lines: &[u8], path: &Path) -> Result<Option<Header>, Error> {
    let text = first_lines.strip_prefix(MAGIC).and_then(|line| line.strip_suffix(b"\n"));
    Header::read(text.unwrap_or_default(), path)
}

fn failure(path: &Path, cause: &io::Error) -> Error {
    Error::saying(format!("cannot keep the checkpoint `{}`: {cause}", path.display()))
}
