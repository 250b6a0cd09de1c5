//! `--shard` and `merge`.

use super::*;

fn sharded() -> Desk {
    let desk = Desk::new();
    for index in 1..=3 {
        desk.output(&format!("run study.toml --shard {index}/3 --out s{index}"));
    }
    desk
}

#[test]
fn merged_shards_equal_the_unsharded_study() {
    let desk = sharded();
    desk.output("run study.toml --out whole");
    desk.output("merge s3 s1 s2 --out merged");
    desk.assert_same_but_for_times("whole", "merged");
}

#[test]
fn a_best_known_reference_comes_from_the_runs_of_all_the_shards() {
    let desk = sharded();
    for index in 1..=3 {
        let name = format!("s{index}/manifest.json");
        let mut manifest: serde_json::Value = serde_json::from_str(&desk.read(&name)).unwrap();
        manifest["study"]["instances"][3]["reference"] =
            serde_json::json!({ "cost": 9999.0, "kind": "best-known" });
        desk.write(&name, &manifest.to_string());
    }
    desk.output("merge s1 s2 s3 --out merged");
    let runs = &desk.rows("merged/runs.csv")[27..];
    let cheapest = runs.iter().map(|run| number(run, "cost")).fold(f64::INFINITY, f64::min);
    assert!(
        runs.iter().all(|run| number(run, "reference_cost") == cheapest
            && run["reference_kind"] == "best-known")
    );
}

#[test]
fn merge_names_missing_repeated_foreign_and_unfinished_shards() {
    let desk = sharded();
    desk.output("run study.toml --shard 2/3 --seed 9 --out alien");
    for expected in [
        "shard 2/3 is missing",
        "shard 1/3 is repeated, in",
        "alien is foreign",
        "seed is 9 there and 1 here",
    ] {
        desk.assert_says("merge alien s1 s1 s3 --out merged", 2, expected);
    }
    desk.assert_says("merge s1 s2 s3 --out s1 --overwrite", 2, "this is one of the shards");
    desk.write("s2/journal.jsonl", desk.read("s2/journal.jsonl").split_once('\n').unwrap().1);
    desk.assert_says(
        "merge s1 s2 s3 --out merged",
        2,
        "shard 2/3 in s2 is unfinished, with 1 run missing",
    );
    assert!(!desk.path("merged").exists());
}

#[test]
fn the_shards_of_reproduce_merge_study_by_study() {
    let desk = Desk::new();
    for index in 1..=2 {
        desk.output(&format!("reproduce --evaluations 30 --replications 1 --shard {index}/2"));
    }
    desk.output("merge results/reproduce.shards/1-of-2 results/reproduce.shards/2-of-2 --out all");
    assert_eq!(
        (desk.rows("all/claims.csv").len(), desk.rows("all/ablation/runs.csv").len()),
        (27, 79 * 6)
    );
}

#[test]
fn a_run_that_the_shards_replace_by_another_is_kept() {
    let desk = sharded();
    desk.output("merge s1 s2 s3 --out merged");
    let journal = desk.read("merged/journal.jsonl").replacen("\"links\":[", "\"links\":[15,", 1);
    desk.write("merged/journal.jsonl", &journal);
    desk.assert_says("merge s1 s2 s3 --out merged", 0, "replace 1 run that came out differently");
    desk.output("run study.toml --out merged");
    assert_eq!(
        desk.read("merged/earlier/1/journal.jsonl").trim_end(),
        journal.lines().next().unwrap()
    );
}
