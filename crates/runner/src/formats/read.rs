//! From a file to a network: which reader takes it.

use std::path::Path;

use super::builder::Builder;
use super::{Format, Options, Purpose, Topology, decode, gml, graphml, sndlib, table, tsplib, xml};
use crate::error::{Error, Fault};

/// Reads the network in the file at `path`. A file that could mean two things is refused, with the
/// option that settles it named as the command's flag.
pub fn read(
    path: impl AsRef<Path>,
    options: &Options,
    purpose: Purpose,
) -> Result<Topology, Error> {
    let path = path.as_ref();
    parse(path, &decode::read_bytes(path)?, options, purpose)
}

pub fn parse(
    path: &Path,
    bytes: &[u8],
    options: &Options,
    purpose: Purpose,
) -> Result<Topology, Error> {
    let (text, note) = decode::decode(bytes, options.encoding.as_deref())
        .map_err(|problem| Error::in_file(path, problem))?;
    let mut builder = Builder::new(options, purpose);
    builder.notes.extend(note.map(Fault::overall));
    let network = fill(&mut builder, &text).and_then(|()| builder.finish());
    let network = network.map_err(|fault| Error::BadInput(fault.locate(path, &text)))?;
    let notes = builder.notes.iter().map(|note| note.locate(path, &text)).collect();
    Ok(Topology { network, nodes: builder.nodes, geometry: builder.geometry, notes })
}

fn fill(builder: &mut Builder, text: &str) -> Result<(), Fault> {
    if text.trim().is_empty() {
        return Err(Fault::overall(
            "the file is empty; it needs a line for each link, such as `a,b,12`",
        ));
    }
    if let Some(other) = foreign_format(text).filter(|_| builder.options.format.is_none()) {
        return Err(Fault::overall(format!(
            "this looks like {other}, which netrel does not read; export it as GraphML, GML or an \
             edge list"
        )));
    }
    match builder.options.format.or_else(|| recognise(text)) {
        Some(Format::Gml) => gml::read(text, builder),
        Some(Format::Tsplib) => tsplib::read(text, builder),
        Some(Format::Sndlib) if !xml::is_xml(text) => sndlib::read_native(text, builder),
        Some(Format::Sndlib | Format::Graphml) => {
            let document = xml::parse(text)?;
            let root = document.root_element();
            match root.tag_name().name() {
                "graphml" => graphml::read(root, builder),
                "network" => sndlib::read_xml(root, builder),
                other => Err(xml::fault(
                    root,
                    format!("the XML holds <{other}>; GraphML has <graphml>, and SNDlib <network>"),
                )),
            }
        }
        Some(Format::Edges | Format::Matrix) | None => table::read(text, builder),
    }
}

/// `None` for a table, which takes a closer look to tell an edge list from a matrix.
fn recognise(text: &str) -> Option<Format> {
    if xml::is_xml(text) {
        Some(Format::Graphml)
    } else if sndlib::is_native(text) {
        Some(Format::Sndlib)
    } else if tsplib::is_tsplib(text) {
        Some(Format::Tsplib)
    } else {
        gml::is_gml(text).then_some(Format::Gml)
    }
}

fn foreign_format(text: &str) -> Option<&'static str> {
    let start: String = text.trim_start().chars().take(60).flat_map(char::to_lowercase).collect();
    let first_line = start.lines().next().unwrap_or_default();
    let is_dot = ["graph", "digraph", "strict"].iter().any(|word| first_line.starts_with(word))
        && first_line.contains('{');
    let is_json =
        ["{\"", "{\n", "[{", "[[", "[\n"].iter().any(|opening| start.starts_with(opening));
    [(is_json, "JSON"), (is_dot, "Graphviz"), (start.starts_with("*vertices"), "Pajek")]
        .into_iter()
        .find_map(|(is, name)| is.then_some(name))
}
