//! The results in the files that `solve` and `reliability` write.

use serde_json::Value;

use super::{Desk, number};

const READING: &str = "net.csv --node-file nodes.csv --risk-groups groups.csv";

/// A triangle with a spur to a junction.
fn desk() -> Desk {
    let desk = Desk::new();
    let links =
        "L1,b,a,1,0.9,yes,city\nL2,b,c,2,0.8,no,=us\nL3,c,a,3,0.7,no,\nL4,c,d,4,0.6,no,us\n";
    desk.write("net.csv", &format!("id,from,to,cost,reliability,built,owner\n{links}"));
    desk.write(
        "nodes.csv",
        "name,x,y,terminal,people\na,0,0,yes,5\nb,9,0,yes,6\nc,0,9,yes,7\nd,0,20,no,\n",
    );
    desk.write(
        "groups.csv",
        "group,reliability,link,node\nduct,0.99,L1,\nduct,,L2,\nfire,0.999,,b\n",
    );
    desk
}

#[test]
fn an_evaluation_gives_each_link_its_own_columns_its_groups_and_the_value_without_it() {
    let desk = desk();
    for service in ["", "--sources a"] {
        desk.output(&format!("reliability {READING} {service} -o out.csv"));
        let rows = desk.rows("out.csv");
        let first =
            ["source", "target", "id", "owner", "built", "risk_groups"].map(|it| &*rows[0][it]);
        assert_eq!(first, ["b", "a", "L1", "city", "true", "duct; fire"]);
        assert_eq!(
            [&rows[1]["owner"], &rows[1]["cost"], &rows[3]["critical_rank"]],
            ["'=us", "2", "4"]
        );
        for row in &rows {
            let without =
                desk.json(&format!("reliability {READING} {service} --forbid {}", row["id"]));
            assert!(
                (without["reliability"].as_f64().unwrap() - number(row, "reliability_without"))
                    .abs()
                    < 1e-14
            );
        }
    }
    let sites = &desk.json(&format!("reliability {READING} --sources a"))["sites"];
    assert_eq!(sites[0]["availability"], number(&desk.rows("out.csv")[0], "source_availability"));
}

#[test]
fn what_is_read_back_warns_of_the_model_that_it_lacks_and_gives_the_same_value_with_it() {
    let desk = desk();
    for name in ["out.csv", "out.graphml", "out.json", "out.geojson"] {
        let design = desk.json(&format!("solve {READING} --target 0.8 -o {name}"));
        desk.assert_says(
            &format!("reliability {name}"),
            0,
            "`risk_groups` count only if --risk-groups",
        );
        let again = desk.json(&format!("reliability {}", READING.replace("net.csv", name)));
        assert_eq!(again["reliability"], design["reliability"], "{name}");
        assert_eq!(
            desk.json(&format!("solve {READING} --target 0.8 --against {name}"))["against"]["cost"],
            6.0
        );
    }
    desk.assert_says("reliability out.json", 0, "passed over the nodes' `terminal`");
    let map: Value = serde_json::from_str(&desk.read("out.geojson")).unwrap();
    let point = &map["features"][0]["properties"];
    assert_eq!((&point["people"], &point["risk_groups"]), (&6.into(), &"fire".into()));
}

#[test]
fn an_earlier_result_does_not_pass_for_a_new_one() {
    let desk = desk();
    desk.output(&format!("reliability {READING} --sources a -o first.geojson"));
    desk.output("solve first.geojson --target 0.1 -o second.geojson");
    let second = desk.read("second.geojson");
    assert!(!second.contains("site_availability") && !second.contains("reliability_without"));
    assert!(second.contains("input_risk_groups") && !second.contains("\"risk_groups"));
    desk.output(&format!("reliability {READING} --sources a -o first.csv"));
    desk.output("reliability first.csv --sources b -o second.json");
    assert!(!desk.read("second.json").contains("source_availability"));
    desk.write("own.csv", "source,target,reliability,critical_rank,2024\na,b,0.9,high,7\n");
    desk.output("reliability own.csv -o out.csv");
    assert_eq!(desk.rows("out.csv")[0]["input_critical_rank"], "high");
}

#[test]
fn a_table_warns_of_the_nodes_that_it_has_no_row_for() {
    let desk = desk();
    desk.assert_says("reliability net.csv --forbid L4 -o out.csv", 0, "no row for `d`");
}

#[test]
fn a_design_that_takes_some_circuits_of_a_row_can_be_set_beside_itself() {
    let (desk, solve) = (Desk::new(), "solve net.csv --circuits-column n --target 0.95");
    desk.write("net.csv", "id,source,target,cost,reliability,n\nL1,a,b,1,0.9,3\n");
    desk.output(&format!("{solve} -o out.csv"));
    assert_eq!(desk.json(&format!("{solve} --against out.csv"))["against"]["cost"], 2.0);
}

#[test]
fn an_evaluation_writes_the_costs_that_a_search_would_read() {
    let desk = Desk::new();
    desk.write(
        "net.csv",
        "from;to;Cost (EUR);km;reliability;\na;b;1.234,5;10;0,9;x\nb;c;2;20;0,9;y\n",
    );
    for (flags, cost) in [("", 1236.5), ("--cost-per-km 7", 210.0)] {
        desk.output(&format!("reliability net.csv {flags} -o out.csv"));
        assert_eq!(desk.json("solve out.csv --target 0.5")["cost"], cost);
    }
    desk.output("reliability net.csv -o out.csv");
    assert!(desk.output("inspect out.csv").contains("1234.5 EUR"));
    desk.output("solve out.csv --cost-per-km 7 --target 0.5 -o priced.csv");
    assert!(!desk.output("inspect priced.csv").contains("EUR"));
    desk.write("net.csv", "from,to,cost,reliability\na,b,on request,0.9\n");
    desk.output("reliability net.csv -o out.csv");
    assert_eq!(desk.rows("out.csv")[0]["cost"], "on request");
}

#[test]
fn a_column_that_plays_no_part_does_not_make_a_studys_instance_a_new_one() {
    let desk = desk();
    let study = format!(
        "compare {READING} --algorithms nce --target 0.5 --evaluations 50 --replications 2 --out folder"
    );
    desk.output(&study);
    desk.write("net.csv", &desk.read("net.csv").replace("city", "town"));
    desk.write("nodes.csv", &desk.read("nodes.csv").replace("yes,5", "yes,8"));
    assert!(desk.output(&format!("{study} --dry-run")).contains("holds 2 of them"));
}
