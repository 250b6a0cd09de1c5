//! Programmes for a network as it stands, where reductions would hide links.

use rustc_hash::FxHashMap;

use super::decomposition::{Decomposition, HOPELESS_WIDTH};
use super::limits::{Limits, OutOfReach};
use super::order::Sweep;
use super::plan::{Plan, links_of};
use super::planar::Programme;
use super::reduction::Kernel;
use crate::reliability::{Connection, Reliability, System};

/// A line's pass back gives only unreliabilities, and 1 minus those has too few digits below this.
const LEAST_BY_SUBTRACTION: f64 = 1e-3;

/// A line's pass back takes about this many times its memory.
const KEPT_LINES: f64 = 8.0;

pub fn without_each_link(system: &System, limits: &Limits) -> Result<Vec<Reliability>, OutOfReach> {
    let line = whole_line(system, limits);
    let of_line = line.as_ref().map_or(f64::INFINITY, |(line, _)| line.work);
    let tree = Decomposition::new(system, of_line, limits);
    let of_tree = tree.as_ref().map_or(f64::INFINITY, Decomposition::work);
    let by_line = line.filter(|_| of_line < of_tree.min(limits.work)).map(|(line, links)| {
        let mut losses: Vec<_> = links.into_iter().zip(line.without_each_link(limits)?).collect();
        losses.sort_by_key(|&(link, _)| link);
        Ok(losses
            .into_iter()
            .map(|(_, down)| Reliability { up: 1.0 - down, down })
            .collect::<Vec<_>>())
    });
    match by_line.transpose()? {
        Some(losses) if losses.iter().all(|it| it.up > LEAST_BY_SUBTRACTION) => Ok(losses),
        _ => tree?.without_each_link(limits),
    }
}

/// A line with a step for each link of the network, and those links in its order.
pub(super) fn whole_line(system: &System, limits: &Limits) -> Option<(Programme, Vec<usize>)> {
    let is_uncertain = |link: &Connection| link.reliability.up > 0.0 && link.reliability.down > 0.0;
    if !system.is_all_terminal() || !system.connections.iter().all(is_uncertain) {
        return None;
    }
    let (mut kernel, mut sweep, mut plan) = (Kernel::default(), Sweep::default(), Plan::default());
    kernel.keep_whole(system.nodes(), system.connections.iter().copied());
    sweep.greedy(&kernel, HOPELESS_WIDTH).ok()?;
    let steps = plan.steps(&kernel, sweep.order());
    let line =
        Programme::new(steps).filter(|line| line.bytes() * KEPT_LINES <= limits.bytes as f64)?;
    let unordered = |[one, other]: [usize; 2]| [one.min(other), one.max(other)];
    let links: FxHashMap<_, _> =
        system.connections.iter().map(|it| unordered(it.ends)).zip(0..).collect();
    let ends = links_of(steps, sweep.order());
    (links.len() == system.connections.len())
        .then(|| (line, ends.into_iter().map(|it| links[&unordered(it)]).collect()))
}
