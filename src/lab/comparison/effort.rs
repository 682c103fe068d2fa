//! What a sample costs. The cost is counted in rays and not timed, so that every machine comes to
//! the same figure.

use crate::accel::{BUNDLE_SIZE, Hit};
use crate::error::Error;
use crate::math::Ray;
use crate::render::{Batch, Recorder, Rect, TileGrid, TileRenderer, TileScheduler};
use crate::scene::{Observer, Path, SurfacePoint, World};

/// The cost in rays of placing a sample, and of filtering it several times.
const SAMPLE: f64 = 1.25;
/// The cost in rays of reading an image, or one octave of noise.
const TEXTURE_READ: f64 = 0.5;

/// Counts the texture look-ups of a render.
struct TextureReads<'a> {
    world: &'a World,
    count: u64,
}

impl Observer for TextureReads<'_> {
    fn traced(&mut self, _: usize, _: &Path, _: &Ray, point: Option<&SurfacePoint>) {
        self.count += point.map_or(0, |point| u64::from(point.material.reads()));
    }

    /// Finding where in its textures a shadow ray crosses a surface takes as long as one read.
    fn crossed(&mut self, hit: &Hit) {
        let material = self.world.geometry.varying_material(hit);
        self.count += material.map_or(0, |material| 1 + u64::from(material.reads()));
    }
}

impl Recorder for TextureReads<'_> {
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
        || TileRenderer::new(world, TextureReads { world, count: 0 }),
        |renderer, tile| renderer.render_tile(tile.sampled, window, |_: &Batch<_>| Some(())),
    )?;
    let total = |count: fn(&TileRenderer<TextureReads>) -> u64| {
        renderers.iter().map(count).sum::<u64>() as f64
    };
    let spent =
        total(|each| each.rays().total()) + TEXTURE_READ * total(|each| each.recorder.count);
    Ok(SAMPLE + spent / total(|each| each.rays().eye))
}
