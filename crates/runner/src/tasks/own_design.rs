//! Evaluates a design of the user's own, under the model of the search.

use netrel_algorithms::Settings;
use netrel_algorithms::reliability::{Request, evaluate};

use super::answers::against::Against;
use super::control::Control;
use crate::error::Error;
use crate::formats::input::Input;
use crate::instance::draft::Need;
use crate::message::{Message, Weight};

/// The evaluation may take one part in so many of the search's time limit.
const TIME_ONE_IN: u32 = 5;

pub(super) struct OwnDesign {
    name: String,
    /// The candidates, cut down to the design's links and the built ones.
    input: Input,
}

impl OwnDesign {
    /// Only the links' ends and ids are taken from `file`. Their figures are those of the `candidates`.
    pub fn new(file: Input, candidates: &Input, control: &Control) -> Result<Self, Error> {
        let design = file.read(Need::Inspection)?.instance;
        // The model comes from the candidates, so what the file says of it does not matter.
        let is_of_model =
            |it: &Message| it.options().any(|it| ["node_file", "risk_groups"].contains(&&*it.name));
        let remarks = design.account.remarks.iter();
        control.notes(remarks.filter(|it| it.weight == Weight::Warning && !is_of_model(it)));
        Ok(Self { name: design.name.clone(), input: candidates.narrowed_to(design) })
    }

    /// The `target` only spares the reader from listing all the pairs of many sites.
    pub fn evaluate(self, target: f64, settings: &Settings) -> Result<Against, Error> {
        let instance = self.input.read(Need::Design { up_to: Some(target) })?.instance;
        let mut request = Request::default();
        request.time_limit = settings.time_limit.map(|limit| limit / TIME_ONE_IN);
        (request.seed, request.interrupt) = (settings.seed, settings.interrupt.clone());
        let found = evaluate(&instance.network, &request);
        let found = found.map_err(|cause| Error::other(cause.to_string()))?;
        Ok(Against { name: self.name, instance, evidence: found.evidence, sites: found.sites })
    }
}
