//! The table of `--risk-groups`.

use std::collections::HashMap;

use itertools::Itertools;
use netrel_algorithms::RiskGroup;

use super::names::NodeNames;
use super::side_file::{self, Figures};
use crate::error::Fault;
use crate::formats::guess::names::{columns_called, pairs_named_as_ends};
use crate::formats::guess::similar_names::plain;
use crate::formats::table::Sheet;
use crate::instance::draft::Draft;
use crate::text::quoted;

/// What people call the column of groups, or their sheet.
pub const GROUP_NOUNS: &str = "group riskgroup srlg duct";

const FORM: &str =
    "risk groups need the header `group,reliability,source,target`, and rows below it";

/// Each group with its name, in the order in which they first come.
pub fn read(
    table: &Sheet,
    draft: &mut Draft,
    notes: &mut Vec<Fault>,
) -> Result<Vec<(String, RiskGroup)>, Fault> {
    let at = table
        .rows
        .iter()
        .position(|row| row.names_both_ends())
        .ok_or_else(|| Fault::overall(FORM))?;
    let (header, rows) = (&table.rows[at], &table.rows[at + 1..]);
    let group_columns = columns_called(&header.names(), GROUP_NOUNS);
    let (&[ends], &[group], Some(figures), false) = (
        &pairs_named_as_ends(&header.names())[..],
        &group_columns[..],
        Figures::find(header, rows)?,
        rows.is_empty(),
    ) else {
        return Err(Fault::at(header.offset, FORM));
    };
    let used = [&ends[..], &[group], &figures.columns()].concat();
    notes.extend(side_file::passed_over(table, header, &used));
    let unordered = |[one, other]: [usize; 2]| [one.min(other), one.max(other)];
    let mut between = draft.links.iter().map(|link| unordered(link.ends)).zip(0..).into_group_map();
    let names = NodeNames::of(&draft.nodes);
    let named = rows.iter().map(|row| ends.map(|end| names.find(row.cell(end)))).collect_vec();
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    for ((row, [source, target]), reliability) in
        rows.iter().zip(named).zip(figures.read(table, header, rows, draft.options)?)
    {
        let (name, fault) = (row.cell(group), |cause: String| Fault::at(row.offset, cause));
        let pair = unordered([source.map_err(fault)?, target.map_err(fault)?]);
        between.extend(draft.list_pair(pair)?.map(|link| (pair, vec![link])));
        let links = between.get(&pair).ok_or_else(|| {
            let [source, target] = ends.map(|end| quoted(row.cell(end)));
            fault(format!("no link joins {source} and {target}; mend the row or remove it"))
        })?;
        let place = *places.entry(plain(name)).or_insert(groups.len());
        if place == groups.len() {
            let first = reliability.filter(|_| !name.is_empty());
            let first = first.ok_or_else(|| {
                fault("a group's first row needs its name and its reliability".into())
            })?;
            groups.push((name.to_owned(), RiskGroup::new(first, Vec::new())));
        }
        let (known, whole) = &mut groups[place];
        if known != name {
            let (name, known) = (quoted(name), quoted(known));
            return Err(fault(format!(
                "{name} may be the group {known}; spell them alike, or rename one"
            )));
        }
        if let Some(other) = reliability.filter(|&it| it != whole.reliability) {
            let (name, first) = (quoted(name), whole.reliability);
            return Err(fault(format!(
                "{name} has the reliabilities {first} and {other}; give it one"
            )));
        }
        whole.links.extend(links);
    }
    Ok(groups)
}
