//! A table beside the network's own file, with a header.

use std::path::Path;

use crate::error::{Error, Fault};
use crate::formats::number::complement;
use crate::formats::table::{Row, Sheet};
use crate::formats::values::Probabilities;
use crate::formats::{Decimal, Options, decode, unpack, workbook};
use crate::text::quoted;

/// Gives `take` the table at `path`, and places any fault in that file. Of several sheets in a
/// workbook, the table is the one that is called by one of the `nouns`.
pub fn read<T>(
    path: &Path,
    nouns: &str,
    take: impl FnOnce(&Sheet) -> Result<T, Fault>,
) -> Result<T, Error> {
    let (bytes, in_file) = (unpack::read_bytes(path)?, |cause| Error::in_file(path, cause));
    let bytes = unpack::gunzip(&bytes).map_err(in_file)?;
    if workbook::is_workbook(&bytes) {
        let (sheets, places) = workbook::open(&bytes, &Options::default()).map_err(in_file)?;
        let taken = workbook::table_called(&sheets, nouns).and_then(take);
        return taken.map_err(|fault| Error::BadInput(places.locate(&fault, path)));
    }
    let (text, _) = decode::decode(&bytes, None).map_err(in_file)?;
    let taken = Sheet::split(&text, None).and_then(|table| take(&table));
    taken.map_err(|fault| Error::BadInput(fault.locate(path, &text)))
}

/// Each row's reliability, from a column of those or of their opposites. `None` if there is neither.
pub fn reliabilities(
    table: &Sheet,
    header: &Row,
    rows: &[Row],
) -> Result<Option<Vec<Option<f64>>>, Fault> {
    let names = header.names();
    let cells = |column| rows.iter().map(|row| row.cell(column)).collect();
    let found = Probabilities::by_spelling(&names, &cells);
    let Some(Probabilities { column, of_failure, in_percent }) =
        found.map_err(|cause| Fault::at(header.offset, cause))?
    else {
        return Ok(None);
    };
    let decimal: Decimal = table
        .decimal(rows.iter().map(|row| (row.offset, row.cell(column))), &Options::default())?;
    let reliability = |row: &Row| {
        row.check_width(header, "header")?;
        let Some(text) = Some(row.cell(column)).filter(|text| !text.is_empty()) else {
            return Ok(None);
        };
        let value = decimal.probability(text, in_percent).map_err(|rule| {
            Fault::at(row.offset, format!("{} is {}; {rule}", quoted(names[column]), quoted(text)))
        })?;
        Ok(Some(if of_failure { complement(value) } else { value }))
    };
    rows.iter().map(reliability).collect::<Result<_, _>>().map(Some)
}
