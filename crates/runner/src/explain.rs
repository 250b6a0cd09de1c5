//! Why a target is out of reach, in the user's own names.

use netrel_algorithms::{Ceiling, Culprit, Obstacle, Problem};

use crate::formats::Topology;
use crate::text::{counted, some_of};

pub fn obstacle(obstacle: &Obstacle, topology: &Topology, target: f64) -> String {
    let ceiling = match obstacle.ceiling {
        Ceiling::Exact(best) => format!(
            "no design reaches {target}: all the links together reach {}",
            probability(best)
        ),
        Ceiling::AtMost(bound) => format!(
            "no design reaches {target}: all the links together reach at most {}",
            probability(bound)
        ),
        Ceiling::Estimated(estimate) => format!(
            "almost surely no design reaches {target}: all the links together reach an estimated \
             {}",
            probability(estimate)
        ),
        _ => format!("no design reaches {target}"),
    };
    let blame = match &obstacle.culprit {
        Some(Culprit::Unreachable(nodes)) => {
            format!("{}; add a link there", unreachable(nodes, topology))
        }
        Some(Culprit::WeakNode(node)) => format!(
            "{} is too often isolated, even with all its links; add a link there, or lower the \
             target",
            some_of([topology.nodes[*node].title()])
        ),
        Some(Culprit::Bridges(links)) => {
            let bridges = topology
                .links_with_ends(links)
                .map(|(_, [source, target])| format!("{} – {}", source.title(), target.title()));
            format!(
                "the network hangs on {}: {}; add a second path, or lower the target",
                counted(links.len(), "bridge"),
                some_of(bridges)
            )
        }
        _ => "add candidate links, or lower the target".to_owned(),
    };
    format!("{ceiling}; {blame}")
}

/// Names the nodes that no working link reaches, if there are any.
pub fn disconnection(topology: &Topology) -> Option<String> {
    let problem = Problem::new(topology.network.clone(), f64::MIN_POSITIVE).ok()?;
    let Culprit::Unreachable(nodes) = Obstacle::find(&problem)?.culprit? else { return None };
    Some(unreachable(&nodes, topology))
}

fn unreachable(nodes: &[usize], topology: &Topology) -> String {
    format!(
        "no working link joins {} to the rest",
        some_of(nodes.iter().map(|&node| topology.nodes[node].title()))
    )
}

/// With six digits past its leading nines, so that it never reads as 1 unless it is.
pub fn probability(value: f64) -> String {
    if value > 0.0 && value < 1e-4 {
        return format!("{value:.5e}");
    }
    let nines = (-(1.0 - value).log10()).clamp(0.0, 16.0) as usize;
    let digits = format!("{value:.*}", (nines + 6).min(16));
    digits.trim_end_matches('0').trim_end_matches('.').to_owned()
}
