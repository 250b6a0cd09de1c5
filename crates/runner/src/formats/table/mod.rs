//! Tables, from delimited text or from a workbook: edge lists, cost matrices and lists of sites.

mod cells;
mod columns;
mod dictionaries;
mod edge_list;
mod header;
mod headless;
mod matrix;
mod misshapen;
mod rows;
mod sites;

use super::Format;
use super::builder::Builder;
use super::names::Role;
use crate::error::Fault;
use matrix::Matrix;
pub(super) use rows::{MAX_CELLS, Row, Sheet};
pub(super) use sites::Sites;

/// Reads a table of any kind. A table of links may come with one of their `nodes`.
pub(super) fn read(
    mut table: Sheet,
    nodes: Option<&Sites>,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let options = builder.options;
    dictionaries::expand(&mut table.rows);
    let has_columns =
        Role::ALL.iter().any(|role| role.chosen(options).is_some()) || options.header.is_some();
    if options.format.is_none()
        && !has_columns
        && let Some(sites) = Sites::with_coordinates(&table)
    {
        return sites.read(builder);
    }
    if options.format.map_or(!has_columns, |format| format == Format::Matrix) {
        if let Some(matrix) = Matrix::recognise(&table.rows) {
            return matrix.read(&table, nodes, builder);
        }
        if options.format.is_some() || misshapen::is_meant_as_matrix(&table.rows) {
            return Err(misshapen::fault(&table.rows));
        }
    }
    edge_list::read(table, nodes, builder)
}
