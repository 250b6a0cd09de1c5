//! Links that stand in both directions.

use itertools::Itertools;
use proptest::prelude::*;

use super::*;

fn saying(both_directions: BothDirections) -> Options {
    Options { both_directions: Some(both_directions), ..uniform() }
}

fn graphml(default: &str, edges: &[(usize, usize, &str)]) -> String {
    let nodes = (0..4).map(|id| format!(r#"<node id="{id}"/>"#)).join("");
    let edge = |(source, target, more): &(_, _, _)| {
        format!(r#"<edge source="{source}" target="{target}" {more}/>"#)
    };
    let edges = edges.iter().map(edge).join("");
    format!(r#"<graphml><graph edgedefault="{default}">{nodes}{edges}</graph></graphml>"#)
}

#[test]
fn a_list_with_every_link_in_both_directions_is_merged_and_it_says_so() {
    let both = "a b 1\nb a 1\nb c 2\nc b 2.0000000000001";
    assert_eq!(costs(both), "a-b 1, b-c 2");
    assert!(open(both, &uniform()).unwrap().notes[1].contains("every link stands in both"));
    assert_eq!(costs(&SNDLIB.replace("L2 ( b c )", "L2 ( b a )")), "a-b 13");
}

#[test]
fn a_list_with_some_links_in_reverse_gets_a_warning_unless_they_differ() {
    let streets = "a b 1\nb a 1\nb c 2";
    assert_eq!(ends(streets, &uniform()), "a-b, a-b, b-c");
    assert!(warnings(streets, &uniform()).starts_with(
        "f:2: 1 link stands in both directions, such as `a` to `b`, and others in one, so they"
    ));
    assert_eq!(ends(streets, &saying(BothDirections::Merge)), "a-b, b-c");
    assert_eq!(ends(streets, &saying(BothDirections::Parallel)), "a-b, a-b, b-c");
    assert_eq!(ends("a b 1\nb a 3\nb c 2", &uniform()), "a-b, a-b, b-c");
    let uneven = "a b 1\nb a 2\nb c 3\nc b 4\nc a 5";
    assert!(warnings(uneven, &uniform()).contains("2 links stand in both directions"));
    assert_eq!(ends("a b\nb a\na b\na b\nb a\nb c", &uniform()).matches("a-b").count(), 5);
    let gephi = "Source,Target,Type\na,b,Directed\nb,a,Directed\nb,c,Directed";
    assert_eq!(ends(gephi, &uniform()), "a-b, b-c");
}

#[test]
fn arcs_pair_up_by_their_values() {
    let arcs = [(1, 2, 5), (1, 2, 7), (2, 1, 7), (2, 3, 4)]
        .map(|(from, to, cost)| format!("edge [ source {from} target {to} cost {cost} ]"));
    let nodes = "node [ id 1 ] node [ id 2 ] node [ id 3 ]";
    let gml = format!("graph [ {nodes} {} directed 1 ]", arcs.concat());
    assert_eq!(costs(&gml), "1-2 5, 1-2 7, 2-3 4");
}

#[test]
fn an_edge_overrides_its_graph_and_a_flag_overrides_both() {
    let pair = |default, more| graphml(default, &[(0, 1, more), (1, 0, more)]);
    assert_eq!(ends(pair("undirected", r#"directed="true""#), &uniform()), "0-1");
    assert_eq!(ends(pair("directed", r#"directed="false""#), &uniform()), "0-1, 0-1");
    assert_eq!(ends(pair("undirected", ""), &saying(BothDirections::Merge)), "0-1");
    assert_eq!(ends(pair("directed", ""), &saying(BothDirections::Parallel)), "0-1, 0-1");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn two_nodes_have_as_many_links_as_arcs_in_their_busier_direction(
        arcs in prop::collection::vec((0..4usize, 0..4usize, Just("")), 0..14),
    ) {
        let read = ends(graphml("directed", &arcs), &uniform());
        let count = |from, to| arcs.iter().filter(|arc| (arc.0, arc.1) == (from, to)).count();
        for [one, other] in (0..4).array_combinations() {
            let links = read.matches(&format!("{one}-{other}")).count();
            prop_assert_eq!(links, count(one, other).max(count(other, one)));
        }
    }
}

#[test]
fn two_directions_of_different_lengths_are_not_merged_in_silence() {
    let options =
        Options { km_per_cut: Some(450.0), repair_hours: Some(24.0), ..Options::default() };
    let text = "u,v,cost,km\na,b,1,10\nb,a,1,90\nb,c,1,5\nc,b,1,5";
    assert!(refusal(text, &options).contains("the two directions of `a` to `b` differ"));
}
