//! Nodes from their attributes: which one is the name, and which are coordinates.

use std::collections::HashSet;

use itertools::Itertools;

use super::availability::kilometres_in;
use super::names::{
    SOURCE_MARKS, TARGETS, WEIGHTS, axes_among, chosen_among, columns_called, failure_figures,
    is_node_name, is_plainest_node_name, terminal_marks, unit_of,
};
use super::values::filled;
use crate::error::Fault;
use crate::formats::element::{Element, names_in};
use crate::formats::table::is_error;
use crate::instance::account::{ColumnRole, NODES};
use crate::instance::draft::Draft;
use crate::instance::{Geometry, Node, SimilarNames};
use crate::message::{Message, message};
use crate::number::Decimal;
use crate::text::{quoted, some_of};

/// What stands for the column of names where the nodes are only numbered.
pub const ROW_NUMBER: &str = "(row number)";

const OWN_HEADINGS: [&str; 3] = ["id", "label", ROW_NUMBER];

pub struct NodeList<'a> {
    pub nodes: &'a [Element],
    /// The attribute that names them.
    pub key: &'a str,
    pub decimal: Decimal,
}

impl NodeList<'_> {
    pub fn declare(&self, draft: &mut Draft) -> Result<(), Fault> {
        let names = names_in(self.nodes);
        let is_given = |geometry: &Geometry| {
            let axes = axes_among(&names, *geometry, draft.options);
            self.nodes.iter().any(|node| matches!(self.position(node, &axes), Ok(Some(_))))
        };
        let preferred = draft.options.coordinates.into_iter().chain([Geometry::Globe]);
        draft.geometry = preferred.into_iter().find(is_given).unwrap_or(Geometry::Plane);
        let axes = axes_among(&names, draft.geometry, draft.options);
        draft.units.kilometres_per_coordinate =
            axes[0].first().and_then(|name| kilometres_in(name));
        draft.notes.extend(warn_of_units(&axes, draft.geometry));
        let chosen = draft.options.name_column.as_ref().and_then(|name| chosen_among(&names, name));
        self.account_for(&names, chosen, &axes, draft);
        for node in self.nodes {
            let name = node.require("node", self.key)?.to_owned();
            if is_error(&name) && draft.options.similar_names != Some(SimilarNames::Distinct) {
                let remedy =
                    message!("mend the formula, or say --similar-names=distinct if that is a name");
                return Err(Fault::at(
                    node.offset,
                    message!("{} is a spreadsheet's error and no node; {}", quoted(&name), remedy),
                ));
            }
            let labels = chosen
                .into_iter()
                .chain(["label", "name"])
                .filter(|it| !it.eq_ignore_ascii_case(self.key));
            let (label_key, label) =
                labels.into_iter().find_map(|it| Some((it, node.get(it)?))).unzip();
            let label = label.filter(|label| !label.is_empty()).map(str::to_owned);
            let position = self.position(node, &axes)?;
            // A name or a label under another heading stays, since the user's own tools know it by that.
            let used =
                label_key.into_iter().chain([self.key]).filter(|it| OWN_HEADINGS.contains(it));
            let used = used.chain(axes.iter().flatten().copied()).collect_vec();
            let (attributes, origin) = (node.others(&used), Some([node.offset, 0]));
            draft.declare(node.offset, Node { name, label, position, attributes, origin })?;
        }
        Ok(())
    }

    fn account_for(
        &self,
        names: &[&str],
        label: Option<&str>,
        axes: &[Vec<&str>; 2],
        draft: &mut Draft,
    ) {
        draft.account.list_columns(NODES, names.iter().copied());
        let [first, second] = match draft.geometry {
            Geometry::Globe => [("longitude", "longitude_column"), ("latitude", "latitude_column")],
            Geometry::Plane => [("x", "x_column"), ("y", "y_column")],
        };
        let usual_label = || {
            names.iter().copied().find(|name| ["label", "name"].contains(name) && *name != self.key)
        };
        let uses = [
            (chosen_among(names, self.key), ("name", "name_column")),
            (label.or_else(usual_label), ("label", "name_column")),
            (axes[0].first().copied(), first),
            (axes[1].first().copied(), second),
        ];
        for (column, (name, option)) in uses {
            let role = ColumnRole { name, option: Some(option) };
            column.into_iter().for_each(|column| draft.account.use_column(NODES, column, role));
        }
    }

    fn position(&self, node: &Element, axes: &[Vec<&str>; 2]) -> Result<Option<[f64; 2]>, Fault> {
        let [x, y] = axes.each_ref().map(|names| {
            let given = names.iter().find_map(|name| Some((name, node.exactly(name)?)));
            given.filter(|(_, text)| filled(text).is_some()).map(|(name, text)| {
                self.decimal.parse(text).ok_or_else(|| {
                    let (name, text) = (quoted(name), quoted(text));
                    Fault::at(node.offset, format!("{name} is {text}; it must be a number"))
                })
            })
        });
        Ok(x.transpose()?.zip(y.transpose()?).map(Into::into))
    }
}

/// Warns of coordinates whose names give units that cannot be used.
fn warn_of_units(axes: &[Vec<&str>; 2], geometry: Geometry) -> Option<Fault> {
    let names = [*axes[0].first()?, *axes[1].first()?];
    let reading = match (geometry, names.map(kilometres_in)) {
        (Geometry::Globe, _) if names.iter().any(|it| unit_of(it).starts_with("rad")) => "degrees",
        (Geometry::Plane, [Some(x), Some(y)]) if x != y => "if both had the unit of the first",
        _ => return None,
    };
    Some(
        Fault::overall(format!("{} are read as {reading}; convert them", some_of(names))).warning(),
    )
}

/// Refuses a column that the user chose for the nodes, if they have none of that name.
pub fn check_chosen_columns(draft: &Draft) -> Result<(), Fault> {
    let options = draft.options;
    let columns = draft.account.columns.iter().filter(|column| column.of == NODES);
    let names = columns.map(|column| &*column.name).collect_vec();
    let axes =
        [Geometry::Plane, Geometry::Globe].into_iter().filter_map(|it| options.chosen_axes(it));
    let mut chosen = axes.flatten().chain(options.name_column.as_deref());
    // The columns may be those of the node file.
    if options.node_file.is_none() && chosen.any(|name| chosen_among(&names, name).is_none()) {
        return Err(missing_columns(&names));
    }
    Ok(())
}

pub fn missing_columns(names: &[&str]) -> Fault {
    Fault::overall(format!(
        "a column that was chosen for the sites' names or coordinates is not there; they have {}",
        some_of(names)
    ))
}

/// The nodes' own reliabilities and marks count only if a flag asks for them, which may surprise.
pub fn note_failure_model(
    names: &[&str],
    offset: Option<usize>,
    remedy: Message,
    draft: &mut Draft,
) {
    let of_service =
        [SOURCE_MARKS, WEIGHTS, TARGETS].map(|spellings| columns_called(names, spellings));
    let of_service =
        if draft.options.asks_for_service() { of_service.concat() } else { Vec::new() };
    let marks = if draft.options.terminals.is_empty() { terminal_marks(names) } else { Vec::new() };
    let unused = [failure_figures(names), marks, of_service].concat();
    if !unused.is_empty() && draft.options.node_file.is_none() {
        let unused = some_of(unused.into_iter().map(|column| names[column]));
        let note = message!("passed over the nodes' {}; {}, to use them", unused, remedy);
        draft.notes.push(Fault { offset, ..Fault::overall(note).warning() });
    }
}

/// The attribute that tells the nodes apart, among those whose names say that they might.
pub fn distinct_key(nodes: &[Element]) -> Option<&str> {
    let is_distinct = |name: &&str| {
        let values = nodes.iter().filter_map(|node| node.exactly(name));
        values.filter(|value| !value.is_empty()).unique().count() == nodes.len()
    };
    let names = names_in(nodes).into_iter().filter(|name| is_node_name(name));
    names.sorted_by_key(|name| !is_plainest_node_name(name)).find(is_distinct)
}

/// The attribute by which links refer to the nodes: the one that holds most of their `ends`.
pub fn key_of_ends<'a>(
    nodes: impl IntoIterator<Item = &'a Element> + Clone,
    ends: &HashSet<&str>,
) -> Result<Option<&'a str>, String> {
    let attributes = nodes.clone().into_iter().flat_map(Element::attributes);
    let held = attributes.filter(|(_, value)| ends.contains(value)).unique().counts_by(|it| it.0);
    let names = names_in(nodes.clone()).into_iter().filter(|name| held.contains_key(name));
    // A column without a name is the index that pandas writes.
    let may_be_key = |name: &str| name.is_empty() || (is_node_name(name) && name != "label");
    let best = names.max_set_by_key(|name| (held[name], may_be_key(name)));
    let Some((&first, others)) = best.split_first() else { return Ok(None) };
    let differs = |other: &&&str| {
        nodes.clone().into_iter().any(|node| node.exactly(first) != node.exactly(other))
    };
    match others.iter().find(differs) {
        None => Ok(Some(first)),
        Some(other) => Err(format!(
            "the links could refer to the nodes by {} or by {}; remove the one that they do not use",
            quoted(first),
            quoted(other)
        )),
    }
}
