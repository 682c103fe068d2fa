//! Rendering: the image is cut into tiles, each tile's samples go through the
//! [integrator](whitted), and the [film] gathers what they see.

mod direct;
mod film;
mod image;
mod observer;
mod path;

mod tile;
mod whitted;

pub use image::Image;
pub use observer::RayCounts;

use crate::error::Error;
use crate::scene::Scene;
use film::Film;
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Instant;
use tile::{Rect, TileGrid};
use whitted::Whitted;

/// Renders a scene on the threads of the current `rayon` pool. The image is the same, bit for
/// bit, for any number of threads.
#[must_use]
pub struct Renderer<'a> {
    scene: &'a Scene,
    progress: Option<Box<dyn Fn(f64) + Sync + 'a>>,
    cancel: Option<&'a AtomicBool>,
}

/// A finished render.
#[non_exhaustive]
pub struct Rendering {
    /// The picture.
    pub image: Image,
    /// What it took.
    pub stats: Stats,
}

/// The work behind one image. It serialises to the JSON that `--stats` writes.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// The rays traced.
    pub rays: RayCounts,
    /// The time taken.
    pub seconds: Seconds,
    /// The number of triangles. Those of each instance count.
    pub triangles: u64,
    /// The vector instructions used: `avx2`, `sse2`, `neon`, or `scalar` for none.
    pub simd: &'static str,
    /// The number of threads.
    pub threads: usize,
}

/// The wall-clock time of each stage.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Seconds {
    /// Reading files and making shapes.
    pub load: f64,
    /// Building the bounding volume hierarchy.
    pub build: f64,
    /// Tracing, shading and filtering.
    pub render: f64,
}

impl<'a> Renderer<'a> {
    /// A renderer that reports nothing and runs to the end.
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, progress: None, cancel: None }
    }

    /// Calls `report` with the share that is done, up to 1, after each tile and from any thread.
    pub fn on_progress(self, report: impl Fn(f64) + Sync + 'a) -> Self {
        Self { progress: Some(Box::new(report)), ..self }
    }

    /// Stops promptly once `flag` is set.
    pub fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Renders the image.
    ///
    /// # Errors
    ///
    /// If it was [cancelled](Error::is_cancelled), or the image does not fit in memory.
    pub fn render(&self) -> Result<Rendering, Error> {
        let started = Instant::now();
        let (world, settings) = (&self.scene.world, &self.scene.world.settings);
        let grid = TileGrid::new(settings);
        let mut image = Image::blank(settings.width, settings.height, settings)?;
        let film = Film::new(&mut image, grid, Rect::of_size(settings.width, settings.height));

        // Each thread takes the next tile as it comes free, so that none idles before the end.
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let is_cancelled = || self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed));
        let work = |_| {
            let mut whitted = Whitted::new(world, RayCounts::default());
            while let Some(tile) = grid.tile(next.fetch_add(1, Ordering::Relaxed)) {
                film.add(&tile.render(&mut whitted, is_cancelled)?);
                if let Some(report) = &self.progress {
                    report((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / grid.count() as f64);
                }
            }
            Some(whitted.observer)
        };
        let threads = rayon::current_num_threads();
        let counts: Option<Vec<RayCounts>> =
            (0..threads).into_par_iter().with_max_len(1).map(work).collect();
        let rays = counts
            .ok_or_else(Error::cancelled)?
            .into_iter()
            .fold(RayCounts::default(), RayCounts::plus);
        film.finish();

        let summary = self.scene.summary();
        let seconds = Seconds {
            load: summary.load_seconds,
            build: summary.build_seconds,
            render: started.elapsed().as_secs_f64(),
        };
        let simd = world.geometry.accel.instruction_set.name();
        Ok(Rendering {
            image,
            stats: Stats { rays, seconds, triangles: summary.triangles, simd, threads },
        })
    }
}
