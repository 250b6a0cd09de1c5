//! Random draws that a seed fixes on every platform and in every release.
//!
//! `rand` may change how it maps bits to ranges, so those few mappings are spelled out here.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng as _, SeedableRng};

/// A seeded xoshiro256++ generator.
#[derive(Clone, Debug)]
pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    /// The generator that `seed` names.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A whole number below `bound`, biased by at most `bound` / 2^64.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// Puts `items` in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// A number in [0, 1).
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Returns true with this probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// An exponential variate of mean 1.
    pub(crate) fn exponential(&mut self) -> f64 {
        -libm::log(1.0 - self.unit())
    }

    #[inline]
    pub(crate) fn choose<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    /// An index drawn in proportion to the weights whose running sums are given, or `None` if
    /// they are all zero.
    #[inline]
    pub(crate) fn weighted(&mut self, running_sums: &[f64]) -> Option<usize> {
        let total = running_sums.last().copied().filter(|&total| total > 0.0)?;
        // Subnormal totals can round the product up to the total itself.
        let point = (self.unit() * total).min(f64::from_bits(total.to_bits() - 1));
        // Counting has no branch to mispredict, which beats bisection on short lists.
        Some(match running_sums.len() {
            ..=64 => running_sums.iter().filter(|&&sum| sum <= point).count(),
            _ => running_sums.partition_point(|&sum| sum <= point),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weighted_draws_follow_their_weights_and_skip_zeros() {
        let mut rng = Rng::new(1);
        let mut counts = [0; 4];
        for _ in 0..40_000 {
            counts[rng.weighted(&[1.0, 1.0, 4.0, 4.0]).unwrap()] += 1;
        }
        assert_eq!((counts[1], counts[3]), (0, 0));
        assert!((9_600..10_400).contains(&counts[0]), "{counts:?}");
        assert_eq!(rng.weighted(&[0.0, 0.0]), None);
        assert!((0..100).all(|_| rng.weighted(&[0.0, 5e-324, 5e-324]) == Some(1)));
    }
}
