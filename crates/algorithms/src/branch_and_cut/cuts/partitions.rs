//! Rows for partitions of the nodes into clusters.
//!
//! Clusters joined by few links fail as a sparse network of their own does, through the many pairs
//! of links in series. No single cut shows that risk.

use std::cmp::Ordering;

use crate::branch_and_cut::counting::{Counting, LONGEST_CHAIN};
use crate::branch_and_cut::lp::relaxation::Relaxation;
use crate::branch_and_cut::lp::simplex::Row;
use crate::branch_and_cut::lp::variable_name::Name;
use crate::branch_and_cut::tolerances::risk_of;

/// A row is added only if the solution violates it by this share of the risk limit.
const WORTHWHILE: f64 = 0.01;

/// Two nodes or clusters, the fractional number of links between them, and the cheapest one's cost.
type Tie = ([usize; 2], f64, f64);

/// A chosen connection, replaced by a chain or a bundle of the most reliable links that is at least
/// as reliable, so that counting applies to it.
#[derive(Clone, Copy, Default)]
struct Crossing {
    links: usize,
    /// The nodes along a chain, and the chain's own risk, which the reductions have taken out already.
    inner_nodes: usize,
    reduced_away: f64,
}

impl Crossing {
    fn new(down: f64, counting: &Counting) -> Self {
        let is_no_worse = |&length: &usize| counting.series_as_link(length) <= down;
        match (1..=LONGEST_CHAIN).take_while(is_no_worse).last() {
            Some(length) => Self {
                links: length,
                inner_nodes: length - 1,
                reduced_away: counting.series_risk(length),
            },
            None => Self {
                links: (libm::log(down) / libm::log(counting.best)).ceil() as usize,
                ..Self::default()
            },
        }
    }

    fn plus(self, other: &Self) -> Self {
        Self {
            links: self.links + other.links,
            inner_nodes: self.inner_nodes + other.inner_nodes,
            reduced_away: self.reduced_away + other.reduced_away,
        }
    }
}

pub struct Partitions<'a> {
    relaxation: &'a Relaxation<'a>,
    counting: &'a Counting,
    crossings: Vec<([usize; 2], Crossing)>,
    /// The free links that the solution uses.
    used: Vec<Tie>,
    /// Each node's own risk under the solution.
    risks: Vec<f64>,
}

/// A partition, as the bound sees it.
struct Clusters {
    count: usize,
    fixed: Crossing,
    /// Whether the bound adds each node's risk. It does for all but the safest node of each
    /// cluster.
    counts: Vec<bool>,
    /// The free links that the solution has between clusters.
    taken: f64,
}

impl<'a> Partitions<'a> {
    /// Returns `None` if a link never fails or all nearly always do, since counting links then says
    /// nothing. It does so too while links are in reserve, since the rows count the free ones.
    pub fn new(relaxation: &'a Relaxation, solution: &'a [f64]) -> Option<Self> {
        let Relaxation { network, subproblem, reduced, context, reserve, .. } = relaxation;
        let (counting, connections) = (&context.counting, &reduced.connections);
        let can_count = reserve.count == 0
            && !network.model().has_junctions()
            && counting.best > 0.0
            && counting.best < 0.99
            && connections.iter().all(|each| each.reliability.down > 0.0);
        if !can_count {
            return None;
        }
        let mut risks: Vec<_> = reduced.isolations().into_iter().map(risk_of).collect();
        for open in &relaxation.open {
            risks[open.node] = open.risk.with_links(open.risk.taken(solution));
        }
        let crossings =
            connections.iter().map(|it| (it.ends, Crossing::new(it.reliability.down, counting)));
        let used = network.select(&subproblem.free).zip(solution).filter(|(_, x)| **x > 1e-6);
        let used = used.map(|(link, &x)| (link.ends, x, link.cost)).collect();
        Some(Self { relaxation, counting, crossings: crossings.collect(), used, risks })
    }

    /// Merges the two most tightly joined clusters again and again, and returns the partition on
    /// the way that the solution violates most, as a cluster for each node.
    pub fn separate(&self) -> Option<Vec<usize>> {
        let nodes = self.risks.len();
        let mut parts: Vec<_> = (0..nodes).collect();
        let fixed = self.crossings.iter().map(|&(ends, crossing)| {
            (ends, if crossing.inner_nodes > 0 { 0.5 } else { crossing.links as f64 }, 0.0)
        });
        let mut ties: Vec<_> = fixed.chain(self.used.iter().copied()).collect();
        let (mut worst, mut most) = (None, WORTHWHILE);
        let mut degrees = vec![0.0; nodes];
        loop {
            let excess = self.excess(&self.clusters(&parts));
            if excess > most {
                (worst, most) = (Some(parts.clone()), excess);
            }
            degrees.fill(0.0);
            ties.iter()
                .for_each(|(ends, weight, _)| ends.iter().for_each(|&end| degrees[end] += weight));
            // Clusters of high degree merge first. That leaves the sparse partitions, which are the
            // likeliest to be violated.
            let tightness = |&&([source, target], weight, cost): &&Tie| {
                (weight + 0.1 * (degrees[source] + degrees[target]), -cost)
            };
            let tightest = ties
                .iter()
                .max_by(|a, b| tightness(a).partial_cmp(&tightness(b)).unwrap_or(Ordering::Equal));
            let Some(&([kept, absorbed], ..)) = tightest.filter(|_| ties.len() > 1) else {
                return worst;
            };
            parts.iter_mut().filter(|part| **part == absorbed).for_each(|part| *part = kept);
            merge_ties(&mut ties, kept, absorbed);
        }
    }

    /// The row for the partition `parts`, if the solution violates it.
    pub fn violated_row(&self, parts: &[usize]) -> Option<Row> {
        let clusters = self.clusters(parts);
        if self.excess(&clusters) <= WORTHWHILE {
            return None;
        }
        let Relaxation { limit, open, reduced, .. } = self.relaxation;
        let links = self.relaxation.links_between(parts);
        let label = Name::Partition(parts).label();
        let (risk, below) = (|taken| self.risk_between(&clusters, taken), clusters.taken as usize);
        if risk(below) > *limit {
            let least = (below..=links.len())
                .find(|&taken| risk(taken) <= *limit)
                .unwrap_or(links.len() + 1);
            return (clusters.taken < least as f64 - 0.01)
                .then(|| Row::at_least(label, &links, least));
        }
        // A line through the risks on either side of the solution, lowered until no risk is under
        // it.
        let (slope, mut intercept) = ((risk(below) - risk(below + 1)).max(0.0), f64::INFINITY);
        for taken in 0..=links.len() {
            if slope * taken as f64 >= intercept {
                break;
            }
            intercept = intercept.min(risk(taken) + slope * taken as f64);
        }
        let counted = open.iter().filter(|open| clusters.counts[open.node]);
        let closed: f64 = reduced
            .nodes()
            .filter(|&node| clusters.counts[node] && !reduced.is_open[node])
            .map(|node| self.risks[node])
            .sum();
        let greatest =
            intercept + closed + counted.clone().map(|open| open.risk.values[0]).sum::<f64>();
        let terms = links
            .iter()
            .map(|&position| (position, slope / limit))
            .chain(counted.flat_map(|open| open.steps(*limit)));
        Some(Row { label, terms: terms.collect(), least: greatest / limit - 1.0 })
    }

    fn clusters(&self, parts: &[usize]) -> Clusters {
        let (mut safest, mut counts) = (vec![None; parts.len()], vec![false; parts.len()]);
        for node in self.relaxation.reduced.nodes() {
            match &mut safest[parts[node]] {
                Some(other) if self.risks[node] < self.risks[*other] => {
                    counts[std::mem::replace(other, node)] = true
                }
                Some(_) => counts[node] = true,
                none => *none = Some(node),
            }
        }
        let crosses = |[source, target]: [usize; 2]| parts[source] != parts[target];
        let fixed = self.crossings.iter().filter(|(ends, _)| crosses(*ends));
        let fixed = fixed.fold(Crossing::default(), |sum, (_, crossing)| sum.plus(crossing));
        let used = self.used.iter().filter(|(ends, ..)| crosses(*ends));
        let taken = used.map(|&(_, value, _)| value).sum::<f64>() + 1e-6;
        Clusters { count: safest.iter().flatten().count(), fixed, counts, taken }
    }

    /// The least risk of the network of clusters, with `taken` free links between them.
    fn risk_between(&self, Clusters { count, fixed, .. }: &Clusters, taken: usize) -> f64 {
        let risk = self.counting.least_risk(count + fixed.inner_nodes, fixed.links + taken);
        (risk - fixed.reduced_away).max(0.0)
    }

    /// How far the bound exceeds the limit, as a share of the limit.
    fn excess(&self, clusters: &Clusters) -> f64 {
        let [lower, upper] =
            [0, 1].map(|next| self.risk_between(clusters, clusters.taken as usize + next).min(1e3));
        let own: f64 =
            self.risks.iter().zip(&clusters.counts).filter(|each| *each.1).map(|each| each.0).sum();
        (own + lower + (upper - lower) * clusters.taken.fract()) / self.relaxation.limit - 1.0
    }
}

/// Renames `absorbed` to `kept`, drops the ties inside it, and adds up those that become parallel.
fn merge_ties(ties: &mut Vec<Tie>, kept: usize, absorbed: usize) {
    for (ends, ..) in ties.iter_mut() {
        *ends = ends.map(|end| if end == absorbed { kept } else { end });
        ends.sort_unstable();
    }
    ties.retain(|(ends, ..)| ends[0] != ends[1]);
    ties.sort_by_key(|tie| tie.0);
    ties.dedup_by(|later, earlier| {
        let are_parallel = later.0 == earlier.0;
        if are_parallel {
            *earlier = (earlier.0, earlier.1 + later.1, earlier.2.min(later.2));
        }
        are_parallel
    });
}
