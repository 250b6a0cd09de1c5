//! An answer as one page that needs no network. Its first sheet is for those who decide, and the detail follows.

mod assumptions;
mod detail;
mod sheet;
mod wording;

use std::time::Duration;

use anyhow::{Context, Result};
use itertools::Itertools;
use netrel_algorithms::Found;
use netrel_algorithms::reliability::Assessment;

use super::frontier::Traced;
use super::output::Interrupt;
use super::presentation::Presentation;
use super::solution::Solved;
use super::{assessment, weak_points};
use crate::instance::Instance;
use crate::message::Message;
use crate::render::page::{document, paragraphs, script};
use crate::render::{self, Map};
use crate::text::for_markup;
use detail::Detail;
use wording::facts;

/// A frontier's page draws only so many of its designs as fit in this many bytes.
const MOST_BYTES: usize = 4_400_000;

pub fn of_solution(answer: &Solved, design: &Found, interrupt: &Interrupt) -> Result<String> {
    let (instance, map) = (&answer.instance, Map::new(&answer.instance, &design.links));
    let parts = describe(answer, design, &map, answer.course.page_time, interrupt)?;
    let script = map.zoom_script(&design.links, &answer.marks());
    Ok(Page::new("A design for", instance, &answer.presentation).finish(parts, &script))
}

pub fn of_frontier(answer: &Traced, interrupt: &Interrupt) -> Result<String> {
    let (instance, points) = (&answer.instance, answer.points().collect_vec());
    let links = points.iter().flat_map(|(_, design)| &design.links).copied().sorted().dedup();
    let (map, count) = (Map::new(instance, &links.collect_vec()), points.len());
    let (last, design) = points.last().context("the frontier has no design")?;
    let script =
        map.zoom_script(&design.links, &last.marks()) + &script(include_str!("frontier.js"));
    let table = format!(
        "<h3>All the designs</h3>\n<div id=\"designs\">{}</div>\n",
        render::html(&answer.table())
    );
    let plot = format!("<figure id=\"plot\" tabindex=\"0\">\n{}</figure>\n", answer.plot()?);

    // The last design has the most links. The others that are drawn are spread evenly.
    let largest = describe(last, design, &map, answer.course.page_time / count as u32, interrupt)?;
    let room = MOST_BYTES.saturating_sub(
        script.len() + table.len() + plot.len() + count * undrawn(last, design).len(),
    );
    let drawn = (room / largest.len()).clamp(1, count);
    let is_drawn =
        |number: usize| drawn > 1 && (0..drawn).any(|it| it * (count - 1) / (drawn - 1) == number);
    let hint = "Choose a point to see its design. The arrow keys move along the plot.";
    let mut whole = Parts {
        sheet: plot + &paragraphs(&[hint], "note hint"),
        detail: facts(&answer.fields()) + &table,
    };
    for (number, (point, design)) in points.iter().enumerate() {
        let parts = match number {
            _ if number + 1 == count => largest.clone(),
            _ if is_drawn(number) => {
                describe(point, design, &map, answer.course.page_time / drawn as u32, interrupt)?
            }
            _ => undrawn(point, design),
        };
        let hidden = if number > 0 { " hidden" } else { "" };
        let section = |body| {
            format!(
                "<section data-design=\"{number}\"{hidden}>\n<h2>Design {} of {count}</h2>\n{body}</section>\n",
                number + 1
            )
        };
        whole.sheet += &section(parts.sheet);
        whole.detail += &section(parts.detail);
    }
    let mut page = Page::new("Cost and downtime for", instance, &answer.presentation);
    page.warnings.extend(answer.reason.as_ref().map(Message::with_flags));
    Ok(page.finish(whole, &script))
}

pub fn of_assessment(
    found: &Assessment,
    instance: &Instance,
    presentation: &Presentation,
) -> String {
    let (links, map) = (instance.all_links(), Map::of_whole(instance));
    let marks = assessment::marks(found, instance, presentation);
    let lists = sheet::columns(
        &sheet::weak_points(found, instance),
        &assumptions::list(instance, &links, presentation),
    );
    let detail =
        Detail { instance, links: &links, sites: assessment::sites(found, instance), presentation };
    let parts = Parts {
        sheet: sheet::of_network(found, instance) + &map.figure(&links, &marks) + &lists,
        detail: facts(&assessment::fields(found, instance)) + &detail.tables(found, instance),
    };
    let mut page = Page::new("The reliability of", instance, presentation);
    page.warnings.extend(assessment::warnings(found, instance).iter().map(Message::with_flags));
    page.finish(parts, &map.zoom_script(&links, &marks))
}

/// What goes on the first sheet, and what after it.
#[derive(Clone)]
struct Parts {
    sheet: String,
    detail: String,
}

impl Parts {
    fn len(&self) -> usize {
        self.sheet.len() + self.detail.len()
    }
}

fn describe(
    answer: &Solved,
    design: &Found,
    map: &Map,
    time: Duration,
    interrupt: &Interrupt,
) -> Result<Parts> {
    let (instance, links, presentation) = (&*answer.instance, &design.links, &answer.presentation);
    let own = instance.with_only(links)?;
    let found = weak_points::of_design(&own, design, answer.course.seed, time, interrupt)?;
    let mut marks = answer.marks();
    marks.critical = found.critical_links.iter().map(|loss| links[loss.link]).collect();
    let lists = sheet::columns(
        &sheet::what_to_build(answer, design),
        &assumptions::list(instance, links, presentation),
    );
    let detail = Detail { instance, links, sites: answer.sites(), presentation };
    Ok(Parts {
        sheet: sheet::of_design(answer, design) + &map.figure(links, &marks) + &lists,
        detail: facts(&answer.fields()) + &detail.tables(&found, &own),
    })
}

fn undrawn(point: &Solved, design: &Found) -> Parts {
    let note = "The page has no room for this design's map and tables. A frontier with fewer --points has room for more of its designs.";
    Parts {
        sheet: sheet::of_design(point, design) + &paragraphs(&[note], "note"),
        detail: facts(&point.fields()),
    }
}

struct Page {
    title: String,
    warnings: Vec<String>,
    notes: Vec<String>,
}

impl Page {
    /// Unless the user has chosen a title, it is the `subject` and the instance's name.
    fn new(subject: &str, instance: &Instance, presentation: &Presentation) -> Self {
        let title =
            presentation.title.clone().unwrap_or_else(|| format!("{subject} {}", instance.name));
        Self { title, warnings: instance.warnings(), notes: instance.account.notes() }
    }

    fn finish(self, Parts { sheet, detail }: Parts, scripts: &str) -> String {
        let (title, warning) = (for_markup(&self.title), sheet::warning(&self.warnings));
        let (warnings, notes) =
            (paragraphs(&self.warnings, "warning"), paragraphs(&self.notes, "note"));
        let heading = if notes.is_empty() { "" } else { "<h2>How the files were read</h2>\n" };
        let body = [
            format!("<main class=\"sheet\">\n<h1>{title}</h1>\n{warning}{sheet}</main>\n"),
            format!(
                "<div class=\"detail\">\n<h2>In detail</h2>\n{warnings}{detail}{heading}{notes}</div>\n"
            ),
            scripts.into(),
            script(include_str!("print.js")),
        ];
        document(&self.title, include_str!("page.css"), &body.concat())
    }
}
