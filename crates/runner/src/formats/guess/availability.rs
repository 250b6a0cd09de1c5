//! A link's reliability from its length, or from its times between failures and to repair.

use super::names::{columns_called, unit_of};
use crate::error::Fault;
use crate::instance::draft::{Draft, DraftLink};
use crate::instance::{Geometry, HOURS_A_YEAR, Options};
use crate::number::Decimal;
use crate::text::quoted;

const HOURS: [(&str, f64); 5] = [
    ("h hr hrs hour hours", 1.0),
    ("min mins minutes", 1.0 / 60.0),
    ("d day days", 24.0),
    ("week weeks", 168.0),
    ("a y yr yrs year years", HOURS_A_YEAR),
];
const KILOMETRES: [(&str, f64); 3] = [("km", 1.0), ("m", 1e-3), ("mi miles", 1.609_344)];

/// No route is this many times as long as the direct way, so such lengths are in metres.
const MOST_DETOUR: f64 = 100.0;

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
        let column = match columns_called(names, spellings)[..] {
            [] => return Ok(None),
            [only] => only,
            [one, other, ..] => {
                let (one, other) = (quoted(names[one]), quoted(names[other]));
                return Err(format!("{one} and {other} give the same thing; rename one"));
            }
        };
        let scale = scale_of(names[column], units);
        if scale.is_none() && !unit_of(names[column]).is_empty() {
            let usual = units[0].0.split(' ').next().unwrap_or_default();
            return Err(format!(
                "{} has an unknown unit; give it in {usual}",
                quoted(names[column])
            ));
        }
        Ok(Some(Self { column, scale }))
    }

    fn value(self, text: Option<&str>, decimal: Decimal) -> Result<Option<f64>, String> {
        let Some(text) = text else { return Ok(None) };
        let value = decimal.parse(text).filter(|&value| value >= 0.0);
        let value = value.ok_or_else(|| {
            format!("{} is no length or time; give a number from 0", quoted(text))
        })?;
        Ok(Some(value * self.scale.unwrap_or(1.0)))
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
        if between_failures.scale.is_some() != to_repair.scale.is_some() {
            return Err(
                "only one of MTBF and MTTR has a unit; give both one, as in `MTTR (h)`".into()
            );
        }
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
        let [up, down] = self.0.map(|amounts| amounts.value(cell(amounts.column), decimal));
        match (up?, down?) {
            (None, None) => Ok(None),
            (Some(up), Some(down)) if up > 0.0 => Ok(Some(down / (up + down))),
            _ => Err("give an MTBF above 0 and an MTTR, or neither".into()),
        }
    }
}

/// The columns that a link's reliability is worked out from.
#[derive(Clone, Copy, Debug)]
pub enum Causes {
    Length(Amounts),
    Repairs(Repairs),
}

impl Causes {
    pub fn find(names: &[&str], options: &Options) -> Result<Option<Self>, String> {
        if options.km_per_cut.is_some() {
            return Ok(
                Amounts::find(names, "length distance dist km", &KILOMETRES)?.map(Self::Length)
            );
        }
        Ok(Repairs::find(names)?.map(Self::Repairs))
    }

    pub fn columns(self) -> Vec<usize> {
        match self {
            Self::Length(length) => vec![length.column],
            Self::Repairs(repairs) => repairs.columns().into(),
        }
    }

    /// `cell` gives `None` for an empty one.
    pub fn fill<'a>(
        self,
        link: DraftLink,
        decimal: Decimal,
        cell: impl Fn(usize) -> Option<&'a str>,
    ) -> Result<DraftLink, String> {
        Ok(match self {
            Self::Length(length) => {
                DraftLink { kilometres: length.value(cell(length.column), decimal)?, ..link }
            }
            Self::Repairs(repairs) => {
                repairs.unreliability(decimal, cell)?.map_or(link, |it| link.with_unreliability(it))
            }
        })
    }
}

/// What one unit of the column with this name is worth, if the name gives one of the `units`.
fn scale_of(name: &str, units: &[(&str, f64)]) -> Option<f64> {
    let unit = unit_of(name);
    units.iter().find(|(spellings, _)| spellings.split(' ').any(|it| it == unit)).map(|it| it.1)
}

/// The kilometres in one unit of a column such as `x (m)`.
pub fn kilometres_in(name: &str) -> Option<f64> {
    scale_of(name, &KILOMETRES)
}

/// Turns a column of lengths into kilometres, if the coordinates show that it is in metres.
pub fn settle_unit_of_lengths(draft: &mut Draft) {
    let detour = |link: &DraftLink| Some(link.kilometres? / draft.measured_length(link)?);
    let are_long: Vec<_> =
        draft.links.iter().filter_map(detour).map(|it| it > MOST_DETOUR).collect();
    let are_most_long = 2 * are_long.iter().filter(|&&is| is).count() > are_long.len();
    if draft.geometry == Geometry::Globe && are_most_long {
        draft
            .links
            .iter_mut()
            .for_each(|link| link.kilometres = link.kilometres.map(|it| it / 1e3));
        draft.notes.push(Fault::overall("the lengths are read as metres, as the coordinates show"));
    }
}
