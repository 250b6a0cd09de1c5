//! A table with a row for each node.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::columns;
use super::sheet::MOST_TITLE_ROWS;
use crate::error::Fault;
use crate::formats::element::Element;
use crate::formats::guess::ends::{self, EndEvidence, Heading};
use crate::formats::guess::names::{
    SOURCE_MARKS, axes_among, chosen_among, columns_called, is_node_name, is_total,
};
use crate::formats::guess::nodes::{self, NodeList, ROW_NUMBER};
use crate::formats::table::{Row, Sheet, column_of};
use crate::instance::draft::{Draft, Need};
use crate::instance::route::SYSTEM_ATTRIBUTE;
use crate::instance::{Attribute, Geometry, Options, SimilarNames};
use crate::message::message;
use crate::number::{Decimal, is_number, yes_or_no};
use crate::text::{from_spreadsheet, quoted};

/// A total may be off by this share, since its parts may have been rounded.
const ROUNDING_OF_TOTALS: f64 = 1e-3;

pub struct Sites<'a> {
    table: &'a Sheet,
    options: &'a Options,
    pub header: &'a Row,
    pub rows: &'a [Row],
}

impl<'a> Sites<'a> {
    /// The table's header has two columns of coordinates.
    pub fn with_coordinates(table: &'a Sheet, options: &'a Options) -> Option<Self> {
        Self::headed(table, options, false, |row| !coordinates(row, options).is_empty())
    }

    /// The table is known to list nodes, and needs only a column of their names.
    pub fn with_names(table: &'a Sheet, options: &'a Options) -> Option<Self> {
        let is_header =
            |row: &Row| has_names(row, options) || !coordinates(row, options).is_empty();
        // A title may be the word `Node` alone.
        Self::headed(table, options, true, |row| is_header(row) && row.width() > 1)
            .or_else(|| Self::headed(table, options, true, is_header))
    }

    /// The table `is_known` to list nodes, or else it may be an edge list.
    fn headed(
        table: &'a Sheet,
        options: &'a Options,
        is_known: bool,
        is_header: impl Fn(&Row) -> bool,
    ) -> Option<Self> {
        // The sites of a service may have a `source` and a `target` too.
        let is_of_sites = |at: usize| {
            (options.has_chosen_axes() && options.all_pairs)
                || (options.asks_for_service() && (is_known || options.all_pairs))
                || marks_sources(&table.rows[at], &table.rows[at + 1..])
        };
        let mut opening = table.rows.iter().take(MOST_TITLE_ROWS).zip(0..);
        let at = opening
            .position(|(row, at)| is_header(row) && (!row.names_both_ends() || is_of_sites(at)))?;
        Some(Self { table, options, header: &table.rows[at], rows: &table.rows[at + 1..] })
    }

    pub fn marks_sources(&self) -> bool {
        marks_sources(self.header, self.rows)
    }

    pub fn has_names(&self) -> bool {
        has_names(self.header, self.options)
    }

    /// Whether a table with no column of names is a list of sites, and no edge list that has `x` and `y`
    /// in a row by chance.
    pub fn is_surely_of_sites(&self) -> bool {
        let axes = coordinates(self.header, self.options);
        let is_axis = |column: usize| axes.contains(&self.header.cell(column));
        let cells = |column| column_of(self.rows, column);
        let has_numbers = |column| {
            2 * cells(column).into_iter().filter(|it| is_number(it)).count() > self.rows.len()
        };
        let makes_a_network = |ends: [usize; 2]| {
            let evidence = EndEvidence::of(ends, [&cells(ends[0]), &cells(ends[1])]);
            !ends.into_iter().any(is_axis) || (evidence.could_be_ends() && evidence.is_flawless())
        };
        let could_be_links = || {
            let free = columns::free(self.header, self.options);
            ends::by_values(&free, &cells, Heading::Unknown).is_ok_and(makes_a_network)
        };
        (0..self.header.width()).filter(|&it| is_axis(it)).all(has_numbers)
            && (self.options.all_pairs || !could_be_links())
    }

    /// Reads the sites as a file of their own, which has no links yet.
    pub fn read(&self, draft: &mut Draft) -> Result<(), Fault> {
        if !draft.options.all_pairs {
            return Err(Fault::at(
                self.header.offset,
                message!(
                    "the file lists nodes and no links; --all-pairs offers a link between every \
                     two, and --source-column and --target-column read each row as a link"
                ),
            ));
        }
        let mut nodes = self.elements()?;
        let names = self.header.names();
        let chosen = self.options.name_column.as_ref().and_then(|name| chosen_among(&names, name));
        let likeliest = || names.iter().copied().find(|name| is_node_name(name));
        let distinct = nodes::distinct_key(&nodes).and_then(|key| chosen_among(&names, key));
        let key = chosen.or(distinct).or_else(likeliest);
        self.pass_over_total(&mut nodes, key, draft);
        let key = name_sites(&mut nodes, key, draft);
        self.declare(&nodes, Some(key), draft)?;
        draft.notes.extend(self.table.warn_of_comment_below(self.header));
        // Stored instances of such lists have no labels, and a resumed study must match them.
        for node in &mut draft.nodes {
            let is_new = |label: &String| node.attributes.iter().all(|(_, value)| value != label);
            let label = node.label.take().filter(is_new);
            node.attributes.0.extend(label.map(|label| Attribute::new("label", label)));
        }
        Ok(())
    }

    /// A last row with no name, or called `Total`, is no site if it has no coordinates, or the sums of the others'.
    fn pass_over_total(&self, nodes: &mut Vec<Element>, key: Option<&str>, draft: &mut Draft) {
        let Some((last, others)) = self.rows.split_last() else { return };
        let name = key.and_then(|key| self.header.column(key)).unwrap_or(0);
        let is_unnamed = key.is_some() && last.cell(name).is_empty();
        if !is_unnamed && !is_total(last.cell(name)) {
            return;
        }
        let adds_up = |axis: &&str| {
            let column = self.header.column(axis).unwrap_or(0);
            let number = |row: &Row| Decimal::Point.parse(&row.cell(column).replace(',', "."));
            let sum: f64 = others.iter().filter_map(number).sum();
            number(last).is_none_or(|total| (total - sum).abs() <= ROUNDING_OF_TOTALS * sum.abs())
        };
        let note = if coordinates(self.header, self.options).iter().all(adds_up) {
            nodes.pop();
            format!("passed over {}, which is a total and no site", last.quoted())
        } else {
            format!("{} is read as a site; remove the row if it is a total", last.quoted())
        };
        draft.notes.push(Fault::at(last.offset, note).warning());
    }

    /// Declares these nodes for links that have these `ends`, and admits no others.
    pub fn declare_for(&self, ends: &HashSet<&str>, draft: &mut Draft) -> Result<(), Fault> {
        let nodes = self.elements()?;
        let key =
            nodes::key_of_ends(&nodes, ends).map_err(|it| Fault::at(self.header.offset, it))?;
        let key = key.ok_or_else(|| {
            Fault::at(
                self.header.offset,
                message!(
                    "no column here holds the names that the links use; choose another sheet with \
                     --node-sheet, or say --node-sheet=none"
                ),
            )
        })?;
        self.declare(&nodes, Some(key), draft)?;
        draft.has_all_nodes = true;
        Ok(())
    }

    /// The nodes on their own, under whichever name is most often one that `is_known`.
    pub fn list<'options>(
        &self,
        is_known: impl Fn(&str) -> bool,
        options: &'options Options,
    ) -> Result<Draft<'options>, Fault> {
        let (nodes, mut listed) = (self.elements()?, Draft::new(options, Need::Evaluation));
        let is_chosen = |name: &str| self.options.name_column.as_deref() == Some(name);
        let names =
            self.header.names().into_iter().filter(|name| is_node_name(name) || is_chosen(name));
        let known = |name: &&str| {
            nodes.iter().filter(|node| node.exactly(name).is_some_and(&is_known)).count()
        };
        self.declare(&nodes, names.rev().max_by_key(known), &mut listed)?;
        Ok(listed)
    }

    fn elements(&self) -> Result<Vec<Element>, Fault> {
        let element = |row: &'a Row| {
            row.check_width(self.header, "header")?;
            let mut node = Element::new(row.offset);
            for (name, cell) in self.header.cells.iter().zip(&row.cells) {
                if !cell.is_empty() {
                    node.push(name.as_str(), from_spreadsheet(cell));
                }
            }
            Ok(node)
        };
        self.rows.iter().map(element).collect()
    }

    fn declare(
        &self,
        nodes: &[Element],
        key: Option<&str>,
        draft: &mut Draft,
    ) -> Result<(), Fault> {
        self.table.note_titles_above(self.header.offset, draft);
        self.note_failure_model(draft);
        let axes = coordinates(self.header, self.options);
        let cells = nodes.iter().cartesian_product(&axes);
        let cells = cells.filter_map(|(node, axis)| Some((node.offset, node.exactly(axis)?)));
        let decimal = self.table.decimal(cells, draft.options)?;
        // With no sound key, the likeliest one shows what is wrong.
        let likeliest = || self.header.names().into_iter().find(|name| is_node_name(name));
        let key = key.or_else(likeliest).unwrap_or("name");
        NodeList { nodes, key, decimal }.declare(draft)?;
        let origins = draft.nodes.iter_mut().filter_map(|node| node.origin.as_mut());
        origins.for_each(|[_, column]| *column = self.header.column(key).unwrap_or(0));
        Ok(())
    }

    fn note_failure_model(&self, draft: &mut Draft) {
        let remedy = message!("give this file to --node-file too");
        nodes::note_failure_model(&self.header.names(), Some(self.header.offset), remedy, draft);
    }

    /// The columns of names and of coordinates.
    pub fn own_columns(&self) -> impl Iterator<Item = usize> {
        let axes = coordinates(self.header, self.options);
        let names = self.header.names().into_iter();
        names.positions(move |name| {
            is_node_name(name) || axes.contains(&name) || name == SYSTEM_ATTRIBUTE
        })
    }
}

/// Gives each site a name of its own, and returns the attribute that holds it. A site with none gets its
/// number, and a name that repeats gets a count.
fn name_sites<'a>(nodes: &mut [Element], key: Option<&'a str>, draft: &mut Draft) -> &'a str {
    let given = |node: &Element| key.and_then(|key| node.exactly(key)).map(str::to_owned);
    let (all, mut taken): (HashSet<_>, _) =
        (nodes.iter().filter_map(given).collect(), HashSet::new());
    let named = nodes.iter().filter_map(given).count();
    let (mut first_repeat, mut counts) = (None, HashMap::new());
    for (node, number) in nodes.iter_mut().zip(1usize..) {
        let own = given(node);
        let stem = own.clone().unwrap_or_else(|| number.to_string());
        let mut name = stem.clone();
        while taken.contains(&name) || (own.as_ref() != Some(&name) && all.contains(&name)) {
            let count: &mut usize = counts.entry(stem.clone()).or_insert(1);
            *count += 1;
            name = format!("{stem} ({count})");
            first_repeat = first_repeat.or(own.as_ref().map(|_| (node.offset, stem.clone())));
        }
        match key {
            Some(key) if own.as_ref() != Some(&name) => {
                node.keep(key);
                node.set(key, &*name)
            }
            Some(_) => {}
            None => node.push(ROW_NUMBER, &*name),
        }
        taken.insert(name);
    }
    if key.is_none() || nodes.len() > named {
        draft.notes.push(Fault::overall(message!(
            "sites with no name go by their number in the list; --name-column chooses the names"
        )));
    }
    if let Some((offset, name)) =
        first_repeat.filter(|_| draft.options.similar_names != Some(SimilarNames::Distinct))
    {
        let note = message!(
            "sites that share a name, such as {}, are told apart by a number after it; remove any row that \
             is there twice, or say --similar-names=distinct",
            quoted(&name)
        );
        draft.notes.push(Fault::at(offset, note).warning());
    }
    key.unwrap_or(ROW_NUMBER)
}

/// Whether the column `source` says yes or no, and so names no nodes.
fn marks_sources(header: &Row, rows: &[Row]) -> bool {
    columns_called(&header.names(), SOURCE_MARKS).first().is_some_and(|&column| {
        let marks = rows.iter().map(|row| yes_or_no("source", row.cell(column)));
        // Nodes may well be called 0 and 1, or x and y.
        let is_word = |row: &Row| ["yes", "true"].contains(&&*row.cell(column).to_lowercase());
        rows.iter().any(is_word) && marks.into_iter().all(|mark| mark.is_ok())
    })
}

fn has_names(header: &Row, options: &Options) -> bool {
    options.name_column.as_ref().is_some_and(|name| header.column(name).is_some())
        || header.cells.iter().any(|cell| is_node_name(cell))
}

/// The names of the columns that hold coordinates.
fn coordinates<'a>(header: &'a Row, options: &Options) -> Vec<&'a str> {
    let axes =
        [Geometry::Globe, Geometry::Plane].map(|it| axes_among(&header.names(), it, options));
    axes.into_iter().filter(|[x, y]| !x.is_empty() && !y.is_empty()).flatten().flatten().collect()
}
