//! What one study makes of one claim.

use netrel_algorithms::Acceptance;

use crate::study::claims::Protocol;

/// Why claim 1 has two verdicts.
pub const TWO_ANOVAS: &str = "Claim 1 is judged twice. The paper's ANOVA treats all the runs as \
    independent, though the same instances serve every setting. The second takes the instances as blocks, \
    and is the sounder test.";

#[derive(Clone, Debug)]
pub struct Verdict {
    pub study: String,
    pub claim: u8,
    pub statement: &'static str,
    /// Which test it is by, if the claim is judged by several.
    pub variant: Option<&'static str>,
    pub figures: String,
    /// It is `None` if the runs cannot tell.
    pub holds: Option<bool>,
    pub protocol: Protocol,
    /// It is `None` if the claim's algorithms have different rules.
    pub acceptance: Option<Acceptance>,
    /// The number of instances and their sizes.
    pub instances: String,
    pub draw: u32,
}

impl Verdict {
    pub fn full_statement(&self) -> String {
        match self.variant {
            Some(variant) => format!("{} ({variant}).", self.statement.trim_end_matches('.')),
            None => self.statement.to_owned(),
        }
    }

    pub fn word(&self) -> &'static str {
        match self.holds {
            Some(true) => "holds",
            Some(false) => "does not hold",
            None => "not testable",
        }
    }

    pub fn acceptance_name(&self) -> &'static str {
        self.acceptance.map_or("mixed", Acceptance::name)
    }

    pub fn conditions(&self) -> String {
        let protocol = match self.protocol {
            Protocol::Paper => "the paper's protocol",
            Protocol::Tuned => "tuned baselines",
            Protocol::Other => "the study's own parameters",
        };
        format!("{protocol}, {} acceptance", self.acceptance_name())
    }
}

/// Where to find the paper's protocol, for verdicts that are all under another.
pub fn pointer(verdicts: &[Verdict]) -> Option<&'static str> {
    (!verdicts.is_empty() && verdicts.iter().all(|verdict| verdict.protocol != Protocol::Paper))
        .then_some(
            "The paper did not use these parameters. `netrel published` judges it under its own \
             protocol, and `netrel reproduce` shows both side by side.",
        )
}
