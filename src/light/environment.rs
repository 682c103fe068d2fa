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
use super::{Background, Lamps, Studio};
use crate::math::{Color, Direction};
use crate::sampling::pattern::jittered::Cell;
use std::f32::consts::PI;

/// A lamp is at least this many times as bright as the sky's mean.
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

/// How the background is split between the sky and the lamps.
#[derive(Clone, Copy)]
pub(crate) enum Split {
    /// By brightness: what is above the threshold begins to count as a lamp.
    ByLevel { threshold: f32, sky_mean: f32 },
    /// The studio's sweep is its sky, and its soft boxes are its lamps.
    Studio(Studio),
}

impl Split {
    /// The sky's part of the background's radiance in a direction.
    #[inline(always)]
    pub fn sky(&self, direction: Direction, radiance: Color) -> Color {
        match *self {
            Self::ByLevel { threshold, sky_mean } => {
                // All up to the threshold is sky. Beyond, the sky falls back to its mean, so that it
                // has no bright patch where a lamp is.
                let level = radiance.mean();
                let kept = (2.0 * threshold - level).max(sky_mean);
                radiance * if level > threshold { kept / level } else { 1.0 }
            }
            Self::Studio(studio) => studio.sweep(direction),
        }
    }

    /// A split with a higher threshold, if lamps of this power call for one.
    ///
    /// A shadow ray to the lamps carries all their power, even if it goes to a faint one. Beside the
    /// sun, a bright cloud would so speckle the sun's shadow. A ray to the sky carries π times the
    /// radiance, so whatever is below `power/π` makes less noise as a part of the sky.
    fn beside(self, power: f32) -> Option<Self> {
        match self {
            Self::ByLevel { threshold, sky_mean } if power / PI > threshold => {
                Some(Self::ByLevel { threshold: power / PI, sky_mean })
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn lamps(&self, direction: Direction, radiance: Color) -> Color {
        radiance - self.sky(direction, radiance)
    }

    /// Finds the sky's mean. It depends on the threshold, which depends on it, so the two are
    /// lowered in turns from the mean of the whole background.
    fn by_level(cells: &[Sample]) -> Self {
        let sky_mean = (0..16).fold(f32::INFINITY, |sky_mean, _| {
            let capped =
                |cell: &Sample| Color::grey(cell.radiance.mean().min(LAMP_CONTRAST * sky_mean));
            mean_over_sphere(cells, capped).mean()
        });
        Self::ByLevel { threshold: LAMP_CONTRAST * sky_mean, sky_mean }
    }
}

/// The background in the middle of a cell, and that cell's share of the sphere.
struct Sample {
    direction: Direction,
    radiance: Color,
    share: f32,
}

fn mean_over_sphere(cells: &[Sample], value: impl Fn(&Sample) -> Color) -> Color {
    cells.iter().fold(Color::BLACK, |sum, cell| sum + value(cell) * cell.share)
}

impl Environment {
    /// The light of a background, for `samples` shadow rays from each point.
    pub fn new(background: &Background, color: Color, samples: u32, has_floor: bool) -> Self {
        let radiance = |direction| background.color(direction).map(|channel| channel.min(1e30));
        let cells = Vec::from_iter((0..COARSE.columns).flat_map(COARSE.cells()).map(
            |(direction, solid_angle)| Sample {
                direction,
                radiance: radiance(direction),
                share: solid_angle as f32 / (4.0 * PI),
            },
        ));
        let mut split = match background {
            Background::Studio(studio) => Split::Studio(*studio),
            _ => Split::by_level(&cells),
        };
        let fine = fine_grid(background);
        let lamps_of = |split: Split| {
            Directions::of(fine, |direction| split.lamps(direction, radiance(direction)))
        };
        let mut lamps = lamps_of(split);
        if let Some(higher) = lamps.as_ref().and_then(|lamps| split.beside(lamps.power)) {
            (split, lamps) = (higher, lamps_of(higher));
        }
        let mean_sky = mean_over_sphere(&cells, |cell| split.sky(cell.direction, cell.radiance));
        let lamps = lamps.map(|directions| Lamps {
            parts: lamp_parts(samples, directions.power, mean_sky),
            directions,
        });
        let sky_parts = samples - lamps.as_ref().map_or(0, |lamps| lamps.parts);
        let on_floor = |grid, term: fn(&Split, Direction, Color) -> Color| {
            let received = |to_light: Direction| match to_light.y > 0.0 {
                true => term(&split, to_light, radiance(to_light)) * to_light.y,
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
    pub fn color_of_sky_part(&self, direction: Direction, radiance: Color) -> Color {
        self.split.sky(direction, radiance) * self.color * (1.0 / self.sky_parts.len() as f32)
    }

    /// What a blurred ray that stands for this solid angle sees of a radiance.
    ///
    /// Both such a ray and the shadow rays can find a lamp in a rough mirror. So that it counts
    /// once, each takes a share, and the larger goes to the one that is likelier to take that
    /// direction. This is multiple importance sampling (Veach and Guibas, 1995).
    #[inline(always)]
    pub fn seen_by_blurred_ray(
        &self,
        direction: Direction,
        radiance: Color,
        solid_angle: f32,
    ) -> Color {
        let Some(lamps) = &self.lamps else { return radiance };
        let of_lamps = self.split.lamps(direction, radiance);
        self.split.sky(direction, radiance)
            + of_lamps * power_heuristic(lamps.density_at(of_lamps) * solid_angle)
    }
}

/// The share that one way of sampling takes of a direction, if the other way's density there is
/// `ratio` times its own. The two shares sum to 1.
#[inline(always)]
pub(crate) fn power_heuristic(ratio: f32) -> f32 {
    1.0 / (1.0 + ratio * ratio)
}

/// How many of the shadow rays go to the lamps. They get twice their share of the light, since they
/// also serve the highlights, but at most two thirds of the rays and at least one.
fn lamp_parts(samples: u32, power: f32, mean_sky: Color) -> u32 {
    let share = power / (power + 4.0 * PI * mean_sky.mean());
    ((2.0 * share * samples as f32).ceil() as u32).min(2 * samples / 3).max(1)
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
