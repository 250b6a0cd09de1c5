//! Nodes from their attributes: which one is the name, and which are coordinates.

use std::collections::HashSet;

use itertools::Itertools;

use super::availability::kilometres_in;
use super::names::{
    axes_among, failure_figures, is_node_name, is_plainest_node_name, terminal_marks,
};
use crate::error::Fault;
use crate::formats::element::{Element, names_in};
use crate::instance::draft::Draft;
use crate::instance::{Geometry, Node};
use crate::message::{Message, message};
use crate::number::Decimal;
use crate::text::{quoted, some_of};

pub struct NodeList<'a> {
    pub nodes: &'a [Element],
    /// The attribute that names them.
    pub key: &'a str,
    pub decimal: Decimal,
}

impl NodeList<'_> {
    pub fn declare(&self, draft: &mut Draft) -> Result<(), Fault> {
        let names = names_in(self.nodes);
        let is_given = |geometry: &Geometry| {
            let axes = axes_among(&names, *geometry);
            self.nodes.iter().any(|node| matches!(self.position(node, &axes), Ok(Some(_))))
        };
        let preferred = draft.options.coordinates.into_iter().chain([Geometry::Globe]);
        draft.geometry = preferred.into_iter().find(is_given).unwrap_or(Geometry::Plane);
        let axes = axes_among(&names, draft.geometry);
        draft.units.kilometres_per_coordinate =
            axes[0].first().and_then(|name| kilometres_in(name));
        for node in self.nodes {
            let name = node.require("node", self.key)?.to_owned();
            let labels =
                ["label", "name"].into_iter().filter(|it| !it.eq_ignore_ascii_case(self.key));
            let (label_key, label) =
                labels.into_iter().find_map(|it| Some((it, node.get(it)?))).unzip();
            let label = label.filter(|label| !label.is_empty()).map(str::to_owned);
            let position = self.position(node, &axes)?;
            let used = [&[self.key][..], label_key.as_slice(), &axes[0], &axes[1]].concat();
            let (attributes, origin) = (node.others(&used), Some([node.offset, 0]));
            draft.declare(node.offset, Node { name, label, position, attributes, origin })?;
        }
        Ok(())
    }

    fn position(&self, node: &Element, axes: &[Vec<&str>; 2]) -> Result<Option<[f64; 2]>, Fault> {
        let [x, y] = axes.each_ref().map(|names| {
            let given = names.iter().find_map(|name| Some((name, node.exactly(name)?)));
            let is_missing = |text: &str| ["", "nan", "na"].contains(&&*text.to_lowercase());
            given.filter(|(_, text)| !is_missing(text)).map(|(name, text)| {
                self.decimal.parse(text).ok_or_else(|| {
                    let (name, text) = (quoted(name), quoted(text));
                    Fault::at(node.offset, format!("{name} is {text}; it must be a number"))
                })
            })
        });
        Ok(x.transpose()?.zip(y.transpose()?).map(Into::into))
    }
}

/// The nodes' own reliabilities and marks count only if a flag asks for them, which may surprise.
pub fn note_failure_model(
    names: &[&str],
    offset: Option<usize>,
    remedy: Message,
    draft: &mut Draft,
) {
    let unused = [failure_figures(names), terminal_marks(names)].concat();
    if !unused.is_empty() && draft.options.node_file.is_none() {
        let unused = some_of(unused.into_iter().map(|column| names[column]));
        let note = message!("passed over the nodes' {}; {}, to use them", unused, remedy);
        draft.notes.push(Fault { offset, ..Fault::overall(note) });
    }
}

/// The attribute that tells the nodes apart, among those whose names say that they might.
pub fn distinct_key(nodes: &[Element]) -> Option<&str> {
    let is_distinct = |name: &&str| {
        let values = nodes.iter().filter_map(|node| node.exactly(name));
        values.filter(|value| !value.is_empty()).unique().count() == nodes.len()
    };
    let names = names_in(nodes).into_iter().filter(|name| is_node_name(name));
    names.sorted_by_key(|name| !is_plainest_node_name(name)).find(is_distinct)
}

/// The attribute by which links refer to the nodes: the one that holds most of their `ends`.
pub fn key_of_ends<'a>(
    nodes: impl IntoIterator<Item = &'a Element> + Clone,
    ends: &HashSet<&str>,
) -> Result<Option<&'a str>, String> {
    let attributes = nodes.clone().into_iter().flat_map(Element::attributes);
    let held = attributes.filter(|(_, value)| ends.contains(value)).unique().counts_by(|it| it.0);
    let names = names_in(nodes.clone()).into_iter().filter(|name| held.contains_key(name));
    // A column without a name is the index that pandas writes.
    let may_be_key = |name: &str| name.is_empty() || (is_node_name(name) && name != "label");
    let best = names.max_set_by_key(|name| (held[name], may_be_key(name)));
    let Some((&first, others)) = best.split_first() else { return Ok(None) };
    let differs = |other: &&&str| {
        nodes.clone().into_iter().any(|node| node.exactly(first) != node.exactly(other))
    };
    match others.iter().find(differs) {
        None => Ok(Some(first)),
        Some(other) => Err(format!(
            "the links could refer to the nodes by {} or by {}; remove the one that they do not use",
            quoted(first),
            quoted(other)
        )),
    }
}
