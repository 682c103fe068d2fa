//! The pair correlation g(r): how many pairs of points lie at the distance r, over how many would
//! if the points were independent. It is 0 below a Poisson disk's least distance, and tends to 1
//! far away.

use super::Point;
use super::windows::Windows;
use rayon::prelude::*;
use std::f64::consts::PI;

/// The greatest distance and the width of a bin, in mean spacings.
pub(super) const REACH: f64 = 3.0;
const BIN: f64 = 0.05;

/// The middle of each bin, and g there. Distances end at half a window's side.
pub(super) fn correlation(windows: &Windows) -> Vec<[f64; 2]> {
    let (spacings, bins) =
        (windows.spacings, (REACH.min(windows.spacings / 2.0) / BIN).round() as usize);
    let histogram = |points: &Vec<Point>| {
        let mut weights = vec![0.0; bins];
        for (a, b) in
            points.iter().enumerate().flat_map(|(k, a)| points[..k].iter().map(move |b| (a, b)))
        {
            let [x, y] = [0, 1].map(|axis| (a[axis] - b[axis]).abs());
            // A pair with the offset (x, y) fits into only this share of the window, so it is found
            // that much more rarely than it occurs.
            let room = (1.0 - x) * (1.0 - y);
            if let Some(weight) =
                weights.get_mut(((x * x + y * y).sqrt() * spacings / BIN + 1e-6) as usize)
            {
                *weight += 1.0 / room;
            }
        }
        weights
    };
    let histograms: Vec<_> = windows.all.par_iter().map(histogram).collect();
    let pairs: usize = windows.all.iter().map(|points| points.len() * (points.len() - 1) / 2).sum();
    let of_bin = |bin: usize| {
        let middle = (bin as f64 + 0.5) * BIN;
        let due = pairs as f64 * 2.0 * PI * middle * BIN / (spacings * spacings);
        [middle, histograms.iter().map(|weights| weights[bin]).sum::<f64>() / due]
    };
    if pairs == 0 { Vec::new() } else { (0..bins).map(of_bin).collect() }
}
