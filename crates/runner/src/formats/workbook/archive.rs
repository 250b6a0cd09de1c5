//! Measures a zipped workbook before it is opened.

use std::io::{Cursor, Read, Write};

use calamine::Dimensions;
use roxmltree::Node;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::formats::limits::{MAX_BYTES, too_large};
use crate::formats::table::MAX_CELLS;
use crate::formats::unpack::at_most;
use crate::formats::xml;

/// A sheet states its size within this many bytes of its start.
const OPENING_BYTES: usize = 4096;

pub enum BookKind {
    Excel {
        /// Whether a sheet states a size that calamine refuses, such as `A0:B9`.
        has_bad_size: bool,
    },
    BinaryExcel,
    OpenDocument {
        /// Each sheet's merged cells, which calamine does not give for this kind.
        merged: Vec<Vec<Dimensions>>,
        has_percentages: bool,
    },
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
        ("xl/workbook.xml", BookKind::Excel { has_bad_size: false }),
        ("xl/workbook.bin", BookKind::BinaryExcel),
        ("content.xml", BookKind::OpenDocument { merged: Vec::new(), has_percentages: false }),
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
        match &mut kind {
            BookKind::Excel { has_bad_size } => *has_bad_size |= bad_size(&part).is_some(),
            BookKind::OpenDocument { merged, has_percentages } if index == main => {
                let content = String::from_utf8_lossy(&part);
                (*merged, *has_percentages) =
                    (survey(&content)?, content.contains("value-type=\"percentage\""));
            }
            _ => {}
        }
    }
    Ok(kind)
}

/// Where the name of a sheet's `dimension` element starts, if that states no true range.
fn bad_size(part: &[u8]) -> Option<usize> {
    const START: &[u8] = b"<dimension ref=\"";
    let opening = &part[..part.len().min(OPENING_BYTES)];
    let at = opening.windows(START.len()).position(|window| window == START)?;
    let range = opening[at + START.len()..].split(|&byte| byte == b'"').next()?;
    let is_cell = |cell: &[u8]| {
        let letters = cell.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        letters > 0 && matches!(cell.get(letters), Some(b'1'..=b'9'))
    };
    (!range.split(|&byte| byte == b':').all(is_cell)).then_some(at + 1)
}

/// The same archive with those elements renamed, so that they are passed over. Nothing needs them.
pub fn without_sizes(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let mend = || -> zip::result::ZipResult<_> {
        let mut archive = ZipArchive::new(Cursor::new(bytes))?;
        let mut mended = ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..archive.len() {
            let (mut file, mut part) = (archive.by_index(index)?, Vec::new());
            file.read_to_end(&mut part)?;
            if let Some(name) = bad_size(&part) {
                part[name] = b'_';
            }
            let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
            mended.start_file(file.name()?, stored)?;
            mended.write_all(&part)?;
        }
        Ok(mended.finish()?.into_inner())
    };
    mend().map_err(damaged)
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
