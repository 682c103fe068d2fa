//! The background as a light: `{"type": "environment", "samples": 4}`.
//!
//! A surface receives `1/π·∫ L(ω)·S(ω)·N·ω dω` from a background `L`, where `S` is 0 behind an
//! object. No one way of choosing shadow rays suits every `L`, so it is split into two terms:
//!
//! | Term | Is | Its shadow rays go |
//! |---|---|---|
//! | The *lamps* | What is far brighter than the rest, such as the sun or a window | To the lamps, in proportion to their brightness |
//! | The *sky* | The rest, with its own mean in the place of the lamps | All over the hemisphere, in proportion to `N·ω` |
//!
//! A sun then gives every one of its rays the same light, and so does a uniform sky. Neither is
//! noisy, and no ray of the sky can hit the sun by chance and make a bright speck (a firefly).

use super::directions::{Directions, Grid};
use super::{Background, Lamps};
use crate::math::{Color, Direction};
use crate::sampling::pattern::jittered::Cell;

/// What is this many times as bright as the sky's mean begins to count as a lamp.
const LAMP_CONTRAST: f32 = 3.0;
/// The grid on which the sky is measured. It need not resolve the lamps.
const COARSE: Grid = Grid { columns: 128, rows: 64 };

pub(crate) struct Environment {
    /// The light's colour times its intensity. It does not change the background that rays see.
    pub color: Color,
    pub split: Split,
    pub lamps: Option<Lamps>,
    /// A point sends one shadow ray through each of these parts of its hemisphere.
    pub sky_parts: Vec<Cell>,
    /// The sky's mean colour.
    pub mean_sky: Color,
    /// The lamps and the sky once more, weighted for a level floor, if the scene has one.
    pub lamps_on_floor: Option<Directions>,
    pub sky_on_floor: Option<Directions>,
}

/// How a radiance is split between the sky and the lamps.
#[derive(Clone, Copy)]
pub(crate) struct Split {
    sky_mean: f32,
}

impl Split {
    /// The sky's part of a radiance. That is all of it up to the threshold. Beyond, it falls back
    /// to the mean, so that the sky has no bright patch where a lamp is.
    #[inline(always)]
    pub fn sky(self, radiance: Color) -> Color {
        let (level, threshold) = (radiance.mean(), LAMP_CONTRAST * self.sky_mean);
        let kept = (2.0 * threshold - level).max(self.sky_mean);
        radiance * if level > threshold { kept / level } else { 1.0 }
    }

    #[inline(always)]
    fn lamps(self, radiance: Color) -> Color {
        radiance - self.sky(radiance)
    }

    /// Finds the sky's mean. It depends on the threshold, which depends on it, so the two are
    /// lowered in turns from the mean of the whole background.
    fn of(levels: &[(Color, f64)]) -> Self {
        (0..16).fold(Self { sky_mean: f32::MAX / 8.0 }, |split, _| {
            let capped =
                |level: Color| Color::grey(level.mean().min(LAMP_CONTRAST * split.sky_mean));
            Self { sky_mean: mean_over_sphere(levels, capped).mean() }
        })
    }
}

fn mean_over_sphere(cells: &[(Color, f64)], value: impl Fn(Color) -> Color) -> Color {
    let share = |solid_angle: f64| (solid_angle / (4.0 * std::f64::consts::PI)) as f32;
    cells
        .iter()
        .fold(Color::BLACK, |sum, &(color, solid_angle)| sum + value(color) * share(solid_angle))
}

impl Environment {
    /// The light of a background, for `samples` shadow rays from each point.
    pub fn new(background: &Background, color: Color, samples: u32, has_floor: bool) -> Self {
        let radiance = |direction| background.color(direction).map(|channel| channel.min(1e20));
        let cells = (0..COARSE.columns).flat_map(COARSE.cells());
        let levels =
            Vec::from_iter(cells.map(|(middle, solid_angle)| (radiance(middle), solid_angle)));
        let (split, fine) = (Split::of(&levels), fine_grid(background));
        let mean_sky = mean_over_sphere(&levels, |level| split.sky(level));
        let lamps =
            Directions::of(fine, |direction| split.lamps(radiance(direction))).map(|directions| {
                // The lamps get twice their share of the light as their share of the rays, since they
                // also serve the highlights, but at most two thirds. Each term gets at least one ray.
                let share = directions.power
                    / (directions.power + 4.0 * std::f32::consts::PI * mean_sky.mean());
                let parts =
                    ((2.0 * share * samples as f32).ceil() as u32).min(2 * samples / 3).max(1);
                Lamps { directions, parts }
            });
        let sky_parts = samples - lamps.as_ref().map_or(0, |lamps| lamps.parts);
        let on_floor = |grid, term: fn(Split, Color) -> Color| {
            let received = |to_light: Direction| match to_light.y > 0.0 {
                true => term(split, radiance(to_light)) * to_light.y,
                false => Color::BLACK,
            };
            has_floor.then(|| Directions::of(grid, received)).flatten()
        };
        Self {
            color,
            split,
            lamps_on_floor: lamps.as_ref().and_then(|_| on_floor(fine, Split::lamps)),
            sky_on_floor: on_floor(COARSE, Split::sky),
            lamps,
            sky_parts: Cell::partition(sky_parts.max(1)),
            mean_sky,
        }
    }

    #[inline]
    pub fn lamp_parts(&self) -> u32 {
        self.lamps.as_ref().map_or(0, |lamps| lamps.parts)
    }

    /// The light of one part of the sky, if the background has this radiance in its direction.
    #[inline(always)]
    pub fn color_of_sky_part(&self, radiance: Color) -> Color {
        self.split.sky(radiance) * self.color * (1.0 / self.sky_parts.len() as f32)
    }

    /// What a blurred ray that stands for this solid angle sees of a radiance.
    ///
    /// Both such a ray and the shadow rays can find a lamp in a rough mirror. So that it counts
    /// once, each takes a share, and the larger goes to the one that is likelier to take that
    /// direction. This is multiple importance sampling (Veach and Guibas, 1995).
    #[inline(always)]
    pub fn seen_by_blurred_ray(&self, radiance: Color, solid_angle: f32) -> Color {
        let Some(lamps) = &self.lamps else { return radiance };
        let of_lamps = self.split.lamps(radiance);
        self.split.sky(radiance)
            + of_lamps * power_heuristic(lamps.density_at(of_lamps) * solid_angle)
    }
}

/// The share that one way of sampling takes of a direction, if the other way's density there is
/// `ratio` times its own. The two shares sum to 1.
#[inline(always)]
pub(crate) fn power_heuristic(ratio: f32) -> f32 {
    1.0 / (1.0 + ratio * ratio)
}

/// A grid that misses no lamp. For an image it has a whole number of cells to a texel.
fn fine_grid(background: &Background) -> Grid {
    const LEAST_COLUMNS: usize = 2048;
    match background {
        Background::Color(_) => COARSE,
        Background::Gradient(_) => Grid { rows: LEAST_COLUMNS / 2, ..COARSE },
        Background::Studio(_) => Grid { columns: 512, rows: 256 },
        Background::Image(map) => {
            let size = map.image().map_or([1.0; 2], |image| image.size().into());
            let cells = |texels: f64, least: usize| least.next_multiple_of(texels as usize);
            Grid { columns: cells(size[0], LEAST_COLUMNS), rows: cells(size[1], LEAST_COLUMNS / 2) }
        }
    }
}
