//! What is written holds the input's own data, and reads back with no flag.

use itertools::Itertools;
use netrel_algorithms::Rng;
use serde_json::{Value, json};

use super::*;
use crate::formats::write::Export;
use crate::instance::Attributes;
use crate::instance::route::Position;

/// Each of these means something to a reader or to a writer.
const AWKWARD_NAMES: &str = "id,ID,key,source,target,Source,source_id,from,to,u,v,cost,Cost (EUR),weight,length,\
    reliability,Reliability (%),unavailability,r,built,existing,type,directed,geometry,label,name,x,lat,data,\
    input_cost,source_label,=sum,a;b,,parent,mtbf,mttr";
const AWKWARD_VALUES: [&str; 10] =
    ["1", "0.25", "007", "yes", "true", "directed", "=1+1", "a;b|c\t\"d\"", "<b>\n#", "東京"];

fn pick<T: Copy>(all: &[T], rng: &mut Rng) -> T {
    all[(rng.unit() * all.len() as f64) as usize]
}

/// A ring with a link doubled in reverse, whose nodes and links have awkward columns.
fn awkward_instance(rng: &mut Rng) -> Instance {
    let names = AWKWARD_NAMES.split(',').collect_vec();
    let mut attributes = |names: &[&str]| {
        let columns = [0; 4].map(|_| pick(names, rng)).into_iter().unique().collect_vec();
        [0; 4].map(|_| {
            let attribute = |name| json!({ "name": name, "value": pick(&AWKWARD_VALUES, rng) });
            columns.iter().map(attribute).collect::<Value>()
        })
    };
    // An input could not have had other values than numbers for a coordinate.
    let of_nodes =
        attributes(&names.iter().copied().filter(|it| !["x", "lat"].contains(it)).collect_vec());
    let of_links = attributes(&names);
    let is_placed = rng.unit() < 0.7;
    let node = |(at, attributes): (usize, &Value)| {
        let position = is_placed.then_some([175.0 * at as f64 - 175.0, at as f64]);
        json!({ "name": format!("n{at}"), "position": position, "attributes": attributes })
    };
    let link = |(ends, attributes): ([usize; 2], &Value)| {
        let built = ends[0] == 2 && is_placed;
        json!({ "ends": ends, "cost": 2.5, "reliability": 0.9, "built": built, "attributes": attributes })
    };
    let ends = [[0, 1], [1, 0], [1, 2], [2, 0]];
    let stored = json!({
        "netrel_instance": 1,
        "coordinates": if rng.unit() < 0.5 { "degrees" } else { "plane" },
        "units": {},
        "nodes": of_nodes[..3].iter().enumerate().map(node).collect::<Value>(),
        "links": ends.into_iter().zip(&of_links).map(link).collect::<Value>(),
        "node_reliabilities": [],
        "risk_groups": [],
    });
    open(stored.to_string(), &Options::default()).unwrap()
}

#[test]
fn no_column_is_lost_or_misleads_the_reader_whatever_it_is_called() {
    let mut rng = Rng::new(27);
    for _ in 0..300 {
        let instance = awkward_instance(&mut rng);
        let all = instance.all_links();
        let table = Export::new(&instance, &all).edge_list().unwrap();
        for text in graph_files(&instance, &all).into_iter().chain([table.clone()]) {
            let back =
                open(&text, &Options::default()).unwrap_or_else(|cause| panic!("{cause}\n{text}"));
            assert_eq!(back.network.links().len(), all.len(), "{text}");
            let figures = |it: &Instance, link: usize| {
                let link = it.network.links()[link];
                (
                    link.ends
                        .map(|end| it.nodes[end].name.clone())
                        .into_iter()
                        .sorted()
                        .collect_vec(),
                    link.cost,
                    link.reliability,
                    link.built,
                )
            };
            let holds = |kept: &Attributes, given: &Attributes| {
                given.iter().all(|(name, value)| {
                    kept.iter().any(|it| it.0.ends_with(name) && it.1 == value)
                })
            };
            for &link in &all {
                assert_eq!(figures(&back, link), figures(&instance, link), "{text}");
                let mut given = instance.link_attributes(link).unwrap().clone();
                // A built mark that only repeats netrel's is left out.
                given.0.retain(|it| &*it.name != "built" || &*it.value != "true");
                assert!(holds(back.link_attributes(link).unwrap(), &given), "{given:?}\n{text}");
            }
            for (kept, given) in back.nodes.iter().zip(&instance.nodes).filter(|_| text != table) {
                assert!(holds(&kept.attributes, &given.attributes), "{given:?}\n{text}");
            }
        }
    }
}

const ROUTES: &str = r#"{"type": "FeatureCollection",
 "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}, "features": [
 {"properties": {"name": "a", "code": "12", "tags": {"k": [1, "x y"]}}, "geometry": {"type": "Point", "coordinates": [1000, 0]}},
 {"properties": {"name": "b"}, "geometry": {"type": "Point", "coordinates": [1030, 40]}},
 {"properties": {"name": "c"}, "geometry": {"type": "Point", "coordinates": [1030, 10]}},
 {"id": 7, "properties": {"cost_unit": "m", "kv": 400, "source": "survey", "lit": true},
  "geometry": {"type": "LineString", "coordinates": [[1030, 40], [1030, 0], [1030, 0], [1000, 0]]}}
]}"#;

fn routes(instance: &Instance) -> Vec<Vec<Position>> {
    instance.all_links().into_iter().map(|link| instance.route(link).unwrap().to_vec()).collect()
}

#[test]
fn routes_types_and_the_coordinate_system_come_back_in_every_file() {
    let instance = open(ROUTES, &Options { split_lines: Some(false), ..uniform() }).unwrap();
    let drawn = [[1030.0, 40.0], [1030.0, 0.0], [1030.0, 0.0], [1000.0, 0.0]];
    let table =
        open(Export::new(&instance, &[0]).edge_list().unwrap(), &Options::default()).unwrap();
    assert_eq!((routes(&table), table.nodes[0].position), (vec![drawn.into()], Some(drawn[0])));
    assert!(
        Export::new(&table, &[0]).geojson().contains(r#"{"name":"urn:ogc:def:crs:EPSG::25832"}"#)
    );
    for text in graph_files(&instance, &[0]).into_iter().chain([instance.to_json()]) {
        let back = open(text, &Options::default()).unwrap();
        assert_eq!(routes(&back), [drawn]);
        let map: Value = serde_json::from_str(&Export::new(&back, &[0]).geojson()).unwrap();
        assert_eq!(map["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::25832");
        let [point, line] = [0, 3].map(|at| &map["features"][at]["properties"]);
        assert_eq!((&point["name"], &point["code"]), (&json!("a"), &json!("12")));
        let expected = json!({
            "source": "b", "target": "a", "cost": 70.0, "reliability": 0.9, "built": false,
            "cost_unit": "m", "kv": 400, "input_source": "survey", "lit": true, "id": "7",
        });
        assert_eq!(line, &expected);
    }
    assert!(Export::new(&instance, &[0]).geojson().contains(r#""tags":{"k": [1, "x y"]}"#));
}

#[test]
fn each_piece_of_a_line_that_is_split_keeps_its_own_stretch() {
    let instance = open(ROUTES, &Options { split_lines: Some(true), ..uniform() }).unwrap();
    let pieces =
        [vec![[1030.0, 40.0], [1030.0, 10.0]], vec![[1030.0, 10.0], [1030.0, 0.0], [1000.0, 0.0]]];
    assert_eq!(routes(&instance), pieces);
}

#[test]
fn a_coordinate_system_is_not_claimed_for_coordinates_that_were_read_as_another_kind() {
    let small = ROUTES.replace("10", "");
    let small = small.replace("[00,", "[0,").replace("[30, ]", "[30, 10]");
    let options =
        Options { coordinates: Some(Geometry::Globe), split_lines: Some(false), ..uniform() };
    assert!(!Export::new(&open(small, &options).unwrap(), &[0]).geojson().contains("crs"));
}

#[test]
fn text_that_does_not_run_between_its_nodes_is_no_route() {
    let graph = |line: &str| {
        let nodes = r#"[{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 9, "y": 0}]"#;
        let text = format!(
            r#"{{"nodes": {nodes}, "links": [{{"source": "a", "target": "b", "geometry": "{line}"}}]}}"#
        );
        open(text, &uniform()).unwrap()
    };
    let drawn = graph("LINESTRING (9 0, 5 5, 0 0)");
    assert_eq!((routes(&drawn)[0].len(), drawn.network.links()[0].cost), (3, 9.0));
    let by_distance = Options { distance_costs: true, ..uniform() };
    assert_eq!(open(drawn.to_json(), &by_distance).unwrap().network.links()[0].cost, 9.0);
    assert!(graph("LINESTRING (9 0, 5 5, 2 0)").warnings()[0].contains("does not run between"));
    for other in [
        "LINESTRING (900 0, 500 500, 0 0)",
        "LINESTRING (0 0)",
        "POINT (0 0)",
        "LINESTRING (0 0, 1e308 0, 9 0)",
    ] {
        let instance = graph(other);
        assert!(
            instance.route(0).is_none() && Export::new(&instance, &[0]).node_link().contains(other)
        );
    }
}

#[test]
fn a_table_places_its_nodes_at_the_ends_of_its_lines_whichever_way_they_are_drawn() {
    let rows = [
        ("a,b", "500 0, 0 0"),
        ("b,c", "500 0, 500 300"),
        ("d,b", "500 0, 900 0"),
        ("a,b", "0 0, 9 9, 500 0"),
    ];
    let rows = rows.map(|(ends, line)| format!("{ends},1,\"LINESTRING ({line})\"\n")).concat();
    let instance = open(format!("source,target,cost,geometry\n{rows}"), &uniform()).unwrap();
    let places = instance.nodes.iter().filter_map(|node| node.position).collect_vec();
    assert_eq!(places, [[0.0, 0.0], [500.0, 0.0], [500.0, 300.0], [900.0, 0.0]]);
    assert_eq!((routes(&instance).len(), instance.warnings()), (4, Vec::new()));
}

#[test]
fn columns_stay_with_their_ends_unless_the_file_would_pass_for_a_list_of_arcs() {
    let parallel = Options { both_directions: Some(BothDirections::Parallel), ..uniform() };
    for (further, second) in [("b,c,1,5\n", "b,a,1,0.9,7"), ("", "a,b,1,0.9,7")] {
        let instance =
            open(format!("source,target,cost,from_port\na,b,1,1\nb,a,1,7\n{further}"), &parallel)
                .unwrap();
        let table = Export::new(&instance, &instance.all_links()).edge_list().unwrap();
        assert_eq!(table.lines().nth(2), Some(second));
        assert_eq!(
            open(table, &uniform()).unwrap().network.links().len(),
            instance.network.links().len()
        );
    }
}

#[test]
fn a_name_that_repeats_keeps_each_of_its_values() {
    let instance =
        open(GML.replace("id 3", r#"id 3 service "a" service "b""#), &uniform()).unwrap();
    assert_eq!(
        instance.nodes[1].attributes.iter().collect_vec(),
        [("service", "a"), ("service (2)", "b")]
    );
}
