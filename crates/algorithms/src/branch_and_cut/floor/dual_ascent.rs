//! Wong's dual ascent on the directed cut formulation of a Steiner tree.
//!
//! A tree that is directed away from a root enters every set of nodes that has a terminal and lacks the
//! root. So each such set can charge the arcs into it, for as long as no arc is charged more than it costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::places::Places;
use crate::branch_and_cut::context::Context;
use crate::branch_and_cut::tolerances::SUM_ERROR;
use crate::deadline::Deadline;
use crate::{Network, Rng};

/// Ascents are made until they have visited so many arcs, or each terminal has been the root so many times.
const ARC_VISITS: usize = 100_000_000;
const ASCENTS_PER_ROOT: usize = 40;

/// So that they differ, a moat's arcs count up to this many times too many.
const NOISE: f64 = 1.0;

/// One ascent ends after so many.
const MOST_ARC_VISITS: usize = 300_000_000;

/// The bound of the best of several ascents, and the links that it has charged in full.
/// No ascent begins after the first deadline, or goes on after the second.
pub(super) fn best(
    context: &Context,
    places: Option<&Places>,
    [soft, hard]: [&Deadline; 2],
) -> (f64, Vec<usize>) {
    let (terminals, mut visits, mut rng) = (context.problem.network().terminals(), 0, Rng::new(0));
    let mut best = None::<(f64, Ascent)>;
    for (number, &root) in
        terminals.iter().cycle().take(ASCENTS_PER_ROOT * terminals.len()).enumerate()
    {
        let mut ascent = Ascent::new(context, &terminals, root);
        let noise = if number == 0 { 0.0 } else { NOISE * rng.unit() };
        let total = ascent.run(noise, &mut rng, hard);
        visits += ascent.visits + ascent.left.len();
        if best.as_ref().is_none_or(|best| total > best.0) {
            best = Some((total, ascent));
        }
        if visits > ARC_VISITS || soft.check().is_err() {
            break;
        }
    }
    let Some((total, ascent)) = best else { return (0.0, Vec::new()) };
    let share = places.map_or(1.0, |it| ascent.share_paid_for(it, hard));
    let is_paid = |&link: &usize| ascent.left[2 * link..][..2].contains(&0.0);
    let bound = total * share * (1.0 - SUM_ERROR * (ascent.visits as f64).sqrt());
    (bound, (0..ascent.left.len() / 2).filter(is_paid).collect())
}

/// The nodes that reach a terminal by arcs that are fully charged.
#[derive(Default)]
struct Moat {
    /// What the moat had charged when each node joined it.
    joined_at: FxHashMap<usize, f64>,
    charged: f64,
    /// The arcs into it, and some that were.
    arcs: Vec<usize>,
}

struct Ascent<'a> {
    network: &'a Network,
    /// What is left of each arc's cost. Arcs 2i and 2i + 1 leave the first and the second end of link i.
    left: Vec<f64>,
    moats: Vec<(usize, Moat)>,
    /// The root, and the terminals whose moats still grow.
    is_active: Vec<bool>,
    visits: usize,
}

impl<'a> Ascent<'a> {
    fn new(context: &'a Context, terminals: &[usize], root: usize) -> Self {
        let network = context.problem.network();
        let left = (0..2 * network.links().len()).map(|arc| context.price(arc / 2)).collect();
        let mut is_active = vec![false; network.nodes()];
        terminals.iter().for_each(|&terminal| is_active[terminal] = true);
        let mut ascent = Self { network, left, moats: Vec::new(), is_active, visits: 0 };
        for &terminal in terminals.iter().filter(|&&it| it != root) {
            let mut moat = Moat::default();
            ascent.join(&mut moat, terminal);
            ascent.moats.push((terminal, moat));
        }
        ascent
    }

    /// Always grows the moat with the fewest arcs, since that uses up the least cost. Returns the charges.
    fn run(&mut self, noise: f64, rng: &mut Rng, deadline: &Deadline) -> f64 {
        let weights: Vec<_> = self.moats.iter().map(|_| 1.0 + noise * rng.unit()).collect();
        let mut waiting: BinaryHeap<_> = (0..self.moats.len()).map(|it| Reverse((0, it))).collect();
        while let Some(Reverse((_, place))) = waiting.pop()
            && self.visits < MOST_ARC_VISITS
            && deadline.check().is_ok()
        {
            let (terminal, mut moat) = std::mem::take(&mut self.moats[place]);
            if self.absorb(&mut moat) {
                let size = (moat.arcs.len() as f64 * weights[place]).to_bits();
                if waiting.peek().is_none_or(|Reverse((least, _))| size <= *least) {
                    self.charge(&mut moat);
                }
                waiting.push(Reverse((size, place)));
            } else {
                (self.is_active[terminal], moat.arcs) = (false, Vec::new());
            }
            self.moats[place] = (terminal, moat);
        }
        self.moats.iter().map(|(_, moat)| moat.charged).sum()
    }

    fn tail(&self, arc: usize) -> usize {
        self.network.links()[arc / 2].ends[arc % 2]
    }

    fn join(&self, moat: &mut Moat, node: usize) {
        moat.joined_at.insert(node, moat.charged);
        let arc_in =
            |link: usize| 2 * link + usize::from(self.network.links()[link].ends[0] == node);
        let arcs = self.network.incident(node).iter().map(|to| arc_in(to.link));
        moat.arcs.extend(arcs.filter(|&arc| self.left[arc].is_finite()));
    }

    /// Takes in the tails of fully charged arcs. The moat stops growing once it meets an active node, whose
    /// own moat then serves both.
    fn absorb(&mut self, moat: &mut Moat) -> bool {
        let (mut next, before) = (0, moat.joined_at.len());
        while let Some(&arc) = moat.arcs.get(next) {
            next += 1;
            if self.left[arc] == 0.0 && !moat.joined_at.contains_key(&self.tail(arc)) {
                if self.is_active[self.tail(arc)] {
                    return false;
                }
                self.join(moat, self.tail(arc));
            }
        }
        self.visits += next;
        if moat.joined_at.len() > before {
            moat.arcs.retain(|&arc| !moat.joined_at.contains_key(&self.tail(arc)));
        }
        !moat.arcs.is_empty()
    }

    fn charge(&mut self, moat: &mut Moat) {
        let least = moat.arcs.iter().map(|&arc| self.left[arc]).fold(f64::INFINITY, f64::min);
        moat.arcs.iter().for_each(|&arc| self.left[arc] -= least);
        moat.charged += least;
    }

    /// The greatest share of all the charges that no unlisted link is overcharged by. It is 0 if time runs out.
    fn share_paid_for(&self, places: &Places, deadline: &Deadline) -> f64 {
        // For each node, the moats around it, with what each has charged since the node joined.
        let mut around = vec![Vec::new(); self.network.nodes()];
        for (place, (_, moat)) in self.moats.iter().enumerate() {
            moat.joined_at
                .iter()
                .for_each(|(&node, at)| around[node].push((place, moat.charged - at)));
        }
        let (mut share, mut joined_to) = (1.0f64, vec![usize::MAX; around.len()]);
        for (head, moats) in around.iter().enumerate() {
            if deadline.check().is_err() {
                return 0.0;
            }
            self.network.incident(head).iter().for_each(|to| joined_to[to.neighbour] = head);
            let most = share * moats.iter().map(|it| it.1).sum::<f64>();
            places.visit_within(
                head,
                |_| most,
                |tail, least_cost| {
                    if least_cost < most && joined_to[tail] != head {
                        let inside = |place| {
                            around[tail].iter().find(|it| it.0 == place).map_or(0.0, |it| it.1)
                        };
                        let charge: f64 =
                            moats.iter().map(|&(place, all)| (all - inside(place)).max(0.0)).sum();
                        share = share.min(least_cost / charge);
                    }
                },
            );
        }
        share
    }
}
