//! Analyses a pattern of sample points on its own, without a scene.

mod figure;
mod spectrum;
mod spread;
mod table;

use crate::error::Error;
use crate::output::{Destination, Format};
use crate::sampling::{SampleId, Sampler, SamplerKind};
use crate::scene::checked_sampler;
use spectrum::Spectrum;
use std::io::Write;
use std::path::Path;

const MOST_POINTS: usize = 1 << 22;
const MOST_PIXELS: u32 = 2048;

type Point = [f64; 2];

/// Points in a square of pixels.
pub struct PointSet {
    /// The points' positions in pixels, measured from the square's corner.
    points: Vec<Point>,
    pixels: u32,
    /// The sampler that made the points, if any. It can supply more for a smoother spectrum.
    sampler: Option<Sampler>,
}

/// How evenly points are spread. Distances are in pixels.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct PointStats {
    /// The number of points.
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
        let sampler = checked_sampler(kind, samples, seed)?;
        if !(1..=MOST_PIXELS).contains(&pixels)
            || u64::from(sampler.count()) * u64::from(pixels).pow(2) > MOST_POINTS as u64
        {
            let asked = format!("{} samples in {pixels} x {pixels} pixels", sampler.count());
            return Err(Error::saying(format!(
                "{asked} must come to between 1 and {MOST_POINTS} points"
            )));
        }
        Ok(Self { points: points_of(&sampler, pixels), pixels, sampler: Some(sampler) })
    }

    /// Reads points from the columns `x` and `y` of a CSV file, or else from its first two. The
    /// square is the smallest with integer corners that holds the points, unless `pixels` gives its
    /// side.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, a number is wrong, or the points do not fit.
    pub fn from_csv(path: impl AsRef<Path>, pixels: Option<u32>) -> Result<Self, Error> {
        let path = path.as_ref();
        let mut points = table::read(path).map_err(|wrong| wrong.in_file(path))?;
        let corner = [0, 1]
            .map(|axis| points.iter().map(|point| point[axis]).fold(f64::MAX, f64::min).floor());
        let corner = corner.map(|least| if pixels.is_some() { least.min(0.0) } else { least });
        points.iter_mut().for_each(|point| *point = [point[0] - corner[0], point[1] - corner[1]]);
        let needed = points.as_flattened().iter().fold(1.0, |most: f64, &x| most.max(x)).ceil();
        let room = pixels.unwrap_or(MOST_PIXELS).min(MOST_PIXELS);
        if needed > f64::from(room) {
            return Err(Error::saying(format!(
                "the points in `{}` span {needed:e} pixels, and there is room for {room}",
                path.display()
            )));
        }
        Ok(Self { points, pixels: pixels.map_or(needed as u32, |_| room), sampler: None })
    }

    /// Measures the points.
    pub fn stats(&self) -> PointStats {
        let distances = spread::nearest_distances(&self.points);
        PointStats {
            points: self.points.len(),
            pixels: self.pixels,
            least_distance: distances.iter().copied().fold(f64::NAN, f64::min),
            mean_distance: distances.iter().sum::<f64>() / distances.len() as f64,
            hexagonal_distance: f64::from(self.pixels)
                * (2.0 / (3f64.sqrt() * self.points.len() as f64)).sqrt(),
            discrepancy: spread::discrepancy(&self.points, self.pixels),
            radial_power: self.spectrum().radial(),
        }
    }

    /// Writes the points as `.csv`, or a figure of them and their spectrum as `.svg` or `.png`.
    ///
    /// # Errors
    ///
    /// If the extension is none of these, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let text = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => table::write(&self.points),
            Some("svg") => self.svg(),
            Some("png") => {
                return Destination::new(path)?
                    .write(|file| self.picture().write(Format::Png, file));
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

    fn spectrum(&self) -> Spectrum {
        let Some(sampler) = &self.sampler else { return Spectrum::of(&self.points, self.pixels) };
        let pixels = (spectrum::ENOUGH_POINTS / sampler.count()).isqrt().max(1);
        Spectrum::of(&points_of(sampler, pixels), pixels)
    }
}

fn points_of(sampler: &Sampler, pixels: u32) -> Vec<Point> {
    let of_pixel = |place: u32| {
        (0..sampler.count()).map(move |index| SampleId {
            pixel: [place % pixels, place / pixels].map(|x| x as i32),
            index,
        })
    };
    let samples: Vec<_> = (0..pixels * pixels).flat_map(of_pixel).collect();
    let mut places = vec![[0.0; 2]; samples.len()];
    sampler.positions(&samples, &mut places);
    let whole = |(sample, place): (&SampleId, [f32; 2])| {
        [0, 1].map(|axis| f64::from(sample.pixel[axis]) + f64::from(place[axis]))
    };
    samples.iter().zip(places).map(whole).collect()
}
