//! Which columns are the ends, and what the others mean.

use itertools::Itertools;
use proptest::prelude::*;

use super::*;

const LINKS: [[usize; 2]; 7] = [[1, 2], [2, 3], [3, 4], [4, 5], [5, 1], [1, 3], [2, 5]];
const READ: &str = "1-2, 2-3, 3-4, 4-5, 1-5, 1-3, 2-5";

/// A row for each link, from a pattern where `#` is its number and `@` and `$` are its ends.
fn table(header: &str, pattern: &str, links: &[[usize; 2]]) -> String {
    let row = |([source, target], number): (&[usize; 2], usize)| {
        let row = pattern.replace('#', &number.to_string()).replace('@', &source.to_string());
        row.replace('$', &target.to_string()).replace('~', &(2 + number * 7 % 5).to_string())
    };
    format!("{header}\n{}", links.iter().zip(1..).map(row).join("\n"))
}

#[test]
fn the_ends_are_found_by_their_names_or_their_values() {
    let cases = [
        ("name,bus0,bus1,length", "#,@,$,9"),
        ("Line,From Bus,To Bus,R,X,B", "#,@,$,0.01,0.2,0"),
        ("fbus,tbus,r,x,b", "@,$,0.01,0.2,~"),
        ("id,Node A,Node Z", "#,@,$"),
        ("Circuit,Start,End,A-Loc,Z-Loc", "#,May #,June #,@,$"),
        ("Start,End,Von,Nach", "2026-05-0#,2026-05-0~,@,$"),
        ("From km,To km,Von,Nach", "0.#,0.~,@,$"),
        ("Local Device,Local Port,Remote Device,Remote Port", "@,e~,$,e~"),
        ("u,v,source", "@,$,survey"),
        ("Nr,Von,Nach", "#,@,$"),
        ("Kennung,Status,Von,Nach", "K#,aktiv,@,$"),
        (r#""","V1","V2""#, r##""#",@,$"##),
        (r#""V1" "V2""#, r##""#" @ $"##),
        (r#""von" "nach" "km""#, r##""#" @ $ 9"##),
        ("from\tto\tweight", "#\t@\t$\t9"),
        (",0,1", "#,@,$"),
        ("", "e @ $ 0.5"),
        ("", "@ pp $"),
        ("", "@ -- $"),
        ("", "L#,@,$"),
        ("5 5 7", "@ $"),
        ("5 5 7", "@ $ 9"),
        ("5 7 2", "@ $ 9"),
        ("7 5", "@ $"),
        ("5\n7", "@ $"),
    ];
    for (header, pattern) in cases {
        assert_eq!(ends(table(header, pattern, &LINKS), &uniform()), READ, "{header} {pattern}");
    }
    let words = table("Strecke,Folge,Von,Nach", "~,#,n@,n$", &LINKS);
    assert_eq!(ends(words, &uniform()).replace('n', ""), READ);
}

#[test]
fn networks_whose_ends_share_little_are_still_read() {
    for (text, expected) in [
        ("source,target\nhub,a\nhub,b", "hub-a, hub-b"),
        ("0 1 2\n0 2 1", "0-1, 0-2"),
        ("leaf,spine,Gb\na,x,1\na,y,1\nb,x,1\nb,y,1", "a-x, a-y, x-b, y-b"),
        ("1 2 4\n2 3 4\n3 4 2\n4 1 2", "1-2, 2-3, 3-4, 1-4"),
        ("Branch,Up,Down\n1,1,2\n2,2,3\n3,3,4\n4,2,5", "1-2, 2-3, 3-4, 2-5"),
        ("from,to\nEU,NA", "EU-NA"),
        ("node1 node2\nnode2 node3", "node1-node2, node2-node3"),
        ("kid,parent,Gb,ms\nb,a,1,2\nc,a,2,3\nd,b,3,1", "b-a, a-c, b-d"),
    ] {
        assert_eq!(ends(text, &uniform()), expected);
    }
}

#[test]
fn a_table_that_does_not_show_its_ends_is_refused_with_the_flag() {
    let cases = [
        (table("SUID,interaction,title", "10#,pp,@ (pp) $", &LINKS), "--source-column"),
        (table("from_id,to_id,from_name,to_name", "@,$,n@,n$", &LINKS), "more than two columns"),
        (table("", "# $ @", &LINKS), "may have its ends in columns 2 and 3"),
        (table("v 1\nv 2", "e @ $", &LINKS), "is not as long as the first row"),
        (table("6 7", "@ $ 9", &LINKS), "may count 6 nodes, but the links join 5"),
        (table("5 5 9", "@ $", &LINKS), "--header"),
        ("0 1 2\n1 0 3\n2 0 3\n3 1 2\n4 0 1".into(), "each node's neighbours"),
        ("Branch,Down,Up\n1,2,1\n2,3,2\n3,4,3\n4,5,2".into(), "--source-column"),
        ("Rack,Kind,Ours,Peer,Theirs\ns1,k,e1,l1,e2\ns1,k,e2,l2,e3\ns2,k,e1,l1,e3\ns2,k,e3,l2,e4".into(), "--source-column"),
        ("5 4\n1 2 5\n2 3 6\n3 4 7\n4 1 8".into(), "may count 5 nodes"),
        ("from,to\n1,2\n2,NA".into(), "lacks a node in column 2"),
        ("0 2\n1 {}\n2 {}\n1 1\n2 {}".into(), "lacks a node in column 2"),
        ("1 2 3\n2 3 4\n3 4".into(), "each node's neighbours"),
        ("source,target\na,b\nb,#N/A".into(), "lacks a node in column 2"),
    ];
    for (text, cause) in cases {
        let refusal = parse(Path::new("f"), text.as_bytes(), &uniform(), Purpose::Reliability);
        let refusal = refusal.map(|instance| instance.notes).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn probabilities_of_failure_become_reliabilities() {
    let by_flag = Options { failure_column: Some("3".into()), ..Options::default() };
    for header in ["failure probability", "Unavailability", "p_fail", "P(failure)"] {
        let text = format!("from,to,{header},cost\na,b,0.07,1\nb,c,1e-5,2");
        assert_eq!(links(text, &Options::default()), "a-b 1@0.93, b-c 2@0.99999", "{header}");
    }
    assert_eq!(links("a b 7% 1", &by_flag), "a-b 1@0.93");
    assert_eq!(links("u,v,cost,unavailability (%)\na,b,1,0.1", &Options::default()), "a-b 1@0.999");
    assert_eq!(
        open("a b 1e-20 1", &by_flag).unwrap().network.model().link_unreliabilities,
        [1e-20]
    );
}

#[test]
fn a_resistance_is_not_taken_for_a_reliability() {
    let by_default = Options { default_reliability: Some(0.9), ..Options::default() };
    assert_eq!(links("from,to,cost,r,x\na,b,1,0.7,0.2", &by_default), "a-b 1@0.9");
    assert_eq!(links("from,to,cost,R (ohm)\na,b,1,0.7", &by_default), "a-b 1@0.9");
    let low = "from,to,cost,R\na,b,1,0.02";
    assert!(refusal(low, &by_default).contains("--reliability-column or --failure-column"));
    let by_flag = Options { reliability_column: Some("R".into()), ..Options::default() };
    assert_eq!(links(low, &by_flag), "a-b 1@0.02");
    assert!(
        refusal("from,to,cost,uptime %\na,b,1,0.999", &by_default).contains("no value above 1%")
    );
}

#[test]
fn a_unit_is_heeded_or_refused() {
    let with = |columns: &str| format!("from,to,{columns}\na,b,1,0.5");
    assert_eq!(links(with("cost,Unavailability (percent)"), &Options::default()), "a-b 1@0.995");
    for columns in ["cost,Unavailability (h/yr)", "cost,unavail [ppm]", "Cost (EUR/km),uptime"] {
        assert!(refusal(with(columns), &Options::default()).contains("is in a unit"), "{columns}");
    }
}

#[test]
fn columns_of_one_name_are_told_apart_by_number_unless_one_is_empty() {
    assert_eq!(costs("from,to,km,km\na,b,1,"), "a-b 1");
    assert!(refusal("from,to,km,km\na,b,1,2", &uniform()).contains("columns 3 and 4 are each"));
}

#[test]
fn with_flags_for_the_ends_a_cost_may_come_first_but_an_id_is_none() {
    let flags = Options {
        source_column: Some("2".into()),
        target_column: Some("3".into()),
        ..Options::default()
    };
    for text in ["7 a b 0.5\n4 b c 0.6\n9 c a 1", "1 a b 7 0.5\n2 b c 4 0.6\n3 c a 9 1"] {
        assert_eq!(links(text, &flags), "a-b 7@0.5, b-c 4@0.6, a-c 9@1");
    }
}

#[test]
fn a_networkx_dictionary_may_hold_numpy_values_and_other_dictionaries() {
    let text = "a b {'note': 'x, cost: 9', 'old': {'a': 1, 'cost': 8}, 'source': 'map', \
                'cost': np.int64(3), 'reliability': np.float64(0.95), 'built': np.True_}";
    assert_eq!(links(text, &Options::default()), "a-b 3@0.95 built");
}

/// A ring with chords, in any order.
fn meshed_network() -> impl Strategy<Value = Vec<[usize; 2]>> {
    let chords = |nodes| prop::collection::vec([1..=nodes, 1..=nodes], 6..30);
    (6..30usize).prop_flat_map(move |nodes| {
        let links = chords(nodes).prop_map(move |chords| {
            let ring = (1..=nodes).map(|node| [node, node % nodes + 1]);
            let links = ring.chain(chords).filter(|[source, target]| source != target);
            links.unique_by(|&[a, b]| (a.min(b), a.max(b))).collect_vec()
        });
        links.prop_shuffle()
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn other_columns_around_the_ends_never_give_a_wrong_network(
        links in meshed_network(),
        before in prop::sample::subsequence(vec!["#", "L#", "up", "0.#"], 0..3).prop_shuffle(),
        after in prop::sample::subsequence(vec!["~", "0.9#", "1"], 0..3).prop_shuffle(),
        name in prop::sample::select(vec!["", "n"]),
    ) {
        let own = format!("{name}@,{name}$");
        let pattern = [&before[..], &[&own], &after].concat().join(",");
        let header = (0..before.len() + 2 + after.len()).map(|at| format!("Spalte{at}")).join(",");
        let text = table(&header, &pattern, &links);
        let expected = ends(table("source,target", &own, &links), &uniform());
        match parse(Path::new("f"), text.as_bytes(), &uniform(), Purpose::Reliability) {
            Ok(_) => prop_assert_eq!(ends(&text, &uniform()), expected, "{}", text),
            Err(refusal) => prop_assert!(
                !before.is_empty() || !after.is_empty() || !name.is_empty(),
                "{}", refusal
            ),
        }
    }
}
