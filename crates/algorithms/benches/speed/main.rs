//! The fast paths beside their plain baselines: `cargo bench`.

mod networks;
mod plain;

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use netrel_algorithms::reliability::{Exact, Sampler, VectorPath};
use netrel_algorithms::{Heuristic, Problem, Rng, Settings};

fn exact(criterion: &mut Criterion) {
    let cases = [
        ("cubic-20", networks::ring_with_chords(20, 10)),
        ("cubic-50", networks::ring_with_chords(50, 25)),
        ("dense-12", networks::complete(12)),
        ("grid-8x8", networks::grid(8)),
        ("grid-10x10", networks::grid(10)),
        ("cubic-20-two-terminals", networks::between(networks::ring_with_chords(20, 10), 0, 10)),
        ("ring-30", networks::ring_with_chords(30, 6)),
        ("ring-30-two-terminals", networks::between(networks::ring_with_chords(30, 6), 0, 15)),
    ];
    let mut group = criterion.benchmark_group("exact");
    let mut exact = Exact::default();
    for (name, network) in &cases {
        group.bench_function(format!("{name}/netrel"), |bencher| {
            bencher.iter(|| exact.reliability(black_box(network)))
        });
        // On the others the plain programme takes from seconds to minutes.
        if ["cubic-20", "grid-8x8"].contains(name) {
            assert!(
                (plain::reliability(network) - exact.reliability(network).unwrap().value()).abs()
                    < 1e-12
            );
            group.bench_function(format!("{name}/plain"), |bencher| {
                bencher.iter(|| plain::reliability(black_box(network)))
            });
        }
    }
}

fn sampling(criterion: &mut Criterion) {
    const SAMPLES: u64 = 3000;
    let network = networks::ring_with_chords(10, 4);
    let mut group = criterion.benchmark_group("sampling");
    group.throughput(Throughput::Elements(SAMPLES));
    let mut rng = Rng::new(1);
    group.bench_function("union-find", |bencher| {
        bencher.iter(|| plain::sample(&network, SAMPLES, &mut rng))
    });
    for path in VectorPath::available() {
        let mut sampler = Sampler::on_path(1, path);
        group.bench_function(path.name(), |bencher| {
            bencher.iter(|| sampler.estimate(&network, SAMPLES))
        });
    }
}

/// Whole runs under `exact` acceptance, at the paper's budget. On 25 nodes they get a tenth of it,
/// or the plain version would take a quarter of an hour.
fn nce(criterion: &mut Criterion) {
    let nce = Heuristic::new("nce", &[]).unwrap();
    let mut group = criterion.benchmark_group("nce");
    for (nodes, per_link) in [(10, 2000), (15, 2000), (25, 200)] {
        let problem = Problem::new(networks::complete(nodes), 0.95).unwrap();
        let evaluations = per_link * problem.network().links().len() as u64;
        let mut settings = Settings::new(1);
        settings.evaluations = Some(evaluations);
        group.throughput(Throughput::Elements(evaluations));
        group.bench_function(format!("{nodes}/netrel"), |bencher| {
            bencher.iter(|| nce.run(&problem, &settings))
        });
        group.bench_function(format!("{nodes}/plain"), |bencher| {
            bencher.iter(|| plain::nce(&problem, evaluations, &mut Rng::new(1)))
        });
    }
}

fn main() {
    let brisk = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = brisk.configure_from_args();
    exact(&mut criterion);
    sampling(&mut criterion);
    nce(&mut criterion);
    criterion.final_summary();
}
