//! A solution as text and as JSON.

use netrel_algorithms::reliability::Evidence;
use netrel_algorithms::{Found, Solution, Status};
use serde_json::{Value, json};

use crate::explain::{downtime, probability};
use crate::formats::{HOURS_A_YEAR, Topology};
use crate::report::{Cell, Table, render};
use crate::text;

pub struct Presentation<'a> {
    pub solution: &'a Solution,
    pub topology: &'a Topology,
    pub target: f64,
    /// Why the target is out of reach.
    pub reason: Option<&'a str>,
    pub interrupted: bool,
    pub seconds: f64,
}

/// Without the last digits, where a sum of decimals has its rounding.
pub fn cost(value: f64) -> f64 {
    format!("{value:.13e}").parse().unwrap_or(value)
}

pub fn link_json(topology: &Topology, link: usize, with_cost: bool) -> Value {
    let link = &topology.network.links()[link];
    let [source, target] = link.ends.map(|end| &topology.nodes[end]);
    let mut entry = json!({ "source": source.name, "target": target.name });
    if with_cost {
        entry["cost"] = link.cost.into();
        entry["built"] = link.built.into();
    }
    entry["reliability"] = link.reliability.into();
    for (key, label) in [("source_label", &source.label), ("target_label", &target.label)] {
        if let Some(label) = label {
            entry[key] = label.as_str().into();
        }
    }
    entry
}

impl Presentation<'_> {
    /// The share of the design's cost that an optimum could save at most.
    fn gap(&self) -> Option<f64> {
        let best = self.solution.best.as_ref().filter(|best| best.feasible)?;
        Some(if best.cost > 0.0 {
            (1.0 - self.solution.lower_bound / best.cost).max(0.0)
        } else {
            0.0
        })
    }

    fn new_cost(&self, design: &Found) -> f64 {
        let new = self.topology.links_with_ends(&design.links).filter(|(link, _)| !link.built);
        new.fold(0.0, |sum, (link, _)| sum + link.cost)
    }

    pub fn json(&self) -> Value {
        let Solution { status, best, lower_bound, evaluations, subproblems, .. } = self.solution;
        let best = best.as_ref();
        let links = best
            .iter()
            .flat_map(|design| &design.links)
            .map(|&link| link_json(self.topology, link, true));
        json!({
            "status": status.name(),
            "cost": best.map(|design| design.cost),
            "new_cost": best.map(|design| self.new_cost(design)),
            "lower_bound": lower_bound.is_finite().then_some(lower_bound),
            "gap": self.gap(),
            "target": self.target,
            "reliability": best.map(|design| design.evidence.value()),
            "unreliability": best.map(|design| design.evidence.reliability().unreliability()),
            "reliability_method": best.map(|design| design.evidence.method()),
            "estimator": best.and_then(|design| design.evidence.estimate()).map(|it| it.estimator().name()),
            "downtime_hours_per_year": best.map(|design| design.evidence.reliability().unreliability() * HOURS_A_YEAR),
            "reliability_lower_bound": best.map(|design| design.evidence.assured()),
            "reason": self.reason,
            "interrupted": self.interrupted,
            "evaluations": evaluations,
            "subproblems": subproblems,
            "seconds": self.seconds,
            "links": links.collect::<Vec<_>>(),
        })
    }

    pub fn text(&self) -> String {
        let Solution { status, best, lower_bound, .. } = self.solution;
        let meaning = match status {
            Status::Optimal => "no cheaper design meets the target",
            Status::Feasible => "it meets the target; a cheaper design may exist",
            Status::Infeasible => "no design meets the target",
            _ => "no design is known to meet the target",
        };
        let mut fields = vec![(
            "status",
            format!(
                "{} ({meaning}){}",
                status.name(),
                if self.interrupted { ", interrupted" } else { "" }
            ),
        )];
        let Some(design) = best else { return text::fields(&fields) };
        let has_built = self.topology.links_with_ends(&design.links).any(|(link, _)| link.built);
        let of_which = if has_built {
            format!(", of which {} for new links", cost(self.new_cost(design)))
        } else {
            String::new()
        };
        let gap = self.gap().map(|gap| format!(" (gap {:.2}%)", 100.0 * gap)).unwrap_or_default();
        fields.extend([
            ("cost", format!("{}{of_which}", cost(design.cost))),
            ("lower bound", format!("{}{gap}", cost(*lower_bound))),
            ("reliability", format!("{}; target {}", reliability(&design.evidence), self.target)),
            ("downtime", downtime(&design.evidence)),
            (
                "links",
                format!(
                    "{} of {}, on {} nodes",
                    design.links.len(),
                    self.topology.network.links().len(),
                    self.topology.nodes.len()
                ),
            ),
        ]);
        let rows = self.topology.links_with_ends(&design.links).map(|(link, [source, target])| {
            let ends = [source, target].map(|node| Cell::text(node.title()));
            ends.into_iter()
                .chain([
                    Cell::Given(cost(link.cost)),
                    Cell::Given(link.reliability),
                    if link.built { "built" } else { "new" }.into(),
                ])
                .collect()
        });
        let table = Table::new("", "", "")
            .with_columns(["from", "to", "cost", "reliability", "state"])
            .with_rows(rows);
        format!(
            "{}\n{}",
            text::fields(&fields),
            render::terminal(&table.with_details(if has_built { &[] } else { &["state"] }))
        )
    }

    /// One line for a picture of the design.
    pub fn caption(&self) -> String {
        let Solution { status, best, .. } = self.solution;
        let describe = |design: &Found| {
            let reliability = probability(design.evidence.value());
            format!(
                "Cost {} ({}), reliability {reliability} ({}).",
                cost(design.cost),
                status.name(),
                design.evidence.method()
            )
        };
        best.as_ref().map(describe).unwrap_or_default()
    }
}

fn reliability(evidence: &Evidence) -> String {
    let value = probability(evidence.value());
    match evidence {
        Evidence::Sampled { estimate, lower_bound, .. } => {
            format!(
                "{value} (monte-carlo estimate from {} {} samples; at least {} with 99.9% confidence)",
                estimate.samples(),
                estimate.estimator().name(),
                probability(*lower_bound)
            )
        }
        _ => format!("{value} (exact)"),
    }
}
