//! GML, GraphML and SNDlib, and writing.

use super::*;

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
fn an_sndlib_link_with_pre_installed_capacity_is_built_unless_that_is_ignored() {
    let afresh = Options { ignore_built: true, ..uniform() };
    for text in [
        SNDLIB.replace("( a b ) 0.00 0.00", "( a b ) 40.00 77.00"),
        SNDLIB_XML.replace("<cost>77", "<capacity>40</capacity><cost>77"),
    ] {
        assert_eq!(costs(&text), "a-b 77 built, b-c 2");
        assert_eq!(links(text, &afresh), "a-b 13@0.9, b-c 2@0.9");
    }
    assert_eq!(links("from,to,cost,built\na,b,1,yes", &afresh), "a-b 1@0.9");
}

#[test]
fn an_sndlib_node_may_be_followed_by_empty_lists_and_no_link_is_passed_over() {
    assert_eq!(costs(&SNDLIB.replace("50.7 )", "50.7 ) () ()")), "a-b 13, b-c 2");
    assert!(refusal(SNDLIB.replace("LINKS (\n", "LINKS ("), &uniform()).contains("a new line"));
    assert!(refusal(SNDLIB.replace("LINKS", "Links"), &uniform()).contains("has no links"));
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
