//! A sparse dual simplex: minimise c x subject to rows a x >= b and 0 <= x <= u, with c >= 0.
//!
//! Proofs do not trust its arithmetic. They take its multipliers and work out the bound afresh by
//! weak duality. Every variable has two bounds, so any basis can be made dual feasible, and a solve
//! can start from that of another programme.

mod factors;
mod matrix;
mod pivoting;
#[cfg(test)]
mod tests;

use crate::deadline::Deadline;
use factors::Factors;
pub use matrix::{DualBound, Label, Row};
use matrix::{Matrix, Variable};
use pivoting::{PivotResult, Point, Workspace};

/// The basis is factored afresh after this many updates.
const MOST_UPDATES: usize = 60;

/// A solve that takes this many pivots for each row is going round in circles.
const MOST_PIVOTS_PER_ROW: usize = 30;

/// Pivots between two looks at the clock.
const PIVOTS_PER_LOOK: usize = 16;

/// The objective must pass a cutoff by this share, or the checked bound might not.
const CUTOFF_MARGIN: f64 = 1e-5;

/// What a few pivots show of a programme in which one variable has other bounds.
pub struct Probe {
    pub bound: f64,
    pub basis: Vec<Label>,
}

#[derive(Default)]
pub struct Simplex {
    matrix: Matrix,
    factors: Factors,
    point: Point,
    workspace: Workspace,
    /// A typical cost. The point has costs in this unit, which suits the tolerances.
    scale: f64,
    is_factored: bool,
}

impl Simplex {
    /// Starts an empty programme, and keeps the buffers.
    pub fn reset(&mut self, typical_cost: f64) {
        self.matrix.variables.clear();
        self.matrix.rows.clear();
        self.matrix.slacks.clear();
        self.point.clear();
        (self.scale, self.is_factored) = (typical_cost, false);
    }

    pub fn add_variable(&mut self, label: Label, cost: f64, upper: f64) -> usize {
        self.matrix.variables.push(Variable { label, cost, lower: 0.0, upper, is_capped: false });
        self.point.push(cost / self.scale, label, upper);
        self.is_factored = false;
        self.matrix.variables.len() - 1
    }

    /// Returns the row's index. The next solve goes on from the present basis.
    pub fn add_row(&mut self, mut row: Row) -> usize {
        let reach = |&(at, it): &(usize, f64)| it.abs() * self.matrix.variables[at].upper;
        let upper = row.terms.iter().map(reach).sum::<f64>() + row.least.abs() + 1.0;
        let slack = self.add_variable(row.label, 0.0, upper);
        row.terms.push((slack, -1.0));
        self.matrix.rows.push(row);
        self.matrix.slacks.push(slack);
        self.point.basic.push(slack);
        self.matrix.rows.len() - 1
    }

    /// Gives a row a term in a variable that is newer than it.
    pub fn add_term(&mut self, row: usize, variable: usize, coefficient: f64) {
        let Matrix { variables, rows, slacks, .. } = &mut self.matrix;
        rows[row].terms.push((variable, coefficient));
        variables[slacks[row]].upper += coefficient.abs() * variables[variable].upper;
        self.is_factored = false;
    }

    /// Each row with its slack variable, which is among its terms.
    pub fn rows(&self) -> impl Iterator<Item = (&Row, usize)> {
        self.matrix.rows.iter().zip(self.matrix.slacks.iter().copied())
    }

    pub fn slack_of(&self, row: usize) -> usize {
        self.matrix.slacks[row]
    }

    /// The labels of the basic variables, ascending.
    pub fn basis(&self) -> Vec<Label> {
        let labels = self.point.basic.iter().map(|&it| self.matrix.variables[it].label);
        let mut labels: Vec<_> = labels.collect();
        labels.sort_unstable();
        labels
    }

    /// Starts from as much of this basis as fits, and slacks for the rest.
    pub fn start_from(&mut self, basis: &[Label]) {
        let variables = &self.matrix.variables;
        self.point.basic.clear();
        let is_basic = |&it: &usize| basis.binary_search(&variables[it].label).is_ok();
        self.point.basic.extend((0..variables.len()).filter(is_basic));
        self.is_factored = false;
    }

    /// Pivots to the optimum, or until the bound passes `cutoff` or time runs out.
    pub fn solve(&mut self, cutoff: f64, deadline: &Deadline) -> DualBound {
        self.prepare();
        for pivots in 1..MOST_PIVOTS_PER_ROW * (self.matrix.rows.len() + 10) {
            if self.factors.updates() >= MOST_UPDATES {
                self.point.refresh(&self.matrix, &mut self.factors);
            }
            if pivots % PIVOTS_PER_LOOK == 0 && deadline.check().is_err() {
                break;
            }
            match self.step(cutoff) {
                PivotResult::Pivoted => {}
                PivotResult::Infeasible(proof) => return proof,
                PivotResult::Unstable if self.factors.updates() > 0 => {
                    self.point.refresh(&self.matrix, &mut self.factors);
                }
                PivotResult::Unstable | PivotResult::Done => break,
            }
        }
        self.bound()
    }

    /// Makes up to `pivots` pivots with `variable` within `range`, and takes them back.
    pub fn probe(&mut self, variable: usize, range: [f64; 2], cutoff: f64, pivots: usize) -> Probe {
        self.prepare();
        let (saved, updates) = (self.point.clone(), self.factors.updates());
        let Variable { lower, upper, .. } = self.matrix.variables[variable];
        self.restrict(variable, [range[0], range[1].min(upper)]);
        let last =
            (0..pivots).map(|_| self.step(cutoff)).find(|it| !matches!(it, PivotResult::Pivoted));
        let dual =
            if let Some(PivotResult::Infeasible(proof)) = last { proof } else { self.bound() };
        let probe = Probe { bound: dual.value, basis: self.basis() };
        let restored = &mut self.matrix.variables[variable];
        (restored.lower, restored.upper, restored.is_capped) = (lower, upper, false);
        self.point = saved;
        self.factors.keep_updates(updates);
        probe
    }

    /// The value of each variable at the present basis.
    pub fn solution(&self) -> Vec<f64> {
        let values = self.point.values.iter().zip(&self.matrix.variables);
        values.map(|(value, variable)| value.max(variable.lower).min(variable.upper)).collect()
    }

    fn prepare(&mut self) {
        if !self.is_factored {
            self.is_factored = true;
            self.matrix.index();
            self.point.refresh(&self.matrix, &mut self.factors);
        }
    }

    fn restrict(&mut self, variable: usize, [lower, upper]: [f64; 2]) {
        let restricted = &mut self.matrix.variables[variable];
        (restricted.lower, restricted.upper, restricted.is_capped) = (lower, upper, true);
        self.point.move_into_bounds(variable, &self.matrix, &self.factors);
    }

    fn step(&mut self, cutoff: f64) -> PivotResult {
        if self.point.objective > cutoff / self.scale * (1.0 + CUTOFF_MARGIN) + CUTOFF_MARGIN {
            return PivotResult::Done;
        }
        self.point.pivot(&self.matrix, &mut self.factors, &mut self.workspace)
    }

    fn bound(&self) -> DualBound {
        let mut multipliers = self.point.multipliers(&self.factors);
        multipliers.iter_mut().for_each(|multiplier| *multiplier *= self.scale);
        self.matrix.bound(multipliers, true)
    }
}
