//! The tables of runs and of their measures.

use itertools::Itertools;
use netrel_algorithms::Acceptance;
use serde_json::Value;

use super::measures::{Measures, Scored, delta_interval};
use super::results::Results;
use crate::render::table::{Cell, Column, INTERVAL_COLUMNS, Table};
use crate::study::Configuration;
use crate::text::for_terminal;

const MEASURES_NOTE: &str = "Δ is the percentage by which a run's cost exceeds the reference; \
                             Δavg is its mean and Δstd its standard deviation. tavg is the mean \
                             CPU time at which a run found its best design.";

pub(super) const INTERVAL_NOTE: &str = "The interval of Δavg is over cost matrices, or over seeds \
                                        if there is only one. Δ is skewed, so it is rough on few.";

const RUN_COLUMNS: [&str; 4] = ["instance", "nodes", "target", "algorithm"];

const OUTCOME_COLUMNS: &str = "replication seed cost reliability feasible reference_cost \
                               reference_kind delta evaluations evaluations_to_best seconds \
                               seconds_to_best stop_reason failed acceptance reliability_method \
                               links error revision";

/// A parameter's name in tables, where a user's may be taken already.
pub(super) fn parameter_column(name: &str) -> String {
    let mut taken = (RUN_COLUMNS.into_iter().chain(OUTCOME_COLUMNS.split_whitespace()))
        .chain(MeasureColumns { with_feasible_mean: true }.names())
        .chain(INTERVAL_COLUMNS);
    if name.starts_with("parameter_") || taken.any(|taken| taken == name) {
        format!("parameter_{name}")
    } else {
        name.to_owned()
    }
}

/// The columns that every table of measures ends with.
pub(super) struct MeasureColumns {
    /// Only the published rule can return an infeasible design.
    with_feasible_mean: bool,
}

impl MeasureColumns {
    pub fn new(results: &Results) -> Self {
        Self {
            with_feasible_mean: results
                .study
                .algorithms
                .iter()
                .any(|configuration| configuration.acceptance == Acceptance::MonteCarlo),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let always = ["runs", "delta_avg", "delta_std", "t_avg", "hits", "infeasible", "failed"];
        always.into_iter().chain(self.with_feasible_mean.then_some("delta_avg_feasible"))
    }

    pub fn cells(&self, measures: &Measures) -> impl Iterator<Item = Cell> + use<> {
        let Measures { runs, hits, infeasible, failed, .. } = *measures;
        let three = [mean_cell(measures), measures.delta_std.into(), measures.t_avg.into()];
        let counts = [hits, infeasible, failed].map(Cell::from);
        [runs.into()]
            .into_iter()
            .chain(three)
            .chain(counts)
            .chain(self.with_feasible_mean.then(|| measures.delta_avg_feasible.into()))
    }
}

fn parameter_cell(value: &Value) -> Cell {
    match value {
        Value::String(text) => Cell::text(text),
        _ => value.as_f64().map_or_else(|| Cell::text(value), Cell::Given),
    }
}

pub(super) fn mean_cell(measures: &Measures) -> Cell {
    measures.delta_avg.map(if measures.flattered > 0 { Cell::Flattered } else { Cell::from }).into()
}

/// The cells of [`INTERVAL_COLUMNS`].
pub(super) fn interval_cells<'a>(runs: impl Iterator<Item = &'a Scored<'a>>) -> [Cell; 2] {
    delta_interval(runs).map_or([Cell::Empty, Cell::Empty], |ends| ends.map(Cell::from))
}

pub fn runs(results: &Results, runs: &[Scored]) -> Table {
    let varied = results.study.varied_names();
    let row = |&Scored { run, record, reference, delta, .. }: &Scored| {
        let (instance, configuration) =
            (&results.study.instances[run.instance], &results.study.algorithms[run.algorithm]);
        let (evaluations_to_best, seconds_to_best) = record.to_best();
        let truth = |holds: bool| Cell::from(if holds { "true" } else { "false" });
        let mut row = vec![
            Cell::text(&instance.name),
            instance.nodes.into(),
            Cell::Given(instance.target),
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
        ]);
        row
    };
    Table::new("runs", "Runs", "")
        .with_columns(RUN_COLUMNS)
        .with_columns(varied.iter().map(|name| parameter_column(name)))
        .with_columns(OUTCOME_COLUMNS.split_whitespace())
        .with_rows(runs.iter().map(row))
}

pub(super) fn summary(results: &Results) -> Table {
    let columns = MeasureColumns::new(results);
    let cells = results
        .runs
        .chunk_by(|a, b| (a.run.instance, a.run.algorithm) == (b.run.instance, b.run.algorithm));
    let row = |runs: &[Scored]| {
        let names = [&runs[0].record.instance, &runs[0].record.algorithm].map(Cell::text);
        names
            .into_iter()
            .chain(columns.cells(&Measures::of(runs.iter())))
            .chain(interval_cells(runs.iter()))
            .collect()
    };
    Table::new(
        "summary",
        "By instance",
        "Hits are the runs that returned a feasible design at the reference cost. The \
         interval of Δavg is over the seeds.",
    )
    .with_columns(["instance", "algorithm"].into_iter().chain(columns.names()))
    .with_columns(INTERVAL_COLUMNS)
    .with_rows(cells.map(row))
}

pub(super) fn overall(results: &Results) -> Table {
    let columns = MeasureColumns::new(results);
    let row = |(algorithm, configuration): (usize, &crate::study::Configuration)| {
        let measures = Measures::of(results.of_algorithm(algorithm));
        let speed = [
            measures.seconds_per_run,
            measures.seconds_per_evaluation.map(|seconds| seconds * 1e6),
        ];
        [Cell::text(&configuration.label)]
            .into_iter()
            .chain(columns.cells(&measures))
            .chain(speed.map(Cell::from))
            .chain(interval_cells(results.of_algorithm(algorithm)))
            .collect()
    };
    let note = format!(
        "{MEASURES_NOTE} A failed run accepted no design or broke down, and is scored with the \
         whole candidate network. {INTERVAL_NOTE}"
    );
    Table::new("overall", "Over all instances", note)
        .with_columns(
            ["algorithm"]
                .into_iter()
                .chain(columns.names())
                .chain(["s_per_run", "us_per_evaluation"])
                .chain(INTERVAL_COLUMNS),
        )
        .with_rows(results.study.algorithms.iter().enumerate().map(row))
}

/// The paper's Table 1: a row for each size and setting, and the measures for each algorithm.
pub(super) fn paper_layout(results: &Results) -> Table {
    let (columns, algorithms) = (MeasureColumns::new(results), &results.study.algorithms);
    let mut table = Table::new("table", "By size and setting", MEASURES_NOTE).with_columns([
        "nodes",
        "links",
        "link_reliability",
        "target",
        "instances",
    ]);
    for (configuration, name) in algorithms.iter().cartesian_product(columns.names().collect_vec())
    {
        table.columns.push(Column {
            group: Some(configuration.label.clone()),
            name: name.into(),
            is_detail: false,
        });
    }
    let row = |setting: [Cell; 4], instances: &[usize]| {
        let measures = (0..algorithms.len())
            .flat_map(|algorithm| columns.cells(&results.measures(instances, &[algorithm])));
        setting.into_iter().chain([instances.len().into()]).chain(measures).collect()
    };
    let by_setting = results.table_rows().into_iter().map(|instances| {
        let first = &results.study.instances[instances[0]];
        row(
            [
                first.nodes.into(),
                first.links.into(),
                first.link_reliability.map(Cell::Given).into(),
                Cell::Given(first.target),
            ],
            &instances,
        )
    });
    let all = row(
        ["overall".into(), Cell::Empty, Cell::Empty, Cell::Empty],
        &(0..results.study.instances.len()).collect_vec(),
    );
    let everything = Measures::of(results.runs.iter());
    let unremarkable = [
        ("infeasible", everything.infeasible),
        ("failed", everything.failed),
        ("runs", 0),
        ("hits", 0),
    ];
    let details = unremarkable
        .into_iter()
        .filter(|&(_, count)| count == 0)
        .map(|(name, _)| name)
        .collect_vec();
    table.with_rows(by_setting.chain([all])).with_details(&details)
}

pub(super) fn references(results: &Results) -> Table {
    let row = |runs: &[Scored]| {
        let (instance, reference) =
            (&results.study.instances[runs[0].run.instance], runs[0].reference);
        vec![
            Cell::text(&instance.name),
            Cell::Count(instance.evaluations),
            Cell::Given(reference.cost),
            reference.kind.name().into(),
        ]
    };
    Table::new(
        "references",
        "Budgets and reference costs",
        "An optimal cost is proven. A best-known cost is the cheapest feasible one seen, and may \
         be beaten. An algorithm's own budget is these evaluations times its budget factor.",
    )
    .with_columns(["instance", "evaluations", "reference_cost", "reference_kind"])
    .with_rows(results.runs.chunk_by(|a, b| a.run.instance == b.run.instance).map(row))
}

/// What each label stands for, since a label may hide its parameters.
pub(super) fn algorithms(results: &Results) -> Table {
    let budgets = results.study.instances.iter().map(|instance| instance.evaluations);
    let budgets = [budgets.clone().min(), budgets.max()].map(Option::unwrap_or_default);
    let row = |it: &Configuration| {
        let parameters = it.parameters.iter().map(|(name, value)| format!("{name}={value}"));
        let [least, most] = budgets.map(|budget| budget.saturating_mul(it.budget_factor.into()));
        vec![
            Cell::text(&it.label),
            Cell::text(&it.name),
            Cell::Count(it.budget_factor.into()),
            Cell::Count(least),
            Cell::Count(most),
            it.acceptance.name().into(),
            Cell::text(parameters.format(", ")),
        ]
    };
    let note = "A run's budget depends on its instance, so the table gives the least and the most.";
    Table::new("algorithms", "The algorithms' budgets and parameters", note)
        .with_columns([
            "algorithm",
            "name",
            "budget_factor",
            "least_budget",
            "most_budget",
            "acceptance",
            "parameters",
        ])
        .with_rows(results.study.algorithms.iter().map(row))
}
