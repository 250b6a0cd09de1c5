//! What several studies make of the paper's claims together, as a page and as text.

use itertools::Itertools;

use super::claims::{self, CONDITIONS, CONDITIONS_NOTE, Claim, Question};
use super::{Report, page};
use crate::render::page::{page, paragraphs};
use crate::render::{self, Table};
use crate::text::for_markup;

/// The paper's Table 1 has these algorithms in this order, and these measures of each.
const TABLE_1_ALGORITHMS: [&str; 3] = ["nga", "ls-nga", "nce"];
const TABLE_1_MEASURES: [&str; 3] = ["delta_avg", "delta_std", "t_avg"];

/// Each report comes with the name of its folder.
pub(super) fn html(reports: &[(String, Report)], claims: &[Claim], claims_note: &str) -> String {
    let table_1 =
        reports.iter().find_map(|(folder, report)| Some((folder, report, table_1(report)?)));
    let main_results = table_1.map(|(folder, report, table)| {
        let source = format!("<p class=\"note\">From {}.</p>\n", link(folder, report));
        let plot = report.plots.first().map(page::plot).unwrap_or_default();
        let notes = paragraphs(&[&table.note], "note");
        format!(
            "<h2>The paper's Table 1, on new instances</h2>\n{source}{}{notes}{plot}",
            render::html(&table)
        )
    });
    let study = |(folder, report): &(String, Report)| {
        let about = for_markup(&report.about.join(" "));
        format!(
            "<li>{} <span class=\"note\">{about}</span>{}</li>\n",
            link(folder, report),
            page::warnings(report)
        )
    };
    let body = [
        paragraphs(claims::finding(claims).as_slice(), "finding"),
        "<h2>Verdicts</h2>\n".to_owned(),
        page::claims(claims, &CONDITIONS, |question| question.answers.to_vec()),
        paragraphs(&[CONDITIONS_NOTE, claims_note], "note"),
        main_results.unwrap_or_default(),
        format!("<h2>Studies</h2>\n<ul>\n{}</ul>\n", reports.iter().map(study).join("")),
    ];
    page("Altiparmak and Dengiz (2009), reproduced", &body.concat())
}

pub(super) fn text(claims: &[Claim]) -> String {
    let answers = |Question { case, answers, .. }: &Question| {
        let answer = |(condition, draws): (&&str, &Vec<_>)| {
            Some(format!("{condition}: {}", claims::tally(draws)?))
        };
        let indent = if case.is_empty() { "  " } else { "    " };
        let lines =
            CONDITIONS.iter().zip(answers).filter_map(answer).map(|it| format!("{indent}{it}\n"));
        (!case.is_empty()).then(|| format!("  {case}\n")).into_iter().chain(lines).join("")
    };
    let claim = |Claim { verdicts, questions }: &Claim| {
        format!(
            "Claim {}. {}\n{}",
            verdicts[0].claim,
            verdicts[0].statement,
            questions.iter().map(answers).join("")
        )
    };
    claims.iter().map(claim).chain(claims::finding(claims).map(|it| format!("\n{it}\n"))).join("")
}

/// A report's table by size and setting, if it compares the paper's three, in the paper's order.
fn table_1(report: &Report) -> Option<Table> {
    let table = report.tables.iter().find(|table| table.name == "table" && table.is_legible())?;
    let mut places = table.columns.iter().positions(|column| column.group.is_none()).collect_vec();
    for (label, name) in TABLE_1_ALGORITHMS.into_iter().cartesian_product(TABLE_1_MEASURES) {
        let mut columns = table.columns.iter();
        places.push(columns.position(|it| it.group.as_deref() == Some(label) && it.name == name)?);
    }
    Some(table.select(&places))
}

fn link(folder: &str, report: &Report) -> String {
    let escape = |byte: u8| {
        if byte.is_ascii_alphanumeric() { char::from(byte).into() } else { format!("%{byte:02X}") }
    };
    let address: String = folder.bytes().map(escape).collect();
    format!("<a href=\"{address}/report.html\">{}</a>", for_markup(&report.title))
}
