//! Sharing tiles between the threads of the current `rayon` pool.

use super::tile::Tile;
use crate::error::Error;
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

#[derive(Default)]
pub(crate) struct TileScheduler<'a> {
    /// Called after each tile with the fraction of the tiles that is done.
    pub progress: Option<Box<dyn Fn(f64) + Sync + 'a>>,
    pub cancel: Option<&'a AtomicBool>,
}

impl TileScheduler<'_> {
    /// Returns `None` once the work has been cancelled, so that callers can stop with `?`.
    #[inline]
    pub fn unless_cancelled(&self) -> Option<()> {
        self.cancel.is_none_or(|flag| !flag.load(Ordering::Relaxed)).then_some(())
    }

    /// Runs `work` on every tile, and returns the workers. Each thread makes one worker, and takes
    /// the next tile as soon as it is free, so that no thread idles while tiles remain.
    pub fn work<W: Send>(
        &self,
        tiles: &[Tile],
        worker: impl Fn() -> W + Sync,
        work: impl Fn(&mut W, Tile) -> Option<()> + Sync,
    ) -> Result<Vec<W>, Error> {
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let run_thread = |_| {
            let mut worker = worker();
            while let Some(&tile) = tiles.get(next.fetch_add(1, Ordering::Relaxed)) {
                work(&mut worker, tile)?;
                if let Some(report) = &self.progress {
                    report((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / tiles.len() as f64);
                }
            }
            Some(worker)
        };
        let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
        threads.map(run_thread).collect::<Option<_>>().ok_or_else(Error::cancelled)
    }
}
