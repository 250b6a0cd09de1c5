//! The reference costs of the generator's sets, as committed under data/.

use serde::Deserialize;

use super::reference::{Kind, Reference};

const REFERENCES: &str = include_str!("../../../../data/references.csv");

#[derive(Deserialize)]
struct ReferenceRow {
    instance: String,
    cost: f64,
    kind: Kind,
    unreliability: Option<f64>,
}

/// The reference of a set's instance, by the name that its set gives it.
pub(super) fn reference(instance: &str) -> Option<Reference> {
    let rows = csv::Reader::from_reader(REFERENCES.as_bytes()).into_deserialize::<ReferenceRow>();
    rows.flatten().find(|row| row.instance == instance).map(
        |ReferenceRow { cost, kind, unreliability, .. }| Reference {
            cost,
            unreliability,
            is_estimate: false,
            kind,
        },
    )
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use itertools::Itertools;
    use netrel_algorithms::reliability::Exact;
    use netrel_algorithms::{Method, Network, Problem, Settings, Status, solve};
    use netrel_generator::{Instance, Set};
    use rayon::prelude::*;

    use super::*;
    use crate::formats::Topology;
    use crate::formats::write::edge_list;
    use crate::study::Question;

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
        for (folder, count) in
            [("small", 79), ("moderate", 18), ("geographic", 20), ("terminals", 30), ("budget", 30)]
        {
            let instances = Set::named(folder).unwrap().instances();
            assert_eq!(instances.iter().map(|instance| &instance.name).unique().count(), count);
            for Instance { name, problem, .. } in instances {
                let topology = Topology::from(problem.network().clone());
                let file = edge_list(&topology).unwrap();
                assert_committed(&format!("{folder}/{name}.csv"), &file);
            }
        }
    }

    fn all_instances() -> Vec<Instance> {
        [Set::Small, Set::Moderate, Set::Geographic, Set::Terminals, Set::Budget]
            .map(Set::instances)
            .concat()
    }

    fn optimum(problem: &Problem) -> Reference {
        let solution = solve(problem, &Method::Exact, &Settings::new(0)).unwrap();
        assert_eq!(solution.status, Status::Optimal);
        let best = solution.best.unwrap();
        let unreliability = problem.budget().map(|_| best.evidence.reliability().unreliability());
        Reference { cost: best.cost, unreliability, is_estimate: false, kind: Kind::Optimal }
    }

    #[test]
    fn branch_and_cut_proves_the_committed_optima_that_are_quick_to_prove() {
        all_instances().par_iter().for_each(|Instance { name, problem, .. }| {
            let committed = reference(name).unwrap();
            let is_slow = problem.network().nodes()
                > match problem.budget() {
                    _ if name.starts_with("sites") => 20,
                    None if problem.network().model().is_all_terminal() => usize::MAX,
                    _ => 8,
                };
            assert!(committed.is_optimal() && (is_slow || optimum(problem) == committed), "{name}");
        });
    }

    /// Calls `visit` with every design that extends `links` by later links, and costs no more than `money`.
    fn enumerate(
        network: &Network,
        links: &mut Vec<usize>,
        money: f64,
        visit: &mut impl FnMut(&[usize]),
    ) {
        visit(links);
        for link in links.last().map_or(0, |last| last + 1)..network.links().len() {
            if let left @ 0.0.. = money - network.links()[link].cost {
                links.push(link);
                enumerate(network, links, left, visit);
                links.pop();
            }
        }
    }

    #[test]
    fn enumeration_confirms_the_optima_of_the_smallest_instances_with_terminals_or_a_budget() {
        let instances = [Set::Terminals, Set::Budget].map(Set::instances).concat();
        let smallest = instances.par_iter().filter(|it| it.problem.network().nodes() == 8);
        smallest.for_each(|Instance { name, problem, .. }| {
            let (network, committed) = (problem.network(), reference(name).unwrap());
            let (mut exact, mut least) = (Exact::default(), f64::INFINITY);
            enumerate(
                network,
                &mut Vec::new(),
                problem.budget().unwrap_or(committed.cost),
                &mut |links| {
                    let found = exact.of_links(network, links).unwrap();
                    let cost = links.iter().map(|&link| network.links()[link].cost).sum();
                    if problem.is_met_by(found.value()) {
                        least = least.min(problem.budget().map_or(cost, |_| found.unreliability()));
                    }
                },
            );
            assert_eq!(committed.delta(least), 0.0, "{name}");
        });
    }

    #[test]
    #[ignore = "takes minutes"]
    fn branch_and_cut_proves_every_committed_optimum() {
        let row = |Instance { name, problem, .. }: &Instance| {
            let (question, Reference { cost, unreliability, .. }) =
                (Question::of(problem), optimum(problem));
            let [target, budget, unreliability] =
                [question.target(), question.budget(), unreliability].map(|it| it.iter().join(""));
            format!("{name},{target},{cost},optimal,{budget},{unreliability}\n")
        };
        let rows: String = all_instances().par_iter().with_max_len(1).map(row).collect();
        assert_committed(
            "references.csv",
            &format!("instance,target,cost,kind,budget,unreliability\n{rows}"),
        );
    }
}
