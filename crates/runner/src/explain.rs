//! Reasons and figures in plain words, and in the user's own names.

use netrel_algorithms::reliability::{Component, Estimate, Evidence};
use netrel_algorithms::{Ceiling, Culprit, Obstacle, Solution, Status};

use crate::instance::{Instance, SECONDS_A_YEAR};
use crate::message::{Message, message};
use crate::text::{counted, quoted, some_of};

/// `target` is the common one. A site may have its own.
pub fn obstacle(obstacle: &Obstacle, instance: &Instance, target: f64) -> String {
    let sites = instance.service().into_iter().flat_map(|service| &service.sites);
    let goal = match sites.into_iter().find(|site| Some(site.node) == obstacle.site) {
        Some(site) => {
            format!(
                "{} at {}",
                site.target.unwrap_or(target),
                quoted(&instance.nodes[site.node].title())
            )
        }
        None if instance.service().is_some() => format!("a mean of {target}"),
        None => target.to_string(),
    };
    let with_all = format!("no design reaches {goal}: all the links together reach");
    let ceiling = match obstacle.ceiling {
        Ceiling::Exact(best) => format!("{with_all} {}", probability(best)),
        Ceiling::AtMost(bound) => format!("{with_all} at most {}", probability(bound)),
        Ceiling::Estimated(estimate) => {
            format!("almost surely {with_all} an estimated {}", probability(estimate))
        }
        _ => format!("no design reaches {goal}"),
    };
    with_blame(ceiling, obstacle, instance)
}

/// Why no design joins the terminals at all.
pub fn no_connection(obstacle: &Obstacle, instance: &Instance) -> String {
    with_blame("no design joins the terminals".to_owned(), obstacle, instance)
}

fn with_blame(ceiling: String, obstacle: &Obstacle, instance: &Instance) -> String {
    let is_source = |component: &Component| match (*component, instance.service()) {
        (Component::Node(node), Some(service)) => service.is_source(node),
        _ => false,
    };
    let of_sources = "add a source, or make one more reliable";
    let blame = match &obstacle.culprit {
        Some(Culprit::Indispensable(only)) if is_source(only) => {
            format!(
                "the source, {}, fails too often; {of_sources}",
                some_of([component(*only, instance)])
            )
        }
        Some(Culprit::Cut(all)) if all.iter().all(is_source) => {
            format!("the sources too often fail together; {of_sources}")
        }
        Some(Culprit::Unreachable(nodes)) => {
            format!("{}; add a link there", unreachable(nodes, instance))
        }
        Some(Culprit::WeakNode(node)) => format!(
            "{} is too often isolated, even with all its links; add a link there, or lower the \
             target",
            some_of([instance.nodes[*node].title()])
        ),
        Some(Culprit::Bridges(links)) => {
            let bridges = instance
                .links_with_ends(links)
                .map(|(_, [source, target])| format!("{} – {}", source.title(), target.title()));
            format!(
                "{} hangs on {}: {}; add a second path, or lower the target",
                if obstacle.site.is_some() { "the site" } else { "the network" },
                counted(links.len(), "bridge"),
                some_of(bridges)
            )
        }
        Some(Culprit::Terminals) if obstacle.site.is_some() => {
            "the site itself fails too often, which no link can mend; lower its target".into()
        }
        Some(Culprit::Terminals) => {
            "the terminals themselves fail too often, which no link can mend; lower the target"
                .into()
        }
        Some(Culprit::Indispensable(component)) => format!(
            "there is no way round {}; add a link that avoids it, or lower the target",
            some_of([self::component(*component, instance)])
        ),
        Some(Culprit::Cut(components)) => format!(
            "{} too often fail together; add a link that avoids them, or lower the target",
            some_of(components.iter().map(|&it| component(it, instance)))
        ),
        _ => "add candidate links, or lower the target".to_owned(),
    };
    format!("{ceiling}; {blame}")
}

/// Why a budget has no design.
pub fn budget(solution: &Solution, instance: &Instance, budget: f64) -> Message {
    let built: f64 = instance.network.links().iter().filter(|it| it.built).map(|it| it.cost).sum();
    let bound = cost(solution.lower_bound - built);
    let who = match instance.network.model().terminals {
        _ if instance.service().is_some() => "any site to a source",
        Some(_) => "the terminals",
        None => "the nodes",
    };
    let verdict = match solution.status {
        Status::Infeasible => format!("a budget of {budget} cannot join {who}"),
        _ => format!("no design was found that joins {who} for {budget}"),
    };
    let remedy = match (solution.least_budget.map(cost), disconnection(instance)) {
        (_, Some(nodes)) => message!("{}; add a link there", nodes),
        (Some(least), _) if least <= bound * (1.0 + 1e-12) => {
            message!("the least that can is {}", least)
        }
        (Some(least), _) => message!("{} is enough, and it takes at least {}", least, bound),
        _ if bound.is_infinite() => {
            "no budget can, with what always fails; mend those reliabilities".into()
        }
        _ => message!("raise --time-limit or --evaluations"),
    };
    message!("{}; {}", verdict, remedy)
}

/// Without the last digits, where a sum of decimals has its rounding.
pub fn cost(value: f64) -> f64 {
    to_digits(value, 14)
}

/// Rounds to so many significant digits.
pub fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

pub fn component(component: Component, instance: &Instance) -> String {
    match component {
        Component::Link(link) => {
            let ends = instance.network.links()[link].ends.map(|end| instance.nodes[end].title());
            ends.join(" – ")
                + &instance.link_id(link).map(|id| format!(" ({id})")).unwrap_or_default()
        }
        Component::Node(node) => format!("node {}", instance.nodes[node].title()),
        Component::RiskGroup(group) => format!("group {}", instance.risk_groups[group]),
        _ => format!("{component:?}"),
    }
}

/// Names the nodes that no working link reaches, if there are any.
pub fn disconnection(instance: &Instance) -> Option<String> {
    let nodes = instance.network.unreachable_nodes();
    (!nodes.is_empty()).then(|| unreachable(&nodes, instance))
}

fn unreachable(nodes: &[usize], instance: &Instance) -> String {
    format!(
        "no working link joins {} to {}",
        some_of(nodes.iter().map(|&node| instance.nodes[node].title())),
        if instance.service().is_some() { "a source" } else { "the rest" }
    )
}

/// How a reliability was found, as every output names it.
pub fn method_name(is_exact: bool) -> &'static str {
    if is_exact { "exact" } else { "monte-carlo" }
}

/// What a confidence bound rests on, as every output names it. An exact value needs none.
pub fn certificate_name(evidence: &Evidence) -> Option<&'static str> {
    evidence.estimate().map(|it| if it.is_rigorous() { "rigorous" } else { "asymptotic" })
}

/// The same in words.
pub fn basis(estimate: Estimate) -> &'static str {
    if estimate.is_rigorous() { "rigorous" } else { "judged from the samples' spread" }
}

/// What the downtime of a network without a service means.
pub const DOWNTIME_MEANING: &str =
    "(the time during which any terminal is cut off; for each site's own, give --sources)";

/// The expected downtime a year, in a unit that suits it.
pub fn downtime(evidence: &Evidence) -> String {
    let unreliability = evidence.reliability().unreliability();
    match evidence.estimate().filter(|_| unreliability == 0.0) {
        Some(estimate) => {
            format!("likely under {}", time_a_year(estimate.unreliability_interval()[1]))
        }
        None => time_a_year(unreliability),
    }
}

pub fn time_a_year(unreliability: f64) -> String {
    match in_unit_of_time(unreliability) {
        (0.0, _) => "none".into(),
        (seconds @ ..0.01, _) => format!("{seconds:.1e} seconds a year"),
        (seconds @ ..2.0, _) => format!("{seconds:.3} seconds a year"),
        (amount, unit) => format!("{amount:.1} {unit} a year"),
    }
}

/// The downtime a year, in the largest unit of which it has two or more.
pub fn in_unit_of_time(unreliability: f64) -> (f64, &'static str) {
    const UNITS: [(f64, &str); 3] = [(86400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    let seconds = unreliability * SECONDS_A_YEAR;
    let (size, unit) =
        UNITS.into_iter().find(|it| seconds >= 2.0 * it.0).unwrap_or((1.0, "seconds"));
    (seconds / size, unit)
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

#[cfg(test)]
mod tests {
    use netrel_algorithms::{Link, Network};

    use super::*;

    #[test]
    fn a_node_that_is_cut_off_is_named_however_large_the_network() {
        let path = (1..4999).map(|node| Link::new(node - 1, node, 1.0, 0.9)).collect();
        let instance = Instance::from(Network::new(5000, path).unwrap());
        assert_eq!(disconnection(&instance).unwrap(), "no working link joins `5000` to the rest");
    }
}
