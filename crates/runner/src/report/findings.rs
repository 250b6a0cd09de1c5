//! A study in sentences.

use itertools::Itertools;
use netrel_algorithms::Stop;

use super::comparisons::{self, Comparison};
use super::factorial::{Factorial, NO_VARIANCE};
use super::measures::{Measure, Measures, Scored};
use super::results::Results;
use super::tables::Overall;
use crate::message::{Message, message};
use crate::render::table::{FLATTERED_NOTE, Standing, three_digits};
use crate::stats::SIGNIFICANCE;
use crate::stats::wilcoxon::Alternative;
use crate::study::reference::{Kind, Reference};
use crate::study::{Analysis, Configuration, Study};
use crate::text::{counted, up_to};

const MOST_COMPARISONS: usize = 10;

/// The defaults of these algorithms were chosen for the paper's budget. The annealer adapts to its own.
const BASELINES: [&str; 5] = ["nce", "nga", "ls-nga", "kroese-ce", "sda"];
const EVALUATIONS_A_LINK_OF_DEFAULTS: [u64; 2] = [1000, 2000];

/// A budget is far from that if it is so many times smaller or larger.
const FAR: u64 = 4;

pub(super) fn about(results: &Results) -> Vec<String> {
    let (study, manifest) = (&results.study, &results.stored.manifest);
    let sizes = [
        algorithms(study),
        counted(study.instances.len(), "instance"),
        counted(study.replications as usize, "replication"),
    ];
    let acceptance = study
        .algorithms
        .iter()
        .map(|configuration| configuration.acceptance.name())
        .unique()
        .join(", ");
    let is_used = |place: &u32| results.machines.is_empty() || results.machines.contains(place);
    let machines = manifest.machines().zip(0..).filter(|(_, place)| is_used(place));
    let machines = machines.map(|(machine, _)| machine).join(" and ");
    let time =
        study.seconds.map(|seconds| format!("; {seconds} s of CPU time a run")).unwrap_or_default();
    let setting = format!(
        "{}; seed {}; acceptance {acceptance}, with {} estimates from {} samples{time}. Run by netrel {} on {machines}.",
        sizes.join(" × "),
        study.seed,
        study.estimator.name(),
        study.samples,
        manifest.versions().join(" and ")
    );
    let outside = study.algorithms.iter().filter_map(|it| match (&it.program, &it.function) {
        (Some(program), _) => Some(format!("{} is the program {program}.", it.name)),
        (_, Some(function)) => {
            Some(format!("{} is the Python function {}.", it.name, function.name))
        }
        _ => None,
    });
    [study.description.clone(), setting]
        .into_iter()
        .chain(outside.unique())
        .filter(|text| !text.is_empty())
        .collect()
}

/// `3 algorithms`, or `27 configurations of nce`.
fn algorithms(study: &Study) -> String {
    let (count, names) =
        (study.algorithms.len(), study.algorithms.iter().map(|it| &it.name).unique());
    match &names.collect_vec()[..] {
        names if names.len() == count => counted(count, "algorithm"),
        [name] => format!("{count} configurations of {name}"),
        names => format!("{count} configurations of {} algorithms", names.len()),
    }
}

pub(super) fn warnings(results: &Results) -> Vec<Message> {
    let (present, mut warnings) = (results.runs.len(), Vec::new());
    if results.missing > 0 {
        let remedy = match results.stored.manifest.shard {
            Some(shard) => {
                format!("This folder is shard {shard}; join all the shards with `netrel merge`.")
            }
            None => {
                "Unless these are runs that it set aside, the command that started it goes on from \
                     here."
                    .to_owned()
            }
        };
        let anova = if results.study.analysis == Analysis::Factorial {
            ", and ANOVA needs them all"
        } else {
            ""
        };
        warnings.push(message!(
            "The study is incomplete: the tables cover {} of its {} runs{}. {}",
            present,
            present + results.missing,
            anova,
            remedy
        ));
    }
    for (algorithm, configuration) in results.study.algorithms.iter().enumerate() {
        let mut broken = (results.of_algorithm(algorithm))
            .filter_map(|run| Some((run.record, run.record.breakdown()?)));
        if let Some((first, cause)) = broken.next() {
            warnings.push(message!(
                "{} broke down in {}, scored as failed; runs.csv has each cause. Once it is \
                 mended, --redo makes its runs again. The first was on {}. {}",
                &configuration.label,
                counted(1 + broken.count(), "run"),
                &first.instance,
                cause
            ));
        }
    }
    if let elsewhere @ 1.. = results.runs.iter().filter(|run| run.is_from_elsewhere).count() {
        let first = results
            .machines
            .first()
            .and_then(|&it| results.stored.manifest.machines().nth(it as usize));
        let origin = match first {
            Some(machine) => format!("{} may not be from {machine}", counted(elsewhere, "run")),
            None => "The runs are from several machines".to_owned(),
        };
        let untested = if results.study.seconds.is_some() {
            "Since the budget is time, runs"
        } else {
            "Times"
        };
        warnings.push(message!(
            "{}, and ‡ marks their times. {} from different machines are not tested against each other.",
            origin,
            untested
        ));
    }
    for (configuration, made) in results.study.algorithms.iter().zip(results.stored.revisions()) {
        if made.len() > 1 {
            let parts = made.iter().map(|(revision, &runs)| {
                format!("{} of revision {revision}", counted(runs, "run"))
            });
            warnings.push(message!(
                "The figures for {} pool different revisions of it: {}. runs.csv gives each run's \
                 revision, and running the study again replaces those of older ones.",
                &configuration.label,
                parts.format(", ")
            ));
        }
    }
    warnings
}

pub(super) fn headlines(
    results: &Results,
    overall: &Overall,
    factorial: Option<&Factorial>,
) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(factorial) = factorial {
        lines.push(significant_factors(factorial));
    } else if results.study.analysis != Analysis::Factorial {
        let sides = comparisons::sides(results, &results.each_instance());
        let (pairs, alternative) = comparisons::pairs(results, &sides);
        let (instances, fewest) =
            (results.study.instances.len(), alternative.fewest_pairs(pairs.len()));
        if pairs.len() <= MOST_COMPARISONS {
            let tests = comparisons::compare(&pairs, Measure::DeltaAverage, alternative);
            lines.extend(tests.iter().filter(|each| each.test.pairs() > 0).map(describe));
        } else if instances < fewest {
            lines.push(format!(
                "There are too few instances for any of the {} tests to tell; they need {fewest} \
                 or more.",
                pairs.len()
            ));
        } else if instances
            >= Alternative::TwoSided
                .fewest_pairs(comparisons::all_pairs_or_against(&sides, 0).len())
        {
            lines.extend(leaders(results, overall));
        }
    }
    let favoured = results.study.algorithms.iter().filter(|it| it.budget_factor > 1);
    let favoured =
        favoured.map(|it| format!("{} has {} times", it.label, it.budget_factor)).join(", ");
    if !favoured.is_empty() {
        let unit = if results.study.seconds.is_some() { "time" } else { "evaluations" };
        lines.push(format!("The budgets are not all as given: {favoured} the {unit}."));
    }
    lines.extend(untuned_baselines(results));
    let all = Measures::of(results.runs.iter());
    if all.infeasible + all.failed > 0 {
        let below = match all.infeasible {
            0 => String::new(),
            count => format!("{count} returned a design below the target and "),
        };
        lines.push(format!(
            "Of {}, {below}{} failed to return a design. A failed run is scored {}.",
            counted(all.runs, "run"),
            all.failed,
            results.scoring_of_failures()
        ));
    }
    let flattered = results.runs.iter().filter(|run| run.is_flattered());
    if all.flattered > 0 {
        lines.push(format!(
            "{FLATTERED_NOTE} There are {}, on {}.",
            all.flattered,
            flattered.map(|run| &run.record.instance).unique().join(", ")
        ));
    }
    let caveats =
        results.study.algorithms.iter().filter_map(|it| Some((it.caveat.as_ref()?, &it.name)));
    let caveats = caveats.unique().collect_vec();
    for caveat in caveats.iter().map(|(caveat, _)| caveat).unique() {
        let mut names = caveats.iter().filter(|it| it.0 == *caveat).map(|it| it.1);
        lines.push(format!("On {}: {caveat}", names.join(" and ")));
    }
    lines.extend(references(results));
    lines
}

/// Names the baselines that have their defaults at a budget which those were not chosen for. One that the
/// study also tunes is there on purpose.
fn untuned_baselines(results: &Results) -> Option<String> {
    let Study { algorithms, instances, .. } = &*results.study;
    let [least, most] = EVALUATIONS_A_LINK_OF_DEFAULTS;
    let is_far = |Scored { run, record, .. }: &&Scored| {
        let evaluations = match record.stop_reason == Stop::TimeLimit.name() {
            true => Some(record.evaluations),
            false => results.study.budget_of(*run).evaluations,
        };
        let links = instances[run.instance].links as u64;
        evaluations.is_some_and(|it| !(least * links / FAR..=most * links * FAR).contains(&it))
    };
    let is_straw_man = |&(place, it): &(usize, &Configuration)| {
        let runs = results.of_algorithm(place);
        it.is_registered()
            && BASELINES.contains(&it.name.as_str())
            && it.parameters.keys().all(|name| it.is_defaulted(name))
            && !algorithms.iter().any(|other| other.name == it.name && other.is_tuned())
            && 2 * runs.clone().filter(is_far).count() > runs.count()
    };
    let labels =
        algorithms.iter().enumerate().filter(is_straw_man).map(|(_, it)| &it.label).join(", ");
    (!labels.is_empty()).then(|| {
        format!(
            "Untuned for this budget: {labels}. The defaults were tuned for {least} to {most} evaluations \
             a link, and this study's budget is far from that, so they may do much worse than they could. \
             For a fair comparison tune them, as with --tune 1000, or in Python tune=1000."
        )
    })
}

/// What Δ is measured from.
fn references(results: &Results) -> Vec<String> {
    let firsts = results.runs.iter().dedup_by(|a, b| a.run.instance == b.run.instance);
    let references = firsts.map(|run| run.reference).collect_vec();
    if !references.is_empty() && references.iter().all(Reference::is_optimal) {
        return vec!["Every Δ is measured from a proven optimum.".to_owned()];
    }
    let count = |test: fn(&&Reference) -> bool| references.iter().filter(test).count();
    let best_known = format!(
        "Δ is measured from the best {} known, which may not be optimal",
        results.objective()
    );
    let doubts = [
        (count(|it| it.kind == Kind::BestKnown), best_known.as_str()),
        (count(|it| it.is_estimate), "that reference is an estimate"),
        (
            count(|it| it.kind == Kind::None),
            "no feasible design is known, so Δ is measured from the worst run",
        ),
    ];
    let all = counted(references.len(), "instance");
    doubts
        .iter()
        .filter(|it| it.0 > 0)
        .map(|(count, doubt)| format!("On {count} of {all}, {doubt}."))
        .collect()
}

/// Sums up tests that are too many to tell one by one.
fn leaders(results: &Results, overall: &Overall) -> Option<String> {
    let labels = |standing| {
        let cells = overall.cells(Measure::DeltaAverage).iter().zip(&results.study.algorithms);
        cells
            .filter(|(cell, _)| cell.marks().standing == standing)
            .map(|(_, it)| &it.label)
            .collect_vec()
    };
    let (best, close) = (labels(Standing::Best), labels(Standing::Close));
    let rest = match &close[..] {
        [] if best.len() == results.study.algorithms.len() => String::new(),
        [] => " All the others are significantly worse.".to_owned(),
        _ => format!(" Not significantly worse: {}.", up_to(MOST_COMPARISONS, close)),
    };
    (!best.is_empty())
        .then(|| format!("The lowest Δavg is that of {}.{rest}", up_to(MOST_COMPARISONS, best)))
}

fn significant_factors(factorial: &Factorial) -> String {
    if !factorial.has_variance() {
        return NO_VARIANCE.to_owned();
    }
    let tests = factorial
        .blocked
        .iter()
        .filter_map(|source| Some((&source.name, source.test?)))
        .collect_vec();
    let significant = tests
        .iter()
        .filter(|(name, test)| *name != "instance" && test.p_value < SIGNIFICANCE)
        .map(|(name, _)| name)
        .join(", ");
    match significant.as_str() {
        _ if tests.is_empty() => {
            "The error term has no variance, so no F test can be made.".to_owned()
        }
        "" => "With instances as blocks, no factor is significant at 0.05.".to_owned(),
        names => format!("Significant at 0.05, with instances as blocks: {names}."),
    }
}

fn describe(comparison: &Comparison) -> String {
    let Comparison { first, second, test, p_holm, alternative, fewest_pairs, .. } = comparison;
    let figures = format!(
        "lower on {}, tied on {}, higher on {}; {} p = {} after Holm, effect {:.2}",
        test.lower,
        test.ties,
        test.higher,
        if *alternative == Alternative::Less { "one-sided" } else { "two-sided" },
        three_digits(*p_holm),
        test.effect
    );
    match (*p_holm < SIGNIFICANCE, test.effect < 0.0) {
        (true, true) => format!("{first} has a lower Δavg than {second} ({figures})."),
        (true, false) => format!("{first} has a higher Δavg than {second} ({figures})."),
        (false, _) if comparison.has_too_few_pairs() => format!(
            "{first} against {second}: too few instances for a test to tell; it needs \
             {fewest_pairs} or more ({figures})."
        ),
        (false, _) if !comparison.could_be_significant => format!(
            "{first} against {second}: they differ on too few instances for a test to tell \
             ({figures})."
        ),
        (false, _) => {
            format!("{first} against {second}: no significant result on Δavg ({figures}).")
        }
    }
}
