//! The ways to solve a problem.

use std::time::Duration;

use crate::{Error, Heuristic, Problem, Settings};

/// A heuristic gets the shorter time on up to this many nodes; a proof always gets the longer.
const MOST_NODES_FOR_SHORT_TIME: usize = 100;
const SHORT_TIME: Duration = Duration::from_secs(10);
const LONG_TIME: Duration = Duration::from_secs(60);

const FRONTIER_TIMES: u32 = 3;

/// How to solve a problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Method {
    /// A short annealing, then branch and cut. `Settings::evaluations` limits its subproblems.
    Exact,
    /// A heuristic, and a lower bound. With an anytime one, small problems get a try at a proof.
    Heuristic(Heuristic),
}

impl Default for Method {
    /// Annealing.
    fn default() -> Self {
        Self::Heuristic(Heuristic::annealing())
    }
}

impl Method {
    /// Whether it does as well without the links between distant sites, as annealing does.
    pub fn needs_only_near_links(&self) -> bool {
        match self {
            Self::Exact => true,
            Self::Heuristic(heuristic) => heuristic.needs_only_near_links(),
        }
    }

    /// The annealer, if that is the heuristic which it runs.
    pub(super) fn annealer(&self) -> Option<Heuristic> {
        match self {
            Self::Exact => Some(Heuristic::annealing()),
            Self::Heuristic(heuristic) => {
                (heuristic.name() == Heuristic::annealing().name()).then(|| heuristic.clone())
            }
        }
    }

    pub(super) fn check(&self, problem: &Problem) -> Result<(), Error> {
        match self {
            Self::Exact => Ok(()),
            Self::Heuristic(heuristic) => heuristic.check(problem),
        }
    }

    /// Gives `settings` the limits that it lacks. A budget of evaluations is left to stand alone,
    /// so that the run replays. Otherwise there is a time limit, and for a heuristic that is not
    /// anytime also the paper's budget.
    pub fn add_default_limits(&self, problem: &Problem, settings: &mut Settings) {
        if settings.evaluations.is_some() {
            return;
        }
        let mut time = LONG_TIME;
        if let Self::Heuristic(heuristic) = self {
            settings.evaluations = (!heuristic.is_anytime()).then(|| problem.published_budget());
            if problem.network().nodes() <= MOST_NODES_FOR_SHORT_TIME {
                time = SHORT_TIME;
            }
        }
        settings.time_limit.get_or_insert(time);
    }

    /// The same for [`frontier`](crate::frontier()), which has three times as long.
    pub fn add_default_limits_for_frontier(&self, problem: &Problem, settings: &mut Settings) {
        let given = settings.time_limit;
        self.add_default_limits(problem, settings);
        settings.time_limit = given.or(settings.time_limit.map(|time| time * FRONTIER_TIMES));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::complete_problem;

    #[test]
    fn default_limits_follow_the_method_and_the_size_and_leave_given_ones_alone() {
        let limits = |method: &Method, nodes, evaluations, seconds: Option<u64>| {
            let time_limit = seconds.map(Duration::from_secs);
            let mut settings = Settings { evaluations, time_limit, ..Settings::new(1) };
            method.add_default_limits(&complete_problem(nodes, 0.9, 0.9, 1), &mut settings);
            (settings.evaluations, settings.time_limit.map(|limit| limit.as_secs()))
        };
        let nce = Method::Heuristic(Heuristic::new("nce", &[]).unwrap());
        assert_eq!(limits(&Method::default(), 100, None, None), (None, Some(10)));
        assert_eq!(limits(&Method::default(), 101, None, None), (None, Some(60)));
        assert_eq!(limits(&Method::Exact, 8, None, None), (None, Some(60)));
        assert_eq!(limits(&nce, 8, None, None), (Some(28_000), Some(10)));
        assert_eq!(limits(&nce, 9, None, Some(3)), (Some(72_000), Some(3)));
        assert_eq!(limits(&nce, 9, Some(5), None), (Some(5), None));
    }
}
