//! The generational loop that both genetic algorithms run, each with its own operators.

use super::selection::expected_children;
use crate::feasibility::Screen;
use crate::heuristics::penalty::Penalty;
use crate::network::Design;
use crate::search::{Parameters, Search};
use crate::{Rng, Stop};

pub(super) trait Operators {
    /// Fills a design that has only the built links.
    fn initialise(&mut self, design: &mut Design, screen: &mut Screen, rng: &mut Rng);
    fn select(&self, expected: &mut [f64], parents: &mut Vec<usize>, rng: &mut Rng);
    fn cross(&mut self, parents: [&Design; 2], children: &mut [Design; 2], rng: &mut Rng);
    fn mutate(&mut self, design: &mut Design, rng: &mut Rng);
}

pub(super) struct Generations {
    population: usize,
    crossover: f64,
    scaling: f64,
    penalty: f64,
}

impl Generations {
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            population: parameters.count("population"),
            crossover: parameters.number("crossover"),
            scaling: parameters.number("scaling"),
            penalty: parameters.number("penalty"),
        }
    }

    /// Parents and children.
    pub fn designs_held(&self) -> usize {
        2 * self.population
    }

    pub fn evolve(
        &self,
        mut operators: impl Operators,
        search: &mut Search,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let mut screen = search.screen();
        let penalty = Penalty::new(search.problem(), self.penalty);
        let mut designs = vec![Design::new(search.problem()); self.population];
        let mut children = vec![designs[0].clone(); self.population.next_multiple_of(2)];
        let (mut scores, mut expected, mut parents) = (Vec::new(), Vec::new(), Vec::new());
        for design in &mut designs {
            operators.initialise(design, &mut screen, rng);
            scores.push(penalty.score_sampling_improvements(design, &mut screen, search)?);
        }
        loop {
            expected_children(&scores, self.scaling, &mut expected);
            operators.select(&mut expected, &mut parents, rng);
            for (pair, twins) in children.as_chunks_mut().0.iter_mut().enumerate() {
                let couple = [0, 1].map(|k| &designs[parents[(2 * pair + k) % parents.len()]]);
                if rng.chance(self.crossover) {
                    operators.cross(couple, twins, rng);
                } else {
                    for (child, parent) in twins.iter_mut().zip(couple) {
                        child.copy_from(parent);
                    }
                }
            }
            // The best survives in the first place; children take the others.
            let best =
                (0..scores.len()).min_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0);
            designs.swap(0, best);
            scores.swap(0, best);
            for ((design, score), child) in
                designs.iter_mut().zip(&mut scores).skip(1).zip(&mut children)
            {
                std::mem::swap(design, child);
                operators.mutate(design, rng);
                *score = penalty.score_sampling_improvements(design, &mut screen, search)?;
            }
        }
    }
}
