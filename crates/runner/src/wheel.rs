//! What the Python wheel exports: both fronts, since it also installs the command.

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::python::answer::Answer;
    #[pymodule_export]
    use crate::python::callback::run_job;
    #[pymodule_export]
    use crate::python::evaluator::Evaluator;
    #[pymodule_export]
    use crate::python::functions::{frontier, generate, read, reliability, solve};
    #[pymodule_export]
    use crate::python::keywords::reading_keywords;
    #[pymodule_export]
    use crate::python::search::{Evaluation, Run, Stop};
    #[pymodule_export]
    use crate::python::studies::{compare, merge, run, run_once};
    #[pymodule_export]
    use crate::python::values::ParsedInput;

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python has this name for it")]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `netrel` command that the wheel installs, and returns its exit status.
    #[pyo3::pyfunction]
    fn main(py: pyo3::Python, words: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| crate::cli::program::run(Default::default(), words))
    }
}
