//! Links as JSON and as a table.

use itertools::Itertools;
use serde_json::{Value, json};

use super::presentation::Presentation;
use crate::explain::{cost, probability};
use crate::instance::Instance;
use crate::render::{Cell, Table};

pub fn link_json(instance: &Instance, link: usize, with_cost: bool) -> Value {
    let (index, link) = (link, &instance.network.links()[link]);
    let [source, target] = link.ends.map(|end| &instance.nodes[end]);
    let mut entry = json!({ "source": source.name, "target": target.name });
    if with_cost {
        entry["cost"] = link.cost.into();
        entry["built"] = link.built.into();
    }
    entry["reliability"] = link.reliability.into();
    for (key, label) in [("source_label", &source.label), ("target_label", &target.label)] {
        if let Some(label) = label {
            entry[key] = label.as_str().into();
        }
    }
    entry["index"] = index.into();
    if let Some(id) = instance.link_id(index) {
        entry["id"] = id.into();
    }
    entry
}

/// A row for each of these links. A column that would say nothing is left out.
pub fn links_table(instance: &Instance, links: &[usize], presentation: &Presentation) -> Table {
    let row = |&index: &usize| {
        let link = instance.network.links()[index];
        let state = match (link.built, instance.required.binary_search(&index)) {
            (true, _) => "built",
            (false, Ok(_)) => "required",
            (false, Err(_)) => "new",
        };
        let names = [
            instance.link_id(index),
            instance.link_kind(index, presentation.kind_column.as_deref()),
        ];
        // One that is worked out from a length has more digits than anyone reads.
        let shown = probability(link.reliability).parse().unwrap_or(link.reliability);
        let ends = link.ends.map(|end| Cell::text(instance.nodes[end].title()));
        let figures = [Cell::Given(cost(link.cost)), Cell::Given(shown), state.into()];
        ends.into_iter().chain(figures).chain(names.map(|it| it.map(Cell::text).into())).collect()
    };
    let unused = [
        ("cost", instance.lacking.costs),
        ("state", !instance.has_built_links() && instance.required.is_empty()),
        ("id", links.iter().all(|&link| instance.link_id(link).is_none())),
        ("kind", presentation.kind_column.is_none()),
    ];
    Table::new("", "", "")
        .with_columns(["from", "to", "cost", "reliability", "state", "id", "kind"])
        .with_rows(links.iter().map(row))
        .with_details(&unused.iter().filter(|it| it.1).map(|it| it.0).collect_vec())
}
