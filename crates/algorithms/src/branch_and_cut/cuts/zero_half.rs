//! Zero-half cuts (Caprara and Fischetti 1996): rows with whole coefficients, added, halved and rounded.
//!
//! A variable whose coefficient in the sum is odd is made even with one of its bounds. If that leaves
//! an odd number to reach, whole values must pass it.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::branch_and_cut::lp::programme::Programme;
use crate::branch_and_cut::lp::simplex::Row;
use crate::branch_and_cut::lp::zero_half_cut::ZeroHalfCut;
use crate::sort::sort_by_number;

/// A coefficient this near a whole number is one, if it is no larger than the most.
const WHOLE: f64 = 1e-9;
const MOST_COEFFICIENT: f64 = 100.0;

/// A row's right side is rounded up, unless it is less than this above a whole number.
const ROUNDING: f64 = 1e-4;

/// A slack or a value this near 0 is 0.
const TIGHT: f64 = 1e-6;

const LEAST_VIOLATION: f64 = 0.1;
const MOST_PER_ROUND: usize = 8;

/// Cuts that `solution` violates. They pay only where all credits are equal, and pricing knows nothing
/// of them.
pub fn separate(programme: &Programme, solution: &[f64]) -> Vec<Arc<ZeroHalfCut>> {
    let has_all_links = programme.relaxation.reserve.count == 0;
    let Some(literals) = programme.literals(solution.len()).filter(|_| has_all_links) else {
        return Vec::new();
    };
    let height = |variable: usize| literals[variable].as_ref().map(|literal| literal.1);
    let value = |variable| height(variable).map_or(0.0, |it| (solution[variable] / it).min(1.0));
    let values: Vec<_> = (0..solution.len()).map(value).collect();
    let tight = programme.simplex.rows().filter(|&(_, slack)| solution[slack] < TIGHT);
    let rows: Vec<_> = tight.filter_map(|(row, slack)| WholeRow::of(row, slack, height)).collect();
    let cut = |used: FixedBitSet| {
        let WholeRow { terms, least } = halve(used.ones().map(|at| &rows[at]), &values);
        let term = |(variable, it): (usize, i32)| Some((literals[variable].clone()?.0, it));
        Some(Arc::new(ZeroHalfCut::new(terms.into_iter().map(term).collect::<Option<_>>()?, least)))
    };
    odd_sums(&rows, &values).into_iter().take(MOST_PER_ROUND).filter_map(cut).collect()
}

/// A row with whole coefficients, in variables that are 0 or 1.
struct WholeRow {
    terms: Vec<(usize, i32)>,
    least: i32,
}

impl WholeRow {
    /// Returns `None` unless each variable is either 0 or its `height`, and the coefficients are
    /// then whole.
    fn of(row: &Row, slack: usize, height: impl Fn(usize) -> Option<f64>) -> Option<Self> {
        let own = row.terms.iter().filter(|term| term.0 != slack);
        let scaled = own.map(|&(variable, it)| Some((variable, it * height(variable)?)));
        let scaled: Vec<_> = scaled.collect::<Option<_>>()?;
        let unit = scaled.iter().map(|it| it.1.abs()).reduce(f64::min).filter(|&it| it > 0.0)?;
        let term = |(variable, coefficient): (usize, f64)| {
            let (exact, whole) = (coefficient / unit, (coefficient / unit).round());
            ((exact - whole).abs() < WHOLE && whole.abs() <= MOST_COEFFICIENT)
                .then_some((variable, whole as i32))
        };
        let terms = scaled.into_iter().map(term).collect::<Option<_>>()?;
        let least = (row.least / unit - ROUNDING).ceil();
        (least.abs() < f64::from(i16::MAX)).then_some(Self { terms, least: least as i32 })
    }
}

/// Half the sum, with each odd variable made even by the bound that its value is nearer to.
fn halve<'a>(rows: impl Iterator<Item = &'a WholeRow>, values: &[f64]) -> WholeRow {
    let (mut sum, mut least) = (vec![0; values.len()], 0);
    for row in rows {
        row.terms.iter().for_each(|&(variable, it)| sum[variable] += it);
        least += row.least;
    }
    let mut terms = Vec::new();
    for (variable, coefficient) in sum.into_iter().enumerate().filter(|it| it.1 != 0) {
        let rounds_down = coefficient % 2 != 0 && values[variable] > 0.5;
        least -= i32::from(rounds_down);
        let half = (coefficient + i32::from(!rounds_down)).div_euclid(2);
        terms.extend((half != 0).then_some((variable, half)));
    }
    WholeRow { terms, least: (least + 1).div_euclid(2) }
}

/// Sets of rows whose halves are violated, the best first. They turn up in Gaussian elimination modulo 2,
/// of the most fractional variables first (Koster, Zymolka and Kutschka 2009).
fn odd_sums(rows: &[WholeRow], values: &[f64]) -> Vec<FixedBitSet> {
    let distance = |variable: usize| values[variable].min(1.0 - values[variable]);
    let mut fractional: Vec<_> = (0..values.len()).filter(|&it| distance(it) > TIGHT).collect();
    sort_by_number(&mut fractional, |&it| -distance(it));
    let mut places = vec![None; values.len()];
    fractional.iter().zip(0..).for_each(|(&variable, place)| places[variable] = Some(place));
    let parity = |(index, row): (usize, &WholeRow)| {
        let odd = || row.terms.iter().filter(|it| it.1 % 2 != 0).map(|it| it.0);
        Parity {
            variables: bits(fractional.len(), odd().filter_map(|it| places[it])),
            rows: bits(rows.len(), [index]),
            is_odd: (row.least + odd().filter(|&it| values[it] > 0.5).count() as i32) % 2 != 0,
        }
    };
    let mut parities: Vec<_> = rows.iter().enumerate().map(parity).collect();
    let (mut found, mut pivots) = (Vec::new(), 0);
    for place in 0..fractional.len() {
        let with = (pivots..parities.len()).filter(|&at| parities[at].variables.contains(place));
        let Some(sparsest) = with.min_by_key(|&at| parities[at].size()) else { continue };
        parities.swap(pivots, sparsest);
        let pivot = parities[pivots].clone();
        for (at, parity) in parities.iter_mut().enumerate() {
            if at == pivots || !parity.variables.contains(place) {
                continue;
            }
            parity.add(&pivot);
            let lost = || parity.variables.ones().map(|it| distance(fractional[it])).sum::<f64>();
            let violation = if parity.is_odd { (1.0 - lost()) / 2.0 } else { 0.0 };
            if violation > LEAST_VIOLATION {
                // Fewer rows make a sparser cut.
                let score = violation / (parity.rows.count_ones(..) as f64).sqrt();
                found.push((score, parity.rows.clone()));
            }
        }
        pivots += 1;
    }
    sort_by_number(&mut found, |it| -it.0);
    found.into_iter().map(|(_, rows)| rows).collect()
}

/// A sum of rows, modulo 2.
#[derive(Clone)]
struct Parity {
    /// The fractional ones.
    variables: FixedBitSet,
    rows: FixedBitSet,
    /// Whether the right-hand side of the sum is odd.
    is_odd: bool,
}

impl Parity {
    fn add(&mut self, other: &Self) {
        self.variables ^= &other.variables;
        self.rows ^= &other.rows;
        self.is_odd ^= other.is_odd;
    }

    fn size(&self) -> usize {
        self.variables.count_ones(..) + self.rows.count_ones(..)
    }
}

fn bits(length: usize, ones: impl IntoIterator<Item = usize>) -> FixedBitSet {
    let mut bits = FixedBitSet::with_capacity(length);
    bits.extend(ones);
    bits
}
