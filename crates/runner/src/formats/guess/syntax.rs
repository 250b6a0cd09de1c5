//! Recognises a text's format, and a table's delimiter.

use itertools::Itertools;

use super::table::MOST_TITLE_ROWS;
use crate::choice::Choice;
use crate::error::Fault;
use crate::formats::table::{Row, Sheet};
use crate::formats::{foreign, gml, json, sndlib, tsplib, xml};
use crate::instance::{Delimiter, Format};
use crate::message::message;
use crate::number::is_number;

/// How much of the text decides on the delimiter.
const SAMPLE_BYTES: usize = 1 << 16;

/// Gives `None` for a table, since it takes a closer look to tell an edge list from a matrix.
pub fn format(text: &str) -> Result<Option<Format>, Fault> {
    // Below this header, which netrel writes, a name cannot pass for another format's mark.
    if ["source,target", r#""source","target""#].iter().any(|header| text.starts_with(header)) {
        return Ok(None);
    }
    let formats = [
        (Format::Graphml, xml::is_xml as fn(&str) -> bool),
        (Format::Json, json::is_json),
        (Format::Sndlib, sndlib::is_native),
        (Format::Tsplib, tsplib::is_tsplib),
        (Format::Gml, gml::is_gml),
    ];
    let format = formats.into_iter().find_map(|(format, is)| is(text).then_some(format));
    foreign::text(text).map_or(Ok(format), |other| Err(not_read(other)))
}

pub fn not_read(format: &str) -> Fault {
    Fault::overall(message!(
        "this looks like {}, which netrel does not read; export it as GraphML or an edge list, or \
         say --format=edges if it is one",
        format
    ))
}

pub fn delimiter(text: &str) -> Delimiter {
    let end = (0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    let split = |(_, delimiter)| Sheet::split(&text[..end.unwrap_or(0)], delimiter).ok();
    // Of equally good delimiters the last wins, and the rarer ones are the surer signs.
    let best = Delimiter::named().into_iter().rev().filter_map(split).max_by_key(plausibility);
    best.and_then(|table| table.delimiter).unwrap_or(Delimiter::Comma)
}

fn plausibility(table: &Sheet) -> (bool, bool, usize, bool) {
    let split = table.rows.iter().filter(|row| row.cells.len() > 1);
    let agreeing =
        split.clone().map(|row| row.cells.len()).counts().into_values().max().unwrap_or(0);
    let splits_most = 2 * split.count() > table.rows.len();
    // In `a b 1,5` the comma is a decimal mark, and `a  b<tab>5` is not split by tabs alone.
    let cells = || table.rows.iter().flat_map(|row| &row.cells);
    let is_spaced = table.delimiter == Some(Delimiter::Space)
        && table.rows.iter().all(|row| is_number(row.cell(2)) || row.cell(2).starts_with('{'))
        && cells().all(|cell| {
            is_number(cell) || cell.starts_with('{') || !cell.contains([',', ';', '|'])
        });
    // Prose splits at spaces too, and its `from` and `to` must not pass for a header.
    let is_prose = |row: &Row| {
        table.delimiter == Some(Delimiter::Space) && row.cell(0).contains([',', ';', '|'])
    };
    let header = table.rows.iter().take(MOST_TITLE_ROWS).find(|row| row.names_both_ends());
    (header.is_some_and(|row| !is_prose(row)) && splits_most, splits_most, agreeing, is_spaced)
}
