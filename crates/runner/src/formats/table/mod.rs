//! Tables, and how text is split into their rows and cells.

mod cells;
pub mod dictionaries;

use std::collections::HashSet;

use super::lines::lines;
use crate::error::Fault;
use crate::instance::Delimiter;
use crate::text::quoted;
use cells::Splitter;

pub const MAX_CELLS: usize = 12_000_000;

const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];

#[derive(Clone, Debug)]
pub struct Row {
    pub offset: usize,
    /// The cells are trimmed, and never all empty.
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

    /// The row as a message shows it.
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

#[derive(Clone)]
pub struct Sheet {
    pub rows: Vec<Row>,
    /// Comment lines without their marks, split like the rows: one of them may be the header.
    pub comments: Vec<Row>,
    /// A workbook has none.
    pub delimiter: Option<Delimiter>,
    /// Whether a cell that shows 1% may have come as 0.01, since its format could not be read.
    pub hides_percent_signs: bool,
}

impl Sheet {
    pub fn of_workbook(rows: Vec<Row>) -> Self {
        Self { rows, comments: Vec::new(), delimiter: None, hides_percent_signs: false }
    }

    pub fn is_from_workbook(&self) -> bool {
        self.delimiter.is_none()
    }

    pub fn split(text: &str, delimiter: Delimiter) -> Result<Self, Fault> {
        let mut table = Self { delimiter: Some(delimiter), ..Self::of_workbook(Vec::new()) };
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

    /// A line that starts with `#1` is no comment if `#1` is a name in other rows. Nor is a full row that
    /// starts with a spreadsheet's error, or with a name such as `#3 Pump`.
    fn reclaim_rows_from_comments(&mut self, text: &str) {
        let Some(first) = self.rows.first().filter(|_| !self.comments.is_empty()) else { return };
        let cells: HashSet<_> = self.rows.iter().flat_map(|row| &row.cells).collect();
        let widths: HashSet<_> = self.rows.iter().map(|row| row.cells.len()).collect();
        let reclaim = |comment: &mut Row| {
            let (line, rest) = (text[comment.offset..].trim_start(), comment.cell(0));
            let mut spellings = COMMENT_MARKS.iter().map(|mark| format!("{mark}{rest}"));
            let Some(name) = spellings.find(|name| line.starts_with(name)) else {
                return false;
            };
            let is_full = comment.cells.len() > 1 && widths.contains(&comment.cells.len());
            let is_numbered_name = comment.offset > first.offset
                && name
                    .strip_prefix('#')
                    .is_some_and(|it| it.starts_with(|it: char| it.is_ascii_digit()))
                && rest.contains(' ')
                && !cells.contains(&comment.cells[0]);
            // `#` alone heads a column of row numbers.
            let is_header = name == "#"
                && comment.offset < first.offset
                && comment.names()[1..].iter().all(|it| !it.is_empty());
            let is_row = (name.len() > 1 && cells.contains(&name))
                || (is_full && (is_error(&name) || is_numbered_name || is_header));
            if is_row {
                comment.cells[0] = name;
            }
            is_row
        };
        let reclaimed: Vec<_> = self.comments.extract_if(.., reclaim).collect();
        self.rows.extend(reclaimed);
        self.rows.sort_by_key(|row| row.offset);
    }
}

/// Whether a cell holds what a spreadsheet shows for a formula that has failed.
pub fn is_error(cell: &str) -> bool {
    let errors = "#N/A #DIV/0! #REF! #NAME? #VALUE! #NUM! #NULL! #SPILL! #CALC! #ERROR!";
    cell.starts_with('#') && errors.split(' ').any(|error| error == cell)
}
