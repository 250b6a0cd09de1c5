//! Edge lists: a row for each link.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::columns;
use super::header::Layout;
use super::rows::{Row, Sheet};
use crate::error::Fault;
use crate::formats::builder::{Builder, Listing, RawLink};
use crate::formats::number::is_number;
use crate::text::{from_spreadsheet, quoted};

pub(super) fn read(table: &Sheet, builder: &mut Builder) -> Result<(), Fault> {
    let layout = Layout::of(table, builder.options)?;
    let Some(first) = layout.links.first() else {
        return Err(Fault::overall(
            "the file has no links; it needs a row for each, such as `a,b,12`",
        ));
    };
    table.note_titles_above(layout.header.map_or(first.offset, |header| header.offset), builder);
    let (ends, values) = match layout.header {
        Some(header) => {
            columns::named(header, builder).map_err(|message| Fault::at(header.offset, message))?
        }
        None => {
            if builder.options.source_column.is_none() && builder.options.cost_column.is_none() {
                columns::check_plain_rows(layout.links)?;
            }
            columns::numbered(layout.links, builder)
                .map_err(|message| Fault::at(first.offset, message))?
        }
    };
    let numeric = |row| {
        [values.cost, values.reliability]
            .into_iter()
            .flatten()
            .map(move |column| (Row::cell(row, column), row.offset))
    };
    let decimal = table.decimal(
        layout.links.iter().flat_map(numeric).map(|(cell, offset)| (offset, cell)),
        builder.options,
    )?;
    // Gephi marks arcs in a column.
    let kind = layout.header.and_then(|header| header.column("type"));
    let listing = |row: &Row| match kind.map(|column| row.cell(column)) {
        Some(kind) if kind.eq_ignore_ascii_case("directed") => Listing::Arc,
        _ => Listing::Unstated,
    };
    // Spreadsheets and pandas turn the node 12 into 12.0.
    let all_numbered = layout
        .links
        .iter()
        .all(|row| ends.iter().all(|&end| whole_number(row.cell(end)).is_some()));

    for row in layout
        .links
        .iter()
        .filter(|row| layout.header.is_none_or(|header| header.cells != row.cells))
    {
        match layout.header {
            Some(header) => row.check_width(header, "header")?,
            None => row.check_width(first, "first row")?,
        }
        let mut node = |column| {
            let cell = row.cell(column);
            if cell.is_empty() {
                let cells = quoted(&row.cells[..row.width()].join(","));
                return Err(Fault::at(
                    row.offset,
                    format!(
                        "the row {cells} lacks a node in column {}; a link needs two, so mend the \
                         row or remove it",
                        column + 1
                    ),
                ));
            }
            builder.mention(
                row.offset,
                whole_number(cell).filter(|_| all_numbered).unwrap_or(from_spreadsheet(cell)),
            )
        };
        let link = RawLink::new(row.offset, [node(ends[0])?, node(ends[1])?], listing(row));
        builder.add(values.fill(link, decimal, |column| Some(row.cell(column)))?)?;
    }
    note_doubts(table, first, builder);
    Ok(())
}

/// The digits of `12` or `12.0`.
fn whole_number(cell: &str) -> Option<&str> {
    let digits = cell.strip_suffix(".0").or(cell.strip_suffix(",0")).unwrap_or(cell);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

fn note_doubts(table: &Sheet, first: &Row, builder: &mut Builder) {
    let looks_like_link =
        |row: &&Row| row.width() == first.width() && is_number(row.cell(row.width() - 1));
    if let Some(comment) = table.comments.iter().find(looks_like_link) {
        builder.notes.push(Fault::at(
            comment.offset,
            "this line is read as a comment; if it is a link, put quotes around its first name",
        ));
    }
    let mut by_spelling = HashMap::new();
    let plain = |name: &str| {
        name.trim_end_matches(['.', ',', ';', ' ']).nfkc().collect::<String>().to_lowercase()
    };
    let mut names = builder.nodes.iter().map(|node| &node.name);
    if let Some((one, other)) =
        names.find_map(|name| Some((by_spelling.insert(plain(name), name)?, name)))
    {
        let (one, other) = (quoted(one), quoted(other));
        builder.notes.push(Fault::overall(format!(
            "{one} and {other} are read as two nodes; if they are one, spell them alike"
        )));
    }
}
