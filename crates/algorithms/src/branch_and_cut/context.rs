//! What all the subproblems of a search share.

use super::cost_unit::CostUnit;
use super::counting::Counting;
use super::cut_sum::Credits;
use super::service::Demands;
use super::tolerances::{generous_limit, understated};
use crate::feasibility::exact_standing;
use crate::network::Side;
use crate::reliability::{Exact, GateTable, OutOfReach, Reliability, System};
use crate::sort::sort_by_number;
use crate::{Link, Problem};

/// The typical cost is the median of about this many.
const COSTS_SAMPLED: usize = 1000;

pub(super) struct Context<'a> {
    /// For a service, this is the rooted problem of its `demands`.
    pub problem: &'a Problem,
    pub demands: Option<&'a Demands<'a>>,
    /// The most risk that a design may have.
    pub limit: f64,
    pub unit: CostUnit,
    pub counting: Counting,
    /// The unreliability of the most reliable link. Those of a service's root do not count.
    pub best_link: f64,
    pub credits: Option<Credits>,
    /// It is `None` if there are no junctions, no risk groups and no service.
    pub gates: Option<GateTable>,
    /// Each link's cost in the problem's own unit, and each link's strength.
    pub costs: Vec<f64>,
    pub strengths: Vec<f64>,
    pub typical_cost: f64,
}

impl<'a> Context<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (counting, mut unit) = (Counting::new(problem), CostUnit::of(problem.network()));
        unit.divides_costs &= problem.unlisted().is_none();
        let (links, model) = (problem.network().links(), problem.network().model());
        let costs: Vec<_> = links.iter().map(|link| unit.measure(link)).collect();
        let sample = costs.iter().step_by(1 + costs.len() / COSTS_SAMPLED);
        let mut sample: Vec<_> = sample.copied().filter(|&cost| cost > 0.0).collect();
        sort_by_number(&mut sample, |&it| it);
        Self {
            problem,
            demands: None,
            limit: generous_limit(problem),
            unit,
            credits: Credits::new(problem, &counting).filter(|_| !model.has_junctions()),
            gates: (!model.is_plain()).then(|| GateTable::new(&System::of(problem.network()))),
            best_link: counting.best,
            counting,
            costs,
            strengths: links.iter().map(Link::strength).collect(),
            typical_cost: sample.get(sample.len() / 2).copied().unwrap_or(1.0),
        }
    }

    pub fn for_service(demands: &'a Demands<'a>) -> Self {
        let gates = Some(GateTable::new(&System::of(demands.rooted.network())));
        let links = demands.problem.network().links().iter();
        let best_link = understated(links.map(Link::unreliability).fold(1.0, f64::min));
        Self {
            demands: Some(demands),
            limit: demands.limit,
            gates,
            best_link,
            ..Self::new(&demands.rooted)
        }
    }

    /// The problem that a design has to solve.
    pub fn asked(&self) -> &'a Problem {
        self.demands.map_or(self.problem, |demands| demands.problem)
    }

    /// The exact standing of a design in that problem.
    #[inline]
    pub fn standing(&self, exact: &mut Exact, links: &[usize]) -> Result<Reliability, OutOfReach> {
        match self.demands {
            None => exact.of_links(self.problem.network(), links),
            Some(demands) => exact_standing(demands.problem, exact, &demands.own_links(links)),
        }
    }

    /// The most risk that the links of a cut between terminals may have.
    pub fn limit_across(&self, side: &Side) -> f64 {
        self.demands.map_or(self.limit, |demands| demands.limit_across(side))
    }

    pub fn cost_of(&self, links: &[usize]) -> f64 {
        links.iter().fold(0.0, |sum, &link| sum + self.costs[link])
    }

    /// What a design pays for a link beyond the built ones. It is infinite if the link never works.
    pub fn price(&self, link: usize) -> f64 {
        let own = &self.problem.network().links()[link];
        if own.is_choice() { self.costs[link] } else { own.price() }
    }

    /// A subproblem whose bound is above this holds nothing cheaper than `best_cost`.
    pub fn cutoff(&self, best_cost: f64) -> f64 {
        let unit_less_rounding =
            f64::from(self.unit.divides_costs) * (1.0 - 1e-6) - 2e-15 * best_cost;
        let step = if unit_less_rounding > 0.0 {
            unit_less_rounding
        } else {
            (1e-11 * best_cost).max(f64::MIN_POSITIVE)
        };
        if best_cost.is_finite() { best_cost - step } else { f64::MAX }
    }
}
