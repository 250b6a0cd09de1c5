//! Analysis of variance for balanced factorial designs.

use itertools::Itertools;
use statrs::distribution::{ContinuousCDF, FisherSnedecor};

/// The level, from 0, that each observation has.
#[derive(Clone, Debug)]
pub struct Factor {
    pub name: String,
    pub levels: usize,
    pub of: Vec<usize>,
}

/// A row of an ANOVA table.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub freedom: usize,
    pub sum_of_squares: f64,
    /// An error term has no test. Nor has a term whose error has no variance to test against.
    pub test: Option<FTest>,
}

#[derive(Clone, Copy, Debug)]
pub struct FTest {
    pub f: f64,
    pub p_value: f64,
    pub partial_eta_squared: f64,
}

impl Source {
    pub fn mean_square(&self) -> Option<f64> {
        (self.freedom > 0).then(|| self.sum_of_squares / self.freedom as f64)
    }

    fn tested_against(self, error: &Self) -> Self {
        let test = || {
            let f = self.mean_square()? / error.mean_square().filter(|&square| square > 0.0)?;
            let p_value =
                FisherSnedecor::new(self.freedom as f64, error.freedom as f64).ok()?.sf(f);
            Some(FTest {
                f,
                p_value,
                partial_eta_squared: self.sum_of_squares
                    / (self.sum_of_squares + error.sum_of_squares),
            })
        };
        Self { test: test(), ..self }
    }
}

/// Every main effect and interaction against the residual, which comes last.
pub fn factorial(response: &[f64], factors: &[Factor]) -> Vec<Source> {
    let mut sweep = Sweep::new(response);
    let effects: Vec<_> = terms(factors).map(|term| sweep.take_term(&term)).collect();
    let residual = sweep.rest();
    effects
        .into_iter()
        .map(|effect| effect.tested_against(&residual))
        .chain([residual.clone()])
        .collect()
}

/// With `blocks` nested in `between`, which is tested against them. The `within` factors are tested
/// against their interaction with the blocks, so that replications do not pass for more blocks.
pub fn blocked(
    response: &[f64],
    between: Option<&Factor>,
    blocks: &Factor,
    within: &[Factor],
) -> Vec<Source> {
    let mut sweep = Sweep::new(response);
    let group = between.map(|between| sweep.take_term(&[between]));
    let block_freedom = blocks.levels - between.map_or(1, |between| between.levels);
    let block = sweep.take(blocks.name.clone(), &[blocks], block_freedom);
    let factors: Vec<_> = between.into_iter().chain(within).cloned().collect();
    let varies_within = |term: &Vec<&Factor>| {
        between.is_none_or(|between| term.iter().any(|factor| factor.name != between.name))
    };
    let effects: Vec<_> =
        terms(&factors).filter(varies_within).map(|term| sweep.take_term(&term)).collect();

    let treatments: usize = within.iter().map(|factor| factor.levels).product();
    let cells: Vec<_> = within.iter().chain([blocks]).collect();
    let is_replicated = response.len() > treatments * blocks.levels;
    let error_name =
        if is_replicated { format!("{}:parameters", blocks.name) } else { RESIDUAL.into() };
    let error = sweep.take(error_name, &cells, block_freedom * (treatments - 1));
    let group = group.map(|group| group.tested_against(&block));
    let tested = [block].into_iter().chain(effects).map(|effect| effect.tested_against(&error));
    group
        .into_iter()
        .chain(tested)
        .chain([error.clone()])
        .chain(is_replicated.then(|| sweep.rest()))
        .collect()
}

const RESIDUAL: &str = "residual";

/// Main effects first, then interactions of rising order.
fn terms(factors: &[Factor]) -> impl Iterator<Item = Vec<&Factor>> {
    factors.iter().powerset().skip(1)
}

/// Takes group means out of the response one term after another. In a balanced design the terms
/// are orthogonal, so what each takes out is its sum of squares.
struct Sweep {
    residuals: Vec<f64>,
    freedom: usize,
    /// A sum of squares below this is rounding.
    noise: f64,
}

impl Sweep {
    fn new(response: &[f64]) -> Self {
        let noise = 1e-22 * response.iter().map(|value| value * value).sum::<f64>();
        let mut sweep = Self { residuals: response.to_vec(), freedom: response.len(), noise };
        sweep.take(String::new(), &[], 1);
        sweep
    }

    fn take_term(&mut self, term: &[&Factor]) -> Source {
        let name = term.iter().map(|factor| &factor.name).join(":");
        self.take(name, term, term.iter().map(|factor| factor.levels - 1).product())
    }

    fn take(&mut self, name: String, factors: &[&Factor], freedom: usize) -> Source {
        let cell = |observation: usize| {
            factors.iter().fold(0, |cell, factor| cell * factor.levels + factor.of[observation])
        };
        let mut means = vec![0.0; factors.iter().map(|factor| factor.levels).product()];
        let count = (self.residuals.len() / means.len()) as f64;
        self.residuals
            .iter()
            .enumerate()
            .for_each(|(observation, value)| means[cell(observation)] += value / count);
        self.residuals
            .iter_mut()
            .enumerate()
            .for_each(|(observation, value)| *value -= means[cell(observation)]);
        self.freedom -= freedom;
        self.source(name, freedom, count * means.iter().map(|mean| mean * mean).sum::<f64>())
    }

    fn rest(&self) -> Source {
        self.source(
            RESIDUAL.into(),
            self.freedom,
            self.residuals.iter().map(|value| value * value).sum(),
        )
    }

    fn source(&self, name: String, freedom: usize, sum: f64) -> Source {
        Source {
            name,
            freedom,
            sum_of_squares: if sum > self.noise { sum } else { 0.0 },
            test: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::assert_close;

    /// Observation i has c = i mod 3, rho = i / 3 mod 2, and instance = i / 6 mod 6, in two sizes.
    fn design(count: usize) -> (Vec<f64>, [Factor; 4]) {
        let factor = |name: &str, stride: usize, levels| Factor {
            name: name.into(),
            levels,
            of: (0..count).map(|i| i / stride % levels).collect(),
        };
        let response =
            (0..count).map(|i| (i * i * i % 23 + 3 * (i % 3) + i / 6 % 6) as f64).collect();
        (
            response,
            [
                factor("nodes", 18, 2),
                factor("c", 1, 3),
                factor("rho", 3, 2),
                factor("instance", 6, 6),
            ],
        )
    }

    fn assert_table(table: &[Source], expected: &[(&str, usize, f64, Option<f64>)]) {
        assert_eq!(table.len(), expected.len());
        for (source, &(name, freedom, sum_of_squares, p_value)) in table.iter().zip(expected) {
            assert_eq!((source.name.as_str(), source.freedom), (name, freedom));
            assert_close(source.sum_of_squares, sum_of_squares, 1e-8);
            assert_close(
                source.test.map_or(-1.0, |test| test.p_value),
                p_value.unwrap_or(-1.0),
                1e-8,
            );
        }
    }

    #[test]
    fn the_factorial_table_matches_statsmodels() {
        let (response, factors) = design(36);
        assert_table(
            &factorial(&response, &factors[..3]),
            &[
                ("nodes", 1, 160.44444444, Some(0.06983853953)),
                ("c", 2, 160.88888889, Some(0.1860177755)),
                ("rho", 1, 100.0, Some(0.1471383824)),
                ("nodes:c", 2, 80.888888889, Some(0.4168465506)),
                ("nodes:rho", 1, 25.0, Some(0.4610976687)),
                ("c:rho", 2, 72.666666667, Some(0.4543222555)),
                ("nodes:c:rho", 2, 312.66666667, Some(0.0460532986)),
                ("residual", 24, 1069.3333333, None),
            ],
        );
    }

    #[test]
    fn the_blocked_table_matches_statsmodels_with_and_without_replications() {
        let (response, [nodes, c, rho, instance]) = design(36);
        assert_table(
            &blocked(&response, Some(&nodes), &instance, &[c, rho]),
            &[
                ("nodes", 1, 160.44444444, Some(0.2068410324)),
                ("instance", 4, 283.44444444, Some(0.1678233632)),
                ("c", 2, 160.88888889, Some(0.1552855082)),
                ("rho", 1, 100.0, Some(0.1263328276)),
                ("nodes:c", 2, 80.888888889, Some(0.375434174)),
                ("nodes:rho", 1, 25.0, Some(0.4344507078)),
                ("c:rho", 2, 72.666666667, Some(0.4129785151)),
                ("nodes:c:rho", 2, 312.66666667, Some(0.03510679952)),
                ("residual", 20, 785.88888889, None),
            ],
        );
        let (response, [nodes, c, rho, instance]) = design(72);
        assert_table(
            &blocked(&response, Some(&nodes), &instance, &[c, rho]),
            &[
                ("nodes", 1, 213.55555556, Some(0.1161510132)),
                ("instance", 4, 213.61111111, Some(0.5447523202)),
                ("c", 2, 481.58333333, Some(0.04735869386)),
                ("rho", 1, 0.88888888889, Some(0.9097964753)),
                ("nodes:c", 2, 130.36111111, Some(0.3978974407)),
                ("nodes:rho", 1, 43.555555556, Some(0.4313188601)),
                ("c:rho", 2, 121.19444444, Some(0.4233893736)),
                ("nodes:c:rho", 2, 68.861111111, Some(0.608134343)),
                ("instance:parameters", 20, 1350.3888889, None),
                ("residual", 36, 1410.0, None),
            ],
        );
    }

    #[test]
    fn a_response_with_no_variance_has_no_tests() {
        let table = factorial(&[0.1; 36], &design(36).1[..3]);
        assert!(table.iter().all(|source| source.sum_of_squares == 0.0 && source.test.is_none()));
    }

    #[test]
    fn p_values_match_scipy_at_the_sizes_of_long_studies() {
        let cases = [
            (2, 729, 40.5, 2.09601647e-17),
            (16, 99_919, 1.1, 0.347853774),
            (997, 99_000, 1.01, 0.406675713),
            (9999, 90_000, 1.001, 0.471687192),
        ];
        for (freedom, error_freedom, f, expected) in cases {
            let source = |freedom: usize, square: f64| Source {
                name: String::new(),
                freedom,
                sum_of_squares: square * freedom as f64,
                test: None,
            };
            let tested = source(freedom, f).tested_against(&source(error_freedom, 1.0));
            assert_close(tested.test.unwrap().p_value, expected, 1e-6);
        }
    }
}
