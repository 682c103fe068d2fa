//! Computes each sampler's rate of convergence, and ranks the samplers.

use super::results::{RankedSampler, Ranking, Results, Row, Slope, Unranked};
use crate::lab::statistics::{Convergence, Estimate};

/// Errors that differ by less than this fraction are tied, even if the difference is statistically
/// significant.
pub(in crate::lab) const NEGLIGIBLE: f64 = 0.02;
/// A measured error is trusted only if it is more than this many times the reference's own error.
pub(in crate::lab) const CLEAR_OF_REFERENCE: f64 = 3.0;

/// The rows of one sampler under one filter, in order of their numbers of samples.
type Series<'a> = Vec<&'a Row>;

pub(super) fn ranked(mut results: Results) -> Results {
    let (mut slopes, mut rankings, mut by_rays) = (Vec::new(), Vec::new(), Vec::new());
    for filter in &results.filters {
        let all =
            Vec::from_iter(results.samplers().map(|sampler| results.series(sampler, &filter.name)));
        slopes.extend(all.iter().map(|series| slope(series, filter.reference_error)));
        rankings.extend(all[0].iter().map(|row| at_equal_samples(&all, row.samples)));

        let timed = at_equal_cost(&all, f64::MAX, |row| row.seconds);
        rankings
            .extend(timed.map(|(seconds, ranking)| Ranking { seconds: Some(seconds), ..ranking }));
        // Rays are counted and not timed, so this ranking is the same on every run and every
        // machine. Its budget is what most samplers take at the number of samples that the verdict
        // is about.
        let headline = all.iter().flatten().filter(|row| row.samples == results.headline_samples());
        let mut usual = Vec::from_iter(headline.map(|row| row.rays));
        usual.sort_unstable();
        let counted = at_equal_cost(&all, usual[usual.len() / 2] as f64, |row| Estimate {
            mean: row.rays as f64,
            interval: Some(0.0),
        });
        by_rays
            .extend(counted.map(|(rays, ranking)| Ranking { rays: Some(rays as u64), ..ranking }));
    }
    (results.slopes, results.rankings, results.rankings_by_rays) = (slopes, rankings, by_rays);
    results
}

fn slope(series: &Series, reference_error: f64) -> Slope {
    let least = (CLEAR_OF_REFERENCE * reference_error).max(1e-6);
    let trusted = series.iter().filter(|row| row.rmse.mean > least);
    Slope {
        sampler: series[0].sampler.clone(),
        filter: series[0].filter.clone(),
        convergence: Convergence::of(trusted.map(|row| (row.samples_taken, row.rmse))),
    }
}

/// Ranks the samplers that took this number of samples, and lists those that rounded it. If all
/// rounded it, those that did so as the first did are ranked.
fn at_equal_samples(all: &[Series], samples: u32) -> Ranking {
    let rows = Vec::from_iter(all.iter().flatten().filter(|row| row.samples == samples));
    let like = rows.iter().find(|row| row.pattern_size == samples).unwrap_or(&rows[0]).pattern_size;
    let (alike, others): (Vec<&&Row>, Vec<_>) =
        rows.iter().partition(|row| row.pattern_size == like);
    let unranked =
        |row: &&Row| Unranked { sampler: row.sampler.clone(), samples_taken: row.samples_taken };
    Ranking {
        filter: rows[0].filter.clone(),
        samples: Some(samples),
        places: places(alike.iter().map(|row| (row.sampler.clone(), row.rmse)).collect()),
        unranked: others.into_iter().map(unranked).collect(),
        ..Ranking::default()
    }
}

/// Ranks the samplers at the greatest cost up to `most` that lies within the measurements of all,
/// if there is one. Returns that cost too.
fn at_equal_cost(all: &[Series], most: f64, cost: fn(&Row) -> Estimate) -> Option<(f64, Ranking)> {
    let budget = all.iter().map(|series| cost(series[series.len() - 1]).mean).fold(most, f64::min);
    let reaches =
        |series: &Series| series.len() > 1 && cost(series[0]).mean <= budget * (1.0 + NEGLIGIBLE);
    all.iter().all(reaches).then(|| {
        let errors =
            all.iter().map(|series| (series[0].sampler.clone(), at_cost(series, budget, cost)));
        let (filter, places) = (all[0][0].filter.clone(), places(errors.collect()));
        (budget, Ranking { filter, places, ..Ranking::default() })
    })
}

/// Estimates a sampler's RMSE at a given cost, by linear interpolation on log-log axes. The
/// uncertainties of the error and of the cost are added in quadrature.
fn at_cost(series: &Series, budget: f64, cost: fn(&Row) -> Estimate) -> Estimate {
    let next =
        series.iter().position(|row| cost(row).mean >= budget).unwrap_or(series.len() - 1).max(1);
    let (before, after) = (series[next - 1], series[next]);
    let slope =
        (after.rmse.mean / before.rmse.mean).ln() / (cost(after).mean / cost(before).mean).ln();
    let slope = if slope.is_finite() { slope } else { 0.0 };
    let distance = |row: &Row| (budget / cost(row).mean).ln().abs();
    let near = if distance(before) < distance(after) { before } else { after };
    let mean = near.rmse.mean * (budget / cost(near).mean).powf(slope);
    let share =
        |estimate: Estimate| Some(estimate.interval? / estimate.mean.max(f64::MIN_POSITIVE));
    let shares = share(near.rmse).zip(share(cost(near)));
    Estimate { mean, interval: shares.map(|(error, cost)| mean * error.hypot(slope * cost)) }
}

/// Whether an error is no worse than a lesser one, as far as can be told or matters.
pub(in crate::lab) fn is_tied(error: Estimate, lesser: Estimate) -> bool {
    let doubt = error.interval.unwrap_or(0.0).hypot(lesser.interval.unwrap_or(0.0));
    error.mean - lesser.mean <= doubt.max(NEGLIGIBLE * error.mean).max(1e-6)
}

/// Ranks samplers by their errors. A sampler shares the rank of the one before it if it is tied
/// with the best of that rank.
fn places(mut errors: Vec<(String, Estimate)>) -> Vec<RankedSampler> {
    errors.sort_by(|a, b| a.1.mean.total_cmp(&b.1.mean));
    let mut places: Vec<RankedSampler> = Vec::new();
    for (sampler, rmse) in errors {
        let leader = places.last().map(|last| &places[last.rank - 1]);
        let shared = leader.filter(|leader| is_tied(rmse, leader.rmse));
        let rank = shared.map_or(places.len() + 1, |leader| leader.rank);
        places.push(RankedSampler { rank, sampler, rmse });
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
