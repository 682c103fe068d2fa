//! The rate of convergence: the slope of log error against the log of the number of samples.
//!
//! An error that falls as Nᵖ is a straight line of slope p on those axes. Real curves bend at
//! first, while the samples are too few to resolve the integrand, so the line is fitted to the
//! straight end.

use super::{Estimate, student};

/// A point that is within this fraction of the line is on it, however exactly it was measured.
const NEGLIGIBLE: f64 = 0.02;

#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(in crate::lab) struct Convergence {
    pub slope: Option<f64>,
    /// Half the width of the slope's 95% confidence interval.
    pub interval: Option<f64>,
    /// The least and the greatest number of samples that the line was fitted to.
    pub from: Option<f64>,
    pub to: Option<f64>,
    /// Whether those points lie on the line, as far as their intervals tell. Two points cannot show
    /// that.
    pub straight: Option<bool>,
}

impl Convergence {
    /// Fits errors above 0, which come in order of their numbers of samples. It takes the longest
    /// run at the end that is straight, and has at least three points and half of all. If there is
    /// none, it takes the run that gives the narrowest interval.
    pub fn of(errors: impl Iterator<Item = (f64, Estimate)>) -> Self {
        let mut errors = Vec::from_iter(errors);
        errors.dedup_by(|a, b| (a.0 / b.0).ln().abs() < 0.01);
        if errors.len() < 2 {
            return Self::default();
        }
        let latest_start = errors.len().saturating_sub(errors.len().div_ceil(2).max(3));
        let fits = (0..=latest_start).map(|start| Self::through(&errors[start..]));
        let width = |fit: &Self| fit.interval.unwrap_or(0.0);
        let narrowest = || fits.clone().min_by(|a, b| width(a).total_cmp(&width(b)));
        fits.clone().find(|fit| fit.straight == Some(true)).or_else(narrowest).unwrap_or_default()
    }

    /// The least-squares line through two or more points.
    fn through(errors: &[(f64, Estimate)]) -> Self {
        let count = errors.len();
        let centered = |value: fn(&(f64, Estimate)) -> f64| {
            let mean = errors.iter().map(value).sum::<f64>() / count as f64;
            Vec::from_iter(errors.iter().map(|error| value(error) - mean))
        };
        let (x, y) = (centered(|error| error.0.ln()), centered(|error| error.1.mean.ln()));
        let sum = |term: &dyn Fn(usize) -> f64| (0..count).map(term).sum::<f64>();
        let spread = sum(&|k| x[k] * x[k]);
        let slope = sum(&|k| x[k] * y[k]) / spread;
        let residual = |k: usize| y[k] - slope * x[k];

        // The slope is a weighted sum of the logarithms, so their intervals add in quadrature.
        let doubt = |k: usize| errors[k].1.interval.unwrap_or(0.0) / errors[k].1.mean;
        let is_measured = errors.iter().all(|error| error.1.interval.is_some());
        let measured = is_measured.then(|| sum(&|k| (x[k] * doubt(k)).powi(2)).sqrt() / spread);
        // Where the curve is bent or jagged, the scatter about the line gives a wider interval. It
        // need not be wider than the range of the slopes between neighbouring points.
        let scattered = (count > 2).then(|| {
            let variance = sum(&|k| residual(k).powi(2)) / (count - 2) as f64 / spread;
            let bends = (1..count).map(|k| ((y[k] - y[k - 1]) / (x[k] - x[k - 1]) - slope).abs());
            (student(count - 2) * variance.sqrt()).min(bends.fold(0.0, f64::max))
        });
        // This is Pearson's test, with each interval taken as two standard deviations. On a
        // straight line χ² has the mean f and the variance 2f, for f degrees of freedom.
        let chi_squared = sum(&|k| (2.0 * residual(k) / doubt(k).max(NEGLIGIBLE)).powi(2));
        let freedom = (count - 2) as f64;
        Self {
            slope: Some(slope),
            interval: measured.into_iter().chain(scattered).reduce(f64::max),
            from: Some(errors[0].0),
            to: Some(errors[count - 1].0),
            straight: (count > 2).then(|| chi_squared <= freedom + 2.5 * (2.0 * freedom).sqrt()),
        }
    }

    /// The slope and its interval, as a table shows them. A `*` marks a curve that is not straight.
    pub fn text(&self) -> String {
        let Some(slope) = self.slope else { return "-".to_owned() };
        let mark = if self.straight == Some(false) { " *" } else { "" };
        let interval = self.interval.map(|interval| format!(" ±{:.2}", interval.max(0.01)));
        format!("{slope:.2}{}{mark}", interval.unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{hash, unit_square};

    fn fitted(error: impl Fn(f64) -> Estimate) -> Convergence {
        Convergence::of((0..9).map(|power| 2f64.powi(power)).map(|count| (count, error(count))))
    }

    #[test]
    fn a_bend_at_the_start_is_left_out() {
        let bent = |count: f64| count.powf(-0.5).min(8.0 * count.powf(-1.5));
        let fit =
            fitted(|count| Estimate { mean: bent(count), interval: Some(0.01 * bent(count)) });
        assert!((fit.slope.unwrap() + 1.5).abs() < 1e-9 && fit.interval.unwrap() < 0.01);
        assert_eq!((fit.from, fit.to, fit.straight), (Some(8.0), Some(256.0), Some(true)));
    }

    #[test]
    fn a_jagged_curve_is_marked_and_its_interval_holds_the_trend() {
        let jagged = |count: f64| (1.0 + 0.5 * (7.0 * count).sin()) / count;
        let fit = fitted(|count| Estimate { mean: jagged(count), interval: Some(0.0) });
        assert!(
            fit.straight == Some(false) && (fit.slope.unwrap() + 1.0).abs() < fit.interval.unwrap()
        );
    }

    #[test]
    fn the_interval_holds_the_true_slope_19_times_in_20() {
        let is_covered = |&trial: &u64| {
            let fit = fitted(|count| {
                let noise = |seed| f64::from(unit_square(hash(hash(trial, count as u64), seed))[0]);
                Estimate::of((0..16).map(|seed| count.powf(-0.75) * (0.8 + 0.4 * noise(seed))))
            });
            (fit.slope.unwrap() + 0.75).abs() <= fit.interval.unwrap()
        };
        let covered = (0..1000).filter(is_covered).count();
        assert!((935..=990).contains(&covered), "{covered}");
    }
}
