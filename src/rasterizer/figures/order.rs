//! The order of painting, as an animation.

use crate::error::Error;
use crate::output::Destination;
use crate::output::movie::Movie;
use crate::raster::{FrameBuffer, Observer, View};
use crate::rasterizer::{Algorithm, Rasterizer, Stats};
use std::sync::atomic::AtomicBool;

/// The most frames in which something is painted, and about how long they take together.
const MOST_FRAMES: u64 = 60;
const SECONDS: f64 = 6.0;
/// The fewest frames in a second, and how long the finished picture stays before the animation
/// repeats.
const SLOWEST_RATE: f64 = 1.5;
const PAUSE_SECONDS: f64 = 1.5;

/// Calls a function after each polygon, row or square that has painted anything.
struct Steps<F> {
    writes: u64,
    after_step: F,
}

impl<F: FnMut(&FrameBuffer)> Observer for Steps<F> {
    fn painted(&mut self, frame: &FrameBuffer) {
        if std::mem::replace(&mut self.writes, frame.writes) < frame.writes {
            (self.after_step)(frame);
        }
    }
}

impl Rasterizer<'_> {
    /// Runs the algorithm twice: once to count its steps, and once to save evenly spaced ones as
    /// frames.
    pub(super) fn write_order(
        &self,
        algorithm: Algorithm,
        view: &View,
        movie: Movie,
        file: &Destination,
    ) -> Result<Stats, Error> {
        let mut step_count = 0;
        let mut counter = Steps { writes: 0, after_step: |_: &FrameBuffer| step_count += 1 };
        let stats = self.find_visible(algorithm, view, &mut counter)?.stats;
        let frame_count = MOST_FRAMES.min(step_count);

        let folder = tempfile::tempdir().map_err(|cause| {
            Error::saying(format!("cannot make a temporary folder for the frames: {cause}"))
        })?;
        let (mut frames, mut step) = (Vec::new(), 0);
        let mut save = |frame: &FrameBuffer| {
            let path = folder.path().join(format!("{}.png", frames.len()));
            frames.push(self.shade(view, frame, false).save(&path).map(|()| path));
        };
        save(&FrameBuffer::new(view.grid.size()));
        let after_step = |frame: &FrameBuffer| {
            step += 1;
            if step * frame_count / step_count > (step - 1) * frame_count / step_count {
                save(frame);
            }
        };
        self.find_visible(algorithm, view, &mut Steps { writes: 0, after_step })?;

        let mut frames = frames.into_iter().collect::<Result<Vec<_>, _>>()?;
        let rate = (frame_count as f64 / SECONDS).max(SLOWEST_RATE);
        frames.resize(
            frames.len() + (PAUSE_SECONDS * rate) as usize,
            frames[frames.len() - 1].clone(),
        );
        file.write(|file| movie.write(&frames, rate, &AtomicBool::new(false), file)).map(|()| stats)
    }
}
