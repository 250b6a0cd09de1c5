//! NCE, the paper's algorithm (sections 4.1 to 4.3), and its variants for the ablation.

use super::generators::{Generator, Mechanism};
use super::population::{Member, Population};
use super::probabilities::Probabilities;
use crate::feasibility::Screen;
use crate::heuristics::penalty::{PENALTY_REVISION, Penalty, penalty_parameter};
use crate::search::{Algorithm, Parameter, Parameters, Range, Search};
use crate::{Rng, Stop};

/// The networks drawn in an iteration, for each node.
const C: Parameter =
    Parameter::published("c", Range::Count(1), 20.0).tuned_on_log_scale(2.0, 500.0);
/// The share of an iteration's networks that the probabilities move towards.
const RHO: Parameter = Parameter::published("rho", Range::Share, 0.2).tuned_on_log_scale(0.01, 0.5);
/// How far they move.
const ALPHA: Parameter = Parameter::published("alpha", Range::Share, 0.5).tuned(0.05, 1.0);

/// Under a budget even a spanning tree can cost too much, so every variant needs a penalty.
const PENALTY_UNDER_BUDGET: f64 = 10.0;

#[derive(Clone, Copy)]
pub(crate) enum Nce {
    Published,
    NoLeafRule,
    Permutation,
    Independent,
}

impl Nce {
    fn mechanism(self) -> Mechanism {
        match self {
            Self::Published => Mechanism::Tree { leaf_rule: true },
            Self::NoLeafRule => Mechanism::Tree { leaf_rule: false },
            Self::Permutation => Mechanism::Permutation,
            Self::Independent => Mechanism::Independent,
        }
    }

    /// Only the variants whose networks can fail the screens have one.
    fn penalty(self) -> Option<Parameter> {
        match self {
            Self::Published | Self::NoLeafRule => None,
            Self::Permutation => Some(penalty_parameter(10.0)),
            Self::Independent => Some(penalty_parameter(1.0)),
        }
    }
}

impl Algorithm for Nce {
    fn name(&self) -> &'static str {
        match self {
            Self::Published => "nce",
            Self::NoLeafRule => "nce-no-leaf-rule",
            Self::Permutation => "nce-permutation",
            Self::Independent => "nce-independent",
        }
    }

    fn parameters(&self) -> Vec<Parameter> {
        [C, RHO, ALPHA].into_iter().chain(self.penalty()).collect()
    }

    /// Draws networks from `p` and moves `p` towards the cheapest.
    fn search(
        &self,
        search: &mut Search,
        parameters: &Parameters,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let problem = search.problem();
        let mut p = Probabilities::new(problem.network());
        let size = self.population(parameters, problem.network().nodes());
        let mut population = Population::new(size);
        let quantile = population.quantile(parameters.number("rho"));
        let weight = self.penalty().map(|_| parameters.number("penalty"));
        let weight = weight.or(problem.budget().map(|_| PENALTY_UNDER_BUDGET));
        let mut sampler = NetworkSampler {
            generator: Generator::new(problem, self.mechanism()),
            screen: search.screen(),
            penalty: weight.map(|weight| Penalty::new(problem, weight)),
            promising: Vec::new(),
        };
        loop {
            sampler.draw(population.members(), &p, search, rng)?;
            sampler.test_improvements(population.members(), &p, search, rng)?;
            population.admit_elite();
            population.keep_elite(quantile);
            p.move_towards(population.no_worse_than(quantile), parameters.number("alpha"));
        }
    }

    fn revision(&self) -> u32 {
        if self.penalty().is_some() { PENALTY_REVISION } else { 1 }
    }

    fn takes_any_model(&self) -> bool {
        true
    }

    fn takes_budget(&self) -> bool {
        true
    }

    fn population(&self, parameters: &Parameters, nodes: usize) -> usize {
        parameters.count("c") * nodes
    }
}

/// Draws, tests and repairs networks.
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
            if let Some((penalty, _)) = self.penalty.as_ref().zip(search.problem().budget()) {
                member.score =
                    penalty.score_under_budget(&member.design, &mut self.screen, search, true)?;
                continue;
            }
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
