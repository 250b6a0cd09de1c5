//! Algorithms that are programs. They are shell scripts, so that the tests need no Python.

use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};

use super::*;

const FIVE_NODES: &str = "source,target,cost,built\n\
    1,2,32,no\n1,3,54,no\n1,4,62,no\n1,5,25,yes\n2,3,34,no\n2,4,58,no\n2,5,45,no\n3,4,36,no\n\
    3,5,52,no\n4,5,29,no\n";

/// `ask 0,3` sends a design and reads its answer, or ends the script if the run is over.
const PRELUDE: &str = r#"ask() { echo "{\"links\": [$1]}"; read -r answer || exit; }
ALL=0,1,2,3,4,5,6,7,8,9
read -r problem
"#;

/// A study of NCE and a script with these further `keys`, in a folder of its own.
fn desk_with(script: &str, keys: &str) -> Desk {
    let desk = Desk::new();
    desk.write("in/net.csv", FIVE_NODES);
    desk.write("in/mine.sh", &format!("{PRELUDE}{script}"));
    write_study(&desk, &format!("command = ['sh', 'mine.sh']\n{keys}"));
    desk
}

fn write_study(desk: &Desk, keys: &str) {
    let study = "replications = 1\nevaluations = 20\n\
        [[instances]]\nfile = 'net.csv'\nlink_reliability = 0.9\ntarget = 0.95\n\
        [[algorithms]]\nname = 'nce'\n[[algorithms]]\nname = 'mine'\n";
    desk.write("in/study.toml", &format!("{study}{keys}"));
}

/// The script's row of runs.csv.
fn run(desk: &Desk) -> Row {
    desk.output("run in/study.toml --out a");
    let runs = desk.rows("a/runs.csv");
    assert_eq!(runs[0]["failed"], "false");
    runs[1].clone()
}

fn cells<const N: usize>(row: &Row, columns: [&str; N]) -> [String; N] {
    columns.map(|column| row[column].clone())
}

/// Every process whose id the script has written to `ids` must end.
fn assert_none_left(desk: &Desk) {
    for id in desk.read("in/ids").split_whitespace() {
        await_that("a process to end", || {
            fs::read_to_string(format!("/proc/{id}/stat")).map_or(true, |it| it.contains(") Z"))
        });
    }
}

#[test]
fn a_program_gets_the_problem_and_an_answer_to_each_design_until_the_optimum() {
    let script = r#"echo "$problem" >heard
        for design in 0,4,7,9 $ALL 9.0,6,0,0,4,7; do ask $design; echo "$answer" >>heard; done
        read -r more || echo closed >end"#;
    let desk = desk_with(script, "acceptance = 'exact'\nsize = 3\nrule = 'a; $b'\nfast = true");
    let row = run(&desk);
    let heard: Vec<Value> =
        desk.read("in/heard").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let built = json!({"source": 0, "target": 4, "cost": 25.0, "reliability": 0.9, "built": true});
    assert_eq!(heard[0]["links"][3], built);
    assert_eq!(
        ["nodes", "target", "evaluations", "parameters"].map(|field| heard[0][field].to_string()),
        ["5", "0.95", "20", r#"{"fast":true,"rule":"a; $b","size":3}"#]
    );
    assert_eq!(heard[0]["seed"].to_string(), row["seed"]);
    let fields = ["cost", "feasible", "best_cost"];
    assert_eq!(
        [1, 2, 3].map(|answer| json!(fields.map(|field| &heard[answer][field])).to_string()),
        ["[156.0,false,null]", "[427.0,true,427.0]", "[201.0,true,201.0]"]
    );
    assert!((heard[1]["reliability"].as_f64().unwrap() - 0.91854).abs() < 1e-12);
    assert_eq!(heard[1]["reliability_method"], "exact");
    assert_eq!(
        cells(&row, ["algorithm", "stop_reason", "evaluations", "delta", "links"]),
        ["mine:fast=true:rule=a; $b:size=3", "reference", "3", "0", "1 4 5 7 8 10"]
    );
    assert_eq!(desk.read("in/end"), "closed\n");
}

#[test]
fn a_run_ends_at_its_budget_or_when_the_program_does() {
    let cases = [
        ("while true; do ask $ALL; done", "budget", "20"),
        ("ask $ALL; echo; ask 1; exit 0", "finished", "2"),
        // It reads no answers, and never ends.
        ("exec yes \"{\\\"links\\\": [$ALL]}\"", "budget", "20"),
        ("printf '{\"links\": [%s]}' $ALL", "finished", "1"),
    ];
    for (script, stop, evaluations) in cases {
        let desk = desk_with(&format!("echo $$ >ids\n{script}"), "");
        let ending = cells(&run(&desk), ["stop_reason", "evaluations", "failed", "cost", "error"]);
        assert_eq!(ending, [stop, evaluations, "false", "427", ""], "{script}");
        assert_none_left(&desk);
    }
}

#[test]
fn a_program_that_breaks_down_fails_its_run_with_the_cause_and_leaves_no_process() {
    let cases = [
        ("exit 7", "ended with exit status: 7"),
        ("kill -SEGV $$", "ended with signal: 11"),
        ("sleep 600", "sent no design for 2 s"),
        ("exec >&-; sleep 600", "sent no design for 2 s"),
        ("yes ''", "sent no design for 2 s"),
        ("echo '<b>hello'; sleep 600", "printed `<b>hello`, which is not a design"),
        ("echo '[[1]]'", "printed `[[1]]`"),
        ("cat /dev/zero", "which is not a design"),
        ("ask '[0,1]'", "invalid type: sequence"),
        ("ask 1,10", "named link 10, but the links are numbered 0 to 9"),
        ("ask -1", "named link -1,"),
        ("ask 1.5", "named link 1.5,"),
    ];
    for (script, cause) in cases {
        let before = "sleep 600 >/dev/null & echo $$ $! >ids\n\
            seq 50000 >&2; echo 'last <words>' >&2; ask 0,1,4,6,7,9";
        let keys = if cause.starts_with("sent no design") { "timeout = 2" } else { "" };
        let desk = desk_with(&format!("{before}\n{script}"), keys);
        let row = run(&desk);
        // It had found a feasible design, which does not count.
        assert_eq!(cells(&row, ["stop_reason", "failed", "cost"]), ["error", "true", "427"]);
        assert!(row["error"].contains(cause), "{script}: {}", row["error"]);
        assert!(row["error"].ends_with(r"49999\n50000\nlast <words>") && row["error"].len() < 700);
        let page = desk.read("a/report.html");
        assert!(page.contains("last &#60;words&#62;") && !page.contains("<b>hello"));
        assert_none_left(&desk);
    }
    assert!(run(&desk_with("", ""))["error"].contains("ended before it sent any design"));
}

#[test]
fn nothing_is_left_behind_by_a_program_that_exits_or_by_a_netrel_that_is_killed() {
    for start in ["sleep 600", "setsid sleep 600", "timeout 600 sleep 600", "env -i sleep 600"] {
        let desk = desk_with(&format!("({start} & echo $! >ids); ask $ALL"), "");
        assert_eq!(run(&desk)["stop_reason"], "finished");
        assert_none_left(&desk);
    }

    for signal in ["INT", "KILL"] {
        let desk = desk_with("sleep 600 & echo $$ $! >new; mv new ids; sleep 600", "");
        // A background job ignores SIGINT, and so would whatever it starts.
        let mut netrel = Command::new("env")
            .args(["--default-signal=INT", NETREL, "run", "in/study.toml", "--out", "a"])
            .current_dir(desk.path(""))
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        await_from(&mut netrel, "the program to start", || desk.path("in/ids").exists());
        let kill = format!("kill -{signal} {}", netrel.id());
        Command::new("sh").args(["-c", &kill]).assert().success();
        await_end(netrel);
        assert_none_left(&desk);
        assert!(!desk.read("a/journal.jsonl").contains("mine"));
    }
}

#[test]
fn a_command_that_cannot_start_is_refused_before_any_run() {
    let desk = desk_with("", "");
    for (name, text) in [
        ("bare", "echo"),
        ("lost", "#!/no/such\n"),
        ("dos", "#!/bin/sh\r\n"),
        ("env", "#!/usr/bin/env no-such\n"),
    ] {
        desk.write(&format!("in/{name}"), text);
        let executable = fs::Permissions::from_mode(0o755);
        fs::set_permissions(desk.path("in").join(name), executable).unwrap();
    }
    let cases = [
        ("['no-such-program']", "study.toml:11: there is no program `no-such-program` on the PATH"),
        ("'sh mine.sh'", "no shell reads it, so list its words"),
        ("['sh mine.sh']", "no shell splits it"),
        ("[]", "the command is empty"),
        ("['sh', 'mien.sh']", "there is no `mien.sh` in"),
        ("['./mine.sh']", "make it executable"),
        ("['bare']", "write ./ before it"),
        ("['./bare']", "does not start with a line such as #!"),
        ("['./lost']", "asks for `/no/such`"),
        ("['./env']", "asks for `no-such`"),
        ("['./dos']", "has Windows line ends"),
        ("['sh']\ntimeout = 0", "study.toml:12: timeout is 0"),
        ("['sh']\nevaluations = 5", "evaluations is a key of the study"),
        ("['sh']\ntime_out = 5", "study.toml:12: time_out looks like netrel's own key timeout"),
        ("['sh']\nBudget-Factor = 2", "looks like netrel's own key budget_factor"),
        ("['sh']\nreplicaitons = 2", "looks like netrel's own key replications"),
        ("['sh']\nrate = nan", "rate is nan"),
        ("['sh']\nparameters = { rate = 1 }", "each parameter is a key of its own"),
    ];
    for (command, expected) in cases {
        write_study(&desk, &format!("command = {command}"));
        desk.assert_says("run in/study.toml --out a", 2, expected);
    }
    assert!(!desk.path("a").exists());
    write_study(&desk, "command = ['sh', '-cp', 'a.jar:b.jar']");
    desk.output("run in/study.toml --dry-run");
}

#[test]
fn programs_resume_and_shard_and_only_an_allowed_replay_starts_a_stored_one() {
    let desk = desk_with("echo x >>starts; ask $ALL; ask 0,1,4,6,7,9", "");
    let starts = || desk.read("in/starts").lines().count();
    desk.output("run in/study.toml --out whole --replications 2");
    desk.output("run in/study.toml --out whole --replications 4");
    assert_eq!(starts(), 4);
    for shard in 1..=2 {
        desk.output(&format!(
            "run in/study.toml --replications 4 --shard {shard}/2 --out s{shard}"
        ));
    }
    desk.output("merge s1 s2 --out merged");
    desk.assert_same_but_for_times("whole", "merged");
    desk.output("report merged");
    desk.output("run in/study.toml --out other --dry-run");
    desk.output("replay merged --row 1");
    desk.assert_says("replay merged --row 5", 2, r#"would start ["sh", "mine.sh"] in "#);
    assert_eq!(starts(), 8);
    desk.assert_says("replay merged --row 5 --allow-command", 0, "matches the stored one");

    fs::rename(desk.path("in"), desk.path("moved")).unwrap();
    desk.assert_says("replay merged --row 5 --allow-command", 2, "--command-folder");
    desk.output("replay merged --row 5 --allow-command --command-folder moved");
    let study = desk.read("moved/study.toml");
    desk.write("moved/study.toml", &format!("{study}timeout = 5"));
    desk.assert_says("run moved/study.toml --out whole --replications 4", 0, "holds 8 of the 8");
    desk.write("moved/mine.sh", "exit 1");
    desk.assert_says(
        "run moved/study.toml --out whole --replications 4",
        0,
        "mine is now at revision",
    );
    desk.write("moved/study.toml", &study.replace("'sh',", "'sh', '-e',"));
    desk.assert_says(
        "run moved/study.toml --out whole --replications 4",
        0,
        "mine has other parameters",
    );
}

#[test]
fn a_programs_grid_is_a_factorial_and_its_parameters_take_no_columns_of_ours() {
    let desk = desk_with("ask $ALL", "cost = [1, 2]");
    desk.write(
        "in/study.toml",
        &desk.read("in/study.toml").replace("[[algorithms]]\nname = 'nce'\n", ""),
    );
    assert_eq!(cells(&run(&desk), ["parameter_cost", "cost"]), ["2", "427"]);
    assert_eq!(desk.rows("a/duncan.csv")[0]["factor"], "parameter_cost");

    write_study(&desk, "command = ['sh', 'mine.sh']\nrule = ['a', 'b']");
    desk.output("run in/study.toml --out b");
    let runs = desk.rows("b/runs.csv");
    assert!(
        cells(&runs[2], ["algorithm", "rule"]) == ["mine:rule=b", "b"]
            && runs[1]["seed"] != runs[2]["seed"]
    );
}

#[test]
fn a_program_has_the_tools_of_the_built_in_algorithms_and_its_calls_are_counted() {
    let script = r#"RING=0,4,7,9
        say() { echo "$1"; read -r answer || exit; echo "$answer" >>heard; }
        say '{"connected": [0]}'; say "{\"bound\": [$RING]}"; say "{\"cuts\": [$RING], \"count\": 2}"
        say "{\"exact\": [$RING]}"; say "{\"links\": [$RING], \"bound\": \"ignored\"}"
        say "{\"batch\": [{\"connected\": [$RING]}, {\"links\": [$ALL]}, {\"links\": [0]}]}""#;
    let desk = desk_with(script, "");
    let row = run(&desk);
    let heard: Vec<Value> =
        desk.read("in/heard").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let ring = 0.9f64.powi(5) + 5.0 * 0.9f64.powi(4) * 0.1;
    assert_eq!(heard[0], json!({"connected": false}));
    assert!((ring..1.0).contains(&heard[1]["bound"].as_f64().unwrap()));
    let cuts = heard[2]["cuts"].as_array().unwrap();
    let links = cuts.iter().flat_map(|cut| cut["links"].as_array().unwrap());
    assert_eq!(links.filter(|link| [0, 3, 4, 7, 9].contains(&link.as_u64().unwrap())).count(), 4);
    assert!((heard[3]["reliability"].as_f64().unwrap() - ring).abs() < 1e-12);
    assert_eq!([&heard[4]["feasible"], &heard[4]["refused_on_estimate"]], [false, false]);
    assert_eq!(
        [&heard[5]["batch"][0]["connected"], &heard[5]["batch"][1]["feasible"]],
        [true, true]
    );
    let counts = cells(&row, ["evaluations", "calls_connected", "calls_bound", "calls_cuts"]);
    assert_eq!(counts, ["3", "2", "1", "1"]);
}

#[test]
fn a_program_that_only_uses_the_tools_times_out() {
    let desk =
        desk_with(r#"while :; do echo '{"bound": [0]}'; read -r _ || exit; done"#, "timeout = 0.2");
    assert!(run(&desk)["error"].contains("sent no design for 0.2 s"));
}

#[test]
fn a_programs_time_ends_its_run_even_while_it_computes_and_the_run_replays() {
    for script in ["while :; do ask $ALL; done", "ask $ALL; while :; do :; done"] {
        let desk = desk_with(script, "");
        desk.output("run in/study.toml --out a --seconds 0.2 --evaluations 1e9");
        let row = &desk.rows("a/runs.csv")[1];
        assert_eq!(cells(row, ["stop_reason", "cost", "error"]), ["time-limit", "427", ""]);
        desk.output("replay a --row 2 --allow-command");
    }
}

#[test]
fn the_revision_of_a_python_module_is_that_of_its_file() {
    let desk = desk_with("", "");
    write_study(&desk, r#"command = ['sh', '-c', 'echo "{\"links\": []}"', '-m', 'own.search']"#);
    let revision = |code| {
        desk.write("in/own/search.py", code);
        run(&desk)["revision"].clone()
    };
    assert_ne!(revision("one"), revision("other"));
}

#[test]
fn a_program_gets_a_model_and_a_budget_only_if_it_says_that_it_handles_them() {
    let script = r#"echo "$problem" >heard
        for design in $ALL 0 0,4,7,9; do ask $design; echo "$answer" >>heard; done"#;
    let desk = desk_with(script, "");
    let study = desk
        .read("in/study.toml")
        .replace("target = 0.95", "budget = 140\nread.terminals = [1, 2]");
    for handles in ["", "handles = 'model'", "handles = 'budget'", "handles = 'nothing'"] {
        desk.write("in/study.toml", &format!("{study}{handles}"));
        desk.assert_says(
            "run in/study.toml --out a",
            2,
            r#"add to its table handles = ["model", "budget"]"#,
        );
    }
    desk.write("in/study.toml", &format!("{study}handles = ['budget', 'model']"));
    let row = run(&desk);
    let heard: Vec<Value> =
        desk.read("in/heard").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let fields = ["target", "budget", "terminals", "parameters"];
    assert_eq!(json!(fields.map(|it| &heard[0][it])), json!([null, 140.0, [0, 1], {}]));
    assert_eq!([1, 2, 3].map(|it| &heard[it]["feasible"]), [false, true, true]);
    let ring = 0.1 * (1.0 - 0.9f64.powi(4));
    assert!((heard[3]["best_unreliability"].as_f64().unwrap() - ring).abs() < 1e-12);
    assert!((number(&row, "unreliability") - ring).abs() < 1e-12 && row["algorithm"] == "mine");
}

#[test]
fn a_stated_revision_takes_the_place_of_the_digest() {
    let desk = desk_with("ask $ALL", "label = 'mine'\nrevision = 'first'");
    let before = run(&desk);
    desk.write("in/mine.sh", &format!("{PRELUDE}ask $ALL # tidied"));
    assert!(run(&desk) == before && before["revision"] == "first");
    write_study(&desk, "command = ['sh', 'mine.sh']\nlabel = 'mine'\nrevision = 'second'");
    assert_eq!(run(&desk)["revision"], "second");
}
