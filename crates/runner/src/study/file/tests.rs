use super::*;
use crate::study::built_in::{ABLATION, FACTORIAL, MODERATE, SMALL};

const INSTANCES: &str = "[[instances]]\nnodes = [5, 6]\nlink_reliability = 0.9\ntarget = 0.9\n";

fn study(text: &str) -> Result<Study, String> {
    parse(Path::new("study.toml"), text, &StudyOptions::default())
        .map(|loaded| loaded.study)
        .map_err(|error| error.to_string())
}

#[test]
fn the_built_in_studies_have_the_papers_sizes_and_budgets() {
    let studies = [FACTORIAL, SMALL, ABLATION, MODERATE]
        .map(|it| it.load(&StudyOptions::default()).unwrap().study);
    assert_eq!(studies.each_ref().map(|study| study.runs().count()), [810, 2370, 4740, 540]);
    let budgets = studies[1]
        .instances
        .iter()
        .map(|instance| (instance.nodes, instance.evaluations.unwrap() / instance.links as u64));
    assert!(budgets.into_iter().all(|(nodes, each)| each == if nodes <= 8 { 1000 } else { 2000 }));
}

#[test]
fn every_shipped_experiment_loads() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../experiments");
    for entry in std::fs::read_dir(folder).unwrap() {
        let loaded = read(&entry.unwrap().path(), &StudyOptions::default()).unwrap();
        assert!(loaded.study.runs().count() > 0);
    }
}

#[test]
fn a_grid_becomes_labelled_algorithms_and_a_factorial() {
    let study =
        study(&format!("{INSTANCES}[[algorithms]]\nname = 'nce'\nrho = [0.1, 0.2]\nc = [5, 10]"))
            .unwrap();
    let labels: Vec<_> =
        study.algorithms.iter().map(|configuration| configuration.label.as_str()).collect();
    assert_eq!(
        labels,
        ["nce:c=5:rho=0.1", "nce:c=5:rho=0.2", "nce:c=10:rho=0.1", "nce:c=10:rho=0.2"]
    );
    assert_eq!(study.analysis, Analysis::Factorial);
}

#[test]
fn a_seed_depends_on_its_own_run_alone_and_never_changes() {
    let alone = study(&format!("{INSTANCES}[[algorithms]]\nname = 'nce'")).unwrap();
    let joined =
        study(&format!("{INSTANCES}[[algorithms]]\nname = 'sda'\n[[algorithms]]\nname = 'nce'"))
            .unwrap();
    let run = alone.runs().next().unwrap();
    assert_eq!(alone.seed_of(run), joined.seed_of(crate::study::Run { algorithm: 1, ..run }));
    // The first six bytes of the identity's SHA-256, worked out with Python's hashlib.
    assert_eq!(alone.seed_of(run), 256_741_412_960_178);
}

#[test]
fn shards_share_out_every_run_once_and_evenly() {
    let study = study(&format!("{INSTANCES}[[algorithms]]\nname = 'nce'")).unwrap();
    let shards = [1, 2, 3]
        .map(|index| crate::study::Shard { index, count: 3 }.runs(&study, &[]).collect::<Vec<_>>());
    assert!(shards.iter().all(|runs| (6..=7).contains(&runs.len())));
    let (mut dealt, mut all) = (shards.concat(), study.runs().collect::<Vec<_>>());
    dealt.sort();
    all.sort();
    assert_eq!(dealt, all);
}

#[test]
fn mistakes_are_refused_with_their_line() {
    let with_algorithm = |keys: &str| format!("{INSTANCES}[[algorithms]]\nname = 'nce'\n{keys}");
    let cases = [
        (
            with_algorithm("rho = [0.1, 1.5]"),
            "study.toml:7: nce.rho is 1.5; it must be above 0 and at most 1 (the paper uses 0.2)",
        ),
        (with_algorithm("rho = nan"), "study.toml:7: nce.rho is NaN"),
        (with_algorithm("rho = 'high'"), "study.toml:7: rho: invalid type"),
        (with_algorithm("roh = 'high'"), "study.toml:7: nce has no parameter `roh`"),
        (with_algorithm("c = []"), "study.toml:7: c: the list is empty"),
        (with_algorithm("c = [5, 5]"), "study.toml:5: nce:c=5 is listed twice"),
        (
            format!("\nreplicatons = 3\n{}", with_algorithm("")),
            "study.toml:2: unknown key `replicatons`",
        ),
        (
            format!("replications = 0\n{}", with_algorithm("")),
            "study.toml:1: replications is 0; it must be from 1",
        ),
        (
            format!("format_version = 2\n{}", with_algorithm("")),
            "study.toml:1: format_version is 2",
        ),
        (
            format!("analysis = 'factorial'\n{}", with_algorithm("")),
            "study.toml:1: a factorial analysis needs",
        ),
        (format!("claims = [3]\n{}", with_algorithm("")), "study.toml:1: claim 3 needs"),
        (
            with_algorithm("").replace("target = 0.9", "target = 95"),
            "study.toml:4: the target is 95",
        ),
        (
            with_algorithm("").replace("target = 0.9", "target = 0.99999"),
            "study.toml:2: complete-5-seed1_r0.9_t0.99999: no design",
        ),
        (with_algorithm("").replace("[5, 6]", "5\nlinks = 99"), "study.toml:3: links is 99"),
        (
            with_algorithm("").replace("nodes = [5, 6]", "file = 'gone.csv'"),
            "study.toml:2: ./gone.csv: cannot read it",
        ),
        (
            format!("seed = '1'\n{}", with_algorithm("")),
            "study.toml:1: invalid type: string \"1\", expected a whole number, in `seed = '1'`",
        ),
        (
            format!("seconds = 0\n{}", with_algorithm("")),
            "study.toml:1: seconds is 0; it must be a number above 0",
        ),
        (
            format!("reference_seconds = nan\n{}", with_algorithm("")),
            "study.toml:1: reference_seconds is NaN",
        ),
        (format!("samples = 0\n{}", with_algorithm("")), "study.toml:1: samples is 0"),
        (
            format!("estimator = 'yeh'\n{}", with_algorithm("")),
            "study.toml:1: estimator is `yeh`; it must be one of crude, reduced",
        ),
        (
            with_algorithm("").replace("[5, 6]", "[5, 6]\nknown_cost = 9"),
            "study.toml:3: that is 1 known cost for 2 instances",
        ),
        (INSTANCES.to_owned(), "study.toml: the study has no algorithms"),
    ];
    for (text, expected) in cases {
        let refusal = study(&text).unwrap_err();
        assert!(refusal.starts_with(expected), "{refusal}");
    }
}
