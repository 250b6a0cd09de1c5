//! Why no design can meet a target.

use std::cell::OnceCell;

use crate::deadline::Deadline;
use crate::reliability::bound::General;
use crate::reliability::cuts::LikelyCuts;
use crate::reliability::{Component, Cut, Exact, Sampler, System};
use crate::{Link, Problem};

/// Exact evaluation is not even tried on more links than this.
pub(crate) const MOST_LINKS_TO_EVALUATE: usize = 50_000;

/// The search for a culprit tries only as many as take this many visits to links.
const MOST_LINKS_TO_VISIT: usize = 20_000_000;

/// A product of many reliabilities may come out this much too low.
const ROUNDING: f64 = 1e-13;

/// The whole candidate network falls short of the target.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Obstacle {
    /// The best reliability possible, which is that of all the links together.
    pub ceiling: Ceiling,
    /// The part of the network that falls short on its own, if one does.
    pub culprit: Option<Culprit>,
    /// The node of a site that cannot reach its target. The ceiling and the culprit are then that site's.
    pub site: Option<usize>,
}

/// What is known of the best reliability possible.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ceiling {
    /// It is exactly this.
    Exact(f64),
    /// It is proven to be no more than this.
    AtMost(f64),
    /// This is an estimate whose 99.99% confidence bound is below the target: no proof.
    Estimated(f64),
}

/// A part of the network that keeps it below the target.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Culprit {
    /// No working link joins these nodes to the largest component, or with a service to any source.
    Unreachable(Vec<usize>),
    /// Links that are each the only way between two parts, least reliable first.
    Bridges(Vec<usize>),
    /// A node that is too often cut off, even with all its links.
    WeakNode(usize),
    /// The terminals themselves fail too often.
    Terminals,
    /// A node that is no terminal, or a risk group, that fails too often and has no way round it.
    Indispensable(Component),
    /// Several components that too often fail together, and then part the terminals.
    Cut(Vec<Component>),
}

impl Obstacle {
    /// The obstacle of a problem that has no service. It gives up on the exact ceiling at the deadline.
    pub(super) fn between_terminals(problem: &Problem, deadline: Deadline) -> Option<Self> {
        let network = problem.network();
        let working: Vec<_> = (0..network.links().len())
            .filter(|&link| network.links()[link].reliability > 0.0)
            .collect();
        let nodes = network.unreachable_nodes();
        if !nodes.is_empty() {
            return Some(Self {
                ceiling: Ceiling::Exact(0.0),
                culprit: Some(Culprit::Unreachable(nodes)),
                site: None,
            });
        }
        let system = System::of_links(network, &working);
        let bridges = bridges(problem, &working, &system);
        let over_bridges: f64 = network.select(&bridges).map(|link| link.reliability).product();
        let over_parts = [system.terminals_work.value(), over_bridges];
        let search = OnceCell::new();
        let likely =
            || search.get_or_init(|| LikelyCuts::for_floor(&system, 1.0 - problem.target()));
        let at_most = || (over_parts.iter().product::<f64>() + ROUNDING).min(1.0 - likely().floor);
        let ceiling = ceiling(problem, &working, at_most, deadline)?;
        let is_too_likely = |cut: &&Cut| !problem.is_met_by(1.0 - cut.probability);
        let cut = || likely().cuts.first().filter(is_too_likely).map(|cut| blame(cut, &working));
        let culprit = match over_parts.map(|reliability| problem.is_met_by(reliability)) {
            [false, _] => Some(Culprit::Terminals),
            [_, false] => Some(Culprit::Bridges(bridges)),
            _ => weak_node(problem).or_else(cut),
        };
        Some(Self { ceiling, culprit, site: None })
    }

    /// Whether the shortfall is proven, not just very likely.
    pub fn is_proven(&self) -> bool {
        !matches!(self.ceiling, Ceiling::Estimated(_))
    }
}

/// The ceiling, if it is below the target.
fn ceiling(
    problem: &Problem,
    working: &[usize],
    at_most: impl Fn() -> f64,
    deadline: Deadline,
) -> Option<Ceiling> {
    let network = problem.network();
    let falls_short = |reliability| !problem.is_met_by(reliability);
    if working.len() <= MOST_LINKS_TO_EVALUATE
        && let Ok(exact) = Exact::with_work_limit_until(1e8, deadline).of_links(network, working)
    {
        return falls_short(exact.value()).then_some(Ceiling::Exact(exact.value()));
    }
    let has_junctions = network.model().has_junctions();
    let of_links = if has_junctions { 1.0 } else { General::default().of(network, working) };
    let (by_degrees, by_cuts) = (of_links * libm::exp(-problem.terminal_risk()), at_most());
    if falls_short(by_degrees + ROUNDING) || falls_short(by_cuts) {
        return Some(Ceiling::AtMost(by_degrees.min(by_cuts)));
    }
    let estimate =
        Sampler::new(0).of_links(network, working, (100_000_000 / working.len() as u64).max(512));
    falls_short(1.0 - estimate.unreliability_at_least(1e-4))
        .then(|| Ceiling::Estimated(estimate.reliability().value()))
}

fn weak_node(problem: &Problem) -> Option<Culprit> {
    let network = problem.network();
    let attached = |node| {
        let links = network.incident(node).iter().map(|to| &network.links()[to.link]);
        1.0 - links.map(Link::unreliability).product::<f64>()
    };
    let weakest =
        network.terminals().into_iter().min_by(|&a, &b| attached(a).total_cmp(&attached(b)));
    weakest.filter(|&node| !problem.is_met_by(attached(node))).map(Culprit::WeakNode)
}

/// Blames a cut of the `working` links.
fn blame(Cut { components, .. }: &Cut, working: &[usize]) -> Culprit {
    let in_network = |&component: &Component| match component {
        Component::Link(place) => Component::Link(working[place]),
        other => other,
    };
    match components.iter().map(in_network).collect::<Vec<_>>()[..] {
        [Component::Link(bridge)] => Culprit::Bridges(vec![bridge]),
        [gate] => Culprit::Indispensable(gate),
        ref several => Culprit::Cut(several.to_vec()),
    }
}

/// The bridges that can fail, and part the terminals.
fn bridges(problem: &Problem, working: &[usize], system: &System) -> Vec<usize> {
    let (network, mut places) = (problem.network(), system.bridges());
    if network.model().has_junctions() {
        places.truncate(MOST_LINKS_TO_VISIT / working.len().max(1));
        places.retain(|&bridge| !system.is_joined_by(|link| link != bridge));
    }
    let mut bridges: Vec<_> = places.into_iter().map(|place| working[place]).collect();
    bridges.retain(|&link| network.links()[link].reliability < 1.0);
    bridges.sort_by_cached_key(|&link| (network.links()[link].reliability.to_bits(), link as u64));
    bridges
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::complete_problem;
    use crate::{Link, Network};

    fn obstacle(nodes: usize, links: &[(usize, usize, f64)], target: f64) -> Option<Obstacle> {
        let links = links.iter().map(|&(u, v, r)| Link::new(u, v, 1.0, r)).collect();
        Obstacle::find(&Problem::new(Network::new(nodes, links).unwrap(), target).unwrap())
    }

    #[test]
    fn the_blame_falls_on_what_is_at_fault() {
        let triangle = [(0, 1, 0.9), (1, 2, 0.9), (2, 0, 0.9)];
        let with = |link| [&triangle[..], &[link]].concat();
        let culprit = |nodes, links: &[_], target| obstacle(nodes, links, target).unwrap().culprit;
        assert_eq!(obstacle(3, &triangle, 0.972), None);
        assert_eq!(culprit(3, &triangle, 0.98), None);
        assert_eq!(culprit(3, &with((0, 1, 0.9)), 0.995), Some(Culprit::WeakNode(2)));
        assert_eq!(culprit(4, &with((2, 3, 0.0)), 0.5), Some(Culprit::Unreachable(vec![3])));
        assert_eq!(culprit(4, &with((2, 3, 0.8)), 0.9), Some(Culprit::Bridges(vec![3])));
    }

    #[test]
    fn a_network_too_dense_to_evaluate_gets_a_bound() {
        let found = Obstacle::find(&complete_problem(40, 0.1, 0.9, 1)).unwrap();
        assert!(matches!(found.ceiling, Ceiling::AtMost(bound) if bound < 0.6));
        assert_eq!(Obstacle::find(&complete_problem(40, 0.5, 0.9, 1)), None);
    }
}
