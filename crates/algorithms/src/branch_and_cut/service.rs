//! Bounds for a service, from a problem of reliability that every feasible design solves too.
//!
//! That problem has a root behind the sources. Its terminals are the root and the sites that cannot be left out. The
//! sites and the sources never fail in it. docs/proofs.md gives the reasons, under "A service".

use std::sync::Arc;

use super::tolerances::widened;
use crate::network::{Side, strength};
use crate::sort::sort_by_number;
use crate::{Link, Problem, Site, Unlisted};

/// A cut that may fail more often than this has no limit, since the logarithm would magnify rounding.
const MOST_CUT_PROBABILITY: f64 = 0.999_999;

/// What the sites ask of each cut.
pub(crate) struct Demands<'a> {
    /// The problem with the service.
    pub problem: &'a Problem,
    /// The problem of reliability. Its first links are those of the other, and its last node is the root.
    pub rooted: Problem,
    /// The most risk that a feasible design has in it.
    pub(super) limit: f64,
    /// The sites that are no sources.
    sites: Vec<Demand>,
}

struct Demand {
    node: usize,
    /// Its share of the weight.
    share: f64,
    /// The most risk that it may have. It is infinite if the site can be left out.
    limit: f64,
}

impl<'a> Demands<'a> {
    /// Returns `None` if the problem has no service.
    pub fn of(problem: &'a Problem) -> Option<Self> {
        let (network, model) = (problem.network(), problem.network().model());
        let service = model.service.as_ref()?;
        let demand = |(site, share): (&Site, f64)| {
            let own = || {
                widened(
                    problem.risk_limit_of(site),
                    -libm::log(model.reliability_of_site(site.node)),
                )
            };
            let limit = if problem.is_for_mean() { limit_for_share(problem, share) } else { own() };
            Demand { node: site.node, share, limit }
        };
        let mut sites: Vec<_> =
            service.sites.iter().zip(problem.shares_of_sites()).map(demand).collect();
        sites.retain(|site| !service.is_source(site.node));
        sort_by_number(&mut sites, |site| site.limit);
        let needed = sites.iter().filter(|site| site.limit.is_finite());
        // If each site is served with its own probability, all of them are with at least the product (Harris 1960).
        let limit = needed.clone().map(|site| site.limit).sum::<f64>().max(f64::EPSILON);
        let terminals = needed.map(|site| site.node).chain(service.sources.iter().copied());
        let rooted = network.rooted(terminals.collect(), |node| !model.is_terminal(node));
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

    /// The sites that cannot be left out, the strictest first.
    fn needed(&self) -> &[Demand] {
        &self.sites[..self.sites.partition_point(|site| site.limit.is_finite())]
    }

    /// The most risk that any cut may have which parts a terminal from all the sources.
    pub(super) fn loosest_limit(&self) -> f64 {
        self.needed().last().map_or(f64::INFINITY, |site| site.limit)
    }

    /// The most risk that the links of a cut may have. It is infinite if the sites behind it can be left out.
    pub(super) fn limit_across(&self, side: &Side) -> f64 {
        let mut behind = self.sites.iter().filter(|site| side.separates([site.node, self.root()]));
        if self.problem.is_for_mean() {
            return limit_for_share(self.problem, behind.map(|site| site.share).sum());
        }
        behind.next().map_or(f64::INFINITY, |strictest| strictest.limit)
    }

    /// Groups of terminals, each with the limit that a search for weak cuts between them should go by. Sites whose
    /// limits are within a factor of e share a group. A mean also has one for the cuts that part many sites.
    pub(super) fn tiers(&self) -> Vec<(f64, Vec<usize>)> {
        let with_root =
            |sites: &[Demand]| sites.iter().map(|it| it.node).chain([self.root()]).collect();
        let is_alike = |one: &Demand, next: &Demand| {
            strength(one.limit).floor() == strength(next.limit).floor()
        };
        let tiers = self.needed().chunk_by(is_alike).map(|tier| (tier[0].limit, with_root(tier)));
        let of_all = || (limit_for_share(self.problem, 1.0), with_root(&self.sites));
        tiers.chain(self.problem.is_for_mean().then(of_all)).collect()
    }

    /// Those of the rooted problem's links that the other problem has.
    pub(super) fn own_links(&self, links: &[usize]) -> Vec<usize> {
        links.iter().copied().filter(|&link| link < self.problem.network().links().len()).collect()
    }
}

/// For a mean, the most risk of a cut that has this share of the weight behind it.
fn limit_for_share(problem: &Problem, share: f64) -> f64 {
    let down = -libm::expm1(-widened(problem.risk_limit(), problem.terminal_risk())) / share;
    if (0.0..MOST_CUT_PROBABILITY).contains(&down) { -libm::log1p(-down) } else { f64::INFINITY }
}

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
