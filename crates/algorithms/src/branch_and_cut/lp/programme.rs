//! A relaxation as a linear programme, with the rows that have been added for cuts.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::literal_map::LiteralMap;
use super::pool::CutRow;
use super::relaxation::Relaxation;
use super::simplex::{DualBound, Label, Row, Simplex};
use super::underestimator::Underestimator;
use super::variable_name::Name;
use super::zero_half_cut::{Literal, ZeroHalfCut};
use crate::network::Side;

/// A row with more slack than this is not passed on.
const KEPT_SLACK: f64 = 0.01;

pub struct Added {
    pub cut: CutRow,
    pub row: usize,
    pub line: Option<Underestimator>,
}

impl Added {
    /// The coefficient of a link of this strength that crosses the cut.
    #[inline]
    pub fn coefficient(&self, strength: f64) -> f64 {
        self.line.map_or(1.0, |line| line.coefficient(strength) / line.per_link)
    }

    /// The other cut of its split, and the coefficient of the links that cross only that.
    pub fn split(&self) -> Option<(&Side, f64)> {
        self.cut.split.as_deref().zip(self.line.map(|line| line.per_split / line.per_link))
    }
}

pub struct Programme<'a> {
    pub relaxation: &'a Relaxation<'a>,
    pub simplex: &'a mut Simplex,
    pub cuts: Vec<Added>,
    /// The zero-half cuts, each with the index of its row.
    zero_half_cuts: Vec<(Arc<ZeroHalfCut>, usize)>,
    /// The variable for each cut's credit, which counts in `credit_unit`.
    contributions: FxHashMap<Arc<Side>, usize>,
    credit_unit: f64,
    budget_row: Option<usize>,
    /// The rows of the open nodes, in their order, and that for the number of links.
    pub node_rows: Vec<usize>,
    pub count_row: Option<usize>,
}

impl<'a> Programme<'a> {
    /// Starts with the rows that every subproblem has, and those that this one has inherited.
    pub fn new(relaxation: &'a Relaxation<'a>, simplex: &'a mut Simplex) -> Self {
        let (context, subproblem) = (relaxation.context, relaxation.subproblem);
        simplex.reset(context.typical_cost);
        for &link in &subproblem.free {
            simplex.add_variable(Name::Link(link).label(), context.costs[link], 1.0);
        }
        relaxation.step_labels().for_each(|label| _ = simplex.add_variable(label, 0.0, 1.0));
        let node_rows = relaxation.node_rows().map(|row| simplex.add_row(row)).collect();
        let count_row = relaxation.count_row().map(|row| simplex.add_row(row));
        relaxation.limit_rows().for_each(|row| _ = simplex.add_row(row));
        let nodes = relaxation.network.nodes() as f64;
        let credit_unit = context.credits.as_ref().map_or(1.0, |credits| credits.budget / nodes);
        let row = context.credits.as_ref().map(|it| relaxation.budget_row(it, credit_unit));
        let budget_row = row.map(|row| simplex.add_row(row));
        let mut programme = Self {
            relaxation,
            simplex,
            cuts: Vec::new(),
            zero_half_cuts: Vec::new(),
            contributions: FxHashMap::default(),
            credit_unit,
            budget_row,
            node_rows,
            count_row,
        };
        subproblem.pool.cuts.iter().for_each(|cut| programme.add_cut(cut.clone()));
        programme.add_zero_half(&subproblem.pool.zero_half_cuts);
        if !subproblem.basis.is_empty() {
            programme.simplex.start_from(&subproblem.basis);
        }
        programme
    }

    /// Adds the row, unless it says nothing in this subproblem.
    pub fn add_cut(&mut self, cut: CutRow) {
        let (relaxation, side) = (self.relaxation, &cut.side);
        let contact = cut.contact.map(|it| (it.count, it.slope.to_bits()));
        let name = Name::Cut(side, contact, cut.split.as_deref());
        let label = cut.scenario.map_or(name, |scenario| Name::CutAfter(scenario, side)).label();
        let needed = || match cut.scenario.zip(relaxation.context.gates.as_ref()) {
            Some((scenario, gates)) => relaxation.links_needed_after(scenario, gates, side),
            None => relaxation.links_needed(side),
        };
        let (row, line) = match cut.contact.zip(relaxation.context.credits.as_ref()) {
            None => match needed() {
                (_, 0) => return,
                (links, least) => (Row::at_least(label, &links, least), None),
            },
            Some((contact, credits)) => {
                match credits.line(side, relaxation.chosen_across(side), contact) {
                    None => return,
                    Some(line) => self.credit_row(label, &cut, line),
                }
            }
        };
        self.cuts.push(Added { row: self.simplex.add_row(row), cut, line });
    }

    /// Adds those that say something in this subproblem.
    pub fn add_zero_half(&mut self, cuts: &[Arc<ZeroHalfCut>]) {
        if cuts.is_empty() {
            return;
        }
        let literal_map = LiteralMap::of(self.relaxation);
        for cut in cuts {
            let label = Name::ZeroHalfCut(cut).label();
            let row = cut.row(label, |literal| {
                literal_map.of_literal(literal, |side, credit| {
                    (self.credit_variable(side), credit / self.credit_unit)
                })
            });
            self.zero_half_cuts.extend(row.map(|row| (cut.clone(), self.simplex.add_row(row))));
        }
    }

    /// Gives the literal that each variable stands for, and the variable's value if the literal is
    /// true. Returns `None` unless all credits are equal.
    pub fn literals(&self, variables: usize) -> Option<Vec<Option<(Literal, f64)>>> {
        let Relaxation { context, subproblem, open, .. } = self.relaxation;
        let height = context.credits.as_ref()?.pairs?.credit / self.credit_unit;
        let links = subproblem.free.iter().map(|&link| Literal::HasLink(link));
        let steps = open
            .iter()
            .flat_map(|it| it.step_degrees().map(|degree| Literal::Exceeds(it.node, degree)));
        let mut literals: Vec<_> = links.chain(steps).map(|literal| Some((literal, 1.0))).collect();
        literals.resize(variables, None);
        for (side, &variable) in &self.contributions {
            literals[variable] = Some((Literal::IsPair(side.clone()), height));
        }
        Some(literals)
    }

    /// Makes the row in units of one link. The underestimator comes back without its split if a
    /// chosen link has closed that.
    fn credit_row(
        &mut self,
        label: Label,
        cut: &CutRow,
        mut line: Underestimator,
    ) -> (Row, Option<Underestimator>) {
        let relaxation = self.relaxation;
        let term = |at: usize| (at, line.coefficient(relaxation.strength_at(at)) / line.per_link);
        let mut terms: Vec<_> = relaxation.free_across(&cut.side).map(term).collect();
        match cut.split.as_ref().and_then(|split| relaxation.open_split(&cut.side, split)) {
            Some(links) if line.per_split > 0.0 => {
                terms.extend(links.map(|at| (at, line.per_split / line.per_link)))
            }
            _ => line.per_split = 0.0,
        }
        terms.push((self.credit_variable(&cut.side), self.credit_unit / line.per_link));
        (Row { label, terms, least: (line.intercept + line.per_split) / line.per_link }, Some(line))
    }

    fn credit_variable(&mut self, side: &Arc<Side>) -> usize {
        let upper = self.relaxation.network.nodes() as f64;
        *self.contributions.entry(side.clone()).or_insert_with(|| {
            let variable = self.simplex.add_variable(Name::Credit(side).label(), 0.0, upper);
            if let Some(row) = self.budget_row {
                self.simplex.add_term(row, variable, -1.0);
            }
            variable
        })
    }

    /// The credit that `solution` gives a cut.
    pub fn credit_of(&self, side: &Side, solution: &[f64]) -> f64 {
        self.contributions.get(side).map_or(0.0, |&variable| solution[variable] * self.credit_unit)
    }

    /// What `solution` leaves of the budget for credits.
    pub fn spare_credit(&self, solution: &[f64]) -> f64 {
        self.budget_row.map_or(0.0, |row| solution[self.simplex.slack_of(row)] * self.credit_unit)
    }

    /// The cuts whose rows have a positive multiplier, and so bear on the bound.
    pub fn binding_cuts(&self, dual: &DualBound) -> impl Iterator<Item = &Added> {
        self.cuts.iter().filter(|added| dual.multipliers[added.row] > 0.0)
    }

    /// The rows that `solution` comes near.
    pub fn tight_rows(&self, solution: &[f64]) -> (Vec<CutRow>, Vec<Arc<ZeroHalfCut>>) {
        let is_tight = |row: usize| solution[self.simplex.slack_of(row)] < KEPT_SLACK;
        let cuts = self.cuts.iter().filter(|added| is_tight(added.row));
        let zero_half_cuts = self.zero_half_cuts.iter().filter(|(_, row)| is_tight(*row));
        (
            cuts.map(|added| added.cut.clone()).collect(),
            zero_half_cuts.map(|it| it.0.clone()).collect(),
        )
    }
}
