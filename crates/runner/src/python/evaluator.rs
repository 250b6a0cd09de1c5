//! Exact reliabilities of subsets of one network's links, for a caller's own loop.

use std::sync::{Arc, Mutex, PoisonError};

use netrel_algorithms::reliability::{Exact, Reliability, Request, Technique, evaluate};
use pyo3::prelude::*;

use super::answer::Answer;
use super::links;
use super::waiting::{Waiter, raised};
use crate::error::Error;
use crate::tasks::answers;

/// Up to so many links take a few hundredths of a second at most, and so need no thread of their own.
/// The second number is for terminals, failing nodes and risk groups.
const MOST_QUICK_LINKS: [usize; 2] = [64, 40];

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
        if network.0.instance().lacking.reliabilities {
            let remedy = "read the network with one for all, such as link_reliability=0.9";
            return Err(raised(Error::bad_input(format!(
                "the links have no reliabilities; {remedy}"
            ))));
        }
        Ok(Self { network: network.0.clone(), exact: Mutex::default() })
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
        if links.len() <= MOST_QUICK_LINKS[usize::from(!network.model().is_all_terminal())] {
            let mut exact = self.exact.lock().unwrap_or_else(PoisonError::into_inner);
            return exact
                .of_links(network, &links)
                .map_err(|cause| raised(Error::bad_input(cause)));
        }
        let (waiter, whole, mut request) =
            (Waiter::new(), self.network.clone(), Request::default());
        (request.technique, request.interrupt) =
            (Some(Technique::Exact), Some(waiter.interrupt.clone()));
        let work = move || {
            let found = evaluate(&whole.instance().with_only(&links)?.network, &request);
            let remedy =
                |cause| Error::bad_input(format!("{cause}; netrel.reliability can estimate it"));
            Ok(found.map_err(remedy)?.evidence.reliability())
        };
        waiter.wait_for(given.py(), None, work)?.map_err(raised)
    }
}
