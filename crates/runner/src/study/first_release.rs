//! The parameters that netrel 0.1.0 had, with their defaults. Its studies depend on them: every one
//! entered a run's seed, and its manifests do not say which values were defaults.

const CROSS_ENTROPY: &[(&str, f64)] = &[("c", 20.0), ("rho", 0.2), ("alpha", 0.5)];

/// The default of an algorithm's parameter in 0.1.0; `None` if it had no such parameter.
pub(super) fn default_of(algorithm: &str, parameter: &str) -> Option<f64> {
    let defaults: [&[(&str, f64)]; 2] = match algorithm {
        "annealing" => [&[("hot", 0.25), ("cold", 0.04)], &[]],
        "nce" | "nce-no-leaf-rule" => [CROSS_ENTROPY, &[]],
        "nce-permutation" => [CROSS_ENTROPY, &[("penalty", 10.0)]],
        "nce-independent" | "kroese-ce" => [CROSS_ENTROPY, &[("penalty", 1.0)]],
        "sda" => [&[("c", 1000.0), ("rho", 0.03)], &[("penalty", 10.0)]],
        "nga" => [
            &[("population", 8.0), ("crossover", 0.95), ("mutation", 0.05)],
            &[("max_flips", 1.0), ("scaling", 2.0), ("penalty", 10.0)],
        ],
        "ls-nga" => [
            &[("population", 600.0), ("crossover", 0.7), ("mutation", 0.9)],
            &[("drop_rate", 0.6), ("scaling", 1.3), ("penalty", 300.0)],
        ],
        _ => return None,
    };
    defaults.into_iter().flatten().find(|(name, _)| *name == parameter).map(|(_, value)| *value)
}
