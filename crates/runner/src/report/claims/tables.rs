//! Verdicts as tables.

use itertools::Itertools;
use netrel_algorithms::Acceptance;

use super::Verdict;
use crate::render::table::{Cell, Table};
use crate::study::claims::Protocol;

/// Verdicts that answer the same question.
fn question(verdict: &Verdict) -> (&'static str, &str) {
    (verdict.statement, &verdict.instances)
}

fn is_monte_carlo(verdict: &Verdict) -> bool {
    verdict.acceptance == Some(Acceptance::MonteCarlo)
}

/// Sorts verdicts by claim. On one question the paper's protocol comes first, then the tuned one,
/// and last the verdicts under the paper's rule of acceptance.
pub(in crate::report) fn in_order(verdicts: Vec<Verdict>) -> Vec<Verdict> {
    let place = |verdict: &Verdict| {
        let first = verdicts.iter().position(|other| question(other) == question(verdict));
        (verdict.claim, first, is_monte_carlo(verdict), verdict.protocol, verdict.draw)
    };
    verdicts.iter().sorted_by_cached_key(|verdict| place(verdict)).cloned().collect()
}

/// A row for each verdict.
pub(in crate::report) fn table(verdicts: &[Verdict]) -> Table {
    let row = |verdict: &Verdict| {
        vec![
            Cell::Count(verdict.claim.into()),
            Cell::text(&verdict.study),
            verdict.statement.into(),
            Cell::text(&verdict.figures),
            verdict.word().into(),
            verdict.protocol.name().into(),
            verdict.acceptance_name().into(),
            Cell::Count(verdict.draw.into()),
        ]
    };
    Table::new(
        "claims",
        "The paper's claims",
        "The instances are newly drawn: the paper's own are not to be had. Between algorithms, p \
         is from Wilcoxon's one-sided test, after Holm's correction.",
    )
    .with_columns([
        "claim",
        "study",
        "statement",
        "figures",
        "verdict",
        "protocol",
        "acceptance",
        "draw",
    ])
    .with_details(&["draw"])
    .with_rows(verdicts.iter().map(row))
}

/// A row for each question, of verdicts that are [`in_order`]. Several draws are counted.
pub(in crate::report) fn side_by_side(verdicts: &[Verdict]) -> Table {
    let row = |answers: &[Verdict]| {
        let pick = |wanted: &dyn Fn(&Verdict) -> bool| {
            answers.iter().filter(|it| wanted(it)).unique_by(|it| it.draw).collect_vec()
        };
        let paper = pick(&|it| it.protocol == Protocol::Paper);
        let tuned = pick(&|it| it.protocol == Protocol::Tuned);
        let own_rule = pick(&|it| it.protocol == Protocol::Paper && is_monte_carlo(it));
        let pairs = paper.iter().zip(&own_rule).filter(|(it, _)| !is_monte_carlo(it));
        let changes = pairs.filter_map(|(it, other)| Some(it.holds? != other.holds?)).max();
        vec![
            Cell::Count(answers[0].claim.into()),
            Cell::text(&answers[0].instances),
            tally(&paper),
            tally(&tuned),
            tally(&own_rule),
            changes.map(|changes| if changes { "yes" } else { "no" }).into(),
            answers[0].statement.into(),
        ]
    };
    let note = "The paper's protocol gives the baselines their remembered parameters, and the \
                tuned one the best of a search. The paper's rule accepts a design on an estimate \
                alone. A dash marks what was not run; claims 1 and 2 have no baselines to tune.";
    let columns = [
        "claim",
        "instances",
        "paper_protocol",
        "tuned",
        "paper_rule",
        "rule_changes_it",
        "statement",
    ];
    Table::new("verdicts", "The paper's claims", note)
        .with_columns(columns)
        .with_rows(verdicts.chunk_by(|a, b| question(a) == question(b)).map(row))
}

fn tally(draws: &[&Verdict]) -> Cell {
    let count = |holds| draws.iter().filter(|verdict| verdict.holds == holds).count();
    match (draws, count(None)) {
        ([], _) => Cell::Empty,
        ([only], _) => only.word().into(),
        (_, 0) => Cell::text(format!("holds in {} of {} draws", count(Some(true)), draws.len())),
        (_, open) => Cell::text(format!(
            "holds in {} of {} draws; {open} not testable",
            count(Some(true)),
            draws.len()
        )),
    }
}
