//! NGA's penalty, by which the paper's algorithms rank networks that fall short.

use crate::feasibility::Screen;
use crate::network::Design;
use crate::search::{Parameter, Range, Search};
use crate::{Problem, Stop};

/// The revision of the algorithms that have a penalty. In revision 1 the penalty depended on the
/// unit of cost.
pub(super) const PENALTY_REVISION: u32 = 2;

/// The penalty's weight; 1 is the weight remembered from Dengiz et al.
pub(super) const fn penalty_parameter(default: f64) -> Parameter {
    Parameter::new("penalty", Range::Positive, default)
}

/// The remembered penalty, (c_max * shortfall)^2, is a cost squared. So that it is a cost in any
/// unit, one c_max is taken as the top of the paper's range of costs.
const DEAREST_IN_THE_PAPER: f64 = 100.0;

pub(super) struct Penalty {
    least_reliability: f64,
    /// The penalty for a shortfall of 1.
    full: f64,
}

impl Penalty {
    pub fn new(problem: &Problem, weight: f64) -> Self {
        let dearest = problem.network().links().iter().map(|link| link.cost).fold(0.0, f64::max);
        // Free links would otherwise leave failure unpunished.
        let full = weight * if dearest > 0.0 { dearest * DEAREST_IN_THE_PAPER } else { 1.0 };
        Self { least_reliability: problem.least_reliability(), full }
    }

    /// cost + weight * 100 * c_max * (R0 - R)^2 where R < R0.
    #[inline]
    pub fn score(&self, design: &Design, reliability: f64) -> f64 {
        let shortfall = (self.least_reliability - reliability).max(0.0);
        design.cost() + self.full * shortfall * shortfall
    }

    /// One evaluation in a genetic algorithm: only a would-be best that passes the screens is
    /// sampled.
    pub fn score_sampling_improvements(
        &self,
        design: &Design,
        screen: &mut Screen,
        search: &mut Search,
    ) -> Result<f64, Stop> {
        search.count_evaluation()?;
        let reliability = if search.would_improve(design) && screen.passes(design) {
            search.test(design)?.reliability
        } else {
            screen.upper_bound(design)
        };
        Ok(self.score(design, reliability))
    }

    /// One evaluation in Kroese's CE or SDA: every connected candidate is sampled.
    pub fn score_sampling_all(
        &self,
        design: &Design,
        screen: &mut Screen,
        search: &mut Search,
    ) -> Result<f64, Stop> {
        search.count_evaluation()?;
        let reliability = if screen.is_connected(design) { search.measure(design)? } else { 0.0 };
        Ok(self.score(design, reliability))
    }
}
