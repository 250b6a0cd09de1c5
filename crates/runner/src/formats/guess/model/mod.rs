//! The failure model, from flags and from the files that they name.

mod names;
mod node_file;
mod risk_groups;
mod side_file;

use netrel_algorithms::{Model, Network};

use crate::error::Error;
use crate::instance::draft::Draft;
use crate::instance::{Node, Options};
use crate::message::{Message, message};
use names::NodeNames;
pub use node_file::NodeFile;

/// The model, and the names of its risk groups.
pub fn assemble(
    draft: &Draft,
    network: &Network,
    node_file: NodeFile,
    notes: &mut Vec<String>,
) -> Result<(Model, Vec<String>), Error> {
    let (options, mut model) = (draft.options, Model::default());
    model.link_unreliabilities = draft.unreliabilities(network);
    let usual = options.node_reliability.unwrap_or(1.0);
    let reliability = |node| node_file.reliabilities.get(&node).copied().unwrap_or(usual);
    model.node_reliabilities = (0..network.nodes()).map(reliability).collect();
    model.terminals = match options.terminals[..] {
        [] => node_file.terminals,
        _ => Some(
            terminals(&draft.nodes, options)
                .map_err(|cause| Error::bad_input(cause).in_option("terminals"))?,
        ),
    };
    let groups =
        options.risk_groups.as_ref().map(|path| risk_groups::read(path, draft, network, notes));
    let names;
    (names, model.risk_groups) = groups.transpose()?.into_iter().flatten().unzip();
    Ok((model, names))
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
