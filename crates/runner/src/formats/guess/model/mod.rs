//! Reads the failure model and the rulings on links from the options, and from the tables that they name.

mod members;
mod names;
mod node_file;
mod risk_groups;
mod rulings;
mod service;
mod side_file;

use names::named_nodes;

use crate::error::Error;
use crate::instance::draft::Draft;
pub use node_file::read as read_node_file;
pub use risk_groups::{GROUP_NOUNS, read as read_risk_groups};
pub use rulings::Rulings;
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
