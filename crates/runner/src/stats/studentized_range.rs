//! The studentized range distribution, by the trapezoidal rule, whose error on smooth integrands
//! that vanish at both ends falls exponentially.

use std::f64::consts::{SQRT_2, TAU};

use statrs::function::erf::erfc;

/// The value that the studentized range of `means` means stays below with this probability.
pub(super) fn quantile(probability: f64, means: usize, freedom: usize) -> f64 {
    let (mut low, mut high) = (0.0f64, 100.0f64);
    while high - low > 1e-7 {
        let middle = (low + high) / 2.0;
        *(if distribution(middle, means, freedom as f64) < probability {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    (low + high) / 2.0
}

/// Averages the plain range's distribution over the logarithm of the estimated deviation.
fn distribution(range: f64, means: usize, freedom: f64) -> f64 {
    let spread = (2.0 * freedom).sqrt().recip();
    let steps = (8.0 + 30.0 / freedom / spread) as i32 * 3;
    let (mut total, mut weights) = (0.0, 0.0);
    for logarithm in (-steps..=24).map(|step| f64::from(step) * spread / 3.0) {
        let weight = (freedom * (logarithm - (2.0 * logarithm).exp_m1() / 2.0)).exp();
        total += weight * range_distribution(range * logarithm.exp(), means);
        weights += weight;
    }
    total / weights
}

/// The chance that `count` standard normal values span `range` or less.
fn range_distribution(range: f64, count: usize) -> f64 {
    const STEP: f64 = 0.25;
    let below = |z: f64| erfc(-z / SQRT_2) / 2.0;
    let with_largest_at = |z: f64| {
        (-z * z / 2.0).exp() / TAU.sqrt() * (below(z) - below(z - range)).powi(count as i32 - 1)
    };
    count as f64
        * STEP
        * (-28..=32).map(|step| with_largest_at(f64::from(step) * STEP)).sum::<f64>()
}
