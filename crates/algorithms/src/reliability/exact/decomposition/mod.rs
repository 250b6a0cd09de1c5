//! Exact reliability under any model, over a branch decomposition.
//!
//! Each link starts as a table of its own. Two tables join into one over the nodes and gates that
//! they still share with the rest, until one table is left. The frontier programme is the
//! special case that adds one link at a time; a tree does better where the network branches.

mod linear;
mod overlaps;
mod sites;
mod table;
mod tree;

use std::borrow::Cow;
use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use super::limits::{Limits, OutOfReach};
use crate::Rng;
use crate::parallel;
use crate::reliability::{Component, Gate, Reliability, System};
use linear::linear_orders;
use sites::Hosts;
pub(crate) use sites::Served;
use table::{BYTES_PER_STATE, Join, Leaf, State, Table, TerminalSet};
pub(super) use tree::HOPELESS_WIDTH;
use tree::Tree;

/// A pair of states takes about this many times as long as a tabled state, and so does a move of
/// the annealing.
const WORK_PER_PAIR: f64 = 6.0;
const WORK_PER_MOVE: f64 = 30.0;

/// The annealing's rounds grow fourfold, while they cost less than this share of the work in view.
const PLANNING_SHARE: f64 = 0.25;
/// After a round that gains little on a short programme, the share is this instead.
const IDLE_PLANNING_SHARE: f64 = 0.04;
const LITTLE_GAIN: f64 = 0.9;
const MOST_PLANNING: f64 = 3e8;
const FIRST_SWEEPS: usize = 20;
const ATTEMPTS: u64 = 4;

/// A round that leaves this many times the work allowed, or the work of some minutes, is the last.
const FAR_OUT_OF_REACH: f64 = 1e4;
const MOST_WORK_IN_VIEW: f64 = 1e11;

/// A tree with less work than this for each link is not worth a look at other orders.
const NARROW_WORK: f64 = 1000.0;

/// Estimates may be this many times too high.
const SLACK: f64 = 10.0;

pub(crate) struct Decomposition<'a> {
    system: Cow<'a, System>,
    tree: Tree,
}

impl<'a> Decomposition<'a> {
    /// Looks for a good tree, spending in proportion to the work in view or to a `rival` method's.
    pub fn new(system: &'a System, rival: f64, limits: &Limits) -> Result<Self, OutOfReach> {
        let Some(chain) = Self::for_overlaps(system, limits) else {
            return Self::branching(system, rival, limits);
        };
        let tree = Self::branching(system, rival.min(chain.work()), limits);
        Ok(tree.ok().filter(|tree| tree.work() < chain.work()).unwrap_or(chain))
    }

    pub(super) fn for_overlaps(system: &'a System, limits: &Limits) -> Option<Self> {
        let tree = overlaps::chain(system, MOST_PLANNING.min(PLANNING_SHARE * limits.work))?;
        Some(Self { system: Cow::Borrowed(system), tree })
    }

    pub(super) fn branching(
        system: &'a System,
        rival: f64,
        limits: &Limits,
    ) -> Result<Self, OutOfReach> {
        let work = |tree: &Tree| WORK_PER_PAIR * tree.work();
        let by_work = |one: &Tree, other: &Tree| one.work().total_cmp(&other.work());
        let leaves = Tree::leaves(system);
        let eliminated = leaves.clone().eliminate(HOPELESS_WIDTH, &mut Rng::new(0));
        let in_view = eliminated.as_ref().map_or(f64::INFINITY, work).min(rival).min(limits.work);
        // A service is not reduced first, and a sweep would take long on its many spurs.
        let is_quick = |tree: &Tree| work(tree) < NARROW_WORK * system.connections.len() as f64;
        let is_narrow = system.is_service() && eliminated.as_ref().is_some_and(is_quick);
        let swept = (!is_narrow)
            .then(|| linear_orders(system, MOST_PLANNING.min(PLANNING_SHARE * in_view)))
            .into_iter()
            .flatten()
            .map(|order| leaves.clone().chain(order.into_iter()));
        let gates = gates_of_whole_junctions(system);
        let starts = eliminated
            .into_iter()
            .chain(swept)
            .map(|tree| Self::sparing_last_links(system, &gates, tree));
        let Self { system, mut tree } =
            starts.min_by(|one, other| by_work(&one.tree, &other.tree)).ok_or(OutOfReach)?;
        let (mut sweeps, mut seed, mut share) = (FIRST_SWEEPS, 0, PLANNING_SHARE);
        let leaves = system.connections.len() + system.gates.len();
        let eliminate = |seed| Tree::leaves(&system).eliminate(HOPELESS_WIDTH, &mut Rng::new(seed));
        let reach = limits.work.min(MOST_WORK_IN_VIEW);
        loop {
            let effort = WORK_PER_MOVE * (ATTEMPTS as usize * sweeps * leaves) as f64;
            let is_far_off = sweeps > 4 * FIRST_SWEEPS && work(&tree) > FAR_OUT_OF_REACH * reach;
            if is_far_off || effort > MOST_PLANNING.min(share * work(&tree).min(rival).min(reach)) {
                return Ok(Self { system, tree });
            }
            limits.report(0.0)?;
            // Half the attempts start from the best tree, and half afresh.
            let attempt = |seed: u64| {
                let start = if seed.is_multiple_of(2) { None } else { eliminate(seed) };
                start.unwrap_or_else(|| tree.clone()).anneal(sweeps, &mut Rng::new(seed))
            };
            let attempts = parallel::map(seed..seed + ATTEMPTS, true, attempt);
            let best = attempts.into_iter().min_by(by_work).ok_or(OutOfReach)?;
            let before = work(&std::mem::replace(&mut tree, best));
            let is_idle = (LITTLE_GAIN * before..MOST_PLANNING).contains(&work(&tree));
            share = if is_idle { IDLE_PLANNING_SHARE } else { PLANNING_SHARE };
            (sweeps, seed) = (4 * sweeps, seed + ATTEMPTS);
        }
    }

    /// A junction with one link leads nowhere, so its failure need not take that link down. Sparing
    /// the link that joins last takes each of these `gates` off the border sooner.
    fn sparing_last_links(system: &'a System, gates: &[usize], tree: Tree) -> Self {
        if gates.is_empty() {
            return Self { system: Cow::Borrowed(system), tree };
        }
        let (mut system, parents) = (system.clone(), tree.parents());
        for &gate in gates {
            let links = &mut system.gates[gate].links;
            links.sort_by_key(|&link| parents[link]);
            links.pop();
        }
        Self { tree: Tree::leaves(&system).joined_like(&tree), system: Cow::Owned(system) }
    }

    /// The work, counted like all work in states visited.
    pub fn work(&self) -> f64 {
        WORK_PER_PAIR * self.tree.work()
    }

    pub fn reliability(&self, limits: &Limits) -> Result<Reliability, OutOfReach> {
        let tables = self.tables(false, limits)?;
        let last = &tables[tables.len() - 1].states;
        Ok(Reliability::weighted_sum(last.iter().map(|&(state, weight)| (state.outcome(), weight))))
    }

    /// The reliability without each link.
    pub fn without_each_link(&self, limits: &Limits) -> Result<Vec<Reliability>, OutOfReach> {
        let leaves = self.pass_back(limits)?;
        let without = |Leaf { table, outcomes }: &Leaf| {
            let apart = table.states.iter().zip(outcomes).filter(|it| it.0.0.is_apart());
            Reliability::weighted_sum(apart.map(|(_, &outcome)| (outcome, 1.0)))
        };
        Ok(leaves[..self.system.connections.len()].iter().map(without).collect())
    }

    /// Each site's availability. The system must be that of a service.
    pub fn served(&self, limits: &Limits) -> Result<Served, OutOfReach> {
        Ok(Served::of_leaves(&self.system, &self.pass_back(limits)?))
    }

    /// One pass up the tree and one back down. The second finds how likely the network is to work, given each
    /// state of each table.
    fn pass_back(&self, limits: &Limits) -> Result<Vec<Leaf>, OutOfReach> {
        let (tables, terminals) = (self.tables(true, limits)?, self.terminals());
        let mut outcomes: Vec<Vec<Reliability>> = vec![Vec::new(); tables.len()];
        outcomes[tables.len() - 1] =
            tables[tables.len() - 1].states.iter().map(|it| it.0.outcome()).collect();
        let joins = self.joins();
        for (done, &(part, children)) in joins.iter().rev().enumerate() {
            limits.report(done as f64 / joins.len() as f64)?;
            let states = tables[part].states.iter().map(|it| it.0);
            let given: FxHashMap<State, _> =
                states.zip(std::mem::take(&mut outcomes[part])).collect();
            let children = larger_first(children, &tables);
            let mut sums =
                children.map(|child| vec![Reliability::ZERO; tables[child].states.len()]);
            let join =
                Join::new(children.map(|child| &tables[child]), self.border(part), &terminals)?;
            join.for_each_pair(0..sums[0].len(), |indices, weights, state| {
                let outcome = given[&state];
                for side in 0..2 {
                    let sum = &mut sums[side][indices[side]];
                    sum.up += outcome.up * weights[1 - side];
                    sum.down += outcome.down * weights[1 - side];
                }
            });
            children.into_iter().zip(sums).for_each(|(child, sums)| outcomes[child] = sums);
        }
        let leaves = tables.into_iter().zip(outcomes);
        let leaves = leaves.take(self.system.connections.len() + self.system.gates.len());
        Ok(leaves.map(|(table, outcomes)| Leaf { table, outcomes }).collect())
    }

    fn terminals(&self) -> TerminalSet<'_> {
        let (marks, are_sources) = (&self.system.is_terminal, self.system.is_service());
        TerminalSet { marks, count: self.system.terminals().count(), are_sources }
    }

    /// The tree's joins, and a last one with an empty table, which closes even a lone link.
    fn joins(&self) -> Vec<(usize, [usize; 2])> {
        let empty = self.tree.parts.len();
        [self.tree.joins(), vec![(empty + 1, [self.tree.root, empty])]].concat()
    }

    fn border(&self, part: usize) -> &[(usize, usize)] {
        self.tree.parts.get(part).map_or(&[], |part| &part.border)
    }

    /// The table of each part. Unless they are to be kept, all but the last are left empty.
    fn tables(&self, are_kept: bool, limits: &Limits) -> Result<Vec<Table>, OutOfReach> {
        // A table that is kept has no index.
        let states = if are_kept { self.tree.all_states() / 4.0 } else { self.tree.most_states() };
        let is_too_large = states * BYTES_PER_STATE as f64 > SLACK * limits.bytes as f64;
        if is_too_large || self.work() > limits.work {
            return Err(OutOfReach);
        }
        let (system, terminals) = (&*self.system, self.terminals());
        let (mut tables, hosts) = (Vec::new(), Hosts::of(system));
        tables.resize_with(self.tree.parts.len() + 2, Table::empty);
        let (mut held, mut done, whole) = (0, 0.0, self.tree.work());
        let bytes = |table: &Table| table.states.capacity() * size_of::<(State, f64)>();
        for (part, children) in self.joins() {
            limits.report(done / whole)?;
            for child in children {
                let links = system.connections.len();
                if child < links {
                    tables[child] = Table::of_link(system, child, self.border(child))?;
                    tables[child].add_sites(hosts.guests_of(child, system));
                } else if let Some(gate) = system.gates.get(child - links) {
                    let own = system.nodes() + child - links;
                    tables[child] = Table::of_gate(own, self.border(child), gate.reliability)?;
                } else {
                    continue;
                }
                held += bytes(&tables[child]);
            }
            let pair = larger_first(children, &tables).map(|child| &tables[child]);
            let room = limits.bytes.saturating_sub(held);
            tables[part] = Join::new(pair, self.border(part), &terminals)?.table(room, limits)?;
            held += bytes(&tables[part]);
            for child in children.into_iter().filter(|_| !are_kept) {
                held = held.saturating_sub(bytes(&std::mem::take(&mut tables[child])));
            }
            done += self.tree.parts.get(part).map_or(0.0, |part| part.work);
        }
        Ok(tables)
    }
}

/// The gates that are all the links of one junction, and two at least. Where a bound has merged nodes,
/// a node's gate may no longer be.
fn gates_of_whole_junctions(system: &System) -> Vec<usize> {
    let degrees = LazyCell::new(|| {
        let mut degrees = vec![0; system.nodes()];
        system.connections.iter().flat_map(|link| link.ends).for_each(|end| degrees[end] += 1);
        degrees
    });
    let is_whole = |gate: &Gate| {
        matches!(gate.component, Component::Node(node)
            if !system.is_terminal[node] && degrees[node] == gate.links.len() && degrees[node] > 1)
    };
    (0..system.gates.len()).filter(|&gate| is_whole(&system.gates[gate])).collect()
}

fn larger_first([one, other]: [usize; 2], tables: &[Table]) -> [usize; 2] {
    if tables[one].states.len() >= tables[other].states.len() { [one, other] } else { [other, one] }
}
