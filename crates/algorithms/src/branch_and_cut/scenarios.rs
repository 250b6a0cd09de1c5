//! What junctions and risk groups can take down, for the rows that allow for them.

use crate::Network;
use crate::reliability::System;

/// What a row supposes to be down already.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Loss {
    Nothing,
    /// A risk group or a junction, by its index among the gates.
    Gate(usize),
}

pub(super) struct Losses {
    /// By link, the chance that it or anything that it needs is down.
    pub marginals: Vec<f64>,
    gates_of: Vec<Vec<usize>>,
    /// By gate, that it is down.
    chances: Vec<f64>,
}

impl Losses {
    pub fn new(network: &Network) -> Self {
        let system = System::of_links(network, &(0..network.links().len()).collect::<Vec<_>>());
        let chances = system.gates.iter().map(|gate| gate.reliability.unreliability()).collect();
        let (marginals, gates_of) = (system.marginal_unreliabilities(), system.gates_of_links());
        Self { marginals, gates_of, chances }
    }

    /// Nothing, and each gate of any of these links.
    pub fn among(&self, links: impl Iterator<Item = usize>) -> Vec<Loss> {
        let mut gates: Vec<_> = links.flat_map(|link| &self.gates_of[link]).collect();
        gates.sort_unstable();
        gates.dedup();
        [Loss::Nothing].into_iter().chain(gates.into_iter().map(|&it| Loss::Gate(it))).collect()
    }

    pub fn chance(&self, loss: Loss) -> f64 {
        match loss {
            Loss::Nothing => 1.0,
            Loss::Gate(gate) => self.chances[gate],
        }
    }

    pub fn spares(&self, loss: Loss, link: usize) -> bool {
        !matches!(loss, Loss::Gate(gate) if self.gates_of[link].contains(&gate))
    }
}
