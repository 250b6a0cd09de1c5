//! What a study needs in order to test each of the paper's claims.

use super::{Analysis, Study};

pub const THE_THREE: [&str; 3] = ["nce", "nga", "ls-nga"];
pub const THE_SAMPLERS: [&str; 3] = ["nce", "kroese-ce", "sda"];
pub const BEST_LEVELS: [(&str, f64); 3] = [("c", 20.0), ("rho", 0.2), ("alpha", 0.5)];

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
