//! Lists a system's minimal cuts from the likeliest down.
//!
//! Take the terminals in some order. Every cut parts one of them from all those before it, so a
//! maximum flow for each terminal finds the likeliest cut of links and junctions. A failing junction
//! is split into an entrance and an exit for that. A flow cannot price a risk group, so the search
//! branches on the groups that the flow has used. It finds further cuts by Lawler's method: for each
//! element of a cut it tries again with that element working.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::elements::Elements;
use crate::Rng;
use crate::deadline::Deadline;
use crate::network::flow::{Edge, Flow, Graph};
use crate::reliability::Component;

/// Effort is counted in arcs that a flow looks at. Making a cut minimal costs this much for each
/// link, and keeping a branch this much besides its elements.
const SHRINKING_EFFORT: usize = 6;
const BRANCH_EFFORT: usize = 50;

/// This much effort is spent even after the deadline, since it takes only milliseconds.
const LATE_EFFORT: usize = 2_000_000;

/// What a search looks for, and may spend.
pub struct Scope {
    /// It ends with this many cuts.
    pub wanted: usize,
    /// It leaves out the cuts that are this strong or stronger.
    pub strength: f64,
    pub effort: usize,
    pub deadline: Deadline,
}

/// The cuts between one terminal and those before it that have all of `down` and none of `working`.
#[derive(Clone, Default)]
struct Branch {
    /// The terminal's place in the order. A cut that no flow has found has none.
    terminal: Option<usize>,
    down: Vec<usize>,
    working: Vec<usize>,
    /// The rest of its likeliest cut, once that is known.
    cut: Option<Vec<usize>>,
}

/// Minimal cuts, each with its elements in order, and whether they are sure to be the likeliest.
pub fn likeliest(elements: &mut Elements, scope: &Scope) -> (Vec<Vec<usize>>, bool) {
    let network = SplitNetwork::of(elements);
    let graph = Graph::new(network.nodes, &network.edges);
    let mut search = Search::new(elements, &network, &graph, scope);
    let (mut cuts, mut seen, mut is_complete) = (Vec::new(), FxHashSet::default(), true);
    while cuts.len() < scope.wanted
        && let Some((strength, branch)) = search.pop()
    {
        let Some(rest) = &branch.cut else {
            is_complete = is_complete && search.has_effort() && search.solve(branch);
            continue;
        };
        let mut whole = [&branch.down[..], rest].concat();
        whole.sort_unstable();
        if !seen.contains(&whole) {
            if !search.pay_for_shrinking() && !cuts.is_empty() {
                return (cuts, false);
            }
            let minimal = search.elements.shrink(&whole);
            cuts.extend(minimal.filter(|cut| seen.insert(cut.clone())));
        }
        search.split(strength, branch);
    }
    (cuts, is_complete)
}

struct Search<'a, 'system> {
    elements: &'a mut Elements<'system>,
    network: &'a SplitNetwork,
    scope: &'a Scope,
    flow: Flow<'a>,
    terminals: Vec<usize>,
    branches: Vec<Branch>,
    /// The least strength that each open branch's cuts can have, and the branch's number. Of equals,
    /// those whose cut is known come first.
    queue: BinaryHeap<Reverse<(u64, bool, usize)>>,
    /// Once the flows have ended, this is left for making the cuts so far minimal.
    reserve: usize,
}

impl<'a, 'system> Search<'a, 'system> {
    fn new(
        elements: &'a mut Elements<'system>,
        network: &'a SplitNetwork,
        graph: &'a Graph,
        scope: &'a Scope,
    ) -> Self {
        let (system, mut flow) = (elements.system, Flow::new(graph));
        // In a random order, a terminal is seldom far from an earlier one.
        let mut terminals: Vec<_> = system.terminals().collect();
        Rng::new(0).shuffle(&mut terminals);
        terminals.iter().for_each(|&terminal| flow.place(terminal));
        flow.effort_left = scope.effort;
        (0..network.edges.len()).for_each(|edge| network.set_capacity(&mut flow, edge, None));
        let (branches, queue, reserve) = (Vec::new(), BinaryHeap::new(), scope.effort / 2);
        let mut search =
            Self { elements, network, scope, flow, terminals, branches, queue, reserve };
        for place in 0..search.terminals.len() {
            // If the effort runs out, the cuts around single terminals are there to show.
            let arcs = graph
                .arcs_from(search.terminals[place])
                .iter()
                .filter(|arc| arc.0 % 2 == 0 || !network.is_one_way[arc.0 / 2]);
            let star: Vec<_> = arcs.map(|arc| network.owners[arc.0 / 2]).collect();
            let strength = search.elements.strength_of_all(&star);
            search.push(strength, Branch { cut: Some(star), ..Branch::default() });
            if place > 0 {
                search.push(0.0, Branch { terminal: Some(place), ..Branch::default() });
            }
        }
        search
    }

    fn push(&mut self, strength: f64, branch: Branch) {
        if strength < self.scope.strength {
            self.spend(BRANCH_EFFORT + branch.down.len() + branch.working.len());
            let key = strength.abs().to_bits();
            self.queue.push(Reverse((key, branch.cut.is_none(), self.branches.len())));
            self.branches.push(branch);
        }
    }

    fn pop(&mut self) -> Option<(f64, Branch)> {
        let Reverse((key, _, number)) = self.queue.pop()?;
        Some((f64::from_bits(key), std::mem::take(&mut self.branches[number])))
    }

    fn spend(&mut self, effort: usize) {
        self.flow.effort_left = self.flow.effort_left.saturating_sub(effort);
    }

    fn has_effort(&mut self) -> bool {
        let is_late = self.scope.effort - self.flow.effort_left > LATE_EFFORT;
        if is_late && self.scope.deadline.check().is_err() {
            (self.flow.effort_left, self.reserve) = (0, self.reserve.min(LATE_EFFORT));
        }
        self.flow.effort_left > 0
    }

    fn pay_for_shrinking(&mut self) -> bool {
        let effort = SHRINKING_EFFORT * (self.network.nodes + self.elements.reliabilities.len());
        if self.has_effort() {
            self.spend(effort);
            return true;
        }
        self.reserve = self.reserve.saturating_sub(effort);
        self.reserve > 0
    }

    /// Finds the branch's likeliest cut without further groups, and opens a branch for each group that
    /// could make a likelier one. Returns false if the effort ran out.
    fn solve(&mut self, mut branch: Branch) -> bool {
        let place = branch.terminal.expect("a branch with no cut has a terminal");
        let paid = self.elements.strength_of_all(&branch.down);
        self.impose(&branch.working, Some(f64::INFINITY));
        self.impose(&branch.down, Some(0.0));
        self.flow.sinks = place;
        let is_cut = self.flow.is_below(self.scope.strength - paid, [self.terminals[place]; 2]);
        let is_finished = is_cut || self.flow.effort_left > 0;
        let cut = is_cut.then(|| self.network.elements_of(self.flow.cut_edges()));
        let groups = self.used_groups(&branch);
        self.impose(&branch.working, None);
        self.impose(&branch.down, None);
        for group in groups {
            let down = [&branch.down[..], &[group]].concat();
            self.push(paid + self.elements.strength(group), Branch { down, ..branch.clone() });
            branch.working.push(group);
        }
        if let Some(cut) = cut {
            let strength = paid + self.elements.strength_of_all(&cut);
            self.push(strength, Branch { cut: Some(cut), ..branch });
        }
        is_finished
    }

    /// Gives these elements a capacity, or else their own again. A group that works changes nothing.
    fn impose(&mut self, elements: &[usize], capacity: Option<f64>) {
        for &element in elements {
            let takes_links = self.is_group(element) && capacity != Some(f64::INFINITY);
            let links = self.elements.links_of(element).filter(|_| takes_links);
            for edge in links.chain([element]).flat_map(|it| self.network.edges_of(it)) {
                self.network.set_capacity(&mut self.flow, edge, capacity);
                self.spend(1);
            }
        }
    }

    fn is_group(&self, element: usize) -> bool {
        matches!(self.elements.component(element), Component::RiskGroup(_))
    }

    /// The groups that the flow has used, and that the branch leaves open.
    fn used_groups(&self, Branch { down, working, .. }: &Branch) -> Vec<usize> {
        let Elements { system, gates_of, .. } = &*self.elements;
        let owners = self.flow.used_edges().iter().map(|&edge| self.network.owners[edge]);
        let gates = owners.filter_map(|link| gates_of.get(link)).flatten();
        let mut groups: Vec<_> = gates.map(|gate| system.connections.len() + gate).collect();
        groups.sort_unstable();
        groups.dedup();
        groups.retain(|it| self.is_group(*it) && !down.contains(it) && !working.contains(it));
        groups
    }

    /// Opens branches for all the branch's other cuts, each of which lacks some element of its first.
    fn split(&mut self, strength: f64, mut branch: Branch) {
        let cut = branch.cut.take().filter(|_| branch.terminal.is_some());
        for element in cut.unwrap_or_default() {
            let working = [&branch.working[..], &[element]].concat();
            self.push(strength, Branch { working, ..branch.clone() });
            branch.down.push(element);
        }
    }
}

/// The graph whose cuts are sets of links and junctions, with their strengths as capacities. A failing
/// junction's own node is its entrance.
struct SplitNetwork {
    nodes: usize,
    edges: Vec<Edge>,
    is_one_way: Vec<bool>,
    /// The element of each edge. They ascend.
    owners: Vec<usize>,
}

impl SplitNetwork {
    fn of(elements: &Elements) -> Self {
        let (system, links) = (elements.system, elements.system.connections.len());
        let junction = |element| match elements.component(element) {
            Component::Node(node) => Some((element, node)),
            _ => None,
        };
        let junctions: Vec<_> =
            (links..elements.reliabilities.len()).filter_map(junction).collect();
        let mut exits: Vec<_> = (0..system.nodes()).collect();
        (system.nodes()..).zip(&junctions).for_each(|(exit, &(_, node))| exits[node] = exit);
        let (edges, is_one_way, owners) = Default::default();
        let mut network =
            Self { nodes: system.nodes() + junctions.len(), edges, is_one_way, owners };
        let mut add = |element, ends, is_one_way| {
            network.edges.push((ends, elements.strength(element)));
            network.is_one_way.push(is_one_way);
            network.owners.push(element);
        };
        for link in (0..links).filter(|&link| elements.is_alive(link)) {
            let ends @ [one, other] = system.connections[link].ends;
            if ends.map(|end| exits[end]) == ends {
                add(link, ends, false);
            } else {
                add(link, [exits[one], other], true);
                add(link, [exits[other], one], true);
            }
        }
        junctions.iter().for_each(|&(element, node)| add(element, [node, exits[node]], true));
        network
    }

    fn edges_of(&self, element: usize) -> std::ops::Range<usize> {
        let start = |element| self.owners.partition_point(|&owner| owner < element);
        start(element)..start(element + 1)
    }

    fn elements_of(&self, edges: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut elements: Vec<_> = edges.map(|edge| self.owners[edge]).collect();
        elements.sort_unstable();
        elements.dedup();
        elements
    }

    /// Without a `capacity`, the edge gets its strength. That is never quite 0, so that a link which
    /// hardly ever works still shows in a cut.
    fn set_capacity(&self, flow: &mut Flow, edge: usize, capacity: Option<f64>) {
        let forwards = capacity.unwrap_or(self.edges[edge].1.max(f64::MIN_POSITIVE));
        flow.set_capacities(edge, [forwards, if self.is_one_way[edge] { 0.0 } else { forwards }]);
    }
}
