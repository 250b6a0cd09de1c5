//! Each method as one would first write it from its description.

use std::collections::HashMap;

use netrel_algorithms::{Network, Problem, Rng};

fn unit(rng: &mut Rng) -> f64 {
    (rng.bits() >> 11) as f64 / (1u64 << 53) as f64
}

/// Crude Monte Carlo, with a union-find for each sample.
pub fn sample(network: &Network, samples: u64, rng: &mut Rng) -> f64 {
    let (mut parents, mut connected) = (vec![0; network.nodes()], 0);
    for _ in 0..samples {
        parents.iter_mut().enumerate().for_each(|(node, parent)| *parent = node);
        let mut components = network.nodes();
        for link in network.links().iter().filter(|link| unit(rng) < link.reliability) {
            let [source, target] = link.ends.map(|mut node| {
                while parents[node] != node {
                    parents[node] = parents[parents[node]];
                    node = parents[node];
                }
                node
            });
            components -= usize::from(source != target);
            parents[source] = target;
        }
        connected += u32::from(components == 1);
    }
    f64::from(connected) / samples as f64
}

/// A frontier programme in a greedy order, on a hash map of labelled frontiers.
pub fn reliability(network: &Network) -> f64 {
    let mut around = vec![Vec::new(); network.nodes()];
    for link in network.links() {
        let [source, target] = link.ends;
        around[source].push((target, link.reliability));
        around[target].push((source, link.reliability));
    }
    let mut waiting: Vec<_> = around.iter().map(Vec::len).collect();
    let (mut placed, mut frontier) = (vec![false; network.nodes()], Vec::new());
    let mut states = HashMap::from([(Vec::new(), 1.0)]);
    for left in (0..network.nodes()).rev() {
        let growth = |&node: &usize| {
            let back = || around[node].iter().filter(|(other, _)| placed[*other]);
            let closed = back().filter(|(other, _)| waiting[*other] == 1).count() as i64;
            (back().count() == 0, -closed, around[node].len() as i64 - 2 * back().count() as i64)
        };
        let node = (0..network.nodes()).filter(|&node| !placed[node]).min_by_key(growth).unwrap();
        states = advance(&states, |labels| [([labels, &[u8::MAX]].concat(), 1.0)]);
        for &(other, up) in around[node].iter().filter(|(other, _)| placed[*other]) {
            let slot = frontier.iter().position(|&each| each == other).unwrap();
            states = advance(&states, |labels| {
                let joined = labels.iter().map(|&label| {
                    if label == labels[frontier.len()] { labels[slot] } else { label }
                });
                [(labels.to_vec(), 1.0 - up), (joined.collect(), up)]
            });
            waiting[other] -= 1;
            waiting[node] -= 1;
        }
        placed[node] = true;
        frontier.push(node);
        while let Some(slot) = frontier.iter().position(|&each| left > 0 && waiting[each] == 0) {
            frontier.remove(slot);
            states = advance(&states, |labels| {
                let rest = [&labels[..slot], &labels[slot + 1..]].concat();
                rest.contains(&labels[slot]).then_some((rest, 1.0))
            });
        }
    }
    states.get(&vec![0; frontier.len()]).copied().unwrap_or(0.0)
}

/// Sends each state to its successors, relabelled in order of appearance.
fn advance<Next: IntoIterator<Item = (Vec<u8>, f64)>>(
    states: &HashMap<Vec<u8>, f64>,
    step: impl Fn(&[u8]) -> Next,
) -> HashMap<Vec<u8>, f64> {
    let mut next = HashMap::new();
    for (labels, weight) in states {
        for (labels, share) in step(labels) {
            let first = |label: &u8| labels.iter().position(|other| other == label).unwrap() as u8;
            *next.entry(labels.iter().map(first).collect()).or_insert(0.0) += weight * share;
        }
    }
    next
}

/// NCE with c = 20, rho = 0.2 and alpha = 0.5, and a cache of exact values. Returns the best cost.
pub fn nce(problem: &Problem, evaluations: u64, rng: &mut Rng) -> f64 {
    let (nodes, links) = (problem.network().nodes(), problem.network().links());
    let (size, quantile) = (20 * nodes, 4 * nodes);
    let cost = |design: &[bool]| {
        (0..links.len()).filter(|&link| design[link]).map(|link| links[link].cost).sum::<f64>()
    };
    let (mut p, mut best, mut known) = (vec![0.5; links.len()], f64::INFINITY, HashMap::new());
    let mut elite: Vec<(f64, Vec<bool>)> = Vec::new();
    for _ in 0..evaluations / size as u64 {
        let mut population: Vec<_> = (0..size)
            .map(|_| draw_network(problem, &p, rng))
            .map(|design| (cost(&design), design))
            .collect();
        population.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (score, design) in &mut population {
            while *score < best {
                let exact = *known.entry(design.clone()).or_insert_with(|| {
                    let chosen =
                        (0..links.len()).filter(|&link| design[link]).map(|link| links[link]);
                    reliability(&Network::new(nodes, chosen.collect()).unwrap())
                });
                if problem.is_met_by(exact) {
                    best = *score;
                } else {
                    let link = draw_link((0..links.len()).filter(|&link| !design[link]), &p, rng);
                    (design[link], *score) = (true, *score + links[link].cost);
                }
            }
        }
        population.sort_by(|a, b| a.0.total_cmp(&b.0));
        population.splice(size - elite.len().., elite);
        population.sort_by(|a, b| a.0.total_cmp(&b.0));
        elite = population[..quantile].to_vec();
        population.retain(|(score, _)| *score <= elite[quantile - 1].0);
        for (link, p) in p.iter_mut().enumerate() {
            let uses = population.iter().filter(|(_, design)| design[link]).count();
            *p = 0.5 * uses as f64 / population.len() as f64 + 0.5 * *p;
        }
    }
    best
}

fn draw_network(problem: &Problem, p: &[f64], rng: &mut Rng) -> Vec<bool> {
    let (nodes, links) = (problem.network().nodes(), problem.network().links());
    let (mut design, mut degrees) = (vec![false; links.len()], vec![0; nodes]);
    let mut add = |eligible: &dyn Fn([usize; 2], &[i32]) -> bool,
                   degrees: &mut [i32],
                   rng: &mut Rng| {
        let link = draw_link(
            (0..links.len()).filter(|&link| !design[link] && eligible(links[link].ends, degrees)),
            p,
            rng,
        );
        design[link] = true;
        links[link].ends.iter().for_each(|&end| degrees[end] += 1);
    };
    add(&|_, _| true, &mut degrees, rng);
    for _ in 2..nodes {
        add(
            &|[source, target], degrees| (degrees[source] > 0) != (degrees[target] > 0),
            &mut degrees,
            rng,
        );
    }
    let mut order: Vec<_> = (0..nodes).collect();
    rng.shuffle(&mut order);
    for leaf in order {
        if degrees[leaf] == 1 {
            add(&|ends, _| ends.contains(&leaf), &mut degrees, rng);
        }
    }
    while !problem.is_met_by(jan(&degrees, 1.0 - links[0].reliability)) {
        let node = rng.below(nodes);
        if degrees[node] < nodes as i32 - 1 {
            add(&|ends, _| ends.contains(&node), &mut degrees, rng);
        }
    }
    design
}

fn draw_link(candidates: impl Iterator<Item = usize>, p: &[f64], rng: &mut Rng) -> usize {
    let candidates: Vec<_> = candidates.collect();
    let mut point = unit(rng) * candidates.iter().map(|&link| p[link]).sum::<f64>();
    let drawn = candidates.iter().find(|&&link| {
        point -= p[link];
        point < 0.0
    });
    *drawn.unwrap_or_else(|| &candidates[rng.below(candidates.len())])
}

fn jan(degrees: &[i32], q: f64) -> f64 {
    let mut d = degrees.to_vec();
    d.sort_unstable();
    let term = |i: usize| {
        q.powi(d[i])
            * (0..i).map(|j| 1.0 - q.powi(d[j] - i32::from(j < d[i] as usize))).product::<f64>()
    };
    1.0 - (0..d.len()).map(term).sum::<f64>()
}
