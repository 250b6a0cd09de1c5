//! runs.csv: a row for each run.

use anyhow::Result;
use itertools::Itertools;

use super::measures::Scored;
use super::results::Results;
use super::tables::MeasureColumns;
use crate::render;
use crate::render::table::{Cell, INTERVAL_COLUMNS, Table};
use crate::study::CALLS;
use crate::text::for_terminal;
use serde_json::Value;

/// The file is made in parts of so many rows, since their cells take many times their text's memory.
const ROWS_AT_ONCE: usize = 1000;

const RUN_COLUMNS: [&str; 4] = ["instance", "nodes", "target", "algorithm"];

const OUTCOME_COLUMNS: &str = "replication seed cost reliability feasible reference_cost \
                               reference_kind delta evaluations evaluations_to_best seconds \
                               seconds_to_best stop_reason failed acceptance reliability_method \
                               links error revision machine_number";

/// Only a study with a budget or a failure model has these. In any other a parameter may have such a name.
fn further_columns(results: &Results) -> impl Iterator<Item = &'static str> {
    let has_them = results.has_budgets() || results.has_models();
    ["budget", "unreliability", "reference_unreliability"].into_iter().filter(move |_| has_them)
}

/// A parameter's name in tables, where a user's may be taken already.
pub(super) fn parameter_column(results: &Results, name: &str) -> String {
    let mut taken = (RUN_COLUMNS.into_iter().chain(OUTCOME_COLUMNS.split_whitespace()))
        .chain(MeasureColumns { with_feasible_mean: true }.names())
        .chain(INTERVAL_COLUMNS)
        .chain(CALLS)
        .chain(further_columns(results));
    if name.starts_with("parameter_") || taken.any(|taken| taken == name) {
        format!("parameter_{name}")
    } else {
        name.to_owned()
    }
}

pub(super) fn parameter_cell(value: &Value) -> Cell {
    match value {
        Value::String(text) => Cell::text(text),
        _ => value.as_f64().map_or_else(|| Cell::text(value), Cell::Given),
    }
}

pub fn table(results: &Results, runs: &[Scored]) -> Table {
    let varied = results.study.varied_names();
    let has_further_columns = further_columns(results).next().is_some();
    let row = |&Scored { run, record, reference, delta, .. }: &Scored| {
        let (instance, configuration) =
            (&results.study.instances[run.instance], &results.study.algorithms[run.algorithm]);
        let (evaluations_to_best, seconds_to_best) = record.to_best();
        let truth = |holds: bool| Cell::from(if holds { "true" } else { "false" });
        let mut row = vec![
            Cell::text(&instance.name),
            instance.nodes.into(),
            instance.question.target().map(Cell::Given).into(),
            Cell::text(&configuration.label),
        ];
        row.extend(
            varied
                .iter()
                .map(|name| Cell::from(configuration.parameters.get(*name).map(parameter_cell))),
        );
        row.extend([
            Cell::Count(run.replication.into()),
            Cell::Count(record.seed),
            Cell::Given(record.cost),
            record.reliability.into(),
            truth(record.feasible),
            Cell::Given(reference.cost),
            reference.kind.name().into(),
            delta.into(),
            Cell::Count(record.evaluations),
            Cell::Count(evaluations_to_best),
            record.seconds.into(),
            seconds_to_best.into(),
            Cell::text(&record.stop_reason),
            truth(record.failed),
            configuration.acceptance.name().into(),
            Cell::text(&record.reliability_method),
            Cell::text(record.links.iter().join(" ")),
            record.breakdown().map(|cause| Cell::text(for_terminal(&cause))).into(),
            Cell::text(&record.revision),
            record.machine.map(|place| Cell::Count(u64::from(place) + 1)).into(),
        ]);
        row.extend(
            (0..CALLS.len()).map(|kind| Cell::from(record.calls.map(|it| Cell::Count(it[kind])))),
        );
        if has_further_columns {
            let unreliability = record.unreliability.unwrap_or(1.0 - record.reliability);
            let budget = instance.question.budget().map(Cell::Given);
            row.extend([budget.into(), unreliability.into(), reference.unreliability.into()]);
        }
        row
    };
    Table::new("runs", "Runs", "")
        .with_columns(RUN_COLUMNS)
        .with_columns(varied.iter().map(|name| parameter_column(results, name)))
        .with_columns(OUTCOME_COLUMNS.split_whitespace())
        .with_columns(CALLS)
        .with_columns(further_columns(results))
        .with_rows(runs.iter().map(row))
}

/// The text of runs.csv.
pub(super) fn csv(results: &Results) -> Result<String> {
    let header = render::csv(&table(results, &[]))?;
    let mut text = header.clone();
    for runs in results.runs.chunks(ROWS_AT_ONCE) {
        text += &render::csv(&table(results, runs))?[header.len()..];
    }
    Ok(text)
}
