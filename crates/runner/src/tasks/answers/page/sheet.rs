//! The opening of a page, which prints on one sheet. So nothing in it may grow without a limit.

use itertools::Itertools;
use netrel_algorithms::reliability::{Assessment, Evidence};
use netrel_algorithms::{Found, Service, Status};

use super::wording::{brief, facts};
use crate::instance::Instance;
use crate::render::page::paragraphs;
use crate::render::{self, Cell, Table};
use crate::rounded::{self, count, percent, percent_reached};
use crate::tasks::answers::assessment;
use crate::tasks::answers::question::Question;
use crate::tasks::answers::solution::Solved;
use crate::text::{for_markup, shortened};

/// The sheet lists so many new links, or weak points, each in so many letters.
const ROWS: usize = 8;
const ROW_LETTERS: usize = 72;

/// A large figure, between a label and a remark.
fn headline(figures: &[(&str, String, String)]) -> String {
    let figure = |(label, value, remark): &(&str, String, String)| {
        format!(
            "<div><span>{label}</span><b>{}</b><span>{}</span></div>\n",
            for_markup(value),
            for_markup(remark)
        )
    };
    format!("<div class=\"headline\">\n{}</div>\n", figures.iter().map(figure).join(""))
}

/// What to build, what that costs, the downtime before and after, and what is proven.
pub fn of_design(answer: &Solved, design: &Found) -> String {
    let (instance, price) = (&*answer.instance, |cost| price(answer, cost));
    let new = design.links.iter().filter(|&&link| !instance.network.links()[link].built).count();
    let built = design.links.len() - new;
    let beside =
        if built > 0 { format!("beside {}", count(built, "built link")) } else { String::new() };
    let budget = if let Question::Budget(budget) = answer.question {
        format!("of a budget of {}", price(budget))
    } else {
        String::new()
    };
    let before = match answer.before {
        None => ("no network".into(), "no link is built yet".into()),
        Some(before) if before.evidence.value() == 0.0 => {
            ("always".into(), before.shortfall(instance).unwrap_or_default())
        }
        Some(before) => (
            rounded::downtime(&before.evidence),
            before.shortfall(instance).map_or("a year".into(), |it| format!("a year; {it}")),
        ),
    };
    let figures = [
        ("Build", if new > 0 { count(new, "new link") } else { "nothing".into() }, beside),
        ("Cost", price(answer.new_cost(design)), budget),
        ("Downtime before", before.0, before.1),
        ("Downtime after", rounded::downtime(&design.evidence), a_year(instance)),
    ];
    let is_tested = design.evidence.estimate().is_some() && goal(answer).is_some();
    let confidence = is_tested.then(|| "Samples show that with 99.9% confidence.".to_owned());
    let sentences = [
        goal(answer),
        confidence,
        Some(proof(answer, design)),
        rulings(instance),
        own_design(answer),
    ]
    .into_iter()
    .flatten()
    .join(" ");
    headline(&figures) + &paragraphs(&[sentences], "lead")
}

/// A proof says nothing of the designs that the user has ruled out.
fn rulings(instance: &Instance) -> Option<String> {
    instance.has_rulings().then(|| {
        "That holds among the designs that have the required links and lack the forbidden ones."
            .into()
    })
}

fn own_design(answer: &Solved) -> Option<String> {
    let own = answer.against.as_ref()?;
    let (name, cost, verdict) =
        (brief(&own.name), price(answer, own.new_cost()), own.verdict(answer.question));
    let (downtime, reached) =
        (rounded::downtime(&own.evidence), percent_reached(own.evidence.value()));
    Some(format!(
        "Your design, {name}, {verdict}. It costs {cost} and reaches {reached}. Its downtime a year: {downtime}."
    ))
}

fn a_year(instance: &Instance) -> String {
    if instance.service().is_some() { "a year, for the average customer" } else { "a year" }.into()
}

fn price(answer: &Solved, cost: f64) -> String {
    rounded::cost(cost, answer.presentation.cost_unit.as_deref())
}

fn goal(answer: &Solved) -> Option<String> {
    let stated = |target: f64| match target {
        1.0 => percent(target),
        _ => format!(
            "{}, which allows {} of downtime a year",
            percent(target),
            rounded::time(1.0 - target)
        ),
    };
    let has_own = |it: &Service| it.sites.iter().any(|site| site.target.is_some());
    Some(match (answer.question, answer.instance.service()) {
        (Question::Target(target), Some(service)) if has_own(service) => {
            format!("Each site meets its own target, or else {}.", percent(target))
        }
        (Question::Target(target), Some(_)) => {
            format!("Each site meets the target of {}.", stated(target))
        }
        (Question::Target(target), None) => {
            format!("The design meets the target of {}.", stated(target))
        }
        (Question::MeanTarget(target), _) => {
            format!("On average the sites meet the target of {}.", stated(target))
        }
        _ => return None,
    })
}

/// What could be saved is rounded up, so that it stays a bound.
fn proof(answer: &Solved, design: &Found) -> String {
    let is_optimal = answer.solution.status == Status::Optimal;
    let in_percent = |share: f64| percent((1000.0 * share).ceil().min(1000.0) / 1000.0);
    let gap = answer.gap().unwrap_or_default();
    // The gap is a share of the whole cost, and the sheet shows only that of the new links.
    let of_new_cost = gap * design.cost / answer.new_cost(design).max(f64::MIN_POSITIVE);
    match answer.question {
        Question::Budget(_) if is_optimal => {
            "No design within the budget has less downtime.".into()
        }
        Question::Budget(_) => format!(
            "It is the best design found for the budget; another might have up to {} less downtime.",
            in_percent(gap)
        ),
        Question::Point if is_optimal => "No cheaper design has as little downtime.".into(),
        Question::Point => format!(
            "A design with as little downtime might cost up to {} less.",
            in_percent(of_new_cost)
        ),
        _ if is_optimal => "No cheaper design does.".into(),
        _ => format!(
            "It is the cheapest such design that was found; another might cost up to {} less.",
            in_percent(of_new_cost)
        ),
    }
}

/// The dearest new links, and the others in one row.
pub fn what_to_build(answer: &Solved, design: &Found) -> String {
    let (instance, all) = (&*answer.instance, answer.instance.network.links());
    let new = instance
        .new_first(&design.links)
        .into_iter()
        .filter(|&link| !all[link].built)
        .collect_vec();
    let (named, others) = new.split_at(if new.len() > ROWS { ROWS - 1 } else { new.len() });
    let row = |&link: &usize| {
        let ends = all[link].ends.map(|end| brief(&instance.nodes[end].title())).join(" – ");
        let names = [
            instance.link_id(link),
            instance.link_kind(link, answer.presentation.kind_column.as_deref()),
        ]
        .into_iter()
        .flatten()
        .map(brief)
        .join(", ");
        (
            if names.is_empty() { ends } else { format!("{ends} ({names})") },
            price(answer, all[link].cost),
        )
    };
    let rest = others.first().map(|_| {
        (
            format!("{} more", rounded::grouped(others.len() as f64)),
            price(answer, instance.new_cost(others)),
        )
    });
    list(
        "What to build",
        ["link", "cost"],
        named.iter().map(row).chain(rest),
        "The built links are enough.",
    )
}

pub fn of_network(found: &Assessment, instance: &Instance) -> String {
    let (evidence, links) = (&found.evidence, instance.network.links().len());
    let measure = if instance.service().is_some() { "Mean availability" } else { "Reliability" };
    let unbuilt = if instance.is_partly_built() { "; some links are not built" } else { "" };
    let method = if evidence.estimate().is_some() { "an estimate" } else { "" };
    let is_too_small = found.underflows && evidence.reliability().unreliability() == 0.0;
    let downtime =
        if is_too_small { rounded::time(f64::MIN_POSITIVE) } else { rounded::downtime(evidence) };
    headline(&[
        (
            "Network",
            count(links, "link"),
            format!("on {}{unbuilt}", count(instance.nodes.len(), "node")),
        ),
        ("Downtime", downtime, a_year(instance)),
        (measure, percent_reached(evidence.value()), method.into()),
    ])
}

/// The likeliest or the costliest failures, with their shares.
pub fn weak_points(found: &Assessment, instance: &Instance) -> String {
    let rows = assessment::cuts(found, instance).map(|table| table.rows).unwrap_or_default();
    let rows = rows.iter().take(ROWS).map(|row| (row[0].shown(), row[row.len() - 1].shown()));
    let if_empty = match found.evidence {
        Evidence::Exact(exact) if exact.value() == 0.0 && !found.underflows => {
            "The network does not work even with nothing down."
        }
        _ => "None is listed. That does not mean that there is none.",
    };
    list("Weak points", ["failure", "share of downtime"], rows, if_empty)
}

fn list(
    heading: &str,
    columns: [&str; 2],
    rows: impl Iterator<Item = (String, String)>,
    if_empty: &str,
) -> String {
    let rows = rows
        .map(|(name, figure)| vec![Cell::text(shortened(&name, ROW_LETTERS)), Cell::text(figure)]);
    let table = Table::new("", "", "").with_columns(columns).with_rows(rows);
    let body =
        if table.rows.is_empty() { paragraphs(&[if_empty], "note") } else { render::html(&table) };
    format!("<h2>{heading}</h2>\n{body}")
}

/// A list, and the assumptions beside it.
pub fn columns(list: &str, assumptions: &[(&str, String)]) -> String {
    format!(
        "<div class=\"columns\">\n<div>{list}</div>\n<div><h2>Assumptions</h2>\n{}</div>\n</div>\n",
        facts(assumptions)
    )
}

/// The first warning, and how many others the detail has.
pub fn warning(warnings: &[String]) -> String {
    let first = warnings.first().map(|first| match warnings.len() {
        1 => first.clone(),
        all => format!("The first of {all} warnings, which are all in the detail: {first}"),
    });
    paragraphs(first.as_slice(), "warning")
}
