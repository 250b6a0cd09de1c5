//! TSPLIB: every pair of nodes is a candidate, at TSPLIB's own rounded distance.

use std::collections::HashMap;

use itertools::Itertools;

use super::builder::{Builder, Listing, RawLink};
use super::lines::lines;
use super::number::Decimal;
use super::{Geometry, Node};
use crate::error::Fault;
use crate::text::quoted;

/// A keyword's offset, and its value or the text of its section.
type Parts<'a> = HashMap<String, (usize, &'a str)>;

/// The keyword that starts a line, in capitals, and how long it is with its colon.
fn keyword(line: &str) -> Option<(String, usize)> {
    let length = line
        .find(|letter: char| !letter.is_ascii_alphabetic() && letter != '_')
        .unwrap_or(line.len());
    let (word, rest) = (line[..length].to_ascii_uppercase(), line[length..].trim_start());
    let is_keyword =
        length > 0 && (rest.starts_with(':') || word.ends_with("_SECTION") || word == "EOF");
    is_keyword.then(|| (word, line.len() - rest.trim_start_matches(':').len()))
}

pub(super) fn is_tsplib(text: &str) -> bool {
    let keywords = lines(text).take(200).filter_map(|(_, line)| keyword(line));
    keywords.map(|(word, _)| word).any(|word| {
        ["EDGE_WEIGHT_TYPE", "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION"].contains(&word.as_str())
    })
}

fn parts(text: &str) -> Parts<'_> {
    let starts = lines(text).filter_map(|(_, line)| {
        let offset = line.as_ptr().addr() - text.as_ptr().addr();
        keyword(line).map(|(word, length)| (word, offset, offset + length))
    });
    let starts = starts.chain([(String::new(), text.len(), 0)]);
    let part = |((word, offset, body), (_, end, _)): ((String, _, _), (_, _, _))| {
        (word, (offset, text[body..end].trim()))
    };
    starts.tuple_windows().map(part).collect()
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    builder.refuse_chosen_columns("a TSPLIB file")?;
    let file = File { text, parts: parts(text) };
    let (offset, dimension) = file.value("DIMENSION")?;
    let nodes = dimension.parse().map_err(|_| {
        Fault::at(
            offset,
            format!("DIMENSION is {}; it must be the number of nodes", quoted(&dimension)),
        )
    })?;
    Builder::check_all_pairs(nodes).map_err(|message| Fault::at(offset, message))?;

    let (offset, kind) = file.value("EDGE_WEIGHT_TYPE")?;
    let section = if kind == "EXPLICIT" && !file.parts.contains_key("NODE_COORD_SECTION") {
        "DISPLAY_DATA_SECTION"
    } else {
        "NODE_COORD_SECTION"
    };
    let has_points = kind != "EXPLICIT" || file.parts.contains_key(section);
    let metric = metric(&kind);
    if metric.is_none() && kind != "EXPLICIT" {
        return Err(Fault::at(
            offset,
            format!(
                "EDGE_WEIGHT_TYPE is {}; use EUC_2D, CEIL_2D, MAN_2D, MAX_2D, GEO, ATT or EXPLICIT",
                quoted(&kind)
            ),
        ));
    }
    let points = if has_points { file.numbers(section, 3 * nodes)? } else { Vec::new() };
    let point = |node: usize| [points[3 * node + 1].1, points[3 * node + 2].1];
    builder.geometry = if kind == "GEO" { Geometry::Globe } else { Geometry::Plane };
    for node in 0..nodes {
        let (offset, number) = points.get(3 * node).copied().unwrap_or((offset, (node + 1) as f64));
        let position = has_points.then(|| {
            if kind == "GEO" {
                [degrees(point(node)[1]), degrees(point(node)[0])]
            } else {
                point(node)
            }
        });
        builder.declare(offset, Node { name: number.to_string(), label: None, position })?;
    }
    let matrix = if metric.is_none() { file.matrix(nodes)? } else { Vec::new() };
    for (source, target) in
        (0..nodes).flat_map(|source| (source + 1..nodes).map(move |target| (source, target)))
    {
        let cost = metric.map_or_else(
            || matrix[source * nodes + target],
            |metric| metric(point(source), point(target)),
        );
        builder.add(RawLink {
            cost: Some(cost),
            ..RawLink::new(offset, [source, target], Listing::Edge)
        })?;
    }
    file.mark_fixed_edges(builder)
}

struct File<'a> {
    text: &'a str,
    parts: Parts<'a>,
}

impl File<'_> {
    fn part(&self, keyword: &str) -> Result<(usize, &str), Fault> {
        self.parts
            .get(keyword)
            .copied()
            .ok_or_else(|| Fault::overall(format!("the TSPLIB file has no {keyword}; add it")))
    }

    fn value(&self, keyword: &str) -> Result<(usize, String), Fault> {
        let (offset, body) = self.part(keyword)?;
        Ok((offset, body.split_whitespace().next().unwrap_or_default().to_ascii_uppercase()))
    }

    fn words<'a>(&'a self, body: &'a str) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        let words = body
            .lines()
            .filter(|line| !line.trim_start().starts_with('#'))
            .flat_map(str::split_whitespace);
        words.map(|word| (word.as_ptr().addr() - self.text.as_ptr().addr(), word))
    }

    /// Exactly `count` numbers, each with its offset.
    fn numbers(&self, section: &str, count: usize) -> Result<Vec<(usize, f64)>, Fault> {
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
    fn matrix(&self, nodes: usize) -> Result<Vec<f64>, Fault> {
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

    /// Edges that every tour must take are links that every design keeps.
    fn mark_fixed_edges(&self, builder: &mut Builder) -> Result<(), Fault> {
        let Ok((_, body)) = self.part("FIXED_EDGES_SECTION") else { return Ok(()) };
        for ((offset, source), (_, target)) in
            self.words(body).take_while(|word| word.1 != "-1").tuples()
        {
            let ends = [builder.declared(offset, source)?, builder.declared(offset, target)?];
            let ends = [ends[0].min(ends[1]), ends[0].max(ends[1])];
            if let Ok(link) = builder.links.binary_search_by_key(&ends, |link| link.ends) {
                builder.links[link].built = true;
            }
        }
        Ok(())
    }
}

type Metric = fn([f64; 2], [f64; 2]) -> f64;

fn metric(kind: &str) -> Option<Metric> {
    fn squared([x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) -> f64 {
        (x1 - x2).powi(2) + (y1 - y2).powi(2)
    }
    Some(match kind {
        "EUC_2D" => |from, to| squared(from, to).sqrt().round(),
        "CEIL_2D" => |from, to| squared(from, to).sqrt().ceil(),
        "ATT" => |from, to| (squared(from, to) / 10.0).sqrt().ceil(),
        "MAN_2D" => |from, to| ((from[0] - to[0]).abs() + (from[1] - to[1]).abs()).round(),
        "MAX_2D" => |from, to| (from[0] - to[0]).abs().max((from[1] - to[1]).abs()).round(),
        "GEO" => geographical,
        _ => return None,
    })
}

/// From TSPLIB's degrees-point-minutes.
fn degrees(coordinate: f64) -> f64 {
    coordinate.trunc() + coordinate.fract() * 5.0 / 3.0
}

fn geographical(from: [f64; 2], to: [f64; 2]) -> f64 {
    #[allow(clippy::approx_constant, reason = "TSPLIB defines its distances with this value")]
    const PI: f64 = 3.141592;
    const RADIUS_KM: f64 = 6378.388;
    let [[latitude1, longitude1], [latitude2, longitude2]] =
        [from, to].map(|point| point.map(|each| PI * degrees(each) / 180.0));
    let across = (longitude1 - longitude2).cos();
    let cosine = ((1.0 + across) * (latitude1 - latitude2).cos()
        - (1.0 - across) * (latitude1 + latitude2).cos())
        / 2.0;
    (RADIUS_KM * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
}
