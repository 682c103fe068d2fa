//! Rendering: the image is cut into tiles, each tile's samples go through a tracer,
//! and the [film] gathers what they see.

mod adaptive;
mod aov;
mod blocks;
mod contrast;
mod film;
mod image;
mod layers;
mod layout;
mod pass;
mod rect;
mod reference_batch;
mod scheduler;
mod stage;
mod sums;
mod tile;
mod unfiltered;

pub use image::Image;
pub use rect::Crop;
pub use stage::Stage;

pub(crate) use blocks::{Batch, TileRenderer, blocks};
pub(crate) use film::{Film, PixelStore};
pub(crate) use layers::Recorder;
pub(crate) use layout::Layout;
pub(crate) use pass::{PartialTile, RenderPass, TileProgress};
pub(crate) use rect::Rect;
pub(crate) use scheduler::TileScheduler;
pub(crate) use sums::{Sum, TileSums, in_range};
pub(crate) use tile::{TILE_SIZE, Tile, TileGrid};

use crate::accel::InstructionSet;
use crate::error::Error;
use crate::scene::{RayCounts, Scene, Tracer};
use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// Renders a scene on the threads of the current `rayon` pool. The image is the same, bit for
/// bit, for any number of threads.
#[must_use]
pub struct Renderer<'a> {
    scene: &'a Scene,
    crop: Option<Crop>,
    stages: Vec<Stage>,
    scheduler: TileScheduler<'a>,
}

/// A finished render.
#[non_exhaustive]
pub struct Rendering {
    /// The picture.
    pub image: Image,
    /// The time and the rays that the render took.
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
    /// The number of triangles, counting an instanced mesh once for each instance.
    pub triangles: u64,
    /// The vector instructions used: `avx512`, `avx2`, `sse2`, `neon`, or `scalar` for none.
    pub simd: &'static str,
    /// The number of threads.
    pub threads: usize,
    /// The tracer that was used.
    pub tracer: Tracer,
}

/// The wall-clock time of each phase of the work, in seconds.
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

impl Stats {
    pub(crate) fn of(scene: &Scene, rays: RayCounts, started: Instant) -> Self {
        let (summary, tracer) = (scene.summary(), scene.world.settings.tracer);
        let (load, build) = (summary.load_seconds, summary.build_seconds);
        Self {
            rays,
            seconds: Seconds { load, build, render: started.elapsed().as_secs_f64() },
            triangles: summary.triangles,
            simd: match tracer {
                Tracer::Fast => scene.world.instruction_set().name(),
                Tracer::Reference => InstructionSet::SCALAR.name(),
            },
            threads: rayon::current_num_threads(),
            tracer,
        }
    }
}

impl<'a> Renderer<'a> {
    /// Creates a renderer for the whole picture, with no progress reports and no cancellation.
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, crop: None, stages: Vec::new(), scheduler: TileScheduler::default() }
    }

    /// Renders only the pixels of the crop. They are identical to those of a full render.
    pub fn crop(self, crop: Crop) -> Self {
        Self { crop: Some(crop), ..self }
    }

    /// Also records these stages (AOVs), which the [`Image`] then holds.
    #[doc(alias = "AOV")]
    pub fn stages(self, stages: &[Stage]) -> Self {
        Self { stages: stages.to_vec(), ..self }
    }

    /// Calls `report` with the fraction that is done, up to 1, after each tile and from any thread.
    pub fn on_progress(mut self, report: impl Fn(f64) + Sync + 'a) -> Self {
        self.scheduler.progress = Some(Box::new(report));
        self
    }

    /// Stops promptly once `flag` is set.
    pub fn cancel_on(mut self, flag: &'a AtomicBool) -> Self {
        self.scheduler.cancel = Some(flag);
        self
    }

    /// Renders the image.
    ///
    /// # Errors
    ///
    /// If it was [cancelled](Error::is_cancelled), the crop is not within the picture, or the
    /// image does not fit in memory.
    pub fn render(&self) -> Result<Rendering, Error> {
        let (started, world) = (Instant::now(), &self.scene.world);
        let layout = Layout::new(&world.settings, self.crop, &self.stages)?;
        let (image, rays) = layout.resolve(|films| {
            RenderPass { world, layout: &layout, films, partial_tiles: &[], report: &drop }
                .run(&layout.tiles(), &self.scheduler)
        })?;
        Ok(Rendering { image, stats: Stats::of(self.scene, rays, started) })
    }
}
