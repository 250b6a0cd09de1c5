//! Makes one run of one algorithm, with no folder and no reference cost.

use anyhow::{Result, bail};

use super::control::Control;
use super::studies::CompareRequest;
use crate::error::Error;
use crate::formats::input::Input;
use crate::study::run::run_one;
use crate::study::{Record, Run, Terms};

/// The run has the request's seed itself, so that a row of runs.csv can be made again from its seed.
/// `parameters` go to the algorithm as a study file's would.
pub fn one_run(
    request: &CompareRequest,
    input: Input,
    parameters: serde_json::Map<String, serde_json::Value>,
    control: &Control,
) -> Result<Record> {
    let mut loaded = request.load(vec![input], Vec::new(), control)?;
    control.notes(&loaded.notes);
    let ([configuration], [_]) = (&mut loaded.study.algorithms[..], &loaded.cases[..]) else {
        bail!(Error::bad_input("one run takes one algorithm and one target or budget"));
    };
    for (name, value) in parameters {
        if configuration.is_registered() && !value.is_number() {
            bail!(Error::bad_input(format!(
                "{}.{name} is {value}; it must be a number",
                configuration.name
            )));
        }
        configuration.set(&name, value);
    }
    loaded.check().map_err(Error::bad_input)?;
    let run = Run { instance: 0, algorithm: 0, replication: 1 };
    let terms = Terms { seed: loaded.study.seed, ..loaded.study.terms_of(run) };
    run_one(&loaded.study, &loaded.cases[0], run, &terms, &loaded.options)
}
