//! A random instance.

use crate::error::Error;
use crate::instance::Instance;
use crate::option::options;
use crate::rules;

const DEFAULT_SEED: u64 = 1;

options! {
    pub struct GenerateRequest {
        /// How many nodes.
        pub nodes: Option<usize> = rules::whole("N", 0..=u64::MAX).required(),
        /// How many candidate links.
        pub links: Option<usize> = rules::whole("M", 0..=u64::MAX).by_default("every pair of nodes"),
        /// Let costs be the distances between random sites, in place of random numbers from 1 to 100.
        pub distances: bool = rules::switch().conflicts(&["links"]),
        /// The same seed gives the same instance on every platform.
        pub seed: Option<u64> = rules::seed().by_default(DEFAULT_SEED),
        /// Give every link this reliability.
        pub link_reliability: Option<f64> = rules::probability("R"),
    }
}

pub fn generate(request: &GenerateRequest) -> Result<Instance, Error> {
    let (nodes, seed) = (request.nodes.unwrap_or(0), request.seed.unwrap_or(DEFAULT_SEED));
    let reliability = request.link_reliability.unwrap_or(1.0);
    let network = if request.distances {
        netrel_generator::generate_sites(nodes, reliability, seed)
    } else {
        netrel_generator::generate(nodes, request.links, reliability, seed)
    };
    let mut instance = Instance::from(network.map_err(Error::bad_input)?);
    instance.lacking.reliabilities = request.link_reliability.is_none();
    Ok(instance)
}
