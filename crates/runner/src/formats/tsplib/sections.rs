//! The keywords and sections of a TSPLIB file.

use std::collections::HashMap;

use itertools::Itertools;

use crate::error::Fault;
use crate::formats::limits::MAX_PARTS;
use crate::formats::lines::lines;
use crate::number::Decimal;
use crate::text::{quoted, too_many};

/// Ends a list of nodes.
const END: &str = "-1";

/// The keywords and sections that shape the network.
const SHAPING: [&str; 10] = [
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_WEIGHT_SECTION",
    "EDGE_DATA_FORMAT",
    "EDGE_DATA_SECTION",
    "FIXED_EDGES",
    "FIXED_EDGES_SECTION",
    "NODE_COORD_SECTION",
    "DISPLAY_DATA_SECTION",
];

/// A word and its offset.
pub type Word<'a> = (usize, &'a str);

/// The keyword that starts a line, in capitals, and how long it is with its colon.
pub fn keyword(line: &str) -> Option<(String, usize)> {
    let length = line
        .find(|letter: char| !letter.is_ascii_alphabetic() && letter != '_')
        .unwrap_or(line.len());
    let (word, rest) = (line[..length].to_ascii_uppercase(), line[length..].trim_start());
    let is_keyword =
        length > 0 && (rest.starts_with(':') || word.ends_with("_SECTION") || word == "EOF");
    is_keyword.then(|| (word, line.len() - rest.trim_start_matches(':').len()))
}

pub struct File<'a> {
    text: &'a str,
    /// Each keyword's offset, and its value or the text of its section.
    parts: HashMap<String, Word<'a>>,
}

impl<'a> File<'a> {
    pub fn split(text: &'a str) -> Result<Self, Fault> {
        let starts = lines(text).filter_map(|(_, line)| {
            let offset = line.as_ptr().addr() - text.as_ptr().addr();
            keyword(line).map(|(word, length)| (word, offset, offset + length))
        });
        let mut parts = HashMap::new();
        for ((word, offset, body), (_, end, _)) in
            starts.chain([(String::new(), text.len(), 0)]).tuple_windows()
        {
            let (is_shaping, body) = (SHAPING.contains(&word.as_str()), text[body..end].trim());
            let lists_links = word.ends_with("_SECTION")
                && word.split('_').any(|part| ["EDGE", "EDGES", "ARC", "ARCS"].contains(&part));
            if !is_shaping && (lists_links || word == "SCALE") {
                let cause = format!("{word} changes the network and is not read; remove it");
                return Err(Fault::at(offset, cause));
            }
            let earlier = parts.insert(word.clone(), (offset, body));
            if is_shaping && earlier.is_some_and(|(_, earlier)| earlier != body) {
                let cause = format!("this is a second {word}; keep one problem in a file");
                return Err(Fault::at(offset, cause));
            }
        }
        Ok(Self { text, parts })
    }

    pub fn has(&self, keyword: &str) -> bool {
        self.parts.contains_key(keyword)
    }

    fn part(&self, keyword: &str) -> Result<Word<'a>, Fault> {
        self.parts
            .get(keyword)
            .copied()
            .ok_or_else(|| Fault::overall(format!("the TSPLIB file has no {keyword}; add it")))
    }

    pub fn value(&self, keyword: &str) -> Result<(usize, String), Fault> {
        let (offset, body) = self.part(keyword)?;
        Ok((offset, body.split_whitespace().next().unwrap_or_default().to_ascii_uppercase()))
    }

    fn words(&self, body: &'a str) -> impl Iterator<Item = Word<'a>> + Clone {
        let words = body
            .lines()
            .filter(|line| !line.trim_start().starts_with('#'))
            .flat_map(str::split_whitespace);
        words.map(|word| (word.as_ptr().addr() - self.text.as_ptr().addr(), word))
    }

    /// Exactly `count` numbers, each with its offset.
    pub fn numbers(&self, section: &str, count: usize) -> Result<Vec<(usize, f64)>, Fault> {
        let (offset, body) = self.part(section)?;
        let number = |(offset, word)| match Decimal::Point.parse(word) {
            Some(number) => Ok((offset, number)),
            None => Err(Fault::at(offset, format!("{} is not a number; mend it", quoted(word)))),
        };
        let numbers: Vec<_> = self.words(body).take(count + 1).map(number).try_collect()?;
        if numbers.len() != count {
            let found = self.words(body).count();
            return Err(Fault::at(
                offset,
                format!(
                    "{section} has {found} numbers where DIMENSION calls for {count}; mend one or \
                     the other"
                ),
            ));
        }
        Ok(numbers)
    }

    /// The weights above the diagonal, in a square array.
    pub fn matrix(&self, nodes: usize) -> Result<Vec<f64>, Fault> {
        let (offset, layout) = self.value("EDGE_WEIGHT_FORMAT")?;
        // In a symmetric matrix, one triangle by columns is the other by rows.
        let holds: fn(usize, usize) -> bool = match layout.as_str() {
            "FULL_MATRIX" => |_, _| true,
            "UPPER_ROW" | "LOWER_COL" => |row, column| row < column,
            "LOWER_ROW" | "UPPER_COL" => |row, column| row > column,
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, column| row <= column,
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, column| row >= column,
            _ => {
                return Err(Fault::at(
                    offset,
                    format!(
                        "EDGE_WEIGHT_FORMAT is {}; use a matrix layout such as FULL_MATRIX or \
                         UPPER_ROW",
                        quoted(&layout)
                    ),
                ));
            }
        };
        let cells =
            (0..nodes).cartesian_product(0..nodes).filter(|&(row, column)| holds(row, column));
        let mut matrix = vec![f64::NAN; nodes * nodes];
        for ((row, column), (offset, weight)) in
            cells.clone().zip(self.numbers("EDGE_WEIGHT_SECTION", cells.count())?)
        {
            let mirrored =
                std::mem::replace(&mut matrix[row.min(column) * nodes + row.max(column)], weight);
            if row != column && weight < 0.0 {
                return Err(Fault::at(
                    offset,
                    format!("a weight is {weight}; it must not be negative"),
                ));
            }
            if !mirrored.is_nan() && mirrored != weight {
                let (row, column) = (row + 1, column + 1);
                return Err(Fault::at(
                    offset,
                    format!(
                        "{row} to {column} is {weight} but {column} to {row} is {mirrored}; links \
                         have no direction, so make the matrix symmetric"
                    ),
                ));
            }
        }
        Ok(matrix)
    }

    /// The links of EDGE_DATA_SECTION, in either of its layouts.
    pub fn edge_data(&self) -> Result<Vec<[Word<'a>; 2]>, Fault> {
        let (offset, layout) = self.value("EDGE_DATA_FORMAT")?;
        match layout.as_str() {
            "EDGE_LIST" => self.pairs("EDGE_DATA_SECTION"),
            "ADJ_LIST" => self.neighbours("EDGE_DATA_SECTION"),
            _ => Err(Fault::at(
                offset,
                format!("EDGE_DATA_FORMAT is {}; use EDGE_LIST or ADJ_LIST", quoted(&layout)),
            )),
        }
    }

    /// The offset and the words of a section whose length DIMENSION does not give.
    fn list(&self, section: &str) -> Result<(usize, Vec<Word<'a>>), Fault> {
        let (offset, body) = self.part(section)?;
        let words = self.words(body).take(MAX_PARTS + 1).collect_vec();
        if words.len() > MAX_PARTS {
            return Err(Fault::at(offset, too_many("numbers here", MAX_PARTS)));
        }
        let is_last = self.parts.values().all(|&(other, _)| other <= offset);
        if is_last && words.last().is_none_or(|word| word.1 != END) {
            let cause = format!("{section} does not end with {END}; the file may be cut short");
            return Err(Fault::at(offset, cause));
        }
        Ok((offset, words))
    }

    /// A section that lists two nodes for each link.
    pub fn pairs(&self, section: &str) -> Result<Vec<[Word<'a>; 2]>, Fault> {
        let (offset, words) = self.list(section)?;
        let ends = &words[..words.iter().position(|word| word.1 == END).unwrap_or(words.len())];
        let (pairs, odd) = ends.as_chunks();
        if !odd.is_empty() || words[ends.len()..].iter().any(|word| word.1 != END) {
            let cause = format!("{section} must list two nodes for each link, and then {END}");
            return Err(Fault::at(offset, cause));
        }
        Ok(pairs.to_vec())
    }

    /// A section that lists a node, its neighbours and the end of a list, again and again.
    fn neighbours(&self, section: &str) -> Result<Vec<[Word<'a>; 2]>, Fault> {
        let (_, words) = self.list(section)?;
        let lists = words.split(|word| word.1 == END).filter_map(<[Word]>::split_first);
        Ok(lists
            .flat_map(|(&node, others)| others.iter().map(move |&other| [node, other]))
            .collect())
    }
}
