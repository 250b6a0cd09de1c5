//! The statistics of a study.

pub mod anova;
pub mod duncan;
pub mod friedman;
pub mod interval;
mod studentized_range;
pub mod wilcoxon;

/// The level at which tests and verdicts call a difference significant.
pub const SIGNIFICANCE: f64 = 0.05;

/// Returns `None` if there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (count, sum) =
        values.into_iter().fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    (count > 0.0).then(|| sum / count)
}

/// Divides by n - 1; `None` for fewer than two values.
pub fn standard_deviation(values: &[f64]) -> Option<f64> {
    // Shifting by one of the values makes that of equal values exactly 0.
    let shifted = || values.iter().map(|value| value - values[0]);
    let centre = mean(shifted()).filter(|_| values.len() > 1)?;
    Some(
        (shifted().map(|value| (value - centre).powi(2)).sum::<f64>() / (values.len() - 1) as f64)
            .sqrt(),
    )
}

/// To nine decimals, the precision at which ties and zeros are decided.
pub fn rounded(value: f64) -> f64 {
    format!("{value:.9}").parse().unwrap_or(value)
}

/// The rank of each value, from 1; ties share their mean rank.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let rank = |value: &f64| {
        let (below, up_to) = (
            sorted.partition_point(|other| other < value),
            sorted.partition_point(|other| other <= value),
        );
        (below + up_to + 1) as f64 / 2.0
    };
    values.iter().map(rank).collect()
}

/// Holm's step-down adjustment of a family of p-values.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<_> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut floor) = (vec![0.0; order.len()], 0.0f64);
    for (rank, &test) in order.iter().enumerate() {
        floor = floor.max(p_values[test] * (order.len() - rank) as f64).min(1.0);
        adjusted[test] = floor;
    }
    adjusted
}

#[cfg(test)]
fn assert_close(got: f64, expected: f64, tolerance: f64) {
    assert!((got - expected).abs() <= tolerance * expected.abs(), "{got} should be {expected}");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holm_steps_down_and_never_falls() {
        assert_eq!(holm(&[0.25, 0.03125, 0.875, 0.3125]), [0.75, 0.125, 0.875, 0.75]);
    }

    #[test]
    fn the_deviation_divides_by_one_less_and_is_zero_for_equal_values() {
        assert_eq!(standard_deviation(&[1.0, 3.0, 5.0]), Some(2.0));
        assert_eq!(standard_deviation(&[0.1; 10]), Some(0.0));
        assert_eq!((standard_deviation(&[1.0]), standard_deviation(&[])), (None, None));
    }
}
