//! The restart schedule: rounds of ever longer chains, so that there is an answer early and the
//! last chains are as long as the limits allow.

use std::time::{Duration, Instant};

use super::chain::Cooling;
use super::size::{needs_windows, nodes_to_anneal};
use crate::Rng;
use crate::search::Search;

/// The first chains make this many moves for each node, and each round's this many times more.
const FIRST_MOVES_PER_NODE: u64 = 100;
const GROWTH: u64 = 4;

/// Sweeps skip every other length, since verifying a large design takes long.
const SWEEP_STRIDE: u32 = 2;

/// Past this many moves times the cube of the nodes, more chains pay better than longer ones.
const MOST_MOVES_PER_CUBED_NODE: u64 = 20;

/// With an evaluation budget the rounds must not depend on the threads, so they start with the
/// fewest chains and double up to the most.
const FEWEST_CHAINS: u64 = 2;
const MOST_CHAINS: u64 = 32;

/// One evaluation in so many is held back for a correction, and for retests.
const RESERVE_ONE_IN: u64 = 40;

/// The chains get between these shares of the time left; verification needs the rest.
const TIME_SHARES: [f64; 2] = [0.6, 0.97];

/// A correction has this many times fewer moves than its round, and less time than is left.
const CORRECTION_MOVES_DIVISOR: u64 = 16;
const CORRECTION_TIME_DIVISOR: u32 = 8;

/// It leaves a tenth of the evaluations for retests, and starts at this many times `cold`.
const CORRECTION_TENTHS: u64 = 9;
const REHEAT: f64 = 2.0;

/// A design near its target takes at least about this long for each node to verify.
const VERIFICATION_PER_NODE: Duration = Duration::from_micros(40);
const SLOWER_WITH_GATES: u32 = 3;

/// The first design is dense. Later ones are about this many times quicker to verify.
const SPARSER: u32 = 3;

/// A verification may begin if it would end no later than this after the time limit.
const LATENESS: Duration = Duration::from_millis(100);

/// A run that has time for fewer verifications than this cannot afford one that fails.
const FEW_VERIFICATIONS: u32 = 15;

pub(super) struct RestartSchedule {
    temperatures: [f64; 2],
    chains: u64,
    adds_chains: bool,
    threads: u64,
    moves: u64,
    most_moves: u64,
    growth: u64,
    /// The times matter only under a time limit.
    phase_started: Instant,
    seconds_per_move: f64,
    verification: Duration,
    /// What even a clear case takes to verify.
    least_verification: Duration,
}

impl RestartSchedule {
    /// `verification` is what the first design's took.
    pub fn new(search: &Search, temperatures: [f64; 2], verification: Duration) -> Self {
        let (network, settings) = (search.problem().network(), search.settings());
        let nodes = nodes_to_anneal(network) as u64;
        let per_node =
            VERIFICATION_PER_NODE * if network.model().is_plain() { 1 } else { SLOWER_WITH_GATES };
        let verification = (verification / SPARSER).max(per_node * nodes as u32);
        // A sweep uses all the threads on its own.
        let has_chains = !needs_windows(network);
        let threads =
            if has_chains && settings.parallel { rayon::current_num_threads() as u64 } else { 1 };
        let adds_chains = has_chains && settings.evaluations.is_some();
        let growth = GROWTH.pow(if has_chains { 1 } else { SWEEP_STRIDE });
        // Many parallel links make a problem as hard as more nodes would.
        let for_links = (network.links().len() as u64).isqrt();
        let most_moves = MOST_MOVES_PER_CUBED_NODE * nodes.max(for_links).pow(3);
        Self {
            temperatures,
            chains: if adds_chains { FEWEST_CHAINS } else { threads },
            adds_chains,
            threads,
            moves: most_moves.min(FIRST_MOVES_PER_NODE * nodes * growth / GROWTH),
            growth,
            most_moves,
            phase_started: Instant::now(),
            seconds_per_move: 0.0,
            verification,
            least_verification: verification,
        }
    }

    /// Whether one more verification would end about in time.
    pub fn has_time_to_verify(&self, search: &Search) -> bool {
        search.deadline().time_left().is_none_or(|left| left + LATENESS >= self.least_verification)
    }

    /// Whether a further round could still be verified.
    pub fn has_time_for_round(&self, search: &Search) -> bool {
        search
            .deadline()
            .time_left()
            .is_none_or(|left| left + LATENESS >= 2 * self.least_verification)
    }

    /// Whether there is time for only a few verifications.
    pub fn is_hurried(&self, search: &Search) -> bool {
        search
            .deadline()
            .time_left()
            .is_some_and(|left| left < FEW_VERIFICATIONS * self.least_verification)
    }

    /// A cooling schedule for each chain of the next round, and at least one for each start.
    pub fn round(&mut self, search: &Search, starts: usize, rng: &mut Rng) -> Vec<Cooling> {
        self.end_phase();
        let remaining = search.remaining() - search.remaining() / RESERVE_ONE_IN;
        let chains = self.chains.max(starts as u64).min(remaining);
        let time = search.deadline().time_left().map(|left| {
            // Verification grows with the round.
            let [least, most] = TIME_SHARES.map(|share| left.mul_f64(share));
            most.saturating_sub(self.verification * GROWTH as u32).max(least)
        });
        // A round that would leave too little for a longer one takes all that is left.
        let (total, room) = (self.moves * chains, self.growth + 2);
        let is_last = total > remaining / room
            || time.is_some_and(|time| {
                (total * room) as f64 * self.seconds_per_move > time.as_secs_f64()
            });
        let moves = if is_last { self.most_moves } else { self.moves }.min(remaining / chains);
        self.coolings(chains, moves, time, self.temperatures, rng)
    }

    /// Short, cool chains that bring the result of a round of `moves` moves to a new threshold.
    pub fn correction(&self, search: &Search, moves: u64, rng: &mut Rng) -> Vec<Cooling> {
        let affordable = search.remaining() / 10 * CORRECTION_TENTHS;
        let each = (moves / CORRECTION_MOVES_DIVISOR).min(affordable) / self.chains;
        let time = search.deadline().time_left().map(|left| left / CORRECTION_TIME_DIVISOR);
        let (chains, [_, cold]) = (if each > 0 { self.chains } else { 0 }, self.temperatures);
        self.coolings(chains, each, time, [REHEAT * cold, cold], rng)
    }

    fn coolings(
        &self,
        chains: u64,
        moves: u64,
        time: Option<Duration>,
        temperatures: [f64; 2],
        rng: &mut Rng,
    ) -> Vec<Cooling> {
        let time = time.map(|time| time / chains.div_ceil(self.threads).max(1) as u32);
        (0..chains)
            .map(|_| Cooling { seed: rng.bits(), moves, time, temperatures, share: 1.0 })
            .collect()
    }

    /// The round's chains have ended, after `moves` moves in all.
    pub fn note_cooled(&mut self, moves: u64) {
        self.seconds_per_move = self.end_phase().as_secs_f64() / moves.max(1) as f64;
    }

    /// The round's finalists have been verified, and the next round is to be larger.
    pub fn grow(&mut self) {
        self.verification = self.end_phase();
        if self.moves < self.most_moves {
            self.moves = (self.growth * self.moves).min(self.most_moves);
        } else if self.adds_chains {
            self.chains = (2 * self.chains).min(MOST_CHAINS);
        }
    }

    fn end_phase(&mut self) -> Duration {
        std::mem::replace(&mut self.phase_started, Instant::now()).elapsed()
    }
}
