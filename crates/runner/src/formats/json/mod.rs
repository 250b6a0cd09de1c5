//! JSON: a graph as lists of nodes and links, or a map as GeoJSON.

mod features;
mod geojson;
mod index;
mod junctions;
mod node_link;
mod value;

use itertools::Itertools;

use super::Options;
use super::builder::Builder;
use super::element::{Element, names_in};
use super::ends;
use crate::error::Fault;
use value::Json;

pub(super) fn is_json(text: &str) -> bool {
    // With comments it is still JSON, and is refused as such.
    let lines = text.lines().skip_while(|line| line.starts_with("//"));
    let mut marks = lines.flat_map(str::chars).filter(|letter| !letter.is_whitespace());
    matches!(marks.next_tuple(), Some(('{', '"' | '}') | ('[', '{' | '[' | ']')))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let text = value::standard(text)?;
    let root = Json::parse(&text)?;
    let members = root.members();
    if members.get("features").is_some() {
        geojson::read(&members, builder)
    } else {
        node_link::read(root, members, builder)
    }
}

/// The two attributes that are named as the links' ends.
fn end_attributes<'a>(
    links: &[&'a Element<'a>],
    options: &Options,
) -> Result<Option<[&'a str; 2]>, Fault> {
    let names = names_in(links.iter().copied());
    let cells =
        |at: usize| links.iter().map(|link| link.exactly(names[at]).unwrap_or_default()).collect();
    let ends = ends::by_names(&names, &cells, options).map_err(Fault::overall)?;
    Ok(ends.map(|ends| ends.map(|at| names[at])))
}
