//! Splitting one record into cells.

use crate::instance::Delimiter;
use crate::number::is_number;

/// Splits off one record at a time, since a quoted cell may run over several lines.
pub struct Splitter {
    csv: Option<csv_core::Reader>,
    buffer: Vec<u8>,
}

impl Splitter {
    pub fn new(delimiter: Delimiter) -> Self {
        let byte = match delimiter {
            Delimiter::Tab => Some(b'\t'),
            Delimiter::Semicolon => Some(b';'),
            Delimiter::Bar => Some(b'|'),
            Delimiter::Comma => Some(b','),
            Delimiter::Space => None,
        };
        Self {
            csv: byte.map(|byte| csv_core::ReaderBuilder::new().delimiter(byte).build()),
            buffer: vec![0; 4096],
        }
    }

    /// The first record of `text` and its length; one cell more than `most` if it has too many.
    pub fn split(&mut self, text: &str, most: usize) -> (Vec<String>, usize) {
        let Some(csv) = &mut self.csv else { return split_at_spaces(text, most) };
        csv.reset();
        let (mut cells, mut cell, mut read) = (Vec::new(), Vec::new(), 0);
        let mut is_quoted = false;
        while cells.len() <= most {
            // A space before a quotation mark would keep it from quoting.
            if cell.is_empty() && text.as_bytes()[read..].starts_with(b" \"") {
                read += 1;
            }
            if cell.is_empty() {
                is_quoted = text.as_bytes()[read..].starts_with(b"\"");
            }
            let (result, taken, written) =
                csv.read_field(&text.as_bytes()[read..], &mut self.buffer);
            read += taken;
            cell.extend_from_slice(&self.buffer[..written]);
            match result {
                csv_core::ReadFieldResult::Field { record_end } => {
                    cells.push(String::from_utf8_lossy(&cell).trim().to_owned());
                    cell.clear();
                    if record_end {
                        break;
                    }
                }
                csv_core::ReadFieldResult::End => break,
                _ => {}
            }
        }
        if let Some((last, earlier)) = cells.split_last_mut().filter(|_| !is_quoted) {
            strip_comment_after_number(last, earlier);
        }
        (cells, read)
    }
}

/// `12 # planned`. After a name, a `#` may be part of it, and `101#1` is a name too.
fn strip_comment_after_number(cell: &mut String, earlier: &[String]) {
    let Some((number, comment)) = cell.split_once('#') else { return };
    let is_one_word = !cell.contains(char::is_whitespace);
    let is_name = comment.starts_with(|it: char| it.is_ascii_digit())
        || earlier.iter().any(|it| it.contains('#'));
    if is_number(number.trim_end()) && !(is_one_word && is_name) {
        cell.truncate(number.trim_end().len());
    }
}

/// Quotes keep a name with spaces together, and braces a dictionary as networkx writes it.
fn split_at_spaces(text: &str, most: usize) -> (Vec<String>, usize) {
    let line = text.lines().next().unwrap_or_default();
    let (mut cells, mut rest) = (Vec::new(), line.trim());
    while !rest.is_empty() && !rest.starts_with('#') && cells.len() <= most {
        // Otherwise `"a","b"` would pass for two cells, and spaces for its delimiter.
        let ends_cell =
            |after: &str| after.chars().next().is_none_or(|it| it.is_whitespace() || it == '#');
        let quoted = rest.strip_prefix('"').and_then(|inside| inside.split_once('"'));
        let quoted = quoted.filter(|(_, after)| ends_cell(after));
        let word = || {
            rest.split_once(|letter: char| letter.is_ascii_whitespace())
                .filter(|_| !rest.starts_with('{'))
        };
        let (cell, after) = quoted.or_else(word).unwrap_or((rest, ""));
        cells.push(cell.trim().to_owned());
        rest = after.trim_start();
    }
    (cells, line.len())
}
