//! Where an edge list's links begin, and which row names its columns.

use std::collections::HashSet;

use itertools::Itertools;

use super::sheet::{MOST_TITLE_ROWS, SHORT_LIST};
use crate::error::Fault;
use crate::formats::guess::ends::EndEvidence;
use crate::formats::guess::names::{is_letter, pairs_named_as_ends};
use crate::formats::table::{Row, Sheet, column_of};
use crate::instance::Options;
use crate::instance::role::Role;
use crate::message::message;
use crate::number::is_number;

/// Names of ends that head a table even if a node has them too.
const PLAINEST_ENDS: [[&str; 2]; 2] = [["source", "target"], ["from", "to"]];

pub struct Layout {
    /// Titles and counts.
    pub preamble: Vec<Row>,
    pub header: Option<Row>,
    pub links: Vec<Row>,
    /// A warning, if the first row could be read in another way.
    pub doubt: Option<Fault>,
}

/// What the first row of a table is.
enum Start {
    Header(usize),
    Links(usize),
    /// It is taken for a link, but could be a header.
    Doubtful(usize),
}

impl Layout {
    /// Takes the rows out of the table.
    pub fn of(table: &mut Sheet, options: &Options) -> Result<Self, Fault> {
        let start = start(&table.rows, options)?;
        let mut preamble = std::mem::take(&mut table.rows);
        let (Start::Header(at) | Start::Links(at) | Start::Doubtful(at)) = start;
        let mut links = preamble.split_off(at);
        let is_like_a_link = |row: &&Row| {
            counts(row).is_some() && links.first().is_some_and(|it| it.width() == row.width())
        };
        let doubt = match start {
            Start::Doubtful(_) => Some(doubt_about(&links[0], "is read as a link", "yes")),
            Start::Links(_) => preamble
                .last()
                .filter(is_like_a_link)
                .map(|row| doubt_about(row, "is read as counts", "no")),
            Start::Header(_) => None,
        };
        let mut header = match (start, links.first()) {
            (Start::Header(_), Some(_)) => Some(links.remove(0)),
            (Start::Links(_), Some(first)) if options.header.is_none() => {
                commented_header(table, first)
            }
            _ => None,
        };
        if let Some(header) = &mut header {
            // Files that were joined repeat it.
            links.retain(|row| row.cells != header.cells);
            if has_row_names(header, &links) {
                header.cells.insert(0, String::new());
            }
        }
        Ok(Self { preamble, header, links, doubt })
    }

    /// A count above the links may declare nodes that no link mentions.
    pub fn check_count_of(&self, nodes: usize) -> Result<(), Fault> {
        let counts = self.preamble.iter().filter_map(|row| Some((row, counts(row)?)));
        for (row, mut counts) in counts {
            if let Some(of_links) = counts.iter().rposition(|&it| counts_links(it, &self.links)) {
                counts.remove(of_links);
            }
            let too_many = counts.iter().find(|count| (nodes + 1..=2 * nodes).contains(count));
            if let Some(count) = too_many.filter(|_| !counts.contains(&nodes)) {
                return Err(Fault::at(
                    row.offset,
                    format!(
                        "{} may count {count} nodes, but the links join {nodes}; give each node a \
                         link, or remove this row",
                        row.quoted()
                    ),
                ));
            }
        }
        Ok(())
    }
}

fn doubt_about(row: &Row, reading: &str, remedy: &str) -> Fault {
    let note = message!("{} {}; if that is wrong, say --header={}", row.quoted(), reading, remedy);
    Fault::at(row.offset, note).warning()
}

fn start(rows: &[Row], options: &Options) -> Result<Start, Fault> {
    let are_twins =
        options.header.is_none() && rows.len() > 1 && rows.iter().map(|row| &row.cells).all_equal();
    if options.header == Some(false) || rows.is_empty() || are_twins {
        return Ok(Start::Links(0));
    }
    let opening = || 0..rows.len().min(MOST_TITLE_ROWS);
    if let Some(at) = opening().find(|&at| is_known_header(rows, at, options)) {
        return Ok(Start::Header(at));
    }
    let start = opening().find(|&at| !is_preamble(&rows[at], &rows[at + 1..])).unwrap_or(0);
    let (first, below) = (&rows[start], &rows[start + 1..]);
    let is_header = |&above: &usize| {
        let row = &rows[above];
        // The last columns may be empty in the first row.
        let is_wider = row.width() > first.width()
            && first.cells.iter().any(|cell| is_number(cell))
            && row.names().iter().all(|cell| !is_number(cell))
            && (row.width() == first.cells.len()
                || options.header == Some(true)
                || below.iter().any(|it| it.width() == row.width()));
        ((row.width() == first.width() || is_wider) && !is_number(row.cell(0)))
            || has_row_names(row, &rows[start..])
    };
    if let Some(above) = start.checked_sub(1).filter(is_header) {
        return Ok(Start::Header(above));
    }
    let is_of_words =
        !below.is_empty() && !is_number(first.cell(0)) && !mentions_a_node(first, below);
    let has_no_numbers = !first.cells.iter().any(|cell| is_number(cell));
    if options.header == Some(true) || (is_of_words && has_no_numbers && first.width() > 2) {
        return Ok(Start::Header(start));
    }
    let may_number_columns =
        first.width() > 2 && numbers_columns(first) && !nodes(below).contains("0");
    let is_alone_in_width = below.len() > 2 && below.iter().all(|row| row.width() < first.width());
    // In a short list, a link's ends and cost often look like counts by chance.
    let may_be_counts =
        gives_both_counts(first, below) || (may_number_columns && !below.is_empty());
    if may_be_counts
        && below.len() < SHORT_LIST
        && below.iter().all(|row| row.width() == first.width())
    {
        return Ok(Start::Doubtful(start));
    }
    if (first.width() == 2 && is_of_words)
        || gives_both_counts(first, below)
        || (counts(first).is_some()
            && !below.is_empty()
            && (may_number_columns || is_alone_in_width))
    {
        return Err(Fault::at(
            first.offset,
            message!(
                "{} may be a header or a link; say --header=yes or --header=no",
                first.quoted()
            ),
        ));
    }
    Ok(Start::Links(start))
}

/// numpy and SNAP write the header as the last comment above the data.
fn commented_header(table: &Sheet, first: &Row) -> Option<Row> {
    let comment = table.comments.iter().rfind(|comment| comment.offset < first.offset)?;
    (comment.names_both_ends() && comment.width() == first.width()).then(|| comment.clone())
}

/// `u,v` and `node1,node2` are a header unless they are nodes of the network.
fn is_known_header(rows: &[Row], at: usize, options: &Options) -> bool {
    let row = &rows[at];
    let is_chosen = |role: &Role| {
        role.chosen(options)
            .is_some_and(|name| !is_number(name) && row.cells.iter().any(|cell| cell == name))
    };
    if Role::ALL.iter().any(is_chosen) {
        return true;
    }
    if !row.names_both_ends() {
        return false;
    }
    let names_values = row.cells.iter().any(|cell| {
        let roles = [Role::Cost, Role::Reliability, Role::Failure];
        !is_letter(cell) && roles.iter().any(|role| role.is_spelled(cell))
    });
    let is_plainest = at == 0
        && PLAINEST_ENDS.iter().any(|ends| ends.iter().all(|end| row.column(end).is_some()));
    let is_node = |name: &&str| {
        let mut others = rows.iter().filter(|other| other.cells != row.cells);
        others.any(|other| other.cells.iter().any(|cell| cell == name))
    };
    let are_no_nodes = |pair: &[usize; 2]| {
        let names = pair.map(|column| row.cell(column));
        (at == 0 || row.width() > 2 || !names.iter().any(|name| is_letter(name)))
            && !names.iter().any(is_node)
    };
    names_values || is_plainest || pairs_named_as_ends(&row.names()).iter().any(are_no_nodes)
}

/// R and pandas start each row with its number, and may leave that column out of the header.
fn has_row_names(header: &Row, rows: &[Row]) -> bool {
    let named = pairs_named_as_ends(&header.names());
    let is_r_default =
        header.cells.iter().zip(1..).all(|(cell, number)| *cell == format!("V{number}"));
    let shares_values = |pair: &[usize; 2]| {
        let [source, target] = pair.map(|column| column_of(rows, column + 1));
        EndEvidence::of(*pair, [&source, &target]).shares_values()
    };
    let is_numbered =
        |row: &Row| row.cells.len() == header.cells.len() + 1 && row.cell(0).parse::<u64>().is_ok();
    let is_quoted = header.starts_quoted && rows.iter().all(|row| row.starts_quoted);
    let counts_from =
        |first| rows.iter().zip(first..).all(|(row, at)| row.cell(0).parse::<usize>() == Ok(at));
    header.width() >= 2
        && !rows.is_empty()
        && rows.iter().all(is_numbered)
        && rows.iter().map(|row| row.cell(0)).all_unique()
        && (is_quoted
            || ((counts_from(0) || counts_from(1))
                && (is_r_default || named.iter().any(shares_values))))
}

/// Whether a row is a title, a count or a header of unknown words, given the rows below it.
fn is_preamble(row: &Row, below: &[Row]) -> bool {
    let Some(typical) = below.get(below.len() / 2) else { return false };
    let is_count = counts(row).is_some_and(|counts| {
        // The next number up could well be a node with one link.
        let is_stranger = |&count: &usize| {
            let nodes = nodes(below);
            !nodes.contains(&*count.to_string()) && (row.width() == 2 || count != nodes.len() + 1)
        };
        let is_matrix_size =
            counts.len() == 3 && counts[0] == counts[1] && counts_links(counts[2], below);
        (row.width() != typical.width() && counts.contains(&below.len()))
            || is_matrix_size
            || (gives_both_counts(row, below) && counts.iter().take(2).any(is_stranger))
    });
    let lacks_numbers = (0..typical.width())
        .any(|column| is_number(typical.cell(column)) && !is_number(row.cell(column)));
    let is_indexed = row.cell(0).is_empty() && numbers_columns(row);
    let numbers_words = !is_number(typical.cell(0)) && numbers_columns(row);
    row.width() < 2
        || is_count
        || is_indexed
        || ((numbers_words || lacks_numbers) && !mentions_a_node(row, below))
}

/// pandas heads nameless columns 0, 1, 2, after an empty cell for its index.
fn numbers_columns(row: &Row) -> bool {
    let names = row.cells.iter().skip(usize::from(row.cell(0).is_empty()));
    names.zip(0..).all(|(cell, number)| cell.parse() == Ok(number))
}

/// The row's cells, if they are a few whole numbers.
fn counts(row: &Row) -> Option<Vec<usize>> {
    row.cells[..row.width()]
        .iter()
        .map(|cell| cell.parse().ok())
        .collect::<Option<_>>()
        .filter(|_| row.width() <= 4)
}

/// A count may be of links or of their directions, and so may the rows.
fn counts_links(count: usize, rows: &[Row]) -> bool {
    count == rows.len() || count == 2 * rows.len() || count.checked_mul(2) == Some(rows.len())
}

/// Whether a row could give the numbers of the nodes and links below it, in either order.
fn gives_both_counts(row: &Row, below: &[Row]) -> bool {
    let Some(&[one, other, ..]) = counts(row).as_deref() else { return false };
    let nodes = nodes(below);
    let is_node = |count: usize| nodes.contains(&*count.to_string());
    let fits = |(nodes_count, links_count): (usize, usize)| {
        let is_exact = links_count == below.len() && (row.width() == 2 || !is_node(links_count));
        (is_exact && nodes_count == nodes.len())
            || (counts_links(links_count, below)
                && !is_node(links_count)
                && (nodes_count == nodes.len()
                    || (nodes_count > nodes.len() && !is_node(nodes_count))))
    };
    below.len() > 1 && [(one, other), (other, one)].into_iter().any(fits)
}

fn nodes(rows: &[Row]) -> HashSet<&str> {
    rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect()
}

/// Whether either of the row's first two cells, or any of its words, comes again below.
fn mentions_a_node(row: &Row, below: &[Row]) -> bool {
    let words: HashSet<_> =
        row.cells.iter().filter(|cell| !cell.is_empty() && !is_number(cell)).collect();
    let is_end = |cell: &str| !cell.is_empty() && [row.cell(0), row.cell(1)].contains(&cell);
    below.iter().filter(|other| other.cells != row.cells).any(|other| {
        is_end(other.cell(0))
            || is_end(other.cell(1))
            || other.cells.iter().any(|cell| words.contains(cell))
    })
}
