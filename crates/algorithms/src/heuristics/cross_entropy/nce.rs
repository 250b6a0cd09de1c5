//! NCE, the paper's algorithm (sections 4.1 to 4.3), and its variants for the ablation.

use std::convert::Infallible;
use std::sync::Arc;

use super::generators::{Generator, Mechanism};
use super::population::{Member, Population};
use super::probabilities::Probabilities;
use super::{ALPHA, C, RHO};
use crate::feasibility::Screen;
use crate::heuristics::Entry;
use crate::heuristics::penalty::{Penalty, penalty_parameter};
use crate::search::{Algorithm, Search, Values};
use crate::{Rng, Stop};

pub(crate) const NCE: Entry = Entry {
    name: "nce",
    parameters: &[C, RHO, ALPHA],
    build: |values| Nce::build(values, Mechanism::Tree { leaf_rule: true }, None),
};

pub(crate) const NCE_NO_LEAF_RULE: Entry = Entry {
    name: "nce-no-leaf-rule",
    parameters: &[C, RHO, ALPHA],
    build: |values| Nce::build(values, Mechanism::Tree { leaf_rule: false }, None),
};

pub(crate) const NCE_PERMUTATION: Entry = Entry {
    name: "nce-permutation",
    parameters: &[C, RHO, ALPHA, penalty_parameter(10.0)],
    build: |values| Nce::build(values, Mechanism::Permutation, Some(values.number("penalty"))),
};

pub(crate) const NCE_INDEPENDENT: Entry = Entry {
    name: "nce-independent",
    parameters: &[C, RHO, ALPHA, penalty_parameter(1.0)],
    build: |values| Nce::build(values, Mechanism::Independent, Some(values.number("penalty"))),
};

#[derive(Debug)]
struct Nce {
    c: usize,
    rho: f64,
    alpha: f64,
    mechanism: Mechanism,
    /// Only for the mechanisms whose networks can fail the screens.
    penalty: Option<f64>,
}

impl Nce {
    fn build(values: &Values, mechanism: Mechanism, penalty: Option<f64>) -> Arc<dyn Algorithm> {
        let (c, rho, alpha) = (values.count("c"), values.number("rho"), values.number("alpha"));
        Arc::new(Self { c, rho, alpha, mechanism, penalty })
    }
}

impl Algorithm for Nce {
    /// Draws networks from `p` and moves `p` towards the cheapest.
    fn search(&self, search: &mut Search, rng: &mut Rng) -> Result<Infallible, Stop> {
        let problem = search.problem();
        let mut p = Probabilities::new(problem.network());
        let mut population = Population::new(problem, self.population(problem.network().nodes()));
        let quantile = population.quantile(self.rho);
        let mut sampler = NetworkSampler {
            generator: Generator::new(problem, self.mechanism),
            screen: search.screen(),
            penalty: self.penalty.map(|weight| Penalty::new(problem, weight)),
            promising: Vec::new(),
        };
        loop {
            sampler.draw(population.members(), &p, search, rng)?;
            sampler.test_improvements(population.members(), &p, search, rng)?;
            population.admit_elite();
            population.keep_elite(quantile);
            p.move_towards(population.no_worse_than(quantile), self.alpha);
        }
    }

    fn population(&self, nodes: usize) -> usize {
        self.c * nodes
    }
}

/// Where networks are drawn, tested and repaired.
struct NetworkSampler<'a> {
    generator: Generator<'a>,
    screen: Screen<'a>,
    penalty: Option<Penalty>,
    /// The paper's set B: costs and places of the networks cheaper than the best so far.
    promising: Vec<(u64, usize)>,
}

impl NetworkSampler<'_> {
    /// The last iteration draws only what the budget allows, so that those networks are tested.
    fn draw(
        &mut self,
        members: &mut [Member],
        p: &Probabilities,
        search: &mut Search,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        self.promising.clear();
        let affordable = search.remaining().clamp(1, members.len() as u64) as usize;
        for (place, member) in members[..affordable].iter_mut().enumerate() {
            search.count_evaluation()?;
            self.generator.draw(&mut member.design, p, &mut self.screen, rng);
            self.score(member);
            // A penalty marks a network that has failed the screens.
            if search.would_improve(&member.design) && member.score == member.design.cost() {
                self.promising.push((member.score.to_bits(), place));
            }
        }
        Ok(())
    }

    /// Cheapest first, until one is accepted; one that fails gains a link and tries again (4.2).
    fn test_improvements(
        &mut self,
        members: &mut [Member],
        p: &Probabilities,
        search: &mut Search,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        self.promising.sort_unstable();
        for rank in 0..self.promising.len() {
            let member = &mut members[self.promising[rank].1];
            while search.would_improve(&member.design) {
                if search.test(&member.design)?.passes {
                    return Ok(());
                }
                if !self.generator.add_link(&mut member.design, p, rng) {
                    break;
                }
                self.score(member);
            }
        }
        Ok(())
    }

    #[inline]
    fn score(&mut self, Member { design, score }: &mut Member) {
        *score = match &self.penalty {
            Some(penalty) => penalty.score(design, self.screen.upper_bound(design)),
            None => design.cost(),
        };
    }
}
