//! What an algorithm may ask about a design without spending an evaluation.

use super::{Evaluation, Search};
use crate::Stop;
use crate::feasibility::{Decision, Screen};
use crate::reliability::cuts::LikelyCuts;
use crate::reliability::{Component, Connection, Cut, Reliability, System};

/// These are the tools that the built-in algorithms use. None spends an evaluation or submits the
/// design, but each call is [counted](crate::Calls). Each fails if the run is over, and panics if a link
/// is not an index into the problem's links.
impl<'a> Search<'a> {
    /// Whether these links and the built ones join all the terminals, or with a service, each site to a source.
    pub fn is_connected(&mut self, links: &[usize]) -> Result<bool, Stop> {
        let design = self.design(links)?;
        Ok(self.own_screen().is_connected(&design))
    }

    /// A reliability that the design cannot exceed, from its degrees alone. It is Jan's bound where
    /// that holds, or the chain rule's if that is lower on a design with a leaf.
    pub fn upper_bound(&mut self, links: &[usize]) -> Result<f64, Stop> {
        let design = self.design(links)?;
        Ok(self.own_screen().sharpened_bound(&design))
    }

    /// The design's `count` likeliest cuts, the likeliest first. Their links are its weak ones, and are
    /// numbered as the problem's are. A design that is not connected has none.
    pub fn likeliest_cuts(&mut self, links: &[usize], count: usize) -> Result<Vec<Cut>, Stop> {
        let (network, links) = (self.problem().network(), self.design(links)?.sorted_links());
        self.verifier().counter.calls.cut_searches += 1;
        if count == 0 {
            return Ok(Vec::new());
        }
        let mut system = System::of_links(network, &links);
        // No cut has a link that cannot fail, so none parts the sources.
        let ties = network.model().sources().windows(2).map(|pair| [pair[0], pair[1]]);
        system
            .connections
            .extend(ties.map(|ends| Connection { ends, reliability: Reliability::PERFECT }));
        let mut cuts = LikelyCuts::listed(network, &system, count, self.deadline().clone()).cuts;
        for component in cuts.iter_mut().flat_map(|cut| &mut cut.components) {
            if let Component::Link(place) = component {
                *place = links[*place];
            }
        }
        Ok(cuts)
    }

    /// Decides whether the design meets the target, by its exact reliability, whatever the run's rule of
    /// acceptance. A design that is too large for that is tested by sampling.
    pub fn check_exactly(&mut self, links: &[usize]) -> Result<Evaluation, Stop> {
        let design = self.design(links)?;
        let evidence = match self.problem().budget() {
            None => self.verifier().verify(&design),
            Some(_) => self.verifier().precisely(&design),
        };
        let decision = Decision::on(evidence, self.problem());
        Ok(self.evaluation(&design, decision))
    }

    fn own_screen(&mut self) -> &mut Screen<'a> {
        let screen = self.own_screen.take().unwrap_or_else(|| self.screen());
        self.own_screen.insert(screen)
    }
}
