//! Tables for LaTeX, in the style of booktabs.

use itertools::Itertools;

use super::table::{Cell, Standing, Table};
use super::tabular::{groups, wraps};
use crate::text::for_latex;

/// A longer table is split, since a tabular cannot run over a page.
const ROWS_PER_PAGE: usize = 45;

/// Bare tabulars to `\input`, under a comment that names the packages they need.
pub fn latex(table: &Table) -> String {
    format!(
        "% {}. Needs \\usepackage{{booktabs}} and \\usepackage[T1]{{fontenc}}.\n% {}\n{}",
        table.title,
        with_symbols(&table.note),
        tabulars(table).join("\n")
    )
}

/// A document of all the tables, for pdfLaTeX.
pub fn latex_document(tables: &[&Table]) -> String {
    let section = |table: &&Table| {
        let parts = tabulars(table)
            .map(|tabular| format!("\\fit{{%\n{}%\n}}\n", tabular.trim_end()))
            .join("");
        format!(
            "\\section*{{{}}}\n{}\\par\\nopagebreak\n{parts}\n",
            for_latex(table.title),
            with_symbols(&table.note)
        )
    };
    let preamble = r"\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs,graphicx}
\setlength{\parindent}{0pt}
% Shrinks a table that is wider than the page.
\newcommand{\fit}[1]{\medskip\sbox0{\small#1}%
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\par}
\begin{document}
";
    format!("{preamble}\n{}\\end{{document}}\n", tables.iter().map(section).join(""))
}

fn tabulars(table: &Table) -> impl Iterator<Item = String> {
    let alignment = |place: usize| match place {
        _ if wraps(table, place) => "p{5.5cm}",
        _ if table.is_text_column(place) => "l",
        _ => "r",
    };
    let alignments = table.shown_columns().map(|(place, _)| alignment(place)).join("");
    let headings =
        table.shown_columns().map(|(_, column)| with_symbols(&column.heading())).join(" & ");
    let head = format!(
        "\\begin{{tabular}}{{{alignments}}}\n\\toprule\n{}{headings} \\\\\n\\midrule\n",
        group_row(table)
    );
    table.rows.chunks(ROWS_PER_PAGE).map(move |rows| {
        let body = rows
            .iter()
            .map(|row| {
                table.shown_columns().map(|(place, _)| cell(&row[place])).join(" & ") + " \\\\\n"
            })
            .join("");
        format!("{head}{body}\\bottomrule\n\\end{{tabular}}\n")
    })
}

fn group_row(table: &Table) -> String {
    let (mut cells, mut rules, mut last) = (Vec::new(), String::new(), 0);
    for (span, group) in groups(table) {
        cells.push(format!("\\multicolumn{{{span}}}{{c}}{{{}}}", for_latex(group)));
        if !group.is_empty() {
            rules += &format!("\\cmidrule(lr){{{}-{}}}", last + 1, last + span);
        }
        last += span;
    }
    if cells.is_empty() { rules } else { format!("{} \\\\\n{rules}\n", cells.join(" & ")) }
}

/// netrel's own words, with the paper's symbols set as it sets them.
fn with_symbols(text: &str) -> String {
    let symbols = [
        (r"$\Delta$avg", r"$\Delta_{\mathrm{avg}}$"),
        (r"$\Delta$std", r"$\Delta_{\mathrm{std}}$"),
        (r"$\Delta$best", r"$\Delta_{\mathrm{best}}$"),
        ("tavg", r"$t_{\mathrm{avg}}$"),
    ];
    match text {
        "r" | "p" | "F" => format!("${text}$"),
        "R0" => "$R_0$".to_owned(),
        _ => symbols.iter().fold(for_latex(text), |text, (plain, set)| text.replace(plain, set)),
    }
}

fn cell(cell: &Cell) -> String {
    let shown = cell.shown();
    match (cell, shown.split_once('e')) {
        (Cell::Marked(value, marks), _) => {
            let mut number = self::cell(&Cell::Computed(*value));
            if marks.standing == Standing::Best {
                number = format!("\\textbf{{\\boldmath {number}}}");
            }
            let signs = marks.signs().replace('†', r"\dagger").replace('‡', r"\ddagger");
            if signs.is_empty() { number } else { format!("{number}$^{{{signs}}}$") }
        }
        (Cell::Name(_), _) => with_symbols(&shown),
        (Cell::Text(_), _) => for_latex(&shown),
        (Cell::Empty, _) => "--".to_owned(),
        (_, Some((digits, exponent))) => format!("${digits} \\times 10^{{{exponent}}}$"),
        _ if shown.starts_with('-') => format!("${shown}$"),
        _ => shown,
    }
}
