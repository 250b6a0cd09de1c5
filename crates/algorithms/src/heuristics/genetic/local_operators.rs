//! LS/NGA's crossover, mutation and repair, which keep a network connected and free of leaves.

use super::generations::Operators;
use super::random_links::{add_links_until_screened, random_free_link};
use super::selection;
use crate::feasibility::Screen;
use crate::network::{Components, Design};
use crate::{Problem, Rng};

#[derive(Clone, Copy, Debug)]
pub(super) struct Mutation {
    pub rate: f64,
    pub drop_rate: f64,
}

pub(super) struct LocalOperators<'a> {
    problem: &'a Problem,
    mutation: Mutation,
    components: Components,
    /// Each parent's links that the other parent lacks and its own child did not need.
    leftovers: [Vec<usize>; 2],
    by_cost: Vec<usize>,
    trial: Design,
}

impl<'a> LocalOperators<'a> {
    pub fn new(problem: &'a Problem, mutation: Mutation) -> Self {
        let components = Components::default();
        Self {
            problem,
            mutation,
            components,
            leftovers: Default::default(),
            by_cost: Vec::new(),
            trial: Design::default(),
        }
    }

    /// Gives each leaf its cheapest link to another leaf, or failing that to any node.
    fn repair(&self, design: &mut Design) {
        let network = self.problem.network();
        design.drop_dead_ends(network);
        for node in 0..network.nodes() {
            while design.wants_link(self.problem, node)
                && let Some(link) = self.best_link_at(node, design)
            {
                self.take(link, design);
            }
        }
        design.drop_dead_ends(network);
    }

    /// A junction that the design does not reach comes last, since a link to it needs another.
    fn best_link_at(&self, node: usize, design: &Design) -> Option<usize> {
        let network = self.problem.network();
        let free =
            network.incident(node).iter().filter(|to| design.can_take(self.problem, to.link));
        let best = free.min_by_key(|to| {
            let to_leaf = design.wants_link(self.problem, to.neighbour);
            let is_unreached = !to_leaf && design.degrees()[to.neighbour] == 0;
            (!to_leaf, is_unreached, network.links()[to.link].cost.to_bits())
        });
        best.map(|to| to.link)
    }

    /// Adds `link`. If that ends at a junction which the design did not reach, the route goes on from there.
    fn take(&self, link: usize, design: &mut Design) {
        let network = self.problem.network();
        design.add(network, link);
        for mut end in network.links()[link].ends {
            while design.is_dead_end(network, end)
                && let Some(next) = self.best_link_at(end, design)
            {
                design.add(network, next);
                end = network.links()[next].other_end(end);
            }
        }
    }

    /// Drops the dearest link whose loss leaves the terminals joined and makes none of them a leaf.
    fn drop_dearest(&mut self, design: &mut Design) -> bool {
        let network = self.problem.network();
        let least_degree = if self.problem.allows_leaves() { 1 } else { 2 };
        self.by_cost.clear();
        if network.model().has_junctions() {
            return self.drop_dearest_route(design, least_degree);
        }
        self.by_cost.extend(design.links().iter().filter(|&&link| {
            let link = &network.links()[link];
            !link.built && link.ends.iter().all(|&end| design.degrees()[end] > least_degree)
        }));
        sort_by_cost(self.problem, &mut self.by_cost);
        let spare = self.by_cost.iter().rev().find(|&&link| {
            let others = design.links().iter().filter(|&&other| other != link);
            self.components.connect(network.nodes(), others.map(|&other| &network.links()[other]))
        });
        spare.map(|&link| design.remove(network, link)).is_some()
    }

    /// The same with junctions, where a link takes with it the whole route that it is part of.
    #[inline(never)]
    fn drop_dearest_route(&mut self, design: &mut Design, least_degree: u32) -> bool {
        let network = self.problem.network();
        self.by_cost.extend(design.links().iter().filter(|&&link| !network.links()[link].built));
        sort_by_cost(self.problem, &mut self.by_cost);
        for &link in self.by_cost.iter().rev() {
            self.trial.copy_from(design);
            self.trial.remove(network, link);
            self.trial.drop_dead_ends(network);
            let degrees = self.trial.degrees().iter().zip(design.degrees()).enumerate();
            let mut thinned =
                degrees.filter(|(_, (now, before))| now < before && **now < least_degree);
            if !thinned.any(|(node, _)| network.model().is_terminal(node))
                && self.components.connect_terminals(network, self.trial.links())
            {
                design.copy_from(&self.trial);
                return true;
            }
        }
        false
    }
}

fn sort_by_cost(problem: &Problem, links: &mut [usize]) {
    links.sort_unstable_by_key(|&link| (problem.network().links()[link].cost.to_bits(), link));
}

impl Operators for LocalOperators<'_> {
    /// A random spanning tree, repaired, and random links until the screens pass.
    fn initialise(&mut self, design: &mut Design, screen: &mut Screen, rng: &mut Rng) {
        let network = self.problem.network();
        let mut links: Vec<_> = (0..network.links().len()).collect();
        rng.shuffle(&mut links);
        self.components.connect(network.nodes(), network.select(design.links()));
        for link in links {
            if self.components.join(network.links()[link].ends) {
                design.add(network, link);
            }
        }
        self.repair(design);
        add_links_until_screened(network, design, screen, rng);
        design.drop_dead_ends(network);
    }

    fn select(&self, expected: &mut [f64], parents: &mut Vec<usize>, rng: &mut Rng) {
        selection::stochastic_remainder(expected, parents, rng);
    }

    /// A child takes the shared links, its own parent's cheapest until it is connected, and what
    /// the other child left over.
    fn cross(&mut self, parents: [&Design; 2], children: &mut [Design; 2], _rng: &mut Rng) {
        let network = self.problem.network();
        for (side, (child, leftovers)) in children.iter_mut().zip(&mut self.leftovers).enumerate() {
            child.reset(self.problem);
            leftovers.clear();
            for &link in parents[side].links() {
                if parents[1 - side].contains(link) {
                    child.add(network, link);
                } else {
                    leftovers.push(link);
                }
            }
            if leftovers.is_empty() {
                continue;
            }
            self.components.connect(network.nodes(), network.select(child.links()));
            sort_by_cost(self.problem, leftovers);
            leftovers.retain(|&link| {
                let needed = self.components.join(network.links()[link].ends);
                if needed {
                    child.add(network, link);
                }
                !needed
            });
            if network.model().has_junctions() {
                // A link that leads only to a junction is not needed either. So a route moves as a whole.
                self.trial.copy_from(child);
                self.trial.drop_dead_ends(network);
                let is_idle = |link: &&usize| {
                    !self.trial.contains(**link) && !parents[1 - side].contains(**link)
                };
                let first = leftovers.len();
                leftovers.extend(child.links().iter().filter(is_idle));
                leftovers[first..].iter().for_each(|&link| child.remove(network, link));
            }
        }
        for (side, child) in children.iter_mut().enumerate() {
            self.leftovers[1 - side].iter().for_each(|&link| child.add(network, link));
            self.repair(child);
        }
    }

    fn mutate(&mut self, design: &mut Design, rng: &mut Rng) {
        if !rng.chance(self.mutation.rate) {
            return;
        }
        // A ring has no link to spare, so it always gains one.
        let network = self.problem.network();
        let mut degrees = design.degrees().iter().enumerate();
        let must_drop = match self.problem.budget() {
            None => degrees.all(|(node, &degree)| degree > 2 || !network.model().is_terminal(node)),
            Some(_) => !self.problem.affords(design.cost()),
        };
        let drops = must_drop || rng.chance(self.mutation.drop_rate);
        if !(drops && self.drop_dearest(design))
            && let Some(link) = random_free_link(network, design, rng)
        {
            self.take(link, design);
            design.drop_dead_ends(network);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::deadline::Deadline;
    use crate::testing::complete_problem;
    use crate::{Link, Network};

    const ALWAYS: Mutation = Mutation { rate: 1.0, drop_rate: 0.6 };

    #[test]
    fn children_keep_the_shared_links_and_stay_connected_without_leaves() {
        let problem = complete_problem(9, 0.9, 0.9, 4);
        let mut operators = LocalOperators::new(&problem, ALWAYS);
        let (mut screen, mut rng) =
            (Screen::new(&problem, Deadline::default(), &Default::default()), Rng::new(1));
        for _ in 0..200 {
            let mut parents = [Design::new(&problem), Design::new(&problem)];
            let mut children = parents.clone();
            parents
                .iter_mut()
                .for_each(|parent| operators.initialise(parent, &mut screen, &mut rng));
            assert!(parents.iter().all(|parent| screen.passes(parent)));
            operators.cross([&parents[0], &parents[1]], &mut children, &mut rng);
            for link in 0..36 {
                let count =
                    |pair: &[Design; 2]| pair.iter().filter(|one| one.contains(link)).count();
                assert!(count(&children) >= count(&parents));
            }
            for child in &mut children {
                let before = child.links().len();
                operators.mutate(child, &mut rng);
                assert_eq!(child.links().len().abs_diff(before), 1);
                assert!(screen.is_connected(child) && screen.has_enough_degree(child));
            }
        }
    }

    #[test]
    fn a_ring_gains_a_link_a_dense_network_loses_its_dearest_and_leaves_pair_up() {
        let links = [(0, 1, 1.0), (1, 2, 2.0), (2, 3, 3.0), (3, 0, 9.0), (0, 2, 4.0), (1, 3, 5.0)];
        let network = Network::new(4, links.map(|(u, v, cost)| Link::new(u, v, cost, 0.9)).into());
        let problem = Problem::new(network.unwrap(), 0.9).unwrap();
        let mut operators = LocalOperators::new(&problem, ALWAYS);
        let mut rng = Rng::new(1);
        for _ in 0..20 {
            let [mut ring, mut dense] = [4, 6].map(|count| Design::with_links(&problem, 0..count));
            operators.mutate(&mut ring, &mut rng);
            operators.mutate(&mut dense, &mut rng);
            assert_eq!((ring.links().len(), dense.sorted_links()), (5, vec![0, 1, 2, 4, 5]));
        }
        let mut path = Design::with_links(&problem, 0..3);
        operators.repair(&mut path);
        assert_eq!(path.sorted_links(), [0, 1, 2, 3]);
    }
}
