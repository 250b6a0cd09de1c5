//! From a file to a network: which reader takes it.

use std::path::Path;
use std::sync::Arc;

use netrel_algorithms::{Method, Problem};

use super::builder::Builder;
use super::model::{self, NodeFile};
use super::pairs::Pairs;
use super::{
    Format, Options, Purpose, Topology, decode, foreign, gml, graphml, json, sndlib, table, tsplib,
    unpack, workbook, xml,
};
use crate::error::{Error, Fault};
use crate::text::quoted;

/// Reads the network in the file at `path`. A file that could mean two things is refused, with the
/// option that settles it named as the command's flag.
pub fn read(
    path: impl AsRef<Path>,
    options: &Options,
    purpose: Purpose,
) -> Result<Topology, Error> {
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
) -> Result<(Problem, Topology), Error> {
    let mut builder = Builder::new(options, Purpose::Design);
    builder.target = Some(target).filter(|_| method.needs_only_near_links());
    let (topology, unlisted) = build(path, &unpack::contents(path, options)?, builder)?;
    let problem = Problem::connecting(topology.network.clone());
    let problem = problem.map_err(|error| Error::in_file(path, error))?;
    Ok((
        unlisted.into_iter().fold(problem, |it, pairs| it.with_unlisted(Arc::new(pairs))),
        topology,
    ))
}

/// The network with its costs and reliabilities, or without either if the file has none.
#[cfg(feature = "python")]
pub fn inspect(path: &Path, options: &Options) -> Result<Topology, Error> {
    let mut builder = Builder::new(options, Purpose::Design);
    builder.lacking = Some(Default::default());
    Ok(build(path, &unpack::contents(path, options)?, builder)?.0)
}

pub fn parse(
    path: &Path,
    bytes: &[u8],
    options: &Options,
    purpose: Purpose,
) -> Result<Topology, Error> {
    Ok(build(path, bytes, Builder::new(options, purpose))?.0)
}

pub(super) fn build(
    path: &Path,
    bytes: &[u8],
    mut builder: Builder,
) -> Result<(Topology, Option<Pairs>), Error> {
    let (options, in_file) = (builder.options, |problem| Error::in_file(path, problem));
    options.check().map_err(|rule| Error::in_file(path, rule))?;
    let bytes = unpack::gunzip(bytes).map_err(in_file)?;
    if workbook::is_workbook(&bytes) {
        let (sheets, places) = workbook::open(&bytes, options).map_err(in_file)?;
        let filled = workbook::read(sheets, &mut builder);
        return conclude(builder, filled, |fault| places.locate(fault, path));
    }
    let (text, note) = decode::decode(&bytes, options.encoding.as_deref()).map_err(in_file)?;
    builder.notes.extend(note.map(Fault::overall));
    let filled = fill(&mut builder, &text);
    conclude(builder, filled, |fault| fault.locate(path, &text))
}

fn conclude(
    mut builder: Builder,
    filled: Result<(), Fault>,
    locate: impl Fn(&Fault) -> String,
) -> Result<(Topology, Option<Pairs>), Error> {
    let located = |fault| Error::BadInput(locate(&fault));
    filled.map_err(located)?;
    let (node_file, mut side_notes) = (builder.options.node_file.as_ref(), Vec::new());
    let node_file = node_file.map(|path| NodeFile::read(path, &mut builder, &mut side_notes));
    let node_file = node_file.transpose()?.unwrap_or_default();
    let network = builder.finish().map_err(located)?;
    let (model, risk_groups) = model::assemble(&builder, &network, node_file, &mut side_notes)?;
    let network = network.with_model(model).map_err(Error::bad_input)?;
    let notes = builder.notes.iter().map(&locate).chain(side_notes).collect();
    let Builder { nodes, geometry, unlisted, lacking, end_columns, .. } = builder;
    let lacking = lacking.unwrap_or_default();
    Ok((Topology { network, nodes, geometry, risk_groups, notes, lacking, end_columns }, unlisted))
}

fn fill(builder: &mut Builder, text: &str) -> Result<(), Fault> {
    if text.trim().is_empty() {
        return Err(Fault::overall(
            "the file is empty; it needs a line for each link, such as `a,b,12`",
        ));
    }
    let format = match builder.options.format {
        None => recognise(text)?,
        given => given,
    };
    match format {
        Some(Format::Json) => json::read(text, builder),
        Some(Format::Gml) => gml::read(text, builder),
        Some(Format::Tsplib) => tsplib::read(text, builder),
        Some(Format::Sndlib) if !xml::is_xml(text) => sndlib::read_native(text, builder),
        Some(Format::Sndlib | Format::Graphml) => {
            let document = xml::parse(text)?;
            let root = document.root_element();
            match root.tag_name().name() {
                "graphml" => graphml::read(root, builder),
                "network" => sndlib::read_xml(root, builder),
                other => Err(not_read(&match other {
                    "gexf" | "kml" | "html" | "gxl" => other.to_uppercase(),
                    "osm" => "OpenStreetMap's XML".into(),
                    _ => format!("XML that holds {}", quoted(&format!("<{other}>"))),
                })),
            }
        }
        Some(Format::Edges | Format::Matrix) | None => {
            table::read(table::Sheet::split(text, builder.options.delimiter)?, None, builder)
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
    Fault::overall(format!(
        "this looks like {format}, which netrel does not read; export it as GraphML or an edge \
         list, or say --format edges if it is one"
    ))
}
