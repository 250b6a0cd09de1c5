//! What `report` writes.

use super::*;

#[test]
fn report_rebuilds_every_file_from_the_stored_runs() {
    let desk = Desk::new();
    desk.output("run study.toml --out a");
    let files: Vec<_> = desk.files("a").into_iter().map(|file| format!("a/{file}")).collect();
    let before: Vec<_> = files.iter().map(|file| desk.read(file)).collect();
    let is_stored = |file: &&String| {
        ["manifest", "journal", "instances"].iter().any(|stored| file.contains(stored))
    };
    files
        .iter()
        .filter(|file| !is_stored(file))
        .for_each(|file| fs::remove_file(desk.path(file)).unwrap());
    desk.output("report a");
    assert_eq!(files.iter().map(|file| desk.read(file)).collect::<Vec<_>>(), before);
}

#[test]
fn the_page_stands_alone_with_verdicts_first_and_labels_stay_text_everywhere() {
    let desk = Desk::new();
    let study = STUDY.replace("'nga'", "'nga'\nlabel = '=<script>|a_b&%'");
    desk.write("study.toml", &format!("name = 'R&D: 50%'{study}"));
    desk.output("run study.toml --out a");
    let page = desk.read("a/report.html");
    assert!(
        [
            "<h1>R&#38;D: 50%</h1>",
            "Verdicts",
            "<svg",
            "<table",
            "Critical difference",
            "signed-rank"
        ]
        .map(|part| page.find(part).unwrap())
        .is_sorted()
    );
    assert!(["<script", "src=", "href=", "url("].iter().all(|outside| !page.contains(outside)));
    assert_eq!(desk.rows("a/overall.csv")[1]["algorithm"], "'=<script>|a_b&%");
    assert!(desk.read("a/tables/overall.md").contains(r"| =\<script\>\|a\_b\&% |"));
    assert!(
        desk.read("a/tables/overall.tex")
            .contains(r"=\textless{}script\textgreater{}\textbar{}a\_b\&\% &")
    );
    for plot in
        ["critical_difference", "deltas", "convergence", "hits_by_evaluations", "hits_by_time"]
    {
        let svg = desk.read(&format!("a/plots/{plot}.svg"));
        let document = roxmltree::Document::parse(&svg).unwrap();
        assert!(
            document
                .descendants()
                .any(|node| node.text().map(str::trim) == Some("=<script>|a_b&%")),
            "{plot}"
        );
    }
}

#[test]
fn the_iohprofiler_export_has_each_runs_trace() {
    let desk = Desk::new();
    desk.output("run study.toml --out a");
    desk.output("report a --iohprofiler");
    let index = desk.read("a/iohprofiler/1-nce/IOHprofiler_f1_complete-6-seed1_r0.9_t0.9.json");
    let scenario = &serde_json::from_str::<serde_json::Value>(&index).unwrap()["scenarios"][0];
    let data = desk.read(&format!("a/iohprofiler/1-nce/{}", scenario["path"].as_str().unwrap()));
    let last_lines: Vec<_> = data
        .split("evaluations raw_y\n")
        .skip(1)
        .map(|trace| trace.lines().last().unwrap())
        .collect();
    let runs = &desk.rows("a/runs.csv")[..3];
    assert_eq!(
        last_lines,
        runs.iter()
            .map(|run| format!("{} {:.10}", run["evaluations"], number(run, "cost")))
            .collect::<Vec<_>>()
    );
    assert_eq!(scenario["runs"][2]["best"]["y"], number(&runs[2], "cost"));
}

#[test]
fn a_study_with_no_runs_yet_gets_a_report_that_says_so() {
    let desk = Desk::new();
    desk.output("factorial --evaluations 1 --out a");
    desk.write("a/journal.jsonl", "");
    desk.assert_says("report a", 0, "the tables cover 0 of its 810 runs");
    assert!(!desk.path("a/anova.csv").exists());
    assert!(desk.read("a/report.html").contains("27 configurations of nce"));
    assert!(desk.rows("a/claims.csv").iter().all(|row| row["verdict"] == "not testable"));
}

#[test]
fn a_report_gives_each_algorithms_real_budget_and_the_parameters_behind_its_label() {
    let desk = Desk::new();
    desk.write("study.toml", &format!("{STUDY}[[algorithms]]\nname = 'nce'\nlabel = \"mine\\uffff\"\nrho = 0.3\nbudget_factor = 5\n"));
    assert!(desk.output("run study.toml --out a").contains("has 5 times the evaluations"));
    let row = desk.rows("a/algorithms.csv").remove(3);
    assert_eq!([&row["name"], &row["least_budget"], &row["most_budget"]], ["nce", "3000", "3000"]);
    assert!(
        row["parameters"].contains("rho=0.3") && desk.read("a/report.html").contains("rho=0.3")
    );
    assert!(!desk.read("a/plots/convergence.svg").contains('\u{ffff}'));
}

#[test]
fn too_many_links_are_refused_before_any_instance_is_made() {
    let desk = Desk::new();
    // The first table's target is out of reach, which only making its instances would show.
    let huge = "[[instances]]\nnodes = 2000\ncount = 6\nlink_reliability = 0.9\ntarget = 0.9\n";
    desk.write("study.toml", &(STUDY.replace("0.95]", "0.99999999]") + huge));
    desk.assert_says("run study.toml", 2, "more than 10000000 links");
}

#[test]
fn tables_mark_the_best_and_those_that_are_not_significantly_worse() {
    let desk = Desk::new();
    let algorithms = "{name = 'annealing'}, {name = 'annealing', hot = 0.26}, {name = 'sda'}";
    let instances = "{nodes = 9, count = 9, link_reliability = 0.9, target = 0.9}";
    desk.write(
        "study.toml",
        &format!("evaluations = 300\ninstances = [{instances}]\nalgorithms = [{algorithms}]"),
    );
    desk.output("run study.toml --out a");
    let table = desk.read("a/tables/overall.md");
    let means = table.lines().skip(4).take(3).map(|line| line.split(" | ").nth(2).unwrap());
    let marks =
        means.map(|mean| (mean.starts_with("**"), mean.ends_with("\\*"))).collect::<Vec<_>>();
    assert!(marks[..2].contains(&(true, false)) && marks[..2].contains(&(false, true)), "{table}");
    assert_eq!(marks[2], (false, false));
    for name in ["overall", "table", "best", "wilcoxon", "friedman", "calls"] {
        let latex = desk.read(&format!("a/tables/{name}.tex"));
        assert!(
            !latex.contains("\\_") && (name == "calls" || latex.contains("\\Delta_{")),
            "{latex}"
        );
    }
    assert!(desk.read("a/tables/table.tex").contains("\\textbf{"));
}

#[test]
fn the_best_runs_and_the_plots_numbers_agree_with_the_runs() {
    let desk = Desk::new();
    desk.output("run study.toml --out a");
    let runs = desk.rows("a/runs.csv");
    for (row, runs) in desk.rows("a/summary.csv").iter().zip(runs.chunks(3)) {
        let column = |name| runs.iter().map(move |run| number(run, name));
        assert_eq!(number(row, "delta_best"), column("delta").fold(f64::INFINITY, f64::min));
        assert_eq!(number(row, "best_cost"), column("cost").fold(f64::INFINITY, f64::min));
        assert!(
            (number(row, "evaluations_to_best") - column("evaluations_to_best").sum::<f64>() / 3.0)
                .abs()
                < 1e-9
        );
    }
    assert!(
        desk.rows("a/wilcoxon_evaluations.csv")
            .iter()
            .any(|test| test["measure"] == "evaluations_to_best")
    );
    let nce = &desk.rows("a/overall.csv")[0];
    let last = |plot: &str, column| {
        let rows = desk.rows(&format!("a/plots/{plot}.csv"));
        number(rows.iter().rfind(|row| row["algorithm"] == "nce").unwrap(), column)
    };
    for (plot, column) in
        [("convergence", "delta_avg"), ("convergence_by_time", "delta_avg"), ("deltas", "mean")]
    {
        assert!((last(plot, column) - number(nce, "delta_avg")).abs() < 1e-9, "{plot}");
    }
    assert!(
        (last("hits_by_time", "hits_percent") - 100.0 * number(nce, "hits") / 12.0).abs() < 1e-9
    );
}

#[test]
fn the_reproduction_leads_with_a_row_for_each_claim_then_table_1_and_a_plot() {
    let desk = Desk::new();
    let said = desk.output("reproduce --evaluations 30 --replications 1");
    assert!(said.contains("Claim 1 is judged twice") && said.contains("Claim 7. Sampling"));
    let page = desk.read("results/report.html");
    let parts = [
        "Under the paper",
        "All four factors",
        "<details>",
        "Table 1",
        ">nga<",
        ">ls-nga<",
        ">nce<",
        "<svg",
    ];
    assert!(parts.map(|part| page.find(part).unwrap()).is_sorted());
    assert_eq!(page.matches("class=\"statement\"").count(), 7);
}
