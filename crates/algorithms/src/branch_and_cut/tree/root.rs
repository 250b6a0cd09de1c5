//! The root's bound, from a core of cheap links and the reduced costs of all the others.

use std::sync::Arc;

use crate::Rng;
use crate::branch_and_cut::context::Context;
use crate::branch_and_cut::cut_sum::Pairs;
use crate::branch_and_cut::cuts::cutting_planes::{self, Bounded, Patience};
use crate::branch_and_cut::lp::piecewise_risk::Reserve;
use crate::branch_and_cut::lp::pricing::Prices;
use crate::branch_and_cut::lp::programme::Programme;
use crate::branch_and_cut::lp::reduced_network::ReducedNetwork;
use crate::branch_and_cut::lp::relaxation::Relaxation;
use crate::branch_and_cut::lp::simplex::Simplex;
use crate::branch_and_cut::lp::subproblem::Subproblem;
use crate::deadline::Deadline;
use crate::network::{Components, strength};
use crate::reliability::Kernel;
use crate::sort::sort_by_number;

/// The first core has this many links at each node, beyond those that the node needs.
const SPARE_LINKS: usize = 4;

/// Rounds of separation between two pricings, which also drop the rows that have gone slack.
const ROUNDS_PER_PRICING: usize = 8;

/// The root is done after so many pricings that each raise the bound by less than this share.
const MOST_STALLS: usize = 3;
const LEAST_GAIN: f64 = 1e-5;

/// The tree is not begun with more free links than this.
const MOST_FREE_LINKS: usize = 30_000;

pub struct Root {
    /// The free links of this subproblem are the core.
    pub subproblem: Subproblem,
    /// The other free links, each with the least that it adds to `priced`.
    reserve: Vec<(usize, f64)>,
    /// The bound of the last pricing.
    priced: f64,
    per_node: usize,
    stalls: usize,
    rng: Rng,
}

impl Root {
    pub fn new(context: &Context, bound: f64) -> Self {
        let mut subproblem = Subproblem { bound, ..Subproblem::root(context.problem) };
        let reserve = subproblem.free.drain(..).map(|link| (link, 0.0)).collect();
        let nodes = context.problem.network().nodes();
        let per_node = 2 * context.counting.fewest_links / nodes + SPARE_LINKS;
        Self { subproblem, reserve, priced: 0.0, per_node, stalls: 0, rng: Rng::new(0) }
    }

    pub fn is_done(&self) -> bool {
        self.stalls >= MOST_STALLS
    }

    /// Raises the bound until it is done, passes `cutoff`, or time runs out.
    pub fn advance(&mut self, context: &Context, cutoff: f64, deadline: &Deadline) {
        let mut simplex = Simplex::default();
        if self.subproblem.free.is_empty() && !self.is_done() {
            self.widen(context);
        }
        while !self.is_done() && self.subproblem.bound <= cutoff && deadline.check().is_ok() {
            self.solve_and_price(context, &mut simplex, deadline);
        }
    }

    /// The tree's first subproblems, with every link that could be in a design within `cutoff`, unless
    /// those are too many or not all listed.
    pub fn trunks(&self, context: &Context, cutoff: f64) -> Option<Vec<Subproblem>> {
        let useful = self.reserve.iter().filter(|it| self.priced + it.1 <= cutoff).map(|it| it.0);
        let fits = self.subproblem.free.len() + useful.clone().count() <= MOST_FREE_LINKS;
        (fits && context.problem.unlisted().is_none()).then(|| {
            let mut whole = self.subproblem.clone();
            whole.free_more(context.problem.network(), useful);
            match context.credits.as_ref().and_then(|it| it.pairs) {
                Some(Pairs { credit: withheld, links_at_budget: Some(fewest_links) }) => vec![
                    Subproblem { fewest_links, ..whole.clone() },
                    Subproblem { withheld, ..whole },
                ],
                _ => vec![whole],
            }
        })
    }

    /// Takes each node's cheapest links for their strength into the core, and two spanning forests.
    fn widen(&mut self, context: &Context) {
        let (network, had_reserve) = (context.problem.network(), !self.reserve.is_empty());
        let enough = strength(context.limit / network.nodes() as f64).max(1.0);
        let value = |link: usize| context.costs[link] / context.strengths[link].min(enough);
        self.reserve.sort_by_cached_key(|&(link, _)| ((value(link) as f32).to_bits(), link));
        let mut degrees = vec![0; network.nodes()];
        let mut forests = [(); 2].map(|()| Components::new(network.nodes()));
        let is_taken = |&mut (link, _): &mut (usize, f64)| {
            let ends = network.links()[link].ends;
            ends.iter().for_each(|&end| degrees[end] += 1);
            forests.iter_mut().any(|forest| forest.count() > 1 && forest.join(ends))
                || ends.iter().any(|&end| degrees[end] <= self.per_node)
        };
        let taken = self.reserve.extract_if(.., is_taken).map(|(link, _)| link);
        self.subproblem.free_more(network, taken);
        self.per_node *= 2;
        if !had_reserve || (self.reserve.is_empty() && context.problem.unlisted().is_none()) {
            self.stalls = MOST_STALLS;
        }
    }

    fn omitted_links(&self, context: &Context) -> Reserve {
        let network = context.problem.network();
        if context.problem.unlisted().is_some() {
            let count = self.reserve.len() + network.nodes().pow(2);
            return Reserve { count, best: context.best_link };
        }
        let outside = self.reserve.iter().map(|&(link, _)| network.links()[link].unreliability());
        Reserve { count: self.reserve.len(), best: outside.fold(1.0, f64::min) }
    }

    fn solve_and_price(&mut self, context: &Context, simplex: &mut Simplex, deadline: &Deadline) {
        let network = context.problem.network();
        let reserve = self.omitted_links(context);
        let reduced = ReducedNetwork::new(network, &self.subproblem, &mut Kernel::listing());
        let limit = context.limit - reduced.reduced_away;
        let relaxation = if limit > 0.0 {
            Relaxation::new(context, &self.subproblem, &reduced, [limit; 2], reserve)
        } else {
            None
        };
        let Some(relaxation) = relaxation else {
            self.subproblem.bound = f64::INFINITY;
            return;
        };
        let mut programme = Programme::new(&relaxation, simplex);
        let patience = Patience::of(ROUNDS_PER_PRICING, 0.0);
        let Bounded { dual, pool, is_settled, .. } =
            cutting_planes::solve(&mut programme, f64::MAX, patience, &mut self.rng, deadline);
        if dual.value == f64::INFINITY {
            self.widen(context);
            return;
        }
        let prices = Prices::new(&programme, &dual, strength(reserve.best));
        for (link, reduced_cost) in &mut self.reserve {
            *reduced_cost = prices.reduced_cost(&network.links()[*link], context.costs[*link]);
        }
        let below: f64 = self.reserve.iter().map(|it| it.1.min(0.0)).sum();
        let unlisted =
            context.problem.unlisted().map_or(0.0, |it| prices.savings_of(it, context.unit));
        let (basis, before) = (programme.simplex.basis(), self.priced);
        self.priced = context.cost_of(&self.subproblem.chosen) + dual.value + below + unlisted;
        (self.subproblem.pool, self.subproblem.basis) = (Arc::new(pool), basis);
        self.subproblem.bound = self.subproblem.bound.max(self.priced);
        if below < 0.0 {
            self.admit_cheapest(context);
        } else if is_settled {
            self.stalls = MOST_STALLS;
        } else if self.priced < before * (1.0 + LEAST_GAIN) && deadline.check().is_ok() {
            self.stalls += 1;
        }
    }

    /// Takes each node's best few links with negative reduced costs into the core.
    fn admit_cheapest(&mut self, context: &Context) {
        let network = context.problem.network();
        let mut negative: Vec<_> = self.reserve.extract_if(.., |it| it.1 < 0.0).collect();
        sort_by_number(&mut negative, |it| it.1);
        let mut degrees = vec![0; network.nodes()];
        let is_taken = |&mut (link, _): &mut (usize, f64)| {
            let ends = network.links()[link].ends;
            let has_room = ends.iter().all(|&end| degrees[end] < SPARE_LINKS);
            ends.iter().for_each(|&end| degrees[end] += usize::from(has_room));
            has_room
        };
        self.subproblem.free_more(network, negative.extract_if(.., is_taken).map(|it| it.0));
        self.reserve.extend(negative);
    }
}
