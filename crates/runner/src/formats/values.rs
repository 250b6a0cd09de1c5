//! A link's cost, reliability and built mark, from named columns or attributes.

use super::Options;
use super::builder::{Builder, RawLink};
use super::names::Role;
use super::number::{Decimal, yes_or_no};
use crate::error::Fault;
use crate::text::quoted;

/// Which columns or attributes to read, and how.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ValueColumns {
    pub cost: Option<usize>,
    pub unread_cost: Option<usize>,
    pub reliability: Option<usize>,
    pub built: Option<usize>,
    pub in_percent: bool,
}

impl ValueColumns {
    /// Picks among `names`, and notes each choice that the user might not expect.
    pub fn choose(names: &[&str], builder: &mut Builder) -> Result<Self, String> {
        let mut pick = |role: Role| {
            let found = find_column(role, names, builder.options);
            if !builder.reads(role) {
                if role == Role::Reliability
                    && let Ok(Some(column)) = found
                {
                    builder.notes.push(Fault::overall(format!(
                        "--link-reliability replaces the values in {}",
                        quoted(names[column])
                    )));
                }
                return Ok(None);
            }
            if let Ok(Some(column)) = found
                && role.chosen(builder.options).is_none()
                && !names[column].eq_ignore_ascii_case(role.name())
            {
                let (name, role) = (quoted(names[column]), role.name());
                builder.notes.push(Fault::overall(format!(
                    "{name} is read as `{role}`; --{role}-column chooses another"
                )));
            }
            found
        };
        let (cost, reliability, built) =
            (pick(Role::Cost)?, pick(Role::Reliability)?, pick(Role::Built)?);
        Ok(Self {
            cost,
            unread_cost: find_column(Role::Cost, names, builder.options).ok().flatten(),
            reliability,
            built,
            in_percent: reliability.is_some_and(|column| names[column].contains('%')),
        })
    }

    /// The link with the values that `cell` gives by column.
    pub fn fill<'a>(
        &self,
        link: RawLink,
        decimal: Decimal,
        cell: impl Fn(usize) -> Option<&'a str>,
    ) -> Result<RawLink, Fault> {
        let value =
            |column: Option<usize>| column.and_then(&cell).filter(|text| !text.trim().is_empty());
        let fault = |message| Fault::at(link.offset, message);
        let probability = |text| {
            decimal
                .probability(text, self.in_percent)
                .map_err(|rule| format!("the reliability is {}; {rule}", quoted(text)))
        };
        Ok(RawLink {
            unread_cost: value(self.unread_cost).and_then(|text| decimal.parse(text)),
            cost: value(self.cost).map(|text| decimal.cost(text)).transpose().map_err(fault)?,
            reliability: value(self.reliability).map(probability).transpose().map_err(fault)?,
            built: value(self.built).map(yes_or_no).transpose().map_err(fault)?.unwrap_or(false),
            ..link
        })
    }
}

/// The column that plays `role`: by the number or name that the user gave, or by its spelling.
pub(super) fn find_column(
    role: Role,
    names: &[&str],
    options: &Options,
) -> Result<Option<usize>, String> {
    match role.chosen(options).and_then(|chosen| column_number(chosen, names)) {
        Some(column) => Ok(Some(column)),
        None => role.find(names, options),
    }
}

/// A column given by its number, from 1, unless a column has that very name.
pub(super) fn column_number(chosen: &str, names: &[&str]) -> Option<usize> {
    let column = chosen.parse::<usize>().ok()?.checked_sub(1)?;
    (column < names.len() && !names.contains(&chosen)).then_some(column)
}
