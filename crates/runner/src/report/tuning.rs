//! What a report says of tuning: the winners, their races, and what they gain over the defaults.

use std::path::Path;

use anyhow::Result;
use itertools::Itertools;
use serde_json::Value;

use super::comparisons::{self, Comparison, Side};
use super::measures::{Measure, Scored};
use super::results::Results;
use super::runs::parameter_cell;
use crate::render::table::{Cell, Table, three_digits};
use crate::stats::SIGNIFICANCE;
use crate::stats::wilcoxon::Alternative;
use crate::study::folder::Stored;
use crate::study::role::{Iteration, Race, Role};
use crate::study::{Configuration, Manifest, races};
use crate::text::{counted, for_terminal};

const RUN_COLUMNS: &str = "algorithm candidate iteration instance replication seed cost unreliability \
                           feasible failed delta evaluations seconds error";

/// A tuned algorithm, with its figures on the study's own instances.
pub(super) struct Winner<'a> {
    configuration: &'a Configuration,
    race: &'a Race,
    delta_avg: Option<f64>,
    /// The Δavg of its defaults, and the test against them. It has none if it has no defaults, or they won.
    against_defaults: Option<(Option<f64>, Comparison)>,
}

pub(super) fn winners<'a>(results: &'a Results) -> Vec<Winner<'a>> {
    let (algorithms, blocks) = (&results.stored.manifest.study.algorithms, results.each_instance());
    let delta_avg = |algorithm| results.measures(&blocks.concat(), &[algorithm]).delta_avg;
    let side = |it: usize| Side::new(results, algorithms[it].label.clone(), &[it], &blocks);
    let winner = |(place, configuration): (usize, &'a Configuration)| {
        let race = configuration.race()?;
        let defaults = algorithms.iter().position(|it| Some(&it.label) == race.defaults.as_ref());
        let against_defaults = defaults.filter(|&it| it != place).and_then(|defaults| {
            let pair = (&side(place), &side(defaults));
            let mut tests =
                comparisons::compare(&[pair], Measure::DeltaAverage, Alternative::TwoSided);
            Some((delta_avg(defaults), tests.pop()?))
        });
        Some(Winner { configuration, race, delta_avg: delta_avg(place), against_defaults })
    };
    results.study.algorithms.iter().enumerate().filter_map(winner).collect()
}

fn spelled(iteration: &Iteration) -> String {
    let shown =
        |value: &Value| value.as_f64().map_or_else(|| value.to_string(), |it| it.to_string());
    iteration.values.iter().map(|(name, value)| format!("{name}={}", shown(value))).join(", ")
}

impl Winner<'_> {
    fn values(&self) -> String {
        self.race.iterations.last().map(spelled).unwrap_or_default()
    }

    pub fn finding(&self) -> String {
        let opening = format!(
            "{} was tuned in {} on {}",
            self.configuration.label,
            counted(self.race.runs(), "run"),
            counted(self.race.training_instances, "training instance")
        );
        let won = format!("{opening}, and the winner has {}.", self.values());
        match (&self.against_defaults, self.delta_avg) {
            _ if self.race.is_blind => format!(
                "{opening}, but none of those runs found a design, so the race tells nothing. \
                 Give the runs a larger budget, or widen the ranges."
            ),
            (Some((Some(untuned), test)), Some(tuned)) => {
                let verdict = match test.p_holm < SIGNIFICANCE {
                    _ if test.has_too_few_pairs() => "the instances are too few for a test".into(),
                    true => format!("p = {}", three_digits(test.p_holm)),
                    false => format!("not significant, p = {}", three_digits(test.p_holm)),
                };
                let [tuned, untuned] = [tuned, *untuned].map(three_digits);
                format!(
                    "{won} Its Δavg here is {tuned}, against {untuned} with the defaults ({verdict})."
                )
            }
            _ if self.race.defaults.as_ref() == Some(&self.configuration.label) => {
                format!("{opening}, and its defaults won.")
            }
            _ => won,
        }
    }
}

pub(super) fn tables(winners: &[Winner]) -> Vec<Table> {
    if winners.is_empty() { Vec::new() } else { vec![winners_table(winners), races_table(winners)] }
}

fn winners_table(winners: &[Winner]) -> Table {
    let row = |winner: &Winner| {
        let Winner { configuration, race, .. } = winner;
        let (untuned, test) = winner.against_defaults.as_ref().map(|it| (it.0, it.1.test)).unzip();
        let ranges = configuration.ranges.iter().map(|(name, range)| format!("{name}: {range}"));
        vec![
            Cell::text(&configuration.label),
            Cell::text(winner.values()),
            winner.delta_avg.into(),
            untuned.flatten().into(),
            test.map(|it| it.lower).into(),
            test.map(|it| it.ties).into(),
            test.map(|it| it.higher).into(),
            test.map(|it| it.p_value).into(),
            race.runs().into(),
            race.candidates().into(),
            Cell::text(ranges.format("; ")),
            Cell::text(&race.folder),
        ]
    };
    let note = "Both values of Δavg are on the study's own instances, which tuning never saw. Lower, ties \
                and higher count those instances by the winner's Δavg, and p is from a two-sided Wilcoxon \
                test. There is no test if the defaults won, or if the algorithm has none.";
    Table::new("winners", "The winners of tuning, against the defaults", note)
        .with_columns(["algorithm", "winner", "delta_avg", "delta_avg_untuned"])
        .with_columns([
            "lower",
            "ties",
            "higher",
            "p_value",
            "tuning_runs",
            "candidates",
            "ranges",
            "race",
        ])
        .with_details(&["race"])
        .with_rows(winners.iter().map(row))
}

fn races_table(winners: &[Winner]) -> Table {
    let rows = winners.iter().flat_map(|winner| {
        winner.race.iterations.iter().zip(1..).map(|(it, number)| {
            let counts = [
                number,
                it.candidates,
                it.new,
                it.survivors,
                it.blocks,
                it.runs,
                it.breakdowns,
                it.leader,
            ];
            let cells =
                [Cell::text(&winner.configuration.label)].into_iter().chain(counts.map(Cell::from));
            cells.chain([it.delta_avg.into(), Cell::text(spelled(it))]).collect()
        })
    });
    let note = "A block is one training instance with one seed. The leader is the best candidate at the end \
                of the iteration, and the last leader is the winner. If the algorithm has defaults, they \
                are candidate 1. The leader's Δavg is over all its runs, and is measured from the race's \
                best run on each instance.";
    Table::new("races", "How the races went", note)
        .with_columns([
            "algorithm",
            "iteration",
            "candidates",
            "new",
            "survivors",
            "blocks",
            "runs",
        ])
        .with_columns(["breakdowns", "leader", "delta_avg", "values"])
        .with_rows(rows)
}

/// tuning.csv: a row for each run of the races that `folder` has.
pub fn runs_table(folder: &Path, results: &Results) -> Result<Option<Table>> {
    let tuned =
        results.study.algorithms.iter().filter_map(|it| Some((it, it.race()?))).collect_vec();
    let names = tuned.iter().flat_map(|(it, _)| it.ranges.keys()).unique().collect_vec();
    let mut rows = Vec::new();
    for (winner, race) in &tuned {
        let path = races::path(folder, &race.folder);
        if path.join(Manifest::FILE).exists() {
            let stored = Stored::read(&path)?;
            let mut runs = Results::new(&stored).runs;
            runs.sort_by_key(|it| it.run.algorithm);
            let candidates = &stored.manifest.study.algorithms;
            rows.extend(
                runs.iter().map(|it| run_row(winner, &candidates[it.run.algorithm], it, &names)),
            );
        }
    }
    let column = |name: &&String| {
        let is_taken = name.starts_with("parameter_")
            || RUN_COLUMNS.split_whitespace().contains(&name.as_str());
        if is_taken { format!("parameter_{name}") } else { name.to_string() }
    };
    let table = Table::new("tuning", "The runs of the races", "")
        .with_columns(RUN_COLUMNS.split_whitespace());
    Ok((!rows.is_empty()).then(|| table.with_columns(names.iter().map(column)).with_rows(rows)))
}

fn run_row(
    winner: &Configuration,
    candidate: &Configuration,
    scored: &Scored,
    names: &[&String],
) -> Vec<Cell> {
    let Scored { run, record, delta, .. } = *scored;
    let iteration =
        if let Role::Candidate { iteration } = candidate.role { Some(iteration) } else { None };
    let mut row = vec![
        Cell::text(&winner.label),
        (run.algorithm + 1).into(),
        iteration.into(),
        Cell::text(&record.instance),
        Cell::Count(run.replication.into()),
        Cell::Count(record.seed),
        Cell::Given(record.cost),
        record.unreliability.unwrap_or(1.0 - record.reliability).into(),
        Cell::text(record.feasible),
        Cell::text(record.failed),
        delta.into(),
        Cell::Count(record.evaluations),
        record.seconds.into(),
        record.breakdown().map(|cause| Cell::text(for_terminal(&cause))).into(),
    ];
    row.extend(
        names.iter().map(|&name| Cell::from(candidate.parameters.get(name).map(parameter_cell))),
    );
    row
}
