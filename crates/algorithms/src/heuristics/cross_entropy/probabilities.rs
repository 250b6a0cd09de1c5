//! The reference vector p: a probability for each link.

use crate::network::Design;
use crate::{Network, Rng};

pub(super) struct Probabilities<'a> {
    network: &'a Network,
    of_links: Vec<f64>,
    /// The running sums of `of_links`.
    running: Vec<f64>,
    /// The sum over the links between each two nodes.
    between: Vec<f64>,
    uses: Vec<u32>,
}

impl<'a> Probabilities<'a> {
    /// One half for every link.
    pub fn new(network: &'a Network) -> Self {
        let links = network.links().len();
        let mut p = Self {
            network,
            of_links: vec![0.5; links],
            running: vec![0.0; links],
            between: vec![0.0; network.nodes().pow(2)],
            uses: vec![0; links],
        };
        p.derive_sums();
        p
    }

    #[inline]
    pub fn of_links(&self) -> &[f64] {
        &self.of_links
    }

    /// The weight between `node` and each other node.
    #[inline]
    pub fn around(&self, node: usize) -> &[f64] {
        let nodes = self.network.nodes();
        &self.between[node * nodes..][..nodes]
    }

    /// Moves a share `alpha` of the way to each link's frequency in `elite` (eq. 15 and 16).
    pub fn move_towards<'d>(
        &mut self,
        elite: impl ExactSizeIterator<Item = &'d Design>,
        alpha: f64,
    ) {
        let count = elite.len() as f64;
        self.uses.fill(0);
        elite.flat_map(Design::links).for_each(|&link| self.uses[link] += 1);
        for (p, &uses) in self.of_links.iter_mut().zip(&self.uses) {
            *p = alpha * (f64::from(uses) / count) + (1.0 - alpha) * *p;
        }
        self.derive_sums();
    }

    fn derive_sums(&mut self) {
        let nodes = self.network.nodes();
        self.between.fill(0.0);
        let mut sum = 0.0;
        for (index, (link, &p)) in self.network.links().iter().zip(&self.of_links).enumerate() {
            let [source, target] = link.ends;
            self.between[source * nodes + target] += p;
            self.between[target * nodes + source] += p;
            sum += p;
            self.running[index] = sum;
        }
    }

    /// Any link, in proportion to p.
    #[inline]
    pub fn draw_link(&self, rng: &mut Rng) -> usize {
        rng.weighted(&self.running).unwrap_or_else(|| rng.below(self.running.len()))
    }

    /// One of the `links` marked true, in proportion to p, or uniformly if their p are all zero.
    #[inline]
    pub fn draw_among(
        &self,
        links: impl Iterator<Item = (usize, bool)> + Clone,
        sums: &mut Vec<f64>,
        rng: &mut Rng,
    ) -> Option<usize> {
        let mut sum = 0.0;
        sums.clear();
        sums.extend(links.clone().map(|(link, eligible)| {
            // A mask, where a branch would be mispredicted half the time.
            sum +=
                f64::from_bits(self.of_links[link].to_bits() & u64::from(eligible).wrapping_neg());
            sum
        }));
        match rng.weighted(sums) {
            Some(position) => links.clone().nth(position),
            None => {
                let mut eligible = links.filter(|&(_, eligible)| eligible);
                eligible.nth(rng.below(eligible.clone().count()))
            }
        }
        .map(|(link, _)| link)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::complete_problem;

    #[test]
    fn the_update_is_equations_15_and_16() {
        let problem = complete_problem(3, 0.9, 0.9, 0);
        let elite = [vec![0, 1], vec![0]].map(|links| Design::with_links(&problem, links));
        let mut p = Probabilities::new(problem.network());
        p.move_towards(elite.iter(), 0.75);
        assert_eq!(p.of_links(), [0.875, 0.5, 0.125]);
        assert_eq!(p.around(2), [0.5, 0.125, 0.0]);
    }

    #[test]
    fn weights_that_are_all_zero_are_drawn_uniformly() {
        let problem = complete_problem(4, 0.9, 0.9, 0);
        let mut p = Probabilities::new(problem.network());
        p.move_towards([Design::with_links(&problem, [0])].iter(), 1.0);
        let (mut rng, mut counts) = (Rng::new(1), [0; 6]);
        for _ in 0..3000 {
            let links = (0..6).map(|link| (link, link % 2 == 1));
            counts[p.draw_among(links, &mut Vec::new(), &mut rng).unwrap()] += 1;
        }
        assert_eq!(counts.map(|count| (count + 100) / 200), [0, 5, 0, 5, 0, 5]);
    }
}
