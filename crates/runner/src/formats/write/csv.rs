//! Tables of links and of sites.

use anyhow::Result;
use csv::{QuoteStyle, WriterBuilder};

use super::{Column, Export, Field, own_link_columns};
use crate::choice::Choice;
use crate::formats::guess::names::{SOURCE_MARKS, TARGETS, WEIGHTS, columns_called};
use crate::instance::route::SYSTEM_ATTRIBUTE;
use crate::instance::{Instance, LengthUnit, ascending};
use crate::text::for_spreadsheet;

/// Only the links' ends and figures. A study knows its instances by this very text.
pub fn edge_list(instance: &Instance) -> Result<String> {
    let ends = |link: usize| ascending(instance.network.links()[link].ends);
    table(instance, &instance.all_links(), &own_columns(instance, ends))
}

impl Export<'_> {
    /// A row for each link.
    pub fn edge_list(&self) -> Result<String> {
        let own = own_columns(self.instance, self.ends());
        let system = self
            .instance
            .coordinate_system
            .as_ref()
            .filter(|_| self.routes().is_filled(self.links));
        let system = system.map(|system| Column::new(SYSTEM_ATTRIBUTE, |_| &*system.name));
        let last = [self.routes()].into_iter().chain(system).collect();
        table(self.instance, self.links, &self.link_columns(own, last))
    }

    /// A row for each of these nodes. The table can serve as a node file.
    pub fn node_list(&self, nodes: &[usize]) -> Result<String> {
        let unit = self.instance.units.kilometres_per_coordinate.and_then(LengthUnit::worth);
        let [x, y] =
            ["x", "y"].map(|axis| unit.map_or(axis.into(), |it| format!("{axis} ({})", it.name())));
        let coordinates = self.coordinates(["longitude", "latitude"], [&x, &y]);
        let mut own = self.names("name");
        own.extend(coordinates.into_iter().filter(|it| it.is_filled(nodes)));
        let is_of_service = |name: &str| {
            [SOURCE_MARKS, WEIGHTS, TARGETS]
                .iter()
                .any(|it| !columns_called(&[name], it).is_empty())
        };
        table(self.instance, nodes, &self.node_columns(nodes, own, is_of_service))
    }
}

/// There is a column of built marks, and two of labels, only if there are any.
fn own_columns<'a>(
    instance: &'a Instance,
    ends: impl Fn(usize) -> [usize; 2] + Clone + 'a,
) -> Vec<Column<'a>> {
    let mut columns = own_link_columns(instance, ends.clone());
    columns.retain(|column| column.name != "built" || instance.has_built_links());
    if instance.nodes.iter().any(|node| node.label.is_some()) {
        for (side, name) in ["source_label", "target_label"].into_iter().enumerate() {
            let ends = ends.clone();
            columns.push(Column::new(name, move |link| {
                instance.nodes[ends(link)[side]].label.as_deref()
            }));
        }
    }
    columns
}

fn table(instance: &Instance, rows: &[usize], columns: &[Column]) -> Result<String> {
    // Quotes keep a name from being read as a comment, or split at another delimiter.
    let needs_quotes =
        instance.nodes.iter().any(|node| node.name.contains(['#', '%', '/', ';', '|', '\t']));
    let style = if needs_quotes { QuoteStyle::NonNumeric } else { QuoteStyle::Necessary };
    let mut writer = WriterBuilder::new().quote_style(style).from_writer(Vec::new());
    writer.write_record(columns.iter().map(|column| for_spreadsheet(&column.name)))?;
    for &row in rows {
        writer.write_record(columns.iter().map(|column| match column.at(row) {
            Field::Text(text) => for_spreadsheet(&text),
            other => other.text().into_owned(),
        }))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}
