//! Writing the checkpoint on a thread of its own, so that no rendering thread waits for the disk.

use super::checkpoint::Checkpoint;
use super::record::Record;
use crate::error::{Diagnostic, Error};
use crate::render::{Film, PartialTile, Tile, TileProgress};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// How often a checkpoint is forced onto the disk.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);
/// How often the writer appends pending work to the checkpoint, and checks for a request to stop.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

pub(super) struct CheckpointWriter<'a, 'image> {
    frame: u32,
    films: &'a [Film<'image>],
    /// For each tile, its latest progress that has not been written to the checkpoint yet.
    pending: Mutex<FxHashMap<usize, TileProgress>>,
}

impl<'a, 'image> CheckpointWriter<'a, 'image> {
    pub fn new(frame: u32, films: &'a [Film<'image>]) -> Self {
        Self { frame, films, pending: Mutex::default() }
    }

    pub fn note(&self, step: TileProgress) {
        let (TileProgress::Finished(index)
        | TileProgress::Partial(PartialTile { tile: Tile { index, .. }, .. })) = step;
        self.pending.lock().unwrap_or_else(PoisonError::into_inner).insert(index, step);
    }

    /// Appends all pending progress to the checkpoint.
    pub fn write_pending(&self, checkpoint: &mut Checkpoint) -> Result<(), Error> {
        let steps =
            std::mem::take(&mut *self.pending.lock().unwrap_or_else(PoisonError::into_inner));
        for (tile, step) in steps {
            let (blocks, layers) = match step {
                TileProgress::Partial(partial_tile) => (partial_tile.blocks, partial_tile.layers),
                TileProgress::Finished(_) => {
                    (0, self.films.iter().map(|film| film.piece(tile)).collect())
                }
            };
            checkpoint.add(&Record { frame: self.frame, tile, blocks, layers })?;
        }
        Ok(())
    }

    /// Runs `render` while another thread writes its progress to the checkpoint. `render` receives
    /// a flag that is set when `stop` is set or a write fails.
    pub fn write_during<R>(
        &self,
        checkpoint: &mut Checkpoint,
        stop: &AtomicBool,
        render: impl FnOnce(&AtomicBool) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let (halt, (rendering, ended)) = (&AtomicBool::new(false), channel::<()>());
        let mut write_all = move || {
            let mut synced = Instant::now();
            loop {
                let has_ended = ended.recv_timeout(POLL_INTERVAL) != Err(RecvTimeoutError::Timeout);
                halt.fetch_or(stop.load(Ordering::Relaxed), Ordering::Relaxed);
                self.write_pending(checkpoint)?;
                if has_ended {
                    return checkpoint.sync();
                } else if synced.elapsed() > SYNC_INTERVAL {
                    checkpoint.sync()?;
                    synced = Instant::now();
                }
            }
        };
        std::thread::scope(|scope| {
            let write = move || write_all().inspect_err(|_| halt.store(true, Ordering::Relaxed));
            let writing =
                std::thread::Builder::new().spawn_scoped(scope, write).map_err(|cause| {
                    Diagnostic::error(format!(
                        "cannot start the thread for the checkpoint: {cause}"
                    ))
                    .hint("render on fewer threads, or raise the limits on memory and processes")
                })?;
            let rendered = render(halt);
            drop(rendering);
            writing.join().expect("keeping tiles does not panic").and(rendered)
        })
    }
}
