//! Exact reliabilities of subsets of one network's links, for a caller's own loop.

use std::sync::{Arc, Mutex, PoisonError};

use netrel_algorithms::reliability::{Exact, Reliability, Request, Technique, evaluate};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::answer::Answer;
use super::call::Call;
use super::links;
use crate::error::Error;
use crate::tasks::answers;

/// Up to so many links take a few hundredths of a second at most, and so need no thread of their own.
const MOST_QUICK_LINKS: usize = 64;
/// Terminals, failing nodes and risk groups make an evaluation slower.
const MOST_QUICK_LINKS_WITH_A_MODEL: usize = 40;

/// The exact reliability of any subset of a network's links. `Network.evaluator` makes one.
#[pyclass(frozen, module = "netrel")]
pub struct Evaluator {
    network: Arc<dyn answers::Answer>,
    exact: Mutex<Exact>,
}

#[pymethods]
impl Evaluator {
    #[new]
    fn new(network: &Answer) -> PyResult<Self> {
        if network.found.instance().lacking.reliabilities {
            let remedy = "read the network with one for all, such as link_reliability=0.9";
            return Err(PyValueError::new_err(format!(
                "the links have no reliabilities; {remedy}"
            )));
        }
        Ok(Self { network: network.found.clone(), exact: Mutex::default() })
    }

    /// The reliability with only the links of these numbers.
    fn __call__(&self, links: &Bound<PyAny>) -> PyResult<f64> {
        self.evaluate(links).map(Reliability::value)
    }

    /// One minus that, with all its digits.
    fn unreliability(&self, links: &Bound<PyAny>) -> PyResult<f64> {
        self.evaluate(links).map(Reliability::unreliability)
    }

    fn __repr__(&self) -> String {
        format!("<netrel.Evaluator for {}>", self.network.text())
    }
}

impl Evaluator {
    fn evaluate(&self, given: &Bound<PyAny>) -> PyResult<Reliability> {
        let network = &self.network.instance().network;
        let links = links::numbers(given, network.links().len())?;
        let is_plain = network.model().is_all_terminal();
        if links.len() <= if is_plain { MOST_QUICK_LINKS } else { MOST_QUICK_LINKS_WITH_A_MODEL } {
            let mut exact = self.exact.lock().unwrap_or_else(PoisonError::into_inner);
            return exact
                .of_links(network, &links)
                .map_err(|it| PyValueError::new_err(it.to_string()));
        }
        let (whole, mut request) = (self.network.clone(), Request::default());
        Call::new(given.py()).run(false, move |control| {
            (request.technique, request.interrupt) =
                (Some(Technique::Exact), Some(control.interrupt.clone()));
            let found = evaluate(&whole.instance().with_only(&links)?.network, &request);
            let remedy =
                |cause| Error::bad_input(format!("{cause}; netrel.reliability can estimate it"));
            Ok(found.map_err(remedy)?.evidence.reliability())
        })
    }
}
