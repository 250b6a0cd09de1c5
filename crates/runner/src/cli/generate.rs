//! `netrel generate`.

use anyhow::Result;

use super::front::Front;
use crate::error::Error;
use crate::formats::write::{Reliabilities, edge_list};
use crate::instance::Instance;
use crate::number::probability_argument;

#[derive(clap::Args)]
pub struct Arguments {
    /// How many nodes
    #[arg(long, value_name = "N")]
    nodes: usize,
    /// How many candidate links [default: every pair of nodes]
    #[arg(long, value_name = "M")]
    links: Option<usize>,
    /// Let costs be the distances between random sites, in place of random numbers from 1 to 100
    #[arg(long, conflicts_with = "links")]
    distances: bool,
    /// The same seed gives the same instance on every platform
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Add a reliability column with this value
    #[arg(long, value_name = "R", value_parser = probability_argument)]
    link_reliability: Option<f64>,
}

impl Arguments {
    pub fn run(self, front: &dyn Front) -> Result<()> {
        let reliability = self.link_reliability.unwrap_or(1.0);
        let network = if self.distances {
            netrel_generator::generate_sites(self.nodes, reliability, self.seed)
        } else {
            netrel_generator::generate(self.nodes, self.links, reliability, self.seed)
        };
        let instance = Instance::numbered(network.map_err(Error::bad_input)?);
        let reliabilities = if self.link_reliability.is_some() {
            Reliabilities::Written
        } else {
            Reliabilities::LeftOut
        };
        front.print(&edge_list(&instance, &instance.all_links(), reliabilities)?)
    }
}
