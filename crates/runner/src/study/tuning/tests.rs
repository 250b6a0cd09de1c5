//! Racing, on made-up scores.

use std::collections::HashSet;

use anyhow::Result;
use itertools::Itertools;
use netrel_algorithms::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use super::iterated::Tuner;
use super::race::{BROKE_DOWN, Candidate, Runner, Trial};
use super::space::{Point, Space};
use crate::stats::mean;
use crate::study::range::{Range, Scale};

/// Scores a trial by a function of its point and its block, and keeps a list of the trials.
struct MadeUp<F> {
    score: F,
    trials: Vec<(Point, usize)>,
}

impl<F: FnMut(&Point, usize) -> f64> Runner for MadeUp<F> {
    fn allows(&self, _: &Point) -> bool {
        true
    }

    fn run(&mut self, candidates: &[Candidate], trials: &[Trial]) -> Result<Vec<f64>> {
        let first = self.trials.len();
        self.trials
            .extend(trials.iter().map(|it| (candidates[it.candidate].point.clone(), it.block)));
        Ok(self.trials[first..].iter().map(|(point, block)| (self.score)(point, *block)).collect())
    }
}

/// Returns the winner, and every trial.
fn tune(
    ranges: &[Range],
    defaults: Option<Point>,
    (runs, seed): (usize, u64),
    score: impl FnMut(&Point, usize) -> f64,
) -> (Point, Vec<(Point, usize)>) {
    let mut runner = MadeUp { score, trials: Vec::new() };
    let mut tuner = Tuner::new(Space(ranges.iter().collect()), &mut runner, Rng::new(seed));
    tuner.tune(defaults, runs).unwrap();
    let winner = tuner.candidates[tuner.stages.last().unwrap().field.alive[0]].point.clone();
    let counted: usize = tuner.stages.iter().map(|it| it.runs).sum();
    assert_eq!(counted, runner.trials.len());
    (winner, runner.trials)
}

const UNIT: Range = Range::Numbers { from: 0.0, to: 1.0, scale: Scale::Linear, whole: false };

fn numbers(point: &Point) -> Vec<f64> {
    point.iter().map(|it| it.as_f64().unwrap()).collect()
}

fn any_range() -> impl Strategy<Value = Range> {
    let numbers = (1..50u32, 1..2000u32, -6..3i32, any::<[bool; 2]>()).prop_map(
        |(from, width, power, [is_log, whole])| {
            let unit = if whole { 1.0 } else { 10f64.powi(power) };
            let scale = if is_log { Scale::Log } else { Scale::Linear };
            Range::Numbers {
                from: f64::from(from) * unit,
                to: f64::from(from + width) * unit,
                scale,
                whole,
            }
        },
    );
    let choices = (2..5).prop_map(|count| Range::Choices {
        among: (0..count).map(|it| json!(format!("c{it}"))).collect(),
    });
    prop_oneof![3 => numbers, 1 => choices]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_race_spends_its_runs_inside_its_ranges_and_makes_none_twice(
        mut ranges in prop::collection::vec(any_range(), 0..7),
        runs in prop_oneof![2..40usize, 40..700usize],
        seed: u64,
        levels in 1..50usize,
        breaks in prop_oneof![Just(0.0), 0.0..1.0f64],
    ) {
        // With this range there is always another candidate.
        ranges.push(UNIT);
        let mut noise = Rng::new(!seed);
        let score = |_: &Point, _| if noise.chance(breaks) { BROKE_DOWN } else { noise.below(levels) as f64 };
        let (_, trials) = tune(&ranges, None, (runs, seed), score);
        prop_assert_eq!(trials.len(), runs);
        prop_assert_eq!(trials.iter().collect::<HashSet<_>>().len(), trials.len());
        for (point, _) in &trials {
            prop_assert!(ranges.iter().zip(point).all(|(range, value)| range.contains(value)), "{point:?}");
        }
    }
}

#[test]
fn the_defaults_run_first_and_win_a_tie() {
    let defaults = vec![json!(0.25), json!(0.5)];
    for runs in [2, 30, 400] {
        let (winner, trials) =
            tune(&[UNIT, UNIT], Some(defaults.clone()), (runs, 1), |_, block| block as f64);
        assert_eq!((&winner, &trials[0].0), (&defaults, &defaults));
    }
}

#[test]
fn a_default_outside_its_range_gives_way_to_the_nearest_value() {
    let choices = Range::Choices { among: vec![json!(10), json!(50), json!(90)] };
    let nearest = Space(vec![&UNIT, &choices]).nearest(&[&json!(600.0), &json!(60.0)]);
    assert_eq!(nearest, [json!(1.0), json!(50)]);
}

#[test]
fn a_candidate_that_breaks_down_loses_though_its_other_runs_are_the_best() {
    for seed in 0..20 {
        let score = |point: &Point, block| match numbers(point)[0] {
            0.6.. if block % 7 == 3 => BROKE_DOWN,
            value => -value,
        };
        let winner = numbers(&tune(&[UNIT], None, (400, seed), score).0)[0];
        assert!((0.5..0.6).contains(&winner), "{winner}");
    }
}

#[test]
fn a_block_that_breaks_every_candidate_tells_none_apart() {
    let score = |point: &Point, block| if block == 2 { BROKE_DOWN } else { numbers(point)[0] };
    assert!(numbers(&tune(&[UNIT], None, (300, 1), score).0)[0] < 0.05);
}

#[test]
fn a_few_choices_are_all_tried_and_the_best_wins() {
    let choices = [Range::Choices { among: ["a", "b", "c"].map(|it| json!(it)).into() }];
    let score = |point: &Point, _| f64::from(point[0] != "b");
    let (winner, trials) = tune(&choices, None, (200, 1), score);
    assert_eq!((winner, trials.iter().map(|it| &it.0).unique().count()), (vec![json!("b")], 3));
}

/// Each is 0 at its best. They are a bowl, a best point in a corner, a curved valley, and two bowls.
const LANDSCAPES: [fn(&[f64]) -> f64; 4] = [
    |x| x.iter().zip(1..).map(|(x, place)| 30.0 * (x - 0.3).powi(2) / f64::from(place)).sum(),
    |x| x.iter().zip(1..).map(|(x, place)| 10.0 * x / f64::from(place * place)).sum(),
    |x| 60.0 * (x[0] - x[1] * x[1]).powi(2) + 8.0 * (x[1] - 0.8).powi(2) + 5.0 * (x[2] - 0.2).abs(),
    |x| {
        let bowl = |centre: f64| x[..3].iter().map(|x| 25.0 * (x - centre).powi(2)).sum::<f64>();
        bowl(0.15).min(1.0 + bowl(0.8))
    },
];

/// How far the winners of racing and of random search end above the best, as means over the seeds.
fn regrets(
    landscape: fn(&[f64]) -> f64,
    dimensions: usize,
    runs: usize,
    noise: f64,
    seeds: u64,
) -> [f64; 2] {
    const RUNS_A_RANDOM_POINT: usize = 20;
    let mut rng = Rng::new(0);
    let mut noisy =
        move |x: &[f64]| landscape(x) + noise * (0..3).map(|_| 2.0 * rng.unit()).sum::<f64>();
    let ranges = vec![UNIT; dimensions];
    let raced = (0..seeds)
        .map(|seed| tune(&ranges, None, (runs, seed), |point, _| noisy(&numbers(point))).0);
    let raced = mean(raced.map(|winner| landscape(&numbers(&winner))));
    let random = (0..seeds).map(|seed| {
        let points =
            Space(ranges.iter().collect()).cover(runs / RUNS_A_RANDOM_POINT, &mut Rng::new(seed));
        let sums = points
            .iter()
            .map(numbers)
            .map(|x| ((0..RUNS_A_RANDOM_POINT).map(|_| noisy(&x)).sum::<f64>(), x));
        landscape(&sums.min_by(|one, other| one.0.total_cmp(&other.0)).unwrap().1)
    });
    [raced.unwrap(), mean(random).unwrap()]
}

#[test]
fn racing_beats_random_search_on_noisy_landscapes() {
    for landscape in LANDSCAPES {
        let [raced, random] = regrets(landscape, 6, 1000, 1.0, 30);
        assert!(raced < random, "{raced} against {random}");
    }
}
