//! A finished study gains and loses runs, and takes them from other folders.

use super::*;

const ANOTHER_ALGORITHM: &str = "[[algorithms]]\nname = 'ls-nga'\n";

/// `STUDY` with an algorithm before its others, and a size between its two.
fn grown() -> String {
    STUDY.replace("[6, 8]", "[6, 7, 8]").replacen(
        "[[algorithms]]",
        &format!("{ANOTHER_ALGORITHM}[[algorithms]]"),
        1,
    )
}

impl Desk {
    /// Each run's time, which tells a run that was kept from one that was made again.
    fn times(&self, folder: &str) -> BTreeSet<[String; 3]> {
        let time =
            |run: &Row| ["seed", "seconds", "seconds_to_best"].map(|column| run[column].clone());
        self.rows(&format!("{folder}/runs.csv")).iter().map(time).collect()
    }

    fn change_manifest(&self, folder: &str, change: impl FnOnce(&mut serde_json::Value)) {
        let name = format!("{folder}/manifest.json");
        let mut manifest = serde_json::from_str(&self.read(&name)).unwrap();
        change(&mut manifest);
        self.write(&name, &manifest.to_string());
    }
}

#[test]
fn a_study_that_grows_makes_only_the_missing_runs_and_equals_a_fresh_one() {
    let desk = Desk::new();
    desk.output("run study.toml --out a");
    let before = desk.times("a");
    desk.write("study.toml", &grown());
    assert!(
        desk.output("run study.toml --out a --dry-run").contains("72 runs; a holds 36 of them")
    );
    desk.assert_says("run study.toml --out a", 0, "already holds 36 of the 72 runs");
    desk.output("run study.toml --out fresh");
    desk.assert_same_but_for_times("fresh", "a");
    assert!(desk.times("a").is_superset(&before));
}

#[test]
fn runs_that_are_no_longer_named_leave_the_tables_and_come_back() {
    let desk = Desk::new();
    desk.write("grown.toml", &grown());
    desk.output("run grown.toml --out a");
    let all = desk.times("a");
    desk.assert_says(
        "run study.toml --replications 2 --out a",
        0,
        "keeps 48 runs that the study no longer names",
    );
    desk.output("run study.toml --replications 2 --out fresh");
    assert_eq!(desk.untimed("a/table.csv"), desk.untimed("fresh/table.csv"));
    desk.output("replay a/earlier/1 --row 48");
    desk.assert_says("run grown.toml --out b --reuse a", 0, "took 48 runs from a/earlier/1");
    desk.assert_says("run grown.toml --out a", 0, "already holds 72 of the 72 runs");
    assert!(desk.times("a") == all && desk.times("b") == all && !desk.path("a/earlier").exists());
}

#[test]
fn a_label_that_stands_for_other_parameters_gets_new_runs_and_a_new_label_keeps_the_old() {
    let desk = Desk::new();
    let with =
        |keys: &str| desk.write("study.toml", &STUDY.replace("'nce'", &format!("'nce'\n{keys}")));
    with("label = 'mine'\nrho = 0.3");
    desk.output("run study.toml --out a");
    let first = desk.times("a");
    for (keys, change) in [
        ("rho = 0.4", "has other parameters"),
        ("rho = 0.4\nbudget_factor = 2", "has another budget"),
    ] {
        with(&format!("label = 'mine'\n{keys}"));
        desk.assert_says("run study.toml --out a", 0, &format!("mine {change} now"));
        desk.output("run study.toml --out fresh --overwrite");
        assert_eq!(desk.untimed("a/runs.csv"), desk.untimed("fresh/runs.csv"));
    }
    with("label = 'renamed'\nrho = 0.3");
    desk.output("run study.toml --out a");
    assert_eq!(desk.times("a"), first);
    desk.output("run study.toml --out a --overwrite");
    assert!(!desk.path("a/earlier").exists());
}

#[test]
fn redo_makes_one_algorithms_runs_again_wherever_else_they_are_stored() {
    let desk = Desk::new();
    desk.output("run study.toml --out a");
    desk.output("run study.toml --out other --reuse a");
    desk.assert_says("run study.toml --out a --replications 2", 0, "keeps 12 runs");
    let before = desk.times("other");
    desk.assert_says("run study.toml --out a --redo ncee", 2, "choose from `nce`, `nga`");
    desk.assert_says("run study.toml --out a --redo nce --reuse other", 0, "holds 24 of the 36");
    assert_eq!(desk.times("a").intersection(&before).count(), 24);
    desk.assert_same_but_for_times("a", "other");
}

#[test]
fn redo_also_discards_the_runs_that_the_study_does_not_name_just_now() {
    let desk = Desk::new();
    desk.output("run study.toml --out a");
    let before = desk.times("a");
    desk.output("run study.toml --out a --replications 2");
    desk.output("run study.toml --out a --replications 1 --redo nce");
    desk.assert_says("run study.toml --out a", 0, "holds 28 of the 36");
    assert_eq!(desk.times("a").intersection(&before).count(), 24);
    desk.assert_says("run study.toml --out a --reuse a --overwrite", 2, "leave out one of the two");
}

#[test]
fn a_run_is_reused_only_if_all_that_decides_it_is_the_same() {
    let desk = Desk::new();
    desk.output("run study.toml --out all/a");
    let reusable = |flags: &str| {
        let said = desk.output(&format!("run study.toml --dry-run --reuse all {flags}"));
        said.split(", and ")
            .nth(1)
            .map_or(0, |rest| rest.split(' ').next().unwrap().parse().unwrap())
    };
    assert_eq!(reusable("--replications 5 --add sda"), 36);
    for flags in [
        "--seed 2",
        "--evaluations 601",
        "--seconds 9",
        "--acceptance exact",
        "--samples 99",
        "--estimator reduced",
    ] {
        assert_eq!(reusable(flags), 0, "{flags}");
    }
    desk.write(
        "all/a/journal.jsonl",
        &desk.read("all/a/journal.jsonl").replace(r#""revision":"1""#, r#""revision":"0""#),
    );
    assert_eq!(reusable(""), 24);
    desk.change_manifest("all/a", |it| it["study"]["instances"][0]["sha256"] = "other".into());
    assert_eq!(reusable(""), 18);
    desk.assert_says("run study.toml --reuse nowhere", 2, "nowhere: cannot read its manifest.json");
    desk.assert_says("run study.toml --reuse all --seed 2", 0, "--reuse has none of the runs");
}

#[test]
fn a_run_that_went_on_past_the_optimum_is_made_again_once_that_is_proven() {
    let desk = Desk::new();
    desk.output("run study.toml --out a --reference-seconds 0");
    let before = desk.times("a");
    desk.output("run study.toml --out a");
    desk.output("run study.toml --out fresh");
    assert_eq!(desk.untimed("fresh/runs.csv"), desk.untimed("a/runs.csv"));
    let runs = desk.rows("a/runs.csv");
    let stopped = runs.iter().filter(|it| it["stop_reason"] == "reference").count();
    assert!(stopped > 0 && desk.times("a").difference(&before).count() == stopped);
}

#[test]
fn every_deviation_follows_a_new_run_that_beats_the_best_known_cost() {
    let desk = Desk::new();
    desk.write("net.csv", &desk.output("generate --nodes 12 --link-reliability 0.9"));
    let compare =
        "compare net.csv --target 0.95 --evaluations 3000 --known-cost 5000 --algorithms sda";
    desk.output(compare);
    let reference = || number(&desk.rows("results/compare/references.csv")[0], "reference_cost");
    let before = reference();
    desk.output(&format!("{compare},annealing"));
    assert!(reference() < before && before < 5000.0);
    for run in desk.rows("results/compare/runs.csv") {
        let delta = 100.0 * (number(&run, "cost") / reference() - 1.0);
        assert!(
            (number(&run, "delta") - delta).abs() < 1e-9 && run["reference_kind"] == "best-known"
        );
    }
}

#[test]
fn times_from_another_machine_are_marked_and_not_tested() {
    let desk = Desk::new();
    desk.output("run study.toml --out theirs");
    desk.change_manifest("theirs", |it| it["machine"]["processor"] = "abacus".into());
    desk.assert_says(
        "run study.toml --out a --reuse theirs --add ls-nga",
        0,
        "36 runs may not be from",
    );
    let timed = desk.rows("a/wilcoxon.csv").into_iter().filter(|test| test["measure"] == "t_avg");
    assert_eq!(
        timed.map(|test| test["second"].clone()).collect::<Vec<_>>(),
        ["nga", "annealing", "annealing"]
    );
    assert!(desk.rows("a/friedman.csv").iter().all(|row| row["measure"] != "t_avg"));
    let table = desk.read("a/tables/overall.md");
    let marked = table.lines().filter(|line| line.starts_with('|') && line.contains('‡'));
    assert_eq!(marked.count(), 3);
    assert!(
        desk.rows("a/runs.csv")
            .iter()
            .all(|it| (it["machine_number"] == "1") == (it["algorithm"] == "ls-nga"))
    );

    desk.output("run study.toml --out timed --seconds 5");
    assert!(desk.output("run study.toml --seconds 5 --reuse timed --dry-run").contains("36 more"));
    desk.change_manifest("timed", |it| it["machine"]["processor"] = "abacus".into());
    assert!(!desk.output("run study.toml --seconds 5 --reuse timed --dry-run").contains("more"));
}

#[test]
fn shards_keep_their_runs_as_they_grow() {
    let desk = Desk::new();
    let run_shards = || {
        (1..=3).for_each(|it| {
            drop(desk.output(&format!("run study.toml --shard {it}/3 --out s{it}")))
        });
        desk.output("merge s1 s2 s3 --out merged");
    };
    run_shards();
    let before = desk.times("merged");
    desk.write("study.toml", &grown());
    run_shards();
    desk.output("run study.toml --out whole");
    desk.assert_same_but_for_times("whole", "merged");
    assert!(desk.times("merged").is_superset(&before) && !desk.path("s1/earlier").exists());
    desk.output("run study.toml --shard 2/3 --out s2 --overwrite");
    desk.assert_says("merge s1 s2 s3 --out merged", 2, "have grown in different steps");
}

#[test]
fn a_study_that_is_killed_as_it_changes_loses_no_run() {
    let desk = Desk::new();
    desk.write("grown.toml", &grown().replace("'nga'", "'sda'"));
    desk.output("run study.toml --out a");
    let before = desk.times("a");
    for milliseconds in (0..40).map(|step| 3 * step) {
        let study = if milliseconds % 2 == 0 { "grown" } else { "study" };
        let mut child = desk.command(&format!("run {study}.toml --out a")).spawn().unwrap();
        std::thread::sleep(Duration::from_millis(milliseconds));
        child.kill().unwrap();
        await_end(child);
    }
    desk.output("run study.toml --out a");
    assert_eq!(desk.times("a"), before);
}

#[test]
fn a_reference_is_stored_when_it_is_found_and_a_long_search_says_so() {
    let desk = Desk::new();
    let slow = "[[instances]]\nnodes = 70\ncount = 40\nlink_reliability = 0.7\ntarget = 0.9\n";
    desk.write("slow.toml", &format!("{STUDY}{slow}"));
    let said = fs::File::create(desk.path("said")).unwrap();
    let mut child = desk.command("run slow.toml --out a --threads 1").stderr(said).spawn().unwrap();
    let manifest = || fs::read_to_string(desk.path("a/manifest.json")).unwrap_or_default();
    await_from(&mut child, "four references and a word on the others", || {
        manifest().matches("\"optimal\"").count() >= 4 && desk.read("said").contains("of 44 found")
    });
    child.kill().unwrap();
    await_end(child);
    desk.output("run study.toml --out a --reference-seconds 0");
    assert!(desk.rows("a/references.csv").iter().all(|row| row["reference_kind"] == "optimal"));
}

#[test]
fn the_shipped_runs_stand_for_all_the_baselines() {
    let (desk, reference) = (Desk::new(), in_repository("results/reference"));
    let foresee = |study: &str| {
        let mut command = desk.command(&format!("{study} --dry-run --reuse"));
        String::from_utf8(command.arg(&reference).output().unwrap().stdout).unwrap()
    };
    for study in ["baselines", "geographic", "geographic-defaults", "terminals", "budget"] {
        desk.write(
            "study.toml",
            &fs::read_to_string(in_repository(&format!("experiments/{study}.toml"))).unwrap(),
        );
        let said = foresee("run study.toml");
        let runs = said.lines().last().unwrap().split(' ').nth(2).unwrap();
        assert!(said.contains(&format!("and {runs} more can be reused")), "{said}");
    }
    assert!(foresee("small").contains("2370 more"));
}
