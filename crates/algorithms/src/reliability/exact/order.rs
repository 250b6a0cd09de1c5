//! The order in which the dynamic programme takes the nodes: the narrower its frontier, the
//! fewer its states.

use rustc_hash::FxHashSet;

use super::limits::OutOfReach;
use super::partition::SLOTS;
use super::steps::Terminals;
use crate::Rng;
use crate::reliability::reduce::Kernel;

/// A frontier's cost for each link: the Bell numbers while tables serve, then hashing's.
fn work_at(width: usize) -> f64 {
    const WORK: [f64; SLOTS + 1] = [
        1.0, 1.0, 2.0, 5.0, 15.0, 52.0, 203.0, 877.0, 4140.0, 3e4, 1.3e5, 6e5, 3e6, 1.5e7, 8e7,
        4e8, 2e9,
    ];
    WORK.get(width).copied().unwrap_or_else(|| 1e10 * (width - SLOTS) as f64)
}

#[derive(Clone, Copy, Debug, Default)]
struct NodeState {
    /// Links to nodes that are not placed yet.
    waiting: u32,
    /// Links to placed nodes.
    back: u32,
    /// Placed neighbours that wait for this node alone.
    closes: u32,
    placed: bool,
}

/// An order of the kernel's nodes, whole or in part.
#[derive(Clone, Debug, Default)]
pub(super) struct NodeOrder {
    nodes: Vec<u32>,
    states: Vec<NodeState>,
    /// Unplaced nodes with a placed neighbour, oldest first.
    candidates: Vec<u32>,
    score: Score,
    widest: usize,
}

/// How a partial order stands; less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
struct Score {
    width: usize,
    open_links: usize,
    work: f64,
}

impl NodeOrder {
    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    pub fn work(&self) -> f64 {
        self.score.work
    }

    /// An estimate, which is high for planar networks.
    pub fn most_states(&self) -> f64 {
        work_at(self.widest)
    }

    pub fn widest(&self) -> usize {
        self.widest
    }

    /// Always takes the node that leaves the narrowest frontier. False if the kernel is in pieces.
    /// Past a frontier of `hopeless` nodes it gives up, since its own work grows with the width.
    pub fn greedy(
        &mut self,
        kernel: &Kernel,
        terminals: Terminals,
        hopeless: usize,
    ) -> Result<bool, OutOfReach> {
        self.restart(kernel, terminals);
        let mut next = kernel.nodes().iter().copied().min_by_key(|&node| kernel.spokes(node).len());
        while let Some(node) = next {
            self.place(kernel, node);
            if self.widest > hopeless {
                return Err(OutOfReach);
            }
            next = self.candidates.iter().map(|&node| node as usize).min_by_key(|&node| {
                let NodeState { waiting, back, closes, .. } = self.states[node];
                let widening = i64::from(waiting > 0) - i64::from(closes);
                (widening << 32) + i64::from(waiting) - i64::from(back)
            });
        }
        Ok(self.nodes.len() == kernel.nodes().len())
    }

    /// Tries ever wider beam searches, while they cost less than the programme that they shorten.
    pub fn improve(&mut self, kernel: &Kernel, work_limit: f64) {
        // The first node to leave has all its neighbours on the frontier, whatever the order.
        if kernel.nodes().iter().all(|&node| kernel.spokes(node).len() > SLOTS) {
            return;
        }
        for beam_width in [4, 16, 64, 256, 1024] {
            if beam_effort(kernel, beam_width) > self.work().min(work_limit).min(1e9) / 2.0 {
                break;
            }
            if let Some(found) =
                beam(kernel, beam_width, 1.0).filter(|new| new.work() < self.work())
            {
                *self = found;
            }
        }
    }

    fn restart(&mut self, kernel: &Kernel, terminals: Terminals) {
        self.nodes.clear();
        self.candidates.clear();
        self.states.clear();
        self.states.extend((0..kernel.node_bound()).map(|node| NodeState {
            waiting: terminals.links_awaited(kernel, node) as u32,
            ..NodeState::default()
        }));
        (self.score, self.widest) = Default::default();
    }

    /// A node that closes a neighbour takes over its slot; any other needs a new one.
    #[inline]
    fn width_while_placing(&self, node: usize) -> usize {
        self.score.width + usize::from(self.states[node].closes == 0)
    }

    #[inline]
    fn score_after(&self, node: usize) -> Score {
        let NodeState { waiting, back, closes, .. } = self.states[node];
        Score {
            width: self.score.width + usize::from(waiting > 0) - closes as usize,
            open_links: self.score.open_links + waiting as usize - back as usize,
            work: self.score.work + f64::from(back) * work_at(self.width_while_placing(node)),
        }
    }

    #[inline]
    fn place(&mut self, kernel: &Kernel, node: usize) {
        self.widest = self.widest.max(self.width_while_placing(node));
        self.score = self.score_after(node);
        self.nodes.push(node as u32);
        self.states[node].placed = true;
        self.candidates.retain(|&candidate| candidate as usize != node);
        for spoke in kernel.spokes(node) {
            let neighbour = &mut self.states[spoke.neighbour as usize];
            neighbour.waiting -= 1;
            neighbour.back += 1;
            if neighbour.placed {
                self.note_last_link(kernel, spoke.neighbour as usize);
            } else if neighbour.back == 1 {
                self.candidates.push(spoke.neighbour);
            }
        }
        self.note_last_link(kernel, node);
    }

    #[inline]
    fn note_last_link(&mut self, kernel: &Kernel, placed: usize) {
        if self.states[placed].waiting == 1 {
            for spoke in kernel.spokes(placed) {
                let neighbour = &mut self.states[spoke.neighbour as usize];
                neighbour.closes += u32::from(!neighbour.placed);
            }
        }
    }
}

/// The work of a beam search, counted like the programme's in states visited.
pub(super) fn beam_effort(kernel: &Kernel, beam_width: usize) -> f64 {
    (beam_width * kernel.nodes().len()) as f64 * (400.0 + kernel.node_bound() as f64)
}

/// Keeps the `beam_width` most promising partial orders at each length. Each open link past a node's
/// first multiplies a frontier's cost by `per_further_link`.
pub(super) fn beam(kernel: &Kernel, beam_width: usize, per_further_link: f64) -> Option<NodeOrder> {
    let mut rng = Rng::new(0);
    let keys: Vec<u64> = (0..kernel.node_bound()).map(|_| rng.bits()).collect();
    let mut empty = NodeOrder::default();
    empty.restart(kernel, Terminals::All);
    empty.candidates.extend(kernel.nodes().iter().map(|&node| node as u32));
    let factors: Vec<_> = std::iter::successors(Some(1.0), |it| Some(it * per_further_link))
        .take(2 * SLOTS)
        .collect();
    // Each order goes with a hash of its set of nodes, since only the best order of a set is kept, and
    // with the cost that those factors have added.
    let mut orders = vec![(empty, 0, 0.0)];
    let (mut extensions, mut seen) = (Vec::new(), FxHashSet::default());
    for length in 0..kernel.nodes().len() {
        extensions.clear();
        for (parent, (order, set, added)) in orders.iter().enumerate() {
            for node in order.candidates.iter().map(|&node| node as usize) {
                let score = order.score_after(node);
                let factor = factors[(score.open_links - score.width).min(factors.len() - 1)];
                let added: f64 = added + (factor - 1.0) * (score.work - order.work());
                let ahead = factor * work_at(score.width) * score.open_links as f64;
                // Scrambled ties spread the beam over the network.
                let set = set ^ keys[node];
                let promise = score.work + added + 2.0 * ahead;
                extensions.push((promise.to_bits(), set, parent, node, added.to_bits()));
            }
        }
        extensions.sort_unstable();
        seen.clear();
        orders = (extensions.iter().filter(|extension| seen.insert(extension.1)).take(beam_width))
            .map(|&(_, set, parent, node, added)| {
                let mut order = orders[parent].0.clone();
                if length == 0 {
                    order.candidates.clear();
                }
                order.place(kernel, node);
                (order, set, f64::from_bits(added))
            })
            .collect();
    }
    orders.into_iter().next().map(|(order, ..)| order)
}
