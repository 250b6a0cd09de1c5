//! Confidence limits: Clopper and Pearson's for a binomial proportion, and normal ones.

/// The largest probability under which `hits` or fewer in `trials` has chance `alpha` or more.
pub(super) fn upper_limit(hits: u64, trials: u64, alpha: f64) -> f64 {
    if hits >= trials {
        return 1.0;
    }
    bisect(hits as f64 / trials as f64, 1.0, |p| at_most(hits, trials, p, 1.0 - p) < alpha)
}

/// The smallest probability under which `hits` or more in `trials` has chance `alpha` or more.
pub(super) fn lower_limit(hits: u64, trials: u64, alpha: f64) -> f64 {
    if hits == 0 {
        return 0.0;
    }
    bisect(0.0, hits as f64 / trials as f64, |p| at_most(trials - hits, trials, 1.0 - p, p) > alpha)
}

/// How many standard deviations a normal variate exceeds with chance `alpha`, which is below 0.5.
pub(super) fn normal_limit(alpha: f64) -> f64 {
    bisect(1e-9, 40.0, |limit| libm::erfc(limit / std::f64::consts::SQRT_2) < 2.0 * alpha)
}

fn bisect(mut low: f64, mut high: f64, is_above: impl Fn(f64) -> bool) -> f64 {
    while high - low > 1e-12 * high {
        let middle = (low + high) / 2.0;
        *(if is_above(middle) { &mut high } else { &mut low }) = middle;
    }
    (low + high) / 2.0
}

/// The binomial tail up to `hits`, for `hits` below the mean, where the terms fall away fast.
fn at_most(hits: u64, trials: u64, hit: f64, miss: f64) -> f64 {
    let (k, n) = (hits as f64, trials as f64);
    let ln_choices = libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0);
    let mut term = libm::exp(ln_choices + k * libm::log(hit) + (n - k) * libm::log(miss));
    let mut sum = term;
    for k in (1..=hits).rev().map(|k| k as f64) {
        term *= k * miss / ((n - k + 1.0) * hit);
        sum += term;
        if term <= 1e-15 * sum {
            break;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_match_scipy_at_small_and_large_sizes() {
        let cases = [
            (0, 3_000, 0.0, 0.0012288708038255115),
            (3, 10, 0.06673951117773447, 0.6524528500599973),
            (10, 10, 0.6915028921812392, 1.0),
            (2, 100_000_000, 2.4220927946168446e-09, 7.224687473460035e-08),
            (5_000_000, 100_000_000, 0.04995729160103549, 0.05004273445177229),
        ];
        for (hits, trials, lower, upper) in cases {
            assert!((lower_limit(hits, trials, 0.025) - lower).abs() <= 1e-6 * lower);
            assert!((upper_limit(hits, trials, 0.025) - upper).abs() <= 1e-6 * upper);
        }
    }
}
