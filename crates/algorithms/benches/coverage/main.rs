//! How often the 95% interval holds the truth, on networks that are built to mislead it:
//! `cargo bench --bench coverage`. It fails if any family is covered less than 90 times in 100.
//! Words after `--` choose the families whose names have any of them.

mod families;

use std::process::ExitCode;
use std::time::Instant;

const RUNS: u64 = 200;
const LEAST_COVERAGE: f64 = 0.9;

/// A coarse aim ends the sampling early, which is when an interval is least sound.
const PRECISION: f64 = 0.25;

fn main() -> ExitCode {
    println!(
        "{:34}{:>14}{:>10}{:>14}{:>10}",
        "family", "unreliability", "covered", "mean / truth", "seconds"
    );
    let mut are_all_covered = true;
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_chosen = |name: &str| words.is_empty() || words.iter().any(|word| name.contains(word));
    for family in families::all().into_iter().filter(|family| is_chosen(family.name)) {
        let started = Instant::now();
        let estimates: Vec<_> = (0..RUNS).map(|seed| family.estimate(seed, PRECISION)).collect();
        let seconds = started.elapsed().as_secs_f64() / RUNS as f64;
        let covered =
            estimates.iter().filter(|&&estimate| family.is_covered_by(estimate, 0.0)).count();
        let sum: f64 = estimates.iter().map(|it| it.reliability().unreliability()).sum();
        let (name, truth) = (family.name, family.unreliability);
        let ratio = sum / RUNS as f64 / truth;
        println!("{name:34}{truth:14.3e}{covered:10}{ratio:14.3}{seconds:10.3}");
        are_all_covered &= covered as f64 >= LEAST_COVERAGE * RUNS as f64;
    }
    if are_all_covered { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
