//! SNDlib's native and XML formats.

use super::lines::lines;
use super::xml::{self, children, descend};
use crate::error::Fault;
use crate::instance::{Geometry, Node};
use crate::number::Decimal;
use crate::text::quoted;

#[derive(Clone, Default)]
pub struct Sndlib {
    /// Each node, after its offset.
    pub nodes: Vec<(usize, Node)>,
    pub links: Vec<SndlibLink>,
    /// Only the XML format says what its coordinates mean.
    pub geometry: Option<Geometry>,
}

/// A link's figures, as text. Those that are left out are 0.
#[derive(Clone)]
pub struct SndlibLink {
    pub offset: usize,
    pub id: String,
    pub ends: [String; 2],
    pub installed_capacity: Option<String>,
    pub installed_cost: Option<String>,
    pub setup_cost: Option<String>,
    pub first_module_cost: Option<String>,
}

pub fn is_native(text: &str) -> bool {
    text.trim_start().starts_with("?SNDlib")
        || lines(text).take(200).any(|(_, line)| opened_section(line) == Some("NODES"))
}

/// The name in a line such as `NODES (`.
fn opened_section(line: &str) -> Option<&str> {
    line.strip_suffix('(')
        .map(str::trim_end)
        .filter(|name| name.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_'))
}

pub fn parse_native(text: &str) -> Result<Sndlib, Fault> {
    let (mut network, mut section) = (Sndlib::default(), None);
    for (offset, line) in lines(text) {
        let line = line.split('#').next().unwrap_or_default().trim_end();
        let spaced = line.replace('(', " ( ").replace(')', " ) ");
        let words: Vec<_> = spaced.split_whitespace().collect();
        match (section, &words[..]) {
            (_, []) => {}
            (Some((_, "NODES" | "LINKS")), [")"]) => section = None,
            (Some((_, "NODES")), [name, lists @ ..]) if are_empty(lists) => {
                network.nodes.push(node(offset, name, None)?)
            }
            (Some((_, "NODES")), [name, "(", x, y, ")", lists @ ..]) if are_empty(lists) => {
                network.nodes.push(node(offset, name, Some([x.trim_end_matches(','), y]))?)
            }
            (
                Some((_, "LINKS")),
                [id, "(", source, target, ")", capacity, cost, _, setup, "(", modules @ .., ")"],
            ) if modules.len() % 2 == 0 => {
                let text = |word: &&str| (*word).to_owned();
                network.links.push(SndlibLink {
                    offset,
                    id: text(id),
                    ends: [source, target].map(text),
                    installed_capacity: Some(text(capacity)),
                    installed_cost: Some(text(cost)),
                    setup_cost: Some(text(setup)),
                    first_module_cost: modules.get(1).map(text),
                });
            }
            (Some((_, name)), _) => {
                let form = if name == "NODES" {
                    "name ( x y )"
                } else {
                    "id ( source target ) 0 0 0 setup ( capacity cost ... )"
                };
                return Err(Fault::at(
                    offset,
                    format!("{} is not of the form `{form}`", quoted(line)),
                ));
            }
            (None, [name @ ("NODES" | "LINKS"), "(", first, ..]) if *first != ")" => {
                let cause = format!("{name} ( is followed by {}; start a new line", quoted(first));
                return Err(Fault::at(offset, cause));
            }
            (None, _) => {
                section = opened_section(line)
                    .filter(|name| ["NODES", "LINKS"].contains(name))
                    .map(|name| (offset, name))
            }
        }
    }
    if let Some((offset, name)) = section {
        return Err(Fault::at(
            offset,
            format!("the {name} section is never closed; the file may be cut short"),
        ));
    }
    Ok(network)
}

/// The example in SNDlib's own description of its format follows a node with empty lists.
fn are_empty(lists: &[&str]) -> bool {
    lists.chunks(2).all(|list| list == ["(", ")"])
}

pub fn parse_xml(root: roxmltree::Node) -> Result<Sndlib, Fault> {
    let section = |name| {
        descend(root, &["networkStructure", name]).ok_or_else(|| {
            xml::fault(root, format!("the network has no <{name}> in a <networkStructure>"))
        })
    };
    let text = |parent, path: &[&'static str]| descend(parent, path).map(xml::text);
    let nodes = section("nodes")?;
    let is_geographical = nodes.attribute("coordinatesType") == Some("geographical");
    let geometry = Some(if is_geographical { Geometry::Globe } else { Geometry::Plane });
    let mut network = Sndlib { geometry, ..Sndlib::default() };
    for node in children(nodes, "node") {
        let name = node
            .attribute("id")
            .ok_or_else(|| xml::fault(node, "this node has no id; give it one"))?;
        let (x, y) = (text(node, &["coordinates", "x"]), text(node, &["coordinates", "y"]));
        let coordinates = x.as_deref().zip(y.as_deref()).map(Into::into);
        network.nodes.push(self::node(node.range().start, name.trim(), coordinates)?);
    }
    for link in children(section("links")?, "link") {
        let end = |name| {
            text(link, &[name])
                .ok_or_else(|| xml::fault(link, format!("this link has no <{name}>; give it one")))
        };
        network.links.push(SndlibLink {
            offset: link.range().start,
            id: link.attribute("id").unwrap_or_default().to_owned(),
            ends: [end("source")?, end("target")?],
            installed_capacity: text(link, &["preInstalledModule", "capacity"]),
            installed_cost: text(link, &["preInstalledModule", "cost"]),
            setup_cost: text(link, &["setupCost"]),
            first_module_cost: text(link, &["additionalModules", "addModule", "cost"]),
        });
    }
    Ok(network)
}

fn node(offset: usize, name: &str, coordinates: Option<[&str; 2]>) -> Result<(usize, Node), Fault> {
    let number = |text| {
        Decimal::Point.parse(text).ok_or_else(|| {
            Fault::at(offset, format!("a coordinate is {}; it must be a number", quoted(text)))
        })
    };
    let position =
        coordinates.map(|[x, y]| Ok::<_, Fault>([number(x)?, number(y)?])).transpose()?;
    Ok((offset, Node { position, ..Node::called(name) }))
}
