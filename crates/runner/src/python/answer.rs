//! An answer, for the Python package to dress.

use std::path::PathBuf;
use std::sync::Arc;

use netrel_algorithms::Link;
use pyo3::prelude::*;

use super::call::Call;
use super::keywords::Keywords;
use super::values::ParsedInput;
use crate::formats::write::Export;
use crate::instance::Instance;
use crate::tasks::Inspected;
use crate::tasks::answers::{self, FileKind, Output};

/// A link's two ends, its cost, its reliability, and whether it is built.
type LinkValues = ([usize; 2], Option<f64>, Option<f64>, bool);

/// A network, a reliability, a design or a frontier.
#[pyclass(frozen, module = "netrel._native")]
#[derive(Clone)]
pub struct Answer {
    pub found: Arc<dyn answers::Answer>,
    /// A network keeps its input for later calls.
    #[pyo3(get)]
    pub input: Option<ParsedInput>,
    /// A frontier's designs.
    #[pyo3(get)]
    pub parts: Vec<Answer>,
}

impl Answer {
    pub fn new(found: impl answers::Answer + 'static) -> Self {
        Self { found: Arc::new(found), input: None, parts: Vec::new() }
    }
}

#[pymethods]
impl Answer {
    /// What the command prints.
    fn text(&self) -> String {
        self.found.text()
    }

    /// What it prints with `--json`.
    fn json(&self) -> String {
        self.found.json().to_string()
    }

    /// What `netrel inspect` prints.
    fn inspection(&self) -> String {
        Inspected::from(Arc::new(self.found.instance().clone())).text(&Keywords::default())
    }

    /// Each node's name, and the item and the column of the input that gave it.
    fn nodes(&self) -> Vec<(&str, Option<[usize; 2]>)> {
        self.found.instance().nodes.iter().map(|node| (&*node.name, node.origin)).collect()
    }

    /// The nodes' labels, positions and other columns, as node-link JSON.
    fn node_attributes(&self) -> String {
        Export::new(self.found.instance(), &[]).node_link()
    }

    /// The input's other columns for these links, as JSON.
    fn link_columns(&self, links: Vec<usize>) -> String {
        Export::new(self.found.instance(), &links).other_link_values()
    }

    /// All the network's links.
    fn links(&self) -> Vec<LinkValues> {
        let Instance { network, lacking, .. } = self.found.instance();
        let values = |&Link { ends, cost, reliability, built, .. }: &Link| {
            let reliability = (!lacking.reliabilities).then_some(reliability);
            (ends, (!lacking.costs).then_some(cost), reliability, built)
        };
        network.links().iter().map(values).collect()
    }

    /// The number of the edge that gave each link.
    fn records(&self) -> Vec<Option<u32>> {
        self.found.instance().records.clone()
    }

    /// The numbers of the terminals, unless all the nodes are.
    fn terminals(&self) -> Option<Vec<usize>> {
        self.found.instance().network.model().terminals.clone()
    }

    /// A map, or a frontier's plot.
    fn svg(&self, py: Python) -> PyResult<String> {
        let found = self.found.clone();
        Call::new(py).run(false, move |control| found.file(FileKind::Svg, &control.interrupt))
    }

    /// Writes the file that `out` would.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let found = self.found.clone();
        Call::new(py).run(false, move |control| {
            let output = Output::new(&path, found.kinds(), &[])?;
            let contents = output.contents(&*found, &control.interrupt)?;
            // The caller has had its KeyboardInterrupt, and expects the old file to stand.
            if control.is_interrupted() { Ok(()) } else { Ok(output.write(contents)?) }
        })
    }
}
