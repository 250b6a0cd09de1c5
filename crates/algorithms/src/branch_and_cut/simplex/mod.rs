//! A small dense dual simplex: minimise c x subject to rows a x >= b and 0 <= x <= 1, with c >= 0.
//!
//! Proofs do not trust its arithmetic. They take its multipliers and work out the bound afresh by
//! weak duality, which holds for any multipliers that are not negative.

use crate::deadline::Deadline;

const TOLERANCE: f64 = 1e-9;

/// The sum of `terms`, each a column and its coefficient, is at least `least`.
pub(super) struct Row {
    pub terms: Vec<(usize, f64)>,
    pub least: f64,
}

impl Row {
    /// At least `count` of these columns are taken.
    pub fn at_least(columns: &[usize], count: usize) -> Self {
        Self { terms: columns.iter().map(|&column| (column, 1.0)).collect(), least: count as f64 }
    }
}

/// No x within the rows costs less than `value`. Setting a column to 1 adds its reduced cost if
/// that is positive, and setting it to 0 adds the cost's size if it is negative.
pub(super) struct DualBound {
    pub value: f64,
    pub reduced_costs: Vec<f64>,
}

/// A column, or past the columns a row's slack. A flipped column stands for 1 - x.
#[derive(Clone, Copy)]
struct Variable {
    index: usize,
    flipped: bool,
}

/// Each basic variable is its value plus its line of the tableau times the nonbasic ones, which
/// all stand at 0.
pub(super) struct Simplex {
    costs: Vec<f64>,
    rows: Vec<Row>,
    tableau: Vec<f64>,
    basic: Vec<Variable>,
    values: Vec<f64>,
    nonbasic: Vec<Variable>,
    reduced: Vec<f64>,
    objective: f64,
}

impl Simplex {
    pub fn new(costs: Vec<f64>) -> Self {
        Self {
            nonbasic: (0..costs.len()).map(|index| Variable { index, flipped: false }).collect(),
            reduced: costs.clone(),
            costs,
            rows: Vec::new(),
            tableau: Vec::new(),
            basic: Vec::new(),
            values: Vec::new(),
            objective: 0.0,
        }
    }

    pub fn size(&self) -> usize {
        self.tableau.len()
    }

    /// Adds a row; the next `solve` goes on from the present basis.
    pub fn add_row(&mut self, row: Row) {
        let width = self.costs.len();
        let mut dense = vec![0.0; width];
        row.terms.iter().for_each(|&(column, coefficient)| dense[column] = coefficient);
        let mut value = -row.least;
        let mut signed = |variable: &Variable| {
            let coefficient = dense.get(variable.index).copied().unwrap_or(0.0);
            value += if variable.flipped { coefficient } else { 0.0 };
            if variable.flipped { -coefficient } else { coefficient }
        };
        let mut line: Vec<f64> = self.nonbasic.iter().map(&mut signed).collect();
        let factors: Vec<f64> = self.basic.iter().map(signed).collect();
        for (other, factor) in factors.into_iter().enumerate().filter(|entry| entry.1 != 0.0) {
            value += factor * self.values[other];
            add_multiple(&mut line, factor, &self.tableau[other * width..][..width]);
        }
        self.tableau.extend(line);
        self.values.push(value);
        self.basic.push(Variable { index: width + self.rows.len(), flipped: false });
        self.rows.push(row);
    }

    /// Pivots to the optimum, or until the bound passes `cutoff` or time runs out.
    pub fn solve(&mut self, cutoff: f64, deadline: &Deadline) -> DualBound {
        let mut breakpoints = Vec::new();
        for pivots in 1..50 * (self.rows.len() + 10) {
            let Some(leaving) = self.most_violated() else { break };
            if self.objective > cutoff * (1.0 + 1e-7)
                || (pivots % 16 == 0 && deadline.check().is_err())
            {
                break;
            }
            match self.ratio_test(leaving, &mut breakpoints) {
                Some(entering) => self.pivot(leaving, entering),
                None if self.proves_infeasible(leaving) => {
                    return DualBound { value: f64::INFINITY, reduced_costs: self.costs.clone() };
                }
                None => break,
            }
        }
        self.weak_duality(self.costs.clone(), self.slack_multipliers(&self.reduced, 1.0))
    }

    /// The columns' values at the present basis.
    pub fn solution(&self) -> Vec<f64> {
        let mut solution = vec![0.0; self.costs.len()];
        let nonbasic = self.nonbasic.iter().map(|variable| (variable, 0.0));
        for (variable, value) in nonbasic.chain(self.basic.iter().zip(self.values.iter().copied()))
        {
            if let Some(x) = solution.get_mut(variable.index) {
                *x = if variable.flipped { 1.0 - value } else { value }.clamp(0.0, 1.0);
            }
        }
        solution
    }

    /// The basic variable furthest out of bounds, flipped if need be so that it is below 0.
    fn most_violated(&mut self) -> Option<usize> {
        let width = self.costs.len();
        let (mut worst, mut most) = (None, TOLERANCE);
        for (row, (&value, variable)) in self.values.iter().zip(&self.basic).enumerate() {
            let violation = if variable.index < width { (-value).max(value - 1.0) } else { -value };
            if violation > most {
                (worst, most) = (Some(row), violation);
            }
        }
        let row = worst?;
        if self.values[row] > 0.0 {
            self.values[row] = 1.0 - self.values[row];
            self.basic[row].flipped ^= true;
            self.tableau[row * width..][..width].iter_mut().for_each(|entry| *entry = -*entry);
        }
        Some(row)
    }

    /// The bound-flipping ratio test: a column too small to make the row feasible moves to its
    /// other bound, and the next one is tried.
    fn ratio_test(&mut self, row: usize, breakpoints: &mut Vec<(f64, usize)>) -> Option<usize> {
        let width = self.costs.len();
        let line = &self.tableau[row * width..][..width];
        breakpoints.clear();
        let useful = (0..width).filter(|&column| line[column] > TOLERANCE);
        // The small addend breaks ties in favour of large pivots.
        breakpoints.extend(
            useful.map(|column| ((self.reduced[column].max(0.0) + 1e-13) / line[column], column)),
        );
        let (mut missing, mut passed) = (-self.values[row], 0);
        loop {
            let nearest =
                (passed..breakpoints.len()).min_by_key(|&place| breakpoints[place].0.to_bits())?;
            breakpoints.swap(passed, nearest);
            let column = breakpoints[passed].1;
            missing -= line[column];
            if missing <= TOLERANCE || self.nonbasic[column].index >= width {
                breakpoints[..passed].iter().for_each(|&(_, column)| self.flip(column));
                return Some(column);
            }
            passed += 1;
        }
    }

    fn flip(&mut self, column: usize) {
        for (line, value) in self.tableau.chunks_exact_mut(self.costs.len()).zip(&mut self.values) {
            *value += line[column];
            line[column] = -line[column];
        }
        self.objective += self.reduced[column];
        self.reduced[column] = -self.reduced[column];
        self.nonbasic[column].flipped ^= true;
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let width = self.costs.len();
        let (above, rest) = self.tableau.split_at_mut(row * width);
        let (line, below) = rest.split_at_mut(width);
        let scale = -1.0 / std::mem::replace(&mut line[column], -1.0);
        line.iter_mut().for_each(|entry| *entry *= scale);
        self.values[row] *= scale;
        let step = self.values[row];
        let substitute = |other: &mut [f64], value: &mut f64| {
            let factor = std::mem::replace(&mut other[column], 0.0);
            if factor.abs() > 1e-13 {
                add_multiple(other, factor, line);
                *value += factor * step;
            }
        };
        let others = above.chunks_exact_mut(width).chain(below.chunks_exact_mut(width));
        let values = self.values.iter_mut().enumerate().filter(|entry| entry.0 != row);
        others.zip(values).for_each(|(other, (_, value))| substitute(other, value));
        substitute(&mut self.reduced, &mut self.objective);
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
    }

    /// Farkas: the row's multipliers add the rows up to one that no x can meet.
    fn proves_infeasible(&self, row: usize) -> bool {
        let width = self.costs.len();
        let mut multipliers = self.slack_multipliers(&self.tableau[row * width..][..width], -1.0);
        if let Some(own) = self.basic[row].index.checked_sub(width) {
            multipliers[own] = 1.0;
        }
        self.weak_duality(vec![0.0; width], multipliers).value > 0.0
    }

    fn slack_multipliers(&self, line: &[f64], sign: f64) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.rows.len()];
        for (variable, entry) in self.nonbasic.iter().zip(line) {
            if let Some(row) = variable.index.checked_sub(self.costs.len()) {
                multipliers[row] = (sign * entry).max(0.0);
            }
        }
        multipliers
    }

    fn weak_duality(&self, mut reduced_costs: Vec<f64>, multipliers: Vec<f64>) -> DualBound {
        let (mut value, mut magnitude) = (0.0, 0.0);
        for (row, multiplier) in self.rows.iter().zip(multipliers).filter(|entry| entry.1 > 0.0) {
            value += multiplier * row.least;
            magnitude += multiplier * (row.least.abs() + row.terms.len() as f64);
            row.terms.iter().for_each(|&(column, a)| reduced_costs[column] -= multiplier * a);
        }
        value += reduced_costs.iter().map(|cost| cost.min(0.0)).sum::<f64>();
        // Far more than these sums can have lost to rounding.
        DualBound { value: value - 1e-13 * magnitude, reduced_costs }
    }
}

#[inline]
fn add_multiple(line: &mut [f64], factor: f64, other: &[f64]) {
    line.iter_mut().zip(other).for_each(|(entry, other)| *entry += factor * other);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Rng;
    use crate::testing::quick;

    proptest! {
        #![proptest_config(quick(500))]

        /// A feasible point that costs what the dual bound says is optimal, whoever found it.
        #[test]
        fn the_solution_meets_the_rows_at_the_cost_of_the_bound(seed: u64) {
            let mut rng = Rng::new(seed);
            let costs: Vec<_> = (0..8).map(|_| rng.below(6) as f64).collect();
            let mut simplex = Simplex::new(costs.clone());
            for _ in 0..6 {
                let terms = (0..8).map(|column| (column, rng.below(4) as f64 - 1.0)).collect();
                simplex.add_row(Row { terms, least: rng.below(7) as f64 / 2.0 });
                let bound = simplex.solve(f64::INFINITY, &Deadline::default()).value;
                let meets = |x: &[f64]| {
                    simplex.rows.iter().all(|row| {
                        row.terms.iter().map(|&(column, a)| a * x[column]).sum::<f64>()
                            >= row.least - 1e-7
                    })
                };
                if bound == f64::INFINITY {
                    let corner =
                        |bits: u32| (0..8).map(|k| f64::from(bits >> k & 1)).collect::<Vec<_>>();
                    prop_assert!(!(0..256).any(|bits| meets(&corner(bits))));
                    break;
                }
                let x = simplex.solution();
                prop_assert!(meets(&x));
                prop_assert!(
                    (x.iter().zip(&costs).map(|(x, c)| x * c).sum::<f64>() - bound).abs() < 1e-7
                );
            }
        }
    }
}
