//! The fundamental cycles of a design: those that each further link closes with a spanning tree.
//!
//! A set of links is a cut exactly when it meets every one of these cycles an even number of
//! times, which turns the search for cuts into arithmetic on bits.

use super::labels::LabelledForest;

const NO_CYCLE: u32 = u32::MAX;

#[derive(Default)]
pub struct Cycles {
    /// Each edge has `words` words, with a bit for each cycle through it. They take quadratic room,
    /// so unless sets of several edges are asked about, only each edge's first cycle is kept.
    signatures: Vec<u64>,
    firsts: Vec<u32>,
    words: usize,
    /// The edges of each cycle, highest first, and where each cycle starts among them.
    edges: Vec<u32>,
    starts: Vec<u32>,
}

impl Cycles {
    /// In a single tree, edge i leads to the node of rank i + 1.
    pub fn find(&mut self, tree: &LabelledForest, for_sets: bool) {
        let (edges, closing) = (tree.links.len(), &tree.ends[tree.tree_edges..]);
        self.words = if for_sets { closing.len().div_ceil(64) } else { 0 };
        self.firsts.clear();
        self.firsts.resize(if for_sets { 0 } else { edges }, NO_CYCLE);
        self.signatures.clear();
        self.signatures.resize(edges * self.words, 0);
        self.edges.clear();
        self.starts.clear();
        self.starts.push(0);
        for (cycle, &[mut left, mut right]) in closing.iter().enumerate() {
            let mut edge = tree.tree_edges + cycle;
            loop {
                self.edges.push(edge as u32);
                match self.firsts.get_mut(edge) {
                    Some(first) => *first = (cycle as u32).min(*first),
                    None => self.signatures[edge * self.words + cycle / 64] |= 1 << (cycle % 64),
                }
                if left == right {
                    break;
                }
                let deeper = left.max(right) as usize;
                (edge, left, right) = (deeper - 1, left.min(right), tree.parents[deeper]);
            }
            self.starts.push(self.edges.len() as u32);
        }
    }

    #[inline]
    pub fn edges_of(&self, cycle: usize) -> &[u32] {
        &self.edges[self.starts[cycle] as usize..self.starts[cycle + 1] as usize]
    }

    /// A cycle that `edges` meet an odd number of times; `None` if they are a cut.
    #[inline]
    pub fn odd_cycle(&self, edges: &[u32]) -> Option<usize> {
        if let Some(&first) = self.firsts.get(edges[0] as usize) {
            return (first != NO_CYCLE).then_some(first as usize);
        }
        (0..self.words).find_map(|word| {
            let bits = edges.iter().map(|&edge| self.signatures[edge as usize * self.words + word]);
            let odd = bits.fold(0, |odd, bits| odd ^ bits);
            (odd != 0).then(|| 64 * word + odd.trailing_zeros() as usize)
        })
    }
}
