//! The inner loops of sampling, written once and inlined into each vector path.

use super::RareFailures;
use super::lanes::{Block, Lanes, WORDS};
use crate::Rng;
use crate::reliability::Connection;

const BLOCK: u64 = 64 * WORDS as u64;

/// A link to be sampled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial {
    pub ends: [u32; 2],
    /// The unreliability in units of 2^-64, which holds 1 - r exactly.
    down: u64,
}

impl Trial {
    /// `None` for a link that never works.
    #[inline]
    pub fn new(Connection { ends, reliability }: Connection) -> Option<Self> {
        let down = (reliability.down * (1u128 << 64) as f64) as u64;
        (reliability.up > 0.0).then_some(Self { ends: ends.map(|end| end as u32), down })
    }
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
    streams: Streams<Block>,
    working: Vec<Block>,
    reached: Vec<Block>,
}

impl Simulation {
    pub fn new(rng: &mut Rng) -> Self {
        let mut seeds = || Block([(); WORDS].map(|()| rng.bits()));
        let streams = Streams(seeds(), seeds(), seeds(), seeds());
        Self { trials: Vec::new(), streams, working: Vec::new(), reached: Vec::new() }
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
            self.streams = streams.convert();
            failures += self.count_disconnected::<L>(samples - first);
        }
        failures
    }

    /// As `count_failures`, with the failing links of each sample drawn by `rare`.
    pub fn count_failures_of(&mut self, rare: &RareFailures, samples: u64) -> u64 {
        let mut rng = Rng::new(self.streams.next().0[0]);
        self.trials.clear();
        self.trials.extend(rare.connections().iter().copied().filter_map(Trial::new));
        self.reached.resize(rare.nodes(), Block::NONE);
        let mut failures = 0;
        for first in (0..samples).step_by(BLOCK as usize) {
            self.working.clear();
            self.working.resize(self.trials.len(), Block::ALL);
            for sample in 0..(samples - first).min(BLOCK) as usize {
                rare.draw(&mut rng, |link| self.working[link].0[sample / 64] ^= 1 << (sample % 64));
            }
            failures += self.count_disconnected::<Block>(samples - first);
        }
        failures
    }

    /// Among the block's first `wanted` samples. Spreads out from node 0, there and back, until no
    /// sample gains a node.
    #[inline(always)]
    fn count_disconnected<L: Lanes>(&mut self, wanted: u64) -> u64 {
        let reached = &mut self.reached[..];
        reached.fill(Block::NONE);
        reached[0] = Block::ALL;
        let links = || self.trials.iter().zip(&self.working);
        spread::<L>(reached, links());
        while spread::<L>(reached, links().rev()) && spread::<L>(reached, links()) {}
        let mut connected = L::load(Block::ALL);
        for &node in &*reached {
            connected = connected.and(L::load(node));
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
