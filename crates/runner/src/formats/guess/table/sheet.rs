//! What a table's first rows and its numbers show.

use crate::error::Fault;
use crate::formats::guess::names::pairs_named_as_ends;
use crate::formats::table::{Row, Sheet};
use crate::instance::draft::Draft;
use crate::instance::{Delimiter, Options};
use crate::message::message;
use crate::number::{Decimal, is_number};
use crate::text::{counted, quoted};

pub const MOST_TITLE_ROWS: usize = 50;

/// In a list of up to so many rows, what looks like a pattern may well be chance.
pub const SHORT_LIST: usize = 20;

impl Row {
    pub fn names_both_ends(&self) -> bool {
        !self.cells.iter().any(|cell| is_number(cell))
            && !pairs_named_as_ends(&self.names()).is_empty()
    }
}

impl Sheet {
    /// The decimal mark of these cells. Files with semicolons come from where `1.234` is a
    /// thousand.
    pub fn decimal<'a>(
        &self,
        cells: impl Iterator<Item = (usize, &'a str)>,
        options: &Options,
    ) -> Result<Decimal, Fault> {
        let usual = (self.delimiter != Some(Delimiter::Semicolon)).then_some(Decimal::Point);
        match options.decimal.map_or_else(|| decimal_mark(cells, usual), Ok)? {
            // True numbers have been written with a point, which would now group thousands.
            Decimal::Comma if self.is_from_workbook() && options.decimal.is_none() => {
                Err(Fault::overall(message!(
                    "some numbers are text with a decimal comma; say --decimal=comma"
                )))
            }
            decimal => Ok(decimal),
        }
    }

    /// Whether one of its first rows is the header of an edge list.
    pub fn names_both_ends(&self) -> bool {
        self.rows.iter().take(MOST_TITLE_ROWS).any(Row::names_both_ends)
    }

    /// Warns of a comment below `row` that has as many cells, since it may be meant as a row.
    pub fn warn_of_comment_below(&self, row: &Row) -> Option<Fault> {
        let is_like_a_row = |it: &&Row| it.offset > row.offset && it.cells.len() == row.cells.len();
        let note =
            "this line is read as a comment; if it is a row, put quotes around its first cell";
        self.comments
            .iter()
            .find(is_like_a_row)
            .map(|comment| Fault::at(comment.offset, note).warning())
    }

    /// Tells the user of the rows that come before the table proper, which starts at `offset`.
    pub fn note_titles_above(&self, offset: usize, draft: &mut Draft) {
        note_titles(&self.rows[..self.rows.partition_point(|row| row.offset < offset)], draft);
    }
}

pub fn note_titles(titles: &[Row], draft: &mut Draft) {
    if let Some(first) = titles.first() {
        let (rows, text) = (counted(titles.len(), "row"), first.quoted());
        let note = format!("passed over {rows} above the table, from {text}");
        draft.notes.push(Fault::at(first.offset, note));
    }
}

/// The mark that the `cells`, each with its offset, show. `usual` settles `1.234` if none does.
fn decimal_mark<'a>(
    cells: impl Iterator<Item = (usize, &'a str)>,
    usual: Option<Decimal>,
) -> Result<Decimal, Fault> {
    let (mut shown, mut doubtful): (Option<(Decimal, &str)>, _) = (None, None);
    for (offset, cell) in cells.filter(|(_, cell)| cell.contains(['.', ','])) {
        let reads = |decimal: Decimal| decimal.parse(cell.trim_end_matches('%')).is_some();
        let only = match (reads(Decimal::Point), reads(Decimal::Comma)) {
            (true, false) => Decimal::Point,
            (false, true) => Decimal::Comma,
            (true, true) if cell.contains(',') || usual.is_none() => {
                doubtful.get_or_insert((offset, cell));
                continue;
            }
            _ => continue,
        };
        let (first, example) = *shown.get_or_insert((only, cell));
        if first != only {
            let (cell, example) = (quoted(cell), quoted(example));
            return Err(Fault::at(
                offset,
                format!("{cell} and {example} have different decimal marks; use one throughout"),
            ));
        }
    }
    match (shown, doubtful) {
        (Some((decimal, _)), _) => Ok(decimal),
        (None, Some((offset, cell))) => Err(Fault::at(
            offset,
            message!(
                "{} may have a decimal mark or a thousands separator; say --decimal=point or \
                     --decimal=comma",
                quoted(cell)
            ),
        )),
        (None, None) => Ok(Decimal::Point),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mark(cells: &[&str], usual: Option<Decimal>) -> Option<Decimal> {
        decimal_mark(cells.iter().copied().enumerate(), usual).ok()
    }

    #[test]
    fn the_decimal_mark_comes_from_evidence_or_not_at_all() {
        assert_eq!(mark(&["1.234", "0,9"], None), Some(Decimal::Comma));
        assert_eq!(mark(&["1,234", "0.999"], None), Some(Decimal::Point));
        assert_eq!(mark(&["1.234"], Some(Decimal::Point)), Some(Decimal::Point));
        assert_eq!(mark(&["1.234"], None), None);
        assert_eq!(mark(&["1,234"], Some(Decimal::Point)), None);
        assert_eq!(mark(&["1,5", "2.5"], None), None);
    }
}
