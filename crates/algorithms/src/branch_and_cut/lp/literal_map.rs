//! What a subproblem has made of the facts in a rounded row.

use std::sync::Arc;

use super::relaxation::Relaxation;
use super::zero_half_cut::{Fact, Fate};
use crate::network::Side;

pub struct Fates<'a> {
    relaxation: &'a Relaxation<'a>,
    of_links: Vec<Fate>,
}

impl<'a> Fates<'a> {
    pub fn of(relaxation: &'a Relaxation<'a>) -> Self {
        let Relaxation { network, subproblem, .. } = relaxation;
        let mut of_links = vec![Fate::Settled(false); network.links().len()];
        subproblem.chosen.iter().for_each(|&link| of_links[link] = Fate::Settled(true));
        for (position, &link) in subproblem.free.iter().enumerate() {
            of_links[link] = Fate::Open(position, 1.0);
        }
        Self { relaxation, of_links }
    }

    /// `variable` gives the one for a cut's credit, and its value for so much credit.
    pub fn of_fact(
        &self,
        fact: &Fact,
        variable: impl FnOnce(&Arc<Side>, f64) -> (usize, f64),
    ) -> Fate {
        let relaxation = self.relaxation;
        match *fact {
            Fact::HasLink(link) => self.of_links[link],
            Fact::Exceeds(node, degree) => self.of_degree(node, degree),
            Fact::IsPair(ref side) if relaxation.chosen_across(side).count > 2 => {
                Fate::Settled(false)
            }
            Fact::IsPair(ref side) => {
                let pairs = relaxation.context.credits.as_ref().and_then(|credits| credits.pairs);
                let open = pairs.map(|pairs| variable(side, pairs.credit));
                open.map_or(Fate::Unknown, |(variable, height)| Fate::Open(variable, height))
            }
        }
    }

    fn of_degree(&self, node: usize, degree: usize) -> Fate {
        let Relaxation { open, subproblem, .. } = self.relaxation;
        let Ok(open) = open.binary_search_by_key(&node, |it| it.node).map(|at| &open[at]) else {
            return Fate::Settled(self.relaxation.degree(node) > degree);
        };
        let (steps, more) = (open.step_degrees(), *subproblem.more[node].end() as usize);
        if degree < steps.start {
            Fate::Settled(true)
        } else if degree < steps.end {
            Fate::Open(open.first_step + degree - steps.start, 1.0)
        } else if degree >= open.degree + more.min(open.risk.links.len()) {
            Fate::Settled(false)
        } else {
            Fate::Unknown
        }
    }
}
