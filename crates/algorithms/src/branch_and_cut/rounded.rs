//! Zero-half cuts in terms of designs, so that later subproblems can take them over.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::relaxation::Relaxation;
use super::simplex::{Label, Row};
use crate::network::Side;

/// What is either true or false of a design.
#[derive(Clone, Debug, Hash)]
pub(super) enum Fact {
    HasLink(usize),
    /// A node, and a degree that it exceeds.
    Exceeds(usize, usize),
    /// Just two links cross the cut.
    IsPair(Arc<Side>),
}

/// The coefficients of the facts that are true add up to at least `least`.
#[derive(Debug)]
pub(super) struct Rounded {
    pub terms: Vec<(Fact, i32)>,
    pub least: i32,
    /// Of the terms, which are many.
    digest: u64,
}

impl Hash for Rounded {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest);
    }
}

/// What a subproblem has made of a fact.
#[derive(Clone, Copy)]
pub(super) enum Fate {
    Settled(bool),
    /// A variable, and its value if the fact is true.
    Open(usize, f64),
    Unknown,
}

impl Rounded {
    pub fn new(terms: Vec<(Fact, i32)>, least: i32) -> Self {
        Self { digest: FxBuildHasher.hash_one(&terms), terms, least }
    }

    /// `None` if it always holds.
    pub fn row(&self, label: Label, mut fate: impl FnMut(&Fact) -> Fate) -> Option<Row> {
        let (mut terms, mut least, mut lowest) = (Vec::new(), self.least, 0);
        for &(ref fact, coefficient) in &self.terms {
            match fate(fact) {
                Fate::Settled(is_true) => least -= coefficient * i32::from(is_true),
                Fate::Unknown => least -= coefficient.max(0),
                Fate::Open(variable, height) => {
                    terms.push((variable, f64::from(coefficient) / height));
                    lowest += coefficient.min(0);
                }
            }
        }
        (least > lowest).then_some(Row { label, terms, least: f64::from(least) })
    }
}

pub(super) struct Fates<'a> {
    relaxation: &'a Relaxation<'a>,
    of_links: Vec<Fate>,
}

impl<'a> Fates<'a> {
    pub fn of(relaxation: &'a Relaxation<'a>) -> Self {
        let Relaxation { network, subproblem, .. } = relaxation;
        let mut of_links = vec![Fate::Settled(false); network.links().len()];
        subproblem.chosen.iter().for_each(|&link| of_links[link] = Fate::Settled(true));
        subproblem
            .free
            .iter()
            .zip(0..)
            .for_each(|(&link, at)| of_links[link] = Fate::Open(at, 1.0));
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
