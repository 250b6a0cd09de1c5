//! Sites that each need a way to one of a few sources.

use crate::Error;

/// A site is served while it works, and working links and nodes join it to a working source. Its
/// availability is the probability of that. The sources need not be joined to each other.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// The nodes that serve the sites. A network keeps them in ascending order.
    pub sources: Vec<usize>,
    /// A source may be a site too. A network keeps them in ascending order of their nodes.
    pub sites: Vec<Site>,
}

/// A node whose availability counts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// The node's number.
    pub node: usize,
    /// Its weight in the mean, such as its number of customers.
    pub weight: f64,
    /// The availability that it is promised, if that is not the problem's target.
    pub target: Option<f64>,
}

impl Site {
    /// A site of weight 1 with no target of its own.
    pub fn new(node: usize) -> Self {
        Self { node, weight: 1.0, target: None }
    }
}

impl Service {
    /// These sources serve these sites.
    pub fn new(sources: Vec<usize>, sites: Vec<Site>) -> Self {
        Self { sources, sites }
    }

    /// Whether the node is a source.
    pub fn is_source(&self, node: usize) -> bool {
        self.sources.binary_search(&node).is_ok()
    }

    /// The sum of the sites' weights.
    pub fn total_weight(&self) -> f64 {
        self.sites.iter().map(|site| site.weight).sum()
    }

    /// Sorts the sources and the sites, and returns the nodes of both.
    pub(super) fn check(&mut self) -> Result<Vec<usize>, Error> {
        let demand = |holds: bool, rule| if holds { Ok(()) } else { Err(Error::Model(rule)) };
        self.sources.sort_unstable();
        self.sources.dedup();
        self.sites.sort_by_key(|site| site.node);
        let (sites, total) = (&self.sites, self.total_weight());
        demand(!self.sources.is_empty(), "a service needs a source")?;
        demand(sites.is_sorted_by(|one, next| one.node < next.node), "a site is listed twice")?;
        demand(
            sites.iter().all(|site| site.weight >= 0.0) && total > 0.0 && total.is_finite(),
            "the sites' weights must be numbers from 0 up, and not all 0",
        )?;
        demand(
            sites.iter().filter_map(|site| site.target).all(|it| it > 0.0 && it <= 1.0),
            "a site's target must be above 0 and at most 1",
        )?;
        Ok(sites.iter().map(|site| site.node).chain(self.sources.iter().copied()).collect())
    }
}
