//! Cuts sets of points into square windows. The spectrum and the pair correlation are means over
//! them.

use super::Point;
use std::collections::BTreeMap;

/// A window is as many whole pixels as hold about this many points.
const USUAL_POINTS: f64 = 256.0;
/// A pixel with more points than this is cut into smaller windows. That is avoided where it can be,
/// since the new borders add a little power at low frequencies.
const MOST_POINTS: usize = 4096;
/// This many points fill enough windows for a smooth mean.
pub(super) const ENOUGH_POINTS: u32 = 1 << 15;

pub(super) struct Windows {
    /// The points of each window that has any, in units of its side.
    pub all: Vec<Vec<Point>>,
    /// The side of a window, in units of the mean spacing between points.
    pub spacings: f64,
}

impl Windows {
    /// Once the windows hold `enough` points, the rest are ignored.
    pub fn of(sets: &[Vec<Point>], pixels: u32, enough: u32) -> Self {
        // A window's side is n or 1/n pixels for an integer n, so that a regular grid fits it.
        let (pixels, points) = (f64::from(pixels), sets.iter().map(Vec::len).sum::<usize>());
        let density = points as f64 / sets.len() as f64 / (pixels * pixels);
        let side = match density <= MOST_POINTS as f64 {
            true => (USUAL_POINTS / density).sqrt().round().clamp(1.0, pixels),
            false => {
                1.0 / f64::from(
                    ((density / MOST_POINTS as f64).sqrt().ceil() as u32).next_power_of_two(),
                )
            }
        };
        let across = (pixels / side + 1e-9) as u32;
        let windows_of = |set: &Vec<Point>| {
            let mut windows: BTreeMap<[u32; 2], Vec<Point>> = BTreeMap::new();
            for point in set.iter().map(|point| point.map(|x| x / side)) {
                let corner = point.map(|x| (x as u32).min(across - 1));
                let window = windows.entry(corner).or_default();
                if point.iter().all(|&x| x <= f64::from(across)) && window.len() < 2 * MOST_POINTS {
                    window.push([0, 1].map(|axis| point[axis] - f64::from(corner[axis])));
                }
            }
            windows.into_values().filter(|window| !window.is_empty())
        };
        let mut taken = 0;
        let is_needed = |window: &Vec<Point>| {
            taken += window.len();
            taken - window.len() < enough as usize
        };
        let all = sets.iter().flat_map(windows_of).take_while(is_needed).collect();
        Self { all, spacings: side * density.sqrt() }
    }
}
