//! Wilcoxon's signed-rank test, exact in the presence of zeros and ties.

use statrs::function::erf::erfc;

use super::{SIGNIFICANCE, ranks, rounded};

/// The exact distribution takes cubic time, so past this many nonzero differences the normal
/// approximation stands in.
const MOST_EXACT: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alternative {
    Less,
    TwoSided,
}

impl Alternative {
    /// The p-value if all of so many nonzero differences go one way.
    pub fn least_p_value(self, pairs: usize) -> f64 {
        (if self == Self::TwoSided { 2.0 } else { 1.0 } * (-(pairs as f64)).exp2()).min(1.0)
    }

    /// The fewest pairs with which any of so many `tests` can pass Holm's correction.
    pub fn fewest_pairs(self, tests: usize) -> usize {
        (1..).find(|&pairs| self.least_p_value(pairs) * (tests as f64) < SIGNIFICANCE).unwrap_or(0)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Less => "less",
            Self::TwoSided => "two-sided",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct SignedRank {
    /// How many differences are below zero, zero, and above it.
    pub lower: usize,
    pub ties: usize,
    pub higher: usize,
    pub p_value: f64,
    pub is_exact: bool,
    /// The rank-biserial correlation: -1 if all differences are negative, 1 if all are positive.
    pub effect: f64,
}

impl SignedRank {
    /// Zeros are dropped, ties share their mean rank, and the p-value is exact given those ranks.
    pub fn test(differences: &[f64], alternative: Alternative) -> Self {
        Self::exact_up_to(MOST_EXACT, differences, alternative)
    }

    /// The same, with the normal approximation past `most` nonzero differences.
    pub fn exact_up_to(most: usize, differences: &[f64], alternative: Alternative) -> Self {
        let nonzero: Vec<_> =
            differences.iter().copied().map(rounded).filter(|&each| each != 0.0).collect();
        let ranks = ranks(&nonzero.iter().map(|each| each.abs()).collect::<Vec<_>>());
        let total: f64 = ranks.iter().sum();
        let positive: f64 =
            ranks.iter().zip(&nonzero).filter(|(_, each)| **each > 0.0).map(|(rank, _)| rank).sum();
        let is_exact = ranks.len() <= most;
        let at_most =
            |sum| if is_exact { exact_tail(&ranks, sum) } else { normal_tail(&ranks, sum) };
        let higher = nonzero.iter().filter(|&&each| each > 0.0).count();
        Self {
            lower: nonzero.len() - higher,
            ties: differences.len() - nonzero.len(),
            higher,
            p_value: match alternative {
                Alternative::Less => at_most(positive),
                Alternative::TwoSided => 2.0 * at_most(positive.min(total - positive)),
            }
            .min(1.0),
            is_exact,
            effect: if total > 0.0 { (2.0 * positive - total) / total } else { 0.0 },
        }
    }

    pub fn pairs(&self) -> usize {
        self.lower + self.ties + self.higher
    }
}

/// The chance that a random half of the ranks adds up to `sum` or less. Doubled ranks are whole.
fn exact_tail(ranks: &[f64], sum: f64) -> f64 {
    let mut chances = vec![0.0; (2.0 * sum) as usize + 1];
    chances[0] = 1.0;
    for doubled in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        for total in (0..chances.len()).rev() {
            let with = total.checked_sub(doubled).map_or(0.0, |rest| chances[rest]);
            chances[total] = (chances[total] + with) / 2.0;
        }
    }
    chances.iter().sum()
}

fn normal_tail(ranks: &[f64], sum: f64) -> f64 {
    let (mean, variance) = ranks.iter().fold((0.0, 0.0), |(mean, variance), rank| {
        (mean + rank / 2.0, variance + rank * rank / 4.0)
    });
    erfc((mean - sum) / f64::sqrt(2.0 * variance)) / 2.0
}

#[cfg(test)]
mod tests {
    use super::Alternative::{Less, TwoSided};
    use super::*;

    #[test]
    fn the_fewest_pairs_are_those_at_which_winning_all_first_passes_holm() {
        let cases = [
            (Alternative::Less, 1, 5),
            (Alternative::Less, 2, 6),
            (Alternative::TwoSided, 1, 6),
            (Alternative::TwoSided, 6, 8),
        ];
        for (alternative, tests, fewest) in cases {
            let passes = |pairs| {
                let p_value = SignedRank::test(&vec![-1.0; pairs], alternative).p_value;
                crate::stats::holm(&vec![p_value; tests])[0] < SIGNIFICANCE
            };
            assert!(passes(fewest) && !passes(fewest - 1));
            assert_eq!(alternative.fewest_pairs(tests), fewest);
        }
    }
    use crate::stats::assert_close;

    fn p(differences: &[f64], alternative: Alternative) -> f64 {
        SignedRank::test(differences, alternative).p_value
    }

    #[test]
    fn zeros_and_ties_give_the_exact_values() {
        assert_eq!(p(&[1.0, 1.0, 2.0, 3.0, 4.0], TwoSided), 0.0625);
        assert_eq!(p(&(1..=55).map(f64::from).collect::<Vec<_>>(), TwoSided), 0.5f64.powi(54));
        assert_eq!([Less, TwoSided].map(|alternative| p(&[0.0; 30], alternative)), [1.0; 2]);
        assert_eq!(p(&[&[1.0; 15][..], &[0.0; 40], &[-1.0; 15]].concat(), TwoSided), 1.0);
        let mixed = [-3.0, -1.0, -1.0, 2.0, 0.0, 0.0, -2.0, -5.0, 4.0, -4.0, -4.0, -6.0];
        assert_eq!(p(&mixed, Less), 0.046875);
        assert_eq!(SignedRank::test(&mixed, Less).effect, (10.5 - 44.5) / 55.0);
    }

    #[test]
    fn rounding_noise_makes_neither_a_difference_nor_a_rank() {
        assert_eq!(p(&[0.1 + 0.2 - 0.3, -0.3, 0.1 + 0.2], Less), 0.75);
    }

    #[test]
    fn the_approximation_takes_over_where_it_is_close() {
        let ranks: Vec<_> = (1..=MOST_EXACT).map(|rank| rank as f64).collect();
        assert_close(normal_tail(&ranks, 232_000.0), exact_tail(&ranks, 232_000.0), 2e-3);
        assert!(!SignedRank::test(&[1.0; MOST_EXACT + 1], Less).is_exact);
    }
}
