//! One run, as a Python function sees it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use netrel_algorithms::{Outcome, Problem, Search, Settings};
use pyo3::exceptions::{PyBaseException, PyRuntimeError};
use pyo3::prelude::*;
use serde_json::Value;

use super::links;
use crate::explain::method_name;
use crate::study::program::cut_json;

// Not an `Exception`, so that a loop which catches those still ends.
pyo3::create_exception!(netrel, Stop, PyBaseException, "The run is over. Let it pass.");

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
    has_raised_stop: AtomicBool,
}

/// What `Search.evaluate` makes of one design.
#[pyclass(frozen, get_all, module = "netrel")]
pub struct Evaluation {
    /// The cost of the design, with the built links.
    cost: f64,
    /// The exact reliability, or an estimate.
    reliability: f64,
    /// Its complement, with all its digits.
    unreliability: f64,
    /// "exact" or "monte-carlo".
    reliability_method: &'static str,
    /// Whether it passed the run's rule of acceptance.
    feasible: bool,
    /// Whether it was turned down on an estimate alone, and may meet the target all the same.
    refused_on_estimate: bool,
}

impl From<netrel_algorithms::Evaluation> for Evaluation {
    fn from(found: netrel_algorithms::Evaluation) -> Self {
        Self {
            cost: found.cost,
            reliability: found.reliability,
            unreliability: found.unreliability,
            reliability_method: method_name(found.is_exact),
            feasible: found.feasible,
            refused_on_estimate: found.refused_on_estimate,
        }
    }
}

#[pymethods]
impl Evaluation {
    fn __repr__(&self) -> String {
        let Self { cost, reliability, reliability_method, feasible, .. } = self;
        let verdict = if *feasible { "feasible" } else { "not feasible" };
        format!(
            "<netrel.Evaluation: cost {cost}, reliability {reliability} ({reliability_method}), {verdict}>"
        )
    }
}

#[pymethods]
impl Run {
    fn evaluate(&self, links: &Bound<PyAny>) -> PyResult<Evaluation> {
        self.ask_of(links, |search, links| search.evaluate(links)).map(Evaluation::from)
    }

    fn evaluate_all(&self, designs: &Bound<PyAny>) -> PyResult<Vec<Evaluation>> {
        let numbers = designs.try_iter()?.map(|links| links::numbers(&links?, self.links));
        let numbers = numbers.collect::<PyResult<Vec<_>>>()?;
        let found = self.ask(designs.py(), |search| search.evaluate_all(&numbers))?;
        Ok(found.into_iter().map(Evaluation::from).collect())
    }

    fn is_connected(&self, links: &Bound<PyAny>) -> PyResult<bool> {
        self.ask_of(links, |search, links| search.is_connected(links))
    }

    fn upper_bound(&self, links: &Bound<PyAny>) -> PyResult<f64> {
        self.ask_of(links, |search, links| search.upper_bound(links))
    }

    /// The cuts as JSON, in the form that a program gets.
    fn likeliest_cuts(&self, links: &Bound<PyAny>, count: usize) -> PyResult<String> {
        let cuts = self.ask_of(links, |search, links| search.likeliest_cuts(links, count))?;
        Ok(cuts.iter().map(cut_json).collect::<Value>().to_string())
    }

    fn check_exactly(&self, links: &Bound<PyAny>) -> PyResult<Evaluation> {
        self.ask_of(links, |search, links| search.check_exactly(links)).map(Evaluation::from)
    }

    /// The cost of the best accepted design, or infinity.
    fn best_cost(&self) -> PyResult<f64> {
        self.with_search(|search| search.best_cost())
    }

    /// The unreliability by which that design was accepted, or infinity.
    fn best_unreliability(&self) -> PyResult<f64> {
        self.with_search(|search| search.best_unreliability())
    }

    /// The evaluations that are left.
    fn remaining(&self) -> PyResult<u64> {
        self.with_search(|search| search.remaining())
    }

    /// The CPU seconds that the run has taken.
    fn elapsed(&self) -> PyResult<f64> {
        self.with_search(|search| search.elapsed().as_secs_f64())
    }

    /// Starts the clock afresh, so that it leaves out netrel's own preparations.
    fn reset_clock(&self) -> PyResult<()> {
        self.with_search(|search| search.set_elapsed(Duration::ZERO))
    }

    /// Any thread may ask this.
    fn has_raised_stop(&self) -> bool {
        self.has_raised_stop.load(Ordering::Relaxed)
    }
}

type Answered<T> = Result<T, netrel_algorithms::Stop>;

impl Run {
    pub fn start(problem: Problem, settings: Settings) -> Self {
        let links = problem.network().links().len();
        let search = OwnedSearch::new((problem, settings), |(problem, settings)| {
            Some(Search::start(problem, settings).0)
        });
        let (thread, has_raised_stop) = (thread::current().id(), AtomicBool::new(false));
        Self { search: Mutex::new(search), links, thread, has_raised_stop }
    }

    pub fn finish(&self) -> PyResult<Outcome> {
        self.lock()?.with_dependent_mut(|_, slot| slot.take().map(Search::finish)).ok_or_else(ended)
    }

    fn ask_of<T: Send>(
        &self,
        links: &Bound<PyAny>,
        question: impl FnOnce(&mut Search, &[usize]) -> Answered<T> + Send,
    ) -> PyResult<T> {
        let numbers = links::numbers(links, self.links)?;
        self.ask(links.py(), |search| question(search, &numbers))
    }

    fn ask<T: Send>(
        &self,
        py: Python,
        question: impl FnOnce(&mut Search) -> Answered<T> + Send,
    ) -> PyResult<T> {
        py.detach(|| self.with_search(question))?.map_err(|stop| {
            self.has_raised_stop.store(true, Ordering::Relaxed);
            Stop::new_err(stop.name())
        })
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
}

fn ended() -> PyErr {
    PyRuntimeError::new_err("this search belongs to a run that has ended")
}
