//! Splitting text into rows and cells.

mod cells;
pub mod dictionaries;

use std::collections::HashSet;

use itertools::Itertools;

use super::guess::names::pairs_named_as_ends;
use super::lines::lines;
use crate::error::Fault;
use crate::instance::draft::Draft;
use crate::instance::{Delimiter, Options};
use crate::number::{Decimal, is_number};
use crate::text::{counted, quoted};
use cells::Splitter;

pub const MOST_TITLE_ROWS: usize = 50;

pub const MAX_CELLS: usize = 12_000_000;

const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];

/// How much of the text decides on the delimiter.
const SAMPLE_BYTES: usize = 1 << 16;

#[derive(Clone, Debug)]
pub struct Row {
    pub offset: usize,
    /// Trimmed, and never all empty.
    pub cells: Vec<String>,
    pub starts_quoted: bool,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn names(&self) -> Vec<&str> {
        self.cells.iter().map(String::as_str).collect()
    }

    /// A row with a cell too many has shifted its values, as an unquoted decimal comma does.
    pub fn check_width(&self, model: &Self, model_name: &str) -> Result<(), Fault> {
        let (cells, expected) = (self.width(), model.cells.len());
        if cells <= expected {
            return Ok(());
        }
        let extra = quoted(self.cell(cells - 1));
        Err(Fault::at(
            self.offset,
            format!(
                "the row has {cells} cells, up to {extra}, and the {model_name} {expected}; put \
                 quotes around any name or number that holds the delimiter"
            ),
        ))
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.cells.iter().position(|cell| cell.eq_ignore_ascii_case(name))
    }

    pub fn names_both_ends(&self) -> bool {
        !self.cells.iter().any(|cell| is_number(cell))
            && !pairs_named_as_ends(&self.names()).is_empty()
    }

    /// For messages.
    pub fn quoted(&self) -> String {
        quoted(self.cells.join(" ").trim())
    }

    /// The cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

pub fn column_of(rows: &[Row], column: usize) -> Vec<&str> {
    rows.iter().map(|row| row.cell(column)).collect()
}

pub fn note_titles(titles: &[Row], draft: &mut Draft) {
    if let Some(first) = titles.first() {
        let (rows, text) = (counted(titles.len(), "row"), first.quoted());
        let note = format!("passed over {rows} above the table, from {text}");
        draft.notes.push(Fault::at(first.offset, note));
    }
}

pub struct Sheet {
    pub rows: Vec<Row>,
    /// Comment lines without their marks, split like the rows: one of them may be the header.
    pub comments: Vec<Row>,
    /// `None` in a workbook.
    delimiter: Option<Delimiter>,
}

impl Sheet {
    pub fn of_workbook(rows: Vec<Row>) -> Self {
        Self { rows, comments: Vec::new(), delimiter: None }
    }

    pub fn split(text: &str, delimiter: Option<Delimiter>) -> Result<Self, Fault> {
        let sample = &text[..(0..=SAMPLE_BYTES.min(text.len()))
            .rfind(|&end| text.is_char_boundary(end))
            .unwrap_or(0)];
        let tables = Delimiter::NAMED
            .iter()
            .filter_map(|&(_, delimiter)| Self::split_by(sample, delimiter).ok());
        // Of equally good delimiters the last wins, and the rarer ones are the surer signs.
        let best = || {
            tables
                .rev()
                .max_by_key(Self::plausibility)
                .and_then(|table| table.delimiter)
                .unwrap_or(Delimiter::Comma)
        };
        Self::split_by(text, delimiter.unwrap_or_else(best))
    }

    /// The decimal mark of these cells. Files with semicolons come from where `1.234` is a
    /// thousand.
    pub fn decimal<'a>(
        &self,
        cells: impl Iterator<Item = (usize, &'a str)>,
        options: &Options,
    ) -> Result<Decimal, Fault> {
        let usual = (self.delimiter != Some(Delimiter::Semicolon)).then_some(Decimal::Point);
        match options.decimal.map_or_else(|| Decimal::of(cells, usual), Ok)? {
            // True numbers have been written with a point, which would now group thousands.
            Decimal::Comma if self.is_from_workbook() && options.decimal.is_none() => Err(
                Fault::overall("some numbers are text with a decimal comma; say --decimal comma"),
            ),
            decimal => Ok(decimal),
        }
    }

    pub fn is_from_workbook(&self) -> bool {
        self.delimiter.is_none()
    }

    /// Whether one of its first rows is the header of an edge list.
    pub fn names_both_ends(&self) -> bool {
        self.rows.iter().take(MOST_TITLE_ROWS).any(Row::names_both_ends)
    }

    /// Tells the user of the rows that come before the table proper, which starts at `offset`.
    pub fn note_titles_above(&self, offset: usize, draft: &mut Draft) {
        note_titles(&self.rows[..self.rows.partition_point(|row| row.offset < offset)], draft);
    }

    fn plausibility(&self) -> (bool, bool, usize, bool) {
        let split = self.rows.iter().filter(|row| row.cells.len() > 1);
        let agreeing =
            split.clone().map(|row| row.cells.len()).counts().into_values().max().unwrap_or(0);
        let splits_most = 2 * split.count() > self.rows.len();
        // In `a b 1,5` the comma is a decimal mark, and `a  b<tab>5` is not split by tabs alone.
        let cells = || self.rows.iter().flat_map(|row| &row.cells);
        let is_spaced = self.delimiter == Some(Delimiter::Space)
            && self.rows.iter().all(|row| is_number(row.cell(2)) || row.cell(2).starts_with('{'))
            && cells().all(|cell| {
                is_number(cell) || cell.starts_with('{') || !cell.contains([',', ';', '|'])
            });
        (self.names_both_ends() && splits_most, splits_most, agreeing, is_spaced)
    }

    fn split_by(text: &str, delimiter: Delimiter) -> Result<Self, Fault> {
        let mut table = Self { rows: Vec::new(), comments: Vec::new(), delimiter: Some(delimiter) };
        let (mut next, mut cell_count) = (0, 0);
        let mut splitter = Splitter::new(delimiter);
        for (offset, line) in lines(text) {
            if offset < next
                || line.is_empty()
                || (offset == 0 && line.trim_matches('"').starts_with("sep="))
            {
                continue;
            }
            let comment = COMMENT_MARKS.iter().find_map(|mark| line.strip_prefix(mark));
            let (mut cells, length) =
                splitter.split(comment.unwrap_or(&text[offset..]), MAX_CELLS - cell_count);
            cell_count += cells.len();
            if cell_count > MAX_CELLS {
                return Err(Fault::at(
                    offset,
                    format!("the table has more cells than the limit of {MAX_CELLS}"),
                ));
            }
            if delimiter == Delimiter::Bar && line.starts_with('|') {
                // A Markdown table has a bar before each row, and a rule below its header.
                cells.remove(0);
                cells.retain(|_| !line.contains("--") || line.contains(char::is_alphanumeric));
            }
            if cells.iter().any(|cell| !cell.is_empty()) {
                if comment.is_some() { &mut table.comments } else { &mut table.rows }.push(Row {
                    offset,
                    cells,
                    starts_quoted: line.starts_with('"'),
                });
            }
            next = if comment.is_some() { 0 } else { offset + length };
        }
        table.reclaim_rows_from_comments(text);
        Ok(table)
    }

    /// A line that starts with `#1` is no comment if `#1` is a name in other rows.
    fn reclaim_rows_from_comments(&mut self, text: &str) {
        let is_marked = |cell: &&String| {
            cell.len() > 1 && COMMENT_MARKS.iter().any(|mark| cell.starts_with(mark))
        };
        let names: HashSet<_> =
            self.rows.iter().flat_map(|row| &row.cells).filter(is_marked).cloned().collect();
        let reclaim = |comment: &mut Row| {
            let mut spellings =
                COMMENT_MARKS.iter().map(|mark| format!("{mark}{}", comment.cell(0)));
            let name = spellings.find(|name| {
                names.contains(name) && text[comment.offset..].trim_start().starts_with(name)
            });
            name.map(|name| comment.cells[0] = name).is_some()
        };
        self.rows.extend(self.comments.extract_if(.., reclaim));
        self.rows.sort_by_key(|row| row.offset);
    }
}
