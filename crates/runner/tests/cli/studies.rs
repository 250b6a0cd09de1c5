//! Running studies.

use super::*;

fn assert_no_nan(desk: &Desk, folder: &str) {
    for file in desk.files(folder) {
        let text = desk.read(&format!("{folder}/{file}"));
        let mut words = text.split(|letter: char| !letter.is_alphabetic());
        assert!(!words.any(|word| word == "NaN" || word == "inf"), "{file}");
    }
}

#[test]
fn the_factorial_has_the_papers_design_and_is_the_same_on_one_thread_and_two() {
    let desk = Desk::new();
    let shown = desk.output("factorial --evaluations 500 --threads 1");
    assert!(shown.contains("Claim 1") && shown.contains("Claim 2"));
    desk.output("factorial --evaluations 500 --threads 2 --out two");
    desk.assert_same_but_for_times("results/factorial", "two");

    let counts = ["runs", "design_points", "duncan", "wilcoxon_levels"]
        .map(|name| desk.rows(&format!("two/{name}.csv")).len());
    assert_eq!(counts, [810, 81, 12, 27]);
    let (plain, blocked) = (desk.rows("two/anova.csv"), desk.rows("two/anova_blocked.csv"));
    assert_eq!([&plain[15]["df"], &blocked[0]["df"], &blocked[1]["df"]], ["729", "2", "27"]);
    let size_against_instances = number(&blocked[0], "mean_sq") / number(&blocked[1], "mean_sq");
    assert_eq!(number(&blocked[0], "f"), size_against_instances);
}

#[test]
fn reproduce_judges_every_claim_under_the_papers_protocol_first() {
    let desk = Desk::new();
    desk.output("reproduce --evaluations 60 --replications 2");
    let claims = desk.rows("results/claims.csv");
    let third: Vec<_> =
        claims.iter().filter(|row| row["claim"] == "3").map(|row| &row["study"]).collect();
    assert_eq!(
        third,
        [
            "published-small",
            "small",
            "published-small-monte-carlo",
            "published-moderate",
            "moderate"
        ]
    );
    let verdicts = desk.rows("results/verdicts.csv");
    assert_eq!(verdicts.iter().map(|row| &*row["claim"]).collect::<String>(), "11233445567");
    for row in &verdicts {
        assert!(!row["paper_protocol"].is_empty());
        assert_eq!(row["tuned"].is_empty(), number(row, "claim") <= 2.0);
    }
    assert_eq!(desk.rows("results/small/table.csv").len(), 20);

    // NCE's runs serve both protocols, times included, and are the ones that it makes alone.
    let of_nce = |study: &str| {
        let runs = desk.rows(&format!("results/{study}/runs.csv"));
        runs.into_iter().filter(|run| run["algorithm"] == "nce").collect::<Vec<_>>()
    };
    assert_eq!(of_nce("published-small"), of_nce("small"));
    let alone = desk.output("small --evaluations 60 --replications 2 --out alone");
    assert!(alone.contains("(tuned baselines, confirmed") && alone.contains("`netrel published`"));
    assert_eq!(desk.untimed("alone/runs.csv"), desk.untimed("results/small/runs.csv"));
}

#[test]
fn draws_are_fresh_and_proven_and_their_verdicts_are_counted() {
    let desk = Desk::new();
    let shown = desk.output("draws 2 --draw 4 --evaluations 30 --replications 1");
    let [fourth, fifth] =
        [4, 5].map(|draw| desk.rows(&format!("results/draws/small-draw-{draw}/references.csv")));
    assert!(fourth.iter().chain(&fifth).all(|row| row["reference_kind"] == "optimal"));
    assert!(fourth.iter().zip(&fifth).any(|(a, b)| a["reference_cost"] != b["reference_cost"]));
    let holding = desk
        .rows("results/draws/claims.csv")
        .into_iter()
        .filter(|row| row["claim"] == "2" && row["verdict"] == "holds");
    let tally = format!("holds in {} of 2 draws", holding.count());
    assert!(
        shown.contains(&tally)
            && desk.rows("results/draws/verdicts.csv")[2]["paper_protocol"] == tally
    );
    desk.assert_says("run study.toml --draw 1", 2, "leave out --draw");
}

#[test]
fn tables_agree_with_the_runs_and_the_instance_files() {
    let desk = Desk::new();
    desk.output("run study.toml --out a");
    let runs = desk.rows("a/runs.csv");
    for run in &runs {
        let links = desk.rows(&format!("a/instances/{}.csv", run["instance"]));
        let cost: f64 = run["links"]
            .split(' ')
            .map(|row| number(&links[row.parse::<usize>().unwrap() - 1], "cost"))
            .sum();
        let reference = number(run, "reference_cost");
        assert_eq!(
            (number(run, "cost"), number(run, "delta")),
            (cost, 100.0 * (cost - reference) / reference)
        );
    }
    for (row, runs) in desk.rows("a/summary.csv").iter().zip(runs.chunks(3)) {
        assert_eq!(
            number(row, "delta_avg"),
            runs.iter().map(|run| number(run, "delta")).sum::<f64>() / 3.0
        );
        assert_eq!(
            number(row, "hits"),
            runs.iter().filter(|run| run["delta"] == "0").count() as f64
        );
    }
    // Over two cost matrices, Student's t has one degree of freedom.
    let overall = &desk.rows("a/overall.csv")[1];
    let mean_on = |size: &str| {
        let on_size = runs.iter().filter(|run| run["algorithm"] == "nga" && run["nodes"] == size);
        on_size.map(|run| number(run, "delta")).sum::<f64>() / 6.0
    };
    let margin = number(overall, "delta_avg_high") - number(overall, "delta_avg");
    assert!((margin / (mean_on("6") - mean_on("8")).abs() - 12.7062 / 2.0).abs() < 1e-3);
    assert_eq!(
        [desk.rows("a/wilcoxon.csv"), desk.rows("a/wilcoxon_matrices.csv")]
            .map(|rows| number(&rows[0], "pairs")),
        [4.0, 2.0]
    );
}

#[test]
fn one_instance_one_replication_and_a_failing_algorithm_give_sensible_tables() {
    let desk = Desk::new();
    desk.write("net.csv", &desk.output("generate --nodes 12 --links 18"));
    desk.output(
        "compare net.csv --algorithms sda,kroese-ce,nce --target 0.9 --link-reliability 0.9 \
         --replications 1 --evaluations 2 --out a",
    );
    assert_no_nan(&desk, "a");
    let (run, summary) = (&desk.rows("a/runs.csv")[0], &desk.rows("a/summary.csv")[0]);
    assert_eq!((run["failed"].as_str(), run["links"].split(' ').count()), ("true", 18));
    assert_eq!([&summary["failed"], &summary["hits"], &summary["delta_std"]], ["1", "0", ""]);
}

#[test]
fn a_response_with_no_variance_gets_a_sentence() {
    let desk = Desk::new();
    desk.write(
        "flat.toml",
        "[[instances]]\nnodes = [3, 4]\nlink_reliability = 0.9\ntarget = \
         0.9\n[[algorithms]]\nname = 'nce'\nc = [10, 20]",
    );
    assert!(desk.output("run flat.toml --out a").contains("Every run has the same Δ"));
    assert_no_nan(&desk, "a");
    assert_eq!(desk.rows("a/wilcoxon_levels.csv")[0]["p_value"], "1");
}

#[test]
fn infeasible_designs_under_the_published_rule_are_counted_and_never_called_hits() {
    let desk = Desk::new();
    // The ring's reliability is 0.9477, which an estimate often takes for 0.95.
    desk.write("net.csv", "1,2,1\n2,3,1\n3,4,1\n4,1,1\n1,3,9\n");
    desk.output(
        "compare net.csv --algorithms nga --target 0.95 --link-reliability 0.9 --acceptance \
         monte-carlo --out a",
    );
    let runs = desk.rows("a/runs.csv");
    let infeasible =
        runs.iter().filter(|run| run["feasible"] == "false" && number(run, "delta") < 0.0).count();
    let summary = &desk.rows("a/summary.csv")[0];
    assert!(infeasible > 0);
    assert_eq!(
        [number(summary, "infeasible"), number(summary, "hits")],
        [infeasible as f64, (10 - infeasible) as f64]
    );
    assert!(summary.contains_key("delta_avg_feasible"));
}

#[test]
fn paths_are_relative_to_the_study_file_and_any_row_replays_alone() {
    let desk = Desk::new();
    desk.write("in/nets/a.csv", &desk.output("generate --nodes 9 --links 17"));
    desk.write("in/mine.toml", &STUDY.replace("nodes = [6, 8]", "file = 'nets/a.csv'"));
    desk.output("run in/mine.toml");
    fs::remove_dir_all(desk.path("in")).unwrap();
    for row in [1, 5, 18] {
        desk.write("again.csv", &desk.output(&format!("replay results/mine --row {row}")));
        assert_eq!(desk.untimed("again.csv")[0], desk.untimed("results/mine/runs.csv")[row - 1]);
    }
    desk.assert_says("replay results/mine --row 19", 2, "rows 1 to 18");
}
