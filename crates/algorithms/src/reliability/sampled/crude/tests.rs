use proptest::prelude::*;

use super::*;
use crate::Link;
use crate::testing::{
    any_modelled_network, any_network, any_uniform_network, enumerate, enumerate_model, quick,
};

proptest! {
    #![proptest_config(quick(200))]

    #[test]
    fn estimates_agree_with_enumeration(
        network in prop_oneof![any_network(), any_uniform_network()],
        seed: u64,
    ) {
        let down = enumerate(network.nodes(), network.links()).1;
        let estimate = Sampler::new(seed).estimate(&network, 100_001);
        prop_assert!(estimate.unreliability_at_least(1e-7) <= down + 1e-12);
        prop_assert!(estimate.unreliability_at_most(1e-7) >= down - 1e-12);
    }

    #[test]
    fn estimates_under_every_model_agree_with_enumeration(network in any_modelled_network(), seed: u64) {
        let down = enumerate_model(&network, None).down;
        let estimate = Sampler::new(seed).estimate(&network, 100_001);
        prop_assert!(estimate.unreliability_at_least(1e-7) <= down + 1e-12);
        prop_assert!(estimate.unreliability_at_most(1e-7) >= down - 1e-12);
    }

    #[test]
    fn every_vector_path_gives_the_portable_bits(
        network in prop_oneof![any_network(), any_modelled_network()],
        seed: u64,
        samples in 1..5000u64,
    ) {
        let draws = |path| {
            let mut sampler = Sampler::on_path(seed, path);
            [(); 3].map(|()| sampler.estimate(&network, samples))
        };
        let portable = draws(VectorPath::available().next().unwrap());
        for path in VectorPath::available() {
            prop_assert_eq!(draws(path), portable);
        }
    }
}

#[test]
fn intervals_cover_and_sampling_is_unbiased_at_any_reliability() {
    for (reliability, samples) in [(0.001, 20_000), (0.5, 700), (0.9, 3000), (0.999_999, 4_000_000)]
    {
        let star = (1..6).map(|leaf| Link::new(0, leaf, 1.0, reliability));
        let links: Vec<_> = star.take(if reliability < 0.1 { 1 } else { 5 }).collect();
        let down = enumerate(links.len() + 1, &links).1;
        let network = Network::new(links.len() + 1, links).unwrap();
        let mut sampler = Sampler::new(7);
        let estimates: Vec<_> = (0..200).map(|_| sampler.estimate(&network, samples)).collect();
        let intervals = estimates.iter().map(|estimate| estimate.unreliability_interval());
        let covered = intervals.filter(|&[low, high]| (low..=high).contains(&down)).count();
        assert!(covered >= 182, "{covered} of 200 cover at r = {reliability}");

        let failures = estimates.iter().map(|estimate| estimate.failures).sum::<u64>() as f64;
        let expected = 200.0 * samples as f64 * down;
        assert!((failures - expected).abs() < 4.0 * (expected * (1.0 - down)).sqrt());
    }
}
