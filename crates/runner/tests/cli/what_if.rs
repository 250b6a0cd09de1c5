//! Links that are required, forbidden or not yet built, and a design of the user's own.

use itertools::Itertools;
use netrel_algorithms::Rng;
use serde_json::Value;

use super::{Desk, is_near};

/// A built path, a link that doubles its first, and three more candidates.
const LINKS: &str = "id,source,target,cost,reliability,built
old,a,b,100,0.9,yes
twin,a,b,7,0.8,no
L2,b,c,100,0.9,yes
L3,a,c,10,0.9,no
L4,c,\"d, north\",20,0.99,no
L5,a,\"d, north\",30,0.99,no
";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("net.csv", LINKS);
    desk
}

#[test]
fn an_evaluation_says_that_it_counts_candidates_and_can_leave_them_out() {
    let desk = desk();
    desk.assert_says("reliability net.csv", 0, "--built-only leaves out");
    assert!(desk.output("reliability net.csv").contains("not built count too"));
    let value = |flags: &str| {
        let answer =
            desk.json(&format!("reliability net.csv --terminals a,c --built-only {flags}"));
        assert!(!answer["notes"].to_string().contains("--built-only"));
        answer["reliability"].clone()
    };
    assert!(is_near(&value(""), 0.81));
    assert!(is_near(&value("--require c,a"), 1.0 - 0.19 * 0.1));
    assert!(is_near(&value("--require twin --forbid old"), 0.72));

    desk.write("odd.csv", "source,target,reliability,built\na,b,0.9,1998\n");
    assert!(is_near(&desk.json("reliability odd.csv")["reliability"], 0.9));
    desk.write("new.csv", "source,target,reliability\na,b,0.9\n");
    desk.assert_says("reliability new.csv --built-only", 2, "no built link is left");
}

#[test]
fn risk_groups_keep_their_links_when_others_are_left_out() {
    let desk = desk();
    desk.write("ducts.csv", "group,reliability,source,target\nduct,0.5,a,b\nduct,,b,c\n");
    let flags = "--risk-groups ducts.csv --terminals a,c --forbid twin --forbid L4";
    let answer = desk.json(&format!("reliability net.csv {flags}"));
    assert!(is_near(&answer["unreliability"], 0.1 * (1.0 - 0.5 * 0.81)));
}

#[test]
fn a_required_link_is_paid_for_from_the_budget() {
    let desk = desk();
    assert_eq!(desk.json("solve net.csv --target 0.5")["new_cost"], 20.0);
    let answer = desk.json("solve net.csv --target 0.5 --require L5");
    assert_eq!([&answer["new_cost"], &answer["cost"]], [30.0, 230.0]);
    assert_eq!(answer["links"][2]["built"], false);
    assert_eq!(desk.json("solve net.csv --budget 39 --require L5")["new_cost"], 37.0);
    desk.assert_says("solve net.csv --budget 29 --require L5", 2, "cost 30, and --budget is 29");
    desk.assert_says("solve net.csv --budget 15 --require L3", 3, "the least that can is 30");
    let designs = &desk.json("frontier net.csv --from 0.5 --to 0.9 --require L5")["designs"];
    assert_eq!(designs[0]["new_cost"], 30.0);
    let study = "compare net.csv --algorithms nce --target 0.5 --require L5 --out folder";
    desk.assert_says(study, 2, "a study takes no --require");
}

#[test]
fn a_link_that_is_unknown_unclear_or_ruled_both_ways_is_refused() {
    let desk = desk();
    for (flags, remedy) in [
        ("--forbid L9", "no link has the id `L9`"),
        ("--forbid a,z", "no node `z`"),
        ("--require a,a", "no link joins"),
        ("--require b,a", "give the id of one, from `old`"),
        ("--require L3 --forbid c,a", "in both --require and --forbid"),
    ] {
        desk.assert_says(&format!("solve net.csv --target 0.5 {flags}"), 2, remedy);
    }
    let mut command = desk.command("solve net.csv --target 0.5 --json --forbid");
    let answer = command.arg("d, north,c").output().unwrap().stdout;
    assert_eq!(serde_json::from_slice::<Value>(&answer).unwrap()["new_cost"], 30.0);
}

#[test]
fn rulings_give_the_optimum_of_a_file_that_is_edited_to_match() {
    let (desk, mut rng) = (Desk::new(), Rng::new(27));
    for _ in 0..8 {
        let mut pairs = (0..6).array_combinations::<2>().collect_vec();
        rng.shuffle(&mut pairs);
        let row = |(at, [one, other]): (usize, &[usize; 2]), built: bool| {
            format!("n{one},n{other},{},0.9,{built}\n", 1 + at * 7 % 15)
        };
        let header = "source,target,cost,reliability,built\n".to_owned();
        let rows = || pairs.iter().enumerate();
        desk.write("all.csv", &(header.clone() + &rows().map(|it| row(it, false)).join("")));
        let edited = rows().skip(2).map(|it| row(it, it.0 < 4)).join("");
        desk.write("edited.csv", &(header + &edited));
        let flag = |(at, [one, other]): (usize, &[usize; 2])| {
            format!("--{} n{other},n{one}", if at < 2 { "forbid" } else { "require" })
        };
        let ruled = format!("solve all.csv --target 0.9 {}", rows().take(4).map(flag).join(" "));
        let [ruled, edited] = [&*ruled, "solve edited.csv --target 0.9"].map(|it| desk.json(it));
        assert_eq!([&ruled["status"], &ruled["cost"]], [&"optimal".into(), &edited["cost"]]);
    }
}

#[test]
fn a_distant_pair_of_many_sites_can_be_required_and_a_near_one_forbidden() {
    let desk = Desk::new();
    let sites = (0..600).map(|site| format!("s{site},{},{}\n", site % 30, site / 30)).join("");
    desk.write("sites.csv", &format!("name,x,y\n{sites}"));
    let answer = desk.json(
        "solve sites.csv --all-pairs --link-reliability 1 --target 0.9 --evaluations 100 \
         --require s0,s29 --forbid s0,s1",
    );
    let has = |other: &str| {
        let mut links = answer["links"].as_array().unwrap().iter();
        links.any(|link| link["source"] == "s0" && link["target"] == other)
    };
    assert!(has("s29") && !has("s1"));
    assert_eq!(answer["cost"], 29.0 + 598.0);
    assert!(answer["lower_bound"].as_f64() <= Some(627.0));
}

#[test]
fn a_design_of_ones_own_is_evaluated_with_the_built_links_and_the_candidates_figures() {
    let desk = desk();
    desk.write("mine.csv", "id,source,target,cost\nx,\"d, north\",a,1\ntwin,b,a,1\n");
    let own = &desk.json("solve net.csv --target 0.9 --against mine.csv --forbid L5")["against"];
    assert!(is_near(&own["reliability"], 0.98 * 0.9 * 0.99));
    assert_eq!([&own["new_cost"], &own["cost"]], [37.0, 237.0]);
    for (question, verdict) in [
        ("--target 0.9", "misses the target"),
        ("--target 0.87318", "meets the target"),
        ("--budget 36", "is over the budget"),
        ("--sources a --target 0.89", "misses the target"),
        ("--sources a --mean-target 0.89", "meets the target"),
    ] {
        let text = desk.output(&format!("solve net.csv {question} --against mine.csv"));
        assert!(text.contains(&format!("mine.csv {verdict}")), "{text}");
    }
    desk.assert_says("solve net.csv --target 0.9 --against mine.csv --out mine.csv", 2, "--out");
    desk.write("priced.csv", "source,target,cost\na,b,7\n");
    let own = &desk.json("solve net.csv --target 0.9 --against priced.csv")["against"];
    assert_eq!(own["new_cost"], 7.0);
    desk.write("wrong.csv", "id,source,target\nL5,a,c\n");
    desk.assert_says("solve net.csv --target 0.9 --against wrong.csv", 2, "`L5` does not join");
    desk.write("unclear.csv", "source,target\na,b\n");
    desk.assert_says("solve net.csv --target 0.9 --against unclear.csv", 2, "2 links join");
}

#[test]
fn lengths_give_prices_and_missing_reliabilities_and_only_a_straight_line_has_a_detour() {
    let desk = Desk::new();
    desk.write("net.csv", "source,target,length_m,reliability\na,b,7000,0.5\nb,c,,\n");
    desk.write("nodes.csv", "name,x_km,y_km\na,0,0\nb,3,4\nc,3,8\n");
    let links = |flags: &str| {
        let reading = "net.csv --node-file nodes.csv --km-per-cut 1 --repair-hours 8760";
        desk.json(&format!("solve {reading} --target 0.001 --detour 1.5 {flags}"))["links"].clone()
    };
    let priced = links("--cost-per-km 100 --keep-reliabilities");
    assert_eq!([&priced[0]["cost"], &priced[1]["cost"]], [700.0, 600.0]);
    assert_eq!(priced[0]["reliability"], 0.5);
    assert!(is_near(&priced[1]["reliability"], 1.0 / 7.0));
    let plain = links("--distance-costs");
    assert_eq!([&plain[0]["cost"], &plain[1]["cost"]], [7.5, 6.0]);
    assert!(is_near(&plain[0]["reliability"], 1.0 / 8.0));
    desk.assert_says("solve net.csv --target 0.5 --detour 0.3", 2, "it must be 1 or more");
    desk.assert_says("solve net.csv --target 0.5 --cost-per-km 0", 2, "it must be above 0");
}

#[test]
fn a_price_and_a_detour_scale_the_bound_on_pairs_that_are_not_listed() {
    let desk = Desk::new();
    let sites = (0..600).map(|site| format!("s{site},{},{}\n", site % 30, site / 30)).join("");
    desk.write("sites.csv", &format!("name,x,y\n{sites}"));
    for (price, rate) in [(0.001, 0.002), (500.0, 1000.0)] {
        let answer = desk.json(&format!(
            "solve sites.csv --all-pairs --link-reliability 1 --target 0.9 --evaluations 100 \
             --length-unit km --cost-per-km {price} --detour 2"
        ));
        assert!(is_near(&answer["cost"], 599.0 * rate));
        let share = answer["lower_bound"].as_f64().unwrap() / (599.0 * rate);
        assert!((0.999..=1.0 + 1e-12).contains(&share), "{share}");
    }
}
