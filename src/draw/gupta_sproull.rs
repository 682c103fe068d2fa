//! Gupta and Sproull's antialiased line (1981). The line is a band one pixel wide, and each pixel
//! sees it through a cone filter of radius 1. What a pixel sees then depends only on its distance
//! from the middle of the band, and Bresenham's decision variable gives that distance.

use super::Pixel;
use super::line::{Octant, bresenham, moved};
use std::f64::consts::PI;

/// A pixel near the line.
#[derive(Clone, Copy)]
pub(crate) struct Shaded {
    pub pixel: Pixel,
    pub distance: f64,
    /// From 0 for the background to 1 for the line's own colour.
    pub intensity: f64,
}

/// Draws an antialiased line. For each step, `plot` receives Bresenham's pixel between its two
/// neighbours across the line, and the decision variable.
pub(crate) fn gupta_sproull(from: Pixel, to: Pixel, mut plot: impl FnMut([Shaded; 3], i32)) {
    let Octant { minor_step, dx, dy, .. } = Octant::of(from, to);
    // A line that is a single point is treated as a level one.
    let run = f64::from(dx.max(1));
    let cosine = run / run.hypot(dy.into());
    bresenham(from, to, |center, e| {
        // Undoing the start value of `e` leaves 2·dx times the line's height above this pixel.
        let height = f64::from(e - (2 * dy - dx)) / (2.0 * run);
        let shaded = |offset: i32| {
            let distance = (height - f64::from(offset)).abs() * cosine;
            let pixel = moved(center, minor_step, offset);
            Shaded { pixel, distance, intensity: intensity(distance) }
        };
        plot([-1, 0, 1].map(shaded), e);
    });
}

/// The share of the cone's volume that stands over the band, when the middle of the band is at this
/// distance. It falls from 0.78 at distance 0 to 0 at distance 1.5.
pub(super) fn intensity(distance: f64) -> f64 {
    volume_up_to(distance + 0.5) - volume_up_to(distance - 0.5)
}

/// The signed volume of the cone `(3/π)·(1 − r)` between the planes x = 0 and x = t. The whole cone
/// has volume 1. Its cross-section at x has the area `(3/π)·(s − x²·ln((1 + s)/|x|))`, where
/// `s = √(1 − x²)`, and this is the integral of that.
fn volume_up_to(t: f64) -> f64 {
    let t = t.clamp(-1.0, 1.0);
    let s = (1.0 - t * t).sqrt();
    let logarithm = if t == 0.0 { 0.0 } else { ((1.0 + s) / t.abs()).ln() };
    (2.0 * t * s + t.asin() - t.powi(3) * logarithm) / PI
}
