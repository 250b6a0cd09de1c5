//! The plots of a report, as SVG.

mod effects;
mod performance;
mod ranks;

pub(super) use effects::effects;
pub(super) use performance::performance;
pub(super) use ranks::critical_difference;

use crate::render::{Cell, Table};

/// The stems of all the plots' files.
pub(super) const NAMES: [&str; 8] = [
    "critical_difference",
    "main_effects",
    "interactions",
    "deltas",
    "convergence",
    "convergence_by_time",
    "hits_by_evaluations",
    "hits_by_time",
];

pub(super) struct Plot {
    pub name: &'static str,
    pub title: &'static str,
    pub caption: String,
    pub svg: String,
    /// What it draws, for those who would draw it their own way.
    pub numbers: Table,
}

fn numbers(columns: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Table {
    Table::new("", "", "").with_columns(columns.iter().copied()).with_rows(rows)
}
