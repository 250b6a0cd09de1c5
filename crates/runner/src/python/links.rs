//! Link numbers from Python.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyInt};

/// The numbers in an iterable, ascending and each once, of a network with `count` links.
pub fn numbers(links: &Bound<PyAny>, count: usize) -> PyResult<Vec<usize>> {
    let mut numbers = Vec::with_capacity(links.len().unwrap_or(0).min(count));
    for link in links.try_iter()? {
        let link = link?;
        // A mask would otherwise pass for the links 0 and 1.
        let is_truth = link.is_instance_of::<PyBool>();
        match link.extract::<i64>().map(usize::try_from) {
            Ok(Ok(number)) if number < count && !is_truth => numbers.push(number),
            whole if !is_truth && (whole.is_ok() || link.is_instance_of::<PyInt>()) => {
                let message =
                    format!("there is no link {link}; the {count} links are numbered from 0");
                return Err(PyValueError::new_err(message));
            }
            _ => {
                let message =
                    format!("{} is no link; give their numbers, as in [0, 3, 4]", link.repr()?);
                return Err(PyTypeError::new_err(message));
            }
        }
    }
    numbers.sort_unstable();
    numbers.dedup();
    Ok(numbers)
}
