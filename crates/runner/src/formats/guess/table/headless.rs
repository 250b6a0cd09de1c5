//! The columns of an edge list that has no header.

use std::collections::HashSet;

use itertools::Itertools;

use super::columns::Columns;
use super::sheet::SHORT_LIST;
use crate::error::Fault;
use crate::formats::guess::availability::Causes;
use crate::formats::guess::ends::{self, EndEvidence, Heading};
use crate::formats::guess::values::{Probabilities, ValueColumns, column_number, infer_column};
use crate::formats::table::{Row, column_of};
use crate::instance::account::LINKS;
use crate::instance::draft::Draft;
use crate::instance::role::Role;
use crate::message::message;
use crate::number::{Decimal, is_number};
use crate::text::quoted;

/// The ends, and after them the cost and the reliability, unless flags give other numbers.
pub fn columns(rows: &[Row], draft: &mut Draft) -> Result<Columns, Fault> {
    let (options, in_first_row) = (draft.options, |cause| Fault::at(rows[0].offset, cause));
    let width = rows.iter().map(Row::width).max().unwrap_or(0);
    draft.account.list_columns(LINKS, (1..=width).map(|number| number.to_string()));
    let chosen = |role: Role| {
        let number = |name: &str| {
            column_number(name, &vec![""; width]).ok_or_else(|| {
                in_first_row(message!(
                    "{} is {}, but the file has no header; give a number from 1 to {}",
                    role.option(),
                    quoted(name),
                    width
                ))
            })
        };
        role.chosen(options).map(number).transpose()
    };
    let given: Vec<_> = Role::ALL.into_iter().map(chosen).try_collect()?;
    let given_for = |role: Role| given[role as usize];
    let free = (0..width).filter(|column| !given.contains(&Some(*column))).collect_vec();
    let ends = match [Role::Source, Role::Target].map(given_for) {
        [None, None] => ends_without_header(rows, &free)
            .or_else(|refusal| first_two_in_doubt(rows, &free, draft).ok_or(refusal))?,
        ends => {
            let other = |end: Option<usize>| end.or(free.first().copied());
            let ends = other(ends[0]).zip(other(ends[1])).ok_or_else(|| lacks_ends(&rows[0]))?;
            ends.into()
        }
    };
    // What stands before or between the ends is an id or a tag. With flags, it may be a cost.
    let may_be_value = |column: usize| {
        given_for(Role::Source).is_some()
            && is_number(rows[0].cell(column))
            && !counts_up(rows, column)
    };
    let is_after = |column: usize| column > ends[0].max(ends[1]);
    let mut free =
        free.into_iter().filter(|&it| !ends.contains(&it) && (is_after(it) || may_be_value(it)));
    let cost = given_for(Role::Cost).or_else(|| free.next());
    if given_for(Role::Cost).is_none() && given_for(Role::Source).is_none() {
        cost.map_or(Ok(()), |column| check_costs(rows, column))?;
    }

    let is_probability = |row: &Row, column| {
        [Decimal::Point, Decimal::Comma]
            .iter()
            .any(|mark| mark.probability(row.cell(column), false).is_ok())
    };
    let probability = given_for(Role::Reliability).or(given_for(Role::Failure)).or_else(|| {
        free.next().filter(|&column| rows.iter().any(|row| is_probability(row, column)))
    });
    if let Some(cost) = cost.filter(|_| given_for(Role::Cost).is_none())
        && probability.is_none()
        && draft.reads(Role::Reliability)
        && rows.iter().all(|row| is_probability(row, cost))
    {
        let number = cost + 1;
        return Err(in_first_row(message!(
            "with no header, column {} may hold costs or reliabilities; say \
             --reliability-column={} or --failure-column={}, or give --link-reliability",
            number,
            number,
            number
        )));
    }
    let read = |role, column: Option<usize>| column.filter(|_| draft.reads(role));
    let of_failure = given_for(Role::Failure).is_some();
    let numbers = (1..=width).map(|number| number.to_string()).collect_vec();
    let numbers = numbers.iter().map(String::as_str).collect_vec();
    let causes =
        Causes::find(&numbers, &|column| column_of(rows, column), probability.is_some(), draft)
            .map_err(in_first_row)?;
    let values = ValueColumns {
        cost: read(Role::Cost, cost),
        unread_cost: cost,
        cost_units: None,
        are_costs_lengths: false,
        causes,
        marks_outages: false,
        probability: read(Role::Reliability, probability).map(|column| Probabilities {
            column,
            of_failure,
            in_percent: false,
        }),
        built: read(Role::Built, given_for(Role::Built)),
        in_service: given_for(Role::InService),
        circuits: given_for(Role::Circuits),
    };
    draft.has_length_unit = causes.has_length_unit();
    let roles =
        [(Role::Source, ends[0]), (Role::Target, ends[1])].into_iter().chain(values.roles());
    let mut reading = Vec::new();
    for (role, column) in roles {
        infer_column(role, column, &[], draft);
        reading.push(format!("{} in {}", role.name(), column + 1));
    }
    draft.notes.push(Fault::overall(format!(
        "no header, so the columns are read by number: {}{}",
        reading.join(", "),
        if reading.len() < width { "; the rest are not used" } else { "" }
    )));
    Ok(Columns { ends, values })
}

fn ends_without_header(rows: &[Row], free: &[usize]) -> Result<[usize; 2], Fault> {
    if free.len() < 2 {
        return Err(lacks_ends(&rows[0]));
    }
    if lists_neighbours(rows, free) {
        return Err(not_a_link(&rows[0], "seems to start a list of each node's neighbours"));
    }
    let cells = |column| column_of(rows, column);
    // Rows of several kinds, such as `v 1` and `e 1 2`, are of several lengths.
    if let Some(row) = rows.iter().find(|row| row.width() != rows[0].width()) {
        let first_two = [free[0], free[1]];
        let evidence = EndEvidence::of(first_two, [&cells(free[0]), &cells(free[1])]);
        let refusal = || not_a_link(row, "is not as long as the first row");
        return evidence.shares_values().then_some(first_two).ok_or_else(refusal);
    }
    let unclear = |[source, target]: [usize; 2]| {
        let cause = format!("may have its ends in columns {} and {}", source + 1, target + 1);
        not_a_link(&rows[0], &cause)
    };
    let ends = ends::by_values(free, &cells, Heading::None)
        .map_err(|likeliest| unclear(likeliest.unwrap_or([free[0], free[1]])))?;
    let is_tag = |column: usize| cells(column).iter().all_equal();
    let is_id = |column: usize| column < ends[0] && cells(column).iter().all_unique();
    let mut skipped = free.iter().copied().filter(|&it| it < ends[1] && it != ends[0]);
    if !skipped.all(|column| is_tag(column) || is_id(column)) {
        return Err(unclear(ends));
    }
    Ok(ends)
}

/// The first two columns, with a warning, if the list is short and they make a sound network.
fn first_two_in_doubt(rows: &[Row], free: &[usize], draft: &mut Draft) -> Option<[usize; 2]> {
    let ends = *free.first_chunk()?;
    let evidence = EndEvidence::of(ends, [&column_of(rows, ends[0]), &column_of(rows, ends[1])]);
    let is_even = rows.iter().map(Row::width).all_equal();
    let is_other_kind = counts_up(rows, ends[0]) || lists_neighbours(rows, free);
    let is_sound = is_even && !is_other_kind && evidence.could_be_ends() && evidence.is_flawless();
    (is_sound && rows.len() <= SHORT_LIST).then(|| {
        let note = message!(
            "columns {} and {} are read as the ends, though others could be; --source-column and \
             --target-column choose them by number",
            ends[0] + 1,
            ends[1] + 1
        );
        draft.notes.push(Fault::at(rows[0].offset, note).warning());
        ends
    })
}

/// Whether a column numbers the rows, as ids do.
fn counts_up(rows: &[Row], column: usize) -> bool {
    let numbers = rows.iter().map(|row| row.cell(column).parse::<i64>().ok());
    rows.len() > 2
        && numbers.tuple_windows().all(|(one, next)| {
            one.zip(next).is_some_and(|(one, next)| one.checked_add(1) == Some(next))
        })
}

/// Each node has one row, in which all the cells are other nodes.
fn lists_neighbours(rows: &[Row], free: &[usize]) -> bool {
    let filled = |row: &'_ Row| free.iter().filter(|&&column| !row.cell(column).is_empty()).count();
    let has_values = || {
        rows.iter()
            .any(|row| row.cells.iter().skip(2).any(|cell| cell.contains(['.', ',', '%', '{'])))
    };
    if rows.iter().all(|row| row.cell(0).ends_with(':')) {
        return true;
    }
    if free.len() < 3 || has_values() {
        return false;
    }
    let is_ragged = !rows.iter().map(|row| row.cells.len()).all_equal();
    let heads: HashSet<_> = rows.iter().map(|row| row.cell(free[0])).collect();
    let has_only_nodes = |row: &Row| {
        let cells = || free.iter().map(|&column| row.cell(column)).filter(|cell| !cell.is_empty());
        cells().all_unique()
            && cells().map(is_number).all_equal()
            && (is_ragged || cells().all(|cell| heads.contains(cell)))
    };
    // In a ring with small costs each node is a target once, but not a cost once.
    let is_unique = |at: usize| rows.iter().map(|row| row.cell(free[at])).all_unique();
    if free.len() == 3 && !is_ragged && is_unique(1) && !is_unique(2) {
        return false;
    }
    (is_ragged && rows.iter().any(|row| filled(row) > 3))
        || (heads.len() == rows.len() && rows.iter().all(has_only_nodes))
}

/// A word where the cost belongs is part of a name with unquoted spaces, or a third node.
fn check_costs(rows: &[Row], column: usize) -> Result<(), Fault> {
    let is_word = |row: &&Row| !row.cell(column).is_empty() && !is_number(row.cell(column));
    rows.iter().find(is_word).map_or(Ok(()), |row| {
        Err(not_a_link(row, &format!("has {} where the cost belongs", quoted(row.cell(column)))))
    })
}

fn not_a_link(row: &Row, cause: &str) -> Fault {
    Fault::at(
        row.offset,
        message!(
            "{} {}, and with no header a row must be source, target, cost, reliability; add a \
             header, quote names with spaces, or give the ends' numbers with --source-column and \
             --target-column",
            row.quoted(),
            cause
        ),
    )
}

fn lacks_ends(row: &Row) -> Fault {
    Fault::at(
        row.offset,
        format!(
            "{} is not a link; a row needs two nodes, with a comma, semicolon, tab or space \
             between them",
            quoted(row.cell(0))
        ),
    )
}
