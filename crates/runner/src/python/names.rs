//! Names for a graph's nodes, which may be any Python values. The names serve messages, pages and
//! files. An answer gets its nodes back by their numbers.

use std::collections::HashSet;

use itertools::Itertools;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyString};
use unicode_normalization::UnicodeNormalization;

use crate::text::for_spreadsheet;

/// Each node's name, by the node.
pub struct Names<'py>(Bound<'py, PyDict>);

impl<'py> Names<'py> {
    /// A node gets its own text, with a number in front if that is taken. A study's stored instances
    /// hold these names, so the rule must not change.
    pub fn new(py: Python<'py>, nodes: impl Iterator<Item = Bound<'py, PyAny>>) -> PyResult<Self> {
        let (names, mut taken) = (PyDict::new(py), HashSet::new());
        // Text goes first, so that it keeps its own name.
        for node in nodes.sorted_by_key(|node| !node.is_instance_of::<PyString>()) {
            let mut name = tidy(&node)?;
            while taken.contains(&name) || changes_in_a_table(&name) {
                name = format!("[{}] {name}", taken.len()).trim_end().to_owned();
            }
            names.set_item(node, &name)?;
            taken.insert(name);
        }
        Ok(Self(names))
    }

    pub fn of(&self, node: &Bound<PyAny>) -> Option<String> {
        Some(self.0.get_item(node).ok()??.to_string())
    }

    /// How an option or a table's cell refers to the node. An unknown node is left for the reader to
    /// find by its text, or to refuse.
    pub fn reference(&self, node: &Bound<PyAny>) -> String {
        self.of(node).map_or_else(|| node.to_string(), |name| for_spreadsheet(&name))
    }
}

fn tidy(node: &Bound<PyAny>) -> PyResult<String> {
    let mut text = node.str()?.into_any();
    if !text.call_method0("isprintable")?.is_truthy()? {
        let printable = |letter: PyResult<Bound<PyAny>>| {
            let letter = letter?;
            Ok(if letter.call_method0("isprintable")?.is_truthy()? {
                letter.to_string()
            } else {
                " ".into()
            })
        };
        let letters: PyResult<String> = text.try_iter()?.map(printable).collect();
        text = PyString::new(node.py(), &letters?).into_any();
    }
    let text = text.to_string();
    let whole = text.strip_suffix(".0").filter(|_| node.is_instance_of::<PyFloat>());
    Ok(whole.unwrap_or(&text).split_whitespace().join(" ").nfc().collect())
}

/// A design's CSV file would give back `1.0` as `1`, and `'=a` as `=a`.
fn changes_in_a_table(name: &str) -> bool {
    let unsigned = name.strip_prefix(['-', '+']).unwrap_or(name);
    let is_whole = unsigned.split_once(['.', ',']).is_some_and(|(digits, zeros)| {
        !digits.is_empty()
            && digits.chars().all(char::is_numeric)
            && zeros.bytes().all(|it| it == b'0')
    });
    is_whole || name.is_empty() || name.starts_with('\'')
}
