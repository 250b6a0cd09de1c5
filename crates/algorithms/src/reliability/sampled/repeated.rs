//! The estimates that a run makes of one design after another.

use super::contraction::Contraction;
use super::{Estimator, Sampler};
use crate::reliability::{Connection, Kernel, Reliability, System};
use crate::{Network, Rng};

pub(crate) struct RepeatedSampling {
    pub estimator: Estimator,
    pub samples: u64,
    sampler: Sampler,
    kernel: Kernel,
    seeds: Rng,
}

impl RepeatedSampling {
    /// The samples behind one estimate in the paper (section 4.2).
    pub const PUBLISHED_SAMPLES: u64 = 3000;

    pub fn new(seed: u64) -> Self {
        Self {
            estimator: Estimator::Crude,
            samples: Self::PUBLISHED_SAMPLES,
            sampler: Sampler::new(seed),
            kernel: Kernel::default(),
            seeds: Rng::new(seed),
        }
    }

    #[inline]
    pub fn estimate(&mut self, network: &Network, links: &[usize]) -> Reliability {
        match self.estimator {
            Estimator::Crude => self.sampler.of_links(network, links, self.samples).reliability(),
            Estimator::Reduced => self.after_reductions(network, links),
            Estimator::Contraction => Contraction::new(&System::of_links(network, links))
                .sample(self.seeds.bits(), self.samples)
                .reliability(),
        }
    }

    /// If the reductions take out a factor f, one sample has the variance R (f - R) in place of
    /// R (1 - R).
    fn after_reductions(&mut self, network: &Network, links: &[usize]) -> Reliability {
        let mut factor = Reliability::PERFECT;
        if network.model().is_all_terminal() {
            self.kernel.reduce(network.nodes(), network.select(links).map(Connection::from));
        } else {
            let system = System::of_links(network, links);
            self.kernel.reduce_system(&system);
            factor = system.terminals_work;
        }
        factor = factor.and(self.kernel.factor());
        if self.kernel.terminals() <= 1 || factor.up == 0.0 {
            return factor;
        }
        factor.and(self.sampler.of_system(&self.kernel.to_system(), self.samples).reliability())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::reliability::Exact;
    use crate::testing::{any_modelled_network, any_network, complete, quick};

    fn estimates(network: &Network, estimator: Estimator, samples: u64, count: usize) -> Vec<f64> {
        let links: Vec<_> = (0..network.links().len()).collect();
        let mut sampling = RepeatedSampling { estimator, samples, ..RepeatedSampling::new(1) };
        (0..count).map(|_| sampling.estimate(network, &links).value()).collect()
    }

    proptest! {
        #![proptest_config(quick(200))]
        #[test]
        fn sampling_after_reductions_agrees_with_the_exact_value(
            network in prop_oneof![any_network(), any_modelled_network()],
        ) {
            let truth = Exact::default().reliability(&network).unwrap().value();
            let estimate = estimates(&network, Estimator::Reduced, 100_000, 1)[0];
            let standard_error = (truth * (1.0 - truth) / 1e5).sqrt();
            prop_assert!((estimate - truth).abs() <= 5.0 * standard_error + 5e-5);
        }
    }

    #[test]
    fn the_other_estimators_have_less_variance_than_crude_sampling() {
        let mut links = complete(5, 0.6, 1).links().to_vec();
        links.extend([(0, 5), (5, 1)].map(|(one, other)| crate::Link::new(one, other, 1.0, 0.6)));
        let network = Network::new(6, links).unwrap();
        let truth = Exact::default().reliability(&network).unwrap().value();
        let [crude, reduced, contraction] = std::array::from_fn(|place| {
            let estimates = estimates(&network, Estimator::ALL[place], 50, 400);
            estimates.iter().map(|estimate| (estimate - truth).powi(2)).sum::<f64>()
        });
        assert!(reduced < 0.6 * crude && contraction < 0.6 * crude);
    }
}
