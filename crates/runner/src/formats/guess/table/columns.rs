//! Which columns of an edge list hold a link's ends and its values.

use itertools::Itertools;

use crate::error::Fault;
use crate::formats::guess::ends::{self, Heading};
use crate::formats::guess::names::is_letter;
use crate::formats::guess::values::{ValueColumns, infer_ends, label, offer_columns};
use crate::formats::table::{Row, column_of};
use crate::instance::Options;
use crate::instance::account::LINKS;
use crate::instance::draft::Draft;
use crate::instance::role::Role;
use crate::message::{Message, message};
use crate::text::some_of;

pub struct Columns {
    pub ends: [usize; 2],
    pub values: ValueColumns,
}

pub fn named(header: &Row, rows: &[Row], draft: &mut Draft) -> Result<Columns, Message> {
    let (names, cells) = (header.names(), |column| column_of(rows, column));
    draft.account.list_columns(LINKS, (0..header.width()).map(|column| label(column, &names)));
    let ends = match ends::by_names(&names, &cells, draft.options)? {
        Some(ends) => ends,
        None => unnamed_ends(header, rows, draft)?,
    };
    let others = (0..header.width()).filter(|column| !ends.contains(column));
    offer_columns(&others.map(|column| names[column]).collect_vec(), draft);
    infer_ends(ends, &names, draft);
    // `a` and `b`, or `i` and `j`, must not be mistaken for values as well.
    // Nor does an empty column compete with an earlier one of its name.
    let is_spare = |column: usize| {
        rows.iter().all(|row| row.cell(column).is_empty())
            && header.column(names[column]) != Some(column)
    };
    let names: Vec<_> = (0..names.len())
        .map(|column| if ends.contains(&column) || is_spare(column) { "" } else { names[column] })
        .collect();
    Ok(Columns { ends, values: ValueColumns::choose(&names, &cells, draft)? })
}

fn unnamed_ends(header: &Row, rows: &[Row], draft: &mut Draft) -> Result<[usize; 2], Message> {
    let free = free(header, draft.options);
    let names = |columns: [usize; 2]| some_of(columns.map(|column| header.cell(column)));
    let or_sites = match draft.options.all_pairs {
        true => message!(
            ". If the rows are sites, name their coordinates with --longitude-column and \
             --latitude-column, or --x-column and --y-column"
        ),
        false => Message::default(),
    };
    let ends = ends::by_values(&free, &|column| column_of(rows, column), Heading::Unknown)
        .map_err(|likeliest| {
            message!(
                "the header does not name a link's two ends, and the values do not show them{}; \
                 choose with --source-column and --target-column from {}{}",
                likeliest
                    .map(|it| format!(" for sure (perhaps {})", names(it)))
                    .unwrap_or_default(),
                some_of(header.names()),
                or_sites
            )
        })?;
    let note = message!(
        "{} are read as the two ends; --source-column and --target-column choose others",
        names(ends)
    );
    draft.notes.push(Fault::at(header.offset, note).warning());
    Ok(ends)
}

/// The columns that could be the ends, as far as their names tell.
pub fn free(header: &Row, options: &Options) -> Vec<usize> {
    // A column without a name is the index that pandas and R write.
    let is_free = |name: &str| {
        let is_value = |role: &Role| {
            !matches!(role, Role::Source | Role::Target)
                && ((role.is_spelled(name) && !is_letter(name) && !role.is_on_request())
                    || role.chosen(options) == Some(name))
        };
        !name.is_empty() && !name.starts_with("Unnamed: ") && !Role::ALL.iter().any(is_value)
    };
    header.cells.iter().positions(|name| is_free(name)).collect_vec()
}
