//! The cheap checks that come before sampling, and the penalty for networks that fall short.

use crate::Problem;
use crate::network::{Components, Design};
use crate::reliability::bound::UpperBound;
use crate::search::{Deadline, Parameter, Range, Search, Stop};

/// The weight of NGA's penalty; 1 is the weight remembered from Dengiz et al.
pub(crate) const fn penalty_parameter(default: f64) -> Parameter {
    Parameter::new("penalty", Range::Positive, default)
}

pub(crate) struct Screen<'a> {
    problem: &'a Problem,
    bound: UpperBound,
    components: Components,
    /// The penalty for a shortfall of 1.
    full_penalty: f64,
    deadline: Deadline,
}

impl<'a> Screen<'a> {
    pub fn new(search: &Search<'a>, penalty_weight: f64) -> Self {
        Self {
            deadline: search.deadline().clone(),
            ..Self::unhurried(search.problem(), penalty_weight)
        }
    }

    /// A screen with no clock.
    pub fn unhurried(problem: &'a Problem, penalty_weight: f64) -> Self {
        let network = problem.network();
        let dearest = network.links().iter().map(|link| link.cost).fold(0.0, f64::max);
        Self {
            problem,
            bound: UpperBound::new(network),
            components: Components::default(),
            deadline: Deadline::default(),
            // Free links would otherwise leave failure unpunished.
            full_penalty: penalty_weight * if dearest > 0.0 { dearest * dearest } else { 1.0 },
        }
    }

    /// Ends a loop that adds links until the screens pass, which on a huge design can outlast the
    /// time limit. The run itself ends at its next evaluation.
    #[inline]
    pub fn is_out_of_time(&self, design: &Design) -> bool {
        design.links().len() > 1000 && self.deadline.check().is_err()
    }

    pub fn is_connected(&mut self, design: &Design) -> bool {
        let network = self.problem.network();
        self.components.connect(network.nodes(), network.select(design.links()))
    }

    /// The stand-in for two-connectivity, given that the network is connected: no degree below 2.
    pub fn has_enough_degree(&self, design: &Design) -> bool {
        !(0..design.degrees().len()).any(|node| design.is_underlinked(self.problem, node))
    }

    /// Whether Jan's bound reaches the target.
    #[inline]
    pub fn bound_admits(&mut self, design: &Design) -> bool {
        self.problem.is_met_by(self.bound.published(self.problem.network(), design))
    }

    /// The same, for callers that no leaf rule protects from the bound's blindness to leaves.
    #[inline]
    pub fn sharpened_bound_admits(&mut self, design: &Design) -> bool {
        self.problem.is_met_by(self.bound.sharpened(self.problem.network(), design))
    }

    pub fn passes(&mut self, design: &Design) -> bool {
        self.has_enough_degree(design) && self.bound_admits(design) && self.is_connected(design)
    }

    /// cost + weight * (c_max * (R0 - R))^2 where R < R0.
    #[inline]
    pub fn penalised(&self, design: &Design, reliability: f64) -> f64 {
        let shortfall = (self.problem.least_reliability() - reliability).max(0.0);
        design.cost() + self.full_penalty * shortfall * shortfall
    }

    /// The penalised cost with no estimate: R is 0 if disconnected, else Jan's bound.
    pub fn penalised_by_bound(&mut self, design: &Design) -> f64 {
        let connected = self.is_connected(design);
        let bound =
            if connected { self.bound.sharpened(self.problem.network(), design) } else { 0.0 };
        self.penalised(design, bound)
    }

    /// The genetic algorithms' evaluation: only a would-be best that passes is sampled.
    pub fn evaluate_sparingly(
        &mut self,
        design: &Design,
        search: &mut Search,
    ) -> Result<f64, Stop> {
        search.count_evaluation()?;
        if search.would_improve(design) && self.passes(design) {
            Ok(self.penalised(design, search.test(design)?.reliability))
        } else {
            Ok(self.penalised_by_bound(design))
        }
    }

    /// The evaluation of Kroese's CE and SDA: every connected candidate is sampled.
    pub fn evaluate_fully(&mut self, design: &Design, search: &mut Search) -> Result<f64, Stop> {
        search.count_evaluation()?;
        let reliability = if self.is_connected(design) { search.evaluate(design)? } else { 0.0 };
        Ok(self.penalised(design, reliability))
    }
}
