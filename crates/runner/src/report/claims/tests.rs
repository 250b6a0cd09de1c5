//! Each verdict in both directions, on made-up runs.

use std::path::Path;

use netrel_algorithms::Acceptance;

use super::*;
use crate::report::{Report, Results};
use crate::study::claims::Protocol;
use crate::study::folder::Stored;
use crate::study::reference::{Kind, Reference};
use crate::study::{Configuration, Record, Run, Study, StudyOptions, built_in, file};

/// What is made up of a run.
#[derive(Clone, Copy)]
struct Made {
    delta: f64,
    seconds: f64,
    evaluations: u64,
    failed: bool,
}

const HIT: Made = Made { delta: 0.0, seconds: 1.0, evaluations: 100, failed: false };

fn above(delta: f64) -> Made {
    Made { delta, ..HIT }
}

/// One instance of each size from 5 nodes up, so that each is a row of the table.
fn study(claim: u8, instances: usize, algorithms: [&str; 3]) -> Study {
    let sizes: Vec<_> = (5..5 + instances).collect();
    let algorithms = algorithms.map(|name| format!("[[algorithms]]\nname = '{name}'\n")).concat();
    let text = format!(
        "claims = [{claim}]\n[[instances]]\nnodes = {sizes:?}\nsettings = [[0.9, 0.9]]\n{algorithms}"
    );
    file::parse(Path::new("made-up"), &text, &StudyOptions::default()).unwrap().study
}

fn report(mut study: Study, make: impl Fn(Run, &Configuration, usize) -> Made) -> Report {
    let optimum =
        Reference { cost: 100.0, unreliability: None, is_estimate: false, kind: Kind::Optimal };
    study.instances.iter_mut().for_each(|instance| instance.reference = Some(optimum));
    let record = |run: Run| {
        let (instance, configuration) =
            (&study.instances[run.instance], &study.algorithms[run.algorithm]);
        let Made { delta, seconds, evaluations, failed } = make(run, configuration, instance.nodes);
        let (cost, instance, algorithm) =
            (100.0 + delta, instance.name.clone(), configuration.label.clone());
        let (trace, feasible) = (vec![(evaluations, seconds, cost)], true);
        (
            run,
            Record {
                instance,
                algorithm,
                cost,
                feasible,
                failed,
                seconds,
                evaluations,
                trace,
                machine: Some(0),
                ..Record::default()
            },
        )
    };
    let records = study.runs().map(record).collect();
    Report::new(&Results::new(&Stored::made_up(study, records))).unwrap()
}

/// The verdict on eight instances, where `make` is given a run and its algorithm's label.
fn judged(claim: u8, make: impl Fn(Run, &str) -> Made) -> Verdict {
    let algorithms =
        if claim == 7 { ["nce", "kroese-ce", "sda"] } else { ["nce", "nga", "ls-nga"] };
    report(study(claim, 8, algorithms), |run, it, _| make(run, &it.label)).verdicts.remove(0)
}

/// The verdicts on claims 1 (twice) and 2, where Δ has these slopes in c, rho, alpha and size.
fn factorial(slopes: [f64; 4]) -> Vec<Option<bool>> {
    let study = built_in::FACTORIAL.load(&StudyOptions::default()).unwrap().study;
    let made = |run: Run, configuration: &Configuration, nodes| {
        let [c, rho, alpha] = ["c", "rho", "alpha"].map(|name| configuration.number(name).unwrap());
        let levels = [c / 20.0, rho / 0.2, alpha, nodes as f64 / 10.0];
        // The noise adds up to the same in every cell, so that it favours no level.
        let noise = ((run.instance + run.algorithm) % 10 + run.instance % 2) as f64 / 100.0;
        above(50.0 + noise + levels.iter().zip(slopes).map(|(level, by)| level * by).sum::<f64>())
    };
    report(study, made).verdicts.iter().map(|verdict| verdict.holds).collect()
}

#[test]
fn claim_1_needs_every_factor_and_claim_2_the_papers_level_of_each() {
    assert_eq!(factorial([-5.0, -5.0, 5.0, 5.0]), [Some(true); 3]);
    assert_eq!(factorial([-5.0, -5.0, 5.0, 0.0]), [Some(false), Some(false), Some(true)]);
    assert_eq!(factorial([0.0, -5.0, 5.0, 5.0]), [Some(false), Some(false), Some(true)]);
    for slopes in [[5.0, -5.0, 5.0, 5.0], [-5.0, 5.0, 5.0, 5.0], [-5.0, -5.0, -5.0, 5.0]] {
        assert_eq!(factorial(slopes), [Some(true), Some(true), Some(false)]);
    }
}

#[test]
fn claim_3_allows_one_lost_row_and_needs_both_tests() {
    let losing = |rows: usize| {
        judged(3, |run, label| match label {
            "nce" => above(if run.instance < rows { 5.1 } else { 0.0 }),
            "nga" => above(5.0),
            _ => above(9.0),
        })
    };
    assert_eq!([0, 1, 2, 8].map(|rows| losing(rows).holds), [true, true, false, false].map(Some));
    assert!(losing(2).figures.starts_with("Of 8 rows NCE wins 6, ties 0 and loses 2."));
    for equal in ["nga", "ls-nga"] {
        let verdict =
            judged(3, |_, label| above(if ["nce", equal].contains(&label) { 0.0 } else { 5.0 }));
        assert_eq!(verdict.holds, Some(false));
    }
}

#[test]
fn a_failed_run_that_scores_zero_is_neither_a_tie_nor_a_hit_and_is_marked() {
    let make = |run: Run, label: &str| Made { failed: label == "nce" && run.instance == 0, ..HIT };
    assert!(judged(3, make).figures.starts_with("Of 8 rows NCE wins 0, ties 7 and loses 1."));
    assert_eq!(judged(6, make).holds, Some(false));
    let report = report(study(3, 2, ["nce", "nga", "ls-nga"]), |run, it, _| make(run, &it.label));
    let summary = report.tables.iter().find(|table| table.name == "summary").unwrap();
    assert_eq!([0, 1].map(|row| summary.rows[row][3].shown()), ["0†", "0"]);
    assert!(
        summary.note.contains('†') && report.findings.iter().any(|it| it.contains("are 10, on"))
    );
}

#[test]
fn claims_4_5_and_7_hold_only_for_the_algorithm_that_they_name() {
    let spread = |run: Run, by: f64| above(10.0 + by * f64::from(run.replication % 2));
    let timed = |_: Run, seconds: f64| Made { seconds, ..HIT };
    let cases = [
        (4, ["nce", "nga", "ls-nga"], &spread as &dyn Fn(Run, f64) -> Made),
        (5, ["ls-nga", "nce", "nga"], &timed),
        (7, ["nce", "kroese-ce", "sda"], &timed),
    ];
    for (claim, labels, make) in cases {
        let with = |values: [f64; 3]| {
            let value = |label: &str| values[labels.iter().position(|it| *it == label).unwrap()];
            judged(claim, |run, label| make(run, value(label))).holds
        };
        assert_eq!(with([1.0, 2.0, 3.0]), Some(true), "{claim}");
        for values in [[2.0, 1.0, 3.0], [2.0, 3.0, 1.0], [3.0, 2.0, 1.0], [1.0; 3]] {
            assert_eq!(with(values), Some(false), "{claim} {values:?}");
        }
    }
}

#[test]
fn claim_7_goes_by_the_time_of_an_evaluation_and_says_when_pooling_reverses_it() {
    let verdict = judged(7, |run, label| match (label, run.instance) {
        ("nce", 0) => Made { seconds: 2100.0, evaluations: 100_000, ..HIT },
        ("nce", _) => Made { seconds: 5.0, evaluations: 1000, ..HIT },
        ("kroese-ce", 0) => Made { seconds: 2.0, ..HIT },
        ("kroese-ce", _) => HIT,
        _ => Made { seconds: 3.0, ..HIT },
    });
    assert_eq!(verdict.holds, Some(true));
    assert!(verdict.figures.contains("there nce is slower than kroese-ce. Under this rule"));
}

#[test]
fn claim_6_needs_one_hit_of_each_algorithm_on_each_instance_in_ten_runs() {
    let verdict = |replications, missed_by: &str| {
        let study = Study { replications, ..study(6, 3, ["nce", "nga", "ls-nga"]) };
        let make = |run: Run, it: &Configuration, _| {
            let is_hit = run.replication == 2 && (run.instance != 1 || it.label != missed_by);
            above(if is_hit { 0.0 } else { 1.0 })
        };
        report(study, make).verdicts[0].holds
    };
    assert_eq!(
        ["", "nce", "nga", "ls-nga"].map(|by| verdict(10, by)),
        [true, false, false, false].map(Some)
    );
    assert_eq!([verdict(9, ""), verdict(9, "nga")], [Some(true), None]);
    assert_eq!([verdict(11, ""), verdict(11, "nga")], [None, Some(false)]);
}

#[test]
fn too_few_instances_are_named_as_the_reason_exactly_when_they_are() {
    let winning = |instances, differing| {
        report(study(3, instances, ["nce", "nga", "ls-nga"]), |run, _, _| {
            above(if run.instance < differing { run.algorithm as f64 } else { 0.0 })
        })
    };
    assert_eq!([5, 6].map(|all| winning(all, all).verdicts[0].holds), [None, Some(true)]);
    let cases = [
        (6, 6, "too few instances for a test to tell; it needs 7 or more"),
        (7, 7, "nce has a lower Δavg than nga"),
        (9, 3, "they differ on too few instances"),
    ];
    for (instances, differing, expected) in cases {
        assert!(winning(instances, differing).findings[0].contains(expected), "{expected}");
    }
}

#[test]
fn each_built_in_study_is_under_the_protocol_that_it_says() {
    for built_in in built_in::all().into_iter().filter(|it| !it.name().starts_with("factorial")) {
        let study = built_in.load(&StudyOptions::default()).unwrap().study;
        let expected =
            if study.name.starts_with("published") { Protocol::Paper } else { Protocol::Tuned };
        assert_eq!(Protocol::of(&study.algorithms.iter().collect::<Vec<_>>()), expected);
        assert_eq!(study.name, built_in.name());
    }
    let own = study(3, 1, ["nce", "nga'\npopulation = 9\nlabel = 'nga", "ls-nga"]);
    assert_eq!(report(own, |_, _, _| HIT).verdicts[0].protocol, Protocol::Other);
}

#[test]
fn protocols_stand_side_by_side_and_draws_are_counted() {
    let model = judged(3, |_, _| HIT);
    let verdict = |(protocol, acceptance, draw, holds)| Verdict {
        protocol,
        acceptance: Some(acceptance),
        draw,
        holds: Some(holds),
        ..model.clone()
    };
    let shown = |verdicts: &[_]| {
        let table =
            side_by_side(&by_claim(&in_order(verdicts.iter().copied().map(verdict).collect())));
        table.rows[0][2..6].iter().map(|cell| cell.shown()).collect::<Vec<_>>()
    };
    let (paper, tuned, confirmed) = (Protocol::Paper, Protocol::Tuned, Acceptance::Confirmed);
    let under_own_rule = |holds| {
        shown(&[
            (paper, Acceptance::MonteCarlo, 0, holds),
            (tuned, confirmed, 0, false),
            (paper, confirmed, 0, true),
        ])
    };
    assert_eq!(under_own_rule(true), ["holds", "does not hold", "holds", "no"]);
    assert_eq!(under_own_rule(false), ["holds", "does not hold", "does not hold", "yes"]);
    let draws = [1, 2, 3].map(|draw| (paper, confirmed, draw, draw != 2));
    assert_eq!(shown(&draws), ["holds in 2 of 3 draws", "-", "-", "-"]);
}
