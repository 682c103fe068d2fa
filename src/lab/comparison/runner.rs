//! Rendering one set of samples under several filters at once, so the rays are traced only once.

use crate::error::Error;
use crate::lab::measure::{Plane, Planes, flip::Perceived};
use crate::math::{linear_to_srgb, srgb_to_linear};
use crate::render::{
    Batch, Film, Rect, Tile, TileGrid, TileRenderer, TileScheduler, TileSums, blocks,
};
use crate::sampling::{FilterKind, SamplerKind, filter::FilterTable};
use crate::scene::{OutputEncoding, Scene};
use std::sync::Arc;
use std::time::Instant;

pub(super) struct Runner<'a> {
    pub scene: &'a Scene,
    window: Rect,
    scheduler: &'a TileScheduler<'a>,
    /// The work done so far and the total work, in samples per pixel, for progress reports.
    done: f64,
    total: f64,
}

/// What a render under one filter alone would take.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub seconds: f64,
    pub rays: u64,
    /// The mean number of samples in a pixel.
    pub samples: f64,
}

/// The time that one tile has taken, in all and in each filter, its rays, and its samples within
/// the window.
struct Tally {
    seconds: f64,
    filters: Vec<f64>,
    rays: f64,
    samples: usize,
}

impl<'a> Runner<'a> {
    pub fn new(
        scene: &'a Scene,
        window: Rect,
        scheduler: &'a TileScheduler<'a>,
        total: f64,
    ) -> Self {
        Self { scene, window, scheduler, done: 0.0, total }
    }

    /// The scene with another sampler. Its textures are still filtered as for its own number of
    /// samples, or else each number would converge to another picture.
    pub fn scene_with(&self, sampler: &SamplerKind, count: u32, seed: u64) -> Result<Scene, Error> {
        let mut scene = self.scene.with_sampler(sampler, count, seed)?;
        scene.world.settings.sampler.footprint_samples =
            self.scene.world.settings.sampler.footprint_samples;
        Ok(scene)
    }

    /// For each filter, the picture in linear light and its cost.
    pub fn render(
        &mut self,
        scene: &Scene,
        filters: &[FilterKind],
    ) -> Result<Vec<(Planes, Cost)>, Error> {
        let (window, count) = (self.window, scene.world.settings.sampler.asked);
        let (world, settings) = (&scene.world, &scene.world.settings);
        let tables: Vec<_> = filters
            .iter()
            .map(|kind| Ok(scene.with_filter(kind)?.world.settings.filter))
            .collect::<Result<_, Error>>()?;
        let grid = |margin: usize| TileGrid::new([settings.width, settings.height], margin as u32);
        let widest = tables.iter().map(|table| table.margin()).max().unwrap_or(0);
        let mut images = vec![vec![[0.0; 4]; window.area()]; tables.len()];
        let films: Vec<_> = images
            .iter_mut()
            .zip(&tables)
            .map(|(pixels, table)| Film::new(pixels, grid(table.margin()), window, true))
            .collect();

        let report = |share: f64| {
            self.scheduler
                .progress
                .iter()
                .for_each(|report| report((self.done + share * f64::from(count)) / self.total))
        };
        let scheduler =
            TileScheduler { progress: Some(Box::new(report)), cancel: self.scheduler.cancel };
        let workers = scheduler.work(
            &grid(widest).reaching(window),
            || (TileRenderer::new(world, ()), Vec::new()),
            |(renderer, tallies), tile| {
                let (sums, tally) = render_tile(renderer, tile, window, &tables, &scheduler)?;
                films.iter().zip(&sums).for_each(|(film, sums)| film.add(sums));
                tallies.push(tally);
                Some(())
            },
        )?;
        drop(scheduler);
        films.into_iter().for_each(Film::finish);
        self.done += f64::from(count);

        let total = |part: &dyn Fn(&Tally) -> f64| {
            workers.iter().flat_map(|(_, tallies)| tallies).map(part).sum::<f64>()
        };
        let cost = |filter: usize| Cost {
            seconds: total(&|own| {
                own.seconds - own.filters.iter().sum::<f64>() + own.filters[filter]
            }) / workers.len() as f64,
            rays: total(&|own| own.rays) as u64,
            samples: total(&|own| own.samples as f64) / window.area() as f64,
        };
        let planes = |pixels: &Vec<[f32; 4]>| {
            [0, 1, 2].map(|k| Plane {
                width: window.width(),
                values: pixels.iter().map(|pixel| pixel[k]).collect(),
            })
        };
        Ok(images.iter().map(planes).zip((0..).map(cost)).collect())
    }
}

/// Traces what a window needs of a tile, whose margin is that of the widest filter, and sums the
/// samples under each filter.
fn render_tile(
    renderer: &mut TileRenderer<()>,
    tile: Tile,
    window: Rect,
    tables: &[Arc<FilterTable>],
    scheduler: &TileScheduler,
) -> Option<(Vec<TileSums>, Tally)> {
    let (world, started, rays_before) = (renderer.world, Instant::now(), renderer.rays().total());
    let sums_of =
        |table: &Arc<FilterTable>| TileSums::new(Tile { margin: table.margin() as i32, ..tile });
    let (mut sums, mut filters) =
        (Vec::from_iter(tables.iter().map(sums_of)), vec![0.0; tables.len()]);

    // The adaptive sampler traces a whole tile, however little of it is needed. It is charged only
    // for the blocks that the other samplers trace.
    let needed = window.grown(tile.margin);
    let charged = blocks(tile.sampled).filter(|block| block.overlaps(&needed));
    let charged =
        charged.reduce(|first, last| Rect { min: first.min, max: last.max }).unwrap_or(needed);
    let mut samples = [tile.sampled, charged, window].map(|area| (area, 0));
    renderer.render_tile(tile.sampled, needed, |batch: &Batch<_>| {
        for (pixel, rays) in batch.samples.pixels() {
            for (area, count) in &mut samples {
                *count += if area.contains(pixel) { rays.len() } else { 0 };
            }
        }
        let mut last = Instant::now();
        for ((sums, table), spent) in sums.iter_mut().zip(tables).zip(&mut filters) {
            sums.add_light(world, table, batch);
            let now = Instant::now();
            *spent += (now - std::mem::replace(&mut last, now)).as_secs_f64();
        }
        scheduler.unless_cancelled()
    })?;
    let [all, charged, inside] = samples.map(|(_, count)| count);
    let share = charged as f64 / all.max(1) as f64;
    let tally = Tally {
        seconds: share * started.elapsed().as_secs_f64(),
        filters: filters.into_iter().map(|seconds| share * seconds).collect(),
        rays: (share * (renderer.rays().total() - rays_before) as f64).round(),
        samples: inside,
    };
    Some((sums, tally))
}

/// The light that a screen would show: after the tone curve, and at most 1.
pub(super) fn toned([red, green, blue]: &Planes, output_encoding: OutputEncoding) -> Planes {
    let color =
        |k: usize| output_encoding.tone.apply([red.values[k], green.values[k], blue.values[k]]);
    let colors = Vec::from_iter((0..red.values.len()).map(color));
    [0, 1, 2].map(|k| Plane {
        width: red.width,
        values: colors.iter().map(|color| color[k].min(1.0)).collect(),
    })
}

/// The values that an image file would store, and their perceived colours on a screen.
pub(super) fn shown(light: &Planes, output_encoding: OutputEncoding) -> (Planes, Perceived) {
    let through = |curve: fn(f32) -> f32| light.each_ref().map(|plane| plane.map(curve));
    match output_encoding.is_srgb {
        true => (through(linear_to_srgb), Perceived::of(light)),
        false => (light.clone(), Perceived::of(&through(srgb_to_linear))),
    }
}
