use std::collections::HashMap;

use itertools::Itertools;
use netrel_algorithms::{Link, Rng, Unlisted};

use super::*;
use crate::instance::pairs::MOST_NODES_FOR_ALL;

const SITES: usize = MOST_NODES_FOR_ALL + 1;

/// Sites from 0 to 60 on both axes: scattered, in a line, stacked on a few spots, or in far clusters.
fn sites(layout: usize) -> impl Iterator<Item = (usize, [f64; 2])> {
    let mut rng = Rng::new(layout as u64);
    (1..=SITES).map(move |site| {
        let [x, y] = [rng.unit(), rng.unit()];
        let spot = (site % 3) as f64 * 29.0;
        let layouts =
            [[60.0 * x, 60.0 * y], [60.0 * x, 7.0], [spot, spot * spot / 60.0], [spot + x, y]];
        (site, layouts[layout])
    })
}

/// Against all the pairs: the same links at the same costs, each either listed or given when asked for.
fn assert_complete(text: &str, options: &Options) -> Network {
    let all = open(text, options).unwrap().network;
    let need = Need::Design { up_to: Some(0.99) };
    let Instance { network: near, unlisted, .. } =
        parse(Path::new("f"), text.as_bytes(), options, need).unwrap();
    assert!(near.links().len() < all.links().len() / 10 && near.unreachable_nodes().is_empty());
    let by_ends = |link: &Link| (link.ends, *link);
    let mut others: HashMap<_, _> = all.links().iter().map(by_ends).collect();
    assert!(near.links().iter().all(|link| others.remove(&link.ends) == Some(*link)));
    let unlisted = unlisted.unwrap();
    let (places, allowance) = unlisted.places().unwrap();
    for (&[one, other], link) in &others {
        let line = (0..3)
            .map(|axis| (places[one][axis] - places[other][axis]).powi(2))
            .sum::<f64>()
            .sqrt();
        assert!(link.cost >= line * (1.0 - 1e-7) - allowance, "{link:?} against {line}");
    }
    for node in (0..SITES).step_by(50) {
        let own: Vec<_> = others.values().filter(|link| link.ends.contains(&node)).collect();
        let mut costs: Vec<_> = own.iter().map(|link| link.cost).collect();
        costs.sort_by(f64::total_cmp);
        for cost in costs.into_iter().step_by(40) {
            let given: HashMap<_, _> = unlisted.links_at(node, cost).iter().map(by_ends).collect();
            assert!(own.iter().all(|link| link.cost > cost || given.contains_key(&link.ends)));
            assert!(given.iter().all(|(ends, link)| others.get(ends) == Some(link)));
        }
    }
    near
}

#[test]
fn near_pairs_and_unlisted_ones_make_up_all_the_pairs_of_a_table() {
    let by_length =
        Options { km_per_cut: Some(450.0), repair_hours: Some(1.0), ..Options::default() };
    for layout in 0..4 {
        let rows: String =
            sites(layout).map(|(site, [x, y])| format!("s{site},{x},{y}\n")).collect();
        for (header, options) in [("x,y", uniform()), ("longitude,latitude", by_length.clone())] {
            assert_complete(
                &format!("name,{header}\n{rows}"),
                &Options { all_pairs: true, ..options },
            );
        }
    }
}

#[test]
fn distant_terminals_get_links_of_their_own_and_a_risk_group_may_name_any_pair() {
    let rows: String = sites(0).map(|(site, [x, y])| format!("s{site},{x},{y}\n")).collect();
    let terminals = vec!["s1,s2,s3,s4".to_owned()];
    let options = Options { all_pairs: true, terminals, ..uniform() };
    let near = assert_complete(&format!("name,x,y\n{rows}"), &options);
    assert_eq!(near.links().iter().filter(|link| link.ends[1] < 4).count(), 6);

    let folder = tempfile::tempdir().unwrap();
    let members: String = (2..40).map(|site| format!("duct,0.99,s1,s{site}\n")).collect();
    let ducts = folder.path().join("ducts.csv");
    std::fs::write(&ducts, format!("group,reliability,source,target\n{members}")).unwrap();
    let options = Options { all_pairs: true, risk_groups: Some(ducts), ..uniform() };
    let near = assert_complete(&format!("name,x,y\n{rows}"), &options);
    let in_duct = near.model().risk_groups[0].links.iter().map(|&link| near.links()[link].ends);
    assert!(in_duct.sorted().eq((1..39).map(|site| [0, site])));
}

#[test]
fn so_they_do_under_each_metric_of_tsplib_and_a_fixed_edge_is_listed() {
    let rows: String = sites(0).map(|(site, [x, y])| format!("{site} {x:.2} {y:.2}\n")).collect();
    for metric in ["EUC_2D", "CEIL_2D", "ATT", "MAN_2D", "MAX_2D", "GEO"] {
        let text = format!(
            "DIMENSION: {SITES}\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n{rows}FIXED_EDGES_SECTION\n1 2\n-1\n"
        );
        let near = assert_complete(&text, &uniform());
        assert!(near.links().iter().filter(|link| link.built).map(|link| link.ends).eq([[0, 1]]));
    }
}
