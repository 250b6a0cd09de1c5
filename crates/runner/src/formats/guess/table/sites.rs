//! A table with a row for each node.

use std::collections::HashSet;

use itertools::Itertools;

use super::sheet::MOST_TITLE_ROWS;
use crate::error::Fault;
use crate::formats::element::Element;
use crate::formats::guess::names::{axes_among, is_node_name};
use crate::formats::guess::nodes::{self, NodeList};
use crate::formats::table::{Row, Sheet};
use crate::instance::draft::{Draft, Need};
use crate::instance::{Geometry, Options};
use crate::message::message;
use crate::text::from_spreadsheet;

pub struct Sites<'a> {
    table: &'a Sheet,
    pub header: &'a Row,
    pub rows: &'a [Row],
}

impl<'a> Sites<'a> {
    /// The table's header has a column of names and two of coordinates.
    pub fn with_coordinates(table: &'a Sheet) -> Option<Self> {
        Self::headed(table, |row| has_names(row) && !coordinates(row).is_empty())
    }

    /// The table is known to list nodes, and needs only a column of their names.
    pub fn with_names(table: &'a Sheet) -> Option<Self> {
        let is_header = |row: &Row| has_names(row) || !coordinates(row).is_empty();
        // A title may be the word `Node` alone.
        Self::headed(table, |row| is_header(row) && row.width() > 1)
            .or_else(|| Self::headed(table, is_header))
    }

    fn headed(table: &'a Sheet, is_header: impl Fn(&Row) -> bool) -> Option<Self> {
        let opening = || table.rows.iter().take(MOST_TITLE_ROWS);
        let at = opening().position(|row| is_header(row) && !row.names_both_ends())?;
        Some(Self { table, header: &table.rows[at], rows: &table.rows[at + 1..] })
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
        let nodes = self.elements()?;
        self.declare(&nodes, nodes::distinct_key(&nodes), draft)?;
        // Stored instances of such lists have no labels, and a resumed study must match them.
        for node in &mut draft.nodes {
            node.attributes.0.extend(node.label.take().map(|label| ("label".into(), label.into())));
        }
        Ok(())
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
        let names = self.header.names().into_iter().filter(|name| is_node_name(name));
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
        let axes = coordinates(self.header);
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
        let axes = coordinates(self.header);
        let names = self.header.names().into_iter();
        names.positions(move |name| is_node_name(name) || axes.contains(&name))
    }
}

fn has_names(header: &Row) -> bool {
    header.cells.iter().any(|cell| is_node_name(cell))
}

/// The names of the columns that hold coordinates.
fn coordinates(header: &Row) -> Vec<&str> {
    let axes = [Geometry::Globe, Geometry::Plane].map(|it| axes_among(&header.names(), it));
    axes.into_iter().filter(|[x, y]| !x.is_empty() && !y.is_empty()).flatten().flatten().collect()
}
