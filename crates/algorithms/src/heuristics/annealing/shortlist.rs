//! The designs of a chain that are worth verifying.

use super::landscape::Landscape;
use crate::network::{Design, is_cheaper};

/// The bands cover estimated risks from this share of the threshold up; the first takes all below.
const LOWEST: f64 = 0.7;
const BAND_WIDTH: f64 = 0.001;
const BANDS: usize = 400;

/// Under a budget, a chain keeps this many designs.
const FINALISTS_FOR_BUDGET: usize = 16;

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
    pub fn offer(&mut self, design: &Design, estimated_risk: f64, landscape: Landscape) {
        let Landscape { problem, surrogate, .. } = landscape;
        if problem.budget().is_some() {
            if problem.affords(design.cost()) {
                self.offer_for_budget(design, estimated_risk);
            }
            return;
        }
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

    /// Under a budget, the list holds the designs of least estimated risk.
    fn offer_for_budget(&mut self, design: &Design, estimated_risk: f64) {
        let places = &mut self.bands[..FINALISTS_FOR_BUDGET];
        let risk_of =
            |place: &Option<Finalist>| place.as_ref().map_or(f64::INFINITY, |it| it.estimated_risk);
        let rank = places.partition_point(|place| risk_of(place) <= estimated_risk);
        if rank < places.len()
            && !places.iter().flatten().any(|it| it.design.bits() == design.bits())
        {
            places[rank..].rotate_right(1);
            places[rank] = Some(Finalist { design: design.clone(), estimated_risk });
        }
    }

    pub fn into_finalists(self) -> impl Iterator<Item = Finalist> {
        self.bands.into_iter().flatten()
    }
}
