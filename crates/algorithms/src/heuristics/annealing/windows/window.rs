//! A few neighbouring nodes of a large design, as a small problem of their own.

use super::outside::Outside;
use crate::heuristics::annealing::chain::Chain;
use crate::heuristics::annealing::moves::{CandidateLists, CurrentDesign};
use crate::heuristics::annealing::risk::{SmallCuts, Surrogate, TrackedCuts};
use crate::network::Design;
use crate::network::light_cuts::LightCut;
use crate::parallel;
use crate::{Link, Network, Problem, Rng};

/// The design that windows are cut from, and that takes their changes.
pub(super) struct WholeDesign<'a> {
    pub problem: &'a Problem,
    pub candidates: &'a CandidateLists,
    pub surrogate: &'a Surrogate,
    pub state: CurrentDesign<'a>,
    /// Cuts that `Outside` could miss, the weakest first.
    pub wide_cuts: Vec<LightCut>,
}

/// A number of moves among some nodes, at one temperature and one price for a unit of risk.
pub(super) struct WindowRun {
    pub nodes: Vec<usize>,
    pub moves: u64,
    pub temperature: f64,
    pub price: f64,
    pub seed: u64,
}

/// Links of the whole problem, each marked true if it is added, and what they do to the risk.
pub(super) struct Change {
    steps: Vec<(usize, bool)>,
    in_risk: f64,
}

impl WholeDesign<'_> {
    /// What each visit would change, if it were the only one.
    pub fn anneal<'v>(
        &self,
        visits: &'v [WindowRun],
        parallel: bool,
    ) -> Vec<(&'v WindowRun, Change)> {
        let anneal =
            |visit: &'v WindowRun| Some((visit, Window::new(self, &visit.nodes).anneal(visit)?));
        parallel::map(visits, parallel, anneal).into_iter().flatten().collect()
    }

    /// Makes the change and gives what it does to the risk, unless changes elsewhere have since made
    /// it riskier by more than the temperature allows.
    pub fn adopt(&mut self, visit: &WindowRun, change: &Change) -> Option<f64> {
        let in_risk = Window::new(self, &visit.nodes).change_in_risk(&change.steps)?;
        let allowed = visit.temperature * self.candidates.cost_spread / visit.price;
        (in_risk <= change.in_risk + allowed).then(|| {
            self.state.apply(&change.steps);
            in_risk
        })
    }
}

struct Window {
    /// The links that may change come first, and the others are built.
    problem: Problem,
    surrogate: Surrogate,
    start: Design,
    /// The number in the whole problem of each link that may change; they ascend.
    links: Vec<usize>,
}

impl Window {
    fn new(whole: &WholeDesign, nodes: &[usize]) -> Self {
        let (network, CurrentDesign { around, design, .. }) =
            (whole.problem.network(), &whole.state);
        let mut is_inside = vec![false; network.nodes()];
        nodes.iter().for_each(|&node| is_inside[node] = true);
        let may_change = |[source, target]: [usize; 2], link: usize| {
            is_inside[source] && is_inside[target] && !network.links()[link].built
        };
        let near = |&node: &usize| {
            let all = whole.candidates.at[node].iter().chain(&around[node]);
            all.filter(move |to| may_change([node, to.neighbour], to.link)).map(|to| to.link)
        };
        let mut links: Vec<_> = nodes.iter().flat_map(near).collect();
        links.sort_unstable();
        links.dedup();

        let (sides, tracked_count) = sides_of_wide_cuts(whole, nodes);
        let outside =
            Outside::new(network, around, nodes, |ends, it| !may_change(ends, it), &sides);
        let mut tracked = TrackedCuts { members: vec![0; outside.nodes], count: tracked_count };
        outside
            .numbers
            .iter()
            .zip(sides)
            .for_each(|(&number, sides)| tracked.members[number] = sides);
        let free = network
            .select(&links)
            .map(|it| Link { ends: it.ends.map(|end| outside.numbers[end]), ..*it });
        let fixed = outside.connections.iter().map(|it| Link {
            ends: it.ends,
            cost: 0.0,
            reliability: it.reliability.up,
            built: true,
            lost_digits: 0.0,
        });

        let share = nodes.len() as f64 / network.nodes() as f64;
        let problem = Network::new(outside.nodes, free.chain(fixed).collect())
            .and_then(|network| {
                Problem::new(network, libm::exp(-share * whole.problem.risk_limit()))
            })
            .expect("a part of a problem is a problem");
        let start =
            Design::with_links(&problem, (0..links.len()).filter(|&it| design.contains(links[it])));
        Self { surrogate: whole.surrogate.for_window(share, tracked), problem, start, links }
    }

    fn anneal(
        &self,
        &WindowRun { moves, temperature, price, seed, .. }: &WindowRun,
    ) -> Option<Change> {
        let mut rng = Rng::new(seed);
        let candidates = CandidateLists::new(&self.problem, &mut rng);
        let chain =
            Chain::at_price(&self.problem, &self.start, &candidates, &self.surrogate, price);
        let (design, in_risk) = chain.walk(moves, temperature, &mut rng)?;
        let changed =
            (0..self.links.len()).filter(|&it| design.contains(it) != self.start.contains(it));
        let steps: Vec<_> = changed.map(|it| (self.links[it], design.contains(it))).collect();
        (!steps.is_empty()).then_some(Change { steps, in_risk })
    }

    /// What these steps do to the risk; `None` if they disconnect the design.
    fn change_in_risk(&self, steps: &[(usize, bool)]) -> Option<f64> {
        let (network, mut cuts) =
            (self.problem.network(), SmallCuts::new(self.surrogate.largest_cut));
        let mut state = CurrentDesign::new(&self.problem, self.start.clone());
        let before = cuts.risk(network, &state.around, &self.surrogate.tracked)?;
        let own =
            |&(link, added): &(usize, bool)| Some((self.links.binary_search(&link).ok()?, added));
        state.apply(&steps.iter().map(own).collect::<Option<Vec<_>>>()?);
        Some(cuts.risk(network, &state.around, &self.surrogate.tracked)? - before)
    }
}

/// Gives each node a bit for each of the weakest wide cuts that part the window. Also returns how
/// many of the first bits are for cuts so wide that the estimate must track them.
fn sides_of_wide_cuts(whole: &WholeDesign, nodes: &[usize]) -> (Vec<u64>, u32) {
    let parts = |cut: &&LightCut| nodes.iter().any(|&node| cut.side.separates([nodes[0], node]));
    let mut cuts: Vec<_> = whole.wide_cuts.iter().filter(parts).take(u64::BITS as usize).collect();
    let is_tracked = |cut: &&LightCut| cut.edges.len() > whole.surrogate.largest_cut;
    cuts.sort_by_cached_key(|cut| u64::from(!is_tracked(cut)));
    let mut sides = vec![0; whole.problem.network().nodes()];
    for (bit, cut) in cuts.iter().enumerate() {
        cut.side.members().for_each(|node| sides[node] |= 1 << bit);
    }
    (sides, cuts.into_iter().filter(is_tracked).count() as u32)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Rng;
    use crate::reliability::Exact;
    use crate::testing::{quick, sites};

    proptest! {
        #![proptest_config(quick(60))]

        /// A ring with chords has cuts that pair a window's links with distant ones.
        #[test]
        fn a_window_sees_what_its_change_does_to_the_whole_design(seed: u64) {
            let (network, mut rng) = (sites(30, seed, 0.999), Rng::new(seed));
            let problem = Problem::new(network, 0.9999).unwrap();
            let links = problem.network().links();
            let is_on_ring = |link: usize| [1, 29].contains(&links[link].ends[0].abs_diff(links[link].ends[1]));
            let taken = (0..links.len()).filter(|&link| is_on_ring(link) || rng.chance(0.015));
            let state = CurrentDesign::new(&problem, Design::with_links(&problem, taken));
            let candidates = &CandidateLists::new(&problem, &mut rng);
            let surrogate = &Surrogate::new(&problem, candidates);
            let mut whole = WholeDesign { problem: &problem, candidates, surrogate, state, wide_cuts: Vec::new() };
            let risk = |whole: &WholeDesign| {
                Exact::default().of_links(problem.network(), whole.state.design.links()).unwrap().risk()
            };
            let nodes = (0..30).filter(|&node| node < 2 || rng.chance(0.3)).collect();
            let visits = [WindowRun { nodes, moves: 2000, temperature: 0.2, price: 2e7, seed }];
            let before = risk(&whole);
            let Some((visit, change)) = whole.anneal(&visits, false).pop() else { return Err(TestCaseError::reject("no change")) };
            let in_risk = whole.adopt(visit, &change).unwrap();
            let after = risk(&whole);
            prop_assert!((after - before - in_risk).abs() <= 0.02 * before.max(after));
        }
    }
}
