//! Running a job, frame by frame.

use super::checkpoint::Checkpoint;
use super::frames::FrameOutput;
use super::manifest::{Header, Manifest, Shard};
use super::part::Part;
use super::writer::CheckpointWriter;
use super::{Event, Job, Outcome};
use crate::error::{Diagnostic, Error};
use crate::output::OutputLock;
use crate::render::{Film, PartialTile, RenderPass, Stats, Tile, TileProgress, TileScheduler};
use crate::scene::RayCounts;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Instant;

struct Run<'a> {
    job: &'a Job,
    stop: &'a AtomicBool,
    tell: &'a (dyn Fn(Event) + Sync),
    /// Counts of tiles: all in the job, those that are done, and those that earlier runs had done.
    total: usize,
    done: usize,
    found: f64,
    stats: Stats,
}

impl Job {
    /// Renders on the threads of the current `rayon` pool, and writes the output. `tell` may be
    /// called from any thread.
    ///
    /// Once `stop` is set it ends promptly, and keeps the work so far in a checkpoint, even
    /// without [`resume`](super::Options::resume).
    ///
    /// # Errors
    ///
    /// If it was [stopped](Error::is_cancelled), a later frame has an error, a file cannot be
    /// written, or another job or merge is writing any of the same files.
    pub fn run(&self, stop: &AtomicBool, tell: impl Fn(Event) + Sync) -> Result<Outcome, Error> {
        let (header, tiles) = (
            Header::new(self.manifest.clone(), self.shard.unwrap_or(Shard::WHOLE)),
            self.manifest.layout.tiles(),
        );
        let total = self.manifest.frames().map(|frame| header.share(frame, &tiles).len()).sum();
        let stats = Stats::of(&self.scene, RayCounts::default(), Instant::now());
        let mut run = Run { job: self, stop, tell: &tell, total, done: 0, found: 0.0, stats };
        let files = match self.shard {
            Some(shard) => run.part(shard, &tiles).map(|()| vec![self.output.clone()])?,
            None => run.pictures(&tiles)?,
        };
        Ok(Outcome { files, stats: run.stats, resumed: run.found / total.max(1) as f64 })
    }
}

impl Run<'_> {
    fn pictures(&mut self, tiles: &[Tile]) -> Result<Vec<std::path::PathBuf>, Error> {
        let (job, frame_output) =
            (self.job, FrameOutput::new(&self.job.output, &self.job.manifest)?);
        let lock = frame_output.lock()?;
        for frame in job.manifest.frames() {
            if job.resumes && frame_output.has(frame) {
                self.skip(tiles.len());
                continue;
            }
            // Each frame has a checkpoint of its own, whichever other frames are asked for.
            let alone = Manifest {
                frames: job.manifest.frames.map(|_| [frame; 2]),
                ..job.manifest.clone()
            };
            let (file, mut header) = (frame_output.file(frame), Header::new(alone, Shard::WHOLE));
            header.is_8_bit = frame_output.is_8_bit(frame);
            let mut checkpoint = job.resumes.then(|| self.open(&file, &header)).transpose()?;
            frame_output.make(frame, job.resumes, |films| {
                if let Some(checkpoint) = &checkpoint {
                    for tile in tiles.iter().filter(|tile| checkpoint.has(frame, tile.index)) {
                        films
                            .iter()
                            .zip(checkpoint.pieces(frame, tile.index)?)
                            .for_each(|(film, piece)| film.restore(tile.index, &piece));
                    }
                }
                self.frame(frame, tiles, films, checkpoint.as_mut(), |run| run.open(&file, &header))
            })?;
            checkpoint.into_iter().for_each(Checkpoint::remove);
        }
        frame_output.finish(lock, self.stop)
    }

    /// Renders a shard. Its tiles are gathered in its checkpoint, and then written as its part.
    fn part(&mut self, shard: Shard, tiles: &[Tile]) -> Result<(), Error> {
        let (job, part) = (self.job, self.job.part(shard, &self.job.output));
        let _lock = OutputLock::acquire([part.path.clone()])?;
        if job.resumes && part.is_done() {
            let note = Part::open(&part.path)?
                .header
                .release_note(&format!("the part `{}` was", part.path.display()));
            note.into_iter().for_each(|note| (self.tell)(Event::Warning(note)));
            self.skip(self.total);
            return Ok(());
        }
        let mut checkpoint = self.open(&part.path, &part.header)?;
        for frame in job.manifest.frames() {
            let share = part.header.share(frame, tiles);
            if !share.is_empty() {
                let render = |films: &[Film]| {
                    self.frame(frame, &share, films, Some(&mut checkpoint), |run| {
                        run.open(&part.path, &part.header)
                    })
                };
                job.manifest.layout.fill_films(render)?;
            }
        }
        part.write(&checkpoint)?;
        checkpoint.remove();
        Ok(())
    }

    /// Renders the tiles that the checkpoint lacks, and adds them to it. If there is no checkpoint
    /// and the work is stopped, `opened` is called to open one for the work so far.
    fn frame(
        &mut self,
        frame: u32,
        tiles: &[Tile],
        films: &[Film],
        checkpoint: Option<&mut Checkpoint>,
        opened: impl Fn(&Self) -> Result<Checkpoint, Error>,
    ) -> Result<(), Error> {
        let is_lacking = |tile: &Tile| {
            checkpoint.as_ref().is_none_or(|checkpoint| !checkpoint.has(frame, tile.index))
        };
        let lacking: Vec<Tile> = tiles.iter().copied().filter(is_lacking).collect();
        self.skip(tiles.len() - lacking.len());
        if lacking.is_empty() {
            return Ok(());
        }
        let partial_tiles = checkpoint
            .as_ref()
            .map_or(Ok(Vec::new()), |kept| kept.partial_tiles(frame, &lacking))?;
        self.found += partial_tiles.iter().map(PartialTile::share).sum::<f64>();
        let (scene, writer) = (self.scene(frame)?, CheckpointWriter::new(frame, films));
        let (started, done) = (Instant::now(), AtomicUsize::new(self.done));
        let report = |step: TileProgress| {
            let tiles = match &step {
                TileProgress::Partial(partial_tile) => {
                    done.load(Ordering::Relaxed) as f64 + partial_tile.share()
                }
                TileProgress::Finished(_) => (done.fetch_add(1, Ordering::Relaxed) + 1) as f64,
            };
            writer.note(step);
            (self.tell)(Event::Progress(tiles / self.total as f64));
        };
        let (world, layout) = (&scene.world, &self.job.manifest.layout);
        let render = |cancel: &AtomicBool| {
            let scheduler = TileScheduler { progress: None, cancel: Some(cancel) };
            RenderPass { world, layout, films, partial_tiles: &partial_tiles, report: &report }
                .run(&lacking, &scheduler)
        };
        let rays = match checkpoint {
            Some(checkpoint) => writer.write_during(checkpoint, self.stop, render)?,
            None => render(self.stop).or_else(|stopped| {
                let mut checkpoint = opened(self)?;
                writer.write_pending(&mut checkpoint)?;
                checkpoint.sync().and(Err(stopped))
            })?,
        };
        self.done += lacking.len();
        self.stats.rays = self.stats.rays.plus(rays);
        self.stats.seconds.render += started.elapsed().as_secs_f64();
        Ok(())
    }

    fn scene(&mut self, frame: u32) -> Result<crate::scene::Scene, Error> {
        if frame == *self.job.manifest.frames().start() {
            return Ok(self.job.scene.clone());
        }
        let started = Instant::now();
        let scene = self.job.description.frame(frame)?.build()?;
        self.stats.seconds.build += scene.summary.build_seconds;
        self.stats.seconds.load += started.elapsed().as_secs_f64() - scene.summary.build_seconds;
        Ok(scene.with_tracer(self.job.scene.world.settings.tracer))
    }

    fn open(&self, output: &Path, header: &Header) -> Result<Checkpoint, Error> {
        Checkpoint::open(output, header, &|warning: Diagnostic| {
            (self.tell)(Event::Warning(warning))
        })
    }

    fn skip(&mut self, tiles: usize) {
        (self.done, self.found) = (self.done + tiles, self.found + tiles as f64);
    }
}
