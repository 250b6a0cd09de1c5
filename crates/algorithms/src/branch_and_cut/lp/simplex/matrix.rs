//! The rows and variables of a linear programme, and the bound that any multipliers prove.

use super::factors::Entry;

/// Names a variable from one programme to the next. Labels only guide the start, so two that are
/// alike do no harm.
pub type Label = u64;

/// The sum of `terms`, each a variable and its coefficient, is at least `least`.
pub struct Row {
    /// The label of the row's slack variable.
    pub label: Label,
    pub terms: Vec<Entry>,
    pub least: f64,
}

impl Row {
    /// The row in which at least `count` of these variables are taken.
    pub fn at_least(label: Label, variables: &[usize], count: usize) -> Self {
        Self { label, terms: variables.iter().map(|&it| (it, 1.0)).collect(), least: count as f64 }
    }

    /// The row in which at most `count` of these variables are taken.
    pub fn at_most(label: Label, variables: &[usize], count: usize) -> Self {
        let terms = variables.iter().map(|&it| (it, -1.0)).collect();
        Self { label, terms, least: -(count as f64) }
    }

    /// How far `values` fall short of the row.
    #[cfg(test)]
    pub fn violation(&self, values: &[f64]) -> f64 {
        self.least - self.terms.iter().map(|&(variable, it)| it * values[variable]).sum::<f64>()
    }
}

/// Nothing within the rows costs less than `value`. Setting a variable to 1 adds its reduced cost if
/// that is positive, and setting it to 0 adds the cost's size if it is negative.
pub struct DualBound {
    pub value: f64,
    pub reduced_costs: Vec<f64>,
    /// The multiplier of each row.
    pub multipliers: Vec<f64>,
}

/// A column, or a row's slack.
pub struct Variable {
    pub label: Label,
    pub cost: f64,
    pub lower: f64,
    /// A slack's is past anything that its row can reach.
    pub upper: f64,
    /// Whether a probe has lowered that.
    pub is_capped: bool,
}

#[derive(Default)]
pub struct Matrix {
    pub variables: Vec<Variable>,
    /// The rows are equations, with their slack variables among the terms.
    pub rows: Vec<Row>,
    pub slacks: Vec<usize>,
    /// The terms again, by variable, as of the last call of `index`.
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Matrix {
    pub fn index(&mut self) {
        self.starts.clear();
        self.starts.resize(self.variables.len() + 1, 0);
        self.rows.iter().flat_map(|row| &row.terms).for_each(|term| self.starts[term.0] += 1);
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.entries.resize(total, (0, 0.0));
        for (index, row) in self.rows.iter().enumerate() {
            for &(variable, coefficient) in &row.terms {
                self.starts[variable] -= 1;
                self.entries[self.starts[variable]] = (index, coefficient);
            }
        }
    }

    #[inline]
    pub fn column(&self, variable: usize) -> &[Entry] {
        &self.entries[self.starts[variable]..self.starts[variable + 1]]
    }

    /// Weak duality, which holds for any multipliers. A negative one would only weaken it, unless the
    /// row's slack is capped. Without costs, a value above 0 is Farkas' proof that nothing meets the rows.
    pub fn bound(&self, mut multipliers: Vec<f64>, with_costs: bool) -> DualBound {
        let cost = |variable: &Variable| if with_costs { variable.cost } else { 0.0 };
        let mut reduced_costs: Vec<_> = self.variables.iter().map(cost).collect();
        let (mut value, mut magnitude) = (0.0, 0.0);
        for ((row, multiplier), &slack) in self.rows.iter().zip(&mut multipliers).zip(&self.slacks)
        {
            let least = if self.variables[slack].is_capped { f64::MIN } else { 0.0 };
            *multiplier = if multiplier.is_finite() { multiplier.max(least) } else { 0.0 };
            if *multiplier != 0.0 {
                value += *multiplier * row.least;
                magnitude += multiplier.abs() * (row.least.abs() + self.variables[slack].upper);
                row.terms.iter().for_each(|&(at, it)| reduced_costs[at] -= *multiplier * it);
            }
        }
        for (variable, &cost) in self.variables.iter().zip(&reduced_costs) {
            let term = cost * if cost < 0.0 { variable.upper } else { variable.lower };
            (value, magnitude) = (value + term, magnitude + term.abs());
        }
        // More than sums of this length can have lost to rounding.
        let rounding = f64::EPSILON * (2 * self.variables.len() + 100) as f64;
        DualBound { value: value - rounding * magnitude, reduced_costs, multipliers }
    }
}
