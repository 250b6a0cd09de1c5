//! Node-link JSON and GeoJSON.

use super::*;

#[test]
fn node_link_json_is_read_as_each_program_writes_it() {
    let by_distance = Options { distance_costs: true, ..Options::default() };
    assert_eq!(links(NODE_LINK, &Options::default()), "1-b 7@0.95");
    assert_eq!(links(NODE_LINK.replace("links", "edges"), &by_distance), "1-b 5@0.95");
    assert_eq!(open(NODE_LINK, &by_distance).unwrap().nodes[0].title(), "Köln [1]");
    for (text, expected) in [
        (r#"{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1.0, "target": 2.0}]}"#, "1-2"),
        (
            r#"{"nodes": [{"id": 7, "name": "a"}, {"id": 8, "name": "b"}], "links": [{"source": "b", "target": "a"}]}"#,
            "a-b",
        ),
        (r#"[{"from": "a", "to": "b"}]"#, "a-b"),
        (
            r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "b", "target": "a"}]}"#,
            "a-b",
        ),
        (
            r#"{"nodes": [{"id": "a", "group": 1}, {"id": "b", "group": 0}], "links": [{"source": 0, "target": 1}]}"#,
            "0-1",
        ),
        (
            r#"{"nodes": [{"id": [0, 0]}, {"id": [0,1]}], "links": [{"source": [0,0], "target": [0, 1]}]}"#,
            "[0,0]-[0,1]",
        ),
        (r#"{"elements": {"edges": [{"data": {"source": "a", "target": "b"}}]}}"#, "a-b"),
    ] {
        assert_eq!(ends(text, &uniform()), expected, "{text}");
    }
}

#[test]
fn node_link_json_says_whether_a_reverse_is_a_second_link() {
    let with = |about: &str| {
        let links =
            r#"{"source": 1, "target": 2}, {"source": 2, "target": 1}, {"source": 2, "target": 3}"#;
        format!(r#"{{{about} "links": [{links}]}}"#)
    };
    assert_eq!(ends(with(r#""directed": true,"#), &uniform()), "1-2, 2-3");
    assert_eq!(
        ends(with(r#""directed": false, "multigraph": true,"#), &uniform()),
        "1-2, 1-2, 2-3"
    );
    assert!(warnings(with(""), &uniform()).contains("--both-directions"));
}

#[test]
fn a_fault_in_json_has_its_line() {
    for (from, to, expected) in [
        (r#""target": "b""#, r#""target": "c""#, "f:3: a link ends at `c`, which is not among"),
        ("0.95", "95", "f:3: the reliability is `95`"),
        ("[0, 0]", "[0, 0", "f:2: the JSON is not well formed"),
        (r#""id": "b""#, r#""id": 1"#, "f:2: node `1` is declared twice"),
        (r#""graph""#, r#""edges""#, "f:1: there are both `links` and `edges`"),
    ] {
        let refusal = refusal(NODE_LINK.replace(from, to), &Options::default());
        assert!(refusal.starts_with(expected), "{refusal}");
    }
}

#[test]
fn lines_meet_at_their_ends_and_cost_their_length() {
    assert_eq!(costs(GEOJSON), "a-b 70, b-(60 80) 50");
    let in_parts = GEOJSON.replace(
        r#""LineString", "coordinates": [[0, 0], [30, 0], [30, 40]]"#,
        r#""MultiLineString", "coordinates": [[[0, 0], [30, 0]], [[30, 0], [30, 40]]]"#,
    );
    assert_eq!(costs(&in_parts), "a-b 70, b-(60 80) 50");
    assert!(refusal(in_parts.replace("[[30, 0]", "[[31, 0]"), &uniform()).contains("do not join"));
    assert!(refusal(GEOJSON.replace("Point", "Polygon"), &uniform()).contains("neither a node"));
    // Seventy degrees along the equator and a meridian.
    assert!(costs(&GEOJSON.replace(r#""crs": null,"#, "")).starts_with("a-b 7783.656,"));
}

#[test]
fn an_end_that_nearly_meets_a_node_needs_a_flag() {
    let text = GEOJSON.replace("[[30, 40], [60", "[[30, 40.5], [60");
    let snapping = |snap| ends(&text, &Options { snap: Some(snap), ..uniform() });
    assert!(
        refusal(&text, &uniform())
            .starts_with("f:5: a line's end at 30, 40.5 is 0.500 from another")
    );
    assert_eq!(snapping(1.0), "a-b, b-(60 80)");
    assert_eq!(snapping(0.0), "a-b, (30 40.5)-(60 80)");
}

#[test]
fn a_line_that_meets_another_on_its_way_needs_a_flag_and_may_be_split() {
    let text = GEOJSON
        .replace("[[30, 40], [60, 80]]", "[[30, 0], [60, 0]]")
        .replace("{},", r#"{"cost": 14, "reliability": 0.0078125},"#)
        .replace(r#""properties": null"#, r#""properties": {"cost": 1, "reliability": 1}"#);
    let options = |split| Options { split_lines: Some(split), ..Options::default() };
    assert!(refusal(&text, &uniform()).starts_with("f:4: this line meets a point or another line"));
    assert_eq!(links(&text, &options(false)), "a-b 14@0.0078125, (30 0)-(60 0) 1@1");
    let pieces = open(&text, &options(true)).unwrap().network;
    for (link, (cost, reliability)) in pieces.links().iter().zip([(6.0, 0.125), (8.0, 0.0625)]) {
        assert!((link.cost - cost).abs() + (link.reliability - reliability).abs() < 1e-12);
    }
    assert_eq!(ends(&text, &options(true)), "a-(30 0), b-(30 0), (30 0)-(60 0)");
}

#[test]
fn lines_that_name_their_ends_need_not_meet_them() {
    let naming = |first: &str, second: &str| {
        let text = GEOJSON.replace("{},", &format!("{{{first}}},"));
        text.replace(r#""properties": null"#, &format!(r#""properties": {{{second}}}"#))
    };
    let named = naming(r#""from": "a", "to": "b""#, r#""from": "a", "to": "b""#);
    assert_eq!(costs(&named), "a-b 70, a-b 50");
    let dated = naming(r#""start": "May", "end": "June""#, r#""start": "June", "end": "July""#);
    assert_eq!(costs(&dated), "a-b 70, b-(60 80) 50");
}

fn lines(lines: &[(&str, &str)]) -> String {
    let feature = |(properties, path): &(&str, &str)| {
        let geometry = format!(r#"{{"type": "LineString", "coordinates": {path}}}"#);
        format!(r#"{{"properties": {{{properties}}}, "geometry": {geometry}}}"#)
    };
    format!(r#"{{"features": [{}]}}"#, lines.iter().map(feature).collect::<Vec<_>>().join(","))
}

#[test]
fn a_line_back_is_a_second_direction_only_along_the_same_route() {
    let with = |back| ends(lines(&[("", "[[0,0],[1,1],[2,0]]"), ("", back)]), &uniform());
    assert_eq!(with("[[2,0],[1,-1],[0,0]]"), "(0 0)-(2 0), (0 0)-(2 0)");
    assert_eq!(with("[[2,0],[1,1],[0,0]]"), "(0 0)-(2 0)");
}

#[test]
fn names_that_the_map_contradicts_need_a_flag() {
    let with = |path| {
        lines(&[(r#""u": "a", "v": "b""#, "[[0,0],[1,0]]"), (r#""u": "b", "v": "c""#, path)])
    };
    assert_eq!(ends(with("[[2,0],[1,0]]"), &uniform()), "a-b, b-c");
    assert!(refusal(with("[[2,0],[3,0]]"), &uniform()).contains("end at `b` do not meet"));
    let by_name = Options { source_column: Some("u".into()), ..uniform() };
    assert_eq!(ends(with("[[2,0],[3,0]]"), &by_name), "a-b, b-c");
}

#[test]
fn a_line_may_end_on_another_between_two_vertices_or_nearly_so() {
    let with = |spur| lines(&[("", "[[0,0],[2,0]]"), ("", spur)]);
    let splitting = |snap| Options { split_lines: Some(true), snap, ..uniform() };
    assert!(refusal(with("[[1,1],[1,0]]"), &uniform()).contains("--split-lines"));
    let pieces = "(0 0)-(1 0) 111.195@0.9, (2 0)-(1 0) 111.195@0.9, (1 1)-(1 0) 111.195@0.9";
    assert_eq!(links(with("[[1,1],[1,0]]"), &splitting(None)), pieces);
    let short = with("[[1,1],[1,0.0001]]");
    assert!(refusal(&short, &uniform()).contains("is 11.120 m from a line; say --snap"));
    assert_eq!(open(short, &splitting(Some(12.0))).unwrap().network.links().len(), 3);
}

#[test]
fn two_junctions_that_nearly_meet_need_a_flag() {
    let paths = ["[[0,0],[1,0]]", "[[0,0],[0,-1]]", "[[0,1e-5],[-1,0]]", "[[0,1e-5],[0,1]]"];
    assert!(refusal(lines(&paths.map(|it| ("", it))), &uniform()).contains("1.112 m from another"));
}

#[test]
fn a_link_without_geometry_is_a_link_and_a_group_is_no_node() {
    let feature = |ends| format!(r#"{{"id": "5", "properties": {ends}, "geometry": null}}"#);
    let features = [r#"{"from": "a", "to": "b"}"#, r#"{"from": "b", "to": "c"}"#].map(feature);
    assert_eq!(
        ends(format!(r#"{{"features": [{}]}}"#, features.join(",")), &uniform()),
        "a-b, b-c"
    );
    let grouped = NODE_LINK.replace(r#"{"id": "b""#, r#"{"id": "g"}, {"parent": "g", "id": "b""#);
    assert_eq!(open(grouped, &uniform()).unwrap().nodes.len(), 2);
}
