//! Where an edge list's links begin, and which row names its columns.

use std::collections::HashSet;

use super::rows::{Row, Table};
use crate::error::Fault;
use crate::formats::names::Role;
use crate::formats::number::is_number;
use crate::formats::options::Options;
use crate::text::quoted;

pub(super) const MOST_TITLE_ROWS: usize = 50;

pub(super) struct Layout<'a> {
    pub header: Option<&'a Row>,
    pub links: &'a [Row],
}

pub(super) fn names_both_ends(row: &Row) -> bool {
    let names = |role: Role| row.cells.iter().any(|cell| role.is_spelled(cell));
    names(Role::Source) && names(Role::Target) && !row.cells.iter().any(|cell| is_number(cell))
}

impl<'a> Layout<'a> {
    pub fn of(table: &'a Table, options: &Options) -> Result<Self, Fault> {
        let rows = &table.rows[..];
        let with_header = |at: usize| Self {
            header: rows.get(at),
            links: rows.get(at + 1..).unwrap_or_default(),
        };
        if options.header == Some(false) {
            return Ok(Self { header: None, links: rows });
        }
        if let Some(at) =
            (0..rows.len().min(MOST_TITLE_ROWS)).find(|&at| is_known_header(rows, at, options))
        {
            return Ok(with_header(at));
        }
        let start = (0..rows.len().min(MOST_TITLE_ROWS))
            .find(|&at| !is_preamble(&rows[at], &rows[at + 1..]))
            .unwrap_or(0);
        let Some(first) = rows.get(start) else { return Ok(with_header(0)) };
        if let Some(above) =
            start.checked_sub(1).filter(|&above| rows[above].width() == first.width())
        {
            return Ok(with_header(above));
        }
        if options.header == Some(true) {
            return Ok(with_header(start));
        }
        if first.width() == 2
            && rows.len() > start + 1
            && !mentions_a_node(first, &rows[start + 1..])
            && !is_number(first.cell(0))
        {
            let cells = quoted(&first.cells.join(" "));
            return Err(Fault::at(
                first.offset,
                format!("{cells} may be a header or a link; say --header yes or --header no"),
            ));
        }
        // As numpy and SNAP write it: the header as the last comment above the data.
        let commented = table.comments.iter().rfind(|comment| comment.offset < first.offset);
        Ok(Self {
            header: commented
                .filter(|comment| names_both_ends(comment) && comment.width() == first.width()),
            links: &rows[start..],
        })
    }
}

/// `u,v` is a header unless `u` or `v` is a node of the network.
fn is_known_header(rows: &[Row], at: usize, options: &Options) -> bool {
    let row = &rows[at];
    let is_chosen = |role: &Role| {
        role.chosen(options)
            .is_some_and(|name| !is_number(name) && row.cells.iter().any(|cell| cell == name))
    };
    let names_values = row.cells.iter().any(|cell| {
        cell.len() > 1 && (Role::Cost.is_spelled(cell) || Role::Reliability.is_spelled(cell))
    });
    let is_spelled_out = row.cells.iter().all(|cell| cell.len() != 1);
    Role::ALL.iter().any(is_chosen)
        || names_both_ends(row)
            && (names_values || is_spelled_out || (at == 0 && !mentions_a_node(row, &rows[1..])))
}

/// Whether a row is a title, a count or a header of unknown words, given the rows below it.
fn is_preamble(row: &Row, below: &[Row]) -> bool {
    let Some(typical) = below.get(below.len() / 2) else { return false };
    let is_count = |cell: &String| cell.parse() == Ok(below.len());
    if row.width() < 2
        || (row.width() == 2
            && (typical.width() > 2 && row.cells.iter().any(is_count) || counts_both(row, below)))
    {
        return true;
    }
    let lacks_numbers = (0..typical.width())
        .any(|column| is_number(typical.cell(column)) && !is_number(row.cell(column)));
    lacks_numbers && !mentions_a_node(row, below)
}

/// A first line that gives the numbers of nodes and links.
fn counts_both(row: &Row, below: &[Row]) -> bool {
    row.cell(1).parse() == Ok(below.len()) && row.cell(0).parse() == Ok(nodes(below).len()) && {
        // A link to the highest-numbered node can look the same, but that node then appears below.
        !(nodes(below).contains(row.cell(0)) && nodes(below).contains(row.cell(1)))
    }
}

fn nodes(rows: &[Row]) -> HashSet<&str> {
    rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect()
}

fn mentions_a_node(row: &Row, others: &[Row]) -> bool {
    others.iter().any(|other| {
        (0..2).any(|end| {
            !other.cell(end).is_empty() && [row.cell(0), row.cell(1)].contains(&other.cell(end))
        })
    })
}
