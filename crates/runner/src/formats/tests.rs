use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::number::Decimal;
use super::options::MatrixZero;
use super::write::{self, Reliabilities};
use super::*;

const CLEAN: &str = "source,target,cost,reliability\nKöln,Bonn,12.5,0.999\nBonn,Bad Ems,1300,0.9\nBad Ems,Köln,7,0.95\n";

const GML: &str = r#"Creator "a [tool] # & more"
graph [ label "x" # a comment
  node [ id 7 label "AT&T [a] #1 &#252;" Longitude 0 Latitude 0 ]
  node [ id 3 label "twin" Longitude 90 Latitude 0 graphics [ w 1 ] ]
  node [ id 4 label "twin" Longitude 0 Latitude 90 ]
  edge [ source 7 target 3 fee 5 ] edge [ source 3 target 7 fee 6 ]
  edge [ source 4 target 4 fee 1 ] edge [ source 3 target 4 fee 2 ] edge [ source 4 target 3 fee 2 ]
]"#;

const GRAPHML: &str = r#"<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="edge" attr.name="weight"/>
  <key id="d1" for="edge" attr.name="availability"><default>0.99</default></key>
  <graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="alone"/>
    <edge source="a" target="b"><data key="d0">4</data></edge>
    <edge source="b" target="a"><data key="d0">5</data><data key="d1">90%</data></edge>
  </graph>
</graphml>"#;

const SNDLIB: &str = "?SNDlib native format; type: network; version: 1.0
NODES (
  a ( 7.1 50.7 )
  b ( 6.9 50.9 ) # a comment
  c
)
LINKS (
  L1 ( a b ) 0.00 0.00 0.00 10.00 ( 40.00 3.00 80.00 99.00 )
  L2 ( b c ) 0.00 0.00 0.00 2.00 ( )
)
DEMANDS (
  D1 ( a b ) 1 195.00 UNLIMITED
)";

const SNDLIB_XML: &str = r#"<network xmlns="http://sndlib.zib.de/network"><networkStructure>
  <nodes><node id="a"/><node id="b"/><node id="c"/></nodes>
  <links>
    <link id="1"><source>a</source><target>b</target><setupCost>10</setupCost>
      <preInstalledModule><cost>77</cost></preInstalledModule>
      <additionalModules><addModule><cost>3</cost></addModule><addModule><cost>99</cost></addModule></additionalModules></link>
    <link id="2"><source>b</source><target>c</target><setupCost>2</setupCost></link>
  </links></networkStructure></network>"#;

const TSPLIB: &str = "NAME : t\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 10.1 0\n3 0 2.05e+01\nEOF\n";

fn uniform() -> Options {
    Options { link_reliability: Some(0.9), ..Options::default() }
}

fn open(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Topology, String> {
    parse(Path::new("f"), bytes.as_ref(), options, Purpose::Design).map_err(|error| error.0)
}

/// Each link as `source-target cost@reliability`.
fn links(bytes: impl AsRef<[u8]>, options: &Options) -> String {
    let topology = open(bytes, options).unwrap();
    let all = topology.all_links();
    let described = topology.links_with_ends(&all).map(|(link, [source, target])| {
        format!(
            "{}-{} {}@{}{}",
            source.name,
            target.name,
            link.cost,
            link.reliability,
            if link.built { " built" } else { "" }
        )
    });
    described.collect::<Vec<_>>().join(", ")
}

/// The same, without the reliability.
fn costs(text: &str) -> String {
    links(text, &uniform()).replace("@0.9", "")
}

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
        "# reliability,cost,source,target\n0.999,12.5,Köln,Bonn\n0.9,1300,Bonn,Bad Ems\n0.95,7,Bad Ems,Köln".into(),
        "node 1,node 2,cost,availability (%)\nKöln,Bonn,12.5,99.9\nBonn,Bad Ems,1300,90\nBad Ems,Köln,7,95".into(),
        format!("| from | to | cost | r |\n|---|---|--:|--:|\n|{}", body.trim().replace(',', "|").replace('\n', "|\n|")),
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
fn a_refusal_gives_the_line_the_value_and_the_remedy() {
    let cases = [
        (CLEAN.replace("1300", "n/a"), "f:3: the cost is `n/a`; it must be a plain number"),
        (CLEAN.replace("1300", "-4"), "f:3: the cost is `-4`; it must be from 0"),
        (CLEAN.replace("1300", "NaN"), "f:3: the cost is `NaN`"),
        (CLEAN.replace("1300", ""), "f:3: the link `Bonn` to `Bad Ems` has no cost"),
        (
            CLEAN.replace("0.95", "95"),
            "f:4: the reliability is `95`; it must be from 0 to 1; for a percentage write 95%",
        ),
        (
            CLEAN.replace("0.95", ""),
            "f:4: the link `Bad Ems` to `Köln` has no reliability; give it one, or use --default-reliability",
        ),
        (CLEAN.replace("12.5", "12,5"), "f:2: the row has 5 cells"),
        (
            format!("{CLEAN}Total,,1319.5,\n"),
            "f:5: the row `Total,,1319.5` lacks a node in column 2",
        ),
        (
            CLEAN.replace("cost,", "price,").replace('\n', ",weight\n"),
            "f:1: `price`, `weight` could each be the cost; choose with --cost-column",
        ),
        (
            CLEAN.replace("cost,", "fee,"),
            "f: the links have no costs, and their lengths need coordinates, which no node has; give x and y, or latitude and longitude, or choose the costs with --cost-column from `fee`",
        ),
        (
            "source,target,cost\na,b,1".into(),
            "f: the links have no reliabilities; give one for all, such as --link-reliability 0.9",
        ),
        (
            "from;to;cost;r\na;b;1.300;1".into(),
            "f:2: `1.300` may have a decimal mark or a thousands separator; say --decimal",
        ),
        (
            "a b 0.9\nb c 0.8".into(),
            "f:1: with no header, column 3 may hold costs or reliabilities; say --reliability-column 3",
        ),
        ("x y\na b\nb c".into(), "f:1: `x y` may be a header or a link; say --header"),
        (
            "a b 1 1\nb a 2 1".into(),
            "f:2: every link stands in both directions, but the two directions of `a` to `b` differ; say --both-directions",
        ),
        (
            "0 5 0\n5 0 8\n0 8 0".into(),
            "f:3: a 0 off the diagonal may mean no link or a free one; say --matrix-zero",
        ),
        ("0 5 6\n5 0 8\n6 9 0".into(), "f:3: `3` to `2` is `9` but `2` to `3` is `8`"),
        (
            "0 1 2 3 4\n1 0 5 6 7\n2 5 0 8\n3 6 8 0 9\n4 7 1 9 0".into(),
            "f:3: this row has 4 cells and the one above 5",
        ),
        ("c,b,a,\n6,5,0,a\n8,0,5,b\n0,8,6,c".into(), "f:2: `a` is not a number; a cost matrix is"),
        ("3 2\n1 2\n1 3".into(), "f:1: `3 2` may be a header or a link"),
        ("L1,A,B\nL2,B,C\nL3,C,A".into(), "f:1: `L1 A B` has `B` where the cost belongs"),
        ("A - B\nB - C".into(), "f:1: `A - B` has `B` where the cost belongs"),
        (
            "New York Boston {}\nBoston Albany {}".into(),
            "f:1: `New York Boston {}` has `Boston` where",
        ),
        (
            "1 2 3 4\n2 1 3\n3 1 2 4\n4 1 3".into(),
            "f:1: `1 2 3 4` seems to start a list of each node's neighbours",
        ),
        ("p edge 3 3\ne 1 2\ne 2 3\ne 1 3".into(), "f:1: `p edge 3 3` starts a DIMACS file"),
        ("0 5 7 8\n5 0 6 9\n7 6 0 4".into(), "f: these 3 rows do not make a matrix"),
        ("name,x,y\nA,0,0\nB,3,4".into(), "f:1: the file lists nodes and no links; --all-pairs"),
        ("{\"nodes\": []}".into(), "f: this looks like JSON"),
        (" \n".into(), "f: the file is empty"),
        ("source,target,cost\n".into(), "f: the file has no links"),
        ("PK\x03\x04".into(), "f: this is a workbook"),
        (
            GML.replace("target 4 fee 2", "target 9"),
            "f:7: a link ends at `9`, which is not among the nodes",
        ),
        (GML.replace("id 4", "id 3"), "f:5: node `3` is declared twice"),
        (
            GML.replace("Longitude 90", ""),
            "f: the links have no costs, and their lengths need coordinates, which these nodes lack: `twin [3]`",
        ),
        (GML[..GML.len() - 1].into(), "f:2: the list `graph` is never closed"),
        (GRAPHML.replace("</edge>", "</egde>"), "f:6: the XML is not well formed"),
        (
            SNDLIB.replace("2.00 ( )", "( )"),
            "f:9: `L2 ( b c ) 0.00 0.00 0.00 ( )` is not of the form",
        ),
        (
            TSPLIB.replace(": 3", ": 4"),
            "f:4: NODE_COORD_SECTION has 9 numbers where DIMENSION calls for 12",
        ),
    ];
    for (text, expected) in cases {
        let refusal = open(&text, &Options::default()).err().unwrap_or_default();
        assert!(refusal.starts_with(expected), "{refusal}\nshould start {expected}");
    }
}

#[test]
fn the_flag_that_a_refusal_names_settles_it() {
    let comma = Options { decimal: Some(Decimal::Comma), ..Options::default() };
    assert_eq!(links("from;to;cost;r\na;b;1.300;1", &comma), "a-b 1300@1");
    let both =
        |both_directions| Options { both_directions: Some(both_directions), ..Options::default() };
    assert_eq!(links("a b 2 1\nb a 1 1", &both(BothDirections::Merge)), "a-b 2@1");
    assert_eq!(links("a b 2 1\nb a 1 1", &both(BothDirections::Parallel)), "a-b 2@1, a-b 1@1");
    let columns = Options {
        cost_column: Some("4".into()),
        reliability_column: Some("3".into()),
        ..Options::default()
    };
    assert_eq!(links("a b 0.5 7\nb c 0.8 9", &columns), "a-b 7@0.5, b-c 9@0.8");
}

#[test]
fn only_a_list_with_every_link_in_both_directions_is_merged_and_it_says_so() {
    let both = "a b 1\nb a 1\nb c 2\nc b 2";
    assert_eq!(costs(both), "a-b 1, b-c 2");
    assert!(
        open(both, &uniform()).unwrap().notes.iter().any(|note| note.contains("both directions"))
    );
    assert_eq!(costs("a b 1\nb a 1\nb c 2"), "a-b 1, a-b 1, b-c 2");
    assert!(
        open("a b 1\nb a 1\nb c 2", &uniform()).unwrap().notes[1]
            .contains("some do not, such as `b` to `c`")
    );
    let mirrored = SNDLIB.replace("L2 ( b c )", "L2 ( b a )");
    assert_eq!(costs(&mirrored), "a-b 13");
}

#[test]
fn names_that_may_be_one_node_get_a_note() {
    for twin in ["KÖLN", "Köln.", "Ｋöln"] {
        let notes = open(CLEAN.replacen("Köln", twin, 1), &Options::default()).unwrap().notes;
        assert_eq!(
            notes,
            [format!(
                "f: `{twin}` and `Köln` are read as two nodes; if they are one, spell them alike"
            )]
        );
    }
}

#[test]
fn gml_keys_nodes_by_id_keeps_parallel_links_and_drops_loops() {
    let by_fee = Options { cost_column: Some("fee".into()), ..uniform() };
    assert_eq!(links(GML, &by_fee), "7-3 5@0.9, 7-3 6@0.9, 3-4 2@0.9, 3-4 2@0.9");
    assert_eq!(open(GML, &by_fee).unwrap().nodes[0].label.as_deref(), Some("AT&T [a] #1 ü"));
    // Each two of the nodes are a quarter of the way round the Earth apart.
    let extended = Options { all_pairs: true, keep_existing: true, ..uniform() };
    assert!(links(GML, &extended).ends_with("3-4 10007.557@0.9 built, 7-4 10007.557@0.9"));
}

#[test]
fn graphml_applies_defaults_and_keeps_isolated_nodes() {
    assert_eq!(links(GRAPHML, &Options::default()), "a-b 4@0.99, a-b 5@0.9");
    assert_eq!(open(format!("\n{GRAPHML}"), &Options::default()).unwrap().network.nodes(), 3);
}

#[test]
fn coordinates_come_from_site_lists_networkx_and_yed() {
    let all_pairs = Options { all_pairs: true, ..uniform() };
    let drawn = |id, x, y| {
        format!(
            r#"<node id="{id}"><data key="g"><Shape><Geometry x="{x}" y="{y}"/></Shape></data></node>"#
        )
    };
    let texts = [
        "Name;X;Y\n1;0;0\n2;-3,0;4".to_owned(),
        "graph [ node [ id 1 pos 0 pos 0 ] node [ id 2 pos -3 pos 4 ] node [ id 3 isGroup 1 ] ]"
            .to_owned(),
        format!(
            r#"<graphml><key id="g"/><graph>{}{}</graph></graphml>"#,
            drawn(1, 0, 0),
            drawn(2, -3, 4)
        ),
    ];
    assert_eq!(texts.map(|text| links(text, &all_pairs)), ["1-2 5@0.9"; 3]);
}

#[test]
fn an_sndlib_link_costs_its_setup_and_its_first_module() {
    assert_eq!([SNDLIB, SNDLIB_XML].map(costs), ["a-b 13, b-c 2"; 2]);
}

#[test]
fn tsplib_distances_are_rounded_as_tsplib_rounds_them() {
    let cases = [
        ("EUC_2D", "1-2 10, 1-3 21, 2-3 23"),
        ("CEIL_2D", "1-2 11, 1-3 21, 2-3 23"),
        ("ATT", "1-2 4, 1-3 7, 2-3 8"),
        ("GEO", "1-2 1132, 1-3 2320, 2-3 2570"),
    ];
    for (kind, expected) in cases {
        assert_eq!(costs(&TSPLIB.replace("EUC_2D", kind)), expected);
    }
    let layouts = [
        ("FULL_MATRIX", "0 5 6 7 5 0 8 9 6 8 0 4 7 9 4 0"),
        ("UPPER_ROW LOWER_COL", "5 6 7\n8 9 4"),
        ("LOWER_ROW UPPER_COL", "5 6 8 7 9 4"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 5 6 7 0 8 9 0 4 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 5 0 6 8 0 7 9 4 0"),
    ];
    for (layout, weights) in layouts
        .iter()
        .flat_map(|(names, weights)| names.split(' ').map(move |name| (name, weights)))
    {
        let text = format!(
            "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}"
        );
        assert_eq!(costs(&text), "1-2 5, 1-3 6, 1-4 7, 2-3 8, 2-4 9, 3-4 4");
    }
}

#[test]
fn sizes_and_nesting_past_the_limits_are_refused() {
    let texts = [
        TSPLIB.replace(": 3", ": 4000000000"),
        format!("graph {}", "[ a ".repeat(100_000)),
        format!("<graphml>{}", "<a b='/>'>".repeat(100_000)),
        (0..60_000).map(|link| format!("a{link} b{link} 1\n")).collect(),
    ];
    for text in texts {
        assert!(open(text, &uniform()).unwrap_err().contains("the limit of"));
    }
}

#[test]
fn what_is_written_reads_back_and_names_stay_text() {
    let names = ["=1+1", "#1", "<b>&\"x\", 'y'", "a;b\tc", "two\nlines", "source", "東京"];
    let links: Vec<_> = (0..8)
        .map(|link| {
            netrel_algorithms::Link::new(link % 7, (link + 1) % 7, link as f64 + 0.1, 0.9999999)
        })
        .collect();
    let mut topology = Topology::numbered(Network::new(7, links).unwrap());
    topology.nodes.iter_mut().zip(names).for_each(|(node, name)| node.name = name.into());
    let all = topology.all_links();
    let csv = write::edge_list(&topology, &all, Reliabilities::Written).unwrap();
    assert!(csv.contains("\"'=1+1\""));
    for text in [&csv, &write::graphml(&topology, &all)] {
        let back = open(text, &Options::default()).unwrap();
        assert_eq!(write::edge_list(&back, &all, Reliabilities::Written).unwrap(), csv);
    }
    let picture = write::svg(&topology, &all, "<caption>");
    let document = roxmltree::Document::parse(&picture).unwrap();
    assert!(names.iter().all(|name| document.descendants().any(|node| node.text() == Some(name))));
}

fn samples() -> [&'static str; 8] {
    [
        CLEAN,
        GML,
        GRAPHML,
        SNDLIB,
        SNDLIB_XML,
        TSPLIB,
        ",a,b,c\na,0,5,\nb,5,0,8\nc,,8,0",
        "node 2 3 4\n1 5 6 7\n2 8 9\n3 4",
    ]
}

/// A sample with pieces cut out, repeated, or replaced by bytes that mean something to a parser.
fn damaged_sample() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        prop::collection::vec(any::<u8>(), 0..3),
        prop::sample::select(vec![
            "", "\n", " ", ",", ";", "\t", "|", "\"", "[", "]", "(", ")", "<", ">", "#", "&#", "-",
            "0", "1e999", "é", ":", "{"
        ])
        .prop_map(Vec::from),
    ];
    let edits = prop::collection::vec((any::<prop::sample::Index>(), 0..12usize, piece), 1..5);
    (prop::sample::select(samples().to_vec()), edits).prop_map(|(sample, edits)| {
        let mut bytes = sample.as_bytes().to_vec();
        for (place, length, piece) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..(start + length).min(bytes.len()), piece);
        }
        bytes
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_bytes_give_a_network_or_a_located_error(
        bytes in prop_oneof![
            4 => damaged_sample(),
            2 => "([0-3a-]{0,2}[ ,\n]){0,24}".prop_map(String::into_bytes),
            1 => prop::collection::vec(any::<u8>(), 0..60),
        ],
        format in prop::option::weighted(0.3, prop::sample::select(<Format as clap::ValueEnum>::value_variants())),
    ) {
        match open(bytes, &Options { format, ..uniform() }) {
            Ok(topology) => prop_assert_eq!(topology.nodes.len(), topology.network.nodes()),
            Err(message) => prop_assert!(message.starts_with("f:") && message.len() > 10),
        }
    }
}
