//! The results that stand beside the user's own columns in the files that netrel writes.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;
use netrel_algorithms::RiskGroup;
use netrel_algorithms::reliability::LinkLoss;

use super::sites::{self, Sites};
use crate::explain::method_name;
use crate::formats::guess::names::RISK_GROUPS;
use crate::formats::write::{Column, Export, Field};
use crate::instance::{HOURS_A_YEAR, Instance};

/// The `losses` come worst first.
pub fn with_results<'a>(
    instance: &'a Instance,
    links: &'a [usize],
    sites: Option<Sites<'a>>,
    losses: &'a [LinkLoss],
) -> Export<'a> {
    let mut export = Export::new(instance, links);
    let terminals = instance.network.model().terminals.as_ref().filter(|_| sites.is_none());
    let marks =
        terminals.map(|all| Column::new("is_terminal", |node| all.binary_search(&node).is_ok()));
    export.node_results = marks.into_iter().chain([groups(instance, |it| &it.nodes)]).collect();
    export.node_results.extend(sites::columns(sites));
    export.link_results = [vec![groups(instance, |it| &it.links)], criticality(losses)].concat();
    export
}

/// A table of links has no rows for the sites, so it gives the availability of each link's ends.
pub fn add_availabilities<'a>(export: &mut Export<'a>, sites: Option<Sites<'a>>) {
    for (side, name) in ["source_availability", "target_availability"].into_iter().enumerate() {
        let ends = export.ends();
        let at_end = move |link| Some(sites?.of_node(ends(link)[side])?.1.value());
        export.link_results.push(Column::new(name, at_end).into_result());
    }
    let method = sites.map(Sites::method);
    export.link_results.push(Column::new("availability_method", move |_| method).into_result());
}

/// The names of the risk groups that have each node or link among their `members`.
fn groups<'a>(instance: &'a Instance, members: fn(&RiskGroup) -> &Vec<usize>) -> Column<'a> {
    let groups = instance.network.model().risk_groups.iter().zip(&instance.risk_groups);
    let names = groups.flat_map(|(group, name)| members(group).iter().map(move |&it| (it, name)));
    let names = names.into_group_map();
    Column::new(RISK_GROUPS, move |member| names.get(&member).map(|it| it.iter().join("; ")))
}

fn criticality(losses: &[LinkLoss]) -> Vec<Column<'_>> {
    let ranks: Rc<HashMap<_, _>> = Rc::new(losses.iter().map(|loss| loss.link).zip(0..).collect());
    let column = |name, field: fn(usize, &LinkLoss) -> Field<'static>| {
        let ranks = ranks.clone();
        Column::new(name, move |link| ranks.get(&link).map(|&rank| field(rank, &losses[rank])))
            .into_result()
    };
    vec![
        column("critical_rank", |rank, _| Field::Count(rank + 1)),
        column("reliability_without", |_, loss| loss.remaining.value().into()),
        column("unreliability_without", |_, loss| loss.remaining.unreliability().into()),
        column("downtime_hours_without", |_, loss| {
            (loss.remaining.unreliability() * HOURS_A_YEAR).into()
        }),
        column("method_without", |_, loss| method_name(loss.exact).into()),
    ]
}
