//! Whether a study's runs bear out each of the paper's claims.

use itertools::Itertools;
use netrel_algorithms::Acceptance;

use super::Verdict;
use crate::render::table::{Cell, three_digits};
use crate::report::comparisons::{Comparison, Side, compare};
use crate::report::factorial::{Factorial, Level, NO_VARIANCE};
use crate::report::measures::{Measure, Measures};
use crate::report::results::Results;
use crate::stats::anova::Source;
use crate::stats::wilcoxon::Alternative;
use crate::stats::{SIGNIFICANCE, mean, rounded};
use crate::study::Study;
use crate::study::claims::{BEST_LEVELS, Protocol, THE_SAMPLERS, THE_THREE};
use crate::study::reference::Kind;
use crate::text::counted;

/// Figures, and whether they bear the claim out.
type Finding = (String, Option<bool>);

pub(in crate::report) fn judge(results: &Results, factorial: Option<&Factorial>) -> Vec<Verdict> {
    let (study, mut verdicts) = (&*results.study, Vec::new());
    for &claim in &study.claims {
        let labels: &[_] = match claim {
            1 | 2 => &[],
            3..=6 => &THE_THREE,
            _ => &THE_SAMPLERS,
        };
        let concerned = (0..study.algorithms.len())
            .filter(|&it| {
                labels.is_empty() || labels.contains(&study.algorithms[it].label.as_str())
            })
            .collect_vec();
        let configurations = concerned.iter().map(|&it| &study.algorithms[it]).collect_vec();
        let acceptance = configurations.iter().map(|it| it.acceptance).all_equal_value().ok();
        let caveat = caveat(claim, acceptance, results, &concerned);
        let mut pass = |statement, variant, finding: Option<Finding>| {
            let finding = finding
                .filter(|_| results.missing == 0)
                .map(|(figures, holds)| (figures + &caveat, holds));
            let (figures, holds) = finding.unwrap_or(("The study is incomplete.".into(), None));
            verdicts.push(Verdict {
                study: study.name.clone(),
                claim,
                statement,
                variant,
                figures,
                holds,
                protocol: if labels.is_empty() {
                    Protocol::Paper
                } else {
                    Protocol::of(&configurations)
                },
                acceptance,
                instances: instances(study),
                draw: study.draw,
            });
        };
        match claim {
            1 => {
                let statement = "All four factors are significant at 0.05.";
                let (plain, blocked) = (Some("the paper's ANOVA"), Some("instances as blocks"));
                pass(statement, plain, factorial.map(|it| all_significant(it, &it.plain)));
                pass(statement, blocked, factorial.map(|it| all_significant(it, &it.blocked)));
            }
            2 => pass(
                "c = 20, rho = 0.2 and alpha = 0.5 are the best levels.",
                None,
                factorial.map(best_levels),
            ),
            3 => pass(
                "NCE's Δavg is the lowest of the three on all problems but one.",
                None,
                lowest_on_all_but_one(results),
            ),
            4 => pass(
                "NCE's Δstd is lower than both genetic algorithms'.",
                None,
                lower_than_both(results, THE_THREE, "Δstd", Measure::DeltaDeviation),
            ),
            5 => pass(
                "LS/NGA has the lowest tavg (this depends on the implementation).",
                None,
                lower_than_both(results, ["ls-nga", "nce", "nga"], "tavg (s)", Measure::Time),
            ),
            6 => pass(
                "Each of the three finds every optimum in at least one of ten runs.",
                None,
                every_optimum_found(results),
            ),
            _ => pass(
                "Sampling every candidate makes Kroese's CE and SDA slower than NCE.",
                None,
                faster_evaluations(results),
            ),
        }
    }
    verdicts
}

/// The same for every draw of a set.
fn instances(study: &Study) -> String {
    let sizes = study.instances.iter().map(|instance| instance.nodes).minmax().into_option();
    let (least, most) = sizes.unwrap_or_default();
    let sizes = if least < most { format!("{least} to {most}") } else { most.to_string() };
    format!("{} of {sizes} nodes", study.instances.len())
}

/// What the rule of acceptance does to a claim's figures.
fn caveat(
    claim: u8,
    acceptance: Option<Acceptance>,
    results: &Results,
    algorithms: &[usize],
) -> String {
    let measures = Measures::of(algorithms.iter().flat_map(|&it| results.of_algorithm(it)));
    match (claim, acceptance) {
        (5, Some(Acceptance::Confirmed)) => {
            " Under this rule none of the three samples a design again that is known to fail; \
            under the paper's rule all three do."
                .into()
        }
        (7, Some(Acceptance::Confirmed)) => {
            " Under this rule NCE does not sample a design again that is known to fail, while the \
            other two do; under monte-carlo all three do."
                .into()
        }
        (1..=4, _) if measures.infeasible > 0 => format!(
            " {} of the {} runs returned a design below the target, and count with its cost.",
            measures.infeasible, measures.runs
        ),
        _ => String::new(),
    }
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
    measure: Measure,
) -> Option<Finding> {
    let [first, second, third] = sides(results, labels, &results.each_instance())?;
    let tests = compare(&[(&first, &second), (&first, &third)], measure, Alternative::Less);
    if tests.iter().any(|each| each.test.pairs() == 0) {
        let cause = match first.blocks.iter().any(|it| it.get(measure).is_some()) {
            true => "The runs are from different machines".to_owned(),
            false => format!("The runs are too few to give {name}"),
        };
        return Some((cause + ".", None));
    }
    let average = |side: &Side| {
        format!(
            "{} {}",
            side.label,
            Cell::from(mean(side.blocks.iter().filter_map(|it| it.get(measure)))).shown()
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
    let holds = tests.iter().all(|each| each.p_holm < SIGNIFICANCE);
    Some(match tests.iter().find(|each| each.has_too_few_pairs()) {
        Some(test) => {
            (format!("{figures} The test needs {} instances or more.", test.fewest_pairs), None)
        }
        None => (figures, Some(holds)),
    })
}

/// The test pairs instances. Pooled, the longest runs weigh most, and the order can differ.
fn faster_evaluations(results: &Results) -> Option<Finding> {
    let (figures, holds) =
        lower_than_both(results, THE_SAMPLERS, "µs an evaluation", Measure::Speed)?;
    if results.runs.iter().any(|run| run.is_from_elsewhere) {
        return Some((figures, holds));
    }
    let everything = [(0..results.study.instances.len()).collect()];
    let pooled = sides(results, THE_SAMPLERS, &everything)?
        .map(|side| (side.blocks[0].get(Measure::Speed), side.label));
    let times = pooled
        .iter()
        .map(|(time, label)| format!("{label} {}", Cell::from(*time).shown()))
        .join(", ");
    let faster =
        pooled.iter().filter(|other| other.0 < pooled[0].0).map(|other| &other.1).join(" and ");
    let reversal =
        if faster.is_empty() { faster } else { format!("; there nce is slower than {faster}") };
    Some((format!("{figures} Pooled over all evaluations: {times}{reversal}."), holds))
}

fn lowest_on_all_but_one(results: &Results) -> Option<Finding> {
    let [nce, nga, ls_nga] = sides(results, THE_THREE, &results.table_rows())?;
    // A failed run can score as well as a hit, so between equal means fewer failures win.
    let lead = |row: usize| {
        let standing =
            |side: &Side| Some((rounded(side.blocks[row].delta_avg?), side.blocks[row].failed));
        let (own, rivals) = (standing(&nce)?, [standing(&nga)?, standing(&ls_nga)?]);
        rivals.into_iter().filter_map(|rival| rival.partial_cmp(&own)).min()
    };
    let leads = (0..nce.blocks.len()).map(lead).collect::<Option<Vec<_>>>()?;
    let (wins, losses) = (
        leads.iter().filter(|lead| lead.is_gt()).count(),
        leads.iter().filter(|lead| lead.is_lt()).count(),
    );
    let (tests, agree) = lower_than_both(results, THE_THREE, "Δavg", Measure::DeltaAverage)?;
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
