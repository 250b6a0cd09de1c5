//! `generate`, `solve` and `reliability`.

use super::*;

const FIVE_NODES: &str = "source,target,cost\n\
    1,2,32\n1,3,54\n1,4,62\n1,5,25\n2,3,34\n2,4,58\n2,5,45\n3,4,36\n3,5,52\n4,5,29\n";

fn desk_with(file: &str) -> Desk {
    let desk = Desk::new();
    desk.write("net.csv", file);
    desk
}

fn generated(arguments: &str) -> Desk {
    desk_with(&Desk::new().output(&format!("generate --link-reliability 0.9 {arguments}")))
}

#[test]
fn the_default_and_exact_prove_the_five_node_optima_and_nce_finds_them() {
    let desk = desk_with(FIVE_NODES);
    for (setting, optimum) in [("0.8 --target 0.9", 255.0), ("0.9 --target 95%", 201.0)] {
        let solve = |algorithm| {
            desk.json(&format!("solve net.csv --link-reliability {setting} {algorithm}"))
        };
        for answer in [solve(""), solve("--algorithm exact")] {
            assert_eq!(
                (&answer["status"], &answer["cost"], &answer["lower_bound"]),
                (&"optimal".into(), &optimum.into(), &optimum.into())
            );
        }
        assert_eq!(solve("--algorithm nce:c=10")["cost"], optimum);
    }
}

#[test]
fn generate_gives_the_committed_instance_for_its_seed() {
    let committed =
        fs::read_to_string(in_repository("data/small/complete-6-1_r0.9_t0.9.csv")).unwrap();
    assert_eq!(generated("--nodes 6 --seed 6001").read("net.csv"), committed);
    assert!(Desk::new().output("generate --nodes 3").starts_with("source,target,cost\n1,2,"));
}

#[test]
fn a_written_design_reads_back_with_the_reported_reliability_and_keeps_built_links() {
    let desk = desk_with(&fs::read_to_string(in_repository("data/examples/islands.csv")).unwrap());
    let answer =
        desk.json("solve net.csv --target 0.999 -o design.csv -o design.graphml -o design.svg");
    assert_eq!(answer["cost"].as_f64().unwrap() - answer["new_cost"].as_f64().unwrap(), 210.0);
    for file in ["design.csv", "design.graphml"] {
        let difference = desk.json(&format!("reliability {file}"))["reliability"].as_f64().unwrap()
            - answer["reliability"].as_f64().unwrap();
        assert!(difference.abs() < 1e-14);
    }
    assert_eq!(
        desk.read("design.svg").matches(": cost ").count(),
        answer["links"].as_array().unwrap().len()
    );
}

#[test]
fn an_unreachable_target_exits_with_3_and_names_the_bridge() {
    let desk = desk_with("a,b,1,0.9\nb,c,1,0.9\nc,a,1,0.9\nc,far,1,0.5\n");
    desk.assert_says(
        "solve net.csv --target 0.9",
        3,
        "all the links together reach 0.486; the network hangs on 1 bridge: `c – far`",
    );
    let output = desk.run("solve net.csv --target 0.9 --json").code(3).get_output().stdout.clone();
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&output).unwrap()["status"],
        "infeasible"
    );
    desk.assert_says("compare net.csv --target 0.9 --algorithms nce", 3, "bridge");
    desk.write(
        "net.toml",
        "[[instances]]\nfile = 'net.csv'\ntarget = 0.9\n[[algorithms]]\nname = 'nce'",
    );
    desk.assert_says("run net.toml", 3, "net.toml:2: net_t0.9: no design reaches 0.9");
    desk.write("apart.csv", "a,b,1,0.9\nb,c,1,0.9\nc,far,1,0\n");
    desk.assert_says("reliability apart.csv", 0, "no working link joins `far` to the rest");
}

#[test]
fn reliability_is_exact_within_the_memory_limit_and_says_when_it_is_not() {
    let desk = generated("--nodes 46 --links 80");
    let (exact, sampled) =
        (desk.json("reliability net.csv"), desk.json("reliability net.csv --memory-limit 1"));
    assert_eq!((&exact["method"], &sampled["method"]), (&"exact".into(), &"monte-carlo".into()));
    let [low, value, high] =
        [&sampled["interval"][0], &exact["reliability"], &sampled["interval"][1]]
            .map(|each| each.as_f64().unwrap());
    // Within four standard errors. That intervals cover 95% of the time is the sampler's own test.
    assert!((value - (low + high) / 2.0).abs() < high - low);
    desk.assert_says(
        "reliability net.csv --memory-limit 1 --method exact",
        2,
        "raise --memory-limit",
    );
}

#[test]
fn small_unreliabilities_keep_their_digits_and_the_bridge_hurts_most() {
    let unreliability = desk_with(FIVE_NODES)
        .json("reliability net.csv --link-reliability 0.9999999")["unreliability"]
        .as_f64()
        .unwrap();
    assert!((unreliability / 5e-28 - 1.0).abs() < 1e-6);
    let critical = &desk_with(&format!("{FIVE_NODES}5,6,1\n"))
        .json("reliability net.csv --link-reliability 0.9 --critical 2")["critical_links"];
    assert_eq!(
        (&critical[0]["target"], &critical[0]["reliability_without"]),
        (&"6".into(), &0.0.into())
    );
}

#[test]
fn a_large_design_is_certified_by_sampling_and_replays_at_any_thread_count() {
    let desk = generated("--nodes 110");
    let [one, two] = [1, 2].map(|threads| {
        desk.json(&format!("solve net.csv --target 0.95 --evaluations 2e5 --threads {threads}"))
    });
    assert_eq!(
        (&one["status"], &one["reliability_method"]),
        (&"feasible".into(), &"monte-carlo".into())
    );
    assert!(one["reliability_lower_bound"].as_f64().unwrap() >= 0.95);
    assert!(one["lower_bound"].as_f64() < one["cost"].as_f64());
    assert_eq!((&one["links"], &one["reliability"]), (&two["links"], &two["reliability"]));
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_best_design_so_far() {
    let desk = generated("--nodes 60");
    let mut child =
        desk.command("solve net.csv --target 0.95 --time-limit 600 --json").spawn().unwrap();
    // Two seconds of CPU time, in ticks, are ample for a first design however busy the machine is.
    let stat = format!("/proc/{}/stat", child.id());
    let ticks = || fs::read_to_string(&stat).unwrap().split(' ').nth(13).unwrap().parse::<u64>();
    await_from(&mut child, "its first design", || ticks().unwrap() >= 200);
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).assert().success();
    let output = await_end(child).assert().success().get_output().stdout.clone();
    let answer: serde_json::Value = serde_json::from_slice(&output).unwrap();
    assert_eq!((&answer["status"], &answer["interrupted"]), (&"feasible".into(), &true.into()));
}

#[test]
fn bad_flags_and_files_exit_with_2_and_a_remedy() {
    let desk = desk_with(FIVE_NODES);
    let cases = [
        ("solve net.csv --target 95", "for a percentage write 95%"),
        ("solve net.csv --target NaN", "it must be a number from 0 to 1"),
        ("solve net.csv --target 0.9", "such as --link-reliability 0.9"),
        ("solve net.csv --target 0.9 --algorithm tabu", "choose from exact, annealing, nce"),
        ("solve net.csv --target 0.9 --time-limit -1", "a number of seconds above 0"),
        ("solve net.csv --target 0.9 --out net.csv", "it is the input file"),
        ("solve net.csv --target 0.9 --out gone/design.csv", "choose another place with --out"),
        ("reliability gone.csv", "gone.csv: cannot read it"),
        ("reliability net.csv --samples 0", "a whole number from 1"),
        ("generate --nodes 5 --links 11", "it must be from 4 to 10"),
        ("factorial --threads 0", "from 1 to 1024"),
        ("factorial --shard 3/2", "I from 1 to N"),
        ("factorial --out net.csv/inside", "choose another with --out"),
        ("report .", "name a folder that a study has written"),
    ];
    for (arguments, expected) in cases {
        desk.assert_says(arguments, 2, expected);
    }
    assert_eq!(desk.files("."), ["net.csv", "study.toml"]);
}

#[test]
fn completions_know_the_commands() {
    assert!(Desk::new().output("completions bash").contains("--link-reliability"));
}

#[cfg(unix)]
#[test]
fn a_design_is_written_through_a_symbolic_link_and_keeps_the_files_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let desk = desk_with(FIVE_NODES);
    desk.write("kept/old.csv", "");
    fs::set_permissions(desk.path("kept/old.csv"), fs::Permissions::from_mode(0o600)).unwrap();
    for name in ["old.csv", "new.csv"] {
        symlink(format!("kept/{name}"), desk.path(name)).unwrap();
        desk.output(&format!("solve net.csv --link-reliability 0.9 --target 0.9 --out {name}"));
        assert!(desk.path(name).is_symlink() && desk.read(name).starts_with("source,target"));
    }
    assert_eq!(desk.path("old.csv").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_planner_sees_downtime_and_the_likeliest_failures_under_a_model() {
    let desk = desk_with("source,target,cost,reliability\na,b,1,0.9\nb,c,1,0.8\nc,d,1,0.5\n");
    desk.write("ducts.csv", "group,reliability,source,target\nduct,0.5,a,b\n");
    let answer = desk.json("reliability net.csv --terminals a,c --risk-groups ducts.csv --cuts 2");
    let is_near = |field: &serde_json::Value, value: f64| {
        (field.as_f64().unwrap() / value - 1.0).abs() < 1e-12
    };
    assert!(is_near(&answer["reliability"], 0.9 * 0.8 * 0.5));
    assert!(is_near(&answer["downtime_hours_per_year"], 0.64 * 8760.0));
    let failures = &answer["likeliest_failures"];
    assert_eq!(failures[0]["risk_groups"][0], "duct");
    assert_eq!(failures[1]["links"][0]["source"], "b");
    assert!(is_near(&failures[1]["share"], 0.2 / 0.64));
}

#[test]
fn the_tolerance_does_not_swallow_a_target_of_twelve_nines() {
    // Two of these links fail together 1.69e-12 of the time.
    let desk =
        desk_with(&format!("source,target,cost,reliability\n{}", "a,b,1,0.9999987\n".repeat(4)));
    assert_eq!(desk.json("solve net.csv --target 0.999999999999")["cost"], 3.0);
}

#[test]
fn inspect_shows_each_columns_use_and_each_guess_and_how_far_a_refused_file_was_read() {
    let desk = Desk::new();
    desk.write("net.csv", "From;To;price (EUR);owner;in_service\na;b;1,5;us;yes\nb;c;2;us;no\n");
    let shown = desk.output("inspect net.csv").split_whitespace().collect::<Vec<_>>().join(" ");
    for part in [
        "costs 1.5 to 2 EUR",
        "price (EUR) links cost --cost-column",
        "owner links not used",
        "decimal comma --decimal",
        "warning: net.csv: `in_service` marks 1 link",
    ] {
        assert!(shown.contains(part), "{part} is not in {shown}");
    }
    let json = desk.json("inspect net.csv --in-service-column in_service");
    assert_eq!((&json["links"], &json["columns"][4]["role"]), (&1.into(), &"in service".into()));

    desk.write("bad.csv", "from,to,cost\na,b,dear\n");
    desk.assert_says("solve bad.csv --target 0.9", 2, "`netrel inspect`");
    let refused = desk.run("inspect bad.csv").code(2).get_output().stdout.clone();
    assert!(String::from_utf8(refused).unwrap().contains("a | b | dear"));
}

#[test]
fn a_warning_reaches_standard_error_the_json_and_every_page() {
    let desk = Desk::new();
    desk.write("net.csv", "from,to,cost,reliability,circuits\na,b,1,0.9,2\nb,c,1,0.9,1\n");
    for command in ["reliability", "solve --target 0.5", "frontier --from 0.5 --to 0.8"] {
        let command = format!("{command} net.csv --out page.html");
        desk.assert_says(&command, 0, "warning: net.csv: `circuits`");
        assert!(desk.json(&command)["warnings"][0].as_str().unwrap().contains("--circuits-column"));
        assert!(desk.read("page.html").contains("<p class=\"warning\">net.csv: `circuits`"));
    }
    desk.output("compare net.csv --algorithms nce --target 0.5 --replications 1 --out a");
    desk.output("report a");
    assert!(desk.read("a/report.html").contains("<p class=\"warning\">net.csv: `circuits`"));
}
