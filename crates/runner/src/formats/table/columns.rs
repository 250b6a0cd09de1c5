//! Which columns of an edge list hold a link's ends and its values.

use itertools::Itertools;

use super::rows::Row;
use crate::error::Fault;
use crate::formats::builder::Builder;
use crate::formats::names::Role;
use crate::formats::number::{Decimal, is_number};
use crate::formats::values::{ValueColumns, column_number, find_column};
use crate::text::{quoted, some_of};

pub(super) fn named(
    header: &Row,
    builder: &mut Builder,
) -> Result<([usize; 2], ValueColumns), String> {
    let names: Vec<_> = header.cells.iter().map(String::as_str).collect();
    let has_role = |column: &usize| {
        Role::ALL.iter().any(|role| {
            role.is_spelled(names[*column]) || role.chosen(builder.options) == Some(names[*column])
        })
    };
    let mut unknown =
        (0..header.width()).filter(|column| !has_role(column) && !names[*column].is_empty());
    let find = |role: Role| find_column(role, &names, builder.options);
    let ends = match (find(Role::Source)?, find(Role::Target)?, unknown.next(), unknown.next()) {
        (Some(source), Some(target), ..) if source != target => [source, target],
        (None, None, Some(0), Some(1)) => {
            let ends = some_of(&names[..2]);
            builder.notes.push(Fault::at(
                header.offset,
                format!(
                    "{ends} are read as the two ends; --source-column and --target-column choose \
                     others"
                ),
            ));
            [0, 1]
        }
        _ => {
            return Err(format!(
                "the header does not name a link's two ends; choose with --source-column and \
                 --target-column from {}",
                some_of(&names)
            ));
        }
    };
    let others = (0..header.width()).filter(|column| !ends.contains(column));
    builder.available = others.map(|column| names[column].to_owned()).collect();
    // `a` and `b`, or `i` and `j`, must not be mistaken for values as well.
    let names: Vec<_> = (0..names.len())
        .map(|column| if ends.contains(&column) { "" } else { names[column] })
        .collect();
    Ok((ends, ValueColumns::choose(&names, builder)?))
}

/// With no header: source, target, cost and reliability, unless flags give other numbers.
pub(super) fn numbered(
    rows: &[Row],
    builder: &mut Builder,
) -> Result<([usize; 2], ValueColumns), String> {
    let width = rows.iter().map(Row::width).max().unwrap_or(0);
    let chosen = |role: Role| {
        let number = |name: &str| {
            column_number(name, &vec![""; width]).ok_or_else(|| {
                format!(
                    "--{}-column is {}, but the file has no header; give a number from 1 to \
                     {width}",
                    role.name(),
                    quoted(name)
                )
            })
        };
        role.chosen(builder.options).map(number).transpose()
    };
    let given = [
        chosen(Role::Source)?,
        chosen(Role::Target)?,
        chosen(Role::Cost)?,
        chosen(Role::Reliability)?,
        chosen(Role::Built)?,
    ];
    let mut free = (0..width).filter(|column| !given.contains(&Some(*column)));
    let [source, target, cost, reliability] =
        [0, 1, 2, 3].map(|role| given[role].or_else(|| free.next()));
    let is_probability = |row: &Row, column| {
        [Decimal::Point, Decimal::Comma]
            .iter()
            .any(|mark| mark.probability(row.cell(column), false).is_ok())
    };
    let reliability = reliability
        .filter(|&column| given[3].is_some() || rows.iter().any(|row| is_probability(row, column)));
    if let Some(cost) = cost
        .filter(|_| reliability.is_none() && given[2].is_none() && builder.reads(Role::Reliability))
        && rows.iter().all(|row| is_probability(row, cost))
    {
        let number = cost + 1;
        return Err(format!(
            "with no header, column {number} may hold costs or reliabilities; say \
             --reliability-column {number}, or give --link-reliability"
        ));
    }
    let (Some(source), Some(target)) = (source, target) else {
        return Err(format!(
            "{} is not a link; a row needs two nodes, with a comma, semicolon, tab or space \
             between them",
            quoted(rows[0].cell(0))
        ));
    };
    let read = |role, column: Option<usize>| column.filter(|_| builder.reads(role));
    let values = ValueColumns {
        cost: read(Role::Cost, cost),
        unread_cost: cost,
        reliability: read(Role::Reliability, reliability),
        built: read(Role::Built, given[4]),
        in_percent: false,
    };
    let roles = Role::ALL.iter().zip([
        Some(source),
        Some(target),
        values.cost,
        values.reliability,
        values.built,
    ]);
    let reading: Vec<_> = roles
        .filter_map(|(role, column)| Some(format!("{} in {}", role.name(), column? + 1)))
        .collect();
    builder.notes.push(Fault::overall(format!(
        "no header, so the columns are read by number: {}{}",
        reading.join(", "),
        if reading.len() < width { "; the rest are not used" } else { "" }
    )));
    Ok(([source, target], values))
}

/// Refuses rows that are plainly not `source target cost reliability`: adjacency lists, rows that
/// start with an id or a tag, and names with unquoted spaces.
pub(super) fn check_plain_rows(rows: &[Row]) -> Result<(), Fault> {
    let refuse = |row: &Row, cause: String| {
        let remedy = "a row must be source, target, cost, reliability; add a header, quote names \
                      with spaces, or give the ends' numbers with --source-column and \
                      --target-column";
        Err(Fault::at(
            row.offset,
            format!("{} {cause}, and with no header {remedy}", quoted(row.cells.join(" ").trim())),
        ))
    };
    if let Some(row) = rows.iter().find(|row| !row.cell(2).is_empty() && !is_number(row.cell(2))) {
        return refuse(row, format!("has {} where the cost belongs", quoted(row.cell(2))));
    }
    let is_reliability = |row: &Row| row.cell(3).contains(['.', ',', '%']);
    let is_ragged =
        !rows.iter().map(|row| row.cells.len()).all_equal() && !rows.iter().any(is_reliability);
    if rows.iter().all(|row| row.cell(0).ends_with(':'))
        || is_ragged && rows.iter().any(|row| row.width() > 3)
    {
        return refuse(&rows[0], "seems to start a list of each node's neighbours".into());
    }
    Ok(())
}
