//! Computes each sampler's rate of convergence, and ranks the samplers.

use super::results::{RankedSampler, Ranking, Results, Row, Slope};
use crate::lab::statistics::Estimate;

/// Errors that differ by less than this fraction are tied, even if the difference is statistically
/// significant.
const NEGLIGIBLE: f64 = 0.02;
/// A measured error is trusted only if it is more than this many times the reference's own error.
pub(in crate::lab) const CLEAR_OF_REFERENCE: f64 = 3.0;

pub(super) fn ranked(mut results: Results) -> Results {
    let (mut slopes, mut rankings) = (Vec::new(), Vec::new());
    for filter in &results.filters {
        let all: Vec<Vec<&Row>> = results
            .samplers()
            .iter()
            .map(|sampler| results.series(sampler, &filter.name))
            .collect();
        for series in &all {
            let trusted = series.iter().filter(|row| {
                row.rmse.mean > CLEAR_OF_REFERENCE * filter.reference_error && row.rmse.mean > 1e-6
            });
            let slope = slope(&Vec::from_iter(
                trusted.map(|row| [row.samples_taken.ln(), row.rmse.mean.ln()]),
            ));
            slopes.push(Slope {
                sampler: series[0].sampler.clone(),
                filter: filter.name.clone(),
                slope,
            });
        }
        let mut rank = |samples, seconds, error: &dyn Fn(&[&Row]) -> Estimate| {
            let places = places(
                all.iter().map(|series| (series[0].sampler.clone(), error(series))).collect(),
            );
            rankings.push(Ranking { filter: filter.name.clone(), samples, seconds, places });
        };
        for (index, row) in all[0].iter().enumerate() {
            rank(Some(row.samples), None, &|series| series[index].rmse);
        }
        // Also rank at equal time: the longest time that lies within every sampler's measurements.
        let time =
            all.iter().map(|series| series[series.len() - 1].seconds.mean).fold(f64::MAX, f64::min);
        if all.iter().all(|series| series.len() > 1 && series[0].seconds.mean <= time) {
            rank(None, Some(time), &|series| at_time(series, time));
        }
    }
    (results.slopes, results.rankings) = (slopes, rankings);
    results
}

/// The slope of the least-squares line through the points, or `None` if they all have the same x.
fn slope(points: &[[f64; 2]]) -> Option<f64> {
    let [x, y] = [0, 1]
        .map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let spread: f64 = points.iter().map(|point| (point[0] - x).powi(2)).sum();
    (spread > 1e-6)
        .then(|| points.iter().map(|point| (point[0] - x) * (point[1] - y)).sum::<f64>() / spread)
}

/// Estimates a sampler's RMSE at a given render time, by linear interpolation on log-log axes. The
/// uncertainties of the error and of the time are added in quadrature.
fn at_time(series: &[&Row], time: f64) -> Estimate {
    let next =
        series.iter().position(|row| row.seconds.mean >= time).unwrap_or(series.len() - 1).max(1);
    let (before, after) = (series[next - 1], series[next]);
    let slope =
        (after.rmse.mean / before.rmse.mean).ln() / (after.seconds.mean / before.seconds.mean).ln();
    let slope = if slope.is_finite() { slope } else { 0.0 };
    let mean = after.rmse.mean * (time / after.seconds.mean).powf(slope);
    let share =
        |estimate: Estimate| Some(estimate.interval? / estimate.mean.max(f64::MIN_POSITIVE));
    Estimate {
        mean,
        interval: share(after.rmse)
            .zip(share(after.seconds))
            .map(|(error, time)| mean * error.hypot(slope * time)),
    }
}

/// Ranks samplers by their errors. A sampler shares the rank of the one before it if it differs
/// from the best of that rank by less than their combined confidence interval.
fn places(mut errors: Vec<(String, Estimate)>) -> Vec<RankedSampler> {
    errors.sort_by(|a, b| a.1.mean.total_cmp(&b.1.mean));
    let mut places: Vec<RankedSampler> = Vec::new();
    for (sampler, rmse) in errors {
        let leader = places.last().map(|last| &places[last.rank - 1]);
        let is_tied = |leader: &&RankedSampler| {
            let doubt = rmse.interval.unwrap_or(0.0).hypot(leader.rmse.interval.unwrap_or(0.0));
            rmse.mean - leader.rmse.mean <= doubt.max(NEGLIGIBLE * rmse.mean).max(1e-6)
        };
        places.push(RankedSampler {
            rank: leader.filter(is_tied).map_or(places.len() + 1, |leader| leader.rank),
            sampler,
            rmse,
        });
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn those_within_their_joint_interval_share_a_rank() {
        let errors = [(3.0, 0.1), (1.0, 0.3), (1.45, 0.4), (2.0, 0.0), (2.03, 0.0)];
        let places = places(
            errors
                .map(|(mean, interval)| {
                    (String::new(), Estimate { mean, interval: Some(interval) })
                })
                .into(),
        );
        assert_eq!(Vec::from_iter(places.iter().map(|place| place.rank)), [1, 1, 3, 3, 5]);
    }
}
