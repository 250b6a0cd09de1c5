//! SNDlib's native and XML formats.

use super::guess::names::Role;
use super::lines::lines;
use super::xml::{self, children, descend};
use crate::error::Fault;
use crate::instance::draft::{Draft, DraftLink, Listing};
use crate::instance::{Geometry, Node};
use crate::message::message;
use crate::number::Decimal;
use crate::text::quoted;

const COST_NOTE: &str = "a new link costs its setup cost plus its first module";

/// A link's figures, as text. Those that are left out are 0.
struct Figures<'a> {
    installed_capacity: Option<&'a str>,
    installed_cost: Option<&'a str>,
    setup_cost: Option<&'a str>,
    first_module_cost: Option<&'a str>,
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

pub fn read_native(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    draft.refuse_chosen_columns("an SNDlib file")?;
    let mut section = None;
    for (offset, line) in lines(text) {
        let line = line.split('#').next().unwrap_or_default().trim_end();
        let spaced = line.replace('(', " ( ").replace(')', " ) ");
        let words: Vec<_> = spaced.split_whitespace().collect();
        match (section, &words[..]) {
            (_, []) => {}
            (Some((_, "NODES" | "LINKS")), [")"]) => section = None,
            (Some((_, "NODES")), [name, lists @ ..]) if are_empty(lists) => {
                declare(draft, offset, name, None)?
            }
            (Some((_, "NODES")), [name, "(", x, y, ")", lists @ ..]) if are_empty(lists) => {
                declare(draft, offset, name, Some([x.trim_end_matches(','), y]))?
            }
            (
                Some((_, "LINKS")),
                [_, "(", source, target, ")", capacity, cost, _, setup, "(", modules @ .., ")"],
            ) if modules.len() % 2 == 0 => {
                let figures = Figures {
                    installed_capacity: Some(capacity),
                    installed_cost: Some(cost),
                    setup_cost: Some(setup),
                    first_module_cost: modules.get(1).copied(),
                };
                add_link(draft, offset, [source, target], figures)?;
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
    if !draft.options.all_pairs && draft.links.is_empty() {
        return Err(Fault::overall(message!(
            "the SNDlib file has no links; give a network, not a model or a solution, or say \
                 --all-pairs"
        )));
    }
    draft.geometry = Geometry::fitting(draft.nodes.iter().filter_map(|node| node.position));
    note_costs(draft);
    Ok(())
}

/// The example in SNDlib's own description of its format follows a node with empty lists.
fn are_empty(lists: &[&str]) -> bool {
    lists.chunks(2).all(|list| list == ["(", ")"])
}

pub fn read_xml(root: roxmltree::Node, draft: &mut Draft) -> Result<(), Fault> {
    draft.refuse_chosen_columns("an SNDlib file")?;
    let section = |name| {
        descend(root, &["networkStructure", name]).ok_or_else(|| {
            xml::fault(root, format!("the network has no <{name}> in a <networkStructure>"))
        })
    };
    let text = |parent, path: &[&'static str]| descend(parent, path).map(xml::text);
    let nodes = section("nodes")?;
    draft.geometry = if nodes.attribute("coordinatesType") == Some("geographical") {
        Geometry::Globe
    } else {
        Geometry::Plane
    };
    for node in children(nodes, "node") {
        let name = node
            .attribute("id")
            .ok_or_else(|| xml::fault(node, "this node has no id; give it one"))?;
        let (x, y) = (text(node, &["coordinates", "x"]), text(node, &["coordinates", "y"]));
        declare(
            draft,
            node.range().start,
            name.trim(),
            x.as_deref().zip(y.as_deref()).map(Into::into),
        )?;
    }
    for link in children(section("links")?, "link") {
        let end = |name| {
            text(link, &[name])
                .ok_or_else(|| xml::fault(link, format!("this link has no <{name}>; give it one")))
        };
        let [capacity, cost, setup, module] = [
            &["preInstalledModule", "capacity"][..],
            &["preInstalledModule", "cost"],
            &["setupCost"],
            &["additionalModules", "addModule", "cost"],
        ]
        .map(|path| text(link, path));
        let figures = Figures {
            installed_capacity: capacity.as_deref(),
            installed_cost: cost.as_deref(),
            setup_cost: setup.as_deref(),
            first_module_cost: module.as_deref(),
        };
        add_link(draft, link.range().start, [&end("source")?, &end("target")?], figures)?;
    }
    note_costs(draft);
    Ok(())
}

fn note_costs(draft: &mut Draft) {
    if draft.reads(Role::Cost) {
        draft.notes.push(Fault::overall(COST_NOTE));
    }
    if draft.links.iter().any(|link| link.built) {
        draft.notes.push(Fault::overall(message!(
            "links with pre-installed capacity are built; --ignore-built designs afresh"
        )));
    }
}

fn declare(
    draft: &mut Draft,
    offset: usize,
    name: &str,
    coordinates: Option<[&str; 2]>,
) -> Result<(), Fault> {
    let number = |text| {
        Decimal::Point.parse(text).ok_or_else(|| {
            Fault::at(offset, format!("a coordinate is {}; it must be a number", quoted(text)))
        })
    };
    let position =
        coordinates.map(|[x, y]| Ok::<_, Fault>([number(x)?, number(y)?])).transpose()?;
    draft.declare(offset, Node { name: name.to_owned(), label: None, position }).map(drop)
}

fn add_link(
    draft: &mut Draft,
    offset: usize,
    [source, target]: [&str; 2],
    figures: Figures,
) -> Result<(), Fault> {
    let ends = [draft.declared(offset, source)?, draft.declared(offset, target)?];
    let capacity = figures.installed_capacity.filter(|_| draft.reads(Role::Built)).unwrap_or("0");
    let capacity = Decimal::Point.parse(capacity).ok_or_else(|| {
        let cause = format!("the capacity is {}; it must be a number", quoted(capacity));
        Fault::at(offset, cause)
    })?;
    let built = capacity > 0.0;
    let costs = if built {
        [figures.installed_cost, None]
    } else {
        [figures.setup_cost, figures.first_module_cost]
    };
    let cost: Result<f64, _> =
        costs.into_iter().flatten().map(|text| Decimal::Point.cost(text)).sum();
    let cost = cost.map_err(|message| Fault::at(offset, message))?;
    let link = DraftLink::new(offset, ends, Listing::OnceOrAllTwice);
    draft.add(DraftLink { cost: draft.reads(Role::Cost).then_some(cost), built, ..link })
}
