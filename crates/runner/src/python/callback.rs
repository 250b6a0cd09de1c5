//! A Python function as an algorithm.
//!
//! By default its runs take turns on the thread that called netrel. There Ctrl-C reaches it, and two runs
//! never draw from a module's one generator at once. On request they go to worker processes.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Sender};

use netrel_algorithms::{Problem, Settings, Stop};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCFunction;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::search::Run;
use super::waiting::Signal;
use crate::error::Error;
use crate::study::function::Callback;
use crate::study::handles::Handles;
use crate::study::program::opening;
use crate::study::{Case, Question, Record, Terms, Texts};

#[derive(Debug)]
pub struct PythonFunction {
    pub revision: String,
    pub handles: Handles,
    pub ranges: String,
    /// The driver takes a [`Run`] and the problem as JSON. It returns the traceback if the function
    /// failed.
    pub driver: Arc<Py<PyAny>>,
    /// This takes a [`Job`] to a worker process and returns its record, both as JSON. It also takes a
    /// function that tells whether the study has been interrupted.
    pub courier: Option<Py<PyAny>>,
    pub errands: Sender<Signal>,
}

/// One run, as a worker process gets it.
#[derive(Deserialize, Serialize)]
struct Job {
    parameters: Map<String, Value>,
    texts: Texts,
    question: Question,
    terms: Terms,
}

impl Callback for PythonFunction {
    fn handles(&self) -> Handles {
        self.handles
    }

    fn ranges(&self) -> &str {
        &self.ranges
    }

    fn revision(&self) -> String {
        self.revision.clone()
    }

    fn run(
        &self,
        parameters: &Map<String, Value>,
        Case { texts, problem }: &Case,
        terms: &Terms,
        settings: &Settings,
    ) -> Result<Record, Error> {
        if let Some(courier) = &self.courier {
            let (parameters, texts) = (parameters.clone(), texts.clone());
            let job = Job { parameters, texts, question: Question::of(problem), terms: *terms };
            let job =
                serde_json::to_string(&job).map_err(|error| Error::other(error.to_string()))?;
            let record = Python::attach(|py| {
                let interrupt = settings.interrupt.clone().unwrap_or_default();
                let is_interrupted = PyCFunction::new_closure(py, None, None, move |_, _| {
                    interrupt.load(Ordering::Relaxed)
                });
                let record = is_interrupted
                    .and_then(|it| courier.call1(py, (job, it))?.extract::<String>(py));
                record.map_err(|error| Error::other(error.value(py).to_string()))
            })?;
            return serde_json::from_str(&record).map_err(|error| Error::other(error.to_string()));
        }
        let (driver, opening) = (self.driver.clone(), opening(problem, terms, parameters));
        let (problem, settings) = (problem.clone(), settings.clone());
        let (reply, ended) = mpsc::channel();
        let errand = move |py: Python| {
            _ = reply.send(drive(driver.bind(py), opening, problem, settings)?);
            Ok(())
        };
        _ = self.errands.send(Signal::Errand(Box::new(errand)));
        ended.recv().map_err(|_| Error::other("interrupted"))
    }
}

/// Makes a job's run in this process, and returns its record.
#[pyfunction]
pub fn run_job(job: &str, driver: &Bound<PyAny>) -> PyResult<String> {
    let refuse = |error: &dyn std::fmt::Display| PyValueError::new_err(error.to_string());
    let Job { parameters, texts, question, terms } =
        serde_json::from_str(job).map_err(|it| refuse(&it))?;
    let Case { problem, .. } = Case::read(texts, question).map_err(|it| refuse(&it))?;
    let (opening, settings) = (opening(&problem, &terms, &parameters), terms.settings());
    serde_json::to_string(&drive(driver, opening, problem, settings)?).map_err(|it| refuse(&it))
}

fn drive(
    driver: &Bound<PyAny>,
    opening: String,
    problem: Problem,
    settings: Settings,
) -> PyResult<Record> {
    let (py, seed) = (driver.py(), settings.seed);
    let run = Bound::new(py, Run::start(problem.clone(), settings))?;
    let failure = driver.call1((&run, opening))?.extract::<Option<String>>()?;
    let outcome = run.get().finish()?;
    let is_idle = outcome.evaluations == 0 && outcome.stop == Stop::Finished;
    let idle = || is_idle.then(|| "The function returned before it evaluated any design.".into());
    Ok(py.detach(|| Record::new(&problem, seed, Some(&outcome), failure.or_else(idle))))
}
