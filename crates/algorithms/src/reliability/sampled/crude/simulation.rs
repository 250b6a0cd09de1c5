//! The inner loops of sampling, written once and inlined into each vector path.

use std::collections::VecDeque;

use super::lanes::{Block, Lanes, WORDS};
use crate::Rng;
use crate::reliability::{Connection, GateTable, Reliability, System};

const BLOCK: u64 = 64 * WORDS as u64;

/// A link to be sampled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial {
    pub ends: [u32; 2],
    /// The unreliability in units of 2^-64, which holds 1 - r exactly.
    down: u64,
}

impl Trial {
    /// Returns `None` for a link that never works.
    #[inline]
    pub fn new(Connection { ends, reliability }: Connection) -> Option<Self> {
        let down = digits(reliability);
        (reliability.up > 0.0).then_some(Self { ends: ends.map(|end| end as u32), down })
    }
}

#[inline]
fn digits(reliability: Reliability) -> u64 {
    (reliability.down * (1u128 << 64) as f64) as u64
}

/// Eight xoshiro256++ generators, side by side.
#[derive(Clone, Copy, Debug)]
struct Streams<L>(L, L, L, L);

impl<L: Lanes> Streams<L> {
    #[inline(always)]
    fn convert<To: Lanes>(self) -> Streams<To> {
        let Self(a, b, c, d) = self;
        Streams(To::load(a.store()), To::load(b.store()), To::load(c.store()), To::load(d.store()))
    }

    #[inline(always)]
    fn next(&mut self) -> L {
        let Self(a, b, c, d) = *self;
        let result = a.add(d).rotate_left(23).add(a);
        let (c, d) = (c.xor(a), d.xor(b));
        *self = Self(a.xor(d), b.xor(c), c.xor(b.shift_left(17)), d.rotate_left(45));
        result
    }

    /// The samples in which a link works. Each sample takes the k-th binary digit of the
    /// unreliability with probability 2^-k, which is unbiased however small that is.
    #[inline(always)]
    fn working(&mut self, mut digits: u64) -> L {
        let (mut up, mut undecided) = (L::load(Block::ALL), L::load(Block::ALL));
        // Twelve rounds settle all 512 samples seven times out of eight.
        let mut rounds = 12;
        loop {
            for _ in 0..rounds {
                let digit = L::load(Block([((digits as i64) >> 63) as u64; WORDS]));
                digits <<= 1;
                let deciding = undecided.and(self.next());
                (up, undecided) = (up.xor(deciding.and(digit)), undecided.xor(deciding));
            }
            if digits == 0 || !undecided.any() {
                return up;
            }
            rounds = 4;
        }
    }
}

#[derive(Debug)]
pub(super) struct Simulation {
    pub trials: Vec<Trial>,
    /// What takes several trials down at once: its unreliability as in a trial, and their indices.
    gates: Vec<(u64, Vec<usize>)>,
    /// The list is empty if all the nodes are terminals.
    terminals: Vec<usize>,
    streams: Streams<Block>,
    working: Vec<Block>,
    reached: Vec<Block>,
}

impl Simulation {
    pub fn new(rng: &mut Rng) -> Self {
        let mut seeds = || Block([(); WORDS].map(|()| rng.bits()));
        let streams = Streams(seeds(), seeds(), seeds(), seeds());
        let (trials, gates, terminals) = Default::default();
        Self { trials, gates, terminals, streams, working: Vec::new(), reached: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.trials.clear();
        self.gates.clear();
        self.terminals.clear();
    }

    /// Takes the links outwards from the first terminal, so that one sweep carries far.
    pub fn load(&mut self, system: &System) {
        self.clear();
        self.terminals.extend(system.terminals());
        let gates_of = GateTable::new(system).of_links;
        let mut at_node = vec![Vec::new(); system.nodes()];
        let never_works =
            |link: usize| gates_of[link].iter().any(|&it| system.gates[it].reliability.up == 0.0);
        for (link, &connection) in system.connections.iter().enumerate() {
            if let Some(trial) = Trial::new(connection).filter(|_| !never_works(link)) {
                connection.ends.iter().for_each(|&end| at_node[end].push((link, trial)));
            }
        }
        let mut places = vec![None; system.connections.len()];
        let mut queue = VecDeque::from([self.terminals[0]]);
        while let Some(node) = queue.pop_front().filter(|_| system.terminals_work.up > 0.0) {
            for (link, trial) in std::mem::take(&mut at_node[node]) {
                places[link].get_or_insert_with(|| {
                    self.trials.push(trial);
                    queue.extend(trial.ends.map(|end| end as usize));
                    self.trials.len() - 1
                });
            }
        }
        self.gates.extend(system.gates.iter().map(|gate| {
            (digits(gate.reliability), gate.links.iter().filter_map(|&link| places[link]).collect())
        }));
        // A terminal that fails is as bad as losing every link.
        self.gates.push((digits(system.terminals_work), (0..self.trials.len()).collect()));
    }

    #[inline(always)]
    pub fn count_failures<L: Lanes>(&mut self, nodes: usize, samples: u64) -> u64 {
        self.working.resize(self.trials.len(), Block::NONE);
        self.reached.resize(nodes, Block::NONE);
        let mut failures = 0;
        for first in (0..samples).step_by(BLOCK as usize) {
            // A local copy stays in registers.
            let mut streams = self.streams.convert::<L>();
            for (working, trial) in self.working.iter_mut().zip(&self.trials) {
                *working = streams.working(trial.down).store();
            }
            for (down, trials) in &self.gates {
                let is_up = streams.working(*down);
                for &trial in trials {
                    self.working[trial] = L::load(self.working[trial]).and(is_up).store();
                }
            }
            self.streams = streams.convert();
            failures += self.count_disconnected::<L>(samples - first);
        }
        failures
    }

    /// Counts the failures among the block's first `wanted` samples. It spreads out from a
    /// terminal, there and back, until no sample gains a node.
    #[inline(always)]
    fn count_disconnected<L: Lanes>(&mut self, wanted: u64) -> u64 {
        let reached = &mut self.reached[..];
        reached.fill(Block::NONE);
        reached[self.terminals.first().copied().unwrap_or(0)] = Block::ALL;
        let links = || self.trials.iter().zip(&self.working);
        spread::<L>(reached, links());
        while spread::<L>(reached, links().rev()) && spread::<L>(reached, links()) {}
        let mut connected = L::load(Block::ALL);
        for &node in if self.terminals.is_empty() { &*reached } else { &[] } {
            connected = connected.and(L::load(node));
        }
        for &terminal in &self.terminals {
            connected = connected.and(L::load(reached[terminal]));
        }
        let count = |(word, connected): (u64, u64)| {
            let mask = (1u128 << wanted.saturating_sub(64 * word).min(64)) - 1;
            u64::from((!connected & mask as u64).count_ones())
        };
        (0..).zip(connected.store().0).map(count).sum()
    }
}

/// One sweep over the links; tells whether any sample reached a new node.
#[inline(always)]
fn spread<'a, L: Lanes>(
    reached: &mut [Block],
    links: impl Iterator<Item = (&'a Trial, &'a Block)>,
) -> bool {
    let mut changed = L::load(Block::NONE);
    for (trial, &working) in links {
        let [source, target] = trial.ends.map(|end| end as usize);
        let (at_source, at_target) = (L::load(reached[source]), L::load(reached[target]));
        let crossing = at_source.xor(at_target).and(L::load(working));
        reached[source] = at_source.or(crossing).store();
        reached[target] = at_target.or(crossing).store();
        changed = changed.or(crossing);
    }
    changed.any()
}
