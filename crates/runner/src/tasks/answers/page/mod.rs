//! An answer as one page that needs no network.

use std::time::Duration;

use anyhow::Result;
use itertools::Itertools;
use netrel_algorithms::Found;
use netrel_algorithms::reliability::Assessment;

use super::assessment;
use super::frontier::Traced;
use super::output::Interrupt;
use super::sites::Sites;
use super::solution::{Solved, links_table};
use super::weak_points;
use crate::instance::Instance;
use crate::message::Message;
use crate::render::page::{folded, page, paragraphs};
use crate::render::{self, Map, MapMarks, Table};
use crate::text::{counted, for_markup};

pub fn of_solution(answer: &Solved, design: &Found, interrupt: &Interrupt) -> Result<String> {
    let map = Map::new(&answer.instance, &design.links);
    let body = describe(answer, design, &map, answer.course.page_time, interrupt)?;
    Ok(finish(&format!("A design for {}", answer.instance.name), &body, &answer.instance))
}

pub fn of_frontier(answer: &Traced, interrupt: &Interrupt) -> Result<String> {
    let links = answer.points().flat_map(|(_, design)| &design.links).copied().sorted().dedup();
    let (map, count) =
        (Map::new(&answer.instance, &links.collect_vec()), answer.frontier.designs.len());
    let section = |(number, (point, design)): (usize, (Solved, &Found))| {
        let body =
            describe(&point, design, &map, answer.course.page_time / count as u32, interrupt)?;
        Ok(format!(
            "<section class=\"design\">\n<h2>Design {} of {count}</h2>\n{body}</section>\n",
            number + 1
        ))
    };
    let sections: Result<String> = answer.points().enumerate().map(section).collect();
    let body = [
        facts(&answer.fields()),
        paragraphs(answer.reason.as_ref().map(Message::with_flags).as_slice(), "warning"),
        paragraphs(
            &["Choose a point or a row to see its design. The arrow keys move along the plot."],
            "note",
        ),
        format!("<figure id=\"plot\" tabindex=\"0\">\n{}</figure>\n", answer.plot()?),
        sections?,
        format!(
            "<h2>All the designs</h2>\n<div id=\"designs\">{}</div>\n",
            render::html(&answer.table())
        ),
        format!("<script>\n{}</script>\n", include_str!("frontier.js")),
    ];
    Ok(finish(
        &format!("Cost and reliability for {}", answer.instance.name),
        &body.concat(),
        &answer.instance,
    ))
}

pub fn of_assessment(found: &Assessment, instance: &Instance) -> String {
    let links = instance.all_links();
    let sites = assessment::sites(found, instance);
    let marks = MapMarks {
        critical: assessment::critical(found),
        sites: sites.map(Sites::unavailabilities),
    };
    let table = links_table(instance, &links).with_details(&["cost"]);
    let body = [
        paragraphs(
            &assessment::warnings(found, instance).iter().map(Message::with_flags).collect_vec(),
            "warning",
        ),
        facts(&assessment::fields(found, instance)),
        figure(&Map::of_whole(instance), &links, &marks),
        tables(found, instance, sites, &table),
    ];
    finish(&format!("The reliability of {}", instance.name), &body.concat(), instance)
}

fn describe(
    answer: &Solved,
    design: &Found,
    map: &Map,
    time: Duration,
    interrupt: &Interrupt,
) -> Result<String> {
    let own = answer.instance.with_only(&design.links)?;
    let found = weak_points::of_design(&own, design, answer.course.seed, time, interrupt)?;
    let critical = found.critical_links.iter().map(|loss| design.links[loss.link]).collect_vec();
    let marks = MapMarks { critical, sites: answer.sites().map(Sites::unavailabilities) };
    let links = links_table(&answer.instance, &design.links);
    Ok([
        facts(&answer.fields()),
        figure(map, &design.links, &marks),
        tables(&found, &own, answer.sites(), &links),
    ]
    .concat())
}

fn facts(fields: &[(&str, String)]) -> String {
    let fact = |(label, value): &(&str, String)| {
        format!("<dt>{label}</dt><dd>{}</dd>\n", for_markup(value))
    };
    format!("<dl>\n{}</dl>\n", fields.iter().map(fact).join(""))
}

fn figure(map: &Map, links: &[usize], marks: &MapMarks) -> String {
    let zoom = r#"<label class="zoom"><input type="checkbox"> Show the map at full size</label>"#;
    let unnamed = match map.unnamed() {
        0 => String::new(),
        count => format!(
            "There is no room for {}; point at a node to see its own.",
            counted(count, "name")
        ),
    };
    let (zoom, svg) = (if map.is_large() { zoom } else { "" }, map.svg(links, marks, None));
    format!(
        "<figure class=\"map\">{zoom}<div>\n{svg}</div></figure>\n{}",
        paragraphs(&[unnamed], "note")
    )
}

fn tables(found: &Assessment, instance: &Instance, sites: Option<Sites>, links: &Table) -> String {
    let section = |heading: &str, note: &str, table: Option<&Table>| {
        let with =
            |table| format!("<h3>{heading}</h3>\n{}{}", paragraphs(&[note], "note"), folded(table));
        table.map(with).unwrap_or_default()
    };
    let shares = "Each row's parts bring the network down if they all fail. Its share is of the time that \
                  the network is down; rows can overlap.";
    let losses = if found.is_shortlisted {
        "Of the links in the likeliest failures, those whose loss hurts most."
    } else {
        "The links whose loss hurts most."
    };
    let saved = "Each row gives the customer-minutes a year that would be saved if its part never failed; \
                 rows can overlap.";
    let (failures, note) = if sites.is_some() {
        ("The costliest failures", saved)
    } else {
        ("The likeliest failures", shares)
    };
    section("The sites, the worst first", "", sites.map(|it| it.table(usize::MAX)).as_ref())
        + &section(failures, note, assessment::cuts(found, instance).as_ref())
        + &section("Critical links", losses, assessment::losses(found, instance).as_ref())
        + &section("Links", "", Some(links))
}

fn finish(title: &str, body: &str, instance: &Instance) -> String {
    let (warnings, notes) = (
        paragraphs(&instance.warnings(), "warning"),
        paragraphs(&instance.account.notes(), "note"),
    );
    let heading = if notes.is_empty() { "" } else { "<h2>How the files were read</h2>\n" };
    page(title, include_str!("page.css"), &format!("{warnings}{body}{heading}{notes}"))
}
