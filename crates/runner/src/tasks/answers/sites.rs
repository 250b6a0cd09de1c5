//! How each site of a service fares, as text, JSON and tables.

use itertools::Itertools;
use netrel_algorithms::Site;
use netrel_algorithms::reliability::{Burden, Component, Estimate, Evidence};
use serde_json::{Value, json};

use super::link::link_json;
use crate::explain::{self, downtime, probability, time_a_year};
use crate::formats::write::{Column, Field};
use crate::instance::{HOURS_A_YEAR, Instance, Node};
use crate::render::{Cell, Table, three_digits};
use crate::text::{counted, some_of};

/// The terminal shows so many of the worst sites.
pub const WORST_SITES: usize = 10;

/// A site that is this little below its target meets it, as a design does.
const ROUNDING: f64 = 1e-12;

const MINUTES_A_YEAR: f64 = 60.0 * HOURS_A_YEAR;

/// The sites of an instance, with what is known of each.
#[derive(Clone, Copy)]
pub struct Sites<'a> {
    instance: &'a Instance,
    availabilities: &'a [Evidence],
    /// The target of the sites that have none of their own.
    common_target: Option<f64>,
}

impl<'a> Sites<'a> {
    /// Returns `None` without a service.
    pub fn new(
        instance: &'a Instance,
        availabilities: &'a [Evidence],
        common_target: Option<f64>,
    ) -> Option<Self> {
        instance.service().map(|_| Self { instance, availabilities, common_target })
    }

    fn each(self) -> impl Iterator<Item = (&'a Site, &'a Evidence)> {
        self.instance.service().into_iter().flat_map(|it| &it.sites).zip(self.availabilities)
    }

    fn worst_first(self) -> impl Iterator<Item = (&'a Site, &'a Evidence)> {
        self.each()
            .sorted_by(|one, other| unavailability(other.1).total_cmp(&unavailability(one.1)))
    }

    fn target_of(self, site: &Site) -> Option<f64> {
        site.target.or(self.common_target)
    }

    fn is_source(self, node: usize) -> bool {
        self.instance.service().is_some_and(|service| service.is_source(node))
    }

    fn sources(self) -> impl Iterator<Item = &'a Node> {
        let sources = self.instance.service().into_iter().flat_map(|it| &it.sources);
        sources.map(|&source| &self.instance.nodes[source])
    }

    /// The customer-minutes a year that this mean unavailability stands for.
    fn customer_minutes(self, unavailability: f64) -> f64 {
        unavailability
            * MINUTES_A_YEAR
            * self.instance.service().map_or(0.0, |it| it.total_weight())
    }

    /// The labels and values that follow the `mean` availability.
    pub fn fields(self, mean: &Evidence) -> Vec<(&'static str, String)> {
        let (count, sources) = (
            counted(self.availabilities.len(), "site"),
            some_of(self.sources().map(|it| it.title())),
        );
        let lost = three_digits(self.customer_minutes(unavailability(mean)));
        vec![
            ("downtime", format!("{} for the average customer", downtime(mean))),
            (
                "lost",
                format!(
                    "{lost} customer-minutes a year (not SAIDI, since no switching times count)"
                ),
            ),
            ("sites", format!("{count}, served from {sources}")),
        ]
    }

    /// Adds the fields of a service to an answer's JSON.
    pub fn add_to(self, answer: &mut Value, mean: Option<&Evidence>) {
        let entry = |(site, found): (&Site, &Evidence)| {
            let node = &self.instance.nodes[site.node];
            json!({
                "name": node.name,
                "label": node.label,
                "source": self.is_source(site.node),
                "weight": site.weight,
                "availability": found.value(),
                "unavailability": unavailability(found),
                "target": self.target_of(site),
                "downtime_hours_per_year": unavailability(found) * HOURS_A_YEAR,
                "customer_minutes_per_year": minutes_lost_at(site, found),
                "method": found.method(),
                "unavailability_interval": found.estimate().map(Estimate::unreliability_interval),
                "availability_lower_bound": found.assured(),
            })
        };
        answer["customer_minutes_per_year"] =
            mean.map(|it| self.customer_minutes(unavailability(it))).into();
        answer["sources"] = self.sources().map(|node| &*node.name).collect();
        answer["sites"] = self.each().map(entry).collect();
    }

    /// The `most` worst sites, for people to read.
    pub fn table(self, most: usize) -> Table {
        let row = |(site, found): (&Site, &Evidence)| {
            let interval = found
                .estimate()
                .map(|it| it.unreliability_interval().map(time_a_year).join(" to "));
            let misses =
                |target: f64| if found.value() < target - ROUNDING { " (missed)" } else { "" };
            vec![
                Cell::text(self.instance.nodes[site.node].title()),
                Cell::text(probability(found.value())),
                self.target_of(site)
                    .map(|target| Cell::text(format!("{target}{}", misses(target))))
                    .into(),
                Cell::text(downtime(found)),
                interval.map(|it| Cell::text(it.replacen(" a year", "", 1))).into(),
                Cell::Given(site.weight),
                minutes_lost_at(site, found).into(),
            ]
        };
        let has_targets = self.each().any(|(site, _)| self.target_of(site).is_some());
        let is_estimate = self.each().any(|(_, found)| found.estimate().is_some());
        let unused = [("its target", has_targets), ("95% interval", is_estimate)]
            .into_iter()
            .filter(|it| !it.1);
        let heading = if most < self.availabilities.len() { "worst sites" } else { "site" };
        Table::new("", "", "")
            .with_columns([
                heading,
                "availability",
                "its target",
                "downtime",
                "95% interval",
                "weight",
                "customer-minutes",
            ])
            .with_rows(self.worst_first().take(most).map(row))
            .with_details(&unused.map(|it| it.0).collect_vec())
    }

    /// The site at this node, and its availability.
    pub fn of_node(self, node: usize) -> Option<(&'a Site, &'a Evidence)> {
        let sites = &self.instance.service()?.sites;
        let place = sites.binary_search_by_key(&node, |site| site.node).ok()?;
        Some((&sites[place], self.availabilities.get(place)?))
    }

    pub fn nodes(self) -> Vec<usize> {
        self.each().map(|(site, _)| site.node).collect()
    }

    pub fn method(self) -> &'static str {
        explain::method_name(self.each().all(|(_, found)| found.estimate().is_none()))
    }

    /// Each node's unavailability, if it is a site.
    pub fn unavailabilities(self) -> Vec<Option<f64>> {
        let mut of_nodes = vec![None; self.instance.nodes.len()];
        self.each().for_each(|(site, found)| of_nodes[site.node] = Some(unavailability(found)));
        of_nodes
    }

    pub fn burden_json(self, burden: &Burden, mean: &Evidence) -> Value {
        let mut entry = json!({ "link": null, "node": null, "risk_group": null });
        match burden.component {
            Component::Link(link) => entry["link"] = link_json(self.instance, link, false),
            Component::Node(node) => entry["node"] = self.instance.nodes[node].name.as_str().into(),
            Component::RiskGroup(group) => {
                entry["risk_group"] = self.instance.risk_groups[group].as_str().into()
            }
            _ => {}
        }
        entry["customer_minutes_per_year"] = self.customer_minutes(burden.unavailability).into();
        entry["share"] = share(burden, mean).into();
        entry
    }

    pub fn burdens(self, burdens: &[Burden], mean: &Evidence) -> Option<Table> {
        let row = |burden: &Burden| {
            vec![
                Cell::text(explain::component(burden.component, self.instance)),
                self.customer_minutes(burden.unavailability).into(),
                Cell::text(format!("{:.1}%", 100.0 * share(burden, mean))),
            ]
        };
        let table = Table::new("", "", "").with_columns([
            "costliest failures",
            "customer-minutes",
            "share",
        ]);
        (!burdens.is_empty()).then(|| table.with_rows(burdens.iter().map(row)))
    }
}

/// What files say of each site. The availability is called `site_availability`, so that no reader takes it for
/// the node's own reliability. Without a service the columns are empty.
pub fn columns(sites: Option<Sites<'_>>) -> Vec<Column<'_>> {
    let column = |name, field: fn(Sites, &Site, &Evidence) -> Field<'static>| {
        Column::new(name, move |node| {
            sites?.of_node(node).zip(sites).map(|((site, found), all)| field(all, site, found))
        })
    };
    fn hours(found: &Evidence, end: usize) -> Field<'static> {
        found.estimate().map(|it| it.unreliability_interval()[end] * HOURS_A_YEAR).into()
    }
    let given = sites.map(|sites| {
        [
            Column::new("is_source", move |node| sites.is_source(node)),
            column("weight", |_, site, _| site.weight.into()),
        ]
    });
    let results = [
        column("site_target", |all, site, _| all.target_of(site).into()),
        column("site_availability", |_, _, found| found.value().into()),
        column("site_unavailability", |_, _, found| unavailability(found).into()),
        column("downtime_hours_per_year", |_, _, found| {
            (unavailability(found) * HOURS_A_YEAR).into()
        }),
        column("downtime_hours_low", |_, _, found| hours(found, 0)),
        column("downtime_hours_high", |_, _, found| hours(found, 1)),
        column("customer_minutes_per_year", |_, site, found| minutes_lost_at(site, found).into()),
        column("site_method", |_, _, found| found.method().into()),
    ];
    given.into_iter().flatten().chain(results.map(Column::into_result)).collect()
}

fn unavailability(evidence: &Evidence) -> f64 {
    evidence.reliability().unreliability()
}

/// The site's customer-minutes a year.
fn minutes_lost_at(site: &Site, found: &Evidence) -> f64 {
    unavailability(found) * MINUTES_A_YEAR * site.weight
}

fn share(burden: &Burden, mean: &Evidence) -> f64 {
    (burden.unavailability / unavailability(mean)).min(1.0)
}
