//! A branch decomposition: the order in which parts of a network are joined, two at a time.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use crate::Rng;
use crate::reliability::exact::partition::SLOTS;
use crate::reliability::{Component, GateTable, System};
use crate::sort::sort_by_number;

/// The partitions that a border of each width has in practice, between Catalan's count for planar
/// networks and Bell's for any.
const PARTITIONS: [f64; SLOTS + 1] = [
    1.0, 1.0, 2.0, 5.0, 14.0, 45.0, 160.0, 580.0, 2200.0, 9e3, 3.7e4, 1.6e5, 7e5, 3.2e6, 1.5e7,
    7e7, 3.4e8,
];

/// A quick order that is wider than this is past what the annealing can mend.
pub const HOPELESS_WIDTH: usize = 28;

/// How many times as many states a node's failure makes, and the marks of terminals on a node.
pub const PER_FAILING_NODE: f64 = 1.4;
const PER_MARK: f64 = 1.17;

/// The same for a node of a service, whose block may hold a source or the chosen site.
const PER_SERVED_NODE: f64 = 1.45;

/// Each node past the slots multiplies the work by this, which leads the annealing back.
const PER_EXCESS_NODE: f64 = 30.0;

/// A node in more parts than this is not worth a closer look yet.
const MANY_PARTS: usize = 24;

/// The annealing's inverse temperatures, on the logarithm of the work of two joins.
const COLDNESS: [f64; 2] = [2.0, 18.0];

/// The nodes come first, and then the gates. After them come the marks of links that are taken down (see
/// `overlaps.rs`).
pub type Variable = usize;

/// The variables that a part shares with the rest, ascending, each with the part's leaves on it.
pub type Border = Vec<(Variable, usize)>;

#[derive(Clone, Debug, Default)]
pub struct Part {
    /// A leaf has none. The first leaves are the links, and the others are the gates.
    pub children: Option<[usize; 2]>,
    pub border: Border,
    leaves: usize,
    /// Estimates.
    states: f64,
    pub work: f64,
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub parts: Vec<Part>,
    pub root: usize,
    nodes: usize,
    /// How many leaves have each variable, and the factor by which it multiplies the states.
    totals: Vec<usize>,
    factors: Vec<f64>,
}

impl Tree {
    /// The leaves, with nothing joined.
    pub fn leaves(system: &System) -> Self {
        let variable = |gate| system.nodes() + gate;
        let of_links = GateTable::new(system).of_links.into_iter();
        let of_links = of_links.map(|gates| gates.into_iter().map(variable).collect());
        Self::with_variables(
            system,
            of_links,
            (0..system.gates.len()).map(|gate| vec![variable(gate)]),
        )
    }

    /// The leaves with these variables, which ascend. Each link has its ends too.
    pub fn with_variables(
        system: &System,
        of_links: impl Iterator<Item = Vec<Variable>>,
        of_gates: impl Iterator<Item = Vec<Variable>>,
    ) -> Self {
        let nodes = system.nodes();
        let of_links = system.connections.iter().zip(of_links).map(|(link, others)| {
            let [source, target] = link.ends;
            [source.min(target), source.max(target)].into_iter().chain(others).collect()
        });
        let mut totals = vec![0; nodes + system.gates.len()];
        let leaf = |variables: Vec<Variable>| {
            totals.resize(totals.len().max(variables[variables.len() - 1] + 1), 0);
            variables.iter().for_each(|&variable| totals[variable] += 1);
            let states = 1.0 + (1u64 << variables.len().saturating_sub(2).min(60)) as f64;
            let border = variables.into_iter().map(|variable| (variable, 1)).collect();
            Part { border, leaves: 1, states, ..Part::default() }
        };
        let parts = of_links.chain(of_gates).map(leaf).collect();
        let per_mark = if system.is_service() { PER_SERVED_NODE } else { PER_MARK };
        let per_node = if system.terminals().count() == nodes { 1.0 } else { per_mark };
        let per_gate = system.gates.iter().map(|gate| match gate.component {
            Component::Node(_) => PER_FAILING_NODE,
            _ => 2.0,
        });
        let mut factors: Vec<_> = std::iter::repeat_n(per_node, nodes).chain(per_gate).collect();
        factors.resize(totals.len(), 1.0);
        Self { parts, root: 0, nodes, totals, factors }
    }

    pub fn work(&self) -> f64 {
        self.parts.iter().map(|part| part.work).sum()
    }

    pub fn all_states(&self) -> f64 {
        self.parts.iter().map(|part| part.states).sum()
    }

    pub fn most_states(&self) -> f64 {
        self.parts.iter().map(|part| part.states).fold(0.0, f64::max)
    }

    /// Joins the leaves one by one, in this order.
    pub fn chain(mut self, leaves: impl Iterator<Item = usize>) -> Self {
        self.root = leaves.reduce(|whole, leaf| self.join([whole, leaf])).unwrap_or(0);
        self
    }

    /// Corrects a chain's estimates. After its i-th leaf, it has `factors[i]` times as many states.
    pub fn with_states_times(mut self, factors: &[f64]) -> Self {
        let joins = self.parts.iter_mut().filter(|part| part.children.is_some());
        for (part, factors) in joins.zip(factors.windows(2)) {
            // Each state before the join meets two of the leaf's.
            (part.work, part.states) =
                (part.states * (2.0 * factors[0] + factors[1]), part.states * factors[1]);
        }
        self
    }

    /// Joins the leaves as `other` does, which must not have been annealed.
    pub fn joined_like(mut self, other: &Self) -> Self {
        other
            .parts
            .iter()
            .filter_map(|part| part.children)
            .for_each(|children| _ = self.join(children));
        Self { root: other.root, ..self }
    }

    /// The parent of each part but the root. Until the tree is annealed, later joins have higher
    /// numbers.
    pub fn parents(&self) -> Vec<Option<usize>> {
        let mut parents = vec![None; self.parts.len()];
        for (index, part) in self.parts.iter().enumerate() {
            part.children.into_iter().flatten().for_each(|child| parents[child] = Some(index));
        }
        parents
    }

    /// Again and again, joins all the parts on the variable that leaves the smallest border. `None`
    /// as soon as that has more variables than `hopeless`.
    pub fn eliminate(mut self, hopeless: usize, rng: &mut Rng) -> Option<Self> {
        let mut parts_on = vec![Vec::new(); self.totals.len()];
        for (index, part) in self.parts.iter().enumerate() {
            part.border.iter().for_each(|&(variable, _)| parts_on[variable].push(index));
        }
        let (mut counts, mut is_joined) = (self.totals.clone(), vec![false; 2 * self.parts.len()]);
        let mut queue: BinaryHeap<_> = (0..counts.len()).map(|it| Reverse((0, 0, it))).collect();
        while let Some(Reverse((promised, _, variable))) = queue.pop() {
            if counts[variable] < 2
                || (counts[variable] > MANY_PARTS && promised < counts[variable])
            {
                queue.extend(
                    (counts[variable] > 1).then(|| Reverse((counts[variable], 0, variable))),
                );
                continue;
            }
            parts_on[variable].retain(|&part| !is_joined[part]);
            let mut parts = parts_on[variable].clone();
            let width = self.width_of(&parts);
            if width > promised {
                queue.push(Reverse((width, rng.bits(), variable)));
                continue;
            } else if width > hopeless {
                return None;
            }
            sort_by_number(&mut parts, |&part| self.parts[part].states);
            for &part in &parts {
                is_joined[part] = true;
                self.parts[part].border.iter().for_each(|&(variable, _)| counts[variable] -= 1);
            }
            let whole = parts.into_iter().reduce(|whole, part| self.join([whole, part]))?;
            for &(variable, _) in &self.parts[whole].border {
                parts_on[variable].push(whole);
                counts[variable] += 1;
                queue.push(Reverse((0, 0, variable)));
            }
        }
        // What shares nothing is left over.
        let parents = self.parents();
        Some(self.chain((0..parents.len()).filter(|&part| parents[part].is_none())))
    }

    /// The variables on the border of these parts together.
    fn width_of(&self, parts: &[usize]) -> usize {
        let mut all: Border =
            parts.iter().flat_map(|&it| &self.parts[it].border).copied().collect();
        all.sort_unstable();
        let is_open = |same: &&[(Variable, usize)]| {
            same.iter().map(|it| it.1).sum::<usize>() < self.totals[same[0].0]
        };
        all.chunk_by(|one, other| one.0 == other.0).filter(is_open).count()
    }

    fn join(&mut self, children: [usize; 2]) -> usize {
        let mut part = Part::default();
        self.combine(children.map(|child| &self.parts[child]), &mut part);
        self.parts.push(Part { children: Some(children), ..part });
        self.parts.len() - 1
    }

    /// Makes `whole` the join of two parts, but for its children.
    fn combine(&self, [left, right]: [&Part; 2], whole: &mut Part) {
        let (mut these, mut those) = (&left.border[..], &right.border[..]);
        let (mut touched, mut width, mut factor, mut agreeing) = (0, 0, 1.0, 1.0);
        whole.border.clear();
        while !these.is_empty() || !those.is_empty() {
            let next = |border: &[(Variable, usize)]| border.first().map_or(usize::MAX, |it| it.0);
            let (variable, order) = (next(these).min(next(those)), next(these).cmp(&next(those)));
            let mut count = 0;
            for (border, is_next) in [(&mut these, order.is_le()), (&mut those, order.is_ge())] {
                if is_next {
                    count += border[0].1;
                    *border = &border[1..];
                }
            }
            let is_node = variable < self.nodes;
            touched += usize::from(is_node);
            if !is_node && order == Ordering::Equal {
                agreeing *= self.factors[variable];
            }
            if count < self.totals[variable] {
                whole.border.push((variable, count));
                (width, factor) = (width + usize::from(is_node), factor * self.factors[variable]);
            }
        }
        let excess =
            |nodes: usize| (SLOTS..nodes).fold(1.0, |product, _| product * PER_EXCESS_NODE);
        whole.leaves = left.leaves + right.leaves;
        let outcomes = (1u64 << whole.leaves.min(60)) as f64;
        whole.states = factor * PARTITIONS[width.min(SLOTS)].min(outcomes) * excess(width);
        whole.work = (left.states * right.states / agreeing + whole.states) * excess(touched);
    }

    /// Simulated annealing. A move turns ((a, b), c) into ((c, b), a).
    pub fn anneal(mut self, sweeps: usize, rng: &mut Rng) -> Self {
        let (mut best, mut least) = (self.clone(), self.work());
        let (mut inner, mut outer) = (Part::default(), Part::default());
        for sweep in 0..sweeps {
            let coldness = COLDNESS[0] + (COLDNESS[1] - COLDNESS[0]) * sweep as f64 / sweeps as f64;
            for parent in 0..self.parts.len() {
                let Some(children) = self.parts[parent].children else { continue };
                let (side, grandside) = (rng.below(2), rng.below(2));
                let (child, sinking) = (children[side], children[1 - side]);
                let Some(grandchildren) = self.parts[child].children else { continue };
                let (rising, staying) = (grandchildren[grandside], grandchildren[1 - grandside]);
                self.combine([&self.parts[sinking], &self.parts[staying]], &mut inner);
                self.combine([&inner, &self.parts[rising]], &mut outer);
                let ratio =
                    (inner.work + outer.work) / (self.parts[child].work + self.parts[parent].work);
                if ratio <= 1.0 || coldness * libm::log(ratio) < rng.exponential() {
                    (inner.children, outer.children) =
                        (Some([sinking, staying]), Some([child, rising]));
                    std::mem::swap(&mut self.parts[child], &mut inner);
                    std::mem::swap(&mut self.parts[parent], &mut outer);
                }
            }
            // A copy costs as much as a pass over the tree, so only a clear gain is kept.
            if self.work() < 0.97 * least {
                (best, least) = (self.clone(), self.work());
            }
        }
        best
    }

    /// The parts that are joins, each after its children.
    pub fn joins(&self) -> Vec<(usize, [usize; 2])> {
        let (mut order, mut waiting) = (Vec::new(), vec![self.root]);
        while let Some(part) = waiting.pop() {
            if let Some(children) = self.parts[part].children {
                order.push((part, children));
                waiting.extend(children);
            }
        }
        order.reverse();
        order
    }
}
