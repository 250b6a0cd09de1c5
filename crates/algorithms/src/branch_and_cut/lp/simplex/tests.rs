use proptest::prelude::*;

use super::*;
use crate::Rng;
use crate::testing::quick;

fn random_programme(columns: usize, rng: &mut Rng) -> Simplex {
    let mut simplex = Simplex::default();
    simplex.reset(3.0);
    for _ in 0..columns {
        simplex.add_variable(rng.bits(), rng.below(6) as f64, 1.0);
    }
    simplex
}

fn random_row(columns: usize, rng: &mut Rng) -> Row {
    let terms = (0..columns).map(|column| (column, rng.below(4) as f64 - 1.0));
    let mut terms: Vec<_> = terms.filter(|term| term.1 != 0.0).collect();
    terms.retain(|_| rng.chance(8.0 / columns as f64));
    Row { label: rng.bits(), terms, least: rng.below(7) as f64 / 2.0 }
}

/// A feasible point that costs what the dual bound says is optimal, whoever found it.
fn is_optimal(simplex: &Simplex, bound: f64) -> bool {
    let (solution, matrix) = (simplex.solution(), &simplex.matrix);
    let cost: f64 = solution.iter().zip(&matrix.variables).map(|(x, it)| x * it.cost).sum();
    matrix.rows.iter().all(|row| row.violation(&solution) < 1e-5) && (cost - bound).abs() < 1e-4
}

proptest! {
    #![proptest_config(quick(500))]

    #[test]
    fn the_solution_meets_the_rows_at_the_cost_of_the_bound(seed: u64) {
        let mut rng = Rng::new(seed);
        let mut simplex = random_programme(8, &mut rng);
        for _ in 0..6 {
            simplex.add_row(random_row(8, &mut rng));
            let bound = simplex.solve(f64::INFINITY, &Deadline::default()).value;
            if bound == f64::INFINITY {
                let meets = |bits: usize| {
                    let corner: Vec<_> = (0..14).map(|at| (bits >> at & 1) as f64).collect();
                    simplex.matrix.rows.iter().all(|row| row.violation(&corner) <= 0.0)
                };
                prop_assert!(!(0..256).any(meets));
                break;
            }
            prop_assert!(is_optimal(&simplex, bound));
        }
    }
}

proptest! {
    #![proptest_config(quick(40))]

    #[test]
    fn any_start_leads_to_the_optimum_and_a_probe_leaves_no_trace(seed: u64) {
        let (mut rng, never) = (Rng::new(seed), Deadline::default());
        let mut simplex = random_programme(150, &mut rng);
        for _ in 0..120 {
            let mut row = random_row(150, &mut rng);
            row.least -= row.violation(&[0.5; 150]).max(0.0);
            simplex.add_row(row);
        }
        let labels = simplex.matrix.variables.iter().map(|variable| variable.label);
        let share = rng.unit();
        let mut start: Vec<_> = labels.filter(|_| rng.chance(share)).collect();
        start.sort_unstable();
        simplex.start_from(&start);
        let bound = simplex.solve(f64::INFINITY, &never).value;
        prop_assert!(is_optimal(&simplex, bound));

        let (variable, value) = (rng.below(150), rng.below(2) as f64);
        let probed = [3, 500].map(|pivots| simplex.probe(variable, [value; 2], f64::INFINITY, pivots).bound);
        prop_assert_eq!(simplex.solve(f64::INFINITY, &never).value, bound);
        simplex.restrict(variable, [value; 2]);
        let fixed = simplex.solve(f64::INFINITY, &never).value;
        prop_assert!(probed[0] <= fixed + 1e-4 && (probed[1] == fixed || (probed[1] - fixed).abs() < 1e-4));
    }
}
