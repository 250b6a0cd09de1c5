//! The design problem (section 2).

use std::fmt::Debug;
use std::sync::Arc;

use super::{Link, Network, Site, check_size, is_cheaper};
use crate::Error;

/// Candidate links that are too many to list, such as those between distant sites. No design takes
/// them, but lower bounds allow for them.
///
/// They join nodes that no listed link joins. None is more reliable than every listed link, and if the
/// listed links are equally reliable, so are these. A node that has any also has a listed link that is
/// not built.
pub trait Unlisted: Debug + Send + Sync {
    /// Returns the links at `node` that cost no more than `cost`. It may return others too.
    fn links_at(&self, node: usize, cost: f64) -> Vec<Link>;

    /// A place in space for each node, and an allowance. No link costs less than the straight line between
    /// its ends, less that allowance. With these, lower bounds ask for far fewer links.
    fn places(&self) -> Option<(Vec<[f64; 3]>, f64)> {
        None
    }
}

/// What a design is judged by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The probability that all the terminals are joined.
    Reliability,
    /// The availability of each site of a service, against that site's target.
    EachSite,
    /// The mean of the sites' availabilities, by weight.
    Mean,
}

/// Candidate links, and what a design of them must do under their [`Model`](super::Model).
///
/// With only a target, the best design is the cheapest that reaches it. With a budget too, it is the
/// most reliable that the budget pays for.
///
/// If the model has a [`Service`](super::Service), each site must reach its own target, or else the
/// problem's. Under a budget and after [`Problem::for_mean`], a design's reliability is the sites' mean.
#[derive(Clone, Debug)]
pub struct Problem {
    network: Arc<Network>,
    measure: Measure,
    budget: Option<f64>,
    built_cost: f64,
    target: f64,
    least_reliability: f64,
    terminal_risk: f64,
    built: Vec<usize>,
    leaf_reliability: f64,
    allows_leaves: bool,
    unlisted: Option<Arc<dyn Unlisted>>,
}

impl Problem {
    /// The most nodes that a design problem may have.
    pub const MAX_NODES: usize = 20_000;

    /// How far below the target rounding may leave a feasible design, and the largest share of the
    /// allowed unreliability that this may be.
    const TOLERANCE: f64 = 1e-12;
    const RELATIVE_TOLERANCE: f64 = 1e-4;

    /// Two unreliabilities that differ by less than this share count as equal.
    pub const EQUAL_SHARE: f64 = 1e-9;

    /// More than the risk of any reliability above 0.
    const MOST_RISK: f64 = 1e3;

    /// The problem of reaching `target` with the links of `network`.
    pub fn new(network: Network, target: f64) -> Result<Self, Error> {
        check_size("nodes to design for", network.nodes(), Self::MAX_NODES)?;
        Self::untargeted(network).with_target(target)
    }

    /// The problem of joining the terminals of another network, with no limit on its size.
    pub(crate) fn untargeted(network: Network) -> Self {
        let (links, target) = (network.links(), f64::MIN_POSITIVE);
        let built: Vec<_> = (0..links.len()).filter(|&link| links[link].built).collect();
        let has_service = network.model().service.is_some();
        let measure = if has_service { Measure::EachSite } else { Measure::Reliability };
        let terminal_risk = Self::risk_of_terminals(&network, measure);
        Self {
            built_cost: network.cost_of(&built),
            network: Arc::new(network),
            measure,
            budget: None,
            target,
            least_reliability: target,
            terminal_risk,
            built,
            leaf_reliability: target,
            allows_leaves: true,
            unlisted: None,
        }
    }

    /// The problem of joining the terminals at all.
    pub fn connecting(network: Network) -> Result<Self, Error> {
        Self::new(network, f64::MIN_POSITIVE)
    }

    /// The same candidate links with another target.
    pub fn with_target(&self, target: f64) -> Result<Self, Error> {
        if !(target > 0.0 && target <= 1.0) {
            return Err(Error::Target(target));
        }
        let least_reliability = Self::least_for(target);
        Ok(Self { least_reliability, budget: self.budget, ..self.reaching(target) })
    }

    /// The least reliability that counts as reaching `target`.
    fn least_for(target: f64) -> f64 {
        let relative = Self::RELATIVE_TOLERANCE * (1.0 - target);
        let least = target - relative.clamp(f64::EPSILON, Self::TOLERANCE);
        // The tolerance must not swallow a tiny target.
        least.max(target * 0.999).max(f64::MIN_POSITIVE)
    }

    /// The same problem, but only the sites' mean must reach the target. Without a service nothing changes.
    pub fn for_mean(&self) -> Self {
        let measure = match self.measure {
            Measure::Reliability => Measure::Reliability,
            Measure::EachSite | Measure::Mean => Measure::Mean,
        };
        let terminal_risk = Self::risk_of_terminals(&self.network, measure);
        Self { measure, terminal_risk, ..self.clone() }
    }

    /// Whether the target is for the mean of a service's sites.
    pub fn is_for_mean(&self) -> bool {
        self.measure == Measure::Mean
    }

    fn risk_of_terminals(network: &Network, measure: Measure) -> f64 {
        let model = network.model();
        let risk = match (measure, &model.service) {
            (Measure::EachSite, _) => 0.0,
            (Measure::Mean, Some(service)) => {
                let lost = |site: &Site| site.weight * (1.0 - model.reliability_of_site(site.node));
                -libm::log1p(-service.sites.iter().map(lost).sum::<f64>() / service.total_weight())
            }
            _ => (network.terminals().into_iter())
                .filter_map(|node| model.node_reliabilities.get(node))
                .fold(0.0, |risk, &up| risk - libm::log(up)),
        };
        risk.min(Self::MOST_RISK)
    }

    /// The same problem with a limit on what the new links cost. The target still holds, so with
    /// [`Problem::connecting`] any design that joins the terminals will do.
    pub fn with_budget(&self, budget: f64) -> Result<Self, Error> {
        if !(0.0..f64::INFINITY).contains(&budget) {
            return Err(Error::Budget(budget));
        }
        Ok(Self { budget: Some(budget), ..self.for_mean() })
    }

    /// The problem of reaching exactly `target`, with no tolerance and no budget.
    pub(crate) fn reaching(&self, target: f64) -> Self {
        let (network, target) = (self.network(), target.max(f64::MIN_POSITIVE));
        // A leaf whose link only just reaches the target needs the rest never to fail.
        let rest_can_be_perfect =
            network.nodes() == 2 || network.links().iter().any(|link| link.reliability == 1.0);
        let leaf_reliability = if rest_can_be_perfect { target.next_down() } else { target };
        let allows_leaves = network.links().iter().any(|link| link.reliability > leaf_reliability);
        let (least_reliability, budget) = (target, None);
        Self { target, least_reliability, budget, leaf_reliability, allows_leaves, ..self.clone() }
    }

    /// The same problem with further candidate links.
    pub fn with_unlisted(self, links: Arc<dyn Unlisted>) -> Self {
        Self { unlisted: Some(links), ..self }
    }

    pub(crate) fn unlisted(&self) -> Option<&dyn Unlisted> {
        self.unlisted.as_deref()
    }

    /// The candidate links.
    #[inline]
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The reliability that a design must reach.
    pub fn target(&self) -> f64 {
        self.target
    }

    /// The most that a design's new links may cost, if there is a limit.
    pub fn budget(&self) -> Option<f64> {
        self.budget
    }

    /// The share by which a design of this cost, built links included, overruns the budget.
    pub(crate) fn overrun(&self, cost: f64) -> f64 {
        match self.budget {
            Some(budget) if !self.affords(cost) => {
                (cost - self.built_cost - budget) / budget.max(f64::MIN_POSITIVE)
            }
            _ => 0.0,
        }
    }

    /// Whether the budget, if there is one, pays for a design of this cost, built links included.
    #[inline]
    pub fn affords(&self, cost: f64) -> bool {
        self.budget.is_none() || !is_cheaper(self.ceiling(), cost)
    }

    /// The most that a design may cost, built links included.
    #[inline]
    pub(crate) fn ceiling(&self) -> f64 {
        self.built_cost + self.budget.unwrap_or(f64::INFINITY)
    }

    /// Whether a design meets the target, and fails less often than `unreliability` by more than rounding.
    pub(crate) fn is_more_reliable(&self, [up, down]: [f64; 2], unreliability: f64) -> bool {
        self.is_met_by(up) && down < unreliability * (1.0 - Self::EQUAL_SHARE)
    }

    pub(crate) fn measure(&self) -> Measure {
        self.measure
    }

    /// The evaluations that the paper gives a run: 1000 a link up to 8 nodes, and 2000 above.
    pub fn published_budget(&self) -> u64 {
        let per_link = if self.network.nodes() <= 8 { 1000 } else { 2000 };
        per_link * self.network.links().len().max(1) as u64
    }

    /// Whether a design of this reliability is feasible: at least the target, less 1e-12 or
    /// a ten-thousandth of the unreliability that it allows, whichever is smaller.
    #[inline]
    pub fn is_met_by(&self, reliability: f64) -> bool {
        reliability >= self.least_reliability
    }

    /// The least feasible reliability.
    #[inline]
    pub(crate) fn least_reliability(&self) -> f64 {
        self.least_reliability
    }

    /// The risk, -ln(reliability), of the terminals' own failures, which no design changes.
    pub(crate) fn terminal_risk(&self) -> f64 {
        self.terminal_risk
    }

    /// The most further risk that a feasible design can have.
    pub(crate) fn risk_limit(&self) -> f64 {
        (-libm::log(self.least_reliability) - self.terminal_risk).max(f64::EPSILON / 2.0)
    }

    pub(crate) fn has_service(&self) -> bool {
        self.network.model().service.is_some()
    }

    /// The sites of the service. There are none without one.
    pub(crate) fn sites(&self) -> &[Site] {
        self.network.model().service.as_ref().map_or(&[], |service| &service.sites)
    }

    /// The least availability with which a site reaches its target.
    pub(crate) fn least_availability(&self, site: &Site) -> f64 {
        site.target.map_or(self.least_reliability, Self::least_for)
    }

    /// The most risk with which a site reaches its target, beyond that of its own failure.
    pub(crate) fn risk_limit_of(&self, site: &Site) -> f64 {
        let own = libm::log(self.network.model().reliability_of_site(site.node));
        (own - libm::log(self.least_availability(site))).max(f64::EPSILON / 2.0)
    }

    /// The least of the limits that apply. It decides how strong a design's cuts may have to be.
    pub(crate) fn tightest_risk_limit(&self) -> f64 {
        let own = self.sites().iter().filter(|_| self.measure == Measure::EachSite);
        own.map(|site| self.risk_limit_of(site)).reduce(f64::min).unwrap_or(self.risk_limit())
    }

    /// Each site's share of the weight that is served while every link works.
    pub(crate) fn shares_of_sites(&self) -> Vec<f64> {
        let weight =
            |site: &Site| site.weight * self.network.model().reliability_of_site(site.node);
        let total = self.sites().iter().map(weight).sum::<f64>().max(f64::MIN_POSITIVE);
        self.sites().iter().map(|site| weight(site) / total).collect()
    }

    /// The indices of the links that every design keeps.
    #[inline]
    pub(crate) fn built(&self) -> &[usize] {
        &self.built
    }

    /// Whether a feasible design could hang a leaf on `link`, which needs r > R0.
    #[inline]
    pub(crate) fn allows_leaf_on(&self, link: &Link) -> bool {
        link.reliability > self.leaf_reliability
    }

    #[inline]
    pub(crate) fn allows_leaves(&self) -> bool {
        self.allows_leaves
    }
}
