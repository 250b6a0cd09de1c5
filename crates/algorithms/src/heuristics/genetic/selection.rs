//! Fitness, and the two ways of choosing parents by it.

use crate::Rng;

/// Turns penalised costs into expected numbers of children.
///
/// Fitness is the worst cost less one's own, scaled linearly so that the average stays 1 and the
/// best gets `scaling`. What would fall below zero is zero.
pub(super) fn expected_children(scores: &[f64], scaling: f64, expected: &mut Vec<f64>) {
    let count = scores.len() as f64;
    let best = scores.iter().copied().fold(f64::INFINITY, f64::min);
    let mean_excess = scores.iter().map(|score| score - best).sum::<f64>() / count;
    let slope = if mean_excess > 0.0 { (scaling - 1.0).max(0.0) / mean_excess } else { 0.0 };
    expected.clear();
    expected
        .extend(scores.iter().map(|score| (1.0 + slope * (mean_excess - (score - best))).max(0.0)));
    let scale = count / expected.iter().sum::<f64>();
    expected.iter_mut().for_each(|children| *children *= scale);
}

/// Roulette wheel: each parent is an independent draw. Turns `expected` into its running sums.
pub(super) fn roulette_wheel(expected: &mut [f64], parents: &mut Vec<usize>, rng: &mut Rng) {
    for place in 1..expected.len() {
        expected[place] += expected[place - 1];
    }
    parents.clear();
    parents.extend((0..expected.len()).map(|_| rng.weighted(expected).unwrap_or(0)));
}

/// Stochastic remainder without replacement: each gets the whole part of its expectation, and the
/// fractions are chances of one more. Leaves in `expected` the fractions that did not win.
pub(super) fn stochastic_remainder(expected: &mut [f64], parents: &mut Vec<usize>, rng: &mut Rng) {
    parents.clear();
    for (place, children) in expected.iter_mut().enumerate() {
        let whole = *children as usize;
        parents.extend(std::iter::repeat_n(place, whole));
        *children -= whole as f64;
    }
    // The fractions add up to the places left, so at least as many of them are above zero.
    while parents.len() < expected.len() {
        let place = rng.below(expected.len());
        if rng.chance(expected[place]) {
            parents.push(place);
            expected[place] = 0.0;
        }
    }
    rng.shuffle(parents);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaling_keeps_the_average_and_gives_the_best_its_multiple() {
        let mut expected = Vec::new();
        expected_children(&[10.0, 20.0, 30.0], 1.5, &mut expected);
        assert_eq!(expected, [1.5, 1.0, 0.5]);
        expected_children(&[7.0; 3], 2.0, &mut expected);
        assert_eq!(expected, [1.0; 3]);
    }

    #[test]
    fn the_remainder_rule_gives_each_its_floor_or_its_ceiling() {
        let (mut rng, mut parents) = (Rng::new(1), Vec::new());
        let expected = [2.5, 0.0, 0.75, 1.0, 0.75];
        for _ in 0..200 {
            stochastic_remainder(&mut expected.clone(), &mut parents, &mut rng);
            assert_eq!(parents.len(), 5);
            for (place, children) in expected.iter().enumerate() {
                let got = parents.iter().filter(|&&parent| parent == place).count();
                assert!((got as f64 - children).abs() < 1.0);
            }
        }
    }

    #[test]
    fn the_wheel_follows_the_expectations() {
        let (mut rng, mut parents, mut counts) = (Rng::new(1), Vec::new(), [0; 3]);
        for _ in 0..4000 {
            roulette_wheel(&mut [2.0, 0.0, 1.0], &mut parents, &mut rng);
            parents.iter().for_each(|&parent| counts[parent] += 1);
        }
        assert_eq!(counts.map(|count| (count + 200) / 400), [20, 0, 10]);
    }
}
