//! Reads the failure model from the options, and from the tables that they name.

mod names;
mod node_file;
mod risk_groups;
mod service;
mod side_file;

use names::NodeNames;

use crate::error::Error;
use crate::instance::Node;
use crate::instance::draft::Draft;
use crate::message::{Message, message};
pub use node_file::read as read_node_file;
pub use risk_groups::{GROUP_NOUNS, read as read_risk_groups};

pub use service::choose_sources;

pub use super::sheets::NODE_SHEETS as NODE_NOUNS;

/// The option overrules a node file's marks.
pub fn choose_terminals(draft: &mut Draft) -> Result<(), Error> {
    if !draft.options.terminals.is_empty() {
        let fault = |cause| Error::bad_input(cause).in_option("terminals");
        let chosen =
            named_nodes(&draft.nodes, &draft.options.terminals, "terminals").map_err(fault)?;
        if draft.service.is_none() && chosen.iter().all(|&terminal| terminal == chosen[0]) {
            return Err(fault(
                "one node has nothing to stay joined to; name two or more, as in A,B".into(),
            ));
        }
        draft.terminals = Some(chosen);
    }
    Ok(())
}

/// The nodes that the `entries` of an option name.
fn named_nodes(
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
