//! Tests that drive the real binary.

mod budgets;
mod files;
mod growing;
mod hazards;
mod models;
mod networks;
mod own_algorithms;
mod pages;
mod planning;
#[cfg(target_os = "linux")]
mod programs;
mod reports;
mod resuming;
mod service;
mod shards;
mod studies;
mod tuning;
mod what_if;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use assert_cmd::assert::{Assert, OutputAssertExt};
use tempfile::TempDir;

const NETREL: &str = env!("CARGO_BIN_EXE_netrel");

/// No test waits longer than this for anything, however busy the machine is.
const PATIENCE: Duration = Duration::from_secs(300);

/// Four instances and three algorithms, at a budget that keeps some runs short of the optimum.
const STUDY: &str = "
replications = 3
evaluations = 600
[[instances]]
nodes = [6, 8]
link_reliability = 0.9
target = [0.9, 0.95]
[[algorithms]]
name = 'nce'
[[algorithms]]
name = 'nga'
[[algorithms]]
name = 'annealing'
";

type Row = BTreeMap<String, String>;

/// An empty folder to work in, with `STUDY` as study.toml.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("study.toml", STUDY);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(NETREL);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Assert {
        assert_cmd::Command::from_std(self.command(arguments)).timeout(PATIENCE).assert()
    }

    /// The standard output of a command that must succeed.
    fn output(&self, arguments: &str) -> String {
        String::from_utf8(self.run(arguments).success().get_output().stdout.clone()).unwrap()
    }

    fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.output(&format!("{arguments} --json"))).unwrap()
    }

    /// The command must exit with `code` and say `expected` on standard error.
    fn assert_says(&self, arguments: &str, code: i32, expected: &str) {
        let said =
            String::from_utf8(self.run(arguments).code(code).get_output().stderr.clone()).unwrap();
        assert!(said.contains(expected), "netrel {arguments} said:\n{said}\nand not: {expected}");
    }

    fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// Every file below a folder, by its path from there.
    fn files(&self, folder: &str) -> Vec<String> {
        let mut files = Vec::new();
        for entry in fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap) {
            let name = entry.file_name().into_string().unwrap();
            if entry.path().is_dir() {
                files.extend(
                    self.files(&format!("{folder}/{name}"))
                        .iter()
                        .map(|inner| format!("{name}/{inner}")),
                );
            } else {
                files.push(name);
            }
        }
        files.sort();
        files
    }

    /// A CSV file without the columns and rows that hold times.
    fn untimed(&self, name: &str) -> Vec<Row> {
        let is_timed =
            |text: &str| ["seconds", "t_avg", "_per_"].iter().any(|timed| text.contains(timed));
        let rows = self
            .rows(name)
            .into_iter()
            .filter(|row| !row.get("measure").is_some_and(|measure| is_timed(measure)));
        rows.map(|row| row.into_iter().filter(|(column, _)| !is_timed(column)).collect()).collect()
    }

    fn assert_same_but_for_times(&self, one: &str, other: &str) {
        assert_eq!(self.files(one), self.files(other));
        for file in self.files(one) {
            let [one, other] = [one, other].map(|folder| format!("{folder}/{file}"));
            if file.ends_with(".csv") && !file.contains("by_time") {
                assert_eq!(self.untimed(&one), self.untimed(&other), "{file}");
            } else if file == "journal.jsonl" {
                let runs = |name| {
                    self.read(name)
                        .lines()
                        .map(|line| line.split("\"seconds\"").next().unwrap().to_owned())
                        .collect::<Vec<_>>()
                };
                assert_eq!(runs(&one), runs(&other));
            } else if file == "manifest.json" || file == "plots/convergence.svg" {
                assert_eq!(self.read(&one), self.read(&other), "{file}");
            }
        }
    }
}

fn await_that(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "timed out on {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// Waits for something that `child` must live to bring about.
fn await_from(child: &mut Child, what: &str, holds: impl Fn() -> bool) {
    await_that(what, || {
        assert_eq!(child.try_wait().unwrap(), None, "netrel ended before {what}");
        holds()
    });
}

/// What a child has written, which must fit its pipes.
fn await_end(mut child: Child) -> Output {
    await_that("netrel to end", || child.try_wait().unwrap().is_some());
    child.wait_with_output().unwrap()
}

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

fn is_near(value: &serde_json::Value, expected: f64) -> bool {
    (value.as_f64().unwrap() - expected).abs() <= 1e-12 * expected
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}
