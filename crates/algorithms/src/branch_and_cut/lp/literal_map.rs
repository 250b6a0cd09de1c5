//! Maps the literals of a zero-half cut to the LP's columns.

use std::sync::Arc;

use super::relaxation::Relaxation;
use super::zero_half_cut::{Literal, LiteralState};
use crate::network::Side;

pub struct LiteralMap<'a> {
    relaxation: &'a Relaxation<'a>,
    of_links: Vec<LiteralState>,
}

impl<'a> LiteralMap<'a> {
    pub fn of(relaxation: &'a Relaxation<'a>) -> Self {
        let Relaxation { network, subproblem, .. } = relaxation;
        let mut of_links = vec![LiteralState::Settled(false); network.links().len()];
        subproblem.chosen.iter().for_each(|&link| of_links[link] = LiteralState::Settled(true));
        for (position, &link) in subproblem.free.iter().enumerate() {
            of_links[link] = LiteralState::Open(position, 1.0);
        }
        Self { relaxation, of_links }
    }

    /// `variable` gives the variable for a cut's credit, and that variable's value for a given credit.
    pub fn of_literal(
        &self,
        literal: &Literal,
        variable: impl FnOnce(&Arc<Side>, f64) -> (usize, f64),
    ) -> LiteralState {
        let relaxation = self.relaxation;
        match *literal {
            Literal::HasLink(link) => self.of_links[link],
            Literal::Exceeds(node, degree) => self.of_degree(node, degree),
            Literal::IsPair(ref side) if relaxation.chosen_across(side).count > 2 => {
                LiteralState::Settled(false)
            }
            Literal::IsPair(ref side) => {
                let pairs = relaxation.context.credits.as_ref().and_then(|credits| credits.pairs);
                let open = pairs.map(|pairs| variable(side, pairs.credit));
                open.map_or(LiteralState::Unknown, |(variable, height)| {
                    LiteralState::Open(variable, height)
                })
            }
        }
    }

    fn of_degree(&self, node: usize, degree: usize) -> LiteralState {
        let Relaxation { open, subproblem, .. } = self.relaxation;
        let Ok(open) = open.binary_search_by_key(&node, |it| it.node).map(|at| &open[at]) else {
            return LiteralState::Settled(self.relaxation.degree(node) > degree);
        };
        let (steps, more) = (open.step_degrees(), *subproblem.more[node].end() as usize);
        if degree < steps.start {
            LiteralState::Settled(true)
        } else if degree < steps.end {
            LiteralState::Open(open.first_step + degree - steps.start, 1.0)
        } else if degree >= open.degree + more.min(open.risk.links.len()) {
            LiteralState::Settled(false)
        } else {
            LiteralState::Unknown
        }
    }
}
