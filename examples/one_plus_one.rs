//! netrel with one more algorithm: the (1+1) evolutionary algorithm.

use netrel_algorithms::{Algorithm, Parameter, Parameters, Range, Registry, Rng, Search, Stop};

struct OnePlusOne;

impl Algorithm for OnePlusOne {
    fn name(&self) -> &'static str {
        "one-plus-one"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::new("flips", Range::Positive, 2.0)]
    }

    fn search(&self, search: &mut Search, given: &Parameters, rng: &mut Rng) -> Result<(), Stop> {
        let links = search.problem().network().links().len();
        let rate = given.number("flips") / links as f64;
        let mut parent: Vec<_> = (0..links).collect();
        loop {
            let child: Vec<_> =
                (0..links).filter(|link| parent.contains(link) != rng.chance(rate)).collect();
            let evaluation = search.evaluate(&child)?; // `?` ends the run when it is over
            if evaluation.feasible && evaluation.cost <= search.best_cost() {
                parent = child;
            }
        }
    }
}

fn main() -> std::process::ExitCode {
    runner::main_with(Registry::default().with(OnePlusOne))
}
