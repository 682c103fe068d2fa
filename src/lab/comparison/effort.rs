//! What a sample costs. It is counted, in rays, and not timed, so that every machine comes to the same.

use crate::accel::{BUNDLE_SIZE, Hit};
use crate::error::Error;
use crate::render::{Batch, Observer, Paths, Rect, Shadows, TileGrid, TileScheduler, Whitted};
use crate::scene::{SurfacePoint, World};

/// Placing a sample, and filtering it several times.
const SAMPLE: f64 = 1.25;
/// Reading an image, or one octave of noise.
const TEXTURE_READ: f64 = 0.5;

struct Effort<'a> {
    world: &'a World,
    samples: usize,
    rays: u64,
    texture_reads: u64,
}

impl Observer for Effort<'_> {
    type Note = ();

    fn notes(&self) -> &[(); BUNDLE_SIZE] {
        &[(); BUNDLE_SIZE]
    }

    fn traced(&mut self, paths: &Paths, points: &[SurfacePoint]) {
        self.samples += if paths.kind.is_none() { paths.paths.len() } else { 0 };
        self.rays += u64::from(paths.rays.rays.size());
        self.texture_reads +=
            points.iter().map(|point| u64::from(point.material.reads())).sum::<u64>();
    }

    fn shadowed(&mut self, shadows: &Shadows) {
        self.rays += u64::from(shadows.lighting.shadow_rays.rays.size());
    }

    /// Finding a crossing's place in its textures takes as long as a read.
    fn crossed<'a>(&mut self, hits: impl Iterator<Item = Hit<'a>>) {
        let materials = hits.filter_map(|hit| self.world.geometry.varying_material(&hit));
        self.texture_reads +=
            materials.map(|material| 1 + u64::from(material.reads())).sum::<u64>();
    }
}

/// The mean over a part of the picture.
pub(super) fn effort(world: &World, window: Rect) -> Result<f64, Error> {
    let tiles = TileGrid::new([world.settings.width, world.settings.height], 0).reaching(window);
    let workers = TileScheduler::default().work(
        &tiles,
        || Whitted::new(world, Effort { world, samples: 0, rays: 0, texture_reads: 0 }),
        |whitted, tile| whitted.render_tile(tile.sampled, window, |_: &Batch<_>| Some(())),
    )?;
    let total = |count: fn(&Effort) -> f64| {
        workers.iter().map(|whitted| count(&whitted.observer)).sum::<f64>()
    };
    let spent = total(|effort| effort.rays as f64 + TEXTURE_READ * effort.texture_reads as f64);
    Ok(SAMPLE + spent / total(|effort| effort.samples as f64))
}
