//! The table of `--node-file`.

use std::collections::HashSet;

use super::names::NodeNames;
use super::service::ServiceColumns;
use super::side_file::{self, Figures};
use crate::error::Fault;
use crate::formats::guess::names::{SOURCE_MARKS, columns_called, terminal_marks};
use crate::formats::guess::table::Sites;
use crate::formats::table::{Row, Sheet};
use crate::instance::Node;
use crate::instance::draft::Draft;
use crate::message::message;
use crate::number::yes_or_no;
use crate::text::{counted, quoted, some_of};

/// Gives the draft's nodes their reliabilities, marks, coordinates and service. With all the pairs as
/// candidates, it may add nodes.
pub fn read(table: &Sheet, draft: &mut Draft, notes: &mut Vec<Fault>) -> Result<(), Fault> {
    let sites = Sites::with_names(table, draft.options).ok_or_else(|| {
        Fault::overall(match table.names_both_ends() {
            true => message!(
                "a node file with a `source` and a `target` needs --service; else these are links"
            ),
            false => "the node file needs a header, such as `name,reliability,terminal`".into(),
        })
    })?;
    let (header, rows) = (sites.header, sites.rows);
    let figures = Figures::find(header, rows)?;
    let reliabilities =
        figures.map(|it| it.read(table, header, rows, draft.options)).transpose()?;
    let marks = terminal_marks(&header.names()).first().copied();
    let of_service = draft.service.as_ref().map(|_| ServiceColumns::find(header)).transpose()?;
    let of_service = of_service.unwrap_or_default();
    let used =
        sites.own_columns().chain(marks).chain(figures.into_iter().flat_map(Figures::columns));
    let used = used.chain(of_service.used());
    notes.extend(side_file::passed_over(table, header, &used.collect::<Vec<_>>()));
    let (numbers, is_placed) = place(&sites, marks, draft)?;
    notes.extend(note_unused_junctions(rows, &numbers));
    if reliabilities.is_none()
        && marks.is_none()
        && !is_placed
        && of_service.used().next().is_none()
    {
        let names = some_of(header.names());
        let cause = match sites.marks_sources() {
            true => message!("the columns are {}; give --service, to use them", names),
            false => {
                message!("the columns are {}; add `reliability`, `terminal` or coordinates", names)
            }
        };
        return Err(Fault::at(header.offset, cause));
    }
    if draft.service.is_none() && sites.marks_sources() {
        let note = message!("the sources, and any weights and targets, count only with --service");
        notes.push(Fault::at(header.offset, note).warning());
    }
    if let Some(service) = &mut draft.service {
        let rows: Vec<_> =
            rows.iter().zip(&numbers).filter_map(|(row, &node)| Some((row, node?))).collect();
        of_service.read((table, header), &rows, draft.options, service)?;
    }
    if marks.is_some() {
        draft.terminals = Some(Vec::new());
    }
    for (at, (row, node)) in rows.iter().zip(numbers).enumerate() {
        let Some(node) = node else { continue };
        draft
            .node_reliabilities
            .extend(reliabilities.as_ref().and_then(|all| Some((node, all[at]?))));
        if let Some((column, terminals)) = marks.zip(draft.terminals.as_mut()) {
            let is_terminal = yes_or_no("terminal", row.cell(column));
            terminals.extend(is_terminal.map_err(|it| Fault::at(row.offset, it))?.then_some(node));
        }
    }
    let is_short = draft.terminals.as_ref().is_some_and(|it| it.len() < 2);
    if is_short && draft.options.terminals.is_empty() && draft.service.is_none() {
        return Err(Fault::at(header.offset, "fewer than two nodes are terminals; mark more"));
    }
    Ok(())
}

/// A design's edge list lacks the junctions that the design does not use.
fn note_unused_junctions(rows: &[Row], numbers: &[Option<usize>]) -> Option<Fault> {
    let unused = rows.iter().zip(numbers).filter(|(_, node)| node.is_none()).map(|it| it.0);
    let (count, first) = (counted(unused.clone().count(), "row"), unused.into_iter().next()?);
    let note = format!(
        "passed over {count} of nodes that are no terminals and have no link, from {}",
        first.quoted()
    );
    Some(Fault::at(first.offset, note).warning())
}

/// The node of each row, and whether any has coordinates. A row may lack its node if its cell among the
/// terminals' `marks` says no.
fn place(
    sites: &Sites,
    marks: Option<usize>,
    draft: &mut Draft,
) -> Result<(Vec<Option<usize>>, bool), Fault> {
    let known = draft.nodes.clone();
    let names = NodeNames::of(&known);
    let listed = sites.list(|name| names.knows(name), draft.options)?;
    let is_placed = listed.nodes.iter().any(|node| node.position.is_some());
    if is_placed && listed.geometry != draft.geometry {
        // Coordinates of two kinds cannot be mixed, and the flag's file counts for more.
        draft.nodes.iter_mut().for_each(|node| node.position = None);
        if draft.links.iter_mut().filter_map(|link| link.route.take()).count() > 0 {
            let note =
                "the routes are left out, since the node file has coordinates of another kind";
            draft.notes.push(Fault::overall(note).warning());
        }
        draft.geometry = listed.geometry;
    }
    if is_placed {
        draft.units.kilometres_per_coordinate = listed.units.kilometres_per_coordinate;
    }
    let is_junction = |row: &Row| {
        let says_no = |column| yes_or_no("", row.cell(column)) == Ok(false);
        marks.is_some_and(says_no)
            && columns_called(&sites.header.names(), SOURCE_MARKS).into_iter().all(says_no)
    };
    let (mut numbers, mut seen) = (Vec::new(), HashSet::new());
    for (node, row) in listed.nodes.into_iter().zip(sites.rows) {
        let number = match names.find(&node.name) {
            Err(_) if draft.options.all_pairs && !names.knows(&node.name) => {
                draft.declare(row.offset, Node { origin: None, ..node.clone() })?
            }
            Err(_) if is_junction(row) && !names.knows(&node.name) => {
                numbers.push(None);
                continue;
            }
            found => found.map_err(|cause| Fault::at(row.offset, cause))?,
        };
        if !seen.insert(number) {
            return Err(Fault::at(
                row.offset,
                format!("{} has two rows; keep one", quoted(&node.name)),
            ));
        }
        let own = &mut draft.nodes[number];
        own.position = node.position.or(own.position);
        // The node file counts for more, so the network's value gives up its name if it differs.
        own.attributes.0.retain(|it| node.attributes.get(&it.name) != Some(it.value.trim()));
        for earlier in
            own.attributes.0.iter_mut().filter(|it| node.attributes.get(&it.name).is_some())
        {
            earlier.name = format!("{} (network)", earlier.name).into();
        }
        own.attributes.0.extend(node.attributes.0);
        numbers.push(Some(number));
    }
    Ok((numbers, is_placed))
}
