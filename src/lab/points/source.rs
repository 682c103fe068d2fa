//! Where points come from, and their projections onto two dimensions.

use super::Point;
use crate::error::{Diagnostic, Error};
use crate::sampling::sets::{ALIKE, MOST_DIMENSIONS};
use crate::sampling::{Dimension, PointSets, SampleId, Sampler};
use std::path::PathBuf;

pub(super) enum Source {
    Sampler(Sampler),
    /// The first two coordinates are in pixels, from the corner of the square that holds them.
    File {
        path: PathBuf,
        points: PointSets,
    },
}

impl Source {
    /// Takes a file's points, and moves them by whole pixels to the origin. If `keeps_origin` is
    /// set, they are moved only as far as makes them positive. Also returns the side of the square
    /// that holds them.
    pub fn of_file(
        path: PathBuf,
        mut points: PointSets,
        keeps_origin: bool,
    ) -> Result<(Self, f64), Error> {
        let dimensions = points.dimensions;
        let sizes = points.sets.iter().map(|set| set.len() / dimensions);
        let (least, most) = (sizes.clone().min().unwrap_or(0), sizes.max().unwrap_or(0));
        if most as f64 > ALIKE * least as f64 {
            let unlike = format!(
                "its {} sets have from {least} to {most} points, so they cannot be averaged",
                points.sets.len()
            );
            return Err(Diagnostic::error(unlike)
                .hint("choose a size with --samples")
                .in_file(&path)
                .into());
        }
        let mut extent: f64 = 1.0;
        for axis in 0..2 {
            let values =
                points.sets.iter().flat_map(|set| set.iter().skip(axis).step_by(dimensions));
            let corner = values
                .fold(if keeps_origin { 0.0 } else { f64::MAX }, |least, &x| least.min(x))
                .floor();
            for x in
                points.sets.iter_mut().flat_map(|set| set.iter_mut().skip(axis).step_by(dimensions))
            {
                *x -= corner;
                extent = extent.max(*x);
            }
        }
        Ok((Self::File { path, points }, extent.ceil()))
    }

    /// The number of dimensions that can be projected.
    pub fn dimensions(&self) -> usize {
        match self {
            Self::Sampler(_) => MOST_DIMENSIONS,
            Self::File { points, .. } => points.dimensions,
        }
    }

    /// The sets of points in a square of pixels. Each point lies in its own pixel, at the place
    /// that two of its coordinates give.
    pub fn project(&self, axes: [usize; 2], pixels: u32) -> Result<Vec<Vec<Point>>, Error> {
        let (path, points) = match self {
            Self::Sampler(sampler) => return Ok(vec![points_of(sampler, axes, pixels)]),
            Self::File { path, points } => (path, points),
        };
        let project = |set: usize, index: usize, point: &[f64]| {
            let pixel = [0, 1].map(|axis| point[axis].floor().min(f64::from(pixels - 1)));
            let within = axes.map(|axis| point[axis] - pixel.get(axis).unwrap_or(&0.0));
            match (0..2).find(|&k| !(0.0..=1.0).contains(&within[k])) {
                None => Ok([0, 1].map(|k| pixel[k] + within[k])),
                Some(k) => Err(points.out_of_range(set, index, axes[k]).in_file(path).into()),
            }
        };
        let of_set = |(set, values): (usize, &Vec<f64>)| {
            values
                .chunks(points.dimensions)
                .enumerate()
                .map(|(index, point)| project(set, index, point))
                .collect()
        };
        points.sets.iter().enumerate().map(of_set).collect()
    }
}

/// A sampler's points. Its dimensions are those of the pixel, the lens and a light, and then those
/// of the rough surfaces along a path, two for each.
pub(super) fn points_of(sampler: &Sampler, axes: [usize; 2], pixels: u32) -> Vec<Point> {
    let pair = |pair: usize, sample: SampleId| match pair {
        0 => sampler.position(sample),
        1 => sampler.point(Dimension::Lens, sample),
        2 => sampler.point(Dimension::Light { light: 0, part: 0 }, sample),
        _ => sampler.point(Dimension::Facet { generation: pair as u16 - 3 }, sample),
    };
    let of_pixel = |place: u32| {
        let pixel = [place % pixels, place / pixels].map(|x| x as i32);
        (0..sampler.count()).map(move |index| {
            [0, 1].map(|k| {
                f64::from(pixel[k])
                    + f64::from(pair(axes[k] / 2, SampleId { pixel, index })[axes[k] % 2])
            })
        })
    };
    (0..pixels * pixels).flat_map(of_pixel).collect()
}
