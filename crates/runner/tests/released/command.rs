//! The released commands, flags and output fields.

use std::path::Path;
use std::process::Output;
use std::time::Duration;

use assert_cmd::Command;
use serde_json::Value;

const PATIENCE: Duration = Duration::from_secs(600);

fn netrel(arguments: &str) -> Output {
    let here = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    netrel_in(&here, arguments)
}

fn netrel_in(folder: &Path, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_netrel"));
    command
        .args(arguments.split_whitespace())
        .current_dir(folder)
        .timeout(PATIENCE)
        .output()
        .unwrap()
}

#[test]
fn every_released_flag_is_accepted_with_each_of_its_values() {
    // `--help` ends the command, but only once all that stands before it has been parsed.
    let accepts = |arguments: &str| netrel(&format!("{arguments} --help")).status.success();
    assert!(!accepts("solve --colour red") && !accepts("solve --format dot"));
    let mut commands = "";
    for line in include_str!("flags.txt").lines().filter(|line| !line.starts_with('#')) {
        if line.starts_with('[') {
            commands = line.trim_matches(['[', ']']);
            continue;
        }
        let (flag, values) = line.split_once(' ').unwrap_or((line, ""));
        for (command, value) in itertools::iproduct!(commands.split(' '), values.split(' ')) {
            assert!(accepts(&format!("{command} {flag} {value}")), "{command} {flag} {value}");
        }
    }
}

/// `now` may have more fields than `released`, and may have taken other work.
fn assert_extends(released: &Value, now: &Value, place: &str) {
    match released {
        Value::Object(fields) => fields.iter().for_each(|(name, value)| match now.get(name) {
            Some(work) if ["seconds", "evaluations", "subproblems"].contains(&name.as_str()) => {
                assert!(work.is_number())
            }
            Some(field) => assert_extends(value, field, &format!("{place}: {name}")),
            None => panic!("{place}: {name} is gone"),
        }),
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{place}");
            items.iter().enumerate().for_each(|(at, item)| assert_extends(item, &now[at], place));
        }
        // An exact value may be summed in another order.
        Value::Number(number) if number.is_f64() => {
            let (then, now) = (number.as_f64().unwrap(), now.as_f64().expect(place));
            assert!((then - now).abs() <= 1e-14 * then.abs(), "{place}: {now}");
        }
        _ => assert_eq!(released, now, "{place}"),
    }
}

#[test]
fn json_output_keeps_its_fields_and_their_values() {
    for line in include_str!("answers.jsonl").lines() {
        let released: Value = serde_json::from_str(line).unwrap();
        let arguments = released["arguments"].as_str().unwrap();
        let output = netrel(&format!("{arguments} --json"));
        assert_eq!(released["exit"], output.status.code().unwrap(), "{arguments}");
        let now = serde_json::from_slice(&output.stdout).unwrap();
        assert_extends(&released["output"], &now, arguments);
    }
}

#[test]
fn tables_keep_their_columns_in_their_places() {
    let out = tempfile::tempdir().unwrap();
    assert!(netrel_in(out.path(), "reproduce --evaluations 30 --replications 1").status.success());
    for (file, columns) in include_str!("columns.txt").lines().filter_map(|it| it.split_once(' ')) {
        let table = std::fs::read_to_string(out.path().join("results").join(file)).unwrap();
        let added = table.strip_prefix(columns).unwrap_or_default();
        assert!(added.starts_with([',', '\n']), "{file} no longer starts with {columns}");
    }
}

#[test]
fn every_run_of_a_released_folder_replays_unless_its_algorithm_has_been_corrected() {
    // These two are runs of revision 1 of an algorithm whose penalty depended on the unit of cost.
    const CORRECTED: [u32; 2] = [3, 4];
    let of_format_1 =
        (1..=12).map(|row| (format!("../format-1/folder --row {row}"), CORRECTED.contains(&row)));
    // Its program is a shell script.
    let of_format_2 = (1..=18).filter(|_| cfg!(unix)).map(|row| {
        (
            format!("../format-2/folder --row {row} --allow-command --command-folder ../format-2"),
            false,
        )
    });
    let of_format_3 = (1..=4).map(|row| (format!("../format-3/folder --row {row}"), false));
    for (run, is_corrected) in of_format_1.chain(of_format_2).chain(of_format_3) {
        let output = netrel(&format!("replay {run}"));
        assert_eq!(output.status.code(), Some(is_corrected.into()), "{run}: {output:?}");
    }
}
