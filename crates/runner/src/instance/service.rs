//! What an input says about sources and sites, before it is known which nodes are the sites.

use std::collections::HashMap;

use netrel_algorithms::{Service, Site};

#[derive(Debug, Default)]
pub struct DraftService {
    pub sources: Vec<usize>,
    /// The nodes that have a weight of their own, and those that have a target.
    pub weights: HashMap<usize, f64>,
    pub targets: HashMap<usize, f64>,
}

impl DraftService {
    pub fn of(service: &Service) -> Self {
        let sites = service.sites.iter();
        Self {
            sources: service.sources.clone(),
            weights: sites.clone().map(|site| (site.node, site.weight)).collect(),
            targets: sites.filter_map(|site| Some((site.node, site.target?))).collect(),
        }
    }

    /// The service for these terminals, or else for all the `nodes`.
    pub fn for_sites(&self, terminals: Option<&[usize]>, nodes: usize) -> Service {
        let site = |node: usize| {
            let mut site = Site::new(node);
            site.weight = self.weights.get(&node).copied().unwrap_or(site.weight);
            site.target = self.targets.get(&node).copied();
            site
        };
        let mut sites = terminals.map_or_else(|| (0..nodes).collect(), <[usize]>::to_vec);
        sites.sort_unstable();
        sites.dedup();
        Service::new(self.sources.clone(), sites.into_iter().map(site).collect())
    }
}
