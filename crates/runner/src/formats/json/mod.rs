//! JSON: a graph as lists of nodes and links, or a map as GeoJSON.

pub mod geojson;
pub mod node_link;
mod value;

use itertools::Itertools;

pub use value::{Json, standard};

pub fn is_json(text: &str) -> bool {
    // With comments it is still JSON, and is refused as such.
    let lines = text.lines().skip_while(|line| line.starts_with("//"));
    let mut marks = lines.flat_map(str::chars).filter(|letter| !letter.is_whitespace());
    matches!(marks.next_tuple(), Some(('{', '"' | '}') | ('[', '{' | '[' | ']')))
}
