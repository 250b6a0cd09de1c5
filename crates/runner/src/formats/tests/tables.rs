//! Edge lists and matrices.

use super::*;

#[test]
fn a_table_as_people_save_it_reads_as_the_clean_one() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let body = CLEAN.split_once('\n').unwrap().1;
    let texts = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('ö', "o\u{308}"),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', ";").replace('.', ",").replace("1300", "1.300"),
        CLEAN.replace("1300", "\"1,300\""),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', ", ").replace("Bad Ems", "\"Bad Ems\""),
        CLEAN.replace(',', "  ").replace("Bad Ems", "\"Bad Ems\""),
        CLEAN.replace(',', " ").replace("Bad Ems", "\"Bad Ems\"").replace('.', ","),
        CLEAN.replace('\n', ",,\n,,,\n  \n# a comment, with a comma\n"),
        CLEAN.replace('\n', ",more\n"),
        CLEAN.replace("0.999", "99.9%").replace("0.95", "0.95 # measured"),
        format!("sep=,\nOur network, 2026\n\n{CLEAN}"),
        format!("```csv\n{CLEAN}```\n"),
        format!("{body}\n"),
        format!("Our network\n3 3\n{}", body.replace(',', " ").replace("Bad Ems", "\"Bad Ems\"")),
        format!("From,TO,Cost (EUR),Availability\n{body}"),
        format!("u,v,weight,p\n{body}"),
        format!("von,nach,length_km,rel\n{body}"),
        "# reliability,cost,source,target\n0.999,12.5,Köln,Bonn\n0.9,1300,Bonn,Bad \
         Ems\n0.95,7,Bad Ems,Köln"
            .into(),
        "node 1,node 2,cost,availability (%)\nKöln,Bonn,12.5,99.9\nBonn,Bad Ems,1300,90\nBad \
         Ems,Köln,7,95"
            .into(),
        format!(
            "| from | to | cost | r |\n|---|---|--:|--:|\n|{}",
            body.trim().replace(',', "|").replace('\n', "|\n|")
        ),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{CLEAN}")),
        utf16(CLEAN),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let (text, options) = (String::from_utf8_lossy(&bytes), Options::default());
        assert_eq!(open(&bytes, &options).err(), None, "{text}");
        assert_eq!(
            links(&bytes, &options),
            "Köln-Bonn 12.5@0.999, Bonn-Bad Ems 1300@0.9, Köln-Bad Ems 7@0.95",
            "{text}"
        );
    }
}

#[test]
fn short_names_and_numbers_are_nodes_not_headers() {
    assert_eq!(costs("a b 1\nb c 2\nc a 3"), "a-b 1, b-c 2, a-c 3");
    assert_eq!(costs("1 2 4\n2 3 5\n3 1 6"), "1-2 4, 2-3 5, 1-3 6");
    assert_eq!(costs("0 1 4\n1.0 2 5\n2 0.0 6"), "0-1 4, 1-2 5, 0-2 6");
    assert_eq!(costs("0,1,2\nA,B,1\nB,C,2"), "A-B 1, B-C 2");
    assert_eq!(costs("from,to,cost\n#1,B,5\n#B,C,6\nB,C,7\nC,#1,2"), "#1-B 5, B-C 7, #1-C 2");
    assert_eq!(costs("1 2 {'weight': 4, 'colour': 'red'}\n2 3 {'weight': 5.5}"), "1-2 4, 2-3 5.5");
    let count = |text: &str| {
        parse(Path::new("f"), text.as_bytes(), &uniform(), Purpose::Reliability)
            .unwrap()
            .network
            .links()
            .len()
    };
    assert_eq!(
        ["u v\nv w\nw u", "u v\n1 2\n2 3\n3 1", "3 3\n0 1\n1 2\n2 0", "# a,b\nx,y\ny,#1\n#1,x"]
            .map(count),
        [3; 4]
    );
}

#[test]
fn every_way_to_print_a_matrix_gives_the_same_links() {
    let numbered = [
        "0 5 6 7\n5 0 8 9\n6 8 0 4\n7 9 4 0",
        "4\n0 5 6 7\n5 0 8 9\n6 8 0 4\n7 9 4 0",
        "Table 2. Link costs\n- 5 6 7\n- - 8 9\n- - - 4\n- - - -",
        "0,5,6,7\n0,0,8,9\n0,0,0,4\n0,0,0,0",
        ",5,6,7\n,,8,9\n,,,4",
        "5 6 7\n8 9\n4",
        "4\n5 6 7\n8 9\n4",
        "0 5 6 7\n0 8 9\n0 4\n0",
        "5\n6 8\n7 9 4",
        "0\n5 0\n6 8 0\n7 9 4 0",
        "  1 2 3 4\n1 0 5 6 7\n2 5 0 8 9\n3 6 8 0 4\n4 7 9 4 0",
        "node 2 3 4\n1 5 6 7\n2 8 9\n3 4",
        "2 3 4\n1 5 6 7\n2 8 9\n3 4",
        "1 2 3 4\n0 5 6 7\n5 0 8 9\n6 8 0 4\n7 9 4 0",
        "0 5 6 7\n0 8 9\n0 4",
        "999 5 6 7\n5 999 8 9\n6 8 999 4\n7 9 4 999",
        "M 5 6 7\n5 M 8 9\n6 8 M 4\n7 9 4 M",
        ";1;2;3\n2;5\n3;6;8\n4;7;9;4",
    ];
    for text in numbered {
        assert_eq!(open(text, &uniform()).err(), None, "{text}");
        assert_eq!(costs(text), "1-2 5, 1-3 6, 1-4 7, 2-3 8, 2-4 9, 3-4 4", "{text}");
    }
    for text in [
        ",a,b,c\na,0,5,\nb,5,0,8\nc,,8,0",
        "a b c\n0 5 inf\n5 0 8\ninf 8 0",
        "a 0 5 -\nb 5 0 8\nc - 8 0",
        "from/to b c\na 5 -\nb 8",
    ] {
        assert_eq!(costs(text), "a-b 5, b-c 8", "{text}");
    }
    let with_zero = |matrix_zero| {
        links("0 5 0\n5 0 8\n0 8 0", &Options { matrix_zero: Some(matrix_zero), ..uniform() })
            .matches('@')
            .count()
    };
    assert_eq!([MatrixZero::Absent, MatrixZero::Free].map(with_zero), [2, 3]);
}

#[test]
fn names_that_may_be_one_node_need_a_flag() {
    let saying = |similar| Options { similar_names: Some(similar), ..uniform() };
    for twin in ["BAD EMS", "Bad Ems.", "Ｂad Ems", "Bad\u{a0}Ems", "Bad  Ems"] {
        let text = format!("{CLEAN}{twin},Trier,1,1");
        let expected = format!("f:5: `{twin}` may be another spelling of `Bad Ems`");
        assert!(refusal(&text, &uniform()).starts_with(&expected));
        assert!(ends(&text, &saying(SimilarNames::Merge)).ends_with(", Bad Ems-Trier"));
        assert!(ends(&text, &saying(SimilarNames::Distinct)).ends_with(&format!(", {twin}-Trier")));
    }
    assert_eq!(ends("from,to\na,A\nA,b\nb,B", &uniform()), "a-A, A-b, b-B");
}

#[test]
fn another_alphabet_is_not_read_as_windows_1252() {
    for (encoding, name) in [(encoding_rs::WINDOWS_1251, "Омск"), (encoding_rs::SHIFT_JIS, "東京")]
    {
        let text = format!("from,to\na,{name}");
        let bytes = encoding.encode(&text).0;
        assert!(refusal(&bytes, &uniform()).starts_with("f: line 2 is neither UTF-8 nor Western"));
        let named = Options { encoding: Some(encoding.name().into()), ..uniform() };
        assert_eq!(ends(bytes, &named), format!("a-{name}"));
    }
}

#[test]
fn quotes_around_every_cell_do_not_make_spaces_the_delimiter() {
    let text = "\"a\"\"b\",\"c\",\"1\"\n\"c\",\"d\",\"2\"\n";
    let split = |text| table::Sheet::split(text, guess::syntax::delimiter(text)).unwrap();
    assert_eq!(split(text).rows[0].cells, ["a\"b", "c", "1"]);
    let table = split("\"node\",\"r\"\n\"a\"\"b\",\"1\"\n\"c\"\"\",\"1\"\n\"d\"\"\",\"1\"");
    assert_eq!(table.rows[1].cells, ["a\"b", "1"]);
}
