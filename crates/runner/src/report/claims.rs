//! The paper's claims, each with a computed verdict.

use itertools::Itertools;

use super::comparisons::{Comparison, Side, compare};
use super::factorial::{Factorial, Level, NO_VARIANCE};
use super::measures::Measures;
use super::results::Results;
use super::table::{Cell, Table, three_digits};
use crate::stats::anova::Source;
use crate::stats::wilcoxon::Alternative;
use crate::stats::{SIGNIFICANCE, mean, rounded};
use crate::study::claims::{BEST_LEVELS, THE_SAMPLERS, THE_THREE};
use crate::study::reference::Kind;
use crate::text::counted;

#[derive(Clone, Debug)]
pub struct Verdict {
    pub study: String,
    pub claim: u8,
    pub statement: &'static str,
    pub figures: String,
    /// `None` if the runs cannot tell.
    pub holds: Option<bool>,
}

impl Verdict {
    pub fn word(&self) -> &'static str {
        match self.holds {
            Some(true) => "holds",
            Some(false) => "does not hold",
            None => "not testable",
        }
    }
}

/// Figures, and whether they bear the claim out.
type Finding = (String, Option<bool>);

pub(super) fn judge(results: &Results, factorial: Option<&Factorial>) -> Vec<Verdict> {
    let mut verdicts = Vec::new();
    for &claim in &results.study.claims {
        let mut pass = |statement, finding: Option<Finding>| {
            let finding = finding.filter(|_| results.missing == 0);
            let (figures, holds) = finding.unwrap_or(("The study is incomplete.".into(), None));
            verdicts.push(Verdict {
                study: results.study.name.clone(),
                claim,
                statement,
                figures,
                holds,
            });
        };
        match claim {
            1 => {
                pass(
                    "All four factors are significant at 0.05 (the paper's ANOVA).",
                    factorial.map(|each| all_significant(each, &each.plain)),
                );
                pass(
                    "All four factors are significant at 0.05 (instances as blocks).",
                    factorial.map(|each| all_significant(each, &each.blocked)),
                );
            }
            2 => pass(
                "c = 20, rho = 0.2 and alpha = 0.5 are the best levels.",
                factorial.map(best_levels),
            ),
            3 => pass(
                "NCE's Δavg is the lowest of the three on all problems but one.",
                lowest_on_all_but_one(results),
            ),
            4 => pass(
                "NCE's Δstd is lower than both genetic algorithms'.",
                lower_than_both(results, THE_THREE, "Δstd", |each| each.delta_std),
            ),
            5 => {
                let finding =
                    lower_than_both(results, ["ls-nga", "nce", "nga"], "tavg (s)", |each| {
                        each.t_avg
                    });
                pass("LS/NGA has the lowest tavg (this depends on the implementation).", finding);
            }
            6 => pass(
                "Each of the three finds every optimum in at least one of ten runs.",
                every_optimum_found(results),
            ),
            _ => {
                let microseconds =
                    |each: &Measures| each.seconds_per_evaluation.map(|seconds| seconds * 1e6);
                let finding =
                    lower_than_both(results, THE_SAMPLERS, "µs an evaluation", microseconds);
                pass(
                    "Sampling every candidate makes Kroese's CE and SDA slower than NCE.",
                    finding,
                );
            }
        }
    }
    verdicts
}

pub(super) fn table(verdicts: &[Verdict]) -> Table {
    let row = |verdict: &Verdict| {
        vec![
            Cell::Count(verdict.claim.into()),
            Cell::text(&verdict.study),
            verdict.statement.into(),
            Cell::text(&verdict.figures),
            verdict.word().into(),
        ]
    };
    Table::new(
        "claims",
        "The paper's claims",
        "The instances are newly drawn: the paper's own are not to be had. Between algorithms, p \
         is from Wilcoxon's one-sided test, after Holm's correction.",
    )
    .with_columns(["claim", "study", "statement", "figures", "verdict"])
    .with_rows(verdicts.iter().map(row))
}

fn all_significant(factorial: &Factorial, sources: &[Source]) -> Finding {
    let p_value =
        |name: &str| Some(sources.iter().find(|source| source.name == name)?.test?.p_value);
    let factors = ["c", "rho", "alpha", "nodes"];
    match factors.map(p_value).into_iter().collect::<Option<Vec<_>>>() {
        Some(p_values) => {
            let figures = factors
                .iter()
                .zip(&p_values)
                .map(|(name, &p)| format!("{name}: p = {}", three_digits(p)))
                .join("; ");
            (figures + ".", Some(p_values.iter().all(|&p| p < SIGNIFICANCE)))
        }
        None if factorial.has_variance() => ("A factor has no F test.".into(), None),
        None => (NO_VARIANCE.into(), None),
    }
}

fn best_levels(factorial: &Factorial) -> Finding {
    let levels = BEST_LEVELS.iter().filter_map(|&(name, value)| {
        factorial.levels.iter().find(|level| level.factor == name && level.value == value)
    });
    let describe = |level: &Level| {
        let lowest =
            factorial.levels.iter().find(|other| other.factor == level.factor).unwrap_or(level);
        let mean = |level: &Level| three_digits(level.measures.delta_avg.unwrap_or_default());
        let rival = if lowest.value == level.value {
            "the lowest".into()
        } else {
            format!("against {} at {}", mean(lowest), lowest.value)
        };
        format!(
            "{} = {}: group {}, Δavg {}, {rival}",
            level.factor,
            level.value,
            level.group,
            mean(level)
        )
    };
    let is_testable =
        factorial.has_variance() && levels.clone().all(|level| !level.group.is_empty());
    (
        levels.clone().map(describe).join("; ") + ".",
        is_testable.then(|| levels.clone().all(|level| level.group.contains('a'))),
    )
}

fn sides(results: &Results, labels: [&str; 3], blocks: &[Vec<usize>]) -> Option<[Side; 3]> {
    let [first, second, third] = labels
        .map(|label| Some(Side::of_algorithm(results, results.algorithm_labelled(label)?, blocks)));
    Some([first?, second?, third?])
}

/// One-sided Wilcoxon tests of the first of `labels` against the other two.
fn lower_than_both(
    results: &Results,
    labels: [&str; 3],
    name: &str,
    value: impl Fn(&Measures) -> Option<f64>,
) -> Option<Finding> {
    let [first, second, third] = sides(results, labels, &results.each_instance())?;
    let tests = compare(&[(&first, &second), (&first, &third)], &value, Alternative::Less);
    if tests.iter().any(|each| each.test.pairs() == 0) {
        return Some((format!("The runs are too few to give {name}."), None));
    }
    let average = |side: &Side| {
        format!(
            "{} {}",
            side.label,
            Cell::from(mean(side.blocks.iter().filter_map(&value))).shown()
        )
    };
    let outcome = |Comparison { second, p_holm, test, .. }: &Comparison| {
        format!(
            "than {second} on {} and higher on {} (p = {})",
            test.lower,
            test.higher,
            three_digits(*p_holm)
        )
    };
    let figures = format!(
        "{name}, mean over {}: {}. {} is lower {}.",
        counted(first.blocks.len(), "instance"),
        [&first, &second, &third].map(average).join(", "),
        first.label,
        tests.iter().map(outcome).join(", and lower "),
    );
    Some((figures, Some(tests.iter().all(|each| each.p_holm < SIGNIFICANCE))))
}

fn lowest_on_all_but_one(results: &Results) -> Option<Finding> {
    let [nce, nga, ls_nga] = sides(results, THE_THREE, &results.table_rows())?;
    let lead = |row: usize| {
        Some(rounded(
            nga.blocks[row].delta_avg?.min(ls_nga.blocks[row].delta_avg?)
                - nce.blocks[row].delta_avg?,
        ))
    };
    let leads = (0..nce.blocks.len()).map(lead).collect::<Option<Vec<_>>>()?;
    let (wins, losses) = (
        leads.iter().filter(|&&lead| lead > 0.0).count(),
        leads.iter().filter(|&&lead| lead < 0.0).count(),
    );
    let (tests, agree) = lower_than_both(results, THE_THREE, "Δavg", |each| each.delta_avg)?;
    let figures = format!(
        "Of {} rows NCE wins {wins}, ties {} and loses {losses}. {tests}",
        leads.len(),
        leads.len() - wins - losses
    );
    Some((figures, agree.map(|agree| agree && losses <= 1)))
}

fn every_optimum_found(results: &Results) -> Option<Finding> {
    let instances = results.study.instances.len();
    let found = sides(results, THE_THREE, &results.each_instance())?
        .map(|side| (side.blocks.iter().filter(|each| each.hits > 0).count(), side.label));
    let counts = found.iter().map(|(count, label)| format!("{label} {count}")).join(", ");
    let all_proven = results.runs.iter().all(|run| run.reference.kind == Kind::Optimal);
    let (replications, holds) =
        (results.study.replications, found.iter().all(|(count, _)| *count == instances));
    // Fewer than ten runs can only confirm the claim, and more can only refute it.
    let is_decisive = all_proven && if holds { replications <= 10 } else { replications >= 10 };
    let what = if all_proven { "optima" } else { "reference costs, not all proven" };
    Some((
        format!(
            "Of {instances} {what}, found in {}: {counts}.",
            counted(replications as usize, "run")
        ),
        is_decisive.then_some(holds),
    ))
}
