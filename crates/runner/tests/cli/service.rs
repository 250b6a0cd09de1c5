//! Sites and sources.

use serde_json::Value;

use super::{Desk, is_near, number};

/// A ring of four with a spur.
const LINKS: &str = "source,target,cost,reliability
hub,a,10,0.9
a,b,10,0.9
b,c,10,0.9
c,hub,10,0.9
b,=spur<i>,5,0.9
";

const SITES: &str = "name,source,customers,target,x,y
hub,yes,0,,0,0
a,no,100,95%,0,1
b,no,10,,1,1
c,no,10,,1,0
=spur<i>,no,,,2,2
";

const SERVED: &str = "net.csv --service --node-file sites.csv";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("net.csv", LINKS);
    desk.write("sites.csv", SITES);
    desk
}

#[test]
fn each_site_has_its_availability_and_the_mean_goes_by_weight() {
    let (desk, beside, across) = (desk(), 0.1 * (1.0 - 0.729), 0.19 * 0.19);
    let downs = [0.0, beside, across, beside, 1.0 - 0.9 * (1.0 - across)];
    let found = desk.json(&format!("reliability {SERVED}"));
    assert!((0..5).all(|site| is_near(&found["sites"][site]["unavailability"], downs[site])));
    let lost = 110.0 * beside + 10.0 * across + downs[4];
    assert!(is_near(&found["unreliability"], lost / 121.0));
    assert!(is_near(&found["customer_minutes_per_year"], lost * 525_600.0));
    assert_eq!(found["costliest_failures"][0]["link"]["index"], 0);
    assert_eq!(
        (&found["sites"][1]["target"], &found["sites"][2]["target"]),
        (&0.95.into(), &Value::Null)
    );

    let one = desk.json("reliability net.csv --sources hub --terminals b");
    assert!(is_near(&one["unreliability"], across));
    assert!(desk.output(&format!("reliability {SERVED}")).contains("not SAIDI"));
    let sampled = desk.json(&format!("reliability {SERVED} --samples 4000 --method monte-carlo"));
    let interval = &sampled["sites"][4]["unavailability_interval"];
    assert!(interval[0].as_f64() < Some(downs[4]) && Some(downs[4]) < interval[1].as_f64());
}

#[test]
fn without_sources_the_downtime_is_explained_and_no_site_is_listed() {
    let desk = desk();
    for command in [
        "reliability net.csv",
        "solve net.csv --target 0.5",
        "frontier net.csv --from 0.5 --to 0.8",
    ] {
        assert!(
            desk.output(command)
                .contains("any terminal is cut off; for each site's own, give --sources")
        );
        assert!(!desk.output(&format!("{command} --json")).contains("sites"));
    }
}

#[test]
fn designs_meet_each_target_a_mean_or_a_budget() {
    let desk = desk();
    let solve = |question: &str| desk.json(&format!("solve {SERVED} {question} --time-limit 300"));
    let [each, mean, budget] = ["--target 0.5", "--mean-target 0.7", "--budget 10"].map(solve);
    assert!([&each, &mean, &budget].iter().all(|it| it["status"] == "optimal"));
    assert_eq!([&each["cost"], &mean["cost"], &each["sites"][2]["target"]], [45.0, 10.0, 0.5]);
    assert!(
        is_near(&budget["reliability"], 90.0 / 121.0) && budget["sites"][2]["availability"] == 0.0
    );
    let frontier = desk.json(&format!("frontier {SERVED} --from 0.7 --to 0.97 --time-limit 300"));
    assert!(frontier["complete"] == true && frontier["designs"][0]["cost"] == 10.0);
    desk.assert_says(&format!("solve {SERVED} --target 0.95"), 3, "0.95 at `=spur<i>`");
    desk.assert_says(&format!("solve {SERVED} --target 0.95"), 3, "the site hangs on 1 bridge");
    desk.assert_says(&format!("solve {SERVED} --mean-target 0.99"), 3, "a mean of 0.99");
}

#[test]
fn the_sites_are_in_every_file_and_their_names_stay_text() {
    let desk = desk();
    for command in [format!("reliability {SERVED}"), format!("solve {SERVED} --target 0.5")] {
        desk.output(&format!(
            "{command} --out-sites out.csv -o map.geojson -o map.svg -o page.html"
        ));
        let rows = desk.rows("out.csv");
        assert!(
            rows[4]["name"] == "'=spur<i>"
                && (number(&rows[2], "site_unavailability") - 0.0361).abs() < 1e-12
        );
        let map: Value = serde_json::from_str(&desk.read("map.geojson")).unwrap();
        assert_eq!(map["features"][0]["properties"]["is_source"], true);
        assert!(is_near(&map["features"][2]["properties"]["site_unavailability"], 0.0361));
        for page in ["map.svg", "page.html"].map(|name| desk.read(name)) {
            assert!(
                page.contains(">source<") && page.contains("down under") && !page.contains("<i>")
            );
        }
        assert!(desk.read("page.html").contains("The costliest failures"));
        // The table is a node file again, and its results are not taken for the nodes' own reliabilities.
        let [before, after] = ["sites.csv", "out.csv"]
            .map(|file| desk.json(&format!("reliability net.csv --service --node-file {file}"))["reliability"].clone());
        assert_eq!(before, after);
        assert_eq!(desk.json("reliability map.geojson --sources hub")["links"], 5);
    }
}

#[test]
fn a_list_of_sites_may_be_its_own_node_file_with_or_without_a_service() {
    let desk = desk();
    let flags = "sites.csv --all-pairs --link-reliability 0.9 --service";
    desk.assert_says(
        &format!("reliability {flags} --sources hub"),
        0,
        "passed over the nodes' `source`, `customers`",
    );
    assert_eq!(
        desk.json(&format!("reliability {flags} --node-file sites.csv"))["sources"][0],
        "hub"
    );
    let plain = flags.replace("--service", "--node-file sites.csv");
    desk.assert_says(
        &format!("reliability {plain}"),
        0,
        "passed over `source`, `customers`, `target`",
    );
}

#[test]
fn what_cannot_be_a_service_is_refused_with_its_place_and_a_remedy() {
    let desk = desk();
    let cases = [
        ("yes", "no", "sites.csv: no node is a source; name some with --sources"),
        ("yes", "maybe", "sites.csv:2: source is `maybe`; it must be yes or no"),
        ("100", "-3", "sites.csv:3: the weight is `-3`; it must be a number from 0"),
        (
            "95%",
            "95",
            "sites.csv:3: the target is `95`; it must be from 0 to 1; for a percentage write 95%",
        ),
        (
            "target,x",
            "weight,x",
            "sites.csv:1: `customers`, `weight` could each hold the weights; keep one",
        ),
    ];
    for (right, wrong, refusal) in cases {
        desk.write("sites.csv", &SITES.replacen(right, wrong, 1));
        desk.assert_says(&format!("reliability {SERVED}"), 2, refusal);
    }
    desk.write("sites.csv", SITES);
    let commands = [
        (
            &*format!("reliability {SERVED} --terminals a,hub --sources d"),
            "--sources: the network has no node `d`",
        ),
        (
            &format!("reliability {SERVED} --terminals hub --sources a"),
            "sites.csv: every site's weight is 0",
        ),
        ("reliability net.csv --sources hub --terminals hub", "no node but the source is a site"),
        ("reliability net.csv --service", "no node is a source"),
        ("reliability net.csv --node-file net.csv", "needs --service"),
        ("reliability net.csv --out-sites out.csv", "--out-sites needs sources"),
        ("solve net.csv --mean-target 0.9", "--mean-target needs sources"),
        (
            "solve net.csv --sources hub --target 0.5 --algorithm nce",
            "nce cannot design for sites and sources",
        ),
    ];
    commands.into_iter().for_each(|(command, refusal)| desk.assert_says(command, 2, refusal));
}

#[test]
fn a_study_takes_a_service_for_the_annealer_and_replays_it() {
    let desk = desk();
    let instances = "replications = 2\n[[algorithms]]\nname = 'annealing'\n\
                     [[instances]]\nfile = 'net.csv'\nread = { service = true, node_file = 'sites.csv' }\n";
    desk.write("study.toml", &format!("{instances}target = 0.5\nmean_target = 0.7\n"));
    desk.output("run study.toml --out study");
    let rows = desk.rows("study/runs.csv");
    let costs: Vec<_> = rows.iter().map(|row| (number(row, "cost"), &*row["feasible"])).collect();
    assert_eq!(costs, [45.0, 45.0, 10.0, 10.0].map(|cost| (cost, "true")));
    desk.output("run study.toml --out study");
    assert_eq!(desk.rows("study/runs.csv"), rows);
    let stored = desk.json(&format!("reliability study/instances/{}.json", rows[0]["instance"]));
    assert_eq!(stored["sites"], desk.json(&format!("reliability {SERVED}"))["sites"]);
    desk.assert_says(
        "run study.toml --out study --add nga",
        2,
        "nga cannot design for sites and sources",
    );
    desk.output(&format!(
        "compare {SERVED} --algorithms annealing --budget 20 --replications 2 --out budget"
    ));
    assert!(desk.rows("budget/runs.csv").iter().all(|row| number(row, "delta") == 0.0));
}

#[test]
fn counts_with_thousands_an_empty_design_and_a_failing_source_are_all_put_plainly() {
    let desk = desk();
    desk.write(
        "sites.csv",
        "name;source;customers;target;reliability\nhub;yes;0;;0,9\na;no;1.200;99.999%;\n",
    );
    desk.assert_says(&format!("reliability {SERVED}"), 2, "say --decimal");
    let site = &desk.json(&format!("reliability {SERVED} --decimal point"))["sites"][1];
    assert_eq!([&site["weight"], &site["target"]], [1.2, 0.99999]);
    for question in ["--target 0.5", "--mean-target 0.95"] {
        desk.assert_says(
            &format!("solve {SERVED} --decimal point {question}"),
            3,
            "fails too often; add a source",
        );
    }
    desk.assert_says("reliability net.csv --node-file sites.csv", 0, "count only with --service");
    assert!(!desk.output("solve net.csv --sources hub --budget 0 --json").contains("-0"));
}
