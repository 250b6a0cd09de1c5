//! Tells whether a table is an edge list, a cost matrix or a list of sites, and reads it as that.

mod columns;
mod edge_list;
mod header;
mod headless;
mod matrix;
mod misshapen;
mod sheet;
mod sites;

use crate::choice::Choice;
use crate::error::Fault;
use crate::formats::table::{Sheet, dictionaries};
use crate::instance::Format;
use crate::instance::draft::Draft;
use crate::instance::role::Role;
use crate::message::Mention;
use matrix::Matrix;
pub use sites::Sites;

/// Reads a table of any kind. A table of links may come with one of their `nodes`.
pub fn fill(mut table: Sheet, nodes: Option<&Sites>, draft: &mut Draft) -> Result<(), Fault> {
    let options = draft.options;
    dictionaries::expand(&mut table.rows);
    let has_columns =
        Role::ALL.iter().any(|role| role.chosen(options).is_some()) || options.header.is_some();
    if options.format.is_none()
        && !has_columns
        && let Some(sites) = Sites::with_coordinates(&table)
    {
        return sites.read(draft);
    }
    if options.format.map_or(!has_columns, |format| format == Format::Matrix) {
        if let Some(matrix) = Matrix::recognise(&table.rows) {
            draft.infer(Mention::of("format", Format::Matrix.name()));
            return matrix.read(&table, nodes, draft);
        }
        if options.format.is_some() || misshapen::is_meant_as_matrix(&table.rows) {
            return Err(misshapen::fault(&table.rows));
        }
    }
    draft.infer(Mention::of("format", Format::Edges.name()));
    edge_list::read(table, nodes, draft)
}
