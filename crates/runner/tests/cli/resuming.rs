//! Nothing is lost, and nothing is overwritten unasked.

use super::*;

const LONG: &str = "run study.toml --replications 250 --threads 1";

/// Starts the long study, and waits until `lines` runs are on disk.
fn started(desk: &Desk, folder: &str, lines: usize) -> Child {
    let mut child = desk.command(&format!("{LONG} --out {folder}")).spawn().unwrap();
    let journal =
        || fs::read_to_string(desk.path(folder).join("journal.jsonl")).unwrap_or_default();
    await_from(&mut child, "its first runs", || journal().lines().count() >= lines);
    child
}

#[test]
fn a_study_killed_twice_ends_with_the_files_of_an_unbroken_one() {
    let desk = Desk::new();
    desk.output(&format!("{LONG} --out unbroken"));
    let mut first_run = String::new();
    for lines in [20, 200] {
        let mut child = started(&desk, "killed", lines);
        child.kill().unwrap();
        await_end(child);
        first_run = desk.read("killed/journal.jsonl").lines().next().unwrap().to_owned();
    }
    assert!(!desk.path("killed/runs.csv").exists());
    desk.assert_says("report killed", 0, "The study is incomplete");
    assert!(desk.read("killed/report.html").contains("The study is incomplete"));
    desk.output(&format!("{LONG} --out killed"));
    desk.assert_same_but_for_times("unbroken", "killed");
    // Its time has not changed, so it was not run again.
    assert!(desk.read("killed/journal.jsonl").contains(&first_run));
}

#[cfg(unix)]
#[test]
fn a_full_disk_stops_the_study_and_the_torn_record_is_run_again() {
    let desk = Desk::new();
    desk.output("run study.toml --out unbroken");
    let fill_the_disk = || {
        let cramped = "trap '' XFSZ; ulimit -f 16; exec \"$0\" run study.toml --out full";
        let mut shell = Command::new("sh");
        let output = shell.args(["-c", cramped, NETREL]).current_dir(desk.path("")).output();
        let said = String::from_utf8(output.unwrap().stderr).unwrap();
        assert!(said.contains("the same command goes on from here"), "{said}");
        desk.read("full/journal.jsonl")
    };
    let journal = fill_the_disk();
    // A record's length varies with its times, so blank lines set where the disk is full: between
    // two records, and then inside one.
    let records: String = journal.split_inclusive('\n').take(3).collect();
    for room in [0, 40] {
        let padded = records.clone() + &"\n".repeat(journal.len() - records.len() - room);
        desk.write("full/journal.jsonl", &padded);
        assert_eq!(fill_the_disk().strip_prefix(&padded).map(str::len), Some(room));
    }
    desk.assert_says("run study.toml --out full", 0, "already holds 3 of the 36 runs");
    desk.assert_same_but_for_times("unbroken", "full");
}

#[test]
fn more_replications_reuse_the_runs_that_are_there() {
    let desk = Desk::new();
    desk.output("run study.toml --out grown --replications 2");
    desk.assert_says("run study.toml --out grown", 0, "already holds 24 of the 36 runs");
    desk.output("run study.toml --out direct");
    desk.assert_same_but_for_times("direct", "grown");
}

#[test]
fn a_folder_with_another_study_is_refused_with_the_difference_and_left_alone() {
    let desk = Desk::new();
    desk.output("run study.toml --out a");
    let journal = desk.read("a/journal.jsonl");
    desk.write("other/study.toml", &STUDY.replace("'nga'", "'sda'"));
    let cases = [
        ("run study.toml --seed 2", "seed is 1 there and 2 here"),
        ("run study.toml --seconds 2", "seconds is not set there and 2.0 here"),
        ("run study.toml --estimator reduced", r#"estimator is "crude" there and "reduced" here"#),
        ("factorial", r#"name is "study" there and "factorial" here"#),
        (
            "run study.toml --acceptance exact",
            r#""annealing": acceptance is "confirmed" there and "exact" here"#,
        ),
        ("run study.toml --evaluations 7", "evaluations is 600 there and 7 here"),
        ("run study.toml --shard 1/2", "the whole study there, shard 1/2 here"),
    ];
    for (arguments, difference) in cases {
        desk.assert_says(&format!("{arguments} --out a"), 2, difference);
    }
    assert_eq!(desk.read("a/journal.jsonl"), journal);

    desk.write("a/notes.txt", "mine");
    desk.output("run other/study.toml --out a --overwrite");
    assert_eq!(
        (desk.rows("a/overall.csv")[1]["algorithm"].as_str(), desk.read("a/notes.txt").as_str()),
        ("sda", "mine")
    );
    desk.assert_says(
        "run study.toml --out other --overwrite",
        2,
        "holds `study.toml` and no study",
    );
}

#[test]
fn a_folder_that_another_process_holds_is_refused() {
    let desk = Desk::new();
    desk.output("run study.toml --out a");
    let lock = fs::File::open(desk.path("a/.lock")).unwrap();
    lock.lock().unwrap();
    for arguments in ["run study.toml --out a --overwrite", "report a"] {
        desk.assert_says(arguments, 2, "another process is writing this folder");
    }
}

#[test]
fn damage_in_the_middle_of_the_journal_is_named_and_not_skipped() {
    let desk = Desk::new();
    desk.output("run study.toml --out a");
    desk.write("a/journal.jsonl", &desk.read("a/journal.jsonl").replacen('\n', "\n{\"torn\n", 1));
    desk.assert_says(
        "run study.toml --out a",
        2,
        "journal.jsonl:2: the record is damaged; delete the line",
    );
}

/// Copies a study that a release wrote to `old`, and rebuilds its runs from the journal. Such studies
/// must never be regenerated.
fn reopened(stored: &str) -> (Desk, Vec<Row>) {
    let (desk, kept) = (Desk::new(), in_repository("crates/runner/tests").join(stored));
    for file in desk.files(kept.to_str().unwrap()) {
        desk.write(&format!("old/{file}"), &fs::read_to_string(kept.join(&file)).unwrap());
    }
    let runs = desk.rows("old/folder/runs.csv");
    fs::remove_file(desk.path("old/folder/runs.csv")).unwrap();
    desk.output("report old/folder");
    let rebuilt = desk.rows("old/folder/runs.csv");
    assert_eq!(rebuilt.len(), runs.len());
    assert!(
        runs.iter()
            .zip(&rebuilt)
            .all(|(old, new)| old.iter().all(|(column, value)| new[column] == *value))
    );
    (desk, rebuilt)
}

#[cfg(unix)]
#[test]
fn a_folder_of_format_2_opens_whole_and_grows() {
    let (desk, rebuilt) = reopened("format-2");
    desk.assert_says(
        "run old/study.toml --out old/folder --replications 3",
        0,
        "holds 18 of the 27",
    );
    let grown = desk.rows("old/folder/runs.csv");
    assert!(grown.len() == 27 && rebuilt.iter().all(|run| grown.contains(run)));
}

#[test]
fn a_folder_of_format_3_opens_whole_with_its_races_and_grows() {
    let (desk, rebuilt) = reopened("format-3");
    assert_eq!(desk.rows("old/folder/tuning.csv").len(), 60);
    desk.assert_says(
        "run old/study.toml --out old/folder --replications 3",
        0,
        "holds 8 of the 12",
    );
    let grown = desk.rows("old/folder/runs.csv");
    assert!(grown.len() == 6 && rebuilt.iter().all(|run| grown.contains(run)));
}

#[test]
fn a_folder_and_a_study_file_of_format_1_open_whole() {
    let (desk, rebuilt) = reopened("format-1");
    desk.assert_says(
        "run old/study.toml --out old/folder --replications 3",
        0,
        "published rule is now at revision 2, and was at 1",
    );
    let grown = desk.rows("old/folder/runs.csv");
    desk.output("report old/folder/earlier/1");
    let stored = [desk.rows("old/folder/earlier/1/runs.csv"), grown.clone()].concat();
    assert!(grown.len() == 18 && rebuilt.iter().all(|run| stored.contains(run)));
    assert!(grown.iter().all(|run| run["algorithm"] != "published rule" || run["revision"] == "2"));
    let page = desk.read("old/folder/report.html");
    assert!(page.contains(concat!("netrel 0.1.0 and ", env!("CARGO_PKG_VERSION"))));

    desk.write(
        "old/folder/manifest.json",
        &desk
            .read("old/folder/manifest.json")
            .replace("\"format_version\": 3", "\"format_version\": 99"),
    );
    desk.assert_says("report old/folder", 2, "its format version is 99");
}

#[cfg(unix)]
#[test]
fn nothing_is_written_through_a_link_in_a_study_folder() {
    let desk = Desk::new();
    desk.output("run study.toml --out a");
    let journal = desk.read("a/journal.jsonl");
    let outside = [("lock", "mine"), ("journal", &journal), ("folder/overall.md", "mine")];
    outside.iter().for_each(|(name, text)| desk.write(&format!("outside/{name}"), text));
    let folders = ["tables", "plots", "instances", "iohprofiler"].map(|name| (name, "folder"));
    for (name, target) in
        [(".lock", "lock"), ("journal.jsonl", "journal")].into_iter().chain(folders)
    {
        let link = desk.path("a").join(name);
        _ = fs::remove_file(&link).or_else(|_| fs::remove_dir_all(&link));
        std::os::unix::fs::symlink(desk.path("outside").join(target), link).unwrap();
    }
    desk.assert_says("run study.toml --replications 4 --out a", 0, "already holds 36 of the 48");
    desk.output("report a --iohprofiler");
    assert_eq!(desk.files("outside"), ["folder/overall.md", "journal", "lock"]);
    assert!(outside.iter().all(|(name, text)| desk.read(&format!("outside/{name}")) == *text));
}

#[test]
fn a_report_without_a_journal_is_refused_and_changes_nothing() {
    let desk = Desk::new();
    desk.output("run study.toml --out all/a");
    ["journal.jsonl", ".lock"]
        .iter()
        .for_each(|name| fs::remove_file(desk.path("all/a").join(name)).unwrap());
    let before = (desk.files("all"), desk.read("all/a/overall.csv"));
    for folder in ["all/a", "all"] {
        desk.assert_says(&format!("report {folder}"), 2, "has no journal.jsonl");
    }
    assert_eq!(before, (desk.files("all"), desk.read("all/a/overall.csv")));
}

#[cfg(target_os = "linux")]
#[test]
fn files_are_written_even_if_standard_output_fails() {
    let desk = Desk::new();
    desk.write("net.csv", "source,target,cost,reliability\na,b,1,0.9\n");
    let mut solve = desk.command("solve net.csv --target 0.5 --out design.csv");
    let child = solve.stdout(fs::File::create("/dev/full").unwrap()).spawn().unwrap();
    await_end(child).assert().code(1);
    assert_eq!(desk.rows("design.csv").len(), 1);
}
