//! A solution as text and as JSON.

use std::sync::Arc;

use itertools::Itertools;
use netrel_algorithms::reliability::Evidence;
use netrel_algorithms::{Found, Solution, Status};
use serde_json::{Value, json};

use super::Course;
use super::against::Against;
use super::before::Before;
use super::link::{link_json, links_table};
use super::presentation::Presentation;
pub use super::question::Question;
use super::sites::{Sites, WORST_SITES};
use crate::explain::{
    DOWNTIME_MEANING, basis, certificate_name, cost, downtime, probability, time_a_year,
};
use crate::instance::{HOURS_A_YEAR, Instance};
use crate::message::Message;
use crate::render::{self, MapMarks};
use crate::text;

/// The best design that was found, and what is proven of it.
#[derive(Clone, Debug)]
pub struct Solved {
    /// The design, its status and the bounds.
    pub solution: Solution,
    pub(crate) instance: Arc<Instance>,
    pub(crate) question: Question,
    /// Why there is no design, if that is known.
    pub(crate) reason: Option<Message>,
    pub(crate) against: Option<Against>,
    pub(crate) before: Option<Before>,
    pub(crate) presentation: Presentation,
    pub(crate) course: Course,
}

impl Solved {
    /// The best design, if it meets the target.
    pub fn design(&self) -> Option<&Found> {
        self.solution.best.as_ref().filter(|best| best.feasible)
    }

    /// The share of the design's cost that an optimum could save at most. Under a budget, it is the share of
    /// its unreliability.
    pub fn gap(&self) -> Option<f64> {
        let (best, Solution { status, lower_bound, upper_bound, .. }) =
            (self.design()?, &self.solution);
        let (least, reached) = match upper_bound {
            Some(bound) => (1.0 - bound, best.evidence.reliability().unreliability()),
            None => (*lower_bound, best.cost),
        };
        let is_open = reached > 0.0 && *status != Status::Optimal;
        Some(if is_open { (1.0 - least / reached).max(0.0) } else { 0.0 })
    }

    /// With a service, the sites of the best design. There are none without a design.
    pub(super) fn sites(&self) -> Option<Sites<'_>> {
        let common = if let Question::Target(target) = self.question { Some(target) } else { None };
        Sites::new(
            &self.instance,
            self.solution.best.as_ref().map_or(&[], |best| &best.sites),
            common,
        )
    }

    pub(super) fn marks(&self) -> MapMarks<'_> {
        let (sites, kind_column) =
            (self.sites().map(Sites::unavailabilities), self.presentation.kind_column.as_deref());
        MapMarks { critical: Vec::new(), sites, kind_column }
    }

    pub(crate) fn new_cost(&self, design: &Found) -> f64 {
        self.instance.new_cost(&design.links)
    }

    pub(super) fn to_json(&self) -> Value {
        let Solution { status, best, lower_bound, evaluations, subproblems, .. } = &self.solution;
        let best = best.as_ref();
        let links = best
            .iter()
            .flat_map(|design| &design.links)
            .map(|&link| link_json(&self.instance, link, true));
        let (target, budget) = match self.question {
            Question::Target(target) | Question::MeanTarget(target) => (Some(target), None),
            Question::Budget(budget) => (None, Some(budget)),
            Question::Point => (best.map(|design| design.evidence.assured()), None),
        };
        let mut answer = json!({
            "status": status.name(),
            "cost": best.map(|design| design.cost),
            "new_cost": best.map(|design| self.new_cost(design)),
            "lower_bound": lower_bound.is_finite().then_some(lower_bound),
            "gap": self.gap(),
            "target": target,
            "budget": budget,
            "least_budget": self.solution.least_budget,
            "upper_bound": self.solution.upper_bound,
            "reliability": best.map(|design| design.evidence.value()),
            "unreliability": best.map(|design| design.evidence.reliability().unreliability()),
            "reliability_method": best.map(|design| design.evidence.method()),
            "estimator": best.and_then(|design| design.evidence.estimate()).map(|it| it.estimator().name()),
            "downtime_hours_per_year": best.map(|design| design.evidence.reliability().unreliability() * HOURS_A_YEAR),
            "reliability_lower_bound": best.map(|design| design.evidence.assured()),
            "certificate": best.and_then(|design| certificate_name(&design.evidence)),
            "reason": self.reason.as_ref().map(Message::with_flags),
            "interrupted": self.course.interrupted,
            "evaluations": evaluations,
            "subproblems": subproblems,
            "seconds": self.course.seconds,
            "links": links.collect::<Vec<_>>(),
        });
        if let Some(sites) = self.sites() {
            answer["for_mean"] = (!matches!(self.question, Question::Target(_))).into();
            sites.add_to(&mut answer, best.map(|design| &design.evidence));
        }
        if let Some(before) = self.before {
            answer["before"] = before.to_json();
        }
        if let Some(against) = &self.against {
            answer["against"] = against.to_json(self.question);
        }
        answer
    }

    fn meaning(&self) -> &'static str {
        match (self.question, self.solution.status) {
            (Question::Budget(_), Status::Optimal) => {
                "no design within the budget is more reliable"
            }
            (Question::Budget(_), Status::Feasible) => {
                "within the budget; a more reliable design may exist"
            }
            (Question::Budget(_), Status::Infeasible) if self.sites().is_some() => {
                "no design within the budget serves any site"
            }
            (Question::Budget(_), Status::Infeasible) => {
                "no design within the budget joins the terminals"
            }
            (Question::Budget(_), _) => "no design within the budget is known",
            (Question::Point, Status::Optimal) => "no cheaper design is as reliable",
            (Question::Point, _) => "a cheaper design may be as reliable",
            (Question::Target(_), Status::Optimal) if self.sites().is_some() => {
                "no cheaper design meets every site's target"
            }
            (Question::Target(_), Status::Feasible) if self.sites().is_some() => {
                "every site meets its target; a cheaper design may exist"
            }
            (_, Status::Optimal) => "no cheaper design meets the target",
            (_, Status::Feasible) => "it meets the target; a cheaper design may exist",
            (_, Status::Infeasible) => "no design meets the target",
            _ => "no design is known to meet the target",
        }
    }

    /// Labels and their values.
    pub(crate) fn fields(&self) -> Vec<(&'static str, String)> {
        let Solution { status, best, lower_bound, upper_bound, .. } = &self.solution;
        let interrupted = if self.course.interrupted { ", interrupted" } else { "" };
        let given = if self.instance.has_rulings() {
            ", given the required and forbidden links"
        } else {
            ""
        };
        let status =
            ("status", format!("{} ({}{given}){interrupted}", status.name(), self.meaning()));
        let against = self.against.iter().flat_map(|it| it.fields(self.question));
        let Some(design) = best else { return [status].into_iter().chain(against).collect() };
        let (mut costs, mut reached) =
            (cost(design.cost).to_string(), reliability(&design.evidence));
        if self.instance.links_with_ends(&design.links).any(|(link, _)| link.built) {
            costs += &format!(", of which {} for new links", cost(self.new_cost(design)));
        }
        match self.question {
            Question::Target(_) if self.sites().is_some() => {
                reached += ", as a mean over the sites"
            }
            Question::Target(target) => reached += &format!("; target {target}"),
            Question::MeanTarget(target) => reached += &format!("; target {target} for this mean"),
            Question::Budget(budget) => costs += &format!("; budget {budget}"),
            Question::Point => {}
        }
        let bound = match *upper_bound {
            Some(bound) => {
                let least = if bound < 1.0 {
                    format!(" (downtime {})", time_a_year(1.0 - bound))
                } else {
                    String::new()
                };
                ("upper bound", probability(bound) + &least)
            }
            None => {
                let gap = self.gap().map(|gap| format!(" (gap {:.2}%)", 100.0 * gap));
                ("lower bound", format!("{}{}", cost(*lower_bound), gap.unwrap_or_default()))
            }
        };
        let (links, nodes) = (self.instance.network.links().len(), self.instance.nodes.len());
        let terminals =
            self.instance.network.model().terminals.as_ref().filter(|_| self.sites().is_none());
        let of_which = terminals.map(|it| format!(", of which {} are terminals", it.len()));
        let size = format!(
            "{} of {links}, on {nodes} nodes{}",
            design.links.len(),
            of_which.unwrap_or_default()
        );
        let mut fields = vec![status, ("cost", costs)];
        match self.sites() {
            Some(sites) => fields
                .extend([vec![("availability", reached)], sites.fields(&design.evidence)].concat()),
            None => fields.extend([
                ("reliability", reached),
                ("downtime", downtime(&design.evidence)),
                ("", DOWNTIME_MEANING.into()),
            ]),
        }
        fields.extend(self.before.map(|before| before.field(&self.instance)));
        fields.push(("links", size));
        // A bound stands below what it bounds.
        fields.insert(if upper_bound.is_some() { 5 } else { 2 }, bound);
        fields.extend(against);
        fields
    }

    pub(super) fn to_text(&self) -> String {
        let links = self.solution.best.iter().map(|it| self.instance.new_first(&it.links));
        let links = links.map(|links| links_table(&self.instance, &links, &self.presentation));
        let worst = self.design().and(self.sites()).map(|sites| sites.table(WORST_SITES));
        [text::fields(&self.fields())]
            .into_iter()
            .chain(links.chain(worst).map(|it| render::terminal(&it)))
            .join("\n")
    }

    /// One line for a picture of the design.
    pub(crate) fn caption(&self) -> String {
        let Solution { status, best, .. } = &self.solution;
        let measure = if self.sites().is_some() { "mean availability" } else { "reliability" };
        let describe = |design: &Found| {
            let reliability = probability(design.evidence.value());
            format!(
                "Cost {} ({}), {measure} {reliability} ({}).",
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
                "{value} (monte-carlo estimate from {} {} samples; at least {} with 99.9% confidence, {})",
                estimate.samples(),
                estimate.estimator().name(),
                probability(*lower_bound),
                basis(*estimate)
            )
        }
        _ => format!("{value} (exact)"),
    }
}
