//! The steps that an order of the nodes asks of the frontier.

use crate::reliability::Reliability;
use crate::reliability::reduce::Kernel;

/// Which nodes must be joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Terminals {
    All,
    /// The terminals are kept on the frontier to the end. Other nodes may be cut off.
    Kept,
}

impl Terminals {
    pub fn of(kernel: &Kernel) -> Self {
        if kernel.has_junctions() { Self::Kept } else { Self::All }
    }

    /// The links that a node waits for. One that is kept also waits for a link that never comes.
    #[inline]
    pub fn links_awaited(self, kernel: &Kernel, node: usize) -> usize {
        kernel.spokes(node).len() + usize::from(self == Self::Kept && kernel.is_terminal(node))
    }
}

/// One change to the frontier, whose nodes stand in numbered slots.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// A node takes a new, last slot.
    Enter,
    /// A link between the nodes in two slots, the lower first.
    Link(usize, usize, Reliability),
    /// A node's last link leads to a new node, which takes over its slot.
    Pass(usize, Reliability),
    /// A node has no links left; the node in the last slot moves into its place.
    Leave(usize),
}

#[derive(Debug, Default)]
pub(super) struct StepList {
    steps: Vec<Step>,
    frontier: Vec<usize>,
    slots: Vec<usize>,
    /// The number of links that each placed node still waits for. It is 0 for the other nodes.
    waiting: Vec<usize>,
}

impl StepList {
    /// The steps that take in every link. They leave the kept terminals on the frontier, or else
    /// one node.
    pub fn along(&mut self, kernel: &Kernel, order: &[u32]) -> &[Step] {
        self.steps.clear();
        self.frontier.clear();
        self.slots.resize(kernel.node_bound(), 0);
        self.waiting.clear();
        self.waiting.resize(kernel.node_bound(), 0);
        let terminals = Terminals::of(kernel);
        for node in order.iter().map(|&node| node as usize) {
            self.place(kernel, node, terminals.links_awaited(kernel, node));
        }
        &self.steps
    }

    /// The steps that were made last.
    pub fn last(&self) -> &[Step] {
        &self.steps
    }

    fn place(&mut self, kernel: &Kernel, node: usize, mut waiting: usize) {
        let spokes = kernel.spokes(node);
        if let Some(&spoke) = spokes.iter().find(|to| self.waiting[to.neighbour as usize] == 1) {
            let slot = self.slots[spoke.neighbour as usize];
            self.steps.push(Step::Pass(slot, kernel.reliability(spoke)));
            (self.frontier[slot], self.slots[node]) = (node, slot);
            self.waiting[spoke.neighbour as usize] = 0;
            waiting -= 1;
        } else {
            self.steps.push(Step::Enter);
            self.slots[node] = self.frontier.len();
            self.frontier.push(node);
        }
        for &spoke in spokes {
            let neighbour = spoke.neighbour as usize;
            if self.waiting[neighbour] > 0 {
                let (here, there) = (self.slots[node], self.slots[neighbour]);
                let reliability = kernel.reliability(spoke);
                self.steps.push(Step::Link(here.min(there), here.max(there), reliability));
                waiting -= 1;
                self.waiting[neighbour] -= 1;
                if self.waiting[neighbour] == 0 {
                    self.leave(neighbour);
                }
            }
        }
        self.waiting[node] = waiting;
        if waiting == 0 && self.frontier.len() > 1 {
            self.leave(node);
        }
    }

    fn leave(&mut self, node: usize) {
        let slot = self.slots[node];
        self.steps.push(Step::Leave(slot));
        self.frontier.swap_remove(slot);
        if let Some(&moved) = self.frontier.get(slot) {
            self.slots[moved] = slot;
        }
    }
}

/// The two nodes of each link that the steps take, in that order.
pub(super) fn links_of(steps: &[Step], order: &[u32]) -> Vec<[usize; 2]> {
    let (mut frontier, mut links) = (Vec::new(), Vec::new());
    let mut nodes = order.iter().map(|&node| node as usize);
    for &step in steps {
        match step {
            Step::Enter => frontier.extend(nodes.next()),
            Step::Link(low, high, _) => links.push([frontier[low], frontier[high]]),
            Step::Pass(slot, _) => {
                links.extend(
                    nodes.next().map(|new| [std::mem::replace(&mut frontier[slot], new), new]),
                );
            }
            Step::Leave(slot) => _ = frontier.swap_remove(slot),
        }
    }
    links
}
