//! A link's reliability from its length, or from its times between failures and to repair.

use itertools::Itertools;

use super::names::{Cells, chosen_among, columns_called, plain, unit_of};
use crate::instance::draft::{Draft, DraftLink};
use crate::instance::role::Role;
use crate::instance::{HOURS_A_YEAR, LengthUnit, Options};
use crate::message::{Message, message};
use crate::number::Decimal;
use crate::text::{quoted, some_of};

const HOURS: [(&str, f64); 5] = [
    ("h hr hrs hour hours", 1.0),
    ("min mins minutes", 1.0 / 60.0),
    ("d day days", 24.0),
    ("week weeks", 168.0),
    ("a y yr yrs year years", HOURS_A_YEAR),
];
const KILOMETRES: [(&str, f64); 4] = [
    ("km kilometre kilometres kilometer kilometers", LengthUnit::Kilometre.kilometres()),
    ("m metre metres meter meters", LengthUnit::Metre.kilometres()),
    ("mi mile miles", LengthUnit::Mile.kilometres()),
    ("ft foot feet", LengthUnit::Foot.kilometres()),
];

const LENGTHS: &str = "length distance dist km";

/// A column of amounts, and what one of its units is worth.
#[derive(Clone, Copy, Debug)]
pub struct Amounts {
    pub column: usize,
    scale: Option<f64>,
}

impl Amounts {
    fn of_times(names: &[&str], spellings: &str) -> Result<Option<Self>, String> {
        let Some(column) = only_column(names, spellings)? else { return Ok(None) };
        let scale = worth(&unit_of(names[column]), &HOURS);
        if scale.is_none() && !unit_of(names[column]).is_empty() {
            return Err(format!("{} has an unknown unit; give it in h", quoted(names[column])));
        }
        Ok(Some(Self { column, scale }))
    }

    /// A time, and its unit in hours if the cell or the header has one.
    fn time(self, text: &str, decimal: Decimal) -> Result<(f64, Option<f64>), String> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        match worth(&text.trim()[number.len()..].to_lowercase(), &HOURS) {
            Some(scale) => Ok((amount(number, decimal)?, Some(scale))),
            None => Ok((amount(text, decimal)?, self.scale)),
        }
    }
}

fn only_column(names: &[&str], spellings: &str) -> Result<Option<usize>, String> {
    match columns_called(names, spellings)[..] {
        [one, other, ..] => {
            let (one, other) = (quoted(names[one]), quoted(names[other]));
            Err(format!("{one} and {other} give the same thing; rename one"))
        }
        ref found => Ok(found.first().copied()),
    }
}

fn amount(text: &str, decimal: Decimal) -> Result<f64, String> {
    let value = decimal.parse(text).filter(|&value| value >= 0.0);
    value.ok_or_else(|| format!("{} is no length or time; give a number from 0", quoted(text)))
}

/// A column of lengths. Their unit may be in a column of its own.
#[derive(Clone, Copy, Debug)]
pub struct Lengths {
    amounts: Amounts,
    units: Option<usize>,
}

impl Lengths {
    fn find(names: &[&str], cells: Cells, options: &Options) -> Result<Option<Self>, Message> {
        let column = match &options.length_column {
            Some(chosen) => {
                let found = chosen_among(names, chosen)
                    .and_then(|name| names.iter().position(|it| *it == name));
                Some(found.ok_or_else(|| {
                    message!(
                        "--length-column is {}, but the file has {}",
                        quoted(chosen),
                        some_of(names)
                    )
                })?)
            }
            None => only_column(names, LENGTHS)
                .map_err(|cause| message!("{}, or choose with --length-column", cause))?
                .or_else(|| names.iter().position(|name| unit_after_stem(name).is_some())),
        };
        let Some(column) = column else { return Ok(None) };
        let name = names[column];
        let last_word = name.rsplit(|it: char| !it.is_alphanumeric()).find(|it| !it.is_empty());
        let stated = unit_after_stem(name).or_else(|| last_word.and_then(kilometres_in_unit));
        let scale = options.length_unit.map(LengthUnit::kilometres).or(stated);
        if scale.is_none() && !unit_of(name).is_empty() {
            return Err(message!(
                "{} has an unknown unit; give it in km, or say --length-unit",
                quoted(name)
            ));
        }
        let units = unit_column(names, cells).filter(|_| stated.is_none());
        Ok(Some(Self { amounts: Amounts { column, scale }, units }))
    }

    fn kilometres(self, text: &str, unit: Option<&str>, decimal: Decimal) -> Result<f64, String> {
        let scale = match (self.units, unit, self.amounts.scale) {
            (None, _, scale) | (_, None, scale @ Some(_)) => scale.unwrap_or(1.0),
            _ => kilometres_in_cell(unit)?,
        };
        Ok(amount(text, decimal)? * scale)
    }
}

/// The kilometres in the unit of a name such as `length_ft` or `LengthMeters`.
fn unit_after_stem(name: &str) -> Option<f64> {
    let name = plain(name);
    worth(LENGTHS.split(' ').find_map(|stem| name.strip_prefix(stem))?, &KILOMETRES)
}

/// The column that gives each row's unit of length.
fn unit_column(names: &[&str], cells: Cells) -> Option<usize> {
    let holds_units =
        |&column: &usize| cells(column).iter().any(|it| kilometres_in_unit(it).is_some());
    let spellings = ["lengthunit lengthunits distanceunit", "unit units uom"];
    spellings.into_iter().flat_map(|it| columns_called(names, it)).find(holds_units)
}

pub fn is_length(name: &str) -> bool {
    !columns_called(&[name], LENGTHS).is_empty()
}

/// The column of units, if the costs in `column` are lengths whose units differ from row to row.
pub fn mixed_units(column: usize, names: &[&str], cells: Cells) -> Option<usize> {
    let is_bare_length = is_length(names[column]) && unit_of(names[column]).is_empty();
    let differ =
        |&units: &usize| !cells(units).into_iter().filter_map(kilometres_in_unit).all_equal();
    is_bare_length.then(|| unit_column(names, cells))?.filter(differ)
}

pub fn kilometres_in_cell(unit: Option<&str>) -> Result<f64, String> {
    unit.and_then(kilometres_in_unit).ok_or_else(|| {
        format!(
            "the length's unit is {}; it must be km, m, mi or ft",
            quoted(unit.unwrap_or_default())
        )
    })
}

/// The columns of MTBF and MTTR.
#[derive(Clone, Copy, Debug)]
pub struct Repairs([Amounts; 2]);

impl Repairs {
    pub fn find(names: &[&str]) -> Result<Option<Self>, String> {
        let times = [Amounts::of_times(names, "mtbf mttf")?, Amounts::of_times(names, "mttr")?];
        let [Some(between_failures), Some(to_repair)] = times else { return Ok(None) };
        Ok(Some(Self([between_failures, to_repair])))
    }

    pub fn columns(self) -> [usize; 2] {
        self.0.map(|amounts| amounts.column)
    }

    /// `cell` gives `None` for an empty one.
    pub fn unreliability<'a>(
        self,
        decimal: Decimal,
        cell: impl Fn(usize) -> Option<&'a str>,
    ) -> Result<Option<f64>, String> {
        let [up, down] =
            self.0.map(|times| cell(times.column).map(|text| times.time(text, decimal)));
        match (up.transpose()?, down.transpose()?) {
            (None, None) => Ok(None),
            (Some((_, one)), Some((_, other))) if one.is_some() != other.is_some() => {
                Err("only one of MTBF and MTTR has a unit; give both one, as in `MTTR (h)`".into())
            }
            (Some(up), Some(down)) if up.0 > 0.0 => {
                let [up, down] = [up, down].map(|(time, scale)| time * scale.unwrap_or(1.0));
                Ok(Some(down / (up + down)))
            }
            _ => Err("give an MTBF above 0 and an MTTR, or neither".into()),
        }
    }
}

/// The columns that a link's reliability or cost is worked out from.
#[derive(Clone, Copy, Debug)]
pub struct Causes {
    lengths: Option<Lengths>,
    repairs: Option<Repairs>,
}

impl Causes {
    /// MTBF and MTTR count only in a table that has no column of probabilities.
    pub fn find(
        names: &[&str],
        cells: Cells,
        has_probabilities: bool,
        draft: &Draft,
    ) -> Result<Self, Message> {
        let reads_repairs = !has_probabilities && draft.reads(Role::Reliability);
        let lengths = draft.reads_lengths().then(|| Lengths::find(names, cells, draft.options));
        Ok(Self {
            lengths: lengths.transpose()?.flatten(),
            repairs: reads_repairs.then(|| Repairs::find(names)).transpose()?.flatten(),
        })
    }

    /// Its columns of numbers, and what each holds.
    pub fn columns(self) -> impl Iterator<Item = (usize, &'static str)> {
        let times = self.repairs.into_iter().flat_map(Repairs::columns).zip(["MTBF", "MTTR"]);
        self.lengths.map(|it| (it.amounts.column, "length")).into_iter().chain(times)
    }

    pub fn unit_column(self) -> Option<usize> {
        self.lengths?.units
    }

    pub fn has_length_unit(self) -> bool {
        self.lengths.is_some_and(|it| it.amounts.scale.is_some() || it.units.is_some())
    }

    /// `cell` gives `None` for an empty one.
    pub fn fill<'a>(
        self,
        mut link: DraftLink,
        decimal: Decimal,
        cell: impl Fn(usize) -> Option<&'a str>,
    ) -> Result<DraftLink, String> {
        if let Some(lengths) = self.lengths {
            let read = |text| lengths.kilometres(text, lengths.units.and_then(&cell), decimal);
            link.kilometres = cell(lengths.amounts.column).map(read).transpose()?;
        }
        let down = self.repairs.map(|it| it.unreliability(decimal, cell)).transpose()?.flatten();
        Ok(down.map_or(link, |down| link.with_unreliability(down)))
    }
}

/// What the unit with this spelling is worth, if it is one of the `units`.
fn worth(unit: &str, units: &[(&str, f64)]) -> Option<f64> {
    units.iter().find(|(spellings, _)| spellings.split(' ').any(|it| it == unit)).map(|it| it.1)
}

fn kilometres_in_unit(unit: &str) -> Option<f64> {
    worth(&plain(unit), &KILOMETRES)
}

/// The kilometres in one unit of a column such as `x (m)`.
pub fn kilometres_in(name: &str) -> Option<f64> {
    kilometres_in_unit(&unit_of(name))
}
