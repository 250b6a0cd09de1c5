//! Light cuts of a weighted graph, by the method of Stoer and Wagner.

/// The method takes cubic time, so callers that must keep a time limit stop at this size.
pub(crate) const MOST_NODES: usize = 500;

/// Calls `found` with the weight and one side of `nodes` - 1 cuts, the minimum cut among them.
pub(crate) fn light_cuts(
    nodes: usize,
    links: impl Iterator<Item = ([usize; 2], f64)>,
    mut found: impl FnMut(f64, &[usize]),
) {
    let mut weights = vec![0.0; nodes * nodes];
    for ([source, target], weight) in links {
        weights[source * nodes + target] += weight;
        weights[target * nodes + source] += weight;
    }
    let mut groups: Vec<Vec<usize>> = (0..nodes).map(|node| vec![node]).collect();
    // The groups still apart, each with its weight towards those ahead of it in the phase.
    let mut order: Vec<(usize, f64)> = (0..nodes).map(|node| (node, 0.0)).collect();
    while order.len() > 1 {
        order.iter_mut().for_each(|entry| entry.1 = 0.0);
        for next in 1..order.len() {
            let row = &weights[order[next - 1].0 * nodes..][..nodes];
            let (mut tightest, mut most) = (next, f64::NEG_INFINITY);
            for (position, (group, weight)) in order.iter_mut().enumerate().skip(next) {
                *weight += row[*group];
                if *weight > most {
                    (tightest, most) = (position, *weight);
                }
            }
            order.swap(next, tightest);
        }
        let Some((last, weight)) = order.pop() else { break };
        found(weight, &groups[last]);
        let kept = order[order.len() - 1].0;
        let absorbed = std::mem::take(&mut groups[last]);
        groups[kept].extend(absorbed);
        for &(group, _) in &order {
            weights[kept * nodes + group] += weights[last * nodes + group];
            weights[group * nodes + kept] = weights[kept * nodes + group];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_network, quick};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(quick(200))]
        #[test]
        fn the_lightest_cut_found_is_the_lightest_of_all(network in any_network()) {
            let across = |inside: &dyn Fn(usize) -> bool| -> f64 {
                let links = network.links().iter();
                links
                    .filter(|link| inside(link.ends[0]) != inside(link.ends[1]))
                    .map(|link| link.cost)
                    .sum()
            };
            let mut lightest = f64::INFINITY;
            let links = network.links().iter().map(|link| (link.ends, link.cost));
            light_cuts(network.nodes(), links, |weight, side| {
                assert_eq!(weight, across(&|node| side.contains(&node)));
                lightest = lightest.min(weight);
            });
            let sides = 1..1usize << (network.nodes() - 1);
            let plain = sides.map(|side| across(&|node| side >> node & 1 == 1));
            prop_assert_eq!(lightest, plain.fold(f64::INFINITY, f64::min));
        }
    }
}
