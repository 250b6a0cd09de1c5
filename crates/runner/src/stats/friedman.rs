//! Friedman's test, with the correction for ties.

use statrs::distribution::{ChiSquared, ContinuousCDF, StudentsT};

use super::{SIGNIFICANCE, ranks, rounded, studentized_range};

pub struct Friedman {
    /// Each treatment's mean rank. The lowest value has rank 1.
    pub mean_ranks: Vec<f64>,
    pub chi_square: f64,
    pub p_value: f64,
    /// Kendall's W: 0 if the blocks do not agree on an order at all, 1 if they agree fully.
    pub concordance: f64,
    /// The sum of squares of the ranks about their treatments' means.
    residual: f64,
}

impl Friedman {
    /// Conover's test: if Friedman's is significant, mean ranks that differ by more than this differ
    /// significantly. It makes no correction for the number of pairs.
    pub fn least_significant_difference(&self, blocks: usize) -> f64 {
        let freedom = ((blocks - 1) * (self.mean_ranks.len() - 1)) as f64;
        let error = (2.0 * self.residual / (freedom * blocks as f64)).sqrt();
        StudentsT::new(0.0, 1.0, freedom)
            .map_or(f64::INFINITY, |it| error * it.inverse_cdf(1.0 - SIGNIFICANCE / 2.0))
    }
}

/// Each block has a value for each treatment. `None` without a block or a second treatment.
pub fn test(blocks: &[Vec<f64>]) -> Option<Friedman> {
    let (count, treatments) = (blocks.len() as f64, blocks.first()?.len());
    let (freedom, middle) = (treatments as f64 - 1.0, (treatments + 1) as f64 / 2.0);
    let ranked: Vec<_> = blocks
        .iter()
        .map(|block| ranks(&block.iter().copied().map(rounded).collect::<Vec<_>>()))
        .collect();
    let mean_ranks: Vec<_> = (0..treatments)
        .map(|treatment| ranked.iter().map(|block| block[treatment]).sum::<f64>() / count)
        .collect();
    let between: f64 = mean_ranks.iter().map(|rank| (count * (rank - middle)).powi(2)).sum();
    let within: f64 = ranked.iter().flatten().map(|rank| (rank - middle).powi(2)).sum();
    let chi_square = if within > 0.0 { freedom * between / within } else { 0.0 };
    let p_value = ChiSquared::new(freedom).ok()?.sf(chi_square);
    let (concordance, residual) =
        (chi_square / (count * freedom), (within - between / count).max(0.0));
    Some(Friedman { mean_ranks, chi_square, p_value, concordance, residual })
}

/// Nemenyi's test: mean ranks that differ by more than this differ significantly.
pub fn critical_difference(treatments: usize, blocks: usize) -> f64 {
    /// The ranks' variance is known, which is the limit of many degrees of freedom.
    const FREEDOM: usize = 1_000_000;
    let range = studentized_range::quantile(1.0 - SIGNIFICANCE, treatments, FREEDOM);
    range * ((treatments * (treatments + 1)) as f64 / (12 * blocks) as f64).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::assert_close;

    #[test]
    fn tied_blocks_match_scipy() {
        let blocks =
            [[0.0, 0.0, 1.0], [0.5, 2.0, 1.0], [0.0, 0.0, 0.0], [1.0, 3.0, 4.0], [0.0, 2.0, 2.0]];
        let result = test(&blocks.map(Vec::from)).unwrap();
        assert_eq!(result.mean_ranks, [1.3, 2.2, 2.5]);
        assert_close(result.chi_square, 5.57142857143, 1e-10);
        assert_close(result.p_value, 0.061685012568, 1e-10);
        // The ranks' squares sum to 67, and those of the rank sums to 319.5. Student's t on 8 degrees is 2.306.
        let by_hand = 2.306004 * f64::sqrt(2.0 * (5.0 * 67.0 - 319.5) / 8.0) / 5.0;
        assert_close(result.least_significant_difference(5), by_hand, 1e-6);
    }

    #[test]
    fn the_critical_difference_has_nemenyis_constants() {
        // 2.343 and 2.850 times sqrt(k (k + 1) / 6 N).
        assert_close(critical_difference(3, 2), 2.343, 1e-3);
        assert_close(critical_difference(6, 28), 2.850 / 2.0, 1e-3);
    }

    #[test]
    fn nothing_but_ties_is_no_evidence() {
        assert_eq!(test(&vec![vec![0.0; 3]; 4]).unwrap().p_value, 1.0);
    }
}
