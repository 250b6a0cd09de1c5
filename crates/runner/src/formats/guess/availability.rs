//! A link's reliability from its length, or from its times between failures and to repair.

use super::names::{Cells, columns_called, plain, unit_of};
use crate::instance::draft::DraftLink;
use crate::instance::{HOURS_A_YEAR, LengthUnit, Options};
use crate::number::Decimal;
use crate::text::quoted;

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
    fn find(
        names: &[&str],
        spellings: &str,
        units: &[(&str, f64)],
    ) -> Result<Option<Self>, String> {
        let Some(column) = only_column(names, spellings)? else { return Ok(None) };
        let scale = worth(&unit_of(names[column]), units);
        if scale.is_none() && !unit_of(names[column]).is_empty() {
            let usual = units[0].0.split(' ').next().unwrap_or_default();
            return Err(format!(
                "{} has an unknown unit; give it in {usual}",
                quoted(names[column])
            ));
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
    fn find(names: &[&str], cells: Cells, options: &Options) -> Result<Option<Self>, String> {
        let mut amounts = match options.length_unit {
            Some(unit) => only_column(names, LENGTHS)?
                .map(|column| Amounts { column, scale: Some(unit.kilometres()) }),
            None => Amounts::find(names, LENGTHS, &KILOMETRES)?,
        };
        // `km`, `length_ft` and `LengthMeters` have their unit in their name.
        let in_name = |column: usize| {
            let name = plain(names[column]);
            let unit = LENGTHS.split(' ').find_map(|stem| name.strip_prefix(stem))?;
            worth(if unit.is_empty() { &name } else { unit }, &KILOMETRES)
        };
        let chosen = options.length_unit.map(LengthUnit::kilometres);
        let by_name =
            |column| in_name(column).map(|scale| Amounts { column, scale: chosen.or(Some(scale)) });
        amounts = amounts.or_else(|| (0..names.len()).find_map(by_name));
        let Some(mut amounts) = amounts else { return Ok(None) };
        amounts.scale = amounts.scale.or(in_name(amounts.column));
        let holds_units =
            |&column: &usize| cells(column).iter().any(|it| kilometres_in_unit(it).is_some());
        let units = columns_called(names, "lengthunit lengthunits distanceunit unit units uom");
        let units = units.into_iter().find(holds_units).filter(|_| amounts.scale.is_none());
        Ok(Some(Self { amounts, units }))
    }

    fn kilometres(self, text: &str, unit: Option<&str>, decimal: Decimal) -> Result<f64, String> {
        let scale = match self.units {
            None => self.amounts.scale.unwrap_or(1.0),
            Some(_) => unit.and_then(kilometres_in_unit).ok_or_else(|| {
                format!(
                    "the length's unit is {}; it must be km, m, mi or ft",
                    quoted(unit.unwrap_or_default())
                )
            })?,
        };
        Ok(amount(text, decimal)? * scale)
    }
}

/// The columns of MTBF and MTTR.
#[derive(Clone, Copy, Debug)]
pub struct Repairs([Amounts; 2]);

impl Repairs {
    pub fn find(names: &[&str]) -> Result<Option<Self>, String> {
        let times =
            [Amounts::find(names, "mtbf mttf", &HOURS)?, Amounts::find(names, "mttr", &HOURS)?];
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

/// The columns that a link's reliability is worked out from.
#[derive(Clone, Copy, Debug)]
pub enum Causes {
    Length(Lengths),
    Repairs(Repairs),
}

impl Causes {
    pub fn find(names: &[&str], cells: Cells, options: &Options) -> Result<Option<Self>, String> {
        if options.km_per_cut.is_some() {
            return Ok(Lengths::find(names, cells, options)?.map(Self::Length));
        }
        Ok(Repairs::find(names)?.map(Self::Repairs))
    }

    /// Its columns of numbers, and what each holds.
    pub fn columns(self) -> Vec<(usize, &'static str)> {
        match self {
            Self::Length(lengths) => vec![(lengths.amounts.column, "length")],
            Self::Repairs(repairs) => repairs.columns().into_iter().zip(["MTBF", "MTTR"]).collect(),
        }
    }

    pub fn unit_column(self) -> Option<usize> {
        if let Self::Length(lengths) = self { lengths.units } else { None }
    }

    pub fn has_length_unit(self) -> bool {
        matches!(self, Self::Length(it) if it.amounts.scale.is_some() || it.units.is_some())
    }

    /// `cell` gives `None` for an empty one.
    pub fn fill<'a>(
        self,
        link: DraftLink,
        decimal: Decimal,
        cell: impl Fn(usize) -> Option<&'a str>,
    ) -> Result<DraftLink, String> {
        Ok(match self {
            Self::Length(lengths) => {
                let read = |text| lengths.kilometres(text, lengths.units.and_then(&cell), decimal);
                DraftLink {
                    kilometres: cell(lengths.amounts.column).map(read).transpose()?,
                    ..link
                }
            }
            Self::Repairs(repairs) => {
                repairs.unreliability(decimal, cell)?.map_or(link, |it| link.with_unreliability(it))
            }
        })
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
