//! What is refused, and how.

use proptest::prelude::*;

use super::*;
use crate::choice::Choice;

#[test]
fn a_refusal_gives_the_line_the_value_and_the_remedy() {
    let cases = [
        (CLEAN.replace("1300", "n/a"), "f:3: the cost is `n/a`; it must be a plain number"),
        (CLEAN.replace("1300", "-4"), "f:3: the cost is `-4`; it must be from 0"),
        (CLEAN.replace("1300", "NaN"), "f:3: the link `Bonn` to `Bad Ems` has no cost"),
        (CLEAN.replace("1300", ""), "f:3: the link `Bonn` to `Bad Ems` has no cost"),
        (
            CLEAN.replace("0.95", "95"),
            "f:4: the reliability is `95`; it must be from 0 to 1; for a percentage write 95%",
        ),
        (
            CLEAN.replace("0.95", ""),
            "f:4: the link `Bad Ems` to `Köln` has no reliability; give it one, or use \
             --default-reliability",
        ),
        (CLEAN.replace("12.5", "12,5"), "f:2: the row has 5 cells"),
        (
            format!("{CLEAN}Mainz,,1319.5,\n"),
            "f:5: the row `Mainz,,1319.5` lacks a node in column 2",
        ),
        (
            CLEAN.replace("cost,", "price,").replace('\n', ",weight\n"),
            "f:1: `price`, `weight` could each be the cost; choose with --cost-column",
        ),
        (
            CLEAN.replace("cost,", "fee,"),
            "f: the links have no costs, and their lengths need coordinates, which no node has; \
             give x and y, or latitude and longitude, or choose the costs with --cost-column from \
             `fee`",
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
            "f:1: with no header, column 3 may hold costs or reliabilities; say \
             --reliability-column 3",
        ),
        ("x y\na b\nb c".into(), "f:1: `x y` may be a header or a link; say --header"),
        (
            "a b 1 1\nb a 2 1".into(),
            "f:2: every link stands in both directions, but the two directions of `a` to `b` \
             differ; say --both-directions",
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
        (
            "New York Boston {}\nBoston Albany {}".into(),
            "f:2: `Boston Albany {}` is not as long as the first row",
        ),
        (
            "1 2 3 4\n2 1 3\n3 1 2 4\n4 1 3".into(),
            "f:1: `1 2 3 4` seems to start a list of each node's neighbours",
        ),
        ("p edge 3 3\ne 1 2\ne 2 3\ne 1 3".into(), "f: this looks like DIMACS"),
        ("0 5 7 8\n5 0 6 9\n7 6 0 4".into(), "f: these 3 rows do not make a matrix"),
        ("name,x,y\nA,0,0\nB,3,4".into(), "f:1: the file lists nodes and no links; --all-pairs"),
        ("{\"nodes\": []}".into(), "f: the JSON has no `links` or `edges`"),
        (" \n".into(), "f: the file is empty"),
        ("source,target,cost\n".into(), "f: the file has no links"),
        ("PK\x03\x04".into(), "f: the workbook cannot be opened"),
        (
            GML.replace("target 4 fee 2", "target 9"),
            "f:7: a link ends at `9`, which is not among the nodes",
        ),
        (
            GML.replace("Latitude 90", "Latitude 202"),
            "f: `twin [4]` has longitude 0 and latitude 202",
        ),
        (GML.replace("id 4", "id 3"), "f:5: node `3` is declared twice"),
        (
            GML.replace("Longitude 90", ""),
            "f: the links have no costs, and their lengths need coordinates, which these nodes \
             lack: `twin [3]`",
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
fn sizes_and_nesting_past_the_limits_are_refused() {
    let texts = [
        TSPLIB.replace(": 3", ": 4000000000"),
        format!("graph [ node {}", "[ a ".repeat(100_000)),
        format!(r#"{{"links": {}"#, "[".repeat(100_000)),
        format!("[[{}]]", "0,".repeat(8_000_001)),
        format!("<graphml>{}", "<a b='/>'>".repeat(100_000)),
        (0..60_000).map(|link| format!("a{link} b{link} 1\n")).collect(),
    ];
    for text in texts {
        assert!(open(text, &uniform()).unwrap_err().contains("the limit of"));
    }
}

fn samples() -> [&'static str; 10] {
    [
        CLEAN,
        GML,
        GRAPHML,
        SNDLIB,
        SNDLIB_XML,
        TSPLIB,
        NODE_LINK,
        GEOJSON,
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
    #![proptest_config(seeded(6000))]

    #[test]
    fn any_bytes_give_a_network_or_a_located_error(
        bytes in prop_oneof![
            4 => damaged_sample(),
            2 => "([0-3a-]{0,2}[ ,\n]){0,24}".prop_map(String::into_bytes),
            1 => prop::collection::vec(any::<u8>(), 0..60),
        ],
        format in prop::option::weighted(0.3, prop::sample::select(Format::named())),
    ) {
        let format = format.map(|(_, format)| format);
        match open(bytes, &Options { format, ..uniform() }) {
            Ok(instance) => prop_assert_eq!(instance.nodes.len(), instance.network.nodes()),
            Err(message) => prop_assert!(message.starts_with("f:") && message.len() > 10),
        }
    }
}
