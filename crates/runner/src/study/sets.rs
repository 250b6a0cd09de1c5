//! The reference costs of the generator's two sets, as committed under data/.

use serde::Deserialize;

use super::reference::{Kind, Reference};

const REFERENCES: &str = include_str!("../../../../data/references.csv");

#[derive(Deserialize)]
struct Row {
    instance: String,
    cost: f64,
    kind: Kind,
}

/// The reference of a set's instance, by the name that its set gives it.
pub(super) fn reference(instance: &str) -> Option<Reference> {
    let rows = csv::Reader::from_reader(REFERENCES.as_bytes()).into_deserialize::<Row>();
    rows.flatten()
        .find(|row| row.instance == instance)
        .map(|Row { cost, kind, .. }| Reference { cost, kind })
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use itertools::Itertools;
    use netrel_algorithms::{Method, Settings, Status, solve};
    use netrel_generator::{Instance, Set};
    use rayon::prelude::*;

    use crate::formats::Topology;
    use crate::formats::write::{Reliabilities, edge_list};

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
        for (folder, set, count) in [("small", Set::Small, 79), ("moderate", Set::Moderate, 18)] {
            let instances = set.instances();
            assert_eq!(instances.iter().map(|instance| &instance.name).unique().count(), count);
            for Instance { name, problem, .. } in instances {
                let topology = Topology::numbered(problem.network().clone());
                let file =
                    edge_list(&topology, &topology.all_links(), Reliabilities::Written).unwrap();
                assert_committed(&format!("{folder}/{name}.csv"), &file);
            }
        }
    }

    #[test]
    fn branch_and_cut_proves_every_committed_optimum() {
        let prove = |Instance { name, problem, .. }: &Instance| {
            let solution = solve(problem, &Method::Exact, &Settings::new(0)).unwrap();
            assert_eq!(solution.status, Status::Optimal);
            format!("{name},{},{},optimal\n", problem.target(), solution.best.unwrap().cost)
        };
        let instances = [Set::Small.instances(), Set::Moderate.instances()].concat();
        let rows: String = instances.par_iter().map(prove).collect();
        assert_committed("references.csv", &format!("instance,target,cost,kind\n{rows}"));
    }
}
