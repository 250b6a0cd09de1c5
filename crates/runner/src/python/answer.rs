//! An answer, for the Python package to dress.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::waiting::{Waiter, raised};
use crate::cli::output::Output;
use crate::error::Error;
use crate::formats::write;
use crate::tasks::answers;
use crate::tasks::answers::Kind;

/// A network, a reliability, a design or a frontier.
#[pyclass(frozen, module = "netrel._native")]
pub struct Answer(pub Arc<dyn answers::Answer>);

#[pymethods]
impl Answer {
    /// What the command prints.
    fn text(&self) -> String {
        self.0.text()
    }

    /// What it prints with `--json`.
    fn json(&self, py: Python) -> String {
        py.detach(|| self.0.json().to_string())
    }

    /// The network's nodes, as node-link JSON.
    fn nodes(&self) -> String {
        write::node_link(self.0.instance(), &[])
    }

    /// All its links, as JSON.
    fn links(&self) -> String {
        answers::Answer::json(self.0.instance()).to_string()
    }

    /// The numbers of the terminals, unless all the nodes are.
    fn terminals(&self) -> Option<Vec<usize>> {
        self.0.instance().network.model().terminals.clone()
    }

    /// The columns of an edge list that name its nodes.
    fn end_columns(&self) -> Option<[usize; 2]> {
        self.0.instance().end_columns
    }

    /// A frontier's designs.
    fn parts(&self) -> Vec<Self> {
        self.0.parts().into_iter().map(Self).collect()
    }

    /// A map, or a frontier's plot.
    fn svg(&self, py: Python) -> PyResult<String> {
        let answer = self.0.clone();
        Waiter::new().wait_for(py, None, move || answer.file(Kind::Svg))?.map_err(raised)
    }

    /// Writes the file that `--out` would.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let answer = self.0.clone();
        let save = move || {
            let output =
                Output::new(&path, answer.kinds()).map_err(|it| Error::in_file(&path, it))?;
            output.check(&[])?;
            output.write(&*answer)
        };
        Waiter::new().wait_for(py, None, save)?.map_err(raised)
    }
}
