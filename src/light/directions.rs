//! Importance sampling of light from all around: more directions where there is more light.
//!
//! The sphere is cut into columns of longitude. The first coordinate of a sample chooses a column,
//! and the second a place within it, each by inverting the running sum of the light there (its
//! cumulative distribution function). That is done beforehand for a fine grid of samples, so a ray
//! only has to look its direction up.

use crate::math::{Color, Direction, nearest_whole};
use crate::sampling::pattern::BELOW_ONE;
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

/// The table has this many entries along each coordinate of a sample.
const SIDE: usize = 128;

/// One entry of the table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub to_light: Direction,
    /// The probability density of the direction, per steradian.
    pub density: f32,
}

pub(crate) struct Directions {
    entries: Box<[Entry; SIDE * SIDE]>,
    /// For each entry, the radiance there divided by its density and by π. As a directional light,
    /// that has on average the effect of all the light together.
    colors: Box<[Color; SIDE * SIDE]>,
    /// The mean of those colours. An entry's radiance and its density cancel, so all are equally
    /// bright, and differ only in hue.
    pub mean_color: Color,
    /// The integral over the sphere of the mean of the radiance's channels.
    pub power: f32,
}

/// A grid of longitude and latitude, with its first row at the bottom.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    /// The direction at a place that is given in cells. The columns begin and end towards −z.
    fn direction(self, column: f64, row: f64) -> Direction {
        let (sin, cos) = (TAU * (0.5 - column / self.columns as f64)).sin_cos();
        let (rise, run) = (PI * (row / self.rows as f64 - 0.5)).sin_cos();
        Direction::new((run * sin) as f32, rise as f32, (run * cos) as f32)
    }

    /// A function that gives the middle and the solid angle of each cell of a column.
    pub fn cells(self) -> impl Fn(usize) -> Vec<(Direction, f64)> + Sync {
        let height = |row: usize| (PI * (row as f64 / self.rows as f64 - 0.5)).sin();
        let rows = Vec::from_iter((0..self.rows).map(|row| {
            let towards_z = self.direction(self.columns as f64 / 2.0, row as f64 + 0.5);
            (towards_z, (height(row + 1) - height(row)) * TAU / self.columns as f64)
        }));
        move |column| {
            let level = self.direction(column as f64 + 0.5, self.rows as f64 / 2.0);
            let turned = |own: Direction| level * own.z + Direction::y() * own.y;
            rows.iter().map(|&(own, solid_angle)| (turned(own), solid_angle)).collect()
        }
    }
}

impl Directions {
    /// The table for a radiance, which is taken to be constant within each cell of the grid. `None`
    /// if it is black everywhere.
    pub(super) fn of(grid: Grid, radiance: impl Fn(Direction) -> Color + Sync) -> Option<Self> {
        let cells = grid.cells();
        let powers = |column| {
            cells(column)
                .into_iter()
                .map(|(middle, solid_angle)| f64::from(radiance(middle).mean()) * solid_angle)
        };
        let columns: Vec<f64> =
            (0..grid.columns).into_par_iter().map(|column| powers(column).sum()).collect();
        let columns = RunningSums::of(columns.into_iter());
        let power = Some(columns.total() as f32).filter(|power| power.is_normal())?;

        let middle = |step: usize| (step as f64 + 0.5) / SIDE as f64;
        let entries_at = |step: usize| {
            let (column, across) = columns.find(middle(step));
            let (rows, cells) = (RunningSums::of(powers(column)), cells(column));
            Vec::from_iter((0..SIDE).map(|step| {
                let (row, up) = rows.find(middle(step));
                let color = radiance(cells[row].0);
                let to_light = grid.direction(column as f64 + across, row as f64 + up);
                (
                    Entry { to_light, density: color.mean() / power },
                    color.map(|channel| channel / color.mean() * power / PI as f32),
                )
            }))
        };
        let (entries, colors): (Vec<_>, Vec<Color>) =
            (0..SIDE).into_par_iter().flat_map_iter(entries_at).unzip();
        let mean = |colors: &[Color]| {
            colors.iter().fold(Color::BLACK, |sum, &own| sum + own) * (1.0 / SIDE as f32)
        };
        let mean_color = mean(&Vec::from_iter(colors.chunks(SIDE).map(mean)));
        Some(Self {
            entries: entries.try_into().ok()?,
            colors: colors.try_into().ok()?,
            mean_color,
            power,
        })
    }

    /// The index of the entry for a sample within one of several parts. The parts are slices of
    /// longitude, with equal shares of the light.
    #[inline(always)]
    pub fn index((part, parts): (u32, u32), [u, v]: [f32; 2]) -> u32 {
        let step = |x: f32| {
            u32::from(nearest_whole((x * SIDE as f32 - 0.5).clamp(0.0, (SIDE - 1) as f32)))
        };
        step((part as f32 + u) * (1.0 / parts as f32)) * SIDE as u32 + step(v)
    }

    /// The digits of a sample that [`index`](Self::index) leaves unused, as one more random number.
    #[inline(always)]
    pub fn remainder([_, v]: [f32; 2]) -> f32 {
        let steps = v * SIDE as f32;
        (steps - f32::from(nearest_whole((steps - 0.5).max(0.0)))).min(BELOW_ONE)
    }

    #[inline(always)]
    pub fn entry(&self, index: u32) -> Entry {
        self.entries[index as usize % (SIDE * SIDE)]
    }

    #[inline(always)]
    pub fn color(&self, index: u32) -> Color {
        self.colors[index as usize % (SIDE * SIDE)]
    }
}

/// For each of some amounts, the sum of those up to and including it.
struct RunningSums(Vec<f64>);

impl RunningSums {
    fn of(amounts: impl Iterator<Item = f64>) -> Self {
        let add = |sum: &mut f64, amount| {
            *sum += amount;
            Some(*sum)
        };
        Self(amounts.scan(0.0, add).collect())
    }

    fn total(&self) -> f64 {
        self.0.last().copied().unwrap_or(0.0)
    }

    /// The index of the amount within which a share of the total is reached, and how far into that
    /// amount it is. The share must be between 0 and 1, and neither of those.
    fn find(&self, share: f64) -> (usize, f64) {
        let wanted = share * self.total();
        let index = self.0.partition_point(|&sum| sum < wanted);
        let before = index.checked_sub(1).map_or(0.0, |previous| self.0[previous]);
        (index, (wanted - before) / (self.0[index] - before))
    }
}
