//! Excel and OpenDocument workbooks.

use std::io::{Cursor, Write};

use itertools::Itertools;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::*;

/// A sheet's name, and its cells with commas between them. `'` marks text, and `_` a comma in it.
type Sheets<'a> = [(&'a str, &'a str)];

const LINKS: &str = "Our links\n\n,Node A,Node Z,cost,availability\n,a,b,1.234,0.99\n,b,12,7,0.9";
const NODES: &str = "Site,Town,x,y\n12,Elm,3,0\nb,Ash,3,4\na,Oak,0,0";

fn zipped(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn edited(book: Vec<u8>, from: &str, to: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(book)).unwrap();
    let names = archive.file_names().map(|name| name.unwrap().to_string()).collect_vec();
    let part = |name: String| {
        let content = std::io::read_to_string(archive.by_name(&name).unwrap()).unwrap();
        (name, content.replace(from, to))
    };
    zipped(&names.into_iter().map(part).collect_vec())
}

/// Each row from its cells, and each cell from its reference and either its number or its text.
fn rows(
    sheet: &str,
    row: impl Fn(String) -> String,
    cell: impl Fn(String, Result<f64, String>) -> String,
) -> String {
    let line = |(line, number): (&str, u32)| {
        let cells = line.split(',').zip('A'..).map(|(text, column)| {
            let value = text.parse().map_err(|_| text.replace('_', ",").replace('\'', ""));
            cell(format!("{column}{number}"), value)
        });
        row(cells.collect())
    };
    sheet.split('\n').zip(1..).map(line).collect()
}

fn excel_of(sheets: &[(&str, String)]) -> Vec<u8> {
    let each = |entry: &dyn Fn(usize, &str) -> String| {
        sheets.iter().enumerate().map(|(at, (name, _))| entry(at, name)).join("")
    };
    let relation = |id: &str, kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationship Id="{id}" Type="{kind}" Target="{target}"/>"#)
    };
    let names = each(&|at, name| format!(r#"<sheet name="{name}" r:id="s{at}"/>"#));
    let relations =
        each(&|at, _| relation(&format!("s{at}"), "worksheet", &format!("worksheets/{at}.xml")));
    let main = relation("main", "officeDocument", "xl/workbook.xml");
    let mut parts = vec![
        ("_rels/.rels".into(), format!("<Relationships>{main}</Relationships>")),
        ("xl/workbook.xml".into(), format!("<workbook><sheets>{names}</sheets></workbook>")),
        (
            "xl/_rels/workbook.xml.rels".into(),
            format!("<Relationships>{relations}</Relationships>"),
        ),
    ];
    parts.extend(sheets.iter().enumerate().map(|(at, (_, rows))| {
        (
            format!("xl/worksheets/{at}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        )
    }));
    zipped(&parts)
}

pub(super) fn excel(sheets: &Sheets) -> Vec<u8> {
    let cell = |at: String, value: Result<f64, String>| match value {
        Ok(number) => format!(r#"<c r="{at}"><v>{number}</v></c>"#),
        Err(text) => format!(r#"<c r="{at}" t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let row = |cells| format!("<row>{cells}</row>");
    excel_of(&sheets.iter().map(|&(name, sheet)| (name, rows(sheet, row, cell))).collect_vec())
}

fn open_document_of(tables: &str) -> Vec<u8> {
    let spaces =
        ["office", "table", "text"].map(|name| format!(r#"xmlns:{name}="{name}""#)).join(" ");
    zipped(&[
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), "<manifest/>".into()),
        ("content.xml".into(), format!("<office:body {spaces}>{tables}</office:body>")),
    ])
}

fn open_document(sheets: &Sheets) -> Vec<u8> {
    let cell = |_, value: Result<f64, String>| match value {
        Ok(number) => {
            format!(r#"<table:table-cell office:value-type="float" office:value="{number}"/>"#)
        }
        Err(text) => format!(r#"<table:table-cell office:string-value="{text}"/>"#),
    };
    let row = |cells| format!("<table:table-row>{cells}</table:table-row>");
    let table = |&(name, sheet): &(&str, &str)| {
        format!(r#"<table:table table:name="{name}">{}</table:table>"#, rows(sheet, row, cell))
    };
    open_document_of(&sheets.iter().map(table).join(""))
}

#[test]
fn a_workbook_gives_its_links_and_the_nodes_beside_them() {
    let by_distance = Options { distance_costs: true, ..Options::default() };
    for book in [excel, open_document] {
        assert_eq!(
            links(book(&[("Sheet1", LINKS)]), &Options::default()),
            "a-b 1.234@0.99, b-12 7@0.9"
        );
        let whole = book(&[("Read me", "About"), ("Places", NODES), ("Plan", LINKS)]);
        assert_eq!(links(whole, &by_distance), "b-a 5@0.99, 12-b 4@0.9");
        let matrix = book(&[("Costs", ",a,b\na,0,6\nb,6,0"), ("Nodes", NODES)]);
        assert_eq!(links(&matrix, &uniform()), "b-a 6@0.9");
        assert_eq!(open(matrix, &uniform()).unwrap().nodes.len(), 3);
    }
}

#[test]
fn a_doubt_about_the_sheets_names_the_flag_that_settles_it() {
    let choosing = |sheet: &str, node_sheet: &str| Options {
        sheet: Some(sheet.into()),
        node_sheet: Some(node_sheet.into()),
        ..uniform()
    };
    let two = excel(&[("2026", LINKS), ("2030", "from,to,cost\nx,y,3"), ("Nodes", NODES)]);
    assert!(
        refusal(&two, &uniform())
            .contains("`2026`, `2030` could each hold the links; choose with --sheet")
    );
    assert_eq!(links(&two, &choosing("2030", "none")), "x-y 3@0.9");
    assert!(refusal(&two, &choosing("2030", "nodes")).contains("no column here holds the names"));
    assert!(refusal(&two, &choosing("2040", "none")).contains("but the workbook has `2026`"));
    let numbered = excel(&[("Lines", "from,to,cost\n1,2,5"), ("Buses", "ID,Bus\n1,2\n2,1")]);
    assert!(refusal(numbered, &uniform()).contains("by `ID` or by `Bus`"));
    let parts = excel(&[("Links", LINKS), ("Existing links", LINKS)]);
    assert!(refusal(parts, &uniform()).contains("could each hold the links"));
    // Either sheet alone would be a part of the network.
    let grid = excel(&[("line", LINKS), ("trafo", "hv_bus,lv_bus\na,12")]);
    assert!(refusal(grid, &uniform()).contains("could each hold the links"));
}

#[test]
fn a_fault_in_a_workbook_has_its_sheet_and_row() {
    for book in [excel, open_document] {
        let with = |from: &str, to: &str| {
            refusal(
                book(&[("Nodes", NODES), ("Links", &LINKS.replace(from, to))]),
                &Options::default(),
            )
        };
        assert!(with(",7,", ",n/a,").starts_with("f: sheet `Links`, row 5: the cost is `n/a`"));
        assert!(with(",a,", ",A,").starts_with("f: sheet `Links`, row 4: a link ends at `A`"));
        assert!(with("cost,availability", "fee,availability,cost").contains("costs is empty"));
    }
}

#[test]
fn a_cell_merged_over_rows_holds_for_each() {
    let sheet = "from,to,cost,built\na,b,1,yes\nb,c,2,\nc,a,3,";
    let merged = r#"</sheetData><mergeCells><mergeCell ref="D2:D3"/></mergeCells>"#;
    let books = [
        edited(excel(&[("a", sheet)]), "</sheetData>", merged),
        edited(
            open_document(&[("a", sheet)]),
            r#""yes""#,
            r#""yes" table:number-rows-spanned="2""#,
        ),
    ];
    for book in books {
        assert_eq!(links(book, &uniform()), "a-b 1@0.9 built, b-c 2@0.9 built, a-c 3@0.9");
    }
}

#[test]
fn numbers_kept_as_text_never_change_the_true_ones() {
    let book = excel(&[("Links", "from,to,cost\na,b,1.234\nb,c,'0_5")]);
    assert!(refusal(&book, &uniform()).contains("say --decimal comma"));
    let comma = Options { decimal: Some(Decimal::Comma), ..uniform() };
    assert_eq!(links(book, &comma), "a-b 1.234@0.9, b-c 0.5@0.9");
}

#[test]
fn a_small_workbook_cannot_unpack_past_the_limits() {
    let repeated = |rows: u32, text: &str| {
        let cell = format!(
            r#"<table:table-cell table:number-columns-repeated="9000" office:string-value="{text}"/>"#
        );
        let row = format!(
            r#"<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>"#
        );
        open_document_of(&format!(r#"<table:table table:name="a">{row}</table:table>"#))
    };
    let corners = (1..1000)
        .map(|row| format!(r#"<row><c r="A{row}"><v>1</v></c><c r="XFD{row}"><v>1</v></c></row>"#));
    let books = [
        excel_of(&[("a", " ".repeat(65 << 20))]),
        excel_of(&[("a", corners.collect())]),
        repeated(9000, "x"),
        repeated(1, &"x".repeat(9000)),
    ];
    for book in books {
        assert!(refusal(book, &uniform()).contains("the limit of"));
    }
    assert!(refusal(zipped(&[("a.csv".into(), CLEAN.into())]), &uniform()).contains("unpack it"));
}

#[test]
fn a_formula_with_no_saved_value_gets_a_note() {
    let notes = |cell: &str| {
        let book = excel(&[("Links", "u,v,cost,built\na,b,1,7")]);
        open(edited(book, "><v>7</v>", cell), &uniform()).unwrap().notes.join("\n")
    };
    assert!(notes("><f>1=1</f><v></v>").contains("row 2: formulas with no saved value"));
    assert!(!notes(r#" t="str"><f>""</f><v></v>"#).contains("formulas"));
}

/// Gives the cell C2 this format.
fn formatted(book: Vec<u8>, format: &str) -> Vec<u8> {
    let mut book = Cursor::new(edited(book, r#"<c r="C2">"#, r#"<c r="C2" s="1">"#));
    let mut archive = ZipWriter::new_append(&mut book).unwrap();
    archive.start_file("xl/styles.xml", SimpleFileOptions::default()).unwrap();
    let formats = format!(r#"<numFmts><numFmt numFmtId="164" formatCode="{format}"/></numFmts>"#);
    let cells =
        r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="164" applyNumberFormat="1"/></cellXfs>"#;
    write!(archive, "<styleSheet>{formats}{cells}</styleSheet>").unwrap();
    archive.finish().unwrap();
    book.into_inner()
}

#[test]
fn a_cell_that_shows_a_percentage_is_one_in_the_links_and_in_a_side_file() {
    let (of_links, of_nodes) =
        ("from,to,unavailability (%),cost\na,b,0.02,1", "name,x,unavailability (%)\na,0,0.02");
    for (format, expected) in [("0.0%", 0.98), ("0.0", 0.9998), (r"0.0\%", 0.9998)] {
        let book = |sheet| formatted(excel(&[("Sheet", sheet)]), format);
        assert_eq!(links(book(of_links), &Options::default()), format!("a-b 1@{expected}"));
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, book(of_nodes)).unwrap();
        let options = Options { node_file: Some(file.path().into()), ..uniform() };
        let instance = open("from,to,cost\na,b,1", &options).unwrap();
        assert_eq!(instance.network.model().node_reliabilities, [expected, 1.0]);
    }
    // calamine does not tell an OpenDocument's percentages from its other numbers.
    let unclear = edited(open_document(&[("Sheet", of_links)]), "\"float\"", "\"percentage\"");
    assert!(refusal(unclear, &Options::default()).contains("a cell that shows 0.1%"));
}

#[test]
fn a_sheet_that_misstates_its_size_is_read() {
    let book =
        edited(excel(&[("Sheet", LINKS)]), "<sheetData>", r#"<dimension ref="A0:B9"/><sheetData>"#);
    assert_eq!(ends(book, &uniform()), "a-b, b-12");
}
