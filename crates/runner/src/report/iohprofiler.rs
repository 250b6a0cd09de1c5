//! The improvement traces in IOHprofiler's format, for IOHanalyzer and iohinspector.
//!
//! Each algorithm gets a folder, and each instance is a function of its own, whose dimension is
//! its number of links and whose value is the cost.

use std::path::Path;

use anyhow::Result;
use itertools::Itertools;
use serde_json::{Value, json};

use super::measures::Scored;
use super::results::Results;
use crate::files;
use crate::study::Record;
use crate::text::for_file_name;

pub const FOLDER: &str = "iohprofiler";

/// The release of IOHexperimenter whose files these follow.
const FORMAT_VERSION: &str = "0.3.18";

pub fn write(folder: &Path, results: &Results) -> Result<()> {
    // An earlier export may hold symbolic links, which must not be written through.
    files::remove(folder)?;
    for runs in results
        .runs
        .chunk_by(|a, b| (a.run.instance, a.run.algorithm) == (b.run.instance, b.run.algorithm))
    {
        let (instance, configuration) = (
            &results.study.instances[runs[0].run.instance],
            &results.study.algorithms[runs[0].run.algorithm],
        );
        let (function, name) = (runs[0].run.instance + 1, &instance.name);
        let folder = folder.join(format!(
            "{}-{}",
            runs[0].run.algorithm + 1,
            for_file_name(&configuration.label)
        ));
        let data =
            format!("data_f{function}_{name}/IOHprofiler_f{function}_DIM{}.dat", instance.links);
        let info = configuration.spelled_parameters().join(" ");
        let summaries = runs.iter().map(|run| summary(run, instance.links)).collect_vec();
        let index = json!({
            "version": FORMAT_VERSION,
            "suite": results.study.name,
            "function_id": function,
            "function_name": name,
            "maximization": false,
            "algorithm": { "name": configuration.label, "info": info },
            "attributes": ["evaluations", "raw_y"],
            "scenarios": [{ "dimension": instance.links, "path": data, "runs": summaries }],
        });
        files::replace(&folder.join(data), runs.iter().map(|run| trace(run.record)).join(""))?;
        files::replace(
            &folder.join(format!("IOHprofiler_f{function}_{name}.json")),
            index.to_string() + "\n",
        )?;
    }
    Ok(())
}

fn summary(Scored { record, .. }: &Scored, links: usize) -> Value {
    let chosen = (1..=links as u32)
        .map(|row| u8::from(record.links.binary_search(&row).is_ok()))
        .collect_vec();
    let best = json!({ "evals": record.to_best().0, "y": record.objective(), "x": chosen });
    json!({ "instance": 1, "evals": record.evaluations, "best": best })
}

/// The last line gives the run's length, and is all that a failed run has.
fn trace(record: &Record) -> String {
    let steps = record
        .trace
        .iter()
        .map(|&(evaluations, _, cost)| (evaluations, cost))
        .chain([(record.evaluations, record.objective())]);
    let last_of_each =
        steps.coalesce(
            |earlier, later| if earlier.0 == later.0 { Ok(later) } else { Err((earlier, later)) },
        );
    // Ten decimals would lose a small unreliability.
    let digits = |value: f64| {
        if record.unreliability.is_some() { format!("{value:e}") } else { format!("{value:.10}") }
    };
    format!(
        "evaluations raw_y\n{}",
        last_of_each
            .map(|(evaluations, value)| format!("{evaluations} {}\n", digits(value)))
            .join("")
    )
}
