//! TSPLIB.

pub mod distances;
mod sections;

use netrel_algorithms::Network;

use super::lines::lines;
use crate::error::Fault;
use crate::instance::draft::Draft;
use crate::instance::{Geometry, Node};
use crate::text::quoted;
use distances::{Metric, degrees};
use sections::{File, Word, keyword};

/// The offsets and the names of an edge's two nodes.
pub type NamedEnds = [(usize, String); 2];

#[derive(Clone)]
pub struct Tsplib {
    /// The offset of DIMENSION.
    pub offset: usize,
    pub nodes: Vec<(usize, Node)>,
    pub points: Vec<[f64; 2]>,
    pub weights: Weights,
    pub matrix: Vec<f64>,
    /// If the file lists no edges, every pair is one.
    pub listed: Option<Vec<NamedEnds>>,
    /// The edges that every tour must take.
    pub fixed: Vec<NamedEnds>,
}

/// What a link costs.
#[derive(Clone, Copy)]
pub enum Weights {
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

pub fn parse(text: &str) -> Result<Tsplib, Fault> {
    let file = File::split(text)?;
    let (weights, (offset, count)) = (weights(&file)?, dimension(&file)?);
    let has_matrix = matches!(weights, Weights::Matrix);
    if has_matrix {
        Draft::check_all_pairs(count).map_err(|message| Fault::at(offset, message))?;
    }
    let (nodes, points) = nodes(&file, (offset, count), weights)?;
    let matrix = if has_matrix { file.matrix(count)? } else { Vec::new() };
    let owned = |ends: [Word; 2]| ends.map(|(offset, name)| (offset, name.to_owned()));
    let mut fixed = Vec::new();
    for section in ["FIXED_EDGES_SECTION", "FIXED_EDGES"].into_iter().filter(|it| file.has(it)) {
        fixed.extend(file.pairs(section)?.into_iter().map(owned));
    }
    let lists_links = file.has("EDGE_DATA_SECTION") || file.has("EDGE_DATA_FORMAT");
    let listed = lists_links.then(|| file.edge_data()).transpose()?;
    let listed = listed.map(|edges| edges.into_iter().map(owned).collect());
    Ok(Tsplib { offset, nodes, points, weights, matrix, listed, fixed })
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

/// The offset of DIMENSION, and the number of nodes.
fn dimension(file: &File) -> Result<(usize, usize), Fault> {
    let (offset, dimension) = file.value("DIMENSION")?;
    let fault = |rule| Fault::at(offset, format!("DIMENSION is {}; {rule}", quoted(&dimension)));
    let nodes = dimension.parse().map_err(|_| fault("it must be the number of nodes".into()))?;
    if nodes > Network::MAX_NODES {
        return Err(fault(format!("that is over the limit of {} nodes", Network::MAX_NODES)));
    }
    Ok((offset, nodes))
}

/// The nodes with their offsets, and their coordinates as the file has them, if it has any.
#[expect(clippy::type_complexity, reason = "they are two fields of the result")]
fn nodes(
    file: &File,
    (offset, count): (usize, usize),
    weights: Weights,
) -> Result<(Vec<(usize, Node)>, Vec<[f64; 2]>), Fault> {
    let section = match weights {
        Weights::Distances { .. } => Some("NODE_COORD_SECTION"),
        _ => ["NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"].into_iter().find(|it| file.has(it)),
    };
    let Some(section) = section else {
        let nodes = (1..=count).map(|number| (offset, Node::called(number.to_string())));
        return Ok((nodes.collect(), Vec::new()));
    };
    let mut rows = file.numbers(section, 3 * count)?.as_chunks::<3>().0.to_vec();
    if matches!(weights, Weights::Matrix) {
        // The rows of a matrix go by the nodes' numbers, whatever order their points come in.
        rows.sort_by(|one, other| one[0].1.total_cmp(&other[0].1));
    }
    let node = |[(offset, number), (_, x), (_, y)]: [(usize, f64); 3]| {
        let position = match weights {
            Weights::Distances { geometry: Geometry::Globe, .. } => [degrees(y), degrees(x)],
            _ => [x, y],
        };
        ((offset, Node { position: Some(position), ..Node::called(number.to_string()) }), [x, y])
    };
    Ok(rows.into_iter().map(node).unzip())
}
