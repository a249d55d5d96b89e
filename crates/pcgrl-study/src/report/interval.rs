//! The mean over some seeds, and how far it can be trusted.

use pcgrl_env::metrics::mean;

/// Student's t at 97.5%, for 1 to 10 degrees of freedom.
const T: [f64; 10] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub(super) mean: f64,
    /// Half the width of the mean's 95% confidence interval. One value has none.
    pub(super) margin: Option<f64>,
}

impl Interval {
    pub(super) fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values: Vec<_> = values.into_iter().filter(|value| value.is_finite()).collect();
        let (mean, freedom) = (mean(values.iter().copied())?, values.len() - 1);
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let error = (squares / (freedom * values.len()) as f64).sqrt();
        Some(Self { mean, margin: (freedom > 0).then(|| quantile(freedom) * error) })
    }

    pub(super) fn low(self) -> f64 {
        self.mean - self.margin.unwrap_or(0.0)
    }

    pub(super) fn high(self) -> f64 {
        self.mean + self.margin.unwrap_or(0.0)
    }

    pub(super) fn spell(self, digits: usize) -> String {
        let margin = self.margin.map(|margin| format!(" ± {margin:.digits$}"));
        format!("{:.digits$}{}", self.mean, margin.unwrap_or_default())
    }
}

/// Past the table, the first terms of the Cornish-Fisher expansion are good to 0.003.
fn quantile(freedom: usize) -> f64 {
    let inverse = 1.0 / freedom as f64;
    T.get(freedom - 1).copied().unwrap_or(1.960 + inverse * (2.372 + inverse * 2.823))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_are_students() {
        // The standard deviation is 1.581, so the margin is 2.776 * 1.581 / sqrt(5).
        assert_eq!(Interval::of([1.0, 2.0, 3.0, 4.0, 5.0]).unwrap().spell(2), "3.00 ± 1.96");
        assert_eq!(Interval::of([7.0]).unwrap().spell(1), "7.0");
        assert_eq!(Interval::of([]), None);
        for (freedom, published) in [(11, 2.201), (20, 2.086), (120, 1.980)] {
            assert!((quantile(freedom) - published).abs() < 0.003);
        }
    }
}
