//! The extension module beneath the Python package (docs/python.md).

mod answer;
mod call;
mod evaluator;
mod front;
mod links;
mod search;
mod waiting;

use std::ffi::OsString;

use netrel_algorithms::Registry;
use pyo3::prelude::*;

use crate::cli::program;

/// Runs the `netrel` command with these words, and returns its exit status.
#[pyfunction]
fn main(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| program::run(Registry::default(), words))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Stop", module.py().get_type::<search::Stop>())?;
    module.add_class::<answer::Answer>()?;
    module.add_class::<call::Outcome>()?;
    module.add_class::<evaluator::Evaluator>()?;
    module.add_class::<search::Evaluation>()?;
    module.add_class::<search::Run>()?;
    module.add_function(wrap_pyfunction!(call::call, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
