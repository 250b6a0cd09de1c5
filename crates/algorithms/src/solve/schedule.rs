//! How an attempt shares its time between a heuristic and the proof.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::Method;
use super::size::{has_tree, is_small};
use super::target_search::{Attempt, Goal};
use crate::deadline::Deadline;
use crate::search::Hints;
use crate::{Acceptance, Error, Heuristic, Rng, Settings};

/// A proof is likely on up to this many nodes, if only links fail and all nodes are terminals.
const PROOF_NODES: usize = 60;
/// With junctions or risk groups the bounds are weaker, and a proof is likely only up to this size.
const PROOF_NODES_WITH_GATES: usize = 25;

/// The shares of the time left: for the root's bound where there is no tree, and for a first try at a
/// proof.
const ROOT_TIME: f64 = 0.15;
const FIRST_TRY_TIME: f64 = 0.15;

/// The floor may take this share of the time before the search begins.
const FLOOR_TIME: f64 = 0.15;

/// The root's first programme takes at least this long for each node.
const ROOT_TIME_PER_NODE: Duration = Duration::from_micros(400);

/// Beside a heuristic, the root's bound stops in time for the last certificate to have all the threads.
const BESIDE_TIME: f64 = 0.7;

/// The share that the heuristic then gets: if a proof is asked for, if one is likely, and otherwise.
/// The tree has the rest.
const TIME_BEFORE_PROOF: f64 = 0.1;
const TIME_BEFORE_LIKELY_PROOF: f64 = 0.2;
const TIME_BEFORE_BOUND: f64 = 0.6;

/// A gap above this after the first try seldom closes in the time that is left.
const NARROW_GAP: f64 = 0.02;

/// With a gap above this after the first try, no proof is in sight, and the design needs the time.
const HOPELESS_GAP: f64 = 0.1;
const TIME_WITHOUT_HOPE: f64 = 0.9;

/// A subproblem takes about as long as this many moves times the square of the nodes.
const MOVES_PER_SUBPROBLEM: u64 = 3;

/// The run before a proof gets this many evaluations times the cube of the nodes, or this many for
/// each link if that is more. It has up to the most, and a quarter of the budget and of the time.
const WARM_UP_PER_CUBED_NODE: u64 = 50;
const WARM_UP_PER_LINK: u64 = 1000;
const MOST_WARM_UP: u64 = 3_000_000;
const WARM_UP_ONE_IN: u32 = 4;

impl Attempt<'_> {
    /// Works towards the goal by `method`.
    pub(super) fn pursue(&mut self, method: &Method) -> Result<(), Error> {
        let subproblems = self.subproblems(method);
        if method.annealer().is_some() {
            self.take_first_design();
        }
        if self.needs_floor_first() && (self.known_bound == 0.0 || !self.is_over()) {
            self.proof.bound_quickly(&self.deadline, FLOOR_TIME);
        }
        match (self.goal, method) {
            (Goal::RuleOut(_), _) if self.has_tree() => self.explore(subproblems, 1.0),
            (Goal::RuleOut(_), _) if self.has_root() => self.proof.bound_root(&self.deadline),
            (Goal::RuleOut(_), _) => {}
            (_, Method::Exact) => self.prove(subproblems)?,
            (_, Method::Heuristic(heuristic)) => self.search(heuristic, subproblems)?,
        }
        Ok(())
    }

    /// How many the budget of evaluations allows.
    fn subproblems(&self, method: &Method) -> u64 {
        let moves = MOVES_PER_SUBPROBLEM * (self.problem.network().nodes() as u64).pow(2);
        match (self.settings.evaluations, method) {
            (None, _) => u64::MAX,
            (Some(budget), Method::Exact) => budget,
            (Some(budget), Method::Heuristic(_)) => 1 + budget / moves,
        }
    }

    fn prove(&mut self, subproblems: u64) -> Result<(), Error> {
        let annealing = Heuristic::annealing();
        let is_timed = self.deadline.time_left().is_some();
        if is_timed && !self.has_tree() {
            return self.bound_and_improve(&annealing, Acceptance::Exact, None);
        }
        self.warm_up(&annealing, u64::MAX, Acceptance::Exact)?;
        self.try_proof(subproblems);
        if is_timed && self.proof.explored < subproblems {
            let share = self.heuristics_share(subproblems, [TIME_BEFORE_PROOF; 2]);
            self.improve(&annealing, Acceptance::Exact, None, share)?;
            self.explore(subproblems, 1.0);
        }
        Ok(())
    }

    fn search(&mut self, heuristic: &Heuristic, subproblems: u64) -> Result<(), Error> {
        let Settings { evaluations: budget, acceptance, .. } = *self.settings;
        if !(heuristic.is_anytime() && self.has_tree()) {
            return self.bound_and_improve(heuristic, acceptance, budget);
        }
        let for_warm_up = budget.map_or(u64::MAX, |budget| budget / u64::from(WARM_UP_ONE_IN));
        self.warm_up(heuristic, for_warm_up, acceptance)?;
        self.try_proof(subproblems);
        let is_plain = self.problem.network().model().is_plain();
        let nodes = if is_plain { PROOF_NODES } else { PROOF_NODES_WITH_GATES };
        let usual = if is_small(self.problem, nodes) {
            TIME_BEFORE_LIKELY_PROOF
        } else {
            TIME_BEFORE_BOUND
        };
        let share = self.heuristics_share(subproblems, [usual, TIME_BEFORE_BOUND]);
        self.improve(heuristic, acceptance, budget.map(|it| it - self.evaluations), share)?;
        self.explore(subproblems, 1.0);
        Ok(())
    }

    /// A first try at a proof. If it fails, the tree's bound may still be below the floor.
    fn try_proof(&mut self, subproblems: u64) {
        self.explore(subproblems, FIRST_TRY_TIME);
        if !self.is_over() && !self.needs_floor_first() {
            self.proof.bound_quickly(&self.deadline, FLOOR_TIME);
        }
    }

    /// A small problem without junctions is often proven before the floor would be ready.
    fn needs_floor_first(&self) -> bool {
        !self.has_tree() || self.problem.network().model().has_junctions()
    }

    /// The heuristic's share of the time that a first try at a proof has left. It is the second of the two
    /// if the gap is still wide.
    fn heuristics_share(&self, subproblems: u64, [usual, wide]: [f64; 2]) -> f64 {
        match self.best.as_ref().filter(|_| self.proof.can_go_on(subproblems)) {
            _ if self.goal == Goal::CheapDesign => 1.0,
            Some(best) if self.lower_bound() >= (1.0 - NARROW_GAP) * best.cost => usual,
            Some(best) if self.lower_bound() >= (1.0 - HOPELESS_GAP) * best.cost => wide,
            Some(_) => TIME_WITHOUT_HOPE,
            None => 1.0,
        }
    }

    fn has_tree(&self) -> bool {
        has_tree(self.problem)
    }

    /// Whether the root's programme can bound more than the floor does. With junctions it cannot on a large
    /// network. Nor is it of use unless there is time to solve it at least once.
    fn has_root(&self) -> bool {
        let network = self.problem.network();
        let has_time = self
            .deadline
            .time_left()
            .is_none_or(|left| left >= ROOT_TIME_PER_NODE * network.nodes() as u32);
        self.has_tree() || has_time && !network.model().has_junctions()
    }

    /// The root's bound needs one thread. What it has not done in its share of the time, it goes on
    /// with beside the heuristic.
    fn bound_and_improve(
        &mut self,
        heuristic: &Heuristic,
        acceptance: Acceptance,
        evaluations: Option<u64>,
    ) -> Result<(), Error> {
        let is_beside = self.settings.parallel
            && rayon::current_num_threads() > 1
            && self.deadline.time_left().is_some();
        let has_root = self.has_root() && !self.is_over();
        if has_root && (self.has_tree() || !is_beside) {
            self.proof.bound_root(&self.deadline.share(ROOT_TIME));
        }
        if self.is_over() {
            return Ok(());
        }
        let time_limit = self.deadline.time_left();
        let hints = Arc::new(Hints {
            start: self.best.as_ref().map(|best| best.links.clone()),
            verification: self.verification,
            promising: self.proof.floor.promising.clone(),
        });
        let settings = self.aimed(Settings {
            acceptance,
            evaluations,
            time_limit,
            hints,
            ..self.settings.clone()
        });
        let run = || heuristic.run(self.problem, &settings);
        let has_work = self.proof.floor.is_cut_short || has_root && self.proof.can_go_on(1);
        let outcome = if is_beside && has_work {
            let is_over = Arc::new(AtomicBool::new(false));
            let until_over =
                Deadline::new(self.deadline.share(BESIDE_TIME).time_left(), Some(is_over.clone()));
            let run_and_signal = || {
                let outcome = run();
                is_over.store(true, Ordering::Relaxed);
                outcome
            };
            let bound = || {
                if self.proof.floor.is_cut_short {
                    self.proof.bound_quickly(&until_over, 1.0);
                }
                if has_root {
                    self.proof.bound_root(&until_over);
                }
            };
            rayon::join(run_and_signal, bound).0
        } else {
            run()
        };
        self.record_outcome(outcome?);
        Ok(())
    }

    /// Runs the heuristic for a share of the time left, unless the goal is reached.
    fn improve(
        &mut self,
        heuristic: &Heuristic,
        acceptance: Acceptance,
        evaluations: Option<u64>,
        share: f64,
    ) -> Result<(), Error> {
        if self.is_over() {
            return Ok(());
        }
        let time_limit = self.deadline.share(share).time_left();
        let settings = Settings { acceptance, evaluations, time_limit, ..self.settings.clone() };
        self.run(heuristic, settings)
    }

    /// A short run, whose design lets the proof prune from the start.
    fn warm_up(
        &mut self,
        heuristic: &Heuristic,
        budget: u64,
        acceptance: Acceptance,
    ) -> Result<(), Error> {
        if self.is_over() {
            return Ok(());
        }
        let network = self.problem.network();
        let for_nodes = WARM_UP_PER_CUBED_NODE * (network.nodes() as u64).pow(3);
        let wanted = for_nodes.max(WARM_UP_PER_LINK * network.links().len() as u64);
        let evaluations = wanted.min(MOST_WARM_UP).min(budget);
        let settings = Settings {
            seed: Rng::new(self.settings.seed).bits(),
            acceptance,
            evaluations: Some(evaluations),
            time_limit: self.deadline.time_left().map(|left| left / WARM_UP_ONE_IN),
            ..self.settings.clone()
        };
        self.run(heuristic, settings)
    }
}
