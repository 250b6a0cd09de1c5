//! Measures a zipped workbook before it is opened.

use std::io::Cursor;

use calamine::Dimensions;
use roxmltree::Node;
use zip::ZipArchive;

use crate::formats::limits::{MAX_BYTES, too_large};
use crate::formats::table::MAX_CELLS;
use crate::formats::unpack::at_most;
use crate::formats::xml;

pub enum BookKind {
    Excel,
    BinaryExcel,
    /// With each sheet's merged cells, which calamine does not give for this kind.
    OpenDocument(Vec<Vec<Dimensions>>),
}

pub fn too_many_cells() -> String {
    format!(
        "the workbook has more cells than the limit of {MAX_CELLS}; keep only the network in it"
    )
}

pub fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the workbook cannot be opened: {cause}; save it again with no password, or as CSV")
}

/// Unpacks every part, since the sizes that an archive states need not be true.
pub fn inspect(bytes: &[u8]) -> Result<BookKind, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let main_parts = [
        ("xl/workbook.xml", BookKind::Excel),
        ("xl/workbook.bin", BookKind::BinaryExcel),
        ("content.xml", BookKind::OpenDocument(Vec::new())),
    ];
    let (main, mut kind) = main_parts
        .into_iter()
        .find_map(|(name, kind)| Some((archive.index_for_name(name)?, kind)))
        .ok_or("this is a zip archive and no workbook; unpack it, and give the file inside")?;
    let mut left = MAX_BYTES;
    for index in 0..archive.len() {
        let part = at_most(left, archive.by_index(index).map_err(damaged)?).map_err(damaged)?;
        let part = part.ok_or_else(|| too_large("what the workbook unpacks to"))?;
        left -= part.len();
        if index == main
            && let BookKind::OpenDocument(merged) = &mut kind
        {
            *merged = survey(&String::from_utf8_lossy(&part))?;
        }
    }
    Ok(kind)
}

/// OpenDocument can repeat a cell or a row a million times in a few bytes, so this adds
/// them up. It returns the merged cells that it meets.
fn survey(content: &str) -> Result<Vec<Vec<Dimensions>>, String> {
    let document = xml::parse(content).map_err(|fault| damaged(fault.message.with_flags()))?;
    let named = |parent: Node<'_, '_>, name: &str| parent.tag_name().name() == name;
    let (mut cells, mut text, mut merged) = (0.0, 0.0, Vec::new());
    for sheet in document.descendants().filter(|node| named(*node, "table")) {
        let (mut rows, mut filled_rows, mut filled_columns) = (0.0, 0.0, 0.0f64);
        let mut regions = Vec::new();
        for row in sheet.descendants().filter(|node| named(*node, "table-row")) {
            let (row_repeats, mut columns) = (number(row, "number-rows-repeated"), 0.0);
            rows += row_repeats;
            for cell in row.children().filter(Node::is_element) {
                let repeats = number(cell, "number-columns-repeated");
                let (top, span) = (rows - row_repeats, number(cell, "number-rows-spanned"));
                if span > 1.0 {
                    let corner = |row: f64| (row as u32, columns as u32);
                    regions.push(Dimensions::new(corner(top), corner(top + span - 1.0)));
                }
                columns += repeats;
                let length = filling(cell);
                if length > 0.0 {
                    (filled_rows, filled_columns) = (rows, filled_columns.max(columns));
                    text += length * repeats * row_repeats;
                }
            }
        }
        merged.push(regions);
        cells += filled_rows * filled_columns;
    }
    if cells > MAX_CELLS as f64 {
        Err(too_many_cells())
    } else if text > MAX_BYTES as f64 {
        Err(too_large("the workbook's text"))
    } else {
        Ok(merged)
    }
}

/// Estimates the bytes that a cell holds. An empty cell holds 0.
fn filling(cell: Node) -> f64 {
    let values =
        cell.attributes().filter(|it| it.name().contains("value") || it.name() == "formula");
    let inside = cell.descendants().skip(1).map(|part| match part.tag_name().name() {
        // A run of spaces.
        "s" => number(part, "c"),
        _ => part.text().filter(|_| part.is_text()).map_or(1.0, |text| text.len() as f64),
    });
    values.map(|it| it.value().len() as f64 + 1.0).chain(inside).sum()
}

/// An attribute that counts, and is 1 if it is left out.
fn number(element: Node, name: &str) -> f64 {
    let counts = element.attributes().filter(|attribute| attribute.name() == name);
    counts.filter_map(|it| it.value().parse::<u64>().ok()).max().unwrap_or(1).max(1) as f64
}
