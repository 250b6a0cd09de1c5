//! What a study needs in order to test each of the paper's claims, and under which protocol.

use super::{Analysis, Configuration, Study};

pub const THE_THREE: [&str; 3] = ["nce", "nga", "ls-nga"];
pub const THE_SAMPLERS: [&str; 3] = ["nce", "kroese-ce", "sda"];
pub const BEST_LEVELS: [(&str, f64); 3] = [("c", 20.0), ("rho", 0.2), ("alpha", 0.5)];

/// The parameters of the paper's protocol, which tunes nothing. NCE's stand in the paper and the
/// genetic algorithms' are remembered from Dengiz et al.; the two samplers take NCE's.
const UNTUNED: [(&str, &[(&str, f64)]); 5] = [
    ("nce", &BEST_LEVELS),
    (
        "nga",
        &[
            ("population", 20.0),
            ("crossover", 0.95),
            ("mutation", 0.05),
            ("max_flips", 1e6),
            ("scaling", 2.0),
            ("penalty", 1.0),
        ],
    ),
    (
        "ls-nga",
        &[
            ("population", 50.0),
            ("crossover", 0.7),
            ("mutation", 0.3),
            ("drop_rate", 0.6),
            ("scaling", 2.0),
            ("penalty", 1.0),
        ],
    ),
    ("kroese-ce", &[("c", 20.0), ("rho", 0.2), ("alpha", 0.5), ("penalty", 1.0)]),
    ("sda", &[("c", 20.0), ("rho", 0.2), ("penalty", 1.0)]),
];

/// Where the parameters of the algorithms in a claim come from.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Protocol {
    /// The paper's. The factorial has no baselines, so it has no other.
    Paper,
    /// The defaults, which the tuning experiment chose.
    Tuned,
    /// The user's own.
    Other,
}

impl Protocol {
    pub fn of(configurations: &[&Configuration]) -> Self {
        let is_untuned = |it: &&Configuration| {
            let values = UNTUNED.iter().find(|(name, _)| *name == it.name && it.is_registered());
            values.is_some_and(|(_, values)| {
                values.iter().all(|&(name, value)| it.number(name) == Some(value))
            })
        };
        let is_tuned = |it: &&Configuration| {
            it.is_registered() && it.parameters.keys().all(|name| it.is_defaulted(name))
        };
        if configurations.iter().all(is_untuned) {
            Self::Paper
        } else if configurations.iter().all(is_tuned) {
            Self::Tuned
        } else {
            Self::Other
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Tuned => "tuned",
            Self::Other => "other",
        }
    }
}

/// Refuses a claim that the study lacks the means to test.
pub(super) fn check(study: &Study) -> Result<(), String> {
    let has = |labels: [&str; 3]| {
        labels
            .iter()
            .all(|label| study.algorithms.iter().any(|configuration| configuration.label == *label))
    };
    let varied = study.varied_parameters();
    let varies = |(name, level): (&str, f64)| {
        varied.iter().any(|each| each.0 == name && each.1.contains(&level))
    };
    for claim in &study.claims {
        let (possible, needs) = match claim {
            1 | 2 => (
                study.analysis == Analysis::Factorial && BEST_LEVELS.into_iter().all(varies),
                "a factorial over c, rho and alpha that has the paper's levels".into(),
            ),
            3..=6 => (has(THE_THREE), THE_THREE.join(", ")),
            7 => (has(THE_SAMPLERS), THE_SAMPLERS.join(", ")),
            _ => {
                return Err(format!(
                    "there is no claim {claim}; the paper's claims are numbered 1 to 7"
                ));
            }
        };
        if !possible {
            return Err(format!("claim {claim} needs {needs}; add that, or leave the claim out"));
        }
    }
    Ok(())
}
