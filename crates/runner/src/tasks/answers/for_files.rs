//! What an evaluation's files need beyond its answer: the links' costs, and the critical links.

use std::sync::Arc;

use itertools::Itertools;
use netrel_algorithms::reliability::{Assessment, evaluate};

use super::assessment::Assessed;
use super::output::Interrupt;
use super::weak_points;
use crate::instance::Instance;
use crate::instance::draft::Need;

impl Assessed {
    /// The same links with their costs, unless those cannot be read.
    pub(super) fn with_costs(&self) -> Option<Arc<Instance>> {
        let priced = self.for_costs.clone()?.read(Need::Inspection).ok()?.instance;
        let links = |it: &Instance| {
            it.network.links().iter().map(|link| (link.ends, link.reliability)).collect_vec()
        };
        (links(&priced) == links(&self.instance)).then_some(priced)
    }

    /// The assessment with its critical links, for which a file that is saved later may be the first to ask.
    /// Returns `None` if it has them already, or if they cannot be found.
    pub(super) fn with_critical_links(&self, interrupt: &Interrupt) -> Option<Assessment> {
        let mut request = self.for_files.clone()?;
        request.interrupt = Some(interrupt.clone());
        let found = evaluate(&self.instance.network, &request).ok()?;
        let mut whole = self.assessment.clone();
        (whole.critical_links, whole.losses) = (found.critical_links, found.losses);
        whole.is_shortlisted = found.is_shortlisted;
        weak_points::keep_most_critical(&mut whole, self.instance.network.links().len());
        Some(whole)
    }
}
