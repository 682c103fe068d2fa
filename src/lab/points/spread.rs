//! Distances between neighbours, and discrepancy.

use super::Point;
use rayon::prelude::*;

/// For each point, the distance to the nearest other. Empty if there is only one.
pub(super) fn nearest_distances(points: &[Point]) -> Vec<f64> {
    // Duplicate points would make the search very slow, so they are grouped first. Their nearest
    // distance is 0.
    let mut sorted = points.to_vec();
    sorted.par_sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let runs: Vec<&[Point]> = sorted.chunk_by(|a, b| a == b).collect();
    let tree = rstar::RTree::bulk_load(runs.iter().map(|run| run[0]).collect());
    let of_run = |run: &&[Point]| match run {
        [alone] => Vec::from_iter(
            tree.nearest_neighbor_iter_with_distance_2(*alone)
                .nth(1)
                .map(|(_, squared)| squared.sqrt()),
        ),
        _ => vec![0.0; run.len()],
    };
    runs.par_iter().flat_map_iter(of_run).collect()
}

/// The points of each pixel that has any, measured from that pixel's corner and sorted by x.
pub(super) struct ByPixel {
    points: Vec<Point>,
    ends: Vec<usize>,
}

impl ByPixel {
    pub fn new(sets: &[Vec<Point>], pixels: u32) -> Self {
        let split = |set: usize, point: &Point| {
            let pixel = point.map(|x| (x as u32).min(pixels - 1));
            ((set, pixel), [0, 1].map(|axis| point[axis] - f64::from(pixel[axis])))
        };
        let all = sets
            .iter()
            .enumerate()
            .flat_map(|(set, points)| points.iter().map(move |point| split(set, point)));
        let mut within = Vec::from_iter(all);
        within.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1[0].total_cmp(&b.1[0])));
        let ends = (1..=within.len())
            .filter(|&end| within.get(end).is_none_or(|next| next.0 != within[end - 1].0));
        Self { ends: ends.collect(), points: within.into_iter().map(|(_, point)| point).collect() }
    }

    pub fn pixels(&self) -> Vec<&[Point]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.points[start..end]).collect()
    }

    /// The root mean square of the pixels' discrepancies.
    pub fn discrepancy(&self) -> f64 {
        let squares: Vec<f64> = self.pixels().into_par_iter().map(squared_discrepancy).collect();
        (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
    }
}

/// The squared L2 star discrepancy: the mean, over all boxes in the unit square with a corner at
/// (0, 0), of (fraction of the points in the box − its area)². The points must be sorted by x. By
/// Warnock's formula it is
///
/// `1/9 − Σᵢ (1 − xᵢ²)(1 − yᵢ²)/2N + Σᵢ Σⱼ (1 − max(xᵢ, xⱼ))(1 − max(yᵢ, yⱼ))/N²`.
fn squared_discrepancy(points: &[Point]) -> f64 {
    let count = points.len() as f64;
    let singles: f64 = points.iter().map(|[x, y]| (1.0 - x * x) * (1.0 - y * y)).sum();
    let own: f64 = points.iter().map(|[x, y]| (1.0 - x) * (1.0 - y)).sum();
    let mut room: Vec<Point> = points.iter().map(|point| point.map(|x| 1.0 - x)).collect();
    (1.0 / 9.0 - singles / (2.0 * count) + (own + 2.0 * pairs(&mut room)) / (count * count))
        .max(0.0)
}

/// Computes `Σ min(xᵢ, xⱼ)·min(yᵢ, yⱼ)` over i < j during a merge sort, which avoids visiting every
/// pair. The points must come in order of decreasing x, and are left sorted by y.
fn pairs(points: &mut [Point]) -> f64 {
    if points.len() < 2 {
        return 0.0;
    }
    let (early, late) = points.split_at_mut(points.len() / 2);
    let (mut total, mut lower, mut lower_sum) = (pairs(early) + pairs(late), 0, 0.0);
    for [x, y] in &*late {
        while lower < early.len() && early[lower][1] < *y {
            (lower_sum, lower) = (lower_sum + early[lower][1], lower + 1);
        }
        total += x * (lower_sum + y * (early.len() - lower) as f64);
    }
    points.sort_by(|a, b| a[1].total_cmp(&b[1]));
    total
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{hash, unit_square};

    #[test]
    fn discrepancy_is_the_integral_that_defines_it() {
        for count in [1, 2, 13] {
            let points =
                Vec::from_iter((0..count).map(|k| unit_square(hash(count, k)).map(f64::from)));
            let steps = || (0..500).map(|step| (f64::from(step) + 0.5) / 500.0);
            let share = |x, y| {
                points.iter().filter(|point| point[0] < x && point[1] < y).count() as f64
                    / count as f64
            };
            let integral: f64 =
                steps().flat_map(|x| steps().map(move |y| (share(x, y) - x * y).powi(2))).sum();
            assert!(
                (ByPixel::new(&[points], 1).discrepancy() - integral.sqrt() / 500.0).abs() < 1e-3
            );
        }
    }
}
