//! One command, called from Python.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use super::answer::Answer;
use super::front::{Kept, Script};
use super::search::PythonFunction;
use super::waiting::{Waiter, raised};
use crate::cli::keywords::{Call, Given, Refusal};
use crate::error::ErrorKind;
use crate::study::StudyOptions;
use crate::study::function::Function;

/// A function's name in the study, its own name and its revision, and what makes one run of it.
type Algorithm = (String, String, String, Py<PyAny>);

/// What a command left.
#[pyclass(frozen, get_all, module = "netrel._native")]
pub struct Outcome {
    answer: Option<Py<Answer>>,
    text: String,
    notes: Vec<String>,
    folder: Option<PathBuf>,
    report: Option<String>,
}

/// Runs a command on `files`, some of which may be `held` in memory.
#[pyfunction]
pub fn call(
    py: Python,
    command: &str,
    files: Vec<OsString>,
    keywords: Vec<(String, Given)>,
    held: HashMap<PathBuf, Vec<u8>>,
    functions: Vec<Algorithm>,
) -> PyResult<Outcome> {
    let waiter = Waiter::new();
    let function = |(label, name, revision, driver): Algorithm| {
        let callback =
            PythonFunction { revision, driver: driver.into(), errands: waiter.sender.clone() };
        (label, Function { name, callback: Some(Arc::new(callback)) })
    };
    let options = StudyOptions {
        interrupt: Some(waiter.interrupt.clone()),
        functions: functions.into_iter().map(function).collect(),
        ..StudyOptions::default()
    };
    let script = Arc::new(Script { options, held: held.into(), kept: Default::default() });
    let call = Call::new(command, files, keywords, &*script);
    let call = call.map_err(|refusal| match refusal {
        Refusal::Type(message) => PyTypeError::new_err(message),
        Refusal::Value(error) => raised(error),
    })?;
    let front = script.clone();
    let ended = waiter.wait_for(py, call.threads, move || call.run(&*front))?;
    let Kept { answer, text, mut notes, folder, report } = std::mem::take(&mut *script.kept());
    match ended {
        Ok(()) => {}
        // The answer's status says so.
        Err(error) if error.kind == ErrorKind::Unreachable && answer.is_some() => {
            notes.push(error.to_string())
        }
        Err(error) => return Err(raised(error)),
    }
    let answer = answer.map(|answer| Py::new(py, Answer(answer))).transpose()?;
    Ok(Outcome { answer, text, notes, folder, report })
}
