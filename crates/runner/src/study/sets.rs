//! The reference costs of the generator's sets, as committed under data/.

use serde::Deserialize;

use super::reference::{Kind, Reference};

const REFERENCES: &str = include_str!("../../../../data/references.csv");

#[derive(Deserialize)]
struct ReferenceRow {
    instance: String,
    cost: f64,
    kind: Kind,
}

/// The reference of a set's instance, by the name that its set gives it.
pub(super) fn reference(instance: &str) -> Option<Reference> {
    let rows = csv::Reader::from_reader(REFERENCES.as_bytes()).into_deserialize::<ReferenceRow>();
    rows.flatten()
        .find(|row| row.instance == instance)
        .map(|ReferenceRow { cost, kind, .. }| Reference { cost, kind })
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use itertools::Itertools;
    use netrel_algorithms::{Method, Problem, Settings, Status, solve};
    use netrel_generator::{Instance, Set};
    use rayon::prelude::*;

    use super::*;
    use crate::formats::Topology;
    use crate::formats::write::edge_list;

    /// With NETREL_WRITE_DATA set, the file is written first.
    fn assert_committed(name: &str, expected: &str) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data").join(name);
        if std::env::var_os("NETREL_WRITE_DATA").is_some() {
            crate::files::replace(&path, expected).unwrap();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap(), expected, "data/{name}");
    }

    #[test]
    fn the_generator_gives_the_committed_instances_byte_for_byte() {
        for (folder, count) in [("small", 79), ("moderate", 18), ("geographic", 20)] {
            let instances = Set::named(folder).unwrap().instances();
            assert_eq!(instances.iter().map(|instance| &instance.name).unique().count(), count);
            for Instance { name, problem, .. } in instances {
                let topology = Topology::from(problem.network().clone());
                let file = edge_list(&topology, &topology.all_links()).unwrap();
                assert_committed(&format!("{folder}/{name}.csv"), &file);
            }
        }
    }

    fn all_instances() -> Vec<Instance> {
        [Set::Small, Set::Moderate, Set::Geographic].map(Set::instances).concat()
    }

    fn optimum(problem: &Problem) -> f64 {
        let solution = solve(problem, &Method::Exact, &Settings::new(0)).unwrap();
        assert_eq!(solution.status, Status::Optimal);
        solution.best.unwrap().cost
    }

    #[test]
    fn branch_and_cut_proves_the_committed_optima_that_are_quick_to_prove() {
        all_instances().par_iter().for_each(|Instance { name, problem, .. }| {
            let Reference { cost, kind } = reference(name).unwrap();
            let is_slow = name.starts_with("sites") && problem.network().nodes() > 20;
            assert!(kind == Kind::Optimal && (is_slow || optimum(problem) == cost), "{name}");
        });
    }

    #[test]
    #[ignore = "takes minutes"]
    fn branch_and_cut_proves_every_committed_optimum() {
        let row = |Instance { name, problem, .. }: &Instance| {
            format!("{name},{},{},optimal\n", problem.target(), optimum(problem))
        };
        let rows: String = all_instances().par_iter().with_max_len(1).map(row).collect();
        assert_committed("references.csv", &format!("instance,target,cost,kind\n{rows}"));
    }
}
