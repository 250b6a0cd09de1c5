use proptest::prelude::*;

use super::*;
use crate::reliability::sampled::sites::SiteSampling;
use crate::reliability::{Assessment, Monitor, Request, Technique, evaluate};
use crate::testing::{
    any_served_network, close, complete, components, enumerate_sites, grid, mean_by_weight, quick,
};
use crate::{Link, Model, RiskGroup, Rng};

fn exactly(network: &Network) -> Assessment {
    let (technique, all) = (Some(Technique::Exact), usize::MAX);
    evaluate(network, &Request { technique, cuts: all, critical_links: all, ..Request::default() })
        .unwrap()
}

/// Every node is a site.
fn served(network: Network, sources: &[usize], model: Model) -> Network {
    let service = Service::new(sources.into(), (0..network.nodes()).map(Site::new).collect());
    network.with_model(Model { service: Some(service), ..model }).unwrap()
}

proptest! {
    #![proptest_config(quick(400))]
    #[test]
    fn sites_burdens_and_losses_agree_with_enumeration(network in any_served_network(8)) {
        let (found, sites) = (exactly(&network), enumerate_sites(&network, None));
        let contracted = evaluate(&network, &Request::default()).unwrap();
        for (site, truth) in found.sites.iter().zip(&sites).chain(contracted.sites.iter().zip(&sites)) {
            let Reliability { up, down } = site.reliability();
            prop_assert!(close(up, truth.up) && close(down, truth.down), "{site:?} is not {truth:?}");
        }
        let mean_if = |known| mean_by_weight(&network, enumerate_sites(&network, known).iter().map(|it| it.down));
        let mean = mean_if(None);
        prop_assert!(close(found.evidence.reliability().down, mean));
        for (component, _) in components(&network) {
            let burden = found.burdens.iter().find(|it| it.component == component);
            let saved = mean - mean_if(Some((component, true)));
            prop_assert!((burden.map_or(0.0, |it| it.unavailability) - saved).abs() <= 1e-12 * mean, "{component:?}");
        }
        for LinkLoss { link, remaining, .. } in found.critical_links {
            prop_assert!(close(remaining.down, mean_if(Some((Component::Link(link), false)))));
        }
    }
}

/// A grid with uneven links, failing nodes and two ducts.
fn uneven_grid(side: usize, down: f64, seed: u64) -> Network {
    let mut rng = Rng::new(seed);
    let mut draw = || 1.0 - down * (0.1 + rng.unit());
    let links: Vec<_> =
        grid(side, 1.0).into_iter().map(|it| Link { reliability: draw(), ..it }).collect();
    let model = Model {
        node_reliabilities: (0..side * side)
            .map(|node| if node % 5 == 1 { draw() } else { 1.0 })
            .collect(),
        risk_groups: [vec![0, 7, 30], vec![3, 4]].map(|links| RiskGroup::new(draw(), links)).into(),
        ..Model::default()
    };
    served(Network::new(side * side, links).unwrap(), &[1, side * side / 2], model)
}

#[test]
fn one_pass_gives_what_a_two_terminal_run_gives_for_each_site() {
    let network = uneven_grid(6, 0.01, 1);
    for (node, site) in exactly(&network).sites.iter().enumerate() {
        let alone = Exact::default().reliability(&network.rooted(vec![node], |_| true)).unwrap();
        assert!(close(site.reliability().down, alone.down), "site {node}");
    }
}

#[test]
fn a_long_path_keeps_the_digits_of_its_last_site() {
    let links = (0..999).map(|node| Link::new(node, node + 1, 1.0, 0.75)).collect();
    let found = exactly(&served(Network::new(1000, links).unwrap(), &[0], Model::default()));
    assert!(close(found.sites[999].value(), 0.75f64.powi(999)));
}

#[test]
fn intervals_hold_for_common_and_for_rare_failures() {
    let dense = served(complete(8, 0.999, 1), &[0], Model::default());
    for network in [uneven_grid(6, 0.5, 2), uneven_grid(6, 1e-2, 3), uneven_grid(6, 1e-6, 4), dense]
    {
        let (truth, links): (_, Vec<_>) = (exactly(&network), (0..network.links().len()).collect());
        let model = ServiceModel::new(&network, &links).unwrap();
        let (sampling, mut outside) = (SiteSampling::new(&model.system), Vec::new());
        for seed in 0..8 {
            let found = model
                .estimated(&sampling.sample_until(|_| 500, seed, true, &Monitor::default()), 1e-4);
            let pairs =
                found.sites.iter().zip(&truth.sites).chain([(&found.mean, &truth.evidence)]);
            for (site, truth) in pairs {
                let Some([low, high]) = site.estimate().map(Estimate::unreliability_interval)
                else {
                    continue;
                };
                assert!(site.assured() <= truth.value());
                outside.push(!(low * (1.0 - 1e-9)..=high).contains(&truth.reliability().down));
            }
        }
        assert!(outside.iter().filter(|&&it| it).count() * 10 <= outside.len());
    }
}

#[test]
fn an_estimate_reaches_its_precision_and_finds_the_heaviest_burden_at_any_thread_count() {
    let network = uneven_grid(5, 1e-4, 5);
    let request = Request {
        technique: Some(Technique::Estimate),
        precision: 0.05,
        cuts: 1,
        ..Request::default()
    };
    let [one, other] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| evaluate(&network, &request).unwrap())
    });
    let truth = exactly(&network);
    assert_eq!((&one.sites, &one.burdens), (&other.sites, &other.burdens));
    assert!(
        (one.evidence.reliability().down / truth.evidence.reliability().down - 1.0).abs() < 0.1
    );
    let true_burden =
        truth.burdens.iter().find(|it| it.component == one.burdens[0].component).unwrap();
    assert!(true_burden.unavailability > 0.8 * truth.burdens[0].unavailability);
}
