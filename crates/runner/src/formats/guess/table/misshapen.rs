//! Tables that are meant as matrices but are none. Read as edge lists, they would give nonsense.

use std::cmp::Ordering;

use super::matrix::{is_blank, is_entry};
use crate::error::Fault;
use crate::formats::table::Row;
use crate::message::message;
use crate::text::quoted;

pub fn is_meant_as_matrix(rows: &[Row]) -> bool {
    let numbers = |row: &Row| row.cells[..row.width()].iter().filter(|cell| is_entry(cell)).count();
    let widest = rows.iter().map(numbers).max().unwrap_or(0);
    let is_squarish = rows.len().abs_diff(widest) <= 3 && rows.len() > 2;
    let starts_on_a_diagonal =
        || widest > rows.len() && (0..3).all(|row| rows[row].cell(row) == "0");
    let is_blank_from_end =
        |(row, back): (&Row, usize)| row.width() >= back && is_blank(row.cell(row.width() - back));
    let ends_on_a_diagonal =
        || rows.len() > 3 && rows.iter().rev().zip(1..=3).all(is_blank_from_end);
    let top_names_the_rows = || {
        let names = rows[0].cells.iter().filter(|cell| !is_entry(cell));
        names.take(10).filter(|name| rows[1..].iter().any(|row| row.cells.contains(name))).count()
            >= 3
    };
    let is_headed = || rows.iter().any(Row::names_both_ends);
    is_squarish
        && (top_names_the_rows()
            || !is_headed()
                && (widest > 4 && rows.len() > 3 || starts_on_a_diagonal() || ends_on_a_diagonal()))
}

/// Points at the first row that keeps the table from being a matrix.
pub fn fault(rows: &[Row]) -> Fault {
    let remedy = message!(
        "a cost matrix is a square with an empty or zero diagonal, or a triangle, with any names \
         in the same order along its top and down its left; mend it, or say --format=edges if this \
         is an edge list"
    );
    let stray = rows
        .iter()
        .skip(1)
        .find_map(|row| Some((row, row.cells.iter().skip(1).find(|cell| !is_entry(cell))?)));
    let step = |pair: &[Row]| pair[1].width().cmp(&pair[0].width());
    let taking = |usual: &Ordering| rows.windows(2).filter(|pair| step(pair) == *usual).count();
    let usual = [Ordering::Less, Ordering::Greater, Ordering::Equal].into_iter().max_by_key(taking);
    let ragged = rows
        .windows(2)
        .find(|pair| Some(step(pair)) != usual || pair[0].width().abs_diff(pair[1].width()) > 1);
    match (stray, ragged) {
        (Some((row, cell)), _) => {
            Fault::at(row.offset, message!("{} is not a number; {}", quoted(cell), remedy))
        }
        (None, Some([above, row])) => Fault::at(
            row.offset,
            message!(
                "this row has {} cells and the one above {}; {}",
                row.width(),
                above.width(),
                remedy
            ),
        ),
        _ => Fault::overall(message!("these {} rows do not make a matrix; {}", rows.len(), remedy)),
    }
}
