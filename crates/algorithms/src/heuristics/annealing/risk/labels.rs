//! Random labels that tell which sets of links are cuts (Pritchard and Thurimella 2011).

use crate::Rng;
use crate::network::Incidence;

const UNSEEN: u32 = u32::MAX;

/// A set of links is a cut exactly when their `cycles` cancel under XOR. The cut parts the roots of
/// the forest unless their `paths` cancel too.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label {
    pub cycles: u64,
    pub paths: u64,
}

/// A breadth-first forest, and a label for each link.
///
/// The links are renumbered as edges. Those of the forest come first, in the order of the search,
/// and each later edge closes one cycle.
#[derive(Default)]
pub struct LabelledForest {
    /// The nodes by their rank in the search, and the rank of each one's parent.
    pub order: Vec<usize>,
    pub parents: Vec<u32>,
    /// The link of each edge, the ranks of its ends, and its label.
    pub links: Vec<usize>,
    pub ends: Vec<[u32; 2]>,
    pub labels: Vec<Label>,
    pub tree_edges: usize,
    ranks: Vec<u32>,
    closing: Vec<(usize, [u32; 2], u64)>,
    /// The XOR of the labels that enter each node's subtree.
    sums: Vec<Label>,
}

impl LabelledForest {
    /// Grows the forest from `roots`, over those links `around` the nodes that `is_used` accepts.
    #[inline]
    pub fn grow(
        &mut self,
        around: &[Vec<Incidence>],
        roots: &[usize],
        is_used: impl Fn([usize; 2], usize) -> bool,
    ) {
        self.grow_along(around.len(), |node| &around[node], roots, is_used);
    }

    /// The same for so many `nodes`, whose links need not be in one list.
    #[inline]
    pub fn grow_along<'a>(
        &mut self,
        nodes: usize,
        links_at: impl Fn(usize) -> &'a [Incidence],
        roots: &[usize],
        is_used: impl Fn([usize; 2], usize) -> bool,
    ) {
        self.clear(nodes);
        let mut rng = Rng::new(0);
        for &root in roots {
            self.sums[root].paths = rng.bits();
            let mut rank = self.order.len() as u32;
            if self.ranks[root] == UNSEEN {
                self.visit(root, rank);
            }
            while let Some(&node) = self.order.get(rank as usize) {
                for &Incidence { neighbour, link } in links_at(node) {
                    let other = self.ranks[neighbour];
                    if other < rank || !is_used([node, neighbour], link) {
                        continue;
                    }
                    if other == UNSEEN {
                        self.links.push(link);
                        self.ends.push([rank, self.order.len() as u32]);
                        self.visit(neighbour, rank);
                    } else {
                        let cycle = rng.bits();
                        self.sums[node].cycles ^= cycle;
                        self.sums[neighbour].cycles ^= cycle;
                        self.closing.push((link, [rank, other], cycle));
                    }
                }
                rank += 1;
            }
        }
        self.label_edges();
    }

    fn clear(&mut self, nodes: usize) {
        self.ranks.clear();
        self.ranks.resize(nodes, UNSEEN);
        self.sums.clear();
        self.sums.resize(nodes, Label::default());
        self.order.clear();
        self.parents.clear();
        self.links.clear();
        self.ends.clear();
    }

    #[inline]
    fn visit(&mut self, node: usize, parent: u32) {
        self.ranks[node] = self.order.len() as u32;
        self.order.push(node);
        self.parents.push(parent);
    }

    fn label_edges(&mut self) {
        self.tree_edges = self.links.len();
        self.labels.resize(self.tree_edges, Label::default());
        for (label, ends) in self.labels.iter_mut().zip(&self.ends).rev() {
            let [parent, child] = ends.map(|rank| self.order[rank as usize]);
            *label = self.sums[child];
            self.sums[parent].cycles ^= label.cycles;
            self.sums[parent].paths ^= label.paths;
        }
        for (link, ends, cycles) in self.closing.drain(..) {
            self.links.push(link);
            self.ends.push(ends);
            self.labels.push(Label { cycles, paths: 0 });
        }
    }

    pub fn has_reached(&self, node: usize) -> bool {
        self.ranks[node] != UNSEEN
    }

    /// Whether the roots lie in one tree.
    pub fn is_tree(&self) -> bool {
        self.order.len() == self.tree_edges + 1
    }

    /// Each link's ends, index and label. The links that close cycles come first, and then the
    /// forest from its leaves up.
    pub fn labelled_links(&self) -> impl Iterator<Item = ([usize; 2], usize, Label)> + Clone {
        let edges = (self.tree_edges..self.links.len()).chain((0..self.tree_edges).rev());
        edges.map(|edge| {
            let ends = self.ends[edge].map(|rank| self.order[rank as usize]);
            (ends, self.links[edge], self.labels[edge])
        })
    }
}
