//! Bounds for a service, from a problem of reliability that every feasible design solves too.
//!
//! That problem has a root behind the sources. Its terminals are the root and the sites that cannot be left out. The
//! sites and the sources never fail in it. docs/proofs.md gives the reasons, under "A service".

use std::sync::Arc;

use super::tolerances::widened;
use crate::network::{Measure, Side, strength};
use crate::{Link, Problem, Unlisted};

/// What the sites ask of each cut.
pub(crate) struct Demands<'a> {
    /// The problem with the service.
    pub problem: &'a Problem,
    /// The problem of reliability. Its first links are those of the other, and its last node is the root.
    pub rooted: Problem,
    /// The most risk that a feasible design has in it.
    pub(super) limit: f64,
    /// Each site that is no source, with its own limit on the risk. For a mean, it has its share of the weight instead.
    sites: Vec<(usize, f64)>,
}

impl<'a> Demands<'a> {
    /// Returns `None` if the problem has no service.
    pub fn of(problem: &'a Problem) -> Option<Self> {
        let (network, is_mean) = (problem.network(), problem.measure() == Measure::Mean);
        let service = network.model().service.as_ref()?;
        let shares = service.sites.iter().zip(problem.shares_of_sites());
        let sites: Vec<_> = (shares.filter(|(site, _)| !service.is_source(site.node)))
            .map(|(site, share)| {
                (site.node, if is_mean { share } else { problem.risk_limit_of(site) })
            })
            .collect();
        let limits = sites.iter().map(|&(node, value)| (node, limit_for(problem, node, value)));
        let (mut terminals, limits): (Vec<_>, Vec<_>) =
            limits.filter(|it| it.1.is_finite()).unzip();
        terminals.extend(&service.sources);
        // If each site is served with its own probability, all of them are with at least the product (Harris 1960).
        let limit = limits.iter().sum::<f64>().max(f64::EPSILON);
        let rooted = network.rooted(terminals, |node| !network.model().is_terminal(node));
        let mut rooted =
            Problem::untargeted(rooted).reaching(libm::exp(-limit) * (1.0 - 2.0 * f64::EPSILON));
        if problem.unlisted().is_some() {
            rooted = rooted.with_unlisted(Arc::new(WithRoot(problem.clone())));
        }
        Some(Self { problem, rooted, limit, sites })
    }

    fn root(&self) -> usize {
        self.problem.network().nodes()
    }

    /// The most risk that the links of a cut may have. It is infinite if the sites behind it can be left out.
    pub(super) fn limit_across(&self, side: &Side) -> f64 {
        let behind = self.sites.iter().filter(|site| side.separates([site.0, self.root()]));
        match self.problem.measure() {
            Measure::Mean => limit_for(self.problem, self.root(), behind.map(|site| site.1).sum()),
            _ => behind
                .map(|&(node, it)| limit_for(self.problem, node, it))
                .fold(f64::INFINITY, f64::min),
        }
    }

    /// Groups of terminals, each with the limit that a search for weak cuts between them should go by. Sites whose
    /// limits are within a factor of e share a group. A mean also has one for the cuts that part many sites.
    pub(super) fn tiers(&self) -> Vec<(f64, Vec<usize>)> {
        let limits = self.sites.iter().map(|&(node, it)| (limit_for(self.problem, node, it), node));
        let mut limits: Vec<_> = limits.filter(|it| it.0.is_finite()).collect();
        limits.sort_by_key(|it| it.0.to_bits());
        let with_root =
            |sites: &mut dyn Iterator<Item = usize>| sites.chain([self.root()]).collect();
        let is_alike = |one: &(f64, usize), next: &(f64, usize)| {
            strength(one.0).floor() == strength(next.0).floor()
        };
        let tier = |tier: &[(f64, usize)]| (tier[0].0, with_root(&mut tier.iter().map(|it| it.1)));
        let of_all = self.problem.is_for_mean().then(|| {
            (
                limit_for(self.problem, self.root(), 1.0),
                with_root(&mut self.sites.iter().map(|it| it.0)),
            )
        });
        limits.chunk_by(is_alike).map(tier).chain(of_all).collect()
    }

    /// Those of the rooted problem's links that the other problem has.
    pub(super) fn own_links(&self, links: &[usize]) -> Vec<usize> {
        links.iter().copied().filter(|&link| link < self.problem.network().links().len()).collect()
    }
}

/// The most risk of a cut that has `node` behind it, given that site's own limit. For a mean, `value` is the
/// share of the weight behind the cut.
fn limit_for(problem: &Problem, node: usize, value: f64) -> f64 {
    if !problem.is_for_mean() {
        return widened(value, -libm::log(problem.network().model().reliability_of(node)));
    }
    let down = -libm::expm1(-widened(problem.risk_limit(), problem.terminal_risk())) / value;
    // Near 1 the logarithm would magnify rounding.
    if down < MOST_CUT_PROBABILITY { -libm::log1p(-down) } else { f64::INFINITY }
}

const MOST_CUT_PROBABILITY: f64 = 0.999_999;

/// The unlisted links of a problem, for the same problem with a root. The root stands at the first source.
#[derive(Debug)]
struct WithRoot(Problem);

impl Unlisted for WithRoot {
    fn links_at(&self, node: usize, cost: f64) -> Vec<Link> {
        let unlisted = self.0.unlisted().filter(|_| node < self.0.network().nodes());
        unlisted.map_or_else(Vec::new, |it| it.links_at(node, cost))
    }

    fn places(&self) -> Option<(Vec<[f64; 3]>, f64)> {
        let (mut places, allowance) = self.0.unlisted()?.places()?;
        places.push(places[self.0.network().model().sources()[0]]);
        Some((places, allowance))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Settings;
    use crate::branch_and_cut::BranchAndCut;
    use crate::deadline::Deadline;
    use crate::network::is_cheaper;
    use crate::testing::{any_service_problem, quick};

    proptest! {
        #![proptest_config(quick(400))]
        /// No first design can hide a wrong rule here.
        #[test]
        fn every_bound_holds_and_the_tree_alone_finds_the_optimum((problem, optimum) in any_service_problem()) {
            let (demands, settings) = (Demands::of(&problem).unwrap(), Settings::new(1));
            let (mut proof, never) = (BranchAndCut::for_service(&demands, &settings), Deadline::default());
            let least = optimum.unwrap_or(f64::INFINITY);
            proof.bound_quickly(&never, 1.0);
            proof.bound_root(&never);
            prop_assert!(!is_cheaper(least, proof.lower_bound()));
            proof.explore(u64::MAX, &never);
            prop_assert_eq!(proof.found.map(|it| it.cost), optimum);
        }
    }
}
