//! Studies that tune their algorithms first.

use super::*;

const TUNED: &str = "replications = 2
evaluations = 300
[[instances]]
nodes = 8
count = 3
link_reliability = 0.9
target = 0.95
[tuning]
runs = 120
[[algorithms]]
name = 'ls-nga'
population = { from = 4, to = 100, scale = 'log' }
mutation = { from = 0, to = 1 }
[[algorithms]]
name = 'nce'
";

fn desk_with(study: &str) -> Desk {
    let desk = Desk::new();
    desk.write("study.toml", study);
    desk
}

fn assert_same_tuning(desk: &Desk, one: &str, other: &str) {
    for table in ["tuning", "races", "winners", "runs"] {
        let [one, other] = [one, other].map(|it| desk.untimed(&format!("{it}/{table}.csv")));
        assert_eq!(one, other, "{table}");
    }
}

#[test]
fn a_range_is_raced_on_other_instances_and_the_study_runs_the_winner() {
    let desk = desk_with(TUNED);
    let said = desk.output("run study.toml --out a");
    let (raced, runs) = (desk.rows("a/tuning.csv"), desk.rows("a/runs.csv"));
    assert_eq!((raced.len(), runs.len()), (120, 12));
    let used = raced.iter().map(|it| &it["instance"]).collect::<BTreeSet<_>>().len();
    assert!(said.contains(&format!("ls-nga was tuned in 120 runs on {used} training instances")));
    assert!(raced.iter().all(|it| runs.iter().all(|run| run["instance"] != it["instance"])));
    // The default population of 600 is outside the range.
    assert_eq!([&raced[0]["population"], &raced[0]["mutation"]], ["100", "0.9"]);

    let blocks: BTreeSet<_> =
        raced.iter().map(|it| (&it["instance"], &it["replication"])).collect();
    let seeds: BTreeSet<_> = raced.iter().map(|it| &it["seed"]).collect();
    assert_eq!(seeds.len(), blocks.len(), "the candidates share their seeds");

    let leader = desk.rows("a/races.csv").pop().unwrap()["leader"].clone();
    let winner = raced.iter().find(|it| it["candidate"] == leader).unwrap();
    let values = format!("mutation={}, population={}", winner["mutation"], winner["population"]);
    assert_eq!(desk.rows("a/winners.csv")[0]["winner"], values);
    assert!(desk.read("a/report.html").contains(&values));

    desk.output("run a/tuned.toml --out b");
    assert_eq!(desk.untimed("a/runs.csv"), desk.untimed("b/runs.csv"));
    assert!(!desk.path("b/tuning.csv").exists());
    desk.output("replay a --row 1");
}

#[test]
fn the_winner_is_set_against_the_defaults_on_the_studys_own_instances() {
    let desk = desk_with(TUNED);
    desk.output("run study.toml --out tuned");
    let (head, _) = TUNED.split_once("[tuning]").unwrap();
    desk.write("plain.toml", &format!("{head}[[algorithms]]\nname = 'ls-nga'"));
    desk.output("run plain.toml --out plain");
    let winner = &desk.rows("tuned/winners.csv")[0];
    assert_eq!(winner["delta_avg"], desk.rows("tuned/overall.csv")[0]["delta_avg"]);
    assert_eq!(winner["delta_avg_untuned"], desk.rows("plain/overall.csv")[0]["delta_avg"]);
}

#[test]
fn threads_shards_and_reuse_give_the_same_races() {
    let desk = desk_with(TUNED);
    desk.output("run study.toml --out one --threads 1");
    desk.output("run study.toml --out five --threads 5");
    assert_same_tuning(&desk, "one", "five");

    desk.assert_says("run study.toml --shard 1/2 --out s1", 0, "each shard runs all the races");
    desk.output("run study.toml --shard 2/2 --out s2 --reuse s1");
    desk.output("merge s1 s2 --out merged");
    assert_same_tuning(&desk, "one", "merged");
    desk.assert_says("run study.toml --shard 1/2 --seconds 1 --out timed", 2, "tuned.toml");

    desk.output("run study.toml --out reused --reuse one");
    // The times are the same too, so no run was made again.
    assert_eq!(desk.read("one/tuning.csv"), desk.read("reused/tuning.csv"));
}

#[test]
fn a_race_that_is_killed_goes_on_from_its_runs() {
    let desk = desk_with(&TUNED.replace("runs = 120", "runs = 2000"));
    desk.output("run study.toml --out unbroken");
    let journal = desk.files("unbroken").into_iter().find(|it| it.ends_with("/journal.jsonl"));
    let journal = desk.path("killed").join(journal.unwrap());
    let lines = || fs::read_to_string(&journal).unwrap_or_default();
    let mut first_run = String::new();
    for count in [10, 600] {
        let mut child = desk.command("run study.toml --out killed --threads 1").spawn().unwrap();
        await_from(&mut child, "a race's runs", || lines().lines().count() >= count);
        child.kill().unwrap();
        await_end(child);
        first_run = lines().lines().next().unwrap().to_owned();
    }
    desk.output("run study.toml --out killed");
    assert_same_tuning(&desk, "unbroken", "killed");
    assert!(lines().contains(&first_run));
}

#[test]
fn the_flag_tunes_every_algorithm_alike_in_the_ranges_that_it_declares() {
    let desk = Desk::new();
    desk.output("run study.toml --tune 30 --out a");
    let winners = desk.rows("a/winners.csv");
    assert!(winners.iter().map(|it| &it["tuning_runs"]).eq(["30"; 3]));
    assert!(winners[2]["ranges"].starts_with("cold: from 0.005 to 0.2"));

    for (name, seed) in [("test", 1), ("other", 2)] {
        desk.write(
            &format!("{name}.csv"),
            &desk.output(&format!("generate --nodes 7 --seed {seed}")),
        );
    }
    desk.write("copy.csv", &desk.read("test.csv"));
    let compare = "compare test.csv --algorithms nce:c=5 --link-reliability 0.9 --target 0.9 \
                   --evaluations 200 --replications 2 --tune 20 --out b";
    desk.assert_says(compare, 2, "name them with --train");
    desk.assert_says(&format!("{compare} --train copy.csv"), 2, "is also the test instance");
    desk.output(&format!("{compare} --train other.csv"));
    let ranges = &desk.rows("b/winners.csv")[0]["ranges"];
    assert!(ranges.contains("rho:") && !ranges.contains("c:"), "{ranges}");
    desk.output("run b/tuned.toml --out c");
    assert_eq!(desk.untimed("b/runs.csv"), desk.untimed("c/runs.csv"));
}

#[test]
fn a_baseline_far_from_the_budget_of_its_defaults_is_named_with_the_remedy() {
    let desk = Desk::new();
    let said = desk.output("run study.toml --out small");
    assert!(said.contains("Untuned for this budget: nce, nga.") && said.contains("--tune 1000"));
    let usual = desk.output("run study.toml --evaluations 20000 --replications 1 --out usual");
    assert!(!usual.contains("Untuned"));
}

#[test]
fn a_race_in_which_no_run_finds_a_design_says_so() {
    let said = desk_with(TUNED).output("run study.toml --evaluations 1 --tune 10 --out a");
    assert!(said.contains("none of those runs found a design"), "{said}");
}

#[test]
fn a_bad_range_is_refused_with_its_line_before_any_run() {
    for (range, expected) in [
        ("{ from = 0.9, to = 0.1 }", "is empty"),
        ("{ from = 0.5, to = 0.5 }", "holds only 0.5"),
        ("{ from = 0, to = 2 }", "from 0 to 1"),
        ("{ from = 0, to = 1, scale = 'log' }", "a log scale cannot start at 0"),
        ("{ from = 0 }", "needs both its ends"),
        ("{ from = 0, to = nan }", "keep its ends within"),
        ("{ among = ['a', 'b'] }", "takes numbers"),
        ("{ among = [] }", "nothing to choose"),
        ("{ form = 0, to = 1 }", "unknown key `form`"),
    ] {
        let desk = desk_with(&TUNED.replace("{ from = 0, to = 1 }", range));
        for words in [expected, "study.toml:13"] {
            desk.assert_says("run study.toml --out a", 2, words);
        }
        assert!(!desk.path("a").exists());
    }
    let shared =
        "runs = 9\ninstances = [{ nodes = 8, seed = 3, link_reliability = 0.9, target = 0.95 }]";
    let desk = desk_with(&TUNED.replace("runs = 120", shared));
    desk.assert_says("run study.toml --out a", 2, "is also the test instance");
}

#[cfg(target_os = "linux")]
#[test]
fn a_programs_choices_are_tuned_and_one_that_crashes_loses() {
    let desk = desk_with(
        "replications = 1\nevaluations = 5
        instances = [{ nodes = 4, link_reliability = 0.9, target = 0.9 }]
        tuning = { runs = 60 }
        [[algorithms]]
        name = 'mine'
        command = ['sh', 'mine.sh']
        rule = { among = ['crash', 'all', 'ring'] }
        size = { from = 1, to = 9, whole = true }",
    );
    let script = r#"read -r problem
        case $problem in *crash*) exit 1;; *ring*) links=0,2,3,5;; *) links=0,1,2,3,4,5;; esac
        echo "{\"links\": [$links]}"; read -r answer"#;
    desk.write("mine.sh", script);
    desk.assert_says("run study.toml --out a", 0, "the tuning goes on");
    assert!(desk.rows("a/winners.csv")[0]["winner"].starts_with("rule=\"ring\""));
    let raced = desk.rows("a/tuning.csv");
    assert!(raced.iter().all(|it| it["error"].is_empty() != (it["rule"] == "crash")));
    assert!(raced.iter().all(|it| it["size"].parse::<u8>().is_ok()));
}
