//! Edge lists: a row for each link.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::header::Layout;
use super::rows::{Row, Table};
use crate::error::Fault;
use crate::formats::draft::Draft;
use crate::formats::names::Role;
use crate::formats::number::{Decimal, is_number};
use crate::formats::values::{ValueColumns, column_number};
use crate::text::{from_spreadsheet, quoted, some_of};

pub(super) fn read(table: &Table, draft: &mut Draft) -> Result<(), Fault> {
    let layout = Layout::of(table, draft.options)?;
    let Some(first) = layout.links.first() else {
        return Err(Fault::overall(
            "the file has no links; it needs a row for each, such as `a,b,12`",
        ));
    };
    table.note_titles_above(layout.header.map_or(first.offset, |header| header.offset), draft);
    let (ends, values) = match layout.header {
        Some(header) => {
            named_columns(header, draft).map_err(|message| Fault::at(header.offset, message))?
        }
        None => numbered_columns(layout.links, draft)
            .map_err(|message| Fault::at(first.offset, message))?,
    };
    let numeric = |row| {
        [values.cost, values.reliability]
            .into_iter()
            .flatten()
            .map(move |column| (Row::cell(row, column), row.offset))
    };
    let decimal = table.decimal(
        layout.links.iter().flat_map(numeric).map(|(cell, offset)| (offset, cell)),
        draft.options,
    )?;
    // Spreadsheets and pandas turn the node 12 into 12.0.
    let all_numbered = layout
        .links
        .iter()
        .all(|row| ends.iter().all(|&end| whole_number(row.cell(end)).is_some()));

    draft.directed = true;
    for row in layout
        .links
        .iter()
        .filter(|row| layout.header.is_none_or(|header| header.cells != row.cells))
    {
        check_width(row, layout.header, first)?;
        let mut node = |column| {
            let cell = row.cell(column);
            if cell.is_empty() {
                let cells = quoted(&row.cells[..row.width()].join(","));
                return Err(Fault::at(
                    row.offset,
                    format!(
                        "the row {cells} lacks a node in column {}; a link needs two, so mend the row or remove it",
                        column + 1
                    ),
                ));
            }
            draft.mention(
                row.offset,
                whole_number(cell).filter(|_| all_numbered).unwrap_or(from_spreadsheet(cell)),
            )
        };
        let ends = [node(ends[0])?, node(ends[1])?];
        draft.add(values.link(row.offset, ends, decimal, |column| Some(row.cell(column)))?)?;
    }
    note_doubts(table, first, draft);
    Ok(())
}

fn named_columns(header: &Row, draft: &mut Draft) -> Result<([usize; 2], ValueColumns), String> {
    let names: Vec<_> = header.cells.iter().map(String::as_str).collect();
    let has_role = |column: &usize| {
        Role::ALL.iter().any(|role| {
            role.is_spelled(names[*column]) || role.chosen(draft.options) == Some(names[*column])
        })
    };
    let mut unknown =
        (0..header.width()).filter(|column| !has_role(column) && !names[*column].is_empty());
    let find = |role: Role| match role
        .chosen(draft.options)
        .and_then(|chosen| column_number(chosen, &names))
    {
        Some(column) => Ok(Some(column)),
        None => role.find(&names, draft.options),
    };
    let ends = match (find(Role::Source)?, find(Role::Target)?, unknown.next(), unknown.next()) {
        (Some(source), Some(target), ..) if source != target => [source, target],
        (None, None, Some(0), Some(1)) => {
            let ends = some_of(&names[..2]);
            draft.notes.push(Fault::at(header.offset, format!("{ends} are read as the two ends; --source-column and --target-column choose others")));
            [0, 1]
        }
        _ => {
            return Err(format!(
                "the header does not name a link's two ends; choose with --source-column and --target-column from {}",
                some_of(&names)
            ));
        }
    };
    let others = (0..header.width()).filter(|column| !ends.contains(column));
    draft.available = others.map(|column| names[column].to_owned()).collect();
    // `a` and `b`, or `i` and `j`, must not be mistaken for values as well.
    let names: Vec<_> = (0..names.len())
        .map(|column| if ends.contains(&column) { "" } else { names[column] })
        .collect();
    Ok((ends, ValueColumns::choose(&names, draft)?))
}

/// With no header: source, target, cost and reliability, unless flags give other numbers.
fn numbered_columns(rows: &[Row], draft: &mut Draft) -> Result<([usize; 2], ValueColumns), String> {
    let width = rows.iter().map(Row::width).max().unwrap_or(0);
    let chosen = |role: Role| {
        let number = |name: &str| {
            column_number(name, &vec![""; width]).ok_or_else(|| {
            format!("--{}-column is {}, but the file has no header; give a number from 1 to {width}", role.name(), quoted(name))
        })
        };
        role.chosen(draft.options).map(number).transpose()
    };
    let given = [
        chosen(Role::Source)?,
        chosen(Role::Target)?,
        chosen(Role::Cost)?,
        chosen(Role::Reliability)?,
        chosen(Role::Built)?,
    ];
    let mut free = (0..width).filter(|column| !given.contains(&Some(*column)));
    let [source, target, cost, reliability] =
        [0, 1, 2, 3].map(|role| given[role].or_else(|| free.next()));
    let is_probability = |row: &Row, column| {
        [Decimal::Point, Decimal::Comma]
            .iter()
            .any(|mark| mark.probability(row.cell(column), false).is_ok())
    };
    let reliability = reliability
        .filter(|&column| given[3].is_some() || rows.iter().any(|row| is_probability(row, column)));
    if let Some(cost) = cost
        .filter(|_| reliability.is_none() && given[2].is_none() && draft.reads(Role::Reliability))
        && rows.iter().all(|row| is_probability(row, cost))
    {
        let number = cost + 1;
        return Err(format!(
            "with no header, column {number} may hold costs or reliabilities; say --reliability-column {number}, or give --link-reliability"
        ));
    }
    let (Some(source), Some(target)) = (source, target) else {
        return Err(format!(
            "{} is not a link; a row needs two nodes, with a comma, semicolon, tab or space between them",
            quoted(rows[0].cell(0))
        ));
    };
    let read = |role, column: Option<usize>| column.filter(|_| draft.reads(role));
    let values = ValueColumns {
        cost: read(Role::Cost, cost),
        reliability: read(Role::Reliability, reliability),
        built: read(Role::Built, given[4]),
        in_percent: false,
    };
    let roles = Role::ALL.iter().zip([
        Some(source),
        Some(target),
        values.cost,
        values.reliability,
        values.built,
    ]);
    let reading: Vec<_> = roles
        .filter_map(|(role, column)| Some(format!("{} in {}", role.name(), column? + 1)))
        .collect();
    draft.notes.push(Fault::overall(format!(
        "no header, so the columns are read by number: {}",
        reading.join(", ")
    )));
    Ok(([source, target], values))
}

/// A row with a cell too many has shifted its values, as an unquoted decimal comma does.
fn check_width(row: &Row, header: Option<&Row>, first: &Row) -> Result<(), Fault> {
    let (expected, model) =
        header.map_or((first.cells.len(), "first row"), |header| (header.cells.len(), "header"));
    if row.width() > expected {
        let (cells, extra) = (row.width(), quoted(row.cell(row.width() - 1)));
        return Err(Fault::at(
            row.offset,
            format!(
                "the row has {cells} cells, up to {extra}, and the {model} {expected}; put quotes around any name or number that holds the delimiter"
            ),
        ));
    }
    Ok(())
}

/// The digits of `12` or `12.0`.
fn whole_number(cell: &str) -> Option<&str> {
    let digits = cell.strip_suffix(".0").or(cell.strip_suffix(",0")).unwrap_or(cell);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

fn note_doubts(table: &Table, first: &Row, draft: &mut Draft) {
    let looks_like_link = |row: &&Row| {
        row.offset > first.offset
            && row.width() == first.width()
            && is_number(row.cell(row.width() - 1))
    };
    if let Some(comment) = table.comments.iter().find(looks_like_link) {
        draft.notes.push(Fault::at(
            comment.offset,
            "this line is read as a comment; if it is a link, put quotes around its first name",
        ));
    }
    let mut by_spelling = HashMap::new();
    let plain = |name: &str| {
        name.trim_end_matches(['.', ',', ';', ' ']).nfkc().collect::<String>().to_lowercase()
    };
    let mut names = draft.nodes.iter().map(|node| &node.name);
    if let Some((one, other)) =
        names.find_map(|name| Some((by_spelling.insert(plain(name), name)?, name)))
    {
        let (one, other) = (quoted(one), quoted(other));
        draft.notes.push(Fault::overall(format!(
            "{one} and {other} are read as two nodes; if they are one, spell them alike"
        )));
    }
}
