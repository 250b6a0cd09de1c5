//! A Python function as an algorithm.
//!
//! Its runs take turns on the thread that called netrel. There Ctrl-C reaches it, and two runs never
//! draw from a module's one generator at once.

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use netrel_algorithms::{Outcome, Problem, Search, Settings};
use pyo3::exceptions::{PyBaseException, PyRuntimeError};
use pyo3::prelude::*;
use serde_json::{Map, Value};

use super::links;
use super::waiting::Signal;
use crate::error::Error;
use crate::explain::method_name;
use crate::study::function::Callback;
use crate::study::program::opening;

// Not an `Exception`, so that a loop which catches those still ends.
pyo3::create_exception!(netrel, Stop, PyBaseException, "The run is over. Let it pass.");

#[derive(Debug)]
pub struct PythonFunction {
    pub revision: String,
    /// The driver takes a [`Run`] and the problem as JSON. It returns the traceback if the function
    /// failed.
    pub driver: Arc<Py<PyAny>>,
    pub errands: Sender<Signal>,
}

impl Callback for PythonFunction {
    fn revision(&self) -> String {
        self.revision.clone()
    }

    fn run(
        &self,
        parameters: &Map<String, Value>,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<(Outcome, Option<String>), Error> {
        let (driver, opening) = (self.driver.clone(), opening(problem, settings, parameters));
        let (inputs, (reply, ended)) = ((problem.clone(), settings.clone()), mpsc::channel());
        let errand = move |py: Python| {
            let run = Bound::new(py, Run::start(inputs))?;
            let failure = driver.call1(py, (&run, opening));
            let (failure, outcome) = (failure?.extract::<Option<String>>(py)?, run.get().finish()?);
            let is_idle = outcome.evaluations == 0;
            let idle =
                || is_idle.then(|| "The function returned before it evaluated any design.".into());
            _ = reply.send((outcome, failure.or_else(idle)));
            Ok(())
        };
        _ = self.errands.send(Signal::Errand(Box::new(errand)));
        ended.recv().map_err(|_| Error::other("interrupted"))
    }
}

/// The slot is empty once the run has ended.
type Slot<'a> = Option<Search<'a>>;

self_cell::self_cell!(
    struct OwnedSearch {
        owner: (Problem, Settings),
        #[not_covariant]
        dependent: Slot,
    }
);

/// One run's budget and best design.
#[pyclass(frozen, module = "netrel._native")]
pub struct Run {
    search: Mutex<OwnedSearch>,
    links: usize,
    /// The thread whose clock times the run.
    thread: ThreadId,
}

/// What `Search.evaluate` makes of one design.
#[pyclass(frozen, get_all, module = "netrel")]
pub struct Evaluation {
    /// The cost of the design, with the built links.
    cost: f64,
    /// The exact reliability, or an estimate.
    reliability: f64,
    /// "exact" or "monte-carlo".
    reliability_method: &'static str,
    /// Whether it passed the run's rule of acceptance.
    feasible: bool,
}

#[pymethods]
impl Evaluation {
    fn __repr__(&self) -> String {
        let Self { cost, reliability, reliability_method, feasible } = self;
        let verdict = if *feasible { "feasible" } else { "not feasible" };
        format!(
            "<netrel.Evaluation: cost {cost}, reliability {reliability} ({reliability_method}), {verdict}>"
        )
    }
}

#[pymethods]
impl Run {
    /// Spends one evaluation.
    fn evaluate(&self, links: &Bound<PyAny>) -> PyResult<Evaluation> {
        let numbers = links::numbers(links, self.links)?;
        let found = links.py().detach(|| self.with_search(|search| search.evaluate(&numbers)))?;
        let found = found.map_err(|stop| Stop::new_err(stop.name()))?;
        Ok(Evaluation {
            cost: found.cost,
            reliability: found.reliability,
            reliability_method: method_name(found.is_exact),
            feasible: found.feasible,
        })
    }

    /// The cost of the cheapest accepted design, or infinity.
    fn best_cost(&self) -> PyResult<f64> {
        self.with_search(|search| search.best_cost())
    }

    /// The evaluations that are left.
    fn remaining(&self) -> PyResult<u64> {
        self.with_search(|search| search.remaining())
    }
}

impl Run {
    fn start(inputs: (Problem, Settings)) -> Self {
        let links = inputs.0.network().links().len();
        let search = OwnedSearch::new(inputs, |(problem, settings)| {
            Some(Search::start(problem, settings).0)
        });
        Self { search: Mutex::new(search), links, thread: thread::current().id() }
    }

    fn lock(&self) -> PyResult<MutexGuard<'_, OwnedSearch>> {
        if thread::current().id() != self.thread {
            return Err(PyRuntimeError::new_err(
                "use a search only on the thread that was given it",
            ));
        }
        Ok(self.search.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn with_search<T>(&self, work: impl FnOnce(&mut Search) -> T) -> PyResult<T> {
        self.lock()?.with_dependent_mut(|_, slot| slot.as_mut().map(work)).ok_or_else(ended)
    }

    fn finish(&self) -> PyResult<Outcome> {
        self.lock()?.with_dependent_mut(|_, slot| slot.take().map(Search::finish)).ok_or_else(ended)
    }
}

fn ended() -> PyErr {
    PyRuntimeError::new_err("this search belongs to a run that has ended")
}
