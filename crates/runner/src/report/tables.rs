//! The tables of measures, budgets and calls.

use itertools::Itertools;
use netrel_algorithms::Acceptance;

use super::comparisons;
use super::measures::{Measure, Measures, Scored, delta_interval};
use super::results::Results;
use super::standing::{self, TEST_NOTE};
use crate::explain::method_name;
use crate::render::table::{Cell, Column, INTERVAL_COLUMNS, Table};
use crate::stats::mean;
use crate::study::{CALLS, Configuration};

/// The measures of the best runs.
const OF_THE_BEST: [Measure; 2] = [Measure::DeltaBest, Measure::Evaluations];

const BEST_NOTE: &str = "Δbest is the Δ of the best feasible run on an instance, as a mean over the \
                         instances. Evaluations to best is the mean evaluation at which a run found its \
                         best design.";

pub(super) const INTERVAL_NOTE: &str = "The interval of Δavg is over cost matrices, or over seeds \
                                        if there is only one. Δ is skewed, so it is rough on few.";

fn measures_note(results: &Results) -> String {
    format!(
        "Δ is the percentage by which a run's {} exceeds the reference; Δavg is its mean and Δstd its \
         standard deviation. tavg is the mean CPU time at which a run found its best design.",
        results.objective()
    )
}

/// The columns that every table of measures ends with.
pub(super) struct MeasureColumns {
    /// Only the published rule can return an infeasible design.
    pub with_feasible_mean: bool,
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
        self.around(Measure::OF_THE_PAPER.map(|measure| measures.cell(measure)), measures)
    }

    /// The same, with these cells for the paper's three measures.
    fn around(&self, three: [Cell; 3], measures: &Measures) -> impl Iterator<Item = Cell> + use<> {
        let Measures { runs, hits, infeasible, failed, .. } = *measures;
        let counts = [hits, infeasible, failed].map(Cell::from);
        [runs.into()]
            .into_iter()
            .chain(three)
            .chain(counts)
            .chain(self.with_feasible_mean.then(|| measures.delta_avg_feasible.into()))
    }
}

/// The cells of [`INTERVAL_COLUMNS`].
pub(super) fn interval_cells<'a>(runs: impl Iterator<Item = &'a Scored<'a>>) -> [Cell; 2] {
    delta_interval(runs).map_or([Cell::Empty, Cell::Empty], |ends| ends.map(Cell::from))
}

pub(super) fn summary(results: &Results) -> Table {
    let columns = MeasureColumns::new(results);
    let cells = results
        .runs
        .chunk_by(|a, b| (a.run.instance, a.run.algorithm) == (b.run.instance, b.run.algorithm));
    let row = |runs: &[Scored]| {
        let names = [&runs[0].record.instance, &runs[0].record.algorithm].map(Cell::text);
        let (measures, feasible) =
            (Measures::of(runs.iter()), runs.iter().filter(|run| run.record.feasible));
        let best =
            feasible.map(|run| run.record).min_by(|a, b| a.objective().total_cmp(&b.objective()));
        names
            .into_iter()
            .chain(columns.cells(&measures))
            .chain(interval_cells(runs.iter()))
            .chain(OF_THE_BEST.map(|measure| measures.cell(measure)))
            .chain([best.map(|it| Cell::Given(it.cost)).into()])
            .collect()
    };
    Table::new(
        "summary",
        "By instance",
        "Hits are the runs that returned a feasible design as good as the reference. The \
         interval of Δavg is over the seeds.",
    )
    .with_columns(["instance", "algorithm"].into_iter().chain(columns.names()))
    .with_columns(INTERVAL_COLUMNS)
    .with_columns(OF_THE_BEST.map(Measure::name))
    .with_columns(["best_cost"])
    .with_rows(cells.map(row))
    .with_legend("")
}

/// Each algorithm's measures over the whole study, and its marked cells.
pub(super) struct Overall {
    measures: Vec<Measures>,
    cells: Vec<(Measure, Vec<Cell>)>,
}

impl Overall {
    pub fn new(results: &Results) -> Self {
        let of_algorithm = |algorithm| Measures::of(results.of_algorithm(algorithm));
        let measures = (0..results.study.algorithms.len()).map(of_algorithm).collect_vec();
        let sides = comparisons::sides(results, &results.each_instance());
        let marked = |measure| (measure, standing::overall(results, &measures, &sides, measure));
        let cells = Measure::OF_THE_PAPER.into_iter().chain(OF_THE_BEST).map(marked).collect();
        Self { measures, cells }
    }

    /// A cell for each algorithm.
    pub fn cells(&self, measure: Measure) -> &[Cell] {
        self.cells.iter().find(|it| it.0 == measure).map_or(&[], |it| &it.1)
    }

    pub fn table(&self, results: &Results) -> Table {
        let columns = MeasureColumns::new(results);
        let row = |(algorithm, configuration): (usize, &Configuration)| {
            let (measures, marked) =
                (&self.measures[algorithm], |it| self.cells(it)[algorithm].clone());
            let marks = measures.cell(Measure::Time).marks();
            let per_run = measures.seconds_per_run.map(|seconds| Cell::Marked(seconds, marks));
            [Cell::text(&configuration.label)]
                .into_iter()
                .chain(columns.around(Measure::OF_THE_PAPER.map(marked), measures))
                .chain([per_run.into(), measures.cell(Measure::Speed)])
                .chain(interval_cells(results.of_algorithm(algorithm)))
                .chain(OF_THE_BEST.map(marked))
                .collect()
        };
        let note = format!(
            "{} A failed run accepted no design or broke down, and is scored {}. {INTERVAL_NOTE}",
            measures_note(results),
            results.scoring_of_failures()
        );
        Table::new("overall", "Over all instances", note)
            .with_columns(["algorithm"].into_iter().chain(columns.names()))
            .with_columns(["s_per_run", Measure::Speed.name()].into_iter().chain(INTERVAL_COLUMNS))
            .with_columns(OF_THE_BEST.map(Measure::name))
            .with_details(&OF_THE_BEST.map(Measure::name))
            .with_rows(results.study.algorithms.iter().enumerate().map(row))
            .with_legend(TEST_NOTE)
    }
}

/// The paper's Table 1: a row for each size and setting, and the measures for each algorithm.
pub(super) fn paper_layout(results: &Results, overall: &Overall) -> Table {
    let (columns, everything) = (MeasureColumns::new(results), Measures::of(results.runs.iter()));
    let counts = [("infeasible", everything.infeasible), ("failed", everything.failed)];
    let unremarkable = counts.into_iter().filter(|&(_, count)| count == 0).map(|(name, _)| name);
    let table = Table::new("table", "By size and setting", measures_note(results));
    let cells = |marked, measures: &Measures| columns.around(marked, measures).collect();
    by_setting(
        table,
        results,
        overall,
        (Measure::OF_THE_PAPER, &columns.names().collect_vec()),
        cells,
    )
    .with_details(&unremarkable.chain(["runs", "hits"]).collect_vec())
}

pub(super) fn best_runs(results: &Results, overall: &Overall) -> Table {
    let table =
        Table::new("best", "The best runs, and the evaluations to a run's best design", BEST_NOTE);
    let names = OF_THE_BEST.map(Measure::name);
    by_setting(table, results, overall, (OF_THE_BEST, &names), |marked, _| marked.to_vec())
}

/// Gives `table` a row for each size and setting, and the columns `names` for each algorithm. `cells` fills
/// those from the algorithm's marked cells for the `compared` measures.
fn by_setting<const N: usize>(
    table: Table,
    results: &Results,
    overall: &Overall,
    (compared, names): ([Measure; N], &[&str]),
    cells: impl Fn([Cell; N], &Measures) -> Vec<Cell>,
) -> Table {
    let algorithms = &results.study.algorithms;
    let (has_models, has_budgets) = (results.has_models(), results.has_budgets());
    let settings = [
        ("nodes", true),
        ("terminals", has_models),
        ("links", true),
        ("link_reliability", true),
        ("target", results.objective() != "unreliability"),
        ("budget", has_budgets),
        ("instances", true),
    ];
    let mut table = table.with_columns(settings.iter().filter(|it| it.1).map(|it| it.0));
    for (configuration, &name) in algorithms.iter().cartesian_product(names) {
        let group = Some(configuration.label.clone());
        table.columns.push(Column { group, name: name.into(), is_detail: false });
    }
    let row = |setting: [Cell; 7], measures: &[Measures], marked: [Vec<Cell>; N]| {
        let of_algorithm =
            |(place, it)| cells(marked.each_ref().map(|cells| Cell::clone(&cells[place])), it);
        let setting = setting
            .into_iter()
            .zip(settings)
            .filter_map(|(cell, (_, is_shown))| is_shown.then_some(cell));
        setting.chain(measures.iter().enumerate().flat_map(of_algorithm)).collect()
    };
    let rows = results.table_rows().into_iter().map(|instances| {
        let first = &results.study.instances[instances[0]];
        let given = |value: Option<f64>| Cell::from(value.map(Cell::Given));
        let setting = [
            first.nodes.into(),
            first.terminals.unwrap_or(first.nodes).into(),
            first.links.into(),
            given(first.link_reliability),
            given(first.question.target()),
            given(first.question.budget()),
            instances.len().into(),
        ];
        let measures =
            (0..algorithms.len()).map(|it| results.measures(&instances, &[it])).collect_vec();
        row(
            setting,
            &measures,
            compared.map(|it| standing::within_row(results, &instances, &measures, it)),
        )
    });
    let mut setting = [const { Cell::Empty }; 7];
    (setting[0], setting[6]) = ("overall".into(), results.study.instances.len().into());
    let last = row(setting, &overall.measures, compared.map(|it| overall.cells(it).to_vec()));
    table.with_rows(rows.chain([last])).with_legend(TEST_NOTE)
}

/// What each algorithm used besides its evaluations.
pub(super) fn calls(results: &Results) -> Table {
    let row = |(algorithm, configuration): (usize, &Configuration)| {
        let records = results.of_algorithm(algorithm).map(|run| run.record);
        let counts = records.clone().filter_map(|record| record.calls);
        let calls =
            (0..CALLS.len()).map(|kind| mean(counts.clone().map(|it| it[kind] as f64)).into());
        let evaluations = mean(records.map(|record| record.evaluations as f64));
        [Cell::text(&configuration.label), evaluations.into()].into_iter().chain(calls).collect()
    };
    let note = "Each figure is a mean for one run. Only evaluations count against a budget of evaluations. \
                The estimates and exact checks include those of the rule of acceptance.";
    Table::new("calls", "Evaluations and other calls", note)
        .with_columns(["algorithm", "evaluations"].into_iter().chain(CALLS))
        .with_rows(results.study.algorithms.iter().enumerate().map(row))
}

pub(super) fn references(results: &Results) -> Table {
    const OF_A_BUDGET: [&str; 3] = ["reference_unreliability", "reliability_method", "budget"];
    let row = |runs: &[Scored]| {
        let (instance, reference) =
            (&results.study.instances[runs[0].run.instance], runs[0].reference);
        vec![
            Cell::text(&instance.name),
            instance.evaluations.map(Cell::Count).into(),
            Cell::Given(reference.cost),
            reference.kind.name().into(),
            reference.unreliability.into(),
            reference.unreliability.map(|_| method_name(!reference.is_estimate)).into(),
            instance.question.budget().map(Cell::Given).into(),
        ]
    };
    Table::new(
        "references",
        "Evaluations and references",
        "An optimal reference is proven. A best-known one is the best feasible design seen or given, and \
         may be beaten. An algorithm gets these evaluations times its budget factor.",
    )
    .with_columns(["instance", "evaluations", "reference_cost", "reference_kind"])
    .with_columns(OF_A_BUDGET)
    .with_details(if results.has_budgets() { &[] } else { &OF_A_BUDGET })
    .with_rows(results.runs.chunk_by(|a, b| a.run.instance == b.run.instance).map(row))
}

/// What each label stands for, since a label may hide its parameters.
pub(super) fn algorithms(results: &Results) -> Table {
    let budgets = results.study.instances.iter().filter_map(|instance| instance.evaluations);
    let budgets = [budgets.clone().min(), budgets.max()];
    let row = |it: &Configuration| {
        let factor = it.budget_factor;
        let parameters = it.parameters.iter().map(|(name, value)| format!("{name}={value}"));
        let [least, most] =
            budgets.map(|budget| budget.map(|it| Cell::Count(it.saturating_mul(factor.into()))));
        vec![
            Cell::text(&it.label),
            Cell::text(&it.name),
            Cell::Count(it.budget_factor.into()),
            least.into(),
            most.into(),
            it.acceptance.name().into(),
            Cell::text(parameters.format(", ")),
            results.study.seconds.map(|seconds| Cell::Given(seconds * f64::from(factor))).into(),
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
            "budget_seconds",
        ])
        .with_details(if results.study.seconds.is_some() { &[] } else { &["budget_seconds"] })
        .with_rows(results.study.algorithms.iter().map(row))
}
