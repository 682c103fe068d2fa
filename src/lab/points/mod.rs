//! Analyses a pattern of sample points on its own, without a scene.

mod figure;
mod intervals;
mod pairs;
mod source;
mod spectrum;
mod spread;
mod windows;

pub use intervals::ElementaryIntervals;

use crate::error::Error;
use crate::import::Assets;
use crate::output::{Destination, Format};
use crate::sampling::pattern::poisson::unrepeated_side;
use crate::sampling::{Randomization, SamplerKind, sets::MOST_POINTS};
use crate::scene::checked_sampler;
use source::Source;
use spectrum::Spectrum;
use spread::ByPixel;
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use windows::Windows;

const MOST_PIXELS: u32 = 2048;

type Point = [f64; 2];

/// Points in a square of pixels, in one set or in several.
pub struct PointSet {
    name: String,
    source: Source,
    /// The two dimensions of the source that are looked at, counted from 0.
    projection: [usize; 2],
    /// Each set's points in those dimensions, in pixels from the square's corner.
    sets: Vec<Vec<Point>>,
    pixels: u32,
    measures: OnceLock<WindowMeasures>,
}

/// The measures that are means over [`Windows`].
struct WindowMeasures {
    windows: usize,
    spectrum: Spectrum,
    pair_correlation: Vec<[f64; 2]>,
}

/// How evenly points are spread. Distances are in pixels.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct PointStats {
    /// The name of the sampler or of the file.
    pub name: String,
    /// The number of sets. The measures are means over them, except for the least distance and `t`.
    /// Those that come from `windows` take only the first 131,072 points.
    pub sets: usize,
    /// The number of coordinates that a file's points have. It is `None` for a sampler.
    pub dimensions: Option<usize>,
    /// The two dimensions that are measured, counted from 1.
    pub projection: [usize; 2],
    /// The number of points in a set.
    pub points: usize,
    /// The side of the square that holds the points, in pixels.
    pub pixels: u32,
    /// The least distance between two points; not a number if there is only one.
    pub least_distance: f64,
    /// The mean distance from a point to its nearest neighbour.
    pub mean_distance: f64,
    /// The distance between neighbours in a hexagonal packing of the same density.
    pub hexagonal_distance: f64,
    /// The L2 star discrepancy of the points in a pixel, as the root mean square over all pixels
    /// that contain a point.
    pub discrepancy: f64,
    /// The radially averaged power spectrum, as (frequency, power). The frequency is in cycles per
    /// mean spacing, where the mean spacing is 1/√density. Independent random points have power 1
    /// at every frequency.
    pub radial_power: Vec<[f64; 2]>,
    /// The number of square windows of which the spectrum and the pair correlation are the means.
    pub windows: usize,
    /// How much the power varies around each ring of the spectrum, as (frequency, decibels). For an
    /// isotropic pattern it is about −10·log₁₀ `windows`.
    pub anisotropy: Vec<[f64; 2]>,
    /// The frequency up to which the mean power is at most 0.1. It is about 1 for a regular grid,
    /// and 0 for independent points.
    pub effective_nyquist: f64,
    /// How often two points lie at a distance, relative to independent points, as (distance,
    /// ratio). The distance is in mean spacings.
    pub pair_correlation: Vec<[f64; 2]>,
    /// How a pixel's points fill each binary grid with as many cells. It is empty unless all pixels
    /// have the same number of points, and that is a power of two.
    pub elementary_intervals: Vec<ElementaryIntervals>,
    /// In that case, the least t for which the 2ᵐ points of every pixel are a (t, m, 2)-net.
    pub t: Option<u32>,
}

impl PointSet {
    /// The points that a render uses in its top left `pixels` x `pixels` pixels.
    ///
    /// # Errors
    ///
    /// If a number is 0, or they come to more than 4,194,304 points.
    pub fn of_sampler(
        kind: &SamplerKind,
        samples: u32,
        pixels: u32,
        seed: u64,
    ) -> Result<Self, Error> {
        let mut sampler = checked_sampler(kind, samples, seed)?;
        sampler.has_lens = true;
        if !(1..=MOST_PIXELS).contains(&pixels)
            || u64::from(sampler.count()) * u64::from(pixels).pow(2) > MOST_POINTS as u64
        {
            let asked = format!("{} samples in {pixels} x {pixels} pixels", sampler.count());
            return Err(Error::saying(format!(
                "{asked} must come to between 1 and {MOST_POINTS} points"
            )));
        }
        let name = match kind.own_points.as_ref().map(|points| points.randomization) {
            Some(Randomization::Shift) => format!("{}, shifted", kind.name()),
            Some(Randomization::Owen) => format!("{}, scrambled", kind.name()),
            _ => kind.name().to_owned(),
        };
        Self::new(name, Source::Sampler(sampler), pixels, [0, 1])
    }

    /// Reads points from CSV, plain columns or a NumPy `.npy` array, which may hold several sets.
    /// The first two coordinates are in pixels. The square is the smallest with integer corners
    /// that holds the points, unless `pixels` gives its side.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, a number is wrong, the points do not fit, or the sets differ
    /// much in size.
    #[doc(alias = "from_file")]
    pub fn from_csv(path: impl AsRef<Path>, pixels: Option<u32>) -> Result<Self, Error> {
        let path = path.as_ref();
        let points = Arc::unwrap_or_clone(Assets::default().sample_points(path)?);
        let (source, needed) = Source::of_file(path.to_owned(), points, pixels.is_some())?;
        let room = pixels.unwrap_or(MOST_PIXELS).min(MOST_PIXELS);
        if needed > f64::from(room) {
            return Err(Error::saying(format!(
                "the points in `{}` span {needed:e} pixels, and there is room for {room}",
                path.display()
            )));
        }
        Self::new(
            path.display().to_string(),
            source,
            pixels.map_or(needed as u32, |_| room),
            [0, 1],
        )
    }

    /// The same points in two other dimensions, counted from 1. A sampler's dimensions 1 and 2
    /// place a sample in its pixel, 3 and 4 on the lens, and 5 and 6 on a light. Further pairs are
    /// those of the rough surfaces along its path.
    ///
    /// # Errors
    ///
    /// If the points lack one of these dimensions, or a coordinate in it is not from 0 to 1.
    pub fn projected(self, dimensions: [usize; 2]) -> Result<Self, Error> {
        let most = self.source.dimensions();
        match dimensions.into_iter().find(|dimension| !(1..=most).contains(dimension)) {
            Some(lacking) => Err(Error::saying(format!(
                "`{}` has the dimensions 1 to {most}, and not {lacking}",
                self.name
            ))),
            None => Self::new(
                self.name,
                self.source,
                self.pixels,
                dimensions.map(|dimension| dimension - 1),
            ),
        }
    }

    fn new(
        name: String,
        source: Source,
        pixels: u32,
        projection: [usize; 2],
    ) -> Result<Self, Error> {
        let sets = source.project(projection, pixels)?;
        Ok(Self { name, source, projection, sets, pixels, measures: OnceLock::new() })
    }

    /// Measures the points.
    pub fn stats(&self) -> PointStats {
        let distances =
            Vec::from_iter(self.sets.iter().flat_map(|set| spread::nearest_distances(set)));
        let points = self.sets.iter().map(Vec::len).sum::<usize>() as f64 / self.sets.len() as f64;
        let WindowMeasures { windows, spectrum, pair_correlation } = self.measures();
        let by_pixel = ByPixel::new(&self.sets, self.pixels);
        let (elementary_intervals, t) = self.intervals(&by_pixel).unzip();
        PointStats {
            name: self.name.clone(),
            sets: self.sets.len(),
            dimensions: matches!(self.source, Source::File { .. })
                .then(|| self.source.dimensions()),
            projection: self.projection.map(|axis| axis + 1),
            points: points.round() as usize,
            pixels: self.pixels,
            least_distance: distances.iter().copied().fold(f64::NAN, f64::min),
            mean_distance: distances.iter().sum::<f64>() / distances.len() as f64,
            hexagonal_distance: f64::from(self.pixels) * (2.0 / (3f64.sqrt() * points)).sqrt(),
            discrepancy: by_pixel.discrepancy(),
            radial_power: spectrum.radial(),
            windows: *windows,
            anisotropy: spectrum.anisotropy(),
            effective_nyquist: spectrum.effective_nyquist(),
            pair_correlation: pair_correlation.clone(),
            elementary_intervals: elementary_intervals.unwrap_or_default(),
            t,
        }
    }

    /// Writes the points as `.csv`, or a figure of them and their measures as `.svg` or `.png`.
    ///
    /// # Errors
    ///
    /// If the extension is none of these, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let text = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => self.csv(),
            Some("svg") => self.figure().svg(),
            Some("png") => {
                return Destination::new(path)?
                    .write(|file| self.figure().image().write(Format::Png, file));
            }
            _ => {
                return Err(Error::saying(format!(
                    "cannot write points to `{}`: end the name in .csv, .svg or .png",
                    path.display()
                )));
            }
        };
        Destination::new(path)?.write(|file| file.write_all(text.as_bytes()))
    }

    fn csv(&self) -> String {
        let has_sets = self.sets.len() > 1;
        let mut text = if has_sets { "x,y,set\n" } else { "x,y\n" }.to_owned();
        for (number, set) in (1..).zip(&self.sets) {
            let label = if has_sets { format!(",{number}") } else { String::new() };
            text.extend(set.iter().map(|[x, y]| format!("{x},{y}{label}\n")));
        }
        text
    }

    fn intervals(&self, by_pixel: &ByPixel) -> Option<(Vec<ElementaryIntervals>, u32)> {
        let pixels = by_pixel.pixels();
        intervals::check(&pixels)
            .filter(|_| pixels.len() == self.sets.len() * (self.pixels as usize).pow(2))
    }

    fn measures(&self) -> &WindowMeasures {
        if let Some(measures) = self.measures.get() {
            return measures;
        }
        let windows = match &self.source {
            Source::File { .. } => Windows::of(&self.sets, self.pixels, 4 * windows::ENOUGH_POINTS),
            // A sampler can supply as many points as make a smooth mean, from its next seeds.
            Source::Sampler(sampler) => {
                let (count, pixels) = (sampler.count(), unrepeated_side(sampler.count()));
                let of_seed = |step: u32| {
                    let next = sampler.reseeded(sampler.seed().wrapping_add(step.into()));
                    source::points_of(&next, self.projection, pixels)
                };
                let seeds = windows::ENOUGH_POINTS.div_ceil(count * pixels * pixels);
                Windows::of(
                    &Vec::from_iter((0..seeds).map(of_seed)),
                    pixels,
                    windows::ENOUGH_POINTS,
                )
            }
        };
        // The work is done outside the lock, because it runs on `rayon`'s threads.
        let (spectrum, pair_correlation) = (Spectrum::of(&windows), pairs::correlation(&windows));
        self.measures.get_or_init(|| WindowMeasures {
            windows: windows.all.len(),
            spectrum,
            pair_correlation,
        })
    }
}
