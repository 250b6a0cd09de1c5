//! Random spanning trees, grown by drawing among the links that leave the tree (section 4.1.1).

use super::probabilities::Probabilities;
use crate::network::Design;
use crate::{Network, Rng};

/// This stands in `sole_link` for two nodes that have no link between them, or several.
const NOT_SOLE: u32 = u32::MAX;

/// With more, every link is looked up among those of its node.
const MOST_NODES_FOR_MATRIX: usize = 2_000;

/// Draws the new node by its total weight towards the tree, and then its link. That is eq. 12 in
/// time linear in the nodes, where a list of the leaving links would be quadratic.
pub(super) struct TreeGrower<'a> {
    network: &'a Network,
    sole_link: Vec<u32>,
    has_built_links: bool,
    inside: Vec<usize>,
    /// The other nodes, each with the weight of its links to the tree.
    outside: Vec<(usize, f64)>,
    /// The running sums of those weights.
    outside_sums: Vec<f64>,
    sums: Vec<f64>,
}

impl<'a> TreeGrower<'a> {
    pub fn new(network: &'a Network) -> Self {
        let nodes = network.nodes();
        let pairs = if nodes <= MOST_NODES_FOR_MATRIX { nodes * nodes } else { 0 };
        let mut sole_link = vec![NOT_SOLE; pairs];
        for (node, row) in sole_link.chunks_mut(nodes).enumerate() {
            let incident = network.incident(node);
            incident.iter().for_each(|to| row[to.neighbour] = to.link as u32);
            for to in incident {
                if row[to.neighbour] != to.link as u32 {
                    row[to.neighbour] = NOT_SOLE;
                }
            }
        }
        Self {
            network,
            sole_link,
            has_built_links: network.links().iter().any(|link| link.built),
            inside: Vec::new(),
            outside: Vec::new(),
            outside_sums: vec![0.0; nodes],
            sums: Vec::new(),
        }
    }

    /// Adds links to `design`, which has only the built ones, until it spans all the terminals that it can.
    #[inline]
    pub fn grow(&mut self, design: &mut Design, p: &Probabilities, rng: &mut Rng) {
        if self.network.links().is_empty() {
            return;
        }
        self.inside.clear();
        self.outside.clear();
        self.outside.extend((0..self.network.nodes()).map(|node| (node, 0.0)));
        if let Some(terminals) = &self.network.model().terminals {
            return self.grow_between(terminals, design, p, rng);
        }
        let first = p.draw_link(rng);
        let [source, target] = self.network.links()[first].ends;
        self.take_in(source, p);
        if let Some(position) = self.position(target) {
            design.add(self.network, first);
            self.take_in(position, p);
        }
        while !self.outside.is_empty()
            && let Some((position, link)) = self.draw_leaving_link(p, rng)
        {
            design.add(self.network, link);
            self.take_in(position, p);
        }
    }

    /// With junctions, the tree starts at a terminal, stops at the last one, and loses its idle branches.
    #[inline(never)]
    fn grow_between(
        &mut self,
        terminals: &[usize],
        design: &mut Design,
        p: &Probabilities,
        rng: &mut Rng,
    ) {
        self.take_in(terminals[rng.below(terminals.len())], p);
        while self.outside.iter().any(|&(node, _)| self.network.model().is_terminal(node))
            && let Some((position, link)) = self.draw_leaving_link(p, rng)
        {
            design.add(self.network, link);
            self.take_in(position, p);
        }
        design.drop_dead_ends(self.network);
    }

    fn position(&self, node: usize) -> Option<usize> {
        self.outside.iter().position(|outside| outside.0 == node)
    }

    /// Moves an outside node in, and with it all that built links join it to.
    #[inline]
    fn take_in(&mut self, position: usize, p: &Probabilities) {
        let mut next = self.inside.len();
        self.inside.push(self.outside.swap_remove(position).0);
        while let Some(&node) = self.inside.get(next) {
            next += 1;
            if self.has_built_links {
                self.follow_built_links(node);
            }
            let (around, mut sum) = (p.around(node), 0.0);
            for ((other, weight), running) in self.outside.iter_mut().zip(&mut self.outside_sums) {
                *weight += around[*other];
                sum += *weight;
                *running = sum;
            }
        }
    }

    #[cold]
    fn follow_built_links(&mut self, node: usize) {
        for to in
            self.network.incident(node).iter().filter(|to| self.network.links()[to.link].built)
        {
            if let Some(position) = self.position(to.neighbour) {
                self.inside.push(self.outside.swap_remove(position).0);
            }
        }
    }

    /// A link that leaves the tree, and the position of its outer end.
    #[inline(always)]
    fn draw_leaving_link(&mut self, p: &Probabilities, rng: &mut Rng) -> Option<(usize, usize)> {
        let Some(position) = rng.weighted(&self.outside_sums[..self.outside.len()]) else {
            return self.draw_weightless_link(rng);
        };
        let node = self.outside[position].0;
        let (around, mut sum) = (p.around(node), 0.0);
        self.sums.clear();
        self.sums.extend(self.inside.iter().map(|&other| {
            sum += around[other];
            sum
        }));
        let parent = self.inside[rng.weighted(&self.sums)?];
        let sole = *self.sole_link.get(node * self.network.nodes() + parent).unwrap_or(&NOT_SOLE);
        if sole != NOT_SOLE {
            return Some((position, sole as usize));
        }
        let links = self.network.incident(node).iter().map(|to| (to.link, to.neighbour == parent));
        Some((position, p.draw_among(links, &mut self.sums, rng)?))
    }

    #[cold]
    fn draw_weightless_link(&self, rng: &mut Rng) -> Option<(usize, usize)> {
        let leaving = self.outside.iter().enumerate().flat_map(|(position, &(node, _))| {
            let incident = self.network.incident(node).iter();
            incident
                .filter(|to| self.inside.contains(&to.neighbour))
                .map(move |to| (position, to.link))
        });
        rng.choose(&leaving.collect::<Vec<_>>())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::{Link, Problem};

    /// Adds the chance of each tree under eq. 11 and 12 to `law`, by following every draw.
    fn plain_law(links: &[Link], p: &[f64], tree: u64, chance: f64, law: &mut BTreeMap<u64, f64>) {
        let inside =
            |node| (0..links.len()).any(|k| tree >> k & 1 == 1 && links[k].ends.contains(&node));
        let leaves = |&k: &usize| tree == 0 || inside(links[k].ends[0]) != inside(links[k].ends[1]);
        let leaving: Vec<_> = (0..links.len()).filter(leaves).collect();
        let total: f64 = leaving.iter().map(|&k| p[k]).sum();
        for &k in &leaving {
            plain_law(links, p, tree | 1 << k, chance * p[k] / total, law);
        }
        if leaving.is_empty() {
            *law.entry(tree).or_default() += chance;
        }
    }

    #[test]
    fn trees_follow_the_law_of_equation_12_on_a_multigraph() {
        let ends = [(0, 1), (1, 0), (1, 2), (2, 3), (3, 0), (0, 2), (3, 4), (4, 1)];
        let links: Vec<_> = ends.iter().map(|&(u, v)| Link::new(u, v, 1.0, 0.9)).collect();
        let problem = Problem::new(Network::new(5, links.clone()).unwrap(), 0.9).unwrap();
        let elite = [vec![0, 2, 6], vec![0, 3], vec![0, 2, 4]];
        let mut p = Probabilities::new(problem.network());
        p.move_towards(elite.map(|links| Design::with_links(&problem, links)).iter(), 0.8);

        let mut expected = BTreeMap::new();
        plain_law(&links, p.of_links(), 0, 100_000.0, &mut expected);
        let (mut grower, mut rng) = (TreeGrower::new(problem.network()), Rng::new(3));
        let mut seen = BTreeMap::<u64, f64>::new();
        for _ in 0..100_000 {
            let mut design = Design::new(&problem);
            grower.grow(&mut design, &p, &mut rng);
            *seen.entry(design.bits()[0]).or_default() += 1.0;
        }
        assert!(seen.keys().eq(expected.keys()));
        for (tree, count) in expected {
            assert!((seen[&tree] - count).abs() < 4.0 * count.sqrt(), "{tree:b}");
        }
    }
}
