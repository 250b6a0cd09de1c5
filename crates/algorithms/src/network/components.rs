//! Connected components, by union-find.

use super::{Link, Network};

#[derive(Clone, Debug, Default)]
pub(crate) struct Components {
    parents: Vec<usize>,
    count: usize,
}

impl Components {
    pub fn new(nodes: usize) -> Self {
        Self { parents: (0..nodes).collect(), count: nodes }
    }

    /// Makes each of `nodes` nodes a component of its own.
    #[inline]
    pub fn reset(&mut self, nodes: usize) {
        self.parents.clear();
        self.parents.extend(0..nodes);
        self.count = nodes;
    }

    /// The node that stands for the component of `node`.
    #[inline]
    pub fn root(&mut self, mut node: usize) -> usize {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    /// Joins two nodes' components, and tells whether they were apart.
    #[inline]
    pub fn join(&mut self, [source, target]: [usize; 2]) -> bool {
        let (source, target) = (self.root(source), self.root(target));
        self.parents[source.max(target)] = source.min(target);
        self.count -= usize::from(source != target);
        source != target
    }

    /// Makes one component of these nodes, such as the sources of a service.
    #[inline]
    pub fn join_all(&mut self, nodes: &[usize]) {
        nodes.iter().for_each(|&node| _ = self.join([nodes[0], node]));
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// Starts afresh from `links`, and tells whether they connect all the nodes.
    pub fn connect<'a>(&mut self, nodes: usize, links: impl Iterator<Item = &'a Link>) -> bool {
        self.reset(nodes);
        for link in links {
            self.join(link.ends);
        }
        self.count == 1
    }

    /// Starts afresh from the network's links at these indices, and tells whether they join its terminals.
    #[inline]
    pub fn connect_terminals(&mut self, network: &Network, links: &[usize]) -> bool {
        self.connect(network.nodes(), network.select(links));
        self.join_all(network.model().sources());
        self.joins_terminals(network)
    }

    /// The number of components that have a terminal.
    pub fn count_with_terminals(&mut self, network: &Network) -> usize {
        let Some(terminals) = &network.model().terminals else { return self.count };
        let mut roots: Vec<_> = terminals.iter().map(|&terminal| self.root(terminal)).collect();
        roots.sort_unstable();
        roots.dedup();
        roots.len()
    }

    #[inline]
    pub fn joins_terminals(&mut self, network: &Network) -> bool {
        let Some(terminals) = &network.model().terminals else { return self.count == 1 };
        let root = self.root(terminals[0]);
        terminals.iter().all(|&terminal| self.root(terminal) == root)
    }
}
