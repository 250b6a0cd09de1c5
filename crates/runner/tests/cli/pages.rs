//! What a page says to those who decide. scripts/test-pages.sh opens such pages in a browser.

use itertools::Itertools;

use super::{Desk, is_near};

const MOST_BYTES: usize = 5_000_000;

/// A built path, and two candidates that could close it.
fn desk() -> Desk {
    let desk = Desk::new();
    let links = "L1,a,b,5,0.99,yes,fibre\nL2,b,c,5,0.99,yes,fibre\nL3,a,c,1234567,0.99,no,radio\nL4,a,b,2500000,0.9,no,fibre\n";
    desk.write("net.csv", &format!("id,source,target,cost (EUR),reliability,built,type\n{links}"));
    desk.write("nodes.csv", "name,longitude,latitude\na,179,0\nb,-179,0\nc,179,2\n");
    desk.write("groups.csv", "group,reliability,link,node\nduct,0.99999,L1,\nfire,0.999999,,c\n");
    desk
}

/// The words of the first sheet, without those on the map.
fn sheet(desk: &Desk, command: &str) -> String {
    desk.output(&format!("{command} -o page.html"));
    let page = desk.read("page.html");
    let sheet = &page[page.find("<main").unwrap()..page.find("</main>").unwrap()];
    let (before, rest) = sheet.split_once("<figure class=\"map\">").unwrap();
    let outside = [before, rest.split_once("</figure>").unwrap().1].concat();
    outside
        .split('<')
        .filter_map(|it| it.split_once('>'))
        .flat_map(|it| it.1.split_whitespace())
        .join(" ")
}

fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "{part} is not in {text:.2000}"));
}

#[test]
fn the_sheet_opens_with_what_to_build_and_lists_the_assumptions() {
    let flags = "--node-file nodes.csv --risk-groups groups.csv --forbid L4 --title Upgrade";
    let words = sheet(&desk(), &format!("solve net.csv --target 0.999 {flags}"));
    let opening = "Upgrade Build 1 new link beside 2 built links Cost 1.23 million EUR Downtime before 7.3 days a year \
                   Downtime after 2.6 hours a year The design meets the target of 99.9%";
    assert!(words.starts_with(opening), "{words}");
    let rates = "is down 3.7 days a year";
    let groups = ["duct (down 5.3 minutes a year)", "covers: fire (down 32 seconds a year)"];
    assert_has(
        &words,
        &[
            "No cheaper design does. That holds among the designs that",
            "a – c (L3, radio)",
            rates,
            groups[0],
            groups[1],
            "Forbidden: a – b",
        ],
    );
}

#[test]
fn a_currency_is_used_unless_the_costs_are_lengths() {
    let (desk, solve) = (desk(), "solve net.csv --node-file nodes.csv --target 0.999 --currency £");
    assert_has(&sheet(&desk, solve), &["Cost £1.23 million"]);
    assert_has(
        &sheet(&desk, &format!("{solve} --cost-per-km 1000")),
        &["Cost £222,000", "Each km costs £1,000"],
    );
    assert_has(&sheet(&desk, &format!("{solve} --distance-costs")), &["Cost 222 km"]);
    desk.assert_says(&format!("{solve} --distance-costs"), 0, "warning: the costs are lengths");
    desk.assert_says(&format!("{solve} --kind-column medium"), 2, "other columns are `id`, `type`");
}

#[test]
fn an_estimate_a_design_without_proof_and_a_network_in_parts_are_called_so() {
    let desk = desk();
    assert_has(
        &sheet(&desk, "reliability net.csv --samples 100000 --method monte-carlo"),
        &["an estimate"],
    );
    let apart = sheet(&desk, "solve net.csv --target 0.9 --forbid L2");
    assert_has(&apart, &["Downtime before always 1 terminal is not connected"]);
    desk.write("random.csv", &desk.output("generate --nodes 12 --link-reliability 0.9"));
    let unproven = sheet(&desk, "solve random.csv --target 0.95 --algorithm nga --evaluations 300");
    assert_has(&unproven, &["no network", "might cost up to"]);
}

#[test]
fn the_terminal_lists_new_links_first_and_says_how_the_built_ones_fare_alone() {
    let (desk, solve) = (desk(), "solve net.csv --target 0.999 --require L4");
    let text = desk.output(solve);
    let ids = text.split_whitespace().filter(|word| word.starts_with('L')).join(" ");
    assert_eq!(ids, "L4 L3 L1 L2");
    assert_has(
        &text,
        &["required", "with only the built links, the downtime is 7.3 days a year (exact)"],
    );
    assert!(is_near(&desk.json(solve)["before"]["reliability"], 0.99 * 0.99));
}

#[test]
fn a_frontiers_axis_is_downtime() {
    let desk = desk();
    desk.output("frontier net.csv --from 0.9 --to 0.999 -o plot.svg");
    assert_has(
        &desk.read("plot.svg"),
        &["downtime a year", "\n1 h\n", "\n10 days\n", "cost of new links (EUR)"],
    );
}

#[test]
fn a_map_takes_the_short_way_across_the_antimeridian() {
    let desk = desk();
    desk.output("reliability net.csv --node-file nodes.csv -o map.svg");
    // Two degrees are 222 km, and fill the map's 580 pixels both ways.
    assert_has(&desk.read("map.svg"), &["M160.02 620l579.96 0", "<tspan>50</tspan> km"]);
}

#[test]
fn a_page_of_20000_sites_with_long_names_stays_small() {
    let (desk, name) =
        (Desk::new(), |site: usize| format!("Подстанция-номер-{site}-на-северной-линии"));
    let sites =
        (0..20_000).map(|it| format!("{},{}.37,{}.11\n", name(it), it % 141, it / 141)).join("");
    desk.write("nodes.csv", &format!("name,x,y\n{sites}"));
    let links = (1..20_000).map(|site| format!("{},{}\n", name(site / 2), name(site))).join("");
    desk.write("net.csv", &format!("source,target\n{links}"));
    let reading = "net.csv --node-file nodes.csv --link-reliability 0.99999";
    desk.output(&format!("reliability {reading} --sources {} -o page.html", name(0)));
    assert!(desk.read("page.html").len() < MOST_BYTES);
}

#[test]
fn a_frontier_draws_only_as_many_designs_as_keep_its_page_small() {
    // Every choice among these links is on the frontier.
    let link = |power: i32| format!("a,b,{},{}\n", 1 << power, 1.0 - 0.998f64.powi(1 << power));
    let desk = Desk::new();
    desk.write(
        "net.csv",
        &format!("source,target,cost,reliability\n{}", (0..10).map(link).join("")),
    );
    let answer = desk.json("frontier net.csv --from 0.001 --to 0.75 --time-limit 250 -o page.html");
    let page = desk.read("page.html");
    let [drawn, others] =
        ["<figure class=\"map\">", "no room for this"].map(|it| page.matches(it).count());
    assert!(page.len() < MOST_BYTES && drawn > 100 && others > 0, "{drawn} and {others}");
    assert_eq!(drawn + others, answer["designs"].as_array().unwrap().len());
}
