//! The designs of a chain that are worth verifying.

use super::risk::Surrogate;
use crate::network::{Design, is_cheaper};

/// The bands cover estimated risks from this share of the threshold up; the first takes all below.
const LOWEST: f64 = 0.7;
const BAND_WIDTH: f64 = 0.001;
const BANDS: usize = 400;

#[derive(Clone)]
pub(super) struct Finalist {
    pub design: Design,
    pub estimated_risk: f64,
}

/// The cheapest design seen in each narrow band of risk around the threshold. The estimate may be
/// a little off either way, so only verification can tell which band holds the boundary.
pub(super) struct Shortlist {
    bands: Vec<Option<Finalist>>,
    cost_to_beat: f64,
}

impl Shortlist {
    pub fn new(cost_to_beat: f64) -> Self {
        Self { bands: vec![None; BANDS], cost_to_beat }
    }

    #[inline]
    pub fn offer(&mut self, design: &Design, estimated_risk: f64, surrogate: &Surrogate) {
        let Some(band) = self
            .bands
            .get_mut(((estimated_risk / surrogate.threshold - LOWEST) / BAND_WIDTH) as usize)
        else {
            return;
        };
        let to_beat = band.as_ref().map_or(self.cost_to_beat, |held| held.design.cost());
        if is_cheaper(design.cost(), to_beat) && !surrogate.infeasible.contains(design.bits()) {
            *band = Some(Finalist { design: design.clone(), estimated_risk });
        }
    }

    pub fn into_finalists(self) -> impl Iterator<Item = Finalist> {
        self.bands.into_iter().flatten()
    }
}
