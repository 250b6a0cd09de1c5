//! Series reductions for links that have gates, which a [`Kernel`] sets aside.

use super::{Connection, Gate, GateTable, Kernel, System};

/// The rounds of reduction end with one that leaves more than this share of the links.
const LITTLE_GAIN: f64 = 0.95;

/// A smaller system with the same reliability. Its links and nodes are numbered afresh.
pub(super) fn reduced(system: &System) -> System {
    let (mut kernel, mut system) = (Kernel::default(), system.clone());
    loop {
        kernel.reduce_system(&Chains::new(&system).joined());
        let terminals_work = system.terminals_work.and(kernel.factor());
        let before =
            std::mem::replace(&mut system, System { terminals_work, ..kernel.to_system() });
        if system.connections.len() as f64 >= LITTLE_GAIN * before.connections.len() as f64 {
            return system;
        }
    }
}

/// Two links at a junction act as one that has the gates of both. A gate with one link is a part of it.
struct Chains<'a> {
    system: &'a System,
    /// Each link that is left, with its gates.
    links: Vec<Option<(Connection, Vec<usize>)>>,
    /// The links at each junction, which may have gone since, and how many are left.
    incident: Vec<Vec<usize>>,
    degrees: Vec<usize>,
    /// How many links each gate has left.
    members: Vec<usize>,
}

impl<'a> Chains<'a> {
    fn new(system: &'a System) -> Self {
        let mut chains = Self {
            system,
            links: Vec::new(),
            incident: vec![Vec::new(); system.nodes()],
            degrees: vec![0; system.nodes()],
            members: system.gates.iter().map(|gate| gate.links.len()).collect(),
        };
        let gates = GateTable::new(system).of_links;
        system.connections.iter().zip(gates).for_each(|(&link, gates)| chains.add(link, gates));
        chains
    }

    fn add(&mut self, mut link: Connection, mut gates: Vec<usize>) {
        for gate in gates.extract_if(.., |gate| self.members[*gate] == 1) {
            link.reliability = link.reliability.and(self.system.gates[gate].reliability);
        }
        for end in link.ends {
            self.incident[end].push(self.links.len());
            self.degrees[end] += 1;
        }
        self.links.push(Some((link, gates)));
    }

    fn joined(mut self) -> System {
        let mut waiting: Vec<_> = (0..self.system.nodes()).collect();
        while let Some(node) = waiting.pop() {
            if !self.system.is_terminal[node] && self.degrees[node] <= 2 {
                waiting.extend(self.bypass(node));
            }
        }
        let unused = |gate: &Gate| Gate { links: Vec::new(), ..*gate };
        let mut gates: Vec<_> = self.system.gates.iter().map(unused).collect();
        let (connections, gates_of): (_, Vec<_>) = self.links.into_iter().flatten().unzip();
        for (link, own) in gates_of.into_iter().enumerate() {
            own.into_iter().for_each(|gate| gates[gate].links.push(link));
        }
        gates.retain(|gate| !gate.links.is_empty());
        let (is_terminal, site_weights) = (self.system.is_terminal.clone(), Vec::new());
        System { connections, gates, is_terminal, site_weights, ..*self.system }
    }

    /// Takes out a junction that has two links at most, and returns its neighbours.
    fn bypass(&mut self, node: usize) -> Vec<usize> {
        let at_node = std::mem::take(&mut self.incident[node]).into_iter();
        let (links, gates): (Vec<_>, Vec<_>) =
            at_node.filter_map(|it| self.links[it].take()).unzip();
        let neighbours: Vec<_> = links.iter().map(|it| it.ends[0] ^ it.ends[1] ^ node).collect();
        neighbours.iter().for_each(|&neighbour| self.degrees[neighbour] -= 1);
        let mut gates = gates.concat();
        gates.iter().for_each(|&gate| self.members[gate] -= 1);
        if let [one, other] = neighbours[..]
            && one != other
        {
            gates.sort_unstable();
            gates.dedup();
            gates.iter().for_each(|&gate| self.members[gate] += 1);
            let reliability = links[0].reliability.and(links[1].reliability);
            self.add(Connection { ends: [one, other], reliability }, gates);
        }
        neighbours
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::reliability::Exact;
    use crate::testing::{any_modelled_network, close, enumerate_model, quick};

    proptest! {
        #![proptest_config(quick(500))]

        #[test]
        fn the_reduced_system_is_as_reliable(network in any_modelled_network()) {
            let found = Exact::default().of_system(&reduced(&System::of(&network))).unwrap();
            let expected = enumerate_model(&network, None);
            prop_assert!(close(found.up, expected.up) && close(found.down, expected.down));
        }
    }
}
