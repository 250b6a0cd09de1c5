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
    Parameter::new("penalty", Range::Positive, default).tuned_on_log_scale(0.1, 1000.0)
}

/// The remembered penalty, (c_max * shortfall)^2, is a cost squared. So that it is a cost in any
/// unit, one c_max is taken as the top of the paper's range of costs.
const DEAREST_IN_THE_PAPER: f64 = 100.0;

/// Under a budget, the logarithm of an unreliability counts down to minus this.
const LOG_RANGE: f64 = 100.0;

/// A design that overruns its budget by more than this share is not sampled, and counts as always down.
const HOPELESS_OVERRUN: f64 = 1.0;

/// An overrun counts up to this many budgets, which keeps every score finite.
const MOST_OVERRUN: f64 = 1e9;

pub(super) struct Penalty {
    weight: f64,
    /// Under a budget, this is the overrun of the whole candidate network.
    whole_overrun: f64,
    least_reliability: f64,
    /// The penalty for a shortfall of 1.
    full: f64,
}

impl Penalty {
    pub fn new(problem: &Problem, weight: f64) -> Self {
        let dearest = problem.network().links().iter().map(|link| link.cost).fold(0.0, f64::max);
        // Free links would otherwise leave failure unpunished.
        let full = weight * if dearest > 0.0 { dearest * DEAREST_IN_THE_PAPER } else { 1.0 };
        let whole_overrun =
            problem.overrun(problem.network().links().iter().map(|link| link.cost).sum());
        Self { weight, whole_overrun, least_reliability: problem.least_reliability(), full }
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
        if search.problem().budget().is_some() {
            return self.score_under_budget(design, screen, search, true);
        }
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
        if search.problem().budget().is_some() {
            return self.score_under_budget(design, screen, search, false);
        }
        let reliability = if screen.is_connected(design) { search.measure(design)? } else { 0.0 };
        Ok(self.score(design, reliability))
    }

    /// ln(unreliability * (1 + weight * 100 * overrun^2)), shifted to be positive. Reliability is now the
    /// objective, so every algorithm estimates it for every candidate that matters.
    ///
    /// A design in pieces counts as overrunning more than the whole network does, and the more pieces the
    /// more. Otherwise all such designs would tie, and lead nowhere.
    #[inline(never)]
    pub fn score_under_budget(
        &self,
        design: &Design,
        screen: &mut Screen,
        search: &mut Search,
        skips_known: bool,
    ) -> Result<f64, Stop> {
        let overrun = match screen.count_parts(design) {
            1 => search.problem().overrun(design.cost()).min(MOST_OVERRUN),
            parts => self.whole_overrun.min(MOST_OVERRUN) + parts as f64,
        };
        let penalty = libm::log1p(self.weight * DEAREST_IN_THE_PAPER * overrun * overrun);
        if overrun > HOPELESS_OVERRUN {
            return Ok(LOG_RANGE + penalty);
        }
        let rated = search.rate(design, skips_known)?;
        // Samples without a failure do not show that the design never fails.
        let least = if rated.is_exact || rated.unreliability > 0.0 {
            0.0
        } else {
            0.5 / search.settings().samples as f64
        };
        Ok((LOG_RANGE + libm::log(rated.unreliability.max(least))).max(0.0) + penalty)
    }
}
