//! Upper bounds on reliability from the chance that single nodes are cut off.

use crate::Network;
use crate::network::Design;

/// Jan's bound where it holds, and one of the same form where it does not.
#[derive(Debug)]
pub(crate) enum UpperBound {
    Jan(Jan),
    General(General),
}

impl UpperBound {
    pub fn new(network: &Network) -> Self {
        match network.links() {
            [first, rest @ ..]
                if first.unreliability() < 1.0
                    && rest.iter().all(|link| link.unreliability() == first.unreliability())
                    && !network.has_parallel_links()
                    && !network.model().has_junctions() =>
            {
                Self::Jan(Jan::new(network.nodes(), first.unreliability()))
            }
            _ => Self::General(General::default()),
        }
    }

    /// The bound as published, which NCE's generator goes by.
    #[inline]
    pub fn published(&mut self, network: &Network, design: &Design) -> f64 {
        match self {
            Self::Jan(jan) => jan.of(design.degrees()),
            Self::General(general) => general.of(network, design.links()),
        }
    }

    /// The same, except on a network with a leaf. There Jan's bound is r whatever the rest is like,
    /// so that at r = R0 it would let every tree pass for feasible.
    #[inline]
    pub fn sharpened(&mut self, network: &Network, design: &Design) -> f64 {
        let published = self.published(network, design);
        match self {
            Self::Jan(jan) if design.degrees().contains(&1) => published.min(chain_rule(
                design.degrees().iter().map(|&degree| jan.isolated[degree as usize]),
            )),
            _ => published,
        }
    }
}

/// Jan's bound (eq. 14), for equal reliabilities and no parallel links.
#[derive(Debug)]
pub(crate) struct Jan {
    /// q^d for each degree d.
    isolated: Vec<f64>,
    /// A random word for each degree. Their sum names a histogram of degrees.
    keys: Vec<u64>,
    /// Bounds by histogram: a search meets the same few hundred again and again.
    recent: Vec<(u64, f64)>,
    sorted: Vec<u32>,
}

impl Jan {
    const RECENT: usize = 4096;

    fn new(nodes: usize, unreliability: f64) -> Self {
        let powers = std::iter::successors(Some(1.0), |power| Some(power * unreliability));
        let mut rng = crate::Rng::new(0);
        Self {
            isolated: powers.take(nodes).collect(),
            keys: (0..nodes).map(|_| rng.bits()).collect(),
            recent: vec![(0, 0.0); Self::RECENT],
            sorted: Vec::new(),
        }
    }

    #[inline]
    fn of(&mut self, degrees: &[u32]) -> f64 {
        let keys = degrees.iter().map(|&degree| self.keys[degree as usize]);
        let histogram = keys.fold(0, u64::wrapping_add);
        let place = histogram as usize % Self::RECENT;
        if self.recent[place].0 != histogram {
            self.recent[place] = (histogram, self.compute(degrees));
        }
        self.recent[place].1
    }

    fn compute(&mut self, degrees: &[u32]) -> f64 {
        self.sorted.clear();
        self.sorted.extend_from_slice(degrees);
        self.sorted.sort_unstable();
        if self.sorted[0] == 0 {
            return 0.0;
        }
        let isolated = |degree: u32| self.isolated[degree as usize];
        // The worst case has a node adjacent to the first m_i nodes. As m_i never falls, the
        // product over earlier nodes carries over from one node to the next.
        let (mut failure, mut none_earlier, mut adjacent) = (0.0, 1.0, 0);
        for (earlier, &degree) in self.sorted.iter().enumerate() {
            while adjacent < earlier.min(degree as usize) {
                let neighbour = self.sorted[adjacent];
                none_earlier *= (1.0 - isolated(neighbour - 1)) / (1.0 - isolated(neighbour));
                adjacent += 1;
            }
            failure += isolated(degree) * none_earlier;
            none_earlier *= 1.0 - isolated(degree);
        }
        1.0 - failure
    }
}

/// The chain rule's bound, which holds for any reliabilities and parallel links.
#[derive(Debug, Default)]
pub(crate) struct General {
    isolated: Vec<f64>,
}

impl General {
    pub fn of(&mut self, network: &Network, links: &[usize]) -> f64 {
        self.isolated.clear();
        self.isolated.resize(network.nodes(), 1.0);
        for link in network.select(links) {
            link.ends.iter().for_each(|&end| self.isolated[end] *= link.unreliability());
        }
        match &network.model().terminals {
            None => chain_rule(self.isolated.iter().copied()),
            Some(terminals) => chain_rule(terminals.iter().map(|&node| self.isolated[node])),
        }
    }
}

/// The product, over all terminals but the safest, of the chance that it is not isolated
/// (docs/proofs.md).
#[inline]
fn chain_rule(isolated: impl Iterator<Item = f64>) -> f64 {
    let (product, safest) = isolated
        .fold((1.0, 1.0), |(product, safest), each| (product * (1.0 - each), each.min(safest)));
    if product == 0.0 { 0.0 } else { product / (1.0 - safest) }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{any_network, any_uniform_network, enumerate, quick};
    use crate::{Link, Problem};

    /// The published bound, and the sharpened one.
    fn bounds(network: &Network) -> [f64; 2] {
        let problem = Problem::new(network.clone(), 0.5).unwrap();
        let (mut bound, whole) =
            (UpperBound::new(network), Design::with_links(&problem, 0..network.links().len()));
        [bound.published(network, &whole), bound.sharpened(network, &whole)]
    }

    /// Equation 14, as printed.
    fn plain_jan(network: &Network) -> f64 {
        let q = 1.0 - network.links()[0].reliability;
        let mut d: Vec<_> =
            (0..network.nodes()).map(|v| network.incident(v).len() as i32).collect();
        d.sort_unstable();
        let term = |i: usize| {
            let m = i.min(d[i] as usize);
            let product: f64 = (0..i).map(|j| 1.0 - q.powi(d[j] - i32::from(j < m))).product();
            q.powi(d[i]) * product
        };
        if d[0] == 0 { 0.0 } else { 1.0 - (0..d.len()).map(term).sum::<f64>() }
    }

    proptest! {
        #![proptest_config(quick(400))]

        #[test]
        fn no_network_beats_its_bound(
            network in prop_oneof![any_network(), any_uniform_network()],
        ) {
            let [published, sharpened] = bounds(&network);
            prop_assert!(enumerate(network.nodes(), network.links()).0 <= sharpened + 1e-13);
            prop_assert!(sharpened <= published);
        }

        #[test]
        fn the_fast_form_is_equation_14(network in any_uniform_network()) {
            prop_assert!((bounds(&network)[0] - plain_jan(&network)).abs() < 1e-13);
        }
    }

    #[test]
    fn a_ring_and_a_double_link_have_their_known_bounds() {
        let ring = (0..10).map(|node| Link::new(node, (node + 1) % 10, 1.0, 0.9)).collect();
        assert!((bounds(&Network::new(10, ring).unwrap())[0] - 0.918).abs() < 5e-4);
        let double = Network::new(2, vec![Link::new(0, 1, 1.0, 0.9); 2]).unwrap();
        assert!((bounds(&double)[0] - 0.99).abs() < 1e-12);
    }

    #[test]
    fn only_the_sharpened_bound_sees_more_than_one_leaf() {
        let star = Network::new(4, (1..4).map(|leaf| Link::new(0, leaf, 1.0, 0.5)).collect());
        assert_eq!(bounds(&star.unwrap()), [0.5, 0.125]);
    }
}
