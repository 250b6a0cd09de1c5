//! NGA: one bit a link, roulette wheel, one-point crossover and bit-flip mutation.

use super::generations::{Generations, Operators};
use super::random_links::add_links_until_screened;
use super::selection;
use crate::feasibility::Screen;
use crate::heuristics::penalty::{PENALTY_REVISION, penalty_parameter};
use crate::network::Design;
use crate::search::{Algorithm, Parameter, Parameters, Range, Search};
use crate::{Problem, Rng, Stop};

pub(crate) struct Nga;

impl Algorithm for Nga {
    fn name(&self) -> &'static str {
        "nga"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::new("population", Range::Count(2), 20.0).tuned_on_log_scale(4.0, 500.0),
            Parameter::new("crossover", Range::PROBABILITY, 0.95).tuned(0.0, 1.0),
            // On all but the smallest networks `max_flips` decides the rate, so only that is tuned.
            Parameter::new("mutation", Range::PROBABILITY, 0.05),
            Parameter::new("max_flips", Range::Positive, 0.5).tuned_on_log_scale(0.1, 5.0),
            Parameter::new("scaling", Range::Positive, 2.0).tuned_on_log_scale(1.1, 10.0),
            penalty_parameter(10.0),
        ]
    }

    fn search(
        &self,
        search: &mut Search,
        parameters: &Parameters,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let problem = search.problem();
        // Without a cap on the mean flips, long strings would be scrambled in every generation.
        let most = parameters.number("max_flips") / problem.network().links().len() as f64;
        let mutation = parameters.number("mutation").min(most);
        Generations::new(parameters).evolve(BitOperators::new(problem, mutation), search, rng)
    }

    fn revision(&self) -> u32 {
        PENALTY_REVISION
    }

    fn takes_any_model(&self) -> bool {
        true
    }

    fn takes_budget(&self) -> bool {
        true
    }

    fn population(&self, parameters: &Parameters, _nodes: usize) -> usize {
        Generations::new(parameters).designs_held()
    }
}

struct BitOperators<'a> {
    problem: &'a Problem,
    /// The gap between two flips is an exponential variate times this, rounded down.
    gap_scale: f64,
}

impl<'a> BitOperators<'a> {
    fn new(problem: &'a Problem, mutation: f64) -> Self {
        Self { problem, gap_scale: (1.0 / libm::log1p(-mutation).abs()).min(f64::MAX) }
    }
}

impl Operators for BitOperators<'_> {
    fn initialise(&mut self, design: &mut Design, screen: &mut Screen, rng: &mut Rng) {
        let network = self.problem.network();
        for link in 0..network.links().len() {
            if rng.chance(0.5) {
                design.add(network, link);
            }
        }
        add_links_until_screened(network, design, screen, rng);
    }

    fn select(&self, expected: &mut [f64], parents: &mut Vec<usize>, rng: &mut Rng) {
        selection::roulette_wheel(expected, parents, rng);
    }

    fn cross(&mut self, parents: [&Design; 2], children: &mut [Design; 2], rng: &mut Rng) {
        let network = self.problem.network();
        let point = 1 + rng.below(network.links().len().saturating_sub(1));
        children.iter_mut().for_each(|child| child.reset(self.problem));
        for (side, parent) in parents.into_iter().enumerate() {
            for &link in parent.links() {
                children[side ^ usize::from(link >= point)].add(network, link);
            }
        }
    }

    /// Jumps from flip to flip, rather than tossing a coin for each bit.
    fn mutate(&mut self, design: &mut Design, rng: &mut Rng) {
        let network = self.problem.network();
        let mut gap = || (rng.exponential() * self.gap_scale) as usize;
        let mut link = gap();
        while link < network.links().len() {
            if design.contains(link) {
                design.remove(network, link);
            } else {
                design.add(network, link);
            }
            link = (link + 1).saturating_add(gap());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::complete_problem;

    #[test]
    fn crossover_swaps_the_tails_at_one_point() {
        let problem = complete_problem(8, 0.9, 0.9, 1);
        let (all, none) = (Design::with_links(&problem, 0..28), Design::new(&problem));
        let (mut children, mut rng) = ([none.clone(), none.clone()], Rng::new(1));
        for _ in 0..200 {
            BitOperators::new(&problem, 0.0).cross([&all, &none], &mut children, &mut rng);
            let point = children[0].links().len();
            assert!((1..28).contains(&point));
            assert!(children[0].sorted_links().into_iter().eq(0..point));
            assert!(children[1].sorted_links().into_iter().eq(point..28));
        }
    }

    #[test]
    fn each_bit_flips_at_the_mutation_rate() {
        let problem = complete_problem(4, 0.9, 0.9, 1);
        let mut rng = Rng::new(1);
        for (rate, expected) in [(0.0, 0..=0), (0.05, 430..=570), (1.0, 10_000..=10_000)] {
            let mut flips = [0; 6];
            for _ in 0..10_000 {
                let mut design = Design::with_links(&problem, 0..3);
                BitOperators::new(&problem, rate).mutate(&mut design, &mut rng);
                (0..6)
                    .for_each(|link| flips[link] += i32::from(design.contains(link) != (link < 3)));
            }
            assert!(flips.iter().all(|count| expected.contains(count)), "{flips:?} at {rate}");
        }
    }
}
