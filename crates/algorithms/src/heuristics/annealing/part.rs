//! A smaller problem that stands for a part of a large one, or for the whole of it in less detail.

use rustc_hash::FxHashMap;

use super::risk::Surrogate;
use crate::reliability::Reliability;
use crate::{Link, Model, Network, Problem, RiskGroup};

/// A part's links, as they are collected.
pub(super) struct Part<'a> {
    surrogate: &'a Surrogate,
    links: Vec<Link>,
    /// Each gate of the whole problem, with each link of the part that it takes down.
    gated: Vec<(usize, usize)>,
}

impl<'a> Part<'a> {
    /// `surrogate` is the whole problem's.
    pub fn new(surrogate: &'a Surrogate) -> Self {
        Self { surrogate, links: Vec::new(), gated: Vec::new() }
    }

    /// Adds a link, which fails with the gates of these links of the whole problem.
    pub fn add(&mut self, link: Link, stands_for: &[usize]) {
        let gates = stands_for.iter().flat_map(|&it| self.surrogate.gates_of(it));
        self.gated.extend(gates.map(|&gate| (gate, self.links.len())));
        self.links.push(link);
    }

    /// Returns `None` if it has fewer than two terminals.
    pub fn into_problem(mut self, is_terminal: &[bool], risk_limit: f64) -> Option<Problem> {
        let mut model = Model::default();
        if is_terminal.contains(&false) {
            model.terminals = Some((0..is_terminal.len()).filter(|&it| is_terminal[it]).collect());
        }
        self.gated.sort_unstable();
        self.gated.dedup();
        for members in self.gated.chunk_by(|one, other| one.0 == other.0) {
            let up = 1.0 - self.surrogate.unreliability_of_gate(members[0].0);
            match members {
                // A gate with one link is only a way for that link to fail.
                [(_, only)] => self.links[*only].reliability *= up,
                _ => model
                    .risk_groups
                    .push(RiskGroup::new(up, members.iter().map(|it| it.1).collect())),
            }
        }
        let network = Network::new(is_terminal.len(), self.links).ok()?.with_model(model).ok()?;
        Some(Problem::connecting(network).ok()?.reaching(libm::exp(-risk_limit)))
    }
}

/// A link that is there already, and costs nothing.
pub(super) fn fixed_link(ends: [usize; 2], reliability: Reliability) -> Link {
    Link { built: true, ..Link::new(ends[0], ends[1], 0.0, reliability.value()) }
}

/// Numbers the nodes of a part from 0, in the order in which they come.
#[derive(Default)]
pub(super) struct Numbers {
    numbers: FxHashMap<usize, usize>,
    /// The node of the whole problem that has each number.
    pub nodes: Vec<usize>,
}

impl Numbers {
    pub fn of(&mut self, node: usize) -> usize {
        *self.numbers.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }
}
