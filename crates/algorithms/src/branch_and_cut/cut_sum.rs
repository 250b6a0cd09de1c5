//! The shares of their chances with which a design's small cuts add up to no more than its risk.
//!
//! Cuts overlap, so their whole chances add up to more. docs/proofs.md proves these discounts, under
//! "Sums over cuts".

use super::counting::Counting;
use super::tolerances::{generous_limit, risk_of, understated};
use crate::Problem;

/// No cut of this many links or more has credit.
pub(super) const COUNTS: usize = 4;

/// Cuts of three links count if one around each node would take this share of the limit.
const WORTH_COUNTING: f64 = 0.05;

/// Among more pairs than this, the last one makes no difference to the cost.
const MOST_PAIRS_COUNTED: usize = 1000;

/// With a smaller share for pairs, or links that fail more often, cuts overlap much.
const LOOSE_SHARE: f64 = 0.9;
const LOOSE_CHANCE: f64 = 0.03;

#[derive(Clone, Debug)]
pub(super) struct Credits {
    /// The share of a cut's probability that counts, for each number of links in the cut. Cuts
    /// around one node have their own shares.
    pub of_stars: [f64; COUNTS],
    pub of_others: [f64; COUNTS],
    /// The most that the credits of a feasible design can add up to.
    pub budget: f64,
    /// The fewest links that a cut of a feasible design can have.
    pub min_size: usize,
    /// The most links with which a cut contributes.
    pub max_size: usize,
    /// The probability that a link fails, if it is the same for all links.
    pub chance: Option<f64>,
    /// This is set if all credits are equal.
    pub pairs: Option<Pairs>,
}

/// The budget as a whole number of cuts with two links.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pairs {
    /// The credit of each.
    pub credit: f64,
    /// A design with as many as the budget allows has little risk left for its nodes, and so needs this
    /// many links. `None` if its degrees would ask for as many anyway.
    pub links_at_budget: Option<usize>,
}

impl Credits {
    /// Returns `None` if the sum would say nothing about this problem.
    pub fn new(problem: &Problem, counting: &Counting) -> Option<Self> {
        let (limit, best) = (generous_limit(problem), counting.best);
        let mut links = problem.network().links().iter().filter(|link| link.reliability > 0.0);
        let is_uniform = best > 0.0 && links.all(|link| understated(link.unreliability()) == best);
        let has_bridges = counting.fewest_across == 1;
        let fewest = if has_bridges { 1 } else { 2 + usize::from(best * best > limit) };
        let series = Series::new(problem, counting);
        let pairs = if is_uniform { series.share_of_pairs(false) } else { pair_discount(limit)? };
        let shares = [1.0, 1.0, pairs, 0.0];
        let mut credits = Self {
            of_stars: shares,
            of_others: shares,
            budget: limit,
            min_size: fewest,
            max_size: 2,
            chance: is_uniform.then_some(best),
            pairs: None,
        };
        if is_uniform {
            credits.refine(problem, &series);
        }
        if has_bridges {
            // The links of several blocks make cuts too.
            credits.budget += (libm::expm1(limit) - limit) / credits.of_others[2];
        }
        let is_of_use = fewest <= credits.max_size && best.powi(credits.max_size as i32) <= limit;
        (is_of_use && pairs > 0.0 && problem.network().nodes() > 2).then_some(credits)
    }

    /// Whether much of a design's risk is in no credit.
    pub fn is_loose(&self) -> bool {
        self.of_others[2] < LOOSE_SHARE || self.chance.is_some_and(|chance| chance > LOOSE_CHANCE)
    }

    /// Raises the shares for equal links, where the lengths of a design's series decide all the
    /// overlaps.
    fn refine(&mut self, problem: &Problem, series: &Series) {
        let (network, chance) = (problem.network(), series.chance);
        let triples = network.nodes() as f64 * chance.powi(3);
        if triples >= WORTH_COUNTING * self.budget
            && series.counting.series_as_link(series.longest) <= 0.5
        {
            // Two nodes can have two links in common only if those are parallel.
            let of_stars = if network.has_parallel_links() { 1.0 / (1.0 + chance) } else { 1.0 };
            self.of_stars[3] = of_stars.min(1.0 - 2.0 * chance * chance);
            self.of_others[3] =
                series.share_of_triples(self.of_stars[3], network.has_parallel_links());
            self.max_size = 3;
        }
        let each = self.of_others[2] * chance * chance;
        let discounted_cuts = (1.0 - self.of_others[2]) * self.budget / each;
        if self.min_size == 2 && self.max_size == 2 && discounted_cuts < 1.0 {
            // All credits are equal, and a design has a whole number of them.
            let (nodes, pairs) = (network.nodes(), (self.budget / each) as usize);
            self.budget = pairs as f64 * each * (1.0 + 1e-9);
            let links = (pairs <= MOST_PAIRS_COUNTED).then(|| series.fewest_links(nodes, pairs));
            let links_at_budget = links.filter(|links| 2 * links + pairs > 3 * nodes + 1);
            self.pairs = Some(Pairs { credit: each, links_at_budget });
        } else if series.longest < network.nodes() && series.share_of_pairs(true) > 0.5 {
            (self.of_stars[2], self.of_others[2]) = (1.0, series.share_of_pairs(true));
        }
    }
}

/// Series of equal links: sets of which any two are a cut.
struct Series<'a> {
    counting: &'a Counting,
    /// The probability that a link fails.
    chance: f64,
    limit: f64,
    /// The longest series that a feasible design can have.
    longest: usize,
}

impl<'a> Series<'a> {
    fn new(problem: &Problem, counting: &'a Counting) -> Self {
        let (limit, longest) = (generous_limit(problem), problem.network().nodes());
        let unbounded = Self { counting, chance: counting.best, limit, longest };
        Self { longest: unbounded.longest_within(limit), ..unbounded }
    }

    fn longest_within(&self, risk: f64) -> usize {
        let fits = |&length: &usize| self.counting.series_risk(length) <= risk;
        (2..=self.longest).take_while(fits).last().unwrap_or(1)
    }

    /// The share for pairs of links. If those around one node count in full, that for the others.
    fn share_of_pairs(&self, full_stars: bool) -> f64 {
        let share = |length: usize| {
            let stars = if full_stars { (length - 1) as f64 } else { 0.0 };
            let all = self.counting.series_risk(length) / self.chance.powi(2);
            (all - stars) / ((length * (length - 1) / 2) as f64 - stars)
        };
        (3..=self.longest).map(share).fold(1.0, f64::min)
    }

    /// No feasible design with just so many cuts of two links has fewer links.
    fn fewest_links(&self, nodes: usize, pairs: usize) -> usize {
        let triple = risk_of(self.chance.powi(3));
        // By the number of pairs, the most by which series can take the degrees below four a node.
        let mut saved = vec![0.0; pairs + 1];
        for total in 1..=pairs {
            let with = |length: usize| {
                let rest = saved[total.checked_sub(length * (length - 1) / 2)?];
                Some(rest + 2.0 * (length - 1) as f64 - self.counting.series_risk(length) / triple)
            };
            saved[total] = (2..=self.longest).map_while(with).fold(f64::NEG_INFINITY, f64::max);
        }
        // Each piece saves two at most, and series make all the pieces but the first.
        let missing = saved[pairs] + 2.0 + self.limit / triple * (1.0 + 1e-9);
        (2.0 * nodes as f64 - missing / 2.0).ceil().min(2.0 * nodes as f64) as usize
    }

    /// The share for triples of links that are not around one node, if those that are get `of_stars`.
    fn share_of_triples(&self, of_stars: f64, has_parallel_links: bool) -> f64 {
        let mut least = of_stars;
        for (lengths, spare_risk) in self.triples() {
            let links = lengths.map(|length| self.counting.series_as_link(length));
            let all = links.iter().product::<f64>() / self.chance.powi(3);
            let partner = self.counting.series_as_link(self.longest_within(spare_risk)).powi(2);
            let overlap = 2.0 * partner.min(links[0] * links[1]);
            let count = lengths.iter().product::<usize>() as f64;
            if count > 1.0 {
                least = least.min((all * (1.0 - overlap) - of_stars) / (count - 1.0));
            }
            if count > 2.0 && (has_parallel_links || lengths[1] > 1) {
                least = least.min((all - 2.0 * of_stars) / (count - 2.0));
            }
        }
        least
    }

    /// The lengths, descending, of any three series that a feasible design can have as a cut, and the
    /// risk that they leave for others.
    fn triples(&self) -> impl Iterator<Item = ([usize; 3], f64)> {
        let pairs = (1..=self.longest).flat_map(|first| (1..=first).map(move |it| (first, it)));
        let all = pairs.flat_map(|(first, second)| (1..=second).map(move |it| [first, second, it]));
        let with_spare_risk = |lengths: [usize; 3]| {
            let own: f64 = lengths.iter().map(|&it| self.counting.series_risk(it)).sum();
            let together =
                risk_of(lengths.iter().map(|&it| self.counting.series_as_link(it)).product());
            (lengths, self.limit - own - together)
        };
        all.map(with_spare_risk).filter(|&(_, spare_risk)| spare_risk >= 0.0)
    }
}

/// The share of the sum over its pairs of links with which any series within this risk fails. `None`
/// if Bonferroni's inequality does not say.
fn pair_discount(limit: f64) -> Option<f64> {
    let most = -libm::expm1(-limit);
    let discount = |sum: f64| 1.0 - (8.0 * sum).sqrt() / 3.0;
    // From above, each step stays above the root.
    let sum = (0..30).fold(0.5, |sum, _| most / discount(sum));
    (most < 1.0 / 6.0).then(|| discount(sum))
}
