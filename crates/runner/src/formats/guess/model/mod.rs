//! Reads the failure model from the options, and from the tables that they name.

mod names;
mod node_file;
mod risk_groups;
mod side_file;

use names::NodeNames;

use crate::error::Error;
use crate::instance::draft::Draft;
use crate::instance::{Node, Options};
use crate::message::{Message, message};
pub use node_file::read as read_node_file;
pub use risk_groups::{GROUP_NOUNS, read as read_risk_groups};

pub use super::sheets::NODE_SHEETS as NODE_NOUNS;

/// The option overrules a node file's marks.
pub fn choose_terminals(draft: &mut Draft) -> Result<(), Error> {
    if !draft.options.terminals.is_empty() {
        let chosen = terminals(&draft.nodes, draft.options);
        draft.terminals = Some(chosen.map_err(|it| Error::bad_input(it).in_option("terminals"))?);
    }
    Ok(())
}

fn terminals(nodes: &[Node], options: &Options) -> Result<Vec<usize>, Message> {
    let (names, mut terminals) = (NodeNames::of(nodes), Vec::new());
    for entry in &options.terminals {
        // A name may hold a comma. But 13,0 is two nodes here, and not node 13 as in a table's cell.
        match names.find_as_written(entry) {
            Ok(node) => terminals.push(node),
            Err(_) => entry
                .split(',')
                .try_for_each(|name| names.find(name).map(|it| terminals.push(it)))
                .map_err(|cause| {
                    let is_split = |node: &Node| {
                        let known = [Some(&node.name), node.label.as_ref()].into_iter().flatten();
                        known.filter(|name| name.contains(',')).any(|name| entry.contains(name))
                    };
                    let remedy = message!("a name with a comma needs a --terminals of its own");
                    if nodes.iter().any(is_split) { remedy } else { cause.into() }
                })?,
        }
    }
    if terminals.iter().all(|&terminal| terminal == terminals[0]) {
        return Err("one node has nothing to stay joined to; name two or more, as in A,B".into());
    }
    Ok(terminals)
}
