//! The table of `--risk-groups`.

use std::collections::HashMap;

use itertools::{Itertools, izip};
use netrel_algorithms::RiskGroup;

use super::members::{Member, MemberColumns};
use super::names::LinkIds;
use super::side_file::{self, Figures};
use crate::error::Fault;
use crate::formats::guess::names::columns_called;
use crate::formats::guess::similar_names::plain;
use crate::formats::table::{Row, Sheet};
use crate::instance::draft::{Draft, DraftLink};
use crate::message::Message;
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
    notes.extend(columns.warn_of_ignored_cells(rows, &members));
    let covered = covered_by(&members, rows, draft, notes)?;
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    draft.circles.clear();
    for (row, member, Covered { links, nodes }, reliability) in
        izip!(rows, members, covered, reliabilities)
    {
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
        whole.nodes.extend(nodes);
        if let Member::Circle(circle) = member {
            draft.circles.push((place, circle));
        }
    }
    Ok(groups)
}

/// What one row takes down.
struct Covered {
    links: Vec<usize>,
    nodes: Vec<usize>,
}

/// What each row's member takes down, candidates too.
fn covered_by(
    members: &[Member],
    rows: &[Row],
    draft: &mut Draft,
    notes: &mut Vec<Fault>,
) -> Result<Vec<Covered>, Fault> {
    // The distant pairs are listed first, so that the nodes and circles cover them too.
    for member in members {
        if let Member::Between(pair) = *member {
            draft.list_pair(pair)?;
        }
    }
    let circle = members.iter().position(|member| matches!(member, Member::Circle(_)));
    let positions = circle.map(|at| positions_for(&rows[at], draft)).transpose()?;
    let positions = positions.unwrap_or_default();
    let between = draft.links.iter().map(DraftLink::pair).zip(0..).into_group_map();
    let ids = LinkIds::of(draft);
    let (mut covered, mut absent) = (Vec::new(), Vec::new());
    for (member, row) in members.iter().zip(rows) {
        let nodes = match *member {
            Member::Node(node) => vec![node],
            Member::Circle(circle) => {
                positions.iter().positions(|&it| circle.holds(it, draft.geometry)).collect()
            }
            _ => Vec::new(),
        };
        let links = match member {
            Member::Between(pair) => between.get(pair).cloned().unwrap_or_default(),
            Member::Link { id } => ids.find(id).map_err(|it| Fault::at(row.offset, it))?.to_vec(),
            Member::Node(node) => {
                draft.links.iter().positions(|it| it.ends.contains(node)).collect()
            }
            Member::Circle(circle) => {
                draft.links.iter().positions(|it| draft.is_touched(it, *circle)).collect()
            }
        };
        absent.extend((links.is_empty() && nodes.is_empty()).then_some((member, row)));
        covered.push(Covered { links, nodes });
    }
    if let Some((member, row)) = absent.first() {
        let cause = match member {
            Member::Between(pair) => {
                let [one, other] = pair.map(|end| quoted(&draft.nodes[end].title()));
                format!("no link joins {one} and {other}")
            }
            Member::Link { id } => format!("no link has the id {}", quoted(id)),
            _ => "this circle touches nothing".to_owned(),
        };
        let note = format!(
            "{cause}; passed over {} with nothing to take down",
            counted(absent.len(), "row")
        );
        notes.push(Fault::at(row.offset, note).warning());
    }
    Ok(covered)
}

/// The nodes' positions, for the circle in this `row`.
fn positions_for(row: &Row, draft: &Draft) -> Result<Vec<[f64; 2]>, Fault> {
    let positions =
        draft.positions("a circle needs the nodes' coordinates".into(), Message::default());
    positions.map_err(|fault| Fault::at(row.offset, fault.message))
}
