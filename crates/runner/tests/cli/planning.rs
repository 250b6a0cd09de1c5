//! Budgets, frontiers and pages.

use std::fs;

use super::{Desk, in_repository, number};

/// A triangle of three terminals, and a hub that is near to all of them.
const STAR: &str = "source,target,cost,reliability
a,b,10,0.9
b,c,10,0.9
a,c,10,0.9
a,hub,3,0.9
b,hub,3,0.9
c,hub,3,0.9
";

fn desk_with(network: &str) -> Desk {
    let desk = Desk::new();
    desk.write("net.csv", network);
    desk
}

#[test]
fn the_commands_of_the_manual_give_its_figures_and_its_picture() {
    let (desk, read) = (Desk::new(), |path: &str| fs::read_to_string(in_repository(path)).unwrap());
    for name in ["sites.csv", "ducts.csv"] {
        desk.write(name, &read(&format!("data/examples/{name}")));
    }
    let manual = read("docs/planning.md");
    let lines = |start| manual.lines().filter_map(move |line| line.strip_prefix(start));
    let expanded = |command: &str| {
        ["links", "sites", "faults"].into_iter().fold(command.to_owned(), |command, name| {
            let value = manual.lines().find_map(|it| it.strip_prefix(&format!("    {name}=")));
            command.replace(&format!("${name}"), value.unwrap().trim_matches('"'))
        })
    };
    // A slow machine may need longer than the default for the proofs.
    let run = |command: &str| desk.output(&(expanded(command) + " --time-limit 600"));
    let outputs: Vec<_> = lines("    netrel ").map(run).collect();
    assert!(outputs[0].contains("optimal") && outputs[1].contains("complete"));
    assert!(
        lines("    Fenwick Mill  ")
            .chain(lines("    Juniper Bay  "))
            .all(|it| outputs[0].contains(it))
    );
    for figure in ["229.29", "8.7 minutes", "234.05", "27.2 seconds"] {
        assert!(outputs[1].contains(figure), "{figure} is not in {}", outputs[1]);
    }
    assert_eq!(desk.read("plan.svg"), read("docs/plan.svg"));
    for page in ["frontier.html", "plan.html", "today.html"].map(|name| desk.read(name)) {
        assert!(
            ["The costliest failures", "critical link", "a year"]
                .iter()
                .all(|it| page.contains(it))
        );
    }
}

#[test]
fn a_budget_counts_new_links_alone_and_one_too_small_is_told_the_least() {
    let desk = desk_with(
        "source,target,cost,reliability,built\na,b,50,0.9,yes\nb,c,0.1,0.8,no\nb,c,0.2,0.5,no\n",
    );
    let answer = desk.json("solve net.csv --budget 0.3");
    assert_eq!((&answer["status"], &answer["budget"]), (&"optimal".into(), &0.3.into()));
    assert!((answer["reliability"].as_f64().unwrap() - 0.81).abs() < 1e-15);
    assert_eq!(answer["upper_bound"], answer["reliability"]);
    desk.assert_says("solve net.csv --budget 0.05", 3, "the least that can is 0.1");
    desk.assert_says("solve net.csv --budget -1", 2, "a number from 0 up");
    desk.assert_says("solve net.csv --budget 1 --target 0.5", 2, "cannot be used with");
    desk.assert_says("solve net.csv", 2, "--budget");
}

#[test]
fn a_frontier_is_written_in_every_form_and_says_where_it_ends() {
    let desk = desk_with(STAR);
    let frontier = "frontier net.csv --terminals a,b,c --from 0.7";
    let answer = desk.json(&format!("{frontier} --to 0.97 -o table.csv -o plot.svg -o all.json"));
    let costs: Vec<_> = desk.rows("table.csv").iter().map(|row| number(row, "cost")).collect();
    assert_eq!(costs, [9.0, 19.0, 26.0, 29.0]);
    assert_eq!(answer["complete"], true);
    assert_eq!(answer["designs"][3]["cost"], 29.0);
    assert_eq!(desk.read("plot.svg").matches("data-design").count(), costs.len());
    assert_eq!(serde_json::from_str::<serde_json::Value>(&desk.read("all.json")).unwrap(), answer);
    desk.assert_says(&format!("{frontier} --to 1"), 0, "no design reaches 1");
    desk.assert_says(&format!("{frontier} --to 0.6"), 2, "the lower reliability first");
    desk.assert_says("frontier net.csv --from 0.9999 --to 1", 3, "no design reaches 0.9999");
}

#[test]
fn the_papers_algorithms_solve_under_any_model() {
    let desk = desk_with(STAR);
    for model in ["--terminals a,b --target 0.5", "--node-reliability 0.99 --budget 20"] {
        let solve = |algorithm| {
            let answer = desk
                .json(&format!("solve net.csv {model} --algorithm {algorithm} --evaluations 3000"));
            [answer["cost"].clone(), answer["reliability"].clone()]
        };
        for algorithm in ["nce", "nga", "ls-nga", "kroese-ce", "sda"] {
            assert_eq!(solve(algorithm), solve("exact"), "{algorithm} {model}");
        }
    }
}

#[test]
fn an_unreachable_target_is_blamed_on_the_terminals_or_a_duct() {
    let desk = desk_with(STAR);
    desk.assert_says(
        "solve net.csv --node-reliability 0.9 --target 0.8",
        3,
        "terminals themselves",
    );
    desk.write("ducts.csv", "group,reliability,source,target\nx,0.5,a,b\nx,0.5,a,c\nx,0.5,a,hub\n");
    desk.assert_says("solve net.csv --risk-groups ducts.csv --target 0.8", 3, "round `group x`");
    desk.assert_says("solve net.csv --risk-groups ducts.csv --target 0.1 -o ducts.csv", 2, "input");
}
