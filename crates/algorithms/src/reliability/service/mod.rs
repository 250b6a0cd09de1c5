//! How each site of a service fares, exactly or by samples.

use super::exact::{Detail, Pieces, Served};
use super::sampled::sites::Sums;
use super::{
    Component, Connection, Estimate, Evidence, Exact, LinkLoss, OutOfReach, Reliability, System,
};
use crate::sort::sort_by_number;
use crate::{Network, Service, Site};

/// What one link, node or risk group adds to the sites' mean unavailability.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Burden {
    /// What fails.
    pub component: Component,
    /// The mean unavailability would be this much lower if it never failed.
    pub unavailability: f64,
}

/// What is known of a service.
#[derive(Clone, Debug)]
pub(crate) struct Availabilities {
    pub mean: Evidence,
    /// They are in the order of the service's sites.
    pub sites: Vec<Evidence>,
    /// What each element of the system adds to the mean unavailability. Crude samples do not tell.
    burdens: Option<Vec<f64>>,
    /// The importance of each element, if the values are exact.
    importances: Vec<f64>,
}

/// Some links of a network that has a service.
pub(crate) struct ServiceModel<'a> {
    network: &'a Network,
    service: &'a Service,
    total_weight: f64,
    pub system: System,
}

impl<'a> ServiceModel<'a> {
    /// Returns `None` if the network has no service. The links are numbered by their places.
    pub fn new(network: &'a Network, links: &[usize]) -> Option<Self> {
        let service = network.model().service.as_ref()?;
        let system = System::serving(network, links, service);
        Some(Self { network, service, total_weight: service.total_weight(), system })
    }

    pub fn exactly(&self, exact: &Exact, detail: Detail) -> Result<Availabilities, OutOfReach> {
        let (Self { network, service, .. }, reliabilities) = (self, self.system.reliabilities());
        let served = exact.served(&Pieces::new(&self.system, &reliabilities, detail))?;
        let of_site = |site| Evidence::Exact(served.of_site(site, network, service));
        let burdens = served.importances.iter().zip(reliabilities).map(|(it, own)| it * own.down);
        Ok(Availabilities {
            mean: Evidence::Exact(served.mean(network, service)),
            sites: service.sites.iter().map(of_site).collect(),
            burdens: Some(burdens.collect()),
            importances: served.importances,
        })
    }

    /// The estimates from these samples of the system. Each confidence bound errs with probability `error_rate`.
    pub fn estimated(&self, sums: &Sums, error_rate: f64) -> Availabilities {
        let evidence = |estimate: Estimate| {
            // Samples cannot show that a site never fails, and rounding must not claim it.
            let lower_bound = 1.0 - estimate.unreliability_at_most(error_rate);
            Evidence::Sampled { estimate, lower_bound: lower_bound.min(1f64.next_down()) }
        };
        let mut isolations = vec![1.0; self.system.nodes()];
        for link in &self.system.connections {
            link.ends.iter().for_each(|&end| isolations[end] *= link.reliability.down);
        }
        let of_site = |site: &Site| {
            let own = self.own(site);
            let floor = own.down + own.up * isolations[site.node];
            let sampled = || evidence(sums.of_site(site.node).with_floor(floor));
            self.as_source(site).map_or_else(sampled, Evidence::Exact)
        };
        let of_source =
            |site: &Site| Some(self.as_source(site)?.down * site.weight / self.total_weight);
        Availabilities {
            mean: evidence(sums.mean(self.service.sites.iter().filter_map(of_source).sum())),
            sites: self.service.sites.iter().map(of_site).collect(),
            burdens: sums.burdens(),
            importances: Vec::new(),
        }
    }

    fn own(&self, site: &Site) -> Reliability {
        Served::without_links(site, self.network)
    }

    /// A site that is a source is served while it works.
    fn as_source(&self, site: &Site) -> Option<Reliability> {
        self.service.is_source(site.node).then(|| self.own(site))
    }

    /// What the mean would gain at the sources that are sites, if a source or one of its groups never failed.
    fn burdens_of_sources(&self) -> impl Iterator<Item = (Component, f64)> {
        let model = self.network.model();
        let sources = self.service.sites.iter().filter(|site| self.service.is_source(site.node));
        sources.flat_map(move |site| {
            let group = |index| (Component::RiskGroup(index), model.risk_groups[index].reliability);
            let own = (Component::Node(site.node), model.reliability_of(site.node));
            let parts: Vec<_> = model.groups_at_source(site.node).map(group).chain([own]).collect();
            let burden = |&(component, up): &(Component, f64)| {
                let others: f64 =
                    parts.iter().filter(|it| it.0 != component).map(|it| it.1).product();
                (component, (1.0 - up) * others * site.weight / self.total_weight)
            };
            parts.iter().map(burden).collect::<Vec<_>>()
        })
    }

    /// The components that add anything to the mean unavailability, the heaviest first.
    pub fn burdens(&self, found: &Availabilities) -> Vec<Burden> {
        let Some(of_elements) = found.burdens.clone() else { return Vec::new() };
        let links = (0..self.system.connections.len()).map(Component::Link);
        let elements = links.chain(self.system.gates.iter().map(|gate| gate.component));
        let mut parts: Vec<_> =
            elements.zip(of_elements).chain(self.burdens_of_sources()).collect();
        parts.sort_by_key(|it| it.0);
        let burden = |same: &[(Component, f64)]| Burden {
            component: same[0].0,
            unavailability: same.iter().map(|it| it.1).sum(),
        };
        let mut burdens: Vec<_> =
            parts.chunk_by(|one, other| one.0 == other.0).map(burden).collect();
        burdens.retain(|it| it.unavailability > 0.0);
        sort_by_number(&mut burdens, |it| -it.unavailability);
        burdens
    }

    /// The mean without each link. There are none unless the values are exact.
    pub fn losses(&self, found: &Availabilities) -> Vec<LinkLoss> {
        let mean = found.mean.reliability();
        let loss = |(link, (own, importance)): (usize, (&Connection, &f64))| {
            let lost = own.reliability.up * importance;
            let remaining = Reliability { up: (mean.up - lost).max(0.0), down: mean.down + lost };
            LinkLoss { link, remaining, exact: true }
        };
        self.system.connections.iter().zip(&found.importances).enumerate().map(loss).collect()
    }
}

#[cfg(test)]
mod tests;
