//! A design of the user's own, as it is shown beside netrel's.

use std::sync::Arc;

use netrel_algorithms::reliability::Evidence;
use serde_json::{Value, json};

use super::question::Question;
use crate::explain::{cost, downtime, probability};
use crate::instance::{HOURS_A_YEAR, Instance};
use crate::text::for_terminal;

#[derive(Clone, Debug)]
pub struct Against {
    /// The name of the design's file.
    pub name: String,
    /// It has only the design's links.
    pub instance: Arc<Instance>,
    pub evidence: Evidence,
    /// With a service, the availability of each site.
    pub sites: Vec<Evidence>,
}

impl Against {
    fn cost(&self) -> f64 {
        self.instance.network.links().iter().fold(0.0, |sum, link| sum + link.cost)
    }

    pub(super) fn new_cost(&self) -> f64 {
        self.instance.new_cost(&self.instance.all_links())
    }

    /// Whether the design is shown to meet the target, or is within the budget.
    fn is_feasible(&self, question: Question) -> bool {
        let problem = self.instance.problem();
        let reaches = |assured: f64, target: f64| {
            let problem = problem.as_ref().ok().and_then(|it| it.with_target(target).ok());
            problem.is_some_and(|problem| problem.is_met_by(assured))
        };
        match (question, self.instance.service()) {
            (Question::Target(common), Some(service)) => {
                let sites = service.sites.iter().zip(&self.sites);
                let mut short = sites
                    .map(|(site, found)| (found.assured(), site.target.unwrap_or(common)))
                    .filter(|(assured, target)| assured < target);
                short.all(|(assured, target)| reaches(assured, target))
            }
            (Question::Target(target) | Question::MeanTarget(target), _) => {
                reaches(self.evidence.assured(), target)
            }
            (Question::Budget(budget), _) => cost(self.new_cost()) <= budget,
            (Question::Point, _) => true,
        }
    }

    pub(super) fn to_json(&self, question: Question) -> Value {
        let unreliability = self.evidence.reliability().unreliability();
        json!({
            "name": self.name,
            "feasible": self.is_feasible(question),
            "cost": self.cost(),
            "new_cost": self.new_cost(),
            "reliability": self.evidence.value(),
            "unreliability": unreliability,
            "reliability_method": self.evidence.method(),
            "reliability_lower_bound": self.evidence.assured(),
            "downtime_hours_per_year": unreliability * HOURS_A_YEAR,
        })
    }

    pub(super) fn verdict(&self, question: Question) -> &'static str {
        match (question, self.is_feasible(question)) {
            (Question::Budget(_), true) => "is within the budget",
            (Question::Budget(_), false) => "is over the budget",
            (_, true) => "meets the target",
            (_, false) if self.evidence.estimate().is_none() => "misses the target",
            (_, false) => "is not shown to meet the target",
        }
    }

    /// Labels and their values.
    pub(super) fn fields(&self, question: Question) -> [(&'static str, String); 4] {
        let mut costs = cost(self.cost()).to_string();
        if self.new_cost() < self.cost() {
            costs += &format!(", of which {} for new links", cost(self.new_cost()));
        }
        let (value, method) = (probability(self.evidence.value()), self.evidence.method());
        let mean = if self.sites.is_empty() { "" } else { ", as a mean over the sites" };
        [
            ("your design", format!("{} {}", for_terminal(&self.name), self.verdict(question))),
            ("its cost", costs),
            ("it reaches", format!("{value} ({method}){mean}")),
            ("its downtime", downtime(&self.evidence)),
        ]
    }
}
