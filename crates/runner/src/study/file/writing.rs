//! Writes a tuned study as a study file, with the winners' values in place of the ranges.

use anyhow::Result;
use serde_json::{Map, Value, json};

use crate::study::{Configuration, Study, handles};

const HEADER: &str =
    "# The study with the values that won its races. `netrel run` takes this file as it is.\n";

/// Its name differs from the study's, so that it gets a folder of its own.
pub fn tuned_study(study: &Study) -> Result<String> {
    let is_limited = |seconds: &f64| *seconds > 0.0;
    let mut programs = study.algorithms.iter().flat_map(|it| &it.program);
    let mut keys = without_nulls(json!({
        "name": format!("{}-tuned", study.title()),
        "description": Some(&study.description).filter(|it| !it.is_empty()),
        "seed": study.seed,
        "replications": study.replications,
        "seconds": study.seconds,
        "estimator": study.estimator.name(),
        "samples": study.samples,
        "reference_seconds": study.instances.iter().filter_map(|it| it.reference_seconds).find(is_limited),
        "analysis": study.analysis,
        "claims": Some(&study.claims).filter(|it| !it.is_empty()),
        "command_folder": programs.next().map(|program| program.folder.to_string_lossy()),
    }));
    keys.extend(study.instance_keys.clone());
    keys.insert("algorithms".into(), study.algorithms.iter().map(algorithm_table).collect());
    Ok(format!("{HEADER}{}", toml::to_string(&keys)?))
}

fn algorithm_table(configuration: &Configuration) -> Value {
    let Configuration { label, name, program, acceptance, budget_factor, handles, .. } =
        configuration;
    let mut keys = without_nulls(json!({
        "name": name,
        "label": label,
        "command": program.as_ref().map(|it| &it.command),
        "timeout": program.as_ref().map(|it| it.timeout),
        handles::KEY: (!handles.is_plain()).then(|| handles.words()),
        "acceptance": acceptance.name(),
        "budget_factor": Some(budget_factor).filter(|&&factor| factor > 1),
    }));
    for (name, value) in &configuration.parameters {
        let whole = value.as_f64().filter(|it| it.fract() == 0.0 && configuration.is_registered());
        let whole = whole.filter(|&it| (it as i32) as f64 == it).map(|it| Value::from(it as i32));
        keys.insert(name.clone(), whole.unwrap_or_else(|| value.clone()));
    }
    keys.into()
}

fn without_nulls(object: Value) -> Map<String, Value> {
    let Value::Object(mut keys) = object else { return Map::new() };
    keys.retain(|_, value| !value.is_null());
    keys
}
