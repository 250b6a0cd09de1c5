//! Tells whether a table is an edge list, a cost matrix or a list of sites, and reads it as that.

mod columns;
mod edge_list;
mod header;
mod headless;
mod matrix;
mod misshapen;
mod sheet;
mod sites;

use std::cmp::Reverse;

use super::nodes::missing_columns;
use crate::choice::Choice;
use crate::error::Fault;
use crate::formats::table::{Row, Sheet, dictionaries};
use crate::instance::draft::Draft;
use crate::instance::role::Role;
use crate::instance::{Format, Geometry, Options};
use crate::message::Mention;
use crate::number::is_number;
use matrix::Matrix;
pub use sheet::MOST_TITLE_ROWS;
pub use sites::Sites;

/// The account of a table shows this many of its rows.
const ROWS_SHOWN: usize = 3;

/// Reads a table of any kind. A table of links may come with one of their `nodes`.
pub fn fill(mut table: Sheet, nodes: Option<&Sites>, draft: &mut Draft) -> Result<(), Fault> {
    let options = draft.options;
    draft.account.first_rows =
        table.rows.iter().take(ROWS_SHOWN).map(|row| row.cells.clone()).collect();
    dictionaries::expand(&mut table.rows);
    let has_columns =
        Role::ALL.iter().any(|role| role.chosen(options).is_some()) || options.header.is_some();
    let is_of_sites = options.has_chosen_axes()
        && options.all_pairs
        && nodes.is_none()
        && options.node_file.is_none();
    if is_of_sites {
        number_columns_if_headless(&mut table, options);
    }
    if (is_of_sites || (options.format.is_none() && !has_columns))
        && let Some(sites) = Sites::with_coordinates(&table, options)
        && (sites.has_names() || options.has_chosen_axes() || sites.is_surely_of_sites())
    {
        return sites.read(draft);
    }
    if is_of_sites {
        let names =
            table.rows.iter().max_by_key(|row| (row.width(), Reverse(row.offset))).map(Row::names);
        return Err(missing_columns(&names.unwrap_or_default()));
    }
    if options.format.map_or(!has_columns, |format| format == Format::Matrix) {
        if let Some(matrix) = Matrix::recognise(&table.rows) {
            draft.infer(Mention::of("format", Format::Matrix.name()));
            return matrix.read(&table, nodes, draft);
        }
        let has_ends =
            table.rows.first().is_some_and(|row| row.names().starts_with(&["source", "target"]));
        if options.format.is_some() || (!has_ends && misshapen::is_meant_as_matrix(&table.rows)) {
            return Err(misshapen::fault(&table.rows));
        }
    }
    draft.infer(Mention::of("format", Format::Edges.name()));
    edge_list::read(table, nodes, draft)
}

/// Gives a list of sites the header `1,2,3` if its first row has coordinates where the user said.
fn number_columns_if_headless(table: &mut Sheet, options: &Options) {
    let Some(first) = table.rows.first() else { return };
    let mut axes = [Geometry::Plane, Geometry::Globe]
        .into_iter()
        .filter_map(|it| options.chosen_axes(it))
        .flatten();
    let is_coordinate = |chosen: &str| {
        chosen.parse::<usize>().is_ok_and(|it| it > 0 && is_number(first.cell(it - 1)))
    };
    if !options.header.unwrap_or_else(|| !axes.all(is_coordinate)) {
        let cells = (1..=first.cells.len()).map(|number| number.to_string()).collect();
        table.rows.insert(0, Row { cells, ..*first });
    }
}
