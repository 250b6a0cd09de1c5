//! Network reliability, and the search for the cheapest network that reaches a target.
//!
//! This crate reads no files and prints nothing.
//!
//! ```
//! use netrel_algorithms::{Link, Method, Network, Problem, Settings, Status, solve};
//!
//! let costs = [(0, 1, 3.0), (1, 2, 4.0), (2, 3, 5.0), (3, 0, 6.0), (0, 2, 9.0)];
//! let links = costs.map(|(source, target, cost)| Link::new(source, target, cost, 0.9));
//! let problem = Problem::new(Network::new(4, links.into())?, 0.9)?;
//! let solution = solve(&problem, &Method::Exact, &Settings::new(1))?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert_eq!(solution.best.map(|design| design.links), Some(vec![0, 1, 2, 3]));
//! # Ok::<(), netrel_algorithms::Error>(())
//! ```

mod branch_and_cut;
mod clock;
mod deadline;
mod error;
mod feasibility;
mod heuristics;
mod network;
mod parallel;
mod random;
pub mod reliability;
mod search;
mod solve;
mod sort;
mod stop;
#[cfg(test)]
mod testing;

pub use error::Error;
pub use feasibility::{Acceptance, Calls, Ceiling, Culprit, Found, Obstacle};
pub use heuristics::{Heuristic, Registry};
pub use network::{Link, Model, Network, Problem, RiskGroup, Service, Site, Unlisted};
pub use random::Rng;
pub use search::{
    Algorithm, Evaluation, Improvement, Outcome, Parameter, Parameters, Range, Search, Settings,
    TuningRange,
};
pub use solve::{Frontier, Method, Solution, Status, frontier, solve, solve_for_budget};
pub use stop::Stop;
