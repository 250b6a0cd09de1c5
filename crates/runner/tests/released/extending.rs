//! A client of what 0.1.1 offers for algorithms of one's own, and of the runner as a library.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use netrel_algorithms::{
    Acceptance, Algorithm, Evaluation, Heuristic, Outcome, Parameter, Parameters, Problem, Range,
    Registry, Rng, Search, Settings, Stop,
};
use runner::formats::{
    self, BothDirections, Decimal, Delimiter, Format, Geometry, MatrixZero, Node, Options, Purpose,
    SimilarNames, Topology,
};
use runner::{Error, StudyOptions, StudySummary, run_study};

use super::library::network;

const _MAIN: fn(Registry) -> ExitCode = runner::main_with;

const _CHOICES: fn() = || {
    use Format::{Edges, Gml, Graphml, Json, Matrix, Sndlib, Tsplib};
    let _ = [Edges, Matrix, Gml, Graphml, Sndlib, Tsplib, Json];
    let _ =
        [Delimiter::Tab, Delimiter::Semicolon, Delimiter::Bar, Delimiter::Comma, Delimiter::Space];
    let _ = ([Decimal::Point, Decimal::Comma], [MatrixZero::Absent, MatrixZero::Free]);
    let _ = ([BothDirections::Merge, BothDirections::Parallel], [Geometry::Plane, Geometry::Globe]);
    let _ =
        ([SimilarNames::Merge, SimilarNames::Distinct], [Purpose::Reliability, Purpose::Design]);
    let _ = [Error::BadInput, Error::Unreachable, Error::Other].map(|kind| kind(String::new()));
    let _ = [Range::Between(0f64, 2f64), Range::Share, Range::Positive, Range::Count(1u32)];
};

const _OPTIONS: fn(Options) = |it| {
    let _: [Option<f64>; 4] =
        [it.link_reliability, it.default_reliability, it.node_reliability, it.snap];
    let _: [Option<f64>; 2] = [it.km_per_cut, it.repair_hours];
    let _: (Vec<String>, [Option<PathBuf>; 2]) = (it.terminals, [it.node_file, it.risk_groups]);
    let _: [Option<String>; 3] = [it.cost_column, it.reliability_column, it.failure_column];
    let _: [Option<String>; 3] = [it.built_column, it.source_column, it.target_column];
    let _: [Option<String>; 3] = [it.sheet, it.node_sheet, it.encoding];
    let _: [bool; 5] =
        [it.distance_costs, it.all_pairs, it.keep_existing, it.ignore_built, it.place_missing];
    let _: [Option<bool>; 2] = [it.header, it.split_lines];
    let _: (Option<Geometry>, Option<Format>) = (it.coordinates, it.format);
    let _: (Option<Delimiter>, Option<Decimal>) = (it.delimiter, it.decimal);
    let _: (Option<BothDirections>, Option<MatrixZero>) = (it.both_directions, it.matrix_zero);
    let _: Option<SimilarNames> = it.similar_names;
};

/// Has only the methods that the trait requires.
struct Idle;

impl Algorithm for Idle {
    fn name(&self) -> &'static str {
        "idle"
    }

    fn search(&self, _: &mut Search<'_>, _: &Parameters, _: &mut Rng) -> Result<(), Stop> {
        Ok(())
    }
}

/// Has them all.
struct Guess;

impl Algorithm for Guess {
    fn name(&self) -> &'static str {
        "guess"
    }

    fn search(
        &self,
        search: &mut Search<'_>,
        parameters: &Parameters,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let (share, tries): (f64, usize) = (parameters.number("share"), parameters.count("tries"));
        for _ in 0..tries {
            let links = 0..search.problem().network().links().len();
            search.evaluate(&links.filter(|_| rng.chance(share)).collect::<Vec<usize>>())?;
        }
        Ok(())
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::new("share", Range::Share, 0.8f64),
            Parameter::new("tries", Range::Count(1), 50.0),
        ]
    }

    fn revision(&self) -> u32 {
        3
    }

    fn caveat(&self, _: Acceptance) -> Option<&'static str> {
        Some("it only guesses")
    }

    fn population(&self, _: &Parameters, _nodes: usize) -> usize {
        1
    }

    fn is_anytime(&self) -> bool {
        false
    }

    fn takes_any_model(&self) -> bool {
        true
    }

    fn needs_only_near_links(&self) -> bool {
        false
    }
}

#[test]
fn registered_algorithms() {
    let registry: Registry = Registry::default().with(Idle).with(Guess);
    assert!(registry.names().collect::<Vec<&'static str>>().ends_with(&["idle", "guess"]));
    let guess: Heuristic = registry.heuristic("guess", &[("tries", 40.0)]).unwrap();
    assert_eq!(
        (guess.revision(), guess.caveat(Acceptance::ALL[0])),
        (3u32, Some("it only guesses"))
    );
    let outcome = guess.run(&Problem::new(network(), 0.9).unwrap(), &Settings::new(1)).unwrap();
    assert_eq!((outcome.stop.name(), outcome.evaluations), ("finished", 40));
    assert_eq!(outcome.best.unwrap().cost, 18.0);
}

#[test]
fn searches_without_a_registry() {
    let (problem, mut settings) = (Problem::new(network(), 0.9).unwrap(), Settings::new(1));
    settings.evaluations = Some(5);
    let (mut search, mut rng): (Search<'_>, Rng) = Search::start(&problem, &settings);
    let Evaluation { cost, reliability, is_exact, feasible, .. } =
        search.evaluate(&[0, 1, 2, 3]).unwrap();
    assert!(cost == 18f64 && (reliability - 0.9477f64).abs() < 1e-12 && is_exact && feasible);
    assert_eq!((search.best_cost(), search.remaining(), search.may_go_on()), (18f64, 4u64, Ok(())));
    assert!(search.elapsed() < Duration::MAX && (0f64..1.0).contains(&rng.unit()));
    let stepped: Outcome = search.finish();
    let whole: Outcome =
        Search::run(&problem, &settings, |search, _| search.evaluate(&[0, 1, 2, 3]).map(drop));
    assert_eq!((stepped.best, Stop::Finished), (whole.best, whole.stop));
}

#[test]
fn files_and_studies() {
    let read = |path: &str| formats::read(path, &Options::default(), Purpose::Design);
    let Topology { network, nodes, geometry, risk_groups, notes, .. } =
        read("tests/released/labelled.gml").unwrap();
    let Node { name, label, position, .. } = nodes[0].clone();
    assert_eq!((name.as_str(), label.as_deref(), position), ("1", Some("Ansa"), None::<[f64; 2]>));
    assert_eq!(
        (network.nodes(), geometry, risk_groups),
        (3, Geometry::Plane, Vec::<String>::new())
    );
    let _: Vec<String> = notes;
    assert!(matches!(read("tests/released/missing.csv"), Err(Error::BadInput(_))));

    let (folder, mut options) = (tempfile::tempdir().unwrap(), StudyOptions::default());
    options.registry = Registry::default();
    (options.seed, options.replications, options.draw) = (Some(2u64), Some(1u32), None::<u32>);
    (options.acceptance, options.evaluations) = (Some(Acceptance::Exact), Some(50u64));
    (options.overwrite, options.interrupt) = (true, Some(Arc::new(AtomicBool::new(false))));
    let StudySummary { notes, warnings, findings, .. } =
        run_study("tests/format-1/study.toml", &folder, &options).unwrap();
    let _: [Vec<String>; 2] = [notes, findings];
    assert!(warnings.is_empty() && folder.path().join("runs.csv").exists());
}
