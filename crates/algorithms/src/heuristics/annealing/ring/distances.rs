//! The distances between terminals, and the neighbours among which a tour looks for its next stop.

use crate::Problem;
use crate::heuristics::annealing::moves::ShortestPaths;
use crate::network::Components;
use crate::sort::sort_by_number;

/// A stop's neighbours are so many of its nearest. A cluster of stops adds its links to so many other clusters.
const NEAREST_STOPS: usize = 6;
const NEAREST_CLUSTERS: usize = 5;

/// A terminal with direct links to fewer others gets shortest paths to at least this many.
const FEWEST_KNOWN: usize = 12;

/// Those searches go on past that number, for as long as they all together have visited fewer links than this.
const LINK_VISITS: usize = 5_000_000;
const MOST_KNOWN: usize = 200;

/// A pair of sites with no listed link needs a detour, which makes it about this many times as far.
const DETOUR: f64 = 1.1;

/// The stops are the terminals, by their places in the network's list.
pub(super) struct Distances {
    /// For each stop, the other stops whose distances are known, in ascending order of stops.
    known: Vec<Vec<(u32, f64)>>,
    /// For each stop, its neighbours in ascending order of distance.
    pub neighbours: Vec<Vec<(u32, f64)>>,
    /// Any other distance is judged from these places. Without them it is `far`.
    places: Option<Vec<[f64; 3]>>,
    far: f64,
}

impl Distances {
    pub fn new(problem: &Problem, terminals: &[usize]) -> Self {
        let mut known = known_distances(problem, terminals);
        for list in &mut known {
            list.sort_by_cached_key(|&(stop, distance)| (u64::from(stop), distance.to_bits()));
            list.dedup_by_key(|it| it.0);
        }
        let places = problem.unlisted().and_then(|it| it.places());
        Self {
            neighbours: neighbours(&known),
            places: places.map(|(places, _)| terminals.iter().map(|&it| places[it]).collect()),
            far: 2.0 * known.iter().flatten().fold(f64::MIN_POSITIVE, |most, it| it.1.max(most)),
            known,
        }
    }

    #[inline]
    pub fn between(&self, one: usize, other: usize) -> f64 {
        let known = &self.known[one];
        match (known.binary_search_by_key(&(other as u32), |it| it.0), &self.places) {
            (Ok(place), _) => known[place].1,
            (_, Some(places)) => {
                let square = |axis: usize| (places[one][axis] - places[other][axis]).powi(2);
                DETOUR * (square(0) + square(1) + square(2)).sqrt()
            }
            _ => self.far,
        }
    }
}

/// Each pair stands at both its stops, and may stand there several times.
fn known_distances(problem: &Problem, terminals: &[usize]) -> Vec<Vec<(u32, f64)>> {
    let (network, count) = (problem.network(), terminals.len());
    let mut stops = vec![None; network.nodes()];
    terminals.iter().zip(0..).for_each(|(&node, stop)| stops[node] = Some(stop));
    let price = |link: usize| network.links()[link].price();
    let direct = |&node: &usize| {
        let links = network.incident(node).iter().filter(|to| price(to.link).is_finite());
        links.filter_map(|to| Some((stops[to.neighbour]?, price(to.link)))).collect::<Vec<_>>()
    };
    let (mut known, mut paths): (Vec<_>, _) =
        (terminals.iter().map(direct).collect(), ShortestPaths::new(network));
    let is_short: Vec<_> = known.iter().map(|it| it.len() < FEWEST_KNOWN.min(count - 1)).collect();
    for (stop, &source) in terminals.iter().enumerate().filter(|&(stop, _)| is_short[stop]) {
        let (mut reached, mut visits) = (Vec::new(), 0);
        let is_done = |node: usize| {
            reached.extend(stops[node].filter(|_| node != source));
            visits += network.incident(node).len();
            reached.len() == MOST_KNOWN.min(count - 1)
                || reached.len() >= FEWEST_KNOWN && visits * count > LINK_VISITS
        };
        paths.search(source, |node| network.incident(node).iter(), price, is_done);
        for other in reached {
            let distance = paths.distance(terminals[other as usize]);
            known[stop].push((other, distance));
            known[other as usize].push((stop as u32, distance));
        }
    }
    known
}

/// A stop's nearest all lie in its own town. So clusters are merged with their nearest again and again, as in
/// Borůvka's method, and each one on the way adds its shortest links to other clusters.
fn neighbours(known: &[Vec<(u32, f64)>]) -> Vec<Vec<(u32, f64)>> {
    let at_stop = |(list, stop): (&Vec<(u32, f64)>, u32)| {
        list.iter()
            .filter(|it| it.0 > stop)
            .map(|&(other, it)| ([stop, other], it))
            .collect::<Vec<_>>()
    };
    let mut pairs: Vec<_> = known.iter().zip(0..).flat_map(at_stop).collect();
    sort_by_number(&mut pairs, |pair| pair.1);
    let (mut clusters, mut most) = (Components::new(known.len()), NEAREST_STOPS);
    let mut neighbours = vec![Vec::new(); known.len()];
    while !pairs.is_empty() {
        let mut nearest = vec![Vec::new(); known.len()];
        for &(ends, distance) in &pairs {
            let roots = ends.map(|end| clusters.root(end as usize));
            for side in 0..2 {
                let own = &mut nearest[roots[side]];
                if own.len() < most && !own.contains(&roots[1 - side]) {
                    own.push(roots[1 - side]);
                    neighbours[ends[side] as usize].push((ends[1 - side], distance));
                }
            }
        }
        for (root, own) in nearest.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
            clusters.join([root, own[0]]);
        }
        pairs.retain(|&([one, other], _)| {
            clusters.root(one as usize) != clusters.root(other as usize)
        });
        most = NEAREST_CLUSTERS;
    }
    for list in &mut neighbours {
        list.sort_by_cached_key(|&(stop, distance)| (distance.to_bits(), u64::from(stop)));
        list.dedup();
    }
    neighbours
}
