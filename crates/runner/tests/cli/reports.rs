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
