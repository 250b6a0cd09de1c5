//! Programmes for a network as it stands, where reductions do not hold or would hide links.

use rustc_hash::FxHashMap;

use super::decomposition::{Decomposition, HOPELESS_WIDTH};
use super::limits::{Limits, OutOfReach};
use super::order::NodeOrder;
use super::steps::{StepList, links_of};
use super::transfer_matrix::{Terminals, TransferMatrix};
use crate::reliability::reduce::Kernel;
use crate::reliability::{Connection, Reliability, System};

/// A line's pass back gives only unreliabilities, and 1 minus those has too few digits below this.
const LEAST_BY_SUBTRACTION: f64 = 1e-3;

/// A line's pass back takes about this many times its memory.
const KEPT_LINES: f64 = 8.0;

/// On fewer links a tree is done before a line is found.
const FEWEST_LINKS_FOR_LINE: usize = 60;

pub fn reliability(
    system: &System,
    is_patient: bool,
    limits: &Limits,
) -> Result<Reliability, OutOfReach> {
    let is_worth_a_line = is_patient && system.connections.len() >= FEWEST_LINKS_FOR_LINE;
    let line = is_worth_a_line.then(|| Line::new(system, limits.bytes as f64)).flatten();
    match line_or_tree(system, line, limits) {
        (Some(line), _) => line.programme.reliability(limits),
        (None, tree) => tree?.reliability(limits),
    }
}

pub fn without_each_link(system: &System, limits: &Limits) -> Result<Vec<Reliability>, OutOfReach> {
    let has_every_link = |line: &Line| line.ends.len() == system.connections.len();
    let line = Line::new(system, limits.bytes as f64 / KEPT_LINES).filter(has_every_link);
    let (line, tree) = line_or_tree(system, line, limits);
    match line.map(|line| line.without_each_link(system, limits)).transpose()? {
        Some(losses) if losses.iter().all(|it| it.up > LEAST_BY_SUBTRACTION) => Ok(losses),
        _ => tree?.without_each_link(limits),
    }
}

/// Plans a tree, and keeps the line only if that promises less work.
fn line_or_tree<'a>(
    system: &'a System,
    line: Option<Line>,
    limits: &Limits,
) -> (Option<Line>, Result<Decomposition<'a>, OutOfReach>) {
    let of_line = line.as_ref().map_or(f64::INFINITY, |line| line.programme.work);
    let tree = Decomposition::new(system, of_line, limits);
    let of_tree = tree.as_ref().map_or(f64::INFINITY, Decomposition::work);
    (line.filter(|_| of_line < of_tree.min(limits.work)), tree)
}

pub struct Line {
    pub programme: TransferMatrix,
    /// Of each link, in the programme's order. Parallel links are one step, and are listed once.
    ends: Vec<[usize; 2]>,
}

impl Line {
    /// `None` unless only links fail, and a line is found that fits `bytes`.
    pub fn new(system: &System, bytes: f64) -> Option<Self> {
        let is_uncertain =
            |link: &Connection| link.reliability.up > 0.0 && link.reliability.down > 0.0;
        if !system.gates.is_empty() || !system.connections.iter().all(is_uncertain) {
            return None;
        }
        let (mut kernel, mut sweep, mut plan) =
            (Kernel::default(), NodeOrder::default(), StepList::default());
        kernel.keep_whole(system.nodes(), system.connections.iter().copied());
        sweep.greedy(&kernel, HOPELESS_WIDTH).ok().filter(|&is_whole| is_whole)?;
        let terminals = if system.is_all_terminal() { Terminals::All } else { Terminals::Last };
        let stays = |node: usize| terminals == Terminals::Last && system.is_terminal[node];
        let steps = plan.steps_keeping(&kernel, sweep.nodes(), stays);
        let programme = TransferMatrix::new(steps, terminals).filter(|it| it.bytes() <= bytes)?;
        Some(Self { programme, ends: links_of(steps, sweep.nodes()) })
    }

    /// `system` is the one that the line was made for.
    pub fn without_each_link(
        &self,
        system: &System,
        limits: &Limits,
    ) -> Result<Vec<Reliability>, OutOfReach> {
        let unordered = |[one, other]: [usize; 2]| [one.min(other), one.max(other)];
        let by_ends: FxHashMap<_, usize> =
            system.connections.iter().map(|it| unordered(it.ends)).zip(0..).collect();
        let links = self.ends.iter().map(|&ends| by_ends[&unordered(ends)]);
        let mut losses: Vec<_> = links.zip(self.programme.without_each_link(limits)?).collect();
        losses.sort_by_key(|&(link, _)| link);
        Ok(losses.into_iter().map(|(_, down)| Reliability { up: 1.0 - down, down }).collect())
    }
}
