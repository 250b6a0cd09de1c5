//! Random lengths for links, so that shortest paths vary.

use super::candidates::CandidateLists;
use crate::{Network, Rng};

/// Costs are raised at random by up to one of these shares.
const SHARES: [f64; 5] = [0.001, 0.001, 0.05, 0.2, 1.5];

/// A link of typical unreliability is charged one of these shares of the spread of costs.
const CHARGES: [f64; 5] = [0.0, 0.0, 0.01, 0.1, 1.0];

pub struct Noise {
    share: f64,
    /// It fixes each link's draw, which then need not be stored.
    key: u64,
    /// What a unit of unreliability adds to a length.
    charge: f64,
}

impl Noise {
    pub fn draw(candidates: &CandidateLists, rng: &mut Rng) -> Self {
        let unit = candidates.cost_spread / candidates.unreliability.max(f64::EPSILON);
        let (share, charge) = (SHARES[rng.below(SHARES.len())], CHARGES[rng.below(CHARGES.len())]);
        Self { share, key: rng.bits() | 1, charge: charge * unit }
    }

    /// It is infinite if the link never works.
    #[inline]
    pub fn length(&self, network: &Network, index: usize) -> f64 {
        let (link, draw) = (
            &network.links()[index],
            (index as u64 + 1).wrapping_mul(self.key) as f64 / u64::MAX as f64,
        );
        link.price() * (1.0 + self.share * draw) + self.charge * link.unreliability()
    }
}
