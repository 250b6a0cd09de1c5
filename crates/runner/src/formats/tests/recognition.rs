//! Which format a file is in, and what is packed around it.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn gzip_may_be_around_any_format() {
    for text in [CLEAN, GML, GRAPHML, SNDLIB, TSPLIB] {
        assert_eq!(links(gzip(text), &uniform()), links(text, &uniform()));
    }
    let (start, rest) = CLEAN.split_at(50);
    assert_eq!(links([gzip(start), gzip(rest)].concat(), &uniform()), links(CLEAN, &uniform()));
    let packed = gzip(CLEAN);
    assert!(refusal(&packed[..packed.len() - 9], &uniform()).contains("damaged or cut short"));
}

#[test]
fn what_gzip_unpacks_to_has_the_limit_of_a_file() {
    let bomb = gzip([b'\n'; 1 << 20]).repeat(10_000);
    assert!(refusal(bomb, &uniform()).starts_with("f: what the file unpacks to is over the limit"));
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let cases = [
        ("c roads\np sp 3 2\na 1 2 5\na 2 3 6", "DIMACS"),
        ("33D32945 STP File, STP Format Version 1.0\nSECTION Comment", "SteinLib"),
        ("SECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\nE 2 3 6\nEND", "SteinLib"),
        ("c a grid\np g\nT 1 3\ne 1 2 0.5\ne 2 3 0.5", "RelNet"),
        ("/* by\nhand */ // more\nstrict digraph \"a b\"\n{ a -> b }", "DOT"),
        ("graph { graph [ rankdir = LR ] node [ shape = box ] a -- b }", "DOT"),
        ("% a case\nfunction mpc = case5\nmpc.branch = [\n1 2 0.1 0.2;\n];", "MATPOWER"),
        ("[TITLE]\n\n[JUNCTIONS]\n;ID Elev\n1 10\n[PIPES]\n1 1 2 100", "EPANET"),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 5\n3 2 6", "Matrix Market"),
        ("% a net\n*Vertices 3\n*Edges\n1 2", "Pajek"),
        ("1 Ash\n2 Elm\n#\n1 2", "Trivial Graph Format"),
        ("<gexf/>", "GEXF"),
        ("BZh91AY&SY", "bzip2"),
    ];
    for (text, name) in cases {
        assert!(refusal(text, &uniform()).contains(name), "{text}");
    }
}

#[test]
fn a_name_does_not_pass_for_the_mark_of_a_format() {
    for name in ["Graph [A]", "graph [ node [ ]", "SECTION Graph ", "EDGE_WEIGHT_TYPE: x"] {
        let text = format!("source,target,cost\n{name},q,2\nq,z,3\n");
        assert_eq!(costs(&text), format!("{}-q 2, q-z 3", name.trim()));
    }
    assert_eq!(costs("from,to,cost\nGraph [A],q,2"), "Graph [A]-q 2");
    assert_eq!(costs("graph b {'weight': 2}\nb c {'weight': 3}"), "graph-b 2, b-c 3");
    assert!(
        costs(&format!("from,to,cost\n{}Mustard,b,1", "a".repeat(243))).ends_with("ustard-b 1")
    );
    assert_eq!(costs("p q 5 1\nq r 6 1"), "p-q 5, q-r 6");
}

#[test]
fn xml_may_have_namespace_prefixes() {
    let text = r#"<g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns"><g:graph>
        <g:node id="a"/><g:node id="b"/><g:edge source="a" target="b"/></g:graph></g:graphml>"#;
    assert_eq!(ends(text, &uniform()), "a-b");
}
