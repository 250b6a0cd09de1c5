//! Where an edge list's links begin, and which row names its columns.

use std::collections::HashSet;

use super::rows::{MOST_TITLE_ROWS, Row, Sheet};
use crate::error::Fault;
use crate::formats::names::Role;
use crate::formats::number::is_number;
use crate::formats::options::Options;
use crate::text::quoted;

pub(super) struct Layout<'a> {
    pub header: Option<&'a Row>,
    pub links: &'a [Row],
}

impl<'a> Layout<'a> {
    pub fn of(table: &'a Sheet, options: &Options) -> Result<Self, Fault> {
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
        let is_header = |&above: &usize| {
            rows[above].width() == first.width() && !is_number(rows[above].cell(0))
        };
        if let Some(above) = start.checked_sub(1).filter(is_header) {
            return Ok(with_header(above));
        }
        if options.header == Some(true) {
            return Ok(with_header(start));
        }
        let below = &rows[start + 1..];
        let may_be_words =
            !below.is_empty() && !is_number(first.cell(0)) && !mentions_a_node(first, below);
        if first.width() == 2 && (may_be_words || gives_both_counts(first, below)) {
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
                .filter(|comment| comment.names_both_ends() && comment.width() == first.width()),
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
    let recurs = |cell: &String| {
        !cell.is_empty() && rows[1..].iter().any(|other| other.cells.contains(cell))
    };
    Role::ALL.iter().any(is_chosen)
        || row.names_both_ends()
            && (names_values || is_spelled_out || (at == 0 && !row.cells.iter().any(recurs)))
}

/// Whether a row is a title, a count or a header of unknown words, given the rows below it.
fn is_preamble(row: &Row, below: &[Row]) -> bool {
    let Some(typical) = below.get(below.len() / 2) else { return false };
    let is_stranger = |cell: &str| !nodes(below).contains(cell);
    let counts = row.width() == 2
        && (typical.width() > 2 && row.cells.iter().any(|cell| cell.parse() == Ok(below.len()))
            || gives_both_counts(row, below)
                && (is_stranger(row.cell(0)) || is_stranger(row.cell(1))));
    // pandas heads nameless columns 0, 1, 2.
    let numbers_columns = !is_number(typical.cell(0))
        && row.cells.iter().zip(0..).all(|(cell, number)| cell.parse() == Ok(number));
    let lacks_numbers = (0..typical.width())
        .any(|column| is_number(typical.cell(column)) && !is_number(row.cell(column)));
    row.width() < 2 || counts || (numbers_columns || lacks_numbers) && !mentions_a_node(row, below)
}

/// Whether a row could give the numbers of the nodes and links below it.
fn gives_both_counts(row: &Row, below: &[Row]) -> bool {
    row.cell(1).parse() == Ok(below.len()) && row.cell(0).parse() == Ok(nodes(below).len())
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
