//! Waves of ever longer walks: there is an answer early, and the last walks are as long as the
//! limits allow.

use std::time::Duration;

use super::chain::Schedule;
use crate::Rng;
use crate::search::Search;

/// With an evaluation budget the plan must not depend on the threads, so waves widen to this.
const MOST_WALKERS: u64 = 32;

const GROWTH: u64 = 4;

pub(super) struct Waves {
    walkers: u64,
    widens: bool,
    threads: u64,
    moves: u64,
    /// Past this length, more walks pay better than longer ones.
    longest: u64,
    /// As measured on the last wave; they matter only under a time limit.
    seconds_per_move: f64,
    review: Duration,
}

impl Waves {
    pub fn new(search: &Search) -> Self {
        let (nodes, settings) = (search.problem().network().nodes() as u64, search.settings());
        let threads = if settings.parallel { rayon::current_num_threads() as u64 } else { 1 };
        let widens = settings.evaluations.is_some();
        let longest = 20 * nodes.pow(3);
        let walkers = if widens { 2 } else { threads };
        Self {
            walkers,
            widens,
            threads,
            moves: longest.min(100 * nodes),
            longest,
            seconds_per_move: 0.0,
            review: Duration::ZERO,
        }
    }

    pub fn next(&self, search: &Search, temperatures: [f64; 2], rng: &mut Rng) -> Vec<Schedule> {
        // Some evaluations are held back for a correction, and for retests.
        let remaining = search.remaining() - search.remaining() / 40;
        let walkers = self.walkers.min(remaining);
        // The review of a longer wave is longer too.
        let time = search.deadline().time_left().map(|left| {
            left.mul_f64(0.97).saturating_sub(self.review * GROWTH as u32).max(left.mul_f64(0.6))
        });
        // A wave that would leave too little for a longer one takes all that is left.
        let (total, room) = (self.moves * walkers, GROWTH + 2);
        let is_last = total > remaining / room
            || time.is_some_and(|time| {
                (total * room) as f64 * self.seconds_per_move > time.as_secs_f64()
            });
        let moves = if is_last { self.longest } else { self.moves }.min(remaining / walkers);
        self.schedules(walkers, moves, time, temperatures, rng)
    }

    /// Short walks that bring the result of a wave of `moves` moves to a corrected aim.
    pub fn correction(
        &self,
        search: &Search,
        moves: u64,
        temperatures: [f64; 2],
        rng: &mut Rng,
    ) -> Vec<Schedule> {
        let each = (moves / 16).min(search.remaining() / 10 * 9) / self.walkers;
        let time = search.deadline().time_left().map(|left| left / 8);
        self.schedules(if each > 0 { self.walkers } else { 0 }, each, time, temperatures, rng)
    }

    fn schedules(
        &self,
        walkers: u64,
        moves: u64,
        time: Option<Duration>,
        temperatures: [f64; 2],
        rng: &mut Rng,
    ) -> Vec<Schedule> {
        let time = time.map(|time| time / walkers.div_ceil(self.threads).max(1) as u32);
        (0..walkers).map(|_| Schedule { seed: rng.bits(), moves, time, temperatures }).collect()
    }

    pub fn learn(&mut self, moves: u64, walked: Duration, review: Duration) {
        (self.seconds_per_move, self.review) = (walked.as_secs_f64() / moves.max(1) as f64, review);
        if self.moves < self.longest {
            self.moves = (GROWTH * self.moves).min(self.longest);
        } else if self.widens {
            self.walkers = (2 * self.walkers).min(MOST_WALKERS);
        }
    }
}
