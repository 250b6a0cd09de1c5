//! How an input is read.

use std::sync::Arc;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::choice::Choice;
use crate::error::Error;
use crate::formats::input::Input;
use crate::instance::account::{Account, ColumnUse};
use crate::instance::draft::Need;
use crate::instance::{Geometry, Instance, LengthUnit};
use crate::message::{Mention, Message, Weight, Wording};
use crate::render::{self, Cell, Table};
use crate::text::{self, counted, for_terminal};

/// What the reader made of an input, or how far it came before it refused.
#[derive(Clone, Debug)]
pub struct Inspected {
    account: Account,
    outcome: Result<Arc<Instance>, Error>,
}

/// Reads the input for no task in particular, as `netrel inspect` does.
pub fn inspect(input: Input) -> Inspected {
    match input.try_read(Need::Inspection) {
        Ok(reading) => reading.instance.into(),
        Err(refusal) => Inspected { account: refusal.account, outcome: Err(refusal.error) },
    }
}

impl From<Arc<Instance>> for Inspected {
    fn from(instance: Arc<Instance>) -> Self {
        Self { account: instance.account.clone(), outcome: Ok(instance) }
    }
}

impl Inspected {
    /// Why the input cannot be read, if it cannot.
    pub fn refusal(&self) -> Option<&Error> {
        self.outcome.as_ref().err()
    }

    /// What the command prints, with the options in these terms.
    pub fn text(&self, wording: &dyn Wording) -> String {
        let Account { inferred, columns, remarks, first_rows } = &self.account;
        let option = |name: &str, value| Message::option(name, value).worded(wording);
        let column = |ColumnUse { name, of, role }: &ColumnUse| {
            let (role, flag) = role.map_or(("not used", None), |role| (role.name, role.option));
            [
                name.clone(),
                (*of).into(),
                role.into(),
                flag.map(|it| option(it, None)).unwrap_or_default(),
            ]
            .map(Cell::text)
            .into()
        };
        let columns = Table::new("", "", "")
            .with_columns(["column", "of the", "read as", "to choose another"])
            .with_rows(columns.iter().map(column));
        let guess = |Mention { name, value }: &Mention| {
            [name.replace('_', " "), value.clone().unwrap_or_default(), option(name, None)]
                .map(Cell::text)
                .into()
        };
        let guesses = Table::new("", "", "")
            .with_columns(["guessed", "as", "to change it"])
            .with_rows(inferred.iter().map(guess));
        let remark = |remark: &Message| {
            let kind = if remark.weight == Weight::Warning { "warning" } else { "note" };
            format!("{kind}: {}\n", for_terminal(&remark.worded(wording)))
        };
        let rows = first_rows
            .iter()
            .map(|row| format!("{:15}{}\n", "row", for_terminal(&row.join(" | "))));
        let head =
            self.outcome.as_ref().map_or_else(|_| rows.collect(), |it| text::fields(&facts(it)));
        let tables = [columns, guesses].into_iter().filter(|table| !table.rows.is_empty());
        let parts = [head].into_iter().chain(tables.map(|table| render::terminal(&table)));
        parts.chain([remarks.iter().map(remark).collect()]).filter(|it| !it.is_empty()).join("\n")
    }

    /// What it prints with `--json`.
    pub fn json(&self) -> Value {
        let (account, instance) = (&self.account, self.outcome.as_ref().ok());
        let column = |it: &ColumnUse| {
            let (role, option) =
                (it.role.map(|role| role.name), it.role.and_then(|role| role.option));
            json!({ "name": it.name, "of": it.of, "role": role, "option": option })
        };
        let inferred = account.inferred.iter().map(|it| (it.name.clone(), json!(it.value)));
        json!({
            "nodes": instance.map(|it| it.nodes.len()),
            "links": instance.map(|it| it.network.links().len()),
            "coordinates": instance.filter(|it| placed(it) > 0).map(|it| it.geometry.name()),
            "units": instance.map(|it| &it.units),
            "columns": account.columns.iter().map(column).collect_vec(),
            "inferred": inferred.collect::<Value>(),
            "notes": account.notes(),
            "warnings": account.warnings(),
            "error": self.refusal().map(Error::to_string),
        })
    }
}

fn placed(instance: &Instance) -> usize {
    instance.nodes.iter().filter(|node| node.position.is_some()).count()
}

/// Labels and their values.
fn facts(instance: &Instance) -> Vec<(&'static str, String)> {
    let Instance { network, nodes, units, lacking, .. } = instance;
    let (links, model) = (network.links(), network.model());
    let span = |values: Vec<f64>, is_lacking: bool| match values.into_iter().minmax().into_option()
    {
        Some((least, most)) if !is_lacking && least < most => format!("{least} to {most}"),
        Some((only, _)) if !is_lacking => only.to_string(),
        _ => "none".into(),
    };
    let cost_unit = units.cost.as_ref().map(|unit| format!(" {}", for_terminal(unit)));
    let unit = units.kilometres_per_coordinate.and_then(LengthUnit::worth);
    let coordinates = match (placed(instance), instance.geometry) {
        (0, _) => "none".into(),
        (count, Geometry::Globe) => {
            format!("longitude and latitude, for {}", counted(count, "node"))
        }
        (count, _) => {
            let unit = unit.map_or("a unit that the file does not give", Choice::name);
            format!("x and y in {unit}, for {}", counted(count, "node"))
        }
    };
    let built = links.iter().filter(|link| link.built).count();
    vec![
        ("nodes", nodes.len().to_string()),
        ("links", format!("{}, of which {built} built", links.len())),
        (
            "costs",
            span(links.iter().map(|it| it.cost).collect(), lacking.costs)
                + &cost_unit.unwrap_or_default(),
        ),
        (
            "reliabilities",
            span(links.iter().map(|it| it.reliability).collect(), lacking.reliabilities),
        ),
        ("coordinates", coordinates),
        ("terminals", model.terminals.as_ref().map_or("all".into(), |it| it.len().to_string())),
        (
            "failing nodes",
            model.node_reliabilities.iter().filter(|&&up| up < 1.0).count().to_string(),
        ),
        ("risk groups", model.risk_groups.len().to_string()),
    ]
    .into_iter()
    .chain(model.service.as_ref().map(|it| {
        let (sites, sources) =
            (counted(it.sites.len(), "site"), counted(it.sources.len(), "source"));
        ("service", format!("{sites} of weight {} in all, and {sources}", it.total_weight()))
    }))
    .collect()
}
