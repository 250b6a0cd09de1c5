//! A study's report.html.

use itertools::Itertools;

use super::Report;
use super::claims::{self, Claim, Question, TWO_ANOVAS, Verdict};
use super::plots::Plot;
use crate::message::Message;
use crate::render::Table;
use crate::render::page::{folded, page, paragraphs};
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
    page(&report.title, &body.concat())
}

/// A row for each claim: its statement, its `answers` under these headings, and its figures folded beneath.
pub(super) fn claims<'a>(
    claims: &[Claim<'a>],
    headings: &[&str],
    answers: impl Fn(&Question<'a>) -> Vec<Vec<&'a Verdict>>,
) -> String {
    let row = |Claim { verdicts, questions }: &Claim<'a>| {
        let stack = |line: &dyn Fn(&Question<'a>) -> String| {
            format!(
                "<td>{}</td>",
                questions.iter().map(|it| format!("<div>{}</div>", line(it))).join("")
            )
        };
        let cases = stack(&|it| format!("<span class=\"case\">{}</span>", for_markup(&it.case)));
        let badges =
            (0..headings.len()).map(|place| stack(&|it| badge(&answers(it)[place]))).join("");
        let why = paragraphs(verdicts[0].variant.map(|_| TWO_ANOVAS).as_slice(), "note");
        format!(
            "<tbody><tr><td class=\"statement\"><b>{}.</b> {}</td>{cases}{badges}</tr>\n<tr><td \
             class=\"figures\" colspan=\"{}\">{why}<details><summary>Figures</summary>\n{}</details></td></tr></tbody>\n",
            verdicts[0].claim,
            for_markup(verdicts[0].statement),
            2 + headings.len(),
            verdicts.iter().map(figures).join("")
        )
    };
    let headings = headings.iter().map(|it| format!("<th>{}</th>", for_markup(it))).join("");
    let head = format!("<thead><tr><th>claim</th><th></th>{headings}</tr></thead>");
    format!(
        "<div class=\"scroll\"><table class=\"claims\">\n{head}\n{}</table></div>\n",
        claims.iter().map(row).join("")
    )
}

fn badge(draws: &[&Verdict]) -> String {
    let class = match draws.iter().map(|it| it.holds).all_equal_value() {
        Ok(Some(true)) => " holds",
        Ok(Some(false)) => " fails",
        _ => "",
    };
    claims::tally(draws)
        .map_or("-".into(), |words| format!("<span class=\"verdict{class}\">{words}</span>"))
}

fn figures(verdict: &Verdict) -> String {
    let conditions =
        verdict.variant.map(str::to_owned).into_iter().chain([verdict.conditions()]).join(", ");
    let [study, conditions, figures] =
        [&verdict.study, &conditions, &verdict.figures].map(|it| for_markup(it));
    format!("<p class=\"note\"><b>{study}: {}</b> ({conditions}). {figures}</p>\n", verdict.word())
}

/// One study's verdicts.
fn verdicts(verdicts: &[Verdict], note: &str) -> String {
    if verdicts.is_empty() {
        return String::new();
    }
    let conditions = verdicts.iter().map(Verdict::conditions).all_equal_value();
    let heading = conditions.unwrap_or_else(|_| "verdict".into());
    claims(&claims::by_claim(verdicts), &[&heading], |it| vec![vec![it.first]])
        + &paragraphs(&[note], "note")
}

fn table(table: &Table) -> String {
    let body = if table.is_legible() {
        folded(table)
    } else {
        format!("<p class=\"note\">It is too large for a page: see {}.csv.</p>\n", table.name)
    };
    format!("<h3>{}</h3>\n{}{body}", for_markup(table.title), paragraphs(&[&table.note], "note"))
}

pub(super) fn plot(Plot { title, caption, svg, .. }: &Plot) -> String {
    format!(
        "<h3>{}</h3>\n<figure><figcaption>{}</figcaption>\n{svg}</figure>\n",
        for_markup(title),
        for_markup(caption)
    )
}

pub(super) fn warnings(report: &Report) -> String {
    let warnings: Vec<_> = report.warnings.iter().map(Message::with_flags).collect();
    paragraphs(&[&report.input_warnings[..], &warnings].concat(), "warning")
}
