//! Marks the best algorithm of a row, and those that are not significantly worse.

use itertools::Itertools;

use super::comparisons::{self, Side};
use super::measures::{Measure, Measures, Scored};
use super::results::Results;
use crate::render::table::{Cell, Standing};
use crate::stats::wilcoxon::{Alternative, SignedRank};
use crate::stats::{SIGNIFICANCE, holm, rounded};

/// A table has many rows, so its tests are exact only up to this many nonzero differences.
const MOST_EXACT: usize = 100;

pub(super) const TEST_NOTE: &str = "The test is Wilcoxon's, two-sided, at 0.05 after Holm's correction. Over \
    the whole study it pairs instances, if there are enough for it to tell. Otherwise it pairs runs, and so \
    tests only means, and speaks only of those instances. With fewer than six pairs it finds none worse.";

/// A cell for each algorithm, with its measure over the whole study. `sides` are by instance.
pub(super) fn overall(
    results: &Results,
    whole: &[Measures],
    sides: &[Side],
    measure: Measure,
) -> Vec<Cell> {
    let instances = results.study.instances.len();
    if instances
        < Alternative::TwoSided.fewest_pairs(comparisons::all_pairs_or_against(sides, 0).len())
    {
        return within_row(results, &(0..instances).collect_vec(), whole, measure);
    }
    marked(whole, measure, |best| {
        // The same family of tests as in wilcoxon.csv, so that the two agree.
        let pairs = comparisons::all_pairs_or_against(sides, best);
        let tests = comparisons::compare(&pairs, measure, Alternative::TwoSided);
        let p_value = |side: &Side| {
            let labels = [&side.label, &sides[best].label];
            let test =
                tests.iter().find(|it| labels.contains(&&it.first) && labels.contains(&&it.second));
            test.filter(|it| it.test.pairs() > 0).map(|it| {
                let is_better = (it.test.effect < 0.0) == (it.first == side.label);
                if is_better { 1.0 } else { it.p_holm }
            })
        };
        sides.iter().map(p_value).collect()
    })
}

/// A cell for each algorithm, with its measure over these instances.
pub(super) fn within_row(
    results: &Results,
    instances: &[usize],
    row: &[Measures],
    measure: Measure,
) -> Vec<Cell> {
    marked(row, measure, |best| {
        let test = |rival: usize| {
            let pairs = instances
                .iter()
                .flat_map(|&it| results.cell(it, rival).iter().zip(results.cell(it, best)));
            let difference =
                |(one, other): (&Scored, &Scored)| Some(one.get(measure)? - other.get(measure)?);
            let differences = pairs.filter_map(difference).collect_vec();
            (rival != best && !differences.is_empty())
                .then(|| SignedRank::exact_up_to(MOST_EXACT, &differences, Alternative::TwoSided))
        };
        let tests = (0..row.len()).map(test).collect_vec();
        let mut corrected =
            holm(&tests.iter().flatten().map(|it| it.p_value).collect_vec()).into_iter();
        let mut p_value =
            |test: SignedRank| corrected.next().map(|p| if test.effect < 0.0 { 1.0 } else { p });
        tests.iter().map(|test| test.and_then(&mut p_value)).collect()
    })
}

/// `p_values` tests each algorithm against the best, where that can be done. One that has the higher mean
/// and yet the better ranks is not worse, and gets 1.
fn marked(
    row: &[Measures],
    measure: Measure,
    p_values: impl FnOnce(usize) -> Vec<Option<f64>>,
) -> Vec<Cell> {
    // Between equal means, one that no failed run flatters is the better.
    let value =
        |it: &Measures| Some((rounded(it.get(measure)?), it.cell(measure).marks().is_flattered));
    let values = row.iter().map(value).collect_vec();
    let least =
        values.iter().flatten().copied().reduce(|least, it| if it < least { it } else { least });
    let best = values.iter().position(|value| value.is_some() && *value == least);
    let is_contest =
        |&best: &usize| row.len() > 1 && row.iter().all(|it| it.compares_with(&row[best], measure));
    let p_values = best.filter(is_contest).map(p_values);
    let cell = |(place, measures): (usize, &Measures)| {
        measures.cell(measure).with_standing(match &p_values {
            Some(_) if values[place] == least => Standing::Best,
            Some(p_values) if p_values[place].is_some_and(|p| p >= SIGNIFICANCE) => Standing::Close,
            _ => Standing::Unmarked,
        })
    };
    row.iter().enumerate().map(cell).collect()
}
