//! From a file's bytes to its records. This is the only step that parses text.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::element::Graph;
use super::guess::{names, syntax};
use super::json::geojson::Collection;
use super::json::node_link::NodeLink;
use super::sndlib::{self, Sndlib};
use super::table::Sheet;
use super::tsplib::{self, Tsplib};
use super::workbook::{self, NamedSheet};
use super::{decode, foreign, gml, graphml, json, unpack, xml};
use crate::choice::Choice;
use crate::error::{Error, Fault, line_at};
use crate::instance::Instance;
use crate::instance::{Format, Options};
use crate::message::{Mention, Spot};
use crate::text::quoted;

/// What an input holds, before anything is inferred about its meaning.
#[derive(Clone)]
pub enum Records {
    Table(Sheet),
    Workbook(Vec<NamedSheet>),
    Graph(Graph),
    NodeLink(NodeLink),
    Map(Collection),
    Sndlib(Sndlib),
    Tsplib(Tsplib),
    Instance(Arc<Instance>),
}

/// An input that has been parsed.
#[derive(Clone)]
pub struct Source {
    pub records: Records,
    pub places: Places,
    pub notes: Vec<Fault>,
    pub inferred: Vec<Mention>,
}

/// Tells the user where a record's offset is.
#[derive(Clone)]
pub struct Places {
    /// The file, or the name of the values that a program gave.
    pub path: PathBuf,
    offsets: Arc<Offsets>,
}

enum Offsets {
    InText(String),
    InSheets(Vec<String>),
    OfItems,
}

impl Places {
    /// The length of the input's text, or 0 if it has none.
    pub fn text_bytes(&self) -> usize {
        if let Offsets::InText(text) = &*self.offsets { text.len() } else { 0 }
    }

    pub fn locate(&self, fault: Fault) -> Error {
        fault.locate(&self.path.to_string_lossy(), |offset| match &*self.offsets {
            Offsets::InText(text) => Spot::Line(line_at(text.as_bytes(), offset)),
            Offsets::InSheets(names) => workbook::spot(names, offset),
            Offsets::OfItems => Spot::Item(offset),
        })
    }
}

impl Source {
    /// Records that a program has made. Their offsets count its values.
    pub fn of_values(name: &str, records: Records) -> Self {
        Self::new(Path::new(name), Offsets::OfItems, records)
    }

    fn new(path: &Path, offsets: Offsets, records: Records) -> Self {
        let places = Places { path: path.to_owned(), offsets: Arc::new(offsets) };
        Self { records, places, notes: Vec::new(), inferred: Vec::new() }
    }

    pub fn open(path: &Path, options: &Options) -> Result<Self, Error> {
        Self::parse(path, &unpack::read_bytes(path)?, options)
    }

    /// Opens a file that must be a table. The options of the network's own file do not apply to it.
    pub fn open_table(path: &Path) -> Result<Self, Error> {
        Self::open(path, &Options { format: Some(Format::Edges), ..Options::default() })
    }

    pub fn parse(path: &Path, bytes: &[u8], options: &Options) -> Result<Self, Error> {
        let bytes = unpack::gunzip(bytes).map_err(|cause| Error::in_file(path, cause))?;
        if let Some(refusal) = foreign::map(path, &bytes) {
            return Err(Error::in_file(path, refusal));
        }
        if workbook::is_workbook(&bytes) {
            let sheets = workbook::open(&bytes, options.decimal, names::is_heading);
            let sheets = sheets.map_err(|cause| Error::in_file(path, cause))?;
            let names = sheets.iter().map(|sheet| sheet.name.clone()).collect();
            return Ok(Self::new(path, Offsets::InSheets(names), Records::Workbook(sheets)));
        }
        let decoded = decode::decode(&bytes, options.encoding.as_deref());
        let (text, note) = decoded.map_err(|cause| Error::in_file(path, cause))?;
        let mut inferred = Vec::new();
        let records = parse_text(&text, options, &mut inferred);
        let places = Places { path: path.to_owned(), offsets: Arc::new(Offsets::InText(text)) };
        let records = records.map_err(|fault| places.locate(fault))?;
        Ok(Self {
            records,
            places,
            notes: Vec::from_iter(note.map(|it| Fault::overall(it).warning())),
            inferred,
        })
    }
}

fn parse_text(
    text: &str,
    options: &Options,
    inferred: &mut Vec<Mention>,
) -> Result<Records, Fault> {
    if text.trim().is_empty() {
        return Err(Fault::overall(
            "the file is empty; it needs a line for each link, such as `a,b,12`",
        ));
    }
    let format = options.format.map_or_else(|| syntax::format(text), |given| Ok(Some(given)))?;
    let (format, records) = match format {
        Some(format @ Format::Json) => (format, parse_json(text)?),
        Some(format @ Format::Gml) => (format, Records::Graph(gml::parse(text)?)),
        Some(format @ Format::Tsplib) => (format, Records::Tsplib(tsplib::parse(text)?)),
        Some(format @ Format::Sndlib) if !xml::is_xml(text) => {
            (format, Records::Sndlib(sndlib::parse_native(text)?))
        }
        Some(Format::Sndlib | Format::Graphml) => parse_xml(text)?,
        Some(Format::Edges | Format::Matrix) | None => {
            let delimiter = options.delimiter.unwrap_or_else(|| syntax::delimiter(text));
            inferred.push(Mention::of("delimiter", delimiter.name()));
            return Ok(Records::Table(Sheet::split(text, delimiter)?));
        }
    };
    inferred.push(Mention::of("format", format.name()));
    Ok(records)
}

fn parse_json(text: &str) -> Result<Records, Fault> {
    let text = json::standard(text)?;
    let root = json::Json::parse(&text)?;
    let members = root.members();
    Ok(if members.get(Instance::STORED_FORM_KEY).is_some() {
        Records::Instance(Arc::new(Instance::from_json(&text).map_err(Fault::overall)?))
    } else if members.get("features").is_some() {
        Records::Map(Collection::parse(&members)?)
    } else {
        Records::NodeLink(NodeLink::parse(root, &members)?)
    })
}

fn parse_xml(text: &str) -> Result<(Format, Records), Fault> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    match root.tag_name().name() {
        "graphml" => Ok((Format::Graphml, Records::Graph(graphml::parse(root)?))),
        "network" => Ok((Format::Sndlib, Records::Sndlib(sndlib::parse_xml(root)?))),
        other => Err(syntax::not_read(&match other {
            "gexf" | "html" | "gxl" => other.to_uppercase(),
            "osm" => "OpenStreetMap's XML".into(),
            _ => format!("XML that holds {}", quoted(&format!("<{other}>"))),
        })),
    }
}
