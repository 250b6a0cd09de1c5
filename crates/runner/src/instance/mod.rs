//! A network, with what its file says about the nodes.

pub(crate) mod by_length;
mod completion;
pub(crate) mod draft;
mod geometry;
mod node;
pub(crate) mod node_index;
mod options;
pub(crate) mod pairs;
mod placement;

use netrel_algorithms::{Link, Network};

pub(crate) use by_length::HOURS_A_YEAR;
use draft::Lacking;
pub use geometry::Geometry;
pub use node::Node;
pub(crate) use options::HeldFiles;
pub use options::{BothDirections, Delimiter, Format, MatrixZero, Options, Purpose, SimilarNames};

/// A network, with what its file says about the nodes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// The links, between nodes that are numbered from 0.
    pub network: Network,
    /// The nodes, by their numbers.
    pub nodes: Vec<Node>,
    /// What their positions mean.
    pub geometry: Geometry,
    /// The names of the network's risk groups.
    pub risk_groups: Vec<String>,
    /// Everything that the reader decided on the user's behalf.
    pub notes: Vec<String>,
    pub(crate) lacking: Lacking,
    /// Of an edge list, those that name the nodes.
    pub(crate) end_columns: Option<[usize; 2]>,
}

impl Instance {
    /// A network whose nodes are called 1, 2, ...
    pub(crate) fn numbered(network: Network) -> Self {
        let nodes = (1..=network.nodes())
            .map(|number| Node { name: number.to_string(), ..Node::default() });
        Self {
            nodes: nodes.collect(),
            network,
            geometry: Geometry::Plane,
            risk_groups: Vec::new(),
            notes: Vec::new(),
            lacking: Lacking::default(),
            end_columns: None,
        }
    }

    /// The links at these indices, each with its ends. Parallel links all point the same way, so
    /// that no reader takes two of them for the two directions of one.
    pub(crate) fn links_with_ends<'a>(
        &'a self,
        links: &'a [usize],
    ) -> impl Iterator<Item = (&'a Link, [&'a Node; 2])> {
        links.iter().map(|&link| {
            let link = &self.network.links()[link];
            let [source, target] = link.ends;
            (link, [&self.nodes[source.min(target)], &self.nodes[source.max(target)]])
        })
    }

    /// The same nodes and model, with only the links at these indices, which ascend.
    pub(crate) fn with_only(&self, links: &[usize]) -> Result<Self, netrel_algorithms::Error> {
        let mut model = self.network.model().clone();
        for group in &mut model.risk_groups {
            group.links =
                group.links.iter().filter_map(|it| links.binary_search(it).ok()).collect();
        }
        model.link_unreliabilities.clear();
        let kept = links.iter().map(|&link| self.network.links()[link]).collect();
        Ok(Self {
            network: Network::new(self.nodes.len(), kept)?.with_model(model)?,
            nodes: self.nodes.clone(),
            geometry: self.geometry,
            risk_groups: self.risk_groups.clone(),
            notes: Vec::new(),
            lacking: self.lacking,
            end_columns: self.end_columns,
        })
    }

    pub(crate) fn all_links(&self) -> Vec<usize> {
        (0..self.network.links().len()).collect()
    }
}
