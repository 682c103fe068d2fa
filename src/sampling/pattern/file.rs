//! A user's own points: `{"type": "file", "file": "points.csv"}`.
//!
//! A set of points in the unit square is the pattern of one pixel, and each pixel takes one of the
//! file's sets. A set that covers K x K pixels is a tile, and each square of K x K pixels takes one.
//! Further coordinates of the points serve the lens and the lights.

use super::{Axes, BELOW_ONE, Multidimensional, SampleId, pixel_key};
use crate::error::Diagnostic;
use crate::math::{hash, unit_square};
use crate::sampling::permutation::shuffle_evenly;
use crate::sampling::{PointSets, owen, sets::ALIKE};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) const NAME: &str = "file";

/// How a user's points are varied from one pixel to the next.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[schemars(inline)]
#[non_exhaustive]
pub enum Randomization {
    /// They are used as they are.
    None,
    /// They are moved by a random offset, and wrap around (Cranley-Patterson rotation). This keeps
    /// the distances between points, but not their strata.
    Shift,
    /// Their binary digits are scrambled by Owen's method. This keeps the strata of a digital net,
    /// but not the distances between points.
    Owen,
}

/// A file's points, sorted into pixels.
pub(crate) struct OwnPoints {
    pub file: PathBuf,
    pub randomization: Randomization,
    /// The side of a set in pixels.
    pub side: usize,
    pub dimensions: usize,
    /// For each set and each of its pixels, row by row, the points' coordinates within that pixel.
    sets: Vec<Vec<Vec<f32>>>,
}

impl OwnPoints {
    /// Without a `randomization`, a single set for one pixel is shifted. Otherwise all pixels would
    /// have the same points, and the same error.
    pub fn new(
        file: &Path,
        points: &PointSets,
        randomization: Option<Randomization>,
    ) -> Result<Self, Diagnostic> {
        let dimensions = points.dimensions;
        let side = side_of(points).map_err(|wrong| wrong.in_file(file))?;
        let into_pixels = |set: &Vec<f64>| {
            let mut pixels = vec![Vec::new(); side * side];
            for point in set.chunks(dimensions) {
                let [x, y] = [0, 1].map(|axis| (point[axis] as usize).min(side - 1));
                let corner = [x as f64, y as f64].into_iter().chain(std::iter::repeat(0.0));
                let within = point.iter().zip(corner).map(|(x, start)| rounded_down(x - start));
                pixels[y * side + x].extend(within);
            }
            pixels
        };
        let is_alone = points.sets.len() == 1 && side == 1;
        let usual = if is_alone { Randomization::Shift } else { Randomization::None };
        Ok(Self {
            file: file.to_owned(),
            randomization: randomization.unwrap_or(usual),
            side,
            dimensions,
            sets: points.sets.iter().map(into_pixels).collect(),
        })
    }

    /// For each set, the number of points in its emptiest pixel.
    fn sizes(&self) -> impl Iterator<Item = usize> {
        self.sets
            .iter()
            .map(|pixels| pixels.iter().map(Vec::len).min().unwrap_or(0) / self.dimensions)
    }

    /// The most samples that a pixel can get.
    pub fn most_samples(&self) -> usize {
        self.sizes().max().unwrap_or(0)
    }

    /// Refuses a number of samples for which there are too few points.
    pub fn check(&self, count: u32) -> Result<(), Diagnostic> {
        let (most, side) = (self.most_samples(), self.side);
        if count as usize <= most {
            return Ok(());
        }
        let supply = match (side, self.sets.len()) {
            (1, 1) => format!("it has {most}"),
            (1, sets) => format!("the largest of its {sets} sets has {most}"),
            _ => format!("they cover {side} x {side} pixels, and one of those has only {most}"),
        };
        let file = self.file.display();
        let few = format!("`{file}` has too few points for {count} samples a pixel: {supply}");
        Err(Diagnostic::error(few).hint(match side {
            1 if self.dimensions > most.max(8) => {
                "it has more dimensions than points; should it be transposed?"
            }
            1 => "ask for fewer samples, or give more points",
            _ => "ask for fewer samples; or, if they are meant for one pixel, scale them to 0 to 1",
        }))
    }

    /// The sets that serve for a number of samples: the smallest that is large enough, and those of
    /// about its size. Their first points are taken.
    pub fn sets_for(&self, count: u32) -> Vec<usize> {
        let least = self.sizes().filter(|&size| size >= count as usize).min().unwrap_or(usize::MAX);
        let serves = |size: usize| size >= least && size as f64 <= ALIKE * least as f64;
        self.sizes().enumerate().filter(|&(_, size)| serves(size)).map(|(set, _)| set).collect()
    }

    /// Whether a number of samples takes only the first points of the sets.
    pub fn is_cut_at(&self, count: u32) -> bool {
        let mut pixels = self.sets_for(count).into_iter().flat_map(|set| &self.sets[set]);
        pixels.any(|points| points.len() > count as usize * self.dimensions)
    }

    /// Whether those first points lie to one side of the pixel, as the first rows of a grid do. The
    /// mean of N random points has the variance 1/12N, and theirs must stray far more than that.
    pub fn is_lopsided_at(&self, count: u32) -> bool {
        let pixels =
            Vec::from_iter(self.sets_for(count).into_iter().flat_map(|set| &self.sets[set]));
        let mean = |points: &[f32], axis: usize| {
            let values = points.iter().skip(axis).step_by(self.dimensions);
            values.clone().map(|&x| f64::from(x)).sum::<f64>() / values.count() as f64
        };
        let variance = |axis: usize| {
            let stray = |all: &&Vec<f32>| {
                mean(&all[..count as usize * self.dimensions], axis) - mean(all, axis)
            };
            pixels.iter().map(|all| stray(all).powi(2)).sum::<f64>() / pixels.len() as f64
        };
        // One set must stray by four standard deviations. Many sets show a smaller excess.
        let chance = (1.0 + 15.0 / (pixels.len() as f64).sqrt()) / (12.0 * f64::from(count));
        (0..2).any(|axis| variance(axis) > chance)
    }

    /// The pattern for a number of samples that has been [checked](Self::check).
    pub(super) fn pattern(
        self: &Arc<Self>,
        count: u32,
        seed: u64,
    ) -> impl Multidimensional + use<> {
        FromFile { points: self.clone(), sets: self.sets_for(count), count, seed }
    }
}

/// The side of the square of pixels that the points cover, if all coordinates are in range.
fn side_of(points: &PointSets) -> Result<usize, Diagnostic> {
    let mut extent: f64 = 1.0;
    for (set, values) in points.sets.iter().enumerate() {
        for (index, &value) in values.iter().enumerate() {
            let (point, axis) = (index / points.dimensions, index % points.dimensions);
            if !(value >= 0.0 && (axis < 2 || value <= 1.0)) {
                return Err(points.out_of_range(set, point, axis));
            }
            extent = extent.max(value);
        }
    }
    let side = extent.ceil();
    let fewest = points.sets.iter().map(Vec::len).min().unwrap_or(0) / points.dimensions;
    if side * side > fewest as f64 {
        let sparse = format!(
            "the coordinates reach {extent:?}, and {fewest} points are too few for so many pixels"
        );
        return Err(
            Diagnostic::error(sparse).hint("if they are meant for one pixel, scale them to 0 to 1")
        );
    }
    Ok(side as usize)
}

/// Converts a coordinate without rounding it up, which could move it into the next stratum.
fn rounded_down(x: f64) -> f32 {
    let nearest = x as f32;
    if f64::from(nearest) > x { nearest.next_down() } else { nearest.min(BELOW_ONE) }
}

struct FromFile {
    points: Arc<OwnPoints>,
    sets: Vec<usize>,
    count: u32,
    seed: u64,
}

impl Multidimensional for FromFile {
    fn count(&self) -> u32 {
        self.count
    }

    fn has(&self, axes: Axes) -> bool {
        axes.pair.is_some_and(|pair| 2 * pair + 2 <= self.points.dimensions)
    }

    fn point(&self, SampleId { pixel: [x, y], index }: SampleId, axes: Axes) -> [f32; 2] {
        let (own, side, sets) = (&*self.points, self.points.side as i32, self.sets.len() as i32);
        // Each seed lays the tiles out from another of their pixels.
        let offset = (self.seed % (side * side) as u64) as i32;
        let [x, y] = [x.wrapping_add(offset % side), y.wrapping_add(offset / side)];
        let [column, row] = [x.div_euclid(side), y.div_euclid(side)];
        // Each run of as many tiles as there are sets takes all the sets, in random order.
        let run = pixel_key(self.seed, [column.div_euclid(sets), row]);
        let set =
            self.sets[shuffle_evenly(column.rem_euclid(sets) as u32, sets as u32, run) as usize];

        let pixel = &own.sets[set][(y.rem_euclid(side) * side + x.rem_euclid(side)) as usize];
        let start = index as usize * own.dimensions + 2 * axes.pair.unwrap_or(0);
        let point = [pixel[start], pixel[start + 1]];
        let key = hash(!pixel_key(self.seed, [column, row]), axes.stream);
        match own.randomization {
            Randomization::None => point,
            Randomization::Shift => {
                [0, 1].map(|axis| (point[axis] + unit_square(key)[axis]).fract())
            }
            Randomization::Owen => {
                owen::scrambled(point.map(|x| ((x * 2f32.powi(32)) as u32).reverse_bits()), key)
            }
        }
    }
}
