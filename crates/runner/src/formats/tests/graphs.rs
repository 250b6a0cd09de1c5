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
fn gml_strings_may_hold_named_entities() {
    let text = GML.replace("AT&T [a] #1 &#252;", "M&uuml;nchen &#XFC; &amp;lt; &nothing;");
    let label = open(text, &uniform()).unwrap().nodes.remove(0).label;
    assert_eq!(label.as_deref(), Some("München ü &lt; &nothing;"));
}

#[test]
fn attributes_that_differ_only_in_case_are_kept_apart() {
    let text = "graph [ node [ ID 8 id 1 ] node [ id 2 ] \
                edge [ Source atlas source 1 target 2 c 5 C 100 ] ]";
    let by = |name: &str| links(text, &Options { cost_column: Some(name.into()), ..uniform() });
    assert_eq!(["c", "C"].map(by), ["1-2 5@0.9", "1-2 100@0.9"]);
    assert!(refusal(text, &uniform()).contains("`c`, `C` could each be the cost"));
}

#[test]
fn nested_graphs_give_their_nodes_and_edges_and_a_group_is_no_node() {
    let nested = |more: &str| {
        format!(
            r#"<graphml><graph><node id="a"><graph/></node>
               <node id="group"><graph><node id="b"/></graph></node>
               <edge source="a" target="b"><graph><node id="c"/><edge source="c" target="a"/></graph>
               </edge>{more}</graph></graphml>"#
        )
    };
    assert_eq!(ends(nested(""), &uniform()), "a-b, a-c");
    let cases = [
        (nested(r#"<edge source="a" target="group"/>"#), "`group`, which is a group"),
        (nested("<locator/>"), "in another file"),
        (GML.replace("id 7", "id 7 isGroup 1"), "`7`, which is a group"),
        (GML.replace("id 7", "id 7 graph [ node [ id 9 ] ]"), "not directly in the graph"),
        (format!("{GML} edge [ source 3 target 4 ]"), "not directly in the graph"),
        (GML.replace("fee 5", "cost 5 cost 6"), "the cost is `5; 6`"),
    ];
    for (text, cause) in cases {
        assert!(refusal(text, &uniform()).contains(cause), "{cause}");
    }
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
    let mut instance = Instance::from(Network::new(7, links).unwrap());
    instance.nodes.iter_mut().zip(names).for_each(|(node, name)| node.name = name.into());
    let all = instance.all_links();
    let csv = write::edge_list(&instance).unwrap();
    assert!(csv.contains("\"'=1+1\""));
    for text in graph_files(&instance, &all).iter().chain([&csv]) {
        assert_eq!(write::edge_list(&open(text, &Options::default()).unwrap()).unwrap(), csv);
    }
    let marks = crate::render::MapMarks { critical: all[..1].to_vec(), ..Default::default() };
    let picture = crate::render::Map::new(&instance, &all).svg(&all, &marks, &["<caption>"]);
    let document = roxmltree::Document::parse(&picture).unwrap();
    assert!(names.iter().all(|name| document.descendants().any(|node| node.text() == Some(name))));
}
