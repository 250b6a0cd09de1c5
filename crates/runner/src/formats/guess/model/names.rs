//! Finding a node or a link by what a user calls it.

use std::collections::HashMap;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use crate::instance::draft::Draft;
use crate::instance::{Node, ascending};
use crate::message::{Message, message};
use crate::number::whole_number;
use crate::text::{from_spreadsheet, quoted, some_of};

pub struct NodeNames<'a> {
    nodes: &'a [Node],
    by_name: HashMap<&'a str, usize>,
    by_label: HashMap<&'a str, Vec<usize>>,
}

impl<'a> NodeNames<'a> {
    pub fn of(nodes: &'a [Node]) -> Self {
        let numbered = || nodes.iter().zip(0..);
        let labels = numbered().filter_map(|(node, number)| Some((node.label.as_deref()?, number)));
        let by_name = numbered().map(|(node, number)| (&*node.name, number)).collect();
        Self { nodes, by_name, by_label: labels.into_group_map() }
    }

    /// Whether it is the name of a node, or the label of any.
    pub fn knows(&self, text: &str) -> bool {
        self.find(text).is_ok() || self.by_label.contains_key(text)
    }

    /// Finds a node as it is written, or else as a whole number that a spreadsheet has given a
    /// decimal mark.
    pub fn find(&self, text: &str) -> Result<usize, String> {
        let numbered = || self.by_name.get(whole_number(from_spreadsheet(text.trim()))?).copied();
        self.find_as_written(text).or_else(|refusal| numbered().ok_or(refusal))
    }

    /// Finds two nodes, and gives the lower number first.
    pub fn find_pair(&self, [one, other]: [&str; 2]) -> Result<[usize; 2], String> {
        Ok(ascending([self.find(one)?, self.find(other)?]))
    }

    /// Finds a node by its name, or else by a label that no other node has.
    pub fn find_as_written(&self, text: &str) -> Result<usize, String> {
        let text: String = from_spreadsheet(text.trim()).nfc().collect();
        match (self.by_name.get(&*text), self.by_label.get(&*text).map(Vec::as_slice)) {
            (Some(&node), _) | (None, Some(&[node])) => Ok(node),
            (None, Some(several)) => Err(format!(
                "several nodes have the label {}; give the id of one, from {}",
                quoted(&text),
                some_of(several.iter().map(|&node| &self.nodes[node].name))
            )),
            (None, None) => Err(format!(
                "the network has no node {}; it has {}",
                quoted(&text),
                some_of(self.nodes.iter().map(Node::title))
            )),
        }
    }
}

/// The nodes that the `entries` of an option name.
pub fn named_nodes(
    nodes: &[Node],
    entries: &[String],
    option: &'static str,
) -> Result<Vec<usize>, Message> {
    let (names, mut named) = (NodeNames::of(nodes), Vec::new());
    for entry in entries {
        // A name may hold a comma. But 13,0 is two nodes here, and not node 13 as in a table's cell.
        match names.find_as_written(entry) {
            Ok(node) => named.push(node),
            Err(_) => entry
                .split(',')
                .try_for_each(|name| names.find(name).map(|it| named.push(it)))
                .map_err(|cause| {
                    let is_split = |node: &Node| {
                        let known = [Some(&node.name), node.label.as_ref()].into_iter().flatten();
                        known.filter(|name| name.contains(',')).any(|name| entry.contains(name))
                    };
                    let remedy = message!(
                        "a name with a comma needs a {} of its own",
                        Message::option(option, None)
                    );
                    if nodes.iter().any(is_split) { remedy } else { cause.into() }
                })?,
        }
    }
    Ok(named)
}

pub struct LinkIds<'a> {
    draft: &'a Draft<'a>,
    by_id: HashMap<&'a str, Vec<usize>>,
}

impl<'a> LinkIds<'a> {
    pub fn of(draft: &'a Draft) -> Self {
        let ids =
            draft.links.iter().zip(0..).filter_map(|(link, at)| Some((draft.id_of(link)?, at)));
        Self { draft, by_id: ids.into_group_map() }
    }

    /// The links with this id. There are several only if one record gives them, as with circuits.
    pub fn find(&self, id: &str) -> Result<&[usize], String> {
        let links = self.by_id.get(id).map_or(&[][..], Vec::as_slice);
        match links.iter().map(|&link| self.draft.links[link].record).all_equal() {
            true => Ok(links),
            false => Err(format!("several links have the id {}; give each its own", quoted(id))),
        }
    }
}
