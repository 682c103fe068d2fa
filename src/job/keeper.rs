//! Between the threads that render and the checkpoint, so that none of them waits for the disk.

use super::checkpoint::Checkpoint;
use super::record::Record;
use crate::error::Error;
use crate::render::{Draft, Film, Step, Tile};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// How often a checkpoint is forced onto the disk.
const SECURED_EVERY: Duration = Duration::from_secs(1);
/// How often work is added to it, and a request to stop is looked for.
const WATCHED_EVERY: Duration = Duration::from_millis(50);

pub(super) struct Keeper<'a, 'image> {
    frame: u32,
    films: &'a [Film<'image>],
    /// By tile, the last step that is not in the checkpoint yet.
    unkept: Mutex<FxHashMap<usize, Step>>,
}

impl<'a, 'image> Keeper<'a, 'image> {
    pub fn new(frame: u32, films: &'a [Film<'image>]) -> Self {
        Self { frame, films, unkept: Mutex::default() }
    }

    pub fn note(&self, step: Step) {
        let (Step::Finished(index) | Step::Drafted(Draft { tile: Tile { index, .. }, .. })) = step;
        self.unkept.lock().unwrap_or_else(PoisonError::into_inner).insert(index, step);
    }

    /// Adds what has been noted to the checkpoint.
    pub fn keep(&self, checkpoint: &mut Checkpoint) -> Result<(), Error> {
        let steps =
            std::mem::take(&mut *self.unkept.lock().unwrap_or_else(PoisonError::into_inner));
        for (tile, step) in steps {
            let (blocks, layers) = match step {
                Step::Drafted(draft) => (draft.blocks, draft.layers),
                Step::Finished(_) => (0, self.films.iter().map(|film| film.piece(tile)).collect()),
            };
            checkpoint.add(&Record { frame: self.frame, tile, blocks, layers })?;
        }
        Ok(())
    }

    /// Runs `render`, while another thread keeps its work. The flag that `render` is given is set
    /// once `stop` is, or the disk fails.
    pub fn keep_during<R>(
        &self,
        checkpoint: &mut Checkpoint,
        stop: &AtomicBool,
        render: impl FnOnce(&AtomicBool) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let (halt, (rendering, ended)) = (&AtomicBool::new(false), channel::<()>());
        let mut keep_all = move || {
            let mut secured = Instant::now();
            loop {
                let has_ended = ended.recv_timeout(WATCHED_EVERY) != Err(RecvTimeoutError::Timeout);
                halt.fetch_or(stop.load(Ordering::Relaxed), Ordering::Relaxed);
                self.keep(checkpoint)?;
                if has_ended {
                    return checkpoint.secure();
                } else if secured.elapsed() > SECURED_EVERY {
                    checkpoint.secure()?;
                    secured = Instant::now();
                }
            }
        };
        std::thread::scope(|scope| {
            let keeping = scope
                .spawn(move || keep_all().inspect_err(|_| halt.store(true, Ordering::Relaxed)));
            let rendered = render(halt);
            drop(rendering);
            keeping.join().expect("keeping tiles does not panic").and(rendered)
        })
    }
}
