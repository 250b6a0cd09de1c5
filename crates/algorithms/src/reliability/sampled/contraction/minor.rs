//! What is left of a network when the links that work are contracted, and its reductions.

use crate::network::strength;
use crate::reliability::{Connection, Reliability, System};

/// Stands for the gates of a link that waits for none.
pub const UNGATED: u32 = u32::MAX;

const NONE: u32 = u32::MAX;

/// The passes of reduction end when one removes less than this share of the links.
const LEAST_GAIN: f64 = 0.05;

/// A link that is not known to work yet.
#[derive(Clone, Copy, Debug)]
pub struct PendingLink {
    pub ends: [u32; 2],
    /// -ln(unreliability). Infinite once the link itself works, and 0 if it is to be dropped.
    pub strength: f64,
    /// The link of the network whose gates it waits for.
    pub gates_of: u32,
}

impl PendingLink {
    fn reliability(&self) -> Reliability {
        Reliability { up: -libm::expm1(-self.strength), down: libm::exp(-self.strength) }
    }

    fn other_end(&self, node: usize) -> usize {
        (self.ends[0] ^ self.ends[1]) as usize ^ node
    }
}

pub fn strength_of(reliability: Reliability) -> f64 {
    if reliability.up < 0.5 { -libm::log1p(-reliability.up) } else { strength(reliability.down) }
}

#[derive(Clone, Debug, Default)]
pub struct Minor {
    pub links: Vec<PendingLink>,
    pub is_terminal: Vec<bool>,
    /// The gates that are not known to work yet.
    pub gates: Vec<u32>,
    /// What its unreliability counts for in the network's.
    pub weight: f64,
}

impl Minor {
    pub fn of(system: &System, gates_of: &[Vec<usize>]) -> Self {
        let pending = |(index, link): (u32, &Connection)| PendingLink {
            ends: link.ends.map(|end| end as u32),
            strength: strength_of(link.reliability),
            gates_of: if gates_of[index as usize].is_empty() { UNGATED } else { index },
        };
        Self {
            links: (0..).zip(&system.connections).map(pending).collect(),
            is_terminal: system.is_terminal.clone(),
            gates: (0..system.gates.len() as u32).collect(),
            weight: system.terminals_work.up,
        }
    }
}

/// Makes the parallel, pendant and series reductions that hold for any set of terminals.
///
/// It repeats the rules of `Kernel`, in place and on strengths. Through a `Kernel`, a sample took 1.3
/// times as long on a 20 by 20 torus, and 1.6 times as long on a complete graph of 30 nodes.
#[derive(Default)]
pub struct Reducer {
    /// The unreliability that reductions have accounted for.
    pub settled: f64,
    terminals: usize,
    degrees: Vec<u32>,
    /// Each node has two of its links here, or the XOR of them all.
    links_at: Vec<[u32; 2]>,
    waiting: Vec<usize>,
    next: Vec<u32>,
}

impl Reducer {
    /// Returns false if nothing is left to sample.
    pub fn reduce(&mut self, minor: &mut Minor) -> bool {
        self.terminals = minor.is_terminal.iter().filter(|&&is| is).count();
        while self.terminals > 1 && minor.weight > 0.0 {
            self.merge_parallel(minor);
            let before = minor.links.len();
            self.remove_pendants(minor);
            self.join_series(minor);
            minor.links.retain(|link| link.strength > 0.0);
            let removed = before - minor.links.len();
            if removed > 0 {
                self.drop_bare_nodes(minor);
            }
            if removed as f64 <= LEAST_GAIN * before as f64 {
                break;
            }
        }
        self.terminals > 1 && minor.weight > 0.0
    }

    fn drop_bare_nodes(&mut self, Minor { links, is_terminal, .. }: &mut Minor) {
        let (numbers, mut count) = (&mut self.next, 0);
        numbers.clear();
        for (node, &degree) in self.degrees.iter().enumerate() {
            numbers.push(count as u32);
            is_terminal[count] = is_terminal[node];
            count += usize::from(degree > 0 || is_terminal[node]);
        }
        is_terminal.truncate(count);
        links.iter_mut().for_each(|link| link.ends = link.ends.map(|end| numbers[end as usize]));
    }

    /// A terminal that is taken out must be attached.
    fn take_out(&mut self, minor: &mut Minor, terminal: usize, attached: Reliability) {
        self.settled += minor.weight * attached.down;
        minor.weight *= attached.up;
        minor.is_terminal[terminal] = false;
        self.terminals -= 1;
    }

    fn merge_parallel(&mut self, Minor { links, is_terminal, .. }: &mut Minor) {
        // Each node has a list of the links whose lower end it is, and a link seen from there.
        let Self { links_at, next, .. } = self;
        links_at.clear();
        links_at.resize(is_terminal.len(), [NONE; 2]);
        next.clear();
        for (index, link) in (0..).zip(links.iter_mut()) {
            link.ends.sort_unstable();
            next.push(std::mem::replace(&mut links_at[link.ends[0] as usize][0], index));
        }
        for low in 0..is_terminal.len() {
            let mut index = links_at[low][0];
            while let Some(&link) = links.get(index as usize) {
                let seen = &mut links_at[link.ends[1] as usize][1];
                match links.get_mut(*seen as usize) {
                    _ if link.gates_of != UNGATED => {}
                    Some(twin) if twin.ends == link.ends => {
                        twin.strength += link.strength;
                        links[index as usize].strength = 0.0;
                    }
                    _ => *seen = index,
                }
                index = next[index as usize];
            }
        }
        links.retain(|link| link.strength > 0.0);
    }

    fn remove_pendants(&mut self, minor: &mut Minor) {
        let nodes = minor.is_terminal.len();
        self.degrees.clear();
        self.degrees.resize(nodes, 0);
        self.links_at.fill([0; 2]);
        for (index, link) in (0..).zip(&minor.links) {
            for end in link.ends.map(|end| end as usize) {
                self.degrees[end] += 1;
                self.links_at[end][0] ^= index;
            }
        }
        self.waiting.clear();
        self.waiting.extend((0..nodes).filter(|&node| self.degrees[node] <= 1));
        while let Some(node) = self.waiting.pop().filter(|_| self.terminals > 1) {
            let (index, is_terminal) = (self.links_at[node][0], minor.is_terminal[node]);
            if self.degrees[node] == 0 {
                if is_terminal {
                    self.take_out(minor, node, Reliability::NONE);
                }
                continue;
            }
            let link = minor.links[index as usize];
            let neighbour = link.other_end(node);
            if is_terminal {
                if link.gates_of != UNGATED {
                    continue;
                }
                self.take_out(minor, node, link.reliability());
                let was_terminal = std::mem::replace(&mut minor.is_terminal[neighbour], true);
                self.terminals += usize::from(!was_terminal);
            }
            minor.links[index as usize].strength = 0.0;
            self.degrees[node] = 0;
            self.degrees[neighbour] -= 1;
            self.links_at[neighbour][0] ^= index;
            self.waiting.extend((self.degrees[neighbour] <= 1).then_some(neighbour));
        }
    }

    /// A terminal between two links can go only if both its neighbours are terminals.
    fn join_series(&mut self, minor: &mut Minor) {
        for (index, link) in (0..).zip(&minor.links).filter(|(_, link)| link.strength > 0.0) {
            for end in link.ends.map(|end| end as usize) {
                self.links_at[end] = [index, self.links_at[end][0]];
            }
        }
        for node in 0..self.degrees.len() {
            if self.degrees[node] != 2 {
                continue;
            }
            let [kept, dropped] = self.links_at[node];
            let links = [kept, dropped].map(|index| minor.links[index as usize]);
            let neighbours = links.map(|link| link.other_end(node));
            let is_terminal = minor.is_terminal[node];
            if neighbours[0] == neighbours[1]
                || links.iter().any(|link| link.gates_of != UNGATED)
                || (is_terminal && !neighbours.iter().all(|&it| minor.is_terminal[it]))
            {
                continue;
            }
            let [one, other] = links.map(|link| link.reliability());
            let through = if is_terminal {
                let (attached, through) = one.in_series(other);
                self.take_out(minor, node, attached);
                through
            } else {
                one.and(other)
            };
            let (ends, strength) = (neighbours.map(|end| end as u32), strength_of(through));
            minor.links[kept as usize] =
                PendingLink { ends, strength: strength.max(f64::MIN_POSITIVE), ..links[0] };
            minor.links[dropped as usize].strength = 0.0;
            self.degrees[node] = 0;
            self.links_at[neighbours[1]] =
                self.links_at[neighbours[1]].map(|it| if it == dropped { kept } else { it });
        }
    }
}
