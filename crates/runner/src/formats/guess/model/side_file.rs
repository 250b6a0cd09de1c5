//! A table beside the network's own file, with a header.

use itertools::Itertools;

use crate::error::Fault;
use crate::formats::guess::availability::Repairs;
use crate::formats::guess::values::{Probabilities, filled};
use crate::formats::table::{Row, Sheet};
use crate::instance::Options;
use crate::number::{Decimal, complement};
use crate::text::some_of;

/// Tells of the columns that are not `used`, and of a comment that may be meant as a row.
pub fn passed_over(
    table: &Sheet,
    header: &Row,
    used: &[usize],
) -> impl Iterator<Item = Fault> + use<> {
    let names = header.cells.iter().enumerate();
    let unused = names.filter(|(at, name)| !used.contains(at) && !name.is_empty()).map(|it| it.1);
    let columns = Some(unused.collect_vec())
        .filter(|it| !it.is_empty())
        .map(|unused| Fault::at(header.offset, format!("passed over {}", some_of(unused))));
    columns.into_iter().chain(table.warn_of_comment_below(header))
}

/// The decimal mark of these cells. The option is about the network's own file, so it counts only if they leave a doubt.
pub fn decimal<'a>(
    table: &Sheet,
    cells: impl Iterator<Item = (usize, &'a str)> + Clone,
    options: &Options,
) -> Result<Decimal, Fault> {
    table.decimal(cells.clone(), &Options::default()).or_else(|_| table.decimal(cells, options))
}

/// The columns that give each row's reliability.
#[derive(Clone, Copy)]
pub enum Figures {
    Probabilities(Probabilities),
    Repairs(Repairs),
}

impl Figures {
    pub fn find(header: &Row, rows: &[Row]) -> Result<Option<Self>, Fault> {
        let names = header.names();
        let cells = |column| rows.iter().map(|row| row.cell(column)).collect();
        let found = Probabilities::by_spelling(&names, &cells).and_then(|found| match found {
            Some(probabilities) => Ok(Some(Self::Probabilities(probabilities))),
            None => Ok(Repairs::find(&names)?.map(Self::Repairs)),
        });
        found.map_err(|cause| Fault::at(header.offset, cause))
    }

    pub fn columns(self) -> Vec<usize> {
        match self {
            Self::Probabilities(probabilities) => vec![probabilities.column],
            Self::Repairs(repairs) => repairs.columns().into(),
        }
    }

    /// Reads each row's reliability, which is `None` if the row leaves its columns empty.
    pub fn read(
        self,
        table: &Sheet,
        header: &Row,
        rows: &[Row],
        options: &Options,
    ) -> Result<Vec<Option<f64>>, Fault> {
        if let Self::Probabilities(probabilities) = self {
            probabilities.check_percent(table).map_err(|cause| Fault::at(header.offset, cause))?;
        }
        let cells = rows.iter().cartesian_product(self.columns());
        let cells = cells.map(|(row, column)| (row.offset, row.cell(column)));
        let decimal = decimal(table, cells, options)?;
        let reliability = |row: &Row| {
            row.check_width(header, "header")?;
            self.of_row(row, decimal).map_err(|cause| Fault::at(row.offset, cause))
        };
        rows.iter().map(reliability).collect()
    }

    fn of_row(self, row: &Row, decimal: Decimal) -> Result<Option<f64>, String> {
        let cell = |column| filled(row.cell(column));
        match self {
            Self::Repairs(repairs) => Ok(repairs.unreliability(decimal, cell)?.map(complement)),
            Self::Probabilities(it) => {
                let value = cell(it.column).map(|text| it.read(text, decimal)).transpose()?;
                Ok(if it.of_failure { value.map(complement) } else { value })
            }
        }
    }
}
