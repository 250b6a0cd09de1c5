//! What the library refuses, and why.

/// A network, problem or parameter that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant")]
pub enum Error {
    #[error("the network has {0} node(s); it needs at least 2")]
    TooFewNodes(usize),
    #[error("the network has {count} {what}; the limit is {limit}")]
    TooLarge { what: &'static str, count: usize, limit: usize },
    #[error("link {link} joins nodes {ends:?}; it must join two different nodes below {nodes}")]
    Ends { link: usize, ends: [usize; 2], nodes: usize },
    #[error("link {link} costs {cost}; a cost must be from 0 to 1e12")]
    Cost { link: usize, cost: f64 },
    #[error("link {link} has reliability {reliability}; it must be from 0 to 1")]
    LinkReliability { link: usize, reliability: f64 },
    #[error("{0}")]
    Model(&'static str),
    #[error("the target is {0}; it must be above 0 and at most 1, such as 0.95")]
    Target(f64),
    #[error("the budget is {0}; it must be a number from 0 up")]
    Budget(f64),
    #[error("{0} was made for a target; give it one in place of the budget")]
    TargetOnly(&'static str),
    #[error("the frontier runs from {from} down to {to}; give the lower reliability first")]
    Range { from: f64, to: f64 },
    #[error("there is no algorithm `{name}`; choose from {known}")]
    UnknownAlgorithm { name: String, known: String },
    #[error("{algorithm} has no parameter `{name}`; it has {known}")]
    UnknownParameter { algorithm: &'static str, name: String, known: String },
    #[error("{algorithm}.{name} is {value}; it must be {rule}")]
    Parameter { algorithm: &'static str, name: &'static str, value: f64, rule: String },
    #[error(
        "{algorithm} would hold {designs} designs of this size, over 2 GiB; give it a smaller \
         population, or use annealing"
    )]
    Population { algorithm: &'static str, designs: usize },
    #[error(
        "{0} was made for designs that join all the nodes, with only links failing; for terminals, \
         failing nodes or risk groups, use annealing or exact"
    )]
    AllTerminalOnly(&'static str),
    #[error("{0} cannot design for sites and sources; use annealing")]
    NoService(&'static str),
    #[error("there is no acceptance mode `{0}`; choose from monte-carlo, confirmed, exact")]
    UnknownAcceptance(String),
}
