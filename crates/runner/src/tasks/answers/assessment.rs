//! An assessment as text and as JSON.

use std::sync::Arc;

use itertools::Itertools;
use netrel_algorithms::Stop;
use netrel_algorithms::reliability::{Assessment, Component, Cut, Estimate, LinkLoss, Request};
use serde_json::{Value, json};

use super::link::link_json;
use super::presentation::Presentation;
use super::sites::{Sites, WORST_SITES};
use crate::explain::{self, DOWNTIME_MEANING, downtime, method_name, probability};
use crate::formats::input::Input;
use crate::instance::{HOURS_A_YEAR, Instance};
use crate::message::{Message, Weight, message};
use crate::render::{self, Cell, Map, MapMarks, Table};
use crate::text;

/// A row of the text names this many of a cut's components.
const MOST_NAMED: usize = 6;

/// What stands for a probability that underflows.
const TOO_SMALL: &str = "above 0, but below 2.3e-308";

/// The reliability of a network.
#[derive(Clone, Debug)]
pub struct Assessed {
    /// The value or its estimate, the critical links and the likeliest failures.
    pub assessment: Assessment,
    pub(crate) instance: Arc<Instance>,
    pub(crate) presentation: Presentation,
    /// An evaluation reads no costs, so the files get theirs from a second reading. A large input is
    /// kept only if the request names a file. Without it, a column of costs comes back as it was.
    pub(crate) for_costs: Option<Input>,
    /// What would find the critical links for a file, if they have not been looked for.
    pub(crate) for_files: Option<Request>,
}

pub(super) fn sites<'a>(assessment: &'a Assessment, instance: &'a Instance) -> Option<Sites<'a>> {
    Sites::new(instance, &assessment.sites, None)
}

pub fn json(assessment: &Assessment, instance: &Instance) -> Value {
    let (reliability, estimate) =
        (assessment.evidence.reliability(), assessment.evidence.estimate());
    let interval = estimate.map(Estimate::unreliability_interval);
    let loss = |loss: &LinkLoss| {
        let mut link = link_json(instance, loss.link, false);
        link["reliability_without"] = loss.remaining.value().into();
        link["unreliability_without"] = loss.remaining.unreliability().into();
        link["method"] = method_name(loss.exact).into();
        link
    };
    let mut answer = json!({
        "nodes": instance.nodes.len(),
        "links": instance.network.links().len(),
        "reliability": reliability.value(),
        "unreliability": reliability.unreliability(),
        "method": assessment.evidence.method(),
        "interval": interval.map(|[low, high]| [1.0 - high, 1.0 - low]),
        "unreliability_interval": interval,
        "samples": estimate.map(Estimate::samples),
        "seconds": assessment.seconds,
        "critical_links": assessment.critical_links.iter().map(loss).collect::<Vec<_>>(),
        "terminals": terminals(instance),
        "estimator": estimate.map(|estimate| estimate.estimator().name()),
        "interrupted": assessment.stop == Some(Stop::Interrupted),
        "downtime_hours_per_year": reliability.unreliability() * HOURS_A_YEAR,
        "likeliest_failures": assessment.cuts.iter().map(|cut| cut_json(cut, assessment, instance)).collect_vec(),
        "likeliest_failures_proven": assessment.are_cuts_proven,
        "certificate": explain::certificate_name(&assessment.evidence),
        "underflow": assessment.underflows,
    });
    if let Some(sites) = sites(assessment, instance) {
        let burdens = assessment.burdens.iter();
        answer["costliest_failures"] =
            burdens.map(|it| sites.burden_json(it, &assessment.evidence)).collect();
        sites.add_to(&mut answer, Some(&assessment.evidence));
    }
    answer
}

/// Where the assessment falls short of what was asked, and why a network never works.
pub fn warnings(assessment: &Assessment, instance: &Instance) -> Vec<Message> {
    let stop = assessment.stop.map(|stop| match stop {
        Stop::Interrupted => message!("interrupted, so this is what was known by then"),
        _ => message!("time ran out before the sampling was done; raise --time-limit"),
    });
    let cuts =
        message!("the search for the likeliest failures was cut short, so likelier ones may exist");
    let cuts = (!assessment.are_cuts_proven).then_some(cuts);
    let is_apart =
        assessment.sites.iter().chain([&assessment.evidence]).any(|it| it.value() == 0.0);
    let apart = is_apart.then(|| explain::disconnection(instance)).flatten();
    stop.into_iter()
        .chain(cuts)
        .chain(apart.map(Message::from))
        .map(|it| it.weighing(Weight::Warning))
        .collect()
}

fn terminals(instance: &Instance) -> usize {
    let terminals =
        instance.network.model().terminals.as_ref().map_or(instance.nodes.len(), Vec::len);
    instance.service().map_or(terminals, |service| service.sites.len())
}

/// The chance that the cut is down, given that the network is. Unknown if no sample failed.
fn share(cut: &Cut, assessment: &Assessment) -> Option<f64> {
    let unreliability = assessment.evidence.reliability().unreliability();
    (unreliability > 0.0).then(|| (cut.probability / unreliability).min(1.0))
}

fn cut_json(cut: &Cut, assessment: &Assessment, instance: &Instance) -> Value {
    let (mut links, mut nodes, mut groups) = (Vec::new(), Vec::new(), Vec::new());
    for &component in &cut.components {
        match component {
            Component::Link(link) => links.push(link_json(instance, link, false)),
            Component::Node(node) => nodes.push(&instance.nodes[node].name),
            Component::RiskGroup(group) => groups.push(&instance.risk_groups[group]),
            _ => {}
        }
    }
    json!({
        "links": links,
        "nodes": nodes,
        "risk_groups": groups,
        "probability": cut.probability,
        "share": share(cut, assessment),
    })
}

/// Labels and their values.
pub fn fields(assessment: &Assessment, instance: &Instance) -> Vec<(&'static str, String)> {
    let (reliability, unreliability) =
        (assessment.evidence.value(), assessment.evidence.reliability().unreliability());
    let mut size = vec![
        ("nodes", instance.nodes.len().to_string()),
        ("links", instance.network.links().len().to_string()),
    ];
    size.extend(
        instance.is_partly_built().then(|| ("", "(those that are not built count too)".into())),
    );
    let values = match assessment.evidence.estimate() {
        None => {
            let or_underflow = |value: f64, text| {
                if assessment.underflows && value == 0.0 { TOO_SMALL.to_owned() } else { text }
            };
            [
                or_underflow(reliability, format!("{} (exact)", probability(reliability))),
                or_underflow(unreliability, format!("{unreliability:.6e}")),
            ]
        }
        Some(estimate) => {
            let ([low, high], samples) = (estimate.unreliability_interval(), estimate.samples());
            let estimator = estimate.estimator().name();
            let interval =
                format!("95% interval {} to {}", probability(1.0 - high), probability(1.0 - low));
            [
                format!(
                    "{} (monte-carlo estimate from {samples} {estimator} samples; {interval})",
                    probability(reliability)
                ),
                format!(
                    "{unreliability:.3e} (95% interval {low:.3e} to {high:.3e}, {})",
                    explain::basis(estimate)
                ),
            ]
        }
    };
    if let Some(sites) = sites(assessment, instance) {
        let means = ["availability", "unavailability"].into_iter().zip(values);
        return size.into_iter().chain(means).chain(sites.fields(&assessment.evidence)).collect();
    }
    let is_tiny = assessment.underflows && unreliability == 0.0;
    let downtime =
        if is_tiny { "too little to compute".into() } else { downtime(&assessment.evidence) };
    let chosen = instance.network.model().terminals.as_ref();
    (size.into_iter().chain(chosen.map(|chosen| ("terminals", chosen.len().to_string()))))
        .chain(["reliability", "unreliability"].into_iter().zip(values))
        .chain([("downtime", downtime), ("", DOWNTIME_MEANING.into())])
        .collect()
}

pub fn text(assessment: &Assessment, instance: &Instance) -> String {
    let worst = sites(assessment, instance).map(|sites| sites.table(WORST_SITES));
    let tables = [worst, cuts(assessment, instance), losses(assessment, instance)];
    let tables = tables.iter().flatten().map(render::terminal);
    [text::fields(&fields(assessment, instance))].into_iter().chain(tables).join("\n")
}

pub fn marks<'a>(
    assessment: &Assessment,
    instance: &Instance,
    presentation: &'a Presentation,
) -> MapMarks<'a> {
    MapMarks {
        critical: assessment.critical_links.iter().map(|loss| loss.link).collect(),
        sites: sites(assessment, instance).map(Sites::unavailabilities),
        kind_column: presentation.kind_column.as_deref(),
    }
}

pub fn map(assessment: &Assessment, instance: &Instance, presentation: &Presentation) -> String {
    let evidence = &assessment.evidence;
    let sites = sites(assessment, instance);
    let caption = match evidence.value() {
        value if sites.is_some() => {
            format!("Mean availability {} ({}).", probability(value), evidence.method())
        }
        0.0 if assessment.underflows => format!("Reliability {TOO_SMALL}."),
        value => format!("Reliability {} ({}).", probability(value), evidence.method()),
    };
    let caption = presentation.caption(&caption);
    Map::of_whole(instance).svg(
        &instance.all_links(),
        &marks(assessment, instance, presentation),
        &caption,
    )
}

/// The likeliest failures, or for a service the costliest.
pub fn cuts(assessment: &Assessment, instance: &Instance) -> Option<Table> {
    if let Some(sites) = sites(assessment, instance) {
        return sites.burdens(&assessment.burdens, &assessment.evidence);
    }
    let name = |&component: &Component| explain::component(component, instance);
    let row = |cut: &Cut| {
        let more = cut.components.len().checked_sub(MOST_NAMED).filter(|&more| more > 0);
        let names = cut.components.iter().take(MOST_NAMED).map(name);
        let names = names.chain(more.map(|more| format!("{more} more"))).join(", ");
        let share =
            share(cut, assessment).map_or("unknown".into(), |it| format!("{:.1}%", 100.0 * it));
        [names, format!("{:.3e}", cut.probability), share].map(Cell::text).into()
    };
    let heading = match assessment.are_cuts_proven {
        true => "likeliest failures found",
        false => "likeliest failures found before the search was cut short",
    };
    let table = Table::new("", "", "").with_columns([heading, "probability", "share"]);
    (!assessment.cuts.is_empty()).then(|| table.with_rows(assessment.cuts.iter().map(row)))
}

pub fn losses(assessment: &Assessment, instance: &Instance) -> Option<Table> {
    let row = |loss: &LinkLoss| {
        let ends = instance.network.links()[loss.link]
            .ends
            .map(|end| Cell::text(instance.nodes[end].title()));
        let remaining = [
            probability(loss.remaining.value()),
            format!("{:.3e}", loss.remaining.unreliability()),
            method_name(loss.exact).into(),
        ];
        let id = instance.link_id(loss.link).map(Cell::text).into();
        ends.into_iter().chain(remaining.map(Cell::text)).chain([id]).collect()
    };
    let has_ids =
        assessment.critical_links.iter().any(|loss| instance.link_id(loss.link).is_some());
    let values = match instance.service() {
        None => ["reliability without it", "unreliability"],
        Some(_) => ["availability without it", "unavailability"],
    };
    let table = Table::new("", "", "")
        .with_columns(["from", "to", values[0], values[1], "method", "id"])
        .with_details(if has_ids { &[] } else { &["id"] })
        .with_rows(assessment.critical_links.iter().map(row));
    (!assessment.critical_links.is_empty()).then_some(table)
}
