//! A link's cost, reliability and built mark, from named columns or attributes.

use itertools::Itertools;

use super::availability::{Causes, is_length, kilometres_in_cell, mixed_units};
use super::circuits;
use super::names::{
    COST_UNIT, Cells, RISK_GROUPS, failure_figures, is_any_probability, is_in_percent,
};
use crate::error::Fault;
use crate::formats::table::Sheet;
use crate::instance::Options;
use crate::instance::account::{ColumnRole, LINKS};
use crate::instance::draft::{Draft, DraftLink};
use crate::instance::role::Role;
use crate::message::{Mention, Message, message};
use crate::number::{Decimal, yes_or_no};
use crate::text::quoted;

const AROUND_UNIT: &[char] = &['(', ')', '[', ']', ' ', '_'];

/// What R, pandas and databases write for a value that is missing.
const MISSING: [&str; 4] = ["nan", "na", "<na>", "null"];

/// Gives `None` for a cell that is empty, or that says its value is missing.
pub fn filled(cell: &str) -> Option<&str> {
    let is_missing = MISSING.iter().any(|mark| cell.trim().eq_ignore_ascii_case(mark));
    (!is_missing && !cell.trim().is_empty()).then_some(cell)
}

/// The columns or attributes to read, and how to read them.
#[derive(Clone, Copy, Debug)]
pub struct ValueColumns {
    pub cost: Option<usize>,
    /// The units of costs that are lengths, if they differ.
    pub cost_units: Option<usize>,
    /// Whether the column of costs is named as a length.
    pub are_costs_lengths: bool,
    pub unread_cost: Option<usize>,
    pub probability: Option<Probabilities>,
    pub causes: Causes,
    pub built: Option<usize>,
    pub in_service: Option<usize>,
    /// Whether that column's name says the opposite, as `out_of_service` does.
    pub marks_outages: bool,
    pub circuits: Option<usize>,
}

/// A column of reliabilities, or of their opposites.
#[derive(Clone, Copy, Debug)]
pub struct Probabilities {
    pub column: usize,
    pub of_failure: bool,
    pub in_percent: bool,
}

impl ValueColumns {
    /// Picks among `names`, and notes each choice that the user might not expect.
    pub fn choose(names: &[&str], cells: Cells, draft: &mut Draft) -> Result<Self, Message> {
        let options = draft.options;
        let cost = pick(Role::Cost, names, draft)?;
        let of_failure = options.failure_column.is_some()
            || (options.reliability_column.is_none() && is_failure_the_clearer(names, options));
        let role = if of_failure { Role::Failure } else { Role::Reliability };
        let remedy = message!(
            "name it with --reliability-column or --failure-column, or give --link-reliability"
        );
        let doubt = options.reliability_column.is_none().then_some(remedy);
        let probability = pick(role, names, draft)?
            .map(|column| Probabilities::checked(role, column, names[column], cells, doubt))
            .transpose()?;
        if let Some(Probabilities { column, .. }) = probability
            && role.chosen(options).is_none()
            && let Some(other) = failure_figures(names).into_iter().find(|&other| other != column)
        {
            let (used, other) = (quoted(names[column]), quoted(names[other]));
            draft.notes.push(Fault::overall(format!("{used} is used, and {other} is not")));
        }
        let causes = Causes::find(names, cells, probability.is_some(), draft)?;
        if names.contains(&RISK_GROUPS) && options.risk_groups.is_none() {
            let note =
                message!("the links' `risk_groups` count only if --risk-groups gives their table");
            draft.notes.push(Fault::overall(note).warning());
        }
        let unread_cost = find_column(Role::Cost, names, options).ok().flatten();
        // An evaluation only shows the marks, so it does without them if they are in doubt.
        let are_marks = |&at: &usize| cells(at).iter().all(|it| yes_or_no("built", it).is_ok());
        let shown = || find_column(Role::Built, names, options).ok()?.filter(are_marks);
        let built =
            pick(Role::Built, names, draft)?.or_else(|| shown().filter(|_| !options.ignore_built));
        let unit = cost.map(|at| Role::Cost.unit_in(names[at]).trim_matches(AROUND_UNIT));
        let of_rows = || {
            cells(names.iter().position(|&it| it == COST_UNIT)?).into_iter().all_equal_value().ok()
        };
        let unit = unit.and_then(|unit| Some(unit).filter(|it| !it.is_empty()).or_else(of_rows));
        draft.units.cost = unit.filter(|unit| !unit.is_empty()).map(str::to_owned);
        let in_service = on_request(Role::InService, names, cells, draft)?;
        let circuits = on_request(Role::Circuits, names, cells, draft)?;
        let marks_outages = in_service.is_some_and(|column| circuits::marks_outages(names[column]));
        let cost_units = cost.and_then(|column| mixed_units(column, names, cells));
        if cost_units.is_some() {
            draft.units.cost = Some("km".into());
            draft
                .notes
                .push(Fault::overall("the lengths have several units, so the costs are in km"));
        }
        let columns = Self {
            cost,
            cost_units,
            are_costs_lengths: cost.is_some_and(|at| is_length(names[at])),
            marks_outages,
            unread_cost,
            probability,
            causes,
            built,
            in_service,
            circuits,
        };
        draft.has_length_unit = causes.has_length_unit();
        let units = causes.unit_column().or(cost_units).map(|column| (column, "unit of length"));
        let option = |name| (name == "length").then_some("length_column");
        for (column, name) in causes.columns().chain(units) {
            draft.account.use_column(
                LINKS,
                &label(column, names),
                ColumnRole { name, option: option(name) },
            );
        }
        columns.roles().for_each(|(role, column)| infer_column(role, column, names, draft));
        Ok(columns)
    }

    /// The columns that are read for a role of their own.
    pub fn roles(&self) -> impl Iterator<Item = (Role, usize)> + use<> {
        let probability = self.probability.map(|Probabilities { column, of_failure, .. }| {
            (if of_failure { Role::Failure } else { Role::Reliability }, column)
        });
        let [cost, built, in_service, circuits] = [
            (Role::Cost, self.cost),
            (Role::Built, self.built),
            (Role::InService, self.in_service),
            (Role::Circuits, self.circuits),
        ]
        .map(|(role, column)| Some((role, column?)));
        [cost, probability, built, in_service, circuits].into_iter().flatten()
    }

    /// The columns whose values the links take over. The others stay as attributes, and so does a length.
    pub fn used(&self) -> impl Iterator<Item = usize> + use<> {
        let length = self.cost.filter(|_| self.are_costs_lengths);
        self.roles().map(|(_, column)| column).filter(move |&column| Some(column) != length)
    }

    /// The columns of numbers that are read.
    pub fn numeric(&self) -> Vec<usize> {
        let causes = self.causes.columns().map(|(column, _)| column);
        self.cost.into_iter().chain(self.probability.map(|it| it.column)).chain(causes).collect()
    }

    /// The link with the values that `cell` gives by column.
    pub fn fill<'a>(
        &self,
        link: DraftLink,
        decimal: Decimal,
        cell: impl Fn(usize) -> Option<&'a str>,
    ) -> Result<DraftLink, Fault> {
        let value = |column: Option<usize>| column.and_then(&cell).and_then(filled);
        let fault = |message| Fault::at(link.offset, message);
        let given = self.probability.and_then(|it| Some((it, value(Some(it.column))?)));
        let mut link =
            self.causes.fill(link, decimal, |column| value(Some(column))).map_err(fault)?;
        if let Some((probabilities, text)) = given {
            link = probabilities.fill(link, text, decimal).map_err(fault)?;
        }
        let factor = |role, column| {
            value(column).map_or(Ok(1), |text| {
                circuits::factor(role, text, self.marks_outages).map_err(fault)
            })
        };
        let cost = |text| match self.cost_units {
            Some(_) => Ok(decimal.cost(text)? * kilometres_in_cell(value(self.cost_units))?),
            None => decimal.cost(text),
        };
        Ok(DraftLink {
            circuits: factor(Role::InService, self.in_service)?
                * factor(Role::Circuits, self.circuits)?,
            unread_cost: value(self.unread_cost).and_then(|text| decimal.parse(text)),
            cost: value(self.cost).map(cost).transpose().map_err(fault)?,
            built: value(self.built)
                .map(|text| yes_or_no("built", text))
                .transpose()
                .map_err(fault)?
                .unwrap_or(false),
            ..link
        })
    }
}

impl Probabilities {
    /// The column in a table whose columns no flag can choose.
    pub fn by_spelling(names: &[&str], cells: Cells) -> Result<Option<Self>, Message> {
        let options = Options::default();
        let role =
            if is_failure_the_clearer(names, &options) { Role::Failure } else { Role::Reliability };
        let found = role.find(names, &options);
        let found = found.map_err(|_| "several columns could hold the reliability; keep one")?;
        let Some(column) = found else { return Ok(None) };
        check_unit(role, names[column])?;
        let remedy = "call it `reliability` or `unavailability`";
        Self::checked(role, column, names[column], cells, Some(remedy.into())).map(Some)
    }

    /// `remedy` is for a name that leaves room for doubt, unless the user has settled that.
    fn checked(
        role: Role,
        column: usize,
        name: &str,
        cells: Cells,
        remedy: Option<Message>,
    ) -> Result<Self, Message> {
        let found =
            Self { column, of_failure: role == Role::Failure, in_percent: is_in_percent(name) };
        if !found.of_failure {
            found.check_meaning(name, &cells(column), remedy)?;
        }
        Ok(found)
    }

    /// Refuses a column of failures in percent, if some of its cells may be percentages already.
    pub fn check_percent(self, table: &Sheet) -> Result<(), Message> {
        if table.hides_percent_signs && self.of_failure && self.in_percent {
            return Err("a cell that shows 0.1% holds 0.001, so a % in the header of the failures is unclear; \
                        take it out and format the cells as percentages, or save the workbook as .xlsx"
                .into());
        }
        Ok(())
    }

    /// The probability in a cell, of working or of failing as the column has it.
    pub fn read(self, text: &str, decimal: Decimal) -> Result<f64, String> {
        let what = if self.of_failure { "probability of failure" } else { "reliability" };
        let value = decimal.probability(text, self.in_percent);
        value.map_err(|rule| format!("the {what} is {}; {rule}", quoted(text)))
    }

    fn fill(self, link: DraftLink, text: &str, decimal: Decimal) -> Result<DraftLink, String> {
        let value = self.read(text, decimal)?;
        Ok(if self.of_failure {
            link.with_unreliability(value)
        } else {
            DraftLink { reliability: Some(value), ..link }
        })
    }

    /// Real links work more often than not. Where most of these would not, and the header leaves
    /// room for doubt, they are something else.
    fn check_meaning(
        self,
        name: &str,
        cells: &[&str],
        remedy: Option<Message>,
    ) -> Result<(), Message> {
        let in_either_mark = |cell: &str| {
            let read = |mark: Decimal| mark.probability(cell, self.in_percent).ok();
            read(Decimal::Point).or_else(|| read(Decimal::Comma))
        };
        let values = cells.iter().filter_map(|cell| in_either_mark(cell)).collect_vec();
        let are_mostly_below =
            |bound: f64| 2 * values.iter().filter(|&&value| value < bound).count() > values.len();
        let name_in_quotes = quoted(name);
        if self.in_percent && !values.is_empty() && values.iter().all(|&value| value <= 0.01) {
            Err(message!(
                "{} has no value above 1%; if 1 stands for 100% there, take the % out of its name",
                name_in_quotes
            ))
        } else if let Some(remedy) = remedy
            && is_any_probability(name)
            && are_mostly_below(0.5)
        {
            Err(message!(
                "{} is mostly below 0.5, so it may be a probability of failure or a resistance; \
                 {}",
                name_in_quotes,
                remedy
            ))
        } else {
            Ok(())
        }
    }
}

/// A column goes by its name if that tells it apart, and else by its number.
pub fn label(column: usize, names: &[&str]) -> String {
    let is_distinct = |name: &&&str| names.iter().filter(|other| other == name).count() == 1;
    let name = names.get(column).filter(|name| !name.is_empty()).filter(is_distinct);
    name.map_or((column + 1).to_string(), |name| (*name).to_owned())
}

/// Records that `column` plays `role`.
pub fn infer_column(role: Role, column: usize, names: &[&str], draft: &mut Draft) {
    let (label, option) = (label(column, names), role.option_name());
    draft.account.use_column(LINKS, &label, ColumnRole { name: role.name(), option: Some(option) });
    draft.infer(Mention::of(option, label));
}

/// The column that the user has named for `role`. Any other that looks the part gets a warning.
fn on_request(
    role: Role,
    names: &[&str],
    cells: Cells,
    draft: &mut Draft,
) -> Result<Option<usize>, Message> {
    if role.chosen(draft.options).is_some() {
        return find_column(role, names, draft.options);
    }
    let is_taken =
        |name: &str| Role::ALL.iter().any(|other| other.chosen(draft.options) == Some(name));
    let spelled = names.iter().positions(|name| role.is_spelled(name) && !is_taken(name));
    let warnings =
        spelled.filter_map(|column| circuits::warning(role, names[column], &cells(column)));
    draft.notes.extend(warnings.map(|warning| Fault::overall(warning).warning()));
    Ok(None)
}

pub fn infer_ends([source, target]: [usize; 2], names: &[&str], draft: &mut Draft) {
    infer_column(Role::Source, source, names, draft);
    infer_column(Role::Target, target, names, draft);
}

/// Notes the columns that a message can offer, should the costs or the reliabilities be missing.
pub fn offer_columns(names: &[&str], draft: &mut Draft) {
    draft.cost_choices = names.iter().map(|&name| name.to_owned()).collect();
    let others = draft.cost_choices.iter().filter(|name| !Role::Cost.is_spelled(name));
    draft.reliability_choices = others.cloned().collect();
}

/// Whether a column is named for failures, and none as clearly for reliabilities.
fn is_failure_the_clearer(names: &[&str], options: &Options) -> bool {
    let is_clear = |name: &&str| Role::Reliability.is_spelled(name) && !is_any_probability(name);
    Role::Failure.find(names, options) != Ok(None) && !names.iter().any(is_clear)
}

/// The column to read for `role`, if the file has one and its values are needed.
fn pick(role: Role, names: &[&str], draft: &mut Draft) -> Result<Option<usize>, Message> {
    let found = find_column(role, names, draft.options);
    let name = found.clone().ok().flatten().map(|column| names[column]);
    if !draft.reads(role) {
        if let Some(name) = name.filter(|_| matches!(role, Role::Reliability | Role::Failure)) {
            let note = match draft.options.km_per_cut {
                None => message!("--link-reliability replaces the values in {}", quoted(name)),
                Some(_) => message!(
                    "--km-per-cut replaces the values in {}; --keep-reliabilities fills only the blanks",
                    quoted(name)
                ),
            };
            draft.notes.push(Fault::overall(note));
        }
        return Ok(None);
    }
    if let Some(name) = name.filter(|name| !name.eq_ignore_ascii_case(role.name()))
        && role.chosen(draft.options).is_none()
    {
        check_unit(role, name)
            .map_err(|cause| message!("{}, or choose a column with {}", cause, role.option()))?;
        let meaning = match role {
            Role::Failure => "1 minus the reliability".to_owned(),
            _ => format!("`{}`", role.name()),
        };
        draft.notes.push(Fault::overall(message!(
            "{} is read as {}; {} chooses another",
            quoted(name),
            meaning,
            role.option()
        )));
    }
    found
}

/// A rate must not pass for a whole cost, nor hours a year for a probability.
fn check_unit(role: Role, name: &str) -> Result<(), String> {
    let unit = role.unit_in(name).to_lowercase();
    let unit = unit.trim_matches(|letter: char| "()[] ".contains(letter));
    let remedy = match role {
        Role::Cost if ["/km", "/m", "/mi", "per km"].iter().any(|per| unit.ends_with(per)) => {
            "multiply it by the lengths"
        }
        Role::Failure if !is_in_percent(name) && !["", "-", "pu", "p.u."].contains(&unit) => {
            "turn it into probabilities"
        }
        _ => return Ok(()),
    };
    Err(format!("{} is in a unit that cannot be used as it is; {remedy}", quoted(name)))
}

/// The column that plays `role`: by the number or name that the user gave, or by its spelling.
pub fn find_column(
    role: Role,
    names: &[&str],
    options: &Options,
) -> Result<Option<usize>, Message> {
    match role.chosen(options).and_then(|chosen| column_number(chosen, names)) {
        Some(column) => Ok(Some(column)),
        None => role.find(names, options),
    }
}

/// A column given by its number, from 1, unless a column has that very name.
pub fn column_number(chosen: &str, names: &[&str]) -> Option<usize> {
    let column = chosen.parse::<usize>().ok()?.checked_sub(1)?;
    (column < names.len() && !names.contains(&chosen)).then_some(column)
}
