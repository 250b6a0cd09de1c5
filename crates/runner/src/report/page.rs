//! A study's report.html.

use itertools::Itertools;

use super::Report;
use super::claims::{self, Verdict};
use super::plots::Plot;
use crate::message::Message;
use crate::render::page::{folded, page, paragraphs};
use crate::render::{self, Table};
use crate::text::for_markup;

/// The verdicts, the main plot and the main table come first.
pub(super) fn study(report: &Report, claims_note: &str) -> String {
    let findings =
        report.findings.iter().map(|finding| format!("<li>{}</li>\n", for_markup(finding)));
    let mut plots = report.plots.iter().map(plot);
    let mut tables = report.tables.iter().filter(|table| !table.rows.is_empty()).map(table);
    let section = |heading: &str, body: String| {
        if body.is_empty() { body } else { format!("<h2>{heading}</h2>\n{body}") }
    };
    let body = [
        paragraphs(&report.about, "note"),
        warnings(report),
        "<h2>Verdicts</h2>\n".to_owned(),
        verdicts(&report.verdicts, claims_note),
        paragraphs(claims::pointer(&report.verdicts).as_slice(), "note"),
        format!("<ul>\n{}</ul>\n", findings.format("")),
        section("Main results", plots.next().into_iter().chain(tables.next()).collect()),
        section("More plots", plots.collect()),
        section("More tables", tables.collect()),
    ];
    page(&report.title, "", &body.concat())
}

pub(super) fn overview(
    reports: &[(String, Report)],
    summary: &Table,
    all: &[Verdict],
    claims_note: &str,
) -> String {
    let section = |(folder, report): &(String, Report)| {
        let address: String = folder
            .bytes()
            .map(|byte| {
                if byte.is_ascii_alphanumeric() {
                    char::from(byte).into()
                } else {
                    format!("%{byte:02X}")
                }
            })
            .collect();
        let first = report
            .tables
            .first()
            .filter(|table| table.is_legible())
            .map(render::html)
            .unwrap_or_default();
        let texts = paragraphs(&report.about, "note") + &warnings(report);
        format!(
            "<h3><a href=\"{address}/report.html\">{}</a></h3>\n{texts}{first}",
            for_markup(&report.title)
        )
    };
    let body = [
        "<h2>Verdicts</h2>\n".to_owned(),
        render::html(summary),
        paragraphs(&[&summary.note], "note"),
        "<h2>Their figures</h2>\n".to_owned(),
        verdicts(all, claims_note),
        "<h2>Studies</h2>\n".to_owned(),
        reports.iter().map(section).join(""),
    ];
    page("Altiparmak and Dengiz (2009), reproduced", "", &body.concat())
}

fn verdicts(verdicts: &[Verdict], note: &str) -> String {
    let entry = |verdict: &Verdict| {
        let class = verdict.holds.map_or("", |holds| if holds { " holds" } else { " fails" });
        let [study, statement, figures] =
            [&verdict.study, verdict.statement, &verdict.figures].map(for_markup);
        format!(
            "<div class=\"claim\"><span class=\"verdict{class}\">{}</span><div><p><b>Claim {}</b> \
             ({study}: {}). {statement}</p><p class=\"note\">{figures}</p></div></div>\n",
            verdict.word(),
            verdict.claim,
            for_markup(&verdict.conditions())
        )
    };
    let entries = verdicts.iter().map(entry).join("");
    if entries.is_empty() { entries } else { entries + &paragraphs(&[note], "note") }
}

fn table(table: &Table) -> String {
    let body = if table.is_legible() {
        folded(table)
    } else {
        format!("<p class=\"note\">It is too large for a page: see {}.csv.</p>\n", table.name)
    };
    format!("<h3>{}</h3>\n{}{body}", for_markup(table.title), paragraphs(&[&table.note], "note"))
}

fn plot(Plot { title, caption, svg, .. }: &Plot) -> String {
    format!(
        "<h3>{}</h3>\n<figure><figcaption>{}</figcaption>\n{svg}</figure>\n",
        for_markup(title),
        for_markup(caption)
    )
}

fn warnings(report: &Report) -> String {
    let warnings: Vec<_> = report.warnings.iter().map(Message::with_flags).collect();
    paragraphs(&[&report.input_warnings[..], &warnings].concat(), "warning")
}
