//! A frontier as text, JSON, CSV and a plot.

use std::sync::Arc;

use anyhow::Result;
use netrel_algorithms::{Found, Frontier, Status};
use serde_json::{Value, json};

use super::Course;
use super::before::Before;
use super::presentation::Presentation;
use super::solution::{Question, Solved};
use crate::explain::{DOWNTIME_MEANING, cost, downtime, probability};
use crate::instance::{HOURS_A_YEAR, Instance};
use crate::message::Message;
use crate::render::plot::frontier::{FrontierPoint, frontier as frontier_plot};
use crate::render::plot::short_label;
use crate::render::{self, Cell, Table};
use crate::text::{self, counted};

/// The designs that no other beats on both cost and reliability.
#[derive(Clone, Debug)]
pub struct Traced {
    /// The designs, and what is proven of them.
    pub frontier: Frontier,
    pub(crate) instance: Arc<Instance>,
    pub(crate) ends: [f64; 2],
    /// Why there is no design, or why the last falls short of the upper end.
    pub(crate) reason: Option<Message>,
    pub(crate) before: Option<Before>,
    pub(crate) presentation: Presentation,
    pub(crate) course: Course,
}

impl Traced {
    pub(crate) fn points(&self) -> impl Iterator<Item = (Solved, &Found)> {
        self.frontier.designs.iter().filter_map(|solution| {
            let point = Solved {
                solution: solution.clone(),
                instance: self.instance.clone(),
                question: Question::Point,
                reason: None,
                against: None,
                before: self.before,
                presentation: self.presentation.clone(),
                course: self.course.clone(),
            };
            Some((point, solution.best.as_ref()?))
        })
    }

    pub(super) fn to_json(&self) -> Value {
        json!({
            "from": self.ends[0],
            "to": self.ends[1],
            "complete": self.frontier.is_complete,
            "reaches_end": self.frontier.reaches_end,
            "reason": self.reason.as_ref().map(Message::with_flags),
            "interrupted": self.course.interrupted,
            "seconds": self.course.seconds,
            "designs": self.points().map(|(point, _)| point.to_json()).collect::<Vec<_>>(),
        })
    }

    /// Labels and their values.
    pub(crate) fn fields(&self) -> Vec<(&'static str, String)> {
        let Frontier { designs, is_complete, .. } = &self.frontier;
        let proven = designs.iter().filter(|design| design.status == Status::Optimal).count();
        let extent = match (designs.is_empty(), is_complete) {
            (true, true) => "infeasible (no design reaches the lower end)",
            (true, false) => "unknown (no design is known to reach the lower end)",
            (false, true) => {
                "complete (every other design is dearer or less reliable than one of these)"
            }
            (false, false) => "partial (there may be others between these)",
        };
        let interrupted = if self.course.interrupted { ", interrupted" } else { "" };
        let (measure, meaning) = match self.instance.service() {
            Some(_) => ("mean availability", "that of the average customer"),
            None => ("reliability", DOWNTIME_MEANING.trim_matches(['(', ')'])),
        };
        [
            ("frontier", format!("{extent}{interrupted}")),
            ("range", format!("{measure} {} to {}", self.ends[0], self.ends[1])),
            ("points", format!("{}, {proven} proven", counted(designs.len(), "design"))),
            ("downtime", meaning.into()),
        ]
        .into_iter()
        .chain(self.before.map(|before| before.field(&self.instance)))
        .collect()
    }

    pub(super) fn to_text(&self) -> String {
        let fields = text::fields(&self.fields());
        if self.frontier.designs.is_empty() {
            fields
        } else {
            fields + "\n" + &render::terminal(&self.table())
        }
    }

    /// The table that people read.
    pub(crate) fn table(&self) -> Table {
        let row = |(number, (point, design)): (usize, (Solved, &Found))| {
            let estimated = if design.evidence.estimate().is_some() { " (estimate)" } else { "" };
            vec![
                (number + 1).into(),
                Cell::Given(cost(design.cost)),
                Cell::Given(cost(point.new_cost(design))),
                design.links.len().into(),
                Cell::text(probability(design.evidence.value()) + estimated),
                Cell::text(downtime(&design.evidence)),
                point.solution.status.name().into(),
                Cell::text(format!("{:.2}%", 100.0 * point.gap().unwrap_or_default())),
            ]
        };
        let has_built = self.instance.has_built_links();
        Table::new("", "", "")
            .with_columns([
                "design",
                "cost",
                "new_cost",
                "links",
                if self.instance.service().is_some() { "availability" } else { "reliability" },
                "downtime",
                "status",
                "gap",
            ])
            .with_rows(self.points().enumerate().map(row))
            .with_details(if has_built { &[] } else { &["new_cost"] })
    }

    /// The columns have the names of the JSON's fields.
    pub(crate) fn csv(&self) -> Result<String> {
        let row = |(number, (point, design)): (usize, (Solved, &Found))| {
            let unreliability = design.evidence.reliability().unreliability();
            vec![
                (number + 1).into(),
                point.solution.status.name().into(),
                Cell::Given(design.cost),
                Cell::Given(point.new_cost(design)),
                point.solution.lower_bound.into(),
                point.gap().into(),
                design.evidence.value().into(),
                unreliability.into(),
                design.evidence.method().into(),
                (unreliability * HOURS_A_YEAR).into(),
                design.links.len().into(),
            ]
        };
        let table = Table::new("", "", "")
            .with_columns([
                "design",
                "status",
                "cost",
                "new_cost",
                "lower_bound",
                "gap",
                "reliability",
            ])
            .with_columns([
                "unreliability",
                "reliability_method",
                "downtime_hours_per_year",
                "links",
            ]);
        render::csv(&table.with_rows(self.points().enumerate().map(row)))
    }

    pub(crate) fn plot(&self) -> Result<String> {
        let point = |(point, design): (Solved, &Found)| FrontierPoint {
            unreliability: design.evidence.reliability().unreliability(),
            cost: point.new_cost(design),
            is_proven: point.solution.status == Status::Optimal,
            title: point.caption(),
        };
        let cost = if self.instance.has_built_links() { "cost of new links" } else { "cost" };
        let unit =
            self.presentation.cost_unit.as_deref().map(|unit| format!(" ({})", short_label(unit)));
        frontier_plot(
            &self.points().map(point).collect::<Vec<_>>(),
            &(cost.to_owned() + &unit.unwrap_or_default()),
        )
    }
}
