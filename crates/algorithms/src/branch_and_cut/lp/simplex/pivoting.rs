//! A dual feasible basis, and the step from it to the next.

use super::factors::{Factors, TINY};
use super::matrix::{DualBound, Label, Matrix};
use crate::sort::sort_by_number;

/// How far a value may be out of its bounds, and a reduced cost on the wrong side of 0.
const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-9;

const LEAST_PIVOT: f64 = 1e-8;

/// A pivot is computed by row and by column, and the two must agree to this share.
const AGREEMENT: f64 = 1e-6;

/// Costs are raised by up to this much, since ties among them would stall the method.
const PERTURBATION: f64 = 1e-7;

/// Most ratio tests end in a pass or two. One that flips thousands of variables is faster sorted.
const PASSES_BEFORE_SORTING: usize = 16;

pub enum PivotResult {
    Pivoted,
    Done,
    Infeasible(DualBound),
    /// The factors have lost their accuracy.
    Unstable,
}

#[derive(Clone, Default)]
pub struct Point {
    /// The variable at each row, and its weight in the choice of one to leave (Harris' Devex).
    pub basic: Vec<usize>,
    weights: Vec<f64>,
    /// The value of each variable.
    pub values: Vec<f64>,
    costs: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// 1 at the lower bound, -1 at the upper, and 0 in the basis.
    directions: Vec<f64>,
    pub objective: f64,
}

#[derive(Default)]
pub struct Workspace {
    /// The leaving variable's row of the inverse, and of the tableau.
    inverse_row: Vec<f64>,
    tableau_row: Vec<f64>,
    column: Vec<f64>,
    breakpoints: Vec<Breakpoint>,
    flips: Vec<usize>,
}

/// The dual step at which a variable's reduced cost reaches 0, and how fast it gets there.
struct Breakpoint {
    variable: usize,
    step: f64,
    rate: f64,
}

impl Breakpoint {
    /// How much of a violation its variable makes up by going to its other bound.
    fn gain(&self, matrix: &Matrix) -> f64 {
        let bounds = &matrix.variables[self.variable];
        self.rate * (bounds.upper - bounds.lower)
    }
}

impl Point {
    pub fn clear(&mut self) {
        self.basic.clear();
        self.values.clear();
        self.costs.clear();
        self.reduced_costs.clear();
        self.directions.clear();
    }

    pub fn push(&mut self, cost: f64, label: Label, upper: f64) {
        let share = f64::from(label as u16) / f64::from(u16::MAX);
        self.costs.push(cost + if upper <= 1.0 { PERTURBATION * (1.0 + share) / 2.0 } else { 0.0 });
        self.values.push(0.0);
        self.reduced_costs.push(0.0);
        self.directions.push(1.0);
    }

    /// Factors the basis, puts each other variable at the bound that its reduced cost favours, and
    /// works out all the values afresh.
    pub fn refresh(&mut self, matrix: &Matrix, factors: &mut Factors) {
        let columns = self.basic.iter().map(|&variable| matrix.column(variable));
        let places = factors.factor(matrix.rows.len(), columns).into_iter().zip(&matrix.slacks);
        self.basic = places.map(|(at, &slack)| at.map_or(slack, |at| self.basic[at])).collect();
        self.weights.clear();
        self.weights.resize(self.basic.len(), 1.0);
        self.reduced_costs.clone_from(&self.costs);
        for (row, multiplier) in matrix.rows.iter().zip(self.multipliers(factors)) {
            if multiplier.abs() > TINY {
                row.terms.iter().for_each(|&(at, it)| self.reduced_costs[at] -= multiplier * it);
            }
        }
        for (variable, bounds) in matrix.variables.iter().enumerate() {
            let (cost, was_upper) = (self.reduced_costs[variable], self.directions[variable] < 0.0);
            let is_upper = if cost.abs() > 10.0 * DUAL_TOLERANCE { cost < 0.0 } else { was_upper };
            (self.values[variable], self.directions[variable]) =
                if is_upper { (bounds.upper, -1.0) } else { (bounds.lower, 1.0) };
        }
        for &variable in &self.basic {
            (self.values[variable], self.directions[variable]) = (0.0, 0.0);
        }
        let mut missing: Vec<_> = matrix.rows.iter().map(|row| row.least).collect();
        for (variable, &value) in self.values.iter().enumerate().filter(|it| *it.1 != 0.0) {
            matrix.column(variable).iter().for_each(|&(row, it)| missing[row] -= it * value);
        }
        factors.solve(&mut missing);
        self.basic.iter().zip(missing).for_each(|(&variable, value)| self.values[variable] = value);
        self.objective =
            self.values.iter().zip(&self.costs).map(|(value, cost)| value * cost).sum();
    }

    pub fn multipliers(&self, factors: &Factors) -> Vec<f64> {
        let mut multipliers: Vec<_> = self.basic.iter().map(|&it| self.costs[it]).collect();
        factors.solve_transposed(&mut multipliers);
        multipliers
    }

    /// Follows a change in the bounds of `variable`.
    pub fn move_into_bounds(&mut self, variable: usize, matrix: &Matrix, factors: &Factors) {
        if self.directions[variable] != 0.0 {
            self.settle(&[variable], matrix, factors, &mut Vec::new());
        }
    }

    /// Puts these variables at the bounds that their directions name, and moves the basic ones along.
    fn settle(&mut self, moved: &[usize], matrix: &Matrix, factors: &Factors, sum: &mut Vec<f64>) {
        zero(sum, self.basic.len());
        for &variable in moved {
            let bounds = &matrix.variables[variable];
            let value = if self.directions[variable] < 0.0 { bounds.upper } else { bounds.lower };
            let change = value - std::mem::replace(&mut self.values[variable], value);
            matrix.column(variable).iter().for_each(|&(row, it)| sum[row] += it * change);
            self.objective += self.reduced_costs[variable] * change;
        }
        factors.solve(sum);
        self.basic.iter().zip(sum).for_each(|(&variable, change)| self.values[variable] -= *change);
    }

    pub fn pivot(
        &mut self,
        matrix: &Matrix,
        factors: &mut Factors,
        space: &mut Workspace,
    ) -> PivotResult {
        let Some((row, bound)) = self.leaving(matrix) else { return PivotResult::Done };
        let leaving = self.basic[row];
        let sign = (bound - self.values[leaving]).signum();
        space.find_tableau_row(row, matrix, factors);
        let Some(entering) = self.ratio_test(bound - self.values[leaving], matrix, space) else {
            let proof =
                matrix.bound(space.inverse_row.iter().map(|it| -sign * it).collect(), false);
            let value = f64::INFINITY;
            return if proof.value > 0.0 {
                PivotResult::Infeasible(DualBound { value, ..proof })
            } else {
                PivotResult::Unstable
            };
        };
        let Workspace { inverse_row, tableau_row, column, flips, .. } = space;
        zero(column, self.basic.len());
        matrix.column(entering.variable).iter().for_each(|&(row, it)| column[row] = it);
        factors.solve(column);
        let pivot = column[row];
        if (pivot - tableau_row[entering.variable]).abs() > AGREEMENT * pivot.abs() {
            return PivotResult::Unstable;
        }
        if !flips.is_empty() {
            flips.iter().for_each(|&variable| self.directions[variable] *= -1.0);
            self.settle(flips, matrix, factors, inverse_row);
        }
        let change = (self.values[leaving] - bound) / pivot;
        let weight = self.weights[row] / (pivot * pivot);
        for ((&variable, own), &entry) in self.basic.iter().zip(&mut self.weights).zip(&*column) {
            self.values[variable] -= change * entry;
            *own = own.max(entry * entry * weight);
        }
        self.values[entering.variable] += change;
        self.objective += self.reduced_costs[entering.variable] * change;
        let step = sign * entering.step;
        self.reduced_costs.iter_mut().zip(&*tableau_row).for_each(|(cost, it)| *cost += step * it);
        self.shift_cost(entering.variable);
        (self.values[leaving], self.reduced_costs[leaving]) = (bound, step);
        (self.directions[leaving], self.directions[entering.variable]) = (sign, 0.0);
        (self.basic[row], self.weights[row]) = (entering.variable, weight.max(1.0));
        factors.replace(row, column);
        PivotResult::Pivoted
    }

    /// Changes a cost so that its reduced cost is 0. Errors within the tolerance would otherwise add
    /// up until a refresh takes back the progress, without end where many costs are equal.
    fn shift_cost(&mut self, variable: usize) {
        self.costs[variable] -= std::mem::take(&mut self.reduced_costs[variable]);
    }

    /// The row whose variable is furthest out of bounds for its weight, and the bound.
    fn leaving(&self, matrix: &Matrix) -> Option<(usize, f64)> {
        let (mut worst, mut most) = (None, 0.0);
        for (row, (&variable, weight)) in self.basic.iter().zip(&self.weights).enumerate() {
            let (value, bounds) = (self.values[variable], &matrix.variables[variable]);
            let violation = (bounds.lower - value).max(value - bounds.upper);
            if violation > PRIMAL_TOLERANCE && violation * violation > most * weight {
                let bound = if value < bounds.lower { bounds.lower } else { bounds.upper };
                (worst, most) = (Some((row, bound)), violation * violation / weight);
            }
        }
        worst
    }

    /// The bound-flipping ratio test. Variables too small to make up what is `missing` go to their
    /// other bounds. Among breakpoints within the tolerance, the largest pivot enters (Harris).
    fn ratio_test(
        &self,
        missing: f64,
        matrix: &Matrix,
        space: &mut Workspace,
    ) -> Option<Breakpoint> {
        let Workspace { tableau_row, breakpoints, flips, .. } = space;
        let (sign, mut missing) = (missing.signum(), missing.abs());
        breakpoints.clear();
        flips.clear();
        for (variable, (entry, direction)) in tableau_row.iter().zip(&self.directions).enumerate() {
            let rate = -sign * entry * direction;
            if rate > LEAST_PIVOT {
                let step = (self.reduced_costs[variable] * direction).max(0.0) / rate;
                breakpoints.push(Breakpoint { variable, step, rate });
            }
        }
        let mut passes = 0;
        loop {
            passes += 1;
            if passes == PASSES_BEFORE_SORTING {
                sort_by_number(breakpoints, |it| it.step);
                let is_passed = |near: &&Breakpoint| {
                    let is_passed = missing - near.gain(matrix) > PRIMAL_TOLERANCE;
                    missing -= if is_passed { near.gain(matrix) } else { 0.0 };
                    is_passed
                };
                let passed = breakpoints.iter().take_while(is_passed).count();
                flips.extend(breakpoints.drain(..passed).map(|near| near.variable));
            }
            let reaches = breakpoints.iter().map(|it| it.step + DUAL_TOLERANCE / it.rate);
            let reach = reaches.reduce(f64::min)?;
            let (mut largest, passed) = (None::<Breakpoint>, flips.len());
            for near in breakpoints.extract_if(.., |it| it.step <= reach) {
                missing -= near.gain(matrix);
                flips.push(near.variable);
                largest = largest.filter(|it| it.rate >= near.rate).or(Some(near));
            }
            if missing <= PRIMAL_TOLERANCE || largest.is_none() {
                flips.truncate(passed);
                return largest;
            }
        }
    }
}

impl Workspace {
    fn find_tableau_row(&mut self, row: usize, matrix: &Matrix, factors: &Factors) {
        zero(&mut self.inverse_row, matrix.rows.len());
        self.inverse_row[row] = 1.0;
        factors.solve_transposed(&mut self.inverse_row);
        zero(&mut self.tableau_row, matrix.variables.len());
        for (row, &factor) in matrix.rows.iter().zip(&self.inverse_row) {
            if factor.abs() > TINY {
                row.terms.iter().for_each(|&(at, it)| self.tableau_row[at] += factor * it);
            }
        }
    }
}

fn zero(vector: &mut Vec<f64>, length: usize) {
    vector.clear();
    vector.resize(length, 0.0);
}
