//! The inner loops of sampling, written once over blocks of 512 samples.
//!
//! Everything is inlined into each vector path, where the compiler picks the instructions. The
//! arithmetic is the same on all of them, and so are the bits.

use super::RareFailures;
use crate::Rng;
use crate::reliability::Connection;

const WORDS: usize = 8;
const BLOCK: u64 = 64 * WORDS as u64;

/// One bit for each sample of a block.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Lanes([u64; WORDS]);

impl Lanes {
    const NONE: Self = Self([0; WORDS]);
    const ALL: Self = Self([u64::MAX; WORDS]);

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        for word in 0..WORDS {
            self.0[word] = combine(self.0[word], other.0[word]);
        }
        self
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) != 0
    }
}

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
struct Streams([Lanes; 4]);

impl Streams {
    #[inline(always)]
    fn next(&mut self) -> Lanes {
        let [a, b, c, d] = self.0;
        let result = a.zip(d, |a, d| a.wrapping_add(d).rotate_left(23).wrapping_add(a));
        let (c, d) = (c.zip(a, |c, a| c ^ a), d.zip(b, |d, b| d ^ b));
        self.0 = [
            a.zip(d, |a, d| a ^ d),
            b.zip(c, |b, c| b ^ c),
            c.zip(b, |c, b| c ^ b << 17),
            d.zip(d, |d, _| d.rotate_left(45)),
        ];
        result
    }

    /// The samples in which a link works. Each sample takes the k-th binary digit of the
    /// unreliability with probability 2^-k, which is unbiased however small that is.
    #[inline(always)]
    fn working(&mut self, mut digits: u64) -> Lanes {
        let (mut up, mut undecided) = (Lanes::ALL, Lanes::ALL);
        // Twelve rounds settle all 512 samples seven times out of eight.
        let mut rounds = 12;
        loop {
            for _ in 0..rounds {
                let digit = ((digits as i64) >> 63) as u64;
                digits <<= 1;
                let deciding = undecided.zip(self.next(), |undecided, coin| undecided & coin);
                up = up.zip(deciding, |up, deciding| up & !(deciding & digit));
                undecided = undecided.zip(deciding, |undecided, deciding| undecided ^ deciding);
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
    streams: Streams,
    working: Vec<Lanes>,
    reached: Vec<Lanes>,
}

impl Simulation {
    pub fn new(rng: &mut Rng) -> Self {
        let streams = Streams([(); 4].map(|()| Lanes([(); WORDS].map(|()| rng.bits()))));
        Self { trials: Vec::new(), streams, working: Vec::new(), reached: Vec::new() }
    }

    #[inline(always)]
    pub fn count_failures(&mut self, nodes: usize, samples: u64) -> u64 {
        self.working.resize(self.trials.len(), Lanes::NONE);
        self.reached.resize(nodes, Lanes::NONE);
        let mut failures = 0;
        for first in (0..samples).step_by(BLOCK as usize) {
            // A local copy stays in registers.
            let mut streams = self.streams;
            for (working, trial) in self.working.iter_mut().zip(&self.trials) {
                *working = streams.working(trial.down);
            }
            self.streams = streams;
            for (word, connected) in (0..).zip(self.connected().0) {
                let wanted = (samples - first).saturating_sub(64 * word).min(64);
                failures += u64::from((!connected & ((1u128 << wanted) - 1) as u64).count_ones());
            }
        }
        failures
    }

    /// As `count_failures`, with the failing links of each sample drawn by `rare`.
    pub fn count_failures_of(&mut self, rare: &RareFailures, samples: u64) -> u64 {
        let mut rng = Rng::new(self.streams.next().0[0]);
        self.trials.clear();
        self.trials.extend(rare.connections().iter().copied().filter_map(Trial::new));
        self.reached.resize(rare.nodes(), Lanes::NONE);
        let mut failures = 0;
        for first in (0..samples).step_by(BLOCK as usize) {
            self.working.clear();
            self.working.resize(self.trials.len(), Lanes::ALL);
            for sample in 0..(samples - first).min(BLOCK) as usize {
                rare.draw(&mut rng, |link| self.working[link].0[sample / 64] ^= 1 << (sample % 64));
            }
            failures +=
                self.connected().0.iter().map(|word| u64::from(word.count_zeros())).sum::<u64>();
        }
        failures
    }

    /// Spreads out from node 0, there and back, until no sample gains a node.
    #[inline(always)]
    fn connected(&mut self) -> Lanes {
        let reached = &mut self.reached[..];
        reached.fill(Lanes::NONE);
        reached[0] = Lanes::ALL;
        let links = || self.trials.iter().zip(&self.working);
        spread(reached, links());
        while spread(reached, links().rev()) && spread(reached, links()) {}
        reached.iter().fold(Lanes::ALL, |all, &node| all.zip(node, |all, node| all & node))
    }
}

/// One sweep over the links; tells whether any sample reached a new node.
#[inline(always)]
fn spread<'a>(reached: &mut [Lanes], links: impl Iterator<Item = (&'a Trial, &'a Lanes)>) -> bool {
    let mut changed = Lanes::NONE;
    for (trial, &working) in links {
        let [source, target] = trial.ends.map(|end| end as usize);
        let (at_source, at_target) = (reached[source], reached[target]);
        let crossing = at_source.zip(at_target, |a, b| a ^ b).zip(working, |one, up| one & up);
        reached[source] = at_source.zip(crossing, |old, new| old | new);
        reached[target] = at_target.zip(crossing, |old, new| old | new);
        changed = changed.zip(crossing, |old, new| old | new);
    }
    changed.any()
}
