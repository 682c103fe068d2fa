//! Importance sampling of light from all around: more directions where there is more light.
//!
//! The sphere is cut into columns of longitude. The first coordinate of a sample chooses a column,
//! and the second a place within it, each by inverting the running sum of the light there (its
//! cumulative distribution function). That is done beforehand for a fine grid of samples, so a ray
//! only has to look its direction up.

use crate::math::{Color, Direction, nearest_whole};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

/// The table has this many entries along each coordinate of a sample.
const SIDE: usize = 128;

/// A direction, with the light that it stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WeightedDirection {
    pub to_light: Direction,
    /// The radiance there, divided by `density` and by π. As a directional light, this has on
    /// average the effect of all the light together. Its mean is the same for every entry.
    pub color: Color,
    /// The probability density of the direction, per steradian.
    pub density: f32,
}

pub(crate) struct Directions {
    entries: Box<[WeightedDirection; SIDE * SIDE]>,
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
                WeightedDirection {
                    to_light: grid.direction(column as f64 + across, row as f64 + up),
                    color: color.map(|channel| channel / color.mean()) * (power / PI as f32),
                    density: color.mean() / power,
                }
            }))
        };
        let entries: Box<[_]> = (0..SIDE).into_par_iter().flat_map_iter(entries_at).collect();
        Some(Self { entries: entries.try_into().ok()?, power })
    }

    /// A direction from one of several parts, which are slices of longitude with equal shares of the
    /// light. Its colour is that of its part alone, and its density that of all parts together.
    #[inline(always)]
    pub fn sample(&self, (part, parts): (u32, u32), [u, v]: [f32; 2]) -> WeightedDirection {
        let step = |x: f32| {
            u32::from(nearest_whole((x * SIDE as f32 - 0.5).clamp(0.0, (SIDE - 1) as f32)))
        };
        let (count, share) = (parts as f32, 1.0 / parts as f32);
        let index = step((part as f32 + u) * share) * SIDE as u32 + step(v);
        let entry = &self.entries[index as usize % (SIDE * SIDE)];
        WeightedDirection {
            to_light: entry.to_light,
            color: entry.color * share,
            density: entry.density * count,
        }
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
