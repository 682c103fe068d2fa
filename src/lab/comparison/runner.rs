//! Rendering one set of samples under several filters at once, so the rays are traced only once.

use crate::error::Error;
use crate::lab::measure::{Plane, Planes, flip::Perceived};
use crate::math::{linear_to_srgb, srgb_to_linear};
use crate::render::{Batch, Film, Rect, Tile, TileGrid, TileRenderer, TileScheduler, TileSums};
use crate::sampling::{FilterKind, SamplerKind};
use crate::scene::{OutputEncoding, Scene};
use std::time::{Duration, Instant};

pub(super) struct Runner<'a> {
    pub scene: &'a Scene,
    window: Rect,
    scheduler: &'a TileScheduler<'a>,
    /// The work done so far and the total work, in samples per pixel, for progress reports.
    done: f64,
    total: f64,
}

pub(super) struct FilteredImages {
    /// For each filter, the light that a screen would show: after the tone curve, and at most 1.
    pub light: Vec<Planes>,
    /// For each filter, the time that a render with it alone would take.
    pub seconds: Vec<f64>,
    pub rays: u64,
    /// The mean number of samples in a pixel.
    pub samples: f64,
}

/// The time that one thread has spent, in all and in each filter, and the samples it has taken.
struct Clock {
    all: Duration,
    filters: Vec<Duration>,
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

    pub fn render(
        &mut self,
        sampler: &SamplerKind,
        count: u32,
        seed: u64,
        filters: &[FilterKind],
    ) -> Result<FilteredImages, Error> {
        let (scene, window) = (self.scene.with_sampler(sampler, count, seed)?, self.window);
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
        let clock = || Clock {
            all: Duration::ZERO,
            filters: vec![Duration::ZERO; tables.len()],
            samples: 0,
        };
        let workers = scheduler.work(
            &grid(widest).reaching(window),
            || (TileRenderer::new(world, ()), clock()),
            |(renderer, clock), tile| {
                let started = Instant::now();
                let mut sums =
                    Vec::from_iter(tables.iter().map(|table| {
                        TileSums::new(Tile { margin: table.margin() as i32, ..tile })
                    }));
                renderer.render_tile(
                    tile.sampled,
                    window.grown(widest as i32),
                    |batch: &Batch<_>| {
                        let inside =
                            batch.samples.pixels().filter(|(pixel, _)| window.contains(*pixel));
                        clock.samples += inside.map(|(_, rays)| rays.len()).sum::<usize>();
                        let mut last = Instant::now();
                        for ((sums, table), spent) in
                            sums.iter_mut().zip(&tables).zip(&mut clock.filters)
                        {
                            sums.add_light(world, table, batch);
                            let now = Instant::now();
                            *spent += now - std::mem::replace(&mut last, now);
                        }
                        scheduler.unless_cancelled()
                    },
                )?;
                clock.all += started.elapsed();
                films.iter().zip(&sums).for_each(|(film, sums)| film.add(sums));
                Some(())
            },
        )?;
        drop(scheduler);
        films.into_iter().for_each(Film::finish);
        self.done += f64::from(count);

        let seconds = |filter: usize| {
            let own = workers.iter().map(|(_, clock)| {
                clock.all - clock.filters.iter().sum::<Duration>() + clock.filters[filter]
            });
            own.sum::<Duration>().as_secs_f64() / workers.len() as f64
        };
        let planes = |pixels: &Vec<[f32; 4]>| {
            let toned = |&[r, g, b, _]: &[f32; 4]| settings.output_encoding.tone.apply([r, g, b]);
            [0, 1, 2].map(|channel| Plane {
                width: window.width(),
                values: pixels.iter().map(|pixel| toned(pixel)[channel].min(1.0)).collect(),
            })
        };
        Ok(FilteredImages {
            light: images.iter().map(planes).collect(),
            seconds: (0..tables.len()).map(seconds).collect(),
            rays: workers.iter().map(|(renderer, _)| renderer.rays().total()).sum(),
            samples: workers.iter().map(|(_, clock)| clock.samples).sum::<usize>() as f64
                / window.area() as f64,
        })
    }
}

/// The values that an image file would store, and their perceived colours on a screen.
pub(super) fn shown(light: &Planes, output_encoding: OutputEncoding) -> (Planes, Perceived) {
    let through = |curve: fn(f32) -> f32| light.each_ref().map(|plane| plane.map(curve));
    match output_encoding.is_srgb {
        true => (through(linear_to_srgb), Perceived::of(light)),
        false => (light.clone(), Perceived::of(&through(srgb_to_linear))),
    }
}
