//! Edge lists: a row for each link.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;

use super::columns::{self, Columns};
use super::header::Layout;
use super::headless;
use super::sheet::note_titles;
use super::sites::Sites;
use crate::choice::Choice;
use crate::error::Fault;
use crate::formats::guess::names::is_total;
use crate::formats::guess::values::{ValueColumns, label};
use crate::formats::table::{Row, Sheet, is_error};
use crate::instance::draft::{Draft, DraftLink, Listing};
use crate::instance::{Attribute, Attributes, Delimiter, SimilarNames};
use crate::message::{Mention, Message, message};
use crate::number::{is_number, whole_number};
use crate::text::{counted, from_spreadsheet, quoted};

/// What R, pandas and databases leave where a name is missing.
const MISSING: [&str; 5] = ["NA", "NaN", "nan", "NULL", "<NA>"];

pub fn read(mut table: Sheet, nodes: Option<&Sites>, draft: &mut Draft) -> Result<(), Fault> {
    let options = draft.options;
    let layout = Layout::of(&mut table, options)?;
    let (header, rows) = (layout.header.as_ref(), &layout.links);
    let first = rows.first().ok_or_else(|| {
        Fault::overall("the file has no links; it needs a row for each, such as `a,b,12`")
    })?;
    note_titles(&layout.preamble, draft);
    draft.notes.extend(layout.doubt.clone());
    let Columns { ends, values } = match header {
        Some(header) => {
            columns::named(header, rows, draft).map_err(|it| Fault::at(header.offset, it))?
        }
        None => headless::columns(rows, draft)?,
    };
    // A header in a comment leaves the first row a link, whatever the option would say.
    if header.is_none_or(|header| table.comments.iter().all(|it| it.offset != header.offset)) {
        draft.infer(Mention::of("header", if header.is_some() { "yes" } else { "no" }));
    }
    let (model, model_name) = header.map_or((first, "first row"), |header| (header, "header"));
    if table.is_from_workbook() {
        check_workbook(&table, rows, values).map_err(|cause| Fault::at(model.offset, cause))?;
    }
    rows.iter().try_for_each(|row| row.check_width(model, model_name))?;
    let rows = &*without_other_rows(rows, ends, draft);
    check_ends(rows, ends, draft)?;
    let numbers = rows.iter().cartesian_product(values.numeric());
    let decimal = table.decimal(numbers.map(|(row, at)| (row.offset, row.cell(at))), options)?;
    draft.infer(Mention::of("decimal", decimal.name()));
    // Spreadsheets and pandas turn the node 12 into 12.0.
    let all_numbered =
        rows.iter().all(|row| ends.iter().all(|&end| whole_number(row.cell(end)).is_some()));
    let name = |cell| whole_number(cell).filter(|_| all_numbered).unwrap_or(from_spreadsheet(cell));
    if let Some(nodes) = nodes {
        let names = rows.iter().cartesian_product(ends).map(|(row, end)| name(row.cell(end)));
        nodes.declare_for(&names.collect(), draft)?;
    }
    // Gephi marks arcs in a column.
    let kind = header.and_then(|header| header.column("type"));
    let is_arc = |row: &Row| kind.is_some_and(|at| row.cell(at).eq_ignore_ascii_case("directed"));
    let is_other = |column: &usize| !ends.contains(column) && !values.used().contains(column);
    let names = header.map(Row::names).unwrap_or_default();
    let others = (0..model.cells.len())
        .filter(is_other)
        .map(|it| (it, label(it, &names).into()))
        .collect_vec();

    for row in rows {
        let mut node = |column| draft.mention(row.offset, name(row.cell(column)), Some(column));
        let listing = if is_arc(row) { Listing::Arc } else { Listing::Unstated };
        let link = DraftLink::new(row.offset, [node(ends[0])?, node(ends[1])?], listing);
        let link = DraftLink { record: draft.record(other_cells(row, &others)), ..link };
        draft.add(values.fill(link, decimal, |column| Some(row.cell(column)))?)?;
    }
    layout.check_count_of(draft.nodes.len())?;
    draft.settle_similar_names()?;
    note_comment_like_a_link(&table, first, draft);
    Ok(())
}

/// The cells in these columns that are not empty, under their headings.
fn other_cells(row: &Row, columns: &[(usize, Arc<str>)]) -> Attributes {
    let filled = columns.iter().filter(|(column, _)| !row.cell(*column).is_empty());
    let cell = |column: &usize| from_spreadsheet(row.cell(*column));
    Attributes(filled.map(|(column, name)| Attribute::new(name.clone(), cell(column))).collect())
}

fn without_other_rows<'a>(rows: &'a [Row], ends: [usize; 2], draft: &mut Draft) -> Cow<'a, [Row]> {
    let others = rows.iter().filter(|row| !is_link(row, ends)).collect_vec();
    let Some(first) = others.first().filter(|_| others.len() < rows.len()) else {
        return rows.into();
    };
    let note = format!(
        "passed over {} with no ends, from {}",
        counted(others.len(), "row"),
        first.quoted()
    );
    draft.notes.push(Fault::at(first.offset, note).warning());
    rows.iter().filter(|row| is_link(row, ends)).cloned().collect()
}

/// A row that has no end, or only a word such as `Total`, is no link.
fn is_link(row: &Row, ends: [usize; 2]) -> bool {
    let is_blank = |end: usize| ["", "-", "–"].contains(&row.cell(end));
    !ends.iter().any(|&end| is_blank(end))
        || !ends.iter().all(|&end| is_blank(end) || is_total(row.cell(end)))
}

/// Refuses an end that is empty or stands for a missing value. Among words, `NA` may well be North
/// America or Namibia, and gets a warning.
fn check_ends(rows: &[Row], ends: [usize; 2], draft: &mut Draft) -> Result<(), Fault> {
    // Stored instances are read this way, and may have any name.
    let is_verbatim = draft.options.similar_names == Some(SimilarNames::Distinct);
    let cells =
        || rows.iter().cartesian_product(ends).map(|(row, column)| (row, column, row.cell(column)));
    let has_words = cells().any(|(.., cell)| cell != "NA" && !is_number(cell));
    let mut doubtful = None;
    for (row, column, cell) in cells() {
        let is_missing = MISSING.contains(&cell) || is_error(cell);
        let is_dictionary = cell.starts_with('{') && (cell == "{}" || cell.contains("':"));
        if cell == "NA" && has_words {
            doubtful = doubtful.or(Some(row.offset).filter(|_| !is_verbatim));
        } else if cell.is_empty() || (!is_verbatim && (is_missing || is_dictionary)) {
            let or_flag =
                is_missing.then(|| message!(", or say --similar-names=distinct if that is a name"));
            return Err(Fault::at(
                row.offset,
                message!(
                    "the row {} lacks a node in column {}; a link needs two, so mend the row or remove it{}",
                    quoted(&row.cells[..row.width()].join(",")),
                    column + 1,
                    or_flag.unwrap_or_default()
                ),
            ));
        }
    }
    let note = message!(
        "`NA` is read as a node; remove the row if a name is missing there, or else say --similar-names=distinct"
    );
    draft.notes.extend(doubtful.map(|offset| Fault::at(offset, note).warning()));
    Ok(())
}

/// What a workbook shows in a cell is not always what it holds.
fn check_workbook(table: &Sheet, rows: &[Row], values: ValueColumns) -> Result<(), Message> {
    values.probability.map_or(Ok(()), |it| it.check_percent(table))?;
    if values.cost.is_some_and(|column| rows.iter().all(|row| row.cell(column).is_empty())) {
        return Err(message!(
            "the column of costs is empty; if it holds formulas, save the workbook in a \
             spreadsheet program to store their values, or else say --distance-costs"
        ));
    }
    Ok(())
}

fn note_comment_like_a_link(table: &Sheet, first: &Row, draft: &mut Draft) {
    let looks_like_link =
        |row: &&Row| row.width() == first.width() && is_number(row.cell(row.width() - 1));
    let note = "this line is read as a comment; if it is a link, put quotes around its first name";
    let like_a_link =
        table.comments.iter().find(looks_like_link).map(|it| Fault::at(it.offset, note).warning());
    // Any sentence splits at spaces into some cells.
    let like_a_row =
        || table.warn_of_comment_below(first).filter(|_| table.delimiter != Some(Delimiter::Space));
    draft.notes.extend(like_a_link.or_else(like_a_row));
}
