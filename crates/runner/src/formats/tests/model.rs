//! Terminals, failing nodes, risk groups, and reliabilities from lengths and times.

use netrel_algorithms::RiskGroup;

use super::*;

/// `GML` with a table beside it, which `set` names in the options.
fn beside(
    table: impl AsRef<[u8]>,
    set: impl Fn(&mut Options, std::path::PathBuf),
) -> Result<Instance, String> {
    let (file, mut options) = (tempfile::NamedTempFile::new().unwrap(), uniform());
    std::fs::write(&file, table).unwrap();
    set(&mut options, file.path().to_owned());
    let path = file.path().display().to_string();
    open(GML, &options).map_err(|refusal| refusal.replace(&path, "side"))
}

#[test]
fn a_terminal_goes_by_its_id_or_by_a_label_that_is_unique() {
    let with = |entries: &[&str]| {
        let terminals = entries.iter().map(|&entry| entry.to_owned()).collect();
        let text = GML.replace("AT&T [a] #1 &#252;", "Bonn, West");
        open(text, &Options { terminals, ..uniform() })
            .map(|it| it.network.model().terminals.clone())
    };
    assert_eq!(with(&["7, 4"]), Ok(Some(vec![0, 2])));
    assert_eq!(with(&["Bonn, West", "3"]), Ok(Some(vec![0, 1])));
    assert!(with(&["Bonn, West,3"]).unwrap_err().contains("a --terminals of its own"));
    assert_eq!(with(&["7,3,4"]), Ok(None));
    for (entry, cause) in
        [("7,twin", "from `3`, `4`"), ("7,9", "no node `9`"), ("7,7", "two or more")]
    {
        assert!(with(&[entry]).unwrap_err().contains(cause));
    }
}

#[test]
fn a_list_of_terminals_that_ends_in_node_0_is_no_decimal_number() {
    let with = |entries: &[&str]| {
        let terminals = entries.iter().map(|&entry| entry.to_owned()).collect();
        let path =
            open("source,target,cost\n0,1,5\n1,2,5\n2,3,5\n", &Options { terminals, ..uniform() });
        path.unwrap().network.model().terminals.clone().unwrap()
    };
    assert_eq!(with(&["3,0"]), [0, 3]);
    assert_eq!(with(&["3,0", "2.0"]), [0, 2, 3]);
}

#[test]
fn a_node_file_gives_reliabilities_terminals_and_coordinates() {
    let with = |table: &str| {
        beside(table, |options, path| {
            (options.node_file, options.node_reliability) = (Some(path), Some(0.99));
        })
    };
    let instance = with("name;unavailability;terminal;lat;lon\n4;0,5;yes;1,5;2\n7;;yes;;").unwrap();
    assert_eq!(instance.network.model().node_reliabilities, [0.99, 0.99, 0.5]);
    assert_eq!(instance.network.model().terminals, Some(vec![0, 2]));
    assert_eq!(
        [0, 2].map(|node| instance.nodes[node].position),
        [Some([0.0; 2]), Some([2.0, 1.5])]
    );
    for (table, refusal) in [
        ("name,reliability\n7,0.9\n8,0.9", "side:3: the network has no node `8`"),
        ("name,reliability\n7,99", "side:2: the reliability is `99`"),
        ("name,terminal\n7,yes\n3,no", "side:1: fewer than two nodes are terminals"),
        ("name,unavailability (h/yr)\n7,0.5", "side:1: `unavailability (h/yr)` is in a unit"),
        ("name,p\n7,0.001\n3,0.002", "side:1: `p` is mostly below 0.5"),
        ("name,relability\n7,0.9", "side:1: the columns are `name`, `relability`"),
    ] {
        assert!(with(table).unwrap_err().starts_with(refusal), "{table}");
    }
}

#[test]
fn what_a_side_file_says_is_used_or_noted() {
    let with = |table: &str| beside(table, |options, path| options.node_file = Some(path)).unwrap();
    let instance = with("name,MTBF_days,MTTR_hours,terminals\n7,3,24,yes\n3,,,yes");
    assert_eq!(instance.network.model().node_reliabilities, [0.75, 1.0, 1.0]);
    assert_eq!(instance.network.model().terminals, Some(vec![0, 1]));
    let last_note = |instance: Instance| instance.notes.last().unwrap().clone();
    assert!(
        last_note(with("name,reliabilty,lon,lat\n7,0.9,1,2"))
            .ends_with(":1: passed over `reliabilty`")
    );
    assert!(
        last_note(with("name,reliability\n7,0.9\n#3,0.5"))
            .contains(":3: this line is read as a comment")
    );
    let groups = "group,MTBF,MTTR,source,target,owner\nduct,9,1,3,7,us";
    let instance = beside(groups, |options, path| options.risk_groups = Some(path)).unwrap();
    assert_eq!(instance.network.model().risk_groups[0].reliability, 0.9);
    assert!(last_note(instance).ends_with("passed over `owner`"));
}

#[test]
fn failure_figures_that_are_not_used_get_a_note() {
    let notes = |file: &[u8]| open(file, &Options::default()).unwrap().notes.join("\n");
    let both = notes(b"u,v,cost,reliability,unavailability\na,b,1,0.9,0.2");
    assert!(both.contains("`reliability` is used, and `unavailability` is not"));
    let sheets =
        [("Links", "u,v,cost,reliability\na,b,1,0.9"), ("Nodes", "name,uptime\na,1\nb,0.5")];
    assert!(
        notes(&workbooks::excel(&sheets))
            .contains("the nodes' `uptime`; give this file to --node-file")
    );
}

#[test]
fn one_workbook_can_hold_the_nodes_and_the_risk_groups() {
    let nodes = "name,reliability\n7,0.5";
    let groups = "group,reliability,source,target\nduct,0.9,3,7";
    let with = |sheets: &[_]| {
        beside(workbooks::excel(sheets), |options, path| {
            (options.node_file, options.risk_groups) = (Some(path.clone()), Some(path));
        })
    };
    let instance = with(&[("Ducts", groups), ("Sites", nodes)]).unwrap();
    assert_eq!(instance.network.model().node_reliabilities, [0.5, 1.0, 1.0]);
    assert_eq!(instance.risk_groups, ["duct"]);
    assert!(with(&[("A", groups), ("B", nodes)]).unwrap_err().contains("one of them `nodes`"));
    let stranger = with(&[("A", "name,reliability\n8,0.5")]).unwrap_err();
    assert!(stranger.starts_with("side: sheet `A`, row 2: the network has no node `8`"));
}

#[test]
fn a_risk_group_takes_every_link_between_its_ends() {
    let with = |rows: &str| {
        let table = format!("group,reliability,source,target\n{rows}");
        beside(&table, |options, path| options.risk_groups = Some(path))
    };
    let instance = with("duct,0.9,3,7\nbridge,99%,3,4\nduct,,4,3").unwrap();
    let expected = [RiskGroup::new(0.9, vec![0, 1, 2, 3]), RiskGroup::new(0.99, vec![2, 3])];
    assert_eq!(instance.network.model().risk_groups, expected);
    assert_eq!(instance.risk_groups, ["duct", "bridge"]);
    assert!(with("duct,0.9,3,7\nDuct,0.9,3,4").unwrap_err().contains("may be the group `duct`"));
    let warnings = with("duct,0.9,7,4").unwrap().warnings();
    assert!(warnings.iter().any(|it| it.contains(":2: no link joins")), "{warnings:?}");
    assert!(with("duct,0.9,3,7\nduct,0.8,3,4").unwrap_err().contains("0.9 and 0.8"));
}

#[test]
fn a_reliability_comes_from_a_length_or_from_times() {
    let down = |text: &str, options: &Options| {
        open(text, options).map(|it| format!("{:.9}", it.network.model().link_unreliabilities[0]))
    };
    // A link of 1000 km is then down a third as long as it is up.
    let by_length =
        Options { km_per_cut: Some(3.0), repair_hours: Some(8.76), ..Options::default() };
    let street = |length: &str| {
        format!(
            "graph [ node [ id 1 lon 0 lat 0 ] node [ id 2 lon 8.993203637 lat 0 ] edge [ source 1 target 2 {length} ] ]"
        )
    };
    for text in
        ["u,v,length\na,b,1000", "u,v,Length (m)\na,b,1e6", &street(""), &street("length 1e6")]
    {
        assert_eq!(down(text, &by_length).as_deref(), Ok("0.250000000"), "{text}");
    }
    let sites = Options { all_pairs: true, ..by_length.clone() };
    assert_eq!(down("name,x (m),y (m)\na,0,0\nb,6e5,8e5", &sites).as_deref(), Ok("0.250000000"));
    let blank = down("u,v,length\na,b,1\nb,c,", &by_length).unwrap_err();
    assert!(blank.contains(":3: --km-per-cut needs a length for the link `b` to `c`"));
    assert!(down("u,v,cost\na,b,1", &by_length).unwrap_err().contains("needs a length"));
    let times = |header: &str, row: &str| {
        down(&format!("u,v,cost,{header}\na,b,1,{row}"), &Options::default())
    };
    assert_eq!(times("MTBF,MTTR", "72,24").as_deref(), Ok("0.250000000"));
    assert_eq!(times("MTBF (days),mttr_h", "3,24").as_deref(), Ok("0.250000000"));
    assert!(times("MTBF (years),MTTR", "3,24").unwrap_err().contains("only one of"));
    assert!(times("MTBF,MTTR", "3,").unwrap_err().contains("or neither"));
}
