//! What an answer takes for granted, in a few sentences and in a table.

use itertools::Itertools;
use netrel_algorithms::RiskGroup;

use super::wording::{brief, few_of};
use crate::instance::{Circle, Geometry, Instance};
use crate::render::{Cell, Table};
use crate::rounded::{self, count, grouped, time};
use crate::tasks::answers::presentation::Presentation;

/// Labels and their sentences. The failure rates are those of these `links`.
pub fn list(
    instance: &Instance,
    links: &[usize],
    presentation: &Presentation,
) -> Vec<(&'static str, String)> {
    let all = [
        ("Downtime", Some(meaning(instance))),
        ("Links", of_links(instance, links)),
        ("Nodes", Some(of_nodes(instance))),
        ("Shared risks", Some(of_groups(instance, links, false))),
        ("Hazards", Some(of_groups(instance, links, true))),
        ("Costs", of_costs(instance, presentation)),
        ("Fixed", fixed(instance)),
    ];
    all.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
}

fn meaning(instance: &Instance) -> String {
    let Some(service) = instance.service() else {
        let terminals = count(instance.network.terminals().len(), "terminal");
        return format!(
            "The network is down while any of its {terminals} is cut off from the others."
        );
    };
    let sources = few_of(service.sources.iter().map(|&it| brief(&instance.nodes[it].title())));
    format!("That of the average customer. A site is down while it reaches no source ({sources}).")
}

/// How long things with these unreliabilities are down in a year. Returns `None` if there are none.
fn span(unreliabilities: impl Iterator<Item = f64>) -> Option<String> {
    let (best, worst) = unreliabilities.minmax().into_option()?;
    let [least, most] = [best, worst].map(time);
    Some(match () {
        _ if worst == 0.0 => "never down".into(),
        _ if least == most => format!("down {most} a year"),
        _ if best == 0.0 => format!("down up to {} a year", most.trim_start_matches("under ")),
        _ => format!("down {least} to {most} a year"),
    })
}

fn of_links(instance: &Instance, links: &[usize]) -> Option<String> {
    let (network, assumed) = (&instance.network, &instance.assumptions);
    let precise = &network.model().link_unreliabilities;
    let down = |&link: &usize| {
        precise.get(link).copied().unwrap_or(1.0 - network.links()[link].reliability)
    };
    let span = span(links.iter().map(down))?;
    let rule = assumed.reliabilities_by_length.map(|rule| {
        let which = if assumed.keeps_reliabilities {
            "Where the file gives no rate, there"
        } else {
            "There"
        };
        let (kilometres, hours) = (grouped(rule.km_per_cut), grouped(rule.repair_hours));
        format!(" {which} is one cut a year in {kilometres} km, which takes {hours} h to repair.")
    });
    Some(format!("Each fails on its own, and is {span}.{}", rule.unwrap_or_default()))
}

fn of_nodes(instance: &Instance) -> String {
    let failing = instance
        .network
        .model()
        .node_reliabilities
        .iter()
        .map(|up| 1.0 - up)
        .filter(|&it| it > 0.0);
    match span(failing.clone()) {
        Some(span) => {
            format!("{} of them can fail, and each is {span}.", grouped(failing.count() as f64))
        }
        None => "They do not fail on their own.".into(),
    }
}

/// The groups' numbers, the one that is down longest first. Those that touch none of the `links` come last.
fn likeliest_first(instance: &Instance, links: &[usize]) -> impl Iterator<Item = usize> {
    let groups = &instance.network.model().risk_groups;
    let is_idle =
        |group: &RiskGroup| !group.links.iter().any(|link| links.binary_search(link).is_ok());
    (0..groups.len())
        .sorted_by_cached_key(|&it| (is_idle(&groups[it]), groups[it].reliability.to_bits()))
}

fn of_groups(instance: &Instance, links: &[usize], are_hazards: bool) -> String {
    let describe = |group: usize| {
        let down =
            span([1.0 - instance.network.model().risk_groups[group].reliability].into_iter());
        format!("{} ({})", brief(&instance.risk_groups[group]), down.unwrap_or_default())
    };
    let groups =
        likeliest_first(instance, links).filter(|&group| instance.is_hazard(group) == are_hazards);
    match few_of(groups.map(describe)) {
        none if none.is_empty() => "None were given.".into(),
        some if are_hazards => {
            format!("Each takes down all that it covers: {some}.")
        }
        some => format!("Each takes down its links together: {some}."),
    }
}

fn of_costs(instance: &Instance, presentation: &Presentation) -> Option<String> {
    let assumed = &instance.assumptions;
    let rule = match assumed.cost_per_km {
        _ if instance.lacking.costs => None,
        Some(price) => Some(format!(
            "Each km costs {}.",
            rounded::cost(price, presentation.cost_unit.as_deref())
        )),
        None => assumed.are_costs_lengths.then(|| "A link's length stands for its cost.".into()),
    };
    let detour =
        assumed.detour.filter(|_| rule.is_some() || assumed.reliabilities_by_length.is_some());
    let detour = detour.map(|factor| {
        format!("A link with no length of its own is {factor} times as long as the straight line.")
    });
    Some(rule.into_iter().chain(detour).join(" ")).filter(|text| !text.is_empty())
}

fn fixed(instance: &Instance) -> Option<String> {
    let links = instance.network.links();
    let name = |ends: [usize; 2]| ends.map(|end| brief(&instance.nodes[end].title())).join(" – ");
    let built = links.iter().filter(|link| link.built).count();
    let lists = [
        ("Built already", if built > 0 { count(built, "link") } else { String::new() }),
        ("Required", few_of(instance.required.iter().map(|&link| name(links[link].ends)))),
        ("Forbidden", few_of(instance.assumptions.forbidden.iter().copied().map(name))),
    ];
    let sentences =
        lists.iter().filter(|it| !it.1.is_empty()).map(|(label, list)| format!("{label}: {list}."));
    Some(sentences.format(" ").to_string()).filter(|text| !text.is_empty())
}

/// The `most` likeliest risk groups, with how many of these `links` each takes down.
pub fn groups_table(instance: &Instance, links: &[usize], most: usize) -> Table {
    let unit = if instance.geometry == Geometry::Globe { " km" } else { "" };
    let area = |Circle { centre: [x, y], radius }| format!("{radius}{unit} around {x}, {y}");
    let row = |number: usize| {
        let group = &instance.network.model().risk_groups[number];
        let areas =
            few_of(instance.circles.iter().filter(|it| it.0 == number).map(|it| area(it.1)));
        vec![
            Cell::text(&instance.risk_groups[number]),
            if instance.is_hazard(number) { "hazard" } else { "shared risk" }.into(),
            Cell::text(time(1.0 - group.reliability)),
            group.links.iter().filter(|link| links.binary_search(link).is_ok()).count().into(),
            group.nodes.len().into(),
            Some(areas).filter(|it| !it.is_empty()).map(Cell::text).into(),
        ]
    };
    Table::new("", "", "")
        .with_columns(["group", "kind", "down a year", "links", "nodes", "area"])
        .with_rows(likeliest_first(instance, links).take(most).map(row))
        .with_details(if instance.circles.is_empty() { &["area"] } else { &[] })
}
