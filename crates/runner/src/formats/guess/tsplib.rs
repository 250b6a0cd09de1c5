//! Makes links of the edges that a TSPLIB file lists, or else of every pair, at TSPLIB's own distance.

use itertools::Itertools;

use crate::error::Fault;
use crate::formats::tsplib::distances::Metric;
use crate::formats::tsplib::{NamedEnds, Tsplib, Weights};
use crate::instance::draft::{Draft, DraftLink, Listing};
use crate::instance::pairs::Distances;
use crate::instance::role::Role;
use crate::instance::{BothDirections, Options};

pub fn fill(file: Tsplib, draft: &mut Draft) -> Result<(), Fault> {
    draft.refuse_chosen_columns("a TSPLIB file")?;
    let Tsplib { offset, nodes, points, weights, matrix, listed, fixed } = file;
    let (count, Options { keep_existing, coordinates, .. }) = (nodes.len(), draft.options);
    nodes.into_iter().try_for_each(|(offset, node)| draft.declare(offset, node).map(drop))?;
    if let Weights::Distances { geometry, .. } = weights {
        draft.geometry = geometry;
    }
    let pairs_of = |edges: &[NamedEnds]| -> Result<Vec<_>, _> {
        edges.iter().map(|ends| pair(ends, draft)).collect()
    };
    let fixed_pairs = pairs_of(&fixed)?;
    let leaves_pairs = draft.may_leave_pairs(count) && !keep_existing && coordinates.is_none();
    let pairs = match (listed, weights) {
        (Some(listed), _) => {
            // A list of neighbours may give a link from both of its ends.
            let keeps_repeats = draft.options.both_directions == Some(BothDirections::Parallel);
            let sorted = pairs_of(&listed)?.into_iter().sorted();
            sorted.dedup_by(|one, next| one == next && !keeps_repeats).collect_vec()
        }
        (None, Weights::Distances { metric: Metric { between, least_share }, .. })
            if leaves_pairs =>
        {
            draft.distances = Some(Distances { between, points: points.clone(), least_share });
            fixed_pairs.iter().copied().sorted().dedup().collect()
        }
        (None, _) => {
            Draft::check_all_pairs(count).map_err(|message| Fault::at(offset, message))?;
            (0..count).array_combinations().collect()
        }
    };
    for ends @ [source, target] in pairs {
        let cost = match weights {
            Weights::Distances { metric, .. } => (metric.between)(points[source], points[target]),
            Weights::Matrix => matrix[source * count + target],
            Weights::Unit => 1.0,
        };
        draft.add(DraftLink { cost: Some(cost), ..DraftLink::new(offset, ends, Listing::Edge) })?;
    }
    if matches!(weights, Weights::Unit) && draft.reads(Role::Cost) {
        draft.notes.push(Fault::overall("the file has no weights, so each link costs 1"));
    }
    for (ends, [(offset, source), (_, target)]) in fixed_pairs.into_iter().zip(fixed) {
        let link = draft.links.binary_search_by_key(&ends, |link| link.ends).map_err(|_| {
            Fault::at(offset, format!("the fixed edge {source} {target} is no link; remove it"))
        })?;
        draft.links[link].built = true;
    }
    Ok(())
}

/// The numbers of two nodes, the lower first.
fn pair(ends: &NamedEnds, draft: &Draft) -> Result<[usize; 2], Fault> {
    let [source, target] = ends.each_ref().map(|(offset, name)| draft.declared(*offset, name));
    let (source, target) = (source?, target?);
    Ok([source.min(target), source.max(target)])
}
