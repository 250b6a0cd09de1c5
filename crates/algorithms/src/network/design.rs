//! A set of chosen links, kept ready for the questions that searches ask.

use super::{Network, Problem};

/// A subset of a problem's links that always holds the built ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Design {
    links: Vec<usize>,
    bits: Vec<u64>,
    degrees: Vec<u32>,
    cost: f64,
}

impl Design {
    /// The design with the built links alone.
    pub fn new(problem: &Problem) -> Self {
        let mut design = Self::default();
        design.reset(problem);
        design
    }

    pub fn with_links(problem: &Problem, links: impl IntoIterator<Item = usize>) -> Self {
        let mut design = Self::new(problem);
        links.into_iter().for_each(|link| design.add(problem.network(), link));
        design
    }

    /// Goes back to the built links alone. A default design needs this before any other use.
    #[inline]
    pub fn reset(&mut self, problem: &Problem) {
        if self.degrees.is_empty() {
            self.allocate(problem.network());
        }
        self.links.clear();
        self.bits.fill(0);
        self.degrees.fill(0);
        self.cost = 0.0;
        problem.built().iter().for_each(|&link| self.add(problem.network(), link));
    }

    #[cold]
    fn allocate(&mut self, network: &Network) {
        (self.bits, self.degrees) =
            (vec![0; network.links().len().div_ceil(64)], vec![0; network.nodes()]);
    }

    /// Copies `other` without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.links.clone_from(&other.links);
        self.bits.clone_from(&other.bits);
        self.degrees.clone_from(&other.degrees);
        self.cost = other.cost;
    }

    /// Adds `link` unless it is there.
    #[inline]
    pub fn add(&mut self, network: &Network, link: usize) {
        if !self.contains(link) {
            self.bits[link / 64] |= 1 << (link % 64);
            self.links.push(link);
            let link = &network.links()[link];
            link.ends.iter().for_each(|&end| self.degrees[end] += 1);
            self.cost += link.cost;
        }
    }

    /// Removes `link` unless it is absent or built.
    pub fn remove(&mut self, network: &Network, link: usize) {
        let removed = &network.links()[link];
        let position = self.links.iter().position(|&chosen| chosen == link);
        if let Some(position) = position.filter(|_| !removed.built) {
            self.links.swap_remove(position);
            self.bits[link / 64] &= !(1 << (link % 64));
            removed.ends.iter().for_each(|&end| self.degrees[end] -= 1);
            // Subtracting would let rounding build up over a long search.
            self.cost = network.cost_of(&self.links);
        }
    }

    /// Adds the absent links marked true and removes the others, in one pass. None may be built.
    pub fn change(&mut self, network: &Network, steps: &[(usize, bool)]) {
        for &(link, added) in steps {
            if added {
                self.add(network, link);
            } else {
                self.bits[link / 64] &= !(1 << (link % 64));
                network.links()[link].ends.iter().for_each(|&end| self.degrees[end] -= 1);
            }
        }
        self.links.retain(|&link| self.bits[link / 64] >> (link % 64) & 1 == 1);
        self.cost = network.cost_of(&self.links);
    }

    #[inline]
    pub fn contains(&self, link: usize) -> bool {
        self.bits[link / 64] >> (link % 64) & 1 == 1
    }

    /// The chosen links, in no particular order.
    #[inline]
    pub fn links(&self) -> &[usize] {
        &self.links
    }

    pub fn sorted_links(&self) -> Vec<usize> {
        let mut links = self.links.clone();
        links.sort_unstable();
        links
    }

    /// One bit for each candidate link: equal exactly for equal designs.
    #[inline]
    pub fn bits(&self) -> &[u64] {
        &self.bits
    }

    #[inline]
    pub fn degrees(&self) -> &[u32] {
        &self.degrees
    }

    #[inline]
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// Whether `node` has a candidate link that is not chosen.
    #[inline]
    pub fn has_free_link(&self, network: &Network, node: usize) -> bool {
        (self.degrees[node] as usize) < network.incident(node).len()
    }

    /// Whether `link` is not chosen, and the budget, if there is one, would pay for it.
    #[inline]
    pub fn can_take(&self, problem: &Problem, link: usize) -> bool {
        !self.contains(link) && problem.affords(self.cost + problem.network().links()[link].cost)
    }

    /// Whether `node` is a junction with one link, which is then of no use.
    #[inline]
    pub fn is_dead_end(&self, network: &Network, node: usize) -> bool {
        self.degrees[node] == 1 && !network.model().is_terminal(node)
    }

    /// Removes the new links that lead only to junctions.
    #[inline(always)]
    pub fn drop_dead_ends(&mut self, network: &Network) {
        while network.model().has_junctions()
            && let Some(link) = self.link_at_dead_end(network)
        {
            self.remove(network, link);
        }
    }

    #[inline(never)]
    fn link_at_dead_end(&self, network: &Network) -> Option<usize> {
        self.links.iter().copied().find(|&link| {
            let link = &network.links()[link];
            !link.built && link.ends.iter().any(|&end| self.is_dead_end(network, end))
        })
    }

    /// Whether the rules against leaves give `node` another link. A budget rules no leaf out, but a second
    /// link for one is about the best that it can buy.
    #[inline(always)]
    pub fn wants_link(&self, problem: &Problem, node: usize) -> bool {
        self.degrees[node] < 2
            && problem.network().model().is_terminal(node)
            && (problem.budget().is_some() || self.rules_out(problem, node))
    }

    /// Whether `node` is a terminal that is isolated, or is a leaf that no feasible design can have.
    #[inline(always)]
    pub fn is_underlinked(&self, problem: &Problem, node: usize) -> bool {
        self.degrees[node] < 2
            && problem.network().model().is_terminal(node)
            && self.rules_out(problem, node)
    }

    /// Whether a terminal with one link or none keeps the design below the target.
    #[inline]
    fn rules_out(&self, problem: &Problem, node: usize) -> bool {
        let network = problem.network();
        self.degrees[node] == 0
            || !problem.allows_leaves()
            || (network.incident(node).iter()).any(|to| {
                self.contains(to.link) && !problem.allows_leaf_on(&network.links()[to.link])
            })
    }
}
