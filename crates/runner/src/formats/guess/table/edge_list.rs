//! Edge lists: a row for each link.

use std::sync::Arc;

use itertools::Itertools;

use super::columns::{self, Columns};
use super::header::Layout;
use super::headless;
use super::sheet::note_titles;
use super::sites::Sites;
use crate::choice::Choice;
use crate::error::Fault;
use crate::formats::guess::values::ValueColumns;
use crate::formats::table::{Row, Sheet};
use crate::instance::draft::{Draft, DraftLink, Listing};
use crate::instance::{Attributes, Options, SimilarNames};
use crate::message::{Mention, Message, message};
use crate::number::{is_number, whole_number};
use crate::text::{from_spreadsheet, quoted};

/// What R, pandas, databases and failed formulas leave where a value is missing.
const MISSING: [&str; 9] =
    ["NA", "NaN", "nan", "NULL", "<NA>", "#N/A", "#REF!", "#NAME?", "#VALUE!"];

pub fn read(mut table: Sheet, nodes: Option<&Sites>, draft: &mut Draft) -> Result<(), Fault> {
    let options = draft.options;
    let layout = Layout::of(&mut table, options)?;
    let (header, rows) = (layout.header.as_ref(), &layout.links);
    let first = rows.first().ok_or_else(|| {
        Fault::overall("the file has no links; it needs a row for each, such as `a,b,12`")
    })?;
    note_titles(&layout.preamble, draft);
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
        check_workbook(rows, values).map_err(|cause| Fault::at(model.offset, cause))?;
    }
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
    let heading =
        |column: usize| header.map_or((column + 1).to_string(), |it| it.cell(column).into());
    let others =
        (0..model.cells.len()).filter(is_other).map(|it| (it, heading(it).into())).collect_vec();

    for row in rows {
        row.check_width(model, model_name)?;
        check_ends(row, ends, options)?;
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
    Attributes(filled.map(|(column, name)| (name.clone(), row.cell(*column).into())).collect())
}

fn check_ends(row: &Row, ends: [usize; 2], options: &Options) -> Result<(), Fault> {
    // Stored instances are read this way, and may have any name.
    let is_verbatim = options.similar_names == Some(SimilarNames::Distinct);
    let is_code = |cell: &str| cell.len() == 2 && cell.bytes().all(|it| it.is_ascii_uppercase());
    for column in ends {
        let cell = row.cell(column);
        // Among other codes, NA is North America or Namibia.
        let is_missing = MISSING.contains(&cell) && !ends.iter().all(|&end| is_code(row.cell(end)));
        let is_dictionary = cell.starts_with('{') && (cell == "{}" || cell.contains("':"));
        if cell.is_empty() || (!is_verbatim && (is_missing || is_dictionary)) {
            let or_flag = if is_missing {
                message!(", or say --similar-names=distinct if that is a name")
            } else {
                Message::default()
            };
            return Err(Fault::at(
                row.offset,
                message!(
                    "the row {} lacks a node in column {}; a link needs two, so mend the row or \
                     remove it{}",
                    quoted(&row.cells[..row.width()].join(",")),
                    column + 1,
                    or_flag
                ),
            ));
        }
    }
    Ok(())
}

/// What a workbook shows in a cell is not always what it holds.
fn check_workbook(rows: &[Row], values: ValueColumns) -> Result<(), Message> {
    if values.probability.is_some_and(|it| it.of_failure && it.in_percent) {
        return Err("a cell that shows 0.1% holds 0.001, so a % in the header of the failures is \
                    unclear; take it out, and format the cells as percentages or divide them by 100"
            .into());
    }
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
    if let Some(comment) = table.comments.iter().find(looks_like_link) {
        draft.notes.push(Fault::at(
            comment.offset,
            "this line is read as a comment; if it is a link, put quotes around its first name",
        ));
    }
}
