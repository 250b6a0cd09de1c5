//! What an algorithm is.

use super::{Parameter, Parameters, Search};
use crate::{Acceptance, Rng, Stop};

/// A way to search for a cheap design. Add one to a [`Registry`](crate::Registry) to run it by
/// name.
///
/// ```
/// use netrel_algorithms::{Algorithm, Link, Network, Parameters, Problem, Registry, Rng};
/// use netrel_algorithms::{Search, Settings, Stop};
///
/// struct CoinTosses;
///
/// impl Algorithm for CoinTosses {
///     fn name(&self) -> &'static str {
///         "coin-tosses"
///     }
///
///     fn search(&self, search: &mut Search, _: &Parameters, rng: &mut Rng) -> Result<(), Stop> {
///         let links = search.problem().network().links().len();
///         loop {
///             let design: Vec<_> = (0..links).filter(|_| rng.chance(0.5)).collect();
///             search.evaluate(&design)?;
///         }
///     }
/// }
///
/// let links = [5.0, 1.0, 2.0].map(|cost| Link::new(0, 1, cost, 0.9));
/// let problem = Problem::new(Network::new(2, links.into())?, 0.95)?;
/// let mut settings = Settings::new(1);
/// settings.evaluations = Some(100);
/// let heuristic = Registry::default().with(CoinTosses).heuristic("coin-tosses", &[])?;
/// assert_eq!(heuristic.run(&problem, &settings)?.best.map(|best| best.cost), Some(3.0));
/// # Ok::<(), netrel_algorithms::Error>(())
/// ```
pub trait Algorithm: Send + Sync {
    /// The name in flags and study files. Flags cannot spell one with a colon or a comma.
    fn name(&self) -> &'static str;

    /// The parameters that users may set.
    fn parameters(&self) -> Vec<Parameter> {
        Vec::new()
    }

    /// Makes one run. `search` keeps the budget and the best design, and `?` on its calls ends the
    /// run when it is over. Draw all randomness from `rng`, so that the run replays from its seed.
    fn search(
        &self,
        search: &mut Search,
        parameters: &Parameters,
        rng: &mut Rng,
    ) -> Result<(), Stop>;

    /// Raise this whenever a change makes the same seed give another run. Studies store it with
    /// each run, and warn where two revisions meet. A new parameter whose default keeps the runs as
    /// they were needs none.
    fn revision(&self) -> u32 {
        1
    }

    /// What a reader must know to compare it fairly with others under this rule. Reports show it.
    fn caveat(&self, _acceptance: Acceptance) -> Option<&'static str> {
        None
    }

    /// How many designs a run holds at once, so that a hopeless size is refused at the start.
    fn population(&self, _parameters: &Parameters, _nodes: usize) -> usize {
        1
    }

    /// Whether even a short run ends with a good design, and a longer one with a better. If so,
    /// [`solve`](crate::solve()) gives it time in place of the paper's budget, and on small
    /// problems starts a proof from a short run.
    fn is_anytime(&self) -> bool {
        false
    }

    /// Whether it can design for terminals, failing nodes and risk groups. If not, it is refused a
    /// problem with any of them.
    fn takes_any_model(&self) -> bool {
        false
    }

    /// Whether it can design for a [`Service`](crate::Service). If not, it is refused a problem with one.
    fn takes_service(&self) -> bool {
        false
    }

    /// Whether it can look for the most reliable design within [`Problem::budget`](crate::Problem::budget).
    /// If not, it is refused a study with a budget.
    fn takes_budget(&self) -> bool {
        false
    }

    /// Whether it does as well without the links between distant sites. If so, `netrel solve` does
    /// not list all the pairs of many sites for it.
    fn needs_only_near_links(&self) -> bool {
        false
    }
}
