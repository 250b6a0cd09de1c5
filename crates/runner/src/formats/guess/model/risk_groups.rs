//! The table of `--risk-groups`.

use std::collections::HashMap;

use itertools::Itertools;
use netrel_algorithms::RiskGroup;

use super::members::{Member, MemberColumns};
use super::side_file::{self, Figures};
use crate::error::Fault;
use crate::formats::guess::names::columns_called;
use crate::formats::guess::similar_names::plain;
use crate::formats::table::{Row, Sheet};
use crate::instance::draft::Draft;
use crate::message::{Message, message};
use crate::text::{counted, quoted};

/// What people call the column of groups, or their sheet.
pub const GROUP_NOUNS: &str = "group riskgroup srlg duct";

const FORM: &str = "risk groups need the header `group,reliability,source,target`, and rows below it; in place of \
    the ends it may have `link`, `node`, `x,y,radius` or `longitude,latitude,radius_km`";

/// Each group with its name, in the order in which they first come.
pub fn read(
    table: &Sheet,
    draft: &mut Draft,
    notes: &mut Vec<Fault>,
) -> Result<Vec<(String, RiskGroup)>, Fault> {
    let names_groups = |row: &Row| !columns_called(&row.names(), GROUP_NOUNS).is_empty();
    let at = table.rows.iter().position(Row::names_both_ends);
    let at = at.or_else(|| table.rows.iter().position(names_groups));
    let at = at.ok_or_else(|| Fault::overall(FORM))?;
    let (header, rows) = (&table.rows[at], &table.rows[at + 1..]);
    let group_columns = columns_called(&header.names(), GROUP_NOUNS);
    let (Some(columns), &[group], Some(figures), false) = (
        MemberColumns::find(header),
        &group_columns[..],
        Figures::find(header, rows)?,
        rows.is_empty(),
    ) else {
        return Err(Fault::at(header.offset, FORM));
    };
    let used = [columns.used(), vec![group], figures.columns()].concat();
    notes.extend(side_file::passed_over(table, header, &used));
    let reliabilities = figures.read(table, header, rows, draft.options)?;
    let members = columns.read(table, rows, draft)?;
    let covered = links_of(&members, rows, draft, notes)?;
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    for ((row, links), reliability) in rows.iter().zip(covered).zip(reliabilities) {
        let (name, fault) = (row.cell(group), |cause: String| Fault::at(row.offset, cause));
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

/// The links that each row's member takes down, candidates too.
fn links_of(
    members: &[Member],
    rows: &[Row],
    draft: &mut Draft,
    notes: &mut Vec<Fault>,
) -> Result<Vec<Vec<usize>>, Fault> {
    // The distant pairs are listed first, so that the nodes and circles cover them too.
    for member in members {
        if let Member::Between(pair) = *member {
            draft.list_pair(pair)?;
        }
    }
    let circle = members.iter().position(|member| matches!(member, Member::Circle { .. }));
    let positions = circle.map(|at| positions_for(&rows[at], draft, notes)).transpose()?;
    let positions = positions.unwrap_or_default();
    let numbered = || draft.links.iter().zip(0..);
    let between = numbered().map(|(link, index)| (link.pair(), index)).into_group_map();
    let by_id =
        numbered().filter_map(|(link, index)| Some((draft.id_of(link)?, index))).into_group_map();
    let (mut covered, mut absent) = (Vec::new(), Vec::new());
    for (member, row) in members.iter().zip(rows) {
        let covers = |ends| member.covers(ends, &positions, draft.geometry);
        refuse_source_with_customers(covers, draft)
            .map_err(|cause| Fault::at(row.offset, cause))?;
        let links = match member {
            Member::Between(pair) => between.get(pair).cloned().ok_or_else(|| {
                let [one, other] = pair.map(|end| quoted(&draft.nodes[end].title()));
                format!("no link joins {one} and {other}")
            }),
            Member::Link { id } => by_id
                .get(&**id)
                .cloned()
                .ok_or_else(|| format!("no link has the id {}", quoted(id))),
            _ => Some(draft.links.iter().positions(|link| covers(link.ends)).collect_vec())
                .filter(|links| !links.is_empty())
                .ok_or_else(|| "no link is in reach of this row".to_owned()),
        };
        covered.push(links.map_err(|cause| absent.push((row.offset, cause))).unwrap_or_default());
    }
    if let Some((offset, cause)) = absent.first() {
        let note = format!(
            "{cause}; passed over {} with no link to take down",
            counted(absent.len(), "row")
        );
        notes.push(Fault::at(*offset, note).warning());
    }
    Ok(covered)
}

/// The nodes' positions, for the circle in this `row`.
fn positions_for(row: &Row, draft: &Draft, notes: &mut Vec<Fault>) -> Result<Vec<[f64; 2]>, Fault> {
    if draft.links.iter().any(|link| link.length.is_some()) {
        let note = "a circle takes each link as the straight line between its ends, and not as it is drawn";
        notes.push(Fault::at(row.offset, note).warning());
    }
    let positions =
        draft.positions("a circle needs the nodes' coordinates".into(), Message::default());
    positions.map_err(|fault| Fault::at(row.offset, fault.message))
}

/// A group takes a node down by its links. That is exact for every site but a source, which needs no link.
fn refuse_source_with_customers(
    covers: impl Fn([usize; 2]) -> bool,
    draft: &Draft,
) -> Result<(), Message> {
    let is_site = |source: &usize| draft.terminals.as_ref().is_none_or(|it| it.contains(source));
    let mut sources = draft.service.iter().flat_map(|service| &service.sources);
    sources.find(|&&source| covers([source; 2]) && is_site(&source)).map_or(Ok(()), |&source| {
        Err(message!(
            "this row covers the source {}, which is a site too, and a group cannot stop a source from \
             serving itself; leave it out of --terminals, or write `no` in the column `terminal`",
            quoted(&draft.nodes[source].title())
        ))
    })
}
