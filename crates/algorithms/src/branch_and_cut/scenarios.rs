//! A cut between terminals must also be strong enough when a risk group or a junction is down.

use crate::reliability::GateTable;

/// What a row of the LP supposes to be down already.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Scenario {
    AllUp,
    GateDown(usize),
}

impl Scenario {
    pub fn probability(self, gates: &GateTable) -> f64 {
        match self {
            Self::AllUp => 1.0,
            Self::GateDown(gate) => gates.unreliabilities[gate],
        }
    }

    pub fn spares(self, link: usize, gates: &GateTable) -> bool {
        !matches!(self, Self::GateDown(gate) if gates.of_links[link].contains(&gate))
    }
}
