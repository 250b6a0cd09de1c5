//! TSPLIB: the links that the file lists, or else every pair, at TSPLIB's own rounded distance.

mod distances;
mod sections;

use itertools::Itertools;
use netrel_algorithms::Network;

use super::guess::names::Role;
use super::lines::lines;
use crate::error::Fault;
use crate::instance::draft::{Draft, DraftLink, Listing};
use crate::instance::pairs::Distances;
use crate::instance::{BothDirections, Geometry, Node, Options};
use crate::text::quoted;
use distances::{Metric, degrees};
use sections::{File, Word, keyword};

/// What a link costs.
#[derive(Clone, Copy)]
enum Weights {
    Distances {
        metric: Metric,
        geometry: Geometry,
    },
    Matrix,
    /// The graph of a Hamiltonian cycle problem has none.
    Unit,
}

pub fn is_tsplib(text: &str) -> bool {
    let keywords = lines(text).take(200).filter_map(|(_, line)| keyword(line));
    keywords.map(|(word, _)| word).any(|word| {
        [
            "EDGE_WEIGHT_TYPE",
            "NODE_COORD_SECTION",
            "EDGE_WEIGHT_SECTION",
            "EDGE_DATA_SECTION",
            "TOUR_SECTION",
        ]
        .contains(&word.as_str())
    })
}

pub fn read(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    draft.refuse_chosen_columns("a TSPLIB file")?;
    let file = File::split(text)?;
    let weights = weights(&file)?;
    let (offset, nodes) = dimension(&file)?;
    let lists_links = file.has("EDGE_DATA_SECTION") || file.has("EDGE_DATA_FORMAT");
    let has_matrix = matches!(weights, Weights::Matrix);
    let Options { keep_existing, coordinates, .. } = *draft.options;
    let leaves_pairs = draft.may_leave_pairs(nodes)
        && !(lists_links || has_matrix || keep_existing || coordinates.is_some());
    if has_matrix || !(file.has("EDGE_DATA_SECTION") || leaves_pairs) {
        Draft::check_all_pairs(nodes).map_err(|message| Fault::at(offset, message))?;
    }
    let points = declare_nodes(&file, (offset, nodes), weights, draft)?;
    let matrix = if has_matrix { file.matrix(nodes)? } else { Vec::new() };
    let fixed = fixed_edges(&file, draft)?;
    let pairs = if lists_links {
        // A list of neighbours may give a link from both of its ends.
        let listed: Vec<_> =
            file.edge_data()?.iter().map(|ends| pair(ends, draft)).try_collect()?;
        let keeps_repeats = draft.options.both_directions == Some(BothDirections::Parallel);
        listed
            .into_iter()
            .sorted()
            .dedup_by(|one, next| one == next && !keeps_repeats)
            .collect_vec()
    } else if let (true, Weights::Distances { metric, .. }) = (leaves_pairs, weights) {
        let Metric { between, least_share } = metric;
        draft.distances = Some(Distances { between, points: points.clone(), least_share });
        fixed.iter().map(|&(ends, _)| ends).sorted().dedup().collect()
    } else {
        (0..nodes).array_combinations().collect()
    };
    for ends @ [source, target] in pairs {
        let cost = match weights {
            Weights::Distances { metric, .. } => (metric.between)(points[source], points[target]),
            Weights::Matrix => matrix[source * nodes + target],
            Weights::Unit => 1.0,
        };
        draft.add(DraftLink { cost: Some(cost), ..DraftLink::new(offset, ends, Listing::Edge) })?;
    }
    if matches!(weights, Weights::Unit) && draft.reads(Role::Cost) {
        draft.notes.push(Fault::overall("the file has no weights, so each link costs 1"));
    }
    mark_as_built(&fixed, draft)
}

fn weights(file: &File) -> Result<Weights, Fault> {
    if let Ok((offset, kind)) = file.value("TYPE")
        && ["SOP", "TOUR"].contains(&kind.as_str())
    {
        let cause = format!("TYPE is {kind}, which holds no network; give a TSP or an HCP file");
        return Err(Fault::at(offset, cause));
    }
    let has_weights = ["EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_SECTION"].iter().any(|it| file.has(it));
    if file.has("EDGE_DATA_SECTION") && !has_weights {
        return Ok(Weights::Unit);
    }
    let (offset, kind) = file.value("EDGE_WEIGHT_TYPE")?;
    let geometry = if kind == "GEO" { Geometry::Globe } else { Geometry::Plane };
    let remedy = match distances::metric(&kind) {
        None if kind == "EXPLICIT" => return Ok(Weights::Matrix),
        None => "use EUC_2D, CEIL_2D, MAN_2D, MAX_2D, GEO, ATT or EXPLICIT",
        Some(_) if file.has("EDGE_WEIGHT_SECTION") => "say EXPLICIT, or remove EDGE_WEIGHT_SECTION",
        Some(metric) => return Ok(Weights::Distances { metric, geometry }),
    };
    Err(Fault::at(offset, format!("EDGE_WEIGHT_TYPE is {}; {remedy}", quoted(&kind))))
}

/// Where DIMENSION stands, and the number of nodes.
fn dimension(file: &File) -> Result<(usize, usize), Fault> {
    let (offset, dimension) = file.value("DIMENSION")?;
    let fault = |rule| Fault::at(offset, format!("DIMENSION is {}; {rule}", quoted(&dimension)));
    let nodes = dimension.parse().map_err(|_| fault("it must be the number of nodes".into()))?;
    if nodes > Network::MAX_NODES {
        return Err(fault(format!("that is over the limit of {} nodes", Network::MAX_NODES)));
    }
    Ok((offset, nodes))
}

/// Returns the nodes' coordinates as the file has them, if it has any.
fn declare_nodes(
    file: &File,
    (offset, nodes): (usize, usize),
    weights: Weights,
    draft: &mut Draft,
) -> Result<Vec<[f64; 2]>, Fault> {
    let section = match weights {
        Weights::Distances { geometry, .. } => {
            draft.geometry = geometry;
            Some("NODE_COORD_SECTION")
        }
        _ => ["NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"].into_iter().find(|it| file.has(it)),
    };
    let Some(section) = section else {
        for number in 1..=nodes {
            draft.mention(offset, &number.to_string())?;
        }
        return Ok(Vec::new());
    };
    let mut rows = file.numbers(section, 3 * nodes)?.as_chunks::<3>().0.to_vec();
    if matches!(weights, Weights::Matrix) {
        // The rows of a matrix go by the nodes' numbers, whatever order their points come in.
        rows.sort_by(|one, other| one[0].1.total_cmp(&other[0].1));
    }
    for &[(offset, number), (_, x), (_, y)] in &rows {
        let position = match draft.geometry {
            Geometry::Globe => [degrees(y), degrees(x)],
            Geometry::Plane => [x, y],
        };
        let node = Node { name: number.to_string(), label: None, position: Some(position) };
        draft.declare(offset, node)?;
    }
    Ok(rows.iter().map(|[_, x, y]| [x.1, y.1]).collect())
}

/// The numbers of two nodes, the lower first.
fn pair(ends: &[Word; 2], draft: &Draft) -> Result<[usize; 2], Fault> {
    let [source, target] = ends.map(|(offset, name)| draft.declared(offset, name));
    let (source, target) = (source?, target?);
    Ok([source.min(target), source.max(target)])
}

/// An edge that every tour must take, and its words in the file.
type Fixed<'a> = ([usize; 2], [Word<'a>; 2]);

fn fixed_edges<'a>(file: &'a File, draft: &Draft) -> Result<Vec<Fixed<'a>>, Fault> {
    let mut edges = Vec::new();
    for section in ["FIXED_EDGES_SECTION", "FIXED_EDGES"].into_iter().filter(|it| file.has(it)) {
        for words in file.pairs(section)? {
            edges.push((pair(&words, draft)?, words));
        }
    }
    Ok(edges)
}

fn mark_as_built(fixed: &[Fixed], draft: &mut Draft) -> Result<(), Fault> {
    for &(ends, [(offset, source), (_, target)]) in fixed {
        let link = draft.links.binary_search_by_key(&ends, |link| link.ends).map_err(|_| {
            Fault::at(offset, format!("the fixed edge {source} {target} is no link; remove it"))
        })?;
        draft.links[link].built = true;
    }
    Ok(())
}
