//! Excel and OpenDocument workbooks, as sheets of text.

mod archive;

use std::collections::{BTreeMap, HashSet};
use std::io::Cursor;

use calamine::{
    Data, DataRef, Dimensions, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx,
};
use unicode_normalization::UnicodeNormalization;

use super::limits::{MAX_BYTES, too_large};
use super::table::{MAX_CELLS, Row, Sheet};
use crate::message::Spot;
use crate::number::Decimal;
use archive::{BookKind, damaged, too_many_cells};

const ZIP_MARK: &[u8] = b"PK\x03\x04";
const OLD_EXCEL_MARK: &[u8] = b"\xd0\xcf\x11\xe0";

/// A row's offset is its index, plus this for each sheet before its own.
const ROWS_A_SHEET: usize = 1 << 21;

#[derive(Clone)]
pub struct NamedSheet {
    pub name: String,
    pub is_hidden: bool,
    pub table: Sheet,
    /// The offset of the first formula that has no saved value.
    pub uncomputed: Option<usize>,
}

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MARK) || bytes.starts_with(OLD_EXCEL_MARK)
}

/// The sheet and the row at an offset, given the sheets' names.
pub fn spot(names: &[String], offset: usize) -> Spot {
    Spot::Row(names[offset / ROWS_A_SHEET].clone(), offset % ROWS_A_SHEET + 1)
}

/// Numbers become text with this `decimal` mark.
pub fn open(
    bytes: &[u8],
    decimal: Option<Decimal>,
    is_heading: fn(&str) -> bool,
) -> Result<Vec<NamedSheet>, String> {
    let kind = bytes.starts_with(ZIP_MARK).then(|| archive::inspect(bytes)).transpose()?;
    let mended = matches!(kind, Some(BookKind::Excel { has_bad_size: true }));
    let mended = mended.then(|| archive::without_sizes(bytes)).transpose()?;
    let source = Cursor::new(mended.as_deref().unwrap_or(bytes));
    let mut book = match &kind {
        None => Book::Xls(Xls::new(source).map_err(damaged)?),
        Some(BookKind::Excel { .. }) => Book::Xlsx(Xlsx::new(source).map_err(damaged)?),
        Some(BookKind::BinaryExcel) => Book::Xlsb(Xlsb::new(source).map_err(damaged)?),
        Some(BookKind::OpenDocument { .. }) => Book::Ods(Ods::new(source).map_err(damaged)?),
    };
    let mut room = Room { cells: MAX_CELLS, bytes: MAX_BYTES };
    let mut sheets = Vec::new();
    for about in book.sheets_metadata().to_vec() {
        let mut grid = Grid { rows: BTreeMap::new(), room: &mut room, decimal, uncomputed: None };
        if about.typ == SheetType::WorkSheet {
            grid.load(&mut book, &about.name)?;
            let merged = match (&mut book, &kind) {
                (Book::Xls(book), _) => {
                    book.merge_cells_by_sheet_name(&about.name).map_err(damaged)?
                }
                (Book::Xlsx(book), _) => {
                    book.merge_cells_by_sheet_name(&about.name).map_err(damaged)?
                }
                (Book::Xlsb(book), _) => {
                    book.merge_cells_by_sheet_name(&about.name).map_err(damaged)?
                }
                (_, Some(BookKind::OpenDocument { merged, .. })) => {
                    merged.get(sheets.len()).cloned().unwrap_or_default()
                }
                _ => Vec::new(),
            };
            merged.into_iter().try_for_each(|region| grid.fill_down(region, is_heading))?;
        }
        let first_offset = sheets.len() * ROWS_A_SHEET;
        let uncomputed = grid.uncomputed.map(|row| first_offset + row);
        let mut table = Sheet::of_workbook(grid.into_rows(first_offset)?);
        table.hides_percent_signs = match kind {
            Some(BookKind::Excel { .. }) => false,
            Some(BookKind::OpenDocument { has_percentages, .. }) => has_percentages,
            _ => true,
        };
        sheets.push(NamedSheet {
            name: about.name,
            is_hidden: about.visible != SheetVisible::Visible,
            table,
            uncomputed,
        });
    }
    Ok(sheets)
}

/// The cells that are formatted as percentages.
fn percentages(book: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<HashSet<(u32, u32)>, String> {
    let (mut cells, mut found) =
        (book.worksheet_cells_reader(name).map_err(damaged)?, HashSet::new());
    // A sign in quotes or after a backslash is only shown, and multiplies nothing.
    let multiplies =
        |code: &str| code.replace("\\%", "").split('"').step_by(2).any(|it| it.contains('%'));
    let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
    let are_percent: Vec<_> =
        formats.map(|it| it.is_some_and(|it| multiplies(&it.format_code))).collect();
    let has_any = are_percent.contains(&true);
    while has_any && let Some((row, column, style)) = cells.next_style_id().map_err(damaged)? {
        found.extend(are_percent[style].then_some((row, column)));
    }
    Ok(found)
}

/// What is left of the limits, which hold for all the sheets together.
struct Room {
    cells: usize,
    bytes: usize,
}

impl Room {
    fn take(&mut self, text: &str) -> Result<(), String> {
        let left = self.bytes.checked_sub(text.len());
        self.bytes = left.ok_or_else(|| too_large("the workbook's text"))?;
        Ok(())
    }
}

/// The cells that are not empty, each with its column, by row.
struct Grid<'a> {
    rows: BTreeMap<usize, Vec<(usize, String)>>,
    room: &'a mut Room,
    decimal: Option<Decimal>,
    /// The first row with a formula that has no saved value, as scripts write them.
    uncomputed: Option<usize>,
}

impl Grid<'_> {
    /// Where it can, this takes one cell at a time, so that a stray one far away costs nothing.
    fn load(&mut self, book: &mut Book, name: &str) -> Result<(), String> {
        match book {
            Book::Xlsx(book) => {
                let percentages = percentages(book, name)?;
                let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                    let is_uncomputed = cell.formula.is_some() && cell.value == DataRef::Empty;
                    let value = match cell.value {
                        DataRef::Float(share) if percentages.contains(&cell.pos) => {
                            self.percentage(share)
                        }
                        DataRef::Int(share) if percentages.contains(&cell.pos) => {
                            self.percentage(share as f64)
                        }
                        other => other.into(),
                    };
                    self.add(cell.pos, &value)?;
                    self.uncomputed =
                        self.uncomputed.or(is_uncomputed.then_some(cell.pos.0 as usize));
                }
                Ok(())
            }
            Book::Xlsb(book) => {
                let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell().map_err(damaged)? {
                    self.add(cell.get_position(), &cell.get_value().clone().into())?;
                }
                Ok(())
            }
            _ => {
                let range = book.worksheet_range(name).map_err(damaged)?;
                let (top, left) = range.start().unwrap_or_default();
                let mut cells = range.used_cells();
                cells.try_for_each(|(row, column, value)| {
                    self.add((top + row as u32, left + column as u32), value)
                })
            }
        }
    }

    /// Moving the point in the text keeps every digit, as multiplying would not.
    fn percentage(&self, share: f64) -> Data {
        let text = share.to_string();
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        let fraction = format!("{fraction:0<3}");
        let (hundredths, rest) = fraction.split_at(2);
        let mark = if self.decimal == Some(Decimal::Comma) { ',' } else { '.' };
        Data::String(format!("{whole}{hundredths}{mark}{rest}%"))
    }

    fn add(&mut self, (row, column): (u32, u32), value: &Data) -> Result<(), String> {
        let text = match value {
            Data::Float(number) if self.decimal == Some(Decimal::Comma) => {
                number.to_string().replace('.', ",")
            }
            // A date is stored as a number, and must not pass for one.
            Data::DateTime(date) if date.is_datetime() => {
                let (year, month, day, ..) = date.to_ymd_hms_milli();
                format!("{year}-{month:02}-{day:02}")
            }
            Data::DateTime(duration) => format!("{} days", duration.as_f64()),
            Data::String(text) => text.trim().nfc().collect(),
            other => other.to_string(),
        };
        self.room.take(&text)?;
        if row as usize >= ROWS_A_SHEET {
            return Err(too_many_cells());
        }
        if !text.is_empty() {
            self.rows.entry(row as usize).or_default().push((column as usize, text));
        }
        Ok(())
    }

    /// A cell merged over several rows holds for each of them, unless it is part of a header.
    fn fill_down(
        &mut self,
        Dimensions { start: (top, column), end: (bottom, _) }: Dimensions,
        is_heading: fn(&str) -> bool,
    ) -> Result<(), String> {
        let (top, column) = (top as usize, column as usize);
        let first = self.rows.get(&top).and_then(|row| row.iter().find(|cell| cell.0 == column));
        let is_value = |text: &String| !is_heading(text);
        let Some(text) = first.map(|cell| cell.1.clone()).filter(is_value) else { return Ok(()) };
        for (_, row) in self.rows.range_mut(top + 1..).take_while(|(at, _)| **at <= bottom as usize)
        {
            self.room.take(&text)?;
            row.push((column, text.clone()));
        }
        Ok(())
    }

    /// Rows of one width, from the first column that is used.
    fn into_rows(self, first_offset: usize) -> Result<Vec<Row>, String> {
        let columns = || self.rows.values().flatten().map(|&(column, _)| column);
        let left = columns().min().unwrap_or(0);
        let width = columns().max().map_or(0, |right| right + 1 - left);
        let room = self.room.cells.checked_sub(width.saturating_mul(self.rows.len()));
        self.room.cells = room.ok_or_else(too_many_cells)?;
        let row = |(index, filled): (usize, Vec<(usize, String)>)| {
            let mut cells = vec![String::new(); width];
            filled.into_iter().for_each(|(column, text)| cells[column - left] = text);
            Row { offset: first_offset + index, cells, starts_quoted: false }
        };
        Ok(self.rows.into_iter().map(row).collect())
    }
}
