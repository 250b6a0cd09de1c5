//! A list of nodes with coordinates, and no links yet.

use super::rows::{MOST_TITLE_ROWS, Row, Sheet};
use crate::error::Fault;
use crate::formats::builder::Builder;
use crate::formats::{Geometry, Node};
use crate::text::{from_spreadsheet, quoted};

/// The row of the header, and the columns that it names.
pub(super) struct Sites {
    header: usize,
    name: usize,
    coordinates: [usize; 2],
    geometry: Geometry,
}

impl Sites {
    pub fn recognise(rows: &[Row]) -> Option<Self> {
        let as_header = |(header, row): (usize, &Row)| {
            let column = |names: &[&str]| {
                row.cells.iter().position(|cell| names.contains(&cell.to_lowercase().as_str()))
            };
            let with_axes = |geometry: Geometry| {
                Some((geometry, [column(geometry.axes()[0])?, column(geometry.axes()[1])?]))
            };
            let (geometry, coordinates) =
                with_axes(Geometry::Globe).or_else(|| with_axes(Geometry::Plane))?;
            let name = column(&["name", "node", "id", "site", "city", "label"])?;
            (!row.names_both_ends()).then_some(Self { header, name, coordinates, geometry })
        };
        rows.iter().take(MOST_TITLE_ROWS).enumerate().find_map(as_header)
    }

    pub fn read(self, table: &Sheet, builder: &mut Builder) -> Result<(), Fault> {
        let (header, rows) = (&table.rows[self.header], &table.rows[self.header + 1..]);
        if !builder.options.all_pairs {
            return Err(Fault::at(
                header.offset,
                "the file lists nodes and no links; --all-pairs offers a link between every two",
            ));
        }
        table.note_titles_above(header.offset, builder);
        let cells = rows
            .iter()
            .flat_map(|row| self.coordinates.map(|column| (row.offset, row.cell(column))));
        let decimal = table.decimal(cells, builder.options)?;
        builder.geometry = self.geometry;
        for row in rows {
            let [x, y] = self.coordinates.map(|column| {
                let (axis, text) = (quoted(header.cell(column)), quoted(row.cell(column)));
                decimal.parse(row.cell(column)).ok_or_else(|| {
                    Fault::at(row.offset, format!("{axis} is {text}; it must be a number"))
                })
            });
            let name = from_spreadsheet(row.cell(self.name)).to_owned();
            builder.declare(row.offset, Node { name, label: None, position: Some([x?, y?]) })?;
        }
        Ok(())
    }
}
