//! JSON: a graph as lists of nodes and links, or a map as GeoJSON.

pub mod features;
mod node_link;
pub mod value;

use itertools::Itertools;

use super::element::{Element, names_in};
use super::guess::{ends, map};
use crate::error::Fault;
use crate::instance::Options;
use crate::instance::draft::Draft;
use value::Json;

pub fn is_json(text: &str) -> bool {
    // With comments it is still JSON, and is refused as such.
    let lines = text.lines().skip_while(|line| line.starts_with("//"));
    let mut marks = lines.flat_map(str::chars).filter(|letter| !letter.is_whitespace());
    matches!(marks.next_tuple(), Some(('{', '"' | '}') | ('[', '{' | '[' | ']')))
}

pub fn read(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let text = value::standard(text)?;
    let root = Json::parse(&text)?;
    let members = root.members();
    if members.get("features").is_some() {
        map::read(&members, draft)
    } else {
        node_link::read(root, members, draft)
    }
}

/// The two attributes that are named as the links' ends.
pub fn end_attributes<'a>(
    links: &[&'a Element<'a>],
    options: &Options,
) -> Result<Option<[&'a str; 2]>, Fault> {
    let names = names_in(links.iter().copied());
    let cells =
        |at: usize| links.iter().map(|link| link.exactly(names[at]).unwrap_or_default()).collect();
    let ends = ends::by_names(&names, &cells, options).map_err(Fault::overall)?;
    Ok(ends.map(|ends| ends.map(|at| names[at])))
}
