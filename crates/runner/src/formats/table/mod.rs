//! Tables of delimited text: edge lists and cost matrices.

mod cells;
mod edge_list;
mod header;
mod matrix;
mod rows;

use super::Format;
use super::draft::Draft;
use super::names::Role;
use crate::error::Fault;

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let mut table = rows::Table::split(text, draft.options.delimiter)?;
    table.expand_dictionaries();
    let options = draft.options;
    let surely_edges =
        Role::ALL.iter().any(|role| role.chosen(options).is_some()) || options.header.is_some();
    match options.format {
        Some(Format::Matrix) => matrix::Matrix::recognise(&table.rows)
            .ok_or_else(|| matrix::misshapen(&table.rows))?
            .read(&table, draft),
        None if !surely_edges && let Some(matrix) = matrix::Matrix::recognise(&table.rows) => {
            matrix.read(&table, draft)
        }
        None if !surely_edges && matrix::is_meant(&table.rows) => {
            Err(matrix::misshapen(&table.rows))
        }
        _ => edge_list::read(&table, draft),
    }
}
