//! The mean of a measurement over several seeds, with its confidence interval.

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(in crate::lab) struct Estimate {
    pub mean: f64,
    /// Half the width of the 95% confidence interval, or `None` if there is only one value.
    pub interval: Option<f64>,
}

impl Estimate {
    pub fn of(values: impl Iterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.collect();
        let (count, mean) = (values.len() as f64, values.iter().sum::<f64>() / values.len() as f64);
        let variance =
            values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
        Self {
            mean,
            interval: variance
                .is_finite()
                .then(|| student(values.len() - 1) * (variance / count).sqrt()),
        }
    }
}

/// The 97.5th percentile of Student's t-distribution. It comes from a table for up to 5 degrees of
/// freedom, and from Fisher's expansion beyond that.
pub(in crate::lab) fn student(freedom: usize) -> f64 {
    let n = freedom as f64;
    [12.706, 4.303, 3.182, 2.776, 2.571]
        .get(freedom - 1)
        .copied()
        .unwrap_or(1.96 + 2.372 / n + 2.823 / (n * n) + 2.556 / n.powi(3))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_follow_the_published_table() {
        assert!(
            [(6, 2.447), (10, 2.228), (30, 2.042)]
                .iter()
                .all(|&(freedom, t)| (student(freedom) - t).abs() < 2e-3)
        );
        // The standard error of 1, 2, 3 is 1/√3.
        let estimate = Estimate::of([1.0, 2.0, 3.0].into_iter());
        assert!(estimate.mean == 2.0 && (estimate.interval.unwrap() - 2.484).abs() < 1e-3);
        assert!(Estimate::of([1.0].into_iter()).interval.is_none());
    }
}
