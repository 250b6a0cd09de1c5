//! From a file's bytes to text with plain line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::foreign;
use crate::error::line_at;
use crate::message::{Message, message};
use crate::text::quoted;

/// No Western word has this many accented letters in a row.
const FOREIGN_RUN: usize = 4;

const NOT_WINDOWS_1252: [u8; 5] = [0x81, 0x8d, 0x8f, 0x90, 0x9d];

/// The text, and a note if its encoding had to be assumed.
pub fn decode(bytes: &[u8], label: Option<&str>) -> Result<(String, Option<Message>), Message> {
    if let Some(format) = foreign::binary(bytes) {
        return Err(message!("this is {}, not text; unpack it, or export it as text", format));
    }
    let named = label.map(|label| {
        let unknown = || {
            format!("there is no encoding {}; try utf-8, windows-1251 or shift_jis", quoted(label))
        };
        Encoding::for_label(label.as_bytes()).ok_or_else(unknown)
    });
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[mark_length.unwrap_or(0)..];
    let (text, note) = match marked.or(named.transpose()?).or_else(|| unmarked_encoding(bytes)) {
        Some(encoding) if encoding != UTF_8 => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
            (
                text.ok_or(message!(
                    "the file is not valid {}; name its encoding with --encoding",
                    encoding.name()
                ))?
                .into_owned(),
                None,
            )
        }
        _ => mostly_utf8(bytes)?,
    };
    let text = tidy(&text);
    match text.find('\0') {
        Some(offset) => Err(message!(
            "line {} holds a NUL byte, so this is not text; export it again as CSV",
            line_at(text.as_bytes(), offset)
        )),
        None => Ok((text, note)),
    }
}

fn unmarked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => {
            let start =
                String::from_utf8_lossy(&bytes.strip_prefix(b"<?xml")?[..bytes.len().min(200) - 5]);
            let label =
                start.split("?>").next()?.split("encoding").nth(1)?.split(['"', '\'']).nth(1)?;
            // An editor that saves as UTF-8 leaves the old declaration behind.
            Encoding::for_label(label.as_bytes()).filter(|_| std::str::from_utf8(bytes).is_err())
        }
    }
}

/// Bytes that are not UTF-8 are read as Windows-1252, whether they are a few strays or all.
fn mostly_utf8(bytes: &[u8]) -> Result<(String, Option<Message>), Message> {
    let is_foreign = |line: &[u8]| {
        let is_run = |run: &[u8]| run.len() >= FOREIGN_RUN && str::from_utf8(run).is_err();
        line.split(u8::is_ascii).any(is_run)
            || line
                .utf8_chunks()
                .flat_map(|chunk| chunk.invalid())
                .any(|byte| NOT_WINDOWS_1252.contains(byte))
    };
    if let Some(line) = bytes.split(|&byte| byte == b'\n').position(is_foreign) {
        return Err(message!(
            "line {} is neither UTF-8 nor Western European text; save it as UTF-8, or name its \
             encoding, such as --encoding=windows-1251",
            line + 1
        ));
    }
    let (mut text, mut note) = (String::with_capacity(bytes.len()), None);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        if !chunk.invalid().is_empty() {
            note.get_or_insert_with(|| {
                let line = line_at(text.as_bytes(), text.len());
                message!(
                    "line {} is not UTF-8, so it is read as Windows-1252; --encoding names \
                     another encoding",
                    line
                )
            });
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
    }
    Ok((text, note))
}

/// One kind of line end, one way to write an accent, and no code fence from a pasted snippet.
fn tidy(text: &str) -> String {
    let text = text
        .trim_end_matches(['\x1a', '\0'])
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{feff}', "");
    let text = if is_nfc(&text) { text } else { text.nfc().collect() };
    let text: String = if text.trim_start().starts_with("```") {
        text.lines()
            .flat_map(|line| [if line.starts_with("```") { "" } else { line }, "\n"])
            .collect()
    } else {
        text
    };
    // An XML declaration has done its work by now, and is an error below a blank line.
    match text.split_once("<?xml ").filter(|(before, _)| before.trim().is_empty()) {
        Some((before, after)) => format!("{before}<?declaration {after}"),
        None => text,
    }
}
