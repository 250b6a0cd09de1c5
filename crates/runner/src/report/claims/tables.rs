//! Verdicts in order, by claim, and as tables.

use itertools::Itertools;
use netrel_algorithms::Acceptance;

use super::Verdict;
use crate::render::table::{Cell, Table};
use crate::study::claims::Protocol;

/// Verdicts that answer the same question.
fn question(verdict: &Verdict) -> (&'static str, Option<&'static str>, &str) {
    (verdict.statement, verdict.variant, &verdict.instances)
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
            Cell::text(verdict.full_statement()),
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

/// What all the studies make of one claim.
pub struct Claim<'a> {
    pub verdicts: &'a [Verdict],
    pub questions: Vec<Question<'a>>,
}

/// A claim on one set of instances, by one test.
pub struct Question<'a> {
    pub first: &'a Verdict,
    /// What tells it from the claim's other questions. It is empty if there are none.
    pub case: String,
    /// The answers are in the order of [`CONDITIONS`], with a verdict for each draw.
    pub answers: [Vec<&'a Verdict>; 3],
}

pub const CONDITIONS: [&str; 3] =
    ["the paper's protocol", "tuned baselines", "the paper's protocol and rule"];

pub const CONDITIONS_NOTE: &str = "The paper's protocol gives the baselines their remembered parameters, \
    and the tuned one the best of a search. The paper's rule accepts a design on an estimate alone. A dash \
    marks what was not run; claims 1 and 2 have no baselines to tune.";

/// Groups verdicts that are [`in_order`].
pub fn by_claim<'a>(verdicts: &'a [Verdict]) -> Vec<Claim<'a>> {
    let claim = |verdicts: &'a [Verdict]| {
        let has_one_set = verdicts.iter().map(|it| &it.instances).all_equal();
        let question = |answers: &'a [Verdict]| {
            let pick = |wanted: &dyn Fn(&Verdict) -> bool| {
                answers.iter().filter(|it| wanted(it)).unique_by(|it| it.draw).collect_vec()
            };
            let first = &answers[0];
            let set = (!has_one_set).then(|| first.instances.replacen(" of ", " instances of ", 1));
            Question {
                first,
                case: first.variant.map(str::to_owned).into_iter().chain(set).join(", "),
                answers: [
                    pick(&|it| it.protocol == Protocol::Paper),
                    pick(&|it| it.protocol == Protocol::Tuned),
                    pick(&|it| it.protocol == Protocol::Paper && is_monte_carlo(it)),
                ],
            }
        };
        let questions = verdicts.chunk_by(|a, b| self::question(a) == self::question(b));
        Claim { verdicts, questions: questions.map(question).collect() }
    };
    verdicts.chunk_by(|a, b| a.claim == b.claim).map(claim).collect()
}

/// A row for each question.
pub(in crate::report) fn side_by_side(claims: &[Claim]) -> Table {
    let row = |Question { first, answers, .. }: &Question| {
        let [paper, _, own_rule] = answers;
        let pairs = paper.iter().zip(own_rule).filter(|(it, _)| !is_monte_carlo(it));
        let changes = pairs.filter_map(|(it, other)| Some(it.holds? != other.holds?)).max();
        let mut row = vec![Cell::Count(first.claim.into()), Cell::text(&first.instances)];
        row.extend(answers.iter().map(|draws| Cell::from(tally(draws).map(Cell::text))));
        row.push(changes.map(|changes| if changes { "yes" } else { "no" }).into());
        row.push(Cell::text(first.full_statement()));
        row
    };
    let columns = [
        "claim",
        "instances",
        "paper_protocol",
        "tuned",
        "paper_rule",
        "rule_changes_it",
        "statement",
    ];
    Table::new("verdicts", "The paper's claims", CONDITIONS_NOTE)
        .with_columns(columns)
        .with_rows(claims.iter().flat_map(|claim| &claim.questions).map(row))
}

/// One answer in words. Several draws are counted.
pub fn tally(draws: &[&Verdict]) -> Option<String> {
    let count = |holds| draws.iter().filter(|verdict| verdict.holds == holds).count();
    let share = format!("holds in {} of {} draws", count(Some(true)), draws.len());
    match (draws, count(None)) {
        ([], _) => None,
        ([only], _) => Some(only.word().into()),
        (_, 0) => Some(share),
        (_, open) => Some(format!("{share}; {open} not testable")),
    }
}

/// The verdicts under the paper's protocol, in one sentence.
pub fn finding(claims: &[Claim]) -> Option<String> {
    let outcome = |claim: &Claim| {
        let verdicts = claim.questions.iter().flat_map(|it| &it.answers[0]);
        let outcomes = verdicts.map(|it| it.holds).collect_vec();
        Some(match (outcomes.contains(&Some(true)), outcomes.contains(&Some(false))) {
            _ if outcomes.is_empty() => return None,
            (true, false) => 0,
            (true, true) => 1,
            (false, true) => 2,
            (false, false) => 3,
        })
    };
    let verbs = [
        ["holds", "hold"],
        ["holds in part", "hold in part"],
        ["does not hold", "do not hold"],
        ["cannot be tested on these runs"; 2],
    ];
    let part = |(place, [singular, plural]): (usize, [&str; 2])| {
        let numbers = claims.iter().filter(|it| outcome(it) == Some(place));
        match &numbers.map(|it| it.verdicts[0].claim).collect_vec()[..] {
            [] => None,
            [only] => Some(format!("claim {only} {singular}")),
            [most @ .., last] => {
                Some(format!("claims {} and {last} {plural}", most.iter().join(", ")))
            }
        }
    };
    let parts = verbs.into_iter().enumerate().filter_map(part).join("; ");
    (!parts.is_empty()).then(|| format!("Under the paper's own protocol, {parts}."))
}
