//! A node of the search tree: some links chosen, some still free, and limits on degrees.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::pool::Pool;
use super::simplex::Label;
use crate::network::{Design, Side};
use crate::sort::sort_by_number;
use crate::{Model, Network, Problem};

/// At most `count` links cross the cut, or more do. The chosen ones count too.
#[derive(Clone, Debug)]
pub struct CutLimit {
    pub side: Arc<Side>,
    pub count: usize,
    pub takes_more: bool,
}

/// The branching that made a subproblem, which is kept to update the pseudocosts.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// The label of the sum of links that was branched on.
    pub sum: Label,
    /// 0 for the down child, and 1 for the up child.
    pub half: usize,
    /// How far the child moves the sum from its value in the parent's solution.
    pub distance: f64,
    /// The parent's bound.
    pub bound: f64,
}

#[derive(Clone, Debug)]
pub struct Subproblem {
    pub chosen: Vec<usize>,
    /// The most reliable first.
    pub free: Vec<usize>,
    /// How many of its free links a design may take at each node.
    pub more: Vec<RangeInclusive<isize>>,
    pub cut_limits: Vec<CutLimit>,
    /// Beyond what holds for all designs: the fewest links, and credit that is not to be used.
    pub fewest_links: usize,
    pub withheld: f64,
    pub pool: Arc<Pool>,
    /// The basis that its LP starts from.
    pub basis: Vec<Label>,
    pub depth: usize,
    /// Whether it is split by closing nodes in turn, which the root decides.
    pub closes_nodes: bool,
    pub origin: Option<Origin>,
    /// A lower bound on the cost of the designs in the subproblem.
    pub bound: f64,
}

impl Subproblem {
    /// The subproblem of all designs. It leaves out the links that never work and need not be kept.
    pub fn root(problem: &Problem) -> Self {
        let network = problem.network();
        let is_free =
            |&link: &usize| !network.links()[link].built && network.links()[link].reliability > 0.0;
        let mut root = Self {
            chosen: problem.built().to_vec(),
            free: Vec::new(),
            more: vec![0..=isize::MAX; network.nodes()],
            fewest_links: 0,
            withheld: 0.0,
            pool: Arc::default(),
            basis: Vec::new(),
            depth: 0,
            closes_nodes: false,
            origin: None,
            cut_limits: Vec::new(),
            bound: 0.0,
        };
        root.free_more(network, (0..network.links().len()).filter(is_free));
        root
    }

    /// The same designs, one level down, with nothing to start from yet.
    pub fn child(&self) -> Self {
        Self {
            chosen: self.chosen.clone(),
            free: self.free.clone(),
            more: self.more.clone(),
            cut_limits: self.cut_limits.clone(),
            pool: self.pool.clone(),
            basis: Vec::new(),
            depth: self.depth + 1,
            origin: None,
            ..*self
        }
    }

    pub fn free_more(&mut self, network: &Network, links: impl Iterator<Item = usize>) {
        self.free.extend(links);
        sort_by_number(&mut self.free, |&link| network.links()[link].unreliability());
    }

    /// An estimate of the memory that it takes.
    pub fn bytes(&self) -> usize {
        let words = self.chosen.len() + self.free.capacity() + self.basis.len();
        // Two subproblems share a pool, and many the sides of its cuts.
        size_of::<usize>() * words + size_of_val(&self.more[..]) + size_of_val(&self.pool.cuts[..])
    }

    /// Chooses the free links for which `decide` says true, and drops those for which it says
    /// false. It is given each link's position among the free ones.
    pub fn fix(&mut self, network: &Network, decide: impl Fn(usize, usize) -> Option<bool>) {
        let mut position = 0;
        self.free.retain(|&link| {
            let decision = decide(position, link);
            position += 1;
            if decision == Some(true) {
                self.chosen.push(link);
                for end in network.links()[link].ends {
                    self.more[end] = (self.more[end].start() - 1).max(0)..=self.more[end].end() - 1;
                }
            }
            decision.is_none()
        });
    }

    /// Fixes the links that the degree limits leave no choice about. False if they cannot be met. Only the
    /// junctions of the `asked` model are of no use in themselves.
    pub fn propagate(&mut self, network: &Network, asked: &Model) -> bool {
        loop {
            let mut available = vec![0; network.nodes()];
            for end in network.select(&self.free).flat_map(|link| link.ends) {
                available[end] += 1;
            }
            self.forbid_dead_ends(network, asked, &available);
            let limits = || self.more.iter().zip(&available);
            if limits().any(|(more, available)| more.is_empty() || more.start() > available) {
                return false;
            }
            let forced = limits().position(|(more, &available)| {
                available > 0 && (*more.end() == 0 || *more.start() == available)
            });
            let Some(node) = forced else { return true };
            let takes_all = *self.more[node].end() > 0;
            self.fix(network, |_, link| {
                network.links()[link].ends.contains(&node).then_some(takes_all)
            });
        }
    }

    /// A new link that is a junction's only one adds nothing, so some best design has none such.
    fn forbid_dead_ends(&mut self, network: &Network, asked: &Model, available: &[isize]) {
        if !asked.has_junctions() {
            return;
        }
        let mut counts = vec![[0; 2]; network.nodes()];
        for link in network.select(&self.chosen) {
            link.ends.iter().for_each(|&end| counts[end][usize::from(link.built)] += 1);
        }
        for node in (0..network.nodes())
            .filter(|&node| !(asked.is_terminal(node) || network.model().is_terminal(node)))
        {
            let (least, most) = (*self.more[node].start(), *self.more[node].end());
            self.more[node] = match counts[node] {
                [1, 0] => least.max(1)..=most,
                [0, 0] if most.min(available[node]) == 1 => least..=0,
                [0, 0] if least == 1 => 2..=most,
                _ => continue,
            };
        }
    }

    /// The chosen links and the free ones at these positions.
    pub fn design(&self, problem: &Problem, positions: impl Iterator<Item = usize>) -> Design {
        let taken = positions.map(|at| self.free[at]);
        Design::with_links(problem, self.chosen.iter().copied().chain(taken))
    }
}
