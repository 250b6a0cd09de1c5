//! Algorithms in Rust from outside the project, through the library.

use netrel_algorithms::{Algorithm, Parameter, Parameters, Range, Registry, Rng, Search, Stop};
use runner::{Error, StudyOptions, run_study};

use super::*;

/// Takes the whole network, and then a link that may not exist.
struct Reckless;

impl Algorithm for Reckless {
    fn name(&self) -> &'static str {
        "reckless"
    }

    fn search(&self, search: &mut Search, _: &Parameters, _: &mut Rng) -> Result<(), Stop> {
        search.evaluate(&(0..search.problem().network().links().len()).collect::<Vec<_>>())?;
        search.evaluate(&[20]).map(drop)
    }
}

fn run_with_reckless(
    desk: &Desk,
    options: &mut StudyOptions,
) -> Result<runner::StudySummary, Error> {
    desk.write("study.toml", &STUDY.replace("'nga'", "'reckless'"));
    options.registry = Registry::default().with(Reckless);
    run_study(desk.path("study.toml"), desk.path("a"), options)
}

#[test]
fn a_panic_fails_its_run_alone_and_any_netrel_reports_the_study() {
    let desk = Desk::new();
    let summary = run_with_reckless(&desk, &mut StudyOptions::default()).unwrap();
    assert!(summary.warnings[0].starts_with("reckless broke down in 6 runs"));
    desk.output("report a");
    let runs = desk.rows("a/runs.csv");
    let ending = |row: usize| ["stop_reason", "failed", "error"].map(|it| runs[row][it].as_str());
    let cause = "The algorithm panicked: there is no link 20; the 15 links are numbered from 0";
    assert_eq!([ending(3), ending(21)], [["panic", "true", cause], ["finished", "false", ""]]);
    assert_eq!(runs[3]["links"].split(' ').count(), 15);
    desk.assert_says("replay a --row 22", 2, "use the build of netrel that made the study");
}

#[test]
fn the_library_runs_a_study_as_the_command_does() {
    let desk = Desk::new();
    desk.output("run study.toml --out command --seed 5");
    let mut options = StudyOptions::default();
    options.seed = Some(5);
    let run = |options: &_| run_study(desk.path("study.toml"), desk.path("library"), options);
    run(&options).unwrap();
    desk.assert_same_but_for_times("command", "library");

    options.seed = None;
    assert!(matches!(run(&options), Err(Error::BadInput(why)) if why.contains("seed is 5 there")));
    options.overwrite = true;
    assert!(run(&options).is_ok());
    options.replications = Some(0);
    assert!(matches!(run(&options), Err(Error::BadInput(why)) if why.contains("nothing to run")));
}

#[test]
fn the_manual_shows_the_examples_as_they_are() {
    let page = fs::read_to_string(in_repository("docs/own-algorithms.md")).unwrap();
    for example in ["one_plus_one.rs", "add_and_drop.py"] {
        let code = fs::read_to_string(in_repository("examples").join(example)).unwrap();
        assert!(page.contains(&code), "{example}");
    }
}

/// One algorithm, as successive versions of a user's program have it.
struct Evolving {
    revision: u32,
    defaults: &'static [(&'static str, f64)],
}

impl Algorithm for Evolving {
    fn name(&self) -> &'static str {
        "evolving"
    }

    fn parameters(&self) -> Vec<Parameter> {
        self.defaults
            .iter()
            .map(|&(name, value)| Parameter::new(name, Range::Share, value))
            .collect()
    }

    fn revision(&self) -> u32 {
        self.revision
    }

    fn search(&self, search: &mut Search, given: &Parameters, rng: &mut Rng) -> Result<(), Stop> {
        let links = 0..search.problem().network().links().len();
        let design: Vec<_> = links.filter(|_| rng.chance(given.number("density"))).collect();
        search.evaluate(&design).map(drop)
    }
}

#[test]
fn a_new_parameter_or_default_changes_no_stored_study_and_a_new_revision_is_announced() {
    let desk = Desk::new();
    let run = |keys: &str, folder: &str, replications, evolving: Evolving| {
        desk.write(
            "study.toml",
            &STUDY.replace("'nga'", &format!("'evolving'\nlabel = 'e'\n{keys}")),
        );
        let mut options = StudyOptions::default();
        (options.registry, options.replications) =
            (Registry::default().with(evolving), Some(replications));
        run_study(desk.path("study.toml"), desk.path(folder), &options).map(|it| it.warnings)
    };
    let at = |revision, defaults| Evolving { revision, defaults };
    let [first, widened, retuned]: [&[_]; 3] =
        [&[("density", 0.9)], &[("density", 0.9), ("new", 0.5)], &[("density", 0.7), ("new", 0.5)]];
    run("", "first", 3, at(1, first)).unwrap();
    run("new = 0.5", "widened", 3, at(1, widened)).unwrap();
    run("", "resumed", 1, at(1, first)).unwrap();
    assert_eq!(run("", "resumed", 2, at(1, widened)), Ok(Vec::new()));
    assert_eq!(run("", "resumed", 3, at(1, retuned)), Ok(Vec::new()));
    for folder in ["widened", "resumed"] {
        assert_eq!(desk.untimed("first/runs.csv"), desk.untimed(&format!("{folder}/runs.csv")));
    }
    for keys in ["density = 0.7", "new = 0.4"] {
        let warnings = run(keys, "first", 3, at(1, retuned)).unwrap();
        assert!(warnings[0].starts_with("e has other parameters"), "{keys}");
    }
    let warnings = run("", "widened", 4, at(2, widened)).unwrap();
    assert_eq!(
        warnings,
        ["e is now at revision 2, and was at 1, so its earlier runs leave the tables"]
    );
}
