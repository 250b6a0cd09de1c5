//! Tests between algorithms, paired by instance.

use itertools::Itertools;

use super::measures::{Measure, Measures};
use super::results::Results;
use crate::render::table::{Cell, Table};
use crate::stats::wilcoxon::{Alternative, SignedRank};
use crate::stats::{SIGNIFICANCE, friedman, holm};
use crate::study::Analysis;

/// Past this many algorithms, all pairs would bury the table and drown in Holm's correction.
const MOST_FOR_ALL_PAIRS: usize = 12;

pub(super) const TEST_COLUMNS: [&str; 12] = [
    "first",
    "second",
    "measure",
    "alternative",
    "pairs",
    "p_value",
    "p_holm",
    "rank_biserial",
    "lower",
    "ties",
    "higher",
    "method",
];

pub(super) const TEST_NOTE: &str = "Lower, ties and higher count the pairs by the first side's \
                                    value. The rank-biserial correlation is the effect size: -1 \
                                    if the first is lower in every pair that differs. Holm's \
                                    correction covers the tests on one measure.";

/// One side of a test: an algorithm or a parameter level, with its measures on each block.
pub(super) struct Side {
    pub label: String,
    pub blocks: Vec<Measures>,
}

impl Side {
    pub fn new(
        results: &Results,
        label: String,
        algorithms: &[usize],
        blocks: &[Vec<usize>],
    ) -> Self {
        Self {
            label,
            blocks: blocks
                .iter()
                .map(|instances| results.measures(instances, algorithms))
                .collect(),
        }
    }

    pub fn of_algorithm(results: &Results, algorithm: usize, blocks: &[Vec<usize>]) -> Self {
        Self::new(results, results.study.algorithms[algorithm].label.clone(), &[algorithm], blocks)
    }
}

pub(super) struct Comparison {
    pub first: String,
    pub second: String,
    pub alternative: Alternative,
    pub test: SignedRank,
    pub p_holm: f64,
    /// With fewer pairs than this, no test of its family can be significant.
    pub fewest_pairs: usize,
    /// Whether it would be significant if all the pairs that differ went one way.
    pub could_be_significant: bool,
}

impl Comparison {
    pub fn has_too_few_pairs(&self) -> bool {
        self.test.pairs() < self.fewest_pairs && self.p_holm >= SIGNIFICANCE
    }
}

/// One family of tests, on one measure.
pub(super) fn compare(
    pairs: &[(&Side, &Side)],
    measure: Measure,
    alternative: Alternative,
) -> Vec<Comparison> {
    let test = |(first, second): &(&Side, &Side)| {
        let differences = first
            .blocks
            .iter()
            .zip(&second.blocks)
            .filter(|(a, b)| a.compares_with(b, measure))
            .filter_map(|(a, b)| Some(a.get(measure)? - b.get(measure)?));
        SignedRank::test(&differences.collect_vec(), alternative)
    };
    let tests = pairs.iter().map(test).collect_vec();
    let p_values = tests.iter().map(|test| test.p_value).collect_vec();
    let could_be_significant = |place: usize, test: SignedRank| {
        let mut at_best = p_values.clone();
        at_best[place] = alternative.least_p_value(test.lower + test.higher);
        holm(&at_best)[place] < SIGNIFICANCE
    };
    itertools::izip!(0.., pairs, tests, holm(&p_values))
        .map(|(place, (first, second), test, p_holm)| Comparison {
            fewest_pairs: alternative.fewest_pairs(pairs.len()),
            could_be_significant: could_be_significant(place, test),
            first: first.label.clone(),
            second: second.label.clone(),
            alternative,
            test,
            p_holm,
        })
        .collect()
}

/// The rows of [`TEST_COLUMNS`], for each measure that the runs are enough to give.
pub(super) fn test_rows(
    pairs: &[(&Side, &Side)],
    measures: &[Measure],
    alternative: Alternative,
) -> Vec<Vec<Cell>> {
    let row = |measure: Measure, Comparison { first, second, alternative, test, p_holm, .. }| {
        let mut row = vec![
            Cell::text(first),
            Cell::text(second),
            Cell::Name(measure.name()),
            alternative.name().into(),
            test.pairs().into(),
        ];
        row.extend([test.p_value, p_holm, test.effect].map(Cell::from));
        row.extend([test.lower, test.ties, test.higher].map(Cell::from));
        row.push(if test.is_exact { "exact" } else { "normal" }.into());
        row
    };
    let tested =
        |measure| compare(pairs, measure, alternative).into_iter().map(move |each| (measure, each));
    measures
        .iter()
        .copied()
        .flat_map(tested)
        .filter(|(_, each)| each.test.pairs() > 0)
        .map(|(measure, each)| row(measure, each))
        .collect()
}

pub(super) fn sides(results: &Results, blocks: &[Vec<usize>]) -> Vec<Side> {
    (0..results.study.algorithms.len())
        .map(|algorithm| Side::of_algorithm(results, algorithm, blocks))
        .collect()
}

/// The pairs that the study's analysis calls for.
pub(super) fn pairs<'a>(
    results: &Results,
    sides: &'a [Side],
) -> (Vec<(&'a Side, &'a Side)>, Alternative) {
    match results.study.analysis {
        Analysis::FirstLower => (against(sides, 0), Alternative::Less),
        _ => (all_pairs_or_against(sides, 0), Alternative::TwoSided),
    }
}

/// Every two sides, or if those are too many, the side at `place` against each other.
pub(super) fn all_pairs_or_against(sides: &[Side], place: usize) -> Vec<(&Side, &Side)> {
    if sides.len() > MOST_FOR_ALL_PAIRS {
        return against(sides, place);
    }
    sides.iter().array_combinations().map(|[first, second]| (first, second)).collect()
}

fn against(sides: &[Side], place: usize) -> Vec<(&Side, &Side)> {
    let others = sides.iter().enumerate().filter(|&(other, _)| other != place);
    others.map(|(_, other)| (&sides[place], other)).collect()
}

pub(super) fn tables(results: &Results) -> Vec<Table> {
    let wilcoxon = |name, title, sides: &[Side], measures: &[Measure]| {
        let (pairs, alternative) = pairs(results, sides);
        Table::new(name, title, TEST_NOTE).with_columns(TEST_COLUMNS).with_rows(test_rows(
            &pairs,
            measures,
            alternative,
        ))
    };
    let by_instance = sides(results, &results.each_instance());
    let by_matrix = sides(results, &results.instances_by(|instance| &instance.matrix));
    let mut tables = vec![
        wilcoxon(
            "wilcoxon",
            "Wilcoxon's signed-rank tests, paired by instance",
            &by_instance,
            &Measure::OF_THE_PAPER,
        ),
        wilcoxon(
            "wilcoxon_matrices",
            "Wilcoxon's signed-rank tests, paired by cost matrix",
            &by_matrix,
            &Measure::OF_THE_PAPER,
        ),
        wilcoxon(
            "wilcoxon_evaluations",
            "Wilcoxon's signed-rank tests on the evaluations to a run's best design",
            &by_instance,
            &[Measure::Evaluations],
        ),
    ];
    tables[1].note = "Instances that share a cost matrix are not independent, so here each matrix \
                      is one pair."
        .into();
    tables[2].note =
        "The tests pair instances. A run that gives up early also finds its best design \
                      early, so read them beside Δavg."
            .into();
    tables.extend((by_instance.len() >= 3).then(|| friedman_table(&by_instance)));
    tables
}

/// Each side's value of the measure, on each block where every side has one that compares.
pub(super) fn complete_blocks(sides: &[Side], measure: Measure) -> Vec<Vec<f64>> {
    let block = |block: usize| {
        let value = |it: &Measures| {
            it.get(measure).filter(|_| it.compares_with(&sides[0].blocks[block], measure))
        };
        sides.iter().map(|side| value(&side.blocks[block])).collect()
    };
    (0..sides[0].blocks.len()).filter_map(block).collect()
}

fn friedman_table(sides: &[Side]) -> Table {
    let rows = Measure::OF_THE_PAPER.into_iter().flat_map(|measure| {
        let blocks = complete_blocks(sides, measure);
        let rows = friedman::test(&blocks).map(|test| {
            let row = |(side, &rank): (&Side, &f64)| {
                let name = [
                    Cell::Name(measure.name()),
                    Cell::text(&side.label),
                    rank.into(),
                    blocks.len().into(),
                ];
                name.into_iter()
                    .chain([
                        test.chi_square.into(),
                        (sides.len() - 1).into(),
                        test.p_value.into(),
                        test.concordance.into(),
                    ])
                    .collect()
            };
            sides.iter().zip(&test.mean_ranks).map(row).collect_vec()
        });
        rows.unwrap_or_default()
    });
    let note = "Rank 1 is the lowest value on an instance. Kendall's W is the effect size, from 0 \
                to 1. The p-value is from the χ² approximation, which is rough on fewer than ten \
                instances.";
    Table::new("friedman", "Friedman's test and mean ranks", note)
        .with_columns([
            "measure",
            "algorithm",
            "mean_rank",
            "instances",
            "chi_square",
            "df",
            "p_value",
            "kendall_w",
        ])
        .with_rows(rows)
}
