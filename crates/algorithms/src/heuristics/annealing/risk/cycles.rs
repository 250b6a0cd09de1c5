//! A breadth-first tree of a design, and the cycle that each other link closes with it.
//!
//! A set of links is a cut exactly when it meets every one of these cycles an even number of
//! times, which turns the search for cuts into arithmetic on bits.

use crate::network::Incidence;
use crate::{Network, Rng};

const UNSEEN: u32 = u32::MAX;

/// Links are renumbered as edges: edge i < nodes - 1 leads to the node of rank i + 1 in the
/// search, and each later edge closes one cycle.
#[derive(Default)]
pub struct Cycles {
    /// The link of each edge.
    pub links: Vec<usize>,
    /// For each edge, a hash of the cycles through it. A cut's labels cancel under XOR.
    pub labels: Vec<u64>,
    /// For each edge, `words` words with a bit for each cycle through it. They take quadratic room, so
    /// unless sets of several edges are asked about, there is only each edge's first cycle.
    signatures: Vec<u64>,
    firsts: Vec<u32>,
    words: usize,
    /// Nodes by rank, and the rank of each one's parent.
    pub order: Vec<usize>,
    pub parents: Vec<u32>,
    ranks: Vec<u32>,
    /// The edges of each cycle, highest first, and where each cycle starts among them.
    edges: Vec<u32>,
    starts: Vec<u32>,
    closing: Vec<usize>,
    keys: Vec<u64>,
}

impl Cycles {
    /// Finds the cycles of the design whose links are `around` each node. False if disconnected.
    pub fn find(&mut self, network: &Network, around: &[Vec<Incidence>], for_sets: bool) -> bool {
        if !self.grow_tree(around) {
            return false;
        }
        let tree_edges = self.links.len();
        self.links.extend(&self.closing);
        self.words = if for_sets { self.closing.len().div_ceil(64) } else { 0 };
        while self.keys.len() < self.closing.len() {
            self.keys.push(Rng::new(self.keys.len() as u64).bits());
        }
        self.labels.clear();
        self.labels.resize(self.links.len(), 0);
        self.firsts.clear();
        self.firsts.resize(if for_sets { 0 } else { self.links.len() }, UNSEEN);
        self.signatures.clear();
        self.signatures.resize(self.links.len() * self.words, 0);
        self.edges.clear();
        self.starts.clear();
        self.starts.push(0);
        for (cycle, &link) in self.closing.iter().enumerate() {
            let [mut left, mut right] = network.links()[link].ends.map(|end| self.ranks[end]);
            let mut edge = tree_edges + cycle;
            loop {
                self.edges.push(edge as u32);
                self.labels[edge] ^= self.keys[cycle];
                match self.firsts.get_mut(edge) {
                    Some(first) => *first = (cycle as u32).min(*first),
                    None => self.signatures[edge * self.words + cycle / 64] |= 1 << (cycle % 64),
                }
                if left == right {
                    break;
                }
                let deeper = left.max(right) as usize;
                (edge, left, right) = (deeper - 1, left.min(right), self.parents[deeper]);
            }
            self.starts.push(self.edges.len() as u32);
        }
        true
    }

    fn grow_tree(&mut self, around: &[Vec<Incidence>]) -> bool {
        self.ranks.clear();
        self.ranks.resize(around.len(), UNSEEN);
        self.ranks[0] = 0;
        self.order.clear();
        self.order.push(0);
        self.parents.clear();
        self.parents.push(0);
        self.links.clear();
        self.closing.clear();
        let mut rank = 0;
        while let Some(&node) = self.order.get(rank as usize) {
            for to in &around[node] {
                if self.ranks[to.neighbour] == UNSEEN {
                    self.ranks[to.neighbour] = self.order.len() as u32;
                    self.order.push(to.neighbour);
                    self.parents.push(rank);
                    self.links.push(to.link);
                } else if self.ranks[to.neighbour] > rank {
                    self.closing.push(to.link);
                }
            }
            rank += 1;
        }
        self.order.len() == around.len()
    }

    #[inline]
    pub fn edges_of(&self, cycle: usize) -> &[u32] {
        &self.edges[self.starts[cycle] as usize..self.starts[cycle + 1] as usize]
    }

    /// A cycle that `edges` meet an odd number of times; `None` if they are a cut.
    #[inline]
    pub fn odd_cycle(&self, edges: &[u32]) -> Option<usize> {
        if let Some(&first) = self.firsts.get(edges[0] as usize) {
            return (first != UNSEEN).then_some(first as usize);
        }
        (0..self.words).find_map(|word| {
            let bits = edges.iter().map(|&edge| self.signatures[edge as usize * self.words + word]);
            let odd = bits.fold(0, |odd, bits| odd ^ bits);
            (odd != 0).then(|| 64 * word + odd.trailing_zeros() as usize)
        })
    }
}
