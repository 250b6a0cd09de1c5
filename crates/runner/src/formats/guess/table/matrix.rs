//! Cost matrices, full or triangular, with or without names along their sides.

use itertools::Itertools;

use super::sites::Sites;
use crate::error::Fault;
use crate::formats::table::{Row, Sheet};
use crate::instance::MatrixZero;
use crate::instance::draft::{Draft, DraftLink, Listing};
use crate::instance::role::Role;
use crate::message::message;
use crate::number::is_number;
use crate::text::{from_spreadsheet, quoted};

const MOST_TITLE_ROWS: usize = 6;

/// A cell of the matrix, by its two nodes.
struct MatrixCell<'a> {
    offset: usize,
    row: usize,
    column: usize,
    text: &'a str,
}

pub struct Matrix<'a> {
    names: Vec<String>,
    entries: Vec<MatrixCell<'a>>,
    shape: &'static str,
    /// Where its first row starts; anything above is a title.
    start: usize,
}

/// A row's cells after its label.
type CellRun<'a> = (usize, &'a [String]);

fn is_gap(cell: &str) -> bool {
    ["", "-", "--", "–", "—", "−", ".", "*", "x", "m", "inf", "infinity", "∞", "na", "n/a", "nan"]
        .iter()
        .any(|gap| cell.eq_ignore_ascii_case(gap))
}

fn is_zero(cell: &str) -> bool {
    cell.starts_with('0')
        && cell
            .split(['e', 'E'])
            .next()
            .is_some_and(|digits| digits.bytes().all(|byte| b"0.,".contains(&byte)))
}

pub fn is_blank(cell: &str) -> bool {
    is_gap(cell) || is_zero(cell)
}

pub fn is_entry(cell: &str) -> bool {
    is_gap(cell) || is_number(cell)
}

fn counts_up(cells: &[&str]) -> bool {
    let start =
        cells.first().and_then(|first| first.parse::<usize>().ok()).filter(|&start| start <= 2);
    cells.len() >= 2
        && start.is_some_and(|start| {
            cells.iter().zip(start..).all(|(cell, number)| cell.parse() == Ok(number))
        })
}

impl<'a> Matrix<'a> {
    pub fn recognise(rows: &'a [Row]) -> Option<Self> {
        let is_title =
            |row: &Row| row.width() == 1 || !row.cells.iter().skip(1).all(|cell| is_entry(cell));
        let titles = rows.iter().take(MOST_TITLE_ROWS).take_while(|row| is_title(row)).count();
        let sides = [(true, true), (false, true), (true, false), (false, false)];
        (0..=titles).find_map(|skipped| {
            // A lone number may count the nodes or begin a triangle; a true count comes first.
            let counted = rows
                .first()
                .filter(|row| row.width() == 1)
                .and_then(|row| row.cell(0).parse::<usize>().ok());
            let below_count = counted.filter(|_| skipped == 0).and_then(|count| {
                Self::with_sides(&rows[1..], false, false)
                    .filter(|matrix| matrix.names.len() == count)
            });
            below_count.or_else(|| {
                sides.iter().find_map(|&(header, labels)| {
                    Self::with_sides(&rows[skipped..], header, labels)
                })
            })
        })
    }

    fn with_sides(rows: &'a [Row], has_header: bool, has_labels: bool) -> Option<Self> {
        let start = rows.first()?.offset;
        let (header, rows) = rows.split_at_checked(usize::from(has_header))?;
        let header: Vec<_> =
            header.iter().flat_map(|row| &row.cells[..row.width()]).map(String::as_str).collect();
        let labels: Vec<_> = rows.iter().filter(|_| has_labels).map(|row| row.cell(0)).collect();
        let lines: Vec<CellRun> =
            rows.iter().map(|row| (row.offset, &row.cells[usize::from(has_labels)..])).collect();
        let widest = lines.iter().map(|line| line.1.len()).max()?;
        let are_names =
            |cells: &[&str]| cells.iter().all(|cell| !cell.is_empty() && !is_number(cell));
        let is_square = lines.len() == widest && lines.iter().all(|line| line.1.len() == widest);
        let fits = lines.len() <= widest + 1
            && (!has_labels
                || (are_names(&labels) && !labels.iter().all(|label| is_gap(label)))
                || (counts_up(&labels) && labels.len() > 2))
            && (!has_header
                || are_names(&header[1..])
                || (has_labels && counts_up(&header[1..]))
                || (counts_up(&header) && (has_labels || is_square)))
            && lines.iter().flat_map(|line| line.1).all(|cell| is_entry(cell));
        let (nodes, entries, shape) =
            fits.then(|| triangle(&lines).or_else(|| square(&lines, has_labels || has_header)))??;
        Some(Self { names: names(nodes, &header, &labels, shape)?, entries, shape, start })
    }

    /// Returns the number of the node in each row.
    fn declare_nodes(
        &self,
        listed: Option<&Sites>,
        draft: &mut Draft,
    ) -> Result<Vec<usize>, Fault> {
        let names = || self.names.iter().map(|name| from_spreadsheet(name));
        if let Some(twice) = names().duplicates().next() {
            return Err(Fault::at(
                self.start,
                format!("{} heads two rows; give each node its own name", quoted(twice)),
            ));
        }
        listed.map_or(Ok(()), |listed| listed.declare_for(&names().collect(), draft))?;
        names().map(|name| draft.mention(self.start, name, None)).collect()
    }

    pub fn read(
        mut self,
        table: &Sheet,
        listed: Option<&Sites>,
        draft: &mut Draft,
    ) -> Result<(), Fault> {
        draft.refuse_chosen_columns("a matrix")?;
        table.note_titles_above(self.start, draft);
        let nodes = self.names.len();
        Draft::check_all_pairs(nodes).map_err(Fault::overall)?;
        let numbers = self.declare_nodes(listed, draft)?;
        // A square may fill one half with zeros or dashes.
        for is_in_half in [
            |entry: &MatrixCell| entry.row > entry.column,
            |entry: &MatrixCell| entry.row < entry.column,
        ] {
            if self
                .entries
                .iter()
                .filter(|entry| is_in_half(entry))
                .all(|entry| is_blank(entry.text))
                && !self.entries.iter().all(is_in_half)
            {
                self.entries.retain(|entry| !is_in_half(entry));
            }
        }
        let decimal = table
            .decimal(self.entries.iter().map(|entry| (entry.offset, entry.text)), draft.options)?;
        let mut costs: Vec<Option<(&MatrixCell, Option<f64>)>> = vec![None; nodes * nodes];
        for entry in &self.entries {
            let cost = (!is_gap(entry.text))
                .then(|| decimal.cost(entry.text))
                .transpose()
                .map_err(|message| Fault::at(entry.offset, message))?;
            let place = entry.row.min(entry.column) * nodes + entry.row.max(entry.column);
            if let Some((mirror, _)) =
                costs[place].replace((entry, cost)).filter(|(_, mirrored)| *mirrored != cost)
            {
                let (from, to) =
                    (quoted(&self.names[entry.row]), quoted(&self.names[entry.column]));
                let (there, back) = (quoted(entry.text), quoted(mirror.text));
                return Err(Fault::at(
                    entry.offset,
                    message!(
                        "{} to {} is {} but {} to {} is {}; make the matrix symmetric, or say \
                         --format=edges if it is an edge list",
                        &from,
                        &to,
                        there,
                        to,
                        from,
                        back
                    ),
                ));
            }
        }
        for (entry, cost) in
            costs.into_iter().flatten().filter_map(|(entry, cost)| Some((entry, cost?)))
        {
            match draft.options.matrix_zero {
                None if cost == 0.0 => {
                    return Err(Fault::at(
                        entry.offset,
                        message!(
                            "a 0 off the diagonal may mean no link or a free one; say \
                             --matrix-zero=absent or --matrix-zero=free"
                        ),
                    ));
                }
                Some(MatrixZero::Absent) if cost == 0.0 => {}
                _ => {
                    let ends = [entry.row.min(entry.column), entry.row.max(entry.column)]
                        .map(|end| numbers[end]);
                    let link = DraftLink::new(entry.offset, ends, Listing::Edge);
                    draft
                        .add(DraftLink { cost: draft.reads(Role::Cost).then_some(cost), ..link })?;
                }
            }
        }
        let (first, last) = (quoted(&self.names[0]), quoted(&self.names[nodes - 1]));
        draft.notes.push(Fault::overall(message!(
            "read as {} cost matrix of {} nodes, {} to {}; --format=edges reads it as an edge \
             list",
            self.shape,
            nodes,
            first,
            last
        )));
        Ok(())
    }
}

const UPPER: &str = "an upper triangular";
const LOWER: &str = "a lower triangular";

/// Rows that grow or shrink by one cell, with the diagonal or without.
fn triangle<'a>(lines: &[CellRun<'a>]) -> Option<(usize, Vec<MatrixCell<'a>>, &'static str)> {
    let filled = |&(offset, cells): &CellRun<'a>| {
        let is_filled = |cell: &String| !cell.is_empty();
        Some((
            offset,
            &cells[cells.iter().position(is_filled)?..=cells.iter().rposition(is_filled)?],
        ))
    };
    let mut lines: Vec<_> = lines.iter().filter_map(filled).collect();
    // The last row of an upper triangle holds only its diagonal, and is often left out.
    let has_short_end = lines.len() > 2
        && lines.last().is_some_and(|(_, cells)| cells.len() == 2 && is_zero(&cells[0]));
    if has_short_end && lines.iter().all(|(_, cells)| is_zero(&cells[0])) {
        lines.push((0, &lines[0].1[..1]));
    }
    let (count, lengths) = (lines.len(), || lines.iter().map(|line| line.1.len()));
    let shape = if lengths().eq(1..=count) {
        LOWER
    } else if lengths().rev().eq(1..=count) {
        UPPER
    } else {
        return None;
    };
    let has_diagonal = lines.iter().all(|(_, cells)| {
        is_blank(if shape == LOWER { &cells[cells.len() - 1] } else { &cells[0] })
    });
    let shift = usize::from(!has_diagonal);
    let entries = lines.iter().enumerate().flat_map(|(line, &(offset, cells))| {
        let (row, first) = if shape == LOWER { (line + shift, 0) } else { (line, line + shift) };
        cells.iter().zip(first..).map(move |(text, column)| MatrixCell {
            offset,
            row,
            column,
            text,
        })
    });
    (count >= 2).then(|| {
        (count + shift, entries.filter(|entry| entry.row != entry.column).collect(), shape)
    })
}

/// A square has as many columns as rows. Its diagonal holds nothing, or one stand-in such as 999.
fn square<'a>(
    lines: &[CellRun<'a>],
    is_labelled: bool,
) -> Option<(usize, Vec<MatrixCell<'a>>, &'static str)> {
    let nodes = lines.len();
    let cell = |row: usize, column: usize| lines[row].1[column].as_str();
    let is_square = lines
        .iter()
        .all(|(_, cells)| cells.len() >= nodes && cells[nodes..].iter().all(String::is_empty));
    let is_symmetric =
        || (0..nodes).all(|row| (0..=row).all(|column| cell(row, column) == cell(column, row)));
    let has_stand_in = || (0..nodes).all(|node| cell(node, node) == cell(0, 0)) && is_symmetric();
    if !is_square
        || nodes < if is_labelled { 2 } else { 3 }
        || !((0..nodes).all(|node| is_blank(cell(node, node))) || has_stand_in())
    {
        return None;
    }
    let pairs = (0..nodes).flat_map(|row| (0..nodes).map(move |column| (row, column)));
    let entries = pairs.filter(|(row, column)| row != column).map(|(row, column)| MatrixCell {
        offset: lines[row].0,
        row,
        column,
        text: cell(row, column),
    });
    Some((nodes, entries.collect(), "a full"))
}

/// The nodes' names, if the two sides agree. A triangle without its diagonal may leave one node
/// off each side, and a header may start with a corner cell.
fn names(nodes: usize, header: &[&str], labels: &[&str], shape: &str) -> Option<Vec<String>> {
    let numbered = |first: usize| (first..first + nodes).map(|number| number.to_string()).collect();
    let names: Vec<&str> = match (header, labels) {
        ([], []) => return Some(numbered(1)),
        ([], [first, ..]) if labels.len() + 1 == nodes => {
            return first
                .parse::<usize>()
                .ok()?
                .checked_sub(usize::from(shape == LOWER))
                .map(numbered);
        }
        (_, []) => {
            header[header.len().checked_sub(nodes).filter(|&corner| corner <= 1)?..].to_vec()
        }
        _ if labels.len() == nodes => labels.to_vec(),
        ([.., last], _) if shape == UPPER => [labels, &[last]].concat(),
        _ => [&[*header.iter().take(2).rfind(|name| !labels.contains(name))?], labels].concat(),
    };
    let agrees = |header: &[&str]| {
        // R heads the columns of a matrix V1, V2, and its rows 1, 2.
        let numbers: Option<Vec<_>> =
            header.iter().map(|name| name.strip_prefix(['V', 'X'])).collect();
        header.len() + 1 >= nodes
            && (names.starts_with(header)
                || names.ends_with(header)
                || numbers.is_some_and(|it| it == names))
    };
    (names.len() == nodes && (header.is_empty() || agrees(header) || agrees(&header[1..])))
        .then(|| names.into_iter().map(str::to_owned).collect())
}
