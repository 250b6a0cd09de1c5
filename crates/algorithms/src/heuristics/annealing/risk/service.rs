//! The risk of a design for a service: that of its worst sites, or the sites' mean.

use super::site_cuts::{OwnRisks, SiteCuts, probability};
use crate::heuristics::annealing::moves::{CurrentDesign, Move};
use crate::network::{Incidence, Measure};
use crate::reliability::{Connection, Reliability};
use crate::{Link, Problem};

/// No risk counts as more than this, so that sums stay finite.
const MOST_RISK: f64 = 30.0;

/// Once a node or a risk group is down, only cuts of up to so many links are counted.
const LARGEST_CUT_AFTER_GATE: usize = 2;

/// An estimate takes down only so many nodes, and as many groups, that it visits about this many nodes for each kind.
/// It takes down at least a few.
const MOST_GATE_WORK: usize = 300_000;
const FEW_GATES: usize = 20;

/// What the sites are promised, and what can fail, for all the candidate links.
#[derive(Clone)]
pub struct Promises {
    is_mean: bool,
    /// What each site's risk is multiplied by, and 0 for the other nodes. For a mean, it is the site's share of the
    /// weight. Otherwise it is the problem's limit on the risk divided by the site's.
    factors: Vec<f64>,
    sum_of_factors: f64,
    /// The sources do not count as sites here, since no design changes their availability.
    is_site: Vec<bool>,
    site_count: usize,
    /// The links from the root to the sources, which are numbered after the problem's own.
    from_root: Vec<Incidence>,
    of_links: Vec<f64>,
    /// Each link's risk together with that of its groups.
    with_groups: Vec<f64>,
    of_nodes: Vec<f64>,
    /// The probability that each risk group is down, and the groups of each link.
    groups: Vec<f64>,
    groups_of: Vec<Vec<usize>>,
}

impl Promises {
    /// Returns `None` if the problem has no service.
    pub fn of(problem: &Problem) -> Option<Self> {
        let (network, is_mean) = (problem.network(), problem.measure() == Measure::Mean);
        let (model, links) = (network.model(), network.links());
        let sources = &model.service.as_ref()?.sources;
        let (mut factors, mut is_site) =
            (vec![0.0; network.nodes() + 1], vec![false; network.nodes() + 1]);
        for (site, share) in problem.sites().iter().zip(problem.shares_of_sites()) {
            is_site[site.node] = !model.is_source(site.node);
            let factor =
                if is_mean { share } else { problem.risk_limit() / problem.risk_limit_of(site) };
            factors[site.node] = if is_site[site.node] { factor } else { 0.0 };
        }
        let risk = |reliability: Reliability| reliability.risk().min(MOST_RISK);
        let of_link = |link: &Link| risk(Connection::from(link).reliability);
        let of_links: Vec<_> =
            links.iter().map(of_link).chain(sources.iter().map(|_| 0.0)).collect();
        let (mut with_groups, mut groups_of) = (of_links.clone(), vec![Vec::new(); of_links.len()]);
        for (index, group) in model.risk_groups.iter().enumerate() {
            for &link in &group.links {
                with_groups[link] += risk(Reliability::of(group.reliability));
                groups_of[link].push(index);
            }
        }
        let mut of_nodes: Vec<_> =
            model.node_reliabilities.iter().map(|&it| risk(Reliability::of(it))).collect();
        of_nodes.extend((!of_nodes.is_empty()).then_some(0.0));
        let from_root = sources
            .iter()
            .zip(links.len()..)
            .map(|(&neighbour, link)| Incidence { neighbour, link });
        Some(Self {
            is_mean,
            site_count: is_site.iter().filter(|&&is| is).count(),
            sum_of_factors: factors.iter().sum(),
            factors,
            is_site,
            from_root: from_root.collect(),
            of_links,
            with_groups,
            of_nodes,
            groups: model.risk_groups.iter().map(|group| 1.0 - group.reliability).collect(),
            groups_of,
        })
    }

    fn has_gates(&self) -> bool {
        !(self.of_nodes.is_empty() && self.groups.is_empty())
    }
}

pub struct ServiceRisk<'a> {
    promises: &'a Promises,
    threshold: f64,
    largest_cut: usize,
    /// The cuts of the design, and of what is left of it when a gate is down.
    pub(super) whole: SiteCuts,
    after_gate: SiteCuts,
    /// For each node, its risk in `after_gate`, and for each rank in `whole`, what the gates add.
    by_node: Vec<f64>,
    of_gates: Vec<f64>,
}

impl<'a> ServiceRisk<'a> {
    pub fn new(promises: &'a Promises, threshold: f64, largest_cut: usize) -> Self {
        let (whole, after_gate, of_gates) = Default::default();
        let by_node = vec![0.0; promises.factors.len()];
        Self { promises, threshold, largest_cut, whole, after_gate, by_node, of_gates }
    }

    /// Returns `None` if a site that has a target is not joined to a source.
    pub fn risk(&mut self, state: &CurrentDesign) -> Option<f64> {
        let of_links = self.risk_without_gates(state)?;
        if !self.promises.has_gates() {
            return Some(of_links);
        }
        self.add_gates(&state.around);
        self.combined(&state.around)
    }

    /// A quick and low guess at the risk after `change`.
    pub fn least_risk(&mut self, state: &mut CurrentDesign, change: &Move) -> f64 {
        state.try_out(change, true);
        let ends = change.steps().iter().flat_map(|step| state.network.links()[step.0].ends);
        let weakest = ends.map(|end| self.promises.factors[end] * self.of_star(&state.around[end]));
        let mut least = self.of_excess(weakest.fold(0.0, f64::max));
        if self.promises.has_gates() && least <= self.threshold {
            least = self.risk_without_gates(state).unwrap_or(f64::INFINITY);
        }
        state.try_out(change, false);
        least
    }

    fn risk_without_gates(&mut self, state: &CurrentDesign) -> Option<f64> {
        let Promises { from_root, of_links, of_nodes, .. } = self.promises;
        let own_risks = OwnRisks { of_links, of_nodes };
        self.whole.walk((&state.around, from_root), |_, _| true, &own_risks, self.largest_cut);
        self.combined(&state.around)
    }

    /// Takes down each risk group in turn, and each node at which cycles cross.
    fn add_gates(&mut self, around: &[Vec<Incidence>]) {
        let Promises { from_root, with_groups, of_nodes, groups, groups_of, .. } = self.promises;
        let Self { whole, after_gate, by_node, of_gates, .. } = self;
        let (tree, own_risks) = (&whole.cuts.tree, OwnRisks { of_links: with_groups, of_nodes });
        of_gates.clear();
        of_gates.resize(tree.order.len(), 0.0);
        let mut add = |chance: f64, after_gate: &SiteCuts, own: Option<usize>| {
            tree.order.iter().for_each(|&node| by_node[node] = f64::INFINITY);
            for (&node, &risk) in after_gate.cuts.tree.order.iter().zip(&after_gate.risks) {
                by_node[node] = risk;
            }
            for rank in (0..tree.order.len()).filter(|&rank| Some(rank) != own) {
                of_gates[rank] +=
                    chance * (by_node[tree.order[rank]] - whole.risks[rank]).clamp(0.0, 1.0);
            }
        };
        let most = (MOST_GATE_WORK / tree.order.len()).max(FEW_GATES);
        let is_crossing = |&rank: &usize| !of_nodes.is_empty() && whole.is_crossing(rank);
        for rank in (0..tree.order.len()).filter(is_crossing).take(most) {
            let node = tree.order[rank];
            if of_nodes[node] > 0.0 {
                let is_used = |ends: [usize; 2], _| !ends.contains(&node);
                after_gate.walk((around, from_root), is_used, &own_risks, LARGEST_CUT_AFTER_GATE);
                add(of_nodes[node], after_gate, Some(rank));
            }
        }
        let mut in_use: Vec<_> = tree.links.iter().flat_map(|&link| &groups_of[link]).collect();
        in_use.sort_unstable();
        in_use.dedup();
        for group in in_use.into_iter().take(most) {
            let is_used = |_, link: usize| !groups_of[link].contains(group);
            after_gate.walk((around, from_root), is_used, &own_risks, LARGEST_CUT_AFTER_GATE);
            add(groups[*group], after_gate, None);
        }
        self.whole.risks.iter_mut().zip(&self.of_gates).for_each(|(risk, more)| *risk += more);
    }

    /// About the probability that all these links are down.
    #[inline]
    fn of_star(&self, links: &[Incidence]) -> f64 {
        links.iter().map(|to| self.promises.of_links[to.link]).map(|it| it / (1.0 + it)).product()
    }

    /// One number for the risks of all the sites. Cuts around one site or around all the sources count even if they
    /// are too large to be searched for.
    fn combined(&self, around: &[Vec<Incidence>]) -> Option<f64> {
        let Promises { is_mean, factors, sum_of_factors, site_count, is_site, from_root, .. } =
            self.promises;
        let at_sources = from_root.iter().map(|to| &around[to.neighbour]);
        let is_wide = at_sources.clone().map(Vec::len).sum::<usize>() > self.largest_cut;
        let of_sources =
            if is_wide { at_sources.map(|it| self.of_star(it)).product() } else { 0.0 };
        let reached =
            self.whole.cuts.tree.order.iter().zip(&self.whole.risks).filter(|it| is_site[*it.0]);
        let (mut count, mut weight, mut sum, mut worst) = (0, 0.0, 0.0, 0.0f64);
        for (&node, &risk) in reached {
            let is_wide = around[node].len() > self.largest_cut;
            let risk = risk.max(0.0)
                + of_sources
                + if is_wide { self.of_star(&around[node]) } else { 0.0 };
            let (factor, scaled) = (factors[node], factors[node] * risk);
            (count, weight, worst) = (count + 1, weight + factor, worst.max(scaled));
            if *is_mean {
                sum += factor * probability(risk);
            } else if scaled > self.threshold {
                sum += libm::log(scaled / self.threshold);
            }
        }
        if *is_mean {
            let unserved =
                if count == *site_count { 0.0 } else { (sum_of_factors - weight).max(0.0) };
            return Some((-libm::log1p(-(sum + unserved).min(1.0))).min(MOST_RISK));
        }
        (count == *site_count).then_some(if sum > 0.0 {
            self.threshold * (1.0 + sum)
        } else {
            worst
        })
    }

    /// How much the risk of this node matters. That of a site that meets its target does not.
    pub(super) fn concern(&self, node: usize, risk: f64, around: &[Vec<Incidence>]) -> f64 {
        let factor = self.promises.factors[node];
        let star = around
            .get(node)
            .filter(|it| it.len() > self.largest_cut)
            .map_or(0.0, |it| self.of_star(it));
        if self.promises.is_mean || factor * (risk + star) > self.threshold { factor } else { 0.0 }
    }

    /// What `combined` makes of a single site with this scaled risk. Each site that misses its target adds the
    /// logarithm of its excess, so that a chain feels every one of them, and none outweighs the others.
    fn of_excess(&self, scaled: f64) -> f64 {
        match self.promises.is_mean || scaled <= self.threshold {
            true => scaled,
            false => self.threshold * (1.0 + libm::log(scaled / self.threshold)),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::network::Design;
    use crate::reliability::{Request, evaluate};
    use crate::testing::{quick, roads};
    use crate::{Model, Network, RiskGroup, Rng, Service, Site};

    /// Some roads of a grid, with two sources. If it `has_gates`, some roads are in a risk group, and nodes fail.
    fn some_roads(seed: u64, has_gates: bool) -> Network {
        let mut rng = Rng::new(seed);
        let mut links = roads(6, seed, 0.9999).links().to_vec();
        links.retain(|_| rng.chance(0.8));
        let service =
            Service::new(vec![rng.below(18), 18 + rng.below(18)], (0..36).map(Site::new).collect());
        let mut model = Model { service: Some(service), ..Model::default() };
        if has_gates {
            // The estimate misses a pair of nodes at which cycles cross, so only one such node fails.
            let degree = |node| links.iter().filter(|link| link.ends.contains(&node)).count();
            let fails = |node| {
                node == 14 || degree(node) + usize::from(model.sources().contains(&node)) < 4
            };
            model.node_reliabilities =
                (0..36).map(|node| if fails(node) { 0.9999 } else { 1.0 }).collect();
            model.risk_groups.push(RiskGroup::new(
                0.9999,
                (0..links.len()).filter(|_| rng.chance(0.1)).collect(),
            ));
        }
        Network::new(36, links).unwrap().with_model(model).unwrap()
    }

    proptest! {
        #![proptest_config(quick(100))]
        #[test]
        fn each_sites_estimate_is_near_its_exact_risk(seed: u64, has_gates: bool) {
            let problem = Problem::new(some_roads(seed, has_gates), 0.5).unwrap().for_mean();
            let (network, promises) = (problem.network(), Promises::of(&problem).unwrap());
            let exact = evaluate(network, &Request::default()).unwrap().sites;
            let mut estimator = ServiceRisk::new(&promises, 1.0, 5);
            estimator.risk(&CurrentDesign::new(&problem, Design::with_links(&problem, 0..network.links().len())));
            let estimates = estimator.whole.cuts.tree.order.iter().zip(&estimator.whole.risks);
            for (&node, &risk) in estimates.filter(|it| promises.is_site[*it.0]) {
                let truth = exact[node].reliability().risk() + libm::log(network.model().reliability_of(node));
                // A site's own failure may count on both its sides. Cuts with three gates may be missed.
                let (range, slack) = if has_gates { (0.95..4.1, 1e-10) } else { (0.99..1.01, 1e-18) };
                prop_assert!(range.contains(&((risk + slack) / (truth + slack))), "{risk} against {truth}");
            }
        }
    }
}
