//! The ways to split a subproblem: on a link, a node's degree, or the links across a cut.

use std::sync::Arc;

use crate::branch_and_cut::lp::programme::Programme;
use crate::branch_and_cut::lp::relaxation::Relaxation;
use crate::branch_and_cut::lp::simplex::{DualBound, Label, Row};
use crate::branch_and_cut::lp::subproblem::{CutLimit, Origin, Subproblem};
use crate::branch_and_cut::lp::variable_name::Name;
use crate::network::Side;

/// A value further than this from a whole number is fractional.
pub const FRACTIONAL: f64 = 1e-3;

/// No gain or cost counts as less than this share of a typical cost, so that products tell ties apart.
pub const LEAST_GAIN: f64 = 1e-4;

/// A subproblem's programme at its optimum. The bound and the cutoff leave out the chosen links.
pub struct Solved<'a> {
    pub dual: &'a DualBound,
    pub solution: &'a [f64],
    /// Whether reduced-cost fixing has chosen or dropped each free link.
    pub fixed: &'a [Option<bool>],
    pub cutoff: f64,
    pub closes_nodes: bool,
}

/// The free links whose number a branching limits.
#[derive(Clone, Debug)]
pub enum Sum {
    /// The one at this position.
    Link(usize),
    /// The links at the open node with this index.
    Degree(usize),
    Cut(Arc<Side>),
}

/// One half takes at most `count` of the sum's links, and the other takes more.
#[derive(Clone, Debug)]
pub struct Branching {
    pub sum: Sum,
    pub label: Label,
    pub count: usize,
    /// How far each half moves the sum from its value in the solution.
    pub distances: [f64; 2],
    /// The mean cost of the links that the solution takes.
    pub cost: f64,
}

impl Sum {
    fn positions(&self, relaxation: &Relaxation) -> Vec<usize> {
        match self {
            Self::Link(position) => vec![*position],
            Self::Degree(index) => relaxation.open[*index].risk.links.clone(),
            Self::Cut(side) => relaxation.free_across(side).collect(),
        }
    }
}

impl Branching {
    pub fn at(sum: Sum, relaxation: &Relaxation, solution: &[f64]) -> Self {
        let Relaxation { context, subproblem, open, .. } = relaxation;
        let (mut taken, mut spent) = (0.0, LEAST_GAIN * context.typical_cost);
        for position in sum.positions(relaxation) {
            taken += solution[position];
            spent += solution[position] * context.costs[subproblem.free[position]];
        }
        let count = (taken + FRACTIONAL / 2.0) as usize;
        let name = match &sum {
            Sum::Link(position) => Name::Link(subproblem.free[*position]),
            Sum::Degree(index) => Name::Step(open[*index].node, open[*index].degree + count),
            Sum::Cut(side) => {
                Name::CutLimit(side, relaxation.chosen_across(side).count + count, false)
            }
        };
        let distances = [taken - count as f64, (count + 1) as f64 - taken];
        Self { label: name.label(), sum, count, distances, cost: spent / taken }
    }

    /// Whether each half leaves something out.
    pub fn splits(&self, relaxation: &Relaxation) -> bool {
        match &self.sum {
            Sum::Link(_) => true,
            Sum::Degree(index) => {
                let open = &relaxation.open[*index];
                let more = &relaxation.subproblem.more[open.node];
                (*more.start()..*more.end()).contains(&(self.count as isize))
                    && self.count < open.risk.links.len()
            }
            Sum::Cut(side) => {
                let count = relaxation.chosen_across(side).count + self.count;
                let limits = &relaxation.subproblem.cut_limits;
                !limits.iter().any(|it| it.count == count && it.side == *side)
            }
        }
    }

    /// Gives a variable and a range for each half. Restricting the variable to the range turns the
    /// LP into that half's.
    pub fn handles(&self, programme: &mut Programme) -> [(usize, [f64; 2]); 2] {
        if let Sum::Link(position) = self.sum {
            return [0.0, 1.0].map(|value| (position, [value; 2]));
        }
        // The slack of a row that asks for nothing is the sum itself.
        let links = self.sum.positions(programme.relaxation);
        let row =
            programme.simplex.add_row(Row::at_least(Name::Probe(self.label).label(), &links, 0));
        let (slack, count) = (programme.simplex.slack_of(row), self.count as f64);
        [(slack, [0.0, count]), (slack, [count + 1.0, f64::INFINITY])]
    }

    pub fn origin(&self, half: usize, bound: f64) -> Origin {
        Origin { sum: self.label, half, distance: self.distances[half], bound }
    }

    /// Makes `half` the one that `takes_more`, or the other, and fixes the links that are `fixed`.
    pub fn restrict(
        &self,
        half: &mut Subproblem,
        takes_more: bool,
        relaxation: &Relaxation,
        solved: &Solved,
    ) {
        let mut link = None;
        match &self.sum {
            Sum::Link(position) => {
                let cost = solved.dual.reduced_costs[*position];
                let rise = if takes_more { cost } else { -cost };
                let paid = relaxation.context.cost_of(&half.chosen);
                half.bound = half.bound.max(paid + solved.dual.value + rise);
                link = Some(*position);
            }
            Sum::Degree(index) => {
                let (more, count) =
                    (&mut half.more[relaxation.open[*index].node], self.count as isize);
                *more = if takes_more { count + 1..=*more.end() } else { *more.start()..=count };
            }
            Sum::Cut(side) => {
                let count = relaxation.chosen_across(side).count + self.count;
                half.cut_limits.push(CutLimit { side: side.clone(), count, takes_more });
            }
        }
        half.fix(relaxation.network, |at, _| {
            if Some(at) == link { Some(takes_more) } else { solved.fixed[at] }
        });
        half.free.shrink_to_fit();
    }

    /// The basis of a probe, for a half in which a node's own rows take the place of the probe's.
    pub fn adapt(
        &self,
        mut basis: Vec<Label>,
        takes_more: bool,
        relaxation: &Relaxation,
    ) -> Vec<Label> {
        if let Sum::Degree(index) = self.sum
            && takes_more
        {
            let open = &relaxation.open[index];
            let own: Vec<_> =
                open.step_labels().chain([Name::LeastDegree(open.node).label()]).collect();
            basis.retain(|label| !own.contains(label));
        }
        basis
    }
}
