//! The functions that run and merge studies.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::{Map, Value, json};

use super::call::Call;
use super::callback::PythonFunction;
use super::values::GivenNetwork;
use crate::render::{Cell, Table};
use crate::report::{self, Results};
use crate::study::CALLS;
use crate::study::function::Function;
use crate::study::handles::Handles;
use crate::tasks::Control;
use crate::tasks::one_run::one_run;
use crate::tasks::stored::MergeRequest;
use crate::tasks::studies::{CompareRequest, Finished, StudyRequest};

/// A study's folder, its findings and tables as JSON, and its text. Then come the notes.
type Studied = PyResult<((Option<PathBuf>, Option<String>, String), Vec<String>)>;

/// A Python function as an algorithm.
#[derive(FromPyObject)]
pub struct GivenFunction {
    /// What the study calls it.
    label: String,
    name: String,
    revision: String,
    handles: Vec<String>,
    /// JSON.
    ranges: String,
    make_run: Py<PyAny>,
    courier: Option<Py<PyAny>>,
}

#[pyfunction]
pub fn compare<'py>(
    networks: Vec<GivenNetwork<'py>>,
    training: Vec<GivenNetwork<'py>>,
    functions: Vec<GivenFunction>,
    keywords: &Bound<'py, PyDict>,
) -> Studied {
    let mut call = Call::new(keywords.py());
    let (count, all) = (networks.len(), networks.into_iter().chain(training).collect());
    let (mut inputs, mut request) = call.prepare::<CompareRequest>("compare", all, keywords)?;
    let training_inputs = inputs.split_off(count);
    request.study.options.functions = by_label(functions, &call);
    finish(call, move |control| request.run(inputs, training_inputs, control))
}

#[pyfunction]
pub fn run(study: PathBuf, functions: Vec<GivenFunction>, keywords: &Bound<PyDict>) -> Studied {
    let mut call = Call::new(keywords.py());
    let (_, mut request) = call.prepare::<StudyRequest>("run", Vec::new(), keywords)?;
    request.options.functions = by_label(functions, &call);
    finish(call, move |control| request.run_file(&study, control))
}

/// The record as JSON, and the notes. `parameters` is JSON too.
#[pyfunction]
pub fn run_once<'py>(
    network: GivenNetwork<'py>,
    functions: Vec<GivenFunction>,
    parameters: &str,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<(String, Vec<String>)> {
    let mut call = Call::new(keywords.py());
    let (mut inputs, mut request) =
        call.prepare::<CompareRequest>("run_once", vec![network], keywords)?;
    request.study.options.functions = by_label(functions, &call);
    let parameters = parameters.to_owned();
    let record = call.run(false, move |control| {
        let record =
            one_run(&request, inputs.remove(0), serde_json::from_str(&parameters)?, control)?;
        let calls: Map<_, _> = CALLS
            .iter()
            .zip(record.calls.unwrap_or_default())
            .map(|(&name, count)| (name.to_owned(), count.into()))
            .collect();
        let mut written = serde_json::to_value(&record)?;
        (written["calls"], written["error"]) = (calls.into(), record.breakdown().into());
        Ok(written.to_string())
    })?;
    Ok((record, call.finish().0))
}

#[pyfunction]
pub fn merge(shards: Vec<PathBuf>, keywords: &Bound<PyDict>) -> Studied {
    let mut call = Call::new(keywords.py());
    let (_, request) = call.prepare::<MergeRequest>("merge", Vec::new(), keywords)?;
    finish(call, move |control| request.run(&shards, control))
}

fn by_label(functions: Vec<GivenFunction>, call: &Call) -> BTreeMap<String, Function> {
    let function = |GivenFunction { label, name, revision, handles, ranges, make_run, courier }| {
        let handles = Handles::named(handles.iter().map(String::as_str)).unwrap_or_default();
        let errands = call.waiter.sender.clone();
        let callback =
            PythonFunction { revision, handles, ranges, driver: make_run.into(), courier, errands };
        (label, Function { name, callback: Some(Arc::new(callback)) })
    };
    functions.into_iter().map(function).collect()
}

fn finish(
    mut call: Call,
    study: impl FnOnce(&Control) -> anyhow::Result<Option<Finished>> + Send + 'static,
) -> Studied {
    let (folder, report) =
        call.run(false, |control| Ok(study(control)?.map(summary).transpose()?.unzip()))?;
    let (notes, text) = call.finish();
    Ok(((folder, report.flatten(), text), notes))
}

fn summary((folder, report): Finished) -> anyhow::Result<(PathBuf, Option<String>)> {
    let results = Results::new(&folder.stored);
    let tuning = report::tuning_table(&folder.lock.path, &results)?;
    let report = report.map(|report| {
        let runs = report::runs_table(&results, &results.runs);
        let tables = report.tables.iter().chain([&runs]).chain(&tuning);
        let tables: Map<_, _> = tables.map(|it| (it.name.to_owned(), table_json(it))).collect();
        // As text, since few callers want the traces and they are most of the bytes.
        let traces = serde_json::to_string(
            &results.runs.iter().map(|run| &run.record.trace).collect::<Vec<_>>(),
        );
        let (findings, picture) = (&report.findings, report.main_plot());
        json!({ "findings": findings, "tables": tables, "picture": picture, "traces": traces.ok() })
    });
    Ok((folder.lock.path.clone(), report.map(|report| report.to_string())))
}

fn table_json(table: &Table) -> Value {
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) => Value::from(text.as_ref()),
        Cell::Name(name) => Value::from(*name),
        Cell::Count(count) => Value::from(*count),
        Cell::Given(value) | Cell::Computed(value) | Cell::Marked(value, _) => Value::from(*value),
        Cell::Empty => Value::Null,
    };
    let columns: Value = table.columns.iter().map(|column| column.full_name()).collect();
    let rows: Value =
        table.rows.iter().map(|row| row.iter().map(cell).collect::<Value>()).collect();
    json!({ "columns": columns, "rows": rows })
}
