//! From a file to a network: which reader takes it.

use std::path::Path;
use std::sync::Arc;

use netrel_algorithms::{Method, Problem};

use super::guess::model::{self, NodeFile};
use super::guess::table;
use super::table::Sheet;
use super::{decode, foreign, gml, graphml, json, sndlib, tsplib, unpack, workbook, xml};
use crate::error::{Error, Fault};
use crate::instance::draft::Draft;
use crate::instance::pairs::Pairs;
use crate::instance::{Format, Instance, Options, Purpose};
use crate::message::message;
use crate::text::quoted;

/// Reads the network in the file at `path`. A file that could mean two things is refused, with the
/// option that settles it named as the command's flag.
pub fn read(
    path: impl AsRef<Path>,
    options: &Options,
    purpose: Purpose,
) -> Result<Instance, Error> {
    let path = path.as_ref();
    parse(path, &unpack::contents(path, options)?, options, purpose)
}

/// The problem of joining the terminals by `method`, and its network. Where the method can do without
/// the pairs of distant sites, only those are listed that designs up to `target` could use.
pub fn read_problem(
    path: &Path,
    options: &Options,
    target: f64,
    method: &Method,
) -> Result<(Problem, Instance), Error> {
    let mut draft = Draft::new(options, Purpose::Design);
    draft.target = Some(target).filter(|_| method.needs_only_near_links());
    let (instance, unlisted) = build(path, &unpack::contents(path, options)?, draft)?;
    let problem = Problem::connecting(instance.network.clone());
    let problem = problem.map_err(|error| Error::in_file(path, error))?;
    Ok((
        unlisted.into_iter().fold(problem, |it, pairs| it.with_unlisted(Arc::new(pairs))),
        instance,
    ))
}

/// The network with its costs and reliabilities, or without either if the file has none.
#[cfg(feature = "python")]
pub fn inspect(path: &Path, options: &Options) -> Result<Instance, Error> {
    let mut draft = Draft::new(options, Purpose::Design);
    draft.lacking = Some(Default::default());
    Ok(build(path, &unpack::contents(path, options)?, draft)?.0)
}

pub fn parse(
    path: &Path,
    bytes: &[u8],
    options: &Options,
    purpose: Purpose,
) -> Result<Instance, Error> {
    Ok(build(path, bytes, Draft::new(options, purpose))?.0)
}

pub fn build(
    path: &Path,
    bytes: &[u8],
    mut draft: Draft,
) -> Result<(Instance, Option<Pairs>), Error> {
    let options = draft.options;
    options.check().map_err(|rule| Error::in_file(path, rule))?;
    let bytes = unpack::gunzip(bytes).map_err(|it| Error::in_file(path, it))?;
    if workbook::is_workbook(&bytes) {
        let (sheets, places) =
            workbook::open(&bytes, options).map_err(|it| Error::in_file(path, it))?;
        let filled = workbook::read(sheets, &mut draft);
        return conclude(draft, filled, |fault| places.locate(fault, path));
    }
    let (text, note) = decode::decode(&bytes, options.encoding.as_deref())
        .map_err(|it| Error::in_file(path, it))?;
    draft.notes.extend(note.map(Fault::overall));
    let filled = fill(&mut draft, &text);
    conclude(draft, filled, |fault| decode::in_text(fault, path, &text))
}

fn conclude(
    mut draft: Draft,
    filled: Result<(), Fault>,
    locate: impl Fn(Fault) -> Error,
) -> Result<(Instance, Option<Pairs>), Error> {
    let located = &locate;
    filled.map_err(located)?;
    let (node_file, mut side_notes) = (draft.options.node_file.as_ref(), Vec::new());
    let node_file = node_file.map(|path| NodeFile::read(path, &mut draft, &mut side_notes));
    let node_file = node_file.transpose()?.unwrap_or_default();
    let network = draft.finish().map_err(located)?;
    let (model, risk_groups) = model::assemble(&draft, &network, node_file, &mut side_notes)?;
    let network = network.with_model(model).map_err(Error::bad_input)?;
    let notes = draft.notes.drain(..).map(|it| locate(it).to_string()).chain(side_notes).collect();
    let Draft { nodes, geometry, unlisted, lacking, end_columns, .. } = draft;
    let lacking = lacking.unwrap_or_default();
    Ok((Instance { network, nodes, geometry, risk_groups, notes, lacking, end_columns }, unlisted))
}

fn fill(draft: &mut Draft, text: &str) -> Result<(), Fault> {
    if text.trim().is_empty() {
        return Err(Fault::overall(
            "the file is empty; it needs a line for each link, such as `a,b,12`",
        ));
    }
    let format = match draft.options.format {
        None => recognise(text)?,
        given => given,
    };
    match format {
        Some(Format::Json) => json::read(text, draft),
        Some(Format::Gml) => gml::read(text, draft),
        Some(Format::Tsplib) => tsplib::read(text, draft),
        Some(Format::Sndlib) if !xml::is_xml(text) => sndlib::read_native(text, draft),
        Some(Format::Sndlib | Format::Graphml) => {
            let document = xml::parse(text)?;
            let root = document.root_element();
            match root.tag_name().name() {
                "graphml" => graphml::read(root, draft),
                "network" => sndlib::read_xml(root, draft),
                other => Err(not_read(&match other {
                    "gexf" | "kml" | "html" | "gxl" => other.to_uppercase(),
                    "osm" => "OpenStreetMap's XML".into(),
                    _ => format!("XML that holds {}", quoted(&format!("<{other}>"))),
                })),
            }
        }
        Some(Format::Edges | Format::Matrix) | None => {
            table::read(Sheet::split(text, draft.options.delimiter)?, None, draft)
        }
    }
}

/// `None` for a table, which takes a closer look to tell an edge list from a matrix.
fn recognise(text: &str) -> Result<Option<Format>, Fault> {
    // Below this header, which netrel writes, a name cannot pass for another format's mark.
    if ["source,target", r#""source","target""#].iter().any(|header| text.starts_with(header)) {
        return Ok(None);
    }
    let formats = [
        (Format::Graphml, xml::is_xml as fn(&str) -> bool),
        (Format::Json, json::is_json),
        (Format::Sndlib, sndlib::is_native),
        (Format::Tsplib, tsplib::is_tsplib),
        (Format::Gml, gml::is_gml),
    ];
    let format = formats.into_iter().find_map(|(format, is)| is(text).then_some(format));
    foreign::text(text).map_or(Ok(format), |other| Err(not_read(other)))
}

fn not_read(format: &str) -> Fault {
    Fault::overall(message!(
        "this looks like {}, which netrel does not read; export it as GraphML or an edge list, or \
         say --format=edges if it is one",
        format
    ))
}
