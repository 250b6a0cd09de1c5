//! Risk groups that name one link, a node or a circle.

use std::fs;

use itertools::Itertools;
use runner::formats::{Options, Purpose, read};

use super::{Desk, in_repository};

/// A square, with one side doubled.
fn desk() -> Desk {
    let desk = Desk::new();
    let links = "L1,a,b\nL2,a,b\nL3,b,c\nL4,c,d\nL5,d,a\n";
    desk.write("net.csv", &format!("id,source,target\n{links}"));
    desk.write("nodes.csv", "name,x,y\na,0,0\nb,10,0\nc,10,10\nd,0,10\n");
    desk
}

const READING: &str =
    "net.csv --node-file nodes.csv --link-reliability 0.9 --risk-groups groups.csv";
const HEADER: &str = "group,reliability,source,target,link,node,x,y,radius";

fn assert_unreliability(desk: &Desk, flags: &str, expected: f64) {
    let found = desk.json(&format!("reliability {READING} {flags}"))["unreliability"].clone();
    assert!((found.as_f64().unwrap() - expected).abs() < 1e-12, "{found} is not {expected}");
}

#[test]
fn a_row_takes_down_one_link_a_node_or_what_a_circle_touches() {
    let (desk, around) = (desk(), 1.0 - 0.729);
    let whole = 0.01 * around;
    for (member, when_down) in [
        (",,L2,,,,", 0.1 * around),
        (",,,c,,,", 0.01),
        (",,,a,,,", 1.0),
        (",,,,5,-1,1", around),
        (",,,,5,-1,0.99", whole),
        (",,,,12,12,3", 0.01),
        (",,,,13,0,2", whole),
        ("b,a,L2,,,,", around),
    ] {
        desk.write("groups.csv", &format!("{HEADER}\nstorm,0.75,{member}\n"));
        assert_unreliability(&desk, "--terminals a,b", 0.75 * whole + 0.25 * when_down);
    }
}

#[test]
fn a_circle_on_the_globe_reaches_across_the_antimeridian() {
    let desk = Desk::new();
    desk.write("net.csv", "source,target\na,b\n");
    desk.write("nodes.csv", "name,longitude,latitude\na,175,0\nb,-175,0\n");
    for (radius, expected) in [(112, 0.55), (111, 0.1)] {
        let rows =
            format!("group,reliability,longitude,latitude,radius_km\nquake,0.5,180,1,{radius}\n");
        desk.write("groups.csv", &rows);
        assert_unreliability(&desk, "", expected);
    }
}

#[test]
fn no_new_link_escapes_a_hazard_even_among_many_sites() {
    let desk = Desk::new();
    let sites = (0..600).map(|site| format!("s{site},{},{}\n", site % 30, site / 30)).join("");
    desk.write("sites.csv", &format!("name,x,y\n{sites}"));
    let rows = "storm,0.99,,,,s0,,,\nduct,0.9999,s0,s599,,,,,\n";
    desk.write("groups.csv", &format!("{HEADER}\n{rows}"));
    let solve = "solve sites.csv --all-pairs --link-reliability 1 --risk-groups groups.csv --evaluations 100";
    assert_eq!(desk.json(&format!("{solve} --target 0.98"))["reliability"], 0.99);
    desk.run(&format!("{solve} --target 0.995")).code(3);
}

#[test]
fn an_absent_link_gets_a_warning_and_a_row_that_is_unclear_is_refused() {
    let desk = desk();
    for (member, flags, code, words) in [
        ("a,c,,,,,", "", 0, "groups.csv:2: no link joins `a` and `c`; passed over 1 row"),
        (",,L9,,,,", "", 0, "no link has the id `L9`"),
        ("a,b,,c,,,", "", 0, "so `c` is passed over"),
        (",,,,50,50,1", "", 0, "this circle touches nothing"),
        ("a,z,,,,,", "", 2, "no node `z`"),
        (",,L1,a,,,", "", 2, "just one of these"),
        (",,,,,,", "", 2, "just one of these"),
        (",,,,1,1,", "", 2, "two coordinates and a radius"),
        (",,,,1,1,-2", "", 2, "the radius is -2"),
        (",,,,1,1,2", "--coordinates degrees", 2, "`radius_km`"),
    ] {
        desk.write("groups.csv", &format!("{HEADER}\nstorm,0.75,{member}\n"));
        desk.assert_says(&format!("reliability {READING} {flags}"), code, words);
    }
    desk.write("net.csv", "id,source,target\nL1,a,b\nL1,b,c\nL2,c,d\n");
    desk.write("groups.csv", "group,reliability,link\nduct,0.9,L1\n");
    desk.assert_says(&format!("reliability {READING}"), 2, "several links have the id `L1`");
}

#[test]
fn a_source_in_a_hazard_is_down_for_its_own_customers_too_and_a_stored_instance_says_so() {
    let (desk, other) = (desk(), 0.75 * 0.01 * 0.271 + 0.25);
    desk.write("groups.csv", &format!("{HEADER}\nstorm,0.75,,,,,1,1,2\n"));
    assert_unreliability(&desk, "--sources a --terminals a,b", (0.25 + other) / 2.0);

    desk.write("stored.json", &stored(&desk));
    let sites = &desk.json("reliability stored.json --sources a")["sites"];
    assert_eq!(sites[0]["availability"], 0.75);
}

#[test]
fn a_circle_tests_a_links_route_and_not_its_straight_line() {
    let desk = Desk::new();
    let line = r#"{"type": "LineString", "coordinates": [[0, 0], [500, 500], [1000, 0]]}"#;
    desk.write(
        "net.json",
        &format!(r#"{{"type": "FeatureCollection", "features": [{{"geometry": {line}}}]}}"#),
    );
    for (y, expected) in [(0, 0.9), (490, 0.45)] {
        desk.write("groups.csv", &format!("group,reliability,x,y,radius\nslide,0.5,500,{y},20\n"));
        let answer =
            desk.json("reliability net.json --link-reliability 0.9 --risk-groups groups.csv");
        assert_eq!(answer["reliability"], expected);
    }
}

#[test]
fn a_stored_circle_covers_the_pairs_that_are_added_later() {
    let desk = desk();
    desk.write("groups.csv", &format!("{HEADER}\nstorm,0.75,,,,,5,5,1\n"));
    desk.write("stored.json", &stored(&desk));
    let [direct, later] = [READING, "stored.json --link-reliability 0.9"].map(|reading| {
        desk.json(&format!("reliability {reading} --all-pairs"))["reliability"].clone()
    });
    assert_eq!(direct, later);
}

fn stored(desk: &Desk) -> String {
    let mut options = Options::default();
    (options.node_file, options.risk_groups) =
        (Some(desk.path("nodes.csv")), Some(desk.path("groups.csv")));
    options.link_reliability = Some(0.9);
    read(desk.path("net.csv"), &options, Purpose::Design).unwrap().to_json()
}

#[test]
fn the_manuals_example_is_solved_with_no_warning() {
    let (desk, read) = (Desk::new(), |path: &str| fs::read_to_string(in_repository(path)).unwrap());
    for name in ["sites.csv", "hazards.csv"] {
        desk.write(name, &read(&format!("data/examples/{name}")));
    }
    let manual = read("docs/what-if.md").replace("\\\n", "");
    assert!(desk.read("hazards.csv").lines().all(|row| manual.contains(row)));
    let command =
        manual.lines().find_map(|it| it.strip_prefix("    netrel solve sites.csv")).unwrap();
    let answer = desk.json(&format!("solve sites.csv {command} --evaluations 2000"));
    assert!(answer["cost"].is_number() && answer["warnings"] == serde_json::json!([]));
    assert!(desk.read("hazards.html").contains(">Flood</text>"));
}
