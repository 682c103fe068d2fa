//! What a sample costs. The cost is counted in rays and not timed, so that every machine comes to
//! the same figure.

use crate::accel::{BUNDLE_SIZE, Hit};
use crate::error::Error;
use crate::math::Ray;
use crate::render::{Batch, Recorder, Rect, TileGrid, TileRenderer, TileScheduler};
use crate::scene::{Observer, Path, SurfacePoint, World};
use crate::shape::Primitive;

/// The cost in rays of placing a sample, and of filtering it several times.
const SAMPLE: f64 = 1.25;
/// The cost in rays of reading an image, or one octave of noise.
const TEXTURE_READ: f64 = 0.5;
/// What a ray costs in addition where it meets a solid that has no vector kernel. It ranges from
/// about 6 for a lathe to 60 for a formula.
const SLOW_SOLID: f64 = 35.0;
/// The factor on the cost of rays in a scene that scatters them, since they then share little of
/// their work.
const SCATTERED: f64 = 2.5;

/// Counts the texture look-ups of a render, its hits, and those hits that have no vector kernel.
struct Work<'a> {
    world: &'a World,
    reads: u64,
    hits: u64,
    slow_hits: u64,
}

impl Observer for Work<'_> {
    fn traced(&mut self, _: usize, _: &Path, _: &Ray, point: Option<&SurfacePoint>) {
        let Some(SurfacePoint { material, hit, .. }) = point else { return };
        let is_slow = matches!(hit.primitive, Primitive::Other(_))
            || self.world.geometry.parts[hit.part].is_in_csg;
        self.reads += u64::from(material.reads());
        self.hits += 1;
        self.slow_hits += u64::from(is_slow);
    }

    /// Finding where in its textures a shadow ray crosses a surface takes as long as one read.
    fn crossed(&mut self, hit: &Hit) {
        let material = self.world.geometry.varying_material(hit);
        self.reads += material.map_or(0, |material| 1 + u64::from(material.reads()));
    }
}

impl Recorder for Work<'_> {
    type Note = ();

    fn notes(&self) -> &[(); BUNDLE_SIZE] {
        ().notes()
    }
}

/// The mean cost of a sample, in rays, over a part of the picture.
pub(super) fn effort(world: &World, window: Rect) -> Result<f64, Error> {
    let tiles = TileGrid::new([world.settings.width, world.settings.height], 0).reaching(window);
    let renderers = TileScheduler::default().work(
        &tiles,
        || TileRenderer::new(world, Work { world, reads: 0, hits: 0, slow_hits: 0 }),
        |renderer, tile| renderer.render_tile(tile.sampled, window, |_: &Batch<_>| Some(())),
    )?;
    let total =
        |count: fn(&TileRenderer<Work>) -> u64| renderers.iter().map(count).sum::<u64>() as f64;
    let slow_share =
        total(|each| each.recorder.slow_hits) / total(|each| each.recorder.hits).max(1.0);
    let usual = if world.has_soft_light() || world.geometry.has_gloss { SCATTERED } else { 1.0 };
    let spent = total(|each| each.rays().total()) * (usual + SLOW_SOLID * slow_share)
        + TEXTURE_READ * total(|each| each.recorder.reads);
    Ok(SAMPLE + spent / total(|each| each.rays().eye))
}
