//! How the network fares before anything new is built.

use std::time::Duration;

use itertools::Itertools;
use netrel_algorithms::Settings;
use netrel_algorithms::reliability::{Evidence, Request, evaluate};
use serde_json::{Value, json};

use crate::explain::downtime;
use crate::instance::{HOURS_A_YEAR, Instance};
use crate::text::counted;

/// The evaluation may take one part in so many of the search's time limit, and at most this long.
const TIME_ONE_IN: u32 = 20;
const MOST_TIME: Duration = Duration::from_secs(3);

/// An estimate is shown with two digits.
const PRECISION: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub struct Before {
    pub evidence: Evidence,
    /// The terminals or sites that the built links do not reach.
    pub unconnected: usize,
}

impl Before {
    /// Returns `None` if no link is built.
    pub fn of(instance: &Instance, settings: &Settings) -> Option<Self> {
        let built = instance.network.links().iter().positions(|link| link.built).collect_vec();
        let network = built.first().and_then(|_| instance.network_of(&built).ok())?;
        let mut request = Request::default();
        request.time_limit =
            Some(settings.time_limit.map_or(MOST_TIME, |it| MOST_TIME.min(it / TIME_ONE_IN)));
        (request.precision, request.seed, request.interrupt) =
            (PRECISION, settings.seed, settings.interrupt.clone());
        let evidence = evaluate(&network, &request).ok()?.evidence;
        Some(Self { evidence, unconnected: network.unreachable_nodes().len() })
    }

    /// Says how many are not connected, if any are not.
    pub(super) fn shortfall(self, instance: &Instance) -> Option<String> {
        let noun = if instance.service().is_some() { "site" } else { "terminal" };
        let verb = if self.unconnected == 1 { "is" } else { "are" };
        (self.unconnected > 0)
            .then(|| format!("{} {verb} not connected", counted(self.unconnected, noun)))
    }

    /// A label and its value.
    pub(super) fn field(self, instance: &Instance) -> (&'static str, String) {
        let downtime = (self.evidence.value() > 0.0 || self.unconnected == 0).then(|| {
            format!("the downtime is {} ({})", downtime(&self.evidence), self.evidence.method())
        });
        (
            "before",
            format!(
                "with only the built links, {}",
                downtime.into_iter().chain(self.shortfall(instance)).join(", and ")
            ),
        )
    }

    pub(super) fn to_json(self) -> Value {
        let unreliability = self.evidence.reliability().unreliability();
        json!({
            "reliability": self.evidence.value(),
            "unreliability": unreliability,
            "reliability_method": self.evidence.method(),
            "downtime_hours_per_year": unreliability * HOURS_A_YEAR,
            "unconnected": self.unconnected,
        })
    }
}
