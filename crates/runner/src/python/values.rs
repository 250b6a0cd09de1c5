//! Makes a task's input of a file, a graph or a table, as `_inputs.py` holds them.

use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBool, PyDict, PyFloat, PyInt, PyString};
use unicode_normalization::UnicodeNormalization;

use super::keywords::{self, Keywords};
use super::names::Names;
use crate::error::Error;
use crate::formats::element::{Element, Graph};
use crate::formats::guess::names::holds_nodes;
use crate::formats::input::{Input, SideTables};
use crate::formats::source::{Records, Source};
use crate::formats::table::{Row, Sheet};
use crate::instance::draft::Listing;
use crate::instance::{Attribute, Delimiter, Options, StatedType};

/// A file up to this size is read before anyone could press Ctrl-C.
const SMALL_FILE_BYTES: u64 = 16 << 10;

type Value<'py> = Bound<'py, PyAny>;

/// An input that has been parsed and read.
#[pyclass(frozen, from_py_object, module = "netrel._native")]
#[derive(Clone)]
pub struct ParsedInput(pub Input);

/// A network as Python hands it over.
#[derive(FromPyObject)]
pub struct GivenNetwork<'py> {
    origin: Value<'py>,
    /// How to read it. This may hold other keywords of the call too.
    reading: Bound<'py, PyDict>,
    /// The same network as it was read before, if it was.
    known: Option<ParsedInput>,
    /// Whether it was read with these very keywords.
    is_unchanged: bool,
}

#[derive(FromPyObject)]
struct GivenFile {
    name: PathBuf,
    contents: Option<Vec<u8>>,
}

#[derive(FromPyObject)]
struct GivenGraph<'py> {
    name: String,
    nodes: Bound<'py, PyDict>,
    /// Each edge has its two ends, its key and its attributes.
    edges: Vec<(Value<'py>, Value<'py>, Value<'py>, Bound<'py, PyDict>)>,
    is_directed: bool,
    attributes: Bound<'py, PyDict>,
}

#[derive(FromPyObject)]
struct GivenTable<'py> {
    name: String,
    headings: Vec<Value<'py>>,
    has_header: bool,
    columns: Vec<Vec<Value<'py>>>,
}

/// An input that holds no Python values, so that any thread can open it.
pub struct Unopened {
    /// Whether opening it takes no time to speak of.
    pub is_quick: bool,
    pub open: Box<dyn FnOnce() -> Result<Input, Error> + Send>,
}

impl<'py> GivenNetwork<'py> {
    /// Adds the graphs and tables to `wording`, and the keywords that are not for reading to `others`.
    pub fn prepare(
        self,
        wording: &mut Keywords<'py>,
        others: &Bound<PyDict>,
    ) -> PyResult<Unopened> {
        let Self { origin, reading, known, is_unchanged } = self;
        let known = known.map(|parsed| parsed.0);
        wording.inputs.push((origin.getattr("name")?.to_string(), origin.clone()));
        if let Some(input) = known.as_ref().filter(|_| is_unchanged).cloned() {
            return Ok(Unopened { is_quick: true, open: Box::new(|| Ok(input)) });
        }
        let graph = origin.hasattr("edges")?.then(|| origin.extract::<GivenGraph>()).transpose()?;
        let names = Names::new(origin.py(), graph.iter().flat_map(|graph| graph.nodes.keys()))?;
        let reading = reading.copy()?;
        let (options, tables, names_files) = options_of(&reading, &names, wording)?;
        others.update(reading.as_mapping())?;

        let source = match (known.and_then(|known| known.source_for(&options)), graph) {
            (Some(source), _) => source,
            (None, Some(graph)) => Arc::new(graph.source(&names)?),
            (None, None) if origin.hasattr("columns")? => {
                Arc::new(origin.extract::<GivenTable>()?.source(None)?)
            }
            (None, None) => {
                let file = origin.extract::<GivenFile>()?;
                let is_quick = file.is_small() && !names_files;
                let open = move || Input::new(Arc::new(file.source(&options)?), options, tables);
                return Ok(Unopened { is_quick, open: Box::new(open) });
            }
        };
        Ok(Unopened {
            is_quick: !names_files,
            open: Box::new(|| Input::new(source, options, tables)),
        })
    }
}

/// Takes the options out of `reading`. Also tells whether any side table is still a file to open.
fn options_of<'py>(
    reading: &Bound<'py, PyDict>,
    names: &Names,
    wording: &mut Keywords<'py>,
) -> PyResult<(Options, SideTables, bool)> {
    for keyword in ["terminals", "sources"] {
        if let Some(given) = reading.get_item(keyword)?
            && let Some(nodes) = keywords::items(&given)?
        {
            reading.set_item(keyword, nodes.iter().map(|it| names.reference(it)).collect_vec())?;
        }
    }
    for keyword in ["require", "forbid"] {
        if let Some(given) = reading.get_item(keyword)?
            && let Some(links) = keywords::items(&given)?
        {
            let name = |link: &Bound<PyAny>| match keywords::items(link)? {
                Some(ends) => Ok(ends.iter().map(|end| names.reference(end)).join(",")),
                None => PyResult::Ok(link.to_string()),
            };
            reading.set_item(keyword, links.iter().map(name).collect::<PyResult<Vec<_>>>()?)?;
        }
    }
    let mut names_files = false;
    let mut side_table = |keyword: &str| match reading.get_item(keyword)? {
        Some(table) if table.hasattr("columns")? => {
            wording.inputs.push((keyword.to_owned(), table.clone()));
            reading.set_item(keyword, keyword)?;
            PyResult::Ok(Some(Arc::new(table.extract::<GivenTable>()?.source(Some(names))?)))
        }
        path => {
            names_files |= path.is_some_and(|path| !path.is_none());
            Ok(None)
        }
    };
    let tables = SideTables {
        node_file: side_table("node_file")?,
        risk_groups: side_table("risk_groups")?,
        design: None,
    };
    Ok((keywords::take(reading)?, tables, names_files))
}

impl GivenFile {
    fn is_small(&self) -> bool {
        let on_disk = || self.name.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
        let bytes = self.contents.as_ref().map(|contents| contents.len() as u64).or_else(on_disk);
        bytes.is_some_and(|bytes| bytes <= SMALL_FILE_BYTES)
    }

    fn source(&self, options: &Options) -> Result<Source, Error> {
        match &self.contents {
            Some(contents) => Source::parse(&self.name, contents, options),
            None => Source::open(&self.name, options),
        }
    }
}

impl GivenGraph<'_> {
    /// The offsets count the nodes, and then the edges.
    fn source(&self, names: &Names) -> PyResult<Source> {
        let listing = if self.is_directed { Listing::Arc } else { Listing::Edge };
        let crs = self.attributes.get_item("crs")?.map(|crs| crs.to_string());
        let mut graph = Graph { crs, ..Graph::default() };
        for (offset, (node, attributes)) in self.nodes.iter().enumerate() {
            let (mut element, attributes) = (Element::new(offset), attributes.cast_into()?);
            element.push("id", names.of(&node).unwrap_or_default());
            push_attributes(&attributes, &mut element)?;
            let position = attributes.get_item("pos")?.and_then(|it| it.extract::<[f64; 2]>().ok());
            for (axis, coordinate) in ["x", "y"].into_iter().zip(position.into_iter().flatten()) {
                element.push(axis, coordinate.to_string());
            }
            graph.nodes.push(element);
        }
        for (offset, (source, target, key, attributes)) in (self.nodes.len()..).zip(&self.edges) {
            let mut element = Element::new(offset);
            element.push("source", names.of(source).unwrap_or_default());
            element.push("target", names.of(target).unwrap_or_default());
            push_attributes(attributes, &mut element)?;
            if !key.is_none() && !key.is_exact_instance_of::<PyInt>() {
                element.carry(Attribute::new("key", key.to_string()));
            }
            graph.edges.push((element, listing));
        }
        Ok(Source::of_values(&self.name, Records::Graph(graph)))
    }
}

fn push_attributes(attributes: &Bound<PyDict>, element: &mut Element) -> PyResult<()> {
    for (name, value) in attributes {
        let (name, is_text) = (name.to_string(), value.is_instance_of::<PyString>());
        let Some(text) = scalar(&value)? else { continue };
        if !is_text && text.starts_with('<') {
            element.carry(compound(&name, &value));
        }
        let is_decimal = value.is_instance_of::<PyFloat>().then_some(StatedType::Decimal);
        element.push_typed(name, text, is_text.then_some(StatedType::Text).or(is_decimal));
    }
    Ok(())
}

/// What the written files keep of a value that is no number or text: a shape's well-known text, or JSON.
fn compound(name: &str, value: &Value) -> Attribute {
    if let Ok(shape) = value.getattr("wkt") {
        return Attribute::new(name, shape.to_string());
    }
    let as_json = || {
        let strict = [("allow_nan", false)].into_py_dict(value.py())?;
        value.py().import("json")?.call_method("dumps", (value,), Some(&strict))
    };
    match as_json() {
        Ok(json) => Attribute::new(name, json.to_string()).with_type(Some(StatedType::Json)),
        Err(_) => Attribute::new(name, value.to_string()),
    }
}

impl GivenTable<'_> {
    /// The header has the offset 0, and the rows count from 1. A side table refers to `nodes`.
    fn source(&self, nodes: Option<&Names>) -> PyResult<Source> {
        let mut rows = vec![Vec::new(); 1 + self.columns.first().map_or(0, Vec::len)];
        for (heading, column) in self.headings.iter().zip(&self.columns) {
            let heading = cell(heading, None)?;
            let nodes = nodes.filter(|_| holds_nodes(&heading));
            for (row, value) in rows[1..].iter_mut().zip(column) {
                row.push(cell(value, nodes)?);
            }
            rows[0].extend(self.has_header.then_some(heading));
        }
        let filled =
            rows.into_iter().enumerate().filter(|(_, row)| row.iter().any(|it| !it.is_empty()));
        let rows =
            filled.map(|(offset, cells)| Row { offset, cells, starts_quoted: true }).collect();
        let table = Sheet { delimiter: Some(Delimiter::Comma), ..Sheet::of_workbook(rows) };
        Ok(Source::of_values(&self.name, Records::Table(table)))
    }
}

fn cell(value: &Value, nodes: Option<&Names>) -> PyResult<String> {
    Ok(match nodes {
        _ if scalar(value)?.is_none() => String::new(),
        Some(nodes) => nodes.reference(value).trim().to_owned(),
        None if hours(value)?.is_some() => scalar(value)?.unwrap_or_default(),
        None => value.to_string().trim().lines().join(" ").nfc().collect(),
    })
}

/// Gives `None` for a missing value. A value that is no number or text is shown by its type.
fn scalar(value: &Value) -> PyResult<Option<String>> {
    if value.is_instance_of::<PyString>() || value.is_exact_instance_of::<PyInt>() {
        return Ok(Some(value.to_string()));
    }
    let kind = value.get_type().name()?;
    if value.is_instance_of::<PyBool>() || kind == "bool" || kind == "bool_" {
        return Ok(Some(value.is_truthy()?.to_string()));
    }
    if let Some(hours) = hours(value)? {
        return Ok((!hours.is_nan()).then(|| format!("{hours} h")));
    }
    Ok(match value.extract::<f64>() {
        Ok(number) if kind != "ndarray" => (!number.is_nan()).then(|| number.to_string()),
        _ => {
            (!value.is_none() && kind != "NAType" && kind != "NaTType").then(|| format!("<{kind}>"))
        }
    })
}

/// The hours in a span of time, which must not pass for its count of nanoseconds.
fn hours(value: &Value) -> PyResult<Option<f64>> {
    let kind = value.get_type();
    Ok(match &*kind.name()?.to_string() {
        "timedelta" | "Timedelta" => {
            Some(value.call_method0("total_seconds")?.extract::<f64>()? / 3600.0)
        }
        "timedelta64" => Some(value.div(kind.call1((1, "h"))?)?.extract()?),
        _ => None,
    })
}
