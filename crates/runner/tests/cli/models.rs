//! Studies with terminals, failing nodes and risk groups, and with a budget in place of a target.

use super::*;

const ALGORITHMS: &str =
    "algorithms = [{name = 'nce'}, {name = 'kroese-ce', c = 20}, {name = 'annealing'}]";

const MODEL: &str =
    "read.terminals = [1, '3', 4]\nread.node_file = 'nodes.csv'\nread.risk_groups = 'ducts.csv'";

/// A study in a folder of its own, on six nodes with the whole model and this question.
fn desk_with(question: &str) -> Desk {
    let desk = Desk::new();
    desk.write("in/net.csv", &desk.output("generate --nodes 6 --link-reliability 0.9"));
    desk.write("in/nodes.csv", "name,reliability\n2,0.95\n5,0.9\n1,0.999\n");
    desk.write("in/ducts.csv", "group,reliability,source,target\nx,0.97,1,2\nx,0.97,1,3\n");
    write_study(&desk, &format!("file = 'net.csv'\n{MODEL}\n{question}"));
    desk
}

fn write_study(desk: &Desk, instances: &str) {
    desk.write(
        "in/study.toml",
        &format!("replications = 2\nevaluations = 500\n{ALGORITHMS}\n[[instances]]\n{instances}"),
    );
}

#[test]
fn a_study_has_the_optimum_that_solve_proves_and_measures_each_run_against_it() {
    for (key, value, objective) in [("target", 0.97, "cost"), ("budget", 200.0, "unreliability")] {
        let desk = desk_with(&format!("{key} = {value}"));
        desk.output("run in/study.toml --out a");
        let flags = format!(
            "--terminals 1,3,4 --node-file in/nodes.csv --risk-groups in/ducts.csv --{key} {value}"
        );
        let optimum = desk.json(&format!("solve in/net.csv {flags} --algorithm exact"))[objective]
            .as_f64()
            .unwrap();
        let runs = desk.rows("a/runs.csv");
        for run in &runs {
            assert_eq!((number(run, key), run["reference_kind"].as_str()), (value, "optimal"));
            let delta = 100.0 * (number(run, objective) / optimum - 1.0);
            assert!((number(run, "delta") - delta).abs() < 1e-6 && delta > -1e-6, "{run:?}");
            assert_eq!(run["stop_reason"] == "reference", run["delta"] == "0");
        }
        assert!(
            runs.iter().any(|run| run["delta"] == "0")
                && runs.iter().any(|run| run["delta"] != "0")
        );

        // The folder alone has the whole instance.
        desk.output(&format!(
            "compare in/net.csv {flags} --algorithms nce --replications 2 --evaluations 500"
        ));
        assert_eq!(desk.untimed("results/compare/runs.csv"), desk.untimed("a/runs.csv")[..2]);
        fs::remove_dir_all(desk.path("in")).unwrap();
        let stored =
            desk.json(&format!("solve a/instances/{}.json --{key} {value}", runs[0]["instance"]));
        assert_eq!(stored[objective], optimum);
        (1..=runs.len()).for_each(|row| drop(desk.output(&format!("replay a --row {row}"))));
    }
}

#[test]
fn such_a_study_grows_and_shards_and_another_model_is_another_instance() {
    let desk = desk_with("budget = 200");
    desk.output("run in/study.toml --out a");
    write_study(&desk, &format!("file = 'net.csv'\n{MODEL}\nbudget = [150, 200]"));
    desk.assert_says("run in/study.toml --out a", 0, "holds 6 of the 12");
    (1..=2)
        .for_each(|it| drop(desk.output(&format!("run in/study.toml --shard {it}/2 --out s{it}"))));
    desk.output("merge s1 s2 --out merged");
    desk.assert_same_but_for_times("a", "merged");
    desk.write("in/nodes.csv", "name,reliability\n2,0.96\n");
    assert!(desk.output("run in/study.toml --out a --dry-run").contains("holds 0 of them"));
}

#[test]
fn a_run_with_no_design_within_its_budget_scores_as_always_down() {
    let desk = desk_with("budget = 200");
    desk.output("run in/study.toml --out a --evaluations 1 --add sda");
    let run = desk.rows("a/runs.csv").pop().unwrap();
    assert_eq!(
        ["failed", "feasible", "unreliability", "links"].map(|it| &run[it]),
        ["true", "false", "1", ""]
    );
    let delta = 100.0 * (1.0 / number(&run, "reference_unreliability") - 1.0);
    assert!((number(&run, "delta") - delta).abs() < 1e-6);
    assert!(desk.read("a/report.html").contains("scored as an unreliability of 1"));
}

#[test]
fn an_optimum_that_rests_on_rounding_is_only_the_best_known() {
    let desk = Desk::new();
    desk.write(
        "net.csv",
        &format!("source,target,cost,reliability\n{}", "a,b,1,0.9999\n".repeat(9)),
    );
    desk.output(
        "compare net.csv --budget 1 --budget 3 --budget 8 --algorithms nce --evaluations 50",
    );
    let references = desk.rows("results/compare/references.csv");
    let kinds: Vec<_> = references.iter().map(|row| &row["reference_kind"]).collect();
    assert_eq!(kinds, ["optimal", "best-known", "best-known"]);
    assert!(desk.rows("results/compare/runs.csv").iter().all(|run| run["delta"] == "0"));
}

#[test]
fn generated_instances_may_have_distances_and_a_share_of_terminals() {
    let desk = Desk::new();
    write_study(
        &desk,
        "nodes = 7\nseed = 5\ndistances = true\nterminal_share = 0.4\nsettings = [[0.9, 0.95]]",
    );
    desk.output("run in/study.toml --out a");
    let stored = "a/instances/sites-7-seed5_k3_r0.9_t0.95";
    assert_eq!(
        desk.read(&format!("{stored}.csv")),
        desk.output("generate --nodes 7 --seed 5 --distances --link-reliability 0.9")
    );
    assert!(desk.read(&format!("{stored}.json")).contains("\"terminals\":[0,1,2]"));
    assert_eq!(desk.rows("a/table.csv")[0]["terminals"], "3");
}

#[test]
fn what_no_run_could_answer_is_refused_before_any() {
    let desk = desk_with("");
    desk.write("in/apart.csv", "source,target,cost,reliability\na,b,1,0.9\nc,d,1,0.9\n");
    let least = &desk.json("solve in/net.csv --terminals 1,3,4 --target 1e-9")["cost"];
    let generated = "nodes = 6\nlink_reliability = 0.9";
    let cases = [
        (
            format!("file = 'net.csv'\n{MODEL}\nbudget = 3"),
            3,
            format!("raise it to {}", least.as_f64().unwrap()),
        ),
        (format!("file = 'net.csv'\n{MODEL}\ntarget = 0.9995"), 3, "terminals themselves".into()),
        ("file = 'apart.csv'\nbudget = 9".into(), 3, "no design joins the terminals".into()),
        ("file = 'net.csv'\nread.terminals = [1, 9]\nbudget = 99".into(), 2, "`9`".into()),
        (
            "file = 'net.csv'\nread.node_reliability = 99\nbudget = 99".into(),
            2,
            "read.node_reliability is 99".into(),
        ),
        (format!("{generated}\nbudget = -1"), 2, "study.toml:7: the budget is -1".into()),
        (format!("{generated}\nbudget = 300\ntarget = 0.9"), 2, "leave one of the two out".into()),
        (
            format!("{generated}\nbudget = 300\nterminal_share = 50"),
            2,
            "study.toml:8: the share".into(),
        ),
        (
            format!("{generated}\nbudget = 300\nknown_cost = 50"),
            2,
            "its reference is no cost".into(),
        ),
    ];
    for (instances, code, reason) in cases {
        write_study(&desk, &instances);
        desk.assert_says("run in/study.toml --out a", code, &reason);
    }
    assert!(!desk.path("a").exists());
}
