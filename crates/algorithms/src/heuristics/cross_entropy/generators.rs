//! The three ways to draw a network from p (section 4.1).

use super::probabilities::Probabilities;
use super::spanning_tree::TreeGrower;
use crate::feasibility::Screen;
use crate::network::{Components, Design};
use crate::{Problem, Rng};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mechanism {
    /// NCE's: a spanning tree, a second link for each leaf, and more until Jan's bound is met or the
    /// budget is spent.
    Tree { leaf_rule: bool },
    /// Kroese's: links in random order, each taken with its probability, until enough.
    Permutation,
    /// SDA's: each link on its own.
    Independent,
}

pub(super) struct Generator<'a> {
    problem: &'a Problem,
    mechanism: Mechanism,
    /// Whether the problem has neither junctions nor a budget.
    is_plain: bool,
    tree: TreeGrower<'a>,
    components: Components,
    pending: Vec<usize>,
    sums: Vec<f64>,
}

impl<'a> Generator<'a> {
    pub fn new(problem: &'a Problem, mechanism: Mechanism) -> Self {
        Self {
            problem,
            mechanism,
            is_plain: !problem.network().model().has_junctions() && problem.budget().is_none(),
            tree: TreeGrower::new(problem.network()),
            components: Components::default(),
            pending: Vec::new(),
            sums: Vec::new(),
        }
    }

    /// Replaces `design` with a fresh draw.
    #[inline]
    pub fn draw(
        &mut self,
        design: &mut Design,
        p: &Probabilities,
        screen: &mut Screen,
        rng: &mut Rng,
    ) {
        design.reset(self.problem);
        match self.mechanism {
            Mechanism::Tree { leaf_rule } => {
                self.tree.grow(design, p, rng);
                if leaf_rule {
                    self.link_leaves(design, p, rng);
                }
                while (self.problem.budget().is_some() || !screen.bound_admits(design))
                    && !screen.is_out_of_time(design)
                    && self.link_random_node(design, p, rng)
                {}
                design.drop_dead_ends(self.problem.network());
            }
            Mechanism::Permutation => self.walk_permutation(design, p, screen, rng),
            Mechanism::Independent => {
                self.toss_links(p, rng);
                self.pending.iter().for_each(|&link| design.add(self.problem.network(), link));
            }
        }
    }

    /// NCE's repair: adds any free link, drawn by p. False if there is none.
    pub fn add_link(&mut self, design: &mut Design, p: &Probabilities, rng: &mut Rng) -> bool {
        let network = self.problem.network();
        let free = (0..network.links().len()).map(|link| (link, !design.contains(link)));
        if self.is_plain {
            return p
                .draw_among(free, &mut self.sums, rng)
                .map(|link| design.add(network, link))
                .is_some();
        }
        let is_near =
            |link: usize| network.links()[link].ends.iter().any(|&end| design.degrees()[end] > 0);
        let near = free.map(|(link, is_free)| (link, is_free && is_near(link)));
        p.draw_among(near, &mut self.sums, rng)
            .map(|link| self.take(link, design, p, rng))
            .is_some()
    }

    #[inline]
    fn link_leaves(&mut self, design: &mut Design, p: &Probabilities, rng: &mut Rng) {
        let degrees = design.degrees().iter().enumerate();
        keep_marked(&mut self.pending, degrees.map(|(node, &degree)| (node, degree == 1)));
        while !self.pending.is_empty() {
            let leaf = self.pending.swap_remove(rng.below(self.pending.len()));
            if design.wants_link(self.problem, leaf) {
                self.link_node(leaf, design, p, rng);
            }
        }
    }

    /// Returns false if no node has a free link.
    #[inline]
    fn link_random_node(&mut self, design: &mut Design, p: &Probabilities, rng: &mut Rng) -> bool {
        let network = self.problem.network();
        if !self.is_plain {
            return self.link_random_node_in_use(design, p, rng);
        }
        while design.links().len() < network.links().len() {
            let node = rng.below(network.nodes());
            if design.has_free_link(network, node) {
                self.link_node(node, design, p, rng);
                return true;
            }
        }
        false
    }

    /// The same among the nodes that the design reaches, of which some may have no link that it can take.
    #[inline(never)]
    fn link_random_node_in_use(
        &mut self,
        design: &mut Design,
        p: &Probabilities,
        rng: &mut Rng,
    ) -> bool {
        keep_marked(
            &mut self.pending,
            design.degrees().iter().map(|&degree| degree > 0).enumerate(),
        );
        while !self.pending.is_empty() {
            let node = self.pending.swap_remove(rng.below(self.pending.len()));
            if self.link_node(node, design, p, rng) {
                return true;
            }
        }
        false
    }

    /// Adds one of the node's free links (eq. 13). Returns false if it has none.
    #[inline]
    fn link_node(
        &mut self,
        node: usize,
        design: &mut Design,
        p: &Probabilities,
        rng: &mut Rng,
    ) -> bool {
        if !self.is_plain {
            return self
                .draw_at(node, design, p, rng)
                .map(|link| self.take(link, design, p, rng))
                .is_some();
        }
        // The paper's own problem spends a fifth of its time here, and needs neither of those two.
        let network = self.problem.network();
        let free = network.incident(node).iter().map(|to| (to.link, !design.contains(to.link)));
        p.draw_among(free, &mut self.sums, rng).map(|link| design.add(network, link)).is_some()
    }

    /// One of the node's links that the design can take.
    #[inline(never)]
    fn draw_at(
        &mut self,
        node: usize,
        design: &Design,
        p: &Probabilities,
        rng: &mut Rng,
    ) -> Option<usize> {
        let (problem, incident) = (self.problem, self.problem.network().incident(node).iter());
        p.draw_among(
            incident.map(|to| (to.link, design.can_take(problem, to.link))),
            &mut self.sums,
            rng,
        )
    }

    /// Adds `link`. If that ends at a junction which the design did not reach, the route goes on from there.
    #[inline(never)]
    fn take(&mut self, link: usize, design: &mut Design, p: &Probabilities, rng: &mut Rng) {
        let network = self.problem.network();
        design.add(network, link);
        for mut end in
            network.links()[link].ends.into_iter().filter(|_| network.model().has_junctions())
        {
            while design.is_dead_end(network, end)
                && let Some(next) = self.draw_at(end, design, p, rng)
            {
                design.add(network, next);
                end = network.links()[next].other_end(end);
            }
        }
    }

    /// Tossing all the coins first gives the same law, and leaves only the winners to shuffle.
    #[inline(never)]
    fn walk_permutation(
        &mut self,
        design: &mut Design,
        p: &Probabilities,
        screen: &mut Screen,
        rng: &mut Rng,
    ) {
        let network = self.problem.network();
        self.toss_links(p, rng);
        if self.problem.budget().is_some() {
            // This is Kroese's own form: a link that the budget cannot pay for is passed over.
            rng.shuffle(&mut self.pending);
            for &link in &self.pending {
                if design.can_take(self.problem, link) {
                    design.add(network, link);
                }
            }
            return;
        }
        self.components.connect(network.nodes(), network.select(design.links()));
        while !self.pending.is_empty()
            && !screen.is_out_of_time(design)
            && (!self.components.joins_terminals(network) || !screen.sharpened_bound_admits(design))
        {
            let link = self.pending.swap_remove(rng.below(self.pending.len()));
            design.add(network, link);
            self.components.join(network.links()[link].ends);
        }
    }

    fn toss_links(&mut self, p: &Probabilities, rng: &mut Rng) {
        let tosses = p.of_links().iter().map(|&p| rng.chance(p));
        keep_marked(&mut self.pending, tosses.enumerate());
    }
}

/// Collects the items marked true, with no branch on the marks: they are coin tosses.
#[inline]
fn keep_marked(kept: &mut Vec<usize>, items: impl ExactSizeIterator<Item = (usize, bool)>) {
    kept.resize(items.len(), 0);
    let mut count = 0;
    for (item, marked) in items {
        kept[count] = item;
        count += usize::from(marked);
    }
    kept.truncate(count);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Rng;
    use crate::deadline::Deadline;
    use crate::testing::{any_problem, complete_problem, quick};

    fn draws(problem: &Problem, mechanism: Mechanism, count: usize) -> Vec<Design> {
        let (p, mut screen) = (
            Probabilities::new(problem.network()),
            Screen::new(problem, Deadline::default(), &Default::default()),
        );
        let (mut generator, mut rng) = (Generator::new(problem, mechanism), Rng::new(5));
        let mut designs = vec![Design::new(problem); count];
        designs.iter_mut().for_each(|design| generator.draw(design, &p, &mut screen, &mut rng));
        designs
    }

    proptest! {
        #![proptest_config(quick(200))]
        #[test]
        fn tree_networks_pass_the_screens_whenever_the_whole_network_does(
            problem in any_problem(),
        ) {
            let mut screen = Screen::new(&problem, Deadline::default(), &Default::default());
            let whole = Design::with_links(&problem, 0..problem.network().links().len());
            for design in draws(&problem, Mechanism::Tree { leaf_rule: true }, 5) {
                prop_assert_eq!(screen.is_connected(&design), screen.is_connected(&whole));
                prop_assert!(screen.passes(&design) || !screen.passes(&whole));
            }
        }
    }

    #[test]
    fn leaves_stay_when_links_are_more_reliable_than_the_target() {
        let problem = complete_problem(6, 0.99, 0.9, 1);
        let designs = draws(&problem, Mechanism::Tree { leaf_rule: true }, 50);
        assert!(designs.iter().all(|design| design.links().len() == 5));
    }

    #[test]
    fn the_permutation_walk_stops_as_soon_as_the_requirement_is_met() {
        let problem = complete_problem(9, 0.9, 0.9, 1);
        let mut screen = Screen::new(&problem, Deadline::default(), &Default::default());
        let mut met =
            |design: &Design| screen.is_connected(design) && screen.sharpened_bound_admits(design);
        let designs = draws(&problem, Mechanism::Permutation, 100);
        assert!(designs.iter().filter(|design| met(design)).count() > 50);
        assert!(designs.iter().all(|design| !met(design) || !design.degrees().contains(&1)));
        for design in designs {
            let all_but_last = design.links()[..design.links().len() - 1].iter().copied();
            assert!(!met(&Design::with_links(&problem, all_but_last)));
        }
    }

    #[test]
    fn independent_draws_take_half_the_links_at_first() {
        let designs = draws(&complete_problem(9, 0.9, 0.9, 1), Mechanism::Independent, 1000);
        let links: usize = designs.iter().map(|design| design.links().len()).sum();
        assert!((17_600..18_400).contains(&links));
    }
}
