//! Budgets in CPU time, and the choice of estimator.

use super::*;

#[test]
fn a_timed_run_has_no_other_limit_and_replays() {
    let desk = Desk::new();
    let study = STUDY.replace("evaluations = 600", "seconds = 0.003\nreference_seconds = 0");
    desk.write("study.toml", &study.replace("[6, 8]", "14"));
    desk.output("run study.toml --out a --replications 2");
    assert_eq!(desk.rows("a/references.csv")[0]["evaluations"], "");
    assert_eq!(desk.rows("a/algorithms.csv")[0]["budget_seconds"], "0.003");
    for (row, run) in (1..).zip(desk.rows("a/runs.csv")) {
        assert_eq!(run["stop_reason"], "time-limit");
        desk.output(&format!("replay a --row {row}"));
    }
    desk.output("run study.toml --out b --seconds 1000 --evaluations 50");
    assert!(desk.rows("b/runs.csv").iter().all(|run| run["stop_reason"] == "budget"));
    desk.output("replay b --row 1");
}

#[test]
fn the_estimator_and_its_samples_decide_how_often_a_design_below_its_target_gets_through() {
    let desk = Desk::new();
    let below_target = |flags: &str| {
        desk.output(&format!(
            "run study.toml --acceptance monte-carlo --replications 10 --out a --overwrite {flags}"
        ));
        desk.output("replay a --row 1");
        desk.rows("a/runs.csv").iter().filter(|run| run["feasible"] == "false").count()
    };
    let counts = ["--samples 30", "--samples 30 --estimator reduced"].map(below_target);
    assert!(
        counts[0] > 2 * counts[1] && counts[0] > 2 * below_target("--samples 30000"),
        "{counts:?}"
    );
}
